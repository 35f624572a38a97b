//! Why each triple has its status.

use liffig_check::{Finding, FindingKind, Report, Status};
use liffig_syntax::{End, IndexVec, Program, Triple, TripleId};

use crate::diagnostics::describe_finding;
use crate::{Analysis, Diagnostic};

/// For each triple, the messages on it. Every false one has some, although its diagnostic may stand at a sibling.
pub fn reasons(Analysis { program, report }: &Analysis) -> IndexVec<TripleId, Vec<String>> {
    let mut reasons = program.per_triple(Vec::new());
    for finding in report.findings.iter().chain(&report.repeats) {
        if let Some(triple) = finding.triple {
            reasons[triple].push(describe_finding(program, finding).message());
        }
    }
    reasons
}

/// The failures that have no diagnostic of their own, since a sibling triple has the same.
pub fn repeated_failures(Analysis { program, report }: &Analysis) -> Vec<Diagnostic> {
    report.repeats.iter().map(|finding| describe_finding(program, finding)).collect()
}

pub(crate) fn findings_of(report: &Report, id: TripleId) -> impl Iterator<Item = &Finding> {
    report.findings.iter().chain(&report.repeats).filter(move |finding| finding.triple == Some(id))
}

pub(crate) fn status_in_words(Analysis { program, report }: &Analysis, id: TripleId) -> String {
    let triple = &program.triples[id];
    let is_vacuous = report.findings.iter().any(|finding| match finding.kind {
        FindingKind::UnreachableGuard => finding.triple == Some(id),
        FindingKind::Contradiction(_) => finding.label == triple.source,
        _ => false,
    });
    match report.triples[id] {
        Status::Proved if is_vacuous => {
            "This triple is proved, but only because no state can take it.".to_owned()
        }
        Status::Proved => match program.axioms.len() {
            0 => "This triple is proved.".to_owned(),
            1 => "This triple is proved, assuming 1 axiom.".to_owned(),
            axioms => format!("This triple is proved, assuming {axioms} axioms."),
        },
        Status::False => "This triple is false.".to_owned(),
        Status::Unproved => "This triple is unproved.".to_owned(),
        Status::Unfinished => format!("This triple is unfinished: {}.", obstacle(program, triple)),
        Status::Pending => "This triple is still being checked.".to_owned(),
    }
}

fn obstacle(program: &Program, triple: &Triple) -> &'static str {
    match triple.source {
        _ if triple.is_broken || triple.end == End::Missing => "it has an error",
        _ if triple.has_hole() => "it has a hole",
        _ if matches!(triple.end, End::Undeclared(_)) => "its target is not declared",
        None => "the label that it starts from is not declared",
        Some(source) if program.labels[source].is_duplicate => "its label is declared twice",
        Some(_) => "an assertion that it depends on has a hole or an error",
    }
}
