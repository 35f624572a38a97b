//! Runs a program on small inputs of our own choosing, to see what really happens.

use std::collections::VecDeque;
use std::sync::Arc;

use liffig_logic::builtin::{Expect, decide};
use liffig_logic::{Answer, Evaluator, Number, Sort, State, Term};
use liffig_syntax::{End, LabelId, TripleId};

use crate::{Path, Paths, Semantics, StepKind, Updates, is_informal};

const INPUTS: usize = 40;
const STEPS_PER_RUN: usize = 1_000;
const STATES_PER_RUN: usize = 10;
/// The total size of the routes that are tried symbolically. Short routes are cheap, so many are tried.
const ROUTE_BUDGET: usize = 6_000;
const STEPS_PER_QUERY: usize = 15_000;
const LARGEST_TERM: usize = 600;

/// At `label`, the `facts` can hold: that is the failure.
pub(crate) struct Failure {
    pub label: LabelId,
    pub facts: Vec<Term>,
    /// A state in which they do. The initial values in it are a good guess at an input.
    pub example: Arc<State>,
}

fn find_state(semantics: &Semantics, facts: impl IntoIterator<Item = Term>) -> Answer {
    decide(&semantics.query(facts), Expect::StateOnly, STEPS_PER_QUERY)
}

/// What an input must satisfy: the start assertion and the axioms.
fn admission(semantics: &Semantics) -> Option<(LabelId, Term)> {
    let start = semantics.program.start?;
    Some((start, semantics.assertion(start).and(&semantics.axioms())))
}

/// Gives a value to every variable that has none; nothing has been printed.
fn completed(semantics: &Semantics, mut state: State) -> State {
    let variables =
        semantics.program.variables.iter().filter_map(|variable| semantics.variable(&variable.name));
    state.fill(&semantics.theory, variables.chain(&Semantics::printed_sets()));
    state
}

/// States that fit the start, smallest first. They are the same on every call.
fn inputs(semantics: &Semantics) -> Vec<State> {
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
fn grant(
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
        let paths = Paths::new(self);
        let runs = inputs(self).into_iter().rev().enumerate().map(|(seed, input)| {
            let mut random = fastrand::Rng::with_seed(seed as u64);
            run(self, &paths, input, move |enabled| random.choice(enabled).copied()).collect()
        });
        runs.collect()
    }
}

