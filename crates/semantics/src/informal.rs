//! Prose, holes and errors stand in terms as marks, of which nothing is ever assumed or proved.

use liffig_logic::{Op, Sort, Term};

use crate::{Informal, Translation};

impl Translation<'_> {
    /// A value of which nothing is known. Each is new: the same words may mean something else in another state.
    pub fn mark(&self, kind: Informal, sort: Sort) -> Term {
        Term::opaque(kind as u8, self.marks_made.replace(self.marks_made.get() + 1), sort)
    }

    /// The same words, said again.
    pub(crate) fn with_new_marks(&self, term: &Term) -> Term {
        match informality(term) {
            None => term.clone(),
            Some(kind) if term.args().is_empty() => self.mark(kind, term.sort()),
            Some(_) => term.map_args(|part| self.with_new_marks(part)),
        }
    }
}

/// The gravest of its marks.
pub fn informality(term: &Term) -> Option<Informal> {
    [Informal::Error, Informal::Hole, Informal::Prose].into_iter().find(|kind| term.has_opaque(*kind as u8))
}

/// Whether prose, a hole or an error is part of it.
pub fn is_informal(term: &Term) -> bool {
    informality(term).is_some()
}

/// The formal part: it follows from `formula`, whatever the rest means.
pub fn weakened(formula: &Term) -> Term {
    replace_informal(formula, true)
}

/// A formal formula from which `formula` follows, whatever the rest means.
pub fn strengthened(formula: &Term) -> Term {
    replace_informal(formula, false)
}

/// Formulas are in negation normal form, so they are monotone in the parts of these four.
fn replace_informal(formula: &Term, truth: bool) -> Term {
    if !is_informal(formula) {
        formula.clone()
    } else if matches!(formula.op(), Op::And | Op::Or | Op::Forall | Op::Exists) {
        formula.map_args(|part| replace_informal(part, truth))
    } else {
        Term::bool(truth)
    }
}
