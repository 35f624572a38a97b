//! The views of an analysis, for the command line and the editor alike.

use std::sync::Arc;

use liffig_check::Report;
use liffig_ide::{Analysis, diagnostics, repeated_failures};
use liffig_run::Refusal;
use liffig_view::{Remark, Subject};

/// How wide a matrix may be in a terminal or an editor's buffer.
pub const MATRIX_WIDTH: usize = 120;

/// `chosen` is a position among the programs of the file.
pub fn draw(
    analysis: &Analysis,
    chosen: Option<usize>,
    title: &str,
    view: impl FnOnce(&Subject) -> Result<String, Refusal>,
) -> Result<String, Refusal> {
    let mut remarks = Vec::new();
    for (part, Analysis { program, report }) in analysis.parts().enumerate() {
        let alone =
            Analysis { program, report: Arc::new(Report { others: Vec::new(), ..(*report).clone() }) };
        remarks.extend(diagnostics(&alone).iter().chain(&repeated_failures(&alone)).map(|diagnostic| {
            Remark {
                part,
                span: diagnostic.span,
                severity: diagnostic.severity.name(),
                code: diagnostic.code.name(),
                message: diagnostic.message(),
            }
        }));
    }
    view(&Subject { title, program: &analysis.program, report: &analysis.report, chosen, remarks: &remarks })
}
