//! States permutations as a user's own `count` would: each value occurs equally often on both sides.
//!
//! That is their definition, so the result is equivalent to the query. The counts then have all the laws of sums, and
//! meet those that the query has. What holds of every element is not carried along them, so this is only a second try.

use crate::{Combiner, Element, Op, Query, Sort, Term};

/// `None` if it has no permutation with a range.
pub(crate) fn with_permutations_as_counts<'a>(query: &Query<'a>) -> Option<Query<'a>> {
    let has_range = |part: &Term| part.is_permutation() && part.args().len() > 2;
    query.facts.iter().any(|fact| fact.any(&mut |part| has_range(part))).then_some(())?;
    // `v = a[k]` makes another function than `a[k] = v` does.
    let array = Term::variable("#a", Sort::Array(Element::Int));
    let flipped = count(&array, &Term::int(0), [&Term::int(0); 2], true);
    let is_flipped = query.facts.iter().any(|fact| fact.any(&mut |part| part.op() == flipped.op()));
    Some(Query {
        theory: query.theory,
        facts: query.facts.iter().map(|it| restated(it, is_flipped)).collect(),
    })
}

fn count(array: &Term, value: &Term, [low, high]: [&Term; 2], is_flipped: bool) -> Term {
    let index = Term::variable("#counted", Sort::Int);
    let cell = array.select(&index);
    let is_hit = if is_flipped { value.equals(&cell) } else { cell.equals(value) };
    Term::fold(Combiner::Sum, &index, (low, high), &is_hit.ite(&Term::int(1), &Term::int(0)))
}

fn restated(term: &Term, is_flipped: bool) -> Term {
    if !term.any(&mut |part| part.is_permutation()) {
        return term.clone();
    }
    let term = term.map_args(|part| restated(part, is_flipped));
    let same_counts = |a: &Term, range, b: &Term, b_range| {
        let value = super::permutation::element(a);
        let [left, right] =
            [(a, range), (b, b_range)].map(|(it, range)| count(it, &value, range, is_flipped));
        Term::forall(vec![value], &left.equals(&right))
    };
    match term.parts() {
        (Op::Permutation, [a, b, low, high]) => same_counts(a, [low, high], b, [low, high])
            .and(&super::permutation::agree_outside(a, b, &term.args()[2..])),
        (Op::SameMultiset, [a, b, low, high, b_low, b_high]) => {
            same_counts(a, [low, high], b, [b_low, b_high])
                .and(&Term::same_length((low, high), (b_low, b_high)))
        }
        _ => term.clone(),
    }
}
