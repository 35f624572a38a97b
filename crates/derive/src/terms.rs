//! Small constructions on expressions: offsets, substitution, and what code may say.

use std::collections::BTreeSet;

use liffig_infer::phrasing::{conjunction, disjunction, offset, pairs};
use liffig_syntax::{BinaryOp, Builtin, Comparison, Expr, ExprKind, Name, Program};

/// A power up to this is written out as a product.
const HIGHEST_POWER: i64 = 4;

pub(crate) type Names = BTreeSet<Name>;

pub(crate) fn number(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Number(digits) => digits.parse::<i32>().ok().map(i64::from),
        ExprKind::Negate(inner) => number(inner).map(|it| -it),
        _ => None,
    }
}

pub(crate) fn name_of(expr: &Expr) -> Option<&Name> {
    if let ExprKind::Variable(name) = &expr.kind { Some(name) } else { None }
}

/// `n-1` is `n` and -1.
pub(crate) fn split_offset(expr: &Expr) -> (&Expr, i64) {
    match &expr.kind {
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), core, by) if let Some(by) = number(by) => {
            let (core, inner) = split_offset(core);
            (core, if *op == BinaryOp::Add { inner + by } else { inner - by })
        }
        _ => (expr, 0),
    }
}

pub(crate) fn plus(expr: &Expr, by: i64) -> Expr {
    let (core, own) = split_offset(expr);
    number(core).map_or_else(|| offset(core, own + by), |value| Expr::integer(value + own + by))
}

/// With `i+1-1` as `i`, throughout.
pub(crate) fn tidy(expr: &Expr) -> Expr {
    let mut copy = expr.clone();
    copy.for_each_child_mut(|child| *child = tidy(child));
    if matches!(copy.kind, ExprKind::Binary(..)) { plus(&copy, 0) } else { copy }
}

pub(crate) fn substituted(expr: &Expr, old: &Expr, new: &Expr) -> Expr {
    tidy(&expr.replace(&|part| part.same(old).then(|| new.clone())))
}

pub(crate) fn push_new(all: &mut Vec<Expr>, expr: Expr) {
    if !all.iter().any(|other| other.same(&expr)) {
        all.push(expr);
    }
}

/// Also those of the labels and `def`s that they refer to.
pub(crate) fn variables<'a>(program: &'a Program, roots: impl IntoIterator<Item = &'a Expr>) -> Names {
    program.reached(roots).filter_map(name_of).cloned().collect()
}

pub(crate) fn has_cells(expr: &Expr) -> bool {
    expr.contains(|kind| matches!(kind, ExprKind::Index(..)))
}

pub(crate) fn calls_of<'a>(expr: &'a Expr, function: &Name) -> Vec<&'a Expr> {
    let mut calls = Vec::new();
    expr.walk(&mut |part| {
        calls.extend(matches!(&part.kind, ExprKind::Call(name, _) if name == function).then_some(part))
    });
    calls
}

pub(crate) fn is_recursive(program: &Program, function: &Name) -> bool {
    let body = program.def(function).and_then(|def| def.body.as_ref());
    program.reached(body).any(|part| matches!(&part.kind, ExprKind::Call(name, _) if name == function))
}

/// The body of the `def` that is called, with the arguments put in.
pub(crate) fn unfolded(program: &Program, call: &Expr) -> Option<Expr> {
    let ExprKind::Call(name, arguments) = &call.kind else { return None };
    let def = program.def(name)?;
    let bound: Vec<_> =
        def.parameters.iter().map(|it| it.name.clone()).zip(arguments.iter().cloned()).collect();
    Some(tidy(&def.body.as_ref()?.with_arguments(&bound)))
}

/// With its labels written out, and each `def` that is not recursive. A `const` keeps its name.
pub(crate) fn written_out(program: &Program, expr: &Expr) -> Expr {
    expr.replace(&|part| match &part.kind {
        ExprKind::Label(label) => Some(written_out(program, &program.labels[*label].assertion)),
        ExprKind::Call(name, _) if !is_const(program, name) && !is_recursive(program, name) => {
            Some(written_out(program, &unfolded(program, part)?))
        }
        _ => None,
    })
}

fn is_const(program: &Program, name: &str) -> bool {
    program.def(name).is_some_and(|def| def.is_const)
}

