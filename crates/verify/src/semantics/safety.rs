//! What must hold for a command to be evaluated: left to right, and with short circuits.

use liffig_logic::{Op, Sort, Term};
use liffig_syntax::{
    BinaryOp, Command, CommandKind, Comparison, Def, Expr, ExprKind, Name, Program, Span, print,
};

use super::{Member, Recursion, Scope, Semantics, one_line, sort_of};
use crate::{Claim, Safety};

/// Past so many nested recursive `def`s, safety is left unproved.
const DEEPEST_RECURSION: usize = 6;

/// Applied to a call, it marks the place of that call in a term that no simplification removes.
pub(crate) const EVALUATED: &str = "#evaluated";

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
    /// Whether a state that breaks it really makes the command fail. A `def` may end beyond where that is shown.
    pub fn is_exact(&self) -> bool {
        !self.in_recursion && !matches!(self.kind, Safety::Ends { .. })
    }

    pub fn claim(&self, program: &Program) -> Claim {
        Claim::Safe {
            kind: self.kind.clone(),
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
    /// The groups of those `def`s. A call within a group is known to keep to its domain.
    groups: Vec<usize>,
    /// Those of the `def` whose body is being walked, in the words of the command.
    arguments: Vec<(Name, Expr)>,
    /// With this, no `def` is entered, and the calls of its members are marked.
    watched: Option<&'a Recursion<'p>>,
}

impl<'p> Semantics<'p> {
    /// For each call that evaluating `member` makes within `recursion`: that it is [`EVALUATED`] where it is reached.
    /// The body's term can lack such a call, as that of `f(n) or true` does.
    pub(crate) fn evaluated_calls(&self, member: &Member, recursion: &Recursion<'p>) -> Vec<Term> {
        let mut walk = Walk { watched: Some(recursion), ..Walk::new(self) };
        member.def.body.iter().for_each(|body| walk.expr(body, &mut member.scope.clone()));
        let calls =
            walk.found.into_iter().filter(|(condition, ..)| matches!(condition.kind, Safety::Ends { .. }));
        calls.map(|(_, term, _)| term).collect()
    }

    pub(super) fn safety(&self, command: &Command) -> Vec<Found> {
        let mut walk = Walk::new(self);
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

impl<'a, 'p> Walk<'a, 'p> {
    fn new(semantics: &'a Semantics<'p>) -> Self {
        let (found, entered, groups, arguments) = Default::default();
        Walk { semantics, found, entered, groups, arguments, watched: None }
    }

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
            ExprKind::Call(name, _) if let Some(recursion) = self.watched => {
                if recursion.members.iter().any(|member| member.def.name == *name) {
                    let mark = Term::apply(EVALUATED, vec![semantics.term_in(expr, scope)], Sort::Bool);
                    self.require(Safety::Ends { def: name.clone() }, expr.span, expr.clone(), mark);
                }
                return;
            }
            ExprKind::Call(name, args) => {
                self.domain(name, args, expr.span, scope);
                return self.adjusted(|walk| walk.call(name, args, scope), |found| found.2 = expr.span);
            }
            _ => return,
        };
        let term = semantics.formula_in(&formula, scope);
        self.require(kind, expr.span, formula.with_arguments(&self.arguments), term);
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
            let chain = vec![
                (order(range.low_open), written.with_arguments(&self.arguments)),
                (order(range.high_open), range.high.clone()),
            ];
            let (low, high) = semantics.ends(range, &mut Scope::default());
            let formula = Expr::new(ExprKind::Compare(Box::new(range.low.clone()), chain));
            self.require(Safety::Index, span, formula, chosen.implies(&index.within(&low, &high)));
        }
    }

    /// A call must lie where its `def` is shown to end.
    fn domain(&mut self, name: &str, args: &[Expr], span: Span, scope: &mut Scope) {
        let semantics = self.semantics;
        let Some(domain) = semantics.domains.get(name).filter(|domain| !self.groups.contains(&domain.group))
        else {
            return;
        };
        let Some(values) = semantics.arguments(semantics.defs[name], args, scope) else { return };
        let parameters = domain.head.args();
        let in_words = |term: &Term| {
            let position = parameters.iter().position(|parameter| parameter == term)?;
            let read = || Some(Expr::new(ExprKind::Variable(term.as_variable()?.clone())));
            args.get(position).map(|arg| arg.with_arguments(&self.arguments)).or_else(read)
        };
        let formula =
            bounds_in_words(&domain.condition, &in_words).unwrap_or(Expr::new(ExprKind::Bool(false)));
        let term = domain.condition.substitute(&parameters.iter().cloned().zip(values).collect::<Vec<_>>());
        self.require(Safety::Ends { def: name.into() }, span, formula, term);
    }

    fn call(&mut self, name: &str, args: &[Expr], scope: &mut Scope) {
        let semantics = self.semantics;
        let Some((def, body)) = semantics.defs.get(name).and_then(|def| Some((*def, def.body.as_ref()?)))
        else {
            return;
        };
        let Some((_, mut inner)) = semantics.expansion(name, args, scope) else {
            return self.recursion(def, body, args, scope);
        };
        let names = def.parameters.iter().map(|parameter| parameter.name.clone());
        let given = names.zip(args.iter().map(|arg| arg.with_arguments(&self.arguments))).collect();
        let outer = std::mem::replace(&mut self.arguments, given);
        self.expr(body, &mut inner);
        self.arguments = outer;
    }

    /// A recursion may reach any scalar arguments within its domain, but for those that it only hands on.
    fn recursion(&mut self, def: &Def, body: &Expr, args: &[Expr], scope: &mut Scope) {
        let semantics = self.semantics;
        let domain = semantics.domains.get(&*def.name);
        let is_alone = domain
            .is_some_and(|own| semantics.domains.values().filter(|it| it.group == own.group).count() == 1);
        let mut inner = scope.clone();
        let (mut variables, mut values) = (Vec::new(), Vec::new());
        for (position, (parameter, arg)) in def.parameters.iter().zip(args).enumerate() {
            let sort = sort_of(parameter.ty);
            let varies = !sort.is_array() && !(is_alone && is_handed_on(def, body, position));
            values.push(if varies { inner.fresh(sort) } else { semantics.sorted(arg, sort, scope) });
            variables.extend(values.last().cloned().filter(|_| varies));
            inner.bound.push((parameter.name.clone(), values[position].clone()));
        }
        let fixed = values.iter().filter(|value| !variables.contains(value));
        let entry = Term::apply(def.name.clone(), fixed.cloned().collect(), Sort::Bool);
        if self.entered.contains(&entry) {
            return;
        }
        let within =
            domain.filter(|domain| domain.condition.as_bool().is_none()).map_or(Term::bool(true), |domain| {
                let (given, hidden) = domain.head.args().split_at(values.len());
                let hidden = hidden.iter().map(|read| (read.clone(), semantics.passed_for(read, &values)));
                domain
                    .condition
                    .substitute(&given.iter().cloned().zip(values.clone()).chain(hidden).collect::<Vec<_>>())
            });
        let is_too_deep = self.entered.len() >= DEEPEST_RECURSION;
        let (outer, groups) = (std::mem::take(&mut self.arguments), self.groups.len());
        self.entered.push(entry);
        self.groups.extend(domain.map(|domain| domain.group));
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
                (condition.in_recursion, *term) =
                    (true, Term::forall(variables.clone(), &within.implies(term)))
            },
        );
        self.entered.pop();
        self.groups.truncate(groups);
        self.arguments = outer;
    }
}

