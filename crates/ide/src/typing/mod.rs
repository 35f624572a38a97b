//! Lays out what has just been typed as the formatter will, although its block is not finished.

mod column;
mod spacing;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use liffig_syntax::limits::MAX_FILE_BYTES;
use liffig_syntax::lines::{indentation, line_end, line_start};
use liffig_syntax::{Edit, Lexeme, LexemeKind, Lexer, Span};

use column::column;
use spacing::spacing;

/// Each line costs a reading of the text before it, and nobody types more between two answers.
const MOST_LINES: usize = 200;

/// `typed` are the stretches that have been typed. A line whose first words are among them goes to its column, and
/// one that they end is spaced as well. Only white space changes.
pub fn typed_layout(text: &str, typed: &[Span]) -> Vec<Edit> {
    if text.len() > MAX_FILE_BYTES {
        return Vec::new();
    }
    let lexemes: Vec<Lexeme> = Lexer::new(text).collect();
    let mut edits = BTreeMap::new();
    for (start, is_ended) in touched_lines(text, typed).into_iter().take(MOST_LINES) {
        let Some(line) = Line::at(text, &lexemes, start) else { continue };
        let column = if is_ended && line.lexemes.is_empty() { 0 } else { column(&line, is_ended) };
        if !line.is_comment() {
            edits.insert(start, line.indented(column));
        } else {
            // It is indented like what it comes before, which is known if that is there already.
            let next = lexemes.iter().find(|next| next.span.start > start && !next.is_trivia());
            let next = next.and_then(|next| Line::at(text, &lexemes, line_start(text, next.span.start)));
            edits.insert(start, line.indented(next.map_or(column, |next| self::column(&next, true))));
        }
        if line.lexemes.iter().any(|lexeme| !lexeme.is_trivia()) {
            edits.extend(
                line.comments_above(&lexemes).map(|above| (above.span.start, above.indented(column))),
            );
            if is_ended {
                edits.extend(spacing(&line).into_iter().map(|edit| (edit.span.start, edit)));
            }
        }
    }
    edits.into_values().filter(|edit| text[edit.span.range()] != edit.text).collect()
}

/// The starts of the lines to lay out, each with whether its line break was typed.
fn touched_lines(text: &str, typed: &[Span]) -> BTreeMap<usize, bool> {
    let mut lines = BTreeMap::new();
    for span in typed {
        let mut start = line_start(text, span.start);
        loop {
            let end = line_end(text, start);
            let is_ended = end < span.end;
            if is_ended || span.start < start || touches_first_words(text, Span::new(start, end), *span) {
                *lines.entry(start).or_default() |= is_ended;
            }
            if !is_ended {
                break;
            }
            start = end + line_break(text, end).len();
        }
    }
    lines
}

/// They settle the column: the longest case is `{A} x`. Elsewhere a user's own indentation is left alone.
fn touches_first_words(text: &str, line: Span, typed: Span) -> bool {
    let words: Vec<Lexeme> = Lexer::new(&text[line.range()]).take(4).collect();
    let (Some(first), Some(last)) = (words.first(), words.last()) else { return false };
    line.start + first.span.start < typed.end && typed.start <= line.start + last.span.end
}

/// The line break that starts at `offset`.
fn line_break(text: &str, offset: usize) -> &str {
    if text[offset..].starts_with("\r\n") { "\r\n" } else { &text[offset..=offset] }
}

struct Line<'a> {
    text: &'a str,
    /// Without its line break.
    span: Span,
    /// Those that start on it.
    lexemes: &'a [Lexeme],
}

impl<'a> Line<'a> {
    /// `None` inside a comment, whose layout is the user's.
    fn at(text: &'a str, lexemes: &'a [Lexeme], start: usize) -> Option<Line<'a>> {
        let end = line_end(text, start);
        let (before, rest) = lexemes.split_at(lexemes.partition_point(|it| it.span.start < start));
        let is_in_comment = before.last().is_some_and(|last| {
            last.span.end > start
                || (last.kind == LexemeKind::OpenComment && text[start..end].trim().is_empty())
        });
        let lexemes = &rest[..rest.partition_point(|it| it.span.start < end)];
        let mark = text[start..].len() - text[start..].trim_start_matches('\u{feff}').len();
        (!is_in_comment).then_some(Line { text, span: Span::new(start + mark, end), lexemes })
    }

    fn is_comment(&self) -> bool {
        !self.lexemes.is_empty() && self.lexemes.iter().all(Lexeme::is_trivia)
    }

    fn indented(&self, column: usize) -> Edit {
        let old = indentation(self.text, self.span.start);
        Edit::replace(Span::new(self.span.start, self.span.start + old.len()), " ".repeat(column))
    }

    /// The lines of comment between this one and the code above it.
    fn comments_above(&self, lexemes: &'a [Lexeme]) -> impl Iterator<Item = Line<'a>> {
        let text = self.text;
        let before = &lexemes[..lexemes.partition_point(|it| it.span.start < self.span.start)];
        let comments = before.iter().rev().take_while(|it| it.kind == LexemeKind::Comment && it.starts_line);
        comments.filter_map(move |comment| Line::at(text, lexemes, line_start(text, comment.span.start)))
    }
}
