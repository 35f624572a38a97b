//! Open a gap: where the goal has one boundary, the invariant has two, and the loop closes what lies between them.
//!
//! The paper does this for the flag. `a[0..f) < x & a[f..t) = x & a[t..n) > x` gives
//! `a[0..f) < x & a[f..i) = x & a[t..n) > x & i <= t`, with the exit `i = t`.

use liffig_infer::phrasing::mentions;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind};

use super::strengthen::{is_recalled, untouched};
use super::{COUNTERS, Goal, Move};
use crate::ranges::{Range, Reach, own_range, ranges_in, with_ranges};
use crate::terms::{at_most, equal, name_of, ordered, plus, sides, split_offset, substituted};

/// For each target that ends one range and begins another, the last first.
pub(super) fn between_segments(goal: &Goal) -> Vec<Move> {
    let ranges: Vec<Range> = goal.conjuncts.iter().flat_map(|it| ranges_in(it, Reach::All)).collect();
    let (fresh, mut boundaries) = (goal.fresh(&COUNTERS, &[]), goal.integer_targets());
    let is_at = |end: &Expr, boundary: &Expr| split_offset(end).0.same(boundary);
    boundaries.retain(|it| {
        ranges.iter().any(|range| is_at(&range.low, it)) && ranges.iter().any(|range| is_at(&range.high, it))
    });
    boundaries.sort_by_key(|it| std::cmp::Reverse(ranges.iter().position(|range| is_at(&range.high, it))));
    let open = |boundary: &Expr| {
        let shortened = |range: &Range| {
            is_at(&range.high, boundary)
                .then(|| Range::new(&range.low, &substituted(&range.high, boundary, &fresh)))
        };
        let conjunct = |it: &Expr| match ordered(it) {
            Some((low, high)) if is_at(high, boundary) && !mentions(low, boundary) => {
                substituted(it, boundary, &fresh)
            }
            _ => with_ranges(it, Reach::All, &shortened),
        };
        let mut invariant: Vec<Expr> =
            [at_most(&fresh, boundary)].into_iter().chain(goal.conjuncts.iter().map(conjunct)).collect();
        // The bounds that the goal leaves unsaid: each range that moves is, at its shortest, empty.
        let is_bounded = |variable: &Expr, side: usize| {
            invariant.iter().filter_map(ordered).any(|it| {
                is_at([it.0, it.1][side], variable)
                    && !is_at([it.1, it.0][side], boundary)
                    && !is_at([it.1, it.0][side], &fresh)
            })
        };
        let lower = ranges.iter().filter_map(shortened).next().filter(|_| !is_bounded(&fresh, 1));
        let upper =
            ranges.iter().find(|it| is_at(&it.low, boundary)).filter(|_| !is_bounded(boundary, 0)).cloned();
        invariant.splice(0..0, lower.into_iter().chain(upper).map(|it| at_most(&it.low, &plus(&it.high, 1))));
        let reason = format!("Open a gap before {}", goal.shown(boundary));
        Move::new(reason, invariant, equal(&fresh, boundary), &[&fresh]).staying(Expr::compare(
            fresh.clone(),
            Comparison::Lt,
            boundary.clone(),
        ))
    };
    boundaries.iter().map(open).collect()
}

pub(super) fn others(goal: &Goal) -> Vec<Move> {
    goal.integer_targets()
        .iter()
        .filter_map(|it| between_neighbours(goal, it))
        .chain(from_both_ends(goal))
        .collect()
}

/// `r*r <= n < (r+1)*(r+1)` gives `r*r <= n < h*h & r < h`, from which a binary search follows.
fn between_neighbours(goal: &Goal, low: &Expr) -> Option<Move> {
    let (next, high) = (plus(low, 1), goal.fresh(&["h", "j", "u"], &[]));
    goal.conjuncts.iter().any(|it| mentions(it, &next)).then_some(())?;
    let conjunct = |it: &Expr| match sides(it) {
        Some((a, Comparison::Lt, b)) if a.same(low) => at_most(&high, b),
        _ => substituted(it, &next, &high),
    };
    let invariant = [at_most(&next, &high)].into_iter().chain(goal.conjuncts.iter().map(conjunct)).collect();
    let reason = format!("Open a gap between {} and {}", goal.shown(low), goal.shown(&next));
    Some(Move::new(reason, invariant, equal(&next, &high), &[&high]).staying(Expr::compare(
        next,
        Comparison::Lt,
        high.clone(),
    )))
}

/// For an array that is rearranged in place: the goal holds near both ends, and the middle is as it was.
fn from_both_ends(goal: &Goal) -> Option<Move> {
    let array = goal
        .targets
        .iter()
        .find(|it| goal.program.variable(it).is_some_and(|it| it.ty.is_array()) && is_recalled(goal, it))?;
    let position = goal.conjuncts.iter().position(|it| matches!(it.kind, ExprKind::Quantified(_)))?;
    let (claim, left) = (&goal.conjuncts[position], goal.fresh(&COUNTERS, &[]));
    let (Range { low, high }, right) = (own_range(claim)?, goal.fresh(&COUNTERS, &[name_of(&left)?.clone()]));
    let on = |range: Range| with_ranges(claim, Reach::Outermost, &|_| Some(range.clone()));
    let sum = if crate::terms::number(&low) == Some(0) {
        high.clone()
    } else {
        Expr::binary(low.clone(), BinaryOp::Add, high.clone())
    };
    let mut invariant = goal.conjuncts.clone();
    let parts = [
        on(Range::new(&low, &plus(&left, -1))),
        untouched(goal, array, &Range::new(&left, &right)),
        on(Range::new(&plus(&right, 1), &high)),
    ];
    invariant.splice(position..=position, parts);
    invariant.splice(
        0..0,
        [
            at_most(&low, &left),
            at_most(&left, &plus(&right, 1)),
            equal(&Expr::binary(left.clone(), BinaryOp::Add, right.clone()), &sum),
        ],
    );
    let exit = Expr::compare(left.clone(), Comparison::Ge, right.clone());
    Some(Move::new(
        "Open a gap in the middle, and work from both ends".to_owned(),
        invariant,
        exit,
        &[&left, &right],
    ))
}
