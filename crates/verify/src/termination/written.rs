//! Checks a written `decreases`: it must fall on every way round from its label back to its label.
//!
//! Ways that pass through the written measure of an enclosing loop are that measure's business.

use liffig_logic::Term;
use liffig_syntax::{LabelId, print};

use super::graph::{Edge, cyclic_parts, paths_between};
use super::rank::falls;
use crate::checks::Checker;
use crate::witness::Scene;
use crate::{Claim, Effort, FindingKind, MeasureFault, Outcome, is_informal};

impl Checker<'_, '_> {
    /// The parts whose termination is still to be shown; `None` if a written measure is false.
    pub(super) fn check_written<'e>(
        &mut self,
        part: Vec<&'e Edge>,
        order: &impl Fn(LabelId) -> usize,
    ) -> Option<Vec<Vec<&'e Edge>>> {
        let mut measured: Vec<LabelId> = part
            .iter()
            .map(|edge| edge.from)
            .filter(|label| self.program.labels[*label].decreases.is_some())
            .collect();
        measured.sort_by_key(|label| order(*label));
        measured.dedup();
        let Some((&head, others)) = measured.split_first() else { return Some(vec![part]) };
        let inner = cyclic_parts(part.iter().filter(|edge| edge.from != head).copied().collect());
        let is_inner = |label: &LabelId| inner.iter().flatten().any(|edge| edge.from == *label);
        let mut outcomes = vec![self.falls_each_round(&part, head)];
        outcomes.extend(
            others
                .iter()
                .filter(|label| !is_inner(label))
                .map(|label| self.falls_each_round(&part, *label))
                .collect::<Vec<_>>(),
        );
        let has_inner_loops = !inner.is_empty();
        let inner_holds: Vec<bool> =
            inner.into_iter().map(|part| self.check_written(part, order).is_some()).collect();
        if outcomes.contains(&Some(false)) || inner_holds.contains(&false) {
            return None;
        }
        // A round that skips the inner loops says nothing of one that takes them.
        if has_inner_loops || outcomes[0].is_none() {
            return Some(vec![part]);
        }
        for edge in &part {
            let shown = if measured.contains(&edge.from) { edge.from } else { head };
            self.report.labels[edge.from].measure = self.written_text(shown);
        }
        Some(Vec::new())
    }

    fn written_text(&self, label: LabelId) -> Vec<String> {
        let measure = self.program.labels[label].decreases.iter().flat_map(|decreases| &decreases.measure);
        measure.map(|expr| print(expr, self.program)).collect()
    }

    /// Reports it if false; `None` if neither that nor proved.
    fn falls_each_round(&mut self, part: &[&Edge], label: LabelId) -> Option<bool> {
        let written = self.program.labels[label].decreases.as_ref()?;
        let measure: Vec<Term> = written.measure.iter().map(|expr| self.semantics.term(expr)).collect();
        if measure.iter().any(|term| !term.sort().is_number() || is_informal(term)) {
            return None;
        }
        let semantics = self.semantics;
        let mut is_proved = true;
        self.measure_faults.insert(label, MeasureFault::TooManyPaths);
        let rounds = paths_between(part, &[label])?;
        self.measure_faults.insert(label, MeasureFault::InnerLoop);
        for round in rounds {
            let surely = lexicographic(&measure, &round, |before, after| falls(semantics, before, after));
            if self.denied(&round, &surely) == Outcome::Impossible {
                continue;
            }
            is_proved = false;
            // A real that falls by too little is not shown to end, but neither is it shown to be wrong.
            let at_all = lexicographic(&measure, &round, |before, after| after.lt(before));
            let outcome = self.denied(&round, &at_all);
            let fault = if outcome == Outcome::Impossible {
                MeasureFault::SmallSteps
            } else {
                MeasureFault::Undecided
            };
            self.measure_faults.insert(label, fault);
            if let Outcome::Possible(state) = outcome
                && !round.facts.iter().chain([&at_all]).any(is_informal)
                && !self.is_clouded(&Term::free_variables(round.facts.iter().chain([&at_all])))
            {
                let roots = [&measure[..], &[at_all]].concat();
                let scene = Scene { semantics, state: &state, roots: &roots, known: &round.facts };
                let whole = measure.iter().cloned().reduce(|a, b| a.plus(&b));
                let witness = scene.witness(&round.updates, whole.as_ref());
                let claim = Claim::Decreases(self.written_text(label).join(", "));
                self.find(FindingKind::False { claim, witness }, written.span, Some(label), None);
                return Some(false);
            }
        }
        is_proved.then_some(true)
    }

    fn denied(&mut self, round: &Edge, claim: &Term) -> Outcome {
        self.refute(round.facts.iter().cloned().chain([!claim]).collect(), Effort::Builtin, Effort::Brief)
    }
}

/// Some component that is not negative falls, and none before it rises.
fn lexicographic(measure: &[Term], round: &Edge, falls: impl Fn(&Term, &Term) -> Term) -> Term {
    measure.iter().rev().fold(Term::bool(false), |later, before| {
        let after = before.substitute(&round.updates);
        Term::int(0).le(before).and(&falls(before, &after)).or(&after.le(before).and(&later))
    })
}
