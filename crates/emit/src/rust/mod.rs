//! Safe Rust, with slices and returned results. Where no proof says that a result fits, a `strict_` method checks it.

mod layout;
mod lints;
mod numbers;

use liffig_logic::Number;
use liffig_module::{Aggregate, Binary, Combiner, Expr, Local, Quantified, Range, Unary};
use liffig_syntax::{Comparison, Quantifier, Scalar, Type};

use crate::helpers::sign;
use crate::structured::line::{Code, Int, Level, Slot};
use crate::structured::{Dialect, Function, Writer, Written};
use numbers::{common, converted, is_literal, receiver, suffixed};

pub struct Rust;

/// The range as a receiver, and the type of its values.
fn range(writer: &mut Writer<Rust>, range: &Range) -> Written<(String, Int)> {
    let (low, high, is_open) = writer.ends(range)?;
    let int = common(&low, &high).join(writer.unbounded);
    let (low, high) = (converted(low, int, true), converted(high, int, true));
    if low.value.zip(high.value).is_some_and(|(low, high)| low >= high) {
        writer.allow(&["clippy::reversed_empty_ranges"]);
    }
    let low = if is_literal(&high) { suffixed(&low) } else { low };
    let dots = if is_open { ".." } else { "..=" };
    Ok((format!("({}{dots}{})", low.within(Level::Cast), high.within(Level::Cast)), int))
}

fn closure(writer: &mut Writer<Rust>, name: &str, body: &Code) -> String {
    if body.text.ends_with(&format!("({name})")) || body.text == name {
        writer.allow(&["clippy::map_identity", "clippy::redundant_closure"]);
    }
    format!("|{name}| {}", Rust::typed(body))
}

fn search(
    writer: &mut Writer<Rust>,
    (range, int): (&str, Int),
    word: &str,
    locals: &[Local],
    body: &Expr,
) -> Written {
    let Some((local, rest)) = locals.split_first() else { return writer.expr(body) };
    let (name, inner) =
        writer.binding(local, int, |writer| search(writer, (range, int), word, rest, body))?;
    Ok(Code::atom(format!("{range}.{word}({})", closure(writer, &name, &inner))))
}

impl Dialect for Rust {
    const NAME: &str = "Rust";
    const COMMENT: &str = "//";
    const RUNTIME: &str = include_str!("runtime.rs.txt");
    const HELPER_MARK: &str = "//: ";
    const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern \
        false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
        struct super trait true try type typeof unsafe unsized use virtual where while yield \
        bool f64 i8 i16 i32 i64 i128 u8 u16 u32 u64 usize std main foo baz quux";
    const TRUTH: [&str; 2] = ["false", "true"];
    const LOGIC: [&str; 3] = ["&&", "||", "!"];
    const NOT_LEVEL: Level = Level::Sign;
    const IS_COMPILED: bool = true;

    /// In snake case.
    fn identifier(spelt: String) -> String {
        let mut name = String::new();
        for (before, letter) in std::iter::once('_').chain(spelt.chars()).zip(spelt.chars()) {
            name.extend((before.is_ascii_lowercase() && letter.is_ascii_uppercase()).then_some('_'));
            name.extend((before != '_' || letter != '_').then_some(letter.to_ascii_lowercase()));
        }
        name
    }

    /// In camel case.
    fn label(spelt: &str) -> String {
        let snake = Rust::identifier(spelt.into());
        let words = snake.split('_').filter(|it| !it.is_empty());
        let name: String = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        if name == "Self" { name + "_" } else { name }
    }

    fn label_value(label: &str) -> String {
        format!("Label::{label}")
    }

    fn label_variable(name: &str) -> String {
        format!("mut {name}")
    }

    fn list(items: &[String]) -> String {
        format!("&[{}]", items.join(", "))
    }

    fn zero(slot: Slot) -> String {
        let zero = match slot.ty {
            Type::Scalar(Scalar::Int) => "0",
            Type::Scalar(Scalar::Real) => "0.0",
            Type::Scalar(Scalar::Bool) => "false",
            _ if slot.is_table => "Table::default()",
            _ => "Vec::new()",
        };
        zero.into()
    }

    fn copy(array: &str, slot: Slot) -> String {
        format!("{array}.{}()", if slot.is_table { "clone" } else { "to_vec" })
    }

    fn lend(array: &str, is_written: bool) -> String {
        format!("&{}{array}", if is_written { "mut " } else { "" })
    }

    fn reader(_: Slot) -> String {
        String::new()
    }

    fn number(writer: &mut Writer<Self>, expr: &Expr, digits: &str) -> Written {
        match Number::parse(digits).map(|it| it.to_f64()).filter(|it| it.is_finite()) {
            Some(real) if expr.ty == Type::REAL => Ok(numbers::real(writer, real)),
            _ => Err(writer.untranslatable(expr.span(), "it does not fit in any type of number there")),
        }
    }

    fn unary(writer: &mut Writer<Self>, expr: &Expr, op: Unary, operand: Code) -> Code {
        numbers::unary(writer, expr, op, operand)
    }

    fn binary(writer: &mut Writer<Self>, expr: &Expr, op: Binary, a: Code, b: Code) -> Code {
        let code = if expr.ty == Type::REAL {
            numbers::on_reals(op, &a, &b)
        } else {
            numbers::binary(writer, expr, op, a.clone(), b.clone())
        };
        lints::of_arithmetic(writer, &code, &a, &b);
        code
    }

