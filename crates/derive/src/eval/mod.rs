//! A fast and inexact evaluator, for pruning.
//!
//! A state is one flat row of machine integers, and an array a small window of it. Reals count as integers, and a
//! quantifier with no range gets a small one. Whatever falls outside has no value. No verdict rests on any of this.

mod compile;
mod distance;
mod execute;
mod value;

use liffig_logic::{Number, Value};
use liffig_semantics::Translation;
use liffig_syntax::{Aggregation, BinaryOp, Comparison, ExprKind, Name, Program, Quantifier};
use rustc_hash::FxHashMap;

use crate::budget::Meter;
use crate::roles::Roles;
use crate::terms::number;
pub(crate) use execute::{Ending, Flow, Step};
pub(crate) use value::arithmetic;

pub(crate) type State = Vec<i64>;

/// The slot of the last value printed.
pub(crate) const PRINTED: usize = 0;
const NOTHING_PRINTED: i64 = 1 << 30;
/// A window begins at this index.
const FIRST_INDEX: i64 = -2;
/// Its length, beyond the greatest number in the start assertion.
const WINDOW: i64 = 18;
const LONGEST_WINDOW: i64 = 300;
/// The rows, and the columns, in the window of a matrix.
const SIDE: i64 = 9;
/// A row and a column are one number above this.
const PAIRS: i64 = 1 << 40;
const ROW: i64 = 1 << 12;

fn coordinates(pair: i64) -> (i64, i64) {
    let shifted = pair - PAIRS + ROW / 2;
    (shifted.div_euclid(ROW), shifted.rem_euclid(ROW) - ROW / 2)
}

fn is_pair(index: i64) -> bool {
    index > PAIRS / 2
}

/// An expression, with its names resolved and its segments as quantifiers. A truth is 1 or 0.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Number(i64),
    Slot(usize),
    /// Its value is its position among the places.
    Array(usize),
    /// Counted from the first parameter of the `def` that it is in.
    Bound(usize),
    Cell(Box<[Node; 2]>),
    Arithmetic(BinaryOp, Box<[Node; 2]>),
    Compare(Comparison, Box<[Node; 2]>),
    Not(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),
    Conditional(Box<[Node; 3]>),
    /// Whether it is the greatest, rather than the least.
    Extreme(bool, Vec<Node>),
    Call(usize, Vec<Node>),
    /// The ends, and a body in which one more name is bound.
    Quantified(Quantifier, Box<[Node; 3]>),
    Aggregate(Aggregation, Box<[Node; 3]>),
    /// The first or the last index of an array.
    End {
        array: Box<Node>,
        is_last: bool,
    },
    /// Two segments, each an array and its ends, hold the same values.
    Alike {
        segments: Box<[[Node; 3]; 2]>,
        in_order: bool,
    },
    Unknown,
}

/// Where a variable is in a state.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub first: usize,
    pub length: usize,
    pub is_array: bool,
    pub is_matrix: bool,
}

impl Place {
    pub fn slots(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.length
    }

    fn slot(&self, index: i64) -> Option<usize> {
        let offset = if self.is_matrix {
            let (row, column) = coordinates(is_pair(index).then_some(index)?);
            ((-1..SIDE - 1).contains(&column) && row < SIDE).then(|| (row + 1) * SIDE + column + 1)?
        } else {
            index.checked_sub(FIRST_INDEX)?
        };
        usize::try_from(offset).ok().filter(|it| *it < self.length).map(|it| self.first + it)
    }

