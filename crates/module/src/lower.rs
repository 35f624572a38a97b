//! From expressions as written to typed ones. Whatever does not fit becomes opaque, so nothing is proved of it.

use liffig_syntax::{
    self as syntax, Aggregation, BinaryOp, Builtin, Comparison, ExprKind, Name, Scalar, Type,
};

use crate::{
    Aggregate, Binary, Combiner, Expr, Informal, Kind, Local, Module, Operand, Quantified, Range, Source,
    Unary,
};

pub(crate) struct Lowering<'m, 's> {
    pub module: &'m Module<'s>,
    /// Innermost last.
    scope: Vec<Local>,
    locals_made: usize,
}

pub(crate) fn error<'s>(ty: Type, source: Source<'s>) -> Expr<'s> {
    Expr::new(Kind::Opaque(Informal::Error), ty, source)
}

/// The one implicit conversion: an integer widens where a real is wanted.
pub(crate) fn coerce(expr: Expr<'_>, ty: Type) -> Expr<'_> {
    let source = expr.source;
    match (expr.ty, ty) {
        (own, wanted) if own == wanted => expr,
        (Type::INT, Type::REAL) => Expr::new(Kind::Unary(Unary::ToReal, expr), ty, source),
        _ => error(ty, source),
    }
}

/// Both at the wider of their types.
fn unify<'s>(a: Expr<'s>, b: Expr<'s>) -> (Expr<'s>, Expr<'s>) {
    let ty = if b.ty == Type::REAL { b.ty } else { a.ty };
    (coerce(a, ty), coerce(b, ty))
}

fn number(expr: Expr<'_>) -> Expr<'_> {
    if expr.ty == Type::REAL { expr } else { coerce(expr, Type::INT) }
}

pub(crate) fn arithmetic<'s>(op: Binary, a: Expr<'s>, b: Expr<'s>, source: Source<'s>) -> Expr<'s> {
    let (a, b) = match op {
        Binary::Mod => (coerce(a, Type::INT), coerce(b, Type::INT)),
        Binary::Pow => (number(a), coerce(b, Type::INT)),
        Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Min | Binary::Max => {
            unify(number(a), number(b))
        }
    };
    let ty = a.ty;
    Expr::new(Kind::Binary(op, a, b), ty, source)
}

pub(crate) fn compare<'s>(a: Expr<'s>, op: Comparison, b: Expr<'s>, source: Source<'s>) -> Expr<'s> {
    let (a, b) =
        if matches!(op, Comparison::Eq | Comparison::Ne) { unify(a, b) } else { unify(number(a), number(b)) };
    Expr::new(Kind::Compare(op, a, b), Type::BOOL, source)
}

pub(crate) fn aggregate<'s>(
    op: Aggregation,
    local: Local,
    range: Range<'s>,
    body: Expr<'s>,
    source: Source<'s>,
) -> Expr<'s> {
    let (combiner, body) = match op {
        Aggregation::Sum => (Combiner::Sum, number(body)),
        Aggregation::Product => (Combiner::Product, number(body)),
        Aggregation::Max => (Combiner::Max, number(body)),
        Aggregation::Min => (Combiner::Min, number(body)),
        Aggregation::Count => {
            let within = Source::Within(body.span());
            let [one, zero] =
                ["1", "0"].map(|digit| Expr::new(Kind::Number(digit.into()), Type::INT, within));
            (
                Combiner::Sum,
                Expr::new(Kind::Conditional(coerce(body, Type::BOOL), one, zero), Type::INT, within),
            )
        }
    };
    let ty = body.ty;
    Expr::new(Kind::Aggregate(Aggregate { combiner, local, range, body }), ty, source)
}

pub(crate) fn index<'s>(array: Expr<'s>, index: Expr<'s>, source: Source<'s>) -> Expr<'s> {
    match (array.ty, matches!(*index.kind, Kind::Pair(..))) {
        (Type::Array(element), false) | (Type::Matrix(element), true) => {
            Expr::new(Kind::Index(array, coerce(index, Type::INT)), Type::Scalar(element), source)
        }
        _ => error(Type::INT, source),
    }
}

impl<'m, 's> Lowering<'m, 's> {
    pub fn new(module: &'m Module<'s>) -> Self {
        Lowering::within(module, &[])
    }

    pub fn within(module: &'m Module<'s>, locals: &[Local]) -> Self {
        let locals_made = locals.iter().map(|local| local.id + 1).max().unwrap_or(0);
        Lowering { module, scope: locals.to_vec(), locals_made }
    }

    /// A local that no text can name.
    pub fn fresh(&mut self, name: &str, ty: Type) -> Local {
        self.locals_made += 1;
        Local { id: self.locals_made - 1, name: name.into(), ty }
    }

