//! Immutable, sorted terms with no trace of where they were written.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use crate::{Axis, Combiner, Lambda, Number};

pub type Name = Arc<str>;

/// Stands for content. At 128 bits, two contents do not share one by accident.
pub type Fingerprint = u128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Bool,
    Int,
    Real,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// Indexed by the integers.
    Array(Element),
    /// A set of reals, read and written like an array of booleans.
    RealSet,
}

/// Formulas are kept in negation normal form: `Not` stands only on what cannot absorb it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    Number(Number),
    Variable(Name),
    /// Something with no formal meaning: one of eight kinds, and a number to tell it from others.
    /// It cannot be evaluated, and has no place in a query.
    Opaque(u8, usize),
    Not,
    And,
    Or,
    Ite,
    Eq,
    Le,
    Lt,
    Add,
    Mul,
    /// Euclidean on integers, exact on reals. By zero it has some value, but no known one.
    Div,
    Mod,
    /// With a negative exponent it has some value, but no known one.
    Pow,
    ToReal,
    Select,
    Store,
    /// The index of a row and a column. Every integer is that of exactly one.
    Pair,
    Coordinate(Axis),
    Apply(Name),
    /// The variables, then the body.
    Forall,
    Exists,
    /// Two arrays, then the ends of the range if there is one.
    Permutation,
    /// Two arrays, then the ends of a range in each: the two stretches hold the same values, equally often.
    SameMultiset,
    /// The ends of a range, then what the body captures. See [`crate::Fold`].
    Fold(Combiner, Lambda),
}

#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    op: Op,
    args: Vec<Term>,
    sort: Sort,
    fingerprint: Fingerprint,
    size: u32,
    depth: u32,
    /// A bit for each kind of opaque term inside.
    opaque: u8,
}

pub fn fingerprint_of_bytes(bytes: &[u8]) -> Fingerprint {
    xxh3_128(bytes)
}

/// The fingerprint of a sequence of fingerprints.
pub fn fingerprint(parts: impl IntoIterator<Item = Fingerprint>) -> Fingerprint {
    let mut hasher = Xxh3Default::new();
    parts.into_iter().for_each(|part| part.hash(&mut hasher));
    hasher.digest128()
}

impl Element {
    pub fn sort(self) -> Sort {
        match self {
            Element::Bool => Sort::Bool,
            Element::Int => Sort::Int,
            Element::Real => Sort::Real,
        }
    }
}

impl Op {
    fn body(&self) -> Option<&Term> {
        if let Op::Fold(_, Lambda(body)) = self { Some(body) } else { None }
    }
}

impl Sort {
    pub fn is_number(self) -> bool {
        matches!(self, Sort::Int | Sort::Real)
    }

    /// The sorts of an array's indexes and elements.
    pub fn array_parts(self) -> Option<(Sort, Sort)> {
        match self {
            Sort::Array(element) => Some((Sort::Int, element.sort())),
            Sort::RealSet => Some((Sort::Real, Sort::Bool)),
            Sort::Bool | Sort::Int | Sort::Real => None,
        }
    }

    pub fn is_array(self) -> bool {
        self.array_parts().is_some()
    }
}

impl Term {
    pub(crate) fn node(op: Op, args: Vec<Term>, sort: Sort) -> Term {
        // A derived `Hash` writes different bytes for different values, none a prefix of another. So operations and
        // sorts are told apart however many there come to be.
        let mut hasher = Xxh3Default::new();
        (&op, sort).hash(&mut hasher);
        args.iter().for_each(|arg| arg.fingerprint().hash(&mut hasher));
        let fingerprint = hasher.digest128();
        let (own_size, own_depth) = op.body().map_or((1, 0), |body| (body.0.size, body.0.depth));
        let size = args.iter().fold(own_size, |size, arg| size.saturating_add(arg.0.size));
        let depth = 1 + args.iter().map(|arg| arg.0.depth).fold(own_depth, u32::max);
        let own = if let Op::Opaque(kind, _) = op { 1 << kind } else { 0 };
        let opaque = args.iter().fold(own, |kinds, arg| kinds | arg.0.opaque);
        Term(Arc::new(Node { op, args, sort, fingerprint, size, depth, opaque }))
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// For matching on shape.
    pub fn parts(&self) -> (&Op, &[Term]) {
        (&self.0.op, &self.0.args)
    }

    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint
    }

