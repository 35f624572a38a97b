//! Puts a set of states into words: briefly, and in the words that the program already uses.

use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, Sort, State, Term};
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind};

use crate::phrasing::{Candidate, as_chain, chained, disjunction, drop_spare, pairs};
use crate::{is_scalar, negation};
use liffig_semantics::{Translation, is_informal};
use liffig_verify::{Effort, Outcome, Prover};

/// Each may cost a query for every case.
const MOST_LITERALS: usize = 150;
/// A formula with more disjuncts explains nothing.
const MOST_CASES: usize = 6;
/// Each residue of a modulus is a literal of its own, and a larger one would crowd out the rest.
const LARGEST_MODULUS: u32 = 16;
/// The plainest first: `i < j` says more than `i != j`.
const BY_PLAINNESS: [Comparison; 6] =
    [Comparison::Eq, Comparison::Lt, Comparison::Gt, Comparison::Le, Comparison::Ge, Comparison::Ne];

/// Simple formulas, in the order in which they would best be read.
pub(super) struct Vocabulary<'a> {
    translation: &'a Translation<'a>,
    literals: Vec<Candidate>,
    /// The left sides of the comparisons learnt so far.
    subjects: Vec<Expr>,
    room: usize,
}

impl<'a> Vocabulary<'a> {
    pub fn new(translation: &'a Translation<'a>) -> Self {
        Self::with_room(translation, MOST_LITERALS)
    }

    /// Learns no more than `room` formulas.
    pub fn with_room(translation: &'a Translation<'a>, room: usize) -> Self {
        Vocabulary { translation, literals: Vec::new(), subjects: Vec::new(), room }
    }

    fn add(&mut self, expr: Expr) {
        let term = self.translation.formula(&expr);
        let is_new = self.literals.iter().all(|known| known.term != term);
        if is_new && term.as_bool().is_none() && !is_informal(&term) && self.literals.len() < self.room {
            self.literals.push(Candidate { expr, term });
        }
    }

    /// Adds the simple parts of `formula`, with their opposites and near relations.
    pub fn learn(&mut self, formula: &Expr) {
        let translation = self.translation;
        match &formula.kind {
            _ if self.literals.len() >= self.room => {}
            ExprKind::Label(label) => self.learn(&translation.program.labels[*label].assertion),
            ExprKind::InRange(value, low, high) => self.learn(&as_chain(value, low, high)),
            ExprKind::And(_)
            | ExprKind::Or(_)
            | ExprKind::Not(_)
            | ExprKind::Binary(BinaryOp::Implies | BinaryOp::Iff, ..) => {
                formula.children().into_iter().for_each(|part| self.learn(part));
            }
            ExprKind::Compare(..)
                if formula.children().into_iter().all(|side| is_scalar(translation, side)) =>
            {
                pairs(formula).for_each(|(a, _, b)| self.learn_comparison(a, b));
            }
            _ => {
                self.add(formula.clone());
                self.add(negation(translation, formula));
            }
        }
    }

    pub fn learn_comparison(&mut self, a: &Expr, b: &Expr) {
        let is_constant = |side: &Expr| self.translation.term(side).as_number().is_some();
        let (a, b) = if is_constant(a) { (b, a) } else { (a, b) };
        if let ExprKind::Binary(BinaryOp::Mod, _, modulus) = &a.kind
            && let ExprKind::Number(modulus) = &modulus.kind
            && let Ok(modulus @ ..=LARGEST_MODULUS) = modulus.parse()
        {
            for remainder in 0..modulus {
                self.add(Expr::compare(a.clone(), Comparison::Eq, Expr::integer(remainder.into())));
            }
        }
        // A remainder is said not to be 0, rather than to be above it.
        if matches!(a.kind, ExprKind::Binary(BinaryOp::Mod, ..)) {
            [Comparison::Eq, Comparison::Ne]
                .into_iter()
                .for_each(|comparison| self.add(Expr::compare(a.clone(), comparison, b.clone())));
        }
        BY_PLAINNESS
            .into_iter()
            .for_each(|comparison| self.add(Expr::compare(a.clone(), comparison, b.clone())));
        self.subjects.push(a.clone());
    }

