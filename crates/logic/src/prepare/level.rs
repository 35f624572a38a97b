//! Looks for a state in which each array holds one value throughout. Such an array can be of any length, which one
//! that is filled cell by cell cannot.

use super::Prepared;
use crate::{Array, Op, State, Term};

const LEVEL: &str = "#level";

/// The variable that stands for every cell of `array`.
fn level(array: &Term) -> Option<Term> {
    Some(Term::variable(format!("{}{LEVEL}", array.as_variable()?), array.sort().array_parts()?.1))
}

pub(super) fn levelled(term: &Term) -> Term {
    match term.parts() {
        (Op::Select, [array, index]) => match array.parts() {
            (Op::Store, [below, at, value]) => levelled(&at.equals(index).ite(value, &below.select(index))),
            _ => level(array).unwrap_or_else(|| term.clone()),
        },
        _ => term.map_args(levelled),
    }
}

impl Prepared {
    /// Gives each array the value of its level.
    pub(super) fn fill_levels(state: &mut State) {
        let levels = state.values.iter().filter_map(|(name, value)| Some((name.strip_suffix(LEVEL)?, value)));
        let arrays: Vec<_> =
            levels.map(|(name, value)| (name.into(), Array::filled(value.clone()).into())).collect();
        state.values.extend(arrays);
    }
}
