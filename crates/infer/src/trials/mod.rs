//! Looks for inputs on which the program fails. Guesses propose them; only what `run` then does counts.

mod endless;
mod input;
mod routes;

use std::sync::Arc;

use liffig_logic::{Evaluator, Number, Sort, State, Term};
use liffig_run::flow::Flow;
use liffig_run::start::Start;
use liffig_run::{Bindings, Callees, Failure, FailureKind, Trail};
use liffig_semantics::{Paths, Translation, is_informal};
use liffig_syntax::Variable;
use liffig_verify::{Decided, Obligation, Purpose, Ruling};

use crate::random_inputs::constants;
use crate::samples::{admission, completed, inputs, satisfy_softly};

/// So many of the program's largest constants are tried as extreme values.
const MOST_EXTREMES: usize = 4;
/// Beyond the sample inputs, which stay below this.
const SMALLEST_EXTREME: i64 = 10;
/// Tried as well, since a fault may need only a long enough run or a large enough number.
const ROUND_NUMBERS: [i64; 2] = [100, 1 << 40];

/// A run that fails as suspected.
#[derive(Clone)]
pub struct Crash {
    pub input: Bindings,
    pub initial: Arc<State>,
    pub trail: Trail,
}

pub struct Trials<'a> {
    /// With every `def` as it is written.
    translation: &'a Translation<'a>,
    paths: Paths<'a>,
    callees: Callees<'a>,
    flow: Flow,
    start: Start<'a>,
    variables: Vec<&'a Variable>,
    suspects: &'a [Decided],
    /// For each suspect.
    pub found: Vec<Option<Crash>>,
    cancelled: &'a dyn Fn() -> bool,
}

/// Whether the run fails just where the obligation would.
fn shows_in(obligation: &Obligation, failure: &Failure, trail: &Trail) -> bool {
    (obligation.label, obligation.triple) == (Some(trail.label), trail.last)
        && match &obligation.purpose {
            Purpose::Establishes(goal) | Purpose::Note(goal) => {
                failure.kind == FailureKind::Assertion && failure.span == goal.span
            }
            // Within a recursive `def` a run does not say where.
            Purpose::Safe(it) => {
                failure.broken == Some(it.kind) && (it.in_recursion || failure.span == obligation.span)
            }
            purpose => matches!(purpose, Purpose::Covered) && failure.kind == FailureKind::Gap,
        }
}

impl<'a> Trials<'a> {
    /// `None` if the program cannot be run, or if prose may rule out any input.
    pub fn new(
        translation: &'a Translation<'a>,
        suspects: &'a [Decided],
        cancelled: &'a dyn Fn() -> bool,
    ) -> Option<Self> {
        let program = translation.program;
        let label =
            program.start.filter(|_| !is_informal(translation.background()) && !program.has_errors())?;
        let mut trials = Trials {
            translation,
            paths: Paths::new(translation),
            callees: Callees::of(translation),
            flow: Flow::new(program, label),
            start: Start::new(program, label),
            variables: Vec::new(),
            suspects,
            found: vec![None; suspects.len()],
            cancelled,
        };
        trials.variables = trials.input_variables(label);
        Some(trials)
    }

    fn is_over(&self) -> bool {
        self.found.iter().all(Option::is_some) || (self.cancelled)()
    }

    /// Short runs first, then small inputs, then extreme ones.
    pub fn search(&mut self) {
        let Some((start, admitted)) = admission(self.translation) else { return };
        self.try_routes(start, &admitted);
        if !self.is_over() {
            let examples = self.suspects.iter().filter_map(|suspect| {
                if let Ruling::Fails(state) = &suspect.ruling { Some(state) } else { None }
            });
            let guesses: Vec<State> = examples.map(|example| self.input_within(example)).collect();
            for input in inputs(self.translation).chain(guesses) {
                self.try_input(input);
                if self.is_over() {
                    break;
                }
            }
        }
        self.try_extremes(&admitted);
    }

    /// The start of the run to which a counterexample would belong.
    fn input_within(&self, state: &State) -> State {
        let initial = |it: &Term| {
            Some((
                it.as_variable()?.clone(),
                state.values.get(self.translation.initially(it).as_variable()?)?.clone(),
            ))
        };
        State {
            values: self.translation.variables().filter_map(initial).collect(),
            tables: state.tables.clone(),
        }
    }

    /// Each number at each extreme by itself, and then all of them together.
    fn try_extremes(&mut self, admitted: &Term) {
        let terms = self.variables.iter().filter_map(|variable| self.translation.variable(&variable.name));
        let places =
            terms.map(|term| if term.sort().is_array() { term.select(&Term::int(0)) } else { term.clone() });
        let places: Vec<Term> = places.filter(|place| place.sort().is_number()).take(8).collect();
        for extreme in if self.is_over() { Vec::new() } else { self.extremes() } {
            let soft: Vec<Term> =
                places.iter().map(|place| place.equals(&Term::number(extreme.clone(), Sort::Int))).collect();
            for soft in soft.chunks(1).chain([&soft[..]]) {
                if let Some(input) = (!self.is_over())
                    .then(|| satisfy_softly(self.translation, &mut vec![admitted.clone()], soft, &mut 4))
                    .flatten()
                {
                    self.try_input(input);
                }
            }
        }
    }

    fn extremes(&self) -> Vec<Number> {
        let mut constants = constants(self.translation, &self.paths);
        constants.retain(|constant| *constant >= SMALLEST_EXTREME.into());
        constants.reverse();
        constants.truncate(MOST_EXTREMES);
        let near = constants.into_iter().flat_map(|constant| [-1, 0, 1].map(|by| &constant + &by.into()));
        near.chain(ROUND_NUMBERS.map(Number::from)).flat_map(|number| [number.clone(), -&number]).collect()
    }

    pub fn try_input(&mut self, state: State) {
        let initial = Arc::new(completed(self.translation, state));
        let Some(input) = self.as_input(&initial).filter(|_| !self.is_over()) else { return };
        for (failure, trail) in
            liffig_run::trial(self.translation, &self.paths, &self.callees, &self.flow, &input)
        {
            for (suspect, found) in self.suspects.iter().zip(&mut self.found) {
                if found.is_none() && shows_in(&suspect.obligation, &failure, &trail) {
                    *found =
                        Some(Crash { input: input.clone(), initial: initial.clone(), trail: trail.clone() });
                }
            }
        }
    }

    /// `run` passes over what it cannot evaluate, so this asks more: that the input is seen to fit the start.
    pub fn is_admitted(&self, crash: &Crash) -> bool {
        let Some((_, admitted)) = admission(self.translation) else { return false };
        let initial = completed(self.translation, crash.trail.initial.clone());
        Evaluator::new(self.translation.theory(), &initial).truth(&admitted) == Ok(true)
    }
}
