//! Terms, their evaluator, and ways to decide them. Knows nothing of Liffig text or of processes.

#[deny(clippy::wildcard_enum_match_arm)]
mod build;
pub mod builtin;
#[deny(clippy::wildcard_enum_match_arm)]
mod eval;
mod fold;
mod linear;
mod number;
mod pair;
mod prepare;
mod query;
pub mod smt;
mod solver;
#[deny(clippy::wildcard_enum_match_arm)]
mod term;
#[deny(clippy::wildcard_enum_match_arm)]
mod value;

pub use eval::{Bounds, Evaluator, State, Stuck};
pub use fold::{Combiner, Fold, Lambda};
pub use linear::{AtomId, Linear};
pub use number::Number;
pub use pair::Axis;
pub use query::{Answer, Frame, Function, Meaning, Query, Theory};
pub use solver::{Solver, SolverError};
pub use term::{Element, Fingerprint, Name, Op, Sort, Term, fingerprint, fingerprint_of_bytes};
pub use value::{Array, Value};
