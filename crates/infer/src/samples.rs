//! Runs a program on small inputs of our own choosing, to see what really happens.

use liffig_logic::builtin::{Expect, decide};
use liffig_logic::{Answer, Sort, State, Term};
use liffig_syntax::{IndexVec, LabelId, TripleId};

use liffig_semantics::{Paths, Translation};

/// Six of each size from 2 to 8, or nearly: enough that few false candidates hold of all by chance.
const INPUTS: usize = 40;
/// At one label. Every candidate is evaluated in each, and the states of one run are much alike.
const STATES_PER_RUN: usize = 10;
/// A millisecond or two. Hundreds of these are asked, and one that is left open only loses a sample.
pub(crate) const STEPS_PER_QUERY: usize = 15_000;

pub(crate) fn find_state(translation: &Translation, facts: impl IntoIterator<Item = Term>) -> Answer {
    decide(&translation.query(facts), Expect::ModelOnly, STEPS_PER_QUERY)
}

/// What an input must satisfy: the start assertion, its types, and the axioms that speak of a variable.
pub(crate) fn admission(translation: &Translation) -> Option<(LabelId, Term)> {
    let start = translation.program.start?;
    let axioms = translation.axioms().into_iter().filter(|axiom| !Term::free_variables([axiom]).is_empty());
    Some((start, translation.assertion(start).and(&Term::all(axioms.chain([translation.ranges()])))))
}

/// Gives a value to every variable that has none; nothing has been printed.
pub(crate) fn completed(translation: &Translation, mut state: State) -> State {
    let variables =
        translation.program.variables.iter().filter_map(|variable| translation.variable(&variable.name));
    state.fill(translation.theory(), variables.chain(&liffig_semantics::printed_sets()));
    state
}

/// States that fit the start, smallest first. They are the same on every call.
pub(crate) fn inputs(translation: &Translation) -> Vec<State> {
    let Some((_, admitted)) = admission(translation) else { return Vec::new() };
    let mut random = fastrand::Rng::with_seed(0);
    let variables: Vec<&Term> = translation
        .program
        .variables
        .iter()
        .filter_map(|variable| translation.variable(&variable.name))
        .collect();
    let mut states = Vec::new();
    for round in 0..INPUTS as i64 {
        let size = 2 + round / 6;
        let mut preferred = |term: Term| match term.sort() {
            Sort::Bool => term.equals(&Term::bool(random.bool())),
            _ => term.equals(&Term::int(random.i64(-size / 3..=size))),
        };
        let (arrays, scalars): (Vec<&Term>, Vec<&Term>) =
            variables.iter().take(40).partition(|variable| variable.sort().is_array());
        let mut soft: Vec<Term> = scalars.into_iter().map(|scalar| preferred(scalar.clone())).collect();
        let count = soft.len();
        soft.extend(
            arrays
                .iter()
                .flat_map(|array| (0..=size).map(|index| array.select(&Term::int(index))))
                .map(preferred),
        );
        random.shuffle(&mut soft[..count]);
        states.extend(satisfy_softly(translation, &mut vec![admitted.clone()], &soft, &mut 16));
    }
    states.into_iter().map(|state| completed(translation, state)).collect()
}

/// Adds to `facts` as many of the soft constraints as can hold, halving them where all cannot.
pub(crate) fn satisfy_softly(
    translation: &Translation,
    facts: &mut Vec<Term>,
    soft: &[Term],
    tries_left: &mut usize,
) -> Option<State> {
    *tries_left = tries_left.checked_sub(1)?;
    if let Answer::Sat(state) = find_state(translation, facts.iter().chain(soft).cloned()) {
        facts.extend_from_slice(soft);
        return Some(state);
    }
    let (first, second) = soft.split_at(soft.len() / 2);
    if first.is_empty() {
        return None;
    }
    let earlier = satisfy_softly(translation, facts, first, tries_left);
    satisfy_softly(translation, facts, second, tries_left).or(earlier)
}

/// The labels and states of some runs from small inputs, the largest first.
pub fn sample_runs(
    translation: &Translation,
    most_steps: usize,
    cancelled: &dyn Fn() -> bool,
) -> Vec<Vec<(LabelId, State)>> {
    let paths = Paths::new(translation);
    let runs = inputs(translation).into_iter().rev().zip(0..).filter_map(|(input, seed)| {
        let mut random = fastrand::Rng::with_seed(seed);
        let shuffled = move |triples: &mut [TripleId]| random.shuffle(triples);
        Some(
            liffig_run::states(translation, &paths, translation.program.start?, input, shuffled)
                .take(most_steps)
                .collect(),
        )
    });
    runs.take_while(|_| !cancelled()).collect()
}

/// For each label, some states in which runs arrive there: the early ones of each run, and ever fewer later ones.
pub(crate) fn sample_states(
    translation: &Translation,
    most_steps: usize,
    cancelled: &dyn Fn() -> bool,
) -> IndexVec<LabelId, Vec<State>> {
    let mut samples = translation.program.per_label(Vec::new());
    for (number, run) in sample_runs(translation, most_steps, cancelled).into_iter().enumerate() {
        let mut visits = translation.program.per_label(0usize);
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