/// Whether each call that `def` makes of itself has the parameter at `position` for its own argument there.
fn is_handed_on(def: &Def, body: &Expr, position: usize) -> bool {
    let name = &def.parameters[position].name;
    !body.contains(|kind| match kind {
        ExprKind::Call(callee, args) => {
            *callee == def.name && args[position].kind != ExprKind::Bound(name.clone())
        }
        ExprKind::Quantified(quantified) => quantified.binders.iter().any(|binder| binder.name == *name),
        _ => false,
    })
}

/// The bounds that make up a domain, with the words that `leaf` has for its variables.
fn bounds_in_words(term: &Term, leaf: &impl Fn(&Term) -> Option<Expr>) -> Option<Expr> {
    let words = |part| bounds_in_words(part, leaf);
    Some(match term.parts() {
        (Op::Number(number), _) => Expr::new(ExprKind::Number(number.to_string().into())),
        (Op::Add, [a, b]) => Expr::binary(words(a)?, BinaryOp::Add, words(b)?),
        (Op::Le, [a, b]) => Expr::compare(words(b)?, Comparison::Ge, words(a)?),
        (Op::And, parts) => Expr::new(ExprKind::And(parts.iter().map(words).collect::<Option<_>>()?)),
        _ => leaf(term)?,
    })
}
