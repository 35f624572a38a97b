//! Each test makes facts that one rule bears on, and denies those that are false in a planted state. Whatever is then
//! called unsat has that state for a counterexample. With the last fact turned round, some must be unsat.

use fastrand::Rng;

use super::{Expect, decide};
use crate::{Answer, Array, Element, Evaluator, Query, Sort, State, Term, Theory, Value};

fn integer(name: &str) -> Term {
    Term::variable(name, Sort::Int)
}

fn pick<T: Clone>(random: &mut Rng, all: &[T]) -> T {
    random.choice(all).unwrap().clone()
}

fn respects_planted_states(rounds: u64, make: fn(&mut Rng, &mut State) -> Vec<Term>) {
    let rounds = rounds * std::env::var("LIFFIG_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    let (theory, mut proofs) = (&Theory::default(), 0);
    let is_unsat = |facts: &[Term]| {
        decide(&Query { theory, facts: facts.to_vec() }, Expect::ProofOnly, 60_000) == Answer::Unsat
    };
    for seed in 0..rounds {
        let mut state = State::default();
        let made = make(&mut Rng::with_seed(seed), &mut state);
        let as_planted =
            |fact: Term| Some(if Evaluator::new(theory, &state).truth(&fact).ok()? { fact } else { !fact });
        let mut facts: Vec<Term> = made.into_iter().filter_map(as_planted).collect();
        assert!(!is_unsat(&facts), "seed {seed}: {facts:#?} holds in {state:?}");
        let last = facts.pop();
        facts.extend(last.map(|last| !last));
        proofs += u64::from(is_unsat(&facts));
    }
    println!("{proofs} proofs in {rounds} rounds");
    assert!(proofs > rounds / 10, "only {proofs} proofs in {rounds} rounds");
}

fn plant(
    random: &mut Rng,
    state: &mut State,
    names: &[&str],
    range: std::ops::RangeInclusive<i64>,
) -> Vec<Term> {
    state.values.extend(names.iter().map(|name| ((*name).into(), random.i64(range.clone()).into())));
    names.iter().map(|name| integer(name)).collect()
}

fn polynomial(random: &mut Rng, variables: &[Term], depth: u32) -> Term {
    if depth == 0 {
        return if random.usize(..5) == 0 { Term::int(random.i64(-3..=3)) } else { pick(random, variables) };
    }
    let (a, b) = (polynomial(random, variables, depth - 1), polynomial(random, variables, depth - 1));
    pick(random, &[a.plus(&b), a.minus(&b), a.times(&b), a.times(&b), a.clone()])
}

#[test]
fn congruences_modulo_a_term() {
    respects_planted_states(400, |random, state| {
        let variables = plant(random, state, &["x", "y", "z"], -6..=6);
        let [m, n] = &plant(random, state, &["m", "n"], -3..=4)[..] else { unreachable!() };
        let constant = Term::int(random.i64(2..=9));
        let modulus =
            pick(random, &[m.clone(), m.clone(), m.offset(1), m.times(n), m.times(&Term::int(2)), constant]);
        let (x, y, zero) = (&variables[0], &variables[1], Term::int(0));
        let congruent = |a: &Term, b: &Term| a.modulo(&modulus).equals(&b.modulo(&modulus));
        let (p, q) = (polynomial(random, &variables, 2), polynomial(random, &variables, 1));
        let at_y = p.substitute(&[(x.clone(), y.clone())]);
        let claims = [
            congruent(&p, &at_y),
            congruent(&p, &q),
            congruent(&x.pow(n), &y.pow(n)),
            p.minus(&at_y).modulo(&modulus).equals(&zero),
            p.modulo(m).equals(&q),
            p.modulo(&modulus).le(&q.modulo(&modulus)),
            p.equals(&q),
        ];
        vec![
            zero.lt(&modulus),
            modulus.equals(&zero),
            zero.le(n),
            congruent(x, y),
            pick(random, &claims),
            pick(random, &claims),
        ]
    });
}

#[test]
fn remainders_of_polynomials_by_numbers() {
    respects_planted_states(400, |random, state| {
        let variables = plant(random, state, &["x", "y"], -40..=40);
        let (modulus, some) = (Term::int(random.i64(2..=24)), random.usize(1..=2));
        let mut has_remainder = |depth| {
            let dividend = polynomial(random, &variables[..some], depth).times(&variables[0]);
            dividend.modulo(&modulus).equals(&Term::int(random.i64(0..4)))
        };
        vec![has_remainder(0), has_remainder(1), has_remainder(2)]
    });
}

#[test]
fn formulas_of_one_shape() {
    respects_planted_states(300, |random, state| {
        let [x, y] = &plant(random, state, &["x", "y"], 2..=4)[..] else { unreachable!() };
        let mut variables = ["i", "j", "k"].map(integer)[..random.usize(1..=3)].to_vec();
        variables.insert(0, x.clone());
        let mut formula = polynomial(random, &variables, 2).le(&polynomial(random, &variables, 1));
        while let [_, .., innermost] = &variables[..] {
            let range = innermost.within(&Term::int(0), &pick(random, &variables[..variables.len() - 1]));
            formula = Term::forall(
                vec![innermost.clone()],
                &range.implies(&if random.bool() { formula } else { !formula }),
            );
            variables.pop();
        }
        vec![x.le(y), y.le(x), formula.clone(), formula.substitute(&[(x.clone(), y.clone())])]
    });
}

#[test]
fn permutations_of_parts() {
    respects_planted_states(300, |random, state| {
        let (k, arrays) =
            (integer("k"), ["a", "b", "c"].map(|name| Term::variable(name, Sort::Array(Element::Int))));
        let ends = [plant(random, state, &["l", "m"], 0..=2), plant(random, state, &["p", "q"], 2..=5)];
        let range = |random: &mut Rng| {
            let (low, high) = (pick(random, &ends[0]), pick(random, &ends[1]));
            pick(
                random,
                &[
                    (low.clone(), high.clone()),
                    (low.clone(), high.clone()),
                    (Term::int(0), low.offset(-1)),
                    (high.offset(1), Term::int(5)),
                ],
            )
        };
        let (mut cells, mut facts): (Vec<i64>, _) = ((0..6).map(|_| random.i64(0..4)).collect(), Vec::new());
        for (at, array) in arrays.iter().enumerate() {
            if at > 0 {
                let (part, before) = (range(random), &arrays[at - 1]);
                let value =
                    |end| Evaluator::new(&Theory::default(), state).number(end).unwrap().to_i64().unwrap();
                let (low, past) = (value(&part.0) as usize, (value(&part.1) + 1) as usize);
                random.shuffle(&mut cells[low.min(past)..past]);
                if random.usize(..4) == 0 {
                    cells[random.usize(..6)] += 1;
                }
                let is_kept = array.select(&k).equals(&before.select(&k));
                let frame = Term::forall(vec![k.clone()], &k.within(&part.0, &part.1).or(&is_kept));
                let (other, shifted) = (range(random), part.0.offset(1));
                facts.extend(match random.usize(..6) {
                    0..=2 => vec![array.permutation_of(before, Some(part))],
                    3 => vec![array.same_multiset(part.clone(), before, part), frame],
                    4 => vec![array.same_multiset(part.clone(), before, (shifted, part.1.offset(1))), frame],
                    _ => vec![
                        array.same_multiset(part.clone(), before, part),
                        array.same_sequence((&other.0, &other.1), before, (&other.0, &other.1), &k),
                    ],
                });
            }
            let mut value = Array::filled(0.into());
            cells.iter().zip(0..).for_each(|(cell, index)| value.set(index.into(), Value::from(*cell)));
            state.values.insert(array.as_variable().unwrap().clone(), value.into());
        }
        facts.extend(ends.concat().iter().map(|end| end.within(&Term::int(0), &Term::int(5))));
        let (first, last, some) = (&arrays[0], pick(random, &arrays[1..]), range(random));
        // Also ranges that end within a part.
        let (left, right) = ((Term::int(0), pick(random, &ends[0])), (pick(random, &ends[1]), Term::int(5)));
        let whole = pick(random, &[(Term::int(0), Term::int(5)), some, left, right]);
        let bound = pick(random, &[Term::int(2), Term::int(3), k.clone()]);
        let is_small = |array: &Term, (low, high): &(Term, Term)| {
            Term::forall(vec![k.clone()], &k.within(low, high).implies(&array.select(&k).le(&bound)))
        };
        let goals = [
            last.permutation_of(first, Some(whole.clone())),
            last.permutation_of(first, None),
            last.same_multiset(whole.clone(), first, whole.clone()),
            last.same_multiset(whole.clone(), first, range(random)),
            is_small(&last, &whole),
            is_small(&last, &range(random)),
        ];
        facts.extend([is_small(first, &whole), pick(random, &goals)]);
        facts
    });
}
