//! Small constructions on formulas that are to be shown to the user.

use liffig_syntax::{BinaryOp, Builtin, Comparison, Expr, ExprKind};

use liffig_logic::Term;
pub use liffig_run::uses::pairs;
use liffig_semantics::Translation;

/// A guess as the user would read it, and as it is proved.
pub(crate) struct Candidate {
    pub expr: Expr,
    pub term: Term,
}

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

/// As [`conjunction`], with neighbouring bounds joined: `x >= 0 & x < n` is `0 <= x < n`.
pub fn chained(parts: Vec<Expr>) -> Expr {
    let mut joined: Vec<Expr> = Vec::new();
    for part in parts {
        match joined.last_mut().and_then(|last| Some((between(last, &part)?, last))) {
            Some((chain, last)) => *last = chain,
            None => joined.push(part),
        }
    }
    conjunction(joined)
}

fn between(first: &Expr, second: &Expr) -> Option<Expr> {
    let (first, second) = (ascending(first)?, ascending(second)?);
    let ((low, above, middle), (_, below, high)) = [(first, second), (second, first)]
        .into_iter()
        .find(|(lower, upper)| lower.2.same(upper.0) && matches!(upper.0.kind, ExprKind::Variable(_)))?;
    let chain = vec![(above, middle.clone()), (below, high.clone())];
    Some(Expr::new(ExprKind::Compare(Box::new(low.clone()), chain)))
}

/// An order, from low to high, between terms that are safe to evaluate in either order.
fn ascending(formula: &Expr) -> Option<(&Expr, Comparison, &Expr)> {
    let [(a, comparison, b)] = pairs(formula).collect::<Vec<_>>()[..] else { return None };
    match comparison {
        _ if may_be_unsafe(formula) => None,
        Comparison::Lt | Comparison::Le => Some((a, comparison, b)),
        Comparison::Gt => Some((b, Comparison::Lt, a)),
        Comparison::Ge => Some((b, Comparison::Le, a)),
        Comparison::Eq | Comparison::Ne => None,
    }
}

/// Whether evaluating it may need an index in range, a divisor or an exponent.
pub fn may_be_unsafe(expr: &Expr) -> bool {
    use {BinaryOp::*, ExprKind::*};
    expr.contains(|kind| matches!(kind, Index(..) | Segment(_) | Call(..) | Binary(Div | Mod | Pow, ..)))
}

pub fn disjunction(mut parts: Vec<Expr>) -> Expr {
    if parts.len() > 1 {
        Expr::new(ExprKind::Or(parts))
    } else {
        parts.pop().unwrap_or(Expr::new(ExprKind::Bool(false)))
    }
}

/// `i < 0` for `0 > i`.
pub fn number_last(a: &Expr, comparison: Comparison, b: &Expr) -> Expr {
    match a.kind {
        ExprKind::Number(_) => Expr::compare(b.clone(), comparison.mirrored(), a.clone()),
        _ => Expr::compare(a.clone(), comparison, b.clone()),
    }
}

/// `expr + by`, or `expr - by`, or just `expr`.
pub fn offset(expr: &Expr, by: i64) -> Expr {
    match by {
        0 => expr.clone(),
        _ => Expr::binary(
            expr.clone(),
            if by < 0 { BinaryOp::Sub } else { BinaryOp::Add },
            Expr::integer(by.abs()),
        ),
    }
}

/// What stands within `old` does not count: no command changes it.
pub fn mentions(expr: &Expr, part: &Expr) -> bool {
    expr.same(part)
        || !matches!(expr.kind, ExprKind::Old(_))
            && expr.children().into_iter().any(|child| mentions(child, part))
}

/// Drops each of `all`, the later ones first, that `is_spare` beside the others that are left.
pub(crate) fn drop_spare<T>(all: &mut Vec<T>, mut is_spare: impl FnMut(&T, &[T]) -> bool) {
    for position in (0..all.len()).rev() {
        let one = all.remove(position);
        if !is_spare(&one, all) {
            all.insert(position, one);
        }
    }
}

/// `0 <= i < n` for `i in 0..n-1`.
pub fn as_chain(value: &Expr, low: &Expr, high: &Expr) -> Expr {
    let bound = |end: &Expr, inward| match &end.kind {
        ExprKind::Binary(op, beyond, by) if *op == inward && by.same(&Expr::integer(1)) => {
            (Comparison::Lt, (**beyond).clone())
        }
        _ => (Comparison::Le, end.clone()),
    };
    let (above, low) = bound(low, BinaryOp::Add);
    Expr::new(ExprKind::Compare(Box::new(low), vec![(above, value.clone()), bound(high, BinaryOp::Sub)]))
}

/// Neither a segment nor a whole array.
pub fn is_scalar(translation: &Translation, expr: &Expr) -> bool {
    !matches!(expr.kind, ExprKind::Segment(_)) && !translation.term(expr).sort().is_array()
}

/// The conjuncts of `formula`, with labels written out and chains taken apart.
pub fn simple_conjuncts(translation: &Translation, formula: &Expr) -> Vec<Expr> {
    match &formula.kind {
        ExprKind::Label(label) => {
            simple_conjuncts(translation, &translation.program.labels[*label].assertion)
        }
        ExprKind::And(parts) => parts.iter().flat_map(|part| simple_conjuncts(translation, part)).collect(),
        ExprKind::Compare(..) => {
            pairs(formula).map(|(a, comparison, b)| Expr::compare(a.clone(), comparison, b.clone())).collect()
        }
        ExprKind::InRange(value, low, high) => simple_conjuncts(translation, &as_chain(value, low, high)),
        ExprKind::Bool(true) | ExprKind::Allocated(_) => Vec::new(),
        _ => vec![formula.clone()],
    }
}

/// The opposite of a formula, with no `not` where it can be avoided.
pub fn negation(translation: &Translation, formula: &Expr) -> Expr {
    let each = |parts: &[Expr]| parts.iter().map(|part| negation(translation, part)).collect();
    match &formula.kind {
        ExprKind::Bool(truth) => Expr::new(ExprKind::Bool(!truth)),
        ExprKind::Not(inner) => (**inner).clone(),
        ExprKind::InRange(value, low, high) => negation(translation, &as_chain(value, low, high)),
        ExprKind::And(parts) => disjunction(each(parts)),
        ExprKind::Or(parts) => conjunction(each(parts)),
        ExprKind::Binary(BinaryOp::Implies, a, b) => {
            conjunction(vec![(**a).clone(), negation(translation, b)])
        }
        ExprKind::Builtin(Builtin::Even, args) => Expr::new(ExprKind::Builtin(Builtin::Odd, args.clone())),
        ExprKind::Builtin(Builtin::Odd, args) => Expr::new(ExprKind::Builtin(Builtin::Even, args.clone())),
        ExprKind::Compare(..) if formula.children().into_iter().all(|side| is_scalar(translation, side)) => {
            disjunction(
                pairs(formula).map(|(a, comparison, b)| number_last(a, comparison.negated(), b)).collect(),
            )
        }
        _ => Expr::new(ExprKind::Not(Box::new(formula.clone()))),
    }
}
