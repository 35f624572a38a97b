//! Derives code from assertions: proposes an invariant, and fills a hole.
//!
//! Nothing here is trusted. It searches on small sample states, with an evaluator of its own, and whatever it writes
//! has been proved by `verify` in the very text that it gives.

mod budget;
mod eval;
mod fill;
mod moves;
mod openings;
mod propose;
mod prove;
mod ranges;
mod roles;
mod samples;
mod search;
mod site;
mod steps;
mod terms;
mod whole;
mod write;

pub use openings::{Opening, openings};
pub use steps::{Step, Steps, steps};
pub use whole::{Derived, derive};
