//! Terms and formulas as C expressions.

use liffig_logic::Number;
use liffig_module::{Binary, Expr, Kind as Form, Operand, Unary};
use liffig_syntax::{self as syntax, Comparison, Name, Scalar, Span, Type};

use super::names::Kind;
use super::widths::{Held, stored};
use super::{Emitter, helper_for, is_result};
use liffig_run::{Refusal, start};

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
    pub level: Level,
    pub held: Option<Held>,
    /// C is sure to take it for an `int64_t`, as it does not a literal.
    pub is_int64: bool,
}

impl Code {
    pub fn atom(text: String, ty: Type) -> Code {
        Code { text, ty, level: Level::Atom, held: None, is_int64: false }
    }

    pub fn held(self, held: Option<Held>) -> Code {
        Code { held, ..self }
    }

    /// Of a variable or a cell.
    fn stored_as(self, held: Option<Held>) -> Code {
        Code { held, is_int64: held.is_none(), ..self }
    }

    fn scalar(text: String, scalar: Scalar, level: Level) -> Code {
        Code { level, ..Code::atom(text, Type::Scalar(scalar)) }
    }

    pub fn call(helper: &str, arguments: &[&Code], result: Scalar) -> Code {
        let arguments: Vec<&str> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        Code::scalar(format!("{helper}({})", arguments.join(", ")), result, Level::Atom)
    }

