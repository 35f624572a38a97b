//! Formulas that might hold at a label though nobody wrote them, the plainest first.

use itertools::{Itertools, iproduct};
use liffig_logic::{Sort, Term};
use liffig_syntax::{BinaryOp, CommandKind, Comparison, Expr, ExprKind};

use crate::phrasing::{Candidate, mentions, offset, pairs};
use crate::{precondition, simple_conjuncts, simplified, variables_of};
use liffig_semantics::{Translation, is_informal};

/// Candidates relate two or three variables, so their number grows with the cube of this.
const MOST_VARIABLES: usize = 14;
/// Of the program's own formulas, each of which gives several variants.
const MOST_WRITTEN: usize = 80;
/// Each is evaluated in every sample state, while the user waits for the action.
const MOST_CANDIDATES: usize = 4_000;

/// `nearby` are the variables that matter most, should there be too many to pair them all.
pub(crate) fn candidate_invariants(translation: &Translation, nearby: &[Term]) -> Vec<Candidate> {
    let program = translation.program;
    let is_assigned = |expr: &Expr| {
        expr.contains(|kind| matches!(kind, ExprKind::Variable(name) if program.variable(name).is_some_and(|it| it.is_assigned)))
    };
    let mut numbers = variables_of(translation, Sort::is_number);
    numbers.sort_by_key(|number| !nearby.contains(&translation.term(number)));
    numbers.truncate(MOST_VARIABLES);
    let changing: Vec<&Expr> = numbers.iter().filter(|number| is_assigned(number)).collect();

    let mut written: Vec<Expr> = program
        .labels
        .iter()
        .flat_map(|label| label.assertion.conjuncts())
        .filter(|part| !matches!(part.kind, ExprKind::Label(_)))
        .flat_map(|part| simple_conjuncts(translation, part))
        .collect();
    let mut derived = Vec::new();
    for triple in &program.triples {
        for command in &triple.commands {
            match &command.kind {
                CommandKind::Test(test) => written.extend(simple_conjuncts(translation, test)),
                CommandKind::Assign(assignments) => {
                    derived.extend(
                        assignments.iter().map(|(target, value)| {
                            Expr::compare(target.clone(), Comparison::Eq, value.clone())
                        }),
                    );
                }
                _ => {}
            }
        }
        let target = program
            .target(triple)
            .map(|target| simple_conjuncts(translation, &Expr::new(ExprKind::Label(target))));
        if derived.len() < 2 * MOST_WRITTEN {
            derived.extend(
                target
                    .iter()
                    .flatten()
                    .filter_map(|conjunct| precondition(translation, &triple.commands, conjunct)),
            );
        }
    }
    written.sort_by_key(|formula| {
        !Term::free_variables([&translation.formula(formula)]).iter().any(|it| nearby.contains(it))
    });
    written.truncate(MOST_WRITTEN);

    let mut constants = vec![(0, None), (1, None)];
    let sides = written.iter().chain(&derived).flat_map(pairs).flat_map(|(a, _, b)| [a, b]);
    constants.extend(sides.filter_map(|side| {
        let value = translation.term(side).as_number()?.to_i64().filter(|it| it.unsigned_abs() < 1 << 60)?;
        Some((value, side.contains(|kind| matches!(kind, ExprKind::Call(..))).then_some(side)))
    }));
    // A constant that has a name keeps it.
    let near = |(value, named): &(i64, Option<&Expr>), by| {
        named.map_or_else(|| Expr::integer(value + by), |name| offset(name, by))
    };
    let mut guesses = Vec::new();
    for (comparison, slack) in
        [(Comparison::Le, 0), (Comparison::Lt, 0), (Comparison::Le, 1), (Comparison::Eq, 0)]
    {
        for &variable in &changing {
            for constant in constants.iter().take(12) {
                guesses.push(Expr::compare(variable.clone(), comparison.mirrored(), near(constant, -slack)));
                guesses.push(Expr::compare(variable.clone(), comparison, near(constant, slack)));
            }
            for other in numbers.iter().filter(|other| !other.same(variable)) {
                guesses.push(Expr::compare(variable.clone(), comparison, offset(other, slack)));
                if !is_assigned(other) {
                    guesses.push(Expr::compare(offset(other, -slack), comparison, variable.clone()));
                }
            }
        }
    }
    guesses.extend(written.iter().cloned());
    // A guard `i < n` suggests that `i <= n` holds throughout.
    let relaxed = written.iter().flat_map(pairs).flat_map(|(a, _, b)| {
        [Comparison::Le, Comparison::Ge, Comparison::Lt, Comparison::Gt]
            .map(|comparison| Expr::compare(a.clone(), comparison, b.clone()))
    });
    guesses.extend(relaxed.filter(|formula| !is_informal(&translation.formula(formula))));
    guesses.extend(derived);
    for (position, &a) in changing.iter().enumerate() {
        for (&b, total, by) in iproduct!(&changing[..position], &numbers, [0, -1, 1]) {
            guesses.push(Expr::compare(
                Expr::binary(b.clone(), BinaryOp::Add, a.clone()),
                Comparison::Eq,
                offset(total, by),
            ));
        }
    }
    // The classic step: an invariant is the goal with a variable in the place of one of its names.
    for formula in
        written.iter().filter(|formula| !pairs(formula).any(|(a, _, b)| is_simple(a) && is_simple(b)))
    {
        for (old, &new, by) in iproduct!(&numbers, &changing, [0, -1, 1]) {
            if mentions(formula, old) {
                guesses.push(simplified(
                    translation,
                    &formula.replace(&|part| part.same(old).then(|| offset(new, by))),
                ));
            }
        }
    }
    let candidates = guesses.into_iter().map(|expr| Candidate { term: translation.formula(&expr), expr });
    let usable = candidates.filter(|it| it.term.as_bool().is_none() && !is_informal(&it.term));
    usable.unique_by(|it| it.term.fingerprint()).take(MOST_CANDIDATES).collect()
}

fn is_simple(side: &Expr) -> bool {
    matches!(side.kind, ExprKind::Variable(_) | ExprKind::Number(_))
}
