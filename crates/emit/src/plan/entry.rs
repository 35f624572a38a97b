//! What a `main` has to do to take the arguments of `run`, and to show what `run` shows.

use liffig_run::flow::is_array;
use liffig_run::start::{Action, Rule, Start};
use liffig_run::uses::{self, Names};
use liffig_syntax::{BinaryOp, Expr, ExprKind, Name, Variable};

use super::Plan;

pub struct Entry<'a> {
    pub start: Start<'a>,
    /// The conjuncts of the start assertion that `main` evaluates.
    pub checks: Vec<&'a Expr>,
    pub needed: Names,
    pub rules: Vec<Rule<'a>>,
}

impl<'a> Plan<'a> {
    pub fn entry(&self) -> Entry<'a> {
        let start = Start::new(self.program, self.start);
        let is_checked = |it: &&Expr| it.kind != ExprKind::Bool(true) && self.is_simple(it);
        let checks: Vec<&Expr> = start.conjuncts.iter().copied().filter(is_checked).collect();
        let (needed, rules) = self.needed_rules(&start, &checks);
        Entry { start, checks, needed, rules }
    }

    /// The inputs that `main` insists on. An array that may start as zeros only lacks a value when one of its bounds does.
    pub fn demanded(&self) -> Vec<&'a Variable> {
        let is_value =
            |it: &Variable| self.program.procedure.is_some() && !is_array(it) && !super::is_result(it);
        let inputs = self.parameters().into_iter().filter(|it| self.flow.inputs.contains(&it.name));
        let (required, optional): (Vec<_>, Vec<_>) =
            inputs.partition(|it| self.flow.required.contains(&it.name) || is_value(it));
        required.into_iter().chain(optional.into_iter().filter(|it| is_array(it))).collect()
    }

    /// Whether `expr` is about scalars only, and is evaluated without dividing or much risk of overflow.
    fn is_simple(&self, expr: &Expr) -> bool {
        use {BinaryOp::*, ExprKind::*};
        let is_simple_itself = match &expr.kind {
            Number(digits) => digits.len() < 19,
            Variable(name) => self.program.variable(name).is_some_and(|variable| !is_array(variable)),
            Binary(op, ..) => matches!(op, Add | Sub | Implies | Iff),
            kind => matches!(
                kind,
                Bool(_) | Bound(_) | Negate(_) | Not(_) | And(_) | Or(_) | Compare(..) | Builtin(..)
            ),
        };
        is_simple_itself && expr.children().into_iter().all(|child| self.is_simple(child))
    }

    /// The variables that the call and the checks depend on, and the rules that give them values.
    fn needed_rules(&self, start: &Start<'a>, checks: &[&Expr]) -> (Names, Vec<Rule<'a>>) {
        let mut essential: Names = self.parameters().iter().map(|variable| variable.name.clone()).collect();
        for array in self.parameters() {
            let bounds = start.range(array).into_iter().flat_map(|range| [&range.low, &range.high]);
            essential.extend(bounds.flat_map(|bound| uses::variables(self.program, bound)));
        }
        let mut rules = start.rules(&self.flow.cleared(self.program));
        rules.retain(|rule| match &rule.action {
            Action::Compute(value) if essential.contains(&rule.variable.name) => {
                is_computable(self.program, value)
            }
            Action::Compute(value) => self.is_simple(value),
            Action::Place(_) | Action::Clear(_) => true,
        });
        let mut needed = essential;
        needed.extend(checks.iter().flat_map(|check| uses::variables(self.program, check)));
        while let Some(rule) =
            rules.iter().find(|rule| needed.contains(&rule.variable.name) && !rule.needs.is_subset(&needed))
        {
            needed.extend(rule.needs.iter().cloned());
        }
        rules.retain(|rule| needed.contains(&rule.variable.name));
        (needed, rules)
    }

    /// Of a procedure, only what its caller sees.
    pub fn reported(&self) -> Vec<&'a Variable> {
        let is_visible = |variable: &&Variable| {
            let procedure = self.program.procedure.as_ref();
            procedure
                .is_none_or(|it| it.parameters.iter().any(|it| it.name == variable.name && it.is_written))
        };
        let written =
            self.program.variables.iter().filter(|variable| self.flow.written.contains(&variable.name));
        written.filter(is_visible).collect()
    }

    /// The variables of which `main` has to be told that they have been set.
    pub fn tracked(&self) -> Names {
        let is_tracked = |name: &&Name| {
            let is_optional_input =
                self.flow.inputs.contains(*name) && !self.flow.is_set_at(self.start, name);
            self.has_main && (is_optional_input || !self.flow.is_set_at_every_halt(self.program, name))
        };
        self.reported().into_iter().map(|it| &it.name).filter(is_tracked).cloned().collect()
    }
}

/// Whether `value` has only such parts as every target surely has too.
fn is_computable(program: &liffig_syntax::Program, value: &Expr) -> bool {
    let mut is_computable = true;
    value.walk(&mut |part| {
        is_computable &= match &part.kind {
            ExprKind::Call(name, _) => program.def(name).is_some_and(|def| def.body.is_some()),
            ExprKind::Quantified(quantified) => quantified.range.is_some(),
            ExprKind::Prose(_) | ExprKind::Hole | ExprKind::Permutation(..) | ExprKind::Printed(_) => false,
            _ => true,
        };
    });
    is_computable
}
