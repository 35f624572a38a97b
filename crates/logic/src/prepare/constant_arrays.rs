//! Looks for a model in which each array is constant. Such an array can be of any length, which one
//! that is filled cell by cell cannot.

use super::Prepared;
use crate::{Array, Op, State, Term};

const CELL: &str = "#every cell";

/// The variable that stands for every cell of `array`.
fn every_cell(array: &Term) -> Option<Term> {
    Some(Term::variable(format!("{}{CELL}", array.as_variable()?), array.sort().array_parts()?.1))
}

pub(super) fn with_constant_arrays(term: &Term) -> Term {
    match term.parts() {
        (Op::Select, [array, index]) => match array.parts() {
            (Op::Store, [below, at, value]) => {
                with_constant_arrays(&at.equals(index).ite(value, &below.select(index)))
            }
            _ => every_cell(array).unwrap_or_else(|| term.clone()),
        },
        _ => term.map_args(with_constant_arrays),
    }
}

impl Prepared {
    /// Gives each array the value that stands for its cells.
    pub(super) fn fill_constant_arrays(state: &mut State) {
        let cells = state.values.iter().filter_map(|(name, value)| Some((name.strip_suffix(CELL)?, value)));
        let arrays: Vec<_> =
            cells.map(|(name, value)| (name.into(), Array::filled(value.clone()).into())).collect();
        state.values.extend(arrays);
    }
}
