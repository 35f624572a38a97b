//! What is asked of whoever owns the solver's process.

use std::fmt;
use std::time::Duration;

/// A running SMT-LIB session.
pub trait Solver {
    /// Sends complete commands and returns all that the solver printed in reply to them.
    ///
    /// After an error the session's state is gone: the next call starts afresh.
    fn exchange(&mut self, commands: &str, deadline: Duration) -> Result<String, SolverError>;

    /// Says that the last reply made no sense, so that the session is not used again.
    fn reject(&mut self, reason: &str);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SolverError {
    /// Turned off or not found. The text says which, and how to get one.
    Absent(String),
    /// It does not start, died, or printed nonsense. The text says which.
    Broken(String),
    TimedOut,
    /// The answer is no longer wanted.
    Interrupted,
}

impl fmt::Display for SolverError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SolverError::Absent(text) | SolverError::Broken(text) => f.write_str(text),
            SolverError::TimedOut => f.write_str("the solver ran out of time"),
            SolverError::Interrupted => f.write_str("the solver was interrupted"),
        }
    }
}
