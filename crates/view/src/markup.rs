//! Fitting and escaping text for the views.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub use liffig_run::text::printable;

/// The colours and type of everything inside an element of the class `liffig`.
pub const THEME: &str = include_str!("theme.css");

/// What a click does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Links {
    None,
    /// It scrolls to the line in the page's own listing.
    WithinPage,
    /// The editor sees to it.
    ToEditor,
}

impl Links {
    /// Makes `content`, in HTML or SVG, lead to that line of the source.
    pub fn to_line(self, line: usize, class: &str, content: &str) -> String {
        match self {
            Links::None => format!("<g class=\"{class}\">{content}</g>"),
            Links::WithinPage => {
                format!("<a class=\"{class}\" data-line=\"{line}\" href=\"#L{line}\">{content}</a>")
            }
            Links::ToEditor => {
                format!("<a class=\"{class}\" data-line=\"{line}\" tabindex=\"0\">{content}</a>")
            }
        }
    }
}

/// For HTML and XML, in content and in attributes.
pub fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// For a `title`, as an attribute or an element.
pub fn tooltip(lines: &[String]) -> String {
    lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("&#10;")
}

/// A message in HTML. Messages quote the program between backticks.
pub fn with_code(line: &str) -> String {
    let piece = |(position, piece)| match position % 2 {
        0 => escape(piece),
        _ => format!("<code>{}</code>", escape(piece)),
    };
    line.split('`').enumerate().map(piece).collect()
}

/// Fills lines of at most `width` columns with `pieces`, a space apart. A longer piece gets its own line.
pub fn fill(pieces: impl IntoIterator<Item = impl AsRef<str>>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        let piece = piece.as_ref();
        match lines.last_mut() {
            Some(line) if line.width() + 1 + piece.width() <= width => *line += &format!(" {piece}"),
            _ => lines.push(piece.to_string()),
        }
    }
    lines
}

/// Cuts `text` down to `width` columns, the last of them an ellipsis.
pub(crate) fn shorten(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_string();
    }
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used < width
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// Each part with the semicolon that separates it from the next.
pub(crate) fn with_semicolons(parts: &[impl AsRef<str>]) -> Vec<String> {
    let semicolon = |position: usize| if position + 1 < parts.len() { ";" } else { "" };
    parts
        .iter()
        .enumerate()
        .map(|(position, part)| format!("{}{}", part.as_ref(), semicolon(position)))
        .collect()
}
