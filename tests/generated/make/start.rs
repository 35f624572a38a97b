//! The inputs, and a start assertion that they fit.

use std::collections::BTreeSet;

use super::{Feature, Maker};
use crate::generated::evaluate::{Evaluator, Open};
use crate::generated::tree::{
    Axiom, Body, Expr, Label, Name, Op, Program, Type, arithmetic, compare, not, number, range, type_of,
    variable,
};
use crate::generated::value::{Array, Real, State, Value, matrix_index};
use crate::generated::widths::{TYPES, fits};

const INPUTS: usize = 16;
/// The cells that assertions describe.
const CELLS: [i128; 3] = [0, 1, 2];
const GRID: [(i128, i128); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

/// The variable itself, or the cells of an array.
pub(super) fn observables(name: Name) -> Vec<Expr> {
    match type_of(name) {
        Type::Array => CELLS.map(|index| Op::Element.of([variable(name), number(index)])).into(),
        Type::Matrix => GRID.map(|(i, j)| Op::Cell.of([variable(name), number(i), number(j)])).into(),
        _ => vec![variable(name)],
    }
}

/// Those of the observables.
fn places(name: Name) -> Vec<i128> {
    if type_of(name) == Type::Matrix { GRID.map(|(i, j)| matrix_index(i, j)).into() } else { CELLS.into() }
}

/// Says of each of the variables that it is as in `state`.
pub(super) fn description(names: &[Name], state: &State) -> Vec<Expr> {
    let facts = names.iter().flat_map(|name| match &state.values[name] {
        Value::Number(value) => vec![compare(variable(name), "=", number(*value))],
        Value::Real(value) => {
            let fraction = arithmetic(Op::Halves(2 * value.numer()).of([]), "/", number(*value.denom()));
            vec![compare(variable(name), "=", fraction)]
        }
        Value::Rectangle(_) => Vec::new(),
        Value::Truth(true) => vec![variable(name)],
        Value::Truth(false) => vec![not(variable(name))],
        Value::Array(array, _) => {
            let cells = observables(name).into_iter().zip(places(name));
            cells.map(|(cell, index)| compare(cell, "=", number(array.get(index)))).collect()
        }
    });
    facts.collect()
}

impl Maker {
    /// Small values soon leave an unsigned type, and products a narrow one.
    fn widths(&mut self, first: &State) {
        for name in self.variables.clone() {
            if matches!(type_of(name), Type::Integer | Type::Array | Type::Matrix)
                && self.uses(Feature::MachineIntegers, 75)
            {
                let fitting = TYPES.into_iter().filter(|(_, range)| fits(&first.values[name], *range));
                let fitting: Vec<_> = fitting.collect();
                // The last is `u64`, unless a value is negative.
                let width =
                    if self.chance(20) { fitting[fitting.len() - 1] } else { self.pick(&fitting[..4]) };
                self.case.program.widths.insert(name, width);
            }
        }
    }

    pub(super) fn start(&mut self) {
        self.inputs();
        let first = self.case.inputs[0].clone();
        self.widths(&first);
        let name = if self.chance(92) { "S" } else { "first" };
        let start = |conjuncts| Label { name, conjuncts, measure: None, body: Body::Triples };
        let arrays = self.variables.iter().copied().filter(|name| type_of(name) == Type::Array);
        let mut conjuncts: Vec<Expr> =
            arrays.collect::<Vec<_>>().into_iter().filter_map(|array| self.allocation(array)).collect();
        if self.uses(Feature::Matrices, 85) {
            conjuncts.push(Op::Allocated.of([Op::Rectangle.of([variable("m"), range(0, 1), range(0, 1)])]));
        }
        if self.has(Feature::Pinned) {
            let mut facts = description(&self.variables, &first);
            if self.chance(85) {
                // Keep to the allocated cells, which are those that code may read.
                let allocated =
                    Program { labels: vec![start(conjuncts.clone())], ..self.case.program.clone() };
                facts.retain(|fact| {
                    Evaluator::for_code(&allocated, &first, Open::Unknown).value(fact).is_ok()
                });
            }
            conjuncts.extend(facts);
        } else if self.chance(60) {
            conjuncts.push(compare(variable("n"), ">=", number(0)));
        }

        self.case.program.labels.push(start(conjuncts));
        for _ in 0..self.rng.u8(..3) {
            let fact = self.fact_about(&first);
            self.case.program.labels[0].conjuncts.extend(fact);
        }
        if self.uses(Feature::Axioms, 50)
            && let Some(formula) = self.fact_about(&first)
        {
            self.case.program.axioms.push(Axiom { formula, holds_by_design: false });
        }
        self.quotable.push(name);
    }

    fn fact_about(&mut self, state: &State) -> Option<Expr> {
        let formula = self.formula(1);
        let value = Evaluator::for_assertions(&self.case.program, state, Open::Unknown).value(&formula);
        Some(if value.ok()?.truth().ok()? { formula } else { not(formula) })
    }

    fn allocation(&mut self, array: Name) -> Option<Expr> {
        let (low, high) = if self.uses(Feature::OddAllocations, 60) {
            // Only constants may stand in a bound, and only `n` is sure to be one.
            let constants =
                self.variables.iter().copied().filter(|name| !matches!(*name, "x" | "y" | "*x" | "r"));
            let constants = constants.collect();
            let variables = std::mem::replace(&mut self.variables, constants);
            let high = match self.rng.u8(..3) {
                0 => Op::Conditional.of([self.formula(0), number(1), number(2)]),
                1 => arithmetic(self.term(1), "+", number(1)),
                _ => self.term(1),
            };
            self.variables = variables;
            (self.small(), high)
        } else {
            let (low, high) = self.pick(&[
                (0, Some(2)),
                (0, Some(2)),
                (0, Some(2)),
                (0, Some(2)),
                (0, Some(1)),
                (1, Some(2)),
                (0, None),
            ]);
            (number(low), high.map_or(variable("n"), number))
        };
        let segment = Op::Segment { low_open: false, high_open: self.chance(10) };
        self.chance(80).then(|| Op::Allocated.of([segment.of([variable(array), low, high])]))
    }

    fn inputs(&mut self) {
        // Arrays are seldom equal or permutations of each other by chance.
        let are_alike = self.chance(50);
        let is_permuted = are_alike && self.chance(40);
        for round in 0..INPUTS {
            let mut state = State {
                values: Default::default(),
                initial: Default::default(),
                printed: Some(BTreeSet::new()),
            };
            let mut other = state.clone();
            let mut cells = [0; 3];
            for (position, name) in self.variables.clone().into_iter().enumerate() {
                if !are_alike || position == 0 {
                    let least = self.pick(&[-1, 0, 1]);
                    cells = cells.map(|_| self.rng.i128(least..=2));
                } else if is_permuted {
                    self.rng.shuffle(&mut cells);
                }
                let fresh = match type_of(name) {
                    Type::Integer if name == "n" && round == 0 => Value::Number(self.rng.i128(0..=3)),
                    Type::Integer => Value::Number(self.rng.i128(-2..=3)),
                    Type::Real => Value::Real(Real::new(self.rng.i128(-3..=5), 2)),
                    Type::Boolean => Value::Truth(self.rng.bool()),
                    Type::Array => Value::Array(
                        Array { cells: CELLS.into_iter().zip(cells).collect(), elsewhere: 0 },
                        None,
                    ),
                    Type::Matrix => {
                        let cells = places(name).into_iter().map(|at| (at, self.rng.i128(-1..=2))).collect();
                        Value::Array(Array { cells, elsewhere: 0 }, None)
                    }
                };
                other.values.insert(name, fresh.clone());
                let first = self.case.inputs.first().filter(|_| self.has(Feature::Pinned));
                let mut value = first.map_or(fresh, |first| first.values[name].clone());
                if let Value::Array(array, _) = &mut value
                    && round % 2 == 1
                {
                    array.elsewhere = self.rng.i128(-1..=1);
                }
                state.values.insert(name, value);
            }
            self.case.others.push(other);
            if !self.case.inputs.contains(&state) {
                self.case.inputs.push(state);
            }
        }
    }
}
