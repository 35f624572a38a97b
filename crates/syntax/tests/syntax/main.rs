//! The crate through its public interface.

mod conversion;
mod corpus;
mod formatting;
mod fuzz;
mod limits;
mod lowering;
mod mistakes;
mod navigation;
mod notation;
mod procedures;
mod properties;
mod respellings;
mod spellings;
mod types;

use std::path::{Path, PathBuf};

use liffig_syntax::{
    CommandKind, End, Expr, Problem, ProblemKind, Program, Triple, apply_edits, parse, print,
};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The texts of the files in a folder of the repository, by name.
fn files(folder: &str, extension: &str) -> Vec<String> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(repository().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    assert!(!paths.is_empty(), "no .{extension} files in {folder}");
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")).collect()
}

/// Programs with no errors.
fn programs() -> Vec<String> {
    [files("crates/syntax/tests/syntax/samples", "liffig"), files("examples", "liffig")].concat()
}

fn errors(program: &Program) -> Vec<&Problem> {
    program.problems.iter().filter(|problem| problem.kind.is_error()).collect()
}

#[track_caller]
fn sound(text: &str) -> Program {
    let program = parse(text);
    assert!(!program.has_errors(), "{text}\n{:#?}", errors(&program));
    program
}

/// The text's one error, which is of this kind and whose message holds `words`.
#[track_caller]
fn only_error(text: &str, kind: ProblemKind, words: &str) -> Problem {
    let program = parse(text);
    let shown: String = text.chars().take(300).collect();
    let [problem] = errors(&program)[..] else { panic!("{shown}\n{:#?}", errors(&program)) };
    assert!(problem.kind == kind && problem.message.contains(words), "{shown}\n{problem:#?}");
    problem.clone()
}

fn fixed(text: &str, problem: &Problem, fix: usize) -> String {
    apply_edits(text, &problem.fixes[fix].edits)
}

fn show_triple(program: &Program, triple: &Triple) -> String {
    let show = |expr: &Expr| print(expr, program);
    let commands = triple.commands.iter().map(|command| match &command.kind {
        CommandKind::Test(test) => show(test),
        CommandKind::Assign(pairs) => pairs
            .iter()
            .map(|(target, value)| format!("{} := {}", show(target), show(value)))
            .collect::<Vec<_>>()
            .join(" || "),
        CommandKind::Swap(array, i, j) => format!("swap({}, {}, {})", show(array), show(i), show(j)),
        CommandKind::Print(value) => format!("print {}", show(value)),
        CommandKind::Note(note) => format!("{{{}}}", show(note)),
        CommandKind::Choose(target, range) => {
            format!(
                "{} := any{}",
                show(target),
                range.as_ref().map_or(String::new(), |it| format!(" in {}..{}", show(&it.0), show(&it.1)))
            )
        }
        CommandKind::Call(call) => {
            format!(
                "{}({})",
                call.name,
                call.arguments.iter().map(|(_, it)| show(it)).collect::<Vec<_>>().join(", ")
            )
        }
        CommandKind::Skip => "skip".to_owned(),
        CommandKind::Hole => "...".to_owned(),
    });
    let end = match triple.end {
        End::Goto(target, _) => program.labels[target].name.to_string(),
        End::Undeclared(name) => format!("{}?", program.source(name)),
        end => format!("{end:?}"),
    };
    let source = triple.source.map_or("?", |id| &program.labels[id].name);
    format!(
        "{source}: {} > {end}{}",
        commands.collect::<Vec<_>>().join("; "),
        if triple.is_broken { " (broken)" } else { "" }
    )
}

fn triples(program: &Program) -> Vec<String> {
    program.triples.iter().map(|triple| show_triple(program, triple)).collect()
}

/// The program without its layout.
fn meaning(program: &Program) -> Vec<String> {
    let labels = program
        .labels
        .iter()
        .map(|it| format!("{}: {} {}", it.name, print(&it.assertion, program), it.is_broken));
    let defs = program
        .defs
        .iter()
        .map(|it| format!("{} = {:?}", it.name, it.body.as_ref().map(|body| print(body, program))));
    let axioms = program.axioms.iter().map(|axiom| print(&axiom.formula, program));
    let variables = program.variables.iter().map(|it| format!("{} {:?} {}", it.name, it.ty, it.is_assigned));
    labels.chain(defs).chain(axioms).chain(variables).chain(triples(program)).collect()
}
