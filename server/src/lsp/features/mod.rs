//! The editing features. Each handler converts between the protocol and one function of `liffig_ide`.

pub mod completion;
mod goal;
pub mod navigation;
pub mod outline;
pub mod semantic_tokens;
pub mod typing;
pub mod verdicts;

use std::time::{Duration, Instant};

use liffig_ide::Markup;
use liffig_verify::{Effort, NoSolver, Prover};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;

use super::peer::Peer;
use super::request::{Context, Snapshot};

/// For the proofs behind a hover or a completion, which take milliseconds in all but the largest programs.
const BUDGET: Duration = Duration::from_millis(1500);

pub fn capabilities(peer: &Peer) -> ServerCapabilities {
    let triggers = |characters: &[&str]| Some(characters.iter().map(|it| (*it).to_owned()).collect());
    ServerCapabilities {
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if peer.supports("/textDocument/rename/prepareSupport") {
            OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })
        } else {
            OneOf::Left(true)
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens::options().into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(typing::options()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: triggers(&["{", " "]),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: triggers(&["(", ","]),
            ..Default::default()
        }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            ..Default::default()
        }),
        ..ServerCapabilities::default()
    }
}

/// Runs `feature` with the built-in procedure and the results so far. It never waits for the solver.
async fn reason<T: Send + 'static>(
    snapshot: &Snapshot,
    feature: impl FnOnce(&Context, &mut Prover) -> T + Send + 'static,
) -> Result<T> {
    let revision = snapshot.revision.clone();
    let work = move |context: &Context| {
        let deadline = Instant::now() + BUDGET;
        let (cache, cancelled) = (&revision.proofs.cache, &|| Instant::now() > deadline);
        feature(context, &mut Prover { cache, solver: &mut NoSolver, effort: Effort::Builtin, cancelled })
    };
    snapshot.run(work).await
}

/// `formats` is the capability that lists what the client takes, the best liked first.
fn content(markup: &Markup, peer: &Peer, formats: &str) -> MarkupContent {
    let mut formats = peer.capability(formats).as_array().into_iter().flatten();
    if formats
        .find(|format| *format == "markdown" || *format == "plaintext")
        .is_some_and(|it| it == "markdown")
    {
        MarkupContent { kind: MarkupKind::Markdown, value: markup.markdown() }
    } else {
        MarkupContent { kind: MarkupKind::PlainText, value: markup.plain() }
    }
}

/// A client that lists no formats gets a bare string.
fn documentation(markup: &Markup, peer: &Peer, formats: &str) -> Option<Documentation> {
    (!markup.is_empty()).then(|| match content(markup, peer, formats) {
        MarkupContent { kind: MarkupKind::PlainText, value } => Documentation::String(value),
        content => Documentation::MarkupContent(content),
    })
}
