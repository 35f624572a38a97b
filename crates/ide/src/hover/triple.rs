//! A triple: its status, and what is known at the point that is hovered.

use liffig_syntax::{End, Form, Program, Span, Triple, TripleId};
use liffig_verify::{FindingKind, Prover, Semantics, Status};

use super::known;
use crate::diagnostics::describe_finding;
use crate::{Analysis, Markup, wording};

const MOST_FINDINGS: usize = 3;

/// For the `->`, `;`, `goto`, `return` and braces of a triple; `plain` is the symbol at `span`.
pub fn describe(analysis: &Analysis, span: Span, plain: &str, prover: &mut Prover) -> Option<Markup> {
    let program = &*analysis.program;
    let id = program.triple_at(span.start).filter(|id| program.triples[*id].span.contains(span))?;
    let triple = &program.triples[id];
    let is_arrow = matches!(triple.form, Form::Guarded { arrow, .. } if arrow == span);
    if !is_arrow && !matches!(plain, "goto" | "return" | ";" | "{" | "}") {
        return None;
    }
    let markup = Markup::default().code(wording::triple(program, triple)).then(status(analysis, id));
    let passed = triple.commands.partition_point(|command| command.span.end <= span.start);
    // What follows the last command of a broken triple was not read.
    let is_read = !triple.is_broken || passed < triple.commands.len() || (is_arrow && passed > 0);
    Some(match triple.source.filter(|_| is_read) {
        Some(source) => {
            let semantics = Semantics::checked(program, prover).0;
            markup.then(known::describe(&semantics, source, &triple.commands[..passed], prover))
        }
        None => markup,
    })
}

fn status(Analysis { program, report }: &Analysis, id: TripleId) -> Markup {
    let triple = &program.triples[id];
    let findings = report.findings.iter().filter(|finding| finding.triple == Some(id)).take(MOST_FINDINGS);
    let is_vacuous = report.findings.iter().any(|finding| match finding.kind {
        FindingKind::UnreachableGuard => finding.triple == Some(id),
        FindingKind::Contradiction(_) => finding.label == triple.source,
        _ => false,
    });
    let words = match report.triples[id] {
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
    };
    findings.fold(Markup::default().words(words), |all, finding| {
        all.then(describe_finding(program, finding).evidence())
    })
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
