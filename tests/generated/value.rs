//! The interpreter's values and states.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::tree::Name;

pub type Real = num_rational::Ratio<i128>;

/// Why there is no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// An index, a divisor, an exponent or an overflow.
    Unsafe,
    /// A recursion does not end.
    Endless,
    /// The language leaves it open, or it is beyond this interpreter. Nothing is concluded from it.
    Unknown,
}

/// Both ends count.
pub type Range = (i128, i128);

/// A value at every index, allocated or not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Array {
    pub cells: BTreeMap<i128, i128>,
    pub elsewhere: i128,
}

impl Array {
    pub fn get(&self, index: i128) -> i128 {
        self.cells.get(&index).copied().unwrap_or(self.elsewhere)
    }

    pub fn between(&self, (low, high): Range) -> Result<Vec<i128>, Stop> {
        Ok(indexes((low, high))?.map(|index| self.get(index)).collect())
    }

    /// The indexes at which the two differ, unless those are infinitely many.
    pub fn differences(&self, other: &Array) -> Option<BTreeSet<i128>> {
        let set = self.cells.keys().chain(other.cells.keys()).copied();
        (self.elsewhere == other.elsewhere)
            .then(|| set.filter(|at| self.get(*at) != other.get(*at)).collect())
    }
}

/// A matrix is kept as an array, with this index for each cell. No number that is computed is half as large as the stride.
pub fn matrix_index(row: i128, column: i128) -> i128 {
    (row << 80) + column
}

pub fn indexes((low, high): Range) -> Result<impl Iterator<Item = i128>, Stop> {
    if high - low < 100 { Ok(low..=high) } else { Err(Stop::Unknown) }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(i128),
    Real(Real),
    Truth(bool),
    /// With its allocated range or, for a segment, its ends. A state holds the cells alone.
    Array(Array, Option<Range>),
    /// Part of a matrix, row by row. An empty one has no rows.
    Rectangle(Vec<Vec<i128>>),
}

impl Value {
    pub fn number(&self) -> Result<i128, Stop> {
        if let Value::Number(number) = self { Ok(*number) } else { Err(Stop::Unknown) }
    }

    /// An integer widens.
    pub fn real(&self) -> Result<Real, Stop> {
        if let Value::Real(real) = self { Ok(*real) } else { self.number().map(Real::from) }
    }

    pub fn truth(&self) -> Result<bool, Stop> {
        if let Value::Truth(truth) = self { Ok(*truth) } else { Err(Stop::Unknown) }
    }

    pub fn array(self) -> Result<(Array, Option<Range>), Stop> {
        if let Value::Array(array, range) = self { Ok((array, range)) } else { Err(Stop::Unknown) }
    }

    /// What a comparison "for each element" speaks of. A number is its own one element.
    pub fn elements(&self) -> Result<Vec<i128>, Stop> {
        match self {
            Value::Array(array, Some(range)) => array.between(*range),
            Value::Array(array, None) => Ok(array.cells.values().copied().chain([array.elsewhere]).collect()),
            Value::Rectangle(rows) => Ok(rows.concat()),
            _ => Ok(vec![self.number()?]),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub values: BTreeMap<Name, Value>,
    /// The values at the start, as far as they are known.
    pub initial: Rc<BTreeMap<Name, Value>>,
    /// `None` in a state whose past is not known.
    pub printed: Option<BTreeSet<i128>>,
}
