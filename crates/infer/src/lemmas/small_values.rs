//! Tests formulas on small values, which is far cheaper than failing to prove them.

use liffig_logic::{Array, Evaluator, Number, Sort, State, Term, Theory, Value};

const STATES: usize = 160;
/// The largest integer in a test. The first states have smaller ones, which make better witnesses.
pub(super) const WIDE: i64 = 14;
const STEPS: u64 = 4_000;

/// The same states each time, with a value for every variable and function in `terms`.
pub(super) fn states<'a>(
    theory: &'a Theory,
    terms: &'a [Term],
    largest: i64,
) -> impl Iterator<Item = State> + 'a {
    let (variables, mut random) = (Term::free_variables(terms), fastrand::Rng::with_seed(0));
    (0..STATES).map(move |nth| {
        let reach = 1 + largest * nth as i64 / STATES as i64;
        let mut state = State::default();
        for variable in &variables {
            let value = value(variable.sort(), reach, &mut random);
            state.values.extend(variable.as_variable().map(|name| (name.clone(), value)));
        }
        state.fill(theory, terms.iter());
        state
    })
}

fn value(sort: Sort, reach: i64, random: &mut fastrand::Rng) -> Value {
    match sort.array_parts() {
        None if sort == Sort::Bool => Value::Bool(random.bool()),
        None if random.u8(..5) == 0 => random.i64(-1 - reach / 4..0).into(),
        None => random.i64(0..=reach).into(),
        Some((_, element)) => {
            let mut array = Array::filled(element.default_value());
            (0..=reach).for_each(|index| array.set(index.into(), value(element, 1 + reach / 3, random)));
            array.into()
        }
    }
}

fn evaluator<'a>(theory: &'a Theory, state: &'a State) -> Evaluator<'a> {
    let mut evaluator = Evaluator::new(theory, state);
    (evaluator.steps, evaluator.max_bits) = (STEPS, 256);
    evaluator
}

pub(super) fn truth(theory: &Theory, state: &State, formula: &Term) -> Option<bool> {
    evaluator(theory, state).truth(formula).ok()
}

pub(super) fn number(theory: &Theory, state: &State, term: &Term) -> Option<Number> {
    evaluator(theory, state).number(term).ok()
}

pub(super) fn counterexample(theory: &Theory, formula: &Term) -> Option<State> {
    states(theory, std::slice::from_ref(formula), WIDE)
        .find(|state| truth(theory, state, formula) == Some(false))
}
