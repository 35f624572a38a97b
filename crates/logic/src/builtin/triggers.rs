//! Reads from a quantifier's body at which terms it is worth instantiating.

use super::atoms::head_of;
use crate::{Fingerprint, Number, Op, Sort, Term, fingerprint};

/// The `c` of a term that is `variable + c`.
pub(crate) fn offset_from(term: &Term, variable: &Term) -> Option<Term> {
    match term.parts() {
        _ if term == variable => term.sort().is_number().then(|| Term::number(Number::ZERO, term.sort())),
        (Op::Add, [a, b]) if !b.contains(variable) => Some(offset_from(a, variable)?.plus(b)),
        (Op::Add, [a, b]) if !a.contains(variable) => Some(offset_from(b, variable)?.plus(a)),
        _ => None,
    }
}

/// What `variable` is where `term`, which is `variable + c` or `c - variable`, equals `value`.
pub(crate) fn solve(term: &Term, variable: &Term, value: &Term) -> Option<Term> {
    let is_zero = |term: &Term| term.as_number().is_some_and(Number::is_zero);
    match term.parts() {
        _ if term == variable => Some(value.clone()),
        (Op::Pair, own) => {
            own.iter().zip(value.as_pair()?).find_map(|(own, given)| solve(own, variable, given))
        }
        (Op::ToReal, [inner]) => match value.parts() {
            (Op::ToReal, [integer]) => solve(inner, variable, integer),
            _ => None,
        },
        (Op::Add, [a, b]) => {
            let (with, without) = if a.contains(variable) { (a, b) } else { (b, a) };
            let rest = if is_zero(without) { value.clone() } else { value.minus(without) };
            if without.contains(variable) { None } else { solve(with, variable, &rest) }
        }
        (Op::Mul, [sign, inner]) if sign.as_number() == Some(&(-1).into()) => {
            solve(inner, variable, &value.negative())
        }
        _ => None,
    }
}

/// An argument of an application in a quantifier's body that determines one variable.
pub(super) struct Trigger<'a> {
    pub head: Fingerprint,
    pub position: usize,
    pub argument: &'a Term,
}

/// Where a variable occurs in a body.
#[derive(Default)]
pub(super) struct Occurrences<'a> {
    pub triggers: Vec<Trigger<'a>>,
    /// Values at which it meets an index that the body stores at or reads, or an end of its range.
    pub stored: Vec<Term>,
    pub ends: Vec<Term>,
}

pub(super) fn occurrences<'a>(variable: &Term, body: &'a Term) -> Occurrences<'a> {
    let mut found = Occurrences::default();
    body.walk(&mut |term| match term.parts() {
        (Op::Select, [array, index]) if index.contains(variable) => {
            let mut arrays = vec![array];
            while let Some(array) = arrays.pop() {
                match array.parts() {
                    (Op::Store, [below, at, _]) => {
                        found.stored.extend(solve(index, variable, at));
                        arrays.push(below);
                    }
                    (Op::Ite, [_, a, b]) => arrays.extend([a, b]),
                    _ => found.triggers.push(Trigger {
                        head: head_of(&array.select(index)),
                        position: 1,
                        argument: index,
                    }),
                }
            }
        }
        (Op::Apply(_) | Op::Fold(..) | Op::Div | Op::Mod | Op::Pow, args) => {
            let mentioning =
                args.iter().enumerate().filter(|(_, arg)| !arg.sort().is_array() && arg.contains(variable));
            found.triggers.extend(mentioning.map(|(position, argument)| Trigger {
                head: head_of(term),
                position,
                argument,
            }));
        }
        _ => {}
    });
    // A read that only the body has is no atom yet, as is the `a[k]` of `forall j: a[j] != a[k]`.
    body.walk(&mut |term| {
        if let (Op::Select, [_, index]) = term.parts()
            && !term.contains(variable)
        {
            let head = head_of(term);
            let matching = found.triggers.iter().filter(|trigger| trigger.head == head);
            found.stored.extend(matching.filter_map(|trigger| solve(trigger.argument, variable, index)));
        }
    });
    for part in body.disjuncts() {
        match (!part).parts() {
            (Op::Le | Op::Eq, [a, b]) if a.sort() == variable.sort() && a.sort().is_number() => {
                found.ends.extend(solve(&a.minus(b), variable, &Term::int(0).cast(a.sort())));
            }
            (Op::Lt, [a, b]) if a.sort() == Sort::Int => {
                found.ends.extend(solve(&a.minus(b), variable, &Term::int(-1)))
            }
            _ => {}
        }
    }
    found
}

