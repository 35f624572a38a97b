//! Looks for inputs on which the program fails. Guesses propose them; only what `run` then does counts.

mod input;
mod routes;

use std::sync::Arc;

use liffig_logic::{Evaluator, Number, Sort, State, Term};
use liffig_syntax::{LabelId, Span, TripleId, Variable};

use crate::flow::Flow;
use crate::run::{self, Failure, FailureKind, Trail};
use crate::runs::{admission, completed, grant, inputs};
use crate::start::Start;
use crate::{Bindings, Paths, Safety, Semantics, is_informal};

/// So many of the program's largest constants are tried as extreme values.
const MOST_EXTREMES: usize = 4;
/// Beyond the sample inputs, which stay below this.
const SMALLEST_EXTREME: i64 = 10;
/// Tried as well, since a fault may need only a long enough run or a large enough number.
const ROUND_NUMBERS: [i64; 2] = [100, 1 << 40];

/// A check that is false, or not decided.
pub(crate) struct Suspect {
    pub label: LabelId,
    /// `None` for the coverage of the label.
    pub triple: Option<TripleId>,
    pub symptom: Symptom,
    /// They hold at the label exactly when the check fails.
    pub facts: Vec<Term>,
    /// A state in which they do. The initial values in it are a good guess at an input.
    pub example: Option<Arc<State>>,
}

/// How a run shows that a check fails.
pub(crate) enum Symptom {
    /// The conjunct of an assertion or note that stands here is false.
    False(Span),
    /// With the place, unless that is within a recursive `def`.
    Unsafe(Safety, Option<Span>),
    Stuck,
}

/// A run that fails as suspected.
#[derive(Clone)]
pub(crate) struct Crash {
    pub input: Bindings,
    pub initial: Arc<State>,
    pub trail: Trail,
}

pub(crate) struct Trials<'a> {
    /// With every `def` as it is written.
    semantics: &'a Semantics<'a>,
    paths: Paths<'a>,
    flow: Flow,
    start: Start<'a>,
    variables: Vec<&'a Variable>,
    suspects: &'a [Suspect],
    /// For each suspect.
    pub found: Vec<Option<Crash>>,
    cancelled: &'a dyn Fn() -> bool,
}

impl Suspect {
    fn shows_in(&self, failure: &Failure, trail: &Trail) -> bool {
        (self.label, self.triple) == (trail.label, trail.last)
            && match &self.symptom {
                Symptom::False(span) => failure.kind == FailureKind::Assertion && failure.span == *span,
                Symptom::Unsafe(kind, span) => {
                    failure.broken.as_ref() == Some(kind) && span.is_none_or(|span| span == failure.span)
                }
                Symptom::Stuck => failure.kind == FailureKind::Gap,
            }
    }
}

impl<'a> Trials<'a> {
    /// `None` if the program cannot be run, or if prose may rule out any input.
    pub fn new(
        semantics: &'a Semantics<'a>,
        suspects: &'a [Suspect],
        cancelled: &'a dyn Fn() -> bool,
    ) -> Option<Self> {
        let program = semantics.program;
        let (label, _) =
            admission(semantics).filter(|(_, admitted)| !is_informal(admitted) && !program.has_errors())?;
        let mut trials = Trials {
            semantics,
            paths: Paths::new(semantics),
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
        let Some((start, admitted)) = admission(self.semantics) else { return };
        self.try_routes(start, &admitted);
        if !self.is_over() {
            let examples = self.suspects.iter().filter_map(|suspect| suspect.example.as_deref());
            let guesses: Vec<State> = examples.map(|example| self.semantics.input_within(example)).collect();
            inputs(self.semantics).into_iter().chain(guesses).for_each(|input| self.try_input(input));
        }
        self.try_extremes(&admitted);
    }

    /// Each number at each extreme by itself, and then all of them together.
    fn try_extremes(&mut self, admitted: &Term) {
        let terms = self.variables.iter().filter_map(|variable| self.semantics.variable(&variable.name));
        let places =
            terms.map(|term| if term.sort().is_array() { term.select(&Term::int(0)) } else { term.clone() });
        let places: Vec<Term> = places.filter(|place| place.sort().is_number()).take(8).collect();
        for extreme in if self.is_over() { Vec::new() } else { self.extremes() } {
            let wishes: Vec<Term> =
                places.iter().map(|place| place.equals(&Term::number(extreme.clone(), Sort::Int))).collect();
            for wishes in wishes.chunks(1).chain([&wishes[..]]) {
                if let Some(input) = (!self.is_over())
                    .then(|| grant(self.semantics, &mut vec![admitted.clone()], wishes, &mut 4))
                    .flatten()
                {
                    self.try_input(input);
                }
            }
        }
    }

    fn extremes(&self) -> Vec<Number> {
        let program = self.semantics.program;
        let assertions = (0..program.labels.len()).map(|label| self.semantics.assertion(label));
        let steps =
            (0..program.triples.len()).flat_map(|triple| &self.paths[triple].steps).map(|step| &step.term);
        let mut constants: Vec<Number> = Vec::new();
        for term in assertions.chain(steps) {
            term.walk(&mut |part| constants.extend(part.as_number().map(|number| number.abs().floor())));
        }
        constants.retain(|constant| *constant >= SMALLEST_EXTREME.into());
        constants.sort_by(|a, b| b.cmp(a));
        constants.dedup();
        constants.truncate(MOST_EXTREMES);
        let near = constants.into_iter().flat_map(|constant| [-1, 0, 1].map(|by| &constant + &by.into()));
        near.chain(ROUND_NUMBERS.map(Number::from)).flat_map(|number| [number.clone(), -&number]).collect()
    }

    pub fn try_input(&mut self, state: State) {
        let initial = Arc::new(completed(self.semantics, state));
        let Some(input) = self.as_input(&initial).filter(|_| !self.is_over()) else { return };
        let Some((failure, trail)) = run::trial(self.semantics, &self.flow, &input) else { return };
        for (suspect, found) in self.suspects.iter().zip(&mut self.found) {
            if found.is_none() && suspect.shows_in(&failure, &trail) {
                *found = Some(Crash { input: input.clone(), initial: initial.clone(), trail: trail.clone() });
            }
        }
    }

    /// `run` passes over what it cannot evaluate, so this asks more: that the input is seen to fit the start.
    pub fn is_admitted(&self, crash: &Crash) -> bool {
        let Some((_, admitted)) = admission(self.semantics) else { return false };
        Evaluator::new(&self.semantics.theory, &crash.trail.initial).truth(&admitted) == Ok(true)
    }
}
