//! Parsing and verifying, for the command line and the editor alike. A panic in either becomes a diagnostic.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use liffig_check::{Coverage, Finding, FindingKind, LabelReport, Report, Status, Verdict};
use liffig_ide::Analysis;
use liffig_logic::SolverError;
use liffig_syntax::{Parser, Problem, ProblemKind, Program, Span};
use liffig_verify::{Cache, Effort, NoSolver, Prover};

use crate::solver::{Pool, Z3};

const DEFECT: &str = "Liffig failed on this text. This is a defect in the tool, not in the program";

/// For one file. Each may take hundreds of megabytes.
const MOST_SOLVERS: usize = 8;

/// Everything that can be found out about `text`.
pub fn analyse(text: &str, solver: &mut Z3) -> Analysis {
    let program = parse(&mut Parser::default(), text);
    prove(&program, &Cache::default(), solver, Effort::Thorough, None, &|| false)
}

/// As [`analyse`], with the hard checks spread over all cores.
pub fn analyse_on_all_cores(text: &str, solver: &mut Z3) -> Analysis {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    if cores == 1 {
        return analyse(text, solver);
    }
    let (program, pool) = (parse(&mut Parser::default(), text), Pool::new(solver, cores.min(MOST_SOLVERS)));
    let cache = Cache::filled_by(pool.workers());
    let mut pass = || prove(&program, &cache, solver, Effort::Thorough, None, &|| false);
    let first = pass();
    if !pool.begin_second_pass() {
        return first;
    }
    cache.forget_searches();
    pass()
}

/// As [`analyse`], and the solver proves again all that was called proved.
pub fn audit(text: &str, z3: &mut Z3) -> Analysis {
    let program = parse(&mut Parser::default(), text);
    thoroughly(z3, |prover| guarded(&program, prover, liffig_check::audit))
}

/// Does `work` with a prover that has an empty cache and spares no effort.
pub fn thoroughly<T>(z3: &mut Z3, work: impl FnOnce(&mut Prover) -> T) -> T {
    work(&mut Prover { cache: &Cache::default(), solver: z3, effort: Effort::Thorough, cancelled: &|| false })
}

/// Verifies with the solver, and again if that died on the way and can be restarted.
pub fn prove(
    program: &Arc<Program>,
    cache: &Cache,
    z3: &mut Z3,
    effort: Effort,
    focus: Option<usize>,
    cancelled: &dyn Fn() -> bool,
) -> Analysis {
    let attempt = |z3: &mut Z3| {
        verify(program, &mut Prover { cache, solver: &mut z3.until(cancelled), effort, cancelled }, focus)
    };
    let analysis = attempt(z3);
    let broke = |finding: &Finding| {
        matches!(finding.kind, FindingKind::NoSolver { error: SolverError::Broken(_), .. })
    };
    if analysis.report.with_others().flat_map(|it| &it.findings).any(broke) && !z3.is_given_up() {
        attempt(z3)
    } else {
        analysis
    }
}

/// What can be said of `program` at once, and without a solver.
pub fn glance(
    program: &Arc<Program>,
    cache: &Cache,
    focus: Option<usize>,
    cancelled: &dyn Fn() -> bool,
) -> Analysis {
    verify(program, &mut Prover { cache, solver: &mut NoSolver, effort: Effort::Instant, cancelled }, focus)
}

pub fn parse(parser: &mut Parser, text: &str) -> Arc<Program> {
    Arc::new(catch_unwind(AssertUnwindSafe(|| parser.parse(text))).unwrap_or_else(|_| {
        *parser = Parser::default();
        unread(text, DEFECT)
    }))
}

/// Where the procedure is among the programs of the file.
pub fn position_named(file: &Program, wanted: &str) -> Result<usize, String> {
    file.with_others().position(|it| it.name().is_some_and(|name| **name == *wanted)).ok_or_else(|| {
        let names: Vec<String> =
            file.with_others().filter_map(|it| Some(format!("`{}`", it.name()?))).collect();
        let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        format!("there is no procedure `{wanted}`; the file has {known}")
    })
}

fn verify(program: &Arc<Program>, prover: &mut Prover, focus: Option<usize>) -> Analysis {
    guarded(program, prover, |program, prover| liffig_check::check(program, prover, focus))
}

fn guarded(
    program: &Arc<Program>,
    prover: &mut Prover,
    check: impl FnOnce(&Program, &mut Prover) -> Report,
) -> Analysis {
    let report = catch_unwind(AssertUnwindSafe(|| check(program, prover)));
    let report = report.unwrap_or_else(|_| {
        prover.solver.reject("the query was left half done");
        let kind = FindingKind::Limit(DEFECT.to_owned());
        Report {
            findings: vec![Finding { kind, span: Span::default(), label: None, triple: None }],
            ..failed(program)
        }
    });
    Analysis { program: program.clone(), report: Arc::new(report) }
}

/// The analysis of a file that is past a limit before it is even read.
pub fn refused(reason: &str) -> Analysis {
    let program = unread("", reason);
    Analysis { report: Arc::new(failed(&program)), program: Arc::new(program) }
}

fn unread(text: &str, reason: &str) -> Program {
    let message = reason.to_owned();
    let problem =
        Problem { kind: ProblemKind::Limit, span: Span::default(), message, label: None, fixes: vec![] };
    Program { text: text.into(), problems: vec![problem], has_stray_text: true, ..Program::default() }
}

pub fn failed(program: &Program) -> Report {
    let label = LabelReport { coverage: Coverage::Unproved, ..LabelReport::default() };
    Report {
        verdict: Verdict::Failed,
        triples: program.per_triple(Status::Unproved),
        labels: program.per_label(label),
        others: program.others.iter().map(|other| Arc::new(failed(other))).collect(),
        ..Report::default()
    }
}
