//! The values of a run's variables: evaluating in them, changing them, and showing them.

use std::collections::BTreeMap;

use std::sync::Arc;

use crate::{Bindings, Shown};
use liffig_logic::{Bounds, Evaluator, Number, Op, State, Stuck, Term, Value};
use liffig_semantics::Translation;
use liffig_syntax::Name;

use crate::matrix::{self, Rectangle};
use crate::start::{MARGIN, MATRIX_MARGIN};
use crate::{Limits, STACK_BYTES};

/// What one level of evaluation may take in a build that is not optimised.
const STACK_BYTES_PER_LEVEL: usize = 2048;

pub(crate) struct Memory<'a> {
    pub translation: &'a Translation<'a>,
    pub limits: Limits,
    /// How deeply an evaluation may nest.
    pub depth: u32,
    pub state: State,
    /// For each array, the cells that were filled at the start: the first index, and how many.
    pub extents: BTreeMap<Name, (Number, usize)>,
    /// The same for each matrix.
    pub rectangles: BTreeMap<Name, Rectangle>,
    /// The allocated ranges, for the reads inside a recursive `def`, which no one condition describes.
    ranges: Vec<(Name, Bounds)>,
}

/// A variable's new value, worked out but not yet stored.
pub(crate) struct Change {
    name: Name,
    /// `None` when an array only has some of its cells changed, which is then done in place.
    whole: Option<Value>,
    /// The extent of the array that is copied.
    extent: Option<(Number, usize)>,
    rectangle: Option<Rectangle>,
    cells: Vec<(Number, Value)>,
}

