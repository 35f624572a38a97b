//! The meaning of terms. Runs programs and confirms witnesses, so it never guesses: it gets stuck instead.

mod fold;
mod quantifier;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Array, Axis, Meaning, Name, Number, Op, Sort, Term, Theory, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    pub values: FxHashMap<Name, Value>,
    /// Uninterpreted functions. One that is listed is zero or false wherever its table is silent.
    pub tables: BTreeMap<Name, BTreeMap<Vec<Value>, Value>>,
}

impl State {
    /// Gives every variable and uninterpreted function of these terms that has no value its default.
    pub fn fill<'a>(&mut self, theory: &'a Theory, terms: impl Iterator<Item = &'a Term> + Clone) {
        for variable in Term::free_variables(terms.clone()) {
            if let Some(name) = variable.as_variable() {
                self.values.entry(name.clone()).or_insert_with(|| variable.sort().default_value());
            }
        }
        for (name, function) in theory.used_by(terms) {
            if matches!(function.meaning, Meaning::Uninterpreted) {
                self.tables.entry(name.clone()).or_default();
            }
        }
    }
}

/// Why a term has no known value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stuck {
    Unset(Name),
    /// A function with no usable definition.
    Uninterpreted(Name),
    /// It has no formal meaning.
    Opaque,
    DivisionByZero,
    NegativeExponent,
    /// A maximum or minimum of nothing.
    EmptyRange,
    /// A read of this array, at this index, outside its entry in [`Evaluator::ranges`].
    OutOfRange(Name, Number),
    /// A quantifier over infinitely many values that could not be settled.
    Unbounded,
    NumberTooLarge,
    /// Out of steps, or recursion too deep.
    TooLong,
    IllSorted,
}

pub struct Evaluator<'a> {
    theory: &'a Theory,
    state: &'a State,
    /// Quantified variables and parameters, innermost last.
    bound: Vec<(Term, Value)>,
    applied: FxHashMap<(Name, Vec<Value>), Value>,
    /// What is left of the budget: one step for each node visited.
    pub steps: u64,
    /// How much deeper terms and recursion may nest. A level takes up to 500 bytes of stack.
    pub depth: u32,
    pub max_bits: u64,
    /// The indexes at which a function may read each of these arrays of the state.
    pub ranges: &'a [(Name, Bounds)],
}

/// A set of indexes.
#[derive(Clone, Debug)]
pub enum Bounds {
    Range(std::ops::Range<Number>),
    /// The rows, then the columns.
    Rectangle([std::ops::Range<Number>; 2]),
}

impl Bounds {
    pub fn contains(&self, index: &Number) -> bool {
        match self {
            Bounds::Range(range) => range.contains(index),
            Bounds::Rectangle(sides) => {
                sides.iter().zip(index.coordinates()).all(|(side, at)| side.contains(&at))
            }
        }
    }
}

type Evaluated<T> = Result<T, Stuck>;

