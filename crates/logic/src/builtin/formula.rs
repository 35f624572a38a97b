//! Formulas as the search sees them: conjunctions and disjunctions of linear constraints.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atoms::{Atoms, read_through};
use super::constraint::{Constraint, Relation};
use super::triggers::shape_without_triggers;
use crate::{Fingerprint, Linear, Number, Op, Sort, Term};

#[derive(Clone)]
pub(super) enum Formula {
    Literal(Rc<Constraint>),
    And(Rc<[Formula]>),
    Or(Rc<[Formula]>),
    /// A `forall`, which counts only through its instances.
    Forall(Term),
}

impl Formula {
    pub fn literal(form: Linear, relation: Relation) -> Formula {
        let constraint = Constraint::new(form, relation);
        match constraint.form.as_constant() {
            Some(value) if constraint.admits(value) => Formula::And(Rc::new([])),
            Some(_) => Formula::Or(Rc::new([])),
            None => Formula::Literal(Rc::new(constraint)),
        }
    }

    pub fn nonzero(form: Linear) -> Formula {
        Formula::any([Formula::literal(form.negated(), Relation::Lt), Formula::literal(form, Relation::Lt)])
    }

    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match &part {
                Formula::And(inner) => flat.extend_from_slice(inner),
                Formula::Or(inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Formula::And(flat.into()) }
    }

    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            match &part {
                Formula::Or(inner) => flat.extend_from_slice(inner),
                Formula::And(inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Formula::Or(flat.into()) }
    }
}

/// Turns terms into formulas, each once.
#[derive(Default)]
pub(super) struct Encoder {
    pub atoms: Atoms,
    formulas: FxHashMap<Term, Formula>,
    /// Each `exists` met so far, with its Skolem constants.
    pub skolems: Vec<(Term, Vec<Term>)>,
    shapes: FxHashMap<Term, Option<Fingerprint>>,
    /// Terms encoded since this was last reset, for the budget.
    pub work: usize,
}

impl Encoder {
    pub fn formula(&mut self, term: &Term) -> Formula {
        if let Some(known) = self.formulas.get(term) {
            return known.clone();
        }
        self.work += 1;
        let formula = self.new_formula(term);
        self.formulas.insert(term.clone(), formula.clone());
        formula
    }

    /// What a quantified formula has in common with its denial at other arguments. `None` if triggers will do for it.
    pub fn shape(&mut self, formula: &Term) -> Option<Fingerprint> {
        let universal = || if *formula.op() == Op::Exists { !formula } else { formula.clone() };
        *self.shapes.entry(formula.clone()).or_insert_with(|| shape_without_triggers(&universal()))
    }

    fn each(&mut self, terms: &[Term]) -> Vec<Formula> {
        terms.iter().map(|term| self.formula(term)).collect()
    }

    fn difference(&mut self, a: &Term, b: &Term) -> Linear {
        self.atoms.form(a).minus(&self.atoms.form(b))
    }

    fn cases(&mut self, condition: &Term, then: &Term, otherwise: &Term) -> Formula {
        Formula::any(self.each(&[condition.and(then), (!condition).and(otherwise)]))
    }

    fn new_formula(&mut self, term: &Term) -> Formula {
        match term.parts() {
            (Op::Bool(true), _) => Formula::all([]),
            (Op::Bool(false), _) => Formula::any([]),
            (Op::And, parts) => Formula::all(self.each(parts)),
            (Op::Or, parts) => Formula::any(self.each(parts)),
            (Op::Le, [a, b]) => Formula::literal(self.difference(a, b), Relation::Le),
            (Op::Lt, [a, b]) => Formula::literal(self.difference(a, b), Relation::Lt),
            (Op::Eq, [a, b]) if a.sort().is_number() => Formula::literal(self.difference(a, b), Relation::Eq),
            (Op::Eq, [a, b]) if a.sort() == Sort::Bool => self.cases(a, b, &!b),
            (Op::Eq, [a, b]) => self.formula(&same_cells(a, b)),
            (Op::Ite, [condition, a, b]) => self.cases(condition, a, b),
            (Op::Forall, _) => Formula::Forall(term.clone()),
            // Named after the formula, so that each occurrence of it has the same Skolem constants.
            (Op::Exists, _) => {
                self.skolems.push((term.clone(), term.skolems()));
                self.formula(&term.instantiate(term.skolems()))
            }
            (Op::Not, [inner]) => match (inner.parts(), read_through(inner)) {
                ((Op::Eq, [a, b]), _) if a.sort().is_number() => Formula::nonzero(self.difference(a, b)),
                ((Op::Eq, [a, b]), _) => self.formula(&!same_cells(a, b)),
                (_, Some(read)) => self.formula(&!read),
                (_, None) => Formula::literal(self.atoms.form(inner), Relation::Eq),
            },
            _ => match read_through(term) {
                Some(read) => self.formula(&read),
                None => Formula::literal(self.atoms.form(term).shifted(&-&Number::ONE), Relation::Eq),
            },
        }
    }
}

fn same_cells(a: &Term, b: &Term) -> Term {
    let index = Term::variable("#cell", a.sort().array_parts().map_or(Sort::Int, |(index, _)| index));
    Term::forall(vec![index.clone()], &a.select(&index).equals(&b.select(&index)))
}
