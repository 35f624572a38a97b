//! The sample runs.

use std::rc::Rc;

use itertools::Itertools;
use liffig_logic::builtin::constant_difference;
use liffig_logic::{Evaluator, Op, State, Term, Value};
use liffig_semantics::{Paths, Translation};
use liffig_syntax::{IndexVec, LabelId, TripleId};

use crate::fragment::Fragment;
use crate::liveness::live;
use crate::random_inputs::{random_inputs, with_initial_values};

/// Enough for a dozen loops in a row, or two within one another, over a short array.
const STEPS_PER_RUN: usize = 400;
/// At one label. The states of one run are much alike.
const STATES_PER_RUN: usize = 6;
/// Of one run, and the rounds that one may skip.
const MOST_LEAPS: usize = 4;
const LONGEST_LEAP: i64 = 1 << 40;

/// For each label, some different states in which runs arrive there, in no order.
pub(super) fn samples(
    translation: &Translation,
    paths: &Paths,
    inputs: usize,
    cancelled: &dyn Fn() -> bool,
) -> IndexVec<LabelId, Vec<Rc<State>>> {
    let (program, mut random) = (translation.program, fastrand::Rng::with_seed(0));
    let mut samples = program.per_label(Vec::new());
    let Some(start) = program.start else { return samples };
    let read = live(translation, paths).swap_remove(start);
    let given = |input: &State| {
        read.iter().map(|it| input.values.get(it.as_variable()?).cloned()).collect::<Vec<Option<Value>>>()
    };
    let mut runs = rustc_hash::FxHashMap::default();
    // Runs with no arrays are cheap, and polynomials need many states.
    let inputs = if translation.variables().any(|it| it.sort().is_array()) { inputs } else { 2 * inputs };
    for input in random_inputs(translation, paths, inputs).into_iter().take_while(|_| !cancelled()) {
        // The same input is run again only for the other choices and the other states that it gives.
        let repeats = runs.entry(given(&input)).and_modify(|it| *it += 1).or_insert(0);
        if *repeats >= STATES_PER_RUN {
            continue;
        }
        let (mut legs, mut from) = (Vec::new(), Some((start, input.clone())));
        while let Some((label, state)) = from.filter(|_| legs.len() <= MOST_LEAPS) {
            let mut dice = random.fork();
            let shuffled = move |triples: &mut [TripleId]| dice.shuffle(triples);
            let leg = liffig_run::states(translation, paths, label, state, shuffled)
                .take(STEPS_PER_RUN)
                .collect_vec();
            from = leg
                .get(STEPS_PER_RUN - 1)
                .and_then(|(label, state)| Some((*label, leap(translation, paths, *label, state)?)));
            legs.push(leg.into_iter().into_group_map().into_iter().sorted_by_key(|(label, _)| *label));
        }
        for (label, mut states) in legs.into_iter().flatten() {
            // The first and the last have the extreme values.
            let (last, inner) = (states.pop(), states.len().min(1));
            random.shuffle(&mut states[inner..]);
            let kept = states.into_iter().take(STATES_PER_RUN - 1).chain(last);
            samples[label].extend(kept.map(|it| Rc::new(with_initial_values(translation, it, &input))));
        }
    }
    samples.iter_mut().for_each(|states| random.shuffle(states));
    samples
}

/// The state shortly before a triple that only adds constants stops being taken again and again (acceleration).
fn leap(translation: &Translation, paths: &Paths, label: LabelId, state: &State) -> Option<State> {
    let program = translation.program;
    let own = program.labels[label]
        .triples
        .iter()
        .filter(|it| program.target(&program.triples[**it]) == Some(label));
    own.map(|triple| &paths[*triple]).find_map(|path| {
        let strides = path.updates.iter().map(|(it, value)| {
            Some((
                it.as_variable()?,
                Some(value)
                    .filter(|it| it.sort().is_number())
                    .and_then(|value| constant_difference(value, it))?,
            ))
        });
        let strides: Vec<_> = strides.collect::<Option<_>>()?;
        // A convex guard that holds at both ends of the leap holds all the way.
        let is_convex = |it: &Term| {
            matches!(it.op(), Op::Le | Op::Lt | Op::Eq)
                && Fragment::of(it) == Fragment::Linear
                && !it.any(&mut |it| matches!(it.op(), Op::Div | Op::Mod | Op::Ite))
        };
        let guard = Some(path.enabled()).filter(|it| it.conjuncts().iter().all(is_convex))?;
        let after = |rounds: i64| {
            let mut state = state.clone();
            for (name, stride) in &strides {
                let value = state.values.get(*name)?.as_number()? + &(stride * &rounds.into());
                state.values.insert((*name).clone(), Value::Number(value));
            }
            Some(state).filter(|it| Evaluator::new(translation.theory(), it).truth(&guard) == Ok(true))
        };
        (after(0).is_some() && after(LONGEST_LEAP).is_none()).then_some(())?;
        let rounds = (0..LONGEST_LEAP.ilog2())
            .rev()
            .fold(0, |sure, bit| Some(sure | 1 << bit).filter(|it| after(*it).is_some()).unwrap_or(sure));
        after((rounds - 2).max(0))
    })
}
