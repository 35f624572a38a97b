//! Moves the tests of a triple to its front: `x := x+1; x < 10` is `x+1 < 10; x := x+1`.

use rustc_hash::FxHashSet;

use crate::{
    BinaryOp, Builtin, Command, CommandKind, Comparison, Expr, ExprKind, Name, Program, Scalar, Span, Triple,
};

/// Nodes in a moved test. A longer one reads better where it was.
const LONGEST_TEST: usize = 400;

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

/// All tests of `triple`, as said of the state before it.
pub fn hoisted_tests(program: &Program, triple: &Triple) -> Option<Vec<Expr>> {
    let (mut tests, mut actions) = (Vec::new(), Vec::new());
    for command in triple.commands.iter().take_while(|command| command.kind != CommandKind::Hole) {
        match &command.kind {
            CommandKind::Test(test) => tests.push(before_all(program, &actions, test)?),
            CommandKind::Note(_) => {}
            _ => actions.push(command),
        }
    }
    Some(tests)
}

/// The value before the `commands` that `expr` has after them.
fn before_all(program: &Program, commands: &[&Command], expr: &Expr) -> Option<Expr> {
    commands.iter().rev().try_fold(expr.clone(), |mut expr, command| {
        match &command.kind {
            CommandKind::Skip => {}
            CommandKind::Print(_) => {
                (!reaches(program, &expr, true, &|kind| matches!(kind, ExprKind::Printed(_))))
                    .then_some(())?;
            }
            CommandKind::Assign(pairs) => Effect { program, pairs }.undo(&mut expr)?,
            CommandKind::Swap(array, i, j) => {
                let pairs = [(element(array, i), element(array, j)), (element(array, j), element(array, i))];
                Effect { program, pairs: &pairs }.undo(&mut expr)?;
            }
            // A note would gain the test as a premise, and what a hole does is unknown.
            CommandKind::Note(_) | CommandKind::Hole | CommandKind::Test(_) => return None,
        }
        let mut size = 0;
        expr.walk(&mut |_| size += 1);
        (size <= LONGEST_TEST).then_some(expr)
    })
}

fn element(array: &Expr, index: &Expr) -> Expr {
    Expr::new(ExprKind::Index(Box::new(array.clone()), Box::new(index.clone())))
}

/// Whether `test` holds of a part of the labels and `def`s that `expr` uses, or, `with_own`, of a part of `expr`.
fn reaches(program: &Program, expr: &Expr, with_own: bool, test: &dyn Fn(&ExprKind) -> bool) -> bool {
    let (mut labels, mut defs) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![(expr, with_own)];
    while let Some((expr, counts)) = pending.pop() {
        match &expr.kind {
            kind if counts && test(kind) => return true,
            ExprKind::Label(id) if labels.insert(*id) => pending.push((&program.labels[*id].assertion, true)),
            ExprKind::Call(name, _) if defs.insert(name) => {
                pending.extend(program.def(name).and_then(|def| def.body.as_ref()).map(|body| (body, true)));
            }
            _ => {}
        }
        expr.for_each_child(|child| pending.push((child, counts)));
    }
    false
}

/// A simultaneous assignment.
struct Effect<'a> {
    program: &'a Program,
    pairs: &'a [(Expr, Expr)],
}

