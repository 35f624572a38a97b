//! The steps that `derive` finds at a hole or a gap: commands for it, or an invariant.
//!
//! ```text
//! S: n >= 0                S: n >= 0
//!   f := ...; goto H         f, i := 1, 0; goto A
//! H: f = fact(n)           A: 0 <= i <= n & f = fact(i)
//!                            if i = n -> goto H
//!                             | i < n -> f, i := ...; goto A
//!                            fi
//! ```

use std::sync::Arc;

use liffig_check::check;
use liffig_derive::{Derived, Opening, Step, openings};
use liffig_syntax::{Command, CommandKind, Form, Program, Span, apply_edits, parse};
use liffig_verify::Prover;

use super::holes::for_hole;
use super::selection::meet;
use super::{Action, ActionKind, Found, Progress, Search, checked_actions, inferred};
use crate::Analysis;
use crate::diagnostics::abridged;
use crate::layout::{difference, whole_lines};

/// A title shows so many characters of the code, since the code is what is chosen.
const LONGEST_CODE: usize = 160;

pub const NEXT_STEP: Search = Search {
    name: "step",
    title: "Search further for a step…",
    applies: has_opening,
    run: |analysis, span, prover, progress| steps(analysis, span, true, prover, progress),
};

pub const WHOLE_FILE: Search =
    Search { name: "derive", title: "Derive the rest of the file…", applies: has_opening, run: whole_file };

/// The hole or gap on the selected lines; failing that, the first of the selected block.
fn opening_at(part: &Analysis, span: Span) -> Option<Opening> {
    let (lines, label) = (whole_lines(&part.program.text, span), part.program.label_at(span.start));
    let all = openings(&part.program, &part.report).into_iter();
    let near = all.filter(|it| meet(it.span, lines) || Some(it.label) == label);
    near.min_by_key(|it| (!meet(it.span, span), !meet(it.span, lines)))
}

pub fn has_opening(analysis: &Analysis, span: Span) -> bool {
    !analysis.program.has_errors() && opening_at(&analysis.at(span.start), span).is_some()
}

/// Those that a short search finds. Once the prover is cancelled, it gives what it has: each was proved before that.
pub fn derived_actions(analysis: &Analysis, span: Span, prover: &mut Prover) -> Vec<Action> {
    steps(analysis, span, false, prover, &|_| {}).actions
}

fn steps(
    analysis: &Analysis,
    span: Span,
    is_patient: bool,
    prover: &mut Prover,
    progress: Progress,
) -> Found {
    let part = analysis.at(span.start);
    let Some(opening) = opening_at(&part, span).filter(|_| !analysis.program.has_errors()) else {
        return Found::default();
    };
    let found = liffig_derive::steps(&part.program, &opening, is_patient, prover, progress);
    let action = |(step, text): (Step, String)| {
        let title = match step {
            Step::Fill { code } if code.chars().count() > LONGEST_CODE => {
                format!("Fill the hole: `{code:.LONGEST_CODE$}…`")
            }
            Step::Fill { code } => format!("Fill the hole: `{code}`"),
            Step::Invariant { reason, label, invariant, .. } => {
                format!("{reason}: `{label}: {}`", abridged(&invariant))
            }
        };
        for_hole(&part.program, opening.span, title, vec![difference(&part.program.text, &text)])
            .with_cursor_in_hole()
    };
    Found { actions: found.steps.into_iter().map(action).collect(), shortfall: found.shortfall }
}

fn whole_file(analysis: &Analysis, _: Span, prover: &mut Prover, progress: Progress) -> Found {
    let before = &*analysis.program.text;
    let derived = derived(before, prover, progress);
    let action =
        || Action::new(ActionKind::QuickFix, WHOLE_FILE.title, vec![difference(before, &derived.text)]);
    let shortfall = (!derived.notes.is_empty()).then(|| derived.notes.join(" "));
    Found { actions: (derived.text != before).then(action).into_iter().collect(), shortfall }
}

/// `text` with its holes and gaps filled: the search behind `liffig derive`.
pub fn derived(text: &str, prover: &mut Prover, progress: Progress) -> Derived {
    let mut text = text.to_owned();
    while let Some(guarded) =
        with_a_guard_filled(&text, prover).filter(|it| *it != text && !(prover.cancelled)())
    {
        text = guarded;
    }
    // Code that is all written may lack only assertions, and a gap may be no more than a missing bound.
    let file = parse(&text);
    if !file.with_others().any(Program::is_unfinished) {
        let stronger = inferred(&text, prover, progress);
        if check(&parse(&stronger), prover, None).terminates {
            return Derived { text: stronger, notes: Vec::new() };
        }
    }
    let mut derived = liffig_derive::derive(&text, prover, progress);
    if derived.notes.is_empty() {
        derived.text = inferred(&derived.text, prover, progress);
    }
    derived
}

fn with_a_guard_filled(text: &str, prover: &mut Prover) -> Option<String> {
    let file = Arc::new(parse(text));
    let triples = file.with_others().flat_map(|it| &it.triples).filter(|_| !file.has_errors());
    let hole = triples.into_iter().find_map(|triple| match (triple.form, triple.commands.first()?) {
        (Form::Guarded { arrow, .. }, Command { kind: CommandKind::Hole, span })
            if span.end <= arrow.start =>
        {
            Some(*span)
        }
        _ => None,
    })?;
    let analysis = Analysis { report: Arc::new(check(&file, prover, None)), program: file.clone() };
    let actions = checked_actions(&analysis.at(hole.start), hole, prover);
    let fills =
        |action: &&Action| action.edits.iter().all(|it| meet(it.span, hole) && !it.text.contains("..."));
    actions.iter().find(fills).map(|it| apply_edits(text, &it.edits))
}
