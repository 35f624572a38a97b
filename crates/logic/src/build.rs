//! Building terms. Each constructor widens integers beside reals, and folds what is plainly constant.

use std::ops::Not;

use crate::{Axis, Name, Number, Op, Sort, Term, Value};

fn widen(a: &Term, b: &Term) -> (Term, Term) {
    if a.sort() == b.sort() { (a.clone(), b.clone()) } else { (a.cast(Sort::Real), b.cast(Sort::Real)) }
}

impl Term {
    pub fn bool(truth: bool) -> Term {
        Term::node(Op::Bool(truth), Vec::new(), Sort::Bool)
    }

    pub fn int(value: i64) -> Term {
        Term::number(value.into(), Sort::Int)
    }

    pub fn number(value: Number, sort: Sort) -> Term {
        Term::node(Op::Number(value), Vec::new(), sort)
    }

    /// A scalar value as a term.
    pub fn constant(value: &Value, sort: Sort) -> Option<Term> {
        match value {
            Value::Bool(truth) => Some(Term::bool(*truth)),
            Value::Number(number) => Some(Term::number(number.clone(), sort)),
            Value::Array(_) => None,
        }
    }

    pub fn variable(name: impl Into<Name>, sort: Sort) -> Term {
        Term::node(Op::Variable(name.into()), Vec::new(), sort)
    }

    pub fn opaque(kind: u8, number: usize, sort: Sort) -> Term {
        Term::node(Op::Opaque(kind, number), Vec::new(), sort)
    }

    pub fn apply(name: impl Into<Name>, args: Vec<Term>, sort: Sort) -> Term {
        Term::node(Op::Apply(name.into()), args, sort)
    }

