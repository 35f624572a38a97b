//! Which of the living conjectures one check needs: each counterexample calls for the plainest one that it breaks.

use super::houdini::{Addition, Check, Houdini};
use crate::fragment::Fragment;
use crate::invariants::Family;
use crate::phrasing::drop_spare;
use crate::samples::completed;
use itertools::Itertools;
use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, State, Stuck, Term};
use liffig_syntax::LabelId;
use liffig_verify::{Effort, Outcome};
use std::collections::BTreeSet;
use std::sync::Arc;

/// What a query that is left open has cost at each effort, in queries that are settled at once.
const PRICES: [(Effort, usize); 3] = [(Effort::Instant, 25), (Effort::Builtin, 250), (Effort::Brief, 1_000)];
/// A check that has called for so many is hopeless.
const MOST_ASSUMED: usize = 48;
/// With no counterexample to go by, so many of the conjectures that are not bounds are assumed at once.
const MOST_IN_BULK: usize = 24;
/// For one conjecture in one counterexample, whose ranges may be huge.
const EVALUATION_STEPS: u64 = 2_000;

impl Houdini<'_, '_> {
    pub fn truth(&self, state: &State, formula: &Term) -> Result<bool, Stuck> {
        let mut evaluator = Evaluator::new(self.translation.theory(), state);
        evaluator.steps = EVALUATION_STEPS;
        evaluator.truth(formula)
    }

    pub fn known(&self, check: &Check) -> Vec<Term> {
        let (translation, program) = (self.translation, self.translation.program);
        // A conjecture may bring in `old`, which the translation does not expect.
        let is_outset = program.start == Some(check.label) && !program.restarts();
        let unchanged =
            translation.initial_values().iter().filter(|_| is_outset).map(|(now, then)| now.equals(then));
        let unchanged = unchanged.filter(|it| it.args().iter().skip(1).all(|then| check.goal.contains(then)));
        let known =
            translation.premise(check.label).into_iter().chain(check.facts.iter().cloned()).chain(unchanged);
        known.flat_map(|it| it.conjuncts().to_vec()).collect()
    }

    fn ask(
        &mut self,
        known: &[Term],
        assumed: &[Addition],
        goal: &Term,
        expect: Expect,
        most: Effort,
    ) -> Outcome {
        let assumed = assumed.iter().sorted().map(|(_, it)| self.pool.all[*it].term.clone());
        let facts = known.iter().cloned().chain(assumed).collect_vec();
        if facts.contains(goal) {
            return Outcome::Unsat;
        } else if self.queries_left == 0 {
            return Outcome::Pending;
        }
        let query = self.translation.query(facts.into_iter().chain([!goal]));
        let outcome = self.prover.ask(&query, expect, most);
        let is_dear = !matches!(outcome, Outcome::Unsat | Outcome::Sat(_))
            && (expect != Expect::ProofOnly
                || most > Effort::Instant
                || query.facts.iter().any(|it| it.any(&mut Term::is_nonlinear)));
        let price =
            PRICES.iter().find(|(effort, _)| *effort == most && is_dear).map_or(1, |(_, price)| *price);
        self.queries_left =
            if (self.prover.cancelled)() { 0 } else { self.queries_left.saturating_sub(price) };
        outcome
    }

    pub fn follows(&mut self, check: &Check, assumed: &[Addition], most: Effort) -> bool {
        self.ask(&self.known(check), assumed, &check.goal, Expect::ProofOnly, most) == Outcome::Unsat
    }

    /// Its support, or else a counterexample that fits every living conjecture, if one is known.
    pub fn solve(
        &mut self,
        check: &Check,
        own: Option<usize>,
        used: &BTreeSet<Addition>,
    ) -> Result<(Vec<Addition>, Effort), Option<Arc<State>>> {
        let (known, mut available) = (self.known(check), self.available(check.label));
        let (of_goal, of_facts) = (Term::free_variables([&check.goal]), Term::free_variables(&check.facts));
        available.sort_by_cached_key(|addition| {
            let conjecture = &self.pool.all[addition.1];
            let foreign = conjecture
                .variables
                .iter()
                .filter(|it| !of_goal.contains(it) && !of_facts.contains(it))
                .count();
            let is_apart =
                |from: &[Term]| usize::from(!conjecture.variables.iter().any(|it| from.contains(it)));
            let distance = 2 * foreign + is_apart(&of_goal) * (1 + 3 * is_apart(&of_facts));
            let is_familiar = used.contains(addition) || Some(addition.1) == own;
            // Of equals, the goal itself says no more than it must.
            (
                !is_familiar,
                conjecture.cost + distance,
                conjecture.term != check.goal,
                conjecture.family != Family::Equation,
            )
        });
        let mut assumed = available.iter().filter(|it| Some(it.1) == own).copied().collect_vec();
        // Most checks are about bounds, and are settled far sooner without the products and the arrays.
        let mut fragment = Fragment::of(&check.goal);
        loop {
            let is_usable = |it: &&Term| {
                Fragment::of(it) <= fragment
                    || (it.is_ground() && check.facts.iter().any(|fact| fact.conjuncts().contains(it)))
            };
            let usable = known.iter().filter(is_usable).cloned().collect_vec();
            let state = match self.ask(&usable, &assumed, &check.goal, Expect::Unsat, Effort::Instant) {
                Outcome::Unsat => {
                    return Ok((
                        self.fewest(&usable, assumed, &check.goal, used, Effort::Instant),
                        Effort::Instant,
                    ));
                }
                Outcome::Sat(state) if assumed.len() < MOST_ASSUMED => self.whole(&state),
                Outcome::Sat(_) | Outcome::Pending => return Err(None),
                _ if self.dearest == Fragment::Linear => return Err(None),
                _ => break,
            };
            let mut broken =
                available.iter().filter(|it| match self.truth(&state, &self.pool.all[it.1].term) {
                    Err(Stuck::Unbounded) => {
                        self.pool.all[it.1].family == Family::Power && !assumed.contains(it)
                    }
                    truth => truth == Ok(false),
                });
            let is_within = |it: &&Addition| self.pool.all[it.1].fragment <= fragment;
            match available
                .iter()
                .filter(is_within)
                .find(|it| self.truth(&state, &self.pool.all[it.1].term) == Ok(false))
            {
                Some(first) => assumed.push(*first),
                None => {
                    let next = broken
                        .next()
                        .filter(|_| self.dearest > fragment || fragment == Fragment::Arrays)
                        .copied();
                    let fits = next.is_none() && known.iter().all(|it| self.truth(&state, it) != Ok(false));
                    if next.is_none() && (fits || fragment >= self.dearest) {
                        return Err((fits && self.dearest == Fragment::Arrays).then(|| state.into()));
                    }
                    assumed.extend(next);
                    fragment = next.map_or(Fragment::Arrays, |it| self.pool.all[it.1].fragment.max(fragment));
                }
            }
        }
        let support = self.in_bulk(check, assumed, &available, used);
        self.has_given_up |= support.is_none();
        support.ok_or(None)
    }

