//! A loop within a step: split off what the invariant says of the next element, and make that the goal of a loop.
//!
//! For `a[0..i) <= a[i..n)`, the step to `i+1` needs `a[i] <= a[i+1..n)`. Replacing `n` by a variable gives the inner
//! label, which keeps the outer invariant as well.

use liffig_infer::phrasing::{conjunction, mentions};
use liffig_syntax::{Aggregation, BinaryOp, CommandKind, Comparison, Expr, ExprKind, Quantifier};

use super::{Goal, Move, constant};
use crate::ranges::{Range, Reach, as_cells, instance, own_range, ranges_in, with_ranges};
use crate::site::Site;
use crate::terms::{name_of, ordered, plus, sides, split_offset, substituted};

/// Stands for the part of an aggregate that the outer loop has gathered, whose range is not to be touched.
const GATHERED: &str = "gathered so far";

pub(super) fn moves(goal: &Goal, site: &Site) -> Vec<Move> {
    let Some((counter, by)) = advance(goal, site) else { return Vec::new() };
    let (Some(name), true) = (name_of(&counter), site.begun().is_empty()) else { return Vec::new() };
    let mut found = Vec::new();
    for (position, conjunct) in goal.conjuncts.iter().enumerate() {
        let Some((wanted, gathered)) = next_element(conjunct, &counter, by) else { continue };
        let mut kept = vec![Expr::new(ExprKind::Label(site.source))];
        if gathered.is_some() {
            kept = goal.conjuncts.clone();
            kept.remove(position);
        }
        kept.extend(site.tests().into_iter().cloned());
        let targets = goal.targets.iter().filter(|it| *it != name).cloned().collect();
        let own = Goal { conjuncts: vec![wanted], targets, permutes: false, ..goal.clone() };
        for inner in constant::moves(&own) {
            let mut inner = own.changing_targets(inner);
            let restored = |it: &Expr| {
                gathered
                    .as_ref()
                    .map_or(it.clone(), |term| substituted(it, &Expr::variable(&GATHERED.into()), term))
            };
            let implied = |it: &Expr| {
                ordered(it).is_some_and(|it| {
                    inner.invariant.iter().filter_map(ordered).any(|own| own.0.same(it.0))
                        && it.0.same(&counter)
                })
            };
            inner.invariant = kept
                .iter()
                .filter(|it| gathered.is_some() || !implied(it))
                .cloned()
                .chain(inner.invariant.iter().map(restored))
                .collect();
            inner.reason =
                format!("Give the step a loop of its own, for {}", goal.shown(&restored(&own.conjuncts[0])));
            inner.advance = site.after.is_empty().then(|| (name.clone(), plus(&counter, by)));
            found.push(inner);
        }
    }
    found
}

/// The variable by which the outer loop goes on, and by how much: as written after the hole, or as its guard suggests.
fn advance(goal: &Goal, site: &Site) -> Option<(Expr, i64)> {
    match site.after {
        [] => {
            let mut orders = site.tests().into_iter().flat_map(Expr::conjuncts).filter_map(sides);
            orders.find_map(|(a, op, b)| {
                let (a, op) = [(a, op), (b, op.mirrored())]
                    .into_iter()
                    .find(|it| goal.is_target(split_offset(it.0).0))?;
                Some((
                    split_offset(a).0.clone(),
                    if matches!(op, Comparison::Gt | Comparison::Ge) { -1 } else { 1 },
                ))
            })
        }
        [only] => match &only.kind {
            CommandKind::Assign(pairs) if let [(variable, value)] = &pairs[..] => {
                let (core, by) = split_offset(value);
                (core.same(variable) && by.abs() == 1).then(|| (variable.clone(), by))
            }
            _ => None,
        },
        _ => None,
    }
}

/// What the conjunct asks once the counter has moved, and did not before, if that has a range of its own. Where it
/// takes the conjunct's place, also the term for which [`GATHERED`] stands.
fn next_element(conjunct: &Expr, counter: &Expr, by: i64) -> Option<(Expr, Option<Expr>)> {
    let growing = |range: &Range| {
        Some(if by > 0 { range.high.clone() } else { range.low.clone() })
            .filter(|it| mentions(it, counter) && !range.is_point())
    };
    let of_binder = |part: &Expr| {
        let later = substituted(part, counter, &plus(counter, by));
        Some(instance(&later, &growing(&own_range(&later)?)?))
    };
    let of_segments = |part: &Expr| {
        let later = substituted(part, counter, &plus(counter, by));
        ranges_in(&later, Reach::Outermost).iter().find_map(growing)?;
        Some(as_cells(&with_ranges(&later, Reach::Outermost, &|range| {
            growing(range).map(|it| Range::new(&it, &it))
        })))
    };
    let joined = |whole: &Expr| {
        let so_far = Expr::variable(&GATHERED.into());
        match &whole.kind {
            ExprKind::Aggregate(it) if it.quantifier == Aggregation::Sum => {
                Some(Expr::binary(so_far, BinaryOp::Add, of_binder(whole)?))
            }
            ExprKind::SegmentAggregate(Aggregation::Sum, _) => {
                Some(Expr::binary(so_far, BinaryOp::Add, of_segments(whole)?))
            }
            ExprKind::Quantified(it) if it.quantifier == Quantifier::Forall => {
                Some(conjunction(vec![so_far, of_binder(whole)?]))
            }
            ExprKind::Quantified(_) => Some(Expr::new(ExprKind::Or(vec![so_far, of_binder(whole)?]))),
            _ => None,
        }
    };
    let found = match &conjunct.kind {
        ExprKind::Quantified(it) if it.quantifier == Quantifier::Forall => (of_binder(conjunct)?, None),
        ExprKind::Compare(..) | ExprKind::Binary(BinaryOp::Iff, ..) => {
            match conjunct.children().pop().and_then(|it| Some((it, joined(it)?))) {
                Some((whole, value)) => (substituted(conjunct, whole, &value), Some(whole.clone())),
                None if conjunct.children().iter().any(|it| matches!(it.kind, ExprKind::Segment(_))) => {
                    (of_segments(conjunct)?, None)
                }
                None => return None,
            }
        }
        _ => return None,
    };
    ranges_in(&found.0, Reach::All).iter().any(|it| !it.is_point()).then_some(found)
}
