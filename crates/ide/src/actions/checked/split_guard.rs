//! Replaces a triple by one for each case of its guard.
//!
//! ```text
//! if x <= y -> ...        if x < y -> ...
//! fi                       | x = y -> ...
//!                         fi
//! ```

use liffig_infer as infer;
use liffig_infer::phrasing::{conjunction, may_be_unsafe, number_last, pairs};
use liffig_semantics::Translation;
use liffig_syntax::{BinaryOp, Builtin, Comparison, Expr, ExprKind, LabelId, Triple, print};

use super::Bench;
use crate::diagnostics::abridged;
use crate::layout::replace_triple;
use crate::{Action, ActionKind};

const MOST_OFFERED: usize = 3;

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let (program, translation) = (bench.program, bench.translation);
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
        let further =
            if triple.has_hole() { further_splits(translation, triple, source, &guard) } else { Vec::new() };
        for cases in own_splits(translation, &guard).into_iter().chain(further) {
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
    let translation = bench.translation;
    let with = |formula: &Expr| translation.premise(source).into_iter().chain([translation.formula(formula)]);
    let either = translation.formula(&Expr::new(ExprKind::Or(cases.to_vec())));
    cases.iter().all(|case| infer::can_hold(translation, with(case), bench.prover))
        && infer::implies(
            translation,
            translation.premise(source),
            &either.equals(&translation.formula(guard)),
            bench.prover,
        )
}

/// The cases of each conjunct of the guard.
fn own_splits(translation: &Translation, guard: &Expr) -> Vec<Vec<Expr>> {
    let conjuncts = infer::simple_conjuncts(translation, guard);
    let split = |(position, conjunct): (usize, &Expr)| {
        let in_place =
            |case: Expr| conjunction([&conjuncts[..position], &[case], &conjuncts[position + 1..]].concat());
        Some(cases_of(translation, conjunct)?.into_iter().map(in_place).collect())
    };
    conjuncts.iter().enumerate().filter_map(split).collect()
}

/// Those of the assertion, then a counter's parity. An inner assertion's bounds only suggest a first guard.
fn further_splits(
    translation: &Translation,
    triple: &Triple,
    source: LabelId,
    guard: &Expr,
) -> Vec<Vec<Expr>> {
    let known = infer::simple_conjuncts(translation, &Expr::new(ExprKind::Label(source)));
    let is_first = guard.kind == ExprKind::Bool(true);
    let is_blank = is_first
        && translation.program.start != Some(source)
        && infer::changes_nothing(translation, &triple.commands);
    let choices = known.iter().filter(|conjunct| is_blank || matches!(conjunct.kind, ExprKind::Or(_)));
    let mut ways: Vec<Vec<Expr>> = choices.filter_map(|conjunct| cases_of(translation, conjunct)).collect();
    let tests = if is_first { known.clone() } else { infer::simple_conjuncts(translation, guard) };
    let bounds = tests.iter().flat_map(pairs).filter(|(_, comparison, _)| *comparison != Comparison::Eq);
    for side in
        bounds.flat_map(|(a, _, b)| [a, b]).filter(|side| has_parity_to_use(translation, &known, side))
    {
        let of_parity = |parity| Expr::new(ExprKind::Builtin(parity, vec![side.clone()]));
        ways.push([Builtin::Even, Builtin::Odd].map(of_parity).into());
    }
    let within_guard = |case: Expr| conjunction(vec![guard.clone(), case]);
    let computable =
        ways.into_iter().filter(|cases| cases.iter().all(|case| infer::can_be_tested(translation, case)));
    computable.map(|cases| cases.into_iter().map(within_guard).collect()).collect()
}

/// Whether the program halves this variable or asks for its parity, or could halve it while another makes up for that.
fn has_parity_to_use(translation: &Translation, known: &[Expr], counter: &Expr) -> bool {
    let program = translation.program;
    let recorded = infer::start_values(translation);
    let changes = |expr: &Expr| {
        matches!(&expr.kind, ExprKind::Variable(name)
            if program.variable(name).is_some_and(|it| it.is_assigned) || recorded.iter().any(|(it, _)| it == name))
    };
    let is_counter = |expr: &Expr| match &expr.kind {
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, a, b) => {
            a.same(counter) && matches!(b.kind, ExprKind::Number(_))
        }
        _ => expr.same(counter),
    };
    let halves = |kind: &ExprKind| match kind {
        ExprKind::Builtin(Builtin::Even | Builtin::Odd, args) => args.iter().any(is_counter),
        ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, a, b) => is_counter(a) && b.same(&Expr::integer(2)),
        _ => false,
    };
    let is_made_up_for = |kind: &ExprKind| match kind {
        ExprKind::Binary(BinaryOp::Mul, a, b) if a.same(counter) => !b.same(counter) && changes(b),
        ExprKind::Binary(BinaryOp::Mul | BinaryOp::Pow, a, b) => b.same(counter) && changes(a),
        _ => false,
    };
    let mut is_halved = program.labels.iter().any(|label| label.assertion.contains(halves));
    program.for_each_command_expr(|expr| is_halved |= expr.contains(halves));
    changes(counter)
        && translation.term(counter).sort() == liffig_logic::Sort::Int
        && (is_halved || known.iter().any(|conjunct| conjunct.contains(is_made_up_for)))
}

fn cases_of(translation: &Translation, formula: &Expr) -> Option<Vec<Expr>> {
    match &formula.kind {
        ExprKind::Or(cases) => {
            // A later case may be safe to evaluate only where the earlier ones fail.
            let sheltered = cases.iter().enumerate().map(|(position, case)| {
                let earlier = cases[..position]
                    .iter()
                    .filter(|_| may_be_unsafe(case))
                    .map(|earlier| infer::negation(translation, earlier));
                conjunction(earlier.chain([case.clone()]).collect())
            });
            Some(sheltered.collect())
        }
        _ => {
            let (a, comparison, b) = pairs(formula)
                .next()
                .filter(|(a, _, b)| infer::is_scalar(translation, a) && infer::is_scalar(translation, b))?;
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
