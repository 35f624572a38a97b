//! Runs a tree along every choice of guards, by docs/language.md.

use std::collections::{BTreeSet, HashSet};

use super::evaluate::{Evaluator, Open, SMALL};
use super::tree::{
    Action, Body, Command, End, Expr, Label, Name, Op, Program, Triple, Type, arithmetic, number, type_of,
};
use super::value::{State, Stop, Value};

/// A run this long, whose first [`EARLY`] steps met only small numbers, is taken to be endless.
const LONGEST_RUN: usize = 200;
const EARLY: usize = 12;
const MOST_STEPS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failure {
    Assertion,
    Note,
    Unsafe,
    Stuck,
    Hole,
    EndlessLoop,
    EndlessDef,
}

/// What the runs met. Each ends at its first failure.
#[derive(Default)]
pub struct Runs {
    pub failures: BTreeSet<Failure>,
    /// The states that were reached at each label, and do not break its assertion.
    pub arrivals: Vec<(Name, State)>,
    /// The indexes of the triples whose tests all passed.
    pub enabled: BTreeSet<usize>,
    /// The states in which a run may halt.
    pub halts: Vec<State>,
    /// Something had no known value: an assertion was passed over, or a run was given up.
    pub is_in_doubt: bool,
}

pub struct Interpreter<'a> {
    program: &'a Program,
    open: Open,
    runs: Runs,
    /// The labels and states of the run in hand.
    path: HashSet<(Name, State)>,
    steps: usize,
    largest_early: i128,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, open: Open) -> Interpreter<'a> {
        Interpreter { program, open, runs: Runs::default(), path: HashSet::new(), steps: 0, largest_early: 0 }
    }

    /// Whether `state` surely fits the types and the axioms.
    fn is_possible(&self, state: &State) -> bool {
        let evaluator = Evaluator::for_assertions(self.program, state, self.open);
        let mut axioms = self.program.axioms.iter().filter(|axiom| !axiom.holds_by_design);
        self.program.is_within_types(state)
            && axioms.all(|axiom| evaluator.value(&axiom.formula) == Ok(Value::Truth(true)))
    }

    /// Whether `input` surely fits the start assertion too.
    pub fn admits(&self, input: &State) -> bool {
        let evaluator = Evaluator::for_assertions(self.program, input, self.open);
        self.is_possible(input) && evaluator.all_hold(&self.program.labels[0].conjuncts) == Ok(true)
    }

    pub fn refutes(&self, lemma: &Expr, state: &State) -> bool {
        let value = Evaluator::for_assertions(self.program, state, self.open).value(lemma);
        value == Ok(Value::Truth(false)) && self.is_possible(state)
    }

    /// From each of the inputs that the program admits.
    pub fn run(mut self, inputs: &[State]) -> Runs {
        for input in inputs {
            if self.admits(input) {
                (self.steps, self.largest_early) = (0, 0);
                let start = State { initial: input.values.clone().into(), ..input.clone() };
                self.arrive(self.program.labels[0].name, start);
            }
        }
        self.runs
    }

    /// Takes each triple from `label` once.
    pub fn step(mut self, label: &Label, state: &State) -> Runs {
        self.steps = MOST_STEPS;
        self.leave(label, state);
        self.runs
    }

    fn fail(&mut self, failure: Failure) {
        self.runs.failures.insert(failure);
    }

    /// Whether the run goes on.
    fn check(&mut self, conjuncts: &[Expr], state: &State, failure: Failure) -> bool {
        let holds = Evaluator::for_assertions(self.program, state, self.open).all_hold(conjuncts);
        self.runs.is_in_doubt |= holds.is_err();
        if holds == Ok(false) {
            self.fail(failure);
        }
        holds != Ok(false)
    }

    fn establish(&mut self, label: &Label, state: &State) -> bool {
        let holds = self.check(&label.conjuncts, state, Failure::Assertion);
        self.runs.arrivals.extend(holds.then(|| (label.name, state.clone())));
        holds
    }

    fn arrive(&mut self, name: Name, state: State) {
        let Some(label) = self.program.label(name) else { return self.fail(Failure::Stuck) };
        // Past the budget, `step` still learns whether the target is established.
        if !self.establish(label, &state) || (self.steps == MOST_STEPS && self.path.is_empty()) {
            return;
        }
        let here = (name, state);
        if self.path.contains(&here) || (self.path.len() == LONGEST_RUN && self.largest_early <= SMALL) {
            self.fail(Failure::EndlessLoop);
        } else if self.steps == MOST_STEPS || self.path.len() == LONGEST_RUN {
            self.runs.is_in_doubt = true;
        } else {
            self.steps += 1;
            self.path.insert(here.clone());
            self.leave(label, &here.1);
            self.path.remove(&here);
        }
    }

    fn leave(&mut self, label: &Label, state: &State) {
        if label.body == Body::Hole {
            return self.fail(Failure::Hole);
        }
        let may_halt = label.name == "H" || label.body == Body::Return;
        self.runs.halts.extend(may_halt.then(|| state.clone()));
        let (mut has_triples, mut is_any_enabled) = (false, false);
        let triples = self.program.triples.iter().enumerate();
        for (index, triple) in triples.filter(|(_, triple)| triple.source == label.name) {
            has_triples = true;
            is_any_enabled |= self.take(index, triple, &triple.commands, state.clone());
        }
        if !is_any_enabled && label.body != Body::Return && (has_triples || !may_halt) {
            self.fail(Failure::Stuck);
        }
    }

    /// An assignment for each value that may be chosen, or for some if they are many.
    fn choices(&mut self, choice: &Command, state: &State) -> Result<Vec<Command>, Stop> {
        let (target, evaluator) = (&choice.args[0], Evaluator::for_code(self.program, state, self.open));
        let range = choice.args.get(1).map(|range| evaluator.ends(range, &[])).transpose()?;
        let (low, high) = range.or(self.program.range_of(target.root())).unwrap_or((-SMALL, SMALL));
        if low > high {
            return Err(Stop::Unsafe);
        }
        let is_many = high - low > 4;
        self.runs.is_in_doubt |= is_many;
        let values = if is_many { vec![low, 1.clamp(low, high), high] } else { (low..=high).collect() };
        Ok(values.into_iter().map(|value| Action::Assign.of([target.clone(), number(value)])).collect())
    }

    fn stop(&mut self, stop: Stop) {
        match stop {
            Stop::Unsafe => self.fail(Failure::Unsafe),
            Stop::Endless => self.fail(Failure::EndlessDef),
            Stop::Unknown => self.runs.is_in_doubt = true,
        }
    }

    /// Does the triple's remaining `commands`. `false` if one of its tests is.
    fn take(&mut self, index: usize, triple: &Triple, commands: &[Command], mut state: State) -> bool {
        for (position, command) in commands.iter().enumerate() {
            match command.action {
                Action::Choose => {
                    for choice in
                        self.choices(command, &state).map_err(|stop| self.stop(stop)).unwrap_or_default()
                    {
                        self.take(
                            index,
                            triple,
                            &[&[choice], &commands[position + 1..]].concat(),
                            state.clone(),
                        );
                    }
                    return true;
                }
                Action::Note if !self.check(&command.args, &state, Failure::Note) => return true,
                Action::Note => continue,
                Action::Hole => {
                    self.fail(Failure::Hole);
                    return true;
                }
                _ => {}
            }
            let evaluator = Evaluator::for_code(self.program, &state, self.open);
            let after = execute(command, &evaluator, state.clone());
            if self.path.len() <= EARLY {
                self.largest_early = self.largest_early.max(evaluator.largest.get());
            }
            match after {
                Ok(Some(after)) => {
                    state = after;
                    continue;
                }
                Ok(None) => return false,
                Err(stop) => self.stop(stop),
            }
            return true;
        }
        self.runs.enabled.insert(index);
        match triple.end {
            End::Goto(target) => self.arrive(target, state),
            End::Return if self.program.label("H").is_none_or(|halt| self.establish(halt, &state)) => {
                self.runs.halts.push(state);
            }
            End::Return => {}
            End::Hole | End::ReturnToHole => self.fail(Failure::Hole),
        }
        true
    }
}

