//! What holds after some commands, in the user's own notation.

use liffig_logic::builtin::{Expect, constant_difference};
use liffig_logic::{Sort, Term};
use liffig_syntax::{BinaryOp, Builtin, Command, CommandKind, Comparison, Expr, ExprKind, LabelId};

use liffig_run::start::undone;
use liffig_run::uses::{before_hole, equalities};

use crate::phrasing::{drop_spare, mentions, offset};
use crate::strengthen::finished_triples;
use crate::{is_scalar, negation, simple_conjuncts, simplified, start_values, with_bounds_merged};
use liffig_semantics::{Path, Translation, is_informal};
use liffig_verify::{Effort, Outcome, Prover};

/// Each costs a query, and nobody would read a longer assertion.
const MOST_CONJUNCTS: usize = 60;

/// Whether the facts are shown to imply `goal`.
pub fn implies(
    translation: &Translation,
    facts: impl IntoIterator<Item = Term>,
    goal: &Term,
    prover: &mut Prover,
) -> bool {
    let facts: Vec<Term> = facts.into_iter().collect();
    (!is_informal(goal) && facts.iter().any(|fact| fact.conjuncts().contains(goal)))
        || prover.ask(&translation.query(facts.into_iter().chain([!goal])), Expect::Unsat, Effort::Brief)
            == Outcome::Unsat
}

/// Whether a state is found in which the facts hold.
pub fn can_hold(
    translation: &Translation,
    facts: impl IntoIterator<Item = Term>,
    prover: &mut Prover,
) -> bool {
    matches!(prover.ask(&translation.query(facts), Expect::Sat, Effort::Brief), Outcome::Sat(_))
}

/// All that is known at the end of `path` from `label`.
pub fn known_after(translation: &Translation, label: LabelId, path: &Path) -> Vec<Term> {
    translation.premise(label).into_iter().chain(path.facts()).collect()
}

/// Whether `goal` is shown to hold after `commands` from `label`. A hole among them counts as their end.
pub fn establishes(
    translation: &Translation,
    label: LabelId,
    commands: &[Command],
    goal: &Term,
    prover: &mut Prover,
) -> bool {
    let path = translation.path_of(commands);
    let known = known_after(translation, label, &path);
    goal.conjuncts()
        .iter()
        .all(|conjunct| implies(translation, known.clone(), &path.before(conjunct), prover))
}

/// Whether `commands` leave every variable as it was, and print nothing.
pub fn changes_nothing(translation: &Translation, commands: &[Command]) -> bool {
    translation.path_of(commands).updates.iter().all(|(variable, value)| {
        variable == value
            || (variable.sort().is_number()
                && constant_difference(variable, value).is_some_and(|change| change.is_zero()))
    })
}

/// Whether going to `target` after `commands` from `label` may lead back to `label` with nothing changed.
pub fn loops_idly(
    translation: &Translation,
    label: LabelId,
    commands: &[Command],
    target: LabelId,
    prover: &mut Prover,
) -> bool {
    let first = translation.path_of(commands);
    let mut open = vec![(target, known_after(translation, label, &first), vec![target])];
    let mut steps_left = 200;
    // Commands that do nothing under the assertion, as `x := 0` where `x = 0`, count as nothing too.
    // So does printing, which brings no loop nearer its end.
    let is_own =
        |variable: &Term| variable.as_variable().is_some_and(|name| translation.variable(name).is_some());
    let same = |path: &Path| {
        let updates = path.updates.iter().filter(|(variable, _)| is_own(variable));
        Term::all(updates.map(|(variable, value)| variable.equals(value)))
    };
    if !implies(translation, open[0].1.clone(), &same(&first), prover) {
        let idles_next_time = first.before(&first.enabled().and(&same(&first)));
        return target == label
            && !first.has_names()
            && implies(translation, open[0].1.clone(), &idles_next_time, prover);
    }
    while let Some((at, known, passed)) = open.pop() {
        steps_left -= 1;
        if at == label || steps_left == 0 {
            return true;
        }
        for triple in
            translation.program.labels[at].triples.iter().map(|triple| &translation.program.triples[*triple])
        {
            let liffig_syntax::End::Goto(next, _) = triple.end else { continue };
            let path = translation.path(triple);
            let known: Vec<Term> = known.iter().cloned().chain(path.facts()).collect();
            if !passed.contains(&next)
                && !implies(translation, known.clone(), &Term::bool(false), prover)
                && implies(translation, known.clone(), &same(&path), prover)
            {
                open.push((next, known, [&passed[..], &[next]].concat()));
            }
        }
    }
    false
}

