//! How hard a formula is, by what it speaks of.

use liffig_logic::{Op, Term};

/// Each is dearer than the one before to reason with, and to find a model of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fragment {
    Linear,
    Scalars,
    Arrays,
}

impl Fragment {
    pub fn of(term: &Term) -> Fragment {
        if term.any(&mut |part| part.sort().is_array() || part.as_quantified().is_some() || part.is_fold()) {
            Fragment::Arrays
        } else if term.any(&mut |part| part.is_nonlinear() || matches!(part.op(), Op::Apply(_))) {
            Fragment::Scalars
        } else {
            Fragment::Linear
        }
    }
}
