//! From Liffig text to a [`Program`]. Knows nothing of proofs, files or the protocol.

mod expr;
mod problem;
mod program;
mod span;

pub use expr::*;
pub use problem::*;
pub use program::*;
pub use span::*;
