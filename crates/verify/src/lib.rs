//! From a program to obligations, and from those to verdicts. Knows nothing of files or the protocol.

mod checks;
mod dead_triples;
mod definitions;
mod inference;
pub mod phrasing;
mod prover;
mod report;
mod runs;
mod script;
mod semantics;
mod simplify;
mod termination;
mod witness;

pub use checks::{Decision, Obligation, Standing, decisions, obligations, verify};
pub use dead_triples::Dead;
pub use inference::{Defect, Strengthening};
pub use prover::{Cache, Effort, Outcome, Prover};
pub use report::*;
pub use script::{NoSolver, smt_script};
use semantics::Paths;
pub use semantics::{Goal, Path, Semantics, Step, StepKind, Updates, is_informal, strengthened, weakened};
pub use witness::{Bindings, Shown, Witness};