/// The same in the words that derived code may use, if it can be said in them.
pub(crate) fn as_code(program: &Program, expr: &Expr) -> Option<Expr> {
    let code = |part: &Expr| as_code(program, part);
    let parity = |of: &Expr, rest| {
        let remainder = Expr::binary(code(of)?, BinaryOp::Mod, Expr::integer(2));
        Some(Expr::compare(remainder, Comparison::Eq, Expr::integer(rest)))
    };
    let is_array = |part: &Expr| {
        name_of(part).and_then(|name| program.variable(name)).is_some_and(|it| it.ty.is_array())
    };
    match &expr.kind {
        ExprKind::Call(name, _) if is_const(program, name) => Some(expr.clone()),
        ExprKind::Binary(BinaryOp::Pow, base, exponent) => {
            let times = number(exponent).filter(|it| (1..=HIGHEST_POWER).contains(it))?;
            std::iter::repeat_n(code(base)?, times as usize).reduce(|a, b| Expr::binary(a, BinaryOp::Mul, b))
        }
        ExprKind::Binary(BinaryOp::Implies, a, b) => Some(disjunction(vec![negated(&code(a)?), code(b)?])),
        ExprKind::Builtin(Builtin::Even, of) => parity(&of[0], 0),
        ExprKind::Builtin(Builtin::Odd, of) => parity(&of[0], 1),
        ExprKind::InRange(value, low, high) => code(&liffig_infer::phrasing::as_chain(value, low, high)),
        ExprKind::Index(array, index) if name_of(array).is_some() => Some(Expr::cell(array, &code(index)?)),
        ExprKind::Variable(_) if is_array(expr) => None,
        ExprKind::Binary(BinaryOp::Iff, ..) => None,
        ExprKind::Number(_)
        | ExprKind::Bool(_)
        | ExprKind::Variable(_)
        | ExprKind::Negate(_)
        | ExprKind::Not(_)
        | ExprKind::Binary(..)
        | ExprKind::And(_)
        | ExprKind::Or(_)
        | ExprKind::Compare(..)
        | ExprKind::Pair(..) => {
            let mut copy = expr.clone();
            for child in copy.children_mut() {
                *child = code(child)?;
            }
            Some(copy)
        }
        _ => None,
    }
}

/// The opposite of a test that is code. What made the test safe to evaluate still comes first.
pub(crate) fn negated(test: &Expr) -> Expr {
    match &test.kind {
        ExprKind::Not(inner) => (**inner).clone(),
        ExprKind::And(parts) => disjunction(parts.iter().map(negated).collect()),
        ExprKind::Or(parts) => conjunction(parts.iter().map(negated).collect()),
        ExprKind::Compare(..) => disjunction(
            pairs(test).map(|(a, op, b)| Expr::compare(a.clone(), op.negated(), b.clone())).collect(),
        ),
        _ => Expr::new(ExprKind::Not(Box::new(test.clone()))),
    }
}

/// `a <= b`, and `a < b` for `a+1 <= b` or `a <= b-1`.
pub(crate) fn at_most(a: &Expr, b: &Expr) -> Expr {
    let has_offset = |side: &Expr, by| split_offset(side).1 == by;
    match () {
        () if has_offset(a, 1) => Expr::compare(plus(a, -1), Comparison::Lt, b.clone()),
        () if has_offset(b, -1) => Expr::compare(a.clone(), Comparison::Lt, plus(b, 1)),
        () => Expr::compare(a.clone(), Comparison::Le, b.clone()),
    }
}

pub(crate) fn equal(a: &Expr, b: &Expr) -> Expr {
    Expr::compare(a.clone(), Comparison::Eq, b.clone())
}

/// The parts of a comparison of two operands.
pub(crate) fn sides(formula: &Expr) -> Option<(&Expr, Comparison, &Expr)> {
    match &formula.kind {
        ExprKind::Compare(first, rest) if rest.len() == 1 => Some((first, rest[0].0, &rest[0].1)),
        _ => None,
    }
}

/// The lesser and the greater side of an order.
pub(crate) fn ordered(formula: &Expr) -> Option<(&Expr, &Expr)> {
    match sides(formula)? {
        (a, Comparison::Lt | Comparison::Le, b) | (b, Comparison::Gt | Comparison::Ge, a) => Some((a, b)),
        _ => None,
    }
}

/// Their conjunction, with `0 <= i & i < n` as `0 <= i < n` wherever the two stand.
pub(crate) fn in_chains(conjuncts: &[Expr]) -> Expr {
    let ascends = |it: &Expr| {
        matches!(it.kind, ExprKind::Compare(..))
            && pairs(it).all(|it| matches!(it.1, Comparison::Lt | Comparison::Le))
    };
    let joined = |low: &Expr, high: &Expr| match (&low.kind, &high.kind) {
        (ExprKind::Compare(first, lower), ExprKind::Compare(middle, upper))
            if ascends(low) && ascends(high) && number(middle).is_none() && lower.last()?.1.same(middle) =>
        {
            Some(Expr::new(ExprKind::Compare(first.clone(), [&lower[..], upper].concat())))
        }
        _ => None,
    };
    let mut chains = conjuncts.to_vec();
    loop {
        let mut places =
            (0..chains.len()).flat_map(|a| (0..chains.len()).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let Some((a, b, chain)) = places.find_map(|(a, b)| Some((a, b, joined(&chains[a], &chains[b])?)))
        else {
            return conjunction(chains);
        };
        chains[a.min(b)] = chain;
        chains.remove(a.max(b));
    }
}
