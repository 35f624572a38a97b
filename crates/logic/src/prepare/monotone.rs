//! The one induction that sorted arrays need: an order between neighbours holds between all pairs.

use crate::builtin::offset_from;
use crate::{Op, Sort, Term};

pub(super) fn to_pairs(formula: &Term) -> Term {
    match formula.op() {
        Op::And | Op::Or => formula.map_args(to_pairs),
        Op::Forall => pairwise(formula).unwrap_or_else(|| formula.clone()),
        _ => formula.clone(),
    }
}

/// (forall k in R: a[k+c] ~ a[k+c+1])  <=>  (forall j, k in R: j <= k => a[j+c] ~ a[k+c+1])
/// for a transitive `~`, either way round, and an interval R.
fn pairwise(formula: &Term) -> Option<Term> {
    let ([k], body) = formula.as_quantified()? else { return None };
    let is_bound = |part: &&Term| matches!(part.parts(), (Op::Le | Op::Lt, [a, b]) if offset_from(&a.minus(b), k).is_some() || offset_from(&b.minus(a), k).is_some());
    let (outside, claims): (Vec<&Term>, Vec<&Term>) = body.disjuncts().iter().partition(is_bound);
    let [claim] = claims[..] else { return None };
    let (Op::Le | Op::Lt | Op::Eq, [left, right]) = claim.parts() else { return None };
    let ((Op::Select, [array, left_index]), (Op::Select, [same, right_index])) =
        (left.parts(), right.parts())
    else {
        return None;
    };
    if k.sort() != Sort::Int || array != same || array.contains(k) {
        return None;
    }
    let step = offset_from(right_index, k)?.as_number()? - offset_from(left_index, k)?.as_number()?;
    let j = Term::variable("#j", Sort::Int);
    let at_j = |term: &Term| term.substitute(&[(k.clone(), j.clone())]);
    let pair = match step.to_i64()? {
        1 => claim.rebuild(vec![at_j(left), right.clone()]),
        -1 => claim.rebuild(vec![left.clone(), at_j(right)]),
        _ => return None,
    };
    let outside = Term::some(outside.into_iter().cloned());
    let body = Term::some([at_j(&outside), outside, k.lt(&j), pair]);
    Some(Term::forall(vec![j, k.clone()], &body))
}
