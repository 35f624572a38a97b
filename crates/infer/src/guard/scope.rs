//! What a guard may speak of: values that the running program has, and nothing of its specification.

use liffig_syntax::{BinaryOp, CommandKind, Comparison, Expr, ExprKind, LabelId, Name, Program, Variable};
use rustc_hash::FxHashSet;

use super::Task;
use crate::phrasing::pairs;
use crate::{is_scalar, simple_conjuncts};
use liffig_semantics::Translation;

pub(super) struct Testable<'a> {
    translation: &'a Translation<'a>,
    /// Those that only record a start value, or have no value yet.
    hidden: FxHashSet<Name>,
    /// What the program's commands read and call.
    in_commands: FxHashSet<Name>,
}

fn note_names(expr: &Expr, names: &mut FxHashSet<Name>) {
    expr.walk(&mut |part| {
        if let ExprKind::Variable(name) | ExprKind::Call(name, _) = &part.kind {
            names.insert(name.clone());
        }
    });
}

fn names_in_commands(program: &Program) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    let commands = program.triples.iter().flat_map(|triple| &triple.commands);
    for command in commands.filter(|command| !matches!(command.kind, CommandKind::Note(_))) {
        command.for_each_expr(|expr| note_names(expr, &mut names));
    }
    names
}

/// Each `n` and `n0` of an `n = n0` at the start, where `n0` is only there for assertions to name.
pub fn start_values(translation: &Translation) -> Vec<(Name, Name)> {
    let program = translation.program;
    let mut in_use = names_in_commands(program);
    for segment in program.variables.iter().flat_map(|variable| &variable.allocation) {
        [&segment.low, &segment.high].into_iter().for_each(|end| note_names(end, &mut in_use));
    }
    let start = program.start.map(|start| simple_conjuncts(translation, &Expr::new(ExprKind::Label(start))));
    let recorded = |(a, comparison, b): (&Expr, Comparison, &Expr)| {
        let (ExprKind::Variable(a), Comparison::Eq, ExprKind::Variable(b)) = (&a.kind, comparison, &b.kind)
        else {
            return None;
        };
        let is_reversed = in_use.contains(b) || (!in_use.contains(a) && a.starts_with(&**b));
        let (variable, record) = if is_reversed { (b, a) } else { (a, b) };
        (!in_use.contains(record)).then(|| (variable.clone(), record.clone()))
    };
    start.iter().flatten().flat_map(pairs).filter_map(recorded).collect()
}

/// Whether a guard could say it, wherever its variables have values.
pub fn can_be_tested(translation: &Translation, formula: &Expr) -> bool {
    Testable::hiding(translation, []).admits(formula)
}

/// The names that the assertions of the start and of `label` mention, or that are assigned on a way there.
fn names_with_values(translation: &Translation, label: LabelId) -> FxHashSet<Name> {
    let program = translation.program;
    let mut names = FxHashSet::default();
    for label in program.start.into_iter().chain([label]) {
        let variables = liffig_logic::Term::free_variables([translation.assertion(label)]);
        names.extend(variables.iter().filter_map(|variable| variable.as_variable().cloned()));
    }
    let (mut open, mut seen) = (vec![label], FxHashSet::from_iter([label]));
    while let Some(label) = open.pop() {
        for triple in program.triples.iter().filter(|triple| program.target(triple) == Some(label)) {
            let written = triple.commands.iter().flat_map(|command| command.written());
            written.for_each(|variable| note_names(variable, &mut names));
            open.extend(triple.source.filter(|source| seen.insert(*source)));
        }
    }
    names
}

