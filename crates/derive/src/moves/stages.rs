//! Goals that are reached in stages: one part of them first, or the terms that they are made of.

use liffig_infer::phrasing::conjunction;
use liffig_syntax::{Comparison, Expr};

use super::strengthen::beyond_code;
use super::{Goal, Move, VALUES};
use crate::terms::{as_code, equal, name_of, sides, variables};

/// For `m = sum(a[0..n))/n`, the goal `t = sum(a[0..n))`, from which one assignment is left to do.
pub(super) fn subterms<'a>(goal: &Goal<'a>) -> Option<Goal<'a>> {
    let terms = beyond_code(goal, &conjunction(goal.conjuncts.clone()));
    let is_result = |term: &Expr| {
        let now = goal.roles.in_present_tense(term, &|_| true);
        let is_own = |a: &Expr, b: &Expr| {
            goal.is_target(a) && b.same(term) && !liffig_infer::phrasing::mentions(&now, a)
        };
        goal.conjuncts
            .iter()
            .filter_map(sides)
            .any(|(a, op, b)| op == Comparison::Eq && (is_own(a, b) || is_own(b, a)))
    };
    (!terms.iter().all(is_result) && terms.iter().all(|it| !goal.has_targets(it))).then_some(())?;
    let mut part = Goal { conjuncts: Vec::new(), ..goal.clone() };
    for term in terms {
        let variable = part.fresh(&VALUES, &[]);
        part.taken.extend(name_of(&variable).map(|it| it.to_string()));
        part.targets.extend(name_of(&variable).cloned());
        part.conjuncts.push(equal(&variable, &term));
    }
    Some(part)
}

/// A label at which one of the conjuncts that need a loop is established, with those that bound its variables.
pub(super) fn moves(goal: &Goal) -> Vec<Move> {
    let is_hard = |it: &&Expr| {
        as_code(goal.program, it).is_none() && !matches!(it.kind, liffig_syntax::ExprKind::Permutation(..))
    };
    let hard: Vec<&Expr> = goal.conjuncts.iter().filter(is_hard).collect();
    let targets = |it: &Expr| -> Vec<_> {
        variables(goal.program, [it]).into_iter().filter(|it| goal.targets.contains(it)).collect()
    };
    let Some(first) =
        hard.iter().filter(|_| hard.len() > 1 && !goal.permutes).min_by_key(|it| targets(it).len())
    else {
        return Vec::new();
    };
    let changed = targets(first);
    let belongs = |it: &&Expr| {
        it.same(first) || (!is_hard(it) && targets(it).iter().all(|name| changed.contains(name)))
    };
    let invariant = goal.conjuncts.iter().filter(belongs).cloned().collect();
    vec![Move {
        reason: format!("Establish {} first", goal.shown(first)),
        invariant,
        guards: None,
        changed,
        advance: None,
    }]
}
