//! Searches for a lexicographic measure, greedily: the first candidate that helps with a strongly connected part is
//! kept, and what it leaves is ranked in turn. `verify::termination` says why such a ranking ends every run.

pub(crate) mod candidates;

use liffig_logic::builtin::constant_difference;
use liffig_logic::{Number, Term};
use liffig_semantics::Translation;
use liffig_syntax::{Expr, LabelId};
use liffig_verify::termination::{
    Argument, Rank, Transition, cyclic_parts, line_graph, never_follows, rounds, successions,
};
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

pub enum Ranking {
    /// With what falls round the cycles through each label, most significant first.
    Found { argument: Argument, components: Vec<(LabelId, Expr)> },
    /// Greater effort may yet succeed.
    Pending,
    /// No candidate is any good for these.
    Stuck(Vec<Transition>),
}

/// `order` says how near a label is to the start.
pub fn rank_loop(
    translation: &Translation,
    prover: &mut Prover,
    part: &[&Transition],
    order: &dyn Fn(usize) -> usize,
) -> Ranking {
    let measures = candidates::for_loop(translation, part);
    let transitions: Vec<Transition> = part.iter().copied().cloned().collect();
    let mut ranker = Ranker::new(translation, prover, Effort::Builtin);
    // A measure may rise on one triple and fall further on the next; whole rounds show the net change.
    let mut attempt = |is_ground_only: bool| {
        ranker.is_ground_only = is_ground_only;
        let ranking = |cut_points, found: Vec<Component>| {
            (Argument::Ranking { cut_points, ranks: ranks_of(&found) }, found)
        };
        ranker.rank(&transitions, &measures).map(|found| ranking(None, found)).or_else(|stubborn| {
            let heads = loop_heads(part.to_vec(), order);
            rounds(part, &heads)
                .and_then(|ways| ranker.rank(&ways, &measures).ok())
                .map(|found| ranking(Some(heads), found))
                .or_else(|| is_ground_only.then(|| ranker.refined(part, &measures))?)
                .ok_or(stubborn)
        })
    };
    match attempt(true).or_else(|_| attempt(false)) {
        Ok((argument, found)) => {
            let shown = found.iter().flat_map(|it| {
                it.nodes.iter().map(|node| (LabelId::from(*node), measures[it.candidate].expr.clone()))
            });
            Ranking::Found { argument, components: shown.collect() }
        }
        Err(_) if ranker.is_pending => Ranking::Pending,
        Err(stubborn) => Ranking::Stuck(stubborn),
    }
}

fn ranks_of(components: &[Component]) -> Vec<Rank> {
    components.iter().map(|it| it.rank.clone()).collect()
}

/// Nodes such that every cycle has one: the first of each part, and so on within.
fn loop_heads(transitions: Vec<&Transition>, order: &dyn Fn(usize) -> usize) -> Vec<usize> {
    let (mut heads, mut parts) = (Vec::new(), cyclic_parts(transitions));
    while let Some(mut part) = parts.pop() {
        let head = part.iter().map(|it| it.from).min_by_key(|node| order(*node));
        part.retain(|it| Some(it.from) != head);
        heads.extend(head);
        parts.extend(cyclic_parts(part));
    }
    heads
}

pub(crate) struct Ranker<'a, 'p> {
    translation: &'a Translation<'a>,
    prover: &'a mut Prover<'p>,
    /// Below this effort, only the cache is consulted.
    least: Effort,
    /// Quantified facts and the solver are not tried even when the ground facts are not enough.
    pub is_ground_only: bool,
    queries_left: usize,
    pub is_pending: bool,
}

pub(crate) struct Component {
    pub rank: Rank,
    /// Those of the part that it ranks.
    nodes: Vec<usize>,
    candidate: usize,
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

    /// For a cycle on which nothing falls because its guards exclude one another (control-flow refinement).
    fn refined(
        &mut self,
        part: &[&Transition],
        candidates: &[Candidate],
    ) -> Option<(Argument, Vec<Component>)> {
        let mut excluded = Some(successions(part)).filter(|all| all.len() <= MOST_SUCCESSIONS)?;
        excluded.retain(|pair| self.holds(&never_follows(part, *pair), false));
        let graph = Some(line_graph(part, &excluded)).filter(|_| !excluded.is_empty())?;
        let mut found = self.rank(&graph, candidates).ok()?;
        found.iter_mut().flat_map(|it| &mut it.nodes).for_each(|node| *node = part[*node].from);
        Some((Argument::Refined { excluded, ranks: ranks_of(&found) }, found))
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
                let rank = self.try_measure(&part, &measure.term, is_thorough)?;
                Some((candidate, rank.remainders(&part)?, rank))
            });
            let Some((candidate, remainders, rank)) = helpful.next() else {
                return Err(part.into_iter().cloned().collect());
            };
            found.push(Component { rank, nodes: part.iter().map(|it| it.from).collect(), candidate });
            remainders
                .into_iter()
                .try_for_each(|rest| self.rank_parts(rest, candidates, depth + 1, found))?;
        }
        Ok(())
    }

    /// `None` if it may rise.
    fn try_measure(&mut self, part: &[&Transition], measure: &Term, is_thorough: bool) -> Option<Rank> {
        let change = |it: &&Transition| match measure.substitute(&it.updates) {
            after if after == *measure => Some(Number::ZERO),
            after => constant_difference(&after, measure),
        };
        let changes: Vec<Option<Number>> = part.iter().map(change).collect();
        if changes.iter().flatten().any(Number::is_positive)
            || changes.iter().all(|it| *it == Some(Number::ZERO))
        {
            return None;
        }
        let translation = self.translation;
        let mut holds = |obligation| self.holds(&obligation, is_thorough);
        let falls = part.iter().zip(changes).map(|(transition, change)| match change {
            Some(change) => Some(change.is_negative()),
            None => [true, false]
                .into_iter()
                .find(|is_strict| holds(Rank::change(translation, measure, transition, *is_strict))),
        });
        let falls: Vec<bool> = falls.collect::<Option<_>>()?;
        let mut is_bounded: Vec<bool> =
            part.iter().zip(&falls).map(|(it, falls)| *falls && holds(Rank::bound(measure, it))).collect();
        if falls.contains(&true) && !is_bounded.contains(&true) {
            is_bounded = part.iter().map(|it| holds(Rank::bound(measure, it))).collect();
        }
        Some(Rank { measure: measure.clone(), falls, is_bounded })
    }

    fn holds(&mut self, obligation: &Obligation, is_thorough: bool) -> bool {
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
