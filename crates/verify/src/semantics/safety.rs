//! What must hold for a command to be evaluated: left to right, and with short circuits.

use liffig_logic::{Op, Sort, Term};
use liffig_syntax::{BinaryOp, Command, CommandKind, Comparison, Expr, ExprKind, Program, Span, print};

use super::{Scope, Semantics, one_line, sort_of};
use crate::{Claim, Safety};

/// Past so many nested recursive `def`s, safety is left unproved.
const DEEPEST_RECURSION: usize = 6;

/// A safety condition as the user would write it.
#[derive(Clone, Debug)]
pub struct Condition {
    pub kind: Safety,
    /// The term that needs it.
    needed_by: Span,
    pub(crate) formula: Expr,
    /// It stands in a recursive `def`, for all arguments: a state that breaks it may never be reached.
    pub in_recursion: bool,
}

impl Condition {
    pub fn claim(&self, program: &Program) -> Claim {
        Claim::Safe {
            kind: self.kind,
            term: one_line(program, self.needed_by),
            condition: print(&self.formula, program),
        }
    }
}

/// A condition, its formula, and where it is reported.
type Found = (Condition, Term, Span);

struct Walk<'a, 'p> {
    semantics: &'a Semantics<'p>,
    found: Vec<Found>,
    /// The recursive `def`s that have been entered, each applied to its array arguments.
    entered: Vec<Term>,
}

impl Semantics<'_> {
    pub(super) fn safety(&self, command: &Command) -> Vec<Found> {
        let mut walk = Walk { semantics: self, found: Vec::new(), entered: Vec::new() };
        let scope = &mut Scope::default();
        match &command.kind {
            CommandKind::Test(expr) | CommandKind::Print(expr) => walk.expr(expr, scope),
            CommandKind::Assign(pairs) => {
                pairs.iter().for_each(|(target, _)| walk.expr(target, scope));
                pairs.iter().for_each(|(_, source)| walk.expr(source, scope));
            }
            CommandKind::Swap(array, i, j) => {
                for index in [i, j] {
                    walk.expr(index, scope);
                    walk.index(array, index, command.span, scope);
                }
            }
            CommandKind::Skip | CommandKind::Note(_) | CommandKind::Hole => {}
        }
        walk.found.retain(|(_, term, _)| term.as_bool() != Some(true));
        walk.found
    }
}

impl Walk<'_, '_> {
    fn require(&mut self, kind: Safety, needed_by: Span, formula: Expr, term: Term) {
        self.found.push((Condition { kind, needed_by, formula, in_recursion: false }, term, needed_by));
    }

    /// Changes the conditions that `visit` finds.
    fn adjusted(&mut self, visit: impl FnOnce(&mut Self), adjust: impl FnMut(&mut Found)) {
        let before = self.found.len();
        visit(self);
        self.found[before..].iter_mut().for_each(adjust);
    }

    /// Visits what is evaluated only if `reached` gives a true formula.
    fn provided(&mut self, expr: &Expr, scope: &mut Scope, reached: impl Fn(&mut Scope) -> Term) {
        let before = self.found.len();
        self.expr(expr, scope);
        for (_, term, _) in &mut self.found[before..] {
            *term = reached(scope).implies(term);
        }
    }

    fn expr(&mut self, expr: &Expr, scope: &mut Scope) {
        let semantics = self.semantics;
        let all = |parts: &[Expr], scope: &mut Scope| {
            parts.iter().map(|part| semantics.formula_in(part, scope)).collect::<Vec<_>>()
        };
        match &expr.kind {
            ExprKind::And(parts) => {
                (0..parts.len()).for_each(|at| {
                    self.provided(&parts[at], scope, |scope| Term::all(all(&parts[..at], scope)))
                });
            }
            ExprKind::Or(parts) => {
                (0..parts.len()).for_each(|at| {
                    self.provided(&parts[at], scope, |scope| !Term::some(all(&parts[..at], scope)))
                });
            }
            ExprKind::Binary(BinaryOp::Implies, a, b) => {
                self.expr(a, scope);
                self.provided(b, scope, |scope| semantics.formula_in(a, scope));
            }
            ExprKind::Conditional(condition, a, b) => {
                self.expr(condition, scope);
                self.provided(a, scope, |scope| semantics.formula_in(condition, scope));
                self.provided(b, scope, |scope| !semantics.formula_in(condition, scope));
            }
            ExprKind::Compare(first, rest) => {
                self.expr(first, scope);
                for (at, (_, right)) in rest.iter().enumerate() {
                    let so_far = || Expr::new(ExprKind::Compare(first.clone(), rest[..at].to_vec()));
                    self.provided(right, scope, |scope| semantics.formula_in(&so_far(), scope));
                }
            }
            ExprKind::Quantified(quantified) => {
                quantified
                    .range
                    .iter()
                    .flat_map(|(low, high)| [low, high])
                    .for_each(|end| self.expr(end, scope));
                let mut inner = scope.clone();
                let (variables, in_range) = semantics.bind(quantified, &mut inner);
                self.adjusted(
                    |walk| walk.expr(&quantified.body, &mut inner),
                    |(_, term, _)| *term = Term::forall(variables.clone(), &in_range.implies(term)),
                );
            }
            ExprKind::Label(label) => self.adjusted(
                |walk| walk.expr(&semantics.program.labels[*label].assertion, &mut Scope::default()),
                |found| found.2 = expr.span,
            ),
            ExprKind::Allocated(_) => {}
            _ => {
                expr.children().into_iter().for_each(|child| self.expr(child, scope));
                self.operation(expr, scope);
            }
        }
    }

