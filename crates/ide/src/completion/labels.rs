//! Labels to complete: for a target, the most fitting first.

use liffig_syntax::{Edit, Label, Program, Span, Triple, apply_edits};
use liffig_verify::Prover;

use super::{Completion, CompletionKind};
use crate::targets::{Fit, ranked_targets};
use crate::{Markup, wording};

pub fn all(program: &Program) -> impl Iterator<Item = Completion> {
    program.labels.iter().filter(|label| !label.is_duplicate).map(|label| completion(program, label))
}

/// `word` is what stands for the target so far; it may be empty.
pub fn targets(program: &Program, word: Span, is_triple_form: bool, prover: &mut Prover) -> Vec<Completion> {
    let finished;
    let program = match (ending_at(program, word.start), program.labels.first()) {
        (None, Some(any)) => {
            finished = program.edited(&with_target(program, word, is_triple_form, &any.name));
            &finished
        }
        _ => program,
    };
    let Some(Triple { source: Some(source), commands, .. }) = ending_at(program, word.start) else {
        return all(program).collect();
    };
    let translation = &liffig_infer::translate(program, prover);
    let ranked = ranked_targets(translation, *source, commands, prover).into_iter().map(|(label, fit)| {
        let completion = completion(program, &program.labels[label]);
        let (remark, words) = match fit {
            Fit::Established => ("established", "The commands so far establish this assertion."),
            Fit::Idle => ("idle loop", "Going there can lead back here with nothing changed."),
            Fit::Unknown => return completion,
        };
        Completion {
            remark: Some(remark),
            is_best: fit == Fit::Established,
            documentation: Markup::default().words(words).then(completion.documentation.clone()),
            ..completion
        }
    });
    ranked.collect()
}

/// The triple whose end is at `offset`, if all of its commands could be read.
fn ending_at(program: &Program, offset: usize) -> Option<&Triple> {
    let triple = &program.triples[program.triple_at(offset)?];
    (!triple.is_broken && triple.end_span.touches(offset)).then_some(triple)
}

fn with_target(program: &Program, word: Span, is_triple_form: bool, name: &str) -> String {
    let rest = program.text[word.end..].trim_start_matches([' ', '\t']);
    let closing = if is_triple_form && !rest.starts_with(['}', '.', '…']) { "}" } else { " " };
    apply_edits(&program.text, &[Edit::replace(word, format!("{name}{closing}"))])
}

fn completion(program: &Program, label: &Label) -> Completion {
    let assertion = program.one_line(label.assertion.span);
    Completion {
        documentation: Markup::default().code(wording::wrapped(&format!("{}: {assertion}", label.name))),
        ..Completion::named(&label.name, CompletionKind::Label, wording::short_assertion(program, label))
    }
}