impl Effect<'_> {
    fn undo(&self, expr: &mut Expr) -> Option<()> {
        let is_written = |kind: &ExprKind| match kind {
            ExprKind::Variable(name) => self.value(name).is_some() || self.stores(name).next().is_some(),
            kind => matches!(kind, ExprKind::Prose(_)),
        };
        (!reaches(self.program, expr, false, &is_written)).then_some(())?;
        self.rewrite(expr)
    }

    fn value(&self, name: &Name) -> Option<&Expr> {
        self.pairs.iter().find(|(target, _)| is_named(target, name)).map(|(_, value)| value)
    }

    /// The indexes and values stored into the array.
    fn stores(&self, name: &Name) -> impl Iterator<Item = (&Expr, &Expr)> {
        self.pairs.iter().filter_map(move |(target, value)| match &target.kind {
            ExprKind::Index(array, index) if is_named(array, name) => Some((&**index, value)),
            _ => None,
        })
    }

    fn rewrite(&self, expr: &mut Expr) -> Option<()> {
        match &mut expr.kind {
            // Prose may speak of any variable, and there is no term for a whole array with one element changed.
            ExprKind::Prose(_) => return None,
            ExprKind::Variable(name) if self.stores(name).next().is_some() => return None,
            ExprKind::Variable(name) => {
                if let Some(value) = self.value(name) {
                    // Reads of the other array would be checked against the other's range.
                    (!self.program.variable(name)?.ty.is_array()).then_some(())?;
                    *expr = self.widened(name, value);
                }
            }
            ExprKind::Index(array, index) => {
                self.rewrite(index)?;
                let ExprKind::Variable(name) = &array.kind else { return Some(()) };
                self.value(name).is_none().then_some(())?;
                let read = |otherwise, (stored_at, value)| {
                    chosen(index, stored_at, self.widened(name, value), otherwise)
                };
                *expr = self.stores(name).fold(element(array, index), read);
            }
            _ => return expr.children_mut().into_iter().try_for_each(|child| self.rewrite(child)),
        }
        Some(())
    }

    /// An integer that is put in a real variable must go on dividing as a real.
    fn widened(&self, name: &Name, value: &Expr) -> Expr {
        let number = |digits: &str| Expr::new(ExprKind::Number(digits.into()));
        if !self.is_real_variable(name) || self.is_real(value) {
            return value.clone();
        }
        match &value.kind {
            ExprKind::Number(digits) => number(&format!("{digits}.0")),
            _ => Expr::binary(number("1.0"), BinaryOp::Mul, value.clone()),
        }
    }

    fn is_real_variable(&self, name: &str) -> bool {
        self.program.variable(name).is_some_and(|variable| variable.ty.scalar() == Scalar::Real)
    }

    fn is_real(&self, number: &Expr) -> bool {
        match &number.kind {
            ExprKind::Number(digits) => digits.contains('.'),
            ExprKind::Variable(name) => self.is_real_variable(name),
            ExprKind::Call(name, _) => {
                self.program.def(name).is_some_and(|def| def.result.scalar() == Scalar::Real)
            }
            ExprKind::Conditional(_, then, otherwise) => self.is_real(then) || self.is_real(otherwise),
            ExprKind::Builtin(Builtin::Even | Builtin::Odd, _) => false,
            _ => number.children().into_iter().any(|part| self.is_real(part)),
        }
    }
}

fn is_named(expr: &Expr, name: &Name) -> bool {
    matches!(&expr.kind, ExprKind::Variable(own) if own == name)
}

/// `index = stored_at ? value : otherwise`, decided where that is plain.
fn chosen(index: &Expr, stored_at: &Expr, value: Expr, otherwise: Expr) -> Expr {
    match (&index.kind, &stored_at.kind) {
        _ if index.same(stored_at) => value,
        (ExprKind::Number(a), ExprKind::Number(b))
            if a.trim_start_matches('0') != b.trim_start_matches('0') =>
        {
            otherwise
        }
        _ => {
            let is_stored = Expr::compare(index.clone(), Comparison::Eq, stored_at.clone());
            Expr::new(ExprKind::Conditional(Box::new(is_stored), Box::new(value), Box::new(otherwise)))
        }
    }
}

/// The `actions` had to be safe even where the last test fails. So the tests must evaluate all that could go wrong
/// in them, before the last has a chance to fail.
fn keeps_safety(program: &Program, actions: &[&Command], tests: &[Command]) -> bool {
    let mut evaluated = Vec::new();
    tests.iter().for_each(|test| test.for_each_expr(|expr| always_evaluated(expr, &mut evaluated)));
    actions.iter().enumerate().all(|(index, action)| {
        let mut terms = Vec::new();
        match &action.kind {
            CommandKind::Swap(array, i, j) => terms.extend([element(array, i), element(array, j)]),
            _ => action.for_each_expr(|expr| terms.push(expr.clone())),
        }
        terms.iter().filter(|term| reaches(program, term, true, &|kind| can_fail(program, kind))).all(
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
        ExprKind::Compare(..) => 2,
        ExprKind::Quantified(_) | ExprKind::OnlyElements(..) | ExprKind::Segment(_) => 0,
        _ => usize::MAX,
    };
    expr.children().into_iter().take(count).for_each(|child| always_evaluated(child, found));
}
