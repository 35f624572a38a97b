//! Searches for a lexicographic measure among guesses, greedily: the first that helps with a strongly connected part is
//! kept, and what it leaves is ranked in turn. `verify::termination` says why such a ranking ends every run.

use liffig_logic::Number;
use liffig_logic::builtin::constant_difference;
use liffig_semantics::Translation;
use liffig_syntax::LabelId;
use liffig_verify::termination::{Measure, Rank, Transition, cyclic_parts, never_follows, successions};
use liffig_verify::{Effort, Obligation, Outcome, Prover, follows};

use crate::phrasing::Candidate;

/// For one loop. Ground queries take microseconds, so this is well under a second.
const MOST_QUERIES: usize = 20_000;
/// A query that is left open has cost the solver its whole budget, so only eight are allowed.
const PRICE_OF_AN_OPEN_QUERY: usize = MOST_QUERIES / 8;
/// Deeper than loops are nested in practice. Each level may double the work.
const MOST_COMPONENTS: usize = 12;

/// Each costs a query, and then multiplies those of the ranking.
const MOST_SUCCESSIONS: usize = 200;

pub(crate) struct Ranker<'a, 'p> {
    pub translation: &'a Translation<'a>,
    prover: &'a mut Prover<'p>,
    /// Below this effort, only the cache is consulted.
    least: Effort,
    /// Quantified facts and the solver are not tried even when the ground facts are not enough.
    pub is_ground_only: bool,
    pub queries_left: usize,
    pub is_pending: bool,
}

pub(crate) struct Component {
    pub rank: Rank,
    /// Those from which the ranked transitions start.
    pub labels: Vec<LabelId>,
    pub candidate: usize,
}

impl<'a, 'p> Ranker<'a, 'p> {
    pub fn new(translation: &'a Translation<'a>, prover: &'a mut Prover<'p>, least: Effort) -> Self {
        Ranker {
            translation,
            prover,
            least,
            is_ground_only: false,
            queries_left: MOST_QUERIES,
            is_pending: false,
        }
    }

    /// Outer parts come first. On failure, the transitions of a part for which no candidate is any good.
    pub fn rank(
        &mut self,
        transitions: &[Transition],
        candidates: &[Candidate],
    ) -> Result<Vec<Component>, Vec<Transition>> {
        let mut found = Vec::new();
        self.rank_parts(transitions.iter().collect(), candidates, 0, &mut found).map(|()| found)
    }

    /// The successions that guards rule out, if there are any.
    pub fn impossible_successions(&mut self, part: &[&Transition]) -> Option<Vec<(usize, usize)>> {
        let mut excluded = Some(successions(part)).filter(|all| all.len() <= MOST_SUCCESSIONS)?;
        excluded.retain(|pair| self.holds(&never_follows(part, *pair), false));
        Some(excluded).filter(|it| !it.is_empty())
    }

    /// That of the first triple. A call in a `def` has none.
    pub fn label_of(&self, transition: &Transition) -> Option<LabelId> {
        self.translation.program.triples[*transition.triples.first()?].source
    }

    fn rank_parts(
        &mut self,
        transitions: Vec<&Transition>,
        candidates: &[Candidate],
        depth: usize,
        found: &mut Vec<Component>,
    ) -> Result<(), Vec<Transition>> {
        for part in cyclic_parts(transitions) {
            let ways: &[bool] = if self.is_ground_only { &[false] } else { &[false, true] };
            let tries = ways
                .iter()
                .filter(|_| depth < MOST_COMPONENTS)
                .flat_map(|way| candidates.iter().enumerate().map(move |it| (*way, it)));
            let mut helpful = tries.filter_map(|(is_thorough, (candidate, measure))| {
                let rank = self.try_measure(&part, measure.term.clone().into(), is_thorough)?;
                Some((candidate, rank.remainders(&part)?, rank))
            });
            let Some((candidate, remainders, rank)) = helpful.next() else {
                return Err(part.into_iter().cloned().collect());
            };
            found.push(Component {
                rank,
                labels: part.iter().filter_map(|it| self.label_of(it)).collect(),
                candidate,
            });
            remainders
                .into_iter()
                .try_for_each(|rest| self.rank_parts(rest, candidates, depth + 1, found))?;
        }
        Ok(())
    }

    /// On which transitions it falls. `None` if it may rise, or falls on none.
    pub fn falls(&mut self, part: &[&Transition], measure: &Measure, is_thorough: bool) -> Option<Vec<bool>> {
        let change = |it: &&Transition| match measure.across(it) {
            (before, after) if after == *before => Some(Number::ZERO),
            (before, after) => constant_difference(&after, before),
        };
        let changes: Vec<Option<Number>> = part.iter().map(change).collect();
        if changes.iter().flatten().any(Number::is_positive) {
            return None;
        }
        let translation = self.translation;
        let falls = part.iter().zip(changes).map(|(transition, change)| match change {
            Some(change) => Some(change.is_negative()),
            None => [true, false].into_iter().find(|is_strict| {
                self.holds(&measure.change(translation, transition, *is_strict), is_thorough)
            }),
        });
        falls.collect::<Option<Vec<bool>>>().filter(|falls| falls.contains(&true))
    }

    pub fn try_measure(&mut self, part: &[&Transition], measure: Measure, is_thorough: bool) -> Option<Rank> {
        let falls = self.falls(part, &measure, is_thorough)?;
        let mut is_bounded = |it: &Transition| self.holds(&measure.bound(it), is_thorough);
        let mut bounded: Vec<bool> =
            part.iter().zip(&falls).map(|(it, falls)| *falls && is_bounded(it)).collect();
        if !bounded.contains(&true) {
            bounded = part.iter().map(|it| is_bounded(it)).collect();
        }
        Some(Rank { measure, falls, is_bounded: bounded })
    }

    pub fn holds(&mut self, obligation: &Obligation, is_thorough: bool) -> bool {
        if self.is_pending || self.queries_left == 0 {
            return false;
        }
        let outcome = follows(self.translation, self.prover, obligation, is_thorough, self.least);
        let is_open = is_thorough && !matches!(outcome, Outcome::Unsat | Outcome::Sat(_));
        self.queries_left =
            self.queries_left.saturating_sub(if is_open { PRICE_OF_AN_OPEN_QUERY } else { 1 });
        self.is_pending |= outcome == Outcome::Pending;
        outcome == Outcome::Unsat
    }
}
