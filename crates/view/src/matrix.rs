//! The program as a matrix: the command that leads from P to Q stands in column P and row Q.

use std::collections::BTreeMap;

use liffig_check::Status;
use unicode_width::UnicodeWidthStr;

use super::diagram::{Arrow, Diagram, Mark, PlaceKind};
use super::markup::{Links, escape, fill, printable, tooltip, with_semicolons};

/// Wider matrices are cut into parts, each without its empty rows, so that size grows with the program.
const MOST_COLUMNS: usize = 40;
const MOST_COLUMNS_ON_A_PAGE: usize = 8;
const CELL_WIDTHS: [usize; 5] = [usize::MAX, 44, 32, 22, 15];
/// Of the cells of a matrix that has to be cut into parts anyway.
const CELL_WIDTH_IN_PARTS: usize = 22;
const PIECE_WIDTH: usize = 14;
const CORNER: &str = "to \\ from";

struct Column<'a> {
    place: usize,
    /// By row.
    cells: BTreeMap<usize, Vec<&'a Arrow>>,
}

/// A column for each place that something leads from.
fn columns(diagram: &Diagram) -> Vec<Column<'_>> {
    // Ends of the same name share a row.
    let mut rows = BTreeMap::new();
    let mut columns: BTreeMap<usize, BTreeMap<usize, Vec<&Arrow>>> = BTreeMap::new();
    for arrow in &diagram.arrows {
        let to = &diagram.places[arrow.to];
        let row = *rows.entry((&to.name, to.kind == PlaceKind::Loose)).or_insert(arrow.to);
        columns.entry(arrow.from).or_default().entry(row).or_default().push(arrow);
    }
    columns.into_iter().map(|(place, cells)| Column { place, cells }).collect()
}

fn rows(columns: &[Column]) -> Vec<usize> {
    let rows: std::collections::BTreeSet<usize> =
        columns.iter().flat_map(|c| c.cells.keys().copied()).collect();
    rows.into_iter().collect()
}

fn row_name(diagram: &Diagram, row: usize) -> String {
    let place = &diagram.places[row];
    if place.kind == PlaceKind::Loose { format!("({})", place.name) } else { place.name.clone() }
}

pub(crate) fn text(diagram: &Diagram, width: Option<usize>) -> String {
    let columns = columns(diagram);
    if columns.is_empty() {
        return "The matrix is empty: there are no triples yet.\n".into();
    }
    let names = rows(&columns).into_iter().map(|row| row_name(diagram, row).width());
    let room = width.unwrap_or(usize::MAX).saturating_sub(names.max().unwrap_or(0).max(CORNER.len()) + 4);
    let needs = |cell_width| columns.iter().map(move |column| column_width(diagram, column, cell_width) + 3);
    let cell_width = CELL_WIDTHS.into_iter().find(|width| needs(*width).sum::<usize>() <= room);
    let cell_width = cell_width.unwrap_or(CELL_WIDTH_IN_PARTS);

    let mut parts = Vec::new();
    let (mut first, mut used) = (0, 0);
    for (position, need) in needs(cell_width).enumerate() {
        if position > first && (used + need > room || position - first == MOST_COLUMNS) {
            parts.push(text_table(diagram, &columns[first..position], cell_width));
            (first, used) = (position, 0);
        }
        used += need;
    }
    parts.push(text_table(diagram, &columns[first..], cell_width));
    let legend = diagram.marks().into_iter().map(|mark| format!("{} {}", mark.look().sign, mark.look().name));
    let legend = legend.collect::<Vec<_>>().join("   ");
    format!("{}{legend}\n{}", parts.join("\n"), footnotes(diagram, width.unwrap_or(usize::MAX)))
}

/// Text has no tooltips, so the reason for each false or dead triple stands below the table.
fn footnotes(diagram: &Diagram, width: usize) -> String {
    let footnote = |arrow: &Arrow| {
        let (from, to) = (&diagram.places[arrow.from].name, row_name(diagram, arrow.to));
        let head = format!("\n{} {from} to {to}, line {}\n", arrow.mark.look().sign, arrow.line);
        let lines = arrow.reason.iter().flat_map(|line| fill(line.split(' '), width.saturating_sub(2)));
        lines.fold(head, |text, line| text + "  " + &printable(&line) + "\n")
    };
    let needs_one = |arrow: &&Arrow| matches!(arrow.mark, Mark::Triple(Status::False) | Mark::Dead);
    diagram.arrows.iter().filter(needs_one).map(footnote).collect()
}

