//! Drop a conjunct: the rest is the invariant, and the loop runs until the conjunct holds.
//!
//! `x = q*y+r & 0 <= r < y` gives `x = q*y+r & 0 <= r`, with the exit `r < y`.

use liffig_infer::phrasing::{conjunction, disjunction, mentions};
use liffig_syntax::{BinaryOp, Expr, ExprKind, Name, Quantified, Quantifier};

use super::{Goal, Move, VALUES};
use crate::ranges::{Range, own_range, with_one_binder};
use crate::roles::start_assertion;
use crate::terms::{
    as_code, at_most, equal, has_cells, name_of, negated, ordered, push_new, substituted, variables,
};

pub(super) fn moves(goal: &Goal) -> Vec<Move> {
    let is_bound = |it: &Expr| ordered(it).is_some_and(|(a, b)| a.size() == 1 && b.size() == 1);
    let is_definition = |it: &Expr| matches!(crate::terms::sides(it), Some((a, liffig_syntax::Comparison::Eq, _)) if goal.is_target(a));
    let positions = (0..goal.conjuncts.len())
        .rev()
        .filter(|it| goal.conjuncts.len() > 1 || !is_definition(&goal.conjuncts[*it]));
    let mut choices: Vec<Vec<usize>> = positions.clone().map(|it| vec![it]).collect();
    choices.sort_by_key(|it| is_bound(&goal.conjuncts[it[0]]));
    let tests: Vec<usize> = positions
        .rev()
        .filter(|it| !is_bound(&goal.conjuncts[*it]) && as_code(goal.program, &goal.conjuncts[*it]).is_some())
        .collect();
    choices.extend((tests.len() > 1).then_some(tests));
    let found: Vec<(Move, Vec<Move>)> = choices.iter().filter_map(|dropped| without(goal, dropped)).collect();
    let (plain, stronger): (Vec<Move>, Vec<Vec<Move>>) = found.into_iter().unzip();
    plain.into_iter().chain(stronger.into_iter().flatten()).collect()
}

/// The plain move, and those that say more.
fn without(goal: &Goal, positions: &[usize]) -> Option<(Move, Vec<Move>)> {
    let dropped = conjunction(positions.iter().map(|it| goal.conjuncts[*it].clone()).collect());
    let rest =
        goal.conjuncts.iter().enumerate().filter(|it| !positions.contains(&it.0)).map(|it| it.1.clone());
    let mut found = Move::new(
        format!("Drop the conjunct {}", goal.shown(&dropped)),
        rest.collect(),
        dropped.clone(),
        &[],
    );
    // What code cannot say is kept in a new variable.
    let mut exit = dropped.clone();
    for term in super::strengthen::beyond_code(goal, &dropped) {
        goal.has_targets(&term).then_some(())?;
        let variable = goal.fresh(
            if matches!(term.kind, ExprKind::Binary(BinaryOp::Pow, ..)) { &["p", "t", "u"] } else { &VALUES },
            &found.changed,
        );
        exit = substituted(&exit, &term, &variable);
        found.reason += &format!(", and keep {} in a new variable", goal.shown(&term));
        found.changed.extend(name_of(&variable).cloned());
        found.invariant.push(equal(&variable, &term));
    }
    let exit = match as_code(goal.program, &exit)? {
        Expr { kind: ExprKind::Or(mut cases), .. } => {
            cases.sort_by_key(has_cells);
            disjunction(cases)
        }
        exit => exit,
    };
    let numbers = goal.integer_targets();
    let sought: Vec<&Expr> = numbers.iter().filter(|it| mentions(&dropped, it)).collect();
    (!sought.is_empty() && variables(goal.program, [&exit]).iter().all(|it| !goal.roles.is_ghost(it)))
        .then_some(())?;
    found.changed.splice(0..0, sought.iter().filter_map(|it| name_of(it)).cloned());
    found.guards = Some([exit.clone(), negated(&exit)]);

    let lower_bound = |variable: &Expr| {
        found
            .invariant
            .iter()
            .filter_map(ordered)
            .find(|it| it.1.same(variable) && !goal.has_targets(it.0))
            .map(|it| it.0.clone())
    };
    let mut bounds: Vec<Expr> = Vec::new();
    for variable in &sought {
        let range = indexed_range(goal, &dropped, variable);
        let is_bounded = found.invariant.iter().filter_map(ordered).any(|it| it.0.same(variable));
        bounds.extend(
            lower_bound(variable)
                .is_none()
                .then(|| at_most(range.as_ref().map_or(&Expr::integer(0), |it| &it.low), variable)),
        );
        bounds.extend(range.filter(|_| !is_bounded).map(|it| at_most(variable, &it.high)));
    }
    let bounded = Move { invariant: [bounds.clone(), found.invariant.clone()].concat(), ..found.clone() };
    let mut stronger: Vec<Move> = (!bounds.is_empty()).then(|| bounded.clone()).into_iter().collect();
    if let [variable] = sought[..] {
        let passed =
            passed_over(goal, &dropped, variable, &lower_bound(variable).unwrap_or(Expr::integer(0)));
        stronger.push(Move {
            reason: format!("{}, which has failed so far", bounded.reason),
            ..bounded.and(passed)
        });
    }
    for remaining in still_ahead(goal, &sought) {
        stronger.push(Move {
            reason: format!("{}, which holds somewhere ahead", bounded.reason),
            ..bounded.and([remaining])
        });
    }
    Some((found, stronger))
}

/// The allocated range of an array that the formula indexes by this variable.
fn indexed_range(goal: &Goal, formula: &Expr, variable: &Expr) -> Option<Range> {
    let mut found = None;
    formula.walk(&mut |part| match &part.kind {
        ExprKind::Index(array, index) if index.same(variable) => {
            found = name_of(array).and_then(|it| Range::allocated(goal.program, it))
        }
        _ => {}
    });
    found
}

/// The linear search theorem: the test fails at all values below the variable.
fn passed_over(goal: &Goal, test: &Expr, variable: &Expr, low: &Expr) -> Option<Expr> {
    let name: Name = name_of(&goal.fresh(&["k", "j", "p", "q"], &[]))?.clone();
    let body = negated(&substituted(test, variable, &Expr::new(ExprKind::Bound(name.clone()))));
    Some(crate::ranges::for_all(&name, &Range::new(low, &crate::terms::plus(variable, -1)), body))
}

/// Where the start says that something exists, the same of the part of its range on one side of each variable.
fn still_ahead(goal: &Goal, variables: &[&Expr]) -> Vec<Expr> {
    fn narrowed(formula: &Expr, variables: &[&Expr]) -> Vec<Expr> {
        let (Some((variable, others)), formula) = (variables.split_first(), with_one_binder(formula)) else {
            return vec![formula.clone()];
        };
        let (ExprKind::Quantified(it), Some(Range { low, high })) = (&formula.kind, own_range(&formula))
        else {
            return Vec::new();
        };
        let ranges = [((*variable).clone(), high), (low, (*variable).clone())]
            .into_iter()
            .filter(|_| it.quantifier == Quantifier::Exists);
        let with = |range: (Expr, Expr), body| {
            Expr::new(ExprKind::Quantified(Box::new(Quantified {
                range: Some(range),
                body,
                ..(**it).clone()
            })))
        };
        ranges
            .flat_map(|range| {
                narrowed(&it.body, others).into_iter().map(move |body| with(range.clone(), body))
            })
            .collect()
    }
    let mut found = Vec::new();
    start_assertion(goal.program)
        .conjuncts()
        .into_iter()
        .flat_map(|it| narrowed(it, variables))
        .for_each(|it| push_new(&mut found, it));
    found
}
