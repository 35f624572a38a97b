//! The spaces within a line. The formatter leaves a broken block alone, so it is given one that has been finished off.

use liffig_syntax::lines::line_start;
use liffig_syntax::{Edit, ProblemKind, Span, format, parse};

use super::{Line, line_break};
use crate::formatting::respacing;
use crate::place::Scan;

const OPERANDS: [&str; 2] = ["", " x"];
const ENDINGS: [&str; 6] = ["", " fi", " ...", " ... fi", " -> ... fi", " ... {...}"];

/// For a line that has a word and a line break. Nothing, if there is a mistake in it or above it in its block.
pub(super) fn spacing(line: &Line) -> Vec<Edit> {
    let Line { text, span, lexemes } = *line;
    let scan = Scan::of(&text[..span.end]);
    let start = scan.passed.first().map_or(span.start, |first| line_start(text, first.span.start));
    let (so_far, line_break) = (&text[start..span.end], line_break(text, span.end));
    let brackets = &scan.closing_brackets();
    let mut finished = OPERANDS.iter().flat_map(|operand| {
        ENDINGS.iter().map(move |ending| format!("{so_far}{line_break}{operand}{brackets}{ending}"))
    });
    let is_sound = |piece: &String| parse(piece).problems.iter().all(|it| it.kind != ProblemKind::Syntax);
    let Some(piece) = finished.find(is_sound) else { return Vec::new() };
    let (first, last) = (lexemes[0].span, lexemes[lexemes.len() - 1].span);
    let end = span.start + text[span.range()].trim_end().len();
    let edits = respacing(&piece, &format(&piece)).unwrap_or_default().into_iter();
    edits
        .map(|edit| Edit::replace(Span::new(start + edit.span.start, start + edit.span.end), edit.text))
        .filter(|edit| first.end <= edit.span.start && edit.span.end < end)
        .chain((last.end <= span.end).then(|| Edit::replace(Span::new(end, span.end), "")))
        .collect()
}
