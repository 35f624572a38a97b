//! Lenses, inlay hints and hovers: the features that show how the proofs stand.

use std::sync::Arc;
use std::time::Duration;

use liffig_syntax::Span;
use serde_json::json;
use tokio::time::timeout;
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use super::{content, reason};
use crate::lsp::request::{Context, Snapshot};
use crate::lsp::workspace::Workspace;

/// For proofs that are about to finish anyway.
const MOMENT: Duration = Duration::from_millis(300);
/// For a client that cannot be told to ask again.
const LAST_CHANCE: Duration = Duration::from_millis(1500);

async fn await_proofs(snapshot: &Snapshot, patience: Duration) -> Result<()> {
    if snapshot.run(|context| context.analysis.report.pending > 0).await? {
        let _ = timeout(patience, snapshot.revision.improved_until(|_| false)).await;
    }
    Ok(())
}

/// Gives the proofs a little time, then answers from the newest version, so that no verdict on an old one is shown.
async fn decorations<T: Send + 'static>(
    workspace: &Arc<Workspace>,
    uri: Uri,
    refresh: &str,
    feature: impl FnOnce(&Context) -> Vec<T> + Send + 'static,
) -> Result<Option<Vec<T>>> {
    let Some(snapshot) = workspace.snapshot(&uri) else { return Ok(None) };
    await_proofs(&snapshot, if workspace.publisher.peer().supports(refresh) { MOMENT } else { LAST_CHANCE })
        .await?;
    workspace.answer(uri, |context| Some(feature(context))).await
}

pub async fn code_lenses(workspace: &Arc<Workspace>, uri: Uri) -> Result<Option<Vec<CodeLens>>> {
    decorations(workspace, uri, "/workspace/codeLens/refreshSupport", lenses).await
}

fn lenses(context: &Context) -> Vec<CodeLens> {
    if !context.settings.code_lens {
        return Vec::new();
    }
    let lens = |name: Span, command| CodeLens {
        range: context.positions.range(name),
        command: Some(command),
        data: None,
    };
    let of_part = |part: liffig_ide::Analysis| {
        let program = &part.program;
        let titles = program.labels.iter().zip(liffig_ide::lenses(&part));
        let statuses =
            titles.map(|(label, title)| lens(label.name_span, Command::new(title, String::new(), None)));
        let run =
            program.start.filter(|_| context.peer.supports("/experimental/liffigCommands")).map(|start| {
                let arguments =
                    std::iter::once(json!(context.uri)).chain(program.name().map(|name| json!(&**name)));
                let command =
                    Command::new("Run".to_owned(), "liffig.run".to_owned(), Some(arguments.collect()));
                lens(program.labels[start].name_span, command)
            });
        statuses.chain(run).collect::<Vec<_>>()
    };
    context.analysis.parts().flat_map(of_part).collect()
}

pub async fn inlay_hints(
    workspace: &Arc<Workspace>,
    params: InlayHintParams,
) -> Result<Option<Vec<InlayHint>>> {
    let feature = move |context: &Context| {
        let wanted = context.positions.span(params.range);
        let hints = context
            .analysis
            .parts()
            .flat_map(|part| liffig_ide::hints(&part))
            .filter(|hint| context.settings.inlay_hints && wanted.touches(hint.offset));
        let hints = hints.map(|hint| InlayHint {
            position: context.positions.position(hint.offset),
            label: hint.text.into(),
            tooltip: Some(hint.tooltip.plain().into()),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            data: None,
        });
        hints.collect()
    };
    decorations(workspace, params.text_document.uri, "/workspace/inlayHint/refreshSupport", feature).await
}

pub async fn hover(workspace: &Arc<Workspace>, at: TextDocumentPositionParams) -> Result<Option<Hover>> {
    let Some(snapshot) = workspace.snapshot(&at.text_document.uri) else { return Ok(None) };
    await_proofs(&snapshot, MOMENT).await?;
    reason(&snapshot, move |context, prover| {
        let hover = liffig_ide::hover(&context.analysis, context.positions.offset(at.position), prover)?;
        Some(Hover {
            contents: HoverContents::Markup(content(
                &hover.markup,
                &context.peer,
                "/textDocument/hover/contentFormat",
            )),
            range: Some(context.positions.range(hover.span)),
        })
    })
    .await
}
