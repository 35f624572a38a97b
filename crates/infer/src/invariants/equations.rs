//! Linear and polynomial equations among the variables, worded as a person would.

use std::cmp::Reverse;

use itertools::Itertools;
use liffig_logic::Number;
use liffig_syntax::{Comparison, Expr, ExprKind};

use super::derived::with_derived;
use super::fit::{Fit, Monomial, Relation, negated, polynomial};
use super::hints::Hints;
use super::site::{Quantity, Role, Site};
use super::{Guess, Reach};

/// Of any monomials, and of the powers of one counter.
const HIGHEST_DEGREE: usize = 4;
const HIGHEST_POWER: usize = 8;
/// In parts. A longer one is no person's invariant.
const LONGEST: usize = 56;

/// What changes against what does not, if that is a plain sum; else solved for a variable; else with no minus sign.
pub(super) fn equation(relation: &Relation, quantities: &[Quantity]) -> Option<Guess> {
    let changes = |monomial: &Monomial| monomial.iter().any(|it| quantities[*it].changes());
    let is_variable =
        |at: usize| matches!(quantities[at].expr.kind, ExprKind::Variable(_)) && quantities[at].changes();
    let is_lone = |term: &&(Number, Monomial)| matches!(term.1[..], [at] if is_variable(at) && relation.iter().filter(|(_, it)| it.contains(&at)).count() == 1);
    let lone = relation.iter().filter(is_lone).max_by_key(|(it, monomial)| {
        (it.abs() == Number::ONE, quantities[monomial[0]].role, Reverse(monomial[0]))
    });
    let first = lone.or_else(|| relation.iter().find(|(_, it)| changes(it)))?;
    let is_plain_sum = relation
        .iter()
        .filter(|(_, it)| changes(it))
        .all(|(it, _)| it.is_positive() == first.0.is_positive());
    let (left, right): (Relation, Relation) = relation.iter().cloned().partition(|term| match lone {
        _ if is_plain_sum && relation.iter().any(|(_, it)| !changes(it)) => changes(&term.1),
        Some(lone) => term == lone,
        None => term.0.is_positive() == first.0.is_positive(),
    });
    let left = left.into_iter().sorted_by_key(|(_, it)| it.len()).collect_vec();
    let [left, right] = if first.0.is_positive() { [left, negated(&right)] } else { [negated(&left), right] };
    let place = |at: &usize| match &quantities[*at].expr.kind {
        ExprKind::Variable(name) => (false, Some(name.clone())),
        _ => (true, None),
    };
    let side = |terms: &Relation| {
        let sorted = terms
            .iter()
            .map(|(it, monomial)| (it.clone(), monomial.iter().copied().sorted_by_key(place).collect()));
        let sorted = sorted.collect::<Relation>().into_iter().chunk_by(|(_, it)| it.len());
        let sorted = sorted
            .into_iter()
            .flat_map(|(_, it)| it.sorted_by_key(|(_, it)| it.iter().map(place).collect_vec()));
        polynomial(&sorted.collect_vec(), &|at| quantities[at].expr.clone())
    };
    let has_old = relation.iter().flat_map(|(_, it)| it).any(|it| quantities[*it].role == Role::Old);
    let expr = Expr::compare(side(&left), Comparison::Eq, side(&right));
    (expr.size() <= LONGEST).then_some((expr, if has_old { 4 } else { 0 }))
}

pub(super) fn linear(site: &Site) -> Vec<Guess> {
    let mut fit = Fit::of(&site.numbers, site.states.len());
    let relations =
        (0..site.numbers.len()).filter(|_| !site.states.is_empty()).filter_map(|it| fit.add(vec![it]));
    relations.filter_map(|it| equation(&it, &site.numbers)).collect()
}

/// Near ones are linear, unless the program is not.
pub(super) fn equations(site: &Site, hints: &Hints, reach: Reach) -> Vec<Guess> {
    if site.states.is_empty() {
        return Vec::new();
    }
    let mut guesses =
        if reach == Reach::Near { [linear(site), with_derived(site, hints)].concat() } else { Vec::new() };
    let is_about_arrays = site.translation.variables().any(|it| it.sort().is_array());
    if (hints.is_nonlinear && !is_about_arrays) == (reach == Reach::Near) {
        guesses.extend(polynomials(site).iter().filter_map(|it| equation(it, &site.numbers)));
    } else if reach == Reach::Near && hints.is_nonlinear {
        guesses.extend(curves(site).iter().filter_map(|it| equation(it, &site.numbers)));
    }
    guesses
}

fn polynomials(site: &Site) -> Vec<Relation> {
    let among = site.numbers.iter().positions(|it| it.role != Role::Cell).collect_vec();
    let mut fit = Fit::of(&site.numbers, site.states.len());
    fit.add_degree(&among, 1);
    let free = among.into_iter().filter(|it| !fit.leads.contains(&vec![*it])).collect_vec();
    let mut relations = (2..=HIGHEST_DEGREE).flat_map(|degree| fit.add_degree(&free, degree)).collect_vec();
    // A curve through a variable's few values is long, and says no more than that they are few.
    let has_few_values =
        |at: &usize| site.numbers[*at].values.iter().unique().nth(2 * HIGHEST_DEGREE).is_none();
    let is_forced = |it: &Relation| {
        it.len() > 4 && it[0].1.len() > 2 && it.iter().flat_map(|(_, it)| it).any(has_few_values)
    };
    relations.retain(|it| !is_forced(it));
    [relations, curves(site)].concat()
}

/// Each variable as a polynomial in a counter, and in the constants.
fn curves(site: &Site) -> Vec<Relation> {
    let numbers = &site.numbers;
    let constants = numbers.iter().positions(|it| it.role == Role::Constant).take(2).collect_vec();
    let variables =
        numbers.iter().positions(|it| matches!(it.role, Role::Index | Role::Variable)).collect_vec();
    let counters =
        variables.iter().filter(|it| numbers[**it].role == Role::Index).take(2).map(|it| vec![*it]);
    let bases = counters.clone().map(|it| (it, HIGHEST_POWER));
    let bases =
        bases.chain(counters.chain([Vec::new()]).map(|it| ([&constants[..], &it].concat(), HIGHEST_DEGREE)));
    let mut relations = Vec::new();
    for (base, highest) in bases {
        let mut fit = Fit::of(numbers, site.states.len());
        (1..=highest).for_each(|degree| drop(fit.add_degree(&base, degree)));
        relations.extend(
            variables.iter().filter(|it| !base.contains(it)).filter_map(|it| fit.clone().add(vec![*it])),
        );
    }
    relations
}
