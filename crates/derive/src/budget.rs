//! Work is counted in steps, so that a search gives the same result on any machine.

use std::cell::Cell;

/// Between two looks at whether the search is cancelled: about a millisecond.
const BETWEEN_POLLS: u64 = 200_000;

/// A step is about the evaluation of one operator.
pub(crate) struct Meter<'a> {
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    cancelled: &'a dyn Fn() -> bool,
}

/// A reading of the meter at which some work is to stop.
#[derive(Clone, Copy)]
pub(crate) struct Limit(u64);

impl<'a> Meter<'a> {
    pub fn new(cancelled: &'a dyn Fn() -> bool) -> Meter<'a> {
        Meter { spent: Cell::new(0), next_poll: Cell::new(0), cancelled }
    }

    pub fn spend(&self, steps: usize) {
        self.spent.set(self.spent.get() + steps as u64);
    }

    pub fn allow(&self, steps: u64) -> Limit {
        Limit(self.spent.get() + steps)
    }

    /// Once the search is cancelled, every limit is past.
    pub fn is_past(&self, limit: Limit) -> bool {
        let spent = self.spent.get();
        if spent >= self.next_poll.get() {
            if (self.cancelled)() {
                return true;
            }
            self.next_poll.set(spent + BETWEEN_POLLS);
        }
        spent > limit.0
    }
}
