//! Semantic tokens. Only standard types are used, since themes colour no others.

use liffig_ide::{Role, colouring};
use liffig_syntax::lines::is_line_break;
use tower_lsp_server::ls_types::*;

use crate::lsp::request::Context;

const TYPES: [(&[Role], SemanticTokenType); 12] = [
    (&[Role::Label], SemanticTokenType::CLASS),
    (&[Role::Variable], SemanticTokenType::VARIABLE),
    (&[Role::Constant], SemanticTokenType::ENUM_MEMBER),
    (&[Role::Bound], SemanticTokenType::PARAMETER),
    (&[Role::Def, Role::Builtin], SemanticTokenType::FUNCTION),
    (&[Role::Type], SemanticTokenType::TYPE),
    (&[Role::Keyword], SemanticTokenType::KEYWORD),
    (&[Role::Operator], SemanticTokenType::OPERATOR),
    (&[Role::Number], SemanticTokenType::NUMBER),
    (&[Role::Prose], SemanticTokenType::STRING),
    (&[Role::Comment], SemanticTokenType::COMMENT),
    (&[Role::Hole], SemanticTokenType::MACRO),
];

const MODIFIERS: [SemanticTokenModifier; 4] = [
    SemanticTokenModifier::DECLARATION,
    SemanticTokenModifier::READONLY,
    SemanticTokenModifier::MODIFICATION,
    SemanticTokenModifier::DEFAULT_LIBRARY,
];

pub fn options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TYPES.map(|(_, name)| name).into(),
            token_modifiers: MODIFIERS.into(),
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        range: Some(true),
        ..SemanticTokensOptions::default()
    }
}

/// Those that reach into `range`, or all.
pub fn tokens(context: &Context, range: Option<Range>) -> SemanticTokens {
    let wanted = range.map(|range| context.positions.span(range));
    let mut all = colouring(&context.analysis.program);
    all.retain(|token| {
        wanted.is_none_or(|wanted| wanted.start < token.span.end && token.span.start < wanted.end)
    });
    let (text, positions) = (&*context.analysis.program.text, &context.positions);
    let (mut last_offset, mut last) = (0, Position::default());
    let data = all.iter().filter_map(|token| {
        let token_type = TYPES.iter().position(|(roles, _)| roles.contains(&token.role))? as u32;
        let modifiers =
            [token.is_declaration, token.role == Role::Constant, token.is_write, token.role == Role::Builtin];
        // Counting on from the last token is far cheaper than looking each one up.
        let passed = &text[std::mem::replace(&mut last_offset, token.span.start)..token.span.start];
        let start = if passed.contains(is_line_break) {
            positions.position(token.span.start)
        } else {
            Position::new(last.line, last.character + positions.width(passed))
        };
        let before = std::mem::replace(&mut last, start);
        Some(SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character - if start.line == before.line { before.character } else { 0 },
            length: positions.width(&text[token.span.range()]),
            token_type,
            token_modifiers_bitset: modifiers
                .into_iter()
                .zip(0..)
                .map(|(is_set, bit)| u32::from(is_set) << bit)
                .sum(),
        })
    });
    SemanticTokens { result_id: None, data: data.collect() }
}
