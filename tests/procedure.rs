//! The built-in procedure against brute force and against Z3, on seeded random formulas.

use std::time::Duration;

use fastrand::Rng;
use liffig_logic::builtin::{Expect, decide};
use liffig_logic::smt::{self, Limits};
use liffig_logic::{
    Answer, Array, Element, Evaluator, Frame, Function, Meaning, Query, Sort, State, Term, Theory, Value,
};

use crate::support::z3;

#[derive(Clone, Copy, PartialEq)]
enum Fragment {
    Linear,
    Mixed,
    Nonlinear,
    Powers,
    Remainders,
    Arrays,
    Permutations,
    Defs,
}

struct Generator {
    random: Rng,
    fragment: Fragment,
    bound: Vec<Term>,
}

const INTEGERS: [&str; 3] = ["x", "y", "z"];

impl Generator {
    fn integer(&mut self, depth: u32) -> Term {
        let has_arrays = matches!(self.fragment, Fragment::Arrays | Fragment::Permutations);
        let constant = Term::int(self.random.i64(-3..=4));
        if depth == 0 {
            return match self.random.usize(..6) {
                0 => constant,
                1..=3 if !self.bound.is_empty() => self.random.choice(&self.bound).unwrap().clone(),
                _ => Term::variable(self.random.choice(INTEGERS).unwrap(), Sort::Int),
            };
        }
        let (a, b) = (self.integer(depth - 1), self.integer(depth - 1));
        let divisor = Term::int(self.random.choice([-3, 2, 2, 3, 5]).unwrap());
        match (self.random.usize(..12), self.fragment) {
            (0..=2, Fragment::Defs) => Term::apply("triangle", vec![a], Sort::Int),
            (3..=5, Fragment::Defs) => Term::apply("sum", vec![self.array(1), a], Sort::Int),
            (6, Fragment::Defs) => Term::apply("free", vec![a], Sort::Int),
            (7, Fragment::Defs) => self.array(1).select(&a),
            (0..=6, _) if has_arrays => self.array(1).select(&a),
            (0..=2, Fragment::Nonlinear) | (0, Fragment::Powers) => a.times(&b),
            (3, Fragment::Nonlinear) => a.over(&b),
            (4, Fragment::Nonlinear) => a.modulo(&b),
            (0..=2, Fragment::Remainders) => a.times(&b),
            (3, Fragment::Remainders) => a.pow(&b),
            (4..=7, Fragment::Remainders) => a.plus(&b).modulo(&Term::variable("z", Sort::Int)),
            (1..=5, Fragment::Powers) => a.pow(&b),
            (0..=2, _) => constant.times(&a).plus(&b),
            (3..=6, _) => a.plus(&b),
            (7, _) => a.minus(&b),
            (8, _) => a.over(&divisor),
            (9, _) => a.modulo(&divisor),
            (10, _) => a.le(&b).ite(&constant, &b),
            _ => a,
        }
    }

    fn array(&mut self, depth: u32) -> Term {
        let base = Term::variable(self.random.choice(["a", "a", "b"]).unwrap(), Sort::Array(Element::Int));
        match self.random.usize(..6) {
            0 if depth > 0 => self.array(depth - 1).store(&self.integer(0), &self.integer(0)),
            1 if depth > 0 => base.swapped(&self.integer(0), &self.integer(0)),
            _ => base,
        }
    }

    fn number(&mut self) -> Term {
        let depth = self.random.u32(
            ..if matches!(self.fragment, Fragment::Arrays | Fragment::Permutations | Fragment::Defs) {
                2
            } else {
                3
            },
        );
        let integer = self.integer(depth);
        let real = Term::variable(self.random.choice(["r", "s"]).unwrap(), Sort::Real);
        if self.fragment == Fragment::Mixed && self.random.bool() {
            integer.plus(&real.times(&Term::int(self.random.i64(-3..4))))
        } else {
            integer
        }
    }

    fn formula(&mut self, depth: u32) -> Term {
        let formula = match (self.random.usize(..10), self.fragment) {
            (0..=2, Fragment::Arrays | Fragment::Permutations) | (2, Fragment::Defs) if depth > 0 => {
                let (low, high, k) = (
                    self.integer(0),
                    self.integer(0),
                    Term::variable(format!("k#{}", self.bound.len()), Sort::Int),
                );
                self.bound.push(k.clone());
                let array = self.array(0);
                let neighbours =
                    array.select(&k).le(&array.select(&k.offset(self.random.choice([-1, 1]).unwrap())));
                let body = if self.random.usize(..4) == 0 { neighbours } else { self.formula(depth - 1) };
                self.bound.pop();
                Term::forall(vec![k.clone()], &k.within(&low, &high).implies(&body))
            }
            (3..=5, Fragment::Permutations) => {
                let range = self.random.bool().then(|| (Term::int(0), Term::variable("z", Sort::Int)));
                self.array(2).permutation_of(&self.array(0), range)
            }
            (6, _) if depth > 0 => self.formula(depth - 1).or(&self.formula(depth - 1)),
            (7, _) if depth > 0 => self.formula(depth - 1).equals(&self.formula(depth - 1)),
            (0 | 1 | 8, _) => self.number().equals(&self.number()),
            _ => self.number().le(&self.number()),
        };
        if self.random.usize(..3) == 0 { !formula } else { formula }
    }
}

