//! Finds the labels to which no path of reachable guards leads.

use crate::Coverage;
use liffig_syntax::{Body, End, LabelId, ProblemKind, Span};
use liffig_verify::{Duty, Proof, Unit};
use rustc_hash::FxHashMap;

use crate::{FindingKind, Findings, Survey};

pub(crate) fn examine(proof: &Proof, survey: &Survey, findings: &mut Findings) {
    let program = proof.judge.translation.program;
    let mut is_reached = program.per_label(false);
    let mut frontier: Vec<_> = program.start.into_iter().collect();
    let mut returns_elsewhere = false;
    let meant: FxHashMap<Span, LabelId> = program.misspelt.iter().copied().collect();
    while let Some(label) = frontier.pop() {
        if std::mem::replace(&mut is_reached[label], true) {
            continue;
        }
        let declared = &program.labels[label];
        // Text that could not be read may lead anywhere.
        if survey.duty(proof, label) == Duty::Unfinished {
            return;
        }
        returns_elsewhere |= matches!(declared.body, Body::Return(_));
        for triple in declared.triples.iter().filter(|triple| !proof.holds(Unit::Dead(**triple))) {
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
    let is_growing = program
        .labels
        .iter_enumerated()
        .any(|(id, label)| !label.is_duplicate && may_have_gap(proof.coverage(id)))
        || program.problems.iter().any(|problem| problem.kind == ProblemKind::Hole)
        || program.triples.iter().any(|triple| matches!(triple.end, End::Undeclared(_)));
    for (label, declared) in program.labels.iter_enumerated().filter(|(label, _)| !is_reached[*label]) {
        let only_returns =
            matches!(declared.body, Body::Absent | Body::Return(_)) && declared.triples.is_empty();
        let is_excused = declared.is_halt && (is_growing || (only_returns && returns_elsewhere));
        if !is_excused && !declared.is_duplicate && survey.duty(proof, label) != Duty::JustAName {
            findings.add(FindingKind::UnreachableLabel, declared.name_span, Some(label), None);
        }
    }
}
