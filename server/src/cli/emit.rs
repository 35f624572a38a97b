//! `liffig emit c FILE`

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use liffig_emit::c;

use super::input::{self, SolverChoice};
use super::refusal::refuse;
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
    #[command(flatten)]
    procedure: input::ProcedureChoice,
    /// The name of the unnamed program's function [default: that of the file]
    #[arg(long)]
    name: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    C,
}

pub fn run(args: &Args, solver: &SolverChoice) -> Outcome {
    let Language::C = args.language;
    let analysis = analyse(&input::read(&args.file)?.text, &mut solver.z3());
    let stem = args.file.file_stem().filter(|_| !is_stdin(&args.file)).map(|stem| stem.to_string_lossy());
    let options = c::Options {
        name: args.name.as_deref().or(stem.as_deref()).unwrap_or("program"),
        main: args.main,
        entry: args.procedure.position(&analysis.program)?,
    };
    match c::emit(&analysis.program, &analysis.report, &options) {
        Ok(code) => output::print(code).map(|()| Exit::Success),
        Err(refusal) => Ok(refuse(&args.file, &analysis.program, &refusal)),
    }
}