/// The state after the command, or `None` for a test that fails. `before` reads the state before it.
fn execute(command: &Command, before: &Evaluator, mut state: State) -> Result<Option<State>, Stop> {
    let args = &command.args;
    let assignments = match command.action {
        Action::Test => return Ok(before.value(&args[0])?.truth()?.then_some(state)),
        Action::Print => {
            if let (Value::Number(number), Some(printed)) = (before.value(&args[0])?, &mut state.printed) {
                printed.insert(number);
            }
            Vec::new()
        }
        Action::Assign => args.iter().cloned().zip(args[args.len() / 2..].iter().cloned()).collect(),
        Action::Step { sign, .. } => vec![(args[0].clone(), arithmetic(args[0].clone(), sign, number(1)))],
        Action::Swap => {
            let cell = |position: usize| Op::Element.of([args[0].clone(), args[position].clone()]);
            vec![(cell(1), cell(2)), (cell(2), cell(1))]
        }
        Action::Skip | Action::Note | Action::Hole | Action::Choose => Vec::new(),
    };
    for (target, source) in assignments {
        let index =
            (!target.args.is_empty()).then(|| before.cell(&target, &[])).transpose()?.map(|(_, at)| at);
        match (index, before.value_for(&target, &source)?) {
            (Some(index), value) => match state.values.get_mut(target.root()) {
                Some(Value::Array(array, _)) => drop(array.cells.insert(index, value.number()?)),
                _ => return Err(Stop::Unknown),
            },
            (None, Value::Array(array, _)) => {
                drop(state.values.insert(target.root(), Value::Array(array, None)))
            }
            (None, value) if type_of(target.root()) == Type::Real => {
                drop(state.values.insert(target.root(), Value::Real(value.real()?)))
            }
            (None, value) => drop(state.values.insert(target.root(), value)),
        }
    }
    Ok(Some(state))
}
