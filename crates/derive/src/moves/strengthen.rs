//! What an invariant may have to say besides, once a constant is replaced by a variable.
//!
//! The step needs the next element of the goal. What code cannot compute of that is kept in a new variable. Of an
//! array that is changed in place it needs to know the part that is not yet done.

use itertools::Itertools;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind, Scalar};

use super::constant::Cut;
use super::{Goal, Move, VALUES};
use crate::ranges::{Range, instance, own_range};
use crate::terms::{as_code, calls_of, equal, name_of, plus, push_new, substituted, unfolded, written_out};

/// The likeliest first.
pub(super) fn variants(goal: &Goal, plain: Move, cut: &Cut) -> Vec<Move> {
    let mut all = about_the_rest(goal, &plain, cut);
    all.push(plain);
    let helpers = helpers(goal, &all[0], cut);
    let stronger = helpers.iter().map(|terms| with_variables(goal, &all[0], terms)).collect();
    // A `def` that calls itself twice cannot do without.
    let is_needed =
        helpers.first().is_some_and(|terms| terms.iter().all(|it| matches!(it.kind, ExprKind::Call(..))));
    if is_needed { [stronger, all].concat() } else { [all, stronger].concat() }
}

fn about_the_rest(goal: &Goal, plain: &Move, cut: &Cut) -> Vec<Move> {
    let Some([done, rest]) = &cut.parts else { return Vec::new() };
    let mentioned = crate::terms::variables(goal.program, &goal.conjuncts);
    let arrays =
        goal.targets.iter().filter(|it| mentioned.contains(*it)).filter_map(|it| goal.program.variable(it));
    let mut found = Vec::new();
    for variable in arrays.filter(|it| it.ty.is_array() && !it.ty.is_matrix()) {
        let array = Expr::variable(&variable.name);
        if goal.permutes && variable.ty.scalar() != Scalar::Bool {
            let (low, high) = if cut.is_upward { (done, rest) } else { (rest, done) };
            for op in [Comparison::Le, Comparison::Ge] {
                let stronger = plain.and([Expr::compare(low.segment(&array), op, high.segment(&array))]);
                found.push(Move {
                    reason: format!("{}, with the part that is done in its place", plain.reason),
                    ..stronger
                });
            }
        }
        if is_recalled(goal, &variable.name) {
            let whole = Range::allocated(goal.program, &variable.name);
            let rest = match whole {
                Some(whole) if cut.is_upward => Range::new(&rest.low, &whole.high),
                Some(whole) => Range::new(&whole.low, &rest.high),
                None => rest.clone(),
            };
            found.push(Move {
                reason: format!("{}, with the rest as it was", plain.reason),
                ..plain.and([untouched(goal, &variable.name, &rest)])
            });
        }
    }
    found
}

/// Whether the goal speaks of the cells that the array had at the start.
pub(super) fn is_recalled(goal: &Goal, array: &liffig_syntax::Name) -> bool {
    let is_origin = |kind: &ExprKind| match kind {
        ExprKind::Old(inner) => inner.contains(|it| matches!(it, ExprKind::Variable(name) if name == array)),
        kind => matches!(kind, ExprKind::Variable(name) if goal.roles.recorded_by(name) == Some(array)),
    };
    goal.conjuncts.iter().any(|it| !matches!(it.kind, ExprKind::Permutation(..)) && it.contains(is_origin))
}

pub(super) fn untouched(goal: &Goal, array: &liffig_syntax::Name, range: &Range) -> Expr {
    let now = Expr::variable(array);
    if let Some(record) = goal.roles.record_of(array) {
        return equal(&range.segment(&now), &range.segment(&Expr::variable(record)));
    }
    let name = name_of(&goal.fresh(&["p", "q"], &[])).cloned().unwrap_or_default();
    let cell = Expr::cell(&now, &Expr::new(ExprKind::Bound(name.clone())));
    crate::ranges::for_all(&name, range, equal(&cell, &Expr::new(ExprKind::Old(Box::new(cell.clone())))))
}

