//! Linear constraints, their models, and the decisions that they rest on.

use crate::{AtomId, Linear, Number};

/// The decisions of the search that a constraint depends on, one bit each.
pub(crate) type Reasons = u128;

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
    pub(crate) fn value(&self, model: &Model) -> Number {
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
