//! Guesses at measures, taken from the comparisons that guards and assertions make.

use itertools::Itertools;
use liffig_logic::{Sort, Term};
use liffig_semantics::{Translation, is_informal};
use liffig_syntax::{BinaryOp, Builtin, CommandKind, Comparison, DefId, Expr, ExprKind};
use liffig_verify::termination::Transition;
use rustc_hash::FxHashSet;

use crate::phrasing::Candidate;

/// Of each kind of guess. A loop with more comparisons than this is seldom ranked by a later one.
const MOST_SIMPLE: usize = 60;
/// So many of the changing variables are also tried in pairs.
const MOST_PAIRED: usize = 6;

pub(crate) fn for_def(translation: &Translation, id: DefId) -> Vec<Candidate> {
    let def = &translation.program.defs[id];
    let parameters =
        def.parameters.iter().map(|parameter| Expr::new(ExprKind::Bound(parameter.name.clone())));
    guess(
        translation,
        &|expr| translation.term_within(id, expr),
        def.body.iter().collect(),
        parameters.collect(),
    )
}

/// The written measures first, then guesses from the guards, then from the assertions.
pub(super) fn for_loop(translation: &Translation, part: &[&Transition]) -> Vec<Candidate> {
    let program = translation.program;
    let labels = || part.iter().map(|it| &program.labels[it.from]);
    let commands =
        part.iter().flat_map(|it| &it.triples).flat_map(|triple| &program.triples[*triple].commands);
    let tests =
        commands.filter_map(|it| if let CommandKind::Test(test) = &it.kind { Some(test) } else { None });
    let start = program.start.map(|start| &program.labels[start].assertion);
    let formulas = tests.chain(labels().map(|label| &label.assertion)).chain(start).collect();
    let changing = Term::free_variables(part.iter().flat_map(|it| &it.updates).map(|(variable, _)| variable));
    let changing =
        changing.iter().filter_map(Term::as_variable).filter(|it| translation.variable(it).is_some());
    let written = labels().flat_map(|label| &label.decreases).flat_map(|decreases| &decreases.measure);
    let written = written.map(|expr| Candidate { expr: expr.clone(), term: translation.term(expr) });
    let written = written.filter(|measure| measure.term.sort().is_number() && !is_informal(&measure.term));
    written
        .chain(guess(
            translation,
            &|expr| translation.term(expr),
            formulas,
            changing.map(Expr::variable).collect(),
        ))
        .collect()
}

/// The lesser and the greater of two `variables` or of two of the first `guesses`, and their negatives.
pub(super) fn piecewise(
    translation: &Translation,
    guesses: &[Candidate],
    variables: &[Term],
) -> Vec<Candidate> {
    let changing = variables.iter().filter_map(Term::as_variable);
    let changing =
        changing.filter(|name| translation.program.variable(name).is_some_and(|it| it.is_assigned));
    let changing: Vec<Expr> = changing.take(MOST_PAIRED).map(Expr::variable).collect();
    let first = guesses.iter().take(MOST_PAIRED / 2).map(|it| &it.expr);
    let pairs = changing.iter().tuple_combinations().chain(first.tuple_combinations());
    let extremes = pairs.flat_map(|(a, b)| {
        [Builtin::Max, Builtin::Min].map(|it| Expr::new(ExprKind::Builtin(it, vec![a.clone(), b.clone()])))
    });
    let signed = extremes.flat_map(|it| [it.clone(), Expr::new(ExprKind::Negate(Box::new(it)))]);
    signed
        .map(|expr| Candidate { term: translation.term(&expr), expr })
        .unique_by(|it| it.term.clone())
        .collect()
}

