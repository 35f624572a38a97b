//! Comments, declarations and contracts in another notation. They start no piece, so they are found within any.

use super::super::{Mended, Mender, Place, span_of};
use super::marks::opens_comment;
use super::routine::{has_commands, is_routine};
use super::words::Words;
use crate::lexer::Lexeme;
use crate::lines::{is_line_break, line_end};
use crate::read::Reader;
use crate::{Edit, Problem, Span};

const DECLARING: [&str; 28] = [
    "function",
    "predicate",
    "func",
    "fun",
    "fn",
    "define",
    "ghost",
    "pure",
    "recursive",
    "static",
    "theorem",
    "corollary",
    "proposition",
    "claim",
    "Lemma",
    "Theorem",
    "postulate",
    "constant",
    "final",
    "con",
    "#",
    "let",
    "assume",
    "int",
    "bool",
    "real",
    "double",
    "float",
];

/// The label that a clause of a contract is in Liffig.
fn label_for(word: &str) -> Option<&'static str> {
    match word {
        "requires" | "require" | "pre" | "precondition" => Some("S"),
        "ensures" | "ensure" | "post" | "postcondition" => Some("H"),
        _ => None,
    }
}

/// The text with blanks in place of such lines, and their errors. `None` if it has none.
pub(in crate::read) fn set_aside(
    reader: &mut Reader,
    text: &str,
    lexemes: &[Lexeme],
) -> Option<(String, Mended)> {
    if has_commands(text, lexemes) {
        return None;
    }
    let mut mender = Mender { reader, text, mended: Mended::default() };
    let words = Words { text, lexemes };
    let mut at = 0;
    while at < words.len() {
        at += mender.foreign_line(words, at).unwrap_or(1);
    }
    let mut blanked = (!mender.mended.problems.is_empty()).then(|| text.as_bytes().to_vec())?;
    for patch in std::mem::take(&mut mender.mended.patches) {
        blanked[patch.span.range()]
            .iter_mut()
            .filter(|it| !is_line_break(char::from(**it)))
            .for_each(|it| *it = b' ');
    }
    Some((String::from_utf8(blanked).ok()?, mender.mended))
}

impl Mender<'_> {
    /// How many lexemes it has, if one starts here.
    fn foreign_line(&mut self, words: Words, at: usize) -> Option<usize> {
        let (first, rest) = (&words.lexemes[at], &words.lexemes[at..]);
        if opens_comment(words, at) {
            // After a formula `#` might be an operator, so there it is left to be respelt with that formula.
            let ends_command = words.before(at.wrapping_sub(1)) == "goto"
                || matches!(words.before(at), ";" | "fi" | "return");
            if !first.starts_line && !ends_command {
                return None;
            }
            let message = format!("Expected `//` before a comment, but found {}.", self.quote(first));
            let problem = Problem::syntax(first.span, message)
                .with_safe_fix("Replace with `//`", Edit::replace(first.span, "//"));
            let span = Span::new(first.span.start, line_end(self.text, first.span.start));
            self.report(problem);
            self.mended.patches.push(Edit::replace(span, ""));
            return Some(words.line_end(at) - at);
        }
        let is_variable = matches!(words.at(at + 1), ":=" | "=" | ":" | "," | "[" | "++" | "--" | "+" | "");
        if !first.starts_line
            || is_variable
            || words.starts_line(at + 1)
            || (at > 0 && words.before(at) == "&")
        {
            return None;
        }
        if let Some(label) = label_for(words.at(at)) {
            return Some(self.contract_clause(words, at, label));
        }
        // Within a body these are commands.
        let may_be_command = matches!(words.at(at), "assume" | "let" | "int") && words.at(1) == ":";
        if !DECLARING.contains(&words.at(at)) || may_be_command {
            return None;
        }
        let rest = &rest[..rest.len().min(super::LONGEST)];
        let window = self.words(rest);
        let braced = window.skip(window.until(0, &["{"]));
        let lengths = [(!is_routine(self.text, rest)).then(|| 1 + self.formula_length(&rest[1..])), braced];
        lengths.into_iter().flatten().find(|length| self.foreign_declaration(&rest[..*length]))
    }

    /// It takes in the further clauses of its kind, and the body that follows them.
    fn contract_clause(&mut self, words: Words, start: usize, label: &str) -> usize {
        let keyword = &words.lexemes[start];
        let clauses = || (start + 1..words.len()).filter(|at| words.starts_line(*at));
        let end = clauses()
            .find(|at| label_for(words.at(*at)).is_some_and(|it| it != label))
            .unwrap_or(words.len());
        let which = if label == "S" { "start" } else { "halt" };
        let message = format!(
            "Expected `{label}:`, but found {}: this is the assertion of the {which} label.",
            self.quote(keyword)
        );
        let mut problem = Problem::syntax(keyword.span, message)
            .with_fix(format!("Replace with `{label}:`"), Edit::replace(keyword.span, format!("{label}:")));
        let further = clauses().take_while(|at| *at < end).filter(|at| label_for(words.at(*at)).is_some());
        let further: Vec<usize> = further.collect();
        problem.fixes[0].edits.extend(further.iter().map(|at| Edit::replace(words.lexemes[*at].span, "&")));
        for at in [start].into_iter().chain(further.iter().copied()).filter(|_| !further.is_empty()) {
            let formula = &words.lexemes[at + 1..words.line_end(at)];
            let written = words.source(at + 1..words.line_end(at));
            if super::words::conjunct(written) != written && self.fits(formula, Place::Assertion) {
                problem.fixes[0].edits.push(Edit::replace(span_of(formula), format!("({written})")));
            }
        }
        self.report(problem);
        self.cover(&words.lexemes[start..end], "");
        self.mended.guesses.declared.push(label.into());
        self.mended.has_stray_text = true;
        end - start
    }
}
