//! Python, with type hints. Its integers and fractions are exact, as those of the proof are.

mod layout;

use liffig_logic::Number;
use liffig_module::{Aggregate, Binary, Combiner, Expr, Kind, Quantified, Range, Unary};
use liffig_syntax::{Comparison, Quantifier, Scalar, Type};

use crate::helpers::sign;
use crate::structured::line::{Code, Int, Level, Slot, string};
use crate::structured::{Dialect, Function, Writer, Written};

pub struct Python;

/// Of a type that says nothing of its size.
fn call(function: &str, arguments: &[&Code]) -> Code {
    let arguments: Vec<&str> = arguments.iter().map(|it| it.text.as_str()).collect();
    Code::atom(format!("{function}({})", arguments.join(", "))).of(Int::I128)
}

fn fitted(value: Code, int: Int) -> Code {
    let is_inside = value.value.map_or(int.join(value.int) == int, |it| int.range().contains(&it));
    if is_inside { value } else { Code::atom(format!("fit({}, {})", value.text, string(int.name()))).of(int) }
}

/// The result of an operation, checked if it is on machine integers and not proved to fit.
fn checked(writer: &Writer<Python>, expr: &Expr, value: Code) -> Code {
    let value = value.of(Int::I128);
    match writer.plan.module.operation_width(expr).filter(|_| writer.is_code && !writer.is_safe) {
        Some(width) => fitted(value, Int::Of(width)),
        None => value,
    }
}

fn range(writer: &mut Writer<Python>, range: &Range) -> Written<String> {
    let (low, high, is_open) = writer.ends(range)?;
    let end = if is_open { high } else { Code::infix(&high, "+", &Code::literal(1)) };
    Ok(if low.text == "0" { call("range", &[&end]) } else { call("range", &[&low, &end]) }.text)
}

/// The names of the binders, and the body.
fn bound(
    writer: &mut Writer<Python>,
    locals: &[liffig_module::Local],
    body: &Expr,
) -> Written<(Vec<String>, Code)> {
    let Some((local, rest)) = locals.split_first() else { return Ok((Vec::new(), writer.expr(body)?)) };
    let mut names = Vec::new();
    let (name, body) = writer.binding(local, Int::I128, |writer| {
        let body = bound(writer, rest, body)?;
        names = body.0;
        Ok(body.1)
    })?;
    names.insert(0, name);
    Ok((names, body))
}

impl Dialect for Python {
    const NAME: &str = "Python";
    const COMMENT: &str = "#";
    const RUNTIME: &str = include_str!("runtime.py");
    const HELPER_MARK: &str = "# : ";
    const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except \
        finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
        abs all any bool dict enumerate int isinstance len list max min print range set str sum tuple zip main \
        Callable Fraction NoReturn TypeVar defaultdict deepcopy os prod re sys l I O \
        ArithmeticError IndexError OverflowError RuntimeError SystemExit ValueError ZeroDivisionError";
    const TRUTH: [&str; 2] = ["False", "True"];
    const LOGIC: [&str; 3] = ["and", "or", "not "];
    const NOT_LEVEL: Level = Level::Not;
    const IS_COMPILED: bool = false;

    fn identifier(spelt: String) -> String {
        spelt
    }

    fn label(spelt: &str) -> String {
        spelt.into()
    }

    fn label_value(label: &str) -> String {
        string(label)
    }

    fn label_variable(name: &str) -> String {
        name.into()
    }

    fn list(items: &[String]) -> String {
        format!("[{}]", items.join(", "))
    }

    fn zero(slot: Slot) -> String {
        let element = layout::scalar_type(slot.ty.scalar());
        match slot.ty {
            Type::Scalar(Scalar::Int) => "0".into(),
            Type::Scalar(Scalar::Real) => "Fraction(0)".into(),
            Type::Scalar(Scalar::Bool) => "False".into(),
            _ if !slot.is_table => "[]".into(),
            Type::Array(_) => format!("defaultdict({element})"),
            Type::Matrix(_) => format!("defaultdict(lambda: defaultdict({element}))"),
        }
    }

    fn copy(array: &str, slot: Slot) -> String {
        if slot.ty.is_matrix() { format!("deepcopy({array})") } else { format!("{array}.copy()") }
    }

    fn lend(array: &str, _: bool) -> String {
        array.into()
    }

    fn reader(slot: Slot) -> String {
        match slot.ty.scalar() {
            Scalar::Int if slot.is_machine => format!(", machine_parser({})", string(slot.int.name())),
            Scalar::Int => ", parse_int".into(),
            Scalar::Real => ", parse_real".into(),
            Scalar::Bool => ", parse_bool".into(),
        }
    }

    fn number(_: &mut Writer<Self>, expr: &Expr, digits: &str) -> Written {
        let plain = Number::parse(digits).map_or(digits.into(), |it| it.to_string());
        Ok(Code::atom(if expr.ty == Type::REAL { format!("Fraction({})", string(&plain)) } else { plain })
            .of(Int::I128))
    }

    fn unary(writer: &mut Writer<Self>, expr: &Expr, op: Unary, operand: Code) -> Code {
        let parity =
            |rest| Code::new(format!("{} % 2 == {rest}", operand.within(Level::Product)), Level::Comparison);
        match op {
            Unary::Negate => {
                checked(writer, expr, Code::new(format!("-{}", operand.within(Level::Atom)), Level::Sign))
            }
            Unary::Abs => checked(writer, expr, call("abs", &[&operand])),
            Unary::Even => parity(0),
            Unary::Odd => parity(1),
            Unary::ToReal => call("Fraction", &[&operand]),
            Unary::Not => Code::new(format!("not {}", operand.within(Level::Atom)), Level::Not),
        }
    }

