//! What the text suggests of one cell of an array.

use super::fit::{Fit, negated, polynomial};
use super::hints::{Hints, distinct, reads_a_cell};
use super::ranges::{at_binder, binder, quantified};
use super::site::{Role, Site};
use crate::phrasing::{conjunction, mentions, negation, pairs};
use crate::simplified;
use itertools::Itertools;
use liffig_logic::{Number, Op, Term};
use liffig_semantics::{Paths, Translation, phrase};
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind, IndexVec, LabelId, Quantifier};

/// Each is evaluated at every cell of many states.
const MOST_TEMPLATES: usize = 40;

/// Claims about the cell at the binder: what each store leaves and each guard says, and the body of each `forall`.
pub(super) fn templates(
    translation: &Translation,
    paths: &Paths,
    hints: &Hints,
    sites: &IndexVec<LabelId, Option<Site>>,
) -> Vec<Expr> {
    let (program, mut claims) = (translation.program, Vec::new());
    for part in hints.parts(program) {
        if let ExprKind::Quantified(it) = &part.kind
            && let ([own], Quantifier::Forall, Some(_)) = (&it.binders[..], it.quantifier, &it.range)
        {
            claims.push(it.body.with_arguments(&[(own.name.clone(), binder(hints))]));
        }
    }
    let mut said = hints
        .tests
        .iter()
        .filter(|it| reads_a_cell(it))
        .flat_map(|it| [it.clone(), negation(translation, it)])
        .collect_vec();
    for (id, triple) in program.triples.iter_enumerated() {
        let (path, site) = (&paths[id], triple.source.and_then(|it| sites[it].as_ref()));
        let words = |term: &Term| phrase(term, &|_| None);
        for (array, mut value) in path.updates.iter().map(|(array, value)| (array, value)) {
            while let (Op::Store, [below, at, stored]) = value.parts() {
                value = below;
                let (Some(cell), Some(stored), Some(at)) =
                    (words(&array.select(at)), words(stored), words(at))
                else {
                    continue;
                };
                // The cell's own earlier value is gone.
                let started = |part: &Expr| {
                    let (variable, start) =
                        hints.starts.iter().find(|(it, _)| cell.children()[0].same(it))?;
                    part.same(&cell).then(|| cell.replace(&|it| it.same(variable).then(|| start.clone())))
                };
                let claim = Expr::compare(cell.clone(), Comparison::Eq, stored.replace(&started));
                // The other cells that it reads may not have been written yet.
                let at_start = |part: &Expr| {
                    hints
                        .starts
                        .iter()
                        .find(|(it, _)| it.same(part) && it.same(cell.children()[0]))
                        .map(|(_, it)| it.clone())
                };
                said.push(Expr::compare(cell.clone(), Comparison::Eq, stored.replace(&at_start)));
                let claim = site.map_or(claim.clone(), |site| by_one_index(site, &at, &claim));
                let tests = path
                    .enabled()
                    .conjuncts()
                    .iter()
                    .filter_map(words)
                    .map(|it| it.replace(&started))
                    .collect_vec();
                let is_about_the_cell = |it: &Expr| {
                    reads_a_cell(it)
                        || it.contains(|kind| matches!(kind, ExprKind::Binary(BinaryOp::Mod, ..)))
                        || pairs(it).any(|(_, it, _)| matches!(it, Comparison::Eq | Comparison::Ne))
                };
                let tests = tests.into_iter().filter(is_about_the_cell).collect_vec();
                said.extend(
                    (!tests.is_empty())
                        .then(|| Expr::binary(conjunction(tests), BinaryOp::Implies, claim.clone())),
                );
                said.push(claim);
            }
        }
    }
    claims.extend(said.iter().flat_map(|it| at_binder(program, hints, it)));
    let closed = claims
        .iter()
        .map(|it| Expr::new(ExprKind::Quantified(quantified(hints, Quantifier::Forall, None, it))));
    let bodies = distinct(translation, closed, MOST_TEMPLATES).into_iter().map(|it| it.children()[0].clone());
    bodies.collect()
}

/// Where two indexes walk in step, `claim` with the other one in terms of that in `at`.
fn by_one_index(site: &Site, at: &Expr, claim: &Expr) -> Expr {
    let numbers = &site.numbers;
    let (own, others): (Vec<usize>, Vec<usize>) = numbers
        .iter()
        .positions(|it| matches!(it.role, Role::Index | Role::Variable))
        .partition(|it| mentions(at, &numbers[*it].expr));
    let mut fit = Fit::of(numbers, site.states.len());
    numbers
        .iter()
        .positions(|it| it.role == Role::Constant)
        .chain(own)
        .for_each(|it| drop(fit.add(vec![it])));
    let values = others.into_iter().filter(|_| !site.states.is_empty()).filter_map(|other| {
        let relation = fit.clone().add(vec![other]).filter(|it| it[0].0 == Number::ONE)?;
        Some((&numbers[other].expr, polynomial(&negated(&relation[1..]), &|it| numbers[it].expr.clone())))
    });
    let values = values.collect_vec();
    simplified(
        site.translation,
        &claim.replace(&|part| values.iter().find(|(it, _)| it.same(part)).map(|(_, it)| it.clone())),
    )
}