    /// Adds that each subject has its value in `state`: between `x < 3` and `x > 3` that is the gap.
    pub fn learn_values(&mut self, state: &State) {
        for subject in self.subjects.clone() {
            if let Some(value) = value_in(self.translation, &subject, state) {
                self.add(Expr::compare(subject, Comparison::Eq, value));
            }
        }
    }

    /// A short formula that, where `known` holds, says exactly what `wanted` does.
    pub fn express(
        &self,
        prover: &mut Prover,
        known: &[Term],
        wanted: &Term,
        effort: Effort,
    ) -> Option<Expr> {
        let mut ask = |facts: &[Term], expect| {
            prover.ask(&self.translation.query(known.iter().chain(facts).cloned()), expect, effort)
        };
        let all = |case: &[usize]| Term::all(case.iter().map(|literal| self.literals[*literal].term.clone()));
        let mut cases: Vec<Vec<usize>> = Vec::new();
        loop {
            let uncovered = wanted.and(&!Term::some(cases.iter().map(|case| all(case))));
            let mut state = match ask(std::slice::from_ref(&uncovered), Expect::Unsat) {
                Outcome::Unsat => break,
                Outcome::Sat(state) if cases.len() < MOST_CASES => (*state).clone(),
                _ => return None,
            };
            state.fill(self.translation.theory(), self.literals.iter().map(|literal| &literal.term));
            let mut evaluator = Evaluator::new(self.translation.theory(), &state);
            let fitting: Vec<usize> = (0..self.literals.len())
                .filter(|at| evaluator.truth(&self.literals[*at].term) == Ok(true))
                .collect();
            let mut is_unsat = |facts: &[Term]| ask(facts, Expect::ProofOnly) == Outcome::Unsat;
            // Those that hold of all that is left make the widest case; failing that, take any that fit.
            let general: Vec<usize> =
                fitting.iter().copied().filter(|at| is_unsat(&[uncovered.clone(), !all(&[*at])])).collect();
            let mut suffices = |case: &[usize]| is_unsat(&[all(case), !wanted]);
            let pool = if suffices(&general) { general } else { fitting };
            cases.push(self.fewest(pool, &mut suffices)?);
        }
        drop_spare(&mut cases, |_, others| {
            let uncovered = [wanted.clone(), !Term::some(others.iter().map(|case| all(case)))];
            !others.is_empty() && ask(&uncovered, Expect::ProofOnly) == Outcome::Unsat
        });
        cases.sort();
        let worded = |case: &Vec<usize>| {
            chained(case.iter().map(|literal| self.literals[*literal].expr.clone()).collect())
        };
        Some(disjunction(cases.iter().map(worded).collect()))
    }

    /// Each simple formula, with its term.
    pub fn literals(&self) -> impl Iterator<Item = (&Expr, &Term)> {
        self.literals.iter().map(|literal| (&literal.expr, &literal.term))
    }

    /// As few of `pool` as suffice, the earlier the better.
    fn fewest(
        &self,
        mut pool: Vec<usize>,
        suffices: &mut impl FnMut(&[usize]) -> bool,
    ) -> Option<Vec<usize>> {
        if suffices(&[]) {
            return Some(Vec::new());
        }
        if let Some(single) = pool.iter().find(|literal| suffices(&[**literal])) {
            return Some(vec![*single]);
        }
        suffices(&pool).then_some(())?;
        drop_spare(&mut pool, |_, others| suffices(others));
        Some(pool)
    }
}

/// The value of an integer term, as a literal.
pub(super) fn value_in(translation: &Translation, subject: &Expr, state: &State) -> Option<Expr> {
    let term = Some(translation.term(subject)).filter(|term| term.sort() == Sort::Int)?;
    let value = Evaluator::new(translation.theory(), state).number(&term).ok()?;
    let size = Expr::new(ExprKind::Number(value.abs().to_string().into()));
    Some(if value.is_negative() { Expr::new(ExprKind::Negate(Box::new(size))) } else { size })
}
