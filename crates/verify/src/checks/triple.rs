//! Decides each triple's obligations.

use std::sync::Arc;

use liffig_logic::builtin::Expect;
use liffig_logic::{Fingerprint, State, Term};
use liffig_syntax::{End, LabelId, TripleId};
use rustc_hash::FxHashSet;

use super::blame::Charge;
use super::{Checker, Obligation, obligations};
use crate::semantics::{Informal, informality};
use crate::trials::Suspect;
use crate::witness::{Scene, relevant_variables};
use crate::{Claim, Effort, FindingKind, Outcome, Reason, Status, Witness, strengthened};

/// In conjuncts.
const LONG_ASSERTION: usize = 50;

/// How one obligation ended.
pub(super) enum Ruling {
    Holds,
    Fails(Witness, Arc<State>),
    Unproved(Reason),
    Open(Outcome),
    /// A hole or an error is in the way, and is reported where it stands.
    Unfinished,
    /// It follows only because the axioms rule out its premise.
    Vacuous,
}

impl Checker<'_, '_> {
    pub(super) fn check_triples(&mut self, label: LabelId) {
        // Sibling guards often need the same condition, and its failure is one mistake.
        let mut reported = FxHashSet::default();
        for &triple in &self.program.labels[label].triples {
            self.report.triples[triple] = self.check_triple(label, triple, &mut reported);
        }
    }

    fn check_triple(
        &mut self,
        label: LabelId,
        id: TripleId,
        reported: &mut FxHashSet<Fingerprint>,
    ) -> Status {
        let (program, triple) = (self.program, &self.program.triples[id]);
        let path = &self.paths[id];
        let mut is_unfinished = triple.is_broken
            || triple.has_hole()
            || path.is_untranslated()
            || matches!(triple.end, End::Undeclared(_) | End::Missing);
        let (mut is_false, mut is_pending, mut doubts) = (false, false, Vec::new());
        let all = obligations(self.semantics, triple, path);
        for obligation in &all {
            // Once the triple cannot be proved, only a witness is still worth a short search.
            let is_lost = is_false || doubts.iter().any(|(_, doubt)| matches!(doubt, Ruling::Open(_)));
            match self.decide(label, obligation, if is_lost { Effort::Brief } else { Effort::Thorough }) {
                Ruling::Holds => {}
                Ruling::Unfinished => is_unfinished = true,
                Ruling::Open(Outcome::Pending) => is_pending = true,
                Ruling::Fails(witness, example) => {
                    is_false = true;
                    let kind = FindingKind::False { claim: obligation.claim(program), witness };
                    if !obligation.is_safety() || reported.insert(obligation.goal.fingerprint()) {
                        let suspect = Suspect { example: Some(example), ..obligation.suspect(label, id) };
                        self.suspects.push((Charge::Refuted(self.report.findings.len()), suspect));
                        self.find(kind, obligation.span, Some(label), Some(id));
                    } else {
                        let (span, label, triple) = (obligation.span, Some(label), Some(id));
                        self.report.repeats.push(crate::Finding { kind, span, label, triple });
                    }
                    if obligation.is_final() {
                        break;
                    }
                }
                doubt => doubts.push((obligation, doubt)),
            }
        }
        let status = match () {
            () if is_false => Status::False,
            () if is_pending => Status::Pending,
            () if is_unfinished => Status::Unfinished,
            () if !doubts.is_empty() => Status::Unproved,
            () => Status::Proved,
        };
        for (obligation, doubt) in doubts.iter().filter(|_| status == Status::Unproved) {
            if matches!(doubt, Ruling::Open(outcome) if *outcome != Outcome::TooLarge)
                && obligation.callee().is_none()
            {
                let (claim, span, updates) =
                    (obligation.claim(program), obligation.span, obligation.updates.clone());
                let charge =
                    Charge::Undecided { claim, span, updates, as_written: obligation.as_written().cloned() };
                self.suspects.push((charge, obligation.suspect(label, id)));
            }
        }
        if !is_false && let Some((obligation, doubt)) = doubts.into_iter().next() {
            self.report_doubt(label, id, obligation, doubt);
        }
        status
    }

