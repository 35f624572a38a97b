//! Actions that are offered only once a proof has shown that they do what they say.

use liffig_syntax::Span;
use liffig_verify::Prover;

use crate::{Action, Analysis};

/// Slow. Once the prover is cancelled, returns what it has.
pub fn checked_actions(_analysis: &Analysis, _span: Span, _prover: &mut Prover) -> Vec<Action> {
    Vec::new()
}