impl<'a> Testable<'a> {
    pub fn new(task: &Task<'a>) -> Testable<'a> {
        let (translation, program) = (task.translation, task.translation.program);
        let mut with_values = names_with_values(translation, task.source);
        // What the commands read before they write it is an input, even if no assertion mentions it.
        let path = translation.path(task.triple);
        let terms =
            path.steps.iter().map(|step| &step.term).chain(path.updates.iter().map(|(_, value)| value));
        let read = liffig_logic::Term::free_variables(terms);
        with_values.extend(read.iter().filter_map(|variable| variable.as_variable().cloned()));
        // A name that only the target has may be a result, even while nothing assigns it.
        let (in_commands, target) = (names_in_commands(program), task.target_conjuncts());
        let is_before_any_work = program.start == Some(task.source) && path.updates.is_empty();
        let is_result = |it: &Variable| {
            let mut equations = target.iter().flat_map(pairs).filter(|(_, op, _)| *op == Comparison::Eq);
            is_before_any_work || equations.any(|(side, ..)| side.same(&Expr::variable(&it.name)))
        };
        let is_input = |it: &Variable| {
            it.allocation.is_some() || (!it.is_assigned && (in_commands.contains(&it.name) || !is_result(it)))
        };
        let unset = program.variables.iter().filter(|it| !with_values.contains(&it.name) && !is_input(it));
        Testable::hiding(translation, unset.map(|variable| variable.name.clone()))
    }

    fn hiding(translation: &'a Translation<'a>, unset: impl IntoIterator<Item = Name>) -> Testable<'a> {
        let hidden = start_values(translation).into_iter().map(|(_, record)| record).chain(unset).collect();
        Testable { translation, hidden, in_commands: names_in_commands(translation.program) }
    }

    /// Whether a program would compute it.
    pub fn admits(&self, expr: &Expr) -> bool {
        !expr.contains(|kind| matches!(kind, ExprKind::Bound(_) | ExprKind::Conditional(..)))
            && self.is_computed(expr)
    }

    fn is_computed(&self, expr: &Expr) -> bool {
        use ExprKind::*;
        let is_allowed = match &expr.kind {
            Variable(name) => !self.hidden.contains(name),
            Call(name, _) => self.in_commands.contains(name) || self.is_primitive(name),
            Binary(BinaryOp::Pow, _, exponent) => matches!(exponent.kind, Number(_)),
            Compare(..) => expr.children().into_iter().all(|side| is_scalar(self.translation, side)),
            Number(_) | Bool(_) | Bound(_) | Negate(_) | Not(_) | Binary(..) | And(_) | Or(_) => true,
            Conditional(..) | Builtin(..) | Index(..) | Pair(..) => true,
            Aggregate(_) | SegmentAggregate(..) | InRange(..) | InSegment(..) | Sorted(_) | Old(_)
            | Segment(_) | Quantified(_) | Allocated(_) | Permutation(..) | OnlyElements(..) | Printed(_) => {
                false
            }
            Label(_) | Prose(_) | Remark(_) | Hole | Error => false,
        };
        is_allowed && expr.children().into_iter().all(|part| self.is_computed(part))
    }

    /// Whether a `def` is given from outside, or only abbreviates a term. A recursion is a loop in disguise.
    fn is_primitive(&self, name: &str) -> bool {
        let Some(def) = self.translation.program.def(name) else { return false };
        def.body.as_ref().is_none_or(|body| {
            !body.contains(|kind| matches!(kind, ExprKind::Call(..))) && self.is_computed(body)
        })
    }
}

/// Whether it equates something with a product, a quotient or the like, and so works out what it is to confirm.
pub(super) fn checks_a_result(test: &Expr) -> bool {
    let is_worked_out = |side: &Expr| {
        side.contains(|kind| match kind {
            ExprKind::Binary(BinaryOp::Mul, a, b) => {
                ![a, b].iter().any(|it| matches!(it.kind, ExprKind::Number(_)))
            }
            ExprKind::Binary(BinaryOp::Div | BinaryOp::Pow, ..) => true,
            ExprKind::Builtin(..) => true,
            _ => false,
        })
    };
    pairs(test)
        .any(|(a, comparison, b)| comparison == Comparison::Eq && (is_worked_out(a) || is_worked_out(b)))
}
