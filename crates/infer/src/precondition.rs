//! Weakest preconditions in the user's own notation, for showing and for writing back.

use liffig_run::uses::before_hole;
use liffig_syntax::{Command, CommandKind, Expr};

use crate::phrasing::conjunction;
use crate::{simple_conjuncts, simplified, without_redundancy};
use liffig_semantics::{StepKind, Translation, is_informal};
use liffig_verify::Prover;

/// All tests among `commands`, up to a hole, as one formula about the state before them.
pub fn tests_in_front(translation: &Translation, commands: &[Command]) -> Option<Expr> {
    let tests =
        before_hole(commands).iter().enumerate().filter_map(|(position, command)| match &command.kind {
            CommandKind::Test(test) => Some(precondition(translation, &commands[..position], test)),
            _ => None,
        });
    Some(conjunction(tests.collect::<Option<_>>()?))
}

/// What must hold before `commands` for `formula` to hold after them; their tests play no part.
/// `None` where the notation cannot say it, as of a segment of an array that is written to.
pub fn precondition(translation: &Translation, commands: &[Command], formula: &Expr) -> Option<Expr> {
    let before = liffig_syntax::precondition(translation.program, commands.iter(), formula)?.formula;
    if before.same(formula) && translation.path_of(commands).updates.is_empty() {
        return Some(before);
    }
    let before = if before.same(formula) { before } else { simplified(translation, &before) };
    // The rewriting above is by syntax; it counts only if it means what the translation says.
    let (expected, found) =
        (translation.path_of(commands).before(&translation.formula(formula)), translation.formula(&before));
    let differ = translation.query([!expected.equals(&found)]);
    let is_same = expected == found
        || liffig_logic::builtin::decide(&differ, liffig_logic::builtin::Expect::ProofOnly, 30_000)
            == liffig_logic::Answer::Unsat;
    is_same.then_some(before)
}

/// The conjuncts from which `commands` are safe and establish `formula`, none implied by the others.
pub fn weakest_assertion(
    translation: &Translation,
    commands: &[Command],
    formula: &Expr,
    prover: &mut Prover,
) -> Option<Vec<Expr>> {
    let goals = simple_conjuncts(translation, formula).into_iter().map(|goal| (commands.len(), goal));
    let needs = needs_on_the_way(translation, commands).into_iter().chain(goals);
    let before: Option<Vec<Expr>> =
        needs.map(|(position, need)| precondition(translation, &commands[..position], &need)).collect();
    let conjuncts = before?.iter().flat_map(|need| simple_conjuncts(translation, need)).collect();
    Some(without_redundancy(translation, conjuncts, &[], prover))
}

/// The safety conditions and notes, each with the position of the command before which it must hold.
pub(crate) fn needs_on_the_way(translation: &Translation, commands: &[Command]) -> Vec<(usize, Expr)> {
    let mut needs = Vec::new();
    for (position, command) in commands.iter().enumerate() {
        for step in translation.path_of(std::slice::from_ref(command)).steps {
            if let StepKind::Safe(condition) = step.kind {
                needs.push((position, condition.formula));
            }
        }
        if let CommandKind::Note(note) = &command.kind {
            let formal = simple_conjuncts(translation, note)
                .into_iter()
                .filter(|it| !is_informal(&translation.formula(it)));
            needs.extend(formal.map(|need| (position, need)));
        }
    }
    needs
}
