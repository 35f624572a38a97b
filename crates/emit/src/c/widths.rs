//! Machine integers in C. They are stored in their own types, computed in 64 bits, and checked on the way back.
//!
//! `int64_t` cannot hold every `u64`, so a term with one in it is *wide*: it is computed as a sign and a size.

use liffig_module::{Binary, Expr, Kind as Form, Unary};
use liffig_run::Refusal;
use liffig_syntax::{Comparison, ExprKind, Scalar, Type, Variable, Width};

use super::expr::{Code, Level, compared};
use super::proved::narrowed;
use super::{Emitter, c_type, helper_for};
use crate::plan::constant;

/// How an integer is held, where that is not as an `int64_t`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Held {
    As(Width),
    Wide,
}

/// `i64` is held as `int` is.
pub(super) fn stored(variable: &Variable) -> Option<Width> {
    variable.width.filter(|width| *width != Width::I64)
}

pub(super) fn stored_type(scalar: Scalar, width: Option<Width>) -> String {
    match width {
        Some(width) => format!("{}int{}_t", if width.is_signed { "" } else { "u" }, width.bits),
        None => c_type(scalar).into(),
    }
}

/// The helper of that family for what is stored so, such as `swap_i32`.
pub(super) fn stored_helper(family: &str, scalar: Scalar, width: Option<Width>) -> String {
    width.map_or_else(|| helper_for(family, scalar), |width| format!("{family}_{}", width.name()))
}

fn wide_call(helper: &str, arguments: &[&Code]) -> Code {
    Code::call(helper, arguments, Scalar::Int).held(Some(Held::Wide))
}

/// As a value of that type, or an abort.
pub(super) fn converted(value: Code, width: Option<Width>) -> Code {
    let call =
        |helper: &str, value: &Code| Code::call(helper, &[value], Scalar::Int).held(width.map(Held::As));
    match (value.held, width) {
        (Some(Held::As(own)), Some(width)) if width.holds(own) => value,
        (Some(Held::Wide), Some(Width::U64)) => call("to_u64", &value),
        (Some(Held::Wide), _) => converted(Code::call("wide_to_int", &[&value], Scalar::Int), width),
        (_, Some(Width::U64)) => call("to_u64", &wide_call("wide_of_int", &[&value])),
        (_, Some(width)) => call(&format!("to_{}", width.name()), &value),
        (_, None) => value,
    }
}

impl Code {
    pub fn c_type(&self) -> String {
        match self.held {
            Some(Held::Wide) => "struct wide_int".into(),
            Some(Held::As(width)) => stored_type(Scalar::Int, Some(width)),
            None => stored_type(self.ty.scalar(), None),
        }
    }
}

impl<'a> Emitter<'a> {
    /// An integer comes as an `int64_t`, or as something that C widens to one.
    pub(super) fn expr(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        if self.is_wide(expr) {
            return Ok(converted(self.wide(expr)?, None));
        }
        if let Some(code) = self.unchecked(expr)? {
            return Ok(code);
        }
        match &*expr.kind {
            Form::Compare(op, a, b) if self.is_wide(a) || self.is_wide(b) => self.wide_comparison(a, *op, b),
            Form::Unary(op, operand) if self.is_wide(operand) => {
                let helper = if *op == Unary::ToReal { "wide_to_real" } else { "wide_odd" };
                let call = Code::call(helper, &[&self.wide(operand)?], expr.ty.scalar());
                Ok(if *op == Unary::Even { call.negated() } else { call })
            }
            _ => Ok(converted(self.operation(expr)?, self.checked(expr).filter(|it| *it != Width::I64))),
        }
    }

    /// Whatever its size.
    pub(super) fn whole_value(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        if self.is_wide(expr) { self.wide(expr) } else { self.expr(expr) }
    }

    pub(super) fn value_to_store(&mut self, expr: &Expr, variable: &Variable) -> Result<Code, Refusal> {
        let width = stored(variable);
        match width.filter(|_| self.is_safe && self.is_code) {
            Some(Width::U64) => return Ok(narrowed(self.natural_or_any(expr)?, Width::U64)),
            Some(width) if self.is_wide(expr) && self.is_natural(expr) => {
                return Ok(narrowed(self.natural(expr)?, width));
            }
            Some(width) => return Ok(narrowed(self.expr(expr)?, width)),
            None => {}
        }
        let value = if width == Some(Width::U64) { self.wide(expr)? } else { self.expr(expr)? };
        Ok(converted(value, width))
    }

    fn natural_or_any(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        if self.is_wide(expr) || constant(self.module, expr).is_some() {
            self.natural(expr)
        } else {
            self.expr(expr)
        }
    }

