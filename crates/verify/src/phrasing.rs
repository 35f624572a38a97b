//! Small constructions on formulas that are to be shown to the user.

use liffig_syntax::{BinaryOp, Builtin, Comparison, Expr, ExprKind};

use crate::Semantics;

pub fn conjunction(parts: Vec<Expr>) -> Expr {
    let mut parts: Vec<Expr> = parts
        .iter()
        .flat_map(Expr::conjuncts)
        .filter(|part| part.kind != ExprKind::Bool(true))
        .cloned()
        .collect();
    if parts.len() > 1 {
        Expr::new(ExprKind::And(parts))
    } else {
        parts.pop().unwrap_or(Expr::new(ExprKind::Bool(true)))
    }
}

pub fn disjunction(mut parts: Vec<Expr>) -> Expr {
    if parts.len() > 1 {
        Expr::new(ExprKind::Or(parts))
    } else {
        parts.pop().unwrap_or(Expr::new(ExprKind::Bool(false)))
    }
}

/// The neighbouring pairs of a chain of comparisons.
pub fn pairs(chain: &Expr) -> impl Iterator<Item = (&Expr, Comparison, &Expr)> {
    let rest = if let ExprKind::Compare(_, rest) = &chain.kind { &rest[..] } else { &[] };
    chain.children().into_iter().zip(rest).map(|(left, (comparison, right))| (left, *comparison, right))
}

impl Semantics<'_> {
    /// Neither a segment nor a whole array.
    pub fn is_scalar(&self, expr: &Expr) -> bool {
        !matches!(expr.kind, ExprKind::Segment(_)) && !self.term(expr).sort().is_array()
    }

    /// The opposite of a formula, with no `not` where it can be avoided.
    pub fn negation(&self, formula: &Expr) -> Expr {
        let each = |parts: &[Expr]| parts.iter().map(|part| self.negation(part)).collect();
        match &formula.kind {
            ExprKind::Bool(truth) => Expr::new(ExprKind::Bool(!truth)),
            ExprKind::Not(inner) => (**inner).clone(),
            ExprKind::And(parts) => disjunction(each(parts)),
            ExprKind::Or(parts) => conjunction(each(parts)),
            ExprKind::Binary(BinaryOp::Implies, a, b) => conjunction(vec![(**a).clone(), self.negation(b)]),
            ExprKind::Builtin(Builtin::Even, args) => {
                Expr::new(ExprKind::Builtin(Builtin::Odd, args.clone()))
            }
            ExprKind::Builtin(Builtin::Odd, args) => {
                Expr::new(ExprKind::Builtin(Builtin::Even, args.clone()))
            }
            ExprKind::Compare(..) if formula.children().into_iter().all(|side| self.is_scalar(side)) => {
                disjunction(
                    pairs(formula)
                        .map(|(a, comparison, b)| Expr::compare(a.clone(), comparison.negated(), b.clone()))
                        .collect(),
                )
            }
            _ => Expr::new(ExprKind::Not(Box::new(formula.clone()))),
        }
    }
}
