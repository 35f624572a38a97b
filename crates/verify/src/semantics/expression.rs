//! Expressions as terms.

use liffig_logic::{Number, Op, Sort, Term};
use liffig_syntax::{
    BinaryOp, Builtin, Comparison, Def, Expr, ExprKind, Name, Quantified, Quantifier, Segment,
};

use super::{Informal, Semantics, sort_of};

/// The names that quantifiers and a `def`'s parameters bind.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub bound: Vec<(Name, Term)>,
    /// How many quantified variables are around. Naming each by its depth rules out capture.
    depth: usize,
}

impl Scope {
    /// For terms that speak of no bound name, but stand within these quantifiers.
    pub(super) fn emptied(&self) -> Scope {
        Scope { bound: Vec::new(), depth: self.depth }
    }

    pub(super) fn fresh(&mut self, sort: Sort) -> Term {
        self.depth += 1;
        Term::variable(format!("k#{}", self.depth), sort)
    }
}

fn compare(a: &Term, comparison: Comparison, b: &Term) -> Term {
    match comparison {
        Comparison::Eq => a.equals(b),
        Comparison::Ne => !a.equals(b),
        Comparison::Lt => a.lt(b),
        Comparison::Le => a.le(b),
        Comparison::Gt => b.lt(a),
        Comparison::Ge => b.le(a),
    }
}

impl<'p> Semantics<'p> {
    pub fn term(&self, expr: &Expr) -> Term {
        self.term_in(expr, &mut Scope::default())
    }

    pub fn formula(&self, expr: &Expr) -> Term {
        self.formula_in(expr, &mut Scope::default())
    }

    pub(crate) fn formula_in(&self, expr: &Expr, scope: &mut Scope) -> Term {
        self.sorted(expr, Sort::Bool, scope)
    }

    /// An error has no sort of its own, and takes the one that is wanted.
    pub(super) fn sorted(&self, expr: &Expr, sort: Sort, scope: &mut Scope) -> Term {
        let term = self.term_in(expr, scope).cast(sort);
        if term.sort() == sort { term } else { self.mark(Informal::Error, sort) }
    }

    fn number(&self, expr: &Expr, scope: &mut Scope) -> Term {
        let term = self.term_in(expr, scope);
        if term.sort().is_number() { term } else { self.mark(Informal::Error, Sort::Int) }
    }

    pub(crate) fn ends(&self, segment: &Segment, scope: &mut Scope) -> (Term, Term) {
        let (low, high) =
            (self.sorted(&segment.low, Sort::Int, scope), self.sorted(&segment.high, Sort::Int, scope));
        (low.offset(segment.low_open.into()), high.offset(-i64::from(segment.high_open)))
    }

    /// The body of a `def` that is expanded where it is used, and the scope to read it in.
    pub(super) fn expansion(
        &self,
        name: &str,
        args: &[Expr],
        scope: &mut Scope,
    ) -> Option<(&'p Expr, Scope)> {
        let def = self.defs.get(name).filter(|_| !self.functions.contains_key(name))?;
        let pairs = def.parameters.iter().zip(args);
        let bound = pairs
            .map(|(parameter, arg)| (parameter.name.clone(), self.sorted(arg, sort_of(parameter.ty), scope)));
        Some((def.body.as_ref()?, Scope { bound: bound.collect(), depth: scope.depth }))
    }

    pub(crate) fn term_in(&self, expr: &Expr, scope: &mut Scope) -> Term {
        self.try_term(expr, scope).unwrap_or_else(|| self.mark(Informal::Error, Sort::Bool))
    }

    fn try_term(&self, expr: &Expr, scope: &mut Scope) -> Option<Term> {
        Some(match &expr.kind {
            ExprKind::Number(digits) => Term::number(
                Number::parse(digits)?,
                if digits.contains('.') { Sort::Real } else { Sort::Int },
            ),
            ExprKind::Bool(truth) => Term::bool(*truth),
            ExprKind::Variable(name) => self.variable(name)?.clone(),
            ExprKind::Bound(name) => scope.bound.iter().rev().find(|(bound, _)| bound == name)?.1.clone(),
            ExprKind::Label(label) => self.with_new_marks(self.assertion(*label)),
            ExprKind::Negate(inner) => self.number(inner, scope).negative(),
            ExprKind::Not(inner) => !self.formula_in(inner, scope),
            ExprKind::Binary(op, a, b) => self.binary(*op, a, b, scope),
            ExprKind::And(parts) => Term::all(self.formulas(parts, scope)),
            ExprKind::Or(parts) => Term::some(self.formulas(parts, scope)),
            ExprKind::Compare(first, rest) => {
                let lefts = std::iter::once(&**first).chain(rest.iter().map(|(_, right)| right));
                Term::all(
                    lefts
                        .zip(rest)
                        .map(|(left, (comparison, right))| self.comparison(left, *comparison, right, scope)),
                )
            }
            ExprKind::Conditional(condition, a, b) => {
                let (a, b) = (self.term_in(a, scope), self.term_in(b, scope));
                are_alike(&a, &b).then(|| self.formula_in(condition, scope).ite(&a, &b))?
            }
            ExprKind::Builtin(builtin, args) => self.builtin(*builtin, args, scope)?,
            ExprKind::Call(name, args) => self.call(name, args, scope)?,
            ExprKind::Index(array, index) => {
                self.array(array, scope)?.select(&self.sorted(index, Sort::Int, scope))
            }
            ExprKind::Quantified(quantified) => {
                let mut inner = scope.clone();
                let (variables, in_range) = self.bind(quantified, &mut inner);
                let body = self.formula_in(&quantified.body, &mut inner);
                match quantified.quantifier {
                    Quantifier::Forall => Term::forall(variables, &in_range.implies(&body)),
                    Quantifier::Exists => Term::exists(variables, &in_range.and(&body)),
                }
            }
            ExprKind::Allocated(_) | ExprKind::Remark(_) => Term::bool(true),
            ExprKind::Permutation(a, b) => self.permutation(a, b, scope)?,
            ExprKind::OnlyElements(cells, values) => self.only_elements(cells, values, scope)?,
            ExprKind::Printed(value) => {
                let (set, place) = Self::printed(
                    &Some(self.term_in(value, scope)).filter(|value| !value.sort().is_array())?,
                );
                set.select(&place)
            }
            ExprKind::Prose(_) => self.mark(Informal::Prose, Sort::Bool),
            ExprKind::Hole => self.mark(Informal::Hole, Sort::Bool),
            ExprKind::Segment(_) | ExprKind::Error => return None,
        })
    }

