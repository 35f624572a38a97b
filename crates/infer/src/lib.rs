//! Guesswork: measures, lemmas, guards, assertions and failing inputs.
//!
//! Nothing here is trusted. It only proposes, and `verify` or a real run decides.

mod bounds;
pub mod descent;
mod fragment;
mod gap;
mod guard;
mod invariants;
mod lemmas;
mod liveness;
mod measures;
pub mod phrasing;
mod postcondition;
mod precondition;
mod random_inputs;
mod recursion;
mod samples;
mod simplify;
mod strengthen;
mod trials;
mod vocabulary;

use bounds::with_bounds_merged;
pub use gap::missing_guard;
pub use guard::{can_be_tested, find_guard, guard_beside_strengthening, guard_for, start_values};
pub use lemmas::{Guess, missing_lemmas};
pub use measures::{Found, Ranking, rank_loop, solve_loop};
pub use phrasing::{is_scalar, negation, simple_conjuncts};
pub use postcondition::{
    can_hold, changes_nothing, establishes, implies, known_after, known_on_arrival, loops_idly, postcondition,
};
use postcondition::{variables_of, without_redundancy};
use precondition::needs_on_the_way;
pub use precondition::{precondition, tests_in_front, weakest_assertion};
pub use recursion::{Admitted, translate};
pub use samples::sample_runs;
pub use simplify::simplified;
use strengthen::invariants_at;
pub use strengthen::{Defect, Strengthening, strengthen};
pub use trials::{Crash, Trials};
