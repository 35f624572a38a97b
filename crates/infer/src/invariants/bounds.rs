//! Bounds on variables and on their sums and differences (Miné's octagons), congruences, and powers.
//!
//! The tightest bound that the samples keep may be chance, so the weaker ones at the program's constants are proposed too,
//! as in widening with thresholds.

use itertools::{Itertools, iproduct};
use liffig_logic::Number;
use liffig_syntax::{BinaryOp, Binder, Builtin, Comparison, Expr, ExprKind, Quantified, Quantifier, Type};

use super::fit::number;
use super::hints::{Hints, atoms, changes};
use super::site::{Quantity, Role, Site};
use super::{Guess, Reach};
use crate::phrasing::{is_scalar, pairs};

/// Of the constants below the least sampled value, so many are tried.
const MOST_THRESHOLDS: usize = 4;
/// So many variables are related three at a time, or with a factor.
const MOST_IN_THREES: usize = 6;
const LARGEST_MODULUS: i64 = 64;

/// `low + c <= high`, for some `c`. A missing side is zero.
struct Direction {
    low: Option<Quantity>,
    high: Option<Quantity>,
    penalty: usize,
}

fn combined(a: &Quantity, op: BinaryOp, b: &Quantity) -> Quantity {
    let values = a.values.iter().zip(&b.values).map(|(a, b)| if op == BinaryOp::Add { a + b } else { a * b });
    let expr = Expr::binary(a.expr.clone(), op, b.expr.clone());
    Quantity {
        expr,
        role: a.role.max(b.role),
        is_integer: a.is_integer && b.is_integer,
        values: values.collect(),
    }
}

impl Direction {
    fn both(a: Option<&Quantity>, b: &Quantity, penalty: usize) -> [Direction; 2] {
        let is_old = |it: &Quantity| it.role == Role::Old;
        let penalty = penalty + 3 * usize::from(is_old(b) || a.is_some_and(is_old));
        [(a, Some(b)), (Some(b), a)].map(|(low, high)| Direction {
            low: low.cloned(),
            high: high.cloned(),
            penalty,
        })
    }

    fn is_scaled(&self) -> bool {
        self.low
            .iter()
            .chain(&self.high)
            .any(|it| matches!(it.expr.kind, ExprKind::Binary(BinaryOp::Mul, ..)))
    }

    fn least(&self, states: usize) -> Option<Number> {
        let value = |side: &Option<Quantity>, row: usize| {
            side.as_ref().map_or(Number::ZERO, |it| it.values[row].clone())
        };
        (0..states).map(|row| &value(&self.high, row) - &value(&self.low, row)).min()
    }

    fn at(&self, gap: &Number, penalty: usize) -> Guess {
        let is_strict = *gap == Number::ONE && self.low.iter().chain(&self.high).all(|it| it.is_integer);
        let (order, gap) = if is_strict { (Comparison::Lt, &Number::ZERO) } else { (Comparison::Le, gap) };
        let plus = |side: &Quantity, by: &Number| match by.is_positive() {
            true => Expr::binary(side.expr.clone(), BinaryOp::Add, number(by)),
            false => side.expr.clone(),
        };
        let expr = match (&self.low, &self.high) {
            (Some(low), Some(high)) => Expr::compare(plus(low, gap), order, plus(high, &-gap)),
            (Some(low), None) => Expr::compare(low.expr.clone(), order, number(&-gap)),
            (None, high) => Expr::compare(
                high.as_ref().map_or(Expr::integer(0), |it| it.expr.clone()),
                order.mirrored(),
                number(gap),
            ),
        };
        (expr, self.penalty + penalty)
    }

    /// Against zero, and one to either side.
    fn plain(&self, least: &Option<Number>) -> Vec<Guess> {
        let gaps = [0, 1, -1].map(Number::from).into_iter();
        gaps.filter(|gap| least.as_ref().is_none_or(|least| gap <= least))
            .map(|gap| self.at(&gap, 0))
            .collect()
    }