    /// The number of nodes when written out; traversals take that long.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub fn depth(&self) -> usize {
        self.0.depth as usize
    }

    pub fn has_opaque(&self, kind: u8) -> bool {
        self.0.opaque & (1 << kind) != 0
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Op::Bool(truth) = self.op() { Some(*truth) } else { None }
    }

    pub fn as_number(&self) -> Option<&Number> {
        if let Op::Number(number) = self.op() { Some(number) } else { None }
    }

    pub fn as_variable(&self) -> Option<&Name> {
        if let Op::Variable(name) = self.op() { Some(name) } else { None }
    }

    /// The variables and the body of a quantified formula. Substitution knows of no other way to bind a variable.
    pub fn as_quantified(&self) -> Option<(&[Term], &Term)> {
        use Op::*;
        match self.op() {
            Forall | Exists => self.args().split_last().map(|(body, variables)| (variables, body)),
            Bool(_) | Number(_) | Variable(_) | Opaque(..) | Apply(_) => None,
            Not | And | Or | Ite | Eq | Le | Lt | Add | Mul | Div | Mod | Pow | ToReal => None,
            Select | Store | Pair | Coordinate(_) | Permutation | SameMultiset | Fold(..) => None,
        }
    }

    /// Whether its own operation is beyond linear arithmetic.
    pub fn is_nonlinear(&self) -> bool {
        match self.parts() {
            (Op::Mul, [a, b]) => a.as_number().is_none() && b.as_number().is_none(),
            (Op::Div | Op::Mod, [_, divisor]) => divisor.as_number().is_none(),
            (op, _) => *op == Op::Pow,
        }
    }

    /// Whether it applies a function to numbers only.
    pub(crate) fn is_constant_call(&self) -> bool {
        matches!(self.op(), Op::Apply(_)) && self.args().iter().all(|arg| arg.as_number().is_some())
    }

    /// Whether it has no `forall` and no permutation, and so is cheap to reason with.
    pub fn is_ground(&self) -> bool {
        !self.any(&mut |part| *part.op() == Op::Forall || part.is_permutation())
    }

    pub(crate) fn is_permutation(&self) -> bool {
        matches!(self.op(), Op::Permutation | Op::SameMultiset)
    }

    pub fn conjuncts(&self) -> &[Term] {
        if matches!(self.op(), Op::And | Op::Bool(true)) { self.args() } else { std::slice::from_ref(self) }
    }

    pub fn disjuncts(&self) -> &[Term] {
        if *self.op() == Op::Or { self.args() } else { std::slice::from_ref(self) }
    }

    /// Whether this term or one inside it passes the test. Like [`Term::walk`], it looks into the body of a fold.
    pub fn any(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        test(self) || self.args().iter().chain(self.op().body()).any(|arg| arg.any(test))
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.args().iter().chain(self.op().body()).for_each(|arg| arg.walk(visit));
    }

    pub fn contains(&self, part: &Term) -> bool {
        self.any(&mut |term| term == part)
    }

    /// In order of first occurrence.
    pub fn free_variables<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
        fn collect<'a>(
            term: &'a Term,
            bound: &mut Vec<&'a Term>,
            seen: &mut FxHashSet<&'a Term>,
            free: &mut Vec<Term>,
        ) {
            if let Some((variables, body)) = term.as_quantified() {
                bound.extend(variables);
                collect(body, bound, seen, free);
                bound.truncate(bound.len() - variables.len());
            } else if term.as_variable().is_none() {
                term.args().iter().for_each(|arg| collect(arg, bound, seen, free));
            } else if !bound.contains(&term) && seen.insert(term) {
                free.push(term.clone());
            }
        }
        let (mut seen, mut free) = (FxHashSet::default(), Vec::new());
        terms.into_iter().for_each(|term| collect(term, &mut Vec::new(), &mut seen, &mut free));
        free
    }

    /// The same operation on changed arguments, simplified as when first built.
    pub fn map_args(&self, change: impl FnMut(&Term) -> Term) -> Term {
        let args: Vec<Term> = self.args().iter().map(change).collect();
        if args == self.args() { self.clone() } else { self.rebuild(args) }
    }

    /// Replaces free variables, all at once. No replacement may mention a variable that is bound in here.
    pub fn substitute(&self, replacements: &[(Term, Term)]) -> Term {
        if self.as_variable().is_some() {
            return replacements.iter().find(|(old, _)| old == self).map_or(self, |(_, new)| new).clone();
        }
        if let Some((variables, _)) = self.as_quantified()
            && replacements.iter().any(|(old, _)| variables.contains(old))
        {
            let visible: Vec<_> =
                replacements.iter().filter(|(old, _)| !variables.contains(old)).cloned().collect();
            return self.substitute(&visible);
        }
        self.map_args(|arg| arg.substitute(replacements))
    }

    /// Constants that are named after an `exists`, and stand for its example.
    pub(crate) fn skolems(&self) -> Vec<Term> {
        let variables = self.as_quantified().into_iter().flat_map(|(variables, _)| variables);
        let name = |position: usize| format!("#skolem{position}.{:x}", self.fingerprint());
        variables.enumerate().map(|(at, variable)| Term::variable(name(at), variable.sort())).collect()
    }

    /// The body of a quantified formula with these values for its variables.
    pub(crate) fn instantiate(&self, values: impl IntoIterator<Item = Term>) -> Term {
        let Some((variables, body)) = self.as_quantified() else { return self.clone() };
        body.substitute(&variables.iter().cloned().zip(values).collect::<Vec<_>>())
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.0.fingerprint == other.0.fingerprint
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.fingerprint as u64);
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&crate::smt::term_text(self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_leaves_have_different_fingerprints() {
        let arrays = [Element::Bool, Element::Int, Element::Real].map(Sort::Array);
        let numbers = ["1/2", "2/3", "9223372036854775808", "1/9223372036854775808"]
            .map(|it| Number::parse(it).unwrap());
        let mut terms = vec![Term::bool(false), Term::bool(true)];
        for sort in [Sort::Bool, Sort::Int, Sort::Real, Sort::RealSet].into_iter().chain(arrays) {
            terms.extend(
                (-300..300).map(Number::from).chain(numbers.clone()).map(|it| Term::number(it, sort)),
            );
            terms.extend(
                ["", "a", "b"]
                    .into_iter()
                    .flat_map(|it| [Term::variable(it, sort), Term::apply(it, vec![], sort)]),
            );
            terms.extend((0..8).flat_map(|kind| (0..40).map(move |number| Term::opaque(kind, number, sort))));
        }
        assert_eq!(
            terms.iter().map(Term::fingerprint).collect::<std::collections::HashSet<_>>().len(),
            terms.len()
        );
    }

    #[test]
    fn substitution_is_simultaneous_and_spares_bound_variables() {
        let [x, y] = ["x", "y"].map(|name| Term::variable(name, Sort::Int));
        assert_eq!(x.lt(&y).substitute(&[(x.clone(), y.clone()), (y.clone(), x.clone())]), y.lt(&x));
        let below = |bound: &Term| Term::forall(vec![x.clone()], &x.lt(bound));
        assert_eq!(
            below(&y).substitute(&[(x.clone(), Term::int(1)), (y.clone(), Term::int(2))]),
            below(&Term::int(2))
        );
    }
}