/// Conjuncts that are shown to hold after `commands` from `label`, none implied by the others.
/// What every label may assume is left out.
pub fn postcondition(
    translation: &Translation,
    label: LabelId,
    commands: &[Command],
    prover: &mut Prover,
) -> Vec<Expr> {
    let commands = before_hole(commands);
    let whole = Expr::new(ExprKind::Label(label));
    let mut written = simple_conjuncts(translation, &whole);
    written.extend(unchanged_so_far(translation, label));
    let mut carried = written.clone();
    for (position, command) in commands.iter().enumerate() {
        if let CommandKind::Test(formula) | CommandKind::Note(formula) = &command.kind {
            written.extend(simple_conjuncts(translation, formula));
        }
        let mut holds_before = |formula: &Expr| {
            establishes(translation, label, &commands[..position], &translation.formula(formula), prover)
        };
        carried = forward(translation, carried, &command.kind, &mut holds_before);
        carried.truncate(MOST_CONJUNCTS);
    }
    // The start assertion is no good name for what holds later: it speaks of the input.
    let names = std::iter::once(&whole).filter(|_| Some(label) != translation.program.start);
    let named = translation.program.labels[label]
        .assertion
        .conjuncts()
        .into_iter()
        .filter(|part| matches!(part.kind, ExprKind::Label(_)));
    let mut kept: Vec<(Expr, Term)> = Vec::new();
    for candidate in names
        .chain(named)
        .cloned()
        .chain(written)
        .chain(carried.iter().flat_map(|part| simple_conjuncts(translation, part)))
    {
        let term = translation.formula(&candidate);
        if kept.iter().all(|(_, known)| *known != term)
            && establishes(translation, label, commands, &term, prover)
        {
            kept.push((candidate, term));
        }
    }
    without_redundancy(translation, kept.into_iter().map(|(expr, _)| expr).collect(), &[], prover)
}

/// `x = old(x)` for each variable that some assertion recalls, if nothing has happened yet at `label`.
fn unchanged_so_far(translation: &Translation, label: LabelId) -> Vec<Expr> {
    let program = translation.program;
    let mut recalled = variables_of(translation, |_| program.is_at_outset(label));
    recalled.retain(|variable| {
        let recalls = |kind: &ExprKind| matches!(kind, ExprKind::Old(inner) if mentions(inner, variable));
        program.reached(program.labels.iter().map(|it| &it.assertion)).any(|part| recalls(&part.kind))
    });
    let equation =
        |it: Expr| Expr::compare(it.clone(), Comparison::Eq, Expr::new(ExprKind::Old(Box::new(it))));
    recalled.into_iter().map(equation).collect()
}

