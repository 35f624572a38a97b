//! Transcribes a program to C, and draws it. Knows nothing of files or the protocol.

pub mod c;
pub mod view;

pub use liffig_verify::{Refusal, run};
use liffig_verify::{flow, refusal, start, text, uses};
