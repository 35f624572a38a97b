//! Weakest preconditions in the user's own notation, for showing and for writing back.

use liffig_syntax::{Command, CommandKind, Comparison, Expr, ExprKind, Name};

use crate::phrasing::{cell, conjunction, disjunction, replaced};
use crate::{Prover, Semantics, StepKind, is_informal};

/// Past this many nodes a formula is of no use to a reader.
const LARGEST: usize = 400;

impl Semantics<'_> {
    /// All tests among `commands`, up to a hole, as one formula about the state before them.
    pub fn tests_in_front(&self, commands: &[Command]) -> Option<Expr> {
        let end =
            commands.iter().position(|command| command.kind == CommandKind::Hole).unwrap_or(commands.len());
        let tests =
            commands[..end].iter().enumerate().filter_map(|(position, command)| match &command.kind {
                CommandKind::Test(test) => Some(self.precondition(&commands[..position], test)),
                _ => None,
            });
        Some(conjunction(tests.collect::<Option<_>>()?))
    }

    /// What must hold before `commands` for `formula` to hold after them; their tests play no part.
    /// `None` where the notation cannot say it, as of a segment of an array that is written to.
    pub fn precondition(&self, commands: &[Command], formula: &Expr) -> Option<Expr> {
        let mut before = formula.clone();
        for command in commands.iter().rev() {
            before = self.unfold_changed(&before, command);
            before = match &command.kind {
                CommandKind::Assign(pairs) => assigned(&before, pairs),
                CommandKind::Swap(array, i, j) => {
                    let cell = |index: &Expr| cell(array, index);
                    assigned(&before, &[(cell(i), cell(j)), (cell(j), cell(i))])
                }
                CommandKind::Print(value) => after_printing(&before, value),
                _ => before,
            };
            let mut size = 0;
            before.walk(&mut |_| size += 1);
            (size <= LARGEST).then_some(())?;
        }
        if before.same(formula) && self.path_of(commands).updates.is_empty() {
            return Some(before);
        }
        let before = if before.same(formula) { before } else { self.simplified(&before) };
        // The rewriting above is by syntax; it counts only if it means what the semantics says.
        let (expected, found) =
            (self.path_of(commands).before(&self.formula(formula)), self.formula(&before));
        let differ = self.query([!expected.equals(&found)]);
        let is_same = expected == found
            || liffig_logic::builtin::decide(&differ, liffig_logic::builtin::Expect::ProofOnly, 30_000)
                == liffig_logic::Answer::Impossible;
        is_same.then_some(before)
    }

    /// The conjuncts from which `commands` are safe and establish `formula`, none implied by the others.
    pub fn weakest_assertion(
        &self,
        commands: &[Command],
        formula: &Expr,
        prover: &mut Prover,
    ) -> Option<Vec<Expr>> {
        let goals = self.simple_conjuncts(formula).into_iter().map(|goal| (commands.len(), goal));
        let needs = self.needs_on_the_way(commands).into_iter().chain(goals);
        let before: Option<Vec<Expr>> =
            needs.map(|(position, need)| self.precondition(&commands[..position], &need)).collect();
        let conjuncts = before?.iter().flat_map(|need| self.simple_conjuncts(need)).collect();
        Some(self.without_redundancy(conjuncts, &[], prover))
    }

    /// The safety conditions and notes, each with the position of the command before which it must hold.
    pub(super) fn needs_on_the_way(&self, commands: &[Command]) -> Vec<(usize, Expr)> {
        let mut needs = Vec::new();
        for (position, command) in commands.iter().enumerate() {
            for step in self.path_of(std::slice::from_ref(command)).steps {
                if let StepKind::Safe(condition) = step.kind {
                    needs.push((position, condition.formula));
                }
            }
            if let CommandKind::Note(note) = &command.kind {
                let formal =
                    self.simple_conjuncts(note).into_iter().filter(|it| !is_informal(&self.formula(it)));
                needs.extend(formal.map(|need| (position, need)));
            }
        }
        needs
    }

    /// Writes out the labels whose assertions `command` affects.
    fn unfold_changed(&self, formula: &Expr, command: &Command) -> Expr {
        let mut unfolded = formula.clone();
        if let ExprKind::Label(label) = formula.kind {
            let assertion = self.assertion(label);
            if self.path_of(std::slice::from_ref(command)).before(assertion) != *assertion {
                return self.unfold_changed(&self.program.labels[label].assertion, command);
            }
        }
        unfolded.children_mut().into_iter().for_each(|child| *child = self.unfold_changed(child, command));
        unfolded
    }
}

fn variable_name(expr: &Expr) -> Option<&Name> {
    if let ExprKind::Variable(name) = &expr.kind { Some(name) } else { None }
}

fn assigned(formula: &Expr, pairs: &[(Expr, Expr)]) -> Expr {
    let new_value =
        |name: &str| pairs.iter().find(|(target, _)| variable_name(target).is_some_and(|own| &**own == name));
    if pairs.iter().all(|(target, _)| variable_name(target).is_some()) {
        return formula.substitute(&|name| new_value(name).map(|(_, value)| value.clone()));
    }
    let mut before = formula.clone();
    before.children_mut().into_iter().for_each(|child| *child = assigned(child, pairs));
    match before.kind.clone() {
        ExprKind::Variable(name) => new_value(&name).map_or(before, |(_, value)| value.clone()),
        ExprKind::Index(array, index) => {
            pairs.iter().fold(before, |otherwise, (target, value)| match &target.kind {
                ExprKind::Index(written, at) if written.same(&array) && at.same(&index) => value.clone(),
                ExprKind::Index(written, at) if written.same(&array) => {
                    let is_there = Expr::compare((*index).clone(), Comparison::Eq, (**at).clone());
                    Expr::new(ExprKind::Conditional(
                        Box::new(is_there),
                        Box::new(value.clone()),
                        Box::new(otherwise),
                    ))
                }
                _ => otherwise,
            })
        }
        _ => before,
    }
}

fn after_printing(formula: &Expr, value: &Expr) -> Expr {
    replaced(formula, &mut |part| {
        let ExprKind::Printed(wanted) = &part.kind else { return None };
        Some(disjunction(vec![
            Expr::compare((**wanted).clone(), Comparison::Eq, value.clone()),
            part.clone(),
        ]))
    })
}
