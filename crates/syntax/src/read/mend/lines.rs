//! Where an assertion ends, in text that the grammar could not follow.

use tree_sitter_liffig::words::BODY_STARTS;

use super::{Mender, Place};
use crate::lexer::{Kind, Lexeme};

pub(super) fn lines(lexemes: &[Lexeme]) -> impl Iterator<Item = &[Lexeme]> {
    lexemes.chunk_by(|_, next| !next.starts_line)
}

pub(super) fn first_line(lexemes: &[Lexeme]) -> &[Lexeme] {
    lines(lexemes).next().unwrap_or_default()
}

fn deepen(depth: usize, lexeme: &Lexeme) -> usize {
    match lexeme.plain {
        "(" | "[" => depth + 1,
        ")" | "]" => depth.saturating_sub(1),
        _ => depth,
    }
}

/// The lexemes before which no bracket is open, with their indexes.
pub(super) fn outside_brackets(lexemes: &[Lexeme]) -> impl Iterator<Item = (usize, &Lexeme)> {
    let mut depth = 0;
    lexemes.iter().enumerate().filter(move |(_, lexeme)| {
        let before = depth;
        depth = deepen(depth, lexeme);
        before == 0
    })
}

/// Whether a term or a command can end with this.
pub(super) fn ends_operand(lexeme: &Lexeme) -> bool {
    matches!(lexeme.kind, Kind::Word | Kind::Number | Kind::Quotation)
        || lexeme.is_any(&[")", "]", "}", "...", "true", "false", "++", "--", "skip", "return"])
}

fn wants_more(lexeme: &Lexeme) -> bool {
    matches!(lexeme.kind, Kind::Symbol | Kind::Keyword)
        && !ends_operand(lexeme)
        && !lexeme.is_any(&[".", ";"])
}

impl Mender<'_> {
    /// How many lexemes belong to the formula that starts here and may run over several lines.
    pub(super) fn formula_length(&self, lexemes: &[Lexeme]) -> usize {
        let (mut length, mut depth) = (0, 0);
        for line in lines(lexemes) {
            let goes_on = depth > 0
                || lexemes[..length].last().is_none_or(wants_more)
                || line[0].is(")")
                || line[0].continues_formula(self.text)
                || self.starts_with_operator(line);
            if line[0].starts_line && (!goes_on || self.is_code(line)) {
                break;
            }
            length += line.len();
            depth = line.iter().fold(depth, deepen);
        }
        length
    }

    /// No command starts so. The line is the rest of the formula above, which is not to be read without it.
    fn starts_with_operator(&self, line: &[Lexeme]) -> bool {
        let is_apart = line.get(1).is_some_and(|next| line[0].span.end < next.span.start);
        let is_word = matches!(line[0].text(self.text), "div" | "implies" | "iff" | "xor" | "invariant");
        line[0].is_any(&["-", "/", "%", "mod", "^", "in"])
            || line[0].kind == Kind::Unknown
            || (is_apart && (line[0].is("*") || is_word) && !super::commands::starts_assignment(line, &["="]))
    }

    fn is_code(&self, line: &[Lexeme]) -> bool {
        let has_arrow =
            line.iter().any(|lexeme| lexeme.is("->") && (line[0].is("|") || !lexeme.may_imply(self.text)));
        let is_plainly_formula = line[0].is_any(&["&", "and"]);
        line[0].is("{")
            || BODY_STARTS.contains(&self.meant(&line[0]))
            || (!is_plainly_formula
                && (has_arrow || line.iter().any(|lexeme| lexeme.is_any(&[":=", "goto"]))))
    }

    /// Where the body starts, if it follows the assertion on the same line.
    pub(super) fn inline_body(&mut self, assertion: &[Lexeme]) -> Option<usize> {
        let last_line = lines(assertion).last()?;
        let has_arrow = last_line.iter().any(|lexeme| lexeme.is("->"));
        let index = last_line.iter().position(|lexeme| match lexeme.plain {
            "if" => has_arrow,
            plain => matches!(plain, "goto" | "return"),
        })?;
        let start = assertion.len() - last_line.len() + index;
        (!self.fits(assertion, Place::Assertion) && self.fits(&assertion[..start], Place::Assertion))
            .then_some(start)
    }
}
