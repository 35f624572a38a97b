//! `liffig view FILE --as FORM`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use liffig_view::{self as view, Subject};

use super::input::{self, SolverChoice};
use super::refusal::{complain, show_errors};
use super::{Exit, Outcome, output};
use crate::analysis::{analyse, thoroughly};
use crate::source::display_name;
use crate::views::{MATRIX_WIDTH, draw};

#[derive(clap::Args)]
pub struct Args {
    /// The program, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[arg(long = "as", value_enum, default_value_t = Form::Matrix)]
    form: Form,
    #[command(flatten)]
    procedure: input::ProcedureChoice,
    /// Fit the matrix into this many columns [default: 120 on a terminal, else no limit]
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// Write each label's assertion at its node, in `dot` and `svg`. The page has a checkbox for it
    #[arg(long)]
    assertions: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// A table with the command from P to Q in column P and row Q
    Matrix,
    /// The flow graph, for Graphviz
    Dot,
    /// The flow graph as a picture
    Svg,
    /// One page with the verdicts, the graph, the source and the matrix
    Html,
    /// The proof obligations, for an SMT solver
    Smt2,
}

pub fn run(args: &Args, solver: &SolverChoice) -> Outcome {
    // The script is made by a check of its own.
    let mut z3 = if args.form == Form::Smt2 { crate::solver::Z3::new(Some("none")) } else { solver.z3() };
    let analysis = analyse(&input::read(&args.file)?.text, &mut z3);
    let program = &analysis.program;
    let width = args.width.or(io::stdout().is_terminal().then_some(MATRIX_WIDTH));
    let view = |subject: &Subject| match args.form {
        Form::Matrix => Ok(view::matrix(subject, width)),
        Form::Dot if args.assertions => Ok(view::dot_with_assertions(subject)),
        Form::Svg if args.assertions => view::svg_with_assertions(subject),
        Form::Dot => Ok(view::dot(subject)),
        Form::Svg => view::svg(subject),
        Form::Html => Ok(view::html(subject)),
        Form::Smt2 => Ok(thoroughly(&mut solver.z3(), |prover| liffig_check::smt_script(program, prover))),
    };
    // A page is for handing on, so it does not tell where the file was.
    let title = display_name(args.file.file_name().map_or(&args.file, AsRef::as_ref));
    match draw(&analysis, args.procedure.asked_for(program)?, &title, view) {
        Ok(content) => output::print(content)?,
        Err(refusal) => return Ok(complain(&args.file, program, refusal.span, &refusal.message)),
    }
    Ok(if program.has_errors() { show_errors(&args.file, program) } else { Exit::Success })
}
