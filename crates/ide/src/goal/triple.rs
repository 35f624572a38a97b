//! The goal in a triple: each of its obligations with its own mark.

use liffig_check::{Claim, Decision, Finding, FindingKind, Standing, Status, Witness, decisions};
use liffig_syntax::{CommandKind, Span, TripleId};
use liffig_verify::Effort;

use super::{Builder, GoalView, Item, Mark, Section, SectionKind};
use crate::diagnostics::abridged;
use crate::remaining::Hole;
use crate::{reasons, wording};

impl Builder<'_, '_> {
    pub(super) fn in_triple(&mut self, id: TripleId, offset: usize) -> GoalView {
        let program = self.translation.program;
        let triple = &program.triples[id];
        let mut view = GoalView {
            span: triple.span,
            title: wording::triple(program, triple),
            mark: Some(self.analysis.report.triples[id].into()),
            summary: vec![reasons::status_in_words(self.analysis, id)],
            sections: Vec::new(),
        };
        view.summary.extend(self.never_taken(id));
        let Some(source) = triple.source else { return view };
        // Nothing is known past a hole, so the cursor is taken to stop there.
        let first_hole = triple.commands.iter().position(|command| command.kind == CommandKind::Hole);
        let passed = triple.commands.partition_point(|command| command.span.end <= offset);
        view.sections.push(self.known(source, &triple.commands[..passed.min(first_hole.unwrap_or(passed))]));

        let mut conditions = Section::new(SectionKind::Conditions, "On the way");
        let mut target =
            Section::new(SectionKind::Target, format!("To establish `{}`", wording::target(program, triple)));
        for decision in decisions(program, id, self.prover) {
            let section =
                if matches!(decision.claim, Claim::Establishes(_)) { &mut target } else { &mut conditions };
            section.items.push(self.decided(id, decision));
        }
        view.sections.extend([conditions, target]);
        if let Some(hole) = Hole::last_in(program, id) {
            view.sections.extend(self.at_hole(&hole));
        }
        view
    }

    fn decided(&self, id: TripleId, Decision { claim, span, standing }: Decision) -> Item {
        let report = &self.analysis.report;
        let item = self.claimed(&claim, span);
        let marked = |mark| Item { mark: Some(mark), ..item.clone() };
        let finding = |kind| Finding {
            kind,
            span,
            label: self.translation.program.triples[id].source,
            triple: Some(id),
        };
        // The report has had more time, and has looked for a failing input.
        let reported = reasons::findings_of(report, id).find_map(|finding| match &finding.kind {
            FindingKind::False { claim: other, witness } if finding.span == span && *other == claim => {
                Some(witness)
            }
            _ => None,
        });
        let standing = match (standing, reported) {
            (Standing::False(own), Some(reported)) => {
                Standing::False(Witness { input: reported.input.clone(), ..own })
            }
            (_, Some(reported)) => Standing::False(reported.clone()),
            _ if report.triples[id] == Status::Proved => Standing::Proved,
            (standing, None) => standing,
        };
        match standing {
            Standing::Proved => marked(Mark::Proved),
            Standing::False(witness) => {
                self.explained(marked(Mark::False), &finding(FindingKind::False { claim, witness }))
            }
            Standing::Unproved(reason) => {
                self.explained(marked(Mark::Unproved), &finding(FindingKind::Unproved { claim, reason }))
            }
            Standing::Conditional => marked(Mark::Unproved)
                .because("It follows only if the conditions before it hold, and they are not all proved."),
            Standing::Vacuous => marked(Mark::Unproved)
                .because("It follows only from a contradiction in the start assertion or the axioms."),
            Standing::Unfinished => marked(Mark::Unproved).because("It depends on a hole or an error."),
            Standing::Pending if report.pending > 0 || self.prover.effort < Effort::Brief => {
                marked(Mark::Pending).because("It is still being checked.")
            }
            Standing::Pending => marked(Mark::Unproved).because("There was no time to decide it."),
        }
    }

    fn claimed(&self, claim: &Claim, span: Span) -> Item {
        let written = |span| self.translation.program.one_line(span);
        let (text, span, aside) = match claim {
            Claim::Establishes(conjunct) => {
                let via = conjunct.via.last().map(|via| format!("from `{}`", abridged(&written(*via))));
                (written(conjunct.span), conjunct.span, via)
            }
            Claim::Note(conjunct) => (written(conjunct.span), conjunct.span, Some("a note".to_owned())),
            Claim::Safe { term, condition, .. } => {
                (condition.clone(), span, Some(format!("for `{}`", abridged(term))))
            }
            _ => (written(span), span, None),
        };
        Item { span: Some(span), aside, ..Item::new(text, None) }
    }
}
