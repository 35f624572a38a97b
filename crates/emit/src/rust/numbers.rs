//! Arithmetic in Rust. An operation has its machine type, or else `i64`, or `i128` where a `u64` takes part.

use liffig_module::{Binary, Expr, Unary};
use liffig_syntax::{Type, Width};

use super::Rust;
use crate::structured::Writer;
use crate::structured::line::{Code, Int, Level};

/// It is written in digits, and takes the type of what it meets.
pub fn is_literal(code: &Code) -> bool {
    code.text.parse::<i128>().is_ok()
}

/// With its type spelt out, if it is a literal.
pub fn suffixed(code: &Code) -> Code {
    let is_real = code.text.contains(|it: char| it.is_ascii_digit()) && code.text.parse::<f64>().is_ok();
    let ty = if is_literal(code) { code.int.name() } else { "f64" };
    Code { text: if is_real { format!("{}_{ty}", code.text) } else { code.text.clone() }, ..code.clone() }
}

pub fn receiver(code: &Code) -> String {
    suffixed(code).within(Level::Atom)
}

/// The least type that holds both.
pub fn common(a: &Code, b: &Code) -> Int {
    let holds = |one: &Code, other: &Code| {
        one.value.is_none() && other.value.is_some_and(|it| one.int.range().contains(&it))
    };
    match (holds(a, b), holds(b, a)) {
        (true, _) => a.int,
        (_, true) => b.int,
        _ => a.int.join(b.int),
    }
}

/// It panics if the value does not fit, unless that `is_proved`.
pub fn converted(code: Code, int: Int, is_proved: bool) -> Code {
    let (name, fits) = (int.name(), code.value.map(|it| int.range().contains(&it)));
    let (text, level) = match fits {
        Some(true) if is_literal(&code) => return code.of(int),
        _ if code.int == int => return code,
        _ if int.join(code.int) == int => (format!("{name}::from({})", code.text), Level::Atom),
        _ if is_proved && code.level == Level::Atom && !int.is_signed() && code.text.ends_with(".abs()") => {
            let unsigned = Width::ALL.into_iter().find(|it| it.name() == code.int.name().replace('i', "u"));
            let size =
                Code::atom(format!("{}.unsigned_abs()", &code.text[..code.text.len() - ".abs()".len()]));
            return unsigned.map_or_else(
                || converted(code, int, false),
                |it| converted(size.of(Int::Of(it)), int, true),
            );
        }
        _ if fits.unwrap_or(is_proved) => (format!("{} as {name}", code.within(Level::Atom)), Level::Cast),
        _ => return Code::atom(format!("fit::<{name}>({})", suffixed(&code).text)).of(int),
    };
    Code { value: code.value, ..Code::new(text, level).of(int) }
}

pub fn real(writer: &mut Writer<Rust>, value: f64) -> Code {
    let text = format!("{value:?}");
    if text.split('.').nth(1).is_some_and(|places| places.len() > 1) {
        writer.allow(&["clippy::approx_constant"]);
    }
    Code::new(text, if value < 0.0 { Level::Sign } else { Level::Atom })
}

fn method(a: &Code, name: &str, argument: &str) -> Code {
    Code::atom(format!("{}.{name}({argument})", receiver(a))).of(a.int)
}

/// The type to work in, that of the result, and whether the result is proved to fit.
fn types(writer: &Writer<Rust>, expr: &Expr, operands: Int) -> (Int, Int, bool) {
    let is_proved = writer.is_safe && writer.is_code && writer.plan.fits(expr);
    let unbounded = operands.join(writer.unbounded);
    let result =
        writer.plan.module.operation_width(expr).filter(|_| writer.is_code).map_or(unbounded, Int::Of);
    (result.join(operands), result, is_proved)
}

