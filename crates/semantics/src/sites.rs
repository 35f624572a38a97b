//! The operations that evaluating an expression may fail at, in order, each with what is known when it is reached.

use liffig_logic::{Op, Term};
use liffig_module::{Aggregate, Binary, Combiner, Expr, Kind, Operand, Stretch};
use liffig_syntax::{self as syntax, BinaryOp, Comparison, DefId, ExprKind, Name, Span, Width};

use crate::Translation;
use crate::terms::Scope;

pub(crate) struct Site {
    pub operation: Operation,
    /// The term that makes it.
    pub span: Span,
    /// Where that shows in the expression that was walked: the term, or the call or label that leads to it.
    pub shown_at: Span,
    /// The variables of the quantifiers around it.
    pub quantified: Vec<Term>,
    pub known: Vec<Term>,
    pub scope: Scope,
}

/// An operand's term, and the operand in the words of the expression that was walked.
pub(crate) type Worded = (Term, Option<syntax::Expr>);

pub(crate) enum Operation {
    Access {
        array: Term,
        index: Worded,
    },
    Division(Worded),
    Power(Worded),
    /// On machine integers, with its result.
    Machine(Worded, Width),
    /// A maximum or minimum. It holds that the range is not empty.
    Extreme(Worded),
    /// Of a `def` that is not written out.
    Call {
        def: DefId,
        arguments: Vec<Term>,
        written: Vec<Option<syntax::Expr>>,
    },
}

pub(crate) fn sites(translation: &Translation, expr: &Expr, scope: &Scope, is_code: bool) -> Vec<Site> {
    let mut walk = Walk { translation, found: Vec::new(), arguments: Vec::new(), is_code };
    walk.expr(expr, scope);
    walk.found
}

struct Walk<'a, 'p> {
    translation: &'a Translation<'p>,
    found: Vec<Site>,
    /// Those of the `def` whose body is being walked.
    arguments: Vec<(Name, syntax::Expr)>,
    /// False within a `def` or an assertion, where all arithmetic is unbounded.
    is_code: bool,
}

