//! What each word and symbol is, for semantic highlighting.

use liffig_syntax::lines::is_line_break;
use liffig_syntax::{Occurrence, Program, Span, Symbol, TokenKind, occurrences, tokens};
use rustc_hash::FxHashSet;

use crate::definition::occurrence_at;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coloured {
    pub span: Span,
    pub role: Role,
    pub is_declaration: bool,
    pub is_write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Label,
    Variable,
    Constant,
    Bound,
    Def,
    Builtin,
    Type,
    /// Formal phrases and headings too.
    Keyword,
    Operator,
    Number,
    Prose,
    Comment,
    Hole,
}

/// In the order of the text, none overlapping and none over a line end. Punctuation and unknown names are left out.
pub fn colouring(file: &Program) -> Vec<Coloured> {
    file.with_others().flat_map(of_program).collect()
}

fn of_program(program: &Program) -> Vec<Coloured> {
    let mentions = occurrences(program);
    let assigned: FxHashSet<&str> =
        program.variables.iter().filter(|it| it.is_assigned).map(|it| &*it.name).collect();
    let declared: FxHashSet<Span> =
        program.variables.iter().filter(|it| it.is_declared).map(|it| it.span).collect();
    let named = |mention: &Occurrence| {
        let (role, is_declaration) = match &mention.symbol {
            Symbol::Label(_) => (Role::Label, mention.is_definition),
            Symbol::Def(_) | Symbol::Procedure(_) => (Role::Def, mention.is_definition),
            Symbol::Bound(_) => (Role::Bound, mention.is_definition),
            Symbol::Variable(name) if assigned.contains(&**name) => {
                (Role::Variable, declared.contains(&mention.span))
            }
            Symbol::Variable(_) => (Role::Constant, declared.contains(&mention.span)),
        };
        Coloured { span: mention.span, role, is_declaration, is_write: mention.is_write }
    };
    let mut coloured = Vec::new();
    for token in tokens(program) {
        let unnamed = |role| Coloured { span: token.span, role, is_declaration: false, is_write: false };
        match occurrence_at(&mentions, token.span.start).filter(|mention| mention.span.contains(token.span)) {
            // The star of `*j` is a token of its own, and both are coloured as one.
            Some(mention) if mention.span.start < token.span.start => {}
            Some(mention) => coloured.extend(by_lines(program, named(mention))),
            None => coloured
                .extend(role(token.kind).into_iter().flat_map(|role| by_lines(program, unnamed(role)))),
        }
    }
    coloured
}

fn role(kind: TokenKind) -> Option<Role> {
    Some(match kind {
        TokenKind::Keyword | TokenKind::Phrase(_) | TokenKind::Heading => Role::Keyword,
        TokenKind::Operator => Role::Operator,
        TokenKind::Number => Role::Number,
        TokenKind::Builtin(_) | TokenKind::Aggregate(_) => Role::Builtin,
        TokenKind::Type => Role::Type,
        TokenKind::Prose => Role::Prose,
        TokenKind::Remark | TokenKind::Comment => Role::Comment,
        TokenKind::Hole => Role::Hole,
        TokenKind::Name | TokenKind::Punctuation | TokenKind::Unknown => return None,
    })
}

fn by_lines(program: &Program, whole: Coloured) -> impl Iterator<Item = Coloured> {
    let mut next = whole.span.start;
    program.source(whole.span).split_inclusive(is_line_break).filter_map(move |line| {
        next += line.len();
        let start = next - line.trim_start().len();
        let span = Span::new(start, start + line.trim().len());
        (span.start < span.end).then_some(Coloured { span, ..whole })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn having(role: Role, text: &str) -> Vec<&str> {
        let all = colouring(&liffig_syntax::parse(text));
        all.iter().filter(|it| it.role == role).map(|it| &text[it.span.range()]).collect()
    }

    #[test]
    fn names_are_told_apart() {
        let text = "def f(p) = odd(p)\nS: f(n) & n is large & n has been printed\n  *j := 2*n; ...; goto S";
        assert_eq!(having(Role::Label, text), ["S", "S"]);
        assert_eq!(having(Role::Constant, text), ["n", "n", "n"]);
        assert_eq!(having(Role::Variable, text), ["*j"]);
        assert_eq!(having(Role::Bound, text), ["p", "p"]);
        assert_eq!(having(Role::Def, text), ["f", "f"]);
        assert_eq!(having(Role::Builtin, text), ["odd"]);
        assert_eq!(having(Role::Prose, text), ["n is large"]);
        assert_eq!(having(Role::Keyword, text), ["def", "has been printed", "goto"]);
        assert_eq!(having(Role::Operator, text), ["=", "&", "&", ":=", "*"]);
        assert_eq!(having(Role::Hole, text), ["..."]);
    }

    #[test]
    fn a_token_is_split_at_line_ends() {
        assert_eq!(having(Role::Comment, "/* a\r\n\r\n   b */ S: true"), ["/* a", "b */"]);
    }
}
