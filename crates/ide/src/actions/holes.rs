//! The steps from a hole that need no proof: a first triple for a body, and an end to an open assertion.
//!
//! ```text
//! A: 0 <= i & ...      A: 0 <= i
//!   ...                  if true -> ...
//!                        fi
//! ```

use liffig_syntax::{Body, Edit, ExprKind, Label, ProblemKind, Program, Span};

use super::{Action, ActionKind, Selection};
use crate::DiagnosticId;
use crate::layout::{NewTriple, add_triple};

pub fn actions(program: &Program, selection: &Selection) -> Vec<Action> {
    let mut actions = Vec::new();
    for &id in &selection.labels {
        let label = &program.labels[id];
        if let Body::Hole(hole) = label.body
            && let Some(edits) = add_triple(program, id, &NewTriple::default())
        {
            let title = format!("Add a triple from `{}`", label.name);
            actions.push(for_hole(program, hole, title, edits).preferred().with_cursor_in_hole());
        }
        for hole in assertion_holes(label) {
            let title = match label.assertion.kind {
                ExprKind::Hole => format!("Assert nothing at `{0}`: `{0}: true`", label.name),
                _ => format!("Assert no more at `{}`: remove the hole", label.name),
            };
            actions.push(for_hole(program, hole, title, vec![without_conjunct(program, label, hole)]));
        }
    }
    actions
}

/// As a fix of the hole within `span`, if one is reported there.
pub(super) fn for_hole(program: &Program, span: Span, title: String, edits: Vec<Edit>) -> Action {
    let mut holes = program.problems.iter().filter(|problem| problem.kind == ProblemKind::Hole);
    let fixes = holes.find(|problem| span.contains(problem.span)).map(DiagnosticId::of_problem);
    Action { fixes, ..Action::new(ActionKind::QuickFix, title, edits) }
}

/// The conjuncts of its assertion that are, or have in them, a hole.
pub(super) fn assertion_holes(label: &Label) -> Vec<Span> {
    let holes = label.assertion.conjuncts().into_iter().filter(|conjunct| conjunct.kind == ExprKind::Hole);
    holes.map(|hole| hole.span).collect()
}

/// Takes the `&` with it. Where a comment stands in between, or nothing would be left, writes `true`.
fn without_conjunct(program: &Program, label: &Label, conjunct: Span) -> Edit {
    let mut spans = Vec::new();
    label.assertion.walk(&mut |part| match &part.kind {
        ExprKind::And(parts) if parts.iter().any(|it| it.span == conjunct) => {
            spans = parts.iter().map(|it| it.span).collect();
        }
        _ => {}
    });
    let is_plain = |between: Span| !program.source(between).contains('/');
    let with_joint = spans.windows(2).find_map(|pair| match (pair[0], pair[1]) {
        (first, second) if !is_plain(Span::new(first.end, second.start)) => None,
        (first, second) if second == conjunct => Some(Span::new(first.end, second.end)),
        (first, second) if first == conjunct => Some(Span::new(first.start, second.start)),
        _ => None,
    });
    with_joint.map_or(Edit::replace(conjunct, "true"), |span| Edit::replace(span, ""))
}
