//! Writes additions as a person would: an earlier label for all that it says, then the bounds in chains, then the rest.

use std::collections::BTreeSet;

use itertools::Itertools;
use liffig_logic::Term;
use liffig_syntax::{Comparison, Expr, ExprKind, LabelId};
use liffig_verify::Effort;

use super::houdini::{Addition, Check, Houdini};
use super::labels::finished_triples;
use crate::invariants::Family;
use crate::phrasing::{may_be_unsafe, pairs};
use crate::{simple_conjuncts, with_bounds_merged};

/// A reference to a label must spare at least so many conjuncts.
const FEWEST_SPARED: usize = 2;

impl Houdini<'_, '_> {
    pub fn worded(&mut self, chosen: &BTreeSet<Addition>) -> Vec<(LabelId, Vec<Expr>)> {
        let translation = self.translation;
        let labels = chosen.iter().map(|(label, _)| *label).dedup().collect_vec();
        let each = labels.into_iter().map(|label| {
            let reference = self.reference(chosen, label);
            let is_said = |position: usize| {
                reference.is_some_and(|it| self.in_force(chosen, it).iter().any(|it| it.1 == position))
            };
            let own = chosen
                .iter()
                .filter(|(home, it)| *home == label && !is_said(*it))
                .map(|(_, it)| &self.pool.all[*it]);
            // What reaches as far right as it can goes last.
            let own = own.sorted_by_key(|it| {
                (matches!(it.expr.kind, ExprKind::Quantified(_)), it.family != Family::Bound, it.fragment)
            });
            let written = simple_conjuncts(translation, &Expr::new(ExprKind::Label(label)));
            let merged = with_bounds_merged(translation, own.map(|it| it.expr.clone()).collect(), &written);
            (
                label,
                reference
                    .map(|it| Expr::new(ExprKind::Label(it)))
                    .into_iter()
                    .chain(in_chains(merged))
                    .collect(),
            )
        });
        each.collect()
    }

    fn in_force(&self, chosen: &BTreeSet<Addition>, label: LabelId) -> Vec<Addition> {
        chosen.iter().copied().filter(|(home, _)| self.includes[label].contains(home)).collect()
    }

    /// An earlier label that leads here, and all of whose assertion holds here.
    fn reference(&mut self, chosen: &BTreeSet<Addition>, label: LabelId) -> Option<LabelId> {
        let (program, own) = (self.translation.program, self.in_force(chosen, label));
        let sources =
            finished_triples(program).filter(|(_, _, target)| *target == label).map(|(_, source, _)| source);
        sources.unique().sorted().rev().find(|source| {
            let theirs = self.in_force(chosen, *source);
            let spared =
                own.iter().filter(|it| it.0 == label && theirs.iter().any(|other| other.1 == it.1)).count();
            let said = theirs.iter().map(|(_, it)| self.pool.all[*it].term.clone());
            let said =
                said.chain(self.translation.assertion(*source).conjuncts().to_vec()).collect::<Vec<Term>>();
            spared >= FEWEST_SPARED
                && self.includes[*source].iter().all(|it| *it < label)
                && program.variable(&program.labels[*source].name).is_none()
                && said.into_iter().all(|goal| {
                    self.follows(&Check { label, facts: Vec::new(), goal }, &own, Effort::Instant)
                })
        })
    }
}

/// `0 <= i <= j < n` for `i >= 0 & j < n & i <= j`, where the first of them stood.
fn in_chains(conjuncts: Vec<Expr>) -> Vec<Expr> {
    type Chain = (Expr, Vec<(Comparison, Expr)>);
    let ascending = |formula: &Expr| -> Option<Chain> {
        let links = pairs(formula).filter(|_| !may_be_unsafe(formula)).collect_vec();
        match links[..] {
            [(a, order @ (Comparison::Gt | Comparison::Ge), b)] => {
                Some((b.clone(), vec![(order.mirrored(), a.clone())]))
            }
            [(first, ..), ..]
                if links.iter().all(|(_, it, _)| matches!(it, Comparison::Lt | Comparison::Le)) =>
            {
                Some((
                    first.clone(),
                    links.iter().map(|(_, order, next)| (*order, (*next).clone())).collect(),
                ))
            }
            _ => None,
        }
    };
    let joined = |low: &Expr, high: &Expr| {
        let ((first, lower), (middle, upper)) = (ascending(low)?, ascending(high)?);
        let meets = lower.last()?.1.same(&middle) && !matches!(middle.kind, ExprKind::Number(_));
        meets.then(|| Expr::new(ExprKind::Compare(first.into(), [lower, upper].concat())))
    };
    let mut all = conjuncts;
    while let Some((first, second, chain)) =
        (0..all.len()).tuple_combinations().find_map(|(first, second)| {
            Some((
                first,
                second,
                joined(&all[first], &all[second]).or_else(|| joined(&all[second], &all[first]))?,
            ))
        })
    {
        all[first] = chain;
        all.remove(second);
    }
    all
}