    fn whole(&self, state: &State) -> State {
        let mut state = completed(self.translation, state.clone());
        state.fill(self.translation.theory(), self.translation.initial_values().iter().map(|(_, it)| it));
        state
    }

    /// Where the prover finds neither a proof nor a counterexample: ever more conjectures, and then greater efforts.
    fn in_bulk(
        &mut self,
        check: &Check,
        mut assumed: Vec<Addition>,
        available: &[Addition],
        used: &BTreeSet<Addition>,
    ) -> Option<(Vec<Addition>, Effort)> {
        let known = self.known(check);
        let of = |families: &[Family], most: usize| {
            available
                .iter()
                .copied()
                .filter(|it| families.contains(&self.pool.all[it.1].family))
                .take(most)
                .collect_vec()
        };
        let familiar = available.iter().copied().filter(|it| used.contains(it)).collect_vec();
        let equations = of(&[Family::Equation, Family::Power], MOST_IN_BULK);
        let others = of(&[Family::Segment, Family::Written, Family::Congruence], MOST_IN_BULK);
        let bounds = of(&[Family::Bound], 2 * MOST_IN_BULK);
        let bounds = self.strongest(check.label, bounds);
        let few = assumed.iter().chain(&familiar).unique().copied().collect_vec();
        for more in [familiar, equations, bounds, others] {
            let count = assumed.len();
            assumed = assumed.into_iter().chain(more).unique().collect();
            if assumed.len() > count
                && self.ask(&known, &assumed, &check.goal, Expect::ProofOnly, Effort::Instant)
                    == Outcome::Unsat
            {
                return Some((
                    self.fewest(&known, assumed, &check.goal, used, Effort::Instant),
                    Effort::Instant,
                ));
            }
        }
        let tries = [(Effort::Builtin, few), (Effort::Builtin, assumed.clone()), (Effort::Brief, assumed)];
        tries.into_iter().dedup().find_map(|(effort, assumed)| {
            let holds = effort <= self.most
                && self.ask(&known, &assumed, &check.goal, Expect::ProofOnly, effort) == Outcome::Unsat;
            holds.then(|| (self.fewest(&known, assumed, &check.goal, used, effort), effort))
        })
    }

    /// Without those that the others plainly imply.
    pub fn strongest(&mut self, label: LabelId, additions: Vec<Addition>) -> Vec<Addition> {
        let known = self
            .translation
            .premise(label)
            .iter()
            .flat_map(Term::conjuncts)
            .filter(|it| Fragment::of(it) == Fragment::Linear)
            .cloned()
            .collect_vec();
        let mut is_spare = |it: &Addition, others: &[Addition]| {
            self.ask(&known, others, &self.pool.all[it.1].term.clone(), Expect::ProofOnly, Effort::Instant)
                == Outcome::Unsat
        };
        let mut kept = Vec::new();
        additions.into_iter().for_each(|it| kept.extend((!is_spare(&it, &kept)).then_some(it)));
        drop_spare(&mut kept, is_spare);
        kept
    }

    /// Some of `assumed` that are enough, with none to spare. The new and the costly are the first to go.
    pub fn fewest(
        &mut self,
        known: &[Term],
        mut assumed: Vec<Addition>,
        goal: &Term,
        used: &BTreeSet<Addition>,
        effort: Effort,
    ) -> Vec<Addition> {
        assumed.sort_by_key(|it| (!used.contains(it), self.pool.all[it.1].cost, it.1));
        let mut size = assumed.len().div_ceil(4);
        while size > 0 {
            for end in (1..=assumed.len()).rev().step_by(size).collect_vec() {
                let others = [&assumed[..end.saturating_sub(size)], &assumed[end..]].concat();
                if self.ask(known, &others, goal, Expect::ProofOnly, effort) == Outcome::Unsat {
                    assumed = others;
                }
            }
            size = if size > 1 { size.div_ceil(3) } else { 0 };
        }
        assumed
    }
}
