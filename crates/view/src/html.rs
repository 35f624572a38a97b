//! One page that opens on the graph and the matrix, with the diagnostics and the source below them.
//!
//! Nothing above the graph changes its height with the program, so in a panel the graph stays where it is.

use std::collections::{BTreeMap, BTreeSet};

use super::caption::Detail;
use super::diagram::Diagram;
use super::markup::{Links, THEME, escape, with_code};
use super::{Remark, Subject, listing, matrix, svg};
use liffig_run::text::{self, Lines};

/// A graph shrinks this far to fit its room, and then scrolls.
const LEAST_SCALE: f64 = 0.7;
/// A taller graph scrolls in any window, so it shrinks no further than one of this height.
const TALLEST_FITTED: f64 = 900.0;

pub(crate) fn page(subject: &Subject) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n</head>\n<body class=\"liffig-page\">\n{}</body>\n</html>\n",
        escape(subject.title),
        body(subject, Links::WithinPage)
    )
}

pub(crate) fn body(subject: &Subject, links: Links) -> String {
    let count = subject.report.with_others().count();
    let parts: Vec<Subject> = (0..count).map(|part| Subject { chosen: Some(part), ..*subject }).collect();
    let diagrams: Vec<Diagram> = parts.iter().map(Diagram::new).collect();
    let shown = parts
        .iter()
        .zip(&diagrams)
        .filter(|(part, _)| subject.chosen.is_none() || part.chosen == subject.chosen);
    let (drawings, sizes): (String, String) =
        shown.map(|(part, diagram)| drawings(part, diagram, links)).unzip();
    let verdict = subject.verdict();
    let listed = listed(subject);
    let mut tally = liffig_check::tally(subject.program, subject.report);
    if !listed.is_empty() {
        tally += &format!("; {} below", text::counted(listed.len(), "diagnostic"));
    }
    format!(
        "<style>\n{THEME}{style}{sizes}</style>\n<main class=\"liffig\">\n\
         <header><h1>{title}</h1> <span class=\"verdict {verdict}\">{verdict}</span><p title=\"{tally}\">{tally}</p></header>\n\
         {drawings}{remarks}{source}</main>\n",
        style = include_str!("page.css"),
        title = escape(subject.title),
        tally = escape(&tally),
        remarks = remarks(&listed, &Lines::new(&subject.program.text), links),
        source = section("Source", "", &listing::html(subject.program, &diagrams, links)),
    )
}

/// In the order of the text, and once for all the programs that say the same of what they share.
fn listed<'a>(subject: &Subject<'a>) -> Vec<&'a Remark> {
    let reports = subject.report.with_others().enumerate();
    let repeats: BTreeSet<_> =
        reports.flat_map(|(part, it)| it.repeats.iter().map(move |it| (part, it.span))).collect();
    let mut first_said = BTreeMap::new();
    let mut listed: Vec<&Remark> = (subject.remarks.iter())
        .filter(|it| !repeats.contains(&(it.part, it.span)))
        .filter(|it| *first_said.entry((it.span, &it.message)).or_insert(it.part) == it.part)
        .collect();
    listed.sort_by_key(|remark| remark.span.start);
    listed
}

/// One program's graph and matrix, and their style.
fn drawings(subject: &Subject, diagram: &Diagram, links: Links) -> (String, String) {
    let (part, ..) = subject.drawn();
    let (graph, sizes) = graph(diagram, &subject.full_title(), part, links);
    let legend: String = (diagram.marks().into_iter().map(|mark| mark.look()))
        .map(|look| format!("<span class=\"{0}\"><b>{1}</b> {0}</span> ", look.name, look.sign))
        .collect();
    let matrix = format!("{}<p class=\"legend\">{legend}</p>", matrix::html(diagram, links));
    let matrix = section("Matrix", "each command leads from its column to its row", &matrix);
    let heading = subject
        .heading()
        .map(|it| format!("<h2 class=\"procedure\">{}</h2>\n", escape(&it)))
        .unwrap_or_default();
    (format!("{heading}<div class=\"columns\" data-part=\"{part}\">\n{graph}{matrix}</div>\n"), sizes)
}

/// The section, and the style that sizes its two pictures. A checkbox chooses between them, with no script.
fn graph(diagram: &Diagram, title: &str, part: usize, links: Links) -> (String, String) {
    let scope = format!(".liffig [data-part=\"{part}\"]");
    let (mut pictures, mut sizes) = (String::new(), String::new());
    for (class, detail) in [("outline", Detail::Outline), ("full", Detail::Assertions)] {
        let svg::Picture { svg, width, height } = match svg::picture(diagram, title, links, detail) {
            Ok(picture) => picture,
            Err(refusal) => {
                return (section("Graph", "", &format!("<p>{}.</p>", with_code(&refusal.message))), sizes);
            }
        };
        pictures += &format!("<div class=\"scroll {class}\">{svg}</div>");
        sizes += &format!(
            "{scope} .{class} {{ --least: {:.0}px; --most: {width:.0}px; --ratio: {:.4}; }}\n",
            width * LEAST_SCALE,
            width / height.min(TALLEST_FITTED)
        );
        if detail == Detail::Outline {
            sizes += &format!("{scope} {{ --outline-width: {width:.0}px; }}\n");
        }
    }
    let name = if part == 0 { "assertions".to_owned() } else { format!("assertions-{part}") };
    let choice =
        format!("<label><input type=\"checkbox\" name=\"{name}\"> show assertions and commands</label>");
    (section("Graph", &choice, &pictures), sizes)
}

fn section(heading: &str, aside: &str, content: &str) -> String {
    format!("<section><h2>{heading} <small>{aside}</small></h2>\n{content}</section>\n")
}

fn remarks(remarks: &[&Remark], lines: &Lines, links: Links) -> String {
    let item = |remark: &&Remark| {
        let line = lines.number(remark.span.start);
        let message: Vec<String> = remark.message.lines().map(with_code).collect();
        let content =
            format!("<b>{}</b> <small>line {line}</small><br>{}", remark.code, message.join("<br>"));
        format!("<li>{}</li>\n", links.to_line(line, remark.severity, &content))
    };
    let items: String = remarks.iter().map(item).collect();
    if items.is_empty() {
        items
    } else {
        section("Diagnostics", "", &format!("<ul class=\"remarks\">\n{items}</ul>"))
    }
}
