//! Answers queries, from the cache where it can.

use liffig_logic::Solver;

/// How hard to try. Each level does all that the one before does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For every keystroke: the guard questions, by the built-in procedure on a small budget.
    Instant,
    /// Everything, by the built-in procedure.
    Builtin,
    /// The solver too, briefly, so that one hard check does not hold up the others.
    Brief,
    /// Leaves nothing pending, unless cancelled.
    Thorough,
}

/// Results by the content of the query. Bounded in size, and safe to share between threads.
#[derive(Default)]
pub struct Cache {}

pub struct Prover<'a> {
    pub cache: &'a Cache,
    /// Not touched below [`Effort::Brief`].
    pub solver: &'a mut dyn Solver,
    pub effort: Effort,
    /// Polled between queries; once true, what is left stays pending.
    pub cancelled: &'a dyn Fn() -> bool,
}
