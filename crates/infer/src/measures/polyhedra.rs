//! A transition as a union of polyhedra. What is not linear is an atom of which little or nothing is known, so the union
//! may be too large, and never too small.

use itertools::Itertools;
use liffig_logic::builtin::Atoms;
use liffig_logic::{Linear, Number, Op, Sort, Term};
use liffig_verify::termination::Transition;

use super::Ranker;

/// Of one transition. Further disjunctions are ignored.
const MOST_CASES: usize = 12;

/// Conjunctions of comparisons, of which one holds whenever the transition is taken.
pub(super) fn cases(ranker: &mut Ranker, transition: &Transition, variables: &[Term]) -> Vec<Vec<Term>> {
    let mut facts: Vec<Term> = transition
        .facts
        .iter()
        .flat_map(Term::conjuncts)
        .filter(|it| is_quantifier_free(it))
        .cloned()
        .collect();
    let values: Vec<Term> = variables.iter().map(|it| it.substitute(&transition.updates)).collect();
    let mut meanings = Vec::new();
    for term in facts.iter().chain(&values).filter(|it| is_quantifier_free(it)) {
        term.walk(&mut |part| meanings.extend(meaning(part)));
    }
    facts.extend(meanings.into_iter().unique());
    let (mut open, mut found) = (vec![(Vec::new(), facts)], Vec::new());
    while let Some((mut literals, formulas)) = open.pop() {
        let mut clauses = Vec::new();
        formulas.iter().for_each(|formula| flatten(formula, &mut literals, &mut clauses));
        let known = Transition { facts: literals.clone(), ..transition.clone() };
        let mut follows = |formula: Term| ranker.holds(&known.implies(formula), false);
        let Some(mut disjuncts) = clauses.pop() else {
            found.extend((!follows(Term::bool(false))).then_some(literals));
            continue;
        };
        disjuncts.retain(|it| !follows(!it));
        if found.len() + open.len() + disjuncts.len() > MOST_CASES {
            disjuncts = vec![Term::bool(true)];
        } else if let Some(settled) =
            disjuncts.iter().find(|it| disjuncts.len() > 1 && follows((*it).clone()))
        {
            disjuncts = vec![settled.clone()];
        }
        let rest = || clauses.iter().map(|it| Term::some(it.clone()));
        open.extend(disjuncts.into_iter().rev().map(|it| (literals.clone(), rest().chain([it]).collect())));
    }
    found
}

fn is_quantifier_free(term: &Term) -> bool {
    !term.any(&mut |part| part.as_quantified().is_some() || part.is_fold()) && term.is_ground()
}

/// What is linear about an operation that is not.
fn meaning(term: &Term) -> Option<Term> {
    match term.parts() {
        (Op::Ite, [test, a, b]) if term.sort().is_number() => {
            Some(test.ite(&term.equals(a), &term.equals(b)))
        }
        (Op::Mul, [a, b]) if a == b => Some(Term::int(0).le(term)),
        (Op::Div | Op::Mod, [a, b]) if term.sort() == Sort::Int => {
            let rest = a.modulo(b).within(&Term::int(0), &b.offset(-1));
            Some(match b.as_number() {
                Some(_) => {
                    Term::int(0).lt(b).implies(&rest.and(&a.equals(&a.over(b).times(b).plus(&a.modulo(b)))))
                }
                None => Term::int(0).lt(b).implies(&rest),
            })
        }
        _ => None,
    }
}

fn flatten(formula: &Term, literals: &mut Vec<Term>, clauses: &mut Vec<Vec<Term>>) {
    match formula.parts() {
        (Op::And, parts) => parts.iter().for_each(|part| flatten(part, literals, clauses)),
        (Op::Or, parts) => clauses.push(parts.to_vec()),
        (Op::Ite, [test, a, b]) => clauses.push(vec![test.and(a), (!test).and(b)]),
        (Op::Not, [inner])
            if let (Op::Eq, [a, b]) = inner.parts()
                && a.sort().is_number() =>
        {
            clauses.push(vec![a.lt(b), b.lt(a)])
        }
        _ if liffig_semantics::is_informal(formula) || literals.contains(formula) => {}
        _ => literals.push(formula.clone()),
    }
}

/// Forms that are not negative where the `literals` hold.
pub(super) fn rows(atoms: &mut Atoms, literals: &[Term]) -> Vec<Linear> {
    let mut rows = Vec::new();
    for literal in literals {
        let (op @ (Op::Le | Op::Lt | Op::Eq), [low, high]) = literal.parts() else { continue };
        if !low.sort().is_number() {
            continue;
        }
        let slack = atoms.form(high).minus(&atoms.form(low));
        rows.extend((*op == Op::Eq).then(|| slack.negated()));
        rows.push(if low.sort() == Sort::Int { tightened(slack, *op == Op::Lt) } else { slack });
    }
    rows.into_iter().filter(|row| !row.terms.is_empty()).unique().collect()
}

/// Over the integers `2*y > 0` is `y - 1 >= 0`.
fn tightened(slack: Linear, is_strict: bool) -> Linear {
    let slack = slack.shifted(&(-i64::from(is_strict)).into());
    let divisor = slack.terms.iter().fold(Number::ZERO, |divisor, (_, it)| divisor.gcd(it));
    slack.map(|it| it.ratio(&divisor).map_or(it.clone(), |it| it.floor()))
}
