//! All input and output: the command line, the protocol and the solver process.

pub mod analysis;
pub mod cli;
pub mod json;
pub mod lsp;
pub mod positions;
pub mod solver;
pub mod source;
pub mod threads;
mod views;