    fn report_doubt(&mut self, label: LabelId, id: TripleId, obligation: &Obligation, doubt: Ruling) {
        let claim = obligation.claim(self.program);
        let kind = match doubt {
            Ruling::Open(Outcome::Possible(_)) => FindingKind::Unproved { claim, reason: Reason::NotImplied },
            Ruling::Open(outcome) => {
                let mut facts = self.semantics.premise(label);
                facts.extend(obligation.facts.iter().cloned().chain([!&obligation.goal]));
                return self.report_open(outcome, claim, &facts, obligation.span, label, Some(id));
            }
            Ruling::Unproved(reason) => FindingKind::Unproved { claim, reason },
            _ => FindingKind::Unproved { claim: Claim::Satisfiable, reason: Reason::NotImplied },
        };
        self.find(kind, obligation.span, Some(label), Some(id));
    }

    /// Whether a conjunct of a long assertion follows from what it said before, which spares reading the rest.
    fn keeps_itself(&mut self, label: LabelId, obligation: &Obligation) -> bool {
        let conjuncts = self.semantics.assertion(label).conjuncts();
        let before =
            obligation.as_written().filter(|it| conjuncts.len() > LONG_ASSERTION && conjuncts.contains(it));
        before.is_some_and(|before| {
            let facts = obligation.facts.iter().cloned().chain([before.clone(), !&obligation.goal]);
            self.ask(facts, Expect::ProofOnly, Effort::Builtin, Effort::Instant) == Outcome::Impossible
        })
    }

    pub(super) fn decide(&mut self, label: LabelId, obligation: &Obligation, most: Effort) -> Ruling {
        let Obligation { facts, goal, .. } = obligation;
        let mut known = self.semantics.premise(label);
        known.extend(facts.iter().cloned());
        let informal_goal = informality(goal);
        if informal_goal.is_none() && known.iter().any(|fact| fact.conjuncts().contains(goal)) {
            return Ruling::Holds;
        }
        if informal_goal.is_none() && self.keeps_itself(label, obligation) {
            return Ruling::Holds;
        }
        let informal_premise = facts.iter().filter_map(informality).max().max(self.informal_premise(label));
        match informal_goal {
            Some(Informal::Hole | Informal::Error) => return Ruling::Unfinished,
            Some(Informal::Prose) if strengthened(goal).as_bool() == Some(false) => {
                return Ruling::Unproved(Reason::Prose);
            }
            _ => {}
        }
        if let Some(def) = obligation.callee()
            && self.semantics.domains[&**def].condition.as_bool() == Some(false)
        {
            let is_pending = self.semantics.domains[&**def].is_pending;
            return if is_pending {
                Ruling::Open(Outcome::Pending)
            } else {
                Ruling::Unproved(Reason::UnfoundedDef(def.clone()))
            };
        }
        let denied: Vec<Term> = known.iter().cloned().chain([!goal]).collect();
        let lacks_a_def = self.has_reservation && self.semantics.withheld_in(&denied).is_some();
        let most = if lacks_a_def { Effort::Brief } else { most };
        let outcome = self.refute(denied, Effort::Builtin, most);
        let roots: Vec<Term> = facts.iter().chain([goal]).cloned().collect();
        let relevant = || relevant_variables(&roots, &known);
        match (outcome, informal_premise) {
            (Outcome::Impossible, _) => match self.rests_on_contradiction(label, facts, goal) {
                Some(true) => Ruling::Vacuous,
                Some(false) => Ruling::Holds,
                None => Ruling::Open(Outcome::Pending),
            },
            (Outcome::Pending, _) => Ruling::Open(Outcome::Pending),
            (_, Some(Informal::Hole | Informal::Error)) => Ruling::Unfinished,
            _ if self.is_clouded(&relevant()) => Ruling::Unfinished,
            _ if informal_goal.is_some() => Ruling::Unproved(Reason::Prose),
            (Outcome::Possible(_), Some(Informal::Prose)) => Ruling::Unproved(Reason::InformalPremise),
            (Outcome::Possible(state), None) if obligation.is_refutable() => {
                let scene = Scene { semantics: self.semantics, state: &state, roots: &roots, known: &known };
                Ruling::Fails(scene.witness(obligation.updates, obligation.as_written()), state.clone())
            }
            (outcome, _) => Ruling::Open(outcome),
        }
    }
}
