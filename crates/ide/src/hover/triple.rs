//! A triple: its status, and what is known at the point that is hovered.

use liffig_syntax::{Form, Span, TripleId};
use liffig_verify::Prover;

use super::known;
use crate::diagnostics::describe_finding;
use crate::{Analysis, Markup, reasons, wording};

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
            let translation = &liffig_infer::translate(program, prover);
            markup.then(known::describe(translation, source, &triple.commands[..passed], prover))
        }
        None => markup,
    })
}

fn status(analysis: &Analysis, id: TripleId) -> Markup {
    let (program, words) = (&analysis.program, reasons::status_in_words(analysis, id));
    let findings = reasons::findings_of(&analysis.report, id).take(MOST_FINDINGS);
    findings.fold(Markup::default().words(words), |all, finding| {
        all.then(describe_finding(program, finding).evidence())
    })
}
