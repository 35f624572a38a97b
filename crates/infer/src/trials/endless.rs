//! Looks for an input on which `run` never ends. A run that is still going after many steps suggests a recurrent set: the
//! states that it repeats, or else the bounds that its late states keep, as far as they are inductive. `verify` decides.

use itertools::Itertools;
use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, Number, Op, Sort, State, Term};
use liffig_run::Bindings;
use liffig_semantics::{StepKind, Translation};
use liffig_syntax::LabelId;
use liffig_verify::termination::{Transition, never_ends, turns};
use liffig_verify::{Effort, Outcome, Prover};

use super::Trials;
use crate::fragment::{Fragment, is_tame};
use crate::liveness::deciding;
use crate::random_inputs::{random_inputs, with_initial_values};
use crate::samples::completed;

const INPUTS: usize = 40;
/// A run that lasts this long, or until its numbers outgrow a trial, is suspect. The later half of it is examined.
const STEPS: usize = 480;
const SHORTEST_SUSPECT: usize = 40;
/// Each costs a fixed point, and most suspects of one loop are alike.
const MOST_SUSPECTS: usize = 5;
/// For all of them, about a tenth of a second. One that is left open has cost as much as fifty.
const MOST_QUERIES: usize = 1_500;
const PRICE_OF_AN_OPEN_QUERY: usize = 50;
/// Their bounds are tried in pairs.
const MOST_VARIABLES: usize = 6;

type Visit = (LabelId, State);

impl Trials<'_> {
    /// One on which a run stays in `part`, as a state and as `run` takes it. `proving` is the translation that proofs use.
    /// With a `known` input no other is tried.
    pub fn endless_input(
        &self,
        proving: &Translation,
        part: &[&Transition],
        known: Option<State>,
        prover: &mut Prover,
    ) -> Option<(State, Bindings)> {
        is_tame(part).then_some(())?;
        let inputs = known.map_or_else(|| self.plain_inputs(), |it| vec![it]);
        let mut variables = deciding(proving, part);
        variables.retain(|it| !it.sort().is_array());
        let suspects = inputs.into_iter().take_while(|_| !(self.cancelled)()).filter_map(|state| {
            let input = self.as_input(&state)?;
            let run =
                liffig_run::states_on(self.translation, &self.paths, &self.callees, &self.flow, &input)?
                    .take(STEPS)
                    .collect_vec();
            let first = completed(proving, run[0].1.clone());
            let whole =
                |state: &State| with_initial_values(proving, completed(proving, state.clone()), &first);
            // The set is closed under every choice, so it must be entered before the first.
            let first_choice = run.iter().position(|(label, _)| self.may_choose(*label)).unwrap_or(STEPS);
            let late = run[first_choice.min(run.len() / 2)..]
                .iter()
                .map(|(label, it)| (*label, whole(it)))
                .collect_vec();
            let stays = late.iter().all(|(label, _)| part.iter().any(|it| it.from == label.index()));
            (stays && run.len() >= SHORTEST_SUSPECT).then_some((state, input, late))
        });
        let paths = liffig_semantics::Paths::new(proving);
        let mut queries_left = MOST_QUERIES;
        let mut distinct = suspects.unique_by(|(_, input, _)| input.to_string()).take(MOST_SUSPECTS);
        distinct.find_map(|(state, input, late)| {
            let entry = (late[0].0, &late[0].1);
            let is_shown = |set: Option<Vec<(LabelId, Term)>>, prover: &mut Prover| {
                set.is_some_and(|set| never_ends(proving, &paths, &set, entry, prover))
            };
            let is_endless = is_shown(repeated(proving, &late, &variables), prover)
                || is_shown(
                    self.inductive_bounds(proving, &late, &variables, prover, &mut queries_left),
                    prover,
                );
            is_endless.then_some((state, input))
        })
    }

    fn may_choose(&self, label: LabelId) -> bool {
        let mut steps =
            self.translation.program.labels[label].triples.iter().flat_map(|it| &self.paths[*it].steps);
        steps.any(|it| matches!(it.kind, StepKind::Choose(..) | StepKind::Call(_)))
    }

    /// The least first. An array with no range of its own is left empty, which is the shortest to read.
    fn plain_inputs(&self) -> Vec<State> {
        let mut inputs = random_inputs(self.translation, &self.paths, INPUTS);
        // A large number makes a run long that is not endless.
        inputs.sort_by_key(|it| it.values.values().filter_map(|it| Some(it.as_number()?.abs())).max());
        for array in self.variables.iter().filter(|it| it.ty.is_array() && self.start.range(it).is_none()) {
            inputs.iter_mut().for_each(|it| drop(it.values.remove(&array.name)));
        }
        inputs.into_iter().map(|it| completed(self.translation, it)).collect()
    }

    /// For each triple, what held whenever the run took it; weakened as Houdini does.
    fn inductive_bounds(
        &self,
        proving: &Translation,
        late: &[Visit],
        variables: &[Term],
        prover: &mut Prover,
        queries_left: &mut usize,
    ) -> Option<Vec<(LabelId, Term)>> {
        let program = proving.program;
        let labels = late.iter().map(|(label, _)| *label).unique().collect_vec();
        let taken = |label| {
            turns(proving, &self.paths, label)
                .into_iter()
                .map(|(it, turn)| (it, turn.and(&self.paths[it].enabled())))
        };
        let mut tests = Vec::new();
        for (_, turn) in labels.iter().flat_map(|label| taken(*label)) {
            turn.walk(&mut |it| {
                tests.extend(
                    matches!(it.op(), Op::Le | Op::Lt | Op::Eq)
                        .then(|| [it.clone(), !it])
                        .into_iter()
                        .flatten(),
                )
            });
        }
        let (mut set, mut steps) = (program.per_label(Vec::new()), Vec::new());
        for (label, (triple, turn)) in labels.iter().flat_map(|label| taken(*label).map(|it| (*label, it))) {
            let states = late
                .iter()
                .filter(|(at, it)| *at == label && is_true(proving, it, &turn))
                .map(|(_, it)| it)
                .collect_vec();
            if states.is_empty() {
                set[label].push((!&turn, true));
                continue;
            }
            let kept = tests
                .iter()
                .unique()
                .filter(|test| states.iter().all(|it| is_true(proving, it, test)))
                .cloned();
            set[label]
                .extend(kept.chain(bounds(proving, &states, variables)).map(|it| (turn.implies(&it), false)));
            steps.push((label, turn, &self.paths[triple], program.target(&program.triples[triple])?));
        }
        let formula = |own: &[(Term, bool)]| Term::all(own.iter().map(|(it, _)| it.clone()));
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for (label, turn, path, target) in &steps {
                let premise = Term::all(proving.premise(*label));
                let premise =
                    premise.conjuncts().iter().filter(|it| Fragment::of(it) == Fragment::Linear).cloned();
                let known = premise.chain([formula(&set[*label]), turn.clone()]).chain(path.facts());
                let known = known.collect_vec();
                let mut ask = |goal: &Term| {
                    let denied = known.iter().cloned().chain([!path.before(goal)]);
                    let outcome = prover.ask(&proving.query(denied), Expect::Unsat, Effort::Instant);
                    let price = if outcome == Outcome::Unknown { PRICE_OF_AN_OPEN_QUERY } else { 1 };
                    *queries_left = queries_left.checked_sub(price)?;
                    Some(outcome)
                };
                let mut lost = Vec::new();
                for (goal, _) in &set[*target] {
                    match if lost.contains(goal) { Outcome::Unsat } else { ask(goal)? } {
                        Outcome::Unsat => {}
                        Outcome::Sat(state) => {
                            let truth =
                                |it: &&Term| Evaluator::new(proving.theory(), &state).truth(&path.before(it));
                            lost.extend(
                                set[*target]
                                    .iter()
                                    .map(|(it, _)| it)
                                    .filter(|it| *it == goal || truth(it) == Ok(false))
                                    .cloned(),
                            );
                        }
                        Outcome::Pending => return None,
                        _ => lost.push(goal.clone()),
                    }
                }
                (!set[*target].iter().any(|(it, is_needed)| *is_needed && lost.contains(it))).then_some(())?;
                set[*target].retain(|(it, _)| !lost.contains(it));
                is_stable &= lost.is_empty();
            }
        }
        Some(labels.into_iter().map(|label| (label, formula(&set[label]))).collect())
    }
}

