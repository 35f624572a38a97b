//! The column that the formatter gives a line, judged by the words up to its first few.

use liffig_syntax::Lexeme;
use liffig_syntax::columns::{BODY, CONTINUED, GUARDED, SEPARATOR};

use super::Line;
use crate::place::{Scan, Section, as_declaration, is_heading, starts_with_note};

/// For an empty line, the column of what is likely to come. Unless the line `is_ended`, its last word may grow.
pub(super) fn column(line: &Line, is_ended: bool) -> usize {
    let scan = Scan::of(&line.text[..line.span.start]);
    let source = &line.text[line.span.range()];
    let words: Vec<Lexeme> = line.lexemes.iter().copied().filter(|it| !it.is_trivia()).collect();
    let Some(first) = words.first() else { return going_on(&scan) };
    let may_grow = |word: &Lexeme| !is_ended && word.span.end == line.span.end;
    let takes_command = matches!(scan.section, Section::Body | Section::Commands | Section::TripleCommands)
        && !has_jumped(&scan);
    let is_label = first.is_word() && words.get(1).is_some_and(|next| next.is(":")) && !scan.follows(&["?"]);
    match as_declaration(*first, source).plain {
        // `x:` is more likely half of `x:=`.
        _ if is_label && takes_command && may_grow(&words[1]) && !starts_capital(source) => going_on(&scan),
        _ if is_label || is_heading(source) => 0,
        "fi" if has_jumped(&scan) => BODY,
        "if" | "return" if !scan.is_in_if && scan.section != Section::TripleCommands => BODY,
        // `var` may become `variance`.
        _ if may_grow(first) && first.plain.starts_with(char::is_alphabetic) => going_on(&scan),
        "def" | "axiom" | "var" | "const" => 0,
        "fi" | "decreases" => BODY,
        "|" | "▯" if scan.is_in_if && scan.section != Section::Guard => SEPARATOR,
        "[" if has_jumped(&scan) && scan.is_in_if => BODY,
        "{" if scan.takes_note(starts_with_note(source)) => going_on(&scan),
        // A triple's target on a line of its own, or too little to tell it or a note from the next triple.
        "{" if scan.section == Section::TripleCommands && words.len() <= 3 => CONTINUED,
        "{" if scan.section == Section::Body && words.len() <= 2 => BODY,
        "{" => 0,
        // It may become `++`.
        "+" if may_grow(first) => going_on(&scan),
        _ if first.continues_formula(line.text) && !scan.is_in_if => after_formula(&scan),
        // After a jump, a word is the start of `fi` or of a label.
        _ if scan.is_in_if && !(has_jumped(&scan) && first.is_word()) => GUARDED,
        _ => going_on(&scan),
    }
}

fn starts_capital(source: &str) -> bool {
    source.trim_start().starts_with(char::is_uppercase)
}

/// No command can follow.
fn has_jumped(scan: &Scan) -> bool {
    scan.section == Section::Ended || (scan.section == Section::Commands && scan.follows(&["..."]))
}

/// For a line that says nothing of itself.
fn going_on(scan: &Scan) -> usize {
    use Section::*;
    match scan.section {
        _ if has_jumped(scan) && scan.is_in_if => SEPARATOR,
        _ if scan.is_in_if => GUARDED,
        _ if has_jumped(scan) => 0,
        Top | Ended => 0,
        Assertion => SEPARATOR,
        Body | Guard | Commands | Note | Goto => BODY,
        Measure | Source | TripleCommands | Target | Names | Type | DefHead | Definition => CONTINUED,
    }
}

/// For a line that takes up a formula which seemed whole.
fn after_formula(scan: &Scan) -> usize {
    match scan.section {
        Section::Body if scan.passed.iter().any(|lexeme| lexeme.is("decreases")) => CONTINUED,
        Section::Body => SEPARATOR,
        Section::Top => CONTINUED,
        _ => going_on(scan),
    }
}
