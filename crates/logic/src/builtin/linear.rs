//! Linear forms over atoms, and constraints on them.

use std::cmp::Ordering;

use crate::Number;

pub(crate) type AtomId = usize;

/// The decisions of the search that a constraint depends on, one bit each.
pub(crate) type Reasons = u128;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    /// By ascending atom, with no zero coefficient.
    pub terms: Vec<(AtomId, Number)>,
    pub constant: Number,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Eq,
    Le,
    Lt,
}

/// `form` stands in `relation` to zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constraint {
    pub form: Linear,
    pub relation: Relation,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub constraint: Constraint,
    pub reasons: Reasons,
}

/// A value for each atom; zero past its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model(Vec<Number>);

impl Model {
    pub fn get(&self, atom: AtomId) -> &Number {
        static ZERO: Number = Number::ZERO;
        self.0.get(atom).unwrap_or(&ZERO)
    }

    pub fn set(&mut self, atom: AtomId, value: Number) {
        if self.0.len() <= atom {
            self.0.resize(atom + 1, Number::ZERO);
        }
        self.0[atom] = value;
    }
}

impl Linear {
    pub fn constant(constant: Number) -> Linear {
        Linear { terms: Vec::new(), constant }
    }

    pub fn atom(atom: AtomId) -> Linear {
        Linear { terms: vec![(atom, Number::ONE)], constant: Number::ZERO }
    }

    pub fn as_constant(&self) -> Option<&Number> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_atom(&self) -> Option<AtomId> {
        match &self.terms[..] {
            [(atom, coefficient)] if *coefficient == Number::ONE && self.constant.is_zero() => Some(*atom),
            _ => None,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = AtomId> {
        self.terms.iter().map(|(atom, _)| *atom)
    }

    pub fn coefficient(&self, atom: AtomId) -> Option<&Number> {
        self.terms.iter().find(|(other, _)| *other == atom).map(|(_, coefficient)| coefficient)
    }

    pub fn without(&self, atom: AtomId) -> Linear {
        let terms = self.terms.iter().filter(|(other, _)| *other != atom).cloned().collect();
        Linear { terms, constant: self.constant.clone() }
    }

    pub fn scaled(&self, factor: &Number) -> Linear {
        self.map(|number| number * factor)
    }

    pub fn negated(&self) -> Linear {
        self.map(|number| -number)
    }

    /// Changes every coefficient and the constant.
    pub fn map(&self, change: impl Fn(&Number) -> Number) -> Linear {
        let changed = self.terms.iter().map(|(atom, coefficient)| (*atom, change(coefficient)));
        Linear {
            terms: changed.filter(|(_, new)| !new.is_zero()).collect(),
            constant: change(&self.constant),
        }
    }

    pub fn shifted(mut self, by: &Number) -> Linear {
        self.constant = &self.constant + by;
        self
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus(other, &(-1).into())
    }

    /// `self + factor * other`
    pub fn plus(&self, other: &Linear, factor: &Number) -> Linear {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut i, mut j) = (0, 0);
        while i < self.terms.len() || j < other.terms.len() {
            let key =
                |terms: &[(AtomId, Number)], at: usize| terms.get(at).map_or(AtomId::MAX, |(atom, _)| *atom);
            let order = key(&self.terms, i).cmp(&key(&other.terms, j));
            let term = match order {
                Ordering::Less => self.terms[i].clone(),
                Ordering::Greater => (other.terms[j].0, &other.terms[j].1 * factor),
                Ordering::Equal => (self.terms[i].0, &self.terms[i].1 + &(&other.terms[j].1 * factor)),
            };
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
            if !term.1.is_zero() {
                terms.push(term);
            }
        }
        Linear { terms, constant: &self.constant + &(&other.constant * factor) }
    }

    /// What `atom` equals where this form is zero.
    pub fn solved_for(&self, atom: AtomId) -> Option<Linear> {
        let factor = Number::from(-1).ratio(self.coefficient(atom)?)?;
        Some(self.without(atom).scaled(&factor))
    }

    pub fn value(&self, model: &Model) -> Number {
        self.terms
            .iter()
            .fold(self.constant.clone(), |sum, (atom, coefficient)| &sum + &(coefficient * model.get(*atom)))
    }
}

impl Constraint {
    pub fn new(form: Linear, relation: Relation) -> Constraint {
        Constraint { form, relation }
    }

    pub fn admits(&self, value: &Number) -> bool {
        match self.relation {
            Relation::Eq => value.is_zero(),
            Relation::Le => !value.is_positive(),
            Relation::Lt => value.is_negative(),
        }
    }

    pub fn holds(&self, model: &Model) -> bool {
        self.admits(&self.form.value(model))
    }

    /// Whether a multiple of `other` added to this is a constant that shows that they cannot both hold.
    pub fn excludes(&self, other: &Constraint) -> bool {
        if self.form.terms.len() != other.form.terms.len() || !self.form.atoms().eq(other.form.atoms()) {
            return false;
        }
        if self.relation == Relation::Eq && other.relation != Relation::Eq {
            return other.excludes(self);
        }
        let first = self.form.terms.first().zip(other.form.terms.first());
        let Some(factor) = first.and_then(|((_, mine), (_, theirs))| (-mine).ratio(theirs)) else {
            return false;
        };
        let sum = self.form.plus(&other.form, &factor);
        sum.as_constant().is_some_and(|sum| match other.relation {
            Relation::Eq => !self.admits(sum),
            Relation::Le => factor.is_positive() && !self.admits(sum),
            Relation::Lt => factor.is_positive() && !sum.is_negative(),
        })
    }

    /// The opposite of an inequality.
    pub fn opposite(&self) -> Option<Constraint> {
        match self.relation {
            Relation::Eq => None,
            Relation::Le => Some(Constraint::new(self.form.negated(), Relation::Lt)),
            Relation::Lt => Some(Constraint::new(self.form.negated(), Relation::Le)),
        }
    }

    pub fn because(self, reasons: Reasons) -> Row {
        Row { constraint: self, reasons }
    }
}
