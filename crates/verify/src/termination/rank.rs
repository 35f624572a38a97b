//! Lexicographic ranking functions, checked one component at a time (after Alias, Darte, Feautrier and Gonnord).
//!
//! If no transition of a strongly connected part increases a measure, an endless run there must in the end avoid either
//! every transition that decreases it, or every one at which it is bounded below. Both smaller graphs are then ranked in
//! turn. For example `n-i` ranks an outer loop, and without the triple that raises `i` only the inner loop is left.

use liffig_logic::builtin::constant_difference;
use liffig_logic::{Sort, Term};
use liffig_semantics::Translation;

use super::Transition;
use crate::Obligation;

/// A real measure must fall by at least a millionth of a unit, which is finer than any tolerance in a textbook.
const STEPS_PER_UNIT: i64 = 1_000_000;

/// One component, for one strongly connected part. The lists have an entry for each of its transitions.
#[derive(Clone, Debug)]
pub struct Rank {
    pub measure: Measure,
    pub falls: Vec<bool>,
    pub is_bounded: Vec<bool>,
}

/// A number for each node and state.
#[derive(Clone, Debug)]
pub struct Measure {
    pub term: Term,
    /// The nodes that have a term of their own.
    pub exceptions: Vec<(usize, Term)>,
}

impl From<Term> for Measure {
    fn from(term: Term) -> Measure {
        Measure { term, exceptions: Vec::new() }
    }
}

impl Measure {
    pub fn at(&self, node: usize) -> &Term {
        self.exceptions.iter().find(|(other, _)| *other == node).map_or(&self.term, |(_, term)| term)
    }

    /// Its values before and after the transition, both in terms of the state before it.
    pub fn across(&self, transition: &Transition) -> (&Term, Term) {
        (self.at(transition.from), self.at(transition.to).substitute(&transition.updates))
    }

    /// Whether it is of one sort of number, and depends on the state alone.
    pub(super) fn fits(&self, part: &[&Transition]) -> bool {
        let mut terms = std::iter::once(&self.term).chain(self.exceptions.iter().map(|(_, term)| term));
        let unknowns = || part.iter().flat_map(|it| &it.unknowns);
        self.term.sort().is_number()
            && terms.all(|term| term.sort() == self.term.sort() && !unknowns().any(|it| term.contains(it)))
    }

    /// That it falls on the transition, or else that it does not rise.
    pub fn change(&self, translation: &Translation, transition: &Transition, is_strict: bool) -> Obligation {
        let (before, after) = self.across(transition);
        transition.implies(if is_strict { falls(translation, before, &after) } else { after.le(before) })
    }

    /// A little below zero is as good a bound as zero, and loops often overshoot by one.
    pub fn bound(&self, transition: &Transition) -> Obligation {
        transition.implies(Term::int(-1).le(self.at(transition.from)))
    }
}

/// That a measure falls in a way that cannot go on for ever above a floor. A real must fall by some fixed step:
/// a small part of one, or of a positive constant.
pub(super) fn falls(translation: &Translation, before: &Term, after: &Term) -> Term {
    if before.sort() == Sort::Int {
        return after.lt(before);
    }
    if constant_difference(after, before).is_some_and(|change| change.is_negative()) {
        return Term::bool(true);
    }
    let constants =
        translation.program.variables.iter().zip(translation.variables()).filter(|(it, _)| !it.is_assigned);
    let reals = constants.map(|(_, term)| term).filter(|it| it.sort() == Sort::Real);
    let fall = before.minus(after).times(&Term::int(STEPS_PER_UNIT));
    Term::some(reals.cloned().chain([Term::int(1)]).map(|unit| Term::int(0).lt(&unit).and(&unit.le(&fall))))
}

impl Rank {
    /// The graphs that are left to rank. `None` if this makes no progress.
    pub fn remainders<'t>(&self, part: &[&'t Transition]) -> Option<Vec<Vec<&'t Transition>>> {
        let without = |removed: &[bool]| without(part, removed);
        let both: Vec<bool> = self
            .falls
            .iter()
            .zip(&self.is_bounded)
            .map(|(falls, is_bounded)| *falls && *is_bounded)
            .collect();
        let fits =
            self.falls.len() == part.len() && self.is_bounded.len() == part.len() && self.measure.fits(part);
        (fits && self.falls.contains(&true) && self.is_bounded.contains(&true)).then(|| {
            if both.contains(&true) {
                vec![without(&both)]
            } else {
                vec![without(&self.falls), without(&self.is_bounded)]
            }
        })
    }
}

pub(super) fn without<'t>(part: &[&'t Transition], removed: &[bool]) -> Vec<&'t Transition> {
    part.iter().zip(removed).filter(|(_, it)| !**it).map(|(it, _)| *it).collect()
}