/// A recursion with a lemma, one over an array with a frame, and an uninterpreted function.
fn theory() -> Theory {
    let (zero, [n, cell]) = (Term::int(0), ["p#1", "#cell"].map(|name| Term::variable(name, Sort::Int)));
    let array = Term::variable("p#0", Sort::Array(Element::Int));
    let triangle = |n: Term| Term::apply("triangle", vec![n], Sort::Int);
    let sum = |n: Term| Term::apply("sum", vec![array.clone(), n], Sort::Int);
    let mut theory = Theory::default();
    let body = n.le(&zero).ite(&zero, &triangle(n.offset(-1)).plus(&n));
    let meaning = Meaning::Defined { body, lemma: zero.le(&triangle(n.clone())), frames: Vec::new() };
    theory.define("triangle".into(), Function { head: triangle(n.clone()), meaning });
    let body = n.le(&zero).ite(&zero, &sum(n.offset(-1)).plus(&array.select(&n.offset(-1))));
    let frame = Frame { parameter: array.clone(), condition: cell.lt(&zero).or(&n.le(&cell)), cell };
    let meaning = Meaning::Defined { body, lemma: Term::bool(true), frames: vec![frame] };
    theory.define("sum".into(), Function { head: sum(n.clone()), meaning });
    let head = Term::apply("free", vec![n], Sort::Int);
    theory.define("free".into(), Function { head, meaning: Meaning::Uninterpreted });
    theory
}

fn facts(fragment: Fragment, seed: u64) -> Vec<Term> {
    let mut generator = Generator { random: Rng::with_seed(seed), fragment, bound: Vec::new() };
    (0..generator.random.usize(2..7)).map(|_| generator.formula(2)).collect()
}

fn rounds(usual: u64) -> u64 {
    usual * std::env::var("LIFFIG_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Every small value of the integers, with a few pairs of arrays.
fn has_small_state(query: &Query) -> bool {
    let mut random = Rng::with_seed(0);
    let has_arrays = Term::free_variables(&query.facts).iter().any(|variable| variable.sort().is_array());
    let mut state = State::default();
    state.fill(query.theory, query.facts.iter());
    let span = if has_arrays { -1..=3 } else { -4..=5i64 };
    (0..if has_arrays { 16 } else { 1 }).any(|_| {
        let table = (-2..5).map(|at| (vec![Value::from(at)], Value::from(random.i64(-1..3))));
        state.tables.insert("free".into(), table.collect());
        let mut cells: Vec<i64> = (0..5).map(|_| random.i64(-1..3)).collect();
        for name in ["a", "b"] {
            let mut array = Array::filled(0.into());
            cells.iter().zip(-1..).for_each(|(value, index)| array.set(index.into(), (*value).into()));
            state.values.insert(name.into(), array.into());
            let shuffled = random.usize(1..=5);
            random.shuffle(&mut cells[1..shuffled]);
        }
        span.clone().any(|x| {
            span.clone().any(|y| {
                span.clone().any(|z| {
                    state.values.extend(
                        INTEGERS
                            .into_iter()
                            .zip([x, y, z])
                            .map(|(name, value)| (name.into(), Value::from(value))),
                    );
                    let mut evaluator = Evaluator::new(query.theory, &state);
                    query.facts.iter().all(|fact| evaluator.truth(fact) == Ok(true))
                })
            })
        })
    })
}

#[test]
fn nothing_with_a_small_state_is_called_unsat() {
    use Fragment::*;
    for fragment in [Linear, Mixed, Nonlinear, Powers, Remainders, Arrays, Permutations, Defs] {
        let (mut unsat, mut undecided) = (0, 0);
        for seed in 0..rounds(200) {
            let query = Query { theory: &theory(), facts: facts(fragment, seed) };
            match decide(&query, Expect::Unsat, 100_000) {
                Answer::Unsat => {
                    assert!(!has_small_state(&query), "seed {seed}: {:#?}", query.facts);
                    unsat += 1;
                }
                Answer::Sat(_) => {}
                _ => undecided += 1,
            }
        }
        println!("fragment {}: {unsat} unsat, {undecided} undecided", fragment as u8);
        assert!(unsat >= rounds(8), "too few refutations to mean anything");
        assert!(
            !matches!(fragment, Linear | Mixed) || undecided <= rounds(2),
            "linear arithmetic is to be decided"
        );
    }
}

#[test]
fn the_procedure_never_disagrees_with_z3() {
    use Fragment::*;
    let (mut z3, mut compared) = (z3(), 0);
    let limits = Limits { resources: 100_000, deadline: Duration::from_secs(2), incremental: true };
    for fragment in [Linear, Mixed, Nonlinear, Powers, Remainders, Arrays, Permutations, Defs] {
        for seed in 0..rounds(40) {
            let query = Query { theory: &theory(), facts: facts(fragment, seed + 1_000_000) };
            let ours = decide(&query, Expect::Unsat, 100_000);
            let expect = if ours == Answer::Unsat { Expect::Sat } else { Expect::ProofOnly };
            match (ours, smt::decide(&query, expect, &mut z3.until(&|| false), limits)) {
                (Answer::Unsat, Ok(Answer::Sat(_) | Answer::Unconfirmed))
                | (Answer::Sat(_), Ok(Answer::Unsat)) => {
                    panic!("seed {seed}: {:#?}", query.facts)
                }
                (Answer::Unsat, Ok(Answer::Unsat)) => compared += 1,
                (_, Ok(_) | Err(liffig_logic::SolverError::TimedOut)) => {}
                (_, Err(error)) => panic!("seed {seed}: {error}"),
            }
        }
    }
    assert!(compared >= rounds(20), "only {compared} refutations were confirmed");
}
