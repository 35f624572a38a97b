//! Finds the labels to which no path of reachable guards leads.

use liffig_syntax::{Body, End, LabelId, ProblemKind, Span};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::{Coverage, FindingKind};

impl Checker<'_, '_> {
    /// Its author has not come to the end of it, so more triples may follow.
    pub(super) fn is_half_typed(&self, label: LabelId) -> bool {
        let declared = &self.program.labels[label];
        match declared.body {
            Body::Guarded { fi, .. } => fi.is_none(),
            Body::Absent if declared.triples.is_empty() => {
                let problems = &self.program.problems;
                let first = problems.partition_point(|problem| problem.span.start < declared.span.start);
                let mut own = problems[first..].iter().take_while(|problem| problem.label == Some(label));
                own.any(|problem| matches!(problem.kind, ProblemKind::Syntax | ProblemKind::Type))
            }
            _ => false,
        }
    }

    pub(super) fn check_reachability(&mut self) {
        let program = self.program;
        let mut is_reached = vec![false; program.labels.len()];
        let mut frontier: Vec<_> = program.start.into_iter().collect();
        let mut returns_elsewhere = false;
        let meant: FxHashMap<Span, LabelId> = program.misspelt.iter().copied().collect();
        while let Some(label) = frontier.pop() {
            if std::mem::replace(&mut is_reached[label], true) {
                continue;
            }
            let declared = &program.labels[label];
            // Text that could not be read may lead anywhere.
            if self.is_broken(label) {
                return;
            }
            returns_elsewhere |= matches!(declared.body, Body::Return(_));
            for triple in declared.triples.iter().filter(|triple| !self.is_dead[**triple]) {
                match program.triples[*triple].end {
                    End::Goto(target, _) => frontier.push(target),
                    End::Return => returns_elsewhere = true,
                    End::Missing => return,
                    End::Undeclared(name) => frontier.extend(meant.get(&name)),
                    End::Hole => {}
                }
            }
        }
        if program.has_stray_text || program.triples.iter().any(|triple| triple.source.is_none()) {
            return;
        }
        let may_have_gap =
            |coverage| matches!(coverage, Coverage::Gap | Coverage::Pending | Coverage::Unfinished);
        let is_growing = (self.report.labels.iter().zip(&program.labels))
            .any(|(report, label)| !label.is_duplicate && may_have_gap(report.coverage))
            || program.problems.iter().any(|problem| problem.kind == ProblemKind::Hole)
            || program.triples.iter().any(|triple| matches!(triple.end, End::Undeclared(_)));
        for (label, declared) in program.labels.iter().enumerate().filter(|(label, _)| !is_reached[*label]) {
            let only_returns =
                matches!(declared.body, Body::Absent | Body::Return(_)) && declared.triples.is_empty();
            let is_excused = declared.is_halt && (is_growing || (only_returns && returns_elsewhere));
            if !is_excused && !declared.is_duplicate && !self.is_just_a_name(label) {
                self.find(FindingKind::UnreachableLabel, declared.name_span, Some(label), None);
            }
        }
    }
}
