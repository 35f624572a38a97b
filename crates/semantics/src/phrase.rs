//! A term back in Liffig's notation. This is only for showing; no proof rests on it.

use liffig_logic::{Op, Term};
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind};

/// `name_of` words the variables that are not the program's own. `None` if the notation has no plain way to say it.
pub fn phrase(term: &Term, name_of: &dyn Fn(&Term) -> Option<Expr>) -> Option<Expr> {
    let words = |part: &Term| phrase(part, name_of);
    let boxed = |part: &Term| words(part).map(Box::new);
    let each = |parts: &[Term]| parts.iter().map(words).collect::<Option<Vec<Expr>>>();
    let binary = |a: &Term, op, b: &Term| Some(Expr::binary(words(a)?, op, words(b)?).kind);
    let compare = |a: &Term, op: Comparison, b: &Term| match a.as_number() {
        Some(_) => Some(Expr::compare(words(b)?, op.mirrored(), words(a)?).kind),
        None => Some(Expr::compare(words(a)?, op, words(b)?).kind),
    };
    Some(Expr::new(match term.parts() {
        (Op::Variable(name), _) => {
            return name_of(term).or_else(|| (!name.contains('#')).then(|| Expr::variable(name)));
        }
        (Op::Bool(truth), _) => ExprKind::Bool(*truth),
        (_, _) if let Some(opposite) = negated(term) => ExprKind::Negate(boxed(&opposite)?),
        (Op::Number(number), _) => {
            ExprKind::Number(Some(number.to_string()).filter(|it| !it.contains('/'))?.into())
        }
        (Op::Add, [a, b]) => {
            negated(b).map_or_else(|| binary(a, BinaryOp::Add, b), |b| binary(a, BinaryOp::Sub, &b))?
        }
        (Op::Mul, [a, b]) => binary(a, BinaryOp::Mul, b)?,
        (Op::Div, [a, b]) => binary(a, BinaryOp::Div, b)?,
        (Op::Mod, [a, b]) => binary(a, BinaryOp::Mod, b)?,
        (Op::Pow, [a, b]) => binary(a, BinaryOp::Pow, b)?,
        (Op::Eq, [a, b]) => compare(a, Comparison::Eq, b)?,
        (Op::Le, [a, b]) => compare(a, Comparison::Le, b)?,
        (Op::Lt, [a, b]) => compare(a, Comparison::Lt, b)?,
        (Op::Not, [inner]) if let (Op::Eq, [a, b]) = inner.parts() => compare(a, Comparison::Ne, b)?,
        (Op::Not, [inner]) => ExprKind::Not(boxed(inner)?),
        (Op::And, parts) => ExprKind::And(each(parts)?),
        (Op::Or, parts) => ExprKind::Or(each(parts)?),
        (Op::Ite, [condition, a, b]) => ExprKind::Conditional(boxed(condition)?, boxed(a)?, boxed(b)?),
        (Op::Pair, [row, column]) => ExprKind::Pair(boxed(row)?, boxed(column)?),
        (Op::Select, [array, index]) if array.as_variable().is_some() => {
            ExprKind::Index(boxed(array)?, boxed(index)?)
        }
        _ => return None,
    }))
}

/// The `x` of a term that is written `-x`.
fn negated(term: &Term) -> Option<Term> {
    match term.parts() {
        (Op::Number(number), _) => number.is_negative().then(|| Term::number(number.abs(), term.sort())),
        (Op::Mul, [factor, x]) => (factor.as_number() == Some(&(-1).into())).then(|| x.clone()),
        _ => None,
    }
}
