//! Keeps each comment with the label, declaration or triple that it stands by.

use crate::lexer::{Kind, Lexer};
use crate::lines::{is_blank, is_line_break};
use crate::{LabelId, Span, TripleId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Label(LabelId),
    Declaration,
    /// Written anew, so the comments inside it go before it. The others are copied with theirs.
    Triple(TripleId),
}

pub(super) struct Element {
    pub span: Span,
    pub role: Role,
    /// Whole lines; an empty one stands for a blank line.
    before: Vec<String>,
    after: Vec<String>,
}

impl Element {
    pub fn new(span: Span, role: Role) -> Element {
        Element { span, role, before: Vec::new(), after: Vec::new() }
    }

    pub fn write(&self, text: &str, lines: &mut Vec<String>) {
        lines.extend(self.before.iter().cloned());
        let mut after = self.after.iter();
        lines.push(after.next().map_or_else(|| text.to_owned(), |comment| format!("{text} {comment}")));
        lines.extend(after.cloned());
    }
}

/// Gives the comments to the `elements`, which are in order. Those before the first and after the last are left over.
pub(super) fn attach(text: &str, extent: Span, elements: &mut [Element]) -> (Vec<String>, Vec<String>) {
    let (mut prologue, mut epilogue) = (Vec::new(), Vec::new());
    for lexeme in Lexer::within(text, extent).filter(|lexeme| lexeme.is_trivia()) {
        let next = elements.partition_point(|element| element.span.start < lexeme.span.start);
        let (earlier, later) = elements.split_at_mut(next);
        let written = lexeme.text(text).trim_start_matches([',', ' ', '\t']);
        // A remark is about a formula; apart from one it has to be a comment.
        let alone = if lexeme.kind == Kind::Remark { format!("// {written}") } else { written.to_owned() };
        let lines = match earlier.last_mut() {
            None => &mut prologue,
            Some(within) if within.span.contains(lexeme.span) => {
                within.before.extend(matches!(within.role, Role::Triple(_)).then_some(alone));
                continue;
            }
            Some(previous) if !lexeme.starts_line => {
                previous.after.push(if previous.after.is_empty() { written.to_owned() } else { alone });
                continue;
            }
            Some(_) => later.first_mut().map_or(&mut epilogue, |next| &mut next.before),
        };
        lines.extend(follows_blank_line(text, lexeme.span.start).then(String::new));
        lines.push(alone);
    }
    for (index, element) in elements.iter_mut().enumerate() {
        if !matches!(element.role, Role::Triple(_)) && follows_blank_line(text, element.span.start) {
            if index == 0 { &mut prologue } else { &mut element.before }.push(String::new());
        }
    }
    (prologue, epilogue)
}

fn follows_blank_line(text: &str, offset: usize) -> bool {
    let before = &text[..offset];
    let gap = &before[before.trim_end_matches(|c| is_blank(c) || is_line_break(c)).len()..];
    crate::lines::count_line_ends(gap) > 1
}
