//! Which variables an expression or a command reads and writes.

use std::collections::BTreeSet;

use liffig_syntax::{Command, CommandKind, Comparison, Expr, ExprKind, Name, Program, Triple};

pub type Names = BTreeSet<Name>;

/// The variables in `expr`, and in the labels and `def`s that it refers to.
pub fn variables(program: &Program, expr: &Expr) -> Names {
    let name =
        |part: &Expr| if let ExprKind::Variable(name) = &part.kind { Some(name.clone()) } else { None };
    program.reached([expr]).filter_map(name).collect()
}

/// The conjuncts of `assertion`, with each label among them replaced by its own, once.
pub fn conjuncts<'a>(program: &'a Program, assertion: &'a Expr) -> Vec<&'a Expr> {
    let mut found = Vec::new();
    let mut labels = BTreeSet::new();
    let mut unvisited = vec![assertion];
    while let Some(next) = unvisited.pop() {
        match &next.kind {
            ExprKind::And(all) => unvisited.extend(all.iter().rev()),
            ExprKind::Label(label) if labels.insert(*label) => {
                unvisited.push(&program.labels[*label].assertion)
            }
            ExprKind::Label(_) => {}
            _ => found.push(next),
        }
    }
    found
}

/// The neighbouring pairs of a chain of comparisons.
pub fn pairs(chain: &Expr) -> impl Iterator<Item = (&Expr, Comparison, &Expr)> {
    let rest = if let ExprKind::Compare(_, rest) = &chain.kind { &rest[..] } else { &[] };
    chain.children().into_iter().zip(rest).map(|(left, (comparison, right))| (left, *comparison, right))
}

/// Those of them that have `=` between them.
pub fn equalities(chain: &Expr) -> impl Iterator<Item = (&Expr, &Expr)> {
    pairs(chain)
        .filter_map(|(left, comparison, right)| (comparison == Comparison::Eq).then_some((left, right)))
}

pub fn before_hole(commands: &[Command]) -> &[Command] {
    commands.split(|command| command.kind == CommandKind::Hole).next().unwrap_or_default()
}

/// The commands that can be executed.
pub fn executed(triple: &Triple) -> &[Command] {
    before_hole(&triple.commands)
}

/// The variables whose values `command` needs. Storing into an array does not read it.
pub fn reads(program: &Program, command: &Command) -> Names {
    let operands: Vec<&Expr> = match &command.kind {
        CommandKind::Test(expr) | CommandKind::Print(expr) => vec![expr],
        CommandKind::Assign(pairs) => {
            pairs.iter().flat_map(|(target, value)| index_of(target).into_iter().chain([value])).collect()
        }
        CommandKind::Choose(target, range) => {
            index_of(target).into_iter().chain(range.iter().flat_map(|it| [&it.0, &it.1])).collect()
        }
        CommandKind::Call(call) => {
            call.arguments.iter().filter(|(parameter, _)| !parameter.is_result()).map(|(_, it)| it).collect()
        }
        CommandKind::Swap(array, first, second) => vec![array, first, second],
        CommandKind::Skip | CommandKind::Note(_) | CommandKind::Hole => vec![],
    };
    operands.into_iter().flat_map(|expr| variables(program, expr)).collect()
}

pub fn writes(command: &Command) -> Vec<&Name> {
    command.written().filter_map(variable_of).collect()
}

/// `a`, of `a` or `a[i]`.
pub fn variable_of(target: &Expr) -> Option<&Name> {
    match &target.kind {
        ExprKind::Variable(name) => Some(name),
        ExprKind::Index(array, _) => variable_of(array),
        _ => None,
    }
}

fn index_of(target: &Expr) -> Option<&Expr> {
    if let ExprKind::Index(_, index) = &target.kind { Some(index) } else { None }
}
