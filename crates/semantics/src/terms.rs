//! Typed expressions as terms.

use liffig_logic::{Axis, Combiner, Number, Op, Sort, Term};
use liffig_module::{self as module, Aggregate, Binary, Expr, Kind, Local, Quantified, Range, Unary};
use liffig_syntax::{self as syntax, Comparison, DefId, Name, Quantifier};

use crate::functions::Treatment;
use crate::{Informal, Translation, printed, sort_of};

/// The values of the locals.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    values: Vec<(usize, Term)>,
    /// How many quantified variables are around. Naming each by its depth rules out capture.
    depth: usize,
}

impl Scope {
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.depth += 1;
        Term::variable(format!("k#{}", self.depth), sort)
    }

    /// For the body of an aggregate; and the variable that stands for its index.
    pub fn counting(&self, local: &Local) -> (Scope, Term) {
        let mut inner = self.clone();
        let index = inner.fresh(Sort::Int);
        inner.values.push((local.id, index.clone()));
        (inner, index)
    }

    /// For the body of a `def` that is called here.
    pub fn entering(&self, parameters: &[Local], arguments: &[Term]) -> Scope {
        Scope {
            values: parameters.iter().map(|it| it.id).zip(arguments.iter().cloned()).collect(),
            depth: self.depth,
        }
    }
}

impl<'p> Translation<'p> {
    pub(crate) fn term_in(&self, expr: &Expr, scope: &Scope) -> Term {
        let term = |part| self.term_in(part, scope);
        let untranslated = || self.mark(Informal::Error, sort_of(expr.ty));
        match &*expr.kind {
            Kind::Number(digits) => {
                Number::parse(digits).map_or_else(untranslated, |it| Term::number(it, sort_of(expr.ty)))
            }
            Kind::Bool(truth) => Term::bool(*truth),
            Kind::Variable(id) => self.variables[*id].clone(),
            Kind::Local(local) => scope
                .values
                .iter()
                .rfind(|(id, _)| *id == local.id)
                .map_or_else(untranslated, |(_, value)| value.clone()),
            Kind::Assertion(label) => self.with_new_marks(self.assertion(*label)),
            Kind::Call(def, arguments) => self.call(*def, arguments.iter().map(term).collect(), scope),
            Kind::Unary(op, operand) => unary(*op, &term(operand)),
            Kind::Binary(op, a, b) => self.binary(*op, &term(a), &term(b), expr),
            Kind::Compare(op, a, b) => compare(&term(a), *op, &term(b)),
            Kind::And(all) => Term::all(all.iter().map(term)),
            Kind::Or(all) => Term::some(all.iter().map(term)),
            Kind::Implies(a, b) => term(a).implies(&term(b)),
            Kind::Conditional(condition, a, b) => term(condition).ite(&term(a), &term(b)),
            Kind::Index(array, index) => term(array).select(&term(index)),
            Kind::Pair(row, column) => Term::pair(&term(row), &term(column)),
            Kind::Coordinate(axis, index) => term(index).coordinate(Axis::BOTH[*axis]),
            Kind::Quantified(quantified) => self.quantified(quantified, scope),
            Kind::Aggregate(aggregate) => self.aggregate(aggregate, scope),
            Kind::Cellwise { meaning, .. } => term(meaning),
            Kind::Extent(part, array) => self.extent(*part, &term(array)),
            Kind::Rearranged(a, b, range) => {
                term(a).permutation_of(&term(b), range.as_ref().map(|it| self.ends(it, scope)))
            }
            Kind::SameMultiset(a, b) => term(&a.array).same_multiset(
                self.ends(&a.range, scope),
                &term(&b.array),
                self.ends(&b.range, scope),
            ),
            Kind::Printed(value) => {
                let (set, place) = printed(&term(value));
                set.select(&place)
            }
            Kind::Old(inner) => self.initially(&term(inner)),
            Kind::Opaque(kind) => self.mark(*kind, sort_of(expr.ty)),
        }
    }

    pub(crate) fn ends(&self, range: &Range, scope: &Scope) -> (Term, Term) {
        (self.term_in(&range.low, scope), self.term_in(&range.high, scope))
    }

    fn binary(&self, op: Binary, a: &Term, b: &Term, expr: &Expr) -> Term {
        let term = match op {
            Binary::Add => a.plus(b),
            Binary::Sub => a.minus(b),
            Binary::Mul => a.times(b),
            Binary::Div => a.over(b),
            Binary::Mod => a.modulo(b),
            Binary::Pow => a.pow(b),
            Binary::Min => a.le(b).ite(a, b),
            Binary::Max => a.le(b).ite(b, a),
        };
        if op == Binary::Pow
            && *term.op() == Op::Pow
            && a.as_number().and(b.as_number()).is_some_and(Number::is_positive)
        {
            self.oversized.borrow_mut().insert(expr.span());
        }
        term
    }