    fn at_constants(&self, least: &Option<Number>, hints: &Hints, most: usize) -> Vec<Guess> {
        let near = iproduct!(&hints.constants, [1, -1], [0, 1, -1])
            .map(|(it, sign, by)| (&(it * &sign.into()) + &by.into(), by != 0));
        let below = near
            .filter(|(gap, _)| gap.abs() > Number::ONE && least.as_ref().is_none_or(|least| gap <= least));
        let nearest =
            below.sorted_by_key(|(gap, is_beside)| (-gap, *is_beside)).dedup_by(|a, b| a.0 == b.0).take(most);
        nearest.map(|(gap, is_beside)| self.at(&gap, 2 + usize::from(is_beside))).collect()
    }

    fn tightest(&self, least: &Option<Number>) -> Option<Guess> {
        least.as_ref().map(|least| self.at(&least.floor(), 5))
    }
}

fn is_related(a: &Quantity, b: &Quantity) -> bool {
    (a.changes() || b.changes()) && !matches!((a.role, b.role), (Role::Index, Role::Cell))
}

fn singles(site: &Site) -> Vec<Direction> {
    site.numbers.iter().filter(|it| it.changes()).flat_map(|it| Direction::both(None, it, 0)).collect()
}

fn differences(site: &Site) -> Vec<Direction> {
    let related = site.numbers.iter().tuple_combinations().filter(|(a, b)| is_related(a, b));
    related.flat_map(|(a, b)| Direction::both(Some(a), b, 0)).collect()
}

/// Between the sides of each longer comparison in the text.
fn written(site: &Site, hints: &Hints) -> Vec<Direction> {
    let (translation, program) = (site.translation, site.translation.program);
    let atoms = hints
        .goals
        .iter()
        .flat_map(|it| atoms(translation, it))
        .chain(hints.tests.iter().cloned())
        .collect_vec();
    let is_long = |side: &Expr| matches!(side.kind, ExprKind::Binary(..));
    let compared = atoms.iter().filter(|it| changes(program, it)).flat_map(pairs);
    let compared = compared.filter(|(a, _, b)| {
        (is_long(a) || is_long(b)) && is_scalar(translation, a) && is_scalar(translation, b)
    });
    let sides = compared.filter_map(|(a, _, b)| {
        site.quantity(a.clone(), Role::Variable).zip(site.quantity(b.clone(), Role::Variable))
    });
    sides.flat_map(|(a, b)| Direction::both(Some(&a), &b, 1)).collect()
}

/// Sums of two against nothing or a third, and a variable against a multiple of another.
fn far_fetched(site: &Site, hints: &Hints) -> Vec<Direction> {
    let scalars =
        site.numbers.iter().filter(|it| it.role != Role::Cell).rev().take(MOST_IN_THREES).collect_vec();
    let mut directions = Vec::new();
    for (a, b) in scalars.iter().tuple_combinations().filter(|(a, b)| is_related(a, b)) {
        let sum = combined(a, BinaryOp::Add, b);
        let thirds =
            scalars.iter().filter(|it| !it.expr.same(&a.expr) && !it.expr.same(&b.expr)).map(|it| Some(*it));
        directions.extend(thirds.chain([None]).flat_map(|third| Direction::both(third, &sum, 2)));
    }
    let two = site.quantity(Expr::integer(2), Role::Constant).filter(|_| hints.is_nonlinear);
    for (two, [a, b, c]) in iproduct!(
        &two,
        scalars.iter().filter(|it| it.changes()).permutations(3).map(|it| [it[0], it[1], it[2]])
    ) {
        directions.extend(Direction::both(
            Some(a),
            &combined(&combined(two, BinaryOp::Mul, b), BinaryOp::Add, c),
            2,
        ));
    }
    let literals = hints
        .constants
        .iter()
        .filter(|it| **it > Number::ONE)
        .rev()
        .take(MOST_THRESHOLDS)
        .flat_map(|it| [it.clone(), -it]);
    let literals = literals.filter_map(|it| site.quantity(number(&it), Role::Constant)).collect_vec();
    let constants = scalars.iter().copied().filter(|it| it.role == Role::Constant);
    let changing = scalars.iter().filter(|it| it.changes()).collect_vec();
    for (factor, a, b) in iproduct!(literals.iter().chain(constants), &changing, &changing) {
        if !a.expr.same(&b.expr) {
            directions.extend(Direction::both(Some(a), &combined(factor, BinaryOp::Mul, b), 2));
        }
    }
    directions
}

