//! Finds, among the remarks, why a triple or a label is marked as it is.

use std::collections::BTreeMap;

use liffig_check::FindingKind;
use liffig_syntax::{Span, TripleId};

use super::{Remark, Subject};

pub(crate) struct Reasons<'a> {
    remarks: BTreeMap<Span, Vec<&'a Remark>>,
    /// Where each triple's failures and doubts are marked.
    spans: BTreeMap<TripleId, Vec<Span>>,
}

impl<'a> Reasons<'a> {
    pub fn new(subject: &Subject<'a>) -> Reasons<'a> {
        let (part, _, report) = subject.drawn();
        let mut reasons = Reasons { remarks: BTreeMap::new(), spans: BTreeMap::new() };
        for remark in subject.remarks.iter().filter(|remark| remark.part == part) {
            reasons.remarks.entry(remark.span).or_default().push(remark);
        }
        let findings = report.findings.iter().chain(&report.repeats);
        for finding in findings.filter(|finding| !matches!(finding.kind, FindingKind::UnreachableGuard)) {
            let Some(triple) = finding.triple else { continue };
            let spans = reasons.spans.entry(triple).or_default();
            spans.extend((!spans.contains(&finding.span)).then_some(finding.span));
        }
        reasons
    }

    pub fn of_triple(&self, triple: TripleId) -> Vec<String> {
        lines(self.spans.get(&triple).into_iter().flatten().flat_map(|span| self.at(*span)))
    }

    pub fn coded(&self, span: Span, code: &str) -> Vec<String> {
        lines(self.at(span).filter(|remark| remark.code == code))
    }

    fn at(&self, span: Span) -> impl Iterator<Item = &'a Remark> {
        self.remarks.get(&span).into_iter().flatten().copied()
    }
}

/// A tooltip cannot set code apart, so the backticks go.
fn lines<'a>(remarks: impl Iterator<Item = &'a Remark>) -> Vec<String> {
    remarks.flat_map(|remark| remark.message.lines()).map(|line| line.replace('`', "")).collect()
}
