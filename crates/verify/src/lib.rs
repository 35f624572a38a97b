//! From a program to obligations, and from those to verdicts. Knows nothing of files or the protocol.

mod prover;
mod report;
mod witness;

use liffig_syntax::Program;

pub use prover::{Cache, Effort, Prover};
pub use report::*;
pub use witness::{Bindings, Shown, Witness};

/// Checks `program` as far as the prover's effort allows, the block at byte `focus` first.
pub fn verify(program: &Program, _prover: &mut Prover, _focus: Option<usize>) -> Report {
    Report {
        triples: vec![Status::Unproved; program.triples.len()],
        labels: vec![LabelReport::default(); program.labels.len()],
        ..Report::default()
    }
}
