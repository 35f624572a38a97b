//! Terms, their evaluator, and ways to decide them. Knows nothing of Liffig text or of processes.

mod build;
pub mod builtin;
mod eval;
mod number;
mod prepare;
mod query;
pub mod smt;
mod solver;
mod term;
mod value;

pub use eval::{Evaluator, State, Stuck};
pub use number::Number;
pub use query::{Answer, Frame, Function, Meaning, Query, Theory};
pub use solver::{Solver, SolverError};
pub use term::{Element, Fingerprint, Name, Op, Sort, Term, fingerprint, fingerprint_of_bytes};
pub use value::{Array, Value};
