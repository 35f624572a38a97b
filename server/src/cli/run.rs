//! `liffig run FILE NAME=VALUE…`

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ValueEnum, ValueHint};
use liffig_logic::Value;
use liffig_run::Bindings;
use liffig_run::{self as runner, Limits, NotStarted, Observer, TraceTable};
use liffig_syntax::{Parser, Program};
use serde::Serialize;

use super::output::{self, printable, remark};
use super::refusal::{complain, line_and_column, refuse};
use super::{Exit, Outcome, input};
use crate::analysis::parse;
use crate::json::{self, Exact};

const _: () = assert!(crate::threads::STACK_SIZE >= runner::STACK_BYTES);

#[derive(clap::Args)]
pub struct Args {
    /// The program, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Such as n=3, x=2.5, x=1/3, done=true or a=[3,1,2]
    #[arg(value_name = "NAME=VALUE")]
    inputs: Vec<String>,
    #[command(flatten)]
    procedure: input::ProcedureChoice,
    /// Decides the values that `any` chooses
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.seed)]
    seed: u64,
    /// Print a table of the labels that are passed and the values that change
    #[arg(long)]
    trace: bool,
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// How many triples may be taken
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.steps)]
    max_steps: u64,
    /// How many bits a number may have
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.bits)]
    max_bits: u64,
    /// How many operations one formula may take, and all costly assertions before they are thinned out
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.work)]
    max_work: u64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Human,
    Json,
}

pub fn run(args: &Args) -> Outcome {
    let file = parse(&mut Parser::default(), &input::read(&args.file)?.text);
    let program =
        args.procedure.position(&file)?.checked_sub(1).map_or(&file, |other| &file.others[other]).clone();
    let limits = Limits { steps: args.max_steps, bits: args.max_bits, work: args.max_work, seed: args.seed };
    match args.format {
        Format::Human => for_people(args, &program, limits),
        Format::Json => as_json(args, &program, limits),
    }
}

/// Writes lines as the run goes.
struct Terminal {
    table: Option<TraceTable>,
    written: io::Result<()>,
}

impl Terminal {
    fn line(&mut self, text: &str) {
        if self.written.is_ok() {
            self.written = writeln!(io::stdout(), "{text}");
        }
    }
}

impl Observer for Terminal {
    fn printed(&mut self, value: &Value) {
        self.line(&value.to_string());
    }

    fn is_tracing(&self) -> bool {
        self.table.is_some()
    }

    fn arrived(&mut self, step: u64, label: &str, changes: Bindings) {
        if let Some(table) = &self.table {
            self.line(&table.row(step, label, &changes));
        }
    }

    fn has_left(&self) -> bool {
        self.written.is_err()
    }
}

fn for_people(args: &Args, program: &Arc<Program>, limits: Limits) -> Outcome {
    let mut terminal = Terminal { table: args.trace.then(|| TraceTable::new(program)), written: Ok(()) };
    let outcome = match runner::run(program, &args.inputs, limits, &mut terminal) {
        Ok(outcome) => outcome,
        Err(NotStarted::Program(refusal)) => return Ok(refuse(&args.file, program, &refusal)),
        Err(NotStarted::Inputs(message)) => return Err(message),
    };
    match terminal.written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => return Ok(Exit::Success),
        written => written.map_err(|error| format!("cannot write the output: {error}"))?,
    }
    for note in &outcome.passed_over {
        remark(&format!("note: {}\n", printable(note)));
    }
    if let Some(failure) = &outcome.failure {
        let message = format!("{}\n  {}", failure.message, outcome.whereabouts());
        return Ok(complain(&args.file, program, Some(failure.span), &message));
    }
    let line = outcome.halting_line() + "\n";
    if runner::prints(program) {
        remark(&line);
    } else {
        output::print(line)?;
    }
    Ok(Exit::Success)
}

#[derive(Default)]
struct Record {
    printed: Vec<Value>,
    trace: Option<Vec<(String, Bindings)>>,
}

impl Observer for Record {
    fn printed(&mut self, value: &Value) {
        self.printed.push(value.clone());
    }

    fn is_tracing(&self) -> bool {
        self.trace.is_some()
    }

    fn arrived(&mut self, _step: u64, label: &str, changes: Bindings) {
        self.trace.get_or_insert_default().push((label.to_owned(), changes));
    }
}

#[derive(Serialize)]
struct Report<'a> {
    halted: Option<&'a str>,
    steps: u64,
    printed: Vec<Exact<'a, Value>>,
    state: Exact<'a, Bindings>,
    #[serde(flatten)]
    failure: Option<Failure<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Vec<Arrival<'a>>>,
}

#[derive(Serialize)]
struct Failure<'a> {
    error: &'a str,
    kind: &'a str,
    label: Option<&'a str>,
    line: Option<u32>,
}

#[derive(Serialize)]
struct Arrival<'a> {
    label: &'a str,
    changes: Exact<'a, Bindings>,
}

fn as_json(args: &Args, program: &Program, limits: Limits) -> Outcome {
    let mut record = Record { printed: Vec::new(), trace: args.trace.then(Vec::new) };
    let result = runner::run(program, &args.inputs, limits, &mut record);
    let line = |span| line_and_column(program, span).0;
    let (failure, exit) = match &result {
        Ok(runner::Outcome { failure: None, .. }) => (None, Exit::Success),
        Ok(runner::Outcome { failure: Some(failure), label, .. }) => {
            let (kind, line) = (failure.kind.name(), Some(line(failure.span)));
            (Some(Failure { error: &failure.message, kind, label: Some(label), line }), Exit::Failure)
        }
        Err(NotStarted::Program(refusal)) => {
            let line = refusal.span.map(line);
            (Some(Failure { error: &refusal.message, kind: "program", label: None, line }), Exit::Failure)
        }
        Err(NotStarted::Inputs(error)) => {
            (Some(Failure { error, kind: "input", label: None, line: None }), Exit::Trouble)
        }
    };
    let (outcome, no_state) = (result.as_ref().ok(), Bindings::default());
    let trace = record.trace.as_ref().map(|trace| {
        trace.iter().map(|(label, changes)| Arrival { label, changes: Exact(changes) }).collect()
    });
    let report = Report {
        halted: outcome.filter(|_| failure.is_none()).map(|outcome| &*outcome.label),
        steps: outcome.map_or(0, |outcome| outcome.steps),
        printed: record.printed.iter().map(Exact).collect(),
        state: Exact(outcome.map_or(&no_state, |outcome| &outcome.state)),
        failure,
        notes: outcome.map_or(&[], |outcome| &outcome.passed_over),
        trace,
    };
    output::print(json::to_string(&report) + "\n").map(|()| exit)
}
