//! The report as workflow commands of GitHub Actions.

use std::fmt::Write;

use liffig_ide::Severity;

use super::human::summary;
use super::{Checked, Place};

pub(super) fn report(files: &[Checked]) -> String {
    let mut text = String::new();
    for file in files {
        let name = property(&file.name());
        for diagnostic in &file.diagnostics {
            let level = match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Information => "notice",
            };
            let Place { line, column, end_line, end_column } = file.place(diagnostic.span);
            // GitHub takes columns only within one line.
            let columns = if line == end_line {
                format!(",col={column},endColumn={end_column}")
            } else {
                String::new()
            };
            let (code, message) = (diagnostic.code.name(), data(&diagnostic.message()));
            let _ = writeln!(
                text,
                "::{level} file={name},line={line},endLine={end_line}{columns},title={code}::{message}"
            );
        }
        let _ = writeln!(text, "{name}: {}: {}", file.analysis.report.verdict.name(), summary(file));
    }
    text
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
