//! The goal at a label: whether its guards cover it, and how the triples out of it and into it stand.

use liffig_check::{Coverage, Finding, FindingKind, Status};
use liffig_infer as infer;
use liffig_syntax::{Body, LabelId, TripleId, print};

use super::{Builder, GoalView, Item, Mark, Section, SectionKind, state};
use crate::diagnostics::{Code, abridged, describe_finding, diagnostics};
use crate::remaining::Hole;
use crate::{reasons, wording};

const MOST_TRIPLES: usize = 30;

impl Builder<'_, '_> {
    pub(super) fn at_label(&mut self, id: LabelId) -> GoalView {
        let program = self.translation.program;
        let label = &program.labels[id];
        let mut sections = vec![self.known(id, &[]), self.coverage(id)];
        if matches!(label.body, Body::Hole(_)) {
            sections.extend(self.at_hole(&Hole::body_of(id)));
        }
        let enters = |triple: &TripleId| {
            let triple = &program.triples[*triple];
            program.target(triple) == Some(id) && triple.source != Some(id)
        };
        let incoming: Vec<TripleId> = program.triples.indices().filter(enters).collect();
        sections.extend([
            self.triples(
                Section::new(SectionKind::Outgoing, format!("Out of `{}`", label.name)),
                &label.triples,
            ),
            self.triples(Section::new(SectionKind::Incoming, format!("Into `{}`", label.name)), &incoming),
        ]);
        GoalView {
            span: label.name_span,
            title: format!("{}: {}", label.name, wording::short_assertion(program, label)),
            mark: None,
            summary: self.label_summary(id),
            sections,
        }
    }

    /// Its measure, and what is wrong with the label as a whole.
    fn label_summary(&self, id: LabelId) -> Vec<String> {
        let measure = &self.analysis.report.labels[id].measure;
        let measure = (!measure.is_empty())
            .then(|| format!("`{}` decreases round the loop through here.", abridged(&measure.join(", "))));
        let name = self.translation.program.labels[id].name_span;
        let faults = diagnostics(self.analysis).into_iter().filter(|diagnostic| {
            diagnostic.span == name && !matches!(diagnostic.code, Code::UncoveredGuard | Code::Unproved)
        });
        measure
            .into_iter()
            .chain(faults.flat_map(|fault| [vec![fault.title], fault.notes].concat()))
            .collect()
    }

    fn coverage(&self, id: LabelId) -> Section {
        let (program, report) = (self.translation.program, &self.analysis.report);
        let label = &program.labels[id];
        let section = Section::new(SectionKind::Coverage, "Some guard holds");
        let guard = |triple: &TripleId| {
            let tests = infer::tests_in_front(self.translation, &program.triples[*triple].commands);
            tests.map(|tests| print(&tests, program))
        };
        let guards: Option<Vec<String>> = label.triples.iter().map(guard).collect();
        let guards = guards.map_or_else(|| "...".to_owned(), |guards| abridged(&guards.join(" | ")));
        let item = |mark| Item { span: Some(label.name_span), ..Item::new(guards.clone(), Some(mark)) };
        let is_on_coverage = |finding: &&Finding| {
            finding.label == Some(id)
                && matches!(
                    finding.kind,
                    FindingKind::Gap(_) | FindingKind::Unproved { claim: liffig_check::Claim::Covered, .. }
                )
        };
        let finding = report.findings.iter().find(is_on_coverage);
        let item = match (report.labels[id].coverage, finding) {
            (Coverage::Gap, _) if label.triples.is_empty() => {
                return section.remark("There are no triples yet.");
            }
            (Coverage::Exempt | Coverage::Unfinished, _) => return section,
            _ if label.triples.is_empty() => return section,
            (Coverage::Covered, _) => item(Mark::Proved),
            (Coverage::Pending, _) => item(Mark::Pending).because("It is still being checked."),
            (_, Some(finding @ Finding { kind: FindingKind::Gap(gap), .. })) => {
                let diagnostic = describe_finding(program, finding);
                let mut item = item(Mark::Gap).because(diagnostic.title);
                // The first note gives the state, which is drawn instead.
                item.reason.extend(diagnostic.notes.into_iter().skip(1));
                item.states.extend(
                    gap.witness.iter().filter_map(|it| state::of_gap(self.translation, &self.indexes, it)),
                );
                item
            }
            (_, Some(finding)) => self.explained(item(Mark::Unproved), finding),
            (_, None) => item(Mark::Unproved).because("It is neither proved nor shown false."),
        };
        Section { items: vec![item], ..section }
    }

    fn triples(&self, section: Section, ids: &[TripleId]) -> Section {
        let (program, report) = (self.translation.program, &self.analysis.report);
        let item = |&id: &TripleId| {
            let (triple, status) = (&program.triples[id], report.triples[id]);
            let item = Item {
                span: Some(triple.span),
                ..Item::new(wording::triple(program, triple), Some(status.into()))
            };
            let item = Item { reason: self.never_taken(id).into_iter().collect(), ..item };
            let explains = |finding: &&Finding| match finding.kind {
                FindingKind::False { .. } => status == Status::False,
                FindingKind::Unproved { .. } => status == Status::Unproved,
                _ => false,
            };
            match reasons::findings_of(report, id).find(explains) {
                Some(finding) => self.explained(item, finding),
                None => item,
            }
        };
        let section = Section { items: ids.iter().take(MOST_TRIPLES).map(item).collect(), ..section };
        match ids.len().saturating_sub(MOST_TRIPLES) {
            0 => section,
            more => section.remark(format!("And {more} more.")),
        }
    }
}
