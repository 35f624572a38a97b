//! Numeric terms as polynomials: linear forms whose atoms are variables, products and applications.

use rustc_hash::FxHashMap;

use crate::{AtomId, Fingerprint, Linear, Number, Op, Sort, Term, fingerprint};

/// Past these, a product or power stays one opaque atom, since multiplying out is exponential.
const MOST_MONOMIALS: usize = 200;
const HIGHEST_DEGREE: usize = 16;

pub(crate) struct Atom {
    /// A boolean term here counts as 1 or 0.
    pub term: Term,
    pub(super) kind: Kind,
    /// How many lemmas or instances lie between the query and this atom.
    pub(super) generation: u32,
}

#[derive(Clone)]
pub(super) enum Kind {
    Variable,
    /// A conditional term.
    Ite,
    /// Of a division by a positive constant.
    Quotient,
    Remainder,
    /// Two or more factors, ascending, none a product.
    Product(Vec<AtomId>),
    /// Equal heads and equal arguments give equal values. Array arguments are part of the head.
    Application {
        head: Fingerprint,
        args: Vec<Linear>,
    },
}

#[derive(Default)]
pub struct Atoms {
    pub(crate) all: Vec<Atom>,
    pub(super) is_integer: Vec<bool>,
    /// The generation of the atoms that are made from now on.
    pub(super) generation: u32,
    /// Only the query's own calls are unfolded, and a maximum of maxima is only split. More can bury a proof in cases.
    pub(super) is_shallow: bool,
    forms: FxHashMap<Term, Linear>,
    products: FxHashMap<Vec<AtomId>, AtomId>,
    applications: FxHashMap<(Fingerprint, Vec<Linear>), AtomId>,
}

/// What applications must share to be comparable.
pub(super) fn head_of(term: &Term) -> Fingerprint {
    let shapes = term.args().iter().map(|arg| match arg.sort() {
        sort if sort.is_array() => arg.clone(),
        sort => Term::variable("", sort),
    });
    Term::node(term.op().clone(), shapes.collect(), term.sort()).fingerprint()
}

/// a[i := v][j] = (i = j ? v : a[j])   and   (c ? a : b)[j] = (c ? a[j] : b[j])
pub(super) fn read_through(term: &Term) -> Option<Term> {
    let (Op::Select, [array, index]) = term.parts() else { return None };
    match array.parts() {
        (Op::Store, [below, at, value]) => Some(at.equals(index).ite(value, &below.select(index))),
        (Op::Ite, [condition, a, b]) => Some(condition.ite(&a.select(index), &b.select(index))),
        _ => None,
    }
}

impl Atoms {
    fn add(&mut self, term: Term, kind: Kind) -> AtomId {
        self.is_integer.push(term.sort() != Sort::Real);
        self.all.push(Atom { term, kind, generation: self.generation });
        self.all.len() - 1
    }

    pub fn form(&mut self, term: &Term) -> Linear {
        if let Some(number) = term.as_number() {
            return Linear::constant(number.clone());
        }
        if let Some(known) = self.forms.get(term) {
            return known.clone();
        }
        let form = self.new_form(term);
        self.forms.insert(term.clone(), form.clone());
        form
    }

    fn new_form(&mut self, term: &Term) -> Linear {
        if let Some(read) = read_through(term) {
            return self.form(&read);
        }
        let expanded = match term.parts() {
            (Op::Bool(truth), _) => Some(Linear::constant(i64::from(*truth).into())),
            (Op::Variable(_), _) => Some(Linear::atom(self.add(term.clone(), Kind::Variable))),
            (Op::Select | Op::Apply(_), _) => None,
            _ if term.sort() == Sort::Bool => Some(self.form(&term.ite(&Term::int(1), &Term::int(0)))),
            (Op::Ite, _) => Some(Linear::atom(self.add(term.clone(), Kind::Ite))),
            (Op::ToReal, [integer]) => Some(self.form(integer)),
            (Op::Add, [a, b]) => Some(self.form(a).plus(&self.form(b), &Number::ONE)),
            (Op::Mul, [a, b]) => {
                let (a, b) = (self.form(a), self.form(b));
                self.multiply(&a, &b)
            }
            (Op::Pow, [base, exponent]) => self.constant_power(base, exponent),
            (Op::Div | Op::Mod, [dividend, divisor]) => self.constant_division(term, dividend, divisor),
            _ => None,
        };
        expanded.unwrap_or_else(|| {
            let args =
                term.operands().filter(|arg| !arg.sort().is_array()).map(|arg| self.form(arg)).collect();
            self.application(term.clone(), head_of(term), args, None)
        })
    }

    fn application(
        &mut self,
        term: Term,
        head: Fingerprint,
        args: Vec<Linear>,
        kind: Option<Kind>,
    ) -> Linear {
        let key = (head, args);
        let atom = self.applications.get(&key).copied().unwrap_or_else(|| {
            let atom =
                self.add(term, kind.unwrap_or_else(|| Kind::Application { head, args: key.1.clone() }));
            self.applications.insert(key, atom);
            atom
        });
        Linear::atom(atom)
    }

