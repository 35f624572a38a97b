//! Changes that the editor offers. Plain ones follow from the analysis at once; checked ones need proofs.

mod checked;
mod convert_form;
mod fix_all;
mod missing_triple;
mod problem_fixes;
mod remove_guard;
mod remove_label;
mod selection;

use liffig_syntax::{Edit, Span};
use rustc_hash::FxHashSet;

use crate::{Analysis, Code, DiagnosticId};
pub use checked::checked_actions;
pub use fix_all::{Fixed, fix_all};
pub use selection::Selection;

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    /// They do not overlap. Insertions at one offset apply in this order.
    pub edits: Vec<Edit>,
    pub cursor: Option<Cursor>,
    pub fixes: Option<DiagnosticId>,
    pub preferred: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Rewrite,
    FixAll,
}

/// What an editor that takes snippets selects afterwards: a span of the new text of one of the edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub edit: usize,
    pub span: Span,
}

impl Action {
    pub fn new(kind: ActionKind, title: impl Into<String>, edits: Vec<Edit>) -> Action {
        Action { title: title.into(), kind, edits, cursor: None, fixes: None, preferred: false }
    }

    pub fn quick_fix(fixes: DiagnosticId, title: impl Into<String>, edits: Vec<Edit>) -> Action {
        Action { fixes: Some(fixes), ..Action::new(ActionKind::QuickFix, title, edits) }
    }

    pub fn preferred(self) -> Action {
        Action { preferred: true, ..self }
    }

    /// Puts the cursor on the first `...` that the edits write.
    pub fn with_cursor_in_hole(self) -> Action {
        const HOLE: &str = "...";
        let cursor = self.edits.iter().enumerate().find_map(|(edit, Edit { text, .. })| {
            text.find(HOLE).map(|start| Cursor { edit, span: Span::new(start, start + HOLE.len()) })
        });
        Action { cursor, ..self }
    }

    /// Whether this adds the missing triple of a gap, with a hole for its commands.
    pub fn is_stub(&self) -> bool {
        self.preferred
            && self.cursor.is_some()
            && self.fixes.is_some_and(|id| id.code == Code::UncoveredGuard)
    }
}

pub fn plain_actions(analysis: &Analysis, span: Span) -> Vec<Action> {
    let selection = Selection::new(&analysis.program, span);
    let mut actions = problem_fixes::actions(&analysis.program, &selection);
    for finding in selection.findings(analysis) {
        actions.extend(missing_triple::actions(&analysis.program, finding));
        actions.extend(remove_guard::action(&analysis.program, finding));
        actions.extend(remove_label::action(analysis, finding));
    }
    actions.extend(convert_form::actions(&analysis.program));
    actions.extend(fix_all::action(&analysis.program));
    actions
}

/// One list, with at most one preferred action for each diagnostic: a gap's stub, else a checked action, else a
/// plain one. Fixes for what is at `span` come first, then those for the rest of the block, then the others.
pub fn ranked(plain: Vec<Action>, checked: Vec<Action>, span: Span) -> Vec<Action> {
    let (stubs, plain): (Vec<Action>, Vec<Action>) = plain.into_iter().partition(Action::is_stub);
    let mut actions: Vec<Action> = Vec::new();
    let mut settled = FxHashSet::default();
    for mut action in stubs.into_iter().chain(checked).chain(plain) {
        if !actions.iter().any(|other| {
            other.edits == action.edits && (other.kind, other.fixes) == (action.kind, action.fixes)
        }) {
            action.preferred = action.preferred && settled.insert(action.fixes);
            actions.push(action);
        }
    }
    actions.sort_by_key(|action| {
        let is_here = action.fixes.is_some_and(|id| selection::meet(id.span, span));
        (action.kind != ActionKind::QuickFix, !is_here, !action.preferred)
    });
    actions
}