    fn binary(writer: &mut Writer<Self>, expr: &Expr, op: Binary, a: Code, b: Code) -> Code {
        // Python's division rounds down, which is Euclidean for a positive divisor.
        let is_positive = b.value.is_some_and(|it| it > 0);
        let value = match op {
            Binary::Add => Code::infix(&a, "+", &b),
            Binary::Sub => Code::infix(&a, "-", &b),
            Binary::Mul => Code::infix(&a, "*", &b),
            Binary::Div if expr.ty == Type::REAL => Code::infix(&a, "/", &b),
            Binary::Div if is_positive => Code::infix(&a, "//", &b),
            Binary::Div => call("quot", &[&a, &b]),
            Binary::Mod if is_positive => Code::infix(&a, "%", &b),
            Binary::Mod => Code::infix(&a, "%", &call("abs", &[&b])),
            // For other exponents mypy does not know the type of the power.
            Binary::Pow if b.text.parse::<u8>().is_ok_and(|it| it <= 25) => {
                Code::new(format!("{}**{}", a.within(Level::Atom), b.text), Level::Sign)
            }
            Binary::Pow => call(if expr.ty == Type::REAL { "power_real" } else { "power" }, &[&a, &b]),
            Binary::Min | Binary::Max => {
                let name = if op == Binary::Min { "min" } else { "max" };
                let is_nested = matches!(*expr.children()[0].kind, Kind::Binary(inner, ..) if inner == op);
                let earlier = a.text.strip_prefix(&format!("{name}(")).and_then(|it| it.strip_suffix(')'));
                call(
                    name,
                    &[&earlier.filter(|_| is_nested).map_or(a.clone(), |it| Code::atom(it.into())), &b],
                )
            }
        };
        checked(writer, expr, value)
    }

    fn compare(_: &mut Writer<Self>, a: Code, op: Comparison, b: Code, _: Scalar) -> Code {
        Code::new(
            format!("{} {} {}", a.within(Level::Sum), sign(op), b.within(Level::Sum)),
            Level::Comparison,
        )
    }

    fn conditional(_: &mut Writer<Self>, test: Code, yes: Code, no: Code, _: Scalar) -> Code {
        let text = format!("{} if {} else {}", yes.within(Level::Or), test.within(Level::Or), no.text);
        Code::new(text, Level::Conditional).of(Int::I128)
    }

    fn quantified(writer: &mut Writer<Self>, quantified: &Quantified, ends: &Range) -> Written {
        let range = range(writer, ends)?;
        let (names, body) = bound(writer, &quantified.locals, &quantified.body)?;
        let loops: String = names.iter().map(|name| format!(" for {name} in {range}")).collect();
        let word = if quantified.quantifier == Quantifier::Forall { "all" } else { "any" };
        Ok(Code::atom(format!("{word}({}{loops})", body.text)))
    }

    fn aggregate(writer: &mut Writer<Self>, aggregate: &Aggregate) -> Written {
        let range = range(writer, &aggregate.range)?;
        let (name, body) =
            writer.binding(&aggregate.local, Int::I128, |writer| writer.expr(&aggregate.body))?;
        let (terms, is_real) =
            (format!("{} for {name} in {range}", body.text), aggregate.body.ty == Type::REAL);
        let text = match aggregate.combiner {
            Combiner::Sum if is_real => format!("sum(({terms}), Fraction(0))"),
            Combiner::Sum => format!("sum({terms})"),
            Combiner::Product if is_real => format!("Fraction(prod({terms}))"),
            Combiner::Product => format!("prod({terms})"),
            Combiner::Max => format!("max({terms})"),
            Combiner::Min => format!("min({terms})"),
        };
        Ok(Code::atom(text).of(Int::I128))
    }

    fn choice(writer: &mut Writer<Self>, low: Code, high: Code) -> Code {
        call(if writer.is_safe { "choose_in" } else { "choose_checked" }, &[&low, &high])
    }

    fn constant(name: &str, value: &Code) -> String {
        format!("{name} = {}", value.text)
    }

    fn stored(writer: &Writer<Self>, value: Code, slot: Slot) -> Code {
        if slot.is_machine && !writer.is_safe { fitted(value, slot.int) } else { value }
    }

    fn typed(value: &Code) -> String {
        value.text.clone()
    }

    /// A negative index would count from the end of a list.
    fn subscript(index: Code, slot: Slot, is_proved: bool) -> String {
        if is_proved || slot.is_table { index.text } else { call("not_negative", &[&index]).text }
    }

    fn swap(_: &str, _: Slot, _: [&str; 2]) -> Option<String> {
        None
    }

    fn print(value: &Code, scalar: Scalar) -> String {
        if scalar == Scalar::Int {
            format!("print({})", value.text)
        } else {
            format!("print(shown({}))", value.text)
        }
    }

    fn function(function: &Function) -> String {
        layout::function(function)
    }

    fn file(heading: &[String], helpers: &[&str], parts: &[String], has_main: bool) -> String {
        layout::file(heading, helpers, parts, has_main)
    }
}
