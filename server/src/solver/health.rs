//! When to stop restarting a solver that keeps failing, so that it costs little time in all.

use std::time::{Duration, Instant};

/// How long a failure is held against the solver, and how long one that was given up is left alone.
const MEMORY: Duration = Duration::from_secs(60);
const MOST_FAILURES: usize = 3;

#[derive(Default)]
pub struct Health {
    failures: Vec<Instant>,
    given_up: Option<(Instant, String)>,
}

impl Health {
    /// Why the solver should not be started now.
    pub fn refusal(&self) -> Option<&str> {
        let (since, complaint) = self.given_up.as_ref()?;
        (since.elapsed() < MEMORY).then_some(complaint)
    }

    pub fn failed(&mut self, complaint: &str) {
        self.failures.retain(|failure| failure.elapsed() < MEMORY);
        self.failures.push(Instant::now());
        if self.failures.len() >= MOST_FAILURES {
            self.give_up(complaint);
        }
    }

    pub fn give_up(&mut self, complaint: &str) {
        *self = Health { failures: vec![], given_up: Some((Instant::now(), complaint.to_owned())) };
    }
}
