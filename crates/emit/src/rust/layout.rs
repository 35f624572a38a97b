//! Rust as text.

use liffig_syntax::{Scalar, Type};

use super::lints::Review;
use crate::structured::Function;
use crate::structured::line::{Line, Slot, string};

const WIDTH: usize = 100;
/// As many as clippy allows.
const MOST_PARAMETERS: usize = 7;

fn owned(slot: Slot) -> String {
    let of = |element: String| format!("{}<{element}>", if slot.is_table { "Table" } else { "Vec" });
    match slot.ty {
        Type::Scalar(Scalar::Int) => slot.int.name().into(),
        Type::Scalar(Scalar::Real) => "f64".into(),
        Type::Scalar(Scalar::Bool) => "bool".into(),
        Type::Array(scalar) => of(owned(Slot { ty: Type::Scalar(scalar), ..slot })),
        Type::Matrix(scalar) => of(owned(Slot { ty: Type::Array(scalar), ..slot })),
    }
}

fn parameter((name, slot, is_written): &(String, Slot, bool)) -> String {
    let (ty, mutable) = (owned(*slot), if *is_written { "mut " } else { "" });
    match ty.strip_prefix("Vec<").and_then(|it| it.strip_suffix('>')) {
        Some(element) => format!("{name}: &{mutable}[{element}]"),
        None if slot.ty.is_array() => format!("{name}: &{mutable}{ty}"),
        None => format!("{mutable}{name}: {ty}"),
    }
}

fn tuple(items: &[String]) -> String {
    if let [only] = items { only.clone() } else { format!("({})", items.join(", ")) }
}

/// On one line if that fits, else one item a line.
fn listed(open: &str, items: &[String], close: &str) -> String {
    let line = format!("{open}{}{close}\n", items.join(", "));
    if line.len() <= WIDTH + 1 {
        return line;
    }
    format!("{open}\n{}{close}\n", items.iter().map(|it| format!("    {it},\n")).collect::<String>())
}

pub fn function(function: &Function) -> String {
    let mut review = Review::default();
    let mut live = review.live(&function.body, Default::default());
    for (name, ..) in
        function.parameters.iter().filter(|(_, slot, is_written)| *is_written && !slot.ty.is_array())
    {
        review.assign(name, &mut live);
    }
    let mut lints = &review.lints | &function.lints;
    lints.extend((function.parameters.len() > MOST_PARAMETERS).then_some("clippy::too_many_arguments"));

    // As a block of text, so that no assertion is read as Markdown. Each line starts with a word, so none ends it.
    let mut text: String = match function.is_public {
        true => {
            let lines: String = function.comment.iter().map(|line| format!("/// {line}\n")).collect();
            format!("/// ```text\n{lines}/// ```\n")
        }
        false => function.comment.iter().map(|line| format!("// {line}\n")).collect(),
    };
    if !lints.is_empty() {
        text += &listed("#[allow(", &lints.into_iter().map(String::from).collect::<Vec<_>>(), ")]");
    }
    let results: Vec<String> = function.results.iter().map(|it| owned(*it)).collect();
    let result = if results.is_empty() { String::new() } else { format!(" -> {}", tuple(&results)) };
    let open = format!("{}fn {}(", if function.is_public { "pub " } else { "" }, function.name);
    text += &listed(
        &open,
        &function.parameters.iter().map(parameter).collect::<Vec<_>>(),
        &format!("){result} {{"),
    );
    if !function.labels.is_empty() {
        let variants: String = function.labels.iter().map(|it| format!("        {it},\n")).collect();
        text += &format!("    enum Label {{\n{variants}    }}\n");
    }
    text + &block(&function.body, 1, true) + "}\n"
}

/// If it `is_last` in its function, it ends in a value and not in a `return`.
fn block(lines: &[Line], depth: usize, is_last: bool) -> String {
    let lay_out = |(position, line)| statement(line, depth, is_last && position + 1 == lines.len());
    lines.iter().enumerate().map(lay_out).collect()
}

fn statement(line: &Line, depth: usize, is_last: bool) -> String {
    let indent = "    ".repeat(depth);
    let braced = |body: &[Line], is_last| format!("{{\n{}{indent}}}", block(body, depth + 1, is_last));
    let text = match line {
        Line::Comment(words) => format!("// {words}"),
        Line::Do(call) => format!("{call};"),
        Line::Let(names, value) => format!("let {} = {value};", tuple(names)),
        Line::Declare { name, slot, value, is_mutable } => {
            format!("let {}{name}: {} = {value};", if *is_mutable { "mut " } else { "" }, owned(*slot))
        }
        Line::Assign(places, values) => format!("{} = {};", tuple(places), tuple(values)),
        Line::Update(place, sign, value) => format!("{place} {sign}= {value};"),
        Line::If(branches, otherwise) => {
            let branches = branches.iter().map(|(test, body)| format!("if {test} {}", braced(body, is_last)));
            let otherwise = (!otherwise.is_empty()).then(|| braced(otherwise, is_last));
            branches.chain(otherwise).collect::<Vec<_>>().join(" else ")
        }
        Line::Loop(body) => format!("loop {}", braced(body, false)),
        Line::Match(variable, cases) => {
            let case = |(label, assertion, body): &(String, Vec<String>, Vec<Line>)| {
                let assertion: String = assertion.iter().map(|it| format!("{indent}    // {it}\n")).collect();
                let code = match &body[..] {
                    [only @ (Line::Loop(_) | Line::Return(_) | Line::Fail(_))] => {
                        format!("{},", statement(only, depth + 1, false).trim().trim_end_matches(';'))
                    }
                    _ => format!("{{\n{}{indent}    }}", block(body, depth + 2, false)),
                };
                format!("{assertion}{indent}    Label::{label} => {code}\n")
            };
            format!("match {variable} {{\n{}{indent}}}", cases.iter().map(case).collect::<String>())
        }
        Line::Break => "break;".into(),
        Line::Continue => "continue;".into(),
        Line::Return(values) => match (values.is_empty(), is_last) {
            (true, true) => "// It halts.".into(),
            (true, false) => "return;".into(),
            (false, true) => tuple(values),
            (false, false) => format!("return {};", tuple(values)),
        },
        Line::Fail(message) => format!("panic!({});", string(message)),
    };
    format!("{indent}{text}\n")
}
