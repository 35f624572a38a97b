//! Tries plain values one by one. That finds a state sooner than reasoning does where arithmetic is not
//! linear, and where a quantifier spans more cells than can be settled one at a time.

use crate::{Array, Element, Evaluator, Number, Op, Sort, State, Term, Theory, Value};

/// Tried in this order, in rounds of these widths, so that the model with the plainest numbers is found first.
const VALUES: [i64; 16] = [0, 1, 2, -1, 3, -2, 4, 5, -3, 6, 7, 8, 9, -4, 10, 12];
const WIDTHS: [usize; 5] = [2, 4, 6, 9, 16];
/// Enough for a recursion on small arguments. One that needs more is taken to fail, which only loses a guess.
const STEPS_PER_FACT: u64 = 2_000;
/// A number of this size beside a quantifier is taken for the length of an array. The search fills a shorter one
/// cell by cell, and a longer one takes too long to evaluate.
const LENGTHS: std::ops::RangeInclusive<i64> = 16..=10_000;
/// Allows for a second quantifier inside the first.
const STEPS_PER_CELL: u64 = 2_000;
/// What one look at a cell costs.
const STEPS_TO_START: i64 = 20;
/// Of the constants in the facts. Each adds three values for every variable.
const MOST_LANDMARKS: usize = 4;

struct Guess<'a> {
    theory: &'a Theory,
    /// Each variable, with the facts that can be evaluated once it and those before it have values.
    stages: Vec<(Term, Vec<&'a Term>)>,
    /// What is tried beyond the small values.
    landmarks: Vec<i64>,
    arrays: Vec<Value>,
    state: State,
    steps_per_fact: u64,
    steps_left: u64,
}

fn has(facts: &[Term], test: impl Fn(&Term) -> bool) -> bool {
    facts.iter().any(|fact| fact.any(&mut |term| test(term)))
}

/// The integers in the facts, the largest first.
fn constants(facts: &[Term]) -> Vec<i64> {
    let mut found = Vec::new();
    facts
        .iter()
        .for_each(|fact| fact.walk(&mut |term| found.extend(term.as_number().and_then(Number::to_i64))));
    found.retain(|number| (2..=*LENGTHS.end()).contains(number));
    found.sort_unstable_by(|a, b| b.cmp(a));
    found.dedup();
    found
}

/// Arrays of one value throughout, and ones that rise and fall up to `length`.
fn plain_arrays(values: &[i64], length: i64) -> Vec<Value> {
    let slope = |step: i64, last: i64| {
        let mut array = Array::filled(0.into());
        (0..=last).for_each(|index| array.set(index.into(), (step * index).into()));
        array
    };
    let level = [0, 1, -1].iter().chain(values).map(|value| Array::filled((*value).into()));
    level.chain([slope(1, length), slope(-1, length), slope(1, length + 1)]).map(Value::from).collect()
}

/// Always completing the fact that lacks the fewest variables refutes bad values early.
fn stages(facts: &[Term]) -> Vec<(Term, Vec<&Term>)> {
    let mut waiting: Vec<(&Term, Vec<Term>)> =
        facts.iter().map(|fact| (fact, Term::free_variables([fact]))).collect();
    waiting.iter_mut().for_each(|(_, lacking)| lacking.retain(|variable| variable.sort() != Sort::RealSet));
    let mut stages = Vec::new();
    while let Some((_, lacking)) =
        waiting.iter().filter(|(_, lacking)| !lacking.is_empty()).min_by_key(|(_, lacking)| lacking.len())
    {
        let variable = lacking[0].clone();
        waiting.iter_mut().for_each(|(_, lacking)| lacking.retain(|other| *other != variable));
        let complete = waiting.extract_if(.., |(_, lacking)| lacking.is_empty()).map(|(fact, _)| fact);
        stages.push((variable, complete.collect()));
    }
    stages
}

/// `None` too where guessing is not called for.
pub(super) fn find_model(theory: &Theory, facts: &[Term], steps: usize) -> Option<State> {
    let (mut landmarks, mut arrays, mut steps_per_fact) = (Vec::new(), Vec::new(), STEPS_PER_FACT);
    if has(facts, |term| matches!(term.sort(), Sort::Array(_))) {
        let mut constants = constants(facts);
        constants.truncate(MOST_LANDMARKS);
        let length = *constants.first().filter(|length| LENGTHS.contains(length))?;
        // A small budget would not last through one look at every cell.
        (steps as i64 > STEPS_TO_START * length
            && has(facts, |term| *term.op() == Op::Forall || term.is_fold()))
        .then_some(())?;
        landmarks = constants.iter().flat_map(|constant| [*constant, constant + 1, constant - 1]).collect();
        arrays = plain_arrays(&constants, length);
        steps_per_fact = (length as u64 * STEPS_PER_CELL).min(steps as u64);
    } else if !has(facts, |term| term.is_nonlinear() || matches!(term.op(), Op::Apply(_) | Op::Fold(..))) {
        return None;
    }
    let mut state = State::default();
    state.fill(theory, facts.iter());
    let (stages, steps_left) = (stages(facts), steps as u64);
    let mut guess = Guess { theory, stages, landmarks, arrays, state, steps_per_fact, steps_left };
    WIDTHS.into_iter().any(|width| guess.assign(0, width)).then_some(guess.state)
}

impl Guess<'_> {
    fn evaluator(&self) -> Evaluator<'_> {
        let mut evaluator = Evaluator::new(self.theory, &self.state);
        (evaluator.steps, evaluator.max_bits) = (self.steps_per_fact, 256);
        evaluator
    }

    fn values(&self, sort: Sort, width: usize) -> Vec<Value> {
        let truths = [false, true].map(Value::Bool);
        match sort {
            Sort::Bool => truths.into(),
            Sort::Array(Element::Bool) => truths.map(|truth| Array::filled(truth).into()).into(),
            Sort::Array(_) => self.arrays.clone(),
            _ => VALUES[..width].iter().chain(&self.landmarks).map(|value| (*value).into()).collect(),
        }
    }

    fn assign(&mut self, stage: usize, width: usize) -> bool {
        let Some((variable, _)) = self.stages.get(stage) else { return true };
        let Some(name) = variable.as_variable().cloned() else { return false };
        let forced = self.forced_value(stage);
        for value in forced.map_or_else(|| self.values(variable.sort(), width), |value| vec![value]) {
            if self.steps_left == 0 {
                break;
            }
            self.state.values.insert(name.clone(), value);
            let mut evaluator = self.evaluator();
            let holds = self.stages[stage].1.iter().all(|fact| evaluator.truth(fact) == Ok(true));
            let spent = 1 + (self.steps_per_fact - evaluator.steps) / 2;
            self.steps_left = self.steps_left.saturating_sub(spent);
            if holds && self.assign(stage + 1, width) {
                return true;
            }
        }
        false
    }

    /// The value that an equation `variable = term` dictates, however large.
    fn forced_value(&self, stage: usize) -> Option<Value> {
        let (variable, facts) = &self.stages[stage];
        let value = facts.iter().find_map(|fact| match fact.parts() {
            (Op::Eq, [a, b] | [b, a]) if a == variable && !b.contains(variable) => Some(b),
            _ => None,
        })?;
        self.evaluator().value(value).ok()
    }
}
