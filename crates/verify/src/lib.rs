//! The trusted core: what must be shown of a program, and the verdict that follows from the results.
//!
//! It guesses nothing. Measures, domains and lemmas come from outside as certificates, and each is turned into
//! [`Obligation`]s before anything rests on it. Whatever is missing or undecided counts as not proved.

#![deny(clippy::wildcard_enum_match_arm)]

mod axioms;
mod block;
pub mod calls;
mod decide;
mod digest;
pub mod lemmas;
mod obligation;
mod proof;
mod prover;
pub mod recursion;
mod start;
pub mod termination;
#[cfg(test)]
mod tests;
mod unread;
mod verdict;

pub use block::{Duty, obligations};
pub use decide::{Judge, Ruling, follows};
pub use obligation::{Obligation, Purpose};
pub use proof::{Decided, Proof, Unit};
pub use prover::{Attempt, Cache, Effort, LARGEST_QUERY, NoSolver, Outcome, Prover, Rung, Workers};
pub use start::{Consistency, Contradiction};
pub use unread::{relevant_variables, words};
pub use verdict::{Conclusion, Coverage, Status, Verdict};
