//! A permutation of a part is one of the whole, and keeps what holds of every element of that part.
//!
//! The first rests on two lemmas about counting, each by induction on the length. With `prefix(a, e, i)` for how often
//! `e` occurs before the index `i`, from some fixed origin, a count over `l..h` is `prefix(h+1) - prefix(l)`. And two
//! stretches that agree cell by cell have the same counts. Both hold of any arrays and any ends, so the links only say
//! where they are of interest. The second holds because each element of the one part is an element of the other.

use itertools::{Itertools, iproduct};

use super::permutation::{count, definition, element, original};
use crate::builtin::{Segment, offset_from};
use crate::{Op, Sort, Term};

/// So many facts about the elements are carried over in all. Each is instantiated at every index in sight.
const MOST_CARRIED: usize = 64;

/// Two stretches that the query calls equal or rearranged, each with its first and last index.
#[derive(Clone)]
pub(super) struct Link {
    pub arrays: [Term; 2],
    pub ranges: [[Term; 2]; 2],
    /// The formula that says so.
    source: Term,
}

impl Link {
    pub fn of(formula: &Term) -> Option<Link> {
        let link = |arrays: [&Term; 2], ranges: [[&Term; 2]; 2]| Link {
            arrays: arrays.map(Term::clone),
            ranges: ranges.map(|ends| ends.map(Term::clone)),
            source: formula.clone(),
        };
        match formula.parts() {
            (Op::Permutation, [a, b, low, high]) => Some(link([a, b], [[low, high]; 2])),
            (Op::SameMultiset, [a, b, low, high, b_low, b_high]) => {
                Some(link([a, b], [[low, high], [b_low, b_high]]))
            }
            _ => {
                let (Segment { ends, claim }, index) = (Segment::of(formula)?, Segment::index());
                let (Op::Eq, [left, right]) = claim.parts() else { return None };
                let ((Op::Select, [a, i]), (Op::Select, [b, j])) = (left.parts(), right.parts()) else {
                    return None;
                };
                let shifts = [offset_from(i, &index)?, offset_from(j, &index)?];
                let [first, second] = shifts
                    .map(|by| ends.clone().map(|end| if by == Term::int(0) { end } else { end.plus(&by) }));
                (!a.contains(&index) && !b.contains(&index) && a.sort() == b.sort())
                    .then(|| link([a, b], [first.each_ref(), second.each_ref()]))
            }
        }
    }

    fn either_way(&self) -> [Link; 2] {
        let mut reversed = self.clone();
        reversed.arrays.reverse();
        reversed.ranges.reverse();
        [self.clone(), reversed]
    }

    /// Whether it is a permutation that is one of the facts, and not just a case of one.
    fn is_among(&self, facts: &[Term]) -> bool {
        self.source.is_permutation() && facts.contains(&self.source)
    }

    /// Whether it also says that the cells outside its range are equal.
    fn is_framed(&self) -> bool {
        *self.source.op() == Op::Permutation
    }

    /// That `range` has all of the second stretch. If the link is framed, or none of it.
    fn keeps_to(&self, [low, high]: &[Term; 2]) -> Term {
        let [first, last] = &self.ranges[1];
        let apart = [last.lt(first), last.lt(low), high.lt(first)].into_iter().filter(|_| self.is_framed());
        low.le(first).and(&last.le(high)).or(&Term::some(apart))
    }

    fn joins(&self, arrays: &[Term; 2]) -> bool {
        self.arrays.each_ref().map(original) == arrays.each_ref().map(original)
    }
}

/// Those that the facts assume, if only in some case.
fn links(facts: &[Term]) -> Vec<Link> {
    let within = |fact: &Term| match fact.op() {
        Op::And | Op::Or => links(fact.args()),
        _ => Link::of(fact).into_iter().collect(),
    };
    facts.iter().flat_map(within).collect()
}

/// What holds of the counts of any [`element`] where `facts` do, by which the permutation `denied` may follow.
pub(super) fn counting_lemmas(denied: &Term, facts: &[Term]) -> Term {
    let Some(whole) = Link::of(denied) else { return Term::bool(true) };
    let mut links = links(facts);
    links.retain(|link| link.arrays[0].sort() == whole.arrays[0].sort());
    let mut wholes = vec![whole.clone()];
    // Transitivity alone needs none of this.
    let is_whole =
        |link: &Link| link.source.is_permutation() && link.ranges.iter().all(|it| whole.ranges.contains(it));
    if links.iter().all(is_whole) {
        return Term::bool(true);
    }
    let (e, mut lemmas) = (element(&whole.arrays[0]), Vec::new());
    for link in links.iter().filter(|link| !is_whole(link)) {
        // As after a call. This spares the search for a cell outside the part that has changed.
        if link.is_framed() && link.is_among(facts) {
            let [a, b] = &link.arrays;
            let same = |range: &[Term]| count(a, &e, range).equals(&count(b, &e, range));
            let kept = whole.ranges.iter().map(|range| link.keeps_to(range).implies(&same(range)));
            lemmas.extend(kept);
            continue;
        }
        // The arrays that a chain of links passes through, over the ranges of its ends.
        let between =
            whole.ranges.iter().map(|range| Link { ranges: [range.clone(), range.clone()], ..link.clone() });
        match link.either_way().into_iter().find(|it| it.joins(&whole.arrays)) {
            Some(own) => wholes.push(Link { ranges: whole.ranges.clone(), ..own }),
            None => wholes.extend(between),
        }
    }
    for whole in wholes.iter().unique_by(|it| (&it.arrays, &it.ranges)) {
        let parts =
            links.iter().filter_map(|link| link.either_way().into_iter().find(|it| it.joins(&whole.arrays)));
        lemmas.extend(by_parts(whole, &parts.collect_vec(), &e));
    }
    Term::all(lemmas.into_iter().unique())
}

