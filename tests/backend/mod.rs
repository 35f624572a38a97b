//! `run`, `emit` and `view`.

mod c;
mod emit;
mod procedures;
mod requests;
mod run;
mod seeded;
mod targets;
mod views;

use crate::support::{Run, liffig, run_with_input};

/// Runs a command of the binary on `program`. `arguments` are split at spaces, and `-` stands for the program.
fn on(program: &str, arguments: &str) -> Run {
    run_with_input(liffig().args(arguments.split_whitespace()), program)
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
