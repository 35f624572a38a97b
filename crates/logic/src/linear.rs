//! Linear forms: the built-in procedure's constraints, the bounds of quantifiers, and sums that are tidied for the user.

use itertools::{EitherOrBoth, Itertools};

use crate::Number;

/// Stands for whatever the form's user does not take apart, by its position in a table of the user's.
pub type AtomId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    /// By ascending atom, with no zero coefficient.
    pub terms: Vec<(AtomId, Number)>,
    pub constant: Number,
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
        self.only(|other, _| other != atom)
    }

    /// The constant, and the terms that pass the test.
    pub fn only(&self, keep: impl Fn(AtomId, &Number) -> bool) -> Linear {
        let terms =
            self.terms.iter().filter(|(atom, coefficient)| keep(*atom, coefficient)).cloned().collect();
        Linear { terms, constant: self.constant.clone() }
    }

    /// Of its longest number.
    pub fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, coefficient)| coefficient.bits()).fold(self.constant.bits(), u64::max)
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
        for pair in self.terms.iter().merge_join_by(&other.terms, |mine, theirs| mine.0.cmp(&theirs.0)) {
            let term = match pair {
                EitherOrBoth::Left(mine) => mine.clone(),
                EitherOrBoth::Right((atom, theirs)) => (*atom, theirs * factor),
                EitherOrBoth::Both((atom, mine), (_, theirs)) => (*atom, mine + &(theirs * factor)),
            };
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
}
