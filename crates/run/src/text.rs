//! Pieces of the program's text, and the wording that several outputs share.

use liffig_syntax::{Program, Span};

/// The text of `span` on one line, without its comments.
pub fn one_line(program: &Program, span: Span) -> String {
    printable(&program.one_line(span))
}

/// Replaces what a terminal would obey, XML would reject, or a reader would see out of order.
pub fn printable(text: &str) -> String {
    let is_harmful = |c: char| {
        (c.is_control() && c != '\t')
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_harmful, "\u{fffd}")
}

/// Program text for a message or a title: on one line, and cut short if need be.
pub fn abridged(text: &str) -> String {
    const LONGEST: usize = 160;
    let line = text.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}

/// Where each line starts. Lines end in LF, CRLF or CR.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Lines {
        let ends = text.match_indices(['\n', '\r']).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        Lines(std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect())
    }

    /// Counted from 1.
    pub fn number(&self, offset: usize) -> usize {
        self.0.partition_point(|start| *start <= offset)
    }

    /// Each line without its line end. Nothing after the last line end is no line.
    pub fn spans<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Span> + 'a {
        let ends = self.0.iter().skip(1).copied().chain([text.len()]);
        self.0.iter().zip(ends).filter(|(start, end)| *start < end).map(|(&start, end)| {
            Span::new(start, start + text[start..end].trim_end_matches(['\n', '\r']).len())
        })
    }
}

/// `1 step`, `2 steps`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_end_in_any_of_three_ways() {
        let text = "a\r\nb\rc\n\nd";
        let lines = Lines::new(text);
        let all: Vec<&str> = lines.spans(text).map(|span| &text[span.range()]).collect();
        assert_eq!(all, ["a", "b", "c", "", "d"]);
        assert_eq!([0, 2, 3, 5, 8].map(|offset| lines.number(offset)), [1, 1, 2, 3, 5]);
    }
}