    /// It is a `u64` in a triple that is proved safe.
    pub(super) fn is_natural(&self, expr: &Expr) -> bool {
        self.is_safe && self.is_code && self.checked(expr).or(self.stored_width(expr)) == Some(Width::U64)
    }

    /// Of a variable, an array or a cell.
    pub(super) fn stored_width(&self, expr: &Expr) -> Option<Width> {
        match &*expr.kind {
            Form::Variable(id) => stored(&self.program.variables[*id]),
            Form::Local(local) => self.array_widths.iter().find(|(it, _)| it == local).map(|(_, it)| *it),
            Form::Index(array, _) => self.stored_width(array),
            _ => None,
        }
    }

    fn checked(&self, expr: &Expr) -> Option<Width> {
        self.module.operation_width(expr).filter(|_| self.is_code)
    }

    pub(super) fn is_wide(&self, expr: &Expr) -> bool {
        expr.ty == Type::INT
            && match &*expr.kind {
                Form::Number(digits) => self.has_u64 && digits.parse::<i64>().is_err(),
                Form::Unary(_, operand) => self.is_wide(operand),
                Form::Binary(_, a, b) | Form::Conditional(_, a, b) if self.has_u64 => {
                    self.is_wide(a) || self.is_wide(b)
                }
                Form::Call(..) => self.named_value(expr).is_some_and(|value| self.is_wide(value)),
                _ => self.stored_width(expr) == Some(Width::U64),
            }
    }

    /// The value of a `const`, to be written out: the function for it could return only an `int64_t`.
    fn named_value(&self, expr: &Expr) -> Option<&'a Expr<'a>> {
        let Form::Call(id, _) = *expr.kind else { return None };
        let def = Some(&self.program.defs[id]).filter(|def| self.has_u64 && def.is_const)?;
        let is_circular = (self.program.reached(&def.body))
            .any(|part| matches!(&part.kind, ExprKind::Call(name, _) if *name == def.name));
        self.module.function(id).body.as_ref().filter(|_| !is_circular)
    }

    fn wide_comparison(&mut self, a: &Expr, op: Comparison, b: &Expr) -> Result<Code, Refusal> {
        if self.is_natural(a) && self.is_natural(b) {
            let (a, b) = (self.natural(a)?.held(None), self.natural(b)?.held(None));
            if a.text != b.text {
                return Ok(compared(a, op, &b));
            }
        }
        let order = Code::call("wide_order", &[&self.wide(a)?, &self.wide(b)?], Scalar::Int);
        Ok(compared(order, op, &Code::atom("0".into(), Type::INT)))
    }

    fn wide(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        if let Some(value) = constant(self.module, expr).and_then(|it| u64::try_from(it).ok()) {
            return Ok(wide_call("wide_of_u64", &[&Code::atom(format!("{value}u"), Type::INT)]));
        }
        if let Some(code) = self.unchecked(expr)? {
            return Ok(widened(code));
        }
        let value = match &*expr.kind {
            Form::Unary(op, operand) => {
                wide_call(if *op == Unary::Abs { "wide_abs" } else { "wide_neg" }, &[&self.wide(operand)?])
            }
            Form::Binary(op, a, b) => wide_call(wide_helper(*op), &[&self.wide(a)?, &self.wide(b)?]),
            Form::Conditional(test, yes, no) => {
                let (test, yes, no) = (self.expr(test)?.under(Level::Logic), self.wide(yes)?, self.wide(no)?);
                Code::atom(format!("({test} ? {} : {})", yes.text, no.text), Type::INT).held(Some(Held::Wide))
            }
            Form::Call(..) if let Some(value) = self.named_value(expr) => {
                let was_code = std::mem::replace(&mut self.is_code, false);
                let value = self.wide(value);
                self.is_code = was_code;
                value?
            }
            _ => widened(self.operation(expr)?),
        };
        Ok(match self.checked(expr) {
            Some(width) => widened(converted(value, Some(width).filter(|it| *it != Width::I64))),
            None => value,
        })
    }
}

fn widened(value: Code) -> Code {
    wide_call(if value.held == Some(Held::As(Width::U64)) { "wide_of_u64" } else { "wide_of_int" }, &[&value])
}

fn wide_helper(op: Binary) -> &'static str {
    match op {
        Binary::Add => "wide_add",
        Binary::Sub => "wide_sub",
        Binary::Mul => "wide_mul",
        Binary::Div => "wide_quot",
        Binary::Mod => "wide_mod",
        Binary::Pow => "wide_pow",
        Binary::Min => "wide_min",
        Binary::Max => "wide_max",
    }
}