impl Walk<'_, '_> {
    fn expr(&mut self, expr: &Expr, scope: &Scope) {
        let translation = self.translation;
        let term = |part: &Expr| translation.term_in(part, scope);
        match &*expr.kind {
            Kind::Number(_) | Kind::Bool(_) | Kind::Variable(_) | Kind::Local(_) | Kind::Opaque(_) => {}
            Kind::Unary(..)
            | Kind::Compare(..)
            | Kind::Printed(_)
            | Kind::Old(_)
            | Kind::Extent(..)
            | Kind::Pair(..)
            | Kind::Coordinate(..)
            | Kind::Rearranged(..)
            | Kind::SameMultiset(..) => self.operands(expr, scope),
            Kind::And(all) => (0..all.len())
                .for_each(|at| self.provided(&all[at], scope, || Term::all(all[..at].iter().map(term)))),
            Kind::Or(all) => (0..all.len())
                .for_each(|at| self.provided(&all[at], scope, || !Term::some(all[..at].iter().map(term)))),
            Kind::Implies(a, b) => {
                self.expr(a, scope);
                self.provided(b, scope, || term(a));
            }
            Kind::Conditional(condition, a, b) => {
                self.expr(condition, scope);
                self.provided(a, scope, || term(condition));
                self.provided(b, scope, || !term(condition));
            }
            Kind::Quantified(quantified) => {
                quantified
                    .range
                    .iter()
                    .flat_map(|it| [&it.low, &it.high])
                    .for_each(|end| self.expr(end, scope));
                let (inner, variables, in_range) = translation.bind(quantified, scope);
                for site in self.sites_of(|walk| walk.expr(&quantified.body, &inner)) {
                    site.quantified.splice(0..0, variables.clone());
                    site.known.insert(0, in_range.clone());
                }
            }
            Kind::Aggregate(Aggregate { local, range, body, .. }) => {
                [&range.low, &range.high].into_iter().for_each(|end| self.expr(end, scope));
                self.extreme(expr, scope);
                let ((inner, index), (low, high)) = (scope.counting(local), translation.ends(range, scope));
                for site in self.sites_of(|walk| walk.expr(body, &inner)) {
                    site.quantified.insert(0, index.clone());
                    site.known.insert(0, index.within(&low, &high));
                }
            }
            Kind::Assertion(label) => {
                self.enter(&translation.module.assertion(*label), &scope.entering(&[], &[]), Vec::new(), expr)
            }
            Kind::Binary(op, _, operand) => {
                self.operands(expr, scope);
                match op {
                    Binary::Div | Binary::Mod => {
                        self.add(Operation::Division(self.worded(operand, scope)), expr.span(), scope)
                    }
                    Binary::Pow => {
                        self.add(Operation::Power(self.worded(operand, scope)), expr.span(), scope)
                    }
                    Binary::Add | Binary::Sub | Binary::Mul | Binary::Min | Binary::Max => {}
                }
            }
            Kind::Index(array, index) => {
                self.operands(expr, scope);
                self.add(
                    Operation::Access { array: term(array), index: self.worded(index, scope) },
                    expr.span(),
                    scope,
                );
            }
            Kind::Cellwise { operands, meaning } => {
                operands.iter().for_each(|operand| match operand {
                    Operand::Value(value) => self.expr(value, scope),
                    Operand::Segment(stretch, span) => self.segment(stretch, *span, scope),
                });
                self.extreme(meaning, scope);
            }
            Kind::Call(def, arguments) => {
                self.operands(expr, scope);
                let (arguments, written): (Vec<_>, Vec<_>) =
                    arguments.iter().map(|it| self.worded(it, scope)).unzip();
                match translation.expansion(*def, &arguments, scope) {
                    Some((body, inner)) => {
                        let names =
                            translation.program.defs[*def].parameters.iter().map(|it| it.name.clone());
                        self.enter(
                            body,
                            &inner,
                            names.zip(written).filter_map(|(name, it)| Some((name, it?))).collect(),
                            expr,
                        )
                    }
                    None => self.add(Operation::Call { def: *def, arguments, written }, expr.span(), scope),
                }
            }
        }
        if let Some(width) = translation.module.operation_width(expr).filter(|_| self.is_code) {
            self.add(Operation::Machine(self.worded(expr, scope), width), expr.span(), scope);
        }
    }

    fn operands(&mut self, expr: &Expr, scope: &Scope) {
        expr.children().into_iter().for_each(|child| self.expr(child, scope));
    }

    /// A maximum or minimum has a value only if its range is not empty.
    fn extreme(&mut self, expr: &Expr, scope: &Scope) {
        if let Kind::Aggregate(Aggregate { combiner: Combiner::Max | Combiner::Min, range, .. }) = &*expr.kind
        {
            let (low, high) = self.translation.ends(range, scope);
            let written = expr.source.written().and_then(|it| is_inhabited(&it));
            let worded = (low.le(&high), written.map(|it| it.with_arguments(&self.arguments)));
            self.add(Operation::Extreme(worded), expr.span(), scope);
        }
    }

    /// Both ends must be in range, unless it is empty.
    fn segment(&mut self, Stretch { array, range }: &Stretch, span: Span, scope: &Scope) {
        [array, &range.low, &range.high].into_iter().for_each(|part| self.expr(part, scope));
        let (array, (low, high)) =
            (self.translation.term_in(array, scope), self.translation.ends(range, scope));
        for end in [&range.low, &range.high] {
            let access = Operation::Access { array: array.clone(), index: self.worded(end, scope) };
            self.sites_of(|walk| walk.add(access, span, scope))[0]
                .known
                .push(Term::is_inhabited(&low, &high));
        }
    }

    fn enter(&mut self, body: &Expr, scope: &Scope, arguments: Vec<(Name, syntax::Expr)>, reference: &Expr) {
        let outer = std::mem::replace(&mut self.arguments, arguments);
        let was_code = std::mem::replace(&mut self.is_code, false);
        self.sites_of(|walk| walk.expr(body, scope))
            .iter_mut()
            .for_each(|site| site.shown_at = reference.span());
        (self.arguments, self.is_code) = (outer, was_code);
    }

