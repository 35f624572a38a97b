//! Guesses bounds, monotony and independence of cells for a recursive `def`. The numbers come from its values.

use liffig_logic::{Frame, Meaning, Number, Op, Sort, State, Term, Theory};
use liffig_semantics::Translation;

use super::small_values::{WIDE, number, states, truth};

const MOST_COUNTERS: usize = 3;

/// Formulas about the parameters. Of each list, the first that holds makes the others idle.
pub(super) fn candidates(translation: &Translation, group: usize, domain: &Term) -> Vec<Vec<Term>> {
    let (theory, members) = (translation.theory(), &translation.recursions()[group].members);
    let parameters = members[0].head.args();
    // Those of a group hold together or not at all.
    let heads: Vec<Term> =
        members.iter().map(|it| it.head.clone()).filter(|it| it.args() == parameters).collect();
    let integers: Vec<&Term> =
        parameters.iter().filter(|it| it.sort() == Sort::Int).take(MOST_COUNTERS).collect();
    let from = |least| domain.and(&Term::all(integers.iter().map(|it| Term::int(least).le(it))));
    let regions = [domain.clone(), from(0), from(1)];

    let mut all: Vec<Vec<Term>> = heads.iter().flat_map(|head| independence(theory, head)).collect();
    if heads.iter().all(|head| head.sort().is_number()) {
        // Bounds are read off narrower values than they are then tested on.
        let samples = Samples { theory, heads: &heads, states: states(theory, &heads, WIDE / 2).collect() };
        let spans =
            integers.iter().flat_map(|a| integers.iter().filter(move |b| *b != a).map(|b| a.minus(b)));
        let sizes = [Term::int(0)].into_iter().chain(integers.iter().copied().cloned()).chain(spans);
        for (size, is_lower) in sizes.flat_map(|size| [(size.clone(), true), (size, false)]) {
            let regions = regions.iter().map(|region| region.and(&Term::int(0).le(&size)));
            let mut bounds: Vec<(Term, Term)> =
                regions.filter_map(|it| Some((samples.bound(&it, &size, is_lower)?, it))).collect();
            // A narrower region may have a better bound, and otherwise stands in where the wider has none.
            bounds.dedup();
            let alike = bounds.chunk_by(|a, b| a.0 == b.0);
            all.extend(alike.map(|same| same.iter().map(|(bound, region)| region.implies(bound)).collect()));
        }
    }
    for (counter, rises) in integers.iter().flat_map(|counter| [(counter, true), (counter, false)]) {
        all.push(regions.iter().map(|region| monotony(&heads, region, counter, rises)).collect());
    }
    all
}

struct Samples<'a> {
    theory: &'a Theory,
    heads: &'a [Term],
    states: Vec<State>,
}

impl Samples<'_> {
    /// The tightest line `slope*size + offset` on one side of the values. The slope is that of the last points.
    fn bound(&self, region: &Term, size: &Term, is_lower: bool) -> Option<Term> {
        let inside = self.states.iter().filter(|state| truth(self.theory, state, region) == Some(true));
        let points: Vec<(Number, Number)> = inside
            .flat_map(|state| self.heads.iter().map(move |head| (state, head)))
            .filter_map(|(state, head)| {
                number(self.theory, state, size).zip(number(self.theory, state, head))
            })
            .collect();
        let extreme =
            |values: &mut dyn Iterator<Item = Number>| if is_lower { values.min() } else { values.max() };
        let slope = match extreme(&mut points.iter().filter_map(|(size, value)| value.ratio(size))) {
            None => Number::ZERO,
            Some(ratio) if is_lower && !ratio.is_negative() => ratio.floor().max(Number::ONE),
            Some(ratio) => {
                if is_lower {
                    ratio.floor()
                } else {
                    ratio.ceil()
                }
            }
        };
        (slope.is_zero() == size.as_number().is_some()).then_some(())?;
        let offset = extreme(&mut points.iter().map(|(size, value)| value - &(&slope * size)))?;
        let sort = if offset.is_integer() { Sort::Int } else { Sort::Real };
        let line = Term::number(slope, Sort::Int).times(size).plus(&Term::number(offset, sort));
        Some(Term::all(self.heads.iter().map(|head| if is_lower { line.le(head) } else { head.le(&line) })))
    }
}

fn monotony(heads: &[Term], region: &Term, counter: &Term, rises: bool) -> Term {
    let later = Term::variable("#later", Sort::Int);
    let then = |term: &Term| term.substitute(&[(counter.clone(), later.clone())]);
    let ordered = heads.iter().map(|head| {
        let (less, more) = if rises { (head.clone(), then(head)) } else { (then(head), head.clone()) };
        if head.sort() == Sort::Bool { less.implies(&more) } else { less.le(&more) }
    });
    Term::all([counter.le(&later), region.clone(), then(region)]).implies(&Term::all(ordered))
}

/// Two arrays that agree on the cells that may be read give the same value. Those may begin at 1 or at 0.
fn independence(theory: &Theory, head: &Term) -> Vec<Vec<Term>> {
    let Op::Apply(name) = head.op() else { return Vec::new() };
    let Some(Meaning::Defined { frames, .. }) = theory.function(name).map(|it| &it.meaning) else {
        return Vec::new();
    };
    let each = frames.iter().map(|Frame { parameter: array, cell, condition }| {
        let other = Term::variable("#other", array.sort());
        let same_value = head.equals(&head.substitute(&[(array.clone(), other.clone())]));
        let agree = condition.or(&array.select(cell).equals(&other.select(cell)));
        let unread = [cell.lt(&Term::int(1)), cell.lt(&Term::int(0)), Term::bool(false)];
        unread
            .iter()
            .map(|it| Term::forall(vec![cell.clone()], &it.or(&agree)).implies(&same_value))
            .collect()
    });
    each.collect()
}
