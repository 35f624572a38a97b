//! When to stop restarting a solver that keeps failing, so that it costs little time in all.

use std::time::{Duration, Instant};

/// How long a failure is held against the solver, and how long one that was given up is left alone.
const MEMORY: Duration = Duration::from_secs(60);
const MOST_FAILURES: usize = 3;
/// A hard query times out too, so it takes several in a row, and this long in all, to count as hanging.
const MOST_SILENCE: Duration = Duration::from_secs(15);

#[derive(Default)]
pub struct Health {
    failures: Vec<Instant>,
    /// The deadlines that have passed since the last verdict.
    timeouts: Vec<Duration>,
    given_up: Option<(Instant, String)>,
}

impl Health {
    /// Why the solver should not be started now.
    pub fn refusal(&self) -> Option<&str> {
        let (since, complaint) = self.given_up.as_ref()?;
        (since.elapsed() < MEMORY).then_some(complaint)
    }

    pub fn answered(&mut self, reply: &str) {
        if reply.lines().any(|line| matches!(line.trim(), "sat" | "unsat" | "unknown")) {
            self.timeouts.clear();
        }
    }

    pub fn timed_out(&mut self, deadline: Duration, complaint: impl FnOnce() -> String) {
        self.timeouts.push(deadline);
        if self.timeouts.len() >= MOST_FAILURES && self.timeouts.iter().sum::<Duration>() >= MOST_SILENCE {
            self.give_up(&complaint());
        }
    }

    pub fn failed(&mut self, complaint: &str) {
        self.failures.retain(|failure| failure.elapsed() < MEMORY);
        self.failures.push(Instant::now());
        if self.failures.len() >= MOST_FAILURES {
            self.give_up(complaint);
        }
    }

    pub fn give_up(&mut self, complaint: &str) {
        *self = Health { given_up: Some((Instant::now(), complaint.to_owned())), ..Health::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_unbroken_silence_counts_as_hanging() {
        let mut health = Health::default();
        let time_out = |health: &mut Health| health.timed_out(MOST_SILENCE, || "hangs".to_owned());
        time_out(&mut health);
        time_out(&mut health);
        health.answered("unknown\n");
        time_out(&mut health);
        time_out(&mut health);
        assert_eq!(health.refusal(), None);
        health.answered("");
        time_out(&mut health);
        assert_eq!(health.refusal(), Some("hangs"));
    }
}
