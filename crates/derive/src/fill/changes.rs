//! Writes changes that are meant to happen all at once as a sequence of plain commands.

use liffig_infer::phrasing::mentions;
use liffig_syntax::{Command, CommandKind, Expr, ExprKind, Name, Span};

use crate::terms::name_of;

pub(super) enum Change {
    /// A variable or a cell, and its value.
    Set(Expr, Expr),
    /// Two cells of one array.
    Swap(Expr, Expr),
    Print(Expr),
}

pub(super) fn command(kind: CommandKind) -> Command {
    Command { kind, span: Span::default() }
}

/// Each store or swap by itself, and then the variables together, in the order of `targets`. Where every order would
/// spoil what another reads, all are one assignment.
pub(super) fn commands(changes: Vec<Change>, targets: &[Name]) -> Vec<Command> {
    let (mut sequence, mut pending, mut scalars) = (Vec::new(), Vec::new(), Vec::new());
    for change in changes {
        match change {
            Change::Print(value) => sequence.push(command(CommandKind::Print(value))),
            Change::Set(target, value) if name_of(&target).is_some() => scalars.push((target, value)),
            Change::Set(cell, value) => pending.push(vec![(cell, value)]),
            Change::Swap(a, b) => pending.push(vec![(a.clone(), b.clone()), (b, a)]),
        }
    }
    scalars.sort_by_key(|(variable, _)| targets.iter().position(|it| Some(it) == name_of(variable)));
    pending.extend((!scalars.is_empty()).then_some(scalars));
    while !pending.is_empty() {
        let spoils = |one: &[(Expr, Expr)], other: &[(Expr, Expr)]| {
            let mut written =
                one.iter().map(|(target, _)| target.children().first().copied().unwrap_or(target));
            written.any(|variable| {
                other.iter().any(|(target, value)| mentions(target, variable) || mentions(value, variable))
            })
        };
        let is_harmless = |one: &usize| {
            (0..pending.len()).all(|other| other == *one || !spoils(&pending[*one], &pending[other]))
        };
        let pairs = match (0..pending.len()).find(is_harmless) {
            Some(next) => pending.remove(next),
            None => std::mem::take(&mut pending).concat(),
        };
        sequence.push(command(as_swap(&pairs).unwrap_or(CommandKind::Assign(pairs))));
    }
    sequence
}

fn as_swap(pairs: &[(Expr, Expr)]) -> Option<CommandKind> {
    let [(a, value), (b, _)] = pairs else { return None };
    match (&a.kind, &b.kind) {
        (ExprKind::Index(array, i), ExprKind::Index(_, j))
            if value.same(b) && !matches!(i.kind, ExprKind::Pair(..)) =>
        {
            Some(CommandKind::Swap((**array).clone(), (**i).clone(), (**j).clone()))
        }
        _ => None,
    }
}