    fn formulas(&self, parts: &[Expr], scope: &mut Scope) -> Vec<Term> {
        parts.iter().map(|part| self.formula_in(part, scope)).collect()
    }

    fn array(&self, expr: &Expr, scope: &mut Scope) -> Option<Term> {
        Some(self.term_in(expr, scope)).filter(|array| array.sort().is_array())
    }

    /// Brings a quantifier's variables into scope. Returns them, and that they are in its range.
    pub(super) fn bind(&self, quantified: &Quantified, scope: &mut Scope) -> (Vec<Term>, Term) {
        let range =
            quantified.range.as_ref().map(|(low, high)| (self.number(low, scope), self.number(high, scope)));
        let variables: Vec<Term> =
            quantified.binders.iter().map(|binder| scope.fresh(sort_of(binder.ty))).collect();
        scope.bound.extend(
            quantified.binders.iter().map(|binder| binder.name.clone()).zip(variables.iter().cloned()),
        );
        let in_range =
            range.iter().flat_map(|(low, high)| variables.iter().map(|variable| variable.within(low, high)));
        let in_range = Term::all(in_range);
        (variables, in_range)
    }

    fn binary(&self, op: BinaryOp, a: &Expr, b: &Expr, scope: &mut Scope) -> Term {
        match op {
            BinaryOp::Add => self.number(a, scope).plus(&self.number(b, scope)),
            BinaryOp::Sub => self.number(a, scope).minus(&self.number(b, scope)),
            BinaryOp::Mul => self.number(a, scope).times(&self.number(b, scope)),
            BinaryOp::Div => self.number(a, scope).over(&self.number(b, scope)),
            BinaryOp::Mod => self.sorted(a, Sort::Int, scope).modulo(&self.sorted(b, Sort::Int, scope)),
            BinaryOp::Pow => {
                let power = self.number(a, scope).pow(&self.sorted(b, Sort::Int, scope));
                if let (Op::Pow, [base, exponent]) = power.parts()
                    && base.as_number().is_some()
                    && exponent.as_number().is_some_and(Number::is_positive)
                {
                    self.oversized.borrow_mut().insert(a.span.cover(b.span));
                }
                power
            }
            BinaryOp::Implies => self.formula_in(a, scope).implies(&self.formula_in(b, scope)),
            BinaryOp::Iff => self.formula_in(a, scope).equals(&self.formula_in(b, scope)),
        }
    }

    fn builtin(&self, builtin: Builtin, args: &[Expr], scope: &mut Scope) -> Option<Term> {
        if let Builtin::Even | Builtin::Odd = builtin {
            let remainder = self.sorted(args.first()?, Sort::Int, scope).modulo(&Term::int(2));
            return Some(remainder.equals(&Term::int((builtin == Builtin::Odd).into())));
        }
        let mut args = args.iter().map(|arg| self.number(arg, scope));
        match builtin {
            Builtin::Min => args.reduce(|a, b| a.le(&b).ite(&a, &b)),
            Builtin::Max => args.reduce(|a, b| a.le(&b).ite(&b, &a)),
            _ => Some(args.next()?.abs()),
        }
    }

    fn call(&self, name: &Name, args: &[Expr], scope: &mut Scope) -> Option<Term> {
        let def = self.defs.get(&**name).filter(|def| def.parameters.len() == args.len())?;
        if let Some((body, mut inner)) = self.expansion(name, args, scope) {
            return Some(self.sorted(body, sort_of(def.result), &mut inner));
        }
        if let Some(kind) = self.informal_defs.get(&**name) {
            return Some(self.mark(*kind, sort_of(def.result)));
        }
        let args = self.arguments(def, args, scope)?;
        Some(Term::apply(name.clone(), args, sort_of(def.result)))
    }

    /// Of a `def` that stays a function: those that are written, then the variables and ranges that it reads.
    pub(super) fn arguments(&self, def: &Def, written: &[Expr], scope: &mut Scope) -> Option<Vec<Term>> {
        let pairs = def.parameters.iter().zip(written);
        let given: Vec<Term> =
            pairs.map(|(parameter, arg)| self.sorted(arg, sort_of(parameter.ty), scope)).collect();
        let hidden = self.functions.get(&*def.name)?.iter().map(|read| self.passed_for(read, &given));
        Some(given.iter().cloned().chain(hidden).collect())
    }

    pub(super) fn relate(&self, a: &Term, comparison: Comparison, b: &Term) -> Term {
        let is_equation = matches!(comparison, Comparison::Eq | Comparison::Ne);
        let fits = are_alike(a, b) && (is_equation || a.sort().is_number());
        if fits { compare(a, comparison, b) } else { self.mark(Informal::Error, Sort::Bool) }
    }
}

fn are_alike(a: &Term, b: &Term) -> bool {
    a.sort() == b.sort() || (a.sort().is_number() && b.sort().is_number())
}
