//! Python as text.

use std::collections::BTreeSet;

use liffig_syntax::{Scalar, Type};

use crate::helpers::words;
use crate::structured::Function;
use crate::structured::line::{Line, Slot, string};

const IMPORTS: [(&str, &str); 10] = [
    ("os", "import os"),
    ("re", "import re"),
    ("sys", "import sys"),
    ("defaultdict", "from collections import defaultdict"),
    ("Callable", "from collections.abc import Callable"),
    ("deepcopy", "from copy import deepcopy"),
    ("Fraction", "from fractions import Fraction"),
    ("prod", "from math import prod"),
    ("NoReturn", "from typing import NoReturn"),
    ("TypeVar", "from typing import TypeVar"),
];

const START: &str = "\
if __name__ == \"__main__\":
    try:
        main()
    except (ArithmeticError, IndexError, RuntimeError, ValueError) as _failure:
        raise SystemExit(f\"error: {_failure}\") from None";

pub fn file(heading: &[String], helpers: &[&str], parts: &[String], has_main: bool) -> String {
    let code =
        helpers.iter().copied().chain(parts.iter().map(|it| it.trim_end())).chain(has_main.then_some(START));
    let code = code.collect::<Vec<_>>().join("\n\n\n");
    let named: BTreeSet<&str> = words(&code, "#").collect();
    let imports: String =
        IMPORTS.iter().filter(|(it, _)| named.contains(it)).map(|(_, it)| format!("{it}\n")).collect();
    let gap = if imports.is_empty() { "" } else { "\n" };
    format!("{}{gap}{imports}\n\n{code}\n", docstring(heading, ""))
}

/// Nothing in `lines` can end it.
fn docstring(lines: &[String], indent: &str) -> String {
    let escaped = |line: &String| line.replace('\\', "\\\\").replace("\"\"", "\"\\\"");
    match lines.iter().map(escaped).collect::<Vec<_>>().split_first() {
        Some((only, [])) if !only.ends_with('"') => format!("{indent}\"\"\"{only}\"\"\"\n"),
        Some((first, rest)) => {
            let rest: String = rest.iter().map(|line| format!("{indent}{line}\n")).collect();
            let gap = if first.starts_with("Requires") { "" } else { "\n" };
            format!("{indent}\"\"\"{first}\n{gap}{rest}{indent}\"\"\"\n")
        }
        None => String::new(),
    }
}

pub fn scalar_type(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Int => "int",
        Scalar::Real => "Fraction",
        Scalar::Bool => "bool",
    }
}

fn hint(slot: Slot) -> String {
    let of = |element: &str| {
        if slot.is_table { format!("defaultdict[int, {element}]") } else { format!("list[{element}]") }
    };
    match slot.ty {
        Type::Scalar(scalar) => scalar_type(scalar).into(),
        Type::Array(scalar) => of(scalar_type(scalar)),
        Type::Matrix(scalar) => of(&of(scalar_type(scalar))),
    }
}

pub fn function(function: &Function) -> String {
    let parameters: Vec<String> =
        function.parameters.iter().map(|(name, slot, _)| format!("{name}: {}", hint(*slot))).collect();
    let results: Vec<String> = function.results.iter().map(|it| hint(*it)).collect();
    let result = match &results[..] {
        [] => "None".into(),
        [only] => only.clone(),
        _ => format!("tuple[{}]", results.join(", ")),
    };
    let (comment, body) = (docstring(&function.comment, "    "), block(&function.body, 1));
    format!("def {}({}) -> {result}:\n{comment}{body}", function.name, parameters.join(", "))
}

/// ruff, mypy and Python itself obey some comments, and each of those has a `#` before its word.
fn comment(text: &str) -> String {
    let is_directive =
        ["type:", "noqa", "ruff:", "mypy:", "fmt:"].iter().any(|it| text.to_lowercase().starts_with(it));
    let text = text.replace('#', "\u{ff03}");
    if is_directive { format!("# ({text})") } else { format!("# {text}") }
}

fn block(lines: &[Line], depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let mut text = String::new();
    for line in lines {
        let inner = |head: String, body: &[Line]| format!("{indent}{head}:\n{}", block(body, depth + 1));
        let simple = |code: String| format!("{indent}{}\n", code.trim_end());
        text += &match line {
            Line::Comment(words) => simple(comment(words)),
            Line::Do(call) => simple(call.clone()),
            Line::Let(names, value) => simple(format!("{} = {value}", names.join(", "))),
            Line::Declare { name, slot, value, .. } if slot.ty.is_array() => {
                simple(format!("{name}: {} = {value}", hint(*slot)))
            }
            Line::Declare { name, value, .. } => simple(format!("{name} = {value}")),
            Line::Assign(places, values) => simple(format!("{} = {}", places.join(", "), values.join(", "))),
            Line::Update(place, sign, value) => simple(format!("{place} {sign}= {value}")),
            Line::If(branches, otherwise) => {
                let words = std::iter::once("if").chain(std::iter::repeat("elif"));
                let branches =
                    words.zip(branches).map(|(word, (test, body))| inner(format!("{word} {test}"), body));
                branches.chain((!otherwise.is_empty()).then(|| inner("else".into(), otherwise))).collect()
            }
            Line::Loop(body) => inner("while True".into(), body),
            Line::Match(variable, cases) => {
                let case = |(label, assertion, body): &(String, Vec<String>, Vec<Line>)| {
                    let assertion = assertion.iter().map(|it| comment(it)).collect::<Vec<_>>();
                    let head = format!("{indent}    case {}:  ", string(label));
                    let between = format!("\n{}", " ".repeat(head.len()));
                    format!("{head}{}\n{}", assertion.join(&between), block(body, depth + 2))
                };
                simple(format!("match {variable}:")) + &cases.iter().map(case).collect::<String>()
            }
            Line::Break => simple("break".into()),
            Line::Continue => simple("continue".into()),
            Line::Return(values) => simple(format!("return {}", values.join(", "))),
            Line::Fail(message) => simple(format!("raise RuntimeError({})", string(message))),
        };
    }
    if lines.iter().all(|line| matches!(line, Line::Comment(_))) {
        text += &format!("{indent}pass\n");
    }
    text
}
