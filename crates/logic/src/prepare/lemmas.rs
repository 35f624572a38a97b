//! Brings the theory's lemmas to bear on a query.
//!
//! A lemma about one call, such as a bound or a closed form, becomes a law of its function. Any other becomes a fact.
//! Neither prover finds arrays or the ends of ranges by matching, so those are chosen here, from the query's own. Every
//! choice is an instance, and so is true.

use itertools::Itertools;

use super::skolemised;
use crate::builtin::solve;
use crate::{Op, Query, Sort, Term, Theory};

/// Of one lemma. Each instance is a case split.
const MOST_INSTANCES: usize = 16;
/// The query's variables that are tried where nothing points to a value. Those of its goal come first.
const MOST_INTEGERS: usize = 4;

/// A query's facts with instances of the lemmas, and the theory to read them in. They are unsat only if the query is.
pub(crate) struct Informed {
    theory: Theory,
    facts: Vec<Term>,
    /// How many of the facts, from the first on, are instances.
    instances: usize,
}

impl Informed {
    /// `None` if no lemma bears on the query.
    pub fn new(query: &Query) -> Option<Informed> {
        (!query.theory.lemmas().is_empty()).then_some(())?;
        let (related, mut theory) = (related(query), query.theory.clone());
        let own: Vec<Term> = query.facts.iter().map(skolemised).collect();
        let sight = Sight::of(query, &own, !related.is_empty());
        // With no call in common a lemma may still be a step, by way of a count that only it brings up.
        let lemmas = if related.is_empty() { query.theory.lemmas().iter().collect() } else { related };
        let others = lemmas.into_iter().filter(|lemma| !theory.adopt_as_law(lemma));
        let mut facts: Vec<Term> =
            others.flat_map(Term::conjuncts).flat_map(|it| sight.instances(it)).collect();
        (sight.has_calls || !facts.is_empty()).then_some(())?;
        let instances = facts.len();
        // The denied goal stays last.
        facts.extend(own);
        Some(Informed { theory, facts, instances })
    }

    /// First with the closed forms alone, if there are any: instances bring in further calls, each with its own sum.
    pub fn queries(&self) -> impl Iterator<Item = Query<'_>> {
        let is_worthwhile = self.instances > 0 && self.theory.has_closed_forms();
        let plain = is_worthwhile
            .then(|| Query { theory: &self.theory, facts: self.facts[self.instances..].to_vec() });
        plain.into_iter().chain([self.query()])
    }

    pub fn query(&self) -> Query<'_> {
        Query { theory: &self.theory, facts: self.facts.clone() }
    }
}

/// The lemmas that apply no function, or share one with the query or with another such lemma. All folds count as one.
fn related<'a>(query: &Query<'a>) -> Vec<&'a Term> {
    let theory = query.theory;

    let symbols = |terms: &[Term]| -> Vec<String> {
        let folds = terms.iter().any(|term| term.any(&mut Term::is_fold)).then(String::new);
        theory.used_by(terms).into_iter().map(|(name, _)| name.to_string()).chain(folds).collect()
    };
    let mut known = symbols(&query.facts);
    let mut waiting: Vec<_> =
        theory.lemmas().iter().map(|it| (it, symbols(std::slice::from_ref(it)))).collect();
    while let Some(at) =
        waiting.iter().position(|(_, own)| own.is_empty() || own.iter().any(|it| known.contains(it)))
    {
        known.extend(waiting.remove(at).1);
    }
    theory.lemmas().iter().filter(|lemma| waiting.iter().all(|(other, _)| other != lemma)).collect()
}

/// One end of the range of a quantifier or fold.
struct End {
    is_upper: bool,
    term: Term,
    /// Those that are read within.
    arrays: Vec<Term>,
}

/// What a query speaks of outside its quantifiers' variables.
struct Sight {
    read: Vec<Term>,
    /// The arrays that are given to a function, and those that they were before each store.
    passed: Vec<Term>,
    ends: Vec<End>,
    integers: Vec<Term>,
    /// The lemmas' calls may meet their like.
    has_calls: bool,
}

