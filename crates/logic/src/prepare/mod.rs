//! Rewrites a query into what the built-in procedure and the solver both take.

mod constant_arrays;
mod counts;
mod eliminate;
mod lemmas;
mod monotone;
mod parts;
pub(crate) mod permutation;
mod stores;

use crate::{Answer, Evaluator, Op, Query, State, Term};
pub(crate) use counts::with_permutations_as_counts;
pub(crate) use lemmas::Informed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The result is unsat only if the query is.
    Refute,
    /// The result may ask for more than the query does: permutations are taken to be so many swaps.
    Model { swaps: usize },
    /// As a model with no swaps, in which each array holds one value.
    ConstantArrays,
}

pub(crate) struct Prepared {
    aim: Aim,
    pub facts: Vec<Term>,
    /// Variables that no longer occur, each with its value in terms of the remaining and the later ones.
    eliminated: Vec<(Term, Term)>,
}

pub(crate) fn prepare(query: &Query, aim: Aim) -> Prepared {
    let mut prepared = Prepared { aim, facts: query.facts.clone(), eliminated: Vec::new() };
    prepared.read_through_stores();
    prepared.eliminate();
    if aim == Aim::Refute {
        let kept = crate::fold::kept_by_permutations(&prepared.facts);
        prepared.facts.splice(0..0, kept);
    }
    let mut changed = false;
    let (aim, are_constant) =
        if aim == Aim::ConstantArrays { (Aim::Model { swaps: 0 }, true) } else { (aim, false) };
    let mut given = Vec::new();
    if aim == Aim::Refute && prepared.facts.iter().any(|fact| fact.any(&mut |part| part.is_permutation())) {
        given = prepared.facts.clone();
        // The last fact is the denied goal, and is to stay the last.
        let substituted = |goal: Term, definition| goal.substitute(std::slice::from_ref(definition));
        let goal = query.facts.last().map(|goal| prepared.eliminated.iter().fold(goal.clone(), substituted));
        let consequences =
            [parts::carried_over(&given, &Term::free_variables(&goal)), parts::as_wholes(&given)];
        prepared.facts.splice(..0, consequences.concat());
    }
    for fact in &mut prepared.facts {
        let mut rewritten = permutation::expand(fact, aim, &given);
        changed |= rewritten != *fact;
        if aim == Aim::Refute {
            rewritten = monotone::to_pairs(&rewritten);
        }
        *fact = rewritten;
    }
    if changed {
        prepared.eliminate();
    }
    if are_constant {
        prepared.facts = prepared.facts.iter().map(constant_arrays::with_constant_arrays).collect();
    }
    prepared
}

impl Prepared {
    /// Completes a state of the prepared facts to one of the query, and has it confirmed.
    pub fn answer(&self, query: &Query, mut state: State) -> Answer {
        if self.aim == Aim::ConstantArrays {
            Self::fill_constant_arrays(&mut state);
        }
        let asked = Term::free_variables(&query.facts);
        state.fill(query.theory, query.facts.iter().chain(self.eliminated.iter().map(|(_, value)| value)));
        for (variable, definition) in self.eliminated.iter().rev() {
            let value = Evaluator::new(query.theory, &state).value(definition);
            let (Some(name), Ok(value)) = (variable.as_variable(), value) else { return Answer::Unknown };
            state.values.insert(name.clone(), value);
        }
        let values =
            asked.iter().filter_map(|variable| state.values.remove_entry(variable.as_variable()?)).collect();
        query.confirm(State { values, tables: state.tables })
    }
}

/// Names a value for each outermost `exists`, so that the terms within have laws and instances of their own.
pub(crate) fn skolemised(formula: &Term) -> Term {
    match formula.parts() {
        (Op::And | Op::Or, _) => formula.map_args(skolemised),
        (Op::Exists, _) => skolemised(&formula.instantiate(formula.skolems())),
        _ => formula.clone(),
    }
}
