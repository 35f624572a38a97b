//! Repairs a proof whose code is right and whose assertions are too weak.
//!
//! ```text
//! A: 0 <= i                    A: 0 <= i & i <= n
//!   if i < n -> ++i; goto A      if i < n -> ++i; goto A
//!    | i >= n -> goto H           | i >= n -> goto H
//!   fi                           fi
//! H: i = n                     H: i = n
//! ```

use liffig_syntax::{BinaryOp, Edit, Expr, ExprKind, LabelId, Program, print};
use liffig_verify::phrasing::chained;
use liffig_verify::{Coverage, Defect, Finding, FindingKind, Semantics, Status, Strengthening, weakened};

use super::{Bench, Trial};
use crate::diagnostics::abridged;
use crate::{Action, DiagnosticId};

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let (program, findings) = (bench.program, bench.shown);
    let is_in_the_code = |finding: &Finding| matches!(&finding.kind, FindingKind::False { witness, .. } if witness.input.is_some());
    let defect = |finding: &Finding| match finding.kind {
        _ if findings.iter().any(|other| other.triple == finding.triple && is_in_the_code(other)) => None,
        FindingKind::False { .. } | FindingKind::Unproved { .. } => finding.triple.map(Defect::Triple),
        FindingKind::Gap(_) => {
            finding.label.filter(|label| !program.labels[*label].triples.is_empty()).map(Defect::Gap)
        }
        _ => None,
    };
    let selected: Vec<(&Finding, Defect)> = (findings.iter())
        .filter(|finding| bench.selection.includes(finding.span, finding.label))
        .filter_map(|finding| Some((finding, defect(finding)?)))
        .collect();
    let mut defects: Vec<Defect> = findings.iter().filter_map(defect).collect();
    defects.dedup();
    if selected.is_empty() {
        return Vec::new();
    }
    let Some(strengthening) = bench.semantics.strengthen(&defects, bench.prover) else { return Vec::new() };
    let additions: Vec<(LabelId, Expr)> = strengthening
        .additions
        .iter()
        .map(|(label, conjuncts)| (*label, chained(conjuncts.clone())))
        .collect();
    let edits: Vec<Edit> =
        additions.iter().flat_map(|(label, addition)| conjoin(program, *label, addition)).collect();
    if !bench.attempt_harmless(&edits).is_some_and(|trial| is_as_planned(bench, &strengthening, &trial)) {
        return Vec::new();
    }
    let described = additions.iter().map(|(label, addition)| {
        format!("{} with `{}`", program.labels[*label].name, abridged(&print(addition, program)))
    });
    let title = match additions.len() {
        ..=3 => format!("Strengthen {}", described.collect::<Vec<_>>().join(" and ")),
        count => format!("Strengthen the assertions of {count} labels"),
    };
    let mended = selected.into_iter().filter(|(_, defect)| strengthening.mends.contains(defect));
    let fix = |(finding, defect): (&Finding, Defect)| Action {
        preferred: matches!(defect, Defect::Triple(_)),
        ..Action::quick_fix(DiagnosticId::of_finding(finding), title.clone(), edits.clone())
    };
    mended.map(fix).collect()
}

/// The defects are gone, every assertion still says all that it said, and the start says no more.
fn is_as_planned(bench: &Bench, strengthening: &Strengthening, trial: &Trial) -> bool {
    let after = Semantics::new(&trial.program);
    let conjuncts = |semantics: &Semantics, label| weakened(semantics.assertion(label)).conjuncts().to_vec();
    let is_kept = |label: LabelId| {
        let (old, new) = (conjuncts(bench.semantics, label), conjuncts(&after, label));
        old.iter().all(|conjunct| new.contains(conjunct))
            && (bench.program.start != Some(label) || old == new)
    };
    let is_mended = |defect: &Defect| match *defect {
        Defect::Triple(triple) => {
            trial.report.triples[triple] != Status::False && trial.report.triples[triple] != Status::Pending
        }
        Defect::Gap(label) => trial.report.labels[label].coverage == Coverage::Covered,
    };
    (trial.program.labels.len(), trial.program.triples.len())
        == (bench.program.labels.len(), bench.program.triples.len())
        && (0..bench.program.labels.len()).all(is_kept)
        && strengthening.mends.iter().all(is_mended)
}

/// Adds conjuncts to a label's assertion, where nothing that is there will take them for its own.
fn conjoin(program: &Program, label: LabelId, addition: &Expr) -> Vec<Edit> {
    let assertion = &program.labels[label].assertion;
    let span = assertion.span;
    // Printed as an operand of `&`, so that it has brackets if it needs them.
    let guarded =
        addition.conjuncts().into_iter().cloned().chain([Expr::new(ExprKind::Bool(true))]).collect();
    let printed = print(&Expr::new(ExprKind::And(guarded)), program);
    let addition = printed.trim_end_matches(" & true");
    let reaches_right = |part: &Expr| {
        part.contains(|kind| {
            matches!(kind, ExprKind::Quantified(_) | ExprKind::OnlyElements(..) | ExprKind::Hole)
        })
    };
    match &assertion.kind {
        ExprKind::Bool(true) => vec![Edit::replace(span, addition)],
        ExprKind::Or(_)
        | ExprKind::Conditional(..)
        | ExprKind::Binary(BinaryOp::Implies | BinaryOp::Iff, ..) => {
            vec![Edit::insert(span.start, "("), Edit::insert(span.end, format!(") & {addition}"))]
        }
        _ => match assertion.conjuncts().last().filter(|last| reaches_right(last)) {
            Some(last) => vec![Edit::insert(last.span.start, format!("{addition} & "))],
            None => vec![Edit::insert(span.end, format!(" & {addition}"))],
        },
    }
}