fn is_true(translation: &Translation, state: &State, formula: &Term) -> bool {
    Evaluator::new(translation.theory(), state).truth(formula) == Ok(true)
}

/// The states of one period, if the values of `variables` come round again.
fn repeated(translation: &Translation, late: &[Visit], variables: &[Term]) -> Option<Vec<(LabelId, Term)>> {
    let described = |(label, state): &Visit| {
        let value =
            |it: &Term| Some(it.equals(&Term::constant(state.values.get(it.as_variable()?)?, it.sort())?));
        (*label, Term::all(variables.iter().filter_map(value).chain(empty_arrays(translation, state))))
    };
    let first = described(&late[0]);
    let period = 1 + late[1..].iter().position(|it| described(it) == first)?;
    let by_label = late[..period].iter().map(described).into_group_map();
    Some(
        by_label
            .into_iter()
            .sorted_by_key(|(label, _)| *label)
            .map(|(label, own)| (label, Term::some(own)))
            .collect(),
    )
}

/// An array of choices is zero once the given ones are used up.
fn empty_arrays(translation: &Translation, state: &State) -> Vec<Term> {
    let index = Term::variable("#index", Sort::Int);
    let empty = translation.variables().filter(|it| {
        it.sort().is_array()
            && it.as_variable().and_then(|name| state.values.get(name)) == Some(&it.sort().default_value())
    });
    let cells = empty.map(|array| array.select(&index));
    let zeros = cells
        .filter_map(|cell| Some(cell.equals(&Term::constant(&cell.sort().default_value(), cell.sort())?)));
    zeros.map(|it| Term::forall(vec![index.clone()], &it)).collect()
}

/// The octagon round the `states`, and the parities that they keep.
fn bounds(translation: &Translation, states: &[&State], variables: &[Term]) -> Vec<Term> {
    let numbers = variables.iter().filter(|it| it.sort().is_number()).take(MOST_VARIABLES).collect_vec();
    let pairs = numbers.iter().tuple_combinations().flat_map(|(a, b)| [a.minus(b), a.plus(b)]);
    let parities = numbers.iter().filter(|it| it.sort() == Sort::Int).map(|it| it.modulo(&Term::int(2)));
    let mut bounds = empty_arrays(translation, states[0]);
    for term in numbers.iter().copied().cloned().chain(pairs).chain(parities) {
        let values: Option<Vec<Number>> =
            states.iter().map(|it| Evaluator::new(translation.theory(), it).number(&term).ok()).collect();
        let Some((least, most)) = values.and_then(|it| it.into_iter().minmax().into_option()) else {
            continue;
        };
        let [least, most] = [least, most].map(|it| Term::number(it, term.sort()));
        if *term.op() != Op::Mod || least == most {
            bounds.extend([least.le(&term), term.le(&most)]);
        }
    }
    bounds
}
