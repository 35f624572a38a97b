//! States at a label, by which nearly all guesses at a guard are ruled out without a proof.

use std::cmp::Reverse;

use liffig_logic::{Evaluator, State, Term, Theory};
use rustc_hash::FxHashSet;

use super::literals::Literal;

/// One bit for each state.
pub(super) type States = u128;
/// Literals that must all hold, by their positions, in ascending order.
pub(super) type Case = Vec<usize>;

/// How many literals one search for a case may look at. A look is a few operations on bit sets, so this is milliseconds.
const MOST_VISITS: usize = 150_000;
/// Every literal is evaluated in every sample, and one that is dearer than this makes a poor test.
const STEPS_PER_LITERAL: u64 = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// The guard should let it pass.
    Good,
    /// The triple fails from it.
    Bad,
    Indifferent,
}

/// Where a literal is true, and where it cannot be evaluated.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Column {
    holds: States,
    fails: States,
}

pub(super) struct Samples<'a> {
    literals: &'a [Literal],
    columns: Vec<Column>,
    all: States,
    pub good: States,
    pub bad: States,
}

/// What is asked of a case, besides that it stops all bad states.
pub(super) struct Objective<'a> {
    /// It passes as many of these as it can,
    pub states: States,
    /// and no fewer than this.
    pub at_least: u32,
    pub most_literals: usize,
    pub only_in_sight: bool,
    pub rejected: &'a FxHashSet<Case>,
}

impl<'a> Samples<'a> {
    pub fn new(literals: &'a [Literal]) -> Samples<'a> {
        Samples { literals, columns: vec![Column::default(); literals.len()], all: 0, good: 0, bad: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.all == States::MAX
    }

    /// `state` has a value for every variable.
    pub fn add(&mut self, theory: &Theory, state: &State, class: Class) {
        let Some(bit) = self.all.checked_add(1) else { return };
        self.all |= bit;
        match class {
            Class::Good => self.good |= bit,
            Class::Bad => self.bad |= bit,
            Class::Indifferent => {}
        }
        let mut evaluator = Evaluator::new(theory, state);
        let mut truth = |term: &Term| {
            evaluator.steps = STEPS_PER_LITERAL;
            evaluator.truth(term).ok()
        };
        for (literal, column) in self.literals.iter().zip(&mut self.columns) {
            match truth(&literal.safe).filter(|is_safe| *is_safe).and_then(|_| truth(&literal.term)) {
                Some(true) => column.holds |= bit,
                Some(false) => {}
                None => column.fails |= bit,
            }
        }
    }

    pub fn passing(&self, case: &[usize]) -> States {
        case.iter().fold(self.all, |states, literal| states & self.columns[*literal].holds)
    }

    /// Whether the literal alone would let a bad state pass, or fail.
    pub fn refutes(&self, literal: usize) -> bool {
        self.columns[literal].holds & self.bad | self.columns[literal].fails != 0
    }

    pub fn size(&self, case: &[usize]) -> usize {
        case.iter().map(|literal| self.literals[*literal].size + 1).sum()
    }

    /// The case that passes most of the objective's states; of those the smallest, then the earliest.
    pub fn best_case(&self, objective: &Objective) -> Option<Case> {
        let passed = |literal: usize| (self.columns[literal].holds & objective.states).count_ones();
        let mut pool: Vec<usize> =
            (0..self.literals.len()).filter(|it| passed(*it) >= objective.at_least).collect();
        pool.retain(|literal| !objective.only_in_sight || self.literals[*literal].is_in_sight);
        pool.sort_by_key(|literal| (Reverse(passed(*literal)), self.literals[*literal].size));
        let mut seen = FxHashSet::default();
        // One that could not be proved does not stand in for those that look like it.
        let is_unproved =
            |literal: usize| !self.refutes(literal) && objective.rejected.contains(&vec![literal]);
        pool.retain(|literal| is_unproved(*literal) || seen.insert(self.columns[*literal]));
        let mut descent = Descent { samples: self, objective, pool, best: None, visits_left: MOST_VISITS };
        // Short cases first, since each that is found cuts the search for longer ones.
        for length in 1..=objective.most_literals {
            descent.extend(&mut Vec::new(), length);
        }
        descent.best.map(|(_, _, case)| case)
    }
}

/// A search by branch and bound: some literal of the case must stop the first state that still does harm.
struct Descent<'a> {
    samples: &'a Samples<'a>,
    objective: &'a Objective<'a>,
    pool: Vec<usize>,
    best: Option<(Reverse<u32>, usize, Case)>,
    visits_left: usize,
}

impl Descent<'_> {
    fn extend(&mut self, case: &mut Case, room: usize) {
        let samples = self.samples;
        let columns = || case.iter().map(|literal| samples.columns[*literal]);
        let unstopped = columns().fold(samples.all, |states, it| states & (it.holds | it.fails));
        let harmful = unstopped & columns().fold(samples.bad, |states, it| states | it.fails);
        let (passing, size) = (samples.passing(case) & self.objective.states, samples.size(case));
        if harmful == 0 && !case.is_empty() {
            let mut found = (Reverse(passing.count_ones()), size, case.clone());
            found.2.sort_unstable();
            if !self.objective.rejected.contains(&found.2)
                && self.best.as_ref().is_none_or(|best| found < *best)
            {
                self.best = Some(found);
            }
            return;
        }
        // The last literal must stop them all.
        let to_stop = match room {
            0 => return,
            1 => harmful,
            _ => harmful & harmful.wrapping_neg(),
        };
        for position in 0..self.pool.len() {
            let Some(visits_left) = self.visits_left.checked_sub(1) else { return };
            self.visits_left = visits_left;
            let literal = self.pool[position];
            let Column { holds, fails } = samples.columns[literal];
            if (holds | fails) & to_stop != 0 {
                continue;
            }
            let count = (passing & holds).count_ones();
            let hope = (Reverse(count), size + samples.size(&[literal]));
            if count >= self.objective.at_least
                && self.best.as_ref().is_none_or(|best| hope <= (best.0, best.1))
            {
                case.push(literal);
                self.extend(case, room - 1);
                case.pop();
            }
        }
    }
}