    fn index(&self, offset: usize) -> i64 {
        let offset = offset as i64;
        if self.is_matrix {
            PAIRS + (offset / SIDE - 1) * ROW + offset % SIDE - 1
        } else {
            offset + FIRST_INDEX
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum When {
    Now,
    AtStart,
}

pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub meter: &'a Meter<'a>,
    pub places: Vec<Place>,
    /// Each variable's place now, and at the start.
    named: FxHashMap<Name, [usize; 2]>,
    /// By place: the ends of the allocated range.
    allocations: Vec<Option<[Node; 2]>>,
    /// Two for each `def`: now, and at the start.
    functions: Vec<Node>,
    /// By id, each procedure of the file.
    callees: Vec<Option<execute::Callee<'a>>>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, roles: &Roles, meter: &'a Meter<'a>) -> Machine<'a> {
        let callees =
            program.callees.iter().map(|it| it.procedure.is_some().then(|| execute::Callee::new(it, meter)));
        Machine { callees: callees.collect(), ..Machine::alone(program, roles, meter) }
    }

    /// A constant that records a start value shares the place of that value.
    fn alone(program: &'a Program, roles: &Roles, meter: &'a Meter<'a>) -> Machine<'a> {
        let start = program.reached(program.start.map(|start| &program.labels[start].assertion));
        let greatest = start.filter(|it| matches!(it.kind, ExprKind::Number(_))).filter_map(number);
        let window = WINDOW + greatest.filter(|it| *it < LONGEST_WINDOW).max().unwrap_or(0);
        let mut places = vec![Place { first: PRINTED, length: 1, is_array: false, is_matrix: false }];
        let mut named = FxHashMap::default();
        for variable in program.variables.iter().filter(|it| roles.recorded_by(&it.name).is_none()) {
            let (is_array, is_matrix) = (variable.ty.is_array(), variable.ty.is_matrix());
            let length = if is_matrix {
                SIDE * SIDE
            } else if is_array {
                window
            } else {
                1
            } as usize;
            let mut add = || {
                places.push(Place {
                    first: places[places.len() - 1].slots().end,
                    length,
                    is_array,
                    is_matrix,
                });
                places.len() - 1
            };
            let now = add();
            named.insert(
                variable.name.clone(),
                [now, if roles.changing.contains(&variable.name) { add() } else { now }],
            );
        }
        for variable in &program.variables {
            if let Some(&[_, at_start]) = roles.recorded_by(&variable.name).and_then(|it| named.get(it)) {
                named.insert(variable.name.clone(), [at_start; 2]);
            }
        }
        let allocations = vec![None; places.len()];
        let mut machine = Machine {
            program,
            meter,
            places,
            named,
            allocations,
            functions: Vec::new(),
            callees: Vec::new(),
        };
        machine.compile_declarations();
        machine
    }

    pub fn position(&self, variable: &str, when: When) -> Option<usize> {
        self.named.get(variable).map(|both| both[when as usize])
    }

    pub fn place(&self, variable: &str, when: When) -> Option<Place> {
        self.position(variable, when).map(|position| self.places[position])
    }

    pub fn blank(&self) -> State {
        let mut state = vec![0; self.places[self.places.len() - 1].slots().end];
        state[PRINTED] = NOTHING_PRINTED;
        state
    }

    /// Makes the start values those of now.
    pub fn begin(&self, state: &mut State) {
        for [now, at_start] in self.named.values().filter(|[now, at_start]| now != at_start) {
            state.copy_within(self.places[*now].slots(), self.places[*at_start].first);
        }
    }

    /// As much of the prover's state as fits.
    pub fn import(&self, translation: &Translation, found: &liffig_logic::State) -> Option<State> {
        let scalar = |value: &Value| value.as_bool().map(i64::from).or_else(|| value.as_number()?.to_i64());
        let mut state = self.blank();
        let now = self.program.variables.iter().map(|it| (&it.name, When::Now, &it.name));
        let at_start = (translation.initial_values().iter())
            .filter_map(|(now, initial)| Some((now.as_variable()?, When::AtStart, initial.as_variable()?)));
        for (variable, when, key) in at_start.chain(now) {
            let (Some(place), Some(value)) = (self.place(variable, when), found.values.get(key)) else {
                continue;
            };
            for offset in 0..place.length {
                let (index, (row, column)) = (place.index(offset), coordinates(place.index(offset)));
                let index =
                    if place.is_matrix { Number::pair(&row.into(), &column.into()) } else { index.into() };
                state[place.first + offset] =
                    scalar(value.as_array().map_or(value, |array| array.get(&index)))?;
            }
        }
        Some(state)
    }

    /// The positions of the places that `node` may read.
    pub fn reads(&self, node: &Node) -> Vec<usize> {
        let (mut read, mut pending, mut entered) = (Vec::new(), vec![node], Vec::new());
        while let Some(node) = pending.pop() {
            match node {
                Node::Slot(slot) => read.push(self.owner(*slot)),
                Node::Array(position) => read.push(*position),
                Node::Call(function, _) if !entered.contains(function) => {
                    entered.push(*function);
                    pending.push(&self.functions[*function]);
                }
                _ => {}
            }
            pending.extend(node.children());
        }
        read
    }

    /// The position of the place that has this slot.
    pub fn owner(&self, slot: usize) -> usize {
        self.places.partition_point(|place| place.first <= slot) - 1
    }
}

impl Node {
    pub fn children(&self) -> &[Node] {
        match self {
            Node::Number(_) | Node::Slot(_) | Node::Array(_) | Node::Bound(_) | Node::Unknown => &[],
            Node::Cell(two) | Node::Arithmetic(_, two) | Node::Compare(_, two) => &**two,
            Node::Not(one) | Node::End { array: one, .. } => std::slice::from_ref(one),
            Node::And(all) | Node::Or(all) | Node::Extreme(_, all) | Node::Call(_, all) => all,
            Node::Conditional(three) | Node::Quantified(_, three) | Node::Aggregate(_, three) => &**three,
            Node::Alike { segments, .. } => segments.as_flattened(),
        }
    }

    pub fn contains(&self, test: &dyn Fn(&Node) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    pub fn is_known(&self) -> bool {
        !self.contains(&|it| matches!(it, Node::Unknown))
    }

    pub fn into_conjuncts(self) -> Vec<Node> {
        match self {
            Node::And(all) => all.into_iter().flat_map(Node::into_conjuncts).collect(),
            other => vec![other],
        }
    }
}
