//! The command line: one file for each command.

mod check;
mod completions;
mod convert;
mod doctor;
mod emit;
mod explain;
mod fmt;
mod improve;
pub(crate) mod input;
mod output;
mod progress;
mod refusal;
mod run;
mod view;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::threads::with_big_stack;

/// Checks, proves and runs programs in Liffig, van Emden's language of assertions and guarded commands.
#[derive(Parser)]
#[command(name = "liffig", version, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    solver: input::SolverChoice,
}

#[derive(Subcommand)]
enum Command {
    /// Find gaps and errors, and prove every triple
    Check(check::Args),
    /// Print a program with the assertions that its proof lacks
    Infer(improve::Args),
    /// Print a program with its holes and gaps filled by proved code
    Derive(improve::Args),
    /// Lay programs out in the standard way
    Fmt(fmt::Args),
    /// Print a program in the other form
    Convert(convert::Args),
    /// Execute a program, checking its assertions on the way
    Run(run::Args),
    /// Transcribe a program to C, Rust or Python
    Emit(emit::Args),
    /// Show a program as a matrix, a graph, a page or its proof obligations
    View(view::Args),
    /// Say what a diagnostic code means, with examples
    Explain(explain::Args),
    /// Say which solver is used, and whether it works
    Doctor,
    /// Print the completion script for a shell
    Completions(completions::Args),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the clients that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Accepted for the clients that pass it; the server ends with its input
        #[arg(long = "clientProcessId", hide = true)]
        client_process_id: Option<String>,
    },
}

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    /// The program has an error, or its run failed.
    Failure = 1,
    /// Bad usage, or a file that cannot be read or written.
    Trouble = 2,
}

/// An error is printed, and the status is [`Exit::Trouble`].
type Outcome = Result<Exit, String>;

pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match with_big_stack("liffig").spawn(|| execute(cli)) {
        Ok(thread) => {
            thread.join().unwrap_or_else(|_| Err("liffig failed; this is a defect in the tool".to_owned()))
        }
        Err(error) => Err(format!("cannot start a thread: {error}")),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| output::trouble(&message)) as u8)
}

fn execute(Cli { command, solver }: Cli) -> Outcome {
    match command {
        Command::Check(args) => check::run(&args, &solver),
        Command::Infer(args) => improve::run(&args, &solver, |text, prover, progress| improve::Improved {
            text: liffig_ide::actions::inferred(text, prover, progress),
            notes: Vec::new(),
        }),
        Command::Derive(args) => improve::run(&args, &solver, |text, prover, progress| {
            let liffig_derive::Derived { text, notes } = liffig_ide::actions::derived(text, prover, progress);
            improve::Improved { text, notes }
        }),
        Command::Fmt(args) => fmt::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Emit(args) => emit::run(&args, &solver),
        Command::View(args) => view::run(&args, &solver),
        Command::Explain(args) => explain::run(&args),
        Command::Doctor => doctor::run(&solver),
        Command::Completions(args) => completions::run(&args),
        Command::Lsp { .. } => match crate::lsp::serve(solver.path) {
            Ok(was_shut_down) => Ok(if was_shut_down { Exit::Success } else { Exit::Failure }),
            Err(error) => Err(format!("the language server cannot start: {error}")),
        },
    }
}
