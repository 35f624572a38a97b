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

impl Analysis {
    /// This one, and one for each of the program's others.
    pub fn parts(&self) -> impl Iterator<Item = Analysis> {
        let others = self.program.others.iter().zip(&self.report.others);
        let others =
            others.map(|(program, report)| Analysis { program: program.clone(), report: report.clone() });
        std::iter::once(self.clone()).chain(others)
    }

    /// The part whose text is at `offset`.
    pub fn at(&self, offset: usize) -> Analysis {
        self.parts().nth(self.program.position_at(offset)).unwrap_or_else(|| self.clone())
    }
}
