//! A matrix is an array whose indexes are read as pairs, so all that holds of arrays holds of matrices.
//!
//! Every integer is the code of exactly one pair. Two matrices are then equal just when they are equal as arrays.
//! Proofs use only that; the evaluator uses Szudzik's pairing function, with the integers numbered 0, -1, 1, -2, ...

use crate::{Number, Op, Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Row,
    Column,
}

impl Axis {
    pub const BOTH: [Axis; 2] = [Axis::Row, Axis::Column];
}

fn halved(number: &Number) -> (Number, Number) {
    number.div_rem(&2.into()).unwrap_or((Number::ZERO, Number::ZERO))
}

fn to_natural(integer: &Number) -> Number {
    let double = integer + integer;
    if integer.is_negative() { &-&double - &Number::ONE } else { double }
}

fn to_integer(natural: &Number) -> Number {
    let (half, rest) = halved(natural);
    if rest.is_zero() { half } else { &-&half - &Number::ONE }
}

/// Rounded down, by Newton's method from above.
fn square_root(natural: &Number) -> Number {
    let above = Number::from(2).pow(&Number::from(natural.bits() as i64 / 2 + 1), u64::MAX);
    let mut root = above.unwrap_or_else(|| natural.clone());
    while let Some((quotient, _)) = natural.div_rem(&root).filter(|(quotient, _)| *quotient < root) {
        root = halved(&(&root + &quotient)).0;
    }
    root
}

impl Number {
    /// The index of a matrix's cell.
    pub fn pair(row: &Number, column: &Number) -> Number {
        let (x, y) = (to_natural(row), to_natural(column));
        to_integer(&if x < y { &(&y * &y) + &x } else { &(&(&x * &x) + &x) + &y })
    }

    /// The row and the column of the cell with this index.
    pub fn coordinates(&self) -> [Number; 2] {
        let code = to_natural(self);
        let root = square_root(&code);
        let rest = &code - &(&root * &root);
        let naturals = if rest < root { [rest, root] } else { [root.clone(), &rest - &root] };
        naturals.map(|it| to_integer(&it))
    }
}

impl Term {
    pub fn pair(row: &Term, column: &Term) -> Term {
        Term::node(Op::Pair, vec![row.clone(), column.clone()], Sort::Int)
    }

    pub fn as_pair(&self) -> Option<&[Term]> {
        (*self.op() == Op::Pair).then(|| self.args())
    }

    pub fn coordinate(&self, axis: Axis) -> Term {
        match self.as_pair() {
            Some(both) => both[axis as usize].clone(),
            None => Term::node(Op::Coordinate(axis), vec![self.clone()], Sort::Int),
        }
    }

    /// That this index lies in a range, or in a rectangle if the ends are pairs.
    pub fn between_corners(&self, low: &Term, high: &Term) -> Term {
        if low.as_pair().is_none() {
            return self.within(low, high);
        }
        let along = |axis| self.coordinate(axis).within(&low.coordinate(axis), &high.coordinate(axis));
        Term::all(Axis::BOTH.map(along))
    }

    /// That a range has an index, or a rectangle a cell.
    pub fn is_inhabited(low: &Term, high: &Term) -> Term {
        low.between_corners(low, high)
    }

    /// That a range is empty or lies within another; or the same of two rectangles.
    pub fn is_part((low, high): (&Term, &Term), (first, last): (&Term, &Term)) -> Term {
        let within = match (low.as_pair(), first.as_pair()) {
            (None, None) => first.le(low).and(&high.le(last)),
            (Some(_), Some(_)) => Term::is_inhabited(first, low).and(&Term::is_inhabited(high, last)),
            _ => return Term::bool(false),
        };
        (!Term::is_inhabited(low, high)).or(&within)
    }

    /// Variables to quantify over, and the index of an array or a matrix that they make.
    pub fn any_index(name: &str, of_matrix: bool) -> (Vec<Term>, Term) {
        if !of_matrix {
            let index = Term::variable(name, Sort::Int);
            return (vec![index.clone()], index);
        }
        let [row, column] = Axis::BOTH.map(|axis| Term::variable(format!("{name}.{axis:?}"), Sort::Int));
        let index = Term::pair(&row, &column);
        (vec![row, column], index)
    }

    /// The arguments, with the row and the column of a cell that is read in place of their pair.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Term> {
        let is_read = *self.op() == Op::Select;
        self.args()
            .iter()
            .flat_map(move |it| it.as_pair().filter(|_| is_read).unwrap_or(std::slice::from_ref(it)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_and_indexes_correspond_one_to_one() {
        let large =
            ["9223372036854775807", "-9223372036854775808", "340282366920938463463374607431768211456"];
        let large = large.map(|it| Number::parse(it).unwrap());
        let numbers: Vec<Number> = (-40..40).map(Number::from).chain(large).collect();
        for (row, column) in numbers.iter().flat_map(|row| numbers.iter().map(move |column| (row, column))) {
            assert_eq!(Number::pair(row, column).coordinates(), [row.clone(), column.clone()]);
        }
        for index in (-5_000..5_000).map(Number::from).chain(numbers) {
            let [row, column] = index.coordinates();
            assert_eq!(Number::pair(&row, &column), index);
        }
    }
}