    /// Widens an integer where a real is wanted.
    pub fn cast(&self, sort: Sort) -> Term {
        match (self.sort(), sort, self.as_number()) {
            (Sort::Int, Sort::Real, Some(number)) => Term::number(number.clone(), sort),
            (Sort::Int, Sort::Real, None) => Term::node(Op::ToReal, vec![self.clone()], sort),
            _ => self.clone(),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::connect(Op::And, true, parts)
    }

    pub fn some(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::connect(Op::Or, false, parts)
    }

    fn connect(op: Op, neutral: bool, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut args = Vec::new();
        for part in parts {
            match part.as_bool() {
                Some(truth) if truth == neutral => {}
                Some(_) => return part,
                None if *part.op() == op => args.extend_from_slice(part.args()),
                None => args.push(part),
            }
        }
        match args.len() {
            0 => Term::bool(neutral),
            1 => args.remove(0),
            _ => Term::node(op, args, Sort::Bool),
        }
    }

    pub fn and(&self, other: &Term) -> Term {
        Term::all([self.clone(), other.clone()])
    }

    pub fn or(&self, other: &Term) -> Term {
        Term::some([self.clone(), other.clone()])
    }

    pub fn implies(&self, other: &Term) -> Term {
        if other.as_bool() == Some(true) { other.clone() } else { (!self).or(other) }
    }

    pub fn ite(&self, then: &Term, otherwise: &Term) -> Term {
        let (then, otherwise) = widen(then, otherwise);
        match self.as_bool() {
            Some(false) => otherwise,
            Some(true) => then,
            None if then == otherwise => then,
            None => {
                let sort = then.sort();
                Term::node(Op::Ite, vec![self.clone(), then, otherwise], sort)
            }
        }
    }

    pub fn equals(&self, other: &Term) -> Term {
        let (a, b) = widen(self, other);
        match (a.op(), b.op()) {
            _ if a == b => Term::bool(true),
            (Op::Number(_), Op::Number(_)) => Term::bool(false),
            (Op::Pair, _) | (_, Op::Pair) => {
                Term::all(Axis::BOTH.map(|axis| a.coordinate(axis).equals(&b.coordinate(axis))))
            }
            (Op::ToReal, Op::ToReal) => a.args()[0].equals(&b.args()[0]),
            (Op::Bool(true), _) => b,
            (Op::Bool(false), _) => !b,
            (_, Op::Bool(true)) => a,
            (_, Op::Bool(false)) => !a,
            _ => Term::node(Op::Eq, vec![a, b], Sort::Bool),
        }
    }

    pub fn le(&self, other: &Term) -> Term {
        self.order(Op::Le, other)
    }

    pub fn lt(&self, other: &Term) -> Term {
        self.order(Op::Lt, other)
    }

    fn order(&self, op: Op, other: &Term) -> Term {
        let (a, b) = widen(self, other);
        match (a.as_number(), b.as_number()) {
            _ if a == b => Term::bool(op == Op::Le),
            (Some(a), Some(b)) => Term::bool(a < b),
            _ => Term::node(op, vec![a, b], Sort::Bool),
        }
    }

    /// `low <= self <= high`
    pub fn within(&self, low: &Term, high: &Term) -> Term {
        low.le(self).and(&self.le(high))
    }

    fn arithmetic(&self, op: Op, other: &Term, fold: impl Fn(&Number, &Number) -> Option<Number>) -> Term {
        let (a, b) = if op == Op::Pow { (self.clone(), other.clone()) } else { widen(self, other) };
        let sort = a.sort();
        let folded =
            a.as_number().zip(b.as_number()).filter(|(a, b)| a.bits() + b.bits() <= Number::MOST_BITS);
        match folded.and_then(|(a, b)| fold(a, b)) {
            Some(number) => Term::number(number, sort),
            None => Term::node(op, vec![a, b], sort),
        }
    }

    pub fn plus(&self, other: &Term) -> Term {
        self.arithmetic(Op::Add, other, |a, b| Some(a + b))
    }

    pub fn offset(&self, by: i64) -> Term {
        if by == 0 { self.clone() } else { self.plus(&Term::int(by)) }
    }

    pub fn minus(&self, other: &Term) -> Term {
        self.plus(&other.negative())
    }

    pub fn negative(&self) -> Term {
        Term::int(-1).times(self)
    }

    pub fn times(&self, other: &Term) -> Term {
        self.arithmetic(Op::Mul, other, |a, b| Some(a * b))
    }

    pub fn over(&self, other: &Term) -> Term {
        let exact = self.sort() == Sort::Real || other.sort() == Sort::Real;
        self.arithmetic(Op::Div, other, |a, b| if exact { a.ratio(b) } else { Some(a.div_rem(b)?.0) })
    }

    pub fn modulo(&self, other: &Term) -> Term {
        self.arithmetic(Op::Mod, other, |a, b| Some(a.div_rem(b)?.1))
    }

    pub fn pow(&self, exponent: &Term) -> Term {
        self.arithmetic(Op::Pow, exponent, |a, b| a.pow(b, Number::MOST_BITS))
    }

    pub fn abs(&self) -> Term {
        self.lt(&Term::int(0)).ite(&self.negative(), self)
    }

    fn array_sorts(&self) -> (Sort, Sort) {
        self.sort().array_parts().unwrap_or((Sort::Int, Sort::Int))
    }

    pub fn select(&self, index: &Term) -> Term {
        if let (Sort::RealSet, (Op::Store, [below, member, is_in])) = (self.sort(), self.parts())
            && is_in.as_bool() == Some(true)
        {
            return member.equals(index).or(&below.select(index));
        }
        let (index_sort, element) = self.array_sorts();
        Term::node(Op::Select, vec![self.clone(), index.cast(index_sort)], element)
    }

    pub fn store(&self, index: &Term, value: &Term) -> Term {
        let (index_sort, element) = self.array_sorts();
        Term::node(Op::Store, vec![self.clone(), index.cast(index_sort), value.cast(element)], self.sort())
    }

    pub fn swapped(&self, i: &Term, j: &Term) -> Term {
        self.store(i, &self.select(j)).store(j, &self.select(i))
    }

    /// The same multiset on `range` and equal outside it; with no range, a finite rearrangement.
    pub fn permutation_of(&self, other: &Term, range: Option<(Term, Term)>) -> Term {
        if self == other {
            return Term::bool(true);
        }
        let mut args = vec![self.clone(), other.clone()];
        args.extend(range.into_iter().flat_map(|(low, high)| [low, high]));
        Term::node(Op::Permutation, args, Sort::Bool)
    }

    /// That `self` holds the same values in its `range` as `other` does in its own, whatever lies outside.
    pub fn same_multiset(&self, range: (Term, Term), other: &Term, other_range: (Term, Term)) -> Term {
        if self == other && range == other_range {
            return Term::bool(true);
        }
        let args = vec![self.clone(), other.clone(), range.0, range.1, other_range.0, other_range.1];
        Term::node(Op::SameMultiset, args, Sort::Bool)
    }

    /// That two ranges have as many indexes.
    pub fn same_length((a_low, a_high): (&Term, &Term), (b_low, b_high): (&Term, &Term)) -> Term {
        let both_empty = a_high.lt(a_low).and(&b_high.lt(b_low));
        a_high.minus(a_low).equals(&b_high.minus(b_low)).or(&both_empty)
    }

    /// That the two ranges are as long, and agree cell by cell. `index` is a variable that neither mentions.
    pub fn same_sequence(
        &self,
        range: (&Term, &Term),
        other: &Term,
        other_range: (&Term, &Term),
        index: &Term,
    ) -> Term {
        let there =
            if range.0 == other_range.0 { index.clone() } else { index.plus(&other_range.0.minus(range.0)) };
        let agree = index.within(range.0, range.1).implies(&self.select(index).equals(&other.select(&there)));
        Term::same_length(range, other_range).and(&Term::forall(vec![index.clone()], &agree))
    }

    pub fn forall(variables: Vec<Term>, body: &Term) -> Term {
        Term::quantify(Op::Forall, variables, body)
    }

    pub fn exists(variables: Vec<Term>, body: &Term) -> Term {
        Term::quantify(Op::Exists, variables, body)
    }

    /// `forall j: p or (forall k: q)` becomes `forall j, k: p or q`, so that one step instantiates both.
    fn quantify(op: Op, mut variables: Vec<Term>, body: &Term) -> Term {
        let universal = op == Op::Forall;
        let mut parts = if universal { body.disjuncts() } else { body.conjuncts() }.to_vec();
        if let Some((last, others)) = parts.split_last_mut()
            && *last.op() == op
            && let Some((inner, inner_body)) = last.clone().as_quantified()
            && inner
                .iter()
                .all(|new| !variables.contains(new) && !others.iter().any(|part| part.contains(new)))
        {
            variables.extend_from_slice(inner);
            *last = inner_body.clone();
        }
        let body = if universal { Term::some(parts) } else { Term::all(parts) };
        variables.retain(|variable| body.contains(variable));
        if variables.is_empty() {
            return body;
        }
        variables.push(body);
        Term::node(op, variables, Sort::Bool)
    }

    /// The same operation on other arguments, as many as its own.
    pub(crate) fn rebuild(&self, args: Vec<Term>) -> Term {
        let range = |at: usize| (args[at].clone(), args[at + 1].clone());
        match self.op() {
            Op::Not => !&args[0],
            Op::And => Term::all(args),
            Op::Or => Term::some(args),
            Op::Ite => args[0].ite(&args[1], &args[2]),
            Op::Eq => args[0].equals(&args[1]),
            Op::Le => args[0].le(&args[1]),
            Op::Lt => args[0].lt(&args[1]),
            Op::Add => args[0].plus(&args[1]),
            Op::Mul => args[0].times(&args[1]),
            Op::Div => args[0].over(&args[1]),
            Op::Mod => args[0].modulo(&args[1]),
            Op::Pow => args[0].pow(&args[1]),
            Op::Select => args[0].select(&args[1]),
            Op::Pair => Term::pair(&args[0], &args[1]),
            Op::Coordinate(axis) => args[0].coordinate(*axis),
            Op::ToReal => args[0].cast(Sort::Real),
            Op::Permutation => args[0].permutation_of(&args[1], (args.len() > 2).then(|| range(2))),
            Op::SameMultiset => args[0].same_multiset(range(2), &args[1], range(4)),
            Op::Forall | Op::Exists => {
                let (variables, body) = args.split_at(args.len() - 1);
                Term::quantify(self.op().clone(), variables.to_vec(), &body[0])
            }
            Op::Bool(_)
            | Op::Number(_)
            | Op::Variable(_)
            | Op::Opaque(..)
            | Op::Store
            | Op::Apply(_)
            | Op::Fold(..) => Term::node(self.op().clone(), args, self.sort()),
        }
    }
}

impl Not for &Term {
    type Output = Term;

