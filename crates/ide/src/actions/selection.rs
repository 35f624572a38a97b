//! What a cursor or a selection is about: its lines, and every block that it is in.

use std::collections::BTreeSet;

use liffig_check::{Coverage, Finding, Status};
use liffig_syntax::{LabelId, Program, Span};

use crate::Analysis;
use crate::layout::whole_lines;

pub struct Selection {
    lines: Span,
    /// The labels whose assertion, body or triples are on those lines.
    pub labels: BTreeSet<LabelId>,
}

pub(super) fn meet(one: Span, other: Span) -> bool {
    one.start <= other.end && other.start <= one.end
}

impl Selection {
    pub fn new(program: &Program, span: Span) -> Selection {
        let lines = whole_lines(&program.text, span);
        let blocks = program.labels.indices().filter(|label| meet(program.labels[*label].span, lines));
        let sources = program
            .triples
            .iter()
            .filter(|triple| meet(triple.span, lines))
            .filter_map(|triple| triple.source);
        Selection { lines, labels: blocks.chain(sources).collect() }
    }

    /// Whether the fixes of a diagnostic with this span and label are on offer here.
    pub fn includes(&self, span: Span, label: Option<LabelId>) -> bool {
        meet(span, self.lines) || label.is_some_and(|label| self.labels.contains(&label))
    }

    pub fn findings<'a>(&'a self, analysis: &'a Analysis) -> impl Iterator<Item = &'a Finding> {
        analysis.report.findings.iter().filter(|finding| self.includes(finding.span, finding.label))
    }

    /// Whether a check of one of these blocks is still to be decided.
    pub fn is_pending(&self, Analysis { program, report }: &Analysis) -> bool {
        self.labels.iter().any(|label| {
            report.labels[*label].coverage == Coverage::Pending
                || program.labels[*label]
                    .triples
                    .iter()
                    .any(|triple| report.triples[*triple] == Status::Pending)
        })
    }
}
