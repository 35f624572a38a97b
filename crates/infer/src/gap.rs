//! Says which case a label's guards leave out.

use liffig_logic::builtin::Expect;
use liffig_logic::{Sort, State, Term};
use liffig_syntax::{Comparison, Expr, ExprKind, LabelId, print};

use super::vocabulary::{Vocabulary, value_in};
use crate::phrasing::{conjunction, pairs};
use crate::{negation, simple_conjuncts, tests_in_front};
use liffig_semantics::Translation;
use liffig_verify::{Effort, Outcome, Prover};

/// Of a listed set. Each adds tests to choose from, and a longer list makes no readable guard.
const MOST_VALUES: usize = 8;

/// The guard that is missing at `label`, where `stuck` says that no triple is enabled, as in `example`.
pub fn missing_guard(
    translation: &Translation,
    prover: &mut Prover,
    label: LabelId,
    known: &[Term],
    stuck: &Term,
    example: &State,
) -> Option<Expr> {
    let (program, declared) = (translation.program, &translation.program.labels[label]);
    let guards: Option<Vec<Expr>> = declared
        .triples
        .iter()
        .map(|triple| &program.triples[*triple])
        .map(|triple| tests_in_front(translation, &triple.commands))
        .collect();
    let mut vocabulary = Vocabulary::new(translation);
    guards.iter().flatten().for_each(|guard| vocabulary.learn(guard));
    vocabulary.learn_values(example);
    vocabulary.learn(&declared.assertion);
    let last_cases = last_cases(translation, label, guards.as_deref().unwrap_or_default(), example);
    let literal =
        guards.map(|guards| conjunction(guards.iter().map(|guard| negation(translation, guard)).collect()));
    // What is equivalent under part of the premise is so under all of it, and this part is quick.
    let ground: Vec<Term> =
        known.iter().flat_map(Term::conjuncts).filter(|fact| fact.is_ground()).cloned().collect();
    let found = vocabulary.express(prover, &ground, stuck, Effort::Instant);
    let shortest = found.into_iter().chain(literal).min_by_key(|expr| print(expr, program).len())?;
    if shortest.kind == ExprKind::Bool(true) || equated(&shortest).is_some() {
        return Some(shortest);
    }
    let is_the_gap = |case: &Expr| {
        let case = translation.formula(case);
        [case.and(&!stuck), stuck.and(&!&case)].into_iter().all(|differ| {
            let query = translation.query(known.iter().cloned().chain([differ]));
            prover.ask(&query, Expect::ProofOnly, Effort::Instant) == Outcome::Unsat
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
fn last_cases(translation: &Translation, label: LabelId, guards: &[Expr], example: &State) -> Vec<Expr> {
    let subject =
        guards.last().and_then(equated).filter(|subject| translation.term(subject).sort() == Sort::Int);
    let Some(subject) = subject else { return Vec::new() };
    let facts = std::iter::once(label)
        .chain(translation.program.start)
        .flat_map(|label| simple_conjuncts(translation, &Expr::new(ExprKind::Label(label))));
    let listed = facts.flat_map(|fact| match fact.kind {
        ExprKind::OnlyElements(_, values) => values,
        _ => Vec::new(),
    });
    let values = listed.filter(|value| translation.term(value).sort() == Sort::Int).take(MOST_VALUES);
    let equation = |value| Expr::compare(subject.clone(), Comparison::Eq, value);
    values.chain(value_in(translation, subject, example)).map(equation).collect()
}
