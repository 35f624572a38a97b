//! Applies every fix that cannot change what the program computes, until none is left.
//!
//! `IF true -> x = 1; goto H` becomes `if true -> x := 1; goto H`.

use liffig_syntax::{Edit, Fix, Program, apply_edits, parse};

use super::{Action, ActionKind};
use crate::layout::difference;

/// One fix can uncover another, but not without end.
const MOST_ROUNDS: usize = 16;

pub struct Fixed {
    pub text: String,
    pub count: usize,
}

/// `None` when there is nothing to fix.
pub fn fix_all(program: &Program) -> Option<Fixed> {
    let mut fixed = round(program)?;
    for _ in 1..MOST_ROUNDS {
        let Some(next) = round(&parse(&fixed.text)) else { break };
        fixed = Fixed { count: fixed.count + next.count, ..next };
    }
    Some(fixed)
}

pub fn action(program: &Program) -> Option<Action> {
    let edit = difference(&program.text, &fix_all(program)?.text);
    Some(Action::new(ActionKind::FixAll, "Apply all safe fixes", vec![edit]))
}

/// A fix that touches the text of the one before waits for the next round, so each is applied whole.
fn round(program: &Program) -> Option<Fixed> {
    let safe = program.problems_of_file().filter_map(|problem| problem.fixes.iter().find(|fix| fix.safe));
    let extent = |fix: &Fix| fix.edits.iter().map(|edit| edit.span).reduce(|all, span| all.cover(span));
    let mut fixes: Vec<_> = safe.filter_map(|fix| Some((extent(fix)?, fix))).collect();
    fixes.sort_by_key(|(extent, _)| *extent);
    fixes.dedup_by(|(next, _), (previous, _)| next.start <= previous.end);
    let edits: Vec<Edit> = fixes.iter().flat_map(|(_, fix)| fix.edits.clone()).collect();
    let text = apply_edits(&program.text, &edits);
    (*text != *program.text).then_some(Fixed { text, count: fixes.len() })
}
