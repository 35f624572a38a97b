//! Tells `v := any` from the assignment of a variable that is called `any`.

use super::{Scope, for_each_root};
use crate::lexer::name_span;
use crate::{CommandKind, Expr, ExprKind, Program, Span, Token, TokenKind};

fn is_any(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Variable(name) if &**name == "any")
}

/// The place of the word, if the command has the form of a choice.
fn word_in(command: &CommandKind) -> Option<Span> {
    let CommandKind::Assign(pairs) = command else { return None };
    let [(_, value)] = &pairs[..] else { return None };
    let word = if let ExprKind::InRange(word, ..) = &value.kind { word } else { value };
    is_any(word).then_some(word.span)
}

/// With no range it is a choice only where the program has no other use for the word.
pub(super) fn resolve(program: &mut Program, scope: &mut Scope) {
    let commands = program.triples.iter().flat_map(|triple| &triple.commands);
    let words: Vec<Span> = commands.filter_map(|command| word_in(&command.kind)).collect();
    if words.is_empty() {
        return;
    }
    let mut is_name =
        scope.is_variable("any") || scope.defs.contains_key("any") || scope.labels.contains_key("any");
    for_each_root(program, |root| {
        root.walk(&mut |part| is_name |= is_any(part) && words.binary_search(&part.span).is_err())
    });
    for command in program.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
        let (Some(word), CommandKind::Assign(pairs)) = (word_in(&command.kind), &command.kind) else {
            continue;
        };
        let range = match &pairs[0].1.kind {
            ExprKind::InRange(_, low, high) => Some(Box::new(((**low).clone(), (**high).clone()))),
            _ if is_name => continue,
            _ => None,
        };
        command.kind = CommandKind::Choose(pairs[0].0.clone(), range);
        program.marks.push(Token { span: name_span(&program.text, word), kind: TokenKind::Keyword });
    }
    program.marks.sort_by_key(|mark| mark.span);
}