/// The values of `variables` for which `pattern` is `call`, if each has an argument to itself.
pub(super) fn match_call(pattern: &Term, variables: &[Term], call: &Term) -> Option<Vec<Term>> {
    let value = |variable: &Term| {
        let is_own =
            |argument: &Term| variables.iter().all(|other| argument.contains(other) == (other == variable));
        let mut own = pattern.operands().zip(call.operands()).filter(|(argument, _)| is_own(argument));
        own.find_map(|(argument, given)| solve(argument, variable, given))
            .filter(|value| value.sort() == variable.sort())
    };
    variables.iter().map(value).collect()
}

/// Whether it reads a matrix that nothing has been stored into.
fn is_plain_cell(term: &Term) -> bool {
    matches!(term.parts(), (Op::Select, [matrix, index]) if matrix.as_variable().is_some() && index.as_pair().is_some())
}

/// The calls in `body` that each determine several variables, and all that there are. Matching them whole
/// spares trying every value of one variable with every value of the next.
pub(super) fn patterns<'a>(variables: &[Term], body: &'a Term) -> Vec<&'a Term> {
    let mut found = Vec::new();
    body.walk(&mut |term| {
        if variables.len() > 1
            && (matches!(term.op(), Op::Apply(_) | Op::Fold(..)) || is_plain_cell(term))
            && match_call(term, variables, term).is_some()
        {
            found.push(term);
        }
    });
    found
}

/// A `forall` apart from the names of its variables and the terms that mention none of them. Only of one that has
/// quantifiers inside, or a variable that no trigger determines.
pub(super) fn shape_without_triggers(formula: &Term) -> Option<Fingerprint> {
    fn shape<'t>(term: &'t Term, bound: &mut Vec<&'t Term>) -> Option<Fingerprint> {
        if term.as_variable().is_some() {
            return bound.iter().rposition(|variable| *variable == term).map(|position| position as u128 + 1);
        }
        let outer = bound.len();
        bound.extend(term.as_quantified().into_iter().flat_map(|(variables, _)| variables));
        let parts: Vec<Option<Fingerprint>> = term.args().iter().map(|arg| shape(arg, bound)).collect();
        bound.truncate(outer);
        let own = || Term::node(term.op().clone(), Vec::new(), term.sort()).fingerprint();
        parts
            .iter()
            .any(Option::is_some)
            .then(|| fingerprint(parts.iter().map(|part| part.unwrap_or(0)).chain([own()])))
    }
    let (variables, body) = formula.as_quantified()?;
    let has_trigger = |variable: &Term| {
        occurrences(variable, body)
            .triggers
            .iter()
            .any(|it| solve(it.argument, variable, it.argument).is_some())
    };
    let is_flat = !body.any(&mut |part| part.as_quantified().is_some());
    if is_flat && variables.iter().all(has_trigger) { None } else { shape(formula, &mut Vec::new()) }
}

/// A `forall` that makes one claim of every integer in a range.
pub(crate) struct Segment {
    pub ends: [Term; 2],
    /// Of [`Segment::index`].
    pub claim: Term,
}

impl Segment {
    pub fn index() -> Term {
        Term::variable("#index", Sort::Int)
    }

    pub fn of(formula: &Term) -> Option<Segment> {
        let (Op::Forall, [index, body]) = formula.parts() else { return None };
        let [below, above, claim @ ..] = body.disjuncts() else { return None };
        let ((Op::Lt, [first, low]), (Op::Lt, [high, last])) = (below.parts(), above.parts()) else {
            return None;
        };
        (first == index && last == index && !low.contains(index) && !high.contains(index)).then_some(())?;
        (index.sort() == Sort::Int && (*index == Self::index() || !body.contains(&Self::index())))
            .then_some(())?;
        let claim = Term::some(claim.to_vec()).substitute(&[(index.clone(), Self::index())]);
        Some(Segment { ends: [low.clone(), high.clone()], claim })
    }
}

/// The values of `variable` that give a segment which `body` denies an end of a known one with the same claim.
pub(super) fn aligning(variable: &Term, body: &Term, known: &[Segment]) -> Vec<Term> {
    let mut values = Vec::new();
    for denied in body.disjuncts().iter().filter_map(|part| Segment::of(&!part)) {
        for known in known.iter().filter(|known| known.claim == denied.claim) {
            let ends = denied.ends.iter().zip(&known.ends).filter(|(end, _)| end.contains(variable));
            values.extend(ends.filter_map(|(end, known)| solve(end, variable, known)));
        }
    }
    values
}
