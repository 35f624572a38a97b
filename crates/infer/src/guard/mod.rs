//! Finds the guard under which a false triple is true: the simplest that a program could test.

mod cases;
mod literals;
mod samples;
mod scope;

pub use scope::{can_be_tested, start_values};

use liffig_logic::{Op, Term};
use liffig_syntax::{Command, CommandKind, Expr, ExprKind, LabelId, Span, Triple, TripleId};

use super::vocabulary::Vocabulary;
use crate::phrasing::{chained, conjunction, disjunction, may_be_unsafe, pairs};
use crate::{implies, invariants_at, negation, simple_conjuncts, tests_in_front};
use liffig_semantics::{StepKind, Translation, is_informal};
use liffig_verify::{Effort, Prover, obligations};

/// A guard with more is harder to read than the assertion that it comes from.
const MOST_TESTS: usize = 4;

/// What a guard is sought for.
struct Task<'a> {
    translation: &'a Translation<'a>,
    triple: &'a Triple,
    source: LabelId,
    /// The guard that the triple has so far.
    old: Term,
    /// That, and the premise of the source.
    known: Vec<Term>,
    /// What the guard must make sure of.
    goals: Vec<Term>,
}

/// What the triple's leading tests should be: no weaker than they are, simple, and able to hold.
pub fn find_guard(translation: &Translation, id: TripleId, prover: &mut Prover) -> Option<Expr> {
    guard_for(translation, &translation.program.triples[id], prover)
}

/// As [`Translation::find_guard`], for a triple that may be a changed copy of one of the program's.
pub fn guard_for(translation: &Translation, triple: &Triple, prover: &mut Prover) -> Option<Expr> {
    guard_given(translation, triple, &[], prover)
}

/// As [`Translation::find_guard`], but leaves out what a stronger assertion could say instead.
pub fn guard_beside_strengthening(
    translation: &Translation,
    id: TripleId,
    prover: &mut Prover,
) -> Option<Expr> {
    let triple = &translation.program.triples[id];
    let invariants = invariants_at(translation, id, prover);
    (!invariants.is_empty()).then(|| guard_given(translation, triple, &invariants, prover))?
}

/// `invariants` only excuse goals. In a half-grown program they say too much to choose tests by,
/// but for their lower bounds.
fn guard_given(
    translation: &Translation,
    triple: &Triple,
    invariants: &[Term],
    prover: &mut Prover,
) -> Option<Expr> {
    let (source, path) = (triple.source?, translation.path(triple));
    let premise: Vec<Term> = translation.premise(source).into_iter().chain(path.definitions()).collect();
    let mut is_given = |facts: &[Term], goal: &Term| {
        implies(translation, premise.iter().chain(invariants).chain(facts).cloned(), goal, prover)
    };
    let old = conjunction(triple.leading_tests().cloned().collect());
    let is_old = |fact: &Term| translation.formula(&old).conjuncts().contains(fact);
    let goals: Vec<Term> = obligations(translation, triple, None, &path)
        .into_iter()
        .filter(|obligation| !is_informal(&obligation.goal) && !is_given(&obligation.facts, &obligation.goal))
        .map(|obligation| {
            let later = obligation.facts.iter().flat_map(Term::conjuncts).filter(|fact| !is_old(fact));
            Term::all(later.cloned()).implies(&obligation.goal)
        })
        .collect();
    (!goals.is_empty()).then_some(())?;
    let is_lower_bound = |fact: &&Term| matches!(fact.parts(), (Op::Le | Op::Lt, [low, it]) if low.as_number().is_some() && it.as_variable().is_some());
    let known = premise
        .iter()
        .chain(invariants.iter().filter(is_lower_bound))
        .cloned()
        .chain([translation.formula(&old)])
        .collect();
    let task = Task { translation, triple, source, old: translation.formula(&old), known, goals };

    let guard = narrowed(translation, &old, task.simplest(prover)?, &premise, prover);
    (!guard.same(&old)).then_some(guard)
}

/// Joins cases by `or`, with what all share in front, and without the tests that only say that earlier cases failed.
fn either(translation: &Translation, mut cases: Vec<Vec<Expr>>, known: &[Term], prover: &mut Prover) -> Expr {
    let mut shared = cases.first().filter(|_| cases.len() > 1).cloned().unwrap_or_default();
    shared.retain(|test| !may_be_unsafe(test) && cases.iter().all(|case| case.contains(test)));
    cases.iter_mut().for_each(|case| case.retain(|test| !shared.contains(test)));
    let mut earlier: Vec<Expr> = Vec::new();
    for mut tests in cases {
        if !earlier.is_empty() && tests.len() > 1 {
            let failed = !translation.formula(&disjunction(earlier.clone()));
            tests.retain(|test| {
                !implies(
                    translation,
                    known.iter().cloned().chain([failed.clone()]),
                    &translation.formula(test),
                    prover,
                )
            });
        }
        earlier.push(chained(tests));
    }
    conjunction(vec![chained(shared), disjunction(earlier)])
}

