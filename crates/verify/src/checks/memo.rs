//! Skips the blocks and loops that were found faultless before, so that a keystroke costs little in a long file.
//!
//! Only "all is well" is remembered. It needs no spans, and whatever has a finding is worked out again.

use liffig_logic::{Fingerprint, fingerprint};
use liffig_syntax::{LabelId, TripleId};

use super::Checker;
use crate::{Coverage, Status};

impl Checker<'_, '_> {
    /// Runs `check`, and says whether it left nothing to report and nothing open.
    fn is_quiet(&mut self, check: impl FnOnce(&mut Self) -> bool) -> (bool, bool) {
        let noise = |checker: &Self| {
            let without_solver = checker.without_solver.as_ref().map(|(_, _, checks)| *checks);
            (checker.report.findings.len(), checker.report.pending, without_solver)
        };
        let before = noise(self);
        let holds = check(self);
        let is_settled =
            !self.axioms_in_doubt && !self.has_reservation && self.semantics.oversized.borrow().is_empty();
        (holds, holds && is_settled && noise(self) == before)
    }

    pub(super) fn check_block(&mut self, label: LabelId) {
        let triples = &self.program.labels[label].triples;
        // With no triples there is next to nothing to save, and whether that is a gap depends on other blocks.
        let is_plain = !triples.is_empty() && !self.is_broken(label) && !self.axioms_in_doubt;
        let key = self.digests[label];
        self.asked += 1;
        if is_plain && self.prover.cache.recall_faultless(key).is_some() {
            self.report.labels[label].coverage = Coverage::Covered;
            triples.iter().for_each(|triple| self.report.triples[*triple] = Status::Proved);
            return;
        }
        let (_, is_faultless) = self.is_quiet(|checker| {
            checker.check_guards(label);
            checker.check_triples(label);
            checker.report.labels[label].coverage == Coverage::Covered
                && triples.iter().all(|triple| checker.report.triples[*triple] == Status::Proved)
        });
        if is_plain && is_faultless {
            self.prover.cache.remember_faultless(key, Vec::new());
        }
    }

    /// Whether the cycles of `triples` end, by `check` unless that is known. `labels` are theirs, nearest the start first.
    pub(crate) fn remembering_measures(
        &mut self,
        labels: &[LabelId],
        triples: &[TripleId],
        check: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        let key = self.cycles_key(labels, triples);
        self.asked += 1;
        if let Some(measures) = self.prover.cache.recall_faultless(key) {
            labels
                .iter()
                .zip(measures.iter())
                .for_each(|(label, measure)| self.report.labels[*label].measure = measure.clone());
            return true;
        }
        let (ends, is_faultless) = self.is_quiet(check);
        if is_faultless {
            let measures = labels.iter().map(|label| self.report.labels[*label].measure.clone());
            self.prover.cache.remember_faultless(key, measures.collect());
        }
        ends
    }

    fn cycles_key(&self, labels: &[LabelId], triples: &[TripleId]) -> Fingerprint {
        let program = self.program;
        let positions: rustc_hash::FxHashMap<LabelId, usize> = labels.iter().copied().zip(0..).collect();
        let position = |label: Option<LabelId>| label.and_then(|label| positions.get(&label).copied());
        let shapes = triples.iter().flat_map(|id| {
            let triple = &program.triples[*id];
            let nth = triple.source.and_then(|source| program.labels[source].triples.binary_search(id).ok());
            [position(triple.source), nth, position(program.target(triple))]
                .map(|number| number.unwrap_or(usize::MAX) as Fingerprint)
        });
        fingerprint(labels.iter().map(|label| self.digests[*label]).chain(shapes))
    }
}
