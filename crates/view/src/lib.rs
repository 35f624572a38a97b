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
    /// The diagnostics, and those of the report's `repeats`. They give each mark its reason.
    pub remarks: &'a [Remark],
}

pub struct Remark {
    pub span: Span,
    /// `error`, `warning` or `information`.
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
}

/// A table in plain text. With a `width`, cells are wrapped and the table is cut into parts to fit it.
pub fn matrix(subject: &Subject, width: Option<usize>) -> String {
    matrix::text(&Diagram::new(subject), width)
}

pub fn dot(subject: &Subject) -> String {
    dot::graph(&Diagram::new(subject), subject.title, Detail::Commands)
}

pub fn dot_with_assertions(subject: &Subject) -> String {
    dot::graph(&Diagram::new(subject), subject.title, Detail::Assertions)
}

pub fn svg(subject: &Subject) -> Result<String, Refusal> {
    lone_picture(subject, Detail::Commands)
}

pub fn svg_with_assertions(subject: &Subject) -> Result<String, Refusal> {
    lone_picture(subject, Detail::Assertions)
}

fn lone_picture(subject: &Subject, detail: Detail) -> Result<String, Refusal> {
    svg::picture(&Diagram::new(subject), subject.title, Links::None, detail).map(|picture| picture.svg)
}

/// A page that needs no other file and no script.
pub fn html(subject: &Subject) -> String {
    html::page(subject)
}

/// The body of the page, with its style. What can be clicked has a `data-line`.
pub fn panel(subject: &Subject) -> String {
    html::body(subject, Links::ToEditor)
}
