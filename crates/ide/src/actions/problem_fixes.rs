//! The fixes that come with syntax and naming problems.
//!
//! `goto Lop` becomes `goto Loop`.

use liffig_syntax::Program;

use super::{Action, Selection};
use crate::DiagnosticId;

pub fn actions(program: &Program, selection: &Selection) -> Vec<Action> {
    let mut actions = Vec::new();
    for problem in program.problems.iter().filter(|problem| selection.includes(problem.span, problem.label)) {
        for (rank, fix) in problem.fixes.iter().enumerate() {
            let action = Action::quick_fix(DiagnosticId::of_problem(problem), &fix.title, fix.edits.clone());
            actions.push(Action { preferred: rank == 0, ..action.with_cursor_in_hole() });
        }
    }
    actions
}