    fn quantified(&self, quantified: &Quantified, scope: &Scope) -> Term {
        let (inner, variables, in_range) = self.bind(quantified, scope);
        let body = self.term_in(&quantified.body, &inner);
        match quantified.quantifier {
            Quantifier::Forall => Term::forall(variables, &in_range.implies(&body)),
            Quantifier::Exists => Term::exists(variables, &in_range.and(&body)),
        }
    }

    fn aggregate(&self, aggregate: &Aggregate, scope: &Scope) -> Term {
        let ((inner, index), (low, high)) =
            (scope.counting(&aggregate.local), self.ends(&aggregate.range, scope));
        let combiner = match aggregate.combiner {
            module::Combiner::Sum => Combiner::Sum,
            module::Combiner::Product => Combiner::Product,
            module::Combiner::Max => Combiner::Max,
            module::Combiner::Min => Combiner::Min,
        };
        Term::fold(combiner, &index, (&low, &high), &self.term_in(&aggregate.body, &inner))
    }

    /// The names that a formula binds before all else, or on the right of its `=>`s, each with its variable in the term.
    pub fn leading_binders(&self, formula: &syntax::Expr) -> Vec<(Name, Term)> {
        let (mut rest, mut scope, mut found) = (self.module.formula(formula), Scope::default(), Vec::new());
        loop {
            let kind = rest.kind.clone();
            if let Kind::Quantified(quantified) = &*kind {
                let (inner, variables, _) = self.bind(quantified, &scope);
                found.extend(quantified.locals.iter().map(|local| local.name.clone()).zip(variables));
                (rest, scope) = (quantified.body.clone(), inner);
            } else if let Kind::Implies(_, conclusion) = &*kind {
                rest = conclusion.clone();
            } else {
                return found;
            }
        }
    }

    /// The scope within a quantifier, its variables, and that they are in its range.
    pub(crate) fn bind(&self, quantified: &Quantified, scope: &Scope) -> (Scope, Vec<Term>, Term) {
        let mut inner = scope.clone();
        let variables: Vec<Term> =
            quantified.locals.iter().map(|local| inner.fresh(sort_of(local.ty))).collect();
        inner.values.extend(quantified.locals.iter().map(|local| local.id).zip(variables.iter().cloned()));
        let ends = quantified.range.as_ref().map(|range| self.ends(range, scope));
        let in_range =
            Term::all(ends.iter().flat_map(|(low, high)| variables.iter().map(|it| it.within(low, high))));
        (inner, variables, in_range)
    }

    /// The body of a `def` that is written out where it is used, and the scope to read it in.
    pub(crate) fn expansion(
        &self,
        def: DefId,
        arguments: &[Term],
        scope: &Scope,
    ) -> Option<(&Expr<'p>, Scope)> {
        let function = Some(self.module.function(def))
            .filter(|_| matches!(self.treatments[def], Treatment::Expanded))?;
        Some((function.body.as_ref()?, scope.entering(&function.parameters, arguments)))
    }

    pub(crate) fn call(&self, id: DefId, arguments: Vec<Term>, scope: &Scope) -> Term {
        let def = &self.program.defs[id];
        match &self.treatments[id] {
            Treatment::Expanded => match self.expansion(id, &arguments, scope) {
                Some((body, inner)) => self.term_in(body, &inner),
                None => self.mark(Informal::Error, sort_of(def.result)),
            },
            Treatment::Informal(kind) => self.mark(*kind, sort_of(def.result)),
            Treatment::Function { hidden, .. } => {
                let hidden: Vec<Term> = hidden.iter().map(|read| self.passed_for(read, &arguments)).collect();
                Term::apply(def.name.clone(), [arguments, hidden].concat(), sort_of(def.result))
            }
        }
    }
}

fn unary(op: Unary, operand: &Term) -> Term {
    let leaves = |remainder| operand.modulo(&Term::int(2)).equals(&Term::int(remainder));
    match op {
        Unary::Negate => operand.negative(),
        Unary::Not => !operand,
        Unary::Abs => operand.abs(),
        Unary::Even => leaves(0),
        Unary::Odd => leaves(1),
        Unary::ToReal => operand.cast(Sort::Real),
    }
}

fn compare(a: &Term, op: Comparison, b: &Term) -> Term {
    match op {
        Comparison::Eq => a.equals(b),
        Comparison::Ne => !a.equals(b),
        Comparison::Lt => a.lt(b),
        Comparison::Le => a.le(b),
        Comparison::Gt => b.lt(a),
        Comparison::Ge => b.le(a),
    }
}
