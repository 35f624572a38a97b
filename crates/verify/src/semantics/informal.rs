//! Prose, holes and errors stand in terms as marks, of which nothing is ever assumed or proved.

use liffig_logic::{Op, Sort, Term};

use super::Semantics;

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Informal {
    Prose,
    Hole,
    Error,
}

impl Semantics<'_> {
    /// Each mark is new: the same words may mean something else in another state.
    pub(super) fn mark(&self, kind: Informal, sort: Sort) -> Term {
        Term::opaque(kind as u8, self.fresh_number(), sort)
    }

    /// The same words, said again.
    pub(super) fn with_new_marks(&self, term: &Term) -> Term {
        match term.op() {
            _ if !is_informal(term) => term.clone(),
            Op::Opaque(kind, _) => Term::opaque(*kind, self.fresh_number(), term.sort()),
            _ => term.map_args(|part| self.with_new_marks(part)),
        }
    }

    /// A value of which nothing is known.
    pub(crate) fn unknown(&self, sort: Sort) -> Term {
        self.mark(Informal::Prose, sort)
    }
}

pub(crate) fn informality(term: &Term) -> Option<Informal> {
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

fn replace_informal(formula: &Term, truth: bool) -> Term {
    match formula.op() {
        _ if !is_informal(formula) => formula.clone(),
        Op::And | Op::Or | Op::Forall | Op::Exists => formula.map_args(|part| replace_informal(part, truth)),
        _ => Term::bool(truth),
    }
}
