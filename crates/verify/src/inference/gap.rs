//! Says which case a label's guards leave out.

use liffig_logic::builtin::Expect;
use liffig_logic::{Sort, State, Term};
use liffig_syntax::{Comparison, Expr, ExprKind, LabelId, hoisted_tests, print};

use super::vocabulary::{Vocabulary, value_in};
use crate::phrasing::{conjunction, pairs};
use crate::{Effort, Outcome, Prover, Semantics};

const MOST_VALUES: usize = 8;

/// The guard that is missing at `label`, where `stuck` says that no triple is enabled, as in `example`.
pub(crate) fn describe(
    semantics: &Semantics,
    prover: &mut Prover,
    label: LabelId,
    known: &[Term],
    stuck: &Term,
    example: &State,
) -> Option<Expr> {
    let (program, declared) = (semantics.program, &semantics.program.labels[label]);
    let guards: Option<Vec<Expr>> = declared
        .triples
        .iter()
        .map(|triple| &program.triples[*triple])
        .map(|triple| {
            semantics
                .tests_in_front(&triple.commands)
                .or_else(|| hoisted_tests(program, triple).map(conjunction))
        })
        .collect();
    let mut vocabulary = Vocabulary::new(semantics);
    guards.iter().flatten().for_each(|guard| vocabulary.learn(guard));
    vocabulary.learn_values(example);
    vocabulary.learn(&declared.assertion);
    let last_cases = last_cases(semantics, label, guards.as_deref().unwrap_or_default(), example);
    let literal =
        guards.map(|guards| conjunction(guards.iter().map(|guard| semantics.negation(guard)).collect()));
    // What is equivalent under part of the premise is so under all of it, and this part is quick.
    let ground: Vec<Term> =
        known.iter().flat_map(Term::conjuncts).filter(|fact| fact.is_ground()).cloned().collect();
    let found = vocabulary.express(prover, &ground, stuck, Effort::Instant);
    let shortest = found.into_iter().chain(literal).min_by_key(|expr| print(expr, program).len())?;
    if shortest.kind == ExprKind::Bool(true) || equated(&shortest).is_some() {
        return Some(shortest);
    }
    let is_the_gap = |case: &Expr| {
        let case = semantics.formula(case);
        [case.and(&!stuck), stuck.and(&!&case)].into_iter().all(|differ| {
            let query = semantics.query(known.iter().cloned().chain([differ]));
            prover.ask(&query, Expect::ProofOnly, Effort::Instant) == Outcome::Impossible
        })
    };
    Some(last_cases.into_iter().find(is_the_gap).unwrap_or(shortest))
}

/// The `e` of `e = value`.
fn equated(formula: &Expr) -> Option<&Expr> {
    match pairs(formula).collect::<Vec<_>>()[..] {
        [(subject, Comparison::Eq, _)] => Some(subject),
        _ => None,
    }
}

/// Where the last guard is `e = value`, the equations that might complete such a list: `e` is a value that an
/// array is said to hold, or its value in `example`.
fn last_cases(semantics: &Semantics, label: LabelId, guards: &[Expr], example: &State) -> Vec<Expr> {
    let subject =
        guards.last().and_then(equated).filter(|subject| semantics.term(subject).sort() == Sort::Int);
    let Some(subject) = subject else { return Vec::new() };
    let facts = std::iter::once(label)
        .chain(semantics.program.start)
        .flat_map(|label| semantics.simple_conjuncts(&Expr::new(ExprKind::Label(label))));
    let listed = facts.flat_map(|fact| match fact.kind {
        ExprKind::OnlyElements(_, values) => values,
        _ => Vec::new(),
    });
    let values = listed.filter(|value| semantics.term(value).sort() == Sort::Int).take(MOST_VALUES);
    let equation = |value| Expr::compare(subject.clone(), Comparison::Eq, value);
    values.chain(value_in(semantics, subject, example)).map(equation).collect()
}
