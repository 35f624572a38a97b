//! One page with the verdict, the findings, the graph, the source and the matrix.

use super::diagram::Diagram;
use super::markup::{Links, escape};
use super::{Subject, listing, matrix, svg};
use crate::text::{self, Lines};

/// The graph shrinks this far to fit the window, and then scrolls.
const LEAST_SCALE: f64 = 0.65;

pub(super) fn page(subject: &Subject) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n</head>\n<body class=\"liffig-page\">\n{}</body>\n</html>\n",
        escape(subject.title),
        body(subject, Links::WithinPage)
    )
}

pub(super) fn body(subject: &Subject, links: Links) -> String {
    let diagram = Diagram::new(subject);
    let verdict = if subject.report.pending > 0 { "checking" } else { subject.report.verdict.name() };
    let (graph, least_width) = match svg::picture(&diagram, subject.title, links) {
        Ok(picture) => (format!("<div class=\"scroll\">{}</div>", picture.svg), picture.width * LEAST_SCALE),
        Err(refusal) => (format!("<p>{}.</p>", escape(&refusal.message)), 0.0),
    };
    let legend: String = (diagram.marks().into_iter().map(|mark| mark.look()))
        .map(|look| format!(" <span class=\"{0}\"><b>{1}</b> {0}</span>", look.name, look.sign))
        .collect();
    let graph = section("Graph", &legend, &graph);
    let source = section("Source", "", &listing::html(subject.program, &diagram, links));
    let matrix =
        section("Matrix", "each command leads from its column to its row", &matrix::html(&diagram, links));
    // Beside an editor, the source is what is needed least.
    let (beside, below) = if links == Links::ToEditor { (matrix, source) } else { (source, matrix) };
    format!(
        "<style>\n{style}.liffig .graph {{ min-width: {least_width:.0}px; }}\n</style>\n<main class=\"liffig\">\n\
         <header><h1>{title}</h1> <span class=\"verdict {verdict}\">{verdict}</span><p>{tally}</p></header>\n\
         {remarks}<div class=\"columns\">\n{graph}{beside}</div>\n{below}</main>\n",
        style = include_str!("page.css"),
        title = escape(subject.title),
        tally = escape(&text::tally(subject.program, subject.report)),
        remarks = remarks(subject, links),
    )
}

fn section(heading: &str, aside: &str, content: &str) -> String {
    format!("<section><h2>{heading} <small>{aside}</small></h2>\n{content}</section>\n")
}

fn remarks(subject: &Subject, links: Links) -> String {
    let lines = Lines::new(&subject.program.text);
    let item = |remark: &super::Remark| {
        let line = lines.number(remark.span.start);
        let message: Vec<String> = remark.message.lines().map(with_code).collect();
        let content =
            format!("<b>{}</b> <small>line {line}</small><br>{}", remark.code, message.join("<br>"));
        format!("<li>{}</li>\n", links.to_line(line, remark.severity, &content))
    };
    let items: String = subject.remarks.iter().map(item).collect();
    if items.is_empty() { items } else { format!("<ul class=\"remarks\">\n{items}</ul>\n") }
}

/// Messages quote the program between backticks.
fn with_code(line: &str) -> String {
    let piece = |(position, piece)| match position % 2 {
        0 => escape(piece),
        _ => format!("<code>{}</code>", escape(piece)),
    };
    line.split('`').enumerate().map(piece).collect()
}
