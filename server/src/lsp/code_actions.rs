//! `textDocument/codeAction`: the plain actions, and the checked ones that are ready in time.

use std::time::Duration;

use liffig_ide::actions::{Cursor, SEARCHES, Selection, derived_actions, ranked};
use liffig_ide::{Action, ActionKind, Analysis, checked_actions, diagnostics, plain_actions};
use liffig_syntax::Span;
use serde_json::{Value, json};
use tokio::time::timeout;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{CodeActionKind, CodeActionParams};

use super::publish::convert;
use super::request::{Context, Snapshot};
use super::{edit_command, search};

/// For proofs that are about to finish anyway.
const MOMENT: Duration = Duration::from_millis(300);
/// For the proofs of the block itself, when without them there is nothing to offer.
const WAIT_FOR_BLOCK: Duration = Duration::from_secs(10);
/// For checked actions: briefly when a stub is waiting to be offered.
const BUDGET_BESIDE_STUB: Duration = Duration::from_millis(1200);
const BUDGET: Duration = Duration::from_secs(15);
/// What `derive` has not found by then is left to the long search.
const BUDGET_TO_DERIVE: Duration = Duration::from_secs(1);

const STANDARD_SNIPPETS: &str = "/workspace/workspaceEdit/snippetEditSupport";

pub const KINDS: [ActionKind; 3] = [ActionKind::QuickFix, ActionKind::Rewrite, ActionKind::FixAll];

pub fn kind_name(kind: ActionKind) -> &'static str {
    match kind {
        ActionKind::QuickFix => "quickfix",
        ActionKind::Rewrite => "refactor.rewrite",
        ActionKind::FixAll => "source.fixAll.liffig",
    }
}

pub async fn answer(snapshot: Snapshot, params: CodeActionParams) -> Result<Vec<Value>> {
    let span = snapshot.revision.draft.positions.span(params.range);
    let wanted: Vec<ActionKind> =
        KINDS.into_iter().filter(|kind| is_wanted(*kind, params.context.only.as_deref())).collect();
    let needs_proofs = wanted.iter().any(|kind| *kind != ActionKind::FixAll);
    if needs_proofs {
        await_proofs(&snapshot, span).await?;
    }
    let plain = snapshot.run(move |context| plain_actions(&context.analysis, span)).await?;
    let mut checked = Vec::new();
    if needs_proofs {
        let budget = if plain.iter().any(Action::is_stub) { BUDGET_BESIDE_STUB } else { BUDGET };
        let proved = snapshot.prove(budget, move |context, prover| {
            checked_actions(&context.analysis.at(span.start), span, prover)
        });
        let derived = snapshot.search_briefly(BUDGET_TO_DERIVE, move |context, prover| {
            derived_actions(&context.analysis, span, prover)
        });
        let (proved, derived) = futures::join!(proved, derived);
        checked = [proved, derived].into_iter().flatten().flatten().collect();
    }
    if snapshot.revision.is_superseded() {
        return Err(Error::content_modified());
    }
    let mut actions = ranked(plain, checked, span);
    actions.retain(|action| wanted.contains(&action.kind));
    let draft = snapshot.revision.draft.clone();
    let describe = move |context: &Context| {
        let found = diagnostics(&context.analysis);
        let describe_one = |action: &Action| {
            if edit_command::is_needed(&context.peer) {
                return edit_command::command(&action.title, workspace_edit(action, None, context), context);
            }
            let mut described = describe(action, context);
            if action.fixes.is_some() {
                let fixed = found.iter().filter(|diagnostic| action.is_fix_of(diagnostic.id()));
                described["diagnostics"] =
                    fixed.map(|it| json!(convert(it, &draft, &context.peer))).collect();
            }
            described
        };
        let (fixes, others) = actions.split_at(actions.partition_point(|it| it.kind == ActionKind::QuickFix));
        let searches =
            if wanted.contains(&ActionKind::QuickFix) { searches(context, span) } else { Vec::new() };
        fixes.iter().map(describe_one).chain(searches).chain(others.iter().map(describe_one)).collect()
    };
    snapshot.run(describe).await
}

