//! Keeps `old` to the assertions of a program, and variables out of `const` values.

use super::{Scope, type_error};
use crate::{CommandKind, Expr, ExprKind, Program, Span};

pub(super) fn restrict(program: &mut Program, scope: &Scope) {
    let mut refused: Vec<(Span, String)> = Vec::new();
    let has_old = |root: &Expr| program.reached([root]).any(|part| matches!(part.kind, ExprKind::Old(_)));
    let mut roots: Vec<&Expr> = program.shared_formulas().collect();
    if program.recalls_start() {
        let commands = program.triples.iter().flat_map(|triple| &triple.commands);
        commands
            .filter(|it| !matches!(it.kind, CommandKind::Note(_)))
            .for_each(|it| it.for_each_expr(|expr| roots.push(expr)));
        let message = "`old` can stand only in an assertion, a note or a measure. Elsewhere, keep the value in a variable.";
        refused.extend(
            roots.into_iter().filter(|root| has_old(root)).map(|root| (root.span, message.to_owned())),
        );
    }
    for (def, body) in
        program.defs.iter().filter(|def| def.is_const).filter_map(|def| Some((def, def.body.as_ref()?)))
    {
        refused.extend(program.reached([body]).find_map(|part| match &part.kind {
            ExprKind::Variable(name) if scope.assigned.contains_key(name) => Some((
                body.span,
                format!("The value of `{}` must be constant, but `{name}` is assigned.", def.name),
            )),
            _ => None,
        }));
    }
    if !refused.is_empty() {
        super::for_each_root(program, |root| {
            if refused.iter().any(|(span, _)| *span == root.span) {
                root.kind = ExprKind::Error;
            }
        });
        program.problems.extend(refused.into_iter().map(|(span, message)| type_error(span, message)));
    }
}