pub(super) fn bounds(site: &Site, hints: &Hints, reach: Reach) -> Vec<Guess> {
    let mut guesses = Vec::new();
    let mut add = |directions: Vec<Direction>, each: &dyn Fn(&Direction, &Option<Number>) -> Vec<Guess>| {
        guesses.extend(directions.iter().flat_map(|it| each(it, &it.least(site.states.len()))))
    };
    let with_constants = |it: &Direction, least: &Option<Number>| {
        it.at_constants(least, hints, 2).into_iter().chain(it.tightest(least)).collect()
    };
    match reach {
        Reach::Near => {
            add(singles(site), &|it, least| {
                [it.plain(least), it.at_constants(least, hints, MOST_THRESHOLDS)].concat()
            });
            add(differences(site), &Direction::plain);
            add(written(site, hints), &Direction::plain);
        }
        Reach::Far => {
            add(
                [singles(site), differences(site), written(site, hints)].into_iter().flatten().collect(),
                &with_constants,
            );
            // One that no sample comes near says little.
            let is_near = |least: &Number| least.abs() <= 2.into() || hints.constants.contains(&least.abs());
            add(far_fetched(site, hints), &|it, least| match least.as_ref().is_some_and(is_near)
                || it.is_scaled()
            {
                true => {
                    it.plain(least).into_iter().chain(it.tightest(&least.clone().filter(is_near))).collect()
                }
                false => Vec::new(),
            });
        }
    }
    guesses
}

/// Those of `part` that `whole` does not have, where the one has some of the other's states.
pub(super) fn tighter(part: &Site, whole: &Site, hints: &Hints) -> Vec<Guess> {
    let directions = |site: &Site| singles(site).into_iter().chain(differences(site));
    let each = directions(part).zip(directions(whole)).flat_map(|(own, other)| {
        let (least, known) = (own.least(part.states.len()), other.least(whole.states.len()));
        let is_new = |gap: &Number| Some(gap) > known.as_ref() && Some(gap) <= least.as_ref();
        let is_round = |gap: &Number| hints.constants.iter().any(|it| (&gap.abs() - it).abs() <= Number::ONE);
        let gaps = [0, 1, -1].map(Number::from).into_iter().chain(least.clone().filter(is_round));
        gaps.filter(is_new).unique().map(|gap| own.at(&gap, 0)).collect_vec()
    });
    each.collect()
}

/// `v mod m = r` for variables, their sums and differences; and that one variable divides another.
pub(super) fn congruences(site: &Site) -> Vec<Guess> {
    let integers = site.numbers.iter().filter(|it| it.is_integer && it.role != Role::Cell).collect_vec();
    let modulus =
        |values: &[Number]| values.iter().fold(Number::ZERO, |modulus, it| modulus.gcd(&(it - &values[0])));
    let remainder = |a: &Expr, m: Expr, r: Expr| {
        Expr::compare(Expr::binary(a.clone(), BinaryOp::Mod, m), Comparison::Eq, r)
    };
    let of = |expr: &Expr, values: &[Number], penalty: usize| {
        let most = modulus(values).to_i64().filter(|it| *it > 1).unwrap_or(1);
        let divisors = (2..=most.min(LARGEST_MODULUS)).filter(move |it| most % it == 0).map(Number::from);
        let each = divisors.filter_map(|m| Some((values.first()?.div_rem(&m)?.1, m))).map(|(r, m)| {
            match m == 2.into() {
                true => Expr::new(ExprKind::Builtin(
                    if r.is_zero() { Builtin::Even } else { Builtin::Odd },
                    vec![expr.clone()],
                )),
                false => remainder(expr, number(&m), number(&r)),
            }
        });
        each.map(|it| (it, penalty)).collect_vec()
    };
    let mut guesses =
        integers.iter().filter(|it| it.changes()).flat_map(|it| of(&it.expr, &it.values, 2)).collect_vec();
    for (a, b) in integers.iter().tuple_combinations().filter(|(a, b)| is_related(a, b)) {
        let gaps = a.values.iter().zip(&b.values).map(|(a, b)| b - a).collect_vec();
        let varies = |it: &Quantity| modulus(&it.values) == Number::ONE;
        if varies(a) || varies(b) {
            guesses.extend(of(&Expr::binary(b.expr.clone(), BinaryOp::Sub, a.expr.clone()), &gaps, 3));
        }
    }
    let (moving, fixed): (Vec<&Quantity>, Vec<&Quantity>) = integers.iter().partition(|it| it.changes());
    for ((a, b), total) in moving.iter().tuple_combinations().cartesian_product(&fixed) {
        let sum = combined(a, BinaryOp::Add, b);
        let gaps = sum.values.iter().zip(&total.values).map(|(sum, total)| sum - total).collect_vec();
        if modulus(&total.values) == Number::ONE {
            guesses.extend(of(&Expr::binary(sum.expr, BinaryOp::Sub, total.expr.clone()), &gaps, 3));
        }
    }
    for (a, b) in integers.iter().cartesian_product(&integers).filter(|(a, b)| is_related(a, b)) {
        let divides =
            a.values.iter().zip(&b.values).all(|(a, b)| b.div_rem(a).is_some_and(|(_, rest)| rest.is_zero()));
        if divides && a.values != b.values && [a, b].iter().all(|it| !it.values.iter().all_equal()) {
            guesses.push((remainder(&b.expr, a.expr.clone(), Expr::integer(0)), 4));
        }
    }
    guesses
}

