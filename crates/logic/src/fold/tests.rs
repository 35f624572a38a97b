//! The laws are trusted, so each is held against the evaluator on many small states.

use itertools::iproduct;

use super::{Combiner, kept_by_permutations};
use crate::{Array, Element, Evaluator, Sort, State, Stuck, Term, Theory};

const COMBINERS: [Combiner; 4] = [Combiner::Sum, Combiner::Product, Combiner::Max, Combiner::Min];
const INTEGERS: [&str; 6] = ["low", "high", "m", "i", "j", "x"];

fn int(name: &str) -> Term {
    Term::variable(name, Sort::Int)
}

fn array(name: &str) -> Term {
    Term::variable(name, Sort::Array(Element::Int))
}

fn bodies(a: &Term) -> Vec<Term> {
    let (k, x, inner) = (int("k"), int("x"), int("inner"));
    let count = |test: Term| test.ite(&Term::int(1), &Term::int(0));
    let is_repeated = inner.within(&Term::int(0), &k.offset(-1)).and(&a.select(&inner).equals(&a.select(&k)));
    vec![
        a.select(&k),
        x.clone(),
        a.select(&k).times(&a.select(&k)),
        a.select(&k).plus(&a.select(&k.offset(1))),
        a.select(&k).plus(&a.select(&x)),
        a.select(&x.minus(&k)).times(&k),
        a.select(&k.over(&Term::int(2))),
        a.select(&a.select(&k)),
        a.select(&k).times(&array("b").select(&k)),
        a.select(&k).modulo(&Term::int(-3)).offset(-1),
        count(a.select(&k).lt(&x)),
        count(Term::exists(vec![inner.clone()], &is_repeated)),
        Term::fold(Combiner::Sum, &inner, (&Term::int(0), &k), &a.select(&inner)),
    ]
}

fn states() -> Vec<State> {
    let mut seed = 1u64;
    let mut next = move |count: u64| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((seed >> 33) % count) as i64
    };
    let state = |_| {
        let mut state = State::default();
        state.values.extend(INTEGERS.map(|name| (name.into(), (next(5) - 1).into())));
        for name in ["a", "b"] {
            let mut cells = Array::filled(1.into());
            (-1..5).for_each(|index| cells.set(index.into(), (next(4) - 1).into()));
            state.values.insert(name.into(), cells.into());
        }
        state
    };
    (0..60).map(state).collect()
}

#[test]
fn every_law_holds() {
    let (a, low, high, i) = (array("a"), int("low"), int("high"), int("i"));
    let arrays = [a.clone(), a.store(&i, &int("x")), a.swapped(&i, &int("j"))];
    let (theory, states, mut confirmed) = (Theory::default(), states(), 0);
    for (combiner, body) in iproduct!(COMBINERS, arrays.iter().flat_map(bodies)) {
        let term = Term::fold(combiner, &int("k"), (&low, &high), &body);
        let other = Term::fold(combiner, &int("k"), (&i, &int("m")), &array("b").select(&int("k")));
        let (fold, other) = (term.as_fold().unwrap(), other.as_fold().unwrap());
        let short = fold.over(&low, &low.offset(2));
        let mut laws =
            [fold.laws(), short.as_fold().unwrap().laws(), fold.signs(), fold.of_terms(), fold.mean()]
                .concat();
        laws.extend(
            [fold.split(&int("m"))]
                .into_iter()
                .chain(fold.compared_with(&other))
                .chain(other.compared_with(&fold)),
        );
        let permutation = a.same_multiset((low.clone(), high.clone()), &array("b"), (i.clone(), int("m")));
        let kept = kept_by_permutations(&[permutation.clone(), term.le(&i)]);
        laws.extend(kept.iter().map(|law| permutation.implies(law)));
        for (law, state) in iproduct!(&laws, &states) {
            assert_eq!(Evaluator::new(&theory, state).truth(law), Ok(true), "{law:?} in {state:?}");
            confirmed += 1;
        }
    }
    assert!(confirmed > 50_000);
}

#[test]
fn bodies_of_one_form_are_one_function() {
    let sum = |index: &str, name: &str, factor: Term| {
        let body = factor.times(&array(name).select(&int(index)));
        Term::fold(Combiner::Sum, &int(index), (&Term::int(0), &int("n")), &body)
    };
    assert_eq!(sum("k", "a", int("x")).op(), sum("j", "b", int("y").offset(1)).op());
    assert_eq!(sum("k", "a", int("x")).substitute(&[(int("x"), int("k"))]), sum("j", "a", int("k")));
}

#[test]
fn nothing_is_evaluated_over_an_empty_range() {
    let (theory, state) = (Theory::default(), State::default());
    let values = COMBINERS.map(|combiner| {
        let term = Term::fold(combiner, &int("k"), (&Term::int(1), &Term::int(0)), &int("unset"));
        Evaluator::new(&theory, &state).value(&term)
    });
    assert_eq!(values, [Ok(0.into()), Ok(1.into()), Err(Stuck::EmptyRange), Err(Stuck::EmptyRange)]);
}