    fn compare(writer: &mut Writer<Self>, mut a: Code, op: Comparison, mut b: Code, scalar: Scalar) -> Code {
        if scalar == Scalar::Int {
            let int = common(&a, &b);
            (a, b) = (converted(a, int, true), converted(b, int, true));
        }
        lints::of_comparison(writer, &a, op, &b);
        Code::new(
            format!("{} {} {}", a.within(Level::Sum), sign(op), b.within(Level::Sum)),
            Level::Comparison,
        )
    }

    fn conditional(
        writer: &mut Writer<Self>,
        test: Code,
        mut yes: Code,
        mut no: Code,
        scalar: Scalar,
    ) -> Code {
        if scalar == Scalar::Int {
            let int = common(&yes, &no);
            (yes, no) = (converted(yes, int, true), converted(no, int, true));
        }
        lints::of_conditional(writer, &test, &yes, &no);
        let yes = if is_literal(&no) { suffixed(&yes) } else { yes };
        let otherwise = if no.level == Level::Conditional { no.text } else { format!("{{ {} }}", no.text) };
        Code::new(format!("if {} {{ {} }} else {otherwise}", test.text, yes.text), Level::Conditional)
            .of(yes.int)
    }

    fn quantified(writer: &mut Writer<Self>, quantified: &Quantified, ends: &Range) -> Written {
        let (range, int) = range(writer, ends)?;
        let word = if quantified.quantifier == Quantifier::Forall { "all" } else { "any" };
        search(writer, (&range, int), word, &quantified.locals, &quantified.body)
    }

    fn aggregate(writer: &mut Writer<Self>, aggregate: &Aggregate) -> Written {
        let ((range, int), is_real) = (range(writer, &aggregate.range)?, aggregate.body.ty == Type::REAL);
        let (name, term) = writer.binding(&aggregate.local, int, |writer| {
            let term = writer.expr(&aggregate.body)?;
            let int = term.int.join(writer.unbounded);
            Ok(if is_real { term } else { converted(term, int, true) })
        })?;
        let ty = if is_real { "f64" } else { term.int.name() };
        let total = match aggregate.combiner {
            Combiner::Sum if is_real => "sum::<f64>()".into(),
            Combiner::Product if is_real => "product::<f64>()".into(),
            Combiner::Sum => format!("fold(0, {ty}::strict_add)"),
            Combiner::Product => format!("fold(1, {ty}::strict_mul)"),
            Combiner::Max => format!("reduce({ty}::max).expect(\"empty range\")"),
            Combiner::Min => format!("reduce({ty}::min).expect(\"empty range\")"),
        };
        Ok(Code::atom(format!("{range}.map({}).{total}", closure(writer, &name, &term))).of(term.int))
    }

    fn choice(writer: &mut Writer<Self>, low: Code, high: Code) -> Code {
        let int = common(&low, &high).join(Int::I64);
        let helper = match (int, writer.is_safe) {
            (Int::I128, _) => "choose_wide",
            (_, true) => "choose_in",
            (_, false) => "choose_checked",
        };
        Code::atom(format!(
            "{helper}({}, {})",
            converted(low, int, true).text,
            converted(high, int, true).text
        ))
        .of(int)
    }

    fn review_junction(writer: &mut Writer<Self>, text: &str) {
        lints::of_junction(writer, text);
    }

    fn constant(name: &str, value: &Code) -> String {
        format!("const {name}: {} = {};", value.int.name(), value.text)
    }

    /// A proof speaks of the range of a machine integer, and not of that of an `int`.
    fn stored(writer: &Writer<Self>, value: Code, slot: Slot) -> Code {
        if slot.ty.scalar() == Scalar::Int {
            converted(value, slot.int, writer.is_safe && slot.is_machine)
        } else {
            value
        }
    }

    fn typed(value: &Code) -> String {
        suffixed(value).text
    }

    /// A negative index of a slice becomes one that is far too large.
    fn subscript(index: Code, slot: Slot, _: bool) -> String {
        match index.value {
            _ if slot.is_table => converted(index, Int::I64, false).text,
            Some(0..=0xFFFF_FFFF) if is_literal(&index) => index.text,
            _ if index.int == Int::I128 => {
                format!("{} as usize", receiver(&converted(index, Int::I64, false)))
            }
            _ if index.level == Level::Atom && index.text.ends_with(".abs()") => {
                format!("{}unsigned_abs() as usize", index.text.trim_end_matches("abs()"))
            }
            _ => format!("{} as usize", receiver(&index)),
        }
    }

    fn swap(array: &str, slot: Slot, [i, j]: [&str; 2]) -> Option<String> {
        (!slot.is_table).then(|| format!("{array}.swap({i}, {j})"))
    }

    fn print(value: &Code, scalar: Scalar) -> String {
        match Rust::typed(value) {
            text if scalar == Scalar::Real => format!("println!(\"{{}}\", shown_real({text}))"),
            text if Rust::TRUTH.contains(&text.as_str()) => format!("println!(\"{text}\")"),
            text if value.value.is_none()
                && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_') =>
            {
                format!("println!(\"{{{text}}}\")")
            }
            text => format!("println!(\"{{}}\", {text})"),
        }
    }

    fn function(function: &Function) -> String {
        layout::function(function)
    }

    fn file(heading: &[String], helpers: &[&str], parts: &[String], _: bool) -> String {
        let heading: Vec<String> = heading.iter().map(|line| format!("// {line}")).collect();
        let heading = heading.join("\n");
        let all = [heading.as_str()]
            .into_iter()
            .chain(parts.iter().map(|it| it.trim_end()))
            .chain(helpers.iter().copied());
        all.collect::<Vec<_>>().join("\n\n") + "\n"
    }
}
