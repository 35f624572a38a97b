//! The program as a matrix, as a flow graph, and as a page that holds both.
//!
//! Views are drawn of broken programs too, since the editor's panel follows every edit.

mod diagram;
mod dot;
mod html;
mod layout;
mod listing;
mod markup;
mod matrix;
mod svg;

use liffig_syntax::{Program, Span};
use liffig_verify::Report;

use crate::Refusal;
use diagram::Diagram;
use markup::Links;

pub struct Subject<'a> {
    /// Usually the file's name.
    pub title: &'a str,
    pub program: &'a Program,
    pub report: &'a Report,
    /// The diagnostics, which only the page and the panel show.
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
    dot::graph(&Diagram::new(subject), subject.title)
}

pub fn svg(subject: &Subject) -> Result<String, Refusal> {
    svg::picture(&Diagram::new(subject), subject.title, Links::None).map(|picture| picture.svg)
}

/// A page that needs no other file and no script.
pub fn html(subject: &Subject) -> String {
    html::page(subject)
}

/// The body of the page, with its style. What can be clicked has a `data-line`.
pub fn panel(subject: &Subject) -> String {
    html::body(subject, Links::ToEditor)
}
