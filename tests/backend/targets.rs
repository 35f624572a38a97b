//! All three targets print what `run` prints, and satisfy their compilers and linters.

use std::path::{Path, PathBuf};
use std::process::Command;

use liffig::analysis::analyse;
use liffig_emit::{Options, Target, emit};

use super::c::{SANITIZED, compile};
use super::seeded;
use crate::support::{
    Scratch, examples, examples_with_procedures, files_in, liffig, repository, run, textbook, z3,
};

/// A program or procedure that a `main` runs.
struct Entry {
    /// Of its files.
    name: String,
    /// The arguments of `run` that come before the inputs.
    selection: Vec<String>,
    inputs: Vec<(Vec<String>, bool)>,
}

/// Writes the code for each program of each file, with a `main`, and for each file without.
fn transcribe(files: &[(PathBuf, String)], scratch: &Scratch) -> (Vec<Entry>, Vec<String>) {
    let (mut entries, mut libraries) = (Vec::new(), Vec::new());
    for (path, text) in files {
        let (analysis, stem) = (analyse(text, &mut z3()), path.file_stem().unwrap().to_str().unwrap());
        let write = |name: &str, main, entry| {
            for (target, extension) in [(Target::C, "c"), (Target::Rust, "rs"), (Target::Python, "py")] {
                let emitted =
                    emit(&analysis.program, &analysis.report, &Options { target, name: stem, main, entry });
                let code = emitted.unwrap_or_else(|refusal| panic!("{stem}: {}", refusal.message)).code;
                scratch.file(&format!("{name}.{extension}"), code);
            }
        };
        libraries.push(format!("{stem}_library"));
        write(&format!("{stem}_library"), false, 0);
        for (position, program) in analysis.program.with_others().enumerate() {
            let inputs = seeded::with_extremes(program, 6);
            assert!(position > 0 || inputs.iter().any(|(_, halts)| *halts), "no input of {stem} was found");
            let mut selection = vec![path.display().to_string()];
            selection.extend(program.name().map(|name| format!("--proc={name}")));
            let name = format!("{stem}_{position}");
            write(&name, true, position);
            entries.push(Entry { name, selection, inputs });
        }
    }
    (entries, libraries)
}

fn succeeds(command: &mut Command, faults: &mut Vec<String>) {
    let ran = run(command);
    faults.extend(
        (ran.status != 0).then(|| format!("{:?}:\n{}{}", command.get_program(), ran.stdout, ran.stderr)),
    );
}

/// One crate for all, since the compiler is slow to start. The variable `ENTRY` picks a `main`.
fn rust_binary(compiler: &str, entries: &[Entry], scratch: &Scratch, faults: &mut Vec<String>) -> PathBuf {
    let (mut modules, mut arms) = (String::new(), String::new());
    for Entry { name, .. } in entries {
        modules += &format!("mod {name} {{ include!(\"{name}.rs\"); pub fn start() {{ main() }} }}\n");
        arms += &format!("\"{name}\" => {name}::start(),\n");
    }
    let main =
        format!("fn main() {{ match &*std::env::var(\"ENTRY\").unwrap() {{ {arms} _ => panic!() }} }}");
    let source = scratch.file("all.rs", format!("#![forbid(unsafe_code)]\n{modules}{main}"));
    let flags = ["--edition=2021", "-Dwarnings", "-o", "all"];
    succeeds(Command::new(compiler).args(flags).arg(source).current_dir(scratch.path()), faults);
    scratch.path().join("all")
}