/// Conjuncts that every finished triple into `label` is shown to establish, and that its assertion lacks.
pub fn known_on_arrival(translation: &Translation, label: LabelId, prover: &mut Prover) -> Vec<Expr> {
    let program = translation.program;
    let arriving = finished_triples(program).filter(|(_, _, target)| *target == label);
    let arrivals: Vec<(LabelId, &[Command])> =
        arriving.map(|(id, source, _)| (source, &program.triples[id].commands[..])).collect();
    let mut kept = Vec::new();
    for (source, commands) in arrivals.iter().filter(|(source, _)| *source != label) {
        for conjunct in postcondition(translation, *source, commands, prover) {
            let parts = simple_conjuncts(translation, &conjunct);
            // Of an equation, one half may survive a loop.
            let halves: Vec<Expr> = (parts.iter().flat_map(equalities))
                .filter(|(a, _)| is_scalar(translation, a) && translation.term(a).sort().is_number())
                .flat_map(|(a, b)| {
                    [Comparison::Ge, Comparison::Le].map(|op| Expr::compare(a.clone(), op, b.clone()))
                })
                .collect();
            kept.extend(parts.into_iter().chain(halves));
        }
    }
    kept.retain(|conjunct| !is_informal(&translation.formula(conjunct)));
    kept.truncate(MOST_CONJUNCTS);
    loop {
        let assumed: Vec<Term> = kept.iter().map(|conjunct| translation.formula(conjunct)).collect();
        for (source, commands) in &arrivals {
            let path = translation.path_of(commands);
            let mut known = known_after(translation, *source, &path);
            known.extend(assumed.iter().filter(|_| *source == label).cloned());
            kept.retain(|conjunct| {
                implies(translation, known.clone(), &path.before(&translation.formula(conjunct)), prover)
            });
        }
        if kept.len() == assumed.len() {
            return without_redundancy(translation, kept, &[translation.assertion(label).clone()], prover);
        }
    }
}

/// Drops each conjunct, the later ones first, that follows from the others and what is `given`.
pub(crate) fn without_redundancy(
    translation: &Translation,
    mut conjuncts: Vec<Expr>,
    given: &[Term],
    prover: &mut Prover,
) -> Vec<Expr> {
    // A variable whose start value is recorded is going to change, even if nothing assigns it yet.
    let recorded: Vec<&Term> =
        start_values(translation).iter().filter_map(|(name, _)| translation.variable(name)).collect();
    let lasting = translation
        .background()
        .conjuncts()
        .iter()
        .filter(|fact| !recorded.iter().any(|it| fact.contains(it)));
    let given: Vec<Term> = given.iter().chain(lasting).cloned().collect();
    drop_spare(&mut conjuncts, |conjunct, others| {
        let known = others.iter().map(|other| translation.formula(other)).chain(given.iter().cloned());
        implies(translation, known, &translation.formula(conjunct), prover)
    });
    with_bounds_merged(translation, conjuncts, &[])
}

/// Guesses at what `known` becomes by one command.
fn forward(
    translation: &Translation,
    mut known: Vec<Expr>,
    command: &CommandKind,
    holds_before: &mut impl FnMut(&Expr) -> bool,
) -> Vec<Expr> {
    match command {
        CommandKind::Test(formula) | CommandKind::Note(formula) => {
            known.extend(simple_conjuncts(translation, formula))
        }
        CommandKind::Print(value) => known.push(Expr::new(ExprKind::Printed(Box::new(value.clone())))),
        CommandKind::Swap(array, i, j) => {
            let (a, b) = (Expr::cell(array, i), Expr::cell(array, j));
            let exchange = |part: &Expr| {
                [(&a, &b), (&b, &a)].iter().find(|(old, _)| old.same(part)).map(|(_, new)| (*new).clone())
            };
            let exchanged = known.iter().map(|formula| formula.replace(&|part| exchange(part)));
            let rearranged =
                known.iter().flat_map(equalities).filter(|(a, b)| a.same(array) || b.same(array));
            let rearranged = rearranged.map(|(a, b)| {
                Expr::new(ExprKind::Permutation(
                    Box::new(array.clone()),
                    Box::new(if a.same(array) { b } else { a }.clone()),
                ))
            });
            known = exchanged.chain(rearranged).collect();
        }
        CommandKind::Assign(assignments) => {
            let olds: Vec<Option<Expr>> = assignments
                .iter()
                .map(|(target, _)| old_value(translation, target, assignments, &known, holds_before))
                .collect();
            let in_new_terms = |expr: &Expr| {
                let old = |part: &Expr| {
                    assignments.iter().zip(&olds).find(|((target, _), _)| target.same(part))?.1.clone()
                };
                expr.replace(&|part| old(part))
            };
            let equations = assignments.iter().map(|(target, value)| match value.kind {
                ExprKind::Bool(true) => target.clone(),
                ExprKind::Bool(false) => negation(translation, target),
                _ if !mentions(&in_new_terms(value), target) => {
                    Expr::compare(target.clone(), Comparison::Eq, in_new_terms(value))
                }
                // Its old value is gone, and all that is left to say is what it is a multiple of.
                _ => as_multiple(translation, target, value).unwrap_or(Expr::new(ExprKind::Bool(true))),
            });
            known = known
                .iter()
                .map(in_new_terms)
                .chain(equations)
                .map(|formula| simplified(translation, &formula))
                .collect();
            known = known.iter().flat_map(|formula| simple_conjuncts(translation, formula)).collect();
        }
        CommandKind::Choose(target, range) => {
            let ends =
                range.as_deref().filter(|(low, high)| !mentions(low, target) && !mentions(high, target));
            let bounds = ends.into_iter().flat_map(|(low, high)| [(low, target), (target, high)]);
            known.extend(bounds.map(|(a, b)| Expr::compare(a.clone(), Comparison::Le, b.clone())));
        }
        CommandKind::Call(call) => known.extend(call.promises(translation.callees)),
        CommandKind::Skip | CommandKind::Hole => {}
    }
    known
}

