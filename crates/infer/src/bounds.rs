//! Says with one comparison what two say together: `x = y` for `x <= y & y <= x`, `x < y` for `x <= y & x != y`.

use liffig_logic::builtin::{Expect, constant_difference, decide};
use liffig_logic::{Answer, Term};
use liffig_syntax::{Comparison, Expr};

use crate::phrasing::{number_last, offset, pairs};
use crate::{is_scalar, simplified};
use liffig_semantics::Translation;

/// Only the wording depends on these queries, so each gets half a millisecond.
const STEPS: usize = 5_000;

/// Equivalent to `conjuncts` where `written` holds, with which they are merged too.
pub(crate) fn with_bounds_merged(
    translation: &Translation,
    conjuncts: Vec<Expr>,
    written: &[Expr],
) -> Vec<Expr> {
    let mut merged: Vec<Expr> = Vec::new();
    for conjunct in conjuncts {
        match merged.iter_mut().find_map(|earlier| Some((as_one(translation, earlier, &conjunct)?, earlier)))
        {
            Some((both, earlier)) => *earlier = both,
            None => merged.push(conjunct),
        }
    }
    let with_written = |conjunct: Expr| {
        written.iter().find_map(|old| as_one(translation, old, &conjunct)).unwrap_or(conjunct)
    };
    merged.into_iter().map(with_written).collect()
}

fn as_one(translation: &Translation, first: &Expr, second: &Expr) -> Option<Expr> {
    let ((a, b), (c, d)) = (sides(translation, first)?, sides(translation, second)?);
    let difference = |a: &Expr, b: &Expr| translation.term(a).minus(&translation.term(b));
    let is_parallel = |other: Term| constant_difference(&difference(a, b), &other).is_some();
    (is_parallel(difference(c, d)) || is_parallel(difference(d, c))).then_some(())?;
    let both = translation.formula(first).and(&translation.formula(second));
    let is_both = |formula: &Expr| {
        let differ = translation.query([!both.equals(&translation.formula(formula))]);
        decide(&differ, Expect::ProofOnly, STEPS) == Answer::Unsat
    };
    let forms = [
        (Comparison::Eq, 0),
        (Comparison::Lt, 0),
        (Comparison::Gt, 0),
        (Comparison::Eq, 1),
        (Comparison::Eq, -1),
    ];
    let candidates = forms.into_iter().flat_map(|(comparison, by)| {
        [(a, b), (c, d)]
            .map(|(left, right)| number_last(left, comparison, &simplified(translation, &offset(right, by))))
    });
    candidates.into_iter().find(is_both)
}

/// Those of one comparison of numbers.
fn sides<'e>(translation: &Translation, formula: &'e Expr) -> Option<(&'e Expr, &'e Expr)> {
    let [(a, _, b)] = pairs(formula).collect::<Vec<_>>()[..] else { return None };
    [a, b]
        .iter()
        .all(|side| is_scalar(translation, side) && translation.term(side).sort().is_number())
        .then_some((a, b))
}
