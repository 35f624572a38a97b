//! Says what a permutation is, in terms of counts and index maps.
//!
//! Two segments are permutations of each other exactly if each value occurs equally often in both, as Why3's library
//! defines it. A count follows a store by plain arithmetic, so a swap visibly keeps it. This definition may stand anywhere.
//! A permutation that is assumed also has a bijection between its indexes, here a Skolem function of the permutation's
//! own arguments, by which what holds of every element carries over. The true counts and bijections satisfy all that is
//! said of them, so a model of the query gives one of the result. The search for a model asks for more: a few swaps.

use super::Aim;
use super::parts;
use crate::{Op, Sort, Term};

/// `#count(a, e, low, high)` is how often `e` occurs in `a[low..high]`. With no range it counts relative
/// to some one array from which `a` differs in finitely many cells, and `#family(a)` says which.
pub(crate) const COUNT: &str = "#count";

/// Where a search for a model puts the cells of an array that has no range: few, and around the usual first index.
const WINDOW: (i64, i64) = (-1, 4);

/// A count over a constant range with up to so many cells is a sum; each cell doubles the cases.
const LONGEST_WRITTEN_OUT: i64 = 3;

/// The result may take `facts` for granted.
pub(super) fn expand(formula: &Term, aim: Aim, facts: &[Term]) -> Term {
    if !formula.any(&mut |part| part.is_permutation()) {
        return formula.clone();
    }
    match (formula.parts(), aim) {
        ((Op::Not, [denied]), Aim::Refute) if denied.is_permutation() => !define(
            &denied.map_args(|part| define_all(part, aim)),
            aim,
            &parts::counting_lemmas(denied, facts),
        ),
        ((Op::Permutation, [a, b, range @ ..]), Aim::Refute) => {
            definition(a, b, range, &Term::bool(true)).and(&index_maps(formula, [(a, range), (b, range)]))
        }
        ((Op::Permutation, [a, b, range @ ..]), Aim::Model { swaps }) => {
            let (in_range, rearranged) = after_swaps(a, b, range, swaps);
            in_range.and(&b.equals(&rearranged))
        }
        ((Op::SameMultiset, [a, b, ends @ ..]), _) => {
            let (range, b_range) = ends.split_at(2);
            match aim {
                Aim::Refute => {
                    let sides = [(a, range), (b, b_range)];
                    same_counts(sides, count, &Term::bool(true))
                        .and(&same_length(sides))
                        .and(&index_maps(formula, sides))
                }
                Aim::ConstantArrays => formula.clone(),
                Aim::Model { swaps } => {
                    let (in_range, rearranged) = after_swaps(a, b, range, swaps);
                    in_range.and(&same_sequence([(&rearranged, range), (b, b_range)]))
                }
            }
        }
        ((Op::And | Op::Or | Op::Forall | Op::Exists, _), _) => {
            formula.map_args(|part| expand(part, aim, facts))
        }
        _ => define_all(formula, aim),
    }
}

/// Under a negation or an equivalence, only the exact definition will do.
fn define_all(term: &Term, aim: Aim) -> Term {
    define(&term.map_args(|part| define_all(part, aim)), aim, &Term::bool(true))
}

/// `lemmas` hold of every [`element`]. A denial then has them of the element whose counts differ.
fn define(term: &Term, aim: Aim, lemmas: &Term) -> Term {
    match (term.parts(), aim) {
        ((Op::Permutation, [a, b]), Aim::Model { .. }) => {
            definition(a, b, &[Term::int(WINDOW.0), Term::int(WINDOW.1)], lemmas)
        }
        ((Op::Permutation, [a, b, range @ ..]), _) => definition(a, b, range, lemmas),
        ((Op::SameMultiset, [a, b, ends @ ..]), _) => {
            let sides = [(a, &ends[..2]), (b, &ends[2..])];
            let by_counts = same_counts(sides, count, lemmas).and(&same_length(sides));
            if aim != Aim::Refute {
                return by_counts;
            }
            // Both further cases imply the first. They stand for the lemma that equal stretches have equal counts.
            let originals = sides.map(|(array, range)| (original(array), range));
            let change = |array: &Term, e: &Term, range: &[Term]| {
                count(array, e, range).minus(&count(original(array), e, range))
            };
            Term::some([
                by_counts,
                same_sequence(sides),
                same_sequence(originals).and(&same_counts(sides, change, &Term::bool(true))),
            ])
        }
        _ => term.clone(),
    }
}

/// An array, with the ends of its range if it has one.
type Side<'a> = (&'a Term, &'a [Term]);

fn same_length([(_, range), (_, other)]: [Side; 2]) -> Term {
    Term::same_length((&range[0], &range[1]), (&other[0], &other[1]))
}

fn same_sequence([(a, range), (b, other)]: [Side; 2]) -> Term {
    a.same_sequence((&range[0], &range[1]), b, (&other[0], &other[1]), &Term::variable("#k", Sort::Int))
}

