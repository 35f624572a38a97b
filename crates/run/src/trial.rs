//! The short runs that a check makes by itself.

use liffig_logic::{State, Value};
use liffig_semantics::{Paths, Translation};
use liffig_syntax::{LabelId, TripleId};

use crate::flow::Flow;
use crate::machine::Machine;
use crate::memory::Memory;
use crate::{Bindings, Callees, Choices, Failure, Limits, Observer, inputs};

/// Small enough for hundreds of runs to take less than a hard query does.
const LIMITS: Limits = Limits { steps: 1_000, bits: 512, work: 100_000, seed: 0 };
/// Enough for the deepest expression, and no more stack than a proof needs.
const DEPTH: u32 = 1_100;

/// Enough to meet each end of a range once or twice.
const SEEDS: u64 = 12;

/// The way that a run went before it failed.
#[derive(Clone)]
pub struct Trail {
    pub initial: State,
    /// The triples that were taken to the end.
    pub taken: Vec<TripleId>,
    /// The triple that failed, if it was one.
    pub last: Option<TripleId>,
    /// The label from which that starts, or at which no guard held.
    pub label: LabelId,
    /// The state on arrival there.
    pub state: State,
    pub choices: Option<Choices>,
}

struct Nobody;

impl Observer for Nobody {
    fn printed(&mut self, _: &Value) {}

    fn is_tracing(&self) -> bool {
        false
    }

    fn arrived(&mut self, _: u64, _: &str, _: Bindings) {}
}

/// How [`crate::run`] fails on `input` within the program itself, with each of a few seeds if it makes choices.
pub fn trial(
    translation: &Translation,
    paths: &Paths,
    callees: &Callees,
    flow: &Flow,
    input: &Bindings,
) -> Vec<(Failure, Trail)> {
    let mut failures = Vec::new();
    for seed in 0..SEEDS {
        let Some(mut machine) =
            started(translation, paths, callees.clone(), flow, input, Limits { seed, ..LIMITS })
        else {
            break;
        };
        failures.extend(failure_of(&mut machine).filter(|(failure, _)| failure.within.is_none()));
        if machine.progress.chooser.is_none() {
            break;
        }
    }
    failures
}

fn started<'a>(
    translation: &'a Translation,
    paths: &'a Paths,
    callees: Callees<'a>,
    flow: &Flow,
    input: &Bindings,
    limits: Limits,
) -> Option<Machine<'a>> {
    let start = translation.program.start?;
    let mut memory = inputs::initial_memory(translation, flow, start, &input.as_arguments(), limits).ok()?;
    memory.depth = DEPTH;
    Some(Machine::new(memory, paths, callees, start))
}

fn failure_of(machine: &mut Machine) -> Option<(Failure, Trail)> {
    let (initial, mut taken) = (machine.memory.state.clone(), Vec::new());
    machine.check_inputs().ok()?;
    loop {
        let (label, state) = (machine.at, machine.memory.state.clone());
        match machine.step(&mut Nobody, &mut |_| {}) {
            Ok(true) => taken.extend(machine.tried),
            Ok(false) => return None,
            Err(failure) => {
                let choices = machine.progress.chooser.as_ref().map(|it| it.made.clone());
                return Some((failure, Trail { initial, taken, last: machine.tried, label, state, choices }));
            }
        }
    }
}

/// The labels and states of a run, until it halts or fails. At each label, `order` arranges the triples to be tried.
pub fn states<'a>(
    translation: &'a Translation,
    paths: &'a Paths,
    start: LabelId,
    input: State,
    order: impl FnMut(&mut [TripleId]) + 'a,
) -> impl Iterator<Item = (LabelId, State)> + 'a {
    let mut memory = Memory::new(translation, LIMITS);
    (memory.state, memory.depth) = (input, DEPTH);
    states_of(Machine::new(memory, paths, Callees::of(translation), start), order)
}

/// Those of [`crate::run`] on `input`, for as long as a trial lasts. `None` if it does not accept the input.
pub fn states_on<'a>(
    translation: &'a Translation,
    paths: &'a Paths,
    callees: &Callees<'a>,
    flow: &Flow,
    input: &Bindings,
) -> Option<impl Iterator<Item = (LabelId, State)> + use<'a>> {
    let mut machine = started(translation, paths, callees.clone(), flow, input, LIMITS)?;
    machine.check_inputs().ok().map(|()| states_of(machine, |_| {}))
}

fn states_of<'a>(
    mut machine: Machine<'a>,
    mut order: impl FnMut(&mut [TripleId]) + 'a,
) -> impl Iterator<Item = (LabelId, State)> + 'a {
    let first = (machine.at, machine.memory.state.clone());
    let later = move || {
        machine.step(&mut Nobody, &mut order).ok()?.then(|| (machine.at, machine.memory.state.clone()))
    };
    std::iter::once(first).chain(std::iter::from_fn(later))
}
