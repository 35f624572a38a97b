//! What `liffig derive` and `liffig infer` share: text in, better text out, and a plain check as the judge.

use std::cell::Cell;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueHint;
use liffig_ide::Severity;
use liffig_verify::{Cache, Effort, Prover};

use super::check::{Checked, human};
use super::input::{self, SolverChoice};
use super::progress::Progress;
use super::{Exit, Outcome, output};
use crate::analysis::analyse;
use crate::source::is_stdin;

#[derive(clap::Args)]
pub struct Args {
    /// The program, or `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Rewrite the file, and print nothing
    #[arg(long)]
    write: bool,
    /// Stop searching after this long, and give the best so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|it| !it.is_zero()).ok_or_else(|| "expected a number of seconds above 0".to_owned())
}

/// The best text that a search has, and what it has to say if that is not enough.
pub struct Improved {
    pub text: String,
    pub notes: Vec<String>,
}

/// `search` gets the text, a prover that is cancelled at the timeout, and a way to say what it is trying.
pub fn run(
    args: &Args,
    solver: &SolverChoice,
    search: impl FnOnce(&str, &mut Prover, &dyn Fn(&str)) -> Improved,
) -> Outcome {
    if args.write && is_stdin(&args.file) {
        return Err("`--write` rewrites a file, so it cannot take standard input".to_owned());
    }
    let (source, mut z3) = (input::read(&args.file)?, solver.z3());
    let (started, timed_out) = (Instant::now(), Cell::new(false));
    let cancelled = || {
        timed_out.set(started.elapsed() > args.timeout);
        timed_out.get()
    };
    let progress = Progress::of_search();
    let Improved { text, mut notes } = {
        let (cache, solver) = (&Cache::default(), &mut z3.until(&cancelled));
        let prover = &mut Prover { cache, solver, effort: Effort::Thorough, cancelled: &cancelled };
        search(&source.text, prover, &|doing| progress.now(doing))
    };
    progress.now("Checking the result");
    let analysis = analyse(&text, &mut z3);
    drop(progress);

    if !args.write {
        output::print(source.encode(&text).map_err(|error| error.to_string())?)?;
    } else if text != source.text {
        input::write(&source, &text)?;
    }
    if analysis.report.terminates {
        return Ok(Exit::Success);
    }
    if timed_out.get() {
        notes.push(format!("Stopped after {} s; `--timeout` allows more.", args.timeout.as_secs_f64()));
    }
    let checked = Checked::new(&args.file, analysis);
    output::remark(&human::listing(&checked, Severity::Information));
    notes.iter().for_each(|note| output::remark(&output::printable(&format!("note: {note}\n"))));
    output::remark(&human::verdict_line(&checked));
    Ok(Exit::Failure)
}
