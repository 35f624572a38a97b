//! Restates what is said of segments with bounded quantifiers, which become loops.

use liffig_syntax::{
    BinaryOp, Binder, Comparison, Expr, ExprKind, Quantified, Quantifier, Segment, Span, Type,
};

use crate::start::{first_index, last_index, length};

/// `None` when neither side is a segment.
pub(super) fn comparison(left: &Expr, op: Comparison, right: &Expr) -> Option<Expr> {
    Some(match (&left.kind, &right.kind) {
        (ExprKind::Segment(a), ExprKind::Segment(b)) if op == Comparison::Eq => same_elements(a, b),
        (ExprKind::Segment(a), ExprKind::Segment(b)) if op == Comparison::Ne => {
            Expr::new(ExprKind::Not(Box::new(same_elements(a, b))))
        }
        (ExprKind::Segment(a), _) => for_each(a, "#p", |p| Expr::compare(cell(a, p), op, right.clone())),
        (_, ExprKind::Segment(b)) => for_each(b, "#q", |q| Expr::compare(left.clone(), op, cell(b, q))),
        _ => return None,
    })
}

pub(super) fn only_elements(segment: &Segment, values: &[Expr]) -> Expr {
    for_each(segment, "#p", |p| {
        let is_value = |value: &Expr| Expr::compare(cell(segment, p.clone()), Comparison::Eq, value.clone());
        Expr::new(ExprKind::Or(values.iter().map(is_value).collect()))
    })
}

fn same_elements(a: &Segment, b: &Segment) -> Expr {
    let in_order = for_each(a, "#p", |p| {
        let offset = Expr::binary(p.clone(), BinaryOp::Sub, first_index(a));
        Expr::compare(
            cell(a, p),
            Comparison::Eq,
            cell(b, Expr::binary(first_index(b), BinaryOp::Add, offset)),
        )
    });
    Expr::new(ExprKind::And(vec![Expr::compare(length(a), Comparison::Eq, length(b)), in_order]))
}

fn cell(segment: &Segment, index: Expr) -> Expr {
    Expr::new(ExprKind::Index(Box::new(segment.array.clone()), Box::new(index)))
}

/// `index` is a name that no program can spell.
fn for_each(segment: &Segment, index: &str, body: impl FnOnce(Expr) -> Expr) -> Expr {
    Expr::new(ExprKind::Quantified(Box::new(Quantified {
        quantifier: Quantifier::Forall,
        binders: vec![Binder { name: index.into(), span: Span::default(), ty: Type::INT }],
        range: Some((first_index(segment), last_index(segment))),
        body: body(Expr::new(ExprKind::Bound(index.into()))),
    })))
}
