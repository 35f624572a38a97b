//! From a program to obligations, and from those to verdicts. Knows nothing of files or the protocol.

mod checks;
mod dead_triples;
mod definitions;
pub mod flow;
mod inference;
pub mod phrasing;
mod prover;
pub mod refusal;
mod report;
pub mod run;
mod runs;
mod script;
mod semantics;
mod simplify;
pub mod start;
mod termination;
pub mod text;
mod trials;
pub mod uses;
mod witness;

pub use checks::{Decision, Obligation, Standing, decisions, obligations, verify};
pub use dead_triples::Dead;
pub use inference::{Defect, Strengthening};
pub use prover::{Cache, Effort, Outcome, Prover};
pub use refusal::Refusal;
pub use report::*;
pub use script::{NoSolver, smt_script};
use semantics::Paths;
pub use semantics::{Goal, Path, Semantics, Step, StepKind, Updates, is_informal, strengthened, weakened};
pub use witness::{Bindings, Shown, Witness};