/// The variable that stands for any value that a cell of `array` might hold.
pub(super) fn element(array: &Term) -> Term {
    Term::variable("#e", array.select(&Term::int(0)).sort())
}

fn same_counts(
    [(a, range), (b, other)]: [Side; 2],
    count: impl Fn(&Term, &Term, &[Term]) -> Term,
    lemmas: &Term,
) -> Term {
    let e = element(a);
    Term::forall(vec![e.clone()], &count(a, &e, range).equals(&count(b, &e, other)).or(&!lemmas))
}

/// The array as it was before any store.
pub(super) fn original(array: &Term) -> &Term {
    if *array.op() == Op::Store { original(&array.args()[0]) } else { array }
}

fn inside(index: &Term, range: &[Term]) -> Term {
    if let [low, high] = range { index.within(low, high) } else { Term::bool(true) }
}

/// perm(a, b)  <=>  (forall e: count(a, e) = count(b, e)) & a and b agree outside the range
pub(super) fn definition(a: &Term, b: &Term, range: &[Term], lemmas: &Term) -> Term {
    let same_outside =
        if range.is_empty() { family(a).equals(&family(b)) } else { agree_outside(a, b, range) };
    same_counts([(a, range), (b, range)], count, lemmas).and(&same_outside)
}

pub(super) fn agree_outside(a: &Term, b: &Term, range: &[Term]) -> Term {
    let k = Term::variable("#k", Sort::Int);
    Term::forall(vec![k.clone()], &inside(&k, range).or(&a.select(&k).equals(&b.select(&k))))
}

fn family(array: &Term) -> Term {
    Term::apply("#family", vec![original(array).clone()], Sort::Int)
}

/// count(a[i := v], e) = count(a, e) + [v = e] - [a[i] = e]  for i in the range
pub(super) fn count(array: &Term, e: &Term, range: &[Term]) -> Term {
    let opaque = || match range.iter().map(|end| end.as_number()?.to_i64()).collect::<Vec<_>>()[..] {
        [Some(low), Some(high)] if high.saturating_sub(low) < LONGEST_WRITTEN_OUT => {
            count_cells(array, e, low..=high)
        }
        _ => Term::apply(COUNT, [array, e].into_iter().chain(range).cloned().collect(), Sort::Int),
    };
    let (Op::Store, [below, index, value]) = array.parts() else { return opaque() };
    if let (Op::Store, [original, other, _]) = below.parts()
        && *array == original.swapped(other, index)
    {
        let stays_inside = inside(index, range).and(&inside(other, range));
        let change =
            change(original, other, &below.args()[2], e, range).plus(&change(below, index, value, e, range));
        return count(original, e, range).plus(&stays_inside.ite(&Term::int(0), &change));
    }
    count(below, e, range).plus(&change(below, index, value, e, range))
}

/// How many of these cells hold `e`.
pub(crate) fn count_cells(array: &Term, e: &Term, cells: std::ops::RangeInclusive<i64>) -> Term {
    let hits = cells.map(|cell| array.select(&Term::int(cell)).equals(e).ite(&Term::int(1), &Term::int(0)));
    hits.fold(Term::int(0), |sum, hit| sum.plus(&hit))
}

fn change(array: &Term, index: &Term, value: &Term, e: &Term, range: &[Term]) -> Term {
    let is_e = |value: &Term| value.equals(e).ite(&Term::int(1), &Term::int(0));
    inside(index, range).ite(&is_e(value).minus(&is_e(&array.select(index))), &Term::int(0))
}

/// perm(a, b)  =>  a[k] = b[p(k)] for a bijection p between the ranges, and the same of its inverse.
fn index_maps(permutation: &Term, [a, b]: [Side; 2]) -> Term {
    let map = |back: bool, index: &Term| {
        let (arrays, ends) = permutation.args().split_at(2);
        let args = arrays.iter().chain([index]).chain(ends).cloned().collect();
        Term::apply(if back { "#back" } else { "#forth" }, args, Sort::Int)
    };
    let k = Term::variable("#k", Sort::Int);
    Term::all([(false, a, b), (true, b, a)].map(|(back, (from, range), (to, to_range))| {
        let image = map(back, &k);
        let facts = [
            inside(&image, to_range),
            from.select(&k).equals(&to.select(&image)),
            map(!back, &image).equals(&k),
        ];
        Term::forall(vec![k.clone()], &inside(&k, range).implies(&Term::all(facts)))
    }))
}

/// That the swaps stay in range, and `a` after them.
fn after_swaps(a: &Term, b: &Term, range: &[Term], swaps: usize) -> (Term, Term) {
    let mut conditions = Vec::new();
    let mut rearranged = a.clone();
    for swap in 0..swaps {
        let [i, j] =
            ["i", "j"].map(|end| Term::variable(format!("#{end}{swap}.{:x}", b.fingerprint()), Sort::Int));
        conditions.push(inside(&i, range).and(&inside(&j, range)));
        rearranged = rearranged.swapped(&i, &j);
    }
    (Term::all(conditions), rearranged)
}