/// `old & extra`, in an order that is safe to evaluate, and without the old tests that now say nothing.
fn narrowed(
    translation: &Translation,
    old: &Expr,
    extra: Expr,
    premise: &[Term],
    prover: &mut Prover,
) -> Expr {
    let mut holds =
        |facts: Term, goal: &Term| implies(translation, premise.iter().cloned().chain([facts]), goal, prover);
    let mut kept: Vec<Expr> = old.conjuncts().into_iter().cloned().collect();
    let first_unsafe = kept.iter().position(may_be_unsafe).unwrap_or(kept.len());
    let (sheltering, sheltered): (Vec<Expr>, Vec<Expr>) =
        extra.conjuncts().into_iter().cloned().partition(|test| !may_be_unsafe(test));
    kept.splice(first_unsafe..first_unsafe, sheltering);
    kept.extend(sheltered);
    for test in old.conjuncts() {
        let rest: Vec<Expr> = kept.iter().filter(|other| !other.same(test)).cloned().collect();
        let guard = conjunction(rest.clone());
        if holds(translation.formula(&guard), &translation.formula(test))
            && holds(Term::bool(true), &safe_to_test(translation, &guard))
        {
            kept = rest;
        }
    }
    conjunction(kept)
}

/// That `test` can be evaluated.
fn safe_to_test(translation: &Translation, test: &Expr) -> Term {
    if !may_be_unsafe(test) {
        return Term::bool(true);
    }
    let path =
        translation.path_of(&[Command { kind: CommandKind::Test(test.clone()), span: Span::default() }]);
    Term::all(
        path.steps.into_iter().filter(|step| matches!(step.kind, StepKind::Safe(_))).map(|step| step.term),
    )
}

fn count_tests(guard: &Expr) -> usize {
    match &guard.kind {
        ExprKind::And(parts) | ExprKind::Or(parts) => parts.iter().map(count_tests).sum(),
        _ => pairs(guard).count().max(1),
    }
}

impl Task<'_> {
    /// The other triples from the same label.
    fn siblings(&self) -> impl Iterator<Item = &Triple> {
        let program = self.translation.program;
        let all = program.labels[self.source].triples.iter().map(|triple| &program.triples[*triple]);
        all.filter(|other| other.span != self.triple.span)
    }

    /// What the triple's own guard lacks.
    fn simplest(&self, prover: &mut Prover) -> Option<Expr> {
        let translation = self.translation;
        let left = self.what_is_left(prover);
        if left.as_ref().is_some_and(|left| count_tests(left) == 1) {
            return left;
        }
        let found =
            cases::simplest(self, prover).map(|cases| either(translation, cases, &self.known, prover));
        let passes_what_is_left = |guard: &Expr| {
            left.as_ref().is_none_or(|left| self.follows(left, &translation.formula(guard), prover))
        };
        found.filter(passes_what_is_left).or(left)
    }

    /// The case that the other guards leave, if the triple is true there and that is soon said.
    fn what_is_left(&self, prover: &mut Prover) -> Option<Expr> {
        let translation = self.translation;
        let others: Option<Vec<Expr>> =
            self.siblings().map(|other| tests_in_front(translation, &other.commands)).collect();
        let others = others.filter(|guards| !guards.is_empty())?;
        let left = negation(translation, &disjunction(others.clone()));
        let is_enough = !self.follows(&left, &Term::bool(false), prover)
            && self.goals.iter().all(|goal| self.follows(&left, goal, prover));
        is_enough.then_some(())?;
        let mut vocabulary = Vocabulary::new(translation);
        others.iter().for_each(|guard| vocabulary.learn(guard));
        let ground: Vec<Term> =
            self.known.iter().flat_map(Term::conjuncts).filter(|it| it.is_ground()).cloned().collect();
        let brief = vocabulary.express(prover, &ground, &translation.formula(&left), Effort::Instant);
        brief.into_iter().chain([left]).find(|guard| {
            count_tests(guard) <= MOST_TESTS
                && can_be_tested(translation, guard)
                && implies(translation, self.known.clone(), &safe_to_test(translation, guard), prover)
        })
    }

    fn follows(&self, guard: &Expr, goal: &Term, prover: &mut Prover) -> bool {
        implies(
            self.translation,
            self.known.iter().cloned().chain([self.translation.formula(guard)]),
            goal,
            prover,
        )
    }

    fn target_conjuncts(&self) -> Vec<Expr> {
        let target = self.translation.program.target(self.triple).filter(|_| !self.triple.has_hole());
        target.map_or_else(Vec::new, |label| {
            simple_conjuncts(self.translation, &Expr::new(ExprKind::Label(label)))
        })
    }
}