fn as_multiple(translation: &Translation, target: &Expr, value: &Expr) -> Option<Expr> {
    let ExprKind::Binary(BinaryOp::Mul, a, b) = simplified(translation, value).kind else { return None };
    let factor = [*a, *b].into_iter().find(|factor| matches!(factor.kind, ExprKind::Number(_)))?;
    (translation.term(target).sort() == Sort::Int).then(|| match factor.same(&Expr::integer(2)) {
        true => Expr::new(ExprKind::Builtin(Builtin::Even, vec![target.clone()])),
        false => Expr::compare(
            Expr::binary(target.clone(), BinaryOp::Mod, factor),
            Comparison::Eq,
            Expr::integer(0),
        ),
    })
}

/// What `target` was before the assignments, in terms of the state after them.
fn old_value(
    translation: &Translation,
    target: &Expr,
    assignments: &[(Expr, Expr)],
    known: &[Expr],
    holds_before: &mut impl FnMut(&Expr) -> bool,
) -> Option<Expr> {
    let is_stable = |expr: &Expr| assignments.iter().all(|(written, _)| !mentions(expr, written));
    if let Some((copy, _)) = assignments.iter().find(|(_, value)| value.same(target)) {
        return Some(copy.clone());
    }
    let mut sides = known.iter().flat_map(equalities).flat_map(|(a, b)| [(a, b), (b, a)]);
    if let Some((_, value)) = sides.find(|(side, value)| side.same(target) && is_stable(value)) {
        return Some(value.clone());
    }
    // Undoes the assignment's operations from the outside in.
    let (mut value, mut result) =
        (&assignments.iter().find(|(written, _)| written.same(target))?.1, target.clone());
    while !value.same(target) {
        (value, result) = match &value.kind {
            ExprKind::Binary(BinaryOp::Add, a, b) if a.same(b) => {
                (&**a, Expr::binary(result, BinaryOp::Div, Expr::integer(2)))
            }
            ExprKind::Binary(BinaryOp::Div, a, b) if is_stable(b) => {
                let left_over = Expr::binary((**a).clone(), BinaryOp::Mod, (**b).clone());
                let leaves = |remainder: &i64| {
                    holds_before(&Expr::compare(left_over.clone(), Comparison::Eq, Expr::integer(*remainder)))
                };
                let remainder =
                    if translation.term(a).sort() == Sort::Real { 0 } else { (0..4).find(leaves)? };
                (&**a, offset(&Expr::binary((**b).clone(), BinaryOp::Mul, result), remainder))
            }
            _ => undone(value, &result)
                .find(|(_, other, _)| is_stable(other))
                .map(|(operand, _, it)| (operand, it))?,
        };
    }
    Some(result)
}

/// The program's variables of one sort, as expressions.
pub(crate) fn variables_of(translation: &Translation, wanted: impl Fn(Sort) -> bool) -> Vec<Expr> {
    let names = translation.program.variables.iter().map(|declared| &declared.name);
    names
        .filter(|name| translation.variable(name).is_some_and(|term| wanted(term.sort())))
        .map(Expr::variable)
        .collect()
}
