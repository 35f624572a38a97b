//! The one strengthening that mends several errors, for a report that has no quick fixes.

use std::cell::Cell;

use liffig_check::{FindingKind, check};
use liffig_infer::Defect;
use liffig_syntax::Span;
use liffig_verify::{Cache, Effort, NoSolver, Prover};

use super::Bench;
use super::strengthen::{defects, repair};
use crate::actions::Selection;
use crate::{Analysis, DiagnosticId, diagnostics};

/// The search gives up after so many attempts at a query, and is not begun in a program with more triples.
const MOST_ATTEMPTS: usize = 3_000;
const MOST_TRIPLES: usize = 60;

pub struct SharedRepair {
    /// How many it mends; at least two.
    pub errors: usize,
    /// Each label with what to add to it.
    pub description: String,
}

/// Uses no solver, and counts steps rather than time, so the answer is the same on every machine.
pub fn shared_repair(analysis: &Analysis) -> Option<SharedRepair> {
    let program = &*analysis.program;
    let mut defects = defects(program, &analysis.report.findings);
    defects.retain(|(finding, _)| matches!(finding.kind, FindingKind::False { .. }));
    (defects.len() >= 2 && program.triples.len() <= MOST_TRIPLES).then_some(())?;

    let attempts = Cell::new(0);
    let cancelled = || attempts.replace(attempts.get() + 1) >= MOST_ATTEMPTS;
    let prover = &mut Prover {
        cache: &Cache::default(),
        solver: &mut NoSolver,
        effort: Effort::Builtin,
        cancelled: &cancelled,
    };
    let report = check(program, prover, None);
    let translation = &liffig_infer::translate(program, prover);
    let mut bench = Bench {
        program,
        report: &report,
        shown: &analysis.report.findings,
        translation,
        selection: &Selection::new(program, Span::default()),
        lines: Span::default(),
        mendable: Vec::new(),
        prover,
    };
    let (plan, trial) = repair(&mut bench, &defects).filter(|_| !cancelled())?;
    let is_mended = |defect: &Defect| matches!(defect, Defect::Triple(id) if plan.mends.contains(defect) && trial.is_true(*id));
    let mended: Vec<DiagnosticId> = defects
        .iter()
        .filter(|(_, defect)| is_mended(defect))
        .map(|(finding, _)| DiagnosticId::of_finding(finding))
        .collect();
    let errors = diagnostics(analysis).iter().filter(|diagnostic| mended.contains(&diagnostic.id())).count();
    (errors >= 2).then(|| SharedRepair { errors, description: plan.listed(program, str::to_owned) })
}
