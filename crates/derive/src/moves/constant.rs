//! Replace a constant by a variable, with its bounds: the loop runs until the variable is the constant.
//!
//! `s = sum(a[0..n))` gives `0 <= i <= n & s = sum(a[0..i))`, with the exit `i = n`. A lower end gives a loop that
//! counts down.

use liffig_infer::phrasing::disjunction;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind};

use super::{COUNTERS, Goal, Move, strengthen};
use crate::ranges::{Range, Reach, ranges_in, with_ranges};
use crate::terms::{
    as_code, at_most, equal, name_of, number, ordered, plus, push_new, split_offset, substituted, tidy,
};

const MOST_CONSTANTS: usize = 3;

/// A range of the goal, cut in two at the new variable.
pub(super) struct Cut {
    pub counter: Expr,
    /// The part that the invariant speaks of, and the other. `None` where the constant ends no range.
    pub parts: Option<[Range; 2]>,
    pub is_upward: bool,
}

pub(super) fn moves(goal: &Goal) -> Vec<Move> {
    let counter = goal.fresh(&COUNTERS, &[]);
    let is_constant = |it: &Expr| !goal.has_targets(it) && as_code(goal.program, it).is_some();
    let mut ranges: Vec<Range> = goal.conjuncts.iter().flat_map(|it| ranges_in(it, Reach::All)).collect();
    ranges.retain(|it| !it.is_point() && is_constant(&it.low) && is_constant(&it.high));
    let mut constants = Vec::new();
    ranges.iter().for_each(|it| push_new(&mut constants, standing_for(&it.high)));
    for conjunct in &goal.conjuncts {
        conjunct.walk(&mut |part| {
            let counted = match &part.kind {
                ExprKind::Call(_, arguments) => arguments.iter().collect(),
                ExprKind::Binary(BinaryOp::Pow, _, exponent) => vec![&**exponent],
                // The bounds of a quantifier that has no range.
                ExprKind::Compare(..)
                    if part.children().iter().any(|it| matches!(it.kind, ExprKind::Bound(_))) =>
                {
                    part.children()
                }
                _ => Vec::new(),
            };
            let counted = counted
                .into_iter()
                .map(|it| split_offset(it).0)
                .filter(|it| is_constant(it) && number(it).is_none());
            counted.for_each(|it| push_new(&mut constants, it.clone()));
        });
    }
    let mut cut: Vec<(Move, Cut)> =
        constants.iter().take(MOST_CONSTANTS).flat_map(|it| upward(goal, it, &counter, &ranges)).collect();
    let mut lows = Vec::new();
    ranges.iter().for_each(|it| push_new(&mut lows, it.low.clone()));
    cut.extend(lows.iter().take(MOST_CONSTANTS).filter_map(|it| downward(goal, it, &counter, &ranges)));
    cut.into_iter().flat_map(|(found, cut)| strengthen::variants(goal, found, &cut)).collect()
}

/// The constant in an upper end: `n` in `n-1`, and 10 in 9.
fn standing_for(high: &Expr) -> Expr {
    if number(high).is_some() { plus(high, 1) } else { split_offset(high).0.clone() }
}

