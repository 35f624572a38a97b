//! Code as text: its words, and the helpers of a runtime that it uses. An unused one would be a warning.

use std::collections::BTreeSet;

use liffig_syntax::Comparison;

/// The name and the text of each helper. One stands under `marker` and its name, after those that it uses.
pub fn split<'t>(runtime: &'t str, marker: &'t str) -> impl Iterator<Item = (&'t str, &'t str)> {
    let parts = runtime.split(marker).skip(1).filter_map(|part| part.split_once('\n'));
    parts.map(|(name, text)| (name.trim(), text.trim()))
}

/// The helpers that `code` names, and those that they use in turn.
pub fn needed_by<'t>(code: &str, helpers: Vec<(&'t str, &'t str)>, line_comment: &str) -> Vec<&'t str> {
    let mut named: BTreeSet<&str> = words(code, line_comment).collect();
    let mut needed = Vec::new();
    for (name, text) in helpers.into_iter().rev() {
        if named.contains(name) {
            named.extend(words(text, line_comment));
            needed.push(text);
        }
    }
    needed.reverse();
    needed
}

/// The words of `code` outside its comments and strings, other than fields and methods.
pub fn words<'c>(mut code: &'c str, line_comment: &str) -> impl Iterator<Item = &'c str> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    std::iter::from_fn(move || {
        loop {
            let first = code.chars().next()?;
            let length = match first {
                _ if code.starts_with(line_comment) => code.find('\n'),
                '/' if code.starts_with("/*") => code.find("*/").map(|end| end + 2),
                '"' if code.starts_with("\"\"\"") => code[3..].find("\"\"\"").map(|end| end + 6),
                '"' => quoted_length(code),
                '\'' if code.as_bytes().get(2) == Some(&b'\'') => Some(3),
                '.' if code.starts_with("..") => Some(2),
                '.' => code[1..].find(|c| !is_word(c)).map(|end| end + 1),
                _ if is_word(first) => code.find(|c| !is_word(c)),
                _ => Some(first.len_utf8()),
            };
            let (token, rest) = code.split_at(length.unwrap_or(code.len()));
            code = rest;
            if is_word(first) {
                return Some(token);
            }
        }
    })
}

fn quoted_length(code: &str) -> Option<usize> {
    let bytes = code.as_bytes();
    let mut at = 1;
    while *bytes.get(at)? != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// In ASCII, and starting with a letter.
pub fn spell(name: &str) -> String {
    let letter = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c.is_ascii() => "_".to_string(),
        _ => format!("u{:04x}", c as u32),
    };
    let spelt: String = name.chars().map(letter).collect();
    if spelt.starts_with(|c: char| c.is_ascii_alphabetic()) { spelt } else { format!("n{spelt}") }
}

pub fn sign(op: Comparison) -> &'static str {
    if op == Comparison::Eq { "==" } else { op.symbol() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn comments_strings_and_fields_have_no_words() {
        let words: Vec<&str> =
            super::words("f(x_1.y, \"g \\\" h\", '\"', a..b) /* i */ j // k\nl", "//").collect();
        assert_eq!(words, ["f", "x_1", "a", "b", "j", "l"]);
    }
}