/// `x = -1 or x = 1`, of a variable that takes two values with a gap between them.
pub(super) fn alternatives(site: &Site) -> Vec<Guess> {
    let each =
        site.numbers.iter().filter(|it| it.role == Role::Variable || it.role == Role::Index).filter_map(
            |variable| {
                let (low, high) = variable.values.iter().unique().sorted().collect_tuple()?;
                let cases =
                    [low, high].map(|it| Expr::compare(variable.expr.clone(), Comparison::Eq, number(it)));
                (high - low > Number::ONE).then(|| (Expr::new(ExprKind::Or(cases.into())), 0))
            },
        );
    each.collect()
}

/// That a variable is a power of a number, or a constant times one.
pub(super) fn powers(site: &Site) -> Vec<Guess> {
    let integers = || site.numbers.iter().filter(|it| it.is_integer && it.role != Role::Cell);
    let factors = || std::iter::once(None).chain(integers().filter(|it| it.role == Role::Constant).map(Some));
    let name = ["k", "e", "t", "kk"]
        .into_iter()
        .find(|it| site.translation.program.variable(it).is_none())
        .unwrap_or("k_");
    let found = integers().filter(|it| it.changes()).filter_map(|variable| {
        factors().find_map(|factor| {
            let ratio = |(row, value): (usize, &Number)| {
                value.ratio(factor.map_or(&Number::ONE, |it| &it.values[row]))?.to_i64()
            };
            let ratios: Vec<i64> = variable.values.iter().enumerate().map(ratio).collect::<Option<_>>()?;
            ratios.iter().unique().nth(2)?;
            let base = ratios.iter().copied().filter(|it| *it > 1).min()?;
            ratios
                .iter()
                .all(|it| it.checked_ilog(base).and_then(|it| base.checked_pow(it)) == Some(*it))
                .then_some(())?;
            let exponent = Expr::new(ExprKind::Bound(name.into()));
            let power = Expr::binary(Expr::integer(base), BinaryOp::Pow, exponent.clone());
            let value =
                factor.map_or(power.clone(), |it| Expr::binary(it.expr.clone(), BinaryOp::Mul, power));
            let body = Expr::new(ExprKind::And(vec![
                Expr::compare(exponent, Comparison::Ge, Expr::integer(0)),
                Expr::compare(variable.expr.clone(), Comparison::Eq, value),
            ]));
            let binders = vec![Binder { name: name.into(), span: Default::default(), ty: Type::INT }];
            Some(Expr::new(ExprKind::Quantified(
                Quantified { quantifier: Quantifier::Exists, binders, range: None, body }.into(),
            )))
        })
    });
    found.map(|it| (it, 0)).collect()
}
