//! A witness as it is drawn: arrays as cells, with the index variables under them.

use std::collections::BTreeMap;

use liffig_check::Witness;
use liffig_logic::{Evaluator, Number, Value};
use liffig_run::{Bindings, Shown};
use liffig_semantics::Translation;
use liffig_syntax::{Command, ExprKind, Triple};

use super::{Cell, Cells, Indexes, Moment, State};

type Binding = (String, Shown);

pub fn of_gap(translation: &Translation, indexes: &Indexes, witness: &Witness) -> Option<State> {
    Some(Painter { translation, indexes }.whole(Moment::Stuck, &witness.before.0))
        .filter(|state| !state.is_empty())
}

/// Never empty, so that a failure always has a state.
pub fn of_failure(
    translation: &Translation,
    indexes: &Indexes,
    witness: &Witness,
    triple: Option<&Triple>,
) -> Vec<State> {
    let painter = Painter { translation, indexes };
    let whole = |moment, bindings: &Bindings| {
        let mut state = painter.whole(moment, &in_rows(bindings).0);
        state.values.extend(state.is_empty().then(|| "any".to_owned()));
        state
    };
    let after = Some(painter.after(witness, triple)).filter(|state| !state.is_empty());
    let input = witness.input.as_ref().map(|input| whole(Moment::Input, input));
    [Some(whole(Moment::Before, &witness.before)), after, input].into_iter().flatten().collect()
}

impl State {
    fn is_empty(&self) -> bool {
        self.values.is_empty() && self.arrays.is_empty()
    }
}

struct Painter<'a> {
    translation: &'a Translation<'a>,
    indexes: &'a Indexes,
}

impl Painter<'_> {
    fn whole(&self, moment: Moment, bindings: &[Binding]) -> State {
        let arrays = bindings.iter().filter_map(|binding| self.cells(binding, bindings)).collect();
        State { moment, values: undrawn(bindings), arrays }
    }

    /// What has changed, and each array whose index variables have moved.
    fn after(&self, Witness { before, after, .. }: &Witness, triple: Option<&Triple>) -> State {
        let (before, after) = (in_rows(before), in_rows(after));
        // A witness leaves out the changes that play no part, so an assigned variable's old value may be wrong now.
        let is_assigned = |name: &str| {
            let mut written = triple.iter().flat_map(|triple| &triple.commands).flat_map(Command::written);
            triple.is_none()
                || written
                    .any(|it| matches!(&it.kind, ExprKind::Variable(own) if &**own == split_row(name).0))
        };
        let is_new = |name: &str| after.0.iter().any(|(other, _)| other == name);
        let unchanged = before.0.iter().filter(|(name, _)| !is_assigned(name) && !is_new(name));
        let all: Vec<Binding> = after.0.iter().chain(unchanged).cloned().collect();
        let mut arrays: Vec<Cells> = all.iter().filter_map(|binding| self.cells(binding, &all)).collect();
        arrays.retain(|array| {
            is_new(&array.name) || array.cells.iter().flat_map(|cell| &cell.pointers).any(|name| is_new(name))
        });
        for array in &mut arrays {
            let old = before.0.iter().find(|(name, _)| *name == array.name);
            let old = old
                .and_then(|binding| self.cells(binding, &before.0))
                .map(|old| old.cells)
                .unwrap_or_default();
            for cell in array.cells.iter_mut().filter(|cell| cell.value.is_some()) {
                cell.is_changed = old
                    .iter()
                    .any(|old| old.index == cell.index && old.value.is_some() && old.value != cell.value);
            }
        }
        State { moment: Moment::After, values: undrawn(&after.0), arrays }
    }

    fn cells(&self, (name, shown): &Binding, state: &[Binding]) -> Option<Cells> {
        let Shown::Array { from, values, elsewhere } = shown else { return None };
        values.first()?;
        let indexes = std::iter::successors(Some(from.clone()), |index| Some(index + &Number::ONE));
        let filled = |value: &Value| Cell { value: Some(value.to_string()), ..Cell::default() };
        let mut by_index: BTreeMap<Number, Cell> = indexes.zip(values.iter().map(filled)).collect();
        let (array, row) = split_row(name);
        let next_row = row.as_ref().map(|row| row_name(array, &(row + &Number::ONE)));
        let is_last = state.iter().all(|(other, _)| Some(other) != next_row.as_ref());
        for (variable, shown) in
            state.iter().filter(|(variable, _)| is_last && self.indexes.points_into(variable, array))
        {
            if let Shown::Scalar(Value::Number(index)) = shown
                && index.is_integer()
            {
                by_index.entry(index.clone()).or_default().pointers.push(variable.clone());
            }
        }
        let allocated = self.allocated(array, state).map(|(low, high)| {
            let Some(row) = row else { return (low, high) };
            let ([top, left], [bottom, right]) = (low.coordinates(), high.coordinates());
            if (top..=bottom).contains(&row) { (left, right) } else { (Number::ONE, Number::ZERO) }
        });
        let (mut cells, mut expected) = (Vec::new(), None);
        for (index, cell) in by_index {
            if expected.replace(&index + &Number::ONE).is_some_and(|expected| expected != index) {
                cells.push(Cell::default());
            }
            let is_outside = allocated.as_ref().is_some_and(|(low, high)| index < *low || index > *high);
            cells.push(Cell { index: Some(index.to_string()), is_outside, ..cell });
        }
        Some(Cells { name: name.clone(), cells, elsewhere: elsewhere.as_ref().map(Value::to_string) })
    }

    fn allocated(&self, array: &str, bindings: &[Binding]) -> Option<(Number, Number)> {
        let (low, high) = self.translation.allocation(array)?;
        let mut state = liffig_logic::State::default();
        for (name, shown) in bindings {
            if let Shown::Scalar(value) = shown {
                state.values.insert(name.as_str().into(), value.clone());
            }
        }
        let mut evaluator = Evaluator::new(self.translation.theory(), &state);
        evaluator.number(&low).ok().zip(evaluator.number(&high).ok())
    }
}

fn row_name(matrix: &str, row: &Number) -> String {
    format!("{matrix}[{row}]")
}

/// The array, and the row if the name is that of one.
fn split_row(name: &str) -> (&str, Option<Number>) {
    let parts = name.strip_suffix(']').and_then(|name| name.split_once('['));
    parts.map_or((name, None), |(matrix, row)| (matrix, Number::parse(row)))
}

/// With each matrix as one array for each of its rows.
fn in_rows(bindings: &Bindings) -> Bindings {
    let mut all = Vec::new();
    for (name, shown) in &bindings.0 {
        match shown {
            Shown::Matrix { from: [top, left], rows, elsewhere }
                if rows.iter().any(|row| !row.is_empty()) =>
            {
                all.extend(rows.iter().enumerate().map(|(at, values)| {
                    let elsewhere = elsewhere.clone().filter(|_| at + 1 == rows.len());
                    (
                        row_name(name, &(top + &(at as i64).into())),
                        Shown::Array { from: left.clone(), values: values.clone(), elsewhere },
                    )
                }))
            }
            _ => all.push((name.clone(), shown.clone())),
        }
    }
    Bindings(all)
}

fn undrawn(bindings: &[Binding]) -> Vec<String> {
    let is_drawn = |shown: &Shown| matches!(shown, Shown::Array { values, .. } if !values.is_empty());
    let rest = bindings.iter().filter(|(_, shown)| !is_drawn(shown));
    rest.map(|binding| Bindings(vec![binding.clone()]).to_string()).collect()
}