impl Sight {
    fn of(query: &Query, facts: &[Term], has_calls: bool) -> Sight {
        let free = Term::free_variables(facts);
        let is_closed = |term: &Term| Term::free_variables([term]).iter().all(|it| free.contains(it));
        let facts = || facts.iter().rev();
        let with_originals = |arrays: Vec<Term>| {
            let before = |it: &Term| (*it.op() == Op::Store).then(|| it.args()[0].clone());
            let originals =
                arrays.iter().filter_map(|it| std::iter::successors(Some(it.clone()), before).last());
            arrays.iter().cloned().chain(originals).filter(is_closed).unique().collect()
        };
        Sight {
            read: with_originals(facts().flat_map(|fact| arrays_in(fact, is_read)).collect()),
            passed: with_originals(facts().flat_map(|fact| arrays_in(fact, is_call)).collect()),
            ends: query.facts.iter().rev().flat_map(ends_in).filter(|end| is_closed(&end.term)).collect(),
            integers: Term::free_variables(facts())
                .into_iter()
                .filter(|it| it.sort() == Sort::Int)
                .take(MOST_INTEGERS)
                .collect(),
            has_calls,
        }
    }

    fn instances(&self, lemma: &Term) -> Vec<Term> {
        let (Op::Forall, [variables @ .., body]) = lemma.parts() else { return vec![lemma.clone()] };
        let mut bodies = vec![body.clone()];
        let ends = ends_in(body);
        let is_end = |variable: &Term| ends.iter().any(|end| end.term.contains(variable));
        let arrays_first = variables.iter().sorted_by_key(|it| (!it.sort().is_array(), !is_end(it)));
        for variable in arrays_first {
            let each = bodies.iter().flat_map(|body| match self.values(variable, body) {
                Some(values) => {
                    values.into_iter().map(|it| body.substitute(&[(variable.clone(), it)])).collect()
                }
                None => vec![body.clone()],
            });
            bodies = each.take(MOST_INSTANCES).collect();
        }
        bodies.iter().map(|body| Term::forall(variables.to_vec(), body)).collect()
    }

    /// `None` leaves the variable to the provers.
    fn values(&self, variable: &Term, body: &Term) -> Option<Vec<Term>> {
        if variable.sort().is_array() {
            let is_passed = arrays_in(body, is_call).contains(variable) && !self.passed.is_empty();
            let arrays = if is_passed { &self.passed } else { &self.read };
            return Some(arrays.iter().filter(|it| it.sort() == variable.sort()).cloned().collect());
        }
        let is_trigger = |part: &Term| *part.op() == Op::Select || (self.has_calls && is_call(part));
        let is_matched =
            body.any(&mut |part| is_trigger(part) && part.args().iter().any(|it| it.contains(variable)));
        (variable.sort() == Sort::Int && !is_matched && body.contains(variable)).then_some(())?;
        let own = ends_in(body);
        let own =
            own.iter().filter(|end| Term::free_variables([&end.term]) == std::slice::from_ref(variable));
        let alike = own.cartesian_product(&self.ends).filter(|(own, other)| {
            own.is_upper == other.is_upper && own.arrays.iter().all(|array| other.arrays.contains(array))
        });
        let values = alike.filter_map(|(own, other)| solve(&own.term, variable, &other.term));
        [values.unique().collect(), self.integers.clone()]
            .into_iter()
            .find(|values: &Vec<Term>| !values.is_empty())
    }
}

fn is_call(term: &Term) -> bool {
    matches!(term.op(), Op::Apply(_) | Op::Fold(..))
}

fn is_read(term: &Term) -> bool {
    is_call(term) || *term.op() == Op::Select
}

/// The arrays that are arguments of the parts which pass the test.
fn arrays_in(term: &Term, test: fn(&Term) -> bool) -> Vec<Term> {
    let own = term.args().iter().filter(|arg| test(term) && arg.sort().is_array()).cloned();
    own.chain(term.args().iter().flat_map(|arg| arrays_in(arg, test))).unique().collect()
}

fn ends_in(term: &Term) -> Vec<End> {
    let mut ends = Vec::new();
    if let Some(fold) = term.as_fold() {
        ends = vec![(false, fold.low.clone()), (true, fold.high.clone())];
    } else if let Some((variables, body)) = term.as_quantified() {
        let range = if *term.op() == Op::Forall { !body } else { body.clone() };
        for part in range.conjuncts() {
            let (op @ (Op::Le | Op::Lt), [a, b]) = part.parts() else { continue };
            let gap = i64::from(*op == Op::Lt);
            ends.extend(variables.contains(a).then(|| (true, b.offset(-gap))));
            ends.extend(variables.contains(b).then(|| (false, a.offset(gap))));
        }
    }
    let own = ends.into_iter().filter(|(_, end)| end.sort() == Sort::Int);
    let own = own.map(|(is_upper, end)| End { is_upper, term: end, arrays: arrays_in(term, is_read) });
    own.chain(term.args().iter().flat_map(ends_in)).collect()
}
