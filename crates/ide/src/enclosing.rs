//! The ever larger parts of the program around a place, for growing a selection.

use liffig_syntax::{Expr, Program, Span, Token, TokenKind, tokens};

use crate::layout::body_span;

/// For each offset, the spans around it from the smallest to the whole text. Each holds the one before.
pub fn enclosing_spans(program: &Program, offsets: &[usize]) -> Vec<Vec<Span>> {
    let (tokens, parts) = (tokens(program), structure(program));
    let around = |offset: &usize| {
        let token = token_at(&tokens, *offset).map(|token| token.span);
        let inmost = token.unwrap_or(Span::at(*offset));
        let mut spans: Vec<Span> = parts.iter().copied().filter(|part| part.contains(inmost)).collect();
        spans.extend(token.into_iter().chain([Span::new(0, program.text.len())]));
        spans.sort_by_key(|span| span.end - span.start);
        spans.dedup_by(|larger, smaller| larger == smaller || !larger.contains(*smaller));
        spans
    };
    offsets.iter().map(around).collect()
}

/// The token that a cursor touches. Between a word and a symbol, the word is meant.
pub(crate) fn token_at(tokens: &[Token], offset: usize) -> Option<Token> {
    let after = tokens.partition_point(|token| token.span.start <= offset);
    let touching = tokens[..after].iter().rev().take_while(|token| token.span.touches(offset));
    touching.min_by_key(|token| matches!(token.kind, TokenKind::Operator | TokenKind::Punctuation)).copied()
}

fn structure(program: &Program) -> Vec<Span> {
    let mut spans = Vec::new();
    for label in &program.labels {
        spans.extend([label.span, label.name_span.cover(label.assertion.span)]);
        spans.extend(
            body_span(label).into_iter().chain(label.decreases.iter().map(|decreases| decreases.span)),
        );
    }
    for triple in &program.triples {
        spans
            .extend(triple.commands.iter().map(|command| command.span).chain([triple.span, triple.end_span]));
    }
    spans.extend(program.defs.iter().map(|def| def.span).chain(program.stated().map(|axiom| axiom.span)));
    roots(program).into_iter().for_each(|root| root.walk(&mut |expr| spans.push(expr.span)));
    spans.retain(|span| span.start < span.end);
    spans
}

/// Every expression that is part of no other.
pub(crate) fn roots(program: &Program) -> Vec<&Expr> {
    let mut roots: Vec<&Expr> = program.defs.iter().flat_map(|def| &def.body).collect();
    roots.extend(program.stated().map(|axiom| &axiom.formula));
    for label in &program.labels {
        roots.push(&label.assertion);
        roots.extend(label.decreases.iter().flat_map(|decreases| &decreases.measure));
    }
    for command in program.triples.iter().flat_map(|triple| &triple.commands) {
        command.for_each_expr(|expr| roots.push(expr));
    }
    roots
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::parsed;

    fn growing(text: &str) -> Vec<String> {
        let (program, offset) = parsed(text);
        enclosing_spans(&program, &[offset])[0].iter().map(|span| program.source(*span).to_owned()).collect()
    }

    #[test]
    fn a_selection_grows_from_the_word_to_the_text() {
        assert_eq!(
            growing("S: true\n  if y > 0 -> x := 2*yy$0+1; return\n  fi\n"),
            [
                "yy",
                "2*yy",
                "2*yy+1",
                "x := 2*yy+1",
                "y > 0 -> x := 2*yy+1; return",
                "if y > 0 -> x := 2*yy+1; return\n  fi",
                "S: true\n  if y > 0 -> x := 2*yy+1; return\n  fi",
                "S: true\n  if y > 0 -> x := 2*yy+1; return\n  fi\n"
            ]
        );
        assert_eq!(growing("$0"), [""]);
    }
}
