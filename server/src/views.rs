//! The views of an analysis, for the command line and the editor alike.

use liffig_ide::{Analysis, Diagnostic, diagnostics, repeated_failures};
use liffig_run::Refusal;
use liffig_view::{Remark, Subject};

/// How wide a matrix may be in a terminal or an editor's buffer.
pub const MATRIX_WIDTH: usize = 120;

pub fn draw(
    analysis: &Analysis,
    title: &str,
    view: impl FnOnce(&Subject) -> Result<String, Refusal>,
) -> Result<String, Refusal> {
    let remark = |diagnostic: &Diagnostic| Remark {
        span: diagnostic.span,
        severity: diagnostic.severity.name(),
        code: diagnostic.code.name(),
        message: diagnostic.message(),
    };
    let remarks: Vec<Remark> =
        diagnostics(analysis).iter().chain(&repeated_failures(analysis)).map(remark).collect();
    view(&Subject { title, program: &analysis.program, report: &analysis.report, remarks: &remarks })
}