fn by_parts(whole: &Link, parts: &[Link], e: &Term) -> Vec<Term> {
    let prefix = |side: usize, end: &Term| {
        Term::apply("#prefix", vec![whole.arrays[side].clone(), e.clone(), end.clone()], Sort::Int)
    };
    let between = |side: usize, from: &Term, to: &Term| prefix(side, to).minus(&prefix(side, from));
    let mut lemmas = Vec::new();
    for (link, side) in iproduct!(parts.iter().chain([whole]), 0..2) {
        let (range @ [low, high], zero) = (&link.ranges[side], Term::int(0));
        let expected = high.lt(low).ite(&zero, &between(side, low, &high.offset(1)));
        lemmas.push(count(&whole.arrays[side], e, range).equals(&expected));
    }
    // A stretch starts at the first of these places and stops short of the second, one on each side.
    let first = |link: &Link| link.ranges.each_ref().map(|[low, _]| low.clone());
    let past = |link: &Link| link.ranges.each_ref().map(|[_, high]| high.offset(1));
    let starts = [(None, first(whole))]
        .into_iter()
        .chain(parts.iter().enumerate().map(|(at, it)| (Some(at), past(it))));
    let stops = [(None, past(whole))]
        .into_iter()
        .chain(parts.iter().enumerate().map(|(at, it)| (Some(at), first(it))));
    let gaps =
        iproduct!(starts, stops).filter(|((after, _), (before, _))| after.is_none() || after != before);
    let copies = parts.iter().filter(|it| !it.source.is_permutation()).map(|it| (first(it), past(it)));
    for (from, to) in
        gaps.map(|((_, from), (_, to))| (from, to)).chain(copies).filter(|(from, to)| from != to)
    {
        let lasts = to.each_ref().map(|it| it.offset(-1));
        let agree = whole.arrays[0].same_sequence(
            (&from[0], &lasts[0]),
            &whole.arrays[1],
            (&from[1], &lasts[1]),
            &Term::variable("#k", Sort::Int),
        );
        let same_count = between(0, &from[0], &to[0]).equals(&between(1, &from[1], &to[1]));
        lemmas.push(Term::some([same_count, to[0].le(&from[0]), !agree]));
    }
    lemmas
}

/// Where a permutation with no range is denied: each assumed one with a range is such, if the other cells agree.
pub(super) fn as_wholes(facts: &[Term]) -> Vec<Term> {
    let links = links(facts);
    let is_denied =
        |part: &Term| matches!(part.parts(), (Op::Not, [it]) if it.is_permutation() && it.args().len() == 2);
    let is_wanted = facts.iter().any(|fact| fact.any(&mut |part| is_denied(part)));
    let assumed = links.iter().filter(|link| is_wanted && link.is_among(facts));
    let lemma = |Link { arrays: [a, b], ranges: [range, other], .. }: &Link| {
        let k = Term::variable("#k", Sort::Int);
        let agree = Term::forall(
            vec![k.clone()],
            &k.within(&range[0], &range[1]).or(&a.select(&k).equals(&b.select(&k))),
        );
        let is_in_place = Term::all([range[0].equals(&other[0]), range[1].equals(&other[1]), agree]);
        is_in_place.implies(&definition(a, b, &[], &Term::bool(true)))
    };
    assumed.map(lemma).collect()
}

/// What the facts say of every element of a segment, carried along the assumed permutations towards the `wanted` arrays.
pub(super) fn carried_over(facts: &[Term], wanted: &[Term]) -> Vec<Term> {
    let links = links(facts);
    let mut unused: Vec<&Link> = links.iter().filter(|it| it.is_among(facts)).collect();
    // Outwards from the wanted arrays, each link with the nearer array first.
    let (mut reached, mut route) = (wanted.to_vec(), Vec::new());
    let leads_on = |link: &Link, reached: &[Term]| {
        link.either_way().into_iter().find(|it| reached.contains(original(&it.arrays[0])))
    };
    while let Some((at, link)) =
        unused.iter().enumerate().find_map(|(at, it)| Some((at, leads_on(it, &reached)?)))
    {
        unused.remove(at);
        reached.push(original(&link.arrays[1]).clone());
        route.push(link);
    }
    let mut known: Vec<Segment> = facts.iter().filter_map(Segment::of).collect();
    let given = known.len();
    for link in route.iter().rev() {
        let room = given + MOST_CARRIED - known.len();
        let new: Vec<Segment> =
            known.iter().filter_map(|segment| carried(segment, link)).take(room).collect();
        known.extend(new);
    }
    let index = Segment::index();
    let formula = |Segment { ends: [low, high], claim }: &Segment| {
        Term::forall(vec![index.clone()], &index.within(low, high).implies(claim))
    };
    known[given..].iter().map(formula).collect()
}

