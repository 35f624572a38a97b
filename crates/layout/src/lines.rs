//! Lines of the text, whichever way they end.

use liffig_syntax::lines::is_line_break;
pub use liffig_syntax::lines::{indentation, line_end, line_start};
use liffig_syntax::{Edit, Program, Span};

/// `None` on a last line that has no ending.
pub fn next_line(text: &str, offset: usize) -> Option<usize> {
    let end = line_end(text, offset);
    (end < text.len()).then(|| end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
}

pub fn whole_lines(text: &str, span: Span) -> Span {
    Span::new(line_start(text, span.start), line_end(text, span.end))
}

pub fn is_one_line(text: &str) -> bool {
    !text.contains(is_line_break)
}

pub fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}

pub fn starts_line(text: &str, offset: usize) -> bool {
    is_blank(&text[line_start(text, offset)..offset])
}

/// Puts `lines` under the line of `offset`, and past any comment that starts on that line.
pub fn insert_below(program: &Program, offset: usize, lines: &[String]) -> Edit {
    let (text, ending) = (&*program.text, program.line_ending());
    let mut end = line_end(text, offset);
    for comment in &program.comments {
        if comment.start < end && end < comment.end {
            end =
                line_end(text, comment.end - usize::from(program.source(*comment).ends_with(is_line_break)));
        }
    }
    let lines = lines.join(ending);
    match next_line(text, end) {
        Some(next) => Edit::insert(next, format!("{lines}{ending}")),
        None => Edit::insert(end, format!("{ending}{lines}")),
    }
}

/// Deletes `span`, and its lines too if nothing else is on them.
pub fn delete(text: &str, span: Span) -> Edit {
    let lines = whole_lines(text, span);
    let (before, after) = (&text[lines.start..span.start], &text[span.end..lines.end]);
    let span = match (is_blank(before), is_blank(after)) {
        (true, true) => Span::new(lines.start, next_line(text, lines.end).unwrap_or(lines.end)),
        (false, true) => Span::new(lines.start + before.trim_end().len(), lines.end),
        (_, false) => Span::new(span.start, lines.end - after.trim_start().len()),
    };
    Edit::replace(span, "")
}

/// One edit from `old` to `new`, which spares the lines that they share at either end.
pub fn difference(old: &str, new: &str) -> Edit {
    let start = shared_length(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let end =
        shared_length(old[start..].split_inclusive('\n').rev(), new[start..].split_inclusive('\n').rev());
    Edit::replace(Span::new(start, old.len() - end), &new[start..new.len() - end])
}

/// Of the lines that both start with.
pub fn shared_length<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
    old.zip(new).take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
}
