//! What is said of the thing under the cursor.

mod hole;
mod known;
mod label;
mod name;
#[cfg(test)]
mod tests;
mod triple;

use liffig_syntax::{CommandKind, Lexer, Program, Span, Symbol, Token, TokenKind, occurrences, tokens};
use liffig_verify::Prover;

use crate::definition::occurrence_at;
use crate::enclosing::token_at;
use crate::{Analysis, Markup, glossary};

#[derive(Clone, Debug, PartialEq)]
pub struct Hover {
    pub span: Span,
    pub markup: Markup,
}

/// The prover works out what is known at a point. If it is cancelled, less is said.
pub fn hover(analysis: &Analysis, offset: usize, prover: &mut Prover) -> Option<Hover> {
    let analysis = &analysis.at(offset);
    let program = &*analysis.program;
    let tokens = tokens(program);
    let under = tokens.iter().find(|token| token.span.range().contains(&offset)).copied();
    let mentions = occurrences(program);
    let mut about = |token: Token| {
        let mention = occurrence_at(&mentions, token.span.start).filter(|it| it.span.contains(token.span));
        let Some(mention) = mention else {
            return Some(Hover { span: token.span, markup: about_token(analysis, token, prover)? });
        };
        let markup = match &mention.symbol {
            Symbol::Label(id) => label::describe(analysis, *id),
            Symbol::Variable(name) => name::variable(program, program.variable(name)?),
            Symbol::Def(name) => name::def(analysis, program.def(name)?),
            Symbol::Procedure(name) => {
                let callee = program.procedure_named(name)?;
                Markup::default()
                    .code(format!("proc {}", crate::wording::head(callee).0))
                    .then(crate::wording::contract(callee))
            }
            Symbol::Bound(binder) => name::bound(program, *binder)?,
        };
        Some(Hover { span: mention.span, markup })
    };
    // A cursor just after a word still means that word, unless what it is on has something to say.
    let beside = token_at(&tokens, offset).filter(|token| Some(*token) != under);
    let is_brace = under.is_some_and(|token| token.kind == TokenKind::Punctuation);
    let candidates = if is_brace { [beside, under] } else { [under, beside] };
    candidates.into_iter().flatten().find_map(&mut about)
}

fn about_token(analysis: &Analysis, token: Token, prover: &mut Prover) -> Option<Markup> {
    let program = &*analysis.program;
    let written = program.source(token.span);
    let plain = Lexer::new(written).next().map(|lexeme| lexeme.plain).filter(|plain| !plain.is_empty());
    let plain = plain.unwrap_or(written);
    match token.kind {
        TokenKind::Hole => Some(hole::describe(program, token.span, prover)),
        TokenKind::Builtin(builtin) => Some(glossary::builtin(builtin).markup()),
        TokenKind::Aggregate(op) => Some(glossary::aggregate(op).markup()),
        TokenKind::Phrase(phrase) => Some(glossary::phrase(phrase).markup()),
        TokenKind::Prose if is_in_note(program, token.span) => {
            Some(Markup::default().words(glossary::PROSE_IN_NOTE))
        }
        TokenKind::Prose => Some(Markup::default().words(glossary::PROSE)),
        TokenKind::Remark => Some(Markup::default().words(glossary::REMARK)),
        TokenKind::Keyword | TokenKind::Operator | TokenKind::Punctuation | TokenKind::Type => {
            triple::describe(analysis, token.span, plain, prover)
                .or_else(|| Some(glossary::word(plain)?.markup()))
        }
        TokenKind::Number
        | TokenKind::Name
        | TokenKind::Comment
        | TokenKind::Heading
        | TokenKind::Unknown => None,
    }
}

fn is_in_note(program: &Program, span: Span) -> bool {
    let mut commands = program.triple_at(span.start).into_iter().flat_map(|id| &program.triples[id].commands);
    commands.any(|command| matches!(command.kind, CommandKind::Note(_)) && command.span.contains(span))
}
