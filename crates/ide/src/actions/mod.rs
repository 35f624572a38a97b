//! Changes that the editor offers. Plain ones follow from the analysis at once; checked ones need proofs.

mod checked;
mod convert_form;
mod derivation;
mod fix_all;
mod holes;
mod missing_triple;
mod problem_fixes;
mod ranking;
mod remove_guard;
mod remove_label;
mod searches;
mod selection;

use liffig_syntax::{Edit, Span};

use crate::{Analysis, Code, DiagnosticId};
pub use checked::{SharedRepair, checked_actions, inferred, shared_repair};
pub use derivation::{derived, derived_actions, has_opening};
pub use fix_all::{Fixed, fix_all};
pub use ranking::ranked;
pub use searches::{Found, Progress, SEARCHES, Search};
pub use selection::Selection;

#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    /// They do not overlap. Insertions at one offset apply in this order.
    pub edits: Vec<Edit>,
    pub cursor: Option<Cursor>,
    pub fixes: Option<DiagnosticId>,
    /// The further diagnostics that the same edits fix.
    pub also_fixes: Vec<DiagnosticId>,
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
        Action {
            title: title.into(),
            kind,
            edits,
            cursor: None,
            fixes: None,
            also_fixes: Vec::new(),
            preferred: false,
        }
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

    pub fn is_fix_of(&self, diagnostic: DiagnosticId) -> bool {
        self.fixes == Some(diagnostic) || self.also_fixes.contains(&diagnostic)
    }

    /// Whether this adds the missing triple of a gap, with a hole for its commands.
    pub fn is_stub(&self) -> bool {
        self.preferred
            && self.cursor.is_some()
            && self.fixes.is_some_and(|id| id.code == Code::UncoveredGuard)
    }
}

pub fn plain_actions(analysis: &Analysis, span: Span) -> Vec<Action> {
    let analysis = &analysis.at(span.start);
    let selection = Selection::new(&analysis.program, span);
    let mut actions = problem_fixes::actions(&analysis.program, &selection);
    for finding in selection.findings(analysis) {
        actions.extend(missing_triple::actions(&analysis.program, finding));
        actions.extend(remove_guard::action(&analysis.program, finding));
        actions.extend(remove_label::action(analysis, finding));
    }
    actions.extend(holes::actions(&analysis.program, &selection));
    actions.extend(convert_form::actions(&analysis.program));
    actions.extend(fix_all::action(&analysis.program));
    ranking::told_apart(&analysis.program, span, actions)
}
