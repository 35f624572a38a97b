//! Terms and formulas as C expressions.

use liffig_logic::Number;
use liffig_syntax::{BinaryOp, Builtin, Comparison, Expr, ExprKind, Name, Scalar, Type};

use super::names::Kind;
use super::{Emitter, helper_for, is_result, segments};
use crate::{Refusal, text};

/// How loosely an expression binds. Coarser than C's own table, as compilers ask for the extra brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Atom,
    Arithmetic,
    Comparison,
    Logic,
}

#[derive(Clone)]
pub(super) struct Code {
    pub text: String,
    pub ty: Type,
    level: Level,
}

impl Code {
    pub fn atom(text: String, ty: Type) -> Code {
        Code { text, ty, level: Level::Atom }
    }

    fn scalar(text: String, scalar: Scalar, level: Level) -> Code {
        Code { text, ty: Type::Scalar(scalar), level }
    }

    fn call(helper: &str, arguments: &[&Code], result: Scalar) -> Code {
        let arguments: Vec<&str> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        Code::scalar(format!("{helper}({})", arguments.join(", ")), result, Level::Atom)
    }

    /// As an operand of an operator of that level.
    pub fn under(&self, level: Level) -> String {
        if self.level < level { self.text.clone() } else { format!("({})", self.text) }
    }

    pub fn negated(&self) -> Code {
        Code::scalar(format!("!{}", self.under(Level::Arithmetic)), Scalar::Bool, Level::Comparison)
    }

    fn is_real(&self) -> bool {
        self.ty.scalar() == Scalar::Real
    }
}

