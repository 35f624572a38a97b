//! Runs the program against the checks that are not proved. A failing input tells a fault in the code from a weak
//! assertion, and settles a check that the prover could not.

use liffig_logic::{Evaluator, Term, fingerprint};
use liffig_syntax::Span;

use super::Checker;
use crate::trials::{Crash, Suspect, Trials};
use crate::witness::Scene;
use crate::{Claim, Coverage, Effort, FindingKind, Gap, Outcome, Semantics, Status, Updates, Witness};

/// More checks than this are not traced; the first few say enough.
const MOST_TRACED: usize = 16;

/// What to do if a run fails as suspected.
pub(super) enum Charge {
    /// The finding at this position gets the input.
    Refuted(usize),
    /// The check becomes false.
    Undecided { claim: Claim, span: Span, updates: Updates, as_written: Option<Term> },
}

impl Checker<'_, '_> {
    pub(super) fn find_failing_inputs(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.sort_by_key(|(charge, _)| match charge {
            Charge::Refuted(finding) => self.report.findings[*finding].span,
            Charge::Undecided { span, .. } => *span,
        });
        let (charges, suspects): (Vec<Charge>, Vec<Suspect>) = suspects.into_iter().take(MOST_TRACED).unzip();
        if suspects.is_empty() || self.program.has_errors() {
            return;
        }
        let keys = self.keys(&suspects);
        let known: Option<Vec<Outcome>> = keys.iter().map(|key| self.prover.cache.recall(*key)).collect();
        match &known {
            None if self.prover.effort < Effort::Brief => return self.report.pending += 1,
            Some(known) if known.iter().all(|outcome| *outcome == Outcome::Undecided) => return,
            _ => {}
        }
        let (as_run, cancelled) = (Semantics::new(self.program), self.prover.cancelled);
        let Some(mut trials) = Trials::new(&as_run, &suspects, cancelled) else {
            return keys.iter().for_each(|key| self.prover.cache.remember(*key, Outcome::Undecided));
        };
        match &known {
            None => trials.search(),
            Some(known) => known.iter().for_each(|outcome| {
                if let Outcome::Possible(input) = outcome {
                    trials.try_input((**input).clone());
                }
            }),
        }
        if cancelled() {
            return self.report.pending += 1;
        }
        for (key, crash) in keys.iter().zip(&trials.found) {
            let outcome =
                crash.as_ref().map_or(Outcome::Undecided, |crash| Outcome::Possible(crash.initial.clone()));
            self.prover.cache.remember(*key, outcome);
        }
        let mut settled = Vec::new();
        for ((charge, suspect), crash) in charges.into_iter().zip(&suspects).zip(&trials.found) {
            let Some(crash) = crash else { continue };
            match charge {
                Charge::Refuted(finding) => {
                    if let FindingKind::False { witness, .. } = &mut self.report.findings[finding].kind {
                        witness.input = Some(crash.input.clone());
                    }
                }
                Charge::Undecided { claim, span, updates, as_written }
                    if trials.is_admitted(crash) && self.fits_assertion(&as_run, crash) =>
                {
                    let known = [self.semantics.assertion(suspect.label).clone()];
                    let scene = Scene {
                        semantics: &as_run,
                        state: &crash.trail.state,
                        roots: &suspect.facts,
                        known: &known,
                    };
                    let witness = Witness {
                        input: Some(crash.input.clone()),
                        ..scene.witness(&updates, as_written.as_ref())
                    };
                    settled.push((suspect, claim, span, witness));
                }
                Charge::Undecided { .. } => {}
            }
        }
        settled
            .into_iter()
            .for_each(|(suspect, claim, span, witness)| self.overturn(suspect, claim, span, witness));
    }

    /// Whether the state from which the run fails fits its label: by evaluation, or since all before it is proved.
    fn fits_assertion(&self, as_run: &Semantics, Crash { trail, .. }: &Crash) -> bool {
        trail.taken.iter().all(|triple| self.report.triples[*triple] == Status::Proved)
            || Evaluator::new(&as_run.theory, &trail.state).truth(as_run.assertion(trail.label)) == Ok(true)
    }

    fn overturn(
        &mut self,
        &Suspect { label, triple, .. }: &Suspect,
        claim: Claim,
        span: Span,
        witness: Witness,
    ) {
        self.report.findings.retain(|finding| {
            (finding.label, finding.triple) != (Some(label), triple)
                || !matches!(finding.kind, FindingKind::Unproved { .. })
        });
        let kind = match triple {
            Some(triple) => {
                self.report.triples[triple] = Status::False;
                FindingKind::False { claim, witness }
            }
            None => {
                self.report.labels[label].coverage = Coverage::Gap;
                FindingKind::Gap(Gap { missing: None, witness: Some(witness), informal: false })
            }
        };
        self.find(kind, span, Some(label), triple);
    }

    /// The search depends on the whole program.
    fn keys(&self, suspects: &[Suspect]) -> Vec<u128> {
        let program = self.program;
        let ends = program.triples.iter().flat_map(|triple| [triple.source, program.target(triple)]);
        let ends = ends.chain([program.start]).map(|label| label.unwrap_or(usize::MAX) as u128);
        let own = |suspect: &Suspect| {
            let place = [suspect.label, suspect.triple.unwrap_or(usize::MAX)].map(|id| id as u128);
            fingerprint(suspect.facts.iter().map(Term::fingerprint).chain(place))
        };
        let whole = fingerprint(self.digests.iter().copied().chain(ends).chain(suspects.iter().map(own)));
        suspects.iter().map(|suspect| fingerprint([whole, own(suspect)])).collect()
    }
}
