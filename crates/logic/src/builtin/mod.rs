//! The procedure that needs nothing installed.
//!
//! It decides linear arithmetic, and treats every other term as an atom about which it adds true facts as
//! its candidate states call for them. So "impossible" is sound, and a state counts once it is confirmed.

mod algebra;
mod atoms;
mod formula;
mod growth;
mod guess;
mod instances;
mod lemmas;
mod linear;
mod omega;
mod refine;
mod remainders;
mod search;
mod triggers;

use crate::prepare::{Aim, prepare};
use crate::{Answer, Number, Query, Term};
pub(crate) use atoms::Atoms;
use linear::Reasons;
use search::{Outcome, Search};
pub(crate) use triggers::offset_from;

/// Which answer is likely, and so is looked for first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    Unsat,
    Sat,
    /// Only a proof of impossibility is of use; no state is searched for.
    ProofOnly,
    /// Only a state is of use.
    ModelOnly,
}

/// Steps left. Counting them, not time, makes answers repeat on every machine.
struct Budget(usize);

enum Failure {
    Conflict(Reasons),
    OutOfBudget,
}

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(Failure::OutOfBudget) } else { Ok(()) }
    }
}

/// A number of this size may be the length of an array that is too long to fill cell by cell.
const LONG_ARRAY: i64 = 64;

/// Each of up to four attempts takes at most `steps`, of about 0.1 µs each.
pub fn decide(query: &Query, expect: Expect, steps: usize) -> Answer {
    let (plain, swapped) = (Aim::Model { swaps: 0 }, Aim::Model { swaps: 1 });
    let aims: &[Aim] = match expect {
        Expect::Unsat => &[Aim::Refute, plain, swapped, Aim::LevelModel],
        Expect::Sat => &[plain, Aim::Refute, swapped, Aim::LevelModel],
        Expect::ProofOnly => &[Aim::Refute],
        Expect::ModelOnly => &[plain, swapped, Aim::LevelModel],
    };
    let has = |test: fn(&Term) -> bool| query.facts.iter().any(|fact| fact.any(&mut |part| test(part)));
    let is_large = |part: &Term| part.as_number().is_some_and(|number| number.abs() >= LONG_ARRAY.into());
    let worthwhile = aims.iter().filter(|aim| match aim {
        Aim::Model { swaps: 1.. } => has(Term::is_permutation),
        Aim::LevelModel => {
            has(is_large) && has(|part| part.sort().is_array()) && has(|part| !part.is_ground())
        }
        Aim::Refute | Aim::Model { .. } => true,
    });
    worthwhile
        .map(|aim| attempt(query, *aim, steps))
        .find(|answer| *answer != Answer::Unknown)
        .unwrap_or(Answer::Unknown)
}

/// `a - b`, if multiplying out shows that to be one number.
pub fn constant_difference(a: &Term, b: &Term) -> Option<Number> {
    let mut atoms = Atoms::default();
    atoms.form(a).minus(&atoms.form(b)).as_constant().cloned()
}

/// Looks for a state in which `hints` hold too.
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
            guess::find_state(query.theory, &prepared.facts, steps).map(confirm)
    {
        return confirmed;
    }
    match Search::new(query.theory, aim == Aim::Refute, Budget(steps), &confirm).run(&prepared.facts) {
        Outcome::Closed(_) if aim == Aim::Refute => Answer::Unsat,
        Outcome::Found(state) => Answer::Sat(state),
        Outcome::Closed(_) | Outcome::Open => Answer::Unknown,
    }
}
