//! Runs a program, transcribes it to C, and draws it. Knows nothing of files or the protocol.

pub mod c;
mod flow;
mod refusal;
pub mod run;
mod start;
mod text;
mod uses;
pub mod view;

pub use refusal::Refusal;