    /// Visits what is evaluated only if `reached` gives a true formula.
    fn provided(&mut self, expr: &Expr, scope: &Scope, reached: impl FnOnce() -> Term) {
        if let found @ [_, ..] = self.sites_of(|walk| walk.expr(expr, scope)) {
            let reached = reached();
            found.iter_mut().for_each(|site| site.known.insert(0, reached.clone()));
        }
    }

    fn sites_of(&mut self, visit: impl FnOnce(&mut Self)) -> &mut [Site] {
        let before = self.found.len();
        visit(self);
        &mut self.found[before..]
    }

    fn worded(&self, expr: &Expr, scope: &Scope) -> Worded {
        (
            self.translation.term_in(expr, scope),
            expr.source.written().map(|it| it.with_arguments(&self.arguments)),
        )
    }

    fn add(&mut self, operation: Operation, span: Span, scope: &Scope) {
        self.found.push(Site {
            operation,
            span,
            shown_at: span,
            quantified: Vec::new(),
            known: Vec::new(),
            scope: scope.clone(),
        });
    }
}

/// That an aggregate's range is not empty, in the user's words.
fn is_inhabited(aggregate: &syntax::Expr) -> Option<syntax::Expr> {
    if let ExprKind::Aggregate(it) = &aggregate.kind {
        return it.range.clone().map(|(low, high)| syntax::Expr::compare(low, Comparison::Le, high));
    }
    let ExprKind::Segment(it) = &aggregate.children().first()?.kind else { return None };
    let next = || syntax::Expr::binary(it.low.clone(), BinaryOp::Add, syntax::Expr::integer(1));
    let low = if it.low_open && it.high_open { next() } else { it.low.clone() };
    let order = if it.low_open || it.high_open { Comparison::Lt } else { Comparison::Le };
    Some(syntax::Expr::compare(low, order, it.high.clone()))
}

/// The wanted parts of a term, each with what is known where its value matters. A variable that is quantified around
/// one is free there, under a name of its own.
pub fn occurrences(term: &Term, is_wanted: &dyn Fn(&Term) -> bool) -> Vec<(Term, Vec<Term>)> {
    let within = |part: &Term, known: Vec<Term>| {
        let found = occurrences(part, is_wanted).into_iter();
        found.map(move |(term, more)| (term, [&known[..], &more].concat()))
    };
    let mut found: Vec<_> = match term.parts() {
        (Op::Ite, [condition, a, b]) => within(condition, Vec::new())
            .chain(within(a, vec![condition.clone()]))
            .chain(within(b, vec![!condition]))
            .collect(),
        (op @ (Op::And | Op::Or), parts) => {
            let passed = |at: usize| {
                parts[..at].iter().map(|it| if *op == Op::And { it.clone() } else { !it }).collect()
            };
            (0..parts.len())
                .filter(|at| parts[*at].any(&mut |it| is_wanted(it)))
                .flat_map(|at| within(&parts[at], passed(at)))
                .collect()
        }
        (Op::Forall | Op::Exists, [variables @ .., body]) => {
            let freed = |(at, old): (usize, &Term)| {
                (old.clone(), Term::variable(format!("#free{at}.{:x}", term.fingerprint()), old.sort()))
            };
            occurrences(
                &body.substitute(&variables.iter().enumerate().map(freed).collect::<Vec<_>>()),
                is_wanted,
            )
        }
        _ if let Some(fold) = term.as_fold() => {
            let (index, body) = fold.opened();
            let ends = [fold.low, fold.high].into_iter().flat_map(|end| occurrences(end, is_wanted));
            ends.chain(within(&body, vec![index.within(fold.low, fold.high)])).collect()
        }
        (_, operands) => operands.iter().flat_map(|operand| occurrences(operand, is_wanted)).collect(),
    };
    found.extend(is_wanted(term).then(|| (term.clone(), Vec::new())));
    found
}
