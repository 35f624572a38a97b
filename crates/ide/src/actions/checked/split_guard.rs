//! Replaces a triple by one for each case of its guard.
//!
//! ```text
//! if x <= y -> ...        if x < y -> ...
//! fi                       | x = y -> ...
//!                         fi
//! ```

use liffig_syntax::{Builtin, Comparison, Expr, ExprKind, LabelId, print};
use liffig_verify::Semantics;
use liffig_verify::phrasing::{conjunction, may_be_unsafe, number_last, pairs};

use super::Bench;
use crate::diagnostics::abridged;
use crate::layout::replace_triple;
use crate::{Action, ActionKind};

const MOST_OFFERED: usize = 3;

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let (program, semantics) = (bench.program, bench.semantics);
    let mut actions = Vec::new();
    for triple in bench.triples().into_iter().map(|triple| &program.triples[triple]) {
        let Some(source) =
            triple.source.filter(|_| !triple.is_broken && bench.is_on_selected_lines(triple.span))
        else {
            continue;
        };
        let tests: Vec<Expr> = triple.leading_tests().cloned().collect();
        let rest = triple
            .commands
            .get(tests.len())
            .map_or(triple.end_span, |first| first.span.cover(triple.end_span));
        let guard = conjunction(tests);
        let mut offered: Vec<Vec<String>> = Vec::new();
        for cases in ways_to_split(semantics, source, &guard) {
            let texts: Vec<String> = cases.iter().map(|case| print(case, program)).collect();
            if offered.len() == MOST_OFFERED
                || offered.contains(&texts)
                || !is_proper_split(bench, source, &guard, &cases)
            {
                continue;
            }
            let parts: Vec<(String, String)> =
                texts.iter().map(|case| (case.clone(), program.source(rest).to_owned())).collect();
            let edits = replace_triple(program, triple, &parts);
            if bench.attempt(&edits).is_some() {
                let listed: Vec<String> = texts.iter().map(|case| format!("`{}`", abridged(case))).collect();
                actions.push(Action::new(
                    ActionKind::Rewrite,
                    format!("Split into cases {}", listed.join(" and ")),
                    edits,
                ));
                offered.push(texts);
            }
        }
    }
    actions
}

/// Every case can hold, and together they are the guard.
fn is_proper_split(bench: &mut Bench, source: LabelId, guard: &Expr, cases: &[Expr]) -> bool {
    let semantics = bench.semantics;
    let with = |formula: &Expr| semantics.premise(source).into_iter().chain([semantics.formula(formula)]);
    let either = semantics.formula(&Expr::new(ExprKind::Or(cases.to_vec())));
    cases.iter().all(|case| semantics.can_hold(with(case), bench.prover))
        && semantics.implies(
            semantics.premise(source),
            &either.equals(&semantics.formula(guard)),
            bench.prover,
        )
}

/// The guard's own disjunctions first, then those of the assertion, then a variable's parity.
fn ways_to_split(semantics: &Semantics, source: LabelId, guard: &Expr) -> Vec<Vec<Expr>> {
    let conjuncts = semantics.simple_conjuncts(guard);
    let mut ways = Vec::new();
    for (position, conjunct) in conjuncts.iter().enumerate() {
        let in_place =
            |case: Expr| conjunction([&conjuncts[..position], &[case], &conjuncts[position + 1..]].concat());
        ways.extend(cases_of(semantics, conjunct).map(|cases| cases.into_iter().map(in_place).collect()));
    }
    let known = semantics.simple_conjuncts(&Expr::new(ExprKind::Label(source)));
    let mut further: Vec<Vec<Expr>> =
        known.iter().filter_map(|conjunct| cases_of(semantics, conjunct)).collect();
    if ways.is_empty() {
        guard.walk(&mut |part| {
            let is_changing = |name: &str| {
                semantics
                    .program
                    .variable(name)
                    .is_some_and(|it| it.is_assigned && it.ty == liffig_syntax::Type::INT)
            };
            if matches!(&part.kind, ExprKind::Variable(name) if is_changing(name)) {
                further.push(
                    [Builtin::Even, Builtin::Odd]
                        .map(|parity| Expr::new(ExprKind::Builtin(parity, vec![part.clone()])))
                        .into(),
                );
            }
        });
    }
    ways.extend(
        further
            .into_iter()
            .map(|cases| cases.into_iter().map(|case| conjunction(vec![guard.clone(), case])).collect()),
    );
    ways
}

fn cases_of(semantics: &Semantics, formula: &Expr) -> Option<Vec<Expr>> {
    match &formula.kind {
        ExprKind::Or(cases) => {
            // A later case may be safe to evaluate only where the earlier ones fail.
            let sheltered = cases.iter().enumerate().map(|(position, case)| {
                let earlier = cases[..position]
                    .iter()
                    .filter(|_| may_be_unsafe(case))
                    .map(|earlier| semantics.negation(earlier));
                conjunction(earlier.chain([case.clone()]).collect())
            });
            Some(sheltered.collect())
        }
        _ => {
            let (a, comparison, b) =
                pairs(formula).next().filter(|(a, _, b)| semantics.is_scalar(a) && semantics.is_scalar(b))?;
            let cases = match comparison {
                Comparison::Le => [Comparison::Lt, Comparison::Eq],
                Comparison::Ge => [Comparison::Gt, Comparison::Eq],
                Comparison::Ne => [Comparison::Lt, Comparison::Gt],
                _ => return None,
            };
            Some(cases.map(|case| number_last(a, case, b)).into())
        }
    }
}