    fn constant_power(&mut self, base: &Term, exponent: &Term) -> Option<Linear> {
        let exponent = usize::try_from(self.form(exponent).as_constant()?.to_i64()?).ok()?;
        let base = self.form(base);
        (exponent <= HIGHEST_DEGREE).then_some(())?;
        (0..exponent).try_fold(Linear::constant(Number::ONE), |power, _| self.multiply(&power, &base))
    }

    /// (c*u + w) / c = u + w / c   and   (c*u + w) mod c = w mod c
    fn constant_division(&mut self, term: &Term, dividend: &Term, divisor: &Term) -> Option<Linear> {
        let divisor = self.form(divisor).as_constant().filter(|divisor| !divisor.is_zero())?.clone();
        let dividend = self.form(dividend);
        if term.sort() == Sort::Real {
            return Some(dividend.scaled(&Number::ONE.ratio(&divisor)?));
        }
        let size = divisor.abs();
        let whole = dividend.map(|number| {
            let part = number.abs().div_rem(&size).map_or(Number::ZERO, |(quotient, _)| quotient);
            if number.is_negative() { -&part } else { part }
        });
        let rest = dividend.plus(&whole, &-&size);
        let is_quotient = *term.op() == Op::Div;
        let part = if let Some(constant) = rest.as_constant() {
            let (quotient, remainder) = constant.div_rem(&size)?;
            Linear::constant(if is_quotient { quotient } else { remainder })
        } else {
            let reduced =
                term.rebuild(vec![self.term_of(&rest, Sort::Int), Term::number(size.clone(), Sort::Int)]);
            let kind = if is_quotient { Kind::Quotient } else { Kind::Remainder };
            let head = fingerprint([head_of(&reduced)]);
            self.application(reduced, head, vec![rest, Linear::constant(size)], Some(kind))
        };
        Some(match is_quotient {
            true if divisor.is_negative() => whole.plus(&part, &Number::ONE).negated(),
            true => whole.plus(&part, &Number::ONE),
            false => part,
        })
    }

    pub(super) fn factors(&self, atom: AtomId) -> Vec<AtomId> {
        if let Kind::Product(factors) = &self.all[atom].kind { factors.clone() } else { vec![atom] }
    }

    pub(super) fn is_product(&self, atom: AtomId) -> bool {
        matches!(self.all[atom].kind, Kind::Product(_))
    }

    pub(super) fn known_monomial(&self, mut factors: Vec<AtomId>) -> Option<AtomId> {
        factors.sort_unstable();
        if let [only] = factors[..] { Some(only) } else { self.products.get(&factors).copied() }
    }

    pub(super) fn monomial(&mut self, mut factors: Vec<AtomId>) -> Linear {
        factors.sort_unstable();
        let Some(term) = factors.iter().map(|factor| self.number_term(*factor)).reduce(|a, b| a.times(&b))
        else {
            return Linear::constant(Number::ONE);
        };
        Linear::atom(self.known_monomial(factors.clone()).unwrap_or_else(|| {
            let atom = self.add(term, Kind::Product(factors.clone()));
            self.products.insert(factors, atom);
            atom
        }))
    }

    pub(super) fn multiply(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        if a.terms.len() * b.terms.len() > MOST_MONOMIALS || a.bits() + b.bits() > Number::MOST_BITS {
            return None;
        }
        let mut product = a.scaled(&b.constant).plus(&b.clone().shifted(&-&b.constant), &a.constant);
        for ((left, c), (right, d)) in
            a.terms.iter().flat_map(|left| b.terms.iter().map(move |right| (left, right)))
        {
            let factors = [self.factors(*left), self.factors(*right)].concat();
            if factors.len() > HIGHEST_DEGREE {
                return None;
            }
            product = product.plus(&self.monomial(factors), &(c * d));
        }
        Some(product)
    }

    /// The atom as a numeric term.
    pub(super) fn number_term(&self, atom: AtomId) -> Term {
        let term = &self.all[atom].term;
        if term.sort() == Sort::Bool { term.ite(&Term::int(1), &Term::int(0)) } else { term.clone() }
    }

    /// `form` must be integral if `sort` is.
    pub(super) fn term_of(&self, form: &Linear, sort: Sort) -> Term {
        let number = |value: &Number| Term::number(value.clone(), sort);
        let parts = form.terms.iter().map(|(atom, coefficient)| match self.number_term(*atom).cast(sort) {
            term if *coefficient == Number::ONE => term,
            term => number(coefficient).times(&term),
        });
        let constant = (!form.constant.is_zero()).then(|| number(&form.constant));
        parts.chain(constant).reduce(|sum, part| sum.plus(&part)).unwrap_or_else(|| number(&Number::ZERO))
    }

    /// Multiplies out every comparison, and moves all of it to the left.
    pub fn normalise(&mut self, formula: &Term) -> Term {
        match formula.parts() {
            (Op::Eq | Op::Le | Op::Lt, [a, b]) if a.sort().is_number() => {
                let difference = self.form(a).minus(&self.form(b));
                formula.rebuild(vec![self.term_of(&difference, a.sort()), Term::int(0)])
            }
            (Op::And | Op::Or | Op::Not, _) => formula.map_args(|part| self.normalise(part)),
            _ => formula.clone(),
        }
    }
}