/// The long searches that could be started here.
fn searches(context: &Context, span: Span) -> Vec<Value> {
    let offered = SEARCHES
        .iter()
        .filter(|it| edit_command::can_apply(&context.peer) && (it.applies)(&context.analysis, span));
    let described = offered.map(|it| match search::command(it, span, context) {
        command if edit_command::is_needed(&context.peer) => command,
        command => json!({"title": it.title, "kind": kind_name(ActionKind::QuickFix), "command": command}),
    });
    described.collect()
}

/// A kind is wanted when it, or a kind that it refines, is asked for.
fn is_wanted(kind: ActionKind, only: Option<&[CodeActionKind]>) -> bool {
    let refines = |asked: &CodeActionKind| {
        let rest = kind_name(kind).strip_prefix(asked.as_str());
        asked.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    only.is_none_or(|only| only.is_empty() || only.iter().any(refines))
}

async fn await_proofs(snapshot: &Snapshot, span: Span) -> Result<()> {
    let is_pending = move |analysis: &Analysis| {
        let part = analysis.at(span.start);
        Selection::new(&part.program, span).is_pending(&part)
    };
    if snapshot.run(|context| context.analysis.report.pending == 0).await?
        || timeout(MOMENT, snapshot.revision.improved_until(|_| false)).await.is_ok()
    {
        return Ok(());
    }
    let has_nothing_yet = move |Context { analysis, .. }: &Context| {
        is_pending(analysis) && plain_actions(analysis, span).iter().all(|action| action.fixes.is_none())
    };
    if snapshot.run(has_nothing_yet).await? {
        let _ =
            timeout(WAIT_FOR_BLOCK, snapshot.revision.improved_until(|analysis| !is_pending(analysis))).await;
    }
    Ok(())
}

fn describe(action: &Action, context: &Context) -> Value {
    let takes_snippets =
        context.peer.supports(STANDARD_SNIPPETS) || context.peer.supports("/experimental/snippetTextEdit");
    let edit = workspace_edit(action, action.cursor.filter(|_| takes_snippets), context);
    json!({"title": action.title, "kind": kind_name(action.kind), "isPreferred": action.preferred, "edit": edit})
}

pub fn workspace_edit(action: &Action, cursor: Option<Cursor>, context: &Context) -> Value {
    let peer = &context.peer;
    let standard_snippets = peer.supports(STANDARD_SNIPPETS);
    let edits = joined(action, cursor).into_iter().map(|(span, text, is_snippet)| {
        let range = context.positions.range(span);
        match (is_snippet, standard_snippets) {
            (false, _) => json!({"range": range, "newText": text}),
            (true, true) => json!({"range": range, "snippet": {"kind": "snippet", "value": text}}),
            (true, false) => json!({"range": range, "newText": text, "insertTextFormat": 2}),
        }
    });
    let edits = Value::from_iter(edits);
    // Snippets exist only in this form.
    if cursor.is_some() || peer.supports("/workspace/workspaceEdit/documentChanges") {
        json!({"documentChanges": [{"textDocument": {"uri": context.uri, "version": context.version}, "edits": edits}]})
    } else {
        json!({"changes": {context.uri.as_str(): edits}})
    }
}

/// The edits in order, each with whether it is a snippet. Those that touch become one, because clients differ in
/// how they order them.
fn joined(action: &Action, cursor: Option<Cursor>) -> Vec<(Span, String, bool)> {
    let mut order: Vec<usize> = (0..action.edits.len()).collect();
    order.sort_by_key(|index| action.edits[*index].span);
    let runs = order.chunk_by(|one, next| action.edits[*one].span.end == action.edits[*next].span.start);
    let join = |run: &[usize]| {
        let cursor = cursor.filter(|cursor| run.contains(&cursor.edit));
        let pieces = run.iter().map(|index| match (&action.edits[*index].text, cursor) {
            (text, None) => text.clone(),
            (text, Some(Cursor { edit, span })) if edit == *index => {
                let [before, hole, after] =
                    [&text[..span.start], &text[span.range()], &text[span.end..]].map(escaped);
                format!("{before}${{0:{hole}}}{after}")
            }
            (text, Some(_)) => escaped(text),
        });
        let span = action.edits[run[0]].span.cover(action.edits[run[run.len() - 1]].span);
        (span, pieces.collect(), cursor.is_some())
    };
    runs.map(join).collect()
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}
