//! What an editor shows and offers, in byte offsets.

mod analysis;

pub use analysis::Analysis;
