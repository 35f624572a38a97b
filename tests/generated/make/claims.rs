//! Assertions and notes: what the runs show to hold, and in some programs one claim that a run breaks.

use super::start::{description, observables};
use super::{Case, Feature, Maker};
use crate::generated::evaluate::{Evaluator, Open};
use crate::generated::execute::Failure;
use crate::generated::tree::{
    Action, Expr, Name, Op, Type, all, arithmetic, compare, not, number, range, type_of, variable,
};
use crate::generated::value::{State, Value};

/// Past so many states at a label, its assertion gives what they have in common and does not list them.
const MOST_LISTED: usize = 5;
const TRIES: usize = 6;
const PROSE: [&str; 3] = ["it is so", "all is well here", "\"as we hoped\""];

#[derive(Clone, Copy)]
enum Place {
    Assertion { label: usize },
    Note { triple: usize, position: usize },
}

impl Place {
    fn with(self, claim: Expr, case: &Case) -> Case {
        let mut case = case.clone();
        match self {
            Place::Assertion { label } => case.program.labels[label].conjuncts.push(claim),
            Place::Note { triple, position } => {
                case.program.triples[triple].commands.insert(position, Action::Note.of([claim]));
            }
        }
        case
    }
}

impl Maker {
    pub(super) fn claims(&mut self) {
        let arrivals = self.case.runs().arrivals;
        // The one label that may follow those on the route has its assertion already.
        let last =
            self.case.program.labels[1..].iter().take_while(|label| label.conjuncts.is_empty()).count();
        let start = self.case.program.labels[0].name;
        for label in 0..=last {
            let name = self.case.program.labels[label].name;
            let states: Vec<&State> =
                arrivals.iter().filter(|(at, _)| *at == name).map(|(_, it)| it).collect();
            if name != start && (name != "H" || self.chance(30)) {
                self.case.program.labels[label].conjuncts = self.invariant(&states);
            }
            if self.uses(Feature::Loops, 15) {
                let (low, high) = self.pick(&[("x", "n"), ("x", "n"), ("n", "x")]);
                self.case.program.labels[label].measure =
                    Some(arithmetic(variable(high), "-", variable(low)));
            }
        }
        self.is_claiming = true;
        for _ in 0..self.rng.u8(..3) {
            self.claim(last, true);
        }
        if self.chance(35) {
            self.claim(last, false);
        }
    }

    fn invariant(&mut self, states: &[&State]) -> Vec<Expr> {
        let assigned: Vec<Name> = self.case.program.assigned().into_iter().collect();
        let mut listed = Vec::new();
        for state in states.iter().take(10 * MOST_LISTED) {
            let described = all(description(&assigned, state));
            if !listed.contains(&described) {
                listed.push(described);
            }
        }
        match listed.len() {
            0 => vec![Op::Truth(self.chance(30)).of([])],
            1 if self.has(Feature::Pinned) => description(&assigned, states[0]),
            2..=MOST_LISTED if self.has(Feature::Pinned) => vec![Op::Or.of(listed)],
            _ if self.chance(50) => Vec::new(),
            _ => {
                let mut facts = description(&assigned, states[0]);
                let numbers = assigned.iter().filter(|name| type_of(name) != Type::Boolean);
                for term in numbers.flat_map(|name| observables(name)) {
                    for (sign, other) in [(">=", number(0)), ("<=", variable("n")), (">=", variable("n"))] {
                        facts.push(compare(term.clone(), sign, other));
                    }
                }
                let holds = |fact: &Expr, state: &State| {
                    let evaluator = Evaluator::for_assertions(&self.case.program, state, Open::Unknown);
                    evaluator.value(fact) == Ok(Value::Truth(true))
                };
                facts.retain(|fact| states.iter().all(|state| holds(fact, state)));
                facts
            }
        }
    }

    /// Adds a claim that no run breaks, or one that some run does. The labels `1..=last` can take one.
    fn claim(&mut self, last: usize, is_true: bool) {
        for _ in 0..TRIES {
            let place = self.place(last);
            let formula = self.formula(2);
            for formula in [formula.clone(), not(formula)] {
                let claim =
                    if self.uses(Feature::Prose, 50) { self.with_prose(formula, place) } else { formula };
                let case = place.with(claim, &self.case);
                let failures = case.runs().failures;
                if is_true != (failures.contains(&Failure::Assertion) || failures.contains(&Failure::Note)) {
                    self.case = case;
                    return;
                }
            }
        }
    }

    fn place(&mut self, last: usize) -> Place {
        if !self.uses(Feature::Notes, 60) {
            return Place::Assertion { label: if self.chance(65) { last } else { self.rng.usize(1..=last) } };
        }
        let triples = &self.case.program.triples;
        let triple = self.rng.usize(..triples.len());
        let commands = &triples[triple].commands;
        let is_guarded =
            !triples[triple].is_apart && commands.first().is_some_and(|it| it.action == Action::Test);
        Place::Note { triple, position: self.rng.usize(usize::from(is_guarded)..=commands.len()) }
    }

    fn with_prose(&mut self, formula: Expr, place: Place) -> Expr {
        let prose = Op::Prose(self.pick(&PROSE)).of([]);
        match (place, self.rng.u8(..6)) {
            (Place::Note { .. }, 0) => {
                compare(arithmetic(variable("x"), "div", number(2)), "=", self.small())
            }
            (Place::Note { .. }, 1) => compare(arithmetic(number(2), "", variable("x")), "=", self.small()),
            (Place::Note { .. }, 2 | 3) => {
                let quantifier = Op::Quantified { is_forall: true, binder: "k" };
                quantifier.of([Op::And.of([formula, prose]), range(0, 1)])
            }
            (_, 4) => Op::And.of([prose, formula]),
            _ => Op::And.of([formula, prose]),
        }
    }
}
