//! Tries small values one by one. Where arithmetic is not linear, that finds a state sooner than reasoning does.

use crate::{Evaluator, Op, Sort, State, Term, Theory, Value};

/// Tried in this order, ever more of them.
const VALUES: [i64; 16] = [0, 1, 2, -1, 3, -2, 4, 5, -3, 6, 7, 8, 9, -4, 10, 12];
const WIDTHS: [usize; 5] = [2, 4, 6, 9, 16];
const STEPS_PER_FACT: u64 = 2_000;

struct Guess<'a> {
    theory: &'a Theory,
    /// Each variable, with the facts that can be evaluated once it and those before it have values.
    stages: Vec<(Term, Vec<&'a Term>)>,
    state: State,
    steps_left: u64,
}

/// Whether guessing is called for, and can cover all that the facts speak of.
pub(super) fn suits(facts: &[Term]) -> bool {
    facts.iter().any(|fact| fact.any(&mut |term| term.is_nonlinear() || matches!(term.op(), Op::Apply(_))))
        && !facts.iter().any(|fact| fact.any(&mut |term| matches!(term.sort(), Sort::Array(_))))
}

pub(super) fn find_state(theory: &Theory, facts: &[Term], steps: usize) -> Option<State> {
    let mut state = State::default();
    state.fill(theory, facts.iter());
    let mut waiting: Vec<(&Term, Vec<Term>)> =
        facts.iter().map(|fact| (fact, Term::free_variables([fact]))).collect();
    waiting.iter_mut().for_each(|(_, variables)| variables.retain(|variable| !variable.sort().is_array()));
    // Always completing the fact that lacks the fewest variables refutes bad values early.
    let mut stages = Vec::new();
    while let Some(next) =
        waiting.iter().filter(|(_, lacking)| !lacking.is_empty()).min_by_key(|(_, lacking)| lacking.len())
    {
        let variable = next.1[0].clone();
        waiting.iter_mut().for_each(|(_, lacking)| lacking.retain(|other| *other != variable));
        stages.push((
            variable,
            waiting.extract_if(.., |(_, lacking)| lacking.is_empty()).map(|(fact, _)| fact).collect(),
        ));
    }
    let mut guess = Guess { theory, stages, state, steps_left: steps as u64 };
    WIDTHS.into_iter().any(|width| guess.assign(0, width)).then_some(guess.state)
}

impl Guess<'_> {
    fn assign(&mut self, stage: usize, width: usize) -> bool {
        let Some((variable, _)) = self.stages.get(stage) else { return true };
        let (Some(name), is_bool) = (variable.as_variable().cloned(), variable.sort() == Sort::Bool) else {
            return false;
        };
        let small = VALUES[..if is_bool { 2 } else { width }]
            .iter()
            .map(|value| if is_bool { Value::Bool(*value == 1) } else { (*value).into() });
        let values = self.forced_value(stage).map_or_else(|| small.collect(), |value| vec![value]);
        for value in values {
            if self.steps_left == 0 {
                break;
            }
            self.state.values.insert(name.clone(), value);
            let mut evaluator = Evaluator::new(self.theory, &self.state);
            (evaluator.steps, evaluator.max_bits) = (STEPS_PER_FACT, 256);
            let holds = self.stages[stage].1.iter().all(|fact| evaluator.truth(fact) == Ok(true));
            self.steps_left = self.steps_left.saturating_sub(1 + (STEPS_PER_FACT - evaluator.steps) / 2);
            if holds && self.assign(stage + 1, width) {
                return true;
            }
        }
        false
    }

    /// The value that an equation `variable = term` dictates, however large.
    fn forced_value(&self, stage: usize) -> Option<Value> {
        let (variable, facts) = &self.stages[stage];
        let value = facts.iter().find_map(|fact| match fact.parts() {
            (Op::Eq, [a, b] | [b, a]) if a == variable && !b.contains(variable) => Some(b),
            _ => None,
        })?;
        let mut evaluator = Evaluator::new(self.theory, &self.state);
        (evaluator.steps, evaluator.max_bits) = (STEPS_PER_FACT, 256);
        evaluator.value(value).ok()
    }
}
