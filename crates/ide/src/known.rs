//! What is known at a point of a triple.

use liffig_logic::Term;
use liffig_syntax::{Command, CommandKind, Expr, ExprKind, LabelId};
use liffig_verify::phrasing::chained;
use liffig_verify::{Prover, Semantics, is_informal};

use crate::wording;

const MOST_LASTING: usize = 40;

pub enum Known {
    /// With labels written out.
    Facts(Vec<Expr>),
    /// Why no facts can be given.
    Unsaid(&'static str),
}

/// After `commands` from `label`.
pub fn after(semantics: &Semantics, label: LabelId, commands: &[Command], prover: &mut Prover) -> Known {
    let program = semantics.program;
    if commands.iter().any(|command| command.kind == CommandKind::Hole) {
        return Known::Unsaid("What is known here depends on how the hole before it is filled.");
    }
    if semantics.establishes(label, commands, &Term::bool(false), prover) {
        return Known::Unsaid("No state can get here.");
    }
    let known = match commands {
        [] => vec![Expr::new(ExprKind::Label(label))],
        _ => semantics.postcondition(label, commands, prover),
    };
    let known: Vec<Expr> = known.iter().map(|formula| wording::expanded(program, formula)).collect();
    let said: Vec<Term> = known.iter().map(|formula| semantics.formula(formula)).collect();
    let lasting = of_constants(semantics)
        .take(MOST_LASTING)
        .filter(|fact| !semantics.implies(said.clone(), &semantics.formula(fact), prover));
    Known::Facts(known.iter().cloned().chain(lasting).collect())
}

/// Like [`after`], for a list that changes as the cursor moves: tests are only added to the assertion, and
/// comparisons stay in chains.
pub fn as_written(semantics: &Semantics, label: LabelId, commands: &[Command], prover: &mut Prover) -> Known {
    let test = |command: &Command| match &command.kind {
        CommandKind::Test(test) => Some(wording::expanded(semantics.program, test)),
        _ => None,
    };
    let tests: Option<Vec<Expr>> = commands.iter().map(test).collect();
    match tests.filter(|_| !semantics.establishes(label, commands, &Term::bool(false), prover)) {
        Some(tests) => match after(semantics, label, &[], prover) {
            Known::Facts(facts) => Known::Facts([facts, tests].concat()),
            unsaid => unsaid,
        },
        None => match after(semantics, label, commands, prover) {
            Known::Facts(facts) => Known::Facts(vec![chained(facts)]),
            unsaid => unsaid,
        },
    }
}

/// What the start assertion says of constants alone, and so holds everywhere.
fn of_constants<'a>(semantics: &'a Semantics) -> impl Iterator<Item = Expr> + 'a {
    let program = semantics.program;
    let is_constant = |variable: &Term| {
        variable.as_variable().and_then(|name| program.variable(name)).is_some_and(|it| !it.is_assigned)
    };
    let conjuncts = program.start.map(|start| semantics.simple_conjuncts(&program.labels[start].assertion));
    conjuncts.into_iter().flatten().filter(move |conjunct| {
        let term = semantics.formula(conjunct);
        !is_informal(&term) && Term::free_variables([&term]).iter().all(is_constant)
    })
}
