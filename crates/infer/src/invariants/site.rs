//! What runs show at one label: sample states, and the values in them of the numbers that matter there.

use std::rc::Rc;

use itertools::Itertools;
use liffig_logic::{Evaluator, Number, Sort, State, Term};
use liffig_semantics::Translation;
use liffig_syntax::{Expr, ExprKind};

use super::hints::{Hints, changes, distinct};
use crate::fragment::Fragment;
use crate::variables_of;

/// A formula that is dear to evaluate is tried in so many states, and for so many steps in each.
const MOST_DEAR_STATES: usize = 48;
const STEPS_PER_STATE: u64 = 5_000;
/// Conjectures relate two or three numbers, so there are as many as the cube of this.
const MOST_NUMBERS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Constant,
    /// The value of a variable at the start, which no constant records.
    Old,
    Index,
    Variable,
    Cell,
}

/// A term, and its value in each sample state.
#[derive(Clone)]
pub(super) struct Quantity {
    pub expr: Expr,
    pub role: Role,
    pub is_integer: bool,
    pub values: Vec<Number>,
}

impl Quantity {
    pub fn changes(&self) -> bool {
        self.role > Role::Old
    }
}

pub(super) struct Site<'a> {
    pub translation: &'a Translation<'a>,
    pub states: Vec<Rc<State>>,
    live: Vec<Term>,
    /// By role.
    pub numbers: Vec<Quantity>,
}

impl<'a> Site<'a> {
    pub fn new(
        translation: &'a Translation<'a>,
        hints: &Hints,
        states: Vec<Rc<State>>,
        live: Vec<Term>,
    ) -> Site<'a> {
        let (program, mut site) =
            (translation.program, Site { translation, states, live, numbers: Vec::new() });
        let parts = hints.parts(program);
        let named = parts
            .iter()
            .filter(|it| matches!(&it.kind, ExprKind::Call(_, arguments) if arguments.is_empty()));
        let cells = parts.iter().filter(|it| matches!(it.kind, ExprKind::Index(..)));
        let is_given = |variable: &Expr| {
            program.start.is_some_and(|it| translation.assertion(it).contains(&translation.term(variable)))
        };
        let old = hints.starts.iter().filter(|(variable, start)| {
            matches!(start.kind, ExprKind::Old(_)) && (program.recalls_start() || is_given(variable))
        });
        let all = variables_of(translation, Sort::is_number)
            .into_iter()
            .chain(named.chain(cells).copied().cloned());
        let all = distinct(translation, all.chain(old.map(|(_, it)| it.clone())), usize::MAX);
        let quantities = all.into_iter().filter_map(|expr| {
            let role = match &expr.kind {
                ExprKind::Index(..) => Role::Cell,
                ExprKind::Old(_) => Role::Old,
                _ if !changes(program, &expr) => Role::Constant,
                _ if hints.is_index(&expr) => Role::Index,
                _ => Role::Variable,
            };
            site.quantity(expr, role)
        });
        let numbers = quantities.take(MOST_NUMBERS).sorted_by_key(|it| it.role).collect();
        site.numbers = numbers;
        site
    }

    /// `None` unless it matters here, and is a number in every state.
    pub fn quantity(&self, expr: Expr, role: Role) -> Option<Quantity> {
        let term = self.translation.term(&expr);
        (term.sort().is_number() && self.has_all(&Term::free_variables([&term]))).then_some(())?;
        let values = self.states.iter().map(|state| self.evaluator(state).number(&term).ok());
        Some(Quantity {
            values: values.collect::<Option<_>>()?,
            is_integer: term.sort() == Sort::Int,
            expr,
            role,
        })
    }

    pub fn evaluator<'s>(&'s self, state: &'s State) -> Evaluator<'s> {
        let mut evaluator = Evaluator::new(self.translation.theory(), state);
        (evaluator.steps, evaluator.max_bits) = (STEPS_PER_STATE, 4_096);
        evaluator
    }

    /// Whether each is a constant, or is read later on.
    pub fn has_all(&self, variables: &[Term]) -> bool {
        let changes =
            |it: &Term| self.translation.initial_values().iter().any(|(variable, _)| variable == it);
        variables.iter().all(|it| self.live.contains(it) || !changes(it))
    }

    /// Whether no sample state is seen to break it.
    pub fn allows(&self, formula: &Term) -> bool {
        self.allows_in(
            formula,
            if Fragment::of(formula) < Fragment::Arrays { usize::MAX } else { MOST_DEAR_STATES },
        )
    }

    pub fn allows_in(&self, formula: &Term, most: usize) -> bool {
        self.states.iter().take(most).all(|state| self.evaluator(state).truth(formula) != Ok(false))
    }

    /// With only the states that are marked.
    pub fn only(&self, marks: &[bool]) -> Site<'a> {
        fn marked<T: Clone>(all: &[T], marks: &[bool]) -> Vec<T> {
            all.iter().zip(marks).filter(|(_, mark)| **mark).map(|(it, _)| it.clone()).collect()
        }
        let numbers = self.numbers.iter().map(|it| Quantity {
            values: marked(&it.values, marks),
            expr: it.expr.clone(),
            ..*it
        });
        Site {
            states: marked(&self.states, marks),
            live: self.live.clone(),
            numbers: numbers.collect(),
            ..*self
        }
    }
}
