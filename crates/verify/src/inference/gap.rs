//! Says which case a label's guards leave out.

use liffig_logic::{State, Term};
use liffig_syntax::{Expr, LabelId, print};

use super::vocabulary::Vocabulary;
use crate::phrasing::conjunction;
use crate::{Effort, Prover, Semantics};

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
        .map(|triple| semantics.tests_in_front(&program.triples[*triple].commands))
        .collect();
    let mut vocabulary = Vocabulary::new(semantics);
    guards.iter().flatten().for_each(|guard| vocabulary.learn(guard));
    vocabulary.learn_values(example);
    vocabulary.learn(&declared.assertion);
    let literal =
        guards.map(|guards| conjunction(guards.iter().map(|guard| semantics.negation(guard)).collect()));
    // What is equivalent under part of the premise is so under all of it, and this part is quick.
    let known: Vec<Term> =
        known.iter().flat_map(Term::conjuncts).filter(|fact| fact.is_ground()).cloned().collect();
    let found = vocabulary.express(prover, &known, stuck, Effort::Instant);
    found.into_iter().chain(literal).min_by_key(|expr| print(expr, program).len())
}
