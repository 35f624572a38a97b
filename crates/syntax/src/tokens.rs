//! What each stretch of the text is, for highlighting and hover.

use crate::lexer::{Kind, Lexeme, Lexer};
use crate::{Aggregation, Builtin, Program, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// That of a comment, a phrase or prose may hold line ends.
    pub span: Span,
    pub kind: TokenKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// `and`, `mod`, `true`, `∀` and the `in` of a quantifier among them.
    Keyword,
    Operator,
    Punctuation,
    Number,
    /// A label, variable, binder or `def`; [`crate::occurrences`] says which.
    Name,
    Builtin(Builtin),
    /// The word of `sum k in …` or of `sum(a[…])`.
    Aggregate(Aggregation),
    /// `int`, `real` or `bool` in a declaration.
    Type,
    /// The words of a formal phrase that stand together, as one token.
    Phrase(Phrase),
    Prose,
    /// `i.e.` and the rest of its line.
    Remark,
    Comment,
    /// One of the two headings, or the dashes under it.
    Heading,
    Hole,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phrase {
    Allocated,
    Sorted,
    Permutation,
    OnlyElements,
    Printed,
    ForAll,
    /// `there exists`, and its `such that`.
    Exists,
    With,
}

/// All of the program's part of the text but its blanks, in order and without overlap.
pub fn tokens(program: &Program) -> Vec<Token> {
    let mut marks = program.marks.iter().peekable();
    let mut lexemes = Lexer::within(&program.text, program.extent).peekable();
    let mut tokens: Vec<Token> = Vec::new();
    while let Some(mut lexeme) = lexemes.next() {
        let done = tokens.last().map_or(0, |last| last.span.end);
        if lexeme.span.end <= done {
            continue;
        }
        // Prose keeps the comma before a remark.
        lexeme.span.start = lexeme.span.start.max(done);
        while marks.next_if(|mark| mark.span.start < lexeme.span.start).is_some() {}
        tokens.push(marks.next_if(|mark| mark.span.start == lexeme.span.start).copied().unwrap_or_else(
            || {
                let is_called = lexemes.peek().is_some_and(|next| next.is("("));
                Token { span: lexeme.span, kind: kind(program, &lexeme, is_called) }
            },
        ));
    }
    tokens
}

fn kind(program: &Program, lexeme: &Lexeme, is_called: bool) -> TokenKind {
    match lexeme.kind {
        Kind::Word => {
            let word = lexeme.text(&program.text);
            let builtin = Builtin::ALL.into_iter().find(|builtin| is_called && builtin.name() == word);
            builtin.filter(|_| program.def(word).is_none()).map_or(TokenKind::Name, TokenKind::Builtin)
        }
        Kind::Keyword => TokenKind::Keyword,
        Kind::Number => TokenKind::Number,
        Kind::Quotation => TokenKind::Prose,
        Kind::Comment | Kind::OpenComment => TokenKind::Comment,
        Kind::Remark => TokenKind::Remark,
        Kind::Unknown => TokenKind::Unknown,
        Kind::Symbol => match lexeme.plain {
            "..." => TokenKind::Hole,
            "forall" | "exists" | "in" => TokenKind::Keyword,
            "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | ":" | "." => TokenKind::Punctuation,
            _ => TokenKind::Operator,
        },
    }
}