/// The largest terms within `expr` that are numbers, are not code, and have no name that is bound outside them.
pub(super) fn beyond_code(goal: &Goal, expr: &Expr) -> Vec<Expr> {
    let is_number = match &expr.kind {
        ExprKind::Call(name, _) => {
            goal.program.def(name).is_some_and(|it| it.result.scalar() != Scalar::Bool)
        }
        kind => matches!(
            kind,
            ExprKind::Aggregate(_) | ExprKind::SegmentAggregate(..) | ExprKind::Binary(BinaryOp::Pow, ..)
        ),
    };
    if is_number && as_code(goal.program, expr).is_none() && expr.is_closed() {
        return vec![expr.clone()];
    }
    let mut found = Vec::new();
    expr.children().into_iter().flat_map(|it| beyond_code(goal, it)).for_each(|it| push_new(&mut found, it));
    found
}

/// Sets of terms that might be kept in variables.
fn helpers(goal: &Goal, plain: &Move, cut: &Cut) -> Vec<Vec<Expr>> {
    let (counter, ahead) = (&cut.counter, if cut.is_upward { 1 } else { -1 });
    let has_counter = |it: &Expr| liffig_infer::phrasing::mentions(it, counter);
    let shifted = |it: &Expr, by| substituted(it, counter, &plus(counter, by));
    let mut sets: Vec<Vec<Expr>> = Vec::new();
    let mut parts = Vec::new();
    plain.invariant.iter().for_each(|it| it.walk(&mut |part| parts.push(part)));
    for part in parts.into_iter().filter(|it| has_counter(it)) {
        if let ExprKind::Call(name, _) = &part.kind
            && let Some(next) = unfolded(goal.program, &shifted(part, ahead))
        {
            let order = calls_of(&next, name)
                .into_iter()
                .map(|it| liffig_syntax::print(it, goal.program))
                .unique()
                .count() as i64;
            let own = |it: &Expr| matches!(&it.kind, ExprKind::Call(other, _) if other == name);
            let others =
                beyond_code(goal, &written_out(goal.program, &next)).into_iter().filter(|it| !own(it));
            let (later, others): (Vec<Expr>, Vec<Expr>) =
                ((1..order).map(|by| shifted(part, by * ahead)).collect(), others.collect());
            sets.push([later.clone(), others.clone()].concat());
            sets.push([later, others.iter().map(|it| shifted(it, -ahead)).collect()].concat());
        } else if let Some(Range { low, high }) =
            own_range(part).filter(|it| has_counter(if cut.is_upward { &it.high } else { &it.low }))
        {
            let last = if cut.is_upward { high } else { low };
            sets.extend([plus(&last, ahead), last].iter().map(|it| beyond_code(goal, &instance(part, it))));
            sets.extend(interchanged(part, &has_counter).map(|it| vec![it]));
        }
    }
    let is_kept = |term: &Expr| {
        plain
            .invariant
            .iter()
            .filter_map(crate::terms::sides)
            .any(|it| it.1 == Comparison::Eq && it.2.same(term))
    };
    sets.iter_mut().for_each(|set| set.retain(|it| has_counter(it) && !is_kept(it) && !goal.has_targets(it)));
    sets.retain(|set| !set.is_empty());
    sets
}

/// Of `max p in 0..i: max q in p..i: T`, the part that is new when `i` rises: `max p in 0..i: T` at `q = i`.
fn interchanged(outer: &Expr, has_counter: &dyn Fn(&Expr) -> bool) -> Option<Expr> {
    let mut copy = outer.clone();
    let ExprKind::Aggregate(it) = &mut copy.kind else { return None };
    let range = own_range(&it.body)
        .filter(|range| matches!(it.body.kind, ExprKind::Aggregate(_)) && has_counter(&range.high))?;
    it.body = instance(&it.body, &range.high);
    Some(copy)
}

fn with_variables(goal: &Goal, plain: &Move, terms: &[Expr]) -> Move {
    let mut found = plain.clone();
    for term in terms {
        let variable = goal.fresh(
            if matches!(term.kind, ExprKind::Binary(..)) { &["p", "t", "u"] } else { &VALUES },
            &found.changed,
        );
        found.changed.extend(name_of(&variable).cloned());
        found.invariant.push(equal(&variable, term));
    }
    found.reason += &format!(
        ", and strengthen with a new variable for {}",
        terms.iter().map(|it| goal.shown(it)).join(" and ")
    );
    found
}
