//! Actions that may take long to find. The menu only names the search, which starts when the user chooses it.

use liffig_syntax::Span;
use liffig_verify::Prover;

use crate::{Action, Analysis};

pub struct Search {
    /// In the protocol.
    pub name: &'static str,
    /// In the menu, and over the progress.
    pub title: &'static str,
    /// Whether it is on offer there. This must be quick.
    pub applies: fn(&Analysis, Span) -> bool,
    /// It stops once the prover is cancelled.
    pub run: fn(&Analysis, Span, &mut Prover, Progress) -> Found,
}

/// Is told what a search is trying.
pub type Progress<'a> = &'a dyn Fn(&str);

#[derive(Default)]
pub struct Found {
    /// The best first. Where there are several, the user chooses.
    pub actions: Vec<Action>,
    /// How far it got, if not all the way.
    pub shortfall: Option<String>,
}

/// Each gets the analysis of the whole file.
pub const SEARCHES: &[Search] =
    &[super::checked::INFER, super::derivation::NEXT_STEP, super::derivation::WHOLE_FILE];
