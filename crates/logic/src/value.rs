//! What a term can evaluate to.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::{Number, Sort};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Number(Number),
    Array(Arc<Array>),
}

/// A total array: finitely many cells, and one value everywhere else. Equal arrays compare equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Array {
    /// None of these holds the value of `elsewhere`.
    cells: BTreeMap<Number, Value>,
    elsewhere: Value,
}

/// By a few cells only: a recursion over an array looks it up among the evaluator's results at every call.
impl Hash for Array {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.cells.len().hash(state);
        self.cells.iter().take(8).for_each(|cell| cell.hash(state));
    }
}

impl Array {
    pub fn filled(elsewhere: Value) -> Array {
        Array { cells: BTreeMap::new(), elsewhere }
    }

    pub fn get(&self, index: &Number) -> &Value {
        self.cells.get(index).unwrap_or(&self.elsewhere)
    }

    pub fn set(&mut self, index: Number, value: Value) {
        if value == self.elsewhere {
            self.cells.remove(&index);
        } else {
            self.cells.insert(index, value);
        }
    }

    pub fn elsewhere(&self) -> &Value {
        &self.elsewhere
    }

    /// The cells that differ from [`Array::elsewhere`], by ascending index.
    pub fn cells(&self) -> impl DoubleEndedIterator<Item = (&Number, &Value)> + ExactSizeIterator {
        self.cells.iter()
    }
}

impl Value {
    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(truth) = self { Some(*truth) } else { None }
    }

    pub fn as_number(&self) -> Option<&Number> {
        if let Value::Number(number) = self { Some(number) } else { None }
    }

    pub fn as_array(&self) -> Option<&Array> {
        if let Value::Array(array) = self { Some(array) } else { None }
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Value {
        Value::Number(integer.into())
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Value {
        Value::Array(Arc::new(array))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Number(number) => write!(f, "{number}"),
            Value::Array(array) => {
                f.write_str("[")?;
                for (index, value) in array.cells() {
                    write!(f, "{index}: {value}, ")?;
                }
                write!(f, "elsewhere: {}]", array.elsewhere)
            }
        }
    }
}

impl Sort {
    /// Zero, false, or an array of those.
    pub fn default_value(self) -> Value {
        match self {
            Sort::Bool => Value::Bool(false),
            Sort::Int | Sort::Real => 0.into(),
            Sort::Array(element) => Array::filled(element.sort().default_value()).into(),
            Sort::RealSet => Array::filled(Value::Bool(false)).into(),
        }
    }
}
