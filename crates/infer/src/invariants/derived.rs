//! Equations in which calls, powers and aggregates take part, as further variables.

use super::equations::equation;
use super::fit::Fit;
use super::generalise::variants;
use super::hints::{Hints, changes, distinct, reads_a_cell};
use super::site::{Quantity, Role, Site};
use super::{Guess, ranges};
use itertools::Itertools;
use liffig_logic::builtin::constant_difference;
use liffig_logic::{Op, Sort, Term};
use liffig_semantics::phrase;
use liffig_syntax::{Aggregation, BinaryOp, Expr, ExprKind};

/// Each is evaluated in every sample state.
const MOST_DERIVED: usize = 60;

/// Those in which one call, power or aggregate that changes takes part, by itself or times a variable.
pub(super) fn with_derived(site: &Site, hints: &Hints) -> Vec<Guess> {
    let (translation, program) = (site.translation, site.translation.program);
    let is_derived = |it: &&Expr| match &it.kind {
        ExprKind::Call(_, arguments) => !arguments.is_empty(),
        ExprKind::Binary(BinaryOp::Pow, _, exponent) => !matches!(exponent.kind, ExprKind::Number(_)),
        kind => matches!(kind, ExprKind::Aggregate(_) | ExprKind::SegmentAggregate(..)),
    };
    let written =
        distinct(translation, hints.parts(program).into_iter().filter(is_derived).cloned(), MOST_DERIVED);
    let written = written.into_iter().filter(|it| translation.term(it).sort().is_number()).collect_vec();
    let varied = written.iter().flat_map(|it| variants(translation, hints, it));
    let derived = written.iter().cloned().chain(accumulated(site, hints)).chain(varied);
    let role = |expr: &Expr| {
        let scalars =
            Term::free_variables([&translation.term(expr)]).into_iter().filter(|it| !it.sort().is_array());
        let moves =
            scalars.filter_map(|it| Some(Expr::variable(it.as_variable()?))).any(|it| changes(program, &it));
        if moves { Role::Variable } else { Role::Constant }
    };
    let derived = distinct(translation, derived, 4 * MOST_DERIVED).into_iter();
    let derived = derived.filter_map(|it| site.quantity(it.clone(), role(&it))).take(MOST_DERIVED);
    let (moving, fixed): (Vec<Quantity>, Vec<Quantity>) = derived.partition(Quantity::changes);
    if moving.is_empty() && fixed.is_empty() {
        return Vec::new();
    }
    let (early, late): (Vec<Quantity>, Vec<Quantity>) = site
        .numbers
        .iter()
        .filter(|it| it.role != Role::Cell)
        .cloned()
        .partition(|it| it.role <= Role::Index);
    let (plain, count) = (early.len(), early.len() + fixed.len() + late.len());
    let is_plain = |at: &usize| !(plain..plain + fixed.len()).contains(at) && *at < count;
    let quantities = [&early[..], &fixed, &late, &moving].concat();
    let mut fit = Fit::of(&quantities, site.states.len());
    let mut relations = (0..count).filter_map(|it| fit.add(vec![it])).collect_vec();
    let factors = (0..count).filter(is_plain).filter(|_| hints.is_nonlinear).collect_vec();
    for at in count..quantities.len() {
        let mut fit = fit.clone();
        let monomials = std::iter::once(vec![at]).chain(factors.iter().map(|it| vec![*it, at]));
        relations.extend(monomials.filter_map(|it| fit.add(it)));
    }
    // That a sum is the sum of its parts needs no saying.
    relations.retain(|it| {
        let used = || it.iter().flat_map(|(_, monomial)| monomial);
        used().any(|it| !is_plain(it)) && (used().any(is_plain) || it.len() <= 2)
    });
    relations.iter().filter_map(|it| equation(it, &quantities)).collect()
}

/// For each `s := s + e` or `s := s * e` beside a counter, the sums or products of `e` over ranges of that counter,
/// or its power.
fn accumulated(site: &Site, hints: &Hints) -> Vec<Expr> {
    let (translation, program) = (site.translation, site.translation.program);
    let (mut bodies, mut powers) = (Vec::new(), Vec::new());
    for path in program.triples.iter().map(|triple| translation.path(triple)) {
        let words = |term: &Term| phrase(term, &|_| None);
        let tests = path.enabled().conjuncts().iter().filter_map(words).filter(reads_a_cell).collect_vec();
        for (variable, value) in &path.updates {
            let (op @ (Op::Add | Op::Mul), [a, b]) = value.parts() else { continue };
            let Some(step) =
                [(a, b), (b, a)].into_iter().find_map(|(own, step)| words(step).filter(|_| own == variable))
            else {
                continue;
            };
            let step = if let (Op::Add, ExprKind::Negate(size)) = (op, &step.kind) {
                (**size).clone()
            } else {
                step
            };
            let (aggregation, unit) =
                if *op == Op::Add { (Aggregation::Sum, 0) } else { (Aggregation::Product, 1) };
            if !tests.is_empty() {
                let test = crate::phrasing::conjunction(tests.clone());
                bodies.push(match *op == Op::Add && step.same(&Expr::integer(1)) {
                    true => (Aggregation::Count, test),
                    false => (
                        aggregation,
                        Expr::new(ExprKind::Conditional(
                            test.into(),
                            step.clone().into(),
                            Expr::integer(unit).into(),
                        )),
                    ),
                });
            }
            if *op == Op::Mul && !changes(program, &step) && !reads_a_cell(&step) {
                let counted =
                    path.updates.iter().filter(|(it, value)| constant_difference(value, it).is_some());
                let counters =
                    counted.filter(|(it, _)| it.sort() == Sort::Int).filter_map(|(it, _)| words(it));
                powers.extend(counters.map(|it| Expr::binary(step.clone(), BinaryOp::Pow, it)));
            }
            bodies.extend(reads_a_cell(&step).then_some((aggregation, step)));
        }
    }
    bodies.retain(|(aggregation, _)| program.def(aggregation.name()).is_none());
    let ranges = if bodies.is_empty() { Vec::new() } else { ranges::plain_ranges(site, hints) };
    let bodies = bodies.iter().flat_map(|(aggregation, body)| {
        ranges::at_binder(program, hints, body).map(move |it| (*aggregation, it))
    });
    let bodies = bodies.fold(Vec::<(Aggregation, Expr)>::new(), |mut all, new| {
        all.extend((!all.iter().any(|it| it.0 == new.0 && it.1.same(&new.1))).then_some(new));
        all
    });
    ranges
        .iter()
        .cartesian_product(&bodies)
        .map(|(range, (aggregation, body))| range.aggregate(hints, *aggregation, body))
        .chain(powers)
        .collect()
}
