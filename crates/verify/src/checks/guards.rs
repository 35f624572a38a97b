//! The guard questions at one label: can each guard hold, and does one always?

use liffig_logic::Term;
use liffig_logic::builtin::Expect;
use liffig_syntax::{Body, Expr, ExprKind, LabelId, Span, Triple};

use super::Checker;
use super::blame::Charge;
use crate::inference::gap;
use crate::semantics::{Informal, informality};
use crate::trials::{Suspect, Symptom};
use crate::witness::{Scene, relevant_variables};
use crate::{Claim, Contradiction, Coverage, Effort, FindingKind, Gap, Outcome, Reason};

impl Checker<'_, '_> {
    /// It is used as a formula, and no triple leaves or reaches it.
    pub(super) fn is_just_a_name(&self, label: LabelId) -> bool {
        let declared = &self.program.labels[label];
        self.survey.is_named[label]
            && declared.body == Body::Absent
            && declared.triples.is_empty()
            && !self.survey.is_target[label]
            && self.program.start != Some(label)
    }

    pub(super) fn is_broken(&self, label: LabelId) -> bool {
        let declared = &self.program.labels[label];
        declared.is_broken || self.survey.stray_words.contains(&*declared.name) || self.is_half_typed(label)
    }

    pub(super) fn check_guards(&mut self, label: LabelId) {
        self.report.labels[label].coverage =
            if self.is_just_a_name(label) { Coverage::Exempt } else { self.examine(label) };
    }

    fn examine(&mut self, label: LabelId) -> Coverage {
        let (program, declared) = (self.program, &self.program.labels[label]);
        let premise = self.semantics.premise(label);
        let mut example = None;
        let mut dead = Vec::new();
        for &triple in &declared.triples {
            let path = &self.paths[triple];
            let facts: Vec<Term> =
                premise.iter().cloned().chain(path.definitions()).chain([path.enabled()]).collect();
            // Nothing rests on a guard being reachable, so the solver is not kept long at it.
            match self.ask(facts, Expect::Possible, Effort::Instant, self.effort_for_states()) {
                Outcome::Impossible => dead.push(triple),
                Outcome::Possible(state) => example = Some(state),
                _ => {}
            }
        }
        dead.iter().for_each(|triple| self.is_dead[*triple] = true);
        if example.is_none() {
            match self.ask(premise.clone(), Expect::Possible, Effort::Instant, self.effort_for_states()) {
                Outcome::Possible(state) => example = Some(state),
                Outcome::Impossible => {
                    self.find(
                        FindingKind::Contradiction(Contradiction::Assertion),
                        declared.name_span,
                        Some(label),
                        None,
                    );
                    return if matches!(declared.body, Body::Hole(_)) {
                        Coverage::Unfinished
                    } else {
                        Coverage::Covered
                    };
                }
                Outcome::Pending if !declared.triples.is_empty() => dead.clear(),
                _ => {}
            }
        }
        for triple in dead {
            self.find(
                FindingKind::UnreachableGuard,
                guard_span(&program.triples[triple]),
                Some(label),
                Some(triple),
            );
        }

        let informal = self.informal_premise(label);
        let is_broken =
            self.is_broken(label) || declared.triples.iter().any(|triple| program.triples[*triple].is_broken);
        match declared.body {
            Body::Hole(_) => Coverage::Unfinished,
            _ if is_broken || informal == Some(Informal::Error) => Coverage::Unfinished,
            Body::Return(_) => Coverage::Exempt,
            _ if !declared.triples.is_empty() => self.coverage(label, premise),
            _ if declared.is_halt => Coverage::Exempt,
            _ => {
                let scene =
                    |state| Scene { semantics: self.semantics, state, roots: &premise[1..], known: &premise };
                let witness = example.as_deref().map(|state| scene(state).witness(&Vec::new(), None));
                let gap = Gap {
                    missing: Some(Expr::new(ExprKind::Bool(true))),
                    witness,
                    informal: informal.is_some(),
                };
                self.find(FindingKind::Gap(gap), declared.name_span, Some(label), None);
                Coverage::Gap
            }
        }
    }

    fn coverage(&mut self, label: LabelId, mut known: Vec<Term>) -> Coverage {
        let declared = &self.program.labels[label];
        let paths = declared.triples.iter().map(|triple| &self.paths[*triple]);
        known.extend(paths.clone().flat_map(|path| path.definitions()));
        let roots: Vec<Term> = paths.map(|path| !path.enabled()).collect();
        let stuck = Term::all(roots.clone());
        let denied = known.iter().cloned().chain([stuck.clone()]).collect();
        let outcome = self.refute(denied, Effort::Instant, Effort::Thorough);
        let kind = match (outcome, informality(&stuck)) {
            (Outcome::Impossible, _) => return Coverage::Covered,
            (Outcome::Pending, _) => return Coverage::Pending,
            (_, Some(Informal::Hole | Informal::Error)) => return Coverage::Unfinished,
            _ if self.is_clouded(&relevant_variables(&roots, &known)) => return Coverage::Unfinished,
            (_, Some(Informal::Prose)) => {
                FindingKind::Unproved { claim: Claim::Covered, reason: Reason::Prose }
            }
            (Outcome::Possible(state), None) => {
                let scene = Scene { semantics: self.semantics, state: &state, roots: &roots, known: &known };
                FindingKind::Gap(Gap {
                    missing: gap::describe(self.semantics, self.prover, label, &known, &stuck, &state),
                    witness: Some(scene.witness(&Vec::new(), None)),
                    informal: self.informal_premise(label).is_some(),
                })
            }
            (outcome, None) => {
                let (span, updates) = (declared.name_span, Vec::new());
                let suspect =
                    Suspect { label, triple: None, symptom: Symptom::Stuck, facts: roots, example: None };
                self.suspects.push((
                    Charge::Undecided { claim: Claim::Covered, span, updates, as_written: None },
                    suspect,
                ));
                known.push(stuck);
                self.report_open(outcome, Claim::Covered, &known, declared.name_span, label, None);
                return Coverage::Unproved;
            }
        };
        let coverage = if matches!(kind, FindingKind::Gap(_)) { Coverage::Gap } else { Coverage::Unproved };
        self.find(kind, declared.name_span, Some(label), None);
        coverage
    }
}

fn guard_span(triple: &Triple) -> Span {
    let tests =
        triple.commands.iter().filter(|command| matches!(command.kind, liffig_syntax::CommandKind::Test(_)));
    tests.map(|test| test.span).reduce(Span::cover).unwrap_or(triple.span)
}