/// `formulas` are searched for comparisons; `changing` are the variables that the cycles assign.
fn guess<'a>(
    translation: &'a Translation,
    term: &dyn Fn(&Expr) -> Term,
    mut formulas: Vec<&'a Expr>,
    changing: Vec<Expr>,
) -> Vec<Candidate> {
    let sort = |expr: &Expr| term(expr).sort();
    let (mut certain, mut reversed) = (Vec::new(), Vec::new());
    let mut followed = FxHashSet::default();
    formulas.reverse();
    while let Some(formula) = formulas.pop().filter(|_| certain.len() < 4 * MOST_SIMPLE) {
        formula.walk(&mut |part| match &part.kind {
            ExprKind::Label(label) if followed.insert(*label) => {
                formulas.push(&translation.program.labels[*label].assertion)
            }
            ExprKind::Compare(first, rest) => {
                let mut lefts = vec![&**first];
                for (comparison, right) in rest {
                    // In `0 <= i <= j <= n`, each is a bound on all the others.
                    for left in lefts.iter().rev() {
                        let (low, high) = if matches!(comparison, Comparison::Gt | Comparison::Ge) {
                            (right, *left)
                        } else {
                            (*left, right)
                        };
                        certain.push(difference(high, low));
                        reversed.push(difference(low, high));
                    }
                    lefts.push(right);
                }
            }
            ExprKind::Segment(segment) => {
                reversed.extend(segment.sides().iter().map(|side| difference(&side.high, &side.low)))
            }
            ExprKind::Quantified(quantified) => {
                reversed.extend(quantified.range.iter().map(|(low, high)| difference(high, low)))
            }
            _ => {}
        });
    }
    let numbers: Vec<&Expr> = changing.iter().filter(|variable| sort(variable).is_number()).collect();
    let mut others: Vec<Expr> = numbers.iter().map(|variable| (*variable).clone()).collect();
    for flag in changing.iter().filter(|variable| sort(variable) == Sort::Bool) {
        let count = |a, b| {
            Expr::new(ExprKind::Conditional(
                Box::new(flag.clone()),
                Box::new(Expr::integer(a)),
                Box::new(Expr::integer(b)),
            ))
        };
        others.extend([count(0, 1), count(1, 0)]);
    }
    let size = |expr: &Expr| Expr::new(ExprKind::Builtin(Builtin::Abs, vec![expr.clone()]));
    let mut last: Vec<Expr> = numbers.iter().map(|variable| size(variable)).collect();
    last.extend(certain.iter().take(MOST_PAIRED).map(size));
    let few = &numbers[..numbers.len().min(MOST_PAIRED)];
    for (position, a) in few.iter().enumerate() {
        last.extend(few[..position].iter().flat_map(|b| {
            [Expr::binary((*b).clone(), BinaryOp::Add, (*a).clone()), difference(a, b), difference(b, a)]
        }));
    }
    let constants =
        translation.program.variables.iter().filter(|variable| !variable.is_assigned).take(MOST_PAIRED);
    for constant in constants.map(|constant| Expr::variable(&constant.name)) {
        last.extend(
            few.iter()
                .flat_map(|variable| [difference(&constant, variable), difference(variable, &constant)]),
        );
    }
    last.extend(few.iter().map(|variable| difference(&Expr::integer(0), variable)));
    // Variables that only exchange their values stay above the least of them.
    if few.len() > 2 {
        let least = Expr::new(ExprKind::Builtin(Builtin::Min, few.iter().copied().cloned().collect()));
        last.extend(few.iter().map(|variable| difference(variable, &least)));
    }

    let mut seen = FxHashSet::default();
    let mut measures = |exprs: Vec<Expr>| {
        let all = exprs.into_iter().map(|expr| Candidate { term: term(&expr), expr });
        let usable = all.filter(|Candidate { term, .. }| {
            term.sort().is_number() && !is_informal(term) && term.as_number().is_none()
        });
        let mut kept: Vec<Candidate> =
            usable.filter(|measure| seen.insert(measure.term.fingerprint())).take(MOST_SIMPLE).collect();
        kept.sort_by_key(|measure| measure.term.size() / 8);
        kept
    };
    [certain, others, reversed, last].into_iter().flat_map(&mut measures).collect()
}

fn difference(high: &Expr, low: &Expr) -> Expr {
    match &low.kind {
        ExprKind::Number(digits)
            if matches!(&**digits, "0" | "1") && !matches!(high.kind, ExprKind::Number(_)) =>
        {
            high.clone()
        }
        _ => Expr::binary(high.clone(), BinaryOp::Sub, low.clone()),
    }
}
