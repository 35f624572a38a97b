//! Saying why `run`, `emit` or `view` did not get to its end.

use std::path::Path;
use std::sync::Arc;

use clap::builder::styling::AnsiColor;
use liffig_ide::{Analysis, Severity};
use liffig_run::Refusal;
use liffig_syntax::{Program, Span};

use super::Exit;
use super::check::{Checked, human};
use super::output::{paint, printable, remark};
use crate::positions::{Positions, Unit};
use crate::source::display_name;

/// From 1, with the column in characters.
pub fn line_and_column(program: &Program, span: Span) -> (u32, u32) {
    let position = Positions::new(&program.text, Unit::Character).position(span.start);
    (position.line + 1, position.character + 1)
}

fn placed(path: &Path, program: &Program, span: Option<Span>, message: &str) -> String {
    let place = span.map(|span| line_and_column(program, span));
    let place = place.map_or(String::new(), |(line, column)| format!(":{line}:{column}"));
    printable(&format!("{}{place}: {message}", display_name(path)))
}

pub fn complain(path: &Path, program: &Program, span: Option<Span>, message: &str) -> Exit {
    remark(&format!("{}: {}\n", paint(AnsiColor::BrightRed, "error"), placed(path, program, span, message)));
    Exit::Failure
}

pub fn warn(path: &Path, program: &Program, span: Span, message: &str) {
    remark(&format!(
        "{}: {}\n",
        paint(AnsiColor::Yellow, "warning"),
        placed(path, program, Some(span), message)
    ));
}

/// The errors and warnings, as `check` shows them.
pub fn show_findings(path: &Path, analysis: Analysis) {
    remark(&human::listing(&Checked::new(path, analysis), Severity::Warning));
}

/// The program's syntax, type and label errors, as `check` shows them.
pub fn show_errors(path: &Path, program: &Arc<Program>) -> Exit {
    let analysis = Analysis { program: program.clone(), report: Arc::new(crate::analysis::failed(program)) };
    remark(&human::listing(&Checked::new(path, analysis), Severity::Error));
    Exit::Failure
}

pub fn refuse(path: &Path, program: &Arc<Program>, refusal: &Refusal) -> Exit {
    if program.has_errors() {
        show_errors(path, program);
        complain(path, program, None, "the program is refused until its errors are fixed")
    } else {
        complain(path, program, refusal.span, &refusal.message)
    }
}