    fn not(self) -> Term {
        match self.parts() {
            (Op::Bool(truth), _) => Term::bool(!truth),
            (Op::Not, [inner]) => inner.clone(),
            (Op::And, parts) => Term::some(parts.iter().map(Not::not)),
            (Op::Or, parts) => Term::all(parts.iter().map(Not::not)),
            (Op::Le, [a, b]) => b.lt(a),
            (Op::Lt, [a, b]) => b.le(a),
            (Op::Ite, [condition, a, b]) => condition.ite(&!a, &!b),
            (Op::Eq, [a, b]) if a.sort() == Sort::Bool => a.equals(&!b),
            // Not even is odd.
            (Op::Eq, [a, b])
                if matches!(a.parts(), (Op::Mod, [_, two]) if two.as_number() == Some(&2.into()))
                    && let Some(remainder @ (0 | 1)) = b.as_number().and_then(Number::to_i64) =>
            {
                a.equals(&Term::int(1 - remainder))
            }
            (Op::Forall, [variables @ .., body]) => Term::exists(variables.to_vec(), &!body),
            (Op::Exists, [variables @ .., body]) => Term::forall(variables.to_vec(), &!body),
            // Right for any formula: the cases above only keep the normal form.
            _ => Term::node(Op::Not, vec![self.clone()], Sort::Bool),
        }
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        !&self
    }
}
