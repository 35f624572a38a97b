//! The program as a matrix, as a flow graph, and as a page that holds both.
//!
//! Views are drawn of broken programs too, since the editor's panel follows every edit.

mod caption;
mod diagram;
mod dot;
mod html;
mod layout;
mod listing;
pub mod markup;
mod matrix;
mod reasons;
mod svg;

use liffig_check::Report;
use liffig_syntax::{Program, Span};

use caption::Detail;
use diagram::Diagram;
use liffig_run::Refusal;
use markup::Links;

pub struct Subject<'a> {
    /// Usually the file's name.
    pub title: &'a str,
    pub program: &'a Program,
    pub report: &'a Report,
    /// A position among the file's programs. With none, a page shows all of them and other views the first.
    pub chosen: Option<usize>,
    /// The diagnostics, and those of the report's `repeats`. They give each mark its reason.
    pub remarks: &'a [Remark],
}

impl<'a> Subject<'a> {
    /// The position of the program that is drawn, with its report.
    fn drawn(&self) -> (usize, &'a Program, &'a Report) {
        let position = self.chosen.unwrap_or(0);
        let part = self.program.with_others().zip(self.report.with_others()).nth(position);
        part.map_or((0, self.program, self.report), |(program, report)| (position, program, report))
    }

    /// Always of the whole file.
    fn verdict(&self) -> &'static str {
        if self.report.pending > 0 { "checking" } else { self.report.verdict.name() }
    }

    /// What tells the program that is drawn from the others, unless the file is just an unnamed program.
    fn heading(&self) -> Option<String> {
        let (_, program, _) = self.drawn();
        match &program.procedure {
            Some(procedure) => Some(liffig_run::text::one_line(program, procedure.span)),
            None => (!self.program.others.is_empty()).then(|| "the unnamed program".to_owned()),
        }
    }

    fn full_title(&self) -> String {
        self.heading().map_or_else(|| self.title.to_owned(), |heading| format!("{}: {heading}", self.title))
    }
}

pub struct Remark {
    /// The position of the program whose check made it. Its span may be in a `def` that all share.
    pub part: usize,
    pub span: Span,
    /// `error`, `warning` or `information`.
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
}

/// A table in plain text. With a `width`, cells are wrapped and the table is cut into parts to fit it.
pub fn matrix(subject: &Subject, width: Option<usize>) -> String {
    let heading =
        subject.heading().map(|heading| format!("{heading}\nverdict on the file: {}\n", subject.verdict()));
    heading.unwrap_or_default() + &matrix::text(&Diagram::new(subject), width)
}

pub fn dot(subject: &Subject) -> String {
    dot::graph(&Diagram::new(subject), &subject.full_title(), Detail::Commands)
}

pub fn dot_with_assertions(subject: &Subject) -> String {
    dot::graph(&Diagram::new(subject), &subject.full_title(), Detail::Assertions)
}

pub fn svg(subject: &Subject) -> Result<String, Refusal> {
    lone_picture(subject, Detail::Commands)
}

pub fn svg_with_assertions(subject: &Subject) -> Result<String, Refusal> {
    lone_picture(subject, Detail::Assertions)
}

fn lone_picture(subject: &Subject, detail: Detail) -> Result<String, Refusal> {
    svg::picture(&Diagram::new(subject), &subject.full_title(), Links::None, detail)
        .map(|picture| picture.svg)
}

/// A page that needs no other file and no script.
pub fn html(subject: &Subject) -> String {
    html::page(subject)
}

/// The body of the page, with its style. What can be clicked has a `data-line`.
pub fn panel(subject: &Subject) -> String {
    html::body(subject, Links::ToEditor)
}
