//! Makes sure that proofs do not rest on a contradiction, from which everything would follow.

use liffig_logic::builtin::Expect;
use liffig_logic::{Op, Term};
use liffig_syntax::LabelId;

use super::Checker;
use crate::definitions::Unfounded;
use crate::{Claim, Contradiction, Coverage, Effort, FindingKind, Outcome, Reason, Status};

impl Checker<'_, '_> {
    pub(super) fn report_unfounded(&mut self, Unfounded { def, outcome }: Unfounded) {
        self.has_reservation = true;
        match outcome {
            Outcome::Pending => self.report.pending += 1,
            _ => {
                let kind = FindingKind::Unproved {
                    claim: Claim::WellFounded(def.name.clone()),
                    reason: Reason::NotImplied,
                };
                self.find(kind, def.name_span, None, None);
            }
        }
    }

    /// False when the start is contradictory, so that no other check would mean anything.
    pub(super) fn check_start(&mut self) -> bool {
        let Some(start) = self.program.start else { return false };
        let assertion = self.semantics.assertion(start).clone();
        let span = self.program.labels[start].name_span;
        let alone = self.ask([assertion.clone()], Expect::Possible, Effort::Instant, Effort::Thorough);
        let with_axioms = match self.program.axioms.first() {
            Some(_) if alone != Outcome::Impossible => {
                // Quantified axioms seldom have a model that can be found, so only a brief look is taken.
                self.ask(
                    [self.semantics.background().clone()],
                    Expect::Possible,
                    Effort::Instant,
                    Effort::Brief,
                )
            }
            _ => alone.clone(),
        };
        let is_possible = |outcome: &Outcome| matches!(outcome, Outcome::Possible(_) | Outcome::Unconfirmed);
        if with_axioms == Outcome::Impossible {
            let cause =
                if alone == Outcome::Impossible { Contradiction::Assertion } else { Contradiction::Axioms };
            self.find(FindingKind::Contradiction(cause), span, Some(start), None);
            self.report.triples.fill(Status::Unproved);
            self.report.labels.iter_mut().for_each(|label| label.coverage = Coverage::Unproved);
            self.has_reservation = true;
            return false;
        }
        if !is_possible(&with_axioms) {
            self.axioms_in_doubt = !self.program.axioms.is_empty();
            if !is_possible(&alone) || with_axioms != Outcome::Undecided {
                self.has_reservation = true;
                let open = if is_possible(&alone) { with_axioms } else { alone };
                self.report_open(open, Claim::Satisfiable, &[assertion], span, start, None);
            }
        }
        true
    }

    /// How long to look for a state. Where none is known to fit the axioms, the solver would search in vain.
    pub(super) fn effort_for_states(&self) -> Effort {
        if self.axioms_in_doubt { Effort::Instant } else { Effort::Brief }
    }

    /// Axioms may contradict one another only at the terms that a proof brings up. So where no state is known
    /// to fit them, the premise of each proof is examined with the terms of its goal in sight, by the solver
    /// if the proof took that. `None` while this is pending.
    pub(super) fn rests_on_contradiction(
        &mut self,
        label: LabelId,
        facts: &[Term],
        goal: &Term,
    ) -> Option<bool> {
        if !self.axioms_in_doubt {
            return Some(false);
        }
        let premise = [&self.semantics.premise(label), facts].concat();
        let denied = premise.iter().cloned().chain([!goal]);
        let was_easy =
            self.ask(denied, Expect::ProofOnly, Effort::Builtin, Effort::Builtin) == Outcome::Impossible;
        let most = if was_easy { Effort::Builtin } else { Effort::Brief };
        if !self.is_refuted(premise.iter().cloned().chain(in_sight(goal)), most)? {
            return Some(false);
        }
        // A premise that is impossible by itself is the program's matter, and is reported as that.
        let start = self.program.start.map(|start| self.semantics.initially(self.semantics.assertion(start)));
        let own = start.into_iter().chain(premise.into_iter().skip(1));
        Some(!self.is_refuted(own, Effort::Brief)?)
    }

    fn is_refuted(&mut self, facts: impl Iterator<Item = Term>, most: Effort) -> Option<bool> {
        let outcome = self.ask(facts, Expect::ProofOnly, Effort::Builtin, most);
        (outcome != Outcome::Pending).then_some(outcome == Outcome::Impossible)
    }
}

/// Equations that mention each call in `goal`, and say nothing of it.
fn in_sight(goal: &Term) -> Vec<Term> {
    let free = Term::free_variables([goal]);
    let mut equations = Vec::new();
    goal.walk(&mut |part| {
        if matches!(part.op(), Op::Apply(_))
            && Term::free_variables([part]).iter().all(|it| free.contains(it))
        {
            equations.push(part.equals(&Term::variable(format!("#seen{}", equations.len()), part.sort())));
        }
    });
    equations
}