impl<'a> Memory<'a> {
    pub fn new(translation: &'a Translation<'a>, limits: Limits) -> Memory<'a> {
        Memory {
            translation,
            limits,
            depth: (STACK_BYTES / STACK_BYTES_PER_LEVEL) as u32,
            state: translation.empty_state(),
            extents: BTreeMap::new(),
            rectangles: BTreeMap::new(),
            ranges: Vec::new(),
        }
    }

    /// Takes the extents that the allocated arrays have now for their ranges.
    pub fn fix_ranges(&mut self) {
        let allocated = self.translation.program.variables.iter().filter(|array| array.allocation.is_some());
        let ranges = allocated.filter_map(|array| {
            if let Some(rectangle) = self.rectangles.get(&array.name) {
                return Some((array.name.clone(), rectangle.bounds(0)));
            }
            let (from, count) = self.extents.get(&array.name)?;
            Some((array.name.clone(), Bounds::Range(from.clone()..from + &Number::from(*count as i64))))
        });
        self.ranges = ranges.collect();
    }

    /// Keeps the present values for `old`.
    pub fn record_start(&mut self) {
        if self.translation.program.recalls_start() {
            let value_of = |(variable, initial): &(Term, Term)| {
                Some((
                    initial.as_variable()?.clone(),
                    self.state.values.get(variable.as_variable()?)?.clone(),
                ))
            };
            let values: Vec<_> = self.translation.initial_values().iter().filter_map(value_of).collect();
            self.state.values.extend(values);
        }
    }

    /// For commands. In assertions every index has a value.
    pub fn strict_evaluator(&self) -> Evaluator<'_> {
        let mut evaluator = self.evaluator();
        evaluator.ranges = &self.ranges;
        evaluator
    }

    pub fn evaluator(&self) -> Evaluator<'_> {
        let mut evaluator = Evaluator::new(self.translation.theory(), &self.state);
        evaluator.steps = self.limits.work.saturating_add(1);
        evaluator.max_bits = self.limits.bits;
        evaluator.depth = self.depth;
        evaluator
    }

    pub fn has(&self, name: &Name) -> bool {
        self.state.values.contains_key(name)
    }

    pub fn change(&self, variable: &Term, value: &Term) -> Result<Change, Stuck> {
        let name = variable.as_variable().ok_or(Stuck::IllSorted)?.clone();
        let mut evaluator = self.strict_evaluator();
        let mut cells = Vec::new();
        let mut base = value;
        while let (Op::Store, [below, index, stored]) = base.parts() {
            cells.push((evaluator.number(index)?, evaluator.value(stored)?));
            base = below;
        }
        cells.reverse();
        let is_in_place = base == variable && self.has(&name);
        let whole = if is_in_place { None } else { Some(evaluator.value(base)?) };
        let source = whole.as_ref().and(base.as_variable());
        let extent = source.and_then(|source| self.extents.get(source)).cloned();
        let rectangle = source.and_then(|source| self.rectangles.get(source)).cloned();
        Ok(Change { name, whole, extent, rectangle, cells })
    }

    /// Adds to `changed`, if there is one, what now differs.
    pub fn apply(&mut self, change: Change, mut changed: Option<&mut Bindings>) {
        let Change { name, whole, extent, rectangle, cells } = change;
        changed = changed.filter(|_| self.translation.variable(&name).is_some());
        self.extents.extend(extent.map(|extent| (name.clone(), extent)));
        self.rectangles.extend(rectangle.map(|rectangle| (name.clone(), rectangle)));
        if let Some(whole) = whole
            && self.state.values.insert(name.clone(), whole.clone()) != Some(whole)
            && let Some(changed) = &mut changed
        {
            changed.0.extend(self.shown(&name));
        }
        let is_matrix = changed.is_some() && self.is_matrix(&name);
        let Some(Value::Array(array)) = self.state.values.get_mut(&name) else { return };
        for (index, value) in BTreeMap::from_iter(cells) {
            if *array.get(&index) != value {
                if let Some(changed) = &mut changed {
                    changed
                        .0
                        .push((matrix::cell_name(&name, is_matrix, &index), Shown::Scalar(value.clone())));
                }
                Arc::make_mut(array).set(index, value);
            }
        }
    }

    /// Those of the program's variables that have values and pass the test, in the order of the text.
    pub fn bindings(&self, is_wanted: impl Fn(&Name) -> bool) -> Bindings {
        let names = self.translation.program.variables.iter().map(|variable| &variable.name);
        Bindings(names.filter(|name| is_wanted(name)).flat_map(|name| self.shown(name)).collect())
    }

    fn is_matrix(&self, name: &str) -> bool {
        self.translation.program.variable(name).is_some_and(|it| it.ty.is_matrix())
    }

    pub fn cell_name(&self, array: &str, index: &Number) -> String {
        matrix::cell_name(array, self.is_matrix(array), index)
    }

    fn shown_matrix(&self, name: &Name, matrix: &liffig_logic::Array) -> Vec<(String, Shown)> {
        let filled = self.rectangles.get(name).unwrap_or(&Rectangle::EMPTY);
        let within_reach = filled.bounds(MATRIX_MARGIN);
        let (near, far): (Vec<_>, Vec<_>) =
            matrix.cells().partition(|(index, _)| within_reach.contains(index));
        let whole = filled.including(near.into_iter().map(|(index, _)| index), i64::MAX);
        let far =
            far.into_iter().map(|(index, value)| (self.cell_name(name, index), Shown::Scalar(value.clone())));
        whole.map(|it| (name.to_string(), it.shown(matrix, None))).into_iter().chain(far).collect()
    }

    /// An array is shown as far as it was filled or has been written. Far-off cells are shown one by one.
    fn shown(&self, name: &Name) -> Vec<(String, Shown)> {
        let array = match self.state.values.get(name) {
            None => return Vec::new(),
            Some(Value::Array(matrix)) if self.is_matrix(name) => return self.shown_matrix(name, matrix),
            Some(Value::Array(array)) => array,
            Some(scalar) => return vec![(name.to_string(), Shown::Scalar(scalar.clone()))],
        };
        let (from, count) = self.extents.get(name).cloned().unwrap_or((Number::ZERO, 0));
        let end = &from + &Number::from(count as i64);
        let within_reach = &from - &MARGIN.into()..&end + &MARGIN.into();
        let (near, far): (Vec<_>, Vec<_>) =
            array.cells().partition(|(index, _)| within_reach.contains(index));
        let from = near.first().map_or(&from, |(lowest, _)| (*lowest).min(&from)).clone();
        let end = near.last().map_or(end.clone(), |(highest, _)| (*highest + &Number::ONE).max(end));
        let indexes = std::iter::successors(Some(from.clone()), |index| Some(index + &Number::ONE));
        let values =
            indexes.take_while(|index| *index < end).map(|index| array.get(&index).clone()).collect();
        let far =
            far.into_iter().map(|(index, value)| (format!("{name}[{index}]"), Shown::Scalar(value.clone())));
        std::iter::once((name.to_string(), Shown::Array { from, values, elsewhere: None }))
            .chain(far)
            .collect()
    }
}
