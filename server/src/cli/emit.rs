//! `liffig emit c|rust|python FILE`

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use liffig_check::Verdict;
use liffig_emit::{Options, Target, emit};

use super::input::{self, SolverChoice};
use super::refusal::{complain, refuse, show_findings, warn};
use super::{Exit, Outcome, output};
use crate::analysis::analyse;
use crate::source::is_stdin;

#[derive(clap::Args)]
pub struct Args {
    language: Language,
    /// The program, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Add a `main` that takes the inputs of `run` and prints what `run` prints
    #[arg(long)]
    main: bool,
    /// Refuse a file that is not proved
    #[arg(long)]
    strict: bool,
    /// Print the C header that declares the functions
    #[arg(long, conflicts_with = "main")]
    header: bool,
    #[command(flatten)]
    procedure: input::ProcedureChoice,
    /// The name of the unnamed program's function [default: that of the file]
    #[arg(long)]
    name: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    C,
    Rust,
    Python,
}

pub fn run(args: &Args, solver: &SolverChoice) -> Outcome {
    let target = match (args.language, args.header) {
        (Language::C, false) => Target::C,
        (Language::C, true) => Target::CHeader,
        (Language::Rust, false) => Target::Rust,
        (Language::Python, false) => Target::Python,
        (_, true) => return Err("--header is for `emit c`: Rust and Python have no headers".into()),
    };
    let analysis = analyse(&input::read(&args.file)?.text, &mut solver.z3());
    let stem = args.file.file_stem().filter(|_| !is_stdin(&args.file)).map(|stem| stem.to_string_lossy());
    let options = Options {
        target,
        name: args.name.as_deref().or(stem.as_deref()).unwrap_or("program"),
        main: args.main,
        entry: args.procedure.position(&analysis.program)?,
    };
    let (program, report) = (&analysis.program, &analysis.report);
    if args.strict && report.verdict != Verdict::Proved && !program.has_errors() {
        let verdict = format!("{} ({})", report.verdict.name(), liffig_check::tally(program, report));
        show_findings(&args.file, analysis.clone());
        return Ok(complain(
            &args.file,
            program,
            None,
            &format!("--strict refuses a file whose verdict is {verdict}"),
        ));
    }
    match emit(program, report, &options) {
        Ok(emitted) => {
            emitted.warnings.iter().for_each(|(span, message)| warn(&args.file, program, *span, message));
            output::print(emitted.code).map(|()| Exit::Success)
        }
        Err(refusal) => Ok(refuse(&args.file, program, &refusal)),
    }
}
