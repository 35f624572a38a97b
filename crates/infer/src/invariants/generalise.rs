//! The textbook's step (Gries, 1981): an invariant is the goal with a variable in the place of one of its terms.

use itertools::{Itertools, iproduct};
use liffig_logic::Sort;
use liffig_semantics::Translation;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind, Quantifier};

use super::Guess;
use super::hints::{Hints, atoms, changes, distinct};
use crate::phrasing::{is_scalar, mentions, negation, offset, pairs};
use crate::{simplified, variables_of};

/// Each is evaluated in sample states at every label, while the user waits.
const MOST_VARIANTS: usize = 2_500;
const MOST_VARIABLES: usize = 12;

/// The program's own formulas and their variants.
pub(super) fn formulas(translation: &Translation, hints: &Hints) -> Vec<Guess> {
    let parts = hints.goals.iter().flat_map(|it| atoms(translation, it));
    let parts = distinct(translation, parts.chain(hints.tests.iter().cloned()), usize::MAX);
    let mut guesses = hints.goals.iter().chain(&parts).map(|it| (it.clone(), 0)).collect_vec();
    guesses.extend(parts.iter().map(|it| (negation(translation, it), 1)));
    guesses.extend(hints.settings().map(|it| (it.clone(), 1)));
    // A guard `i < n` suggests that `i <= n` holds throughout.
    for (a, _, b) in parts.iter().flat_map(pairs).filter(|(a, ..)| is_number_or_segment(translation, a)) {
        let orders = [Comparison::Le, Comparison::Ge, Comparison::Lt, Comparison::Gt];
        guesses.extend(orders.map(|it| (Expr::compare(a.clone(), it, b.clone()), 1)));
    }
    let is_plain = |side: &Expr| matches!(side.kind, ExprKind::Variable(_) | ExprKind::Number(_));
    let rows = hints.goals.iter().flat_map(|it| rows(hints, it));
    let rich =
        hints.goals.iter().chain(&parts).filter(|it| !pairs(it).any(|(a, _, b)| is_plain(a) && is_plain(b)));
    let rich = distinct(translation, rich.cloned().chain(rows), usize::MAX);
    let variants = rich.iter().flat_map(|it| variants(translation, hints, it)).take(MOST_VARIANTS);
    guesses.extend(variants.map(|it| (it, 1)));
    guesses
}

fn is_number_or_segment(translation: &Translation, side: &Expr) -> bool {
    matches!(side.kind, ExprKind::Segment(_)) || translation.term(side).sort().is_number()
}

/// Of a `forall` within a `forall`, the inner one at each index variable.
fn rows(hints: &Hints, formula: &Expr) -> Vec<Expr> {
    let ExprKind::Quantified(outer) = &formula.kind else { return Vec::new() };
    let ([binder], Quantifier::Forall, ExprKind::Quantified(_)) =
        (&outer.binders[..], outer.quantifier, &outer.body.kind)
    else {
        return Vec::new();
    };
    hints.indexes.iter().map(|it| outer.body.with_arguments(&[(binder.name.clone(), it.clone())])).collect()
}

/// With the variables for their values at the start, with one variable for another throughout, or with one in a single
/// place where a range ends, a function is applied or a power is taken.
pub(super) fn variants(translation: &Translation, hints: &Hints, expr: &Expr) -> Vec<Expr> {
    let program = translation.program;
    let numbers = variables_of(translation, Sort::is_number);
    let changing = numbers.iter().filter(|it| changes(program, it)).take(MOST_VARIABLES).collect_vec();
    let tidy = |it: Expr, by: i64| if by == 0 { it } else { simplified(translation, &it) };
    let now = expr
        .replace(&|part| hints.starts.iter().find(|(_, start)| start.same(part)).map(|(it, _)| it.clone()));
    // As after `x, y := a, b`.
    let copies = hints.settings().flat_map(pairs).filter(|(place, _, value)| {
        [place, value].iter().all(|it| matches!(it.kind, ExprKind::Variable(_))) && !changes(program, value)
    });
    let copies = copies.collect_vec();
    let copied =
        expr.replace(&|part| copies.iter().find(|(_, _, it)| it.same(part)).map(|(it, ..)| (*it).clone()));
    let mut all = vec![now, copied];
    let sort = |it: &Expr| translation.term(it).sort();
    let integers = changing.iter().filter(|it| sort(it) == Sort::Int).collect_vec();
    for by in [0, -1, 1] {
        let placed = integers.iter().map(|it| offset(it, by)).collect_vec();
        all.extend(in_one_place(translation, expr, &placed).into_iter().map(|it| tidy(it, by)));
        for (old, new) in iproduct!(numbers.iter().filter(|it| mentions(expr, it)), &changing) {
            if sort(old) == sort(new) && (by != 0 || !old.same(new)) {
                all.push(tidy(expr.replace(&|part| part.same(old).then(|| offset(new, by))), by));
            }
        }
    }
    all
}

fn in_one_place(translation: &Translation, expr: &Expr, values: &[Expr]) -> Vec<Expr> {
    let mut all = Vec::new();
    let children = expr.children();
    for (position, child) in children.iter().enumerate() {
        let is_place = match &expr.kind {
            ExprKind::Segment(_) | ExprKind::Call(..) | ExprKind::Pair(..) => true,
            ExprKind::Binary(BinaryOp::Pow, ..) => {
                position == 1 && !matches!(child.kind, ExprKind::Number(_))
            }
            ExprKind::Quantified(_) | ExprKind::Aggregate(_) => position + 1 < children.len(),
            ExprKind::Old(_) => break,
            _ => false,
        };
        let is_integer = || {
            child.is_closed()
                && !matches!(child.kind, ExprKind::Pair(..))
                && is_scalar(translation, child)
                && translation.term(child).sort() == Sort::Int
        };
        let mut others = in_one_place(translation, child, values);
        others.extend(
            (is_place && is_integer())
                .then(|| values.iter().filter(|it| !it.same(child)).cloned())
                .into_iter()
                .flatten(),
        );
        all.extend(others.into_iter().map(|other| {
            let mut copy = expr.clone();
            *copy.children_mut()[position] = other;
            copy
        }));
    }
    all
}