impl<'a> Evaluator<'a> {
    pub fn new(theory: &'a Theory, state: &'a State) -> Evaluator<'a> {
        let (bound, applied) = Default::default();
        // Some hundredths of a second, a megabyte of stack, and room for a product of any two numbers of a proof.
        Evaluator {
            theory,
            state,
            bound,
            applied,
            steps: 300_000,
            depth: 2_000,
            max_bits: 2 * Number::MOST_BITS,
            ranges: &[],
        }
    }

    pub fn truth(&mut self, term: &Term) -> Evaluated<bool> {
        self.value(term)?.as_bool().ok_or(Stuck::IllSorted)
    }

    pub fn number(&mut self, term: &Term) -> Evaluated<Number> {
        if let Value::Number(number) = self.value(term)? { Ok(number) } else { Err(Stuck::IllSorted) }
    }

    fn array(&mut self, term: &Term) -> Evaluated<Arc<Array>> {
        if let Value::Array(array) = self.value(term)? { Ok(array) } else { Err(Stuck::IllSorted) }
    }

    pub fn value(&mut self, term: &Term) -> Evaluated<Value> {
        self.spend(1)?;
        self.depth = self.depth.checked_sub(1).ok_or(Stuck::TooLong)?;
        let value = self.dispatch(term);
        self.depth += 1;
        value
    }

    fn spend(&mut self, steps: u64) -> Evaluated<()> {
        self.steps = self.steps.saturating_sub(steps);
        if self.steps == 0 { Err(Stuck::TooLong) } else { Ok(()) }
    }

    fn dispatch(&mut self, term: &Term) -> Evaluated<Value> {
        let args = term.args();
        let truth = match term.op() {
            Op::Number(number) => return Ok(Value::Number(number.clone())),
            Op::Variable(name) => return self.variable(term, name),
            Op::Opaque(..) => return Err(Stuck::Opaque),
            Op::ToReal => return self.value(&args[0]),
            Op::Ite => {
                return self.truth(&args[0]).and_then(|holds| self.value(&args[if holds { 1 } else { 2 }]));
            }
            Op::Add => return self.arithmetic(args, |a, b| Ok(a + b)),
            Op::Mul => return self.arithmetic(args, |a, b| Ok(a * b)),
            Op::Div if term.sort() == Sort::Real => {
                return self.arithmetic(args, |a, b| a.ratio(b).ok_or(Stuck::DivisionByZero));
            }
            Op::Div => return self.arithmetic(args, |a, b| Ok(a.div_rem(b).ok_or(Stuck::DivisionByZero)?.0)),
            Op::Mod => return self.arithmetic(args, |a, b| Ok(a.div_rem(b).ok_or(Stuck::DivisionByZero)?.1)),
            Op::Pow => return self.power(args),
            Op::Pair => return self.arithmetic(args, |row, column| Ok(Number::pair(row, column))),
            Op::Coordinate(axis) => return self.coordinate(&args[0], *axis),
            Op::Select => return self.select(&args[0], &args[1]),
            Op::Store => return self.store(&args[0], &args[1], &args[2]),
            Op::Apply(name) => return self.apply(name, args, term.sort()),
            Op::Fold(..) => return self.fold(term),
            Op::Bool(truth) => Ok(*truth),
            Op::Not => self.truth(&args[0]).map(|truth| !truth),
            Op::And => self.connective(args, false),
            Op::Or => self.connective(args, true),
            Op::Eq => self.value(&args[0]).and_then(|a| Ok(a == self.value(&args[1])?)),
            Op::Le => self.compare(args, Ordering::is_le),
            Op::Lt => self.compare(args, Ordering::is_lt),
            Op::Forall => self.deciding_instance(term).map(|values| values.is_none()),
            Op::Exists => self.deciding_instance(term).map(|values| values.is_some()),
            Op::Permutation => self.permutation(&args[0], &args[1], &args[2..]),
            Op::SameMultiset => self.same_multiset(args),
        };
        truth.map(Value::Bool)
    }

    fn variable(&self, term: &Term, name: &Name) -> Evaluated<Value> {
        let bound = self.bound.iter().rev().find(|(variable, _)| variable == term).map(|(_, value)| value);
        bound.or_else(|| self.state.values.get(name)).cloned().ok_or_else(|| Stuck::Unset(name.clone()))
    }

    fn compare(&mut self, args: &[Term], holds: impl Fn(Ordering) -> bool) -> Evaluated<bool> {
        Ok(holds(self.number(&args[0])?.cmp(&self.number(&args[1])?)))
    }

    /// One deciding part settles it, whatever the parts with no known value are.
    fn connective(&mut self, parts: &[Term], deciding: bool) -> Evaluated<bool> {
        let mut outcome = Ok(!deciding);
        for part in parts {
            match self.truth(part) {
                Ok(truth) if truth == deciding => return Ok(deciding),
                Ok(_) => {}
                Err(Stuck::TooLong) => return Err(Stuck::TooLong),
                Err(stuck) => outcome = outcome.and(Err(stuck)),
            }
        }
        outcome
    }

    fn power(&mut self, args: &[Term]) -> Evaluated<Value> {
        let max_bits = self.max_bits;
        self.arithmetic(args, |base, exponent| {
            let stuck = if exponent.is_negative() { Stuck::NegativeExponent } else { Stuck::NumberTooLarge };
            base.pow(exponent, max_bits).ok_or(stuck)
        })
    }

    fn arithmetic(
        &mut self,
        args: &[Term],
        operation: impl Fn(&Number, &Number) -> Evaluated<Number>,
    ) -> Evaluated<Value> {
        let result = operation(&self.number(&args[0])?, &self.number(&args[1])?)?;
        if result.bits() > self.max_bits {
            return Err(Stuck::NumberTooLarge);
        }
        self.spend(result.bits() / 64)?;
        Ok(Value::Number(result))
    }

    fn coordinate(&mut self, index: &Term, axis: Axis) -> Evaluated<Value> {
        let index = self.number(index)?;
        self.spend(index.bits() / 8)?;
        Ok(Value::Number(index.coordinates()[axis as usize].clone()))
    }

    fn select(&mut self, array: &Term, index: &Term) -> Evaluated<Value> {
        let index = self.number(index)?;
        // Looks through stores, so that reading does not copy the array.
        let mut array = array;
        while let (Op::Store, [below, stored_at, stored]) = array.parts() {
            if self.number(stored_at)? == index {
                return self.value(stored);
            }
            array = below;
        }
        let array = self.array(array)?;
        if !self.bound.is_empty()
            && let Some(name) = self.forbidding(&array, &index)
        {
            return Err(Stuck::OutOfRange(name.clone(), index));
        }
        Ok(array.get(&index).clone())
    }

    /// The array of the state that `array` is, if `index` is outside its range. After `a := b` it could be either.
    fn forbidding(&self, array: &Arc<Array>, index: &Number) -> Option<&Name> {
        let is_it = |value: &Value| matches!(value, Value::Array(own) if Arc::ptr_eq(own, array));
        let excluded =
            || self.ranges.iter().filter(|(_, range)| !range.contains(index)).map(|(name, _)| name);
        let name = excluded().find(|name| self.state.values.get(*name).is_some_and(is_it))?;
        let mut copies = self.state.values.iter().filter(|(_, value)| is_it(value));
        copies.all(|(copy, _)| excluded().any(|name| name == copy)).then_some(name)
    }

    fn store(&mut self, array: &Term, index: &Term, value: &Term) -> Evaluated<Value> {
        let mut array = self.array(array)?;
        Arc::make_mut(&mut array).set(self.number(index)?, self.value(value)?);
        Ok(Value::Array(array))
    }

    fn apply(&mut self, name: &Name, args: &[Term], sort: Sort) -> Evaluated<Value> {
        let values = args.iter().map(|arg| self.value(arg)).collect::<Evaluated<Vec<Value>>>()?;
        let unusable = || Stuck::Uninterpreted(name.clone());
        let function = self.theory.function(name).ok_or_else(unusable)?;
        match &function.meaning {
            Meaning::Withheld => Err(unusable()),
            Meaning::Uninterpreted => {
                let table = self.state.tables.get(name).ok_or_else(unusable)?;
                Ok(table.get(&values).cloned().unwrap_or_else(|| sort.default_value()))
            }
            Meaning::Defined { body, .. } => {
                let key = (name.clone(), values);
                if let Some(known) = self.applied.get(&key) {
                    return Ok(known.clone());
                }
                let outer = self.bound.len();
                self.bound.extend(function.head.args().iter().cloned().zip(key.1.iter().cloned()));
                let value = self.value(body);
                self.bound.truncate(outer);
                self.applied.insert(key, value.clone()?);
                value
            }
        }
    }

    fn same_multiset(&mut self, args: &[Term]) -> Evaluated<bool> {
        Ok(self.multiset(&args[0], &args[2], &args[3])? == self.multiset(&args[1], &args[4], &args[5])?)
    }

    /// How often each value occurs in a range.
    fn multiset(&mut self, array: &Term, low: &Term, high: &Term) -> Evaluated<BTreeMap<Value, Number>> {
        let (array, low, high) = (self.array(array)?, self.number(low)?, self.number(high)?);
        self.spend(array.cells().len() as u64)?;
        let mut counts: BTreeMap<Value, Number> = BTreeMap::new();
        let mut others = &(&high - &low) + &Number::ONE;
        for (_, value) in array.cells().filter(|(index, _)| low <= **index && **index <= high) {
            let count = counts.entry(value.clone()).or_insert(Number::ZERO);
            (*count, others) = (&*count + &Number::ONE, &others - &Number::ONE);
        }
        counts.extend(others.is_positive().then(|| (array.elsewhere().clone(), others)));
        Ok(counts)
    }

    fn permutation(&mut self, a: &Term, b: &Term, range: &[Term]) -> Evaluated<bool> {
        let (a, b) = (self.array(a)?, self.array(b)?);
        let range = match range {
            [low, high] => Some(self.number(low)?..=self.number(high)?),
            _ => None,
        };
        if a.elsewhere() != b.elsewhere() {
            return Ok(false);
        }
        self.spend((a.cells().len() + b.cells().len()) as u64)?;
        let only_in_b = b.cells().filter(|(index, _)| a.get(index) == a.elsewhere());
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (index, _) in a.cells().chain(only_in_b).filter(|(index, _)| a.get(index) != b.get(index)) {
            if range.as_ref().is_some_and(|range| !range.contains(index)) {
                return Ok(false);
            }
            left.push(a.get(index));
            right.push(b.get(index));
        }
        left.sort();
        right.sort();
        Ok(left == right)
    }
}