    pub fn bind(&mut self, name: &Name, ty: Type) -> Local {
        let local = self.fresh(name, ty);
        self.scope.push(local.clone());
        local
    }

    pub fn typed(&mut self, expr: &'s syntax::Expr, ty: Type) -> Expr<'s> {
        coerce(self.expr(expr), ty)
    }

    fn formulas(&mut self, all: &'s [syntax::Expr]) -> Vec<Expr<'s>> {
        all.iter().map(|part| self.typed(part, Type::BOOL)).collect()
    }

    pub fn expr(&mut self, expr: &'s syntax::Expr) -> Expr<'s> {
        let source = Source::Text(expr);
        self.try_expr(expr, source).unwrap_or_else(|| error(Type::BOOL, source))
    }

    fn try_expr(&mut self, expr: &'s syntax::Expr, source: Source<'s>) -> Option<Expr<'s>> {
        let program = self.module.program;
        let formula = |kind| Expr::new(kind, Type::BOOL, source);
        Some(match &expr.kind {
            ExprKind::Number(digits) => Expr::new(
                Kind::Number(digits.clone()),
                if digits.contains('.') { Type::REAL } else { Type::INT },
                source,
            ),
            ExprKind::Bool(truth) => formula(Kind::Bool(*truth)),
            ExprKind::Variable(name) => {
                let id = self.module.variable(name)?;
                Expr::new(Kind::Variable(id), program.variables[id].ty, source)
            }
            ExprKind::Bound(name) => {
                let local = self.scope.iter().rfind(|local| local.name == *name)?;
                Expr::new(Kind::Local(local.clone()), local.ty, source)
            }
            ExprKind::Label(label) => formula(Kind::Assertion(*label)),
            ExprKind::Negate(operand) => self.unary(Unary::Negate, operand, source),
            ExprKind::Not(operand) => self.unary(Unary::Not, operand, source),
            ExprKind::Binary(op, a, b) => self.binary(*op, a, b, source),
            ExprKind::And(all) => formula(Kind::And(self.formulas(all))),
            ExprKind::Or(all) => formula(Kind::Or(self.formulas(all))),
            ExprKind::Compare(first, rest) => self.chain(first, rest, source),
            ExprKind::Conditional(condition, a, b) => self.conditional(condition, a, b, source),
            ExprKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, source)?,
            ExprKind::Call(name, arguments) => self.call(name, arguments, source)?,
            ExprKind::Index(array, at) => index(self.expr(array), self.index(at), source),
            ExprKind::Quantified(quantified) => formula(Kind::Quantified(self.quantified(quantified))),
            ExprKind::Allocated(_) | ExprKind::Remark(_) => formula(Kind::Bool(true)),
            ExprKind::Permutation(a, b) => self.permutation(a, b, source)?,
            ExprKind::OnlyElements(cells, values) => self.only_elements(cells, values, source)?,
            ExprKind::Printed(value) => formula(Kind::Printed(self.scalar(value))),
            ExprKind::InRange(value, low, high) => {
                let [value, low, high] = [value, low, high].map(|part| self.typed(part, Type::INT));
                let at_most = |a, b| compare(a, Comparison::Le, b, Source::Within(expr.span));
                let meaning = formula(Kind::And(vec![
                    at_most(low.clone(), value.clone()),
                    at_most(value.clone(), high.clone()),
                ]));
                formula(Kind::Cellwise { operands: [value, low, high].map(Operand::Value).into(), meaning })
            }
            ExprKind::InSegment(value, segment) => self.among(value, segment, source),
            ExprKind::Sorted(segment) => self.sorted(segment, source),
            ExprKind::Old(inner) => {
                let inner = self.expr(inner);
                Expr::new(Kind::Old(inner.clone()), inner.ty, source)
            }
            ExprKind::Aggregate(written) => self.aggregate(written, source)?,
            ExprKind::SegmentAggregate(op, segment) => self.of_segment(*op, segment, source)?,
            ExprKind::Prose(_) => formula(Kind::Opaque(Informal::Prose)),
            ExprKind::Hole => formula(Kind::Opaque(Informal::Hole)),
            ExprKind::Segment(_) | ExprKind::Pair(..) | ExprKind::Error => return None,
        })
    }

    pub fn scalar(&mut self, expr: &'s syntax::Expr) -> Expr<'s> {
        let value = self.expr(expr);
        let ty = Type::Scalar(value.ty.scalar());
        coerce(value, ty)
    }

    fn unary(&mut self, op: Unary, operand: &'s syntax::Expr, source: Source<'s>) -> Expr<'s> {
        let operand = self.expr(operand);
        let (operand, ty) = match op {
            Unary::Not => (coerce(operand, Type::BOOL), Some(Scalar::Bool)),
            Unary::Even | Unary::Odd => (coerce(operand, Type::INT), Some(Scalar::Bool)),
            Unary::ToReal => (coerce(operand, Type::INT), Some(Scalar::Real)),
            Unary::Negate | Unary::Abs => (number(operand), None),
        };
        let ty = ty.map_or(operand.ty, Type::Scalar);
        Expr::new(Kind::Unary(op, operand), ty, source)
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        a: &'s syntax::Expr,
        b: &'s syntax::Expr,
        source: Source<'s>,
    ) -> Expr<'s> {
        let (a, b) = (self.expr(a), self.expr(b));
        let op = match op {
            BinaryOp::Add => Binary::Add,
            BinaryOp::Sub => Binary::Sub,
            BinaryOp::Mul => Binary::Mul,
            BinaryOp::Div => Binary::Div,
            BinaryOp::Mod => Binary::Mod,
            BinaryOp::Pow => Binary::Pow,
            BinaryOp::Iff => {
                return compare(coerce(a, Type::BOOL), Comparison::Eq, coerce(b, Type::BOOL), source);
            }
            BinaryOp::Implies => {
                return Expr::new(
                    Kind::Implies(coerce(a, Type::BOOL), coerce(b, Type::BOOL)),
                    Type::BOOL,
                    source,
                );
            }
        };
        arithmetic(op, a, b, source)
    }

