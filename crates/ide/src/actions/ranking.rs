//! Puts the actions on offer in order, each once and under a title of its own.

use liffig_syntax::lines::line_start;
use liffig_syntax::{Program, Span};
use rustc_hash::FxHashSet;

use super::selection::meet;
use super::{Action, ActionKind};
use crate::layout::whole_lines;

/// One list, with at most one preferred action for each diagnostic: a gap's stub, else a checked action, else a
/// plain one. Fixes for what is at `span` come first, then those for the rest of the block, then the others.
pub fn ranked(plain: Vec<Action>, checked: Vec<Action>, span: Span) -> Vec<Action> {
    let (stubs, plain): (Vec<Action>, Vec<Action>) = plain.into_iter().partition(Action::is_stub);
    let mut all: Vec<Action> = stubs.into_iter().chain(checked).chain(plain).collect();
    let mut settled = FxHashSet::default();
    all.iter_mut().for_each(|action| action.preferred = action.preferred && settled.insert(action.fixes));
    all.sort_by_key(|action| {
        let is_here = action.fixes.is_some_and(|id| meet(id.span, span));
        (action.kind != ActionKind::QuickFix, !is_here, !action.preferred)
    });
    let mut actions: Vec<Action> = Vec::new();
    for action in all {
        match actions.iter_mut().find(|other| other.kind == action.kind && other.edits == action.edits) {
            Some(same) if action.preferred || !same.preferred => {
                let further = action.fixes.filter(|id| !same.is_fix_of(*id));
                same.also_fixes.extend(further);
            }
            Some(_) => {}
            None => actions.push(action),
        }
    }
    actions
}

/// Where different actions have one title, adds to it the place of each but the one at `span`.
pub(super) fn told_apart(program: &Program, span: Span, actions: Vec<Action>) -> Vec<Action> {
    let (text, lines) = (&*program.text, whole_lines(&program.text, span));
    let place =
        |action: &Action| action.fixes.map(|id| id.span).or(action.edits.first().map(|edit| edit.span));
    let title = |action: &Action| {
        let namesakes = actions.iter().filter(|other| other.title == action.title);
        let here = namesakes.clone().filter(|other| place(other).is_some_and(|it| meet(it, lines)));
        let nearest = here.min_by_key(|other| !place(other).is_some_and(|it| meet(it, span)));
        let mut rivals = namesakes.filter(|other| other.edits != action.edits).filter_map(place).peekable();
        if rivals.peek().is_none() || nearest.is_some_and(|nearest| nearest.edits == action.edits) {
            return None;
        }
        let offset = place(action)?.start;
        let margin = line_start(text, offset);
        let line = text[..margin].replace("\r\n", "\n").matches(['\n', '\r']).count() + 1;
        Some(match rivals.any(|rival| line_start(text, rival.start) == margin) {
            true => {
                format!("{} (line {line}, column {})", action.title, text[margin..offset].chars().count() + 1)
            }
            false => format!("{} (line {line})", action.title),
        })
    };
    let titles: Vec<Option<String>> = actions.iter().map(title).collect();
    let retitled = |(action, title): (Action, Option<String>)| match title {
        Some(title) => Action { title, ..action },
        None => action,
    };
    actions.into_iter().zip(titles).map(retitled).collect()
}
