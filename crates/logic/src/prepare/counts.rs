//! States permutations as a user's own `count` would: each value occurs equally often on both sides.
//!
//! That is their definition, so the result follows from the query. The counts then have all the laws of sums, and
//! meet those that the query has. What holds of every element is not carried along them, so this is only a second try.

use super::parts::Link;
use super::permutation::{agree_outside, element};
use crate::{Combiner, Element, Op, Query, Sort, Term};

/// `None` if it has no permutation with a range.
pub(crate) fn with_permutations_as_counts<'a>(query: &Query<'a>) -> Option<Query<'a>> {
    let has_range = |part: &Term| part.is_permutation() && part.args().len() > 2;
    query.facts.iter().any(|fact| fact.any(&mut |part| has_range(part))).then_some(())?;
    // `v = a[k]` makes another function than `a[k] = v` does.
    let array = Term::variable("#a", Sort::Array(Element::Int));
    let flipped = count(&array, &Term::int(0), [&Term::int(0); 2], true);
    let is_flipped = query.facts.iter().any(|fact| fact.any(&mut |part| part.op() == flipped.op()));
    let given = || query.facts.iter().flat_map(Term::conjuncts);
    // Stretches that agree cell by cell have the same counts. Saying so also shows where to split the others.
    let copies = given().filter(|it| !it.is_permutation()).filter_map(Link::of);
    let copies = copies.map(|it| {
        same_counts(it.arrays.each_ref(), it.ranges.each_ref().map(|it| it.each_ref()), is_flipped)
    });
    // What only orders the elements has no bearing on counts, and many instances.
    let may_bear = |fact: &&Term| {
        *fact.op() != Op::Forall
            || fact.any(&mut |part| part.is_fold() || part.is_permutation() || *part.op() == Op::Eq)
    };
    let facts = copies.chain(given().filter(may_bear).map(|it| restated(it, is_flipped)));
    Some(Query { theory: query.theory, facts: facts.collect() })
}

fn same_counts(arrays: [&Term; 2], ranges: [[&Term; 2]; 2], is_flipped: bool) -> Term {
    let value = element(arrays[0]);
    let [left, right] = [0, 1].map(|side| count(arrays[side], &value, ranges[side], is_flipped));
    Term::forall(vec![value], &left.equals(&right))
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
    match term.parts() {
        (Op::Permutation, [a, b, low, high]) => {
            same_counts([a, b], [[low, high]; 2], is_flipped).and(&agree_outside(a, b, &term.args()[2..]))
        }
        (Op::SameMultiset, [a, b, low, high, b_low, b_high]) => {
            same_counts([a, b], [[low, high], [b_low, b_high]], is_flipped)
                .and(&Term::same_length((low, high), (b_low, b_high)))
        }
        _ => term.clone(),
    }
}
