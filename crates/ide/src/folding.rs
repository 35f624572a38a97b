//! The stretches of lines that can be folded away.

use liffig_syntax::lines::{is_line_break, line_start};
use liffig_syntax::{Body, Form, Program, Span, Triple};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

/// In the order of the text. Each has several lines, and no two start on the same one.
pub fn folds(file: &Program) -> Vec<Fold> {
    let own = |program| of_program(program).into_iter().filter(|fold| program.extent.contains(fold.span));
    file.with_others().flat_map(own).collect()
}

fn of_program(program: &Program) -> Vec<Fold> {
    let ends = program.labels.iter().map(|it| it.span).chain(program.triples.iter().map(|it| it.span));
    let procedure = program.procedure.as_ref().map(|it| ends.fold(it.span, Span::cover));
    let blocks = program.labels.iter().flat_map(|label| match label.body {
        Body::Guarded { span, .. } => vec![label.span, span],
        _ => vec![label.span],
    });
    let code = blocks
        .chain(program.triples.iter().map(|triple| triple.span))
        .chain(runs_of_triples(program))
        .chain(procedure)
        .chain(program.defs.iter().map(|def| def.span))
        .chain(program.stated().map(|axiom| axiom.span));
    let comments = runs_of_comments(program).map(|span| Fold { span, is_comment: true });
    let mut folds: Vec<Fold> = code.map(|span| Fold { span, is_comment: false }).chain(comments).collect();
    folds.retain(|fold| program.source(fold.span).contains(is_line_break));
    folds.sort_by_key(|fold| (fold.span.start, std::cmp::Reverse(fold.span.end)));
    folds.dedup_by_key(|fold| line_start(&program.text, fold.span.start));
    folds
}

/// In triple form, neighbours from one label are what a block is in Liffig form.
fn runs_of_triples(program: &Program) -> impl Iterator<Item = Span> {
    let belong_together = |one: &Triple, next: &Triple| {
        let labels_before = |offset| program.labels.raw.partition_point(|label| label.span.start < offset);
        matches!(one.form, Form::Triple { .. })
            && one.source == next.source
            && labels_before(one.span.start) == labels_before(next.span.start)
    };
    program.triples.raw.chunk_by(belong_together).map(|run| run[0].span.cover(run[run.len() - 1].span))
}

fn runs_of_comments(program: &Program) -> impl Iterator<Item = Span> {
    let are_neighbours = |one: &Span, next: &Span| {
        let between = program.source(Span::new(one.end, next.start));
        between.trim().is_empty()
            && between.replace("\r\n", "\n").matches(is_line_break).count() == 1
            && program.text[line_start(&program.text, one.start)..one.start].trim().is_empty()
    };
    program.comments.chunk_by(are_neighbours).map(|run| run[0].cover(run[run.len() - 1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::COUNTING;

    fn lines(text: &str) -> Vec<(usize, usize, bool)> {
        let line = |offset: usize| text[..offset].matches('\n').count();
        let folds = folds(&liffig_syntax::parse(text));
        folds.iter().map(|fold| (line(fold.span.start), line(fold.span.end), fold.is_comment)).collect()
    }

    #[test]
    fn blocks_and_their_bodies_fold() {
        assert_eq!(
            lines(COUNTING),
            [(0, 2, false), (1, 2, false), (3, 6, false), (4, 6, false), (7, 8, false)]
        );
    }

    #[test]
    fn neighbouring_comments_and_triples_fold_together() {
        let text =
            "// a\r\n// b\r\n\r\n// c\r\nS: true // d\r\n// e\r\n{S} x > 0 {S}\r\n{S} x <= 0 {H}\r\nH: true";
        assert_eq!(lines(text), [(0, 1, true), (6, 7, false)]);
    }
}