    /// The conditions of an operation whose operands have been evaluated.
    fn operation(&mut self, expr: &Expr, scope: &mut Scope) {
        let semantics = self.semantics;
        let against_zero = |operand: &Expr, comparison| {
            Expr::compare(operand.clone(), comparison, Expr::new(ExprKind::Number("0".into())))
        };
        let (kind, formula) = match &expr.kind {
            ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, _, divisor) => {
                (Safety::Divisor, against_zero(divisor, Comparison::Ne))
            }
            ExprKind::Binary(BinaryOp::Pow, _, exponent) => {
                (Safety::Exponent, against_zero(exponent, Comparison::Ge))
            }
            ExprKind::Index(array, index) => return self.index(array, index, expr.span, scope),
            ExprKind::Segment(segment) => {
                let (low, high) = semantics.ends(segment, scope);
                for (written, end) in [(&segment.low, &low), (&segment.high, &high)] {
                    self.adjusted(
                        |walk| walk.cell(&segment.array, written, end, expr.span, scope),
                        |(_, term, _)| *term = low.le(&high).implies(term),
                    );
                }
                return;
            }
            ExprKind::Call(name, args) => {
                return self.adjusted(|walk| walk.call(name, args, scope), |found| found.2 = expr.span);
            }
            _ => return,
        };
        let term = semantics.formula_in(&formula, scope);
        self.require(kind, expr.span, formula, term);
    }

    fn index(&mut self, array: &Expr, index: &Expr, span: Span, scope: &mut Scope) {
        let term = self.semantics.sorted(index, Sort::Int, scope);
        self.cell(array, index, &term, span, scope);
    }

    fn cell(&mut self, array: &Expr, written: &Expr, index: &Term, span: Span, scope: &mut Scope) {
        let semantics = self.semantics;
        let mut arrays = vec![(semantics.term_in(array, scope), Term::bool(true))];
        while let Some((array, chosen)) = arrays.pop() {
            if let (Op::Ite, [condition, a, b]) = array.parts() {
                arrays.extend([(a.clone(), chosen.and(condition)), (b.clone(), chosen.and(&!condition))]);
            }
            let declared = array.as_variable().and_then(|name| semantics.variables.get(&**name));
            let Some(range) = declared.and_then(|(variable, _)| variable.allocation.as_ref()) else {
                continue;
            };
            let order = |is_open| if is_open { Comparison::Lt } else { Comparison::Le };
            let chain =
                vec![(order(range.low_open), written.clone()), (order(range.high_open), range.high.clone())];
            let (low, high) = semantics.ends(range, &mut Scope::default());
            let formula = Expr::new(ExprKind::Compare(Box::new(range.low.clone()), chain));
            self.require(Safety::Index, span, formula, chosen.implies(&index.within(&low, &high)));
        }
    }

    fn call(&mut self, name: &str, args: &[Expr], scope: &mut Scope) {
        let semantics = self.semantics;
        if let Some((body, mut inner)) = semantics.expansion(name, args, scope) {
            return self.expr(body, &mut inner);
        }
        let Some((def, body)) = semantics.defs.get(name).and_then(|def| Some((def, def.body.as_ref()?)))
        else {
            return;
        };
        // A recursion may reach any scalar arguments.
        let mut inner = scope.clone();
        let mut variables = Vec::new();
        for (parameter, arg) in def.parameters.iter().zip(args) {
            let sort = sort_of(parameter.ty);
            let value = if sort.is_array() { semantics.sorted(arg, sort, scope) } else { inner.fresh(sort) };
            variables.extend((!sort.is_array()).then(|| value.clone()));
            inner.bound.push((parameter.name.clone(), value));
        }
        let arrays = inner.bound[scope.bound.len()..]
            .iter()
            .map(|(_, value)| value)
            .filter(|value| value.sort().is_array());
        let entry = Term::apply(def.name.clone(), arrays.cloned().collect(), Sort::Bool);
        if self.entered.contains(&entry) {
            return;
        }
        let is_too_deep = self.entered.len() >= DEEPEST_RECURSION;
        self.entered.push(entry);
        self.adjusted(
            |walk| match is_too_deep {
                true => walk.require(
                    Safety::Index,
                    body.span,
                    Expr::new(ExprKind::Bool(false)),
                    Term::bool(false),
                ),
                false => walk.expr(body, &mut inner),
            },
            |(condition, term, _)| {
                (condition.in_recursion, *term) = (true, Term::forall(variables.clone(), term))
            },
        );
        self.entered.pop();
    }
}