pub fn unary(writer: &mut Writer<Rust>, expr: &Expr, op: Unary, operand: Code) -> Code {
    let negated = |it: &Code| Code::new(format!("-{}", it.within(Level::Atom)), Level::Sign).of(it.int);
    match op {
        Unary::ToReal if let Some(value) = operand.value.filter(|_| is_literal(&operand)) => {
            real(writer, value as f64)
        }
        Unary::ToReal => Code::new(format!("{} as f64", receiver(&operand)), Level::Cast),
        Unary::Even | Unary::Odd if !operand.int.is_signed() => {
            let even = method(&operand, "is_multiple_of", "2");
            if op == Unary::Even { even } else { Code::new(format!("!{}", even.text), Level::Sign) }
        }
        Unary::Even | Unary::Odd => {
            let sign = if op == Unary::Even { "==" } else { "!=" };
            Code::new(
                format!("{} % 2 {sign} 0", suffixed(&operand).within(Level::Product)),
                Level::Comparison,
            )
        }
        Unary::Not => Code::new(format!("!{}", operand.within(Level::Atom)), Level::Sign),
        Unary::Negate if expr.ty == Type::REAL => negated(&operand),
        Unary::Abs if expr.ty == Type::REAL => Code::atom(format!("f64::abs({})", operand.text)),
        Unary::Negate | Unary::Abs => {
            let (int, result, is_proved) = types(writer, expr, operand.int);
            let operand = converted(operand, int, true);
            let value = match (op == Unary::Abs, is_proved) {
                (true, _) if !int.is_signed() => operand,
                (true, true) => method(&operand, "abs", ""),
                (true, false) => method(&operand, "strict_abs", ""),
                (false, true) if int.is_signed() => negated(&operand),
                (false, _) => method(&operand, "strict_neg", ""),
            };
            converted(value, result, is_proved)
        }
    }
}

fn exponent(code: &Code) -> String {
    if code.text.parse::<u32>().is_ok() {
        code.text.clone()
    } else {
        format!("exponent({})", suffixed(code).text)
    }
}

pub fn on_reals(op: Binary, a: &Code, b: &Code) -> Code {
    let call = |name: &str, b: &str| Code::atom(format!("{name}({}, {b})", a.text));
    match op {
        Binary::Add => Code::infix(a, "+", b),
        Binary::Sub => Code::infix(a, "-", b),
        Binary::Mul => Code::infix(a, "*", b),
        Binary::Div if b.text.parse::<f64>().is_ok_and(|it| it != 0.0 && it.is_finite()) => {
            Code::infix(a, "/", b)
        }
        Binary::Div | Binary::Mod => call("div_real", &b.text),
        Binary::Pow => call("pow_real", &exponent(b)),
        Binary::Min => call("f64::min", &b.text),
        Binary::Max => call("f64::max", &b.text),
    }
}

pub fn binary(writer: &mut Writer<Rust>, expr: &Expr, op: Binary, a: Code, b: Code) -> Code {
    let (int, result, is_proved) = types(writer, expr, common(&a, &b));
    let power = exponent(&b);
    let is_positive = b.value.is_some_and(|it| it > 0);
    let (a, b) = (converted(a, int, true), converted(b, int, true));
    let value = match op {
        Binary::Add if is_proved => Code::infix(&a, "+", &b),
        Binary::Sub if is_proved => Code::infix(&a, "-", &b),
        Binary::Mul if is_proved => Code::infix(&a, "*", &b),
        Binary::Add => method(&a, "strict_add", &b.text),
        Binary::Sub => method(&a, "strict_sub", &b.text),
        Binary::Mul => method(&a, "strict_mul", &b.text),
        Binary::Div => method(&a, "div_euclid", &b.text),
        Binary::Mod if is_positive || !int.is_signed() => method(&a, "rem_euclid", &b.text),
        // The remainder of the least value by -1 is 0, though the quotient does not fit.
        Binary::Mod => method(&a, "wrapping_rem_euclid", &b.text),
        Binary::Pow => method(&a, if is_proved { "pow" } else { "strict_pow" }, &power),
        Binary::Min => method(&a, "min", &b.text),
        Binary::Max => method(&a, "max", &b.text),
    };
    converted(value, result, is_proved)
}
