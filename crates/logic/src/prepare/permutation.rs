//! Says what a permutation is, in terms of counts and index maps.

use super::Aim;
use crate::{Op, Sort, Term};

/// `#count(a, e, low, high)` is how often `e` occurs in `a[low..high]`. With no range it counts relative
/// to some one array from which `a` differs in finitely many cells, and `#family(a)` says which.
pub(crate) const COUNT: &str = "#count";

/// Where a search for a state puts the cells of an array that has no range.
const WINDOW: (i64, i64) = (-1, 4);

pub(super) fn expand(formula: &Term, aim: Aim) -> Term {
    if !formula.any(&mut |part| *part.op() == Op::Permutation) {
        return formula.clone();
    }
    match (formula.parts(), aim) {
        ((Op::Permutation, [a, b, range @ ..]), Aim::Refute) => {
            let maps = [index_map(a, b, range, false), index_map(a, b, range, true)];
            definition(a, b, range).and(&Term::all(maps))
        }
        ((Op::Permutation, [a, b, range @ ..]), Aim::Model { swaps }) => after_swaps(a, b, range, swaps),
        ((Op::And | Op::Or | Op::Forall | Op::Exists, _), _) => formula.map_args(|part| expand(part, aim)),
        _ => define_all(formula, aim),
    }
}

/// Under a negation or an equivalence, only the exact definition will do.
fn define_all(term: &Term, aim: Aim) -> Term {
    let term = term.map_args(|part| define_all(part, aim));
    match (term.parts(), aim) {
        ((Op::Permutation, [a, b]), Aim::Model { .. }) => {
            definition(a, b, &[Term::int(WINDOW.0), Term::int(WINDOW.1)])
        }
        ((Op::Permutation, [a, b, range @ ..]), _) => definition(a, b, range),
        _ => term,
    }
}

fn inside(index: &Term, range: &[Term]) -> Term {
    if let [low, high] = range { index.within(low, high) } else { Term::bool(true) }
}

/// perm(a, b)  <=>  (forall e: count(a, e) = count(b, e)) & a and b agree outside the range
fn definition(a: &Term, b: &Term, range: &[Term]) -> Term {
    let k = Term::variable("#k", Sort::Int);
    let e = Term::variable("#e", a.select(&k).sort());
    let same_counts = count(a, &e, range).equals(&count(b, &e, range));
    let same_outside = if range.is_empty() {
        family(a).equals(&family(b))
    } else {
        Term::forall(vec![k.clone()], &inside(&k, range).or(&a.select(&k).equals(&b.select(&k))))
    };
    Term::forall(vec![e], &same_counts).and(&same_outside)
}

fn family(array: &Term) -> Term {
    match array.parts() {
        (Op::Store, [below, ..]) => family(below),
        _ => Term::apply("#family", vec![array.clone()], Sort::Int),
    }
}

/// count(a[i := v], e) = count(a, e) + [v = e] - [a[i] = e]  for i in the range
fn count(array: &Term, e: &Term, range: &[Term]) -> Term {
    let opaque = || Term::apply(COUNT, [array, e].into_iter().chain(range).cloned().collect(), Sort::Int);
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

fn change(array: &Term, index: &Term, value: &Term, e: &Term, range: &[Term]) -> Term {
    let is_e = |value: &Term| value.equals(e).ite(&Term::int(1), &Term::int(0));
    inside(index, range).ite(&is_e(value).minus(&is_e(&array.select(index))), &Term::int(0))
}

/// perm(a, b)  =>  a[k] = b[p(k)] for a bijection p of the range; `back` says the same of its inverse.
fn index_map(a: &Term, b: &Term, range: &[Term], back: bool) -> Term {
    let map = |back: bool, index: &Term| {
        let args = [a, b, index].into_iter().chain(range).cloned().collect();
        Term::apply(if back { "#back" } else { "#forth" }, args, Sort::Int)
    };
    let (from, to) = if back { (b, a) } else { (a, b) };
    let k = Term::variable("#k", Sort::Int);
    let image = map(back, &k);
    let facts =
        [inside(&image, range), from.select(&k).equals(&to.select(&image)), map(!back, &image).equals(&k)];
    Term::forall(vec![k.clone()], &inside(&k, range).implies(&Term::all(facts)))
}

fn after_swaps(a: &Term, b: &Term, range: &[Term], swaps: usize) -> Term {
    let mut conditions = Vec::new();
    let mut rearranged = a.clone();
    for swap in 0..swaps {
        let [i, j] =
            ["i", "j"].map(|end| Term::variable(format!("#{end}{swap}.{:x}", b.fingerprint()), Sort::Int));
        conditions.push(inside(&i, range).and(&inside(&j, range)));
        rearranged = rearranged.swapped(&i, &j);
    }
    Term::all(conditions).and(&b.equals(&rearranged))
}
