use fastrand::Rng;

use crate::{Array, Element, Evaluator, Sort, State, Stuck, Term, Theory};

fn integer(name: &str) -> Term {
    Term::variable(name, Sort::Int)
}

fn truth(formula: &Term, state: &State) -> Result<bool, Stuck> {
    Evaluator::new(&Theory::default(), state).truth(formula)
}

/// Compares variables, constants and cells of `a`, so that nothing changes beyond 10 from zero.
fn body(random: &mut Rng, variables: &[Term], depth: u32) -> Term {
    if depth > 0 {
        let (a, b) = (body(random, variables, depth - 1), body(random, variables, depth - 1));
        return if random.bool() { a.and(&b) } else { a.or(&b) };
    }
    let mut place = || random.choice(variables).unwrap().offset(random.i64(-1..=1));
    let (a, b, constant) = (place(), place(), Term::int(random.i64(-4..=4)));
    let array = Term::variable("a", Sort::Array(Element::Int));
    let (a, b) = match random.usize(..4) {
        0 => (a, b),
        1 => (a.times(&Term::int(2)), constant),
        2 => (array.select(&a), constant),
        _ => (array.select(&a), array.select(&b)),
    };
    let test = if random.bool() { a.le(&b) } else { a.equals(&b) };
    if random.bool() { test } else { !test }
}

#[test]
fn a_quantifier_over_all_integers_agrees_with_enumeration() {
    let mut answers = [0, 0];
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let mut array = Array::filled(0.into());
        (0..3).for_each(|_| array.set(random.i64(-5..=5).into(), random.i64(-3..=3).into()));
        let mut state = State::default();
        state.values.insert("a".into(), array.into());
        let variables = [integer("j"), integer("k")][..random.usize(1..=2)].to_vec();
        let body = body(&mut random, &variables, 2);
        let answer = truth(&Term::exists(variables, &body), &state);
        let mut pairs = (-16..=16).flat_map(|j| (-16..=16).map(move |k| (j, k)));
        let expected = pairs.any(|(j, k)| {
            state.values.extend([("j".into(), j.into()), ("k".into(), k.into())]);
            truth(&body, &state) == Ok(true)
        });
        assert_eq!(answer, Ok(expected), "seed {seed}: {body:?}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|count| *count > 10), "{answers:?}");
}

#[test]
fn samples_that_find_no_witness_settle_nothing() {
    let k = integer("k");
    let has_root = |square| Term::exists(vec![k.clone()], &k.times(&k).equals(&Term::int(square)));
    assert_eq!(truth(&has_root(9), &State::default()), Ok(true));
    assert_eq!(truth(&has_root(1_000_000), &State::default()), Err(Stuck::Unbounded));
}

#[test]
fn a_partial_operation_is_stuck_unless_another_part_decides() {
    let (zero, state) = (Term::int(0), State::default());
    let unknown = Term::int(1).over(&zero).equals(&zero);
    assert_eq!(truth(&unknown, &state), Err(Stuck::DivisionByZero));
    assert_eq!(truth(&Term::int(2).pow(&Term::int(-1)).le(&zero), &state), Err(Stuck::NegativeExponent));
    let state = State { values: [("x".into(), 0.into())].into_iter().collect(), ..state };
    assert_eq!(truth(&unknown.or(&integer("x").le(&zero)), &state), Ok(true));
    assert_eq!(truth(&unknown.and(&integer("x").le(&zero)), &state), Err(Stuck::DivisionByZero));
}