fn cell_lines(arrows: &[&Arrow], width: usize) -> Vec<String> {
    let lines = |arrow: &&Arrow| {
        let parts = with_semicolons(&arrow.parts());
        let pieces = parts.iter().flat_map(|part| fill(part.split(' '), width));
        let signs = std::iter::once(arrow.mark.look().sign).chain(std::iter::repeat(' '));
        signs.zip(fill(pieces, width)).map(|(sign, line)| format!("{sign} {line}"))
    };
    arrows.iter().flat_map(lines).collect()
}

fn column_width(diagram: &Diagram, column: &Column, cell_width: usize) -> usize {
    let lines = column.cells.values().flat_map(|arrows| cell_lines(arrows, cell_width));
    lines.map(|line| line.width()).fold(diagram.places[column.place].name.width(), usize::max)
}

fn text_table(diagram: &Diagram, columns: &[Column], cell_width: usize) -> String {
    let heads = columns.iter().map(|column| diagram.places[column.place].name.clone());
    let mut table: Vec<Vec<Vec<String>>> =
        vec![std::iter::once(CORNER.into()).chain(heads).map(|h| vec![h]).collect()];
    for row in rows(columns) {
        let cell =
            |column: &Column| column.cells.get(&row).map_or(Vec::new(), |cell| cell_lines(cell, cell_width));
        table.push(std::iter::once(vec![row_name(diagram, row)]).chain(columns.iter().map(cell)).collect());
    }
    let widest = |column: usize| table.iter().flat_map(|row| &row[column]).map(|line| line.width()).max();
    let widths: Vec<usize> = (0..=columns.len()).map(|column| widest(column).unwrap_or(0)).collect();
    let rule = |left: char, middle: &str, right: char| {
        let dashes: Vec<String> = widths.iter().map(|width| "─".repeat(width + 2)).collect();
        format!("{left}{}{right}\n", dashes.join(middle))
    };
    let row_text = |row: &Vec<Vec<String>>| {
        let mut text = String::new();
        for line in 0..row.iter().map(Vec::len).max().unwrap_or(0) {
            for (cell, width) in row.iter().zip(&widths) {
                let content = cell.get(line).map_or("", String::as_str);
                text += &format!("│ {content}{} ", " ".repeat(width - content.width()));
            }
            text += "│\n";
        }
        text
    };
    let body = table.iter().map(row_text).collect::<Vec<_>>().join(&rule('├', "┼", '┤'));
    format!("{}{body}{}", rule('┌', "┬", '┐'), rule('└', "┴", '┘'))
}

pub(crate) fn html(diagram: &Diagram, links: Links) -> String {
    let columns = columns(diagram);
    if columns.is_empty() {
        return "<p>There are no triples yet.</p>".into();
    }
    let parts = columns.len().div_ceil(MOST_COLUMNS_ON_A_PAGE);
    columns.chunks(columns.len().div_ceil(parts)).map(|part| html_table(diagram, part, links)).collect()
}

/// A cell that is short of room breaks between commands first, and then between pieces of a few words.
fn breakable(command: &str) -> String {
    let pieces = fill(command.split(' '), PIECE_WIDTH)
        .into_iter()
        .map(|piece| format!("<span>{}</span>", escape(&piece)));
    format!("<span>{}</span>", pieces.collect::<Vec<_>>().join(" "))
}

fn html_table(diagram: &Diagram, columns: &[Column], links: Links) -> String {
    let head = |scope: &str, place: usize, name: &str| {
        let place = &diagram.places[place];
        let link = links.to_line(place.line, "name", &escape(name));
        format!("<th scope=\"{scope}\" title=\"{}\">{link}</th>", tooltip(&place.tooltip()))
    };
    let entry = |arrow: &&Arrow| {
        let look = arrow.mark.look();
        let parts: Vec<String> = with_semicolons(&arrow.parts()).iter().map(|part| breakable(part)).collect();
        let content = format!(
            "<b title=\"{why}\">{}</b><code title=\"{why}\">{}</code>",
            look.sign,
            parts.join(" "),
            why = tooltip(&arrow.tooltip())
        );
        links.to_line(arrow.line, &format!("entry {}", look.name), &content)
    };
    let mut table =
        format!("<div class=\"scroll\"><table class=\"matrix\">\n<tr><th class=\"corner\">{CORNER}</th>");
    table.extend(columns.iter().map(|column| head("col", column.place, &diagram.places[column.place].name)));
    for row in rows(columns) {
        table += &format!("</tr>\n<tr>{}", head("row", row, &row_name(diagram, row)));
        for column in columns {
            table += &format!(
                "<td>{}</td>",
                column.cells.get(&row).into_iter().flatten().map(entry).collect::<String>()
            );
        }
    }
    table + "</tr>\n</table></div>\n"
}