impl Emitter<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        Ok(match &expr.kind {
            ExprKind::Number(digits) => self.literal(expr, digits)?,
            ExprKind::Bool(truth) => Code::scalar(truth.to_string(), Scalar::Bool, Level::Atom),
            ExprKind::Variable(name) => {
                let place = self.place(name)?;
                self.once_set(name, place)
            }
            ExprKind::Bound(name) => {
                let binder = self.scope.iter().rev().find(|binder| binder.name == *name);
                let ty = binder.map_or(Type::INT, |binder| binder.ty);
                Code::atom(self.names.of(Kind::Bound, name), ty)
            }
            ExprKind::Negate(inner) => self.negation(expr, inner)?,
            ExprKind::Not(inner) => self.expr(inner)?.negated(),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right)?,
            ExprKind::And(all) => joined(self.exprs(all)?, "&&"),
            ExprKind::Or(all) => joined(self.exprs(all)?, "||"),
            ExprKind::Compare(first, rest) => {
                let lefts = std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand));
                let pairs = lefts.zip(rest).map(|(left, (op, right))| self.comparison(left, *op, right));
                joined(pairs.collect::<Result<_, _>>()?, "&&")
            }
            ExprKind::Conditional(test, yes, no) => {
                let (test, yes, no) = (self.expr(test)?, self.expr(yes)?, self.expr(no)?);
                let ty = if no.is_real() { no.ty } else { yes.ty };
                let [test, yes, no] = [test, yes, no].map(|part| part.under(Level::Logic));
                Code { text: format!("{test} ? {yes} : {no}"), ty, level: Level::Logic }
            }
            ExprKind::Builtin(builtin, arguments) => builtin_call(*builtin, self.exprs(arguments)?),
            ExprKind::Index(array, index) => {
                let index = self.index(array, index)?;
                self.cell(array, &index)?
            }
            ExprKind::Call(name, arguments) => self.def_call(expr, name, arguments)?,
            ExprKind::Label(label) => self.label_call(*label)?,
            ExprKind::Quantified(quantified) => self.quantifier_call(expr, quantified)?,
            ExprKind::OnlyElements(array, values) => match &array.kind {
                ExprKind::Segment(segment) => self.expr(&segments::only_elements(segment, values))?,
                _ => return Err(self.untranslatable(expr, WHOLE_ARRAY)),
            },
            ExprKind::Allocated(_) => Code::scalar("true".into(), Scalar::Bool, Level::Atom),
            ExprKind::Permutation(..) | ExprKind::Segment(_) => {
                return Err(self.untranslatable(expr, WHOLE_ARRAY));
            }
            ExprKind::Printed(_) => {
                return Err(self.untranslatable(expr, "C keeps no record of what was printed"));
            }
            ExprKind::Prose(_) | ExprKind::Remark(_) | ExprKind::Hole | ExprKind::Error => {
                return Err(self.untranslatable(expr, "it is not a formula"));
            }
        })
    }

    pub(super) fn exprs(&mut self, all: &[Expr]) -> Result<Vec<Code>, Refusal> {
        all.iter().map(|expr| self.expr(expr)).collect()
    }

    pub(super) fn untranslatable(&self, expr: &Expr, reason: &str) -> Refusal {
        let text = text::one_line(self.program, expr.span);
        Refusal::at(expr.span, format!("`{text}` cannot be written in C: {reason}"))
    }

    /// The variable, to read or to assign.
    pub(super) fn place(&mut self, name: &Name) -> Result<Code, Refusal> {
        let variable = self.variable(name)?;
        let star = if is_result(variable) { "*" } else { "" };
        Ok(Code::atom(format!("{star}{}", self.names.of(Kind::Variable, name)), variable.ty))
    }

    /// `value`, after a check that `name` has been set, where that is in doubt.
    pub(super) fn once_set(&mut self, name: &Name, value: Code) -> Code {
        if !self.perhaps_unset.contains(name) {
            return value;
        }
        Code::atom(format!("(must_be_set({}), {})", self.record(name), value.text), value.ty)
    }

    /// Only a `main` knows how long an array is. It checks the indexes that no proof keeps inside.
    pub(super) fn index(&mut self, array: &Expr, index: &Expr) -> Result<String, Refusal> {
        let index = self.expr(index)?.text;
        Ok(match &array.kind {
            ExprKind::Variable(name)
                if self.has_main && !(self.is_proved && self.variable(name)?.allocation.is_some()) =>
            {
                format!("in_range({}, {index})", self.record(name))
            }
            _ => index,
        })
    }

    pub(super) fn cell(&mut self, array: &Expr, index: &str) -> Result<Code, Refusal> {
        let array = self.expr(array)?;
        Ok(Code::scalar(
            format!("{}[{index}]", array.under(Level::Arithmetic)),
            array.ty.scalar(),
            Level::Atom,
        ))
    }

    fn literal(&self, expr: &Expr, text: &str) -> Result<Code, Refusal> {
        if text.contains('.') {
            return match Number::parse(text).map(|number| number.to_f64()).filter(|real| real.is_finite()) {
                Some(real) => Ok(Code::scalar(format!("{real:?}"), Scalar::Real, Level::Atom)),
                None => Err(self.untranslatable(expr, "it does not fit in a double")),
            };
        }
        // Parsing also drops leading zeros, which C would take for octal.
        match text.parse::<i64>() {
            Ok(i64::MIN) => Ok(Code::scalar("INT64_MIN".into(), Scalar::Int, Level::Atom)),
            Ok(integer) => Ok(Code::scalar(integer.to_string(), Scalar::Int, Level::Atom)),
            Err(_) => Err(self.untranslatable(expr, "it does not fit in 64 bits, so it would overflow")),
        }
    }

    fn negation(&mut self, expr: &Expr, inner: &Expr) -> Result<Code, Refusal> {
        if let ExprKind::Number(digits) = &inner.kind
            && !digits.contains('.')
        {
            return self.literal(expr, &format!("-{digits}"));
        }
        let inner = self.expr(inner)?;
        Ok(if inner.is_real() {
            Code::scalar(format!("-{}", inner.under(Level::Arithmetic)), Scalar::Real, Level::Arithmetic)
        } else {
            Code::call("neg", &[&inner], Scalar::Int)
        })
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Result<Code, Refusal> {
        let (a, b) = (self.expr(left)?, self.expr(right)?);
        let is_real = a.is_real() || b.is_real();
        let checked =
            |helper| Code::call(helper, &[&a, &b], if is_real { Scalar::Real } else { Scalar::Int });
        let infix = |sign| {
            let text = format!("{} {sign} {}", a.under(Level::Arithmetic), b.under(Level::Arithmetic));
            Code::scalar(text, Scalar::Real, Level::Arithmetic)
        };
        Ok(match (op, is_real) {
            (BinaryOp::Implies, _) => joined(vec![a.negated(), b], "||"),
            (BinaryOp::Iff, _) => compared(a, Comparison::Eq, &b),
            (BinaryOp::Add, false) => checked("add"),
            (BinaryOp::Sub, false) => checked("sub"),
            (BinaryOp::Mul, false) => checked("mul"),
            (BinaryOp::Div, false) => checked("quot"),
            (BinaryOp::Mod, _) => checked("mod"),
            (BinaryOp::Pow, false) => checked("pow_int"),
            (BinaryOp::Add, true) => infix('+'),
            (BinaryOp::Sub, true) => infix('-'),
            (BinaryOp::Mul, true) => infix('*'),
            (BinaryOp::Div, true) => checked("div_real"),
            (BinaryOp::Pow, true) => checked("pow_real"),
        })
    }

    fn comparison(&mut self, left: &Expr, op: Comparison, right: &Expr) -> Result<Code, Refusal> {
        if let Some(elementwise) = segments::comparison(left, op, right) {
            return self.expr(&elementwise);
        }
        let (a, b) = (self.expr(left)?, self.expr(right)?);
        match [(left, a.ty), (right, b.ty)].into_iter().find(|(_, ty)| ty.is_array()) {
            Some((array, _)) => Err(self.untranslatable(array, WHOLE_ARRAY)),
            None => Ok(compared(a, op, &b)),
        }
    }
}

