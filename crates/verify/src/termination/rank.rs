//! Shows that no run goes round a graph for ever, by finding measures one after another.
//!
//! If no edge of a cycle-rich part increases a measure, an endless run there must in the end avoid either
//! every edge that decreases it, or every edge at which it is bounded below. Both smaller graphs are then
//! ranked in turn, which is what makes the measure lexicographic.

use liffig_logic::builtin::{Expect, constant_difference};
use liffig_logic::{Number, Sort, Term};

use super::candidates::Measure;
use super::graph::{Edge, cyclic_parts};
use crate::{Effort, Outcome, Prover, Semantics};

const MOST_QUERIES: usize = 20_000;
const MOST_COMPONENTS: usize = 12;
const STEPS_PER_UNIT: i64 = 1_000_000;

pub(crate) struct Ranker<'a, 'p> {
    semantics: &'a Semantics<'a>,
    prover: &'a mut Prover<'p>,
    /// Below this effort, only the cache is consulted.
    least: Effort,
    /// Quantified facts and the solver are left out until the cheap way has failed.
    is_thorough: bool,
    /// Only the cheap way is tried.
    pub is_hasty: bool,
    queries_left: usize,
    /// Greater effort may yet succeed.
    pub is_pending: bool,
}

/// The nodes of a part, with the candidate that ranks it. Outer parts come first.
pub(crate) type Ranking = Vec<(Vec<usize>, usize)>;

/// That a measure falls in a way that cannot go on for ever above a floor. A real must fall by some fixed step:
/// a small part of one, or of a positive constant.
pub(super) fn falls(semantics: &Semantics, before: &Term, after: &Term) -> Term {
    if before.sort() == Sort::Int {
        return after.lt(before);
    }
    let constants = semantics.program.variables.iter().filter(|variable| !variable.is_assigned);
    let reals = constants.filter_map(|it| semantics.variable(&it.name)).filter(|it| it.sort() == Sort::Real);
    let fall = before.minus(after).times(&Term::int(STEPS_PER_UNIT));
    Term::some(reals.cloned().chain([Term::int(1)]).map(|unit| Term::int(0).lt(&unit).and(&unit.le(&fall))))
}

impl<'a, 'p> Ranker<'a, 'p> {
    pub fn new(semantics: &'a Semantics<'a>, prover: &'a mut Prover<'p>, least: Effort) -> Self {
        Ranker {
            semantics,
            prover,
            least,
            is_thorough: false,
            is_hasty: false,
            queries_left: MOST_QUERIES,
            is_pending: false,
        }
    }

    /// On failure, the edges of a part for which no candidate is any good.
    pub fn rank(&mut self, edges: &[Edge], candidates: &[Measure]) -> Result<Ranking, Vec<Edge>> {
        let mut ranking = Vec::new();
        self.rank_parts(edges.iter().collect(), candidates, 0, &mut ranking)?;
        Ok(ranking)
    }

    fn rank_parts(
        &mut self,
        edges: Vec<&Edge>,
        candidates: &[Measure],
        depth: usize,
        ranking: &mut Ranking,
    ) -> Result<(), Vec<Edge>> {
        for part in cyclic_parts(edges) {
            let found = (depth < MOST_COMPONENTS).then(|| self.first_helpful(&part, candidates)).flatten();
            let Some((position, remainders)) = found else { return Err(part.into_iter().cloned().collect()) };
            ranking.push((part.iter().map(|edge| edge.from).collect(), position));
            remainders
                .into_iter()
                .try_for_each(|rest| self.rank_parts(rest, candidates, depth + 1, ranking))?;
        }
        Ok(())
    }

    fn first_helpful<'e>(
        &mut self,
        part: &[&'e Edge],
        candidates: &[Measure],
    ) -> Option<(usize, Vec<Vec<&'e Edge>>)> {
        let ways: &[bool] = if self.is_hasty { &[false] } else { &[false, true] };
        ways.iter().find_map(|is_thorough| {
            self.is_thorough = *is_thorough;
            let mut numbered = candidates.iter().enumerate();
            numbered
                .find_map(|(position, candidate)| Some((position, self.remainders(part, &candidate.term)?)))
        })
    }

    /// The smaller graphs that are left to rank, if `measure` helps with `part`.
    fn remainders<'e>(&mut self, part: &[&'e Edge], measure: &Term) -> Option<Vec<Vec<&'e Edge>>> {
        let afters: Vec<Term> = part.iter().map(|edge| measure.substitute(&edge.updates)).collect();
        let change = |after: &Term| {
            if after == measure { Some(Number::ZERO) } else { constant_difference(after, measure) }
        };
        let changes: Vec<Option<Number>> = afters.iter().map(change).collect();
        let known_changes = changes.iter().flatten();
        if known_changes.clone().any(Number::is_positive)
            || known_changes.filter(|change| change.is_zero()).count() == part.len()
        {
            return None;
        }
        let mut decreases = Vec::new();
        for ((edge, after), change) in part.iter().zip(&afters).zip(&changes) {
            let falls = match change {
                Some(change) => change.is_negative(),
                None => self.follows(edge, &falls(self.semantics, measure, after)),
            };
            if !falls && change.is_none() && !self.follows(edge, &after.le(measure)) {
                return None;
            }
            decreases.push(falls);
        }
        // A little below zero is as good a bound as zero, and loops often overshoot by one.
        let floor = Term::int(-1).le(measure);
        let without = |removed: &[bool]| {
            part.iter().zip(removed).filter(|(_, removed)| !**removed).map(|(edge, _)| *edge).collect()
        };
        let both: Vec<bool> =
            part.iter().zip(&decreases).map(|(edge, falls)| *falls && self.follows(edge, &floor)).collect();
        if both.contains(&true) {
            return Some(vec![without(&both)]);
        }
        let bounded: Vec<bool> =
            part.iter().map(|edge| decreases.contains(&true) && self.follows(edge, &floor)).collect();
        bounded.contains(&true).then(|| vec![without(&decreases), without(&bounded)])
    }

    pub fn follows(&mut self, edge: &Edge, claim: &Term) -> bool {
        if self.is_pending || self.queries_left == 0 {
            return false;
        }
        self.queries_left -= 1;
        let is_cheap = |fact: &&Term| self.is_thorough || fact.is_ground();
        let facts = edge.facts.iter().flat_map(Term::conjuncts).filter(is_cheap).cloned().chain([!claim]);
        let (expect, most) = if self.is_thorough {
            (Expect::Impossible, Effort::Brief)
        } else {
            (Expect::ProofOnly, Effort::Instant)
        };
        let outcome = self.prover.ask_from(&self.semantics.query(facts), expect, self.least, most);
        self.is_pending |= outcome == Outcome::Pending;
        if self.is_thorough && !matches!(outcome, Outcome::Impossible | Outcome::Possible(_)) {
            // Each of these has cost the solver its whole budget.
            self.queries_left = self.queries_left.saturating_sub(MOST_QUERIES / 8);
        }
        outcome == Outcome::Impossible
    }
}
