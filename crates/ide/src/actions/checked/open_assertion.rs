//! Fills a hole in an assertion: with what the triples from it need, or with what those into it establish.
//!
//! ```text
//! {S} i := 0 {A}
//! {A} i < n; ++i {A}       A: ...       A: i <= n       A: i >= 0
//! {A} i >= n {H}
//! ```

use liffig_infer as infer;
use liffig_infer::Defect;
use liffig_infer::phrasing::chained;
use liffig_syntax::{Edit, Expr, LabelId, Span, print};

use super::Bench;
use super::strengthen::{Plan, as_conjuncts};
use crate::Action;
use crate::actions::holes::{conjunct_holes, for_hole};
use crate::diagnostics::abridged;

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let program = bench.program;
    let mut actions = Vec::new();
    for &label in bench.selection.labels.iter().filter(|label| program.start != Some(**label)) {
        if let Some(&hole) = conjunct_holes(&program.labels[label].assertion).first() {
            actions.extend(with_what_is_needed(bench, label, hole));
            actions.extend(with_what_arrives(bench, label, hole));
        }
    }
    actions
}

fn filling(bench: &Bench, label: LabelId, hole: Span, formula: &Expr) -> Edit {
    let is_whole = bench.program.labels[label].assertion.span == hole;
    Edit::replace(
        hole,
        if is_whole { print(formula, bench.program) } else { as_conjuncts(bench.program, formula) },
    )
}

fn with_what_is_needed(bench: &mut Bench, label: LabelId, hole: Span) -> Option<Action> {
    let (program, declared) = (bench.program, &bench.program.labels[label]);
    (!declared.triples.is_empty()).then_some(())?;
    let defects: Vec<Defect> =
        declared.triples.iter().map(|id| Defect::Triple(*id)).chain([Defect::Gap(label)]).collect();
    let mut plan = Plan::new(infer::strengthen(bench.translation, &defects, bench.prover)?);
    let own = plan.additions.iter().position(|(other, _)| *other == label)?;
    let (_, formula) = plan.additions.remove(own);
    let edits = [plan.edits(program), vec![filling(bench, label, hole, &formula)]].concat();
    bench.attempt_harmless(&edits)?;
    let elsewhere = if plan.additions.is_empty() {
        String::new()
    } else {
        format!(", and strengthen {}", plan.described(program))
    };
    let title = format!(
        "Assert what the triples from {} need: `{}`{elsewhere}",
        declared.name,
        abridged(&print(&formula, program))
    );
    Some(for_hole(program, hole, title, edits))
}

fn with_what_arrives(bench: &mut Bench, label: LabelId, hole: Span) -> Option<Action> {
    let program = bench.program;
    let known = Some(infer::known_on_arrival(bench.translation, label, bench.prover))
        .filter(|known| !known.is_empty())?;
    let formula = chained(known);
    let edits = vec![filling(bench, label, hole, &formula)];
    bench.attempt(&edits)?;
    let name = &program.labels[label].name;
    let title = format!("Assert what holds on reaching {name}: `{}`", abridged(&print(&formula, program)));
    Some(for_hole(program, hole, title, edits))
}
