//! One page with the verdict, the findings, the graph, the source and the matrix.

use super::diagram::Diagram;
use super::markup::{Links, escape};
use super::{Subject, listing, matrix, svg};
use crate::text::{self, Lines};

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
    let graph = match svg::picture(&diagram, subject.title, links) {
        Ok(picture) => format!("<div class=\"scroll\">{picture}</div>"),
        Err(refusal) => format!("<p>{}.</p>", escape(&refusal.message)),
    };
    let legend: String = (diagram.marks().into_iter().map(|mark| mark.look()))
        .map(|look| format!(" <span class=\"{0}\"><b>{1}</b> {0}</span>", look.name, look.sign))
        .collect();
    format!(
        "<style>\n{style}</style>\n<main class=\"liffig\">\n\
         <header><h1>{title}</h1> <span class=\"verdict {verdict}\">{verdict}</span><p>{tally}</p></header>\n\
         {remarks}<div class=\"columns\">\n\
         <section><h2>Graph <small>{legend}</small></h2>\n{graph}</section>\n\
         <section><h2>Source</h2>\n{listing}</section>\n</div>\n\
         <section><h2>Matrix <small>each command leads from its column to its row</small></h2>\n{matrix}</section>\n\
         </main>\n",
        style = include_str!("page.css"),
        title = escape(subject.title),
        tally = escape(&text::tally(subject.program, subject.report)),
        remarks = remarks(subject, links),
        listing = listing::html(subject.program, &diagram, links),
        matrix = matrix::html(&diagram, links),
    )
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
