//! What a hole still has to establish.

use liffig_infer as infer;
use liffig_semantics::Translation;
use liffig_syntax::{BinaryOp, Body, Command, CommandKind, Expr, ExprKind, LabelId, Program, Span, TripleId};
use liffig_verify::Prover;

pub const MUST_PROGRESS: &str = " But the hole must make progress, or this is a loop that does nothing.";

/// Where a hole stands among the commands from a label.
pub struct Hole<'a> {
    pub source: LabelId,
    pub before: &'a [Command],
    pub after: &'a [Command],
    pub target: Option<LabelId>,
}

/// The conjuncts of a target's assertion.
#[derive(Default)]
pub struct Remaining {
    /// The weakest preconditions, at the hole, of those that are open.
    pub here: Vec<Expr>,
    /// The open ones whose precondition cannot be written.
    pub at_the_end: Vec<Expr>,
    /// Those that would hold if the hole did nothing.
    pub kept: Vec<Expr>,
    /// None is open, but doing nothing may lead straight back.
    pub loops_idly: bool,
}

pub fn has_hole(commands: &[Command]) -> bool {
    commands.iter().any(|command| command.kind == CommandKind::Hole)
}

pub fn without_last_hole(commands: &[Command]) -> &[Command] {
    commands
        .split_last()
        .filter(|(last, _)| last.kind == CommandKind::Hole)
        .map_or(commands, |(_, rest)| rest)
}

impl Hole<'_> {
    pub fn body_of(source: LabelId) -> Hole<'static> {
        Hole { source, before: &[], after: &[], target: None }
    }

    pub fn at(program: &Program, hole: Span) -> Option<Hole<'_>> {
        let source = program.label_at(hole.start)?;
        if program.labels[source].body == Body::Hole(hole) {
            return Some(Hole::body_of(source));
        }
        let triple = &program.triples[program.triple_at(hole.start)?];
        let commands = &triple.commands[..];
        let (before, after) = match commands.iter().position(|command| command.span.contains(hole)) {
            Some(at) => (&commands[..at], &commands[at + 1..]),
            None if triple.is_broken => return None,
            // The two holes of `... {...}` are one piece of work.
            None => (without_last_hole(commands), &[][..]),
        };
        Some(Hole { source, before, after, target: program.target(triple).filter(|_| !triple.is_broken) })
    }

    /// The last hole of a triple. The end of one that is still being typed counts as a hole too.
    pub fn last_in(program: &Program, id: TripleId) -> Option<Hole<'_>> {
        let triple = &program.triples[id];
        let (source, commands) = (triple.source?, &triple.commands[..]);
        let target = program.target(triple);
        let (before, after) = match commands.iter().rposition(|command| command.kind == CommandKind::Hole) {
            _ if triple.is_broken => (commands, &[][..]),
            Some(at) => (&commands[..at], &commands[at + 1..]),
            None if triple.has_hole() => (commands, &[][..]),
            None => return None,
        };
        Some(Hole { source, before, after, target })
    }

    pub fn remaining(&self, translation: &Translation, target: LabelId, prover: &mut Prover) -> Remaining {
        let without_hole = [self.before, self.after].concat();
        let mut remaining = Remaining::default();
        for goal in infer::simple_conjuncts(translation, &translation.program.labels[target].assertion) {
            if (prover.cancelled)() {
                remaining.at_the_end.push(goal);
            } else if !has_hole(self.before)
                && infer::establishes(
                    translation,
                    self.source,
                    &without_hole,
                    &translation.formula(&goal),
                    prover,
                )
            {
                remaining.kept.push(goal);
            } else if let Some(precondition) = weakest_precondition(translation, self.after, &goal) {
                remaining.here.push(precondition);
            } else {
                remaining.at_the_end.push(goal);
            }
        }
        remaining.loops_idly = remaining.here.is_empty()
            && remaining.at_the_end.is_empty()
            && infer::loops_idly(translation, self.source, &without_hole, target, prover);
        remaining
    }
}

fn weakest_precondition(translation: &Translation, commands: &[Command], goal: &Expr) -> Option<Expr> {
    let before = infer::precondition(translation, commands, goal)?;
    let tests = infer::tests_in_front(translation, commands)?;
    Some(if tests.kind == ExprKind::Bool(true) {
        before
    } else {
        Expr::binary(tests, BinaryOp::Implies, before)
    })
}
