//! Runs a program on small inputs of our own choosing, to see what really happens.

use liffig_logic::builtin::{Expect, decide};
use liffig_logic::{Answer, Evaluator, Sort, State, Term};
use liffig_syntax::{IndexVec, LabelId, TripleId, Variable};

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
pub(crate) fn inputs<'a>(translation: &'a Translation) -> impl Iterator<Item = State> + 'a {
    // What the types say of every cell is dear to solve for, and the preferred values nearly always fit it.
    let ranges = translation.ranges();
    let admitted = admission(translation).map(|(_, all)| {
        Term::all(
            all.conjuncts().iter().filter(|it| it.is_ground() || !ranges.conjuncts().contains(it)).cloned(),
        )
    });
    let mut random = fastrand::Rng::with_seed(0);
    let states = (0..INPUTS as i64).filter_map(move |round| {
        let soft = preferences(translation, 2 + round / 6, &mut random);
        satisfy_softly(translation, &mut vec![admitted.clone()?], &soft, &mut 16)
    });
    let fits = move |state: &State| Evaluator::new(translation.theory(), state).truth(&ranges) != Ok(false);
    states.map(|state| completed(translation, state)).filter(fits)
}

/// A random value for each scalar, and then for the first cells of each array.
fn preferences(translation: &Translation, size: i64, random: &mut fastrand::Rng) -> Vec<Term> {
    let variables =
        translation.program.variables.iter().filter_map(|it| Some((it, translation.variable(&it.name)?)));
    let (arrays, scalars): (Vec<_>, Vec<_>) = variables.take(40).partition(|(it, _)| it.ty.is_array());
    let mut preferred = |variable: &Variable, term: Term| match term.sort() {
        Sort::Bool => term.equals(&Term::bool(random.bool())),
        _ if variable.width.is_some_and(|it| !it.is_signed) => term.equals(&Term::int(random.i64(0..=size))),
        _ => term.equals(&Term::int(random.i64(-size / 3..=size))),
    };
    let mut soft: Vec<Term> = scalars.into_iter().map(|(it, term)| preferred(it, term.clone())).collect();
    let count = soft.len();
    for (array, term) in arrays {
        let index = |at: i64| match array.ty.is_matrix() {
            true => Term::pair(&Term::int(at % 3), &Term::int(at / 3)),
            false => Term::int(at),
        };
        soft.extend((0..=size).map(|at| preferred(array, term.select(&index(at)))));
    }
    random.shuffle(&mut soft[..count]);
    soft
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
    let runs =
        inputs(translation).collect::<Vec<_>>().into_iter().rev().zip(0..).filter_map(|(input, seed)| {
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
