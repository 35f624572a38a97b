//! Arithmetic that is proved to fit, in C's own operators.

use liffig_module::{Binary, Expr, Kind as Form, Unary};
use liffig_run::Refusal;
use liffig_syntax::{Scalar, Type, Width};

use super::Emitter;
use super::expr::{Code, Level};
use super::widths::{Held, stored_type};
use crate::plan::constant;

impl Emitter<'_> {
    /// `None` for what needs a check, or is no arithmetic.
    pub(super) fn unchecked(&mut self, expr: &Expr) -> Result<Option<Code>, Refusal> {
        let is_arithmetic =
            matches!(*expr.kind, Form::Binary(..) | Form::Unary(Unary::Negate | Unary::Abs, _));
        if !(self.is_safe && self.is_code && is_arithmetic && expr.ty == Type::INT) {
            return Ok(None);
        }
        if let Some(value) = constant(self.module, expr) {
            return Ok(i64::try_from(value).ok().filter(|it| *it != i64::MIN).map(literal));
        }
        let machine = self.module.operation_width(expr);
        let width = machine.unwrap_or(Width::I64);
        let parts = expr.children();
        let divisor = parts.last().and_then(|it| constant(self.module, it));
        let cannot_overflow = match *expr.kind {
            Form::Binary(Binary::Mod | Binary::Min | Binary::Max, ..) => true,
            Form::Binary(Binary::Div, ..) => divisor.is_some_and(|it| it > 0),
            _ => false,
        };
        // A sum or product of `u64`s is right modulo 2^64 whatever its operands are, and so is right if it fits.
        let is_modular = width == Width::U64
            && matches!(*expr.kind, Form::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..));
        let holder = if width == Width::U64 { width } else { Width::I64 };
        let is_held = |part: &&Expr| match constant(self.module, part) {
            Some(value) => {
                holder.range().contains(&value) || (is_modular && holder.range().contains(&-value))
            }
            None => width == Width::U64 || !self.is_wide(part),
        };
        if !(self.plan.fits(expr) || cannot_overflow) || !parts.iter().all(is_held) {
            return Ok(None);
        }
        let operands = parts.iter().map(|it| self.operand(it, width)).collect::<Result<Vec<_>, _>>()?;
        let suffix = if width == Width::U64 { "u64" } else { "int" };
        let call = |helper: &str| Code::call(helper, &operands.iter().collect::<Vec<_>>(), Scalar::Int);
        let code = match (&*expr.kind, &operands[..]) {
            (Form::Binary(op, ..), [a, b]) => match op {
                Binary::Add => infix(a, '+', b, width),
                Binary::Sub => infix(a, '-', b, width),
                Binary::Mul => infix(a, '*', b, width),
                Binary::Div if width == Width::U64 => infix(a, '/', b, width),
                Binary::Mod if width == Width::U64 => infix(a, '%', b, width),
                Binary::Div => call("euclid_quot"),
                Binary::Mod => call("euclid_mod"),
                Binary::Pow if width == Width::U64 => call("power_u64"),
                Binary::Pow => call("power_int"),
                Binary::Min => call(&format!("min_{suffix}")),
                Binary::Max => call(&format!("max_{suffix}")),
            },
            (Form::Unary(Unary::Negate, _), [a]) => infix(&literal(0), '-', a, width),
            (_, [a]) if !width.is_signed => a.clone(),
            _ => call("magnitude"),
        };
        Ok(Some(code.held(machine.filter(|it| *it != Width::I64).map(Held::As))))
    }

    fn operand(&mut self, expr: &Expr, width: Width) -> Result<Code, Refusal> {
        match constant(self.module, expr) {
            Some(value) if width == Width::U64 => {
                Ok(Code::atom(format!("UINT64_C({})", value as u64), Type::INT))
            }
            Some(value) if value > i64::MIN.into() && !matches!(*expr.kind, Form::Call(..)) => {
                Ok(literal(value as i64))
            }
            _ if width == Width::U64 => self.natural(expr),
            _ => self.expr(expr),
        }
    }

    /// A machine integer or a literal that is known not to be negative, with no detour through a sign and a size.
    pub(super) fn natural(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        Ok(match (&*expr.kind, constant(self.module, expr)) {
            (_, Some(value)) => Code::atom(format!("UINT64_C({})", value as u64), Type::INT),
            _ if let Some(code) = self.unchecked(expr)? => code,
            (Form::Variable(_) | Form::Index(..), _) => self.operation(expr)?,
            (Form::Conditional(test, yes, no), _) => {
                let (test, yes, no) =
                    (self.expr(test)?.under(Level::Logic), self.natural(yes)?, self.natural(no)?);
                Code::atom(
                    format!("({test} ? (uint64_t)({}) : (uint64_t)({}))", yes.text, no.text),
                    Type::INT,
                )
            }
            _ => super::widths::converted(self.whole_value(expr)?, Some(Width::U64)),
        })
    }
}

fn literal(value: i64) -> Code {
    Code::atom(value.to_string(), Type::INT)
}

/// C works in the type of the wider operand, so one of them is made as wide as the result.
fn infix(a: &Code, sign: char, b: &Code, width: Width) -> Code {
    let is_wide_enough = |it: &Code| match it.held {
        Some(Held::As(own)) => own == width && it.level == Level::Atom || own.bits == 64,
        _ => it.is_int64,
    };
    let bracketed =
        |it: &Code| if it.level == Level::Atom { it.text.clone() } else { format!("({})", it.text) };
    let is_plain = width.bits < 64 || is_wide_enough(a) || is_wide_enough(b);
    let left = match (is_plain, sign) {
        (false, _) => format!("({}){}", stored_type(Scalar::Int, Some(width)), bracketed(a)),
        (true, '+' | '-') if a.level == Level::Arithmetic => a.text.clone(),
        (true, _) => bracketed(a),
    };
    let text = if left == "0" && sign == '-' {
        format!("-{}", bracketed(b))
    } else {
        format!("{left} {sign} {}", bracketed(b))
    };
    Code { level: Level::Arithmetic, is_int64: width == Width::I64, ..Code::atom(text, Type::INT) }
}

/// A value that is proved to fit `width`.
pub(super) fn narrowed(value: Code, width: Width) -> Code {
    let is_inside = match value.held {
        Some(Held::As(own)) => width.holds(own),
        _ => value.text.parse().is_ok_and(|it| width.range().contains(&it)),
    };
    let text = if value.level == Level::Atom { value.text.clone() } else { format!("({})", value.text) };
    let cast = Code::atom(format!("({}){text}", stored_type(Scalar::Int, Some(width))), Type::INT);
    if is_inside { value } else { cast }.held(Some(Held::As(width)))
}