/// What `segment` says of the link's second array, as said of the first. It must use its index only to read that array.
fn carried(Segment { ends, claim }: &Segment, link: &Link) -> Option<Segment> {
    fn replaced(term: &Term, old: &Term, new: &Term) -> Option<Term> {
        match term {
            _ if term == old => Some(new.clone()),
            _ if !term.contains(&Segment::index()) => Some(term.clone()),
            // A quantifier in here might capture a variable of the other array.
            _ if term.args().is_empty() || term.as_quantified().is_some() => None,
            _ => Some(
                term.rebuild(term.args().iter().map(|arg| replaced(arg, old, new)).collect::<Option<_>>()?),
            ),
        }
    }
    let [new, old] = link.arrays.each_ref().map(|array| array.select(&Segment::index()));
    let claim = replaced(claim, &old, &new).filter(|it| it != claim)?;
    let range = if link.is_framed() { ends } else { &link.ranges[0] };
    Some(Segment { ends: range.clone(), claim: link.keeps_to(ends).implies(&claim) })
}

#[cfg(test)]
mod tests {
    use super::super::permutation::COUNT;
    use super::*;
    use crate::{Array, Element, Evaluator, Function, Meaning, State, Theory};

    /// What the counts mean, for ends that are not below -1.
    fn counting() -> Theory {
        let (a, zero) = (Term::variable("#a", Sort::Array(Element::Int)), Term::int(0));
        let [e, low, high] = ["#value", "#low", "#high"].map(|name| Term::variable(name, Sort::Int));
        let count = |low: &Term, high: &Term| {
            Term::apply(COUNT, vec![a.clone(), e.clone(), low.clone(), high.clone()], Sort::Int)
        };
        let one_more =
            count(&low, &high.offset(-1)).plus(&a.select(&high).equals(&e).ite(&Term::int(1), &zero));
        let prefix = Term::apply("#prefix", vec![a.clone(), e.clone(), high.clone()], Sort::Int);
        let mut theory = Theory::default();
        for (name, head, body) in [
            (COUNT, count(&low, &high), high.lt(&low).ite(&zero, &one_more)),
            ("#prefix", prefix, count(&Term::int(-1), &high.offset(-1))),
        ] {
            let meaning = Meaning::Defined { body, lemma: Term::bool(true), frames: Vec::new() };
            theory.define(name.into(), Function { head, meaning });
        }
        theory
    }

    #[test]
    fn all_that_is_derived_holds_wherever_the_facts_do() {
        let [a, b] = ["a", "b"].map(|name| Term::variable(name, Sort::Array(Element::Int)));
        let [k, l, h, p, q, r, s] =
            ["k", "l", "h", "p", "q", "r", "s"].map(|name| Term::variable(name, Sort::Int));
        let (part, whole, other) = ((l.clone(), h.clone()), (p.clone(), q.clone()), (r.clone(), s.clone()));
        let offered = [
            b.permutation_of(&a, Some(part.clone())),
            b.same_multiset(part, &a, other.clone()),
            Term::forall(
                vec![k.clone()],
                &k.within(&r, &s).implies(&b.select(&k).equals(&a.select(&k.offset(1)))),
            ),
            Term::forall(vec![k.clone()], &k.within(&p, &q).implies(&a.select(&k).le(&Term::int(1)))),
        ];
        let (theory, mut carried) = (counting(), 0);
        for seed in 0..1_000 {
            let (mut random, mut state) = (fastrand::Rng::with_seed(seed), State::default());
            state
                .values
                .extend(["l", "h", "p", "q", "r", "s"].map(|name| (name.into(), random.i64(0..5).into())));
            state.values.insert("#e".into(), random.i64(0..3).into());
            let mut cells = [(); 5].map(|()| random.i64(0..3));
            for name in ["a", "b"] {
                let mut array = Array::filled(0.into());
                cells.iter().zip(0..).for_each(|(cell, index)| array.set(index.into(), (*cell).into()));
                state.values.insert(name.into(), array.into());
                cells.swap(random.usize(..5), random.usize(..5));
            }
            let holds = |fact: &Term| Evaluator::new(&theory, &state).truth(fact) == Ok(true);
            let facts: Vec<Term> = offered.iter().filter(|fact| holds(fact)).cloned().collect();
            let mut derived = carried_over(&facts, std::slice::from_ref(&b));
            carried += derived.len();
            for range in [&whole, &other] {
                derived.push(counting_lemmas(&b.same_multiset(whole.clone(), &a, range.clone()), &facts));
            }
            derived.iter().for_each(|fact| assert!(holds(fact), "seed {seed}: {fact:?} fails in {state:?}"));
        }
        assert!(carried > 100, "{carried}");
    }
}
