//! Guesses what makes a check hard, so that the message can say what would help.

use liffig_logic::{Meaning, Op, Term};
use liffig_syntax::{CommandKind, TripleId};

use super::Checker;
use crate::Obstacle;

/// With so many commands that change something, a label halfway is likely to help.
const MANY_COMMANDS: usize = 5;

impl Checker<'_, '_> {
    /// The last of the `facts` is the denied claim, and says the most.
    pub(super) fn obstacle(&self, facts: &[Term], triple: Option<TripleId>) -> Obstacle {
        let commands = triple.iter().flat_map(|triple| &self.program.triples[*triple].commands);
        let changes =
            commands.filter(|it| matches!(it.kind, CommandKind::Assign(_) | CommandKind::Swap(..))).count();
        let hardest = |facts: &[Term]| {
            let has = |test: fn(&Term) -> bool| facts.iter().any(|fact| fact.any(&mut |part| test(part)));
            let mut used = self.semantics.theory.used_by(facts).into_iter();
            match used.find(|(_, function)| matches!(function.meaning, Meaning::Defined { .. })) {
                Some((name, _)) => Some(Obstacle::Recursion(name.clone())),
                None if has(Term::is_nonlinear) => Some(Obstacle::Nonlinear),
                None if changes >= MANY_COMMANDS => Some(Obstacle::ManyCommands(changes)),
                // The claim is denied, so this is an `exists` that must be shown.
                None if facts.len() == 1 && has(|part| *part.op() == Op::Forall) => Some(Obstacle::Existence),
                None if has(|part| !part.is_ground()) => Some(Obstacle::Quantifiers),
                None => None,
            }
        };
        hardest(&facts[facts.len().saturating_sub(1)..])
            .or_else(|| hardest(facts))
            .unwrap_or(Obstacle::ManyCases)
    }
}