    /// As an operand of an operator of that level.
    pub fn under(&self, level: Level) -> String {
        if self.held.is_some() {
            return format!("as_int64({})", self.text);
        }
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
    /// Of an expression that is no part of a statement.
    pub(super) fn written(&mut self, expr: &syntax::Expr) -> Result<Code, Refusal> {
        self.expr(&self.module.expr_within(expr, &size_locals()))
    }

    pub(super) fn written_to_store(
        &mut self,
        expr: &syntax::Expr,
        variable: &syntax::Variable,
    ) -> Result<Code, Refusal> {
        self.value_to_store(&self.module.expr_within(expr, &size_locals()), variable)
    }

    /// As [`Self::expr`], for what is not wide, and with no check that the result fits.
    pub(super) fn operation(&mut self, expr: &Expr) -> Result<Code, Refusal> {
        let refusal = |emitter: &Self, reason| Err(emitter.untranslatable(expr.span(), reason));
        Ok(match &*expr.kind {
            Form::Number(digits) => self.literal(expr, digits)?,
            Form::Bool(truth) => Code::scalar(truth.to_string(), Scalar::Bool, Level::Atom),
            Form::Variable(id) => {
                let name = &self.program.variables[*id].name;
                let place = self.place(name)?;
                self.once_set(name, place)
            }
            Form::Local(local) => Code::atom(self.names.of(Kind::Bound, &local.name), local.ty),
            Form::Unary(op, operand) => self.unary(*op, operand, expr)?,
            Form::Binary(op, a, b) => binary(*op, self.expr(a)?, self.expr(b)?),
            Form::And(all) => joined(self.exprs(all)?, "&&"),
            Form::Or(all) => joined(self.exprs(all)?, "||"),
            Form::Implies(a, b) => joined(vec![self.expr(a)?.negated(), self.expr(b)?], "||"),
            Form::Compare(op, a, b) if !a.ty.is_array() => compared(self.expr(a)?, *op, &self.expr(b)?),
            Form::Conditional(test, yes, no) => {
                let [test, yes, no] =
                    [self.expr(test)?, self.expr(yes)?, self.expr(no)?].map(|part| part.under(Level::Logic));
                Code::scalar(format!("{test} ? {yes} : {no}"), expr.ty.scalar(), Level::Logic)
            }
            Form::Index(array, index) => {
                let index = self.index(array, index)?;
                self.cell(array, &index)?
            }
            Form::Call(def, arguments) => self.def_call(expr, *def, arguments)?,
            Form::Assertion(label) => self.label_call(*label),
            Form::Quantified(quantified) => self.quantifier_call(expr, quantified)?,
            Form::Aggregate(aggregate) => self.aggregate_call(expr, aggregate)?,
            Form::Cellwise { operands, meaning } => match operands.iter().find_map(whole_array) {
                Some(array) => return Err(self.untranslatable(array, WHOLE_ARRAY)),
                None => self.expr(meaning)?,
            },
            Form::Compare(..)
            | Form::Pair(..)
            | Form::Coordinate(..)
            | Form::Extent(..)
            | Form::Rearranged(..)
            | Form::SameMultiset(..) => {
                return refusal(self, WHOLE_ARRAY);
            }
            Form::Printed(_) => return refusal(self, "C keeps no record of what was printed"),
            Form::Old(_) => return refusal(self, "C keeps no record of the start"),
            Form::Opaque(_) => return refusal(self, "it is not a formula"),
        })
    }

    pub(super) fn exprs(&mut self, all: &[Expr]) -> Result<Vec<Code>, Refusal> {
        all.iter().map(|expr| self.expr(expr)).collect()
    }

    pub(super) fn untranslatable(&self, span: Span, reason: &str) -> Refusal {
        self.plan.untranslatable(span, "C", reason)
    }

    /// The variable, to read or to assign.
    pub(super) fn place(&mut self, name: &Name) -> Result<Code, Refusal> {
        let variable = self.variable(name)?;
        let star = if is_result(variable) { "*" } else { "" };
        let held = stored(variable).filter(|_| !variable.ty.is_array()).map(Held::As);
        Ok(Code::atom(format!("{star}{}", self.names.of(Kind::Variable, name)), variable.ty).stored_as(held))
    }

    /// `value`, after a check that `name` has been set, where that is in doubt.
    pub(super) fn once_set(&mut self, name: &Name, value: Code) -> Code {
        if !self.perhaps_unset.contains(name) {
            return value;
        }
        Code::atom(format!("(must_be_set({}), {})", self.record(name), value.text), value.ty).held(value.held)
    }

    /// A matrix has two indexes: it is an array of pointers to its rows.
    pub(super) fn index(&mut self, array: &Expr, index: &Expr) -> Result<Vec<String>, Refusal> {
        let coordinates =
            if let Form::Pair(row, column) = &*index.kind { vec![row, column] } else { vec![index] };
        coordinates
            .into_iter()
            .zip(["in_range", "in_columns"])
            .map(|(index, check)| self.coordinate(array, index, check))
            .collect()
    }

    /// Where the extent of the array is known, an index that no proof keeps inside is checked.
    fn coordinate(&mut self, array: &Expr, index: &Expr, check: &str) -> Result<String, Refusal> {
        let is_allocated =
            matches!(*array.kind, Form::Variable(id) if self.program.variables[id].allocation.is_some());
        let index = match is_allocated && self.is_natural(index) {
            true => format!("(int64_t)({})", self.natural(index)?.text),
            false => self.expr(index)?.text,
        };
        let Form::Variable(id) = *array.kind else { return Ok(index) };
        let array = &self.program.variables[id];
        let is_kept_inside = self.is_safe && array.allocation.is_some();
        Ok(if self.checked.contains(&array.name) {
            format!("{check}(&{}, {index})", self.names.of(Kind::Cells, &array.name))
        } else if self.has_main && self.program.procedure.is_none() && !is_kept_inside {
            format!("{check}({}, {index})", self.record(&array.name))
        } else {
            index
        })
    }

    pub(super) fn cell(&mut self, array: &Expr, index: &[String]) -> Result<Code, Refusal> {
        let (held, array) = (self.stored_width(array).map(Held::As), self.expr(array)?);
        let index = index.join("][");
        Ok(Code::scalar(
            format!("{}[{index}]", array.under(Level::Arithmetic)),
            array.ty.scalar(),
            Level::Atom,
        )
        .stored_as(held))
    }

    fn literal(&self, expr: &Expr, text: &str) -> Result<Code, Refusal> {
        if text.contains('.') {
            return match Number::parse(text).map(|number| number.to_f64()).filter(|real| real.is_finite()) {
                Some(real) => Ok(Code::scalar(format!("{real:?}"), Scalar::Real, Level::Atom)),
                None => Err(self.untranslatable(expr.span(), "it does not fit in a double")),
            };
        }
        // Parsing also drops leading zeros, which C would take for octal.
        match text.parse::<i64>() {
            Ok(i64::MIN) => Ok(Code::scalar("INT64_MIN".into(), Scalar::Int, Level::Atom)),
            Ok(integer) => Ok(Code::scalar(integer.to_string(), Scalar::Int, Level::Atom)),
            Err(_) => {
                Err(self.untranslatable(expr.span(), "it does not fit in 64 bits, so it would overflow"))
            }
        }
    }

    fn unary(&mut self, op: Unary, operand: &Expr, whole: &Expr) -> Result<Code, Refusal> {
        if let (Unary::Negate, Form::Number(digits), Type::INT) = (op, &*operand.kind, operand.ty) {
            return self.literal(whole, &format!("-{digits}"));
        }
        let (operand, result) = (self.expr(operand)?, whole.ty.scalar());
        Ok(match op {
            Unary::Not => operand.negated(),
            // C widens it wherever a double is wanted.
            Unary::ToReal => Code { ty: whole.ty, ..operand },
            Unary::Negate if operand.is_real() => {
                Code::scalar(format!("-{}", operand.under(Level::Arithmetic)), result, Level::Arithmetic)
            }
            Unary::Negate => Code::call("neg", &[&operand], result),
            Unary::Abs => Code::call(&helper_for("abs", result), &[&operand], result),
            Unary::Even => Code::call("even", &[&operand], result),
            Unary::Odd => Code::call("odd", &[&operand], result),
        })
    }
}

/// What `main` knows of the size of a list.
fn size_locals() -> [liffig_module::Local; 2] {
    [(0, start::LENGTH), (1, start::WIDTH)].map(|(id, name)| liffig_module::Local {
        id,
        name: name.into(),
        ty: Type::INT,
    })
}

fn whole_array(operand: &Operand) -> Option<Span> {
    if let Operand::Value(value) = operand { value.ty.is_array().then(|| value.span()) } else { None }
}

pub(super) fn binary(op: Binary, a: Code, b: Code) -> Code {
    let scalar = a.ty.scalar();
    let call = |helper: &str| Code::call(helper, &[&a, &b], scalar);
    let infix = |sign| {
        Code::scalar(
            format!("{} {sign} {}", a.under(Level::Arithmetic), b.under(Level::Arithmetic)),
            scalar,
            Level::Arithmetic,
        )
    };
    match (op, a.is_real()) {
        (Binary::Add, false) => call("add"),
        (Binary::Sub, false) => call("sub"),
        (Binary::Mul, false) => call("mul"),
        (Binary::Div, false) => call("quot"),
        (Binary::Add, true) => infix('+'),
        (Binary::Sub, true) => infix('-'),
        (Binary::Mul, true) => infix('*'),
        (Binary::Div, true) => call("div_real"),
        (Binary::Mod, _) => call("mod"),
        (Binary::Pow, _) => call(&helper_for("pow", scalar)),
        (Binary::Min, _) => call(&helper_for("min", scalar)),
        (Binary::Max, _) => call(&helper_for("max", scalar)),
    }
}

pub(super) const WHOLE_ARRAY: &str =
    "an array is a pointer there, so it cannot be used as a whole; use its cells or a segment";

pub(super) fn compared(mut left: Code, op: Comparison, right: &Code) -> Code {
    // Compilers warn of `x == x`.
    if left.text == right.text && !left.is_real() {
        left = Code::scalar(format!("as_int64({})", left.text), Scalar::Int, Level::Atom);
    }
    // C compares two values of one type as they are, and an `int32_t` with anything.
    let is_alike = left.held == right.held;
    let side = |it: &Code, other: &Code| {
        let is_i32 = matches!(it.held, Some(Held::As(width)) if width.is_signed && width.bits == 32);
        let is_modest = other.text.parse::<i128>().map_or(true, |it| it.abs() < i32::MAX.into());
        if is_alike || (is_i32 && is_modest) { it.clone().held(None) } else { it.clone() }
            .under(Level::Comparison)
    };
    let text = format!("{} {} {}", side(&left, right), crate::helpers::sign(op), side(right, &left));
    Code::scalar(text, Scalar::Bool, Level::Comparison)
}

fn joined(mut operands: Vec<Code>, sign: &str) -> Code {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let operands: Vec<String> = operands.iter().map(|operand| operand.under(Level::Logic)).collect();
    Code::scalar(operands.join(&format!(" {sign} ")), Scalar::Bool, Level::Logic)
}