/// For each label, some states in which runs arrive there: the early ones of each run, and ever fewer later ones.
pub(crate) fn sample_states(semantics: &Semantics) -> Vec<Vec<State>> {
    let mut samples = vec![Vec::new(); semantics.program.labels.len()];
    for (number, run) in semantics.sample_runs().into_iter().enumerate() {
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

/// A way from the start, with what must hold of the input for a run to take it.
#[derive(Clone, Default)]
struct Route {
    triples: Vec<TripleId>,
    facts: Vec<Term>,
    /// That at each label no earlier triple is enabled, so that `run` too would come this way.
    is_first_choice: Vec<Term>,
    updates: Updates,
}

/// For each failure, an input from which a run is seen to reach it.
pub(crate) fn failing_inputs(
    semantics: &Semantics,
    paths: &Paths,
    failures: &[Failure],
    cancelled: &dyn Fn() -> bool,
) -> Vec<Option<Arc<State>>> {
    let mut found = vec![None; failures.len()];
    let Some((start, admitted)) = admission(semantics).filter(|(_, admitted)| !is_informal(admitted)) else {
        return found;
    };
    let replay = |input: State, route: Option<&[TripleId]>, found: &mut Vec<Option<Arc<State>>>| {
        let input = completed(semantics, input);
        if Evaluator::new(&semantics.theory, &input).truth(&admitted) != Ok(true) {
            return;
        }
        let mut planned = route.map(|triples| triples.iter().copied());
        let choose =
            move |enabled: &[TripleId]| planned.as_mut().map_or(enabled.first().copied(), Iterator::next);
        for (label, state) in run(semantics, paths, input.clone(), choose) {
            for (failure, found) in failures
                .iter()
                .zip(found.iter_mut())
                .filter(|(failure, found)| failure.label == label && found.is_none())
            {
                let mut evaluator = Evaluator::new(&semantics.theory, &state);
                if failure.facts.iter().all(|fact| evaluator.truth(fact) == Ok(true)) {
                    *found = Some(Arc::new(input.clone()));
                }
            }
        }
    };
    let nothing_printed = Semantics::printed_sets().map(|set| {
        let place = Term::variable("#place", set.sort().array_parts().map_or(Sort::Int, |(index, _)| index));
        Term::forall(vec![place.clone()], &!set.select(&place))
    });
    let mut routes = VecDeque::from([(start, Route { facts: vec![admitted.clone()], ..Route::default() })]);
    let mut by_choice = Vec::new();
    let mut spent = 0;
    while spent < ROUTE_BUDGET && found.contains(&None) && !cancelled() {
        let Some((label, route)) = routes.pop_front() else { break };
        spent += 5 + route.facts.iter().map(Term::size).sum::<usize>();
        for (position, failure) in failures.iter().enumerate().filter(|(_, failure)| failure.label == label) {
            let mut facts: Vec<Term> = route
                .facts
                .iter()
                .cloned()
                .chain(failure.facts.iter().map(|fact| fact.substitute(&route.updates)))
                .collect();
            let sets = Semantics::printed_sets();
            facts.extend(
                nothing_printed
                    .iter()
                    .zip(&sets)
                    .filter(|(_, set)| facts.iter().any(|fact| fact.contains(set)))
                    .map(|(fact, _)| fact.clone())
                    .collect::<Vec<_>>(),
            );
            if found[position].is_none()
                && let Answer::Possible(input) = find_state(semantics, facts.clone())
            {
                match find_state(semantics, facts.into_iter().chain(route.is_first_choice.iter().cloned())) {
                    Answer::Possible(input) => replay(input, Some(&route.triples), &mut found),
                    _ => by_choice.push((input, route.triples.clone())),
                }
            }
        }
        routes.extend(extensions(semantics, paths, label, &route));
    }
    if found.contains(&None) && !cancelled() {
        let guesses = failures.iter().map(|failure| semantics.input_within(&failure.example));
        inputs(semantics).into_iter().chain(guesses).for_each(|input| replay(input, None, &mut found));
        by_choice.into_iter().for_each(|(input, triples)| replay(input, Some(&triples), &mut found));
    }
    found
}

/// The routes one triple longer that are not plainly impossible.
fn extensions(semantics: &Semantics, paths: &Paths, label: LabelId, route: &Route) -> Vec<(LabelId, Route)> {
    let at_input = |term: &Term| term.substitute(&route.updates);
    let mut passed_over = route.is_first_choice.clone();
    let mut longer = Vec::new();
    for &triple in &semantics.program.labels[label].triples {
        let path = &paths[triple];
        let new_facts: Vec<Term> =
            path.facts().map(|fact| at_input(&fact)).filter(|fact| fact.as_bool() != Some(true)).collect();
        let updates = path.after(&route.updates);
        let is_modest = updates
            .iter()
            .all(|(_, value)| value.size() < LARGEST_TERM && value.as_number().map_or(0, Number::bits) < 512);
        let facts = [&route.facts[..], &new_facts].concat();
        if let End::Goto(next, _) = semantics.program.triples[triple].end
            && is_modest
            && (new_facts.is_empty()
                || decide(&semantics.query(facts.clone()), Expect::ProofOnly, STEPS_PER_QUERY / 4)
                    != Answer::Impossible)
        {
            let triples = [&route.triples[..], &[triple]].concat();
            longer.push((next, Route { triples, facts, is_first_choice: passed_over.clone(), updates }));
        }
        passed_over.push(!at_input(&path.enabled()));
    }
    longer
}
