//! Finds formulas for the user: missing guards, what holds after a command, stronger assertions.
//!
//! Everything here guesses by syntax, and keeps only what the prover confirms.

mod bounds;
pub(crate) mod gap;
mod guard;
mod invariants;
mod postcondition;
mod precondition;
mod strengthen;
mod vocabulary;

pub use strengthen::{Defect, Strengthening};
