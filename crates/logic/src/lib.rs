//! Terms, their evaluator, and ways to decide them. Knows nothing of Liffig text or of processes.

mod number;
mod solver;
mod value;

pub use number::Number;
pub use solver::{Solver, SolverError};
pub use value::{Array, Value};
