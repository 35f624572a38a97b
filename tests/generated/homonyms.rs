//! Names that stand for two of a label, a variable and a `def` with no parameters.

use super::tree::{Action, Name, Op, Program, Type, type_of};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    Plain,
    /// By docs/language.md the text means what the tree does, but it needs a warning.
    Ambiguous,
    /// The text may mean something else, so the tree says nothing about it. It needs a warning too.
    Other,
}

/// The worst among the program's names.
pub fn reading(program: &Program) -> Reading {
    let variables = program.variables();
    let is_def = |name: Name| program.def(name).is_some_and(|def| def.parameters.is_empty());
    let is_label = |name: Name| program.label(name).is_some();
    let reading = |op: &Op| match *op {
        Op::Label(name) if variables.contains(name) && type_of(name) == Type::Boolean => Reading::Other,
        Op::Label(name) if variables.contains(name) || is_def(name) => Reading::Ambiguous,
        Op::Variable(name) if is_def(name) => Reading::Other,
        Op::Variable(name) if is_label(name) && type_of(name) == Type::Boolean => Reading::Ambiguous,
        Op::BareCall(name) if is_label(name) => Reading::Other,
        Op::BareCall(name) if variables.contains(name) => Reading::Ambiguous,
        _ => Reading::Plain,
    };
    // What a command assigns can only be a variable.
    let mut reads = program.clone();
    for command in reads.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
        if command.action == Action::Assign {
            let values = command.args.split_off(command.args.len() / 2);
            command.args.retain(|target| !target.args.is_empty());
            command.args.extend(values);
        }
    }
    let mut worst_first = [Reading::Other, Reading::Ambiguous].into_iter();
    worst_first.find(|sought| reads.has(|op| reading(op) == *sought)).unwrap_or(Reading::Plain)
}
