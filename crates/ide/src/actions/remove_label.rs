//! Removes a label that no run reaches, with its triples and the dead code that mentions it.
//!
//! ```text
//! S: true           S: true
//!   goto H            goto H
//! A: x > 0          H: true
//!   goto H
//! H: true
//! ```

use liffig_check::{Finding, FindingKind};
use liffig_syntax::{LabelId, ProblemKind, Span, Symbol, Triple, occurrences};
use rustc_hash::FxHashSet;

use super::Action;
use crate::diagnostics::abridged;
use crate::layout::remove_labels;
use crate::{Analysis, DiagnosticId};

pub fn action(analysis: &Analysis, finding: &Finding) -> Option<Action> {
    let (FindingKind::UnreachableLabel, Some(label)) = (&finding.kind, finding.label) else { return None };
    let program = &analysis.program;
    let removed = with_dependents(analysis, label)?;
    // `H` is the specification, and removing it would weaken that.
    if program.halt.is_some_and(|halt| removed.contains(&halt)) {
        return None;
    }
    let names: Vec<String> =
        removed.iter().map(|label| format!("`{}`", program.labels[*label].name)).collect();
    let title = format!(
        "Remove the unreachable label{} {}",
        if names.len() > 1 { "s" } else { "" },
        abridged(&names.join(", "))
    );
    let action =
        Action::quick_fix(DiagnosticId::of_finding(finding), title, remove_labels(program, &removed));
    Some(Action { preferred: !may_yet_be_reached(analysis, &removed), ..action })
}

/// An error, a hole or a gap in the live part of the program may be where the way to the label is missing.
fn may_yet_be_reached(Analysis { program, report }: &Analysis, removed: &[LabelId]) -> bool {
    let problems = program.problems.iter().filter(|it| it.kind.is_error() || it.kind == ProblemKind::Hole);
    let gaps = report.findings.iter().filter(|finding| matches!(finding.kind, FindingKind::Gap(_)));
    let mut places = problems.map(|problem| problem.label).chain(gaps.map(|gap| gap.label));
    places.any(|label| label.is_none_or(|label| !removed.contains(&label)))
}

/// `label` and the unreachable labels that mention it. `None` if anything that stays would still mention one.
fn with_dependents(Analysis { program, report }: &Analysis, label: LabelId) -> Option<Vec<LabelId>> {
    let (mut dead_labels, mut dead_triples) = (FxHashSet::default(), FxHashSet::default());
    for finding in &report.findings {
        match finding.kind {
            FindingKind::UnreachableLabel => dead_labels.extend(finding.label),
            FindingKind::UnreachableGuard => dead_triples.extend(finding.triple),
            _ => {}
        }
    }
    let uses = occurrences(program);
    let mut removed = vec![label];
    let mut next = 0;
    while let Some(&label) = removed.get(next) {
        next += 1;
        for mention in uses.iter().filter(|it| it.symbol == Symbol::Label(label) && !it.is_definition) {
            let has = |span: Span| span.contains(mention.span);
            let owner = match program.triples.iter_enumerated().find(|(_, triple)| has(triple.span)) {
                Some((id, triple)) if dead_triples.contains(&id) && program.target(triple) == Some(label) => {
                    continue;
                }
                Some((_, Triple { source, .. })) => *source,
                None => program.labels.position(|label| has(label.span)),
            };
            let owner = owner.filter(|owner| dead_labels.contains(owner))?;
            if !removed.contains(&owner) {
                removed.push(owner);
            }
        }
    }
    Some(removed)
}