    fn chain(
        &mut self,
        first: &'s syntax::Expr,
        rest: &'s [(Comparison, syntax::Expr)],
        source: Source<'s>,
    ) -> Expr<'s> {
        if let [(op, right)] = rest {
            return self.comparison(first, *op, right, source);
        }
        let lefts = std::iter::once(first).chain(rest.iter().map(|(_, right)| right));
        let links = lefts
            .zip(rest)
            .map(|(left, (op, right))| self.comparison(left, *op, right, Source::Link(left, *op, right)));
        Expr::new(Kind::And(links.collect()), Type::BOOL, source)
    }

    fn conditional(
        &mut self,
        condition: &'s syntax::Expr,
        a: &'s syntax::Expr,
        b: &'s syntax::Expr,
        source: Source<'s>,
    ) -> Expr<'s> {
        let condition = self.typed(condition, Type::BOOL);
        let (a, b) = unify(self.scalar(a), self.scalar(b));
        let ty = a.ty;
        Expr::new(Kind::Conditional(condition, a, b), ty, source)
    }

    fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &'s [syntax::Expr],
        source: Source<'s>,
    ) -> Option<Expr<'s>> {
        let mut fold =
            |op| arguments.iter().map(|it| self.expr(it)).reduce(|a, b| arithmetic(op, a, b, source));
        let op = match builtin {
            Builtin::Min => return fold(Binary::Min),
            Builtin::Max => return fold(Binary::Max),
            Builtin::Even => Unary::Even,
            Builtin::Odd => Unary::Odd,
            Builtin::Abs => Unary::Abs,
        };
        let [operand] = arguments else { return None };
        Some(self.unary(op, operand, source))
    }

    fn call(&mut self, name: &str, arguments: &'s [syntax::Expr], source: Source<'s>) -> Option<Expr<'s>> {
        let id = *self.module.defs.get(name)?;
        let def =
            Some(&self.module.program.defs[id]).filter(|def| def.parameters.len() == arguments.len())?;
        let arguments =
            def.parameters.iter().zip(arguments).map(|(parameter, it)| self.typed(it, parameter.ty));
        Some(Expr::new(Kind::Call(id, arguments.collect()), def.result, source))
    }

    fn aggregate(
        &mut self,
        written: &'s syntax::Quantified<Aggregation>,
        source: Source<'s>,
    ) -> Option<Expr<'s>> {
        let ([binder], Some((low, high))) = (&written.binders[..], &written.range) else { return None };
        let range = Range { low: self.typed(low, Type::INT), high: self.typed(high, Type::INT) };
        let local = self.bind(&binder.name, Type::INT);
        let body = self.expr(&written.body);
        self.scope.pop();
        Some(aggregate(written.quantifier, local, range, body, source))
    }

    fn quantified(&mut self, quantified: &'s syntax::Quantified) -> Quantified<'s> {
        let range = (quantified.range.as_ref())
            .map(|(low, high)| Range { low: self.typed(low, Type::INT), high: self.typed(high, Type::INT) });
        let outer = self.scope.len();
        let locals = quantified.binders.iter().map(|binder| self.bind(&binder.name, binder.ty)).collect();
        let body = self.typed(&quantified.body, Type::BOOL);
        self.scope.truncate(outer);
        Quantified { quantifier: quantified.quantifier, locals, range, body }
    }
}
