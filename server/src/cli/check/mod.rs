//! `liffig check PATH…`

mod excerpt;
mod github;
pub(super) mod human;
mod json;
mod sarif;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use clap::{ValueEnum, ValueHint};
use liffig_check::Verdict;
use liffig_ide::actions::{SharedRepair, fix_all, shared_repair};
use liffig_ide::{Analysis, Diagnostic, Severity, diagnostics};
use liffig_syntax::{Parser, Span};

use super::input::{self, Files, SolverChoice};
use super::progress::Progress;
use super::{Exit, Outcome, output};
use crate::analysis::{analyse, analyse_on_all_cores, audit, parse, refused};
use crate::positions::{Positions, Unit};
use crate::solver::Z3;
use crate::source::{ReadError, Source, display_name, is_stdin};
use crate::threads::with_big_stack;

#[derive(clap::Args)]
pub struct Args {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Fail unless every file is proved
    #[arg(long)]
    strict: bool,
    /// First apply the fixes that cannot change what a program computes
    #[arg(long)]
    fix: bool,
    /// Have the solver prove again all that was called proved. A dispute is an error
    #[arg(long)]
    audit: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Human,
    Json,
    /// Annotations for GitHub Actions
    Github,
    Sarif,
}

/// One file, with all that a report says of it.
pub(super) struct Checked {
    path: PathBuf,
    analysis: Analysis,
    diagnostics: Vec<Diagnostic>,
    positions: Positions,
    fixes_applied: usize,
    /// Sought only for the report for people.
    shared_repair: Option<SharedRepair>,
}

/// From 1, with columns in characters.
#[derive(serde::Serialize)]
struct Place {
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl Checked {
    pub(super) fn new(path: &Path, analysis: Analysis) -> Checked {
        let positions = Positions::new(&analysis.program.text, Unit::Character);
        Checked {
            path: path.to_owned(),
            diagnostics: diagnostics(&analysis),
            analysis,
            positions,
            fixes_applied: 0,
            shared_repair: None,
        }
    }

    fn name(&self) -> String {
        display_name(&self.path)
    }

    fn place(&self, span: Span) -> Place {
        let (start, end) = (self.positions.position(span.start), self.positions.position(span.end));
        Place {
            line: start.line + 1,
            column: start.character + 1,
            end_line: end.line + 1,
            end_column: end.character + 1,
        }
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    fn passes(&self, strict: bool) -> bool {
        self.count(Severity::Error) == 0 && (!strict || self.analysis.report.verdict == Verdict::Proved)
    }
}

pub fn run(args: &Args, solver: &SolverChoice) -> Outcome {
    let Files { paths, mut troubles } = Files::find(&args.paths);
    if args.fix && paths.iter().any(|path| is_stdin(path)) {
        return Err("`--fix` rewrites files, so it cannot take standard input".to_owned());
    }
    let mut files = Vec::new();
    for result in check_all(&paths, args, solver) {
        match result {
            Ok(file) => files.push(file),
            Err(trouble) => troubles.push(trouble),
        }
    }
    match args.format {
        Format::Human => output::print_styled(&human::report(&files))?,
        Format::Json => output::print(json::report(&files, &troubles))?,
        Format::Github => output::print(github::report(&files))?,
        Format::Sarif => output::print(sarif::report(&files, &troubles))?,
    }
    let verdict =
        if files.iter().all(|file| file.passes(args.strict)) { Exit::Success } else { Exit::Failure };
    Ok(troubles.iter().map(|trouble| output::trouble(trouble)).fold(verdict, Exit::max))
}

/// On all cores, each with its own solver. Files share no cache, so that none depends on the order of the work.
fn check_all(paths: &[PathBuf], args: &Args, solver: &SolverChoice) -> Vec<Result<Checked, String>> {
    let results: Vec<OnceLock<_>> = paths.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let progress = Progress::start(paths.len());
    let work = || {
        let mut z3 = solver.z3();
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(path) = paths.get(index)
        {
            results[index].get_or_init(|| check(path, args, &mut z3, &progress, paths.len() == 1));
        }
    };
    let workers = if paths.len() > 1 { thread::available_parallelism().map_or(1, usize::from) } else { 1 };
    thread::scope(|scope| {
        for _ in 1..workers.min(paths.len()) {
            // With too little memory for another thread, the others do its share.
            let _ = with_big_stack("check").spawn_scoped(scope, work);
        }
        work();
    });
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

fn check(
    path: &Path,
    args: &Args,
    z3: &mut Z3,
    progress: &Progress,
    is_alone: bool,
) -> Result<Checked, String> {
    let source = Source::read(path).inspect(input::mention_guess);
    let _working = progress.working_on(display_name(path));
    let source = match source {
        Ok(source) => source,
        Err(error @ ReadError::TooLarge) => return Ok(Checked::new(path, refused(&error.to_string()))),
        Err(error) => return Err(input::unreadable(path, error)),
    };
    let analyse = match (args.audit, is_alone) {
        (true, _) => audit,
        (false, true) => analyse_on_all_cores,
        (false, false) => analyse,
    };
    let mut checked = match args.fix.then(|| fix_all(&parse(&mut Parser::default(), &source.text))).flatten()
    {
        Some(fixed) => {
            input::write(&source, &fixed.text)?;
            Checked { fixes_applied: fixed.count, ..Checked::new(path, analyse(&fixed.text, z3)) }
        }
        None => Checked::new(path, analyse(&source.text, z3)),
    };
    if matches!(args.format, Format::Human) {
        // The verdict must not be lost to a defect in what is only advice.
        checked.shared_repair =
            catch_unwind(AssertUnwindSafe(|| shared_repair(&checked.analysis))).ok().flatten();
    }
    Ok(checked)
}
