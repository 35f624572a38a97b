//! Repairs a proof whose code is right and whose assertions are too weak.
//!
//! ```text
//! A: 0 <= i                    A: 0 <= i & i <= n
//!   if i < n -> ++i; goto A      if i < n -> ++i; goto A
//!    | i >= n -> goto H           | i >= n -> goto H
//!   fi                           fi
//! H: i = n                     H: i = n
//! ```

use liffig_check::{Claim, Coverage, Finding, FindingKind, Status};
use liffig_infer as infer;
use liffig_infer::phrasing::chained;
use liffig_infer::{Defect, Strengthening};
use liffig_semantics::{Translation, weakened};
use liffig_syntax::{BinaryOp, Edit, Expr, ExprKind, LabelId, Program, print};

use super::{Bench, Trial};
use crate::diagnostics::abridged;
use crate::{Action, Code, DiagnosticId};

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let mut defects = defects(bench.program, bench.shown);
    let is_selected = |finding: &Finding| bench.selection.includes(finding.span, finding.label);
    // A loop's measure is the dearer search, and leans on what the triples need.
    if !defects.iter().any(|(finding, defect)| matches!(defect, Defect::Loop(_)) && is_selected(finding))
        || defects.iter().any(|(finding, defect)| !matches!(defect, Defect::Loop(_)) && is_selected(finding))
    {
        defects.retain(|(_, defect)| !matches!(defect, Defect::Loop(_)));
    }
    let selected: Vec<_> = defects.iter().filter(|(finding, _)| is_selected(finding)).collect();
    let Some((plan, _)) = (!selected.is_empty()).then(|| repair(bench, &defects)).flatten() else {
        return Vec::new();
    };
    let (title, edits) = (format!("Strengthen {}", plan.described(bench.program)), plan.edits(bench.program));
    bench.mendable.clone_from(&plan.mends);
    let fix = |(finding, defect): &(&Finding, Defect)| Action {
        preferred: !matches!(defect, Defect::Gap(_)),
        ..Action::quick_fix(DiagnosticId::of_finding(finding), title.clone(), edits.clone())
    };
    selected.into_iter().filter(|(_, defect)| plan.mends.contains(defect)).map(fix).collect()
}

/// The findings for which a weak assertion may be to blame.
pub(super) fn defects<'a>(program: &Program, findings: &'a [Finding]) -> Vec<(&'a Finding, Defect)> {
    let is_in_the_code = |finding: &Finding| matches!(&finding.kind, FindingKind::False { witness, .. } if witness.input.is_some());
    let defect = |finding: &Finding| match finding.kind {
        FindingKind::MayNotTerminate { input: None, .. }
        | FindingKind::False { claim: Claim::Decreases(_), .. } => finding.label.map(Defect::Loop),
        _ if findings.iter().any(|other| other.triple == finding.triple && is_in_the_code(other)) => None,
        FindingKind::False { .. } | FindingKind::Unproved { .. } => finding.triple.map(Defect::Triple),
        FindingKind::Gap(_) => {
            finding.label.filter(|label| !program.labels[*label].triples.is_empty()).map(Defect::Gap)
        }
        _ => None,
    };
    findings.iter().filter_map(|finding| Some((finding, defect(finding)?))).collect()
}

/// A strengthening that is shown to mend some of the defects, and to do no harm.
pub(super) fn repair(bench: &mut Bench, defects: &[(&Finding, Defect)]) -> Option<(Plan, Trial)> {
    let mut defects: Vec<Defect> = defects.iter().map(|(_, defect)| *defect).collect();
    defects.dedup();
    let plan = Plan::new(infer::strengthen(bench.translation, &defects, bench.prover)?);
    let trial = bench.attempt_harmless(&plan.edits(bench.program))?;
    plan.is_met(bench, &trial).then_some((plan, trial))
}

/// A strengthening as it is to be written.
pub(super) struct Plan {
    pub additions: Vec<(LabelId, Expr)>,
    pub mends: Vec<Defect>,
}

impl Plan {
    pub fn new(Strengthening { additions, mends }: Strengthening) -> Plan {
        Plan {
            additions: additions.into_iter().map(|(label, parts)| (label, chained(parts))).collect(),
            mends,
        }
    }

    pub fn edits(&self, program: &Program) -> Vec<Edit> {
        self.additions.iter().flat_map(|(label, addition)| conjoin(program, *label, addition)).collect()
    }

    /// What follows "Strengthen" in a title.
    pub fn described(&self, program: &Program) -> String {
        match self.additions.len() {
            ..=3 => self.listed(program, abridged),
            count => format!("the assertions of {count} labels"),
        }
    }

    /// Each label with its addition, as `shown`.
    pub fn listed(&self, program: &Program, shown: impl Fn(&str) -> String) -> String {
        let each = self.additions.iter().map(|(label, addition)| {
            format!("{} with `{}`", program.labels[*label].name, shown(&print(addition, program)))
        });
        each.collect::<Vec<_>>().join(" and ")
    }

    /// The defects are gone, every assertion still says all that it said, and the start says no more.
    pub fn is_met(&self, bench: &Bench, trial: &Trial) -> bool {
        let after = Translation::for_running(&trial.program);
        let conjuncts =
            |translation: &Translation, label| weakened(translation.assertion(label)).conjuncts().to_vec();
        let is_kept = |label: LabelId| {
            let (old, new) = (conjuncts(bench.translation, label), conjuncts(&after, label));
            old.iter().all(|conjunct| new.contains(conjunct))
                && (bench.program.start != Some(label) || old == new)
        };
        let is_mended = |defect: &Defect| match *defect {
            Defect::Triple(triple) => {
                !matches!(trial.report.triples[triple], Status::False | Status::Pending)
            }
            Defect::Gap(label) => trial.report.labels[label].coverage == Coverage::Covered,
            Defect::Loop(label) => !trial.report.findings.iter().any(|it| {
                it.label == Some(label) && DiagnosticId::of_finding(it).code == Code::MayNotTerminate
            }),
        };
        (trial.program.labels.len(), trial.program.triples.len())
            == (bench.program.labels.len(), bench.program.triples.len())
            && bench.program.labels.indices().all(is_kept)
            && self.mends.iter().all(is_mended)
    }
}

/// Printed as operands of `&`, so with brackets where they need them.
pub(super) fn as_conjuncts(program: &Program, formula: &Expr) -> String {
    let guarded = formula.conjuncts().into_iter().cloned().chain([Expr::new(ExprKind::Bool(true))]).collect();
    print(&Expr::new(ExprKind::And(guarded)), program).trim_end_matches(" & true").to_owned()
}

/// Adds conjuncts to a label's assertion, where nothing that is there will take them for its own.
fn conjoin(program: &Program, label: LabelId, addition: &Expr) -> Vec<Edit> {
    let assertion = &program.labels[label].assertion;
    let span = assertion.span;
    let (whole, addition) = (print(addition, program), as_conjuncts(program, addition));
    let reaches_right = |part: &Expr| {
        part.contains(|kind| {
            matches!(kind, ExprKind::Quantified(_) | ExprKind::OnlyElements(..) | ExprKind::Hole)
        })
    };
    match &assertion.kind {
        ExprKind::Bool(true) => vec![Edit::replace(span, whole)],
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
