//! `liffig derive` and its actions.

mod command;
mod editor;
mod figures;
mod holes;
mod tutorial;

use liffig::analysis::{analyse, thoroughly};
use liffig_derive::Derived;
use liffig_syntax::{BinaryOp, CommandKind, ExprKind, parse};

use crate::support::{repository, z3};

fn specification(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("tests/specifications/{name}.liffig"))).unwrap()
}

fn derive(text: &str) -> Derived {
    thoroughly(&mut z3(), |prover| liffig_ide::actions::derived(text, prover, &|_| {}))
}

fn terminates(text: &str) -> bool {
    analyse(text, &mut z3()).report.terminates
}

/// Its guards and commands have only what a machine can do, and read no record of a start value such as `a0`.
fn assert_is_code(text: &str) {
    let file = parse(text);
    let commands = file.with_others().flat_map(|it| &it.triples).flat_map(|it| &it.commands);
    for command in commands.filter(|it| !matches!(it.kind, CommandKind::Note(_))) {
        let is_foreign = |kind: &ExprKind| match kind {
            ExprKind::Variable(name) => name.ends_with('0'),
            ExprKind::Binary(op, ..) => matches!(op, BinaryOp::Pow | BinaryOp::Implies | BinaryOp::Iff),
            ExprKind::Call(name, _) => file.def(name).is_none_or(|def| !def.is_const),
            ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::Negate(_) | ExprKind::Not(_) => false,
            ExprKind::And(_)
            | ExprKind::Or(_)
            | ExprKind::Compare(..)
            | ExprKind::Index(..)
            | ExprKind::Pair(..) => false,
            _ => true,
        };
        command.for_each_expr(|expr| {
            assert!(!expr.contains(is_foreign), "`{}` in\n{text}", file.source(command.span))
        });
    }
}
