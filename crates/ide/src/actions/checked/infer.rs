//! Writes all the assertions that a file's proof lacks: the search behind `liffig infer`.

use liffig_check::check;
use liffig_infer::{Defect, strengthen, translate};
use liffig_syntax::{Body, Edit, ExprKind, Parser, Program, Span, apply_edits, parse};
use liffig_verify::{Effort, Prover};

use super::strengthen::{Plan, defects};
use crate::actions::searches::{Found, Progress, Search};
use crate::layout::difference;
use crate::{Action, ActionKind, Analysis};

pub const SEARCH: Search = Search { name: "infer", title: "Infer the missing assertions", applies, run };

fn applies(analysis: &Analysis, span: Span) -> bool {
    let part = analysis.at(span.start);
    let selection = super::Selection::new(&part.program, span);
    defects(&part.program, &part.report.findings)
        .iter()
        .any(|(it, defect)| !matches!(defect, Defect::Gap(_)) && selection.includes(it.span, it.label))
}

fn run(analysis: &Analysis, _: Span, prover: &mut Prover, progress: Progress) -> Found {
    let old = &*analysis.program.text;
    let new = inferred(old, prover, progress);
    let is_whole = check(&parse(&new), prover, None).terminates;
    let shortfall = match new == old {
        true => "No assertions were found that would prove more. The fault may be in a guard or a command.",
        false => "These assertions prove more, but not all.",
    };
    Found {
        actions: (new != old)
            .then(|| Action::new(ActionKind::QuickFix, SEARCH.title, vec![difference(old, &new)]))
            .into_iter()
            .collect(),
        shortfall: (!is_whole).then(|| shortfall.to_owned()),
    }
}

/// `text` with stronger inner assertions. No guard, command, start or goal is changed.
pub fn inferred(text: &str, prover: &mut Prover, progress: Progress) -> String {
    let mut parser = Parser::default();
    let mut file = parser.parse(text);
    let cancelled = prover.cancelled;
    for position in (0..=file.others.len()).take_while(|_| !cancelled()) {
        let Some(program) = file.with_others().nth(position).filter(|it| !it.has_own_errors()) else {
            continue;
        };
        let within = program.name().map(|it| format!(" in {it}")).unwrap_or_default();
        let progress = |what: &str| progress(&format!("Looking for {what}{within}"));
        if let Some(better) =
            completed(program, &mut parser, prover, &progress).filter(|it| **it != *file.text)
        {
            file = parser.parse(&better);
        }
    }
    file.text.to_string()
}

fn completed(
    written: &Program,
    parser: &mut Parser,
    prover: &mut Prover,
    progress: Progress,
) -> Option<String> {
    let mut edited = |program: &Program, edits: &[Edit]| match edits {
        [] => Program { others: Vec::new(), ..program.clone() },
        _ => parser.parse(&apply_edits(&program.text, edits)).into_part(program.id),
    };
    let program = &edited(written, &without_holes(written));
    let translation = &translate(program, prover);
    let guarded = program
        .labels
        .iter_enumerated()
        .filter(|(_, it)| !it.triples.is_empty() && !matches!(it.body, Body::Return(_)));
    let mut wanted: Vec<Defect> =
        program.triples.indices().map(Defect::Triple).chain(guarded.map(|(id, _)| Defect::Gap(id))).collect();
    let mut mended = |wanted: &[Defect], prover: &mut Prover| {
        let plan = Plan::new(strengthen(translation, wanted, prover)?);
        Some(edited(program, &plan.edits(program))).filter(|it| !it.has_own_errors())
    };
    progress("invariants");
    let mut best = mended(&wanted, prover);
    // The final check is the thorough one. This one need only say which loops are open.
    let mut report = check(best.as_ref().unwrap_or(program), &mut prover.at_most(Effort::Builtin), None);
    let is_enough = report.triples.iter().all(|it| *it == liffig_check::Status::Proved);
    if is_enough && report.pending > 0 {
        report = check(best.as_ref().unwrap_or(program), &mut prover.at_most(Effort::Brief), None);
    }
    let loops = defects(program, &report.findings)
        .into_iter()
        .map(|(_, it)| it)
        .filter(|it| matches!(it, Defect::Loop(_)));
    let count = wanted.len();
    wanted.extend(loops);
    if wanted.len() > count {
        progress("measures");
        best = mended(&wanted, prover).or(best);
    }
    // A hole is filled with `true` only if that is all that it needs.
    best.as_ref().or(is_enough.then_some(program)).map(|it| it.text.to_string())
}

/// An inner assertion that is still to be written starts from what it says so far.
fn without_holes(program: &Program) -> Vec<Edit> {
    let inner = program
        .labels
        .iter_enumerated()
        .filter(|(id, _)| ![program.start, program.halt].contains(&Some(*id)));
    let edits = inner.filter_map(|(_, label)| {
        let conjuncts = label.assertion.conjuncts();
        let position = conjuncts.iter().position(|it| it.kind == ExprKind::Hole)?;
        let hole = conjuncts[position].span;
        let joined = match (position.checked_sub(1), conjuncts.get(position + 1)) {
            (Some(before), _) => Some(Span::new(conjuncts[before].span.end, hole.end)),
            (None, next) => next.map(|next| Span::new(hole.start, next.span.start)),
        };
        let is_plain =
            |span: &Span| program.source(*span).chars().all(|it| it.is_whitespace() || "&.".contains(it));
        Some(joined.filter(is_plain).map_or_else(|| Edit::replace(hole, "true"), |it| Edit::replace(it, "")))
    });
    edits.collect()
}