fn lint(libraries: &[String], scratch: &Scratch, linters: &Path, faults: &mut Vec<String>) {
    let modules: String = libraries.iter().map(|name| format!("pub mod {name};\n")).collect();
    scratch.file(
        "libraries.rs",
        format!("#![forbid(unsafe_code)]\n#![allow(clippy::module_inception)]\n{modules}"),
    );
    let c_files = libraries.iter().map(|name| format!("{name}.c")).collect::<Vec<_>>().join(" ");
    for (program, arguments) in [
        ("clippy-driver".into(), "--edition=2024 -Dwarnings --crate-type=lib --emit=metadata libraries.rs"),
        ("cc".into(), &format!("-std=c11 -Wall -Wextra -Werror -pedantic -O2 -c {c_files}")),
        (linters.join("ruff"), "check --isolated --no-cache --output-format=concise ."),
        (linters.join("mypy"), "--strict ."),
    ] {
        succeeds(Command::new(program).args(arguments.split(' ')).current_dir(scratch.path()), faults);
    }
}

/// With `linters`, the folder that has ruff and mypy, the code is linted too.
fn all_agree(files: &[(PathBuf, String)], linters: Option<&Path>) {
    let (scratch, mut faults) = (Scratch::new(), Vec::new());
    let (entries, libraries) = transcribe(files, &scratch);
    linters.inspect(|linters| lint(&libraries, &scratch, linters, &mut faults));
    let rust = rust_binary(
        if linters.is_some() { "clippy-driver" } else { "rustc" },
        &entries,
        &scratch,
        &mut faults,
    );
    assert!(rust.exists(), "{}", faults.join("\n"));
    for Entry { name, selection, inputs } in entries.iter().filter(|it| !it.inputs.is_empty()) {
        let source = |extension| scratch.path().join(format!("{name}.{extension}"));
        let c = compile(&[source("c")], &SANITIZED);
        for (arguments, halts) in inputs {
            let expected = run(liffig().arg("run").args(selection).args(arguments));
            assert_eq!(expected.status == 0, *halts, "{name} {arguments:?}: {expected:?}");
            let mut python = Command::new("python3");
            python.arg("-S").arg(source("py"));
            for (target, mut command) in
                [("C", Command::new(&c)), ("Rust", Command::new(&rust)), ("Python", python)]
            {
                // The search for leaks needs a debugger's rights, which containers often withhold.
                command.args(arguments).env("ENTRY", name).env("ASAN_OPTIONS", "detect_leaks=0");
                let actual = command.output().unwrap();
                let [stdout, stderr] =
                    [actual.stdout, actual.stderr].map(|it| String::from_utf8(it).unwrap());
                let state = expected.stderr.lines().filter(|line| !line.starts_with("note:"));
                let ends_alike =
                    if *halts { state.eq(stderr.lines()) } else { stderr.starts_with("error: ") };
                if actual.status.success() != *halts || stdout != expected.stdout || !ends_alike {
                    faults.push(format!("{name} in {target}, {arguments:?}:\n{stdout}{stderr}{expected:?}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn in_folder(folder: &str) -> Vec<(PathBuf, String)> {
    files_in(&repository().join(folder), "liffig")
}

fn linters() -> PathBuf {
    std::env::var_os("LIFFIG_LINTERS").map_or(repository().join("target/tools/linters/bin"), PathBuf::from)
}

#[test]
fn awkward_names_and_calls_mean_the_same_in_each_target() {
    let mut files = in_folder("tests/backend/programs");
    files.retain(|(path, _)| path.ends_with("names.liffig") || path.ends_with("undoing.liffig"));
    assert_eq!(files.len(), 2);
    all_agree(&files, None);
}

#[test]
#[ignore = "slow, and needs the linters: .ci/steps/40-emit.sh"]
fn every_example_in_every_target() {
    let mut files = [examples(), examples_with_procedures(), in_folder("tests/backend/programs")].concat();
    // Its operation has no body, so it cannot be run.
    files.retain(|(path, _)| !path.ends_with("egyptian_semigroup.liffig"));
    all_agree(&files, Some(&linters()));
}

#[test]
#[ignore = "takes minutes, and needs the linters"]
fn the_textbook_in_every_target() {
    let mut files = textbook();
    files.retain(|(_, text)| {
        let program = liffig_syntax::parse(text);
        seeded::with_extremes(&program, 1).iter().any(|(_, halts)| *halts)
    });
    all_agree(&files, Some(&linters()));
}
