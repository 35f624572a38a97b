//! The decision procedure that needs nothing installed: a small SMT solver, by lemmas on demand.
//!
//! It decides linear arithmetic (`omega`), and takes every other term for an atom (`atoms`). The search (`search`) adds
//! lemmas and instances where its candidate model calls for them. Each follows from the query, so unsat is sound. The
//! candidate is only a guess: sat is answered once the evaluator has confirmed it.

mod algebra;
mod atoms;
mod constraint;
mod folds;
mod formula;
mod growth;
mod guess;
mod instances;
mod lemmas;
mod modular;
mod omega;
mod refine;
mod remainders;
mod search;
#[cfg(test)]
mod tests;
mod triggers;

use crate::prepare::{Aim, Informed, prepare, with_permutations_as_counts};
use crate::{Answer, Meaning, Number, Query, Term};
pub use atoms::Atoms;
use constraint::Reasons;
use search::{Ending, Search};
pub(crate) use triggers::{Segment, offset_from, solve};

/// Which answer is likely, and so is looked for first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    Unsat,
    Sat,
    /// Only unsat is of use; no model is searched for.
    ProofOnly,
    /// Only a model is of use.
    ModelOnly,
}

/// Steps left. Counting them, not time, makes answers repeat on every machine. The factors in what each part spends
/// only make a step take about as long everywhere.
struct Budget(usize);

enum Stop {
    Conflict(Reasons),
    OutOfBudget,
}

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(Stop::OutOfBudget) } else { Ok(()) }
    }
}

/// A number of this size may be the length of an array that is too long to fill cell by cell.
const LONG_ARRAY: i64 = 64;

/// Each of several attempts takes at most `steps`, of about 0.1 µs each.
pub fn decide(query: &Query, expect: Expect, steps: usize) -> Answer {
    let (plain, swapped) = (Aim::Model { swaps: 0 }, Aim::Model { swaps: 1 });
    let aims: &[Aim] = match expect {
        Expect::Unsat => &[Aim::Refute, plain, swapped, Aim::ConstantArrays],
        Expect::Sat => &[plain, Aim::Refute, swapped, Aim::ConstantArrays],
        Expect::ProofOnly => &[Aim::Refute],
        Expect::ModelOnly => &[plain, swapped, Aim::ConstantArrays],
    };
    let has = |test: fn(&Term) -> bool| query.facts.iter().any(|fact| fact.any(&mut |part| test(part)));
    let is_large = |part: &Term| part.as_number().is_some_and(|number| number.abs() >= LONG_ARRAY.into());
    let worthwhile = aims.iter().filter(|aim| match aim {
        Aim::Model { swaps: 1.. } => has(Term::is_permutation),
        Aim::ConstantArrays => {
            has(is_large) && has(|part| part.sort().is_array()) && has(|part| !part.is_ground())
        }
        Aim::Refute | Aim::Model { .. } => true,
    });
    worthwhile
        .map(|aim| match attempt(query, *aim, steps) {
            // Lemmas come second, so that they never spoil a proof that does without them.
            Answer::Unknown
                if *aim == Aim::Refute
                    && let Some(informed) = Informed::new(query) =>
            {
                let is_refuted =
                    informed.queries().any(|query| attempt(&query, Aim::Refute, steps) == Answer::Unsat);
                if is_refuted { Answer::Unsat } else { Answer::Unknown }
            }
            answer @ (Answer::Unsat | Answer::Sat(_) | Answer::Unconfirmed | Answer::Unknown) => answer,
        })
        .find(|answer| *answer != Answer::Unknown)
        .or_else(|| {
            (aims.contains(&Aim::Refute) && is_refuted_otherwise(query, steps)).then_some(Answer::Unsat)
        })
        .unwrap_or(Answer::Unknown)
}

/// The ways that are seldom needed, and so come after the search for a model.
fn is_refuted_otherwise(query: &Query, steps: usize) -> bool {
    let is_refuted = |query: &Query, is_shallow| {
        let mut search = Search::new(query.theory, true, Budget(steps), &|_| Answer::Unknown);
        search.encoder.atoms.is_shallow = is_shallow;
        matches!(search.run(&prepare(query, Aim::Refute).facts), Ending::Unsat(_))
    };
    let used = query.theory.used_by(&query.facts);
    let unfolds = used.iter().any(|(_, function)| matches!(function.meaning, Meaning::Defined { .. }));
    let nests = |fact: &Term| fact.any(&mut |part| part.as_fold().is_some_and(|it| it.is_nested_extreme()));
    ((unfolds || query.facts.iter().any(nests)) && is_refuted(query, true))
        || with_permutations_as_counts(query).is_some_and(|it| is_refuted(&it, false))
}

/// `a - b`, if multiplying out shows that to be one number.
pub fn constant_difference(a: &Term, b: &Term) -> Option<Number> {
    let mut atoms = Atoms::default();
    atoms.form(a).minus(&atoms.form(b)).as_constant().cloned()
}

/// Looks for a model in which `hints` hold too.
pub(crate) fn complete(query: &Query, hints: Vec<Term>, steps: usize) -> Answer {
    let hinted = Query { theory: query.theory, facts: query.facts.iter().cloned().chain(hints).collect() };
    match decide(&hinted, Expect::ModelOnly, steps) {
        Answer::Sat(state) => query.confirm(state),
        _ => Answer::Unknown,
    }
}

fn attempt(query: &Query, aim: Aim, steps: usize) -> Answer {
    let prepared = prepare(query, aim);
    let confirm = |state| prepared.answer(query, state);
    if aim != Aim::Refute
        && let Some(confirmed @ Answer::Sat(_)) =
            guess::find_model(query.theory, &prepared.facts, steps).map(confirm)
    {
        return confirmed;
    }
    match Search::new(query.theory, aim == Aim::Refute, Budget(steps), &confirm).run(&prepared.facts) {
        Ending::Unsat(_) if aim == Aim::Refute => Answer::Unsat,
        Ending::Sat(state) => Answer::Sat(state),
        Ending::Unsat(_) | Ending::Unknown => Answer::Unknown,
    }
}
