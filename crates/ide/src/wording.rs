//! Parts of a program as hovers, completions and outlines show them.

use itertools::Itertools;
use liffig_infer::phrasing::conjunction;
use liffig_syntax::{Def, End, Expr, ExprKind, Label, Program, Triple, Type, Variable, print};

use crate::diagnostics::abridged;

/// Formulas are broken after an `&` to keep within this many characters.
const WIDTH: usize = 80;
const MOST_LINES: usize = 20;
const LONGEST_LINE: usize = 400;

pub fn type_name(ty: Type) -> String {
    liffig_syntax::type_name(ty, None)
}

/// `0..255`
pub fn range(width: liffig_syntax::Width) -> String {
    format!("{}..{}", width.range().start(), width.range().end())
}

/// `const n: int`
pub fn declaration(variable: &Variable) -> String {
    let keyword = if variable.is_assigned { "var" } else { "const" };
    format!("{keyword} {}: {}", variable.name, variable.type_name())
}

/// `b: int[]`, for each parameter.
pub fn parameters(def: &Def) -> Vec<String> {
    def.parameters
        .iter()
        .map(|parameter| format!("{}: {}", parameter.name, type_name(parameter.ty)))
        .collect()
}

/// `sorted(b: int[], n: int): bool`
pub fn signature(def: &Def) -> String {
    format!("{}({}): {}", def.name, parameters(def).join(", "), type_name(def.result))
}

pub fn short_assertion(program: &Program, label: &Label) -> String {
    abridged(&program.one_line(label.assertion.span))
}

/// The name in a triple's target, or `...`.
pub fn target<'a>(program: &'a Program, triple: &Triple) -> &'a str {
    match (program.target(triple), triple.end) {
        (Some(label), _) => &program.labels[label].name,
        (None, End::Undeclared(name)) => program.source(name),
        (None, End::Return) => "return",
        _ => "...",
    }
}

/// The commands of a triple, its guard among them, as triple form has them.
pub fn commands(program: &Program, triple: &Triple) -> String {
    let commands = triple.commands.iter().map(|command| program.one_line(command.span));
    let mut commands: Vec<String> = commands.filter(|command| command != "true").collect();
    commands.extend(triple.is_broken.then(|| "...".to_owned()));
    if commands.is_empty() { "skip".to_owned() } else { abridged(&commands.join("; ")) }
}

/// `{A} i < n; ++i {A}`, whichever form it is written in.
pub fn triple(program: &Program, triple: &Triple) -> String {
    let source = triple.source.map_or("...", |label| &program.labels[label].name);
    match target(program, triple) {
        "return" => format!("{{{source}}} {}; return", commands(program, triple)),
        target => format!("{{{source}}} {} {{{target}}}", commands(program, triple)),
    }
}

/// `formula` with each label replaced by its assertion.
pub fn expanded(program: &Program, formula: &Expr) -> Expr {
    fn expand(program: &Program, formula: &mut Expr) {
        while let ExprKind::Label(label) = formula.kind {
            *formula = program.labels[label].assertion.clone();
        }
        formula.for_each_child_mut(|child| expand(program, child));
    }
    let mut formula = formula.clone();
    expand(program, &mut formula);
    formula
}

/// Their conjunction, with none said twice, on as many lines as it takes.
pub fn formula(program: &Program, conjuncts: &[Expr]) -> String {
    let distinct = conjuncts.iter().flat_map(Expr::conjuncts).unique_by(|part| print(part, program));
    wrapped(&print(&conjunction(distinct.cloned().collect()), program))
}

/// Breaks a long formula into lines, and cuts it short if no one would read it.
pub fn wrapped(formula: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for part in formula.split_inclusive(" & ") {
        match lines.last_mut() {
            Some(line) if line.chars().count() + part.chars().count() <= WIDTH => line.push_str(part),
            _ => lines.push(part.to_owned()),
        }
    }
    listing(lines.into_iter().map(|line| match line.char_indices().nth(LONGEST_LINE) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line.trim_end().to_owned(),
    }))
}

/// As many lines as fit a hover.
pub fn listing(lines: impl ExactSizeIterator<Item = String>) -> String {
    let more = lines.len().saturating_sub(MOST_LINES);
    let rest = (more > 0).then(|| format!("// and {more} more"));
    lines.take(MOST_LINES).chain(rest).join("\n")
}

/// `f(a: int[], *r: int)`, and each parameter as it stands there.
pub fn head(program: &Program) -> (String, Vec<String>) {
    let all = program.procedure.iter().flat_map(|it| &it.parameters);
    let parameters: Vec<String> =
        all.map(|it| format!("{}: {}", it.name, liffig_syntax::type_name(it.ty, it.width))).collect();
    (format!("{}({})", program.name().map_or("", |name| name), parameters.join(", ")), parameters)
}

/// A procedure's `S` and `H`, and what a call of it can change.
pub fn contract(program: &Program) -> crate::Markup {
    let labels = program.start.into_iter().chain(program.halt).map(|id| &program.labels[id]);
    let lines: Vec<String> =
        labels.map(|it| wrapped(&format!("{}: {}", it.name, program.one_line(it.assertion.span)))).collect();
    let written = program.procedure.iter().flat_map(|it| &it.parameters).filter(|it| it.is_written);
    let written: Vec<String> = written.map(|it| format!("`{}`", it.name)).collect();
    let changes = if written.is_empty() { "nothing".to_owned() } else { written.join(", ") };
    crate::Markup::default().code(lines.join("\n")).words(format!(
        "A call must establish the first, and then knows the second. It can change {changes}."
    ))
}