fn upward(goal: &Goal, constant: &Expr, counter: &Expr, ranges: &[Range]) -> Vec<(Move, Cut)> {
    let shortened = |range: &Range| {
        let by = if number(&range.high).is_some() { -1 } else { split_offset(&range.high).1 };
        (standing_for(&range.high).same(constant) && !range.is_point())
            .then(|| Range::new(&range.low, &plus(counter, by)))
    };
    let whole = ranges.iter().find(|it| shortened(it).is_some());
    let parts = whole.and_then(|whole| {
        shortened(whole).map(|done| [done.clone(), Range::new(&plus(&done.high, 1), &whole.high)])
    });
    let each = |change: &dyn Fn(&Expr) -> Expr| goal.conjuncts.iter().map(change).collect::<Vec<Expr>>();
    let in_ranges = |reach| each(&|it| with_ranges(it, reach, &shortened));
    let mut invariants = vec![in_ranges(Reach::All), in_ranges(Reach::Outermost)];
    if number(constant).is_none() {
        invariants
            .insert(0, in_ranges(Reach::All).iter().map(|it| in_bounds(it, constant, counter)).collect());
        invariants.push(each(&|it| substituted(it, constant, counter)));
    }
    invariants.retain(|all| all.iter().any(|it| liffig_infer::phrasing::mentions(it, counter)));

    // The counter starts where the range is empty, or has one element.
    let empty = parts.as_ref().map(|[done, _]| plus(&done.low, -1 - split_offset(&done.high).1));
    let mut lows = Vec::new();
    let natural = empty
        .iter()
        .flat_map(|it| [it.clone(), plus(it, 1)])
        .filter(|it| number(it).is_none_or(|it| it >= 0));
    natural
        .chain(
            [0, 1]
                .map(Expr::integer)
                .into_iter()
                .filter(|_| empty.as_ref().is_none_or(|it| number(it).is_some())),
        )
        .for_each(|it| push_new(&mut lows, it));
    let first = lows[0].clone();
    lows.retain(|low| (goal.seems_true)(&at_most(low, constant)));
    lows.truncate(2);

    let reason = format!("Replace the constant {} by a variable", goal.shown(constant));
    let stay = Expr::compare(counter.clone(), Comparison::Lt, constant.clone());
    let mut found = Vec::new();
    for invariant in invariants {
        let with = |bounds: Vec<Expr>, exit| {
            Move::new(reason.clone(), [bounds, invariant.clone()].concat(), exit, &[counter])
                .staying(stay.clone())
        };
        let (upper, exit) = (at_most(counter, constant), equal(counter, constant));
        if invariant.iter().filter_map(ordered).any(|it| it.1.same(counter)) {
            found.push(with(vec![upper], exit));
        } else if lows.is_empty() {
            let unless_empty = disjunction(vec![upper, equal(counter, &first)]);
            found.push(with(vec![at_most(&first, counter), unless_empty], crate::terms::negated(&stay)));
        } else {
            found.extend(
                lows.iter().map(|low| with(vec![at_most(low, counter), upper.clone()], exit.clone())),
            );
        }
    }
    found
        .into_iter()
        .map(|it| (it, Cut { counter: counter.clone(), parts: parts.clone(), is_upward: true }))
        .collect()
}

/// With the constant replaced where it is compared, is an argument or is an exponent, but not within an index.
fn in_bounds(formula: &Expr, constant: &Expr, counter: &Expr) -> Expr {
    let replaced = |it: &Expr| {
        if split_offset(it).0.same(constant) {
            substituted(it, constant, counter)
        } else {
            in_bounds(it, constant, counter)
        }
    };
    let mut copy = formula.clone();
    match &mut copy.kind {
        ExprKind::Index(..) | ExprKind::Segment(_) | ExprKind::Old(_) => {}
        ExprKind::Binary(BinaryOp::Pow, _, exponent) => **exponent = replaced(exponent),
        ExprKind::Compare(..) | ExprKind::Call(..) | ExprKind::InRange(..) => {
            copy.for_each_child_mut(|it| *it = replaced(it))
        }
        _ => copy.for_each_child_mut(|it| *it = in_bounds(it, constant, counter)),
    }
    tidy(&copy)
}

fn downward(goal: &Goal, low: &Expr, counter: &Expr, ranges: &[Range]) -> Option<(Move, Cut)> {
    let whole = ranges.iter().find(|it| it.low.same(low))?;
    let shortened =
        |range: &Range| (range.low.same(low) && !range.is_point()).then(|| Range::new(counter, &range.high));
    let is_index = |it: &Expr| {
        name_of(it).is_some_and(|name| crate::roles::index_variables(goal.program).contains(name))
    };
    let conjunct = |it: &Expr| match ordered(it) {
        Some((a, b)) if a.same(low) && is_index(b) => substituted(it, low, counter),
        _ => with_ranges(it, Reach::Outermost, &shortened),
    };
    let mut invariant: Vec<Expr> = goal.conjuncts.iter().map(conjunct).collect();
    let is_bounded = invariant.iter().filter_map(ordered).any(|it| it.0.same(counter));
    invariant.splice(
        0..0,
        [at_most(low, counter)]
            .into_iter()
            .chain((!is_bounded).then(|| at_most(counter, &plus(&whole.high, 1)))),
    );
    let reason = format!("Replace the lower end {} by a variable", goal.shown(low));
    let found = Move::new(reason, invariant, equal(counter, low), &[counter]).staying(Expr::compare(
        counter.clone(),
        Comparison::Gt,
        low.clone(),
    ));
    let parts = Some([Range::new(counter, &whole.high), Range::new(low, &plus(counter, -1))]);
    Some((found, Cut { counter: counter.clone(), parts, is_upward: false }))
}
