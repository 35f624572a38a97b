//! One version of a document, with what is known of it.

use std::sync::Arc;

use liffig_check::Report;
use liffig_syntax::Program;

/// `report` is always of this very `program`.
#[derive(Clone)]
pub struct Analysis {
    pub program: Arc<Program>,
    pub report: Arc<Report>,
}
