//! Sums, products, maxima and minima over a range of integers.
//!
//! A fold binds no variable in its arguments, so substitution need not know of it. Its body is closed by lambda lifting:
//! each largest part that does not depend on the index becomes an argument, after the two ends of the range. So
//! `sum k in 0..n: x*a[k]` is the function `sum k: p0*p1[k]` at `0, n, x, a`, and bodies of one form are one function.

mod laws;
#[cfg(test)]
mod tests;

use std::hash::{Hash, Hasher};

use crate::{Fingerprint, Op, Sort, Term, fingerprint};

pub(crate) use laws::kept_by_permutations;

const INDEX: &str = "#fold.index";
const CAPTURED: &str = "#fold.captured";
const INNER: &str = "#fold.inner";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Combiner {
    Sum,
    Product,
    /// Of an empty range it has some value, but no known one.
    Max,
    Min,
}

/// The closed body of a fold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lambda(pub(crate) Term);

/// In full, since a fold's own fingerprint is made from this.
impl Hash for Lambda {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.fingerprint().hash(state);
    }
}

/// A term that is a fold, taken apart. Both ends are included.
#[derive(Clone, Copy)]
pub struct Fold<'t> {
    pub term: &'t Term,
    pub combiner: Combiner,
    pub low: &'t Term,
    pub high: &'t Term,
    captured: &'t [Term],
    body: &'t Term,
}

impl Combiner {
    /// The value over an empty range.
    pub fn unit(self) -> Option<i64> {
        match self {
            Combiner::Sum => Some(0),
            Combiner::Product => Some(1),
            Combiner::Max | Combiner::Min => None,
        }
    }

    pub fn combine(self, a: &Term, b: &Term) -> Term {
        match self {
            Combiner::Sum => a.plus(b),
            Combiner::Product => a.times(b),
            Combiner::Max => a.le(b).ite(b, a),
            Combiner::Min => a.le(b).ite(a, b),
        }
    }
}

impl Term {
    /// `body` must be a number, and `index` an integer variable.
    pub fn fold(combiner: Combiner, index: &Term, (low, high): (&Term, &Term), body: &Term) -> Term {
        let mut bound = vec![(index.clone(), Term::variable(INDEX, Sort::Int))];
        let mut args = vec![low.clone(), high.clone()];
        let lambda = Lambda(lifted(body, &mut bound, &mut args));
        Term::node(Op::Fold(combiner, lambda), args, body.sort())
    }

    pub fn as_fold(&self) -> Option<Fold<'_>> {
        let (Op::Fold(combiner, Lambda(body)), [low, high, captured @ ..]) = self.parts() else {
            return None;
        };
        Some(Fold { term: self, combiner: *combiner, low, high, captured, body })
    }

    pub fn is_fold(&self) -> bool {
        matches!(self.op(), Op::Fold(..))
    }
}

/// Each occurrence gets an argument of its own, so that substitution never makes two functions one.
fn lifted(term: &Term, bound: &mut Vec<(Term, Term)>, args: &mut Vec<Term>) -> Term {
    if let Some((_, renamed)) = bound.iter().rfind(|(variable, _)| variable == term) {
        return renamed.clone();
    }
    if !term.any(&mut |part| bound.iter().any(|(variable, _)| variable == part)) {
        args.push(term.clone());
        return Term::variable(format!("{CAPTURED}{}", args.len() - 3), term.sort());
    }
    let outer = bound.len();
    for variable in term.as_quantified().into_iter().flat_map(|(variables, _)| variables) {
        bound.push((variable.clone(), Term::variable(format!("{INNER}{}", bound.len()), variable.sort())));
    }
    let parts = term.args().iter().map(|part| lifted(part, bound, args)).collect();
    bound.truncate(outer);
    Term::node(term.op().clone(), parts, term.sort())
}

fn captured_position(variable: &Term) -> Option<usize> {
    variable.as_variable()?.strip_prefix(CAPTURED)?.parse().ok()
}

fn is_index(term: &Term) -> bool {
    term.as_variable().is_some_and(|name| &**name == INDEX)
}

impl Fold<'_> {
    /// The body at this index.
    pub fn at(&self, index: &Term) -> Term {
        self.filled(self.body, index, fingerprint([self.term.fingerprint(), index.fingerprint()]))
    }

    /// A term cannot mention its own fingerprint, so the quantifiers that are named after it capture nothing.
    fn filled(&self, part: &Term, index: &Term, own: Fingerprint) -> Term {
        match (part.as_variable(), captured_position(part)) {
            (None, _) => part.map_args(|arg| self.filled(arg, index, own)),
            (Some(_), Some(position)) => self.captured[position].clone(),
            (Some(_), None) if is_index(part) => index.clone(),
            (Some(name), None) => Term::variable(format!("{name}.{own:x}"), part.sort()),
        }
    }

    /// A variable that the fold does not mention, and the body there.
    pub fn opened(&self) -> (Term, Term) {
        let index = Term::variable(format!("#index.{:x}", self.term.fingerprint()), Sort::Int);
        let body = self.at(&index);
        (index, body)
    }

    /// The same fold over another range.
    pub(crate) fn over(&self, low: &Term, high: &Term) -> Term {
        self.term.rebuild([low, high].into_iter().chain(self.captured).cloned().collect())
    }

    /// With its terms spelt out, for a range of `length` indexes. `None` if that has no known value.
    pub(crate) fn written_out(&self, low: &Term, length: i64) -> Option<Term> {
        let terms = (0..length).map(|step| self.at(&low.offset(step)));
        let unit = || Some(Term::int(self.combiner.unit()?).cast(self.term.sort()));
        terms.reduce(|a, b| self.combiner.combine(&a, &b)).or_else(unit)
    }
}
