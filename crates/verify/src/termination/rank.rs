//! Lexicographic ranking functions, checked one component at a time (after Alias, Darte, Feautrier and Gonnord).
//!
//! If no transition of a strongly connected part increases a measure, an endless run there must in the end avoid either
//! every transition that decreases it, or every one at which it is bounded below. Both smaller graphs are then ranked in
//! turn. For example `n-i` ranks an outer loop, and without the triple that raises `i` only the inner loop is left.

use liffig_logic::builtin::constant_difference;
use liffig_logic::{Sort, Term};
use liffig_semantics::Translation;

use super::{Transition, cyclic_parts};
use crate::{Obligation, Purpose};

/// A real measure must fall by at least a millionth of a unit, which is finer than any tolerance in a textbook.
const STEPS_PER_UNIT: i64 = 1_000_000;

/// One component, for one strongly connected part. The lists have an entry for each of its transitions.
#[derive(Clone, Debug)]
pub struct Rank {
    pub measure: Term,
    pub falls: Vec<bool>,
    pub is_bounded: Vec<bool>,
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
    /// That `measure` falls on the transition, or else that it does not rise.
    pub fn change(
        translation: &Translation,
        measure: &Term,
        transition: &Transition,
        is_strict: bool,
    ) -> Obligation {
        let after = measure.substitute(&transition.updates);
        on(transition, if is_strict { falls(translation, measure, &after) } else { after.le(measure) })
    }

    /// A little below zero is as good a bound as zero, and loops often overshoot by one.
    pub fn bound(measure: &Term, transition: &Transition) -> Obligation {
        on(transition, Term::int(-1).le(measure))
    }

    /// The graphs that are left to rank. `None` if this makes no progress.
    pub fn remainders<'t>(&self, part: &[&'t Transition]) -> Option<Vec<Vec<&'t Transition>>> {
        let without =
            |removed: &[bool]| part.iter().zip(removed).filter(|(_, it)| !**it).map(|(it, _)| *it).collect();
        let both: Vec<bool> = self
            .falls
            .iter()
            .zip(&self.is_bounded)
            .map(|(falls, is_bounded)| *falls && *is_bounded)
            .collect();
        let fits = self.falls.len() == part.len()
            && self.is_bounded.len() == part.len()
            && self.measure.sort().is_number();
        (fits && self.falls.contains(&true) && self.is_bounded.contains(&true)).then(|| {
            if both.contains(&true) {
                vec![without(&both)]
            } else {
                vec![without(&self.falls), without(&self.is_bounded)]
            }
        })
    }
}

fn on(transition: &Transition, goal: Term) -> Obligation {
    Obligation {
        triple: transition.triples.first().copied(),
        ..Obligation::new(Purpose::Ranks, transition.facts.clone(), goal)
    }
}

/// The `ranks` are for the parts in depth-first order. `None` if they leave a cycle.
pub fn ranking_obligations(
    translation: &Translation,
    transitions: Vec<&Transition>,
    ranks: &[Rank],
) -> Option<Vec<Obligation>> {
    let (mut all, mut ranks, mut parts) = (Vec::new(), ranks.iter(), cyclic_parts(transitions));
    parts.reverse();
    while let Some(part) = parts.pop() {
        let rank = ranks.next()?;
        let inner: Vec<_> = rank.remainders(&part)?.into_iter().flat_map(cyclic_parts).collect();
        for ((transition, falls), is_bounded) in part.iter().zip(&rank.falls).zip(&rank.is_bounded) {
            all.push(Rank::change(translation, &rank.measure, transition, *falls));
            all.extend(is_bounded.then(|| Rank::bound(&rank.measure, transition)));
        }
        parts.extend(inner.into_iter().rev());
    }
    all.retain(|obligation| obligation.goal.as_bool() != Some(true));
    Some(all)
}
