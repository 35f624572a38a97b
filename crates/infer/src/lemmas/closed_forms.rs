//! Guesses that a recursive `def` is a sum, a product, a maximum, a minimum or a quantifier in disguise.
//!
//! It must step one parameter by one towards a test, and hand on the others. With 0 for the recursive call, the body of
//! `f(a, n) = n <= 0 ? 0 : f(a, n-1) + a[n-1]` leaves the term `a[n-1]`, and so `f(a, n) = sum k in 0..n-1: a[k]`.

use liffig_logic::builtin::constant_difference;
use liffig_logic::{Combiner, Op, Sort, Term};
use liffig_semantics::{Member, Recursion};

/// Equations about the head, most of which are false.
pub(super) fn candidates(recursion: &Recursion) -> Vec<Term> {
    let [member] = &recursion.members[..] else { return Vec::new() };
    let Some(walk) = Walk::of(member) else { return Vec::new() };
    let values = [0, -1, 1].into_iter().flat_map(|by| walk.values(&walk.edge.offset(by)));
    values.map(|value| member.head.equals(&value)).collect()
}

struct Walk<'a> {
    call: &'a Term,
    counter: &'a Term,
    /// What the call adds to the counter.
    stride: i64,
    /// Where the call is made, and the value of the counter near which that changes.
    goes_on: &'a Term,
    edge: Term,
    base: Term,
    step: Term,
}

fn replaced(term: &Term, changes: &[(&Term, &Term)]) -> Term {
    let new = changes.iter().find(|(old, _)| *old == term).map(|(_, new)| (*new).clone());
    new.unwrap_or_else(|| term.map_args(|part| replaced(part, changes)))
}

fn unit_difference(a: &Term, b: &Term) -> Option<i64> {
    constant_difference(a, b)?.to_i64().filter(|by| by.abs() == 1)
}

/// The value of `counter` at which the two sides of a comparison meet.
fn edge(test: &Term, counter: &Term) -> Option<Term> {
    let test = if *test.op() == Op::Not { &test.args()[0] } else { test };
    let (Op::Le | Op::Lt | Op::Eq, [a, b]) = test.parts() else { return None };
    (a.sort() == Sort::Int).then_some(())?;
    let at = |value: i64| a.minus(b).substitute(&[(counter.clone(), Term::int(value))]);
    let slope = unit_difference(&at(1), &at(0))?;
    let plain = [(a, b), (b, a)].into_iter().find(|(own, other)| *own == counter && !other.contains(counter));
    Some(plain.map_or_else(|| Term::int(-slope).times(&at(0)), |(_, other)| other.clone()))
}

impl<'a> Walk<'a> {
    fn of(member: &'a Member) -> Option<Walk<'a>> {
        let first =
            member.calls.first().filter(|first| member.calls.iter().all(|it| it.term == first.term))?;
        let changed = member.head.args().iter().zip(first.term.args()).filter(|(own, given)| own != given);
        let [(counter, next)] = changed.collect::<Vec<_>>()[..] else { return None };
        let stride = unit_difference(next, Some(counter).filter(|it| it.sort() == Sort::Int)?)?;
        let mut tests = first.known.iter().flat_map(Term::conjuncts);
        let (goes_on, edge) = tests.find_map(|test| Some((test, edge(test, counter)?)))?;
        let given = |truth| {
            replaced(&member.body, &[(goes_on, &Term::bool(truth)), (&!goes_on, &Term::bool(!truth))])
        };
        Some(Walk {
            call: &first.term,
            counter,
            stride,
            goes_on,
            edge,
            base: given(false),
            step: given(true),
        })
    }

    /// If the recursion stops where the counter is `last`.
    fn values(&self, last: &Term) -> Vec<Term> {
        let (counter, index) = (self.counter, Term::variable("#term", Sort::Int));
        let (low, high) = if self.stride < 0 {
            (last.offset(1), counter.clone())
        } else {
            (counter.clone(), last.offset(-1))
        };
        // Counts by the cell that is read, as one would write the sum.
        let behind = counter.offset(-1);
        let shift = i64::from(self.step.any(&mut |it| *it.op() == Op::Select && it.args()[1] == behind));
        let (low, high) = (low.offset(-shift), high.offset(-shift));
        let indexed = |term: &Term| {
            replaced(term, &[(&counter.offset(-shift), &index), (counter, &index.offset(shift))])
        };
        let with =
            |value: Term| indexed(&replaced(&self.step, &[(self.call, &value.cast(self.call.sort()))]));
        let start = self.base.substitute(&[(counter.clone(), last.clone())]);
        let guarded = |value: Term| self.goes_on.ite(&value, &self.base);

        let mut values = Vec::new();
        if self.call.sort() == Sort::Bool {
            let inside = index.within(&low, &high);
            values.push(
                start.and(&Term::forall(vec![index.clone()], &inside.implies(&with(Term::bool(true))))),
            );
            values.push(start.or(&Term::exists(vec![index.clone()], &inside.and(&with(Term::bool(false))))));
        } else {
            let fold = |combiner: Combiner, term: &Term| {
                combiner.combine(&start, &Term::fold(combiner, &index, (&low, &high), term))
            };
            values.extend([
                fold(Combiner::Sum, &with(Term::int(0))),
                fold(Combiner::Product, &with(Term::int(1))),
            ]);
            for rival in self.rival().iter().map(indexed) {
                values.extend([Combiner::Max, Combiner::Min].map(|combiner| guarded(fold(combiner, &rival))));
            }
        }
        values.into_iter().map(|value| if start == self.base { value } else { guarded(value) }).collect()
    }

    /// What the step compares with the value of the call.
    fn rival(&self) -> Option<Term> {
        let mut rival = None;
        self.step.walk(&mut |part| {
            if matches!(part.op(), Op::Le | Op::Lt) && part.args().contains(self.call) {
                rival = part.args().iter().find(|side| *side != self.call).cloned();
            }
        });
        rival
    }
}
