//! What is known at a point of a triple.

use liffig_infer as infer;
use liffig_infer::phrasing::chained;
use liffig_logic::Term;
use liffig_semantics::{Translation, is_informal};
use liffig_syntax::{Command, CommandKind, Expr, ExprKind, LabelId};
use liffig_verify::Prover;

use crate::wording;

const MOST_LASTING: usize = 40;

pub enum Known {
    /// With labels written out.
    Facts(Vec<Expr>),
    /// Why no facts can be given.
    Unsaid(&'static str),
}

/// After `commands` from `label`.
pub fn after(translation: &Translation, label: LabelId, commands: &[Command], prover: &mut Prover) -> Known {
    let program = translation.program;
    if commands.iter().any(|command| command.kind == CommandKind::Hole) {
        return Known::Unsaid("What is known here depends on how the hole before it is filled.");
    }
    if infer::establishes(translation, label, commands, &Term::bool(false), prover) {
        return Known::Unsaid("No state can get here.");
    }
    let known = match commands {
        [] => vec![Expr::new(ExprKind::Label(label))],
        _ => infer::postcondition(translation, label, commands, prover),
    };
    let known: Vec<Expr> = known.iter().map(|formula| wording::expanded(program, formula)).collect();
    let said: Vec<Term> = known.iter().map(|formula| translation.formula(formula)).collect();
    let lasting = of_constants(translation)
        .take(MOST_LASTING)
        .filter(|fact| !infer::implies(translation, said.clone(), &translation.formula(fact), prover));
    Known::Facts(known.iter().cloned().chain(lasting).collect())
}

/// Like [`after`], for a list that changes as the cursor moves: tests are only added to the assertion, and
/// comparisons stay in chains.
pub fn as_written(
    translation: &Translation,
    label: LabelId,
    commands: &[Command],
    prover: &mut Prover,
) -> Known {
    let test = |command: &Command| match &command.kind {
        CommandKind::Test(test) => Some(wording::expanded(translation.program, test)),
        _ => None,
    };
    let tests: Option<Vec<Expr>> = commands.iter().map(test).collect();
    match tests.filter(|_| !infer::establishes(translation, label, commands, &Term::bool(false), prover)) {
        Some(tests) => match after(translation, label, &[], prover) {
            Known::Facts(facts) => Known::Facts([facts, tests].concat()),
            unsaid => unsaid,
        },
        None => match after(translation, label, commands, prover) {
            Known::Facts(facts) => Known::Facts(vec![chained(facts)]),
            unsaid => unsaid,
        },
    }
}

/// What the start assertion says of constants alone, and so holds everywhere.
fn of_constants<'a>(translation: &'a Translation) -> impl Iterator<Item = Expr> + 'a {
    let program = translation.program;
    let is_constant = |variable: &Term| {
        variable.as_variable().and_then(|name| program.variable(name)).is_some_and(|it| !it.is_assigned)
    };
    let conjuncts =
        program.start.map(|start| infer::simple_conjuncts(translation, &program.labels[start].assertion));
    conjuncts.into_iter().flatten().filter(move |conjunct| {
        let term = translation.formula(conjunct);
        !is_informal(&term) && Term::free_variables([&term]).iter().all(is_constant)
    })
}
