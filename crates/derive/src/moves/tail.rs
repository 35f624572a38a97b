//! Keep a tail invariant: what is left to compute, with what is gathered so far, is what was wanted.
//!
//! `g = gcd(x, y)` gives `gcd(u, v) = gcd(x, y)`, and `f = fact(n)` gives `f*fact(u) = fact(n)`. The loop ends in a
//! case of the `def` that needs no recursion.

use liffig_infer::phrasing::{conjunction, disjunction, mentions};
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind, Name, Type};

use super::strengthen::beyond_code;
use super::{Goal, Move};
use crate::terms::{
    as_code, calls_of, equal, name_of, negated, sides, split_offset, substituted, unfolded, written_out,
};

const ARGUMENTS: [&str; 5] = ["u", "v", "w", "s", "t"];

/// Those for a recursion that does more than count down, and then the others, for which a counter is plainer.
pub(super) fn moves(goal: &Goal) -> (Vec<Move>, Vec<Move>) {
    let (mut early, mut late) = (Vec::new(), Vec::new());
    if let [wanted] = &beyond_code(goal, &conjunction(goal.conjuncts.clone()))[..]
        && let Some((found, only_counts)) =
            (!goal.has_targets(wanted)).then(|| for_term(goal, wanted)).flatten()
    {
        *(if only_counts { &mut late } else { &mut early }) = found;
    }
    (early, late)
}

/// How a term is computed: which arguments change, what joins a recursive call to the rest, and when it stops.
struct Recursion {
    changing: Vec<usize>,
    joint: Option<BinaryOp>,
    only_counts: bool,
}

fn recursion(goal: &Goal, wanted: &Expr) -> Option<Recursion> {
    let ExprKind::Call(name, _) = &wanted.kind else {
        let is_power = matches!(wanted.kind, ExprKind::Binary(BinaryOp::Pow, ..));
        return is_power.then(|| Recursion {
            changing: vec![1],
            joint: Some(BinaryOp::Mul),
            only_counts: true,
        });
    };
    let def = goal.program.def(name)?;
    let body = def.body.as_ref()?;
    let calls = calls_of(body, name);
    let is_own =
        |it: &Expr, position: usize| it.kind == ExprKind::Bound(def.parameters[position].name.clone());
    let all =
        |position: usize, test: &dyn Fn(&Expr) -> bool| calls.iter().all(|it| test(it.children()[position]));
    let changing: Vec<usize> =
        (0..def.parameters.len()).filter(|it| !all(*it, &|argument| is_own(argument, *it))).collect();
    let only_counts =
        changing.len() == 1 && all(changing[0], &|argument| is_own(split_offset(argument).0, changing[0]));
    let mut joint = None;
    body.walk(&mut |part| match &part.kind {
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), ..) if !calls_of(part, name).is_empty() => {
            joint = joint.or(Some(*op))
        }
        _ => {}
    });
    let are_numbers = changing.iter().all(|it| def.parameters[*it].ty == Type::INT);
    (!calls.is_empty() && are_numbers).then_some(Recursion { changing, joint, only_counts })
}

/// When a body has no recursive call. `None` where it always has.
fn base_cases(body: &Expr, function: &Name) -> Option<Expr> {
    if calls_of(body, function).is_empty() {
        return Some(Expr::new(ExprKind::Bool(true)));
    }
    let ExprKind::Conditional(test, yes, no) = &body.kind else { return None };
    let (yes, no) = (base_cases(yes, function), base_cases(no, function));
    let is_whole = |case: &Option<Expr>| case.as_ref().is_some_and(|it| it.kind == ExprKind::Bool(true));
    let otherwise = if is_whole(&yes) { no } else { no.map(|it| conjunction(vec![negated(test), it])) };
    let cases: Vec<Expr> =
        yes.map(|it| conjunction(vec![(**test).clone(), it])).into_iter().chain(otherwise).collect();
    (!cases.is_empty()).then(|| disjunction(cases))
}

fn for_term(goal: &Goal, wanted: &Expr) -> Option<(Vec<Move>, bool)> {
    let Recursion { changing, joint, only_counts } = recursion(goal, wanted)?;
    let (mut left, mut running) = (wanted.clone(), Vec::<Name>::new());
    for (_, argument) in left.children_mut().into_iter().enumerate().filter(|it| changing.contains(&it.0)) {
        // An input that may be changed serves as its own variable.
        let own = Some(goal.roles.in_present_tense(argument, &|_| true))
            .filter(|it| goal.is_target(it) && name_of(it).is_some_and(|it| !running.contains(it)));
        *argument = own.unwrap_or_else(|| goal.fresh(&ARGUMENTS, &running));
        running.push(name_of(argument)?.clone());
    }
    let exit = match &left.kind {
        ExprKind::Call(name, _) => as_code(
            goal.program,
            &base_cases(&written_out(goal.program, &unfolded(goal.program, &left)?), name)?,
        )?,
        _ => equal(left.children()[1], &Expr::integer(0)),
    };
    let result = goal
        .conjuncts
        .iter()
        .filter_map(sides)
        .find(|it| it.1 == Comparison::Eq && it.2.same(wanted))
        .map(|it| it.0);
    let result = result.filter(|it| goal.is_target(it) && !mentions(&left, it));
    let gathered =
        joint.map(|op| (result.cloned().unwrap_or_else(|| goal.fresh(&["z", "r", "y"], &running)), op));
    let variables: Vec<Expr> = running.iter().map(Expr::variable).collect();
    let so_far = gathered
        .as_ref()
        .map_or(left.clone(), |(variable, op)| Expr::binary(variable.clone(), *op, left.clone()));
    let changed: Vec<&Expr> = gathered.iter().map(|it| &it.0).chain(&variables).collect();
    let plain = Move::new(
        format!("Keep a tail invariant for {}", goal.shown(wanted)),
        vec![equal(&so_far, wanted)],
        exit,
        &changed,
    );
    let bounded = |op| {
        let bounds = variables.iter().map(|it| Expr::compare(it.clone(), op, Expr::integer(0)));
        let at_first = |bound: &Expr| {
            variables.iter().zip(&changing).fold(bound.clone(), |bound, (it, position)| {
                substituted(&bound, it, wanted.children()[*position])
            })
        };
        plain.and(bounds.filter(|it| (goal.seems_true)(&at_first(it))))
    };
    Some((vec![bounded(Comparison::Ge), bounded(Comparison::Gt), plain], only_counts))
}
