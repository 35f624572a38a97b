//! Finds the linear relations among columns of numbers, by Gaussian elimination modulo a prime. Small coefficients are then
//! recovered by Wang's rational reconstruction, and a relation that has none is taken for chance.

use itertools::Itertools;
use liffig_logic::Number;

const PRIME: u64 = (1 << 61) - 1;
/// Their product is so far below the prime that chance seldom gives such a fraction.
const LARGEST_NUMERATOR: i128 = 1 << 34;
const LARGEST_DENOMINATOR: i128 = 1 << 12;

pub(super) type Column = Vec<u64>;

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    reduce((product as u64 & PRIME) + (product >> 61) as u64)
}

fn reduce(sum: u64) -> u64 {
    if sum >= PRIME { sum - PRIME } else { sum }
}

/// By Fermat's little theorem.
fn inverse(a: u64) -> u64 {
    (0..61)
        .rev()
        .fold(1, |power, bit| times(times(power, power), if (PRIME - 2) >> bit & 1 == 1 { a } else { 1 }))
}

pub(super) fn residue(number: &Number) -> u64 {
    let of_integer = |integer: &Number| match integer.to_i64() {
        Some(small) => small.rem_euclid(PRIME as i64) as u64,
        None => {
            integer.div_rem(&(PRIME as i64).into()).and_then(|(_, rest)| rest.to_i64()).unwrap_or(0) as u64
        }
    };
    if number.is_integer() {
        return of_integer(number);
    }
    let denominator = number.denominator();
    times(of_integer(&(number * &denominator)), inverse(of_integer(&denominator)))
}

pub(super) fn product(a: &Column, b: &Column) -> Column {
    a.iter().zip(b).map(|(a, b)| times(*a, *b)).collect()
}

fn fraction(residue: u64) -> Option<Number> {
    let (mut earlier, mut later) = ((i128::from(PRIME), 0), (i128::from(residue), 1i128));
    while later.0 > LARGEST_NUMERATOR {
        let quotient = earlier.0 / later.0;
        (earlier, later) = (later, (earlier.0 - quotient * later.0, earlier.1 - quotient * later.1));
    }
    (later.1.abs() <= LARGEST_DENOMINATOR)
        .then(|| Number::from(later.0 as i64).ratio(&(later.1 as i64).into()))?
}

/// The columns so far, each with a name.
#[derive(Clone)]
pub(super) struct Span<Name> {
    /// Those that the earlier ones do not give.
    names: Vec<Name>,
    /// For each: a row, a column that is one there and zero at the earlier such rows, and how it is made of the named ones.
    basis: Vec<(usize, Column, Column)>,
}

pub(super) enum Added<Name> {
    Independent,
    /// It is this sum of earlier columns. `None` if the coefficients are not small.
    Dependent(Option<Vec<(Number, Name)>>),
}

impl<Name: Clone> Span<Name> {
    pub fn new() -> Span<Name> {
        Span { names: Vec::new(), basis: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.names.len()
    }

    pub fn add(&mut self, name: Name, mut column: Column) -> Added<Name> {
        let mut parts = vec![0; self.names.len()];
        for (row, own, made_of) in &self.basis {
            let factor = column[*row];
            if factor != 0 {
                column
                    .iter_mut()
                    .zip(own)
                    .for_each(|(it, own)| *it = reduce(*it + times(PRIME - factor, *own)));
                parts.iter_mut().zip(made_of).for_each(|(it, own)| *it = reduce(*it + times(factor, *own)));
            }
        }
        let Some(row) = column.iter().position(|it| *it != 0) else {
            let used = parts.iter().zip(&self.names).filter(|(it, _)| **it != 0);
            return Added::Dependent(used.map(|(it, name)| Some((fraction(*it)?, name.clone()))).collect());
        };
        let scale = inverse(column[row]);
        let made_of = parts.iter().map(|it| times(reduce(PRIME - it), scale)).chain([scale]).collect_vec();
        self.basis.push((row, column.iter().map(|it| times(*it, scale)).collect(), made_of));
        self.names.push(name);
        Added::Independent
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangular_number_is_found_among_the_powers() {
        let column = |value: fn(i64) -> i64| (-3..6).map(|it| residue(&value(it).into())).collect();
        let mut span = Span::new();
        for (name, value) in [("1", (|_| 1) as fn(i64) -> i64), ("n", |n| n), ("n*n", |n| n * n)] {
            assert!(matches!(span.add(name, column(value)), Added::Independent));
        }
        let Added::Dependent(Some(sum)) = span.add("t", column(|n| n * (n - 1) / 2 + 7)) else {
            panic!("no relation")
        };
        assert_eq!(sum.iter().map(|(it, name)| format!("{it} {name}")).join(", "), "7 1, -0.5 n, 0.5 n*n");
    }
}
