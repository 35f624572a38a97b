//! Which operations of a guard or command are on machine integers, and of what type.

use liffig_syntax::{Type, Width};

use crate::{Expr, Kind, Module, Source, Unary};

#[derive(Clone, Copy, PartialEq)]
enum Size {
    /// Made of literals alone. It is exact, and takes the type of what it meets.
    Literal,
    Machine(Width),
    Unbounded,
}

impl Size {
    fn join(self, other: Size) -> Size {
        match (self, other) {
            (Size::Literal, size) | (size, Size::Literal) => size,
            (Size::Machine(a), Size::Machine(b)) => a.join(b).map_or(Size::Unbounded, Size::Machine),
            (Size::Unbounded, _) | (_, Size::Unbounded) => Size::Unbounded,
        }
    }
}

impl Module<'_> {
    /// The type that the result of this operation must fit, where it is written in a guard or command.
    pub fn operation_width(&self, expr: &Expr) -> Option<Width> {
        let is_arithmetic =
            matches!(*expr.kind, Kind::Binary(..) | Kind::Unary(Unary::Negate | Unary::Abs, _));
        if self.has_widths && is_arithmetic { self.width(expr) } else { None }
    }

    /// Whether the value of an expression in a command is sure to fit, once its own operations do.
    pub fn surely_fits(&self, expr: &Expr, width: Width) -> bool {
        if let Kind::Conditional(_, a, b) = &*expr.kind {
            return self.surely_fits(a, width) && self.surely_fits(b, width);
        }
        self.width(expr).is_some_and(|own| width.holds(own))
    }

    fn width(&self, expr: &Expr) -> Option<Width> {
        if let Size::Machine(width) = self.size(expr) { Some(width) } else { None }
    }

    fn size(&self, expr: &Expr) -> Size {
        let kind = &*expr.kind;
        if let Kind::Variable(id) = kind {
            self.program.variables[*id].width.map_or(Size::Unbounded, Size::Machine)
        } else if let Kind::Index(array, _) = kind {
            self.size(array)
        } else if expr.ty != Type::INT {
            Size::Unbounded
        } else if let Kind::Unary(_, operand) = kind {
            self.size(operand)
        } else if let Kind::Binary(_, a, b) | Kind::Conditional(_, a, b) = kind {
            if self.is_open_end(b) { Size::Unbounded } else { self.size(a).join(self.size(b)) }
        } else if matches!(kind, Kind::Number(_)) || self.is_named_literal(expr) {
            Size::Literal
        } else {
            Size::Unbounded
        }
    }

    /// Nobody wrote the `n-1` that ends `[0..n)`, and no machine need compute it.
    fn is_open_end(&self, one: &Expr) -> bool {
        match one.source {
            Source::Text(written) => self.program.is_open_end(written),
            Source::Within(_) => matches!(*one.kind, Kind::Number(_)),
            Source::Link(..) => false,
        }
    }

    /// A `const N = 5` whose value depends on no variable.
    fn is_named_literal(&self, expr: &Expr) -> bool {
        let Kind::Call(id, _) = *expr.kind else { return false };
        let def = &self.program.defs[id];
        let is_variable =
            |part: &liffig_syntax::Expr| matches!(part.kind, liffig_syntax::ExprKind::Variable(_));
        def.is_const && def.body.as_ref().is_some_and(|body| !self.program.reached([body]).any(is_variable))
    }
}