pub(super) const WHOLE_ARRAY: &str =
    "an array is a pointer there, so it cannot be used as a whole; use its cells or a segment";

fn compared(mut left: Code, op: Comparison, right: &Code) -> Code {
    // Compilers warn of `x == x`.
    if left.text == right.text && !left.is_real() {
        left = Code::scalar(format!("add({}, 0)", left.text), Scalar::Int, Level::Atom);
    }
    let sign = match op {
        Comparison::Eq => "==",
        Comparison::Ne => "!=",
        Comparison::Lt => "<",
        Comparison::Le => "<=",
        Comparison::Gt => ">",
        Comparison::Ge => ">=",
    };
    let text = format!("{} {sign} {}", left.under(Level::Comparison), right.under(Level::Comparison));
    Code::scalar(text, Scalar::Bool, Level::Comparison)
}

fn joined(mut operands: Vec<Code>, sign: &str) -> Code {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let operands: Vec<String> = operands.iter().map(|operand| operand.under(Level::Logic)).collect();
    Code::scalar(operands.join(&format!(" {sign} ")), Scalar::Bool, Level::Logic)
}

fn builtin_call(builtin: Builtin, arguments: Vec<Code>) -> Code {
    let scalar = if arguments.iter().any(Code::is_real) { Scalar::Real } else { Scalar::Int };
    let folded = |family| {
        let helper = helper_for(family, scalar);
        arguments[1..]
            .iter()
            .fold(arguments[0].clone(), |all, next| Code::call(&helper, &[&all, next], scalar))
    };
    match builtin {
        Builtin::Even => Code::call("even", &[&arguments[0]], Scalar::Bool),
        Builtin::Odd => Code::call("odd", &[&arguments[0]], Scalar::Bool),
        Builtin::Abs => Code::call(&helper_for("abs", scalar), &[&arguments[0]], scalar),
        Builtin::Min => folded("min"),
        Builtin::Max => folded("max"),
    }
}
