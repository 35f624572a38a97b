//! Tells a fault in the code from a weak assertion, by looking for an input that really leads to the failure.

use liffig_logic::{Term, fingerprint};

use super::Checker;
use crate::runs::{Failure, failing_inputs};
use crate::witness::Scene;
use crate::{Effort, FindingKind, Outcome};

/// More failures than this are not traced; the first few say enough.
const MOST_TRACED: usize = 16;

impl Checker<'_, '_> {
    pub(super) fn find_failing_inputs(&mut self) {
        let mut failures = std::mem::take(&mut self.failures);
        failures.sort_by_key(|(finding, _)| self.report.findings[*finding].span);
        let (findings, failures): (Vec<usize>, Vec<Failure>) = failures.into_iter().take(MOST_TRACED).unzip();
        let Some(start) = self.program.start.filter(|_| !failures.is_empty()) else { return };
        let keys = self.keys(&failures);
        let mut outcomes: Option<Vec<Outcome>> =
            keys.iter().map(|key| self.prover.cache.recall(*key)).collect();
        if outcomes.is_none() && self.prover.effort >= Effort::Brief {
            let inputs = failing_inputs(self.semantics, self.paths, &failures, self.prover.cancelled);
            let found: Vec<Outcome> =
                inputs.into_iter().map(|input| input.map_or(Outcome::Undecided, Outcome::Possible)).collect();
            if !(self.prover.cancelled)() {
                keys.iter()
                    .zip(&found)
                    .for_each(|(key, outcome)| self.prover.cache.remember(*key, outcome.clone()));
                outcomes = Some(found);
            }
        }
        let Some(outcomes) = outcomes else { return self.report.pending += 1 };
        if outcomes.iter().all(|outcome| *outcome == Outcome::Undecided) {
            return;
        }
        let roots: Vec<Term> = std::iter::once(self.semantics.assertion(start).clone())
            .chain(self.read_before_set(start))
            .collect();
        for (finding, outcome) in findings.into_iter().zip(outcomes) {
            if let (Outcome::Possible(state), FindingKind::False { witness, .. }) =
                (outcome, &mut self.report.findings[finding].kind)
            {
                let scene = Scene { semantics: self.semantics, state: &state, roots: &roots, known: &[] };
                witness.input = Some(scene.witness(&Vec::new(), None).before);
            }
        }
    }

    /// The search depends on the whole program.
    fn keys(&self, failures: &[Failure]) -> Vec<u128> {
        let program = self.program;
        let ends = program.triples.iter().flat_map(|triple| [triple.source, program.target(triple)]);
        let ends = ends.chain([program.start]).map(|label| label.unwrap_or(usize::MAX) as u128);
        let own = |failure: &Failure| {
            fingerprint(failure.facts.iter().map(Term::fingerprint).chain([failure.label as u128]))
        };
        let whole = fingerprint(self.digests.iter().copied().chain(ends).chain(failures.iter().map(own)));
        failures.iter().map(|failure| fingerprint([whole, own(failure)])).collect()
    }

    /// The variables whose initial values some run may read.
    fn read_before_set(&self, start: usize) -> Vec<Term> {
        let program = self.program;
        let mut unset: Vec<Vec<Term>> = vec![Vec::new(); program.labels.len()];
        unset[start] = program
            .variables
            .iter()
            .filter_map(|variable| self.semantics.variable(&variable.name))
            .cloned()
            .collect();
        let (mut open, mut read) = (vec![start], Vec::new());
        while let Some(label) = open.pop() {
            let here = unset[label].clone();
            for &triple in &program.labels[label].triples {
                let (path, target) = (&self.paths[triple], program.target(&program.triples[triple]));
                let goal = target.map(|target| path.before(self.semantics.assertion(target)));
                let terms = path
                    .steps
                    .iter()
                    .map(|step| &step.term)
                    .chain(path.updates.iter().map(|(_, value)| value))
                    .chain(&goal);
                read.extend(
                    Term::free_variables(terms).into_iter().filter(|variable| here.contains(variable)),
                );
                let Some(target) = target else { continue };
                let stay =
                    here.iter().filter(|variable| path.updates.iter().all(|(set, _)| set != *variable));
                let new: Vec<Term> =
                    stay.filter(|variable| !unset[target].contains(variable)).cloned().collect();
                open.extend((!new.is_empty()).then_some(target));
                unset[target].extend(new);
            }
        }
        read
    }
}
