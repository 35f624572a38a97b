//! Runs a program on small inputs of our own choosing, to see what really happens.

use liffig_logic::builtin::{Expect, decide};
use liffig_logic::{Answer, Evaluator, Sort, State, Term};
use liffig_syntax::{End, LabelId, TripleId};

use crate::{Path, Paths, Semantics, StepKind};

const INPUTS: usize = 40;
const STEPS_PER_RUN: usize = 1_000;
const STATES_PER_RUN: usize = 10;
pub(crate) const STEPS_PER_QUERY: usize = 15_000;

pub(crate) fn find_state(semantics: &Semantics, facts: impl IntoIterator<Item = Term>) -> Answer {
    decide(&semantics.query(facts), Expect::StateOnly, STEPS_PER_QUERY)
}

/// What an input must satisfy: the start assertion, and the axioms that speak of a variable.
pub(crate) fn admission(semantics: &Semantics) -> Option<(LabelId, Term)> {
    let start = semantics.program.start?;
    let axioms = semantics.axioms().into_iter().filter(|axiom| !Term::free_variables([axiom]).is_empty());
    Some((start, semantics.assertion(start).and(&Term::all(axioms))))
}

/// Gives a value to every variable that has none; nothing has been printed.
pub(crate) fn completed(semantics: &Semantics, mut state: State) -> State {
    let variables =
        semantics.program.variables.iter().filter_map(|variable| semantics.variable(&variable.name));
    state.fill(&semantics.theory, variables.chain(&Semantics::printed_sets()));
    state
}

/// States that fit the start, smallest first. They are the same on every call.
pub(crate) fn inputs(semantics: &Semantics) -> Vec<State> {
    let Some((_, admitted)) = admission(semantics) else { return Vec::new() };
    let mut random = fastrand::Rng::with_seed(0);
    let variables: Vec<&Term> = semantics
        .program
        .variables
        .iter()
        .filter_map(|variable| semantics.variable(&variable.name))
        .collect();
    let mut states = Vec::new();
    for round in 0..INPUTS as i64 {
        let size = 2 + round / 6;
        let mut wish = |term: Term| match term.sort() {
            Sort::Bool => term.equals(&Term::bool(random.bool())),
            _ => term.equals(&Term::int(random.i64(-size / 3..=size))),
        };
        let (arrays, scalars): (Vec<&Term>, Vec<&Term>) =
            variables.iter().take(40).partition(|variable| variable.sort().is_array());
        let mut wishes: Vec<Term> = scalars.into_iter().map(|scalar| wish(scalar.clone())).collect();
        let count = wishes.len();
        wishes.extend(
            arrays.iter().flat_map(|array| (0..=size).map(|index| array.select(&Term::int(index)))).map(wish),
        );
        random.shuffle(&mut wishes[..count]);
        states.extend(grant(semantics, &mut vec![admitted.clone()], &wishes, &mut 16));
    }
    states.into_iter().map(|state| completed(semantics, state)).collect()
}

/// Adds to `facts` as many of the wishes as can hold, halving them where all cannot.
pub(crate) fn grant(
    semantics: &Semantics,
    facts: &mut Vec<Term>,
    wishes: &[Term],
    tries_left: &mut usize,
) -> Option<State> {
    *tries_left = tries_left.checked_sub(1)?;
    if let Answer::Possible(state) = find_state(semantics, facts.iter().chain(wishes).cloned()) {
        facts.extend_from_slice(wishes);
        return Some(state);
    }
    let (first, second) = wishes.split_at(wishes.len() / 2);
    if first.is_empty() {
        return None;
    }
    let earlier = grant(semantics, facts, first, tries_left);
    grant(semantics, facts, second, tries_left).or(earlier)
}

/// The state after `path`, if all its tests, safety conditions and notes pass.
fn execute(semantics: &Semantics, path: &Path, state: &State) -> Option<State> {
    let mut next = state.clone();
    for step in &path.steps {
        let value = Evaluator::new(&semantics.theory, &next).value(&step.term).ok()?;
        match &step.kind {
            StepKind::Define(name) => drop(next.values.insert(name.as_variable()?.clone(), value)),
            StepKind::Print => {}
            StepKind::Hole => return None,
            StepKind::Test | StepKind::Safe(_) | StepKind::Note(_) => {
                value.as_bool().filter(|passes| *passes).map(drop)?
            }
        }
    }
    let mut evaluator = Evaluator::new(&semantics.theory, &next);
    evaluator.max_bits = 512;
    let values = path
        .updates
        .iter()
        .map(|(variable, value)| Some((variable.as_variable()?.clone(), evaluator.value(value).ok()?)));
    let values: Vec<_> = values.collect::<Option<_>>()?;
    next.values.extend(values);
    Some(next)
}

/// The labels and states of a run in which `choose` picks among the enabled triples. It ends at a false assertion.
fn run<'a>(
    semantics: &'a Semantics,
    paths: &'a Paths,
    input: State,
    mut choose: impl FnMut(&[TripleId]) -> Option<TripleId> + 'a,
) -> impl Iterator<Item = (LabelId, State)> + 'a {
    let program = semantics.program;
    let steps = std::iter::successors(program.start.map(|start| (start, input)), move |(label, state)| {
        let mut evaluator = Evaluator::new(&semantics.theory, state);
        let may_be_enabled = |triple: &TripleId| evaluator.truth(&paths[*triple].enabled()) != Ok(false);
        let triple = choose(
            &program.labels[*label].triples.iter().copied().filter(may_be_enabled).collect::<Vec<_>>(),
        )?;
        let End::Goto(next, _) = program.triples[triple].end else { return None };
        let state =
            execute(semantics, &paths[triple], state).filter(|_| !program.triples[triple].is_broken)?;
        let is_false =
            Evaluator::new(&semantics.theory, &state).truth(semantics.assertion(next)) == Ok(false);
        (!is_false).then_some((next, state))
    });
    steps.take(STEPS_PER_RUN)
}

impl Semantics<'_> {
    /// The labels and states of some runs from small inputs, the largest first.
    pub fn sample_runs(&self) -> Vec<Vec<(LabelId, State)>> {
        self.runs_within(STEPS_PER_RUN, &|| false)
    }

    fn runs_within(&self, most_steps: usize, cancelled: &dyn Fn() -> bool) -> Vec<Vec<(LabelId, State)>> {
        let paths = Paths::new(self);
        let runs = inputs(self).into_iter().rev().enumerate().map(|(seed, input)| {
            let mut random = fastrand::Rng::with_seed(seed as u64);
            run(self, &paths, input, move |enabled| random.choice(enabled).copied())
                .take(most_steps)
                .collect()
        });
        runs.take_while(|_| !cancelled()).collect()
    }
}

/// For each label, some states in which runs arrive there: the early ones of each run, and ever fewer later ones.
pub(crate) fn sample_states(
    semantics: &Semantics,
    most_steps: usize,
    cancelled: &dyn Fn() -> bool,
) -> Vec<Vec<State>> {
    let mut samples = vec![Vec::new(); semantics.program.labels.len()];
    for (number, run) in semantics.runs_within(most_steps, cancelled).into_iter().enumerate() {
        let mut visits = vec![0usize; samples.len()];
        for (label, state) in run {
            visits[label] += 1;
            if samples[label].len() < STATES_PER_RUN * (number + 1)
                && (visits[label] < 12 || visits[label].is_power_of_two())
            {
                samples[label].push(state);
            }
        }
    }
    samples
}
