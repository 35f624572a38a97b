//! Weakest preconditions in the user's own notation, for showing and for writing back. No proof rests on them.

use std::cell::Cell;

use crate::{BinaryOp, Command, CommandKind, Comparison, Expr, ExprKind, Program, Type};

/// Past this many nodes a formula is of no use to a reader.
const LARGEST: usize = 400;

pub struct Precondition {
    pub formula: Expr,
    /// Only the formula's own scalars and cells were replaced. Otherwise a label was written out, or it speaks of
    /// something for which there is no term, such as prose or a whole array with one cell changed, and may be wrong.
    pub is_plain: bool,
}

/// What must hold before `commands` for `formula` to hold after them. Their tests, notes and holes play no part.
pub fn precondition<'c>(
    program: &Program,
    commands: impl DoubleEndedIterator<Item = &'c Command>,
    formula: &Expr,
) -> Option<Precondition> {
    let is_plain = Cell::new(true);
    let formula = commands.rev().try_fold(formula.clone(), |after, command| {
        let swapped;
        let (pairs, printed) = match &command.kind {
            CommandKind::Assign(pairs) => (&pairs[..], None),
            CommandKind::Swap(array, i, j) => {
                swapped = [(i, j), (j, i)].map(|(to, from)| (Expr::cell(array, to), Expr::cell(array, from)));
                (&swapped[..], None)
            }
            CommandKind::Print(value) => (&[][..], Some(value)),
            // What they leave has no name before them.
            CommandKind::Choose(..) | CommandKind::Call(_) => {
                let is_changed = |part: &Expr| {
                    matches!(part.kind, ExprKind::Printed(_)) || command.written().any(|it| it.same(part))
                };
                let is_kept = !program.reached([&after]).any(is_changed);
                return is_kept.then_some(after);
            }
            CommandKind::Skip | CommandKind::Test(_) | CommandKind::Note(_) | CommandKind::Hole => {
                return Some(after);
            }
        };
        let before = Effect { program, pairs, printed, is_plain: &is_plain }.undo(&after);
        let mut size = 0;
        before.walk(&mut |_| size += 1);
        (size <= LARGEST).then_some(before)
    })?;
    Some(Precondition { formula, is_plain: is_plain.get() })
}

struct Effect<'a> {
    program: &'a Program,
    /// A simultaneous assignment.
    pairs: &'a [(Expr, Expr)],
    printed: Option<&'a Expr>,
    is_plain: &'a Cell<bool>,
}

impl Effect<'_> {
    fn undo(&self, expr: &Expr) -> Expr {
        self.is_plain.set(self.is_plain.get() && self.is_plain_in(expr));
        expr.replace(&|part| self.before(part).0)
    }

    fn is_plain_in(&self, expr: &Expr) -> bool {
        let (before, is_plain) = self.before(expr);
        is_plain && (before.is_some() || expr.children().into_iter().all(|child| self.is_plain_in(child)))
    }

    /// `None` where it is the part's own parts that change, if anything does.
    fn before(&self, part: &Expr) -> (Option<Expr>, bool) {
        let is_affected = |formula: &Expr| self.program.reached([formula]).any(|it| self.affects(it));
        match &part.kind {
            ExprKind::Variable(_) => match self.pairs.iter().find(|(target, _)| target.same(part)) {
                // The cells of another array would be read against that array's range.
                Some((target, value)) => (
                    Some(self.widened(target, value)),
                    !self.program.type_of(part).is_some_and(Type::is_array),
                ),
                None => (None, !self.affects(part)),
            },
            ExprKind::Index(array, index) if self.stores(array).next().is_some() => {
                let index = self.undo(index);
                let read = |otherwise, (at, value)| chosen(&index, at, self.widened(part, value), otherwise);
                (Some(self.stores(array).fold(Expr::cell(array, &index), read)), true)
            }
            ExprKind::Old(_) => (Some(part.clone()), true),
            ExprKind::Label(label) if is_affected(part) => {
                (Some(self.undo(&self.program.labels[*label].assertion)), false)
            }
            ExprKind::Call(name, _) => {
                (None, !self.program.def(name).and_then(|def| def.body.as_ref()).is_some_and(is_affected))
            }
            ExprKind::Printed(wanted) if let Some(value) = self.printed => {
                let is_this = Expr::compare((**wanted).clone(), Comparison::Eq, value.clone());
                (Some(Expr::new(ExprKind::Or(vec![is_this, part.clone()]))), false)
            }
            _ => (None, !self.affects(part)),
        }
    }

    fn affects(&self, part: &Expr) -> bool {
        match &part.kind {
            ExprKind::Variable(_) => {
                self.pairs.iter().any(|(target, _)| target.same(part)) || self.stores(part).next().is_some()
            }
            ExprKind::Printed(_) => self.printed.is_some(),
            // Prose may speak of any variable.
            kind => matches!(kind, ExprKind::Prose(_)) && !self.pairs.is_empty(),
        }
    }

    /// The indexes and values stored into the array.
    fn stores(&self, array: &Expr) -> impl Iterator<Item = (&Expr, &Expr)> {
        self.pairs.iter().filter_map(move |(target, value)| match &target.kind {
            ExprKind::Index(written, index) if written.same(array) => Some((&**index, value)),
            _ => None,
        })
    }

    /// An integer that is put in a real place must go on dividing as a real.
    fn widened(&self, place: &Expr, value: &Expr) -> Expr {
        let place = if let ExprKind::Index(array, _) = &place.kind { array } else { place };
        let is_real = self.program.type_of(place).is_some_and(|ty| ty.scalar() == crate::Scalar::Real);
        match &value.kind {
            _ if !is_real || self.program.type_of(value) != Some(Type::INT) => value.clone(),
            ExprKind::Number(digits) => Expr::new(ExprKind::Number(format!("{digits}.0").into())),
            _ => Expr::binary(Expr::new(ExprKind::Number("1.0".into())), BinaryOp::Mul, value.clone()),
        }
    }
}

/// `index = stored_at ? value : otherwise`, decided where that is plain.
fn chosen(index: &Expr, stored_at: &Expr, value: Expr, otherwise: Expr) -> Expr {
    match (&index.kind, &stored_at.kind) {
        _ if index.same(stored_at) => value,
        (ExprKind::Pair(row, column), ExprKind::Pair(stored_row, stored_column)) => {
            let mut equations: Vec<Expr> = [(row, stored_row), (column, stored_column)]
                .into_iter()
                .filter(|(a, b)| !a.same(b))
                .map(|(a, b)| Expr::compare(*a.clone(), Comparison::Eq, *b.clone()))
                .collect();
            let is_stored =
                if equations.len() == 1 { equations.remove(0) } else { Expr::new(ExprKind::And(equations)) };
            Expr::new(ExprKind::Conditional(Box::new(is_stored), Box::new(value), Box::new(otherwise)))
        }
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
