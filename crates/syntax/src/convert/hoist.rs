//! Moves the tests of a triple to its front: `x := x+1; x < 10` is `x+1 < 10; x := x+1`.

use crate::{BinaryOp, Command, CommandKind, Expr, ExprKind, Program, Span, Triple, precondition};

/// `None` when that would change what is checked, or cannot be said in Liffig.
pub(super) fn hoist_tests(program: &Program, triple: &Triple) -> Option<Triple> {
    let mut tests: Vec<Command> = Vec::new();
    let mut actions: Vec<&Command> = Vec::new();
    for command in &triple.commands {
        match &command.kind {
            CommandKind::Test(_) if actions.is_empty() => tests.push(command.clone()),
            CommandKind::Test(test) => {
                let mut moved = before_all(program, &actions, test)?;
                moved.span = if moved.same(test) { test.span } else { Span::default() };
                tests.push(Command { kind: CommandKind::Test(moved), span: command.span });
                keeps_safety(program, &actions, &tests).then_some(())?;
            }
            _ => actions.push(command),
        }
    }
    tests.extend(actions.into_iter().cloned());
    Some(Triple { commands: tests, ..triple.clone() })
}

/// The value before the `commands` that `expr` has after them.
fn before_all(program: &Program, commands: &[&Command], expr: &Expr) -> Option<Expr> {
    // A note would gain the test as a premise, and what a hole does is unknown.
    let blocks = commands.iter().any(|it| matches!(it.kind, CommandKind::Note(_) | CommandKind::Hole));
    precondition(program, commands.iter().copied(), expr)
        .filter(|it| it.is_plain && !blocks)
        .map(|it| it.formula)
}

/// The `actions` had to be safe even where the last test fails. So the tests must evaluate all that could go wrong
/// in them, before the last has a chance to fail.
fn keeps_safety(program: &Program, actions: &[&Command], tests: &[Command]) -> bool {
    let mut evaluated = Vec::new();
    tests.iter().for_each(|test| test.for_each_expr(|expr| always_evaluated(expr, &mut evaluated)));
    actions.iter().enumerate().all(|(index, action)| {
        let mut terms = Vec::new();
        match &action.kind {
            CommandKind::Swap(array, i, j) => terms.extend([Expr::cell(array, i), Expr::cell(array, j)]),
            _ => action.for_each_expr(|expr| terms.push(expr.clone())),
        }
        terms.iter().filter(|term| program.reached([*term]).any(|it| can_fail(program, &it.kind))).all(
            |term| {
                before_all(program, &actions[..index], term)
                    .is_some_and(|term| evaluated.iter().any(|it| it.same(&term)))
            },
        )
    })
}

fn can_fail(program: &Program, kind: &ExprKind) -> bool {
    let is_bounded = |array: &Expr| match &array.kind {
        ExprKind::Variable(name) => {
            program.variable(name).is_some_and(|variable| variable.allocation.is_some())
        }
        _ => true,
    };
    match kind {
        ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, _, divisor) => {
            !matches!(&divisor.kind, ExprKind::Number(digits) if digits.contains(|c| matches!(c, '1'..='9')))
        }
        ExprKind::Binary(BinaryOp::Pow, _, exponent) => !matches!(exponent.kind, ExprKind::Number(_)),
        ExprKind::Index(array, _) => is_bounded(array),
        ExprKind::Segment(segment) => is_bounded(&segment.array),
        _ => false,
    }
}

/// The parts of `expr` that no short circuit can skip.
fn always_evaluated<'a>(expr: &'a Expr, found: &mut Vec<&'a Expr>) {
    found.push(expr);
    let count = match &expr.kind {
        ExprKind::And(_)
        | ExprKind::Or(_)
        | ExprKind::Conditional(..)
        | ExprKind::Binary(BinaryOp::Implies, ..) => 1,
        ExprKind::Compare(..) | ExprKind::InRange(..) => 2,
        ExprKind::Quantified(_)
        | ExprKind::Aggregate(_)
        | ExprKind::OnlyElements(..)
        | ExprKind::Segment(_) => 0,
        _ => usize::MAX,
    };
    expr.children().into_iter().take(count).for_each(|child| always_evaluated(child, found));
}
