//! Lines and blanks, whatever the line ends.

pub fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// Space within a line, the invisible kinds and the byte-order mark included.
pub(crate) fn is_blank(c: char) -> bool {
    (c.is_whitespace() && !is_line_break(c)) || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn line_ending(text: &str) -> &'static str {
    match text.find(is_line_break).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

pub fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(is_line_break).map_or(0, |at| at + 1)
}

pub fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find(is_line_break).map_or(text.len(), |at| offset + at)
}

/// The blanks that begin the line of `offset`.
pub fn indentation(text: &str, offset: usize) -> &str {
    let line = text[line_start(text, offset)..].trim_start_matches('\u{feff}');
    &line[..line.len() - line.trim_start_matches(is_blank).len()]
}

pub(crate) fn count_line_ends(text: &str) -> usize {
    text.matches(is_line_break).count() - text.matches("\r\n").count()
}
