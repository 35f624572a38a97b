//! From a program to obligations, and from those to verdicts. Knows nothing of files or the protocol.

mod checks;
mod definitions;
mod gap;
pub mod phrasing;
mod precondition;
mod prover;
mod report;
mod script;
mod semantics;
mod termination;
mod witness;

pub use checks::{Obligation, obligations, verify};
pub use gap::Vocabulary;
pub use prover::{Cache, Effort, Outcome, Prover};
pub use report::*;
pub use script::{NoSolver, smt_script};
pub use semantics::{Goal, Path, Semantics, Step, StepKind, Updates, is_informal, strengthened, weakened};
pub use witness::{Bindings, Shown, Witness};
