//! Removes variables that a fact defines. The facts stay sat exactly if they were.

use itertools::Itertools;

use super::{Aim, Prepared};
use crate::{Op, Sort, Term};

/// Substitution may multiply sizes, so only small definitions go, and only into facts that stay modest.
const LARGEST_DEFINITION: usize = 100;
const LARGEST_TOTAL: usize = 20_000;
/// Each is a pass over all facts. The equations that are left are solved by the search.
const MOST_ELIMINATIONS: usize = 64;

impl Prepared {
    pub(super) fn eliminate(&mut self) {
        self.flatten();
        while self.eliminated.len() < MOST_ELIMINATIONS
            && self.facts.iter().map(Term::size).sum::<usize>() < LARGEST_TOTAL
        {
            let Some(definition) = (0..self.facts.len()).find_map(|position| self.definition(position))
            else {
                return;
            };
            for fact in &mut self.facts {
                *fact = fact.substitute(std::slice::from_ref(&definition));
            }
            self.eliminated.push(definition);
            self.flatten();
        }
    }

    fn flatten(&mut self) {
        self.facts = self.facts.iter().flat_map(Term::conjuncts).unique().cloned().collect();
    }

    fn definition(&mut self, position: usize) -> Option<(Term, Term)> {
        let fact = self.facts[position].clone();
        match fact.parts() {
            // v mod c = r  <=>  v = c*q + r for some q. Products with v/c then become polynomials.
            (Op::Eq, [left, remainder])
                if let (Op::Mod, [variable, divisor]) = left.parts()
                    && let Some(name) = variable.as_variable()
                    && let (Some(c), Some(r)) = (divisor.as_number(), remainder.as_number())
                    && !r.is_negative()
                    && r < c =>
            {
                self.facts.remove(position);
                let quotient = Term::variable(format!("{name}#quotient"), Sort::Int);
                Some((variable.clone(), divisor.times(&quotient).plus(remainder)))
            }
            (Op::Eq, [a, b]) => [(a, b), (b, a)].into_iter().find_map(|(variable, value)| {
                // The lemmas of modular arithmetic must see that a value is a remainder.
                let is_remainder = *value.op() == Op::Mod && value.is_nonlinear();
                let is_wanted = value.size() <= LARGEST_DEFINITION
                    && (is_plain(value) || (is_remainder && self.aim == Aim::Refute));
                (variable.as_variable().is_some() && is_wanted && !value.contains(variable))
                    .then(|| (variable.clone(), value.clone()))
            }),
            // Of an array that occurs nowhere else, this says nothing: it may as well be the other one.
            (Op::Permutation, [a, b, ..]) => [(b, a), (a, b)].into_iter().find_map(|(variable, value)| {
                let mut occurrences = 0;
                self.facts
                    .iter()
                    .for_each(|fact| fact.walk(&mut |part| occurrences += usize::from(part == variable)));
                (variable.as_variable().is_some() && occurrences == 1)
                    .then(|| (variable.clone(), value.clone()))
            }),
            _ => None,
        }
    }
}

/// Whether the evaluator can compute it in any state.
fn is_plain(term: &Term) -> bool {
    !term.any(&mut |part| {
        part.is_permutation()
            || matches!(
                part.op(),
                Op::Div | Op::Mod | Op::Pow | Op::Apply(_) | Op::Fold(..) | Op::Forall | Op::Exists
            )
    })
}
