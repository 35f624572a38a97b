//! The assertions that support a measure: establishes the plain conjectures round a loop, looks for an argument that it
//! ends, and keeps those without which none is found.

use itertools::Itertools;
use liffig_logic::{Op, Term};
use liffig_syntax::{ExprKind, LabelId};
use liffig_verify::termination::{Reduction, Transition, cyclic_parts, jumps, reduced, transition, written};
use liffig_verify::{Effort, Outcome, follows};

use super::houdini::{Addition, Check, Houdini};
use crate::fragment::Fragment;
use crate::invariants::Family;
use crate::measures::with_linear_premise;
use crate::phrasing::drop_spare;
use crate::{Ranking, rank_loop, solve_loop};

/// At one label, the cheapest first.
const MOST_SUPPORTS: usize = 120;
/// Of a search for an argument, in queries.
const PRICE_OF_A_FAILURE: usize = 1_000;

impl Houdini<'_, '_> {
    /// The transitions of the loop through `head`.
    pub fn loop_through(&self, head: LabelId) -> Vec<Transition> {
        let all = jumps(self.translation).collect_vec();
        let part = cyclic_parts(all.iter().collect())
            .into_iter()
            .find(|part| part.iter().any(|it| it.from == head.index()));
        part.into_iter().flatten().map(|jump| transition(self.translation, &self.paths, jump)).collect()
    }

    /// Those of the `decreases` at `head`.
    pub fn written_checks(&self, head: LabelId) -> Option<Vec<Check>> {
        let obligations = written(self.translation, &self.loop_through(head).iter().collect_vec(), head)?;
        Some(
            obligations
                .into_iter()
                .map(|it| Check { label: head, facts: it.known(), goal: it.goal })
                .collect(),
        )
    }

    /// What must hold at the loop's labels, beside what is needed already, for a plain check to find that it ends.
    pub fn supporting_checks(&mut self, head: LabelId, has_cases: bool) -> Option<Vec<Check>> {
        let part =
            self.loop_through(head).iter().map(|it| with_linear_premise(self.translation, it)).collect_vec();
        let labels = part.iter().map(|it| LabelId::from(it.from)).unique().collect_vec();
        let given = self
            .settle(&[])
            .into_iter()
            .filter(|it| self.pool.all[it.1].fragment == Fragment::Linear)
            .collect_vec();
        let mut supports = self.established(&labels, has_cases);
        supports.retain(|it| !given.contains(it));
        let reductions = self.argument(&self.assuming(&part, &[&given[..], &supports].concat()))?;
        supports.sort_by_key(|it| self.pool.all[it.1].cost);
        let mut fewer = supports.clone();
        drop_spare(&mut fewer, |_, others| {
            let part = self.assuming(&part, &[&given[..], others].concat());
            let obligations = reduced(self.translation, part.iter().collect(), reductions.iter().cloned());
            let holds =
                |it| follows(self.translation, self.prover, it, false, Effort::Instant) == Outcome::Unsat;
            obligations.as_ref().is_some_and(|all| all.iter().all(holds))
        });
        // The search may need a conjunct that its argument does not, and another argument may do with less.
        let [fewer, all] = [fewer, supports].map(|it| [given.clone(), it].concat());
        let mut all = if self.argument(&self.assuming(&part, &fewer)).is_some() { fewer } else { all };
        drop_spare(&mut all, |_, others| self.argument(&self.assuming(&part, others)).is_some());
        self.pinned.extend(all.iter().filter(|(_, it)| *self.pool.all[*it].term.op() == Op::Or));
        let check =
            |(label, it): Addition| Check { label, facts: Vec::new(), goal: self.pool.all[it].term.clone() };
        Some(all.into_iter().map(check).collect())
    }

    /// The strongest plain conjectures that are inductive.
    pub fn established(&mut self, labels: &[LabelId], has_cases: bool) -> Vec<Addition> {
        loop {
            let mut wanted = Vec::new();
            for label in labels {
                let is_plain = |(_, it): &Addition| {
                    let conjecture = &self.pool.all[*it];
                    conjecture.fragment == Fragment::Linear
                        && (has_cases || conjecture.family != Family::Case)
                };
                let plain = self
                    .available(*label)
                    .into_iter()
                    .filter(is_plain)
                    .sorted_by_key(|it| self.pool.all[it.1].cost);
                // Bounds may imply an alternative, but do not split the loop into its cases.
                let (alternatives, plain): (Vec<_>, _) = plain.take(MOST_SUPPORTS).partition(|it| {
                    matches!(self.pool.all[it.1].expr.kind, ExprKind::Or(_))
                        && self.pool.all[it.1].family == Family::Congruence
                });
                wanted.extend(self.strongest(*label, plain).into_iter().chain(alternatives));
            }
            self.dearest = Fragment::Linear;
            self.settle(&wanted);
            self.dearest = Fragment::Arrays;
            if wanted.iter().all(|it| self.is_alive(*it)) || self.queries_left == 0 {
                return wanted.into_iter().filter(|it| self.is_alive(*it)).unique().collect();
            }
        }
    }

    fn assuming(&self, part: &[Transition], additions: &[Addition]) -> Vec<Transition> {
        let each = part.iter().map(|transition| {
            let own = additions
                .iter()
                .filter(|(home, _)| self.includes[LabelId::from(transition.from)].contains(home));
            transition.assuming(Term::all(own.sorted().map(|(_, it)| self.pool.all[*it].term.clone())))
        });
        each.collect()
    }

    fn argument(&mut self, part: &[Transition]) -> Option<Vec<Reduction>> {
        let part = Some(part.iter().collect_vec()).filter(|_| self.queries_left > 0)?;
        let found = match rank_loop(self.translation, self.prover, &part, &|label| label) {
            Ranking::Found(found) => Some(found.reductions),
            Ranking::Pending => None,
            Ranking::Stuck(_) => solve_loop(self.translation, self.prover, &part).map(|it| it.reductions),
        };
        self.queries_left =
            self.queries_left.saturating_sub(if found.is_some() { 0 } else { PRICE_OF_A_FAILURE });
        found
    }
}
