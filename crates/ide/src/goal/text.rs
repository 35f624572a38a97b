//! The goal view as plain text, for a terminal or an editor's buffer.

use liffig_view::markup::{fill, printable};
use unicode_width::UnicodeWidthStr;

use super::{Cell, Cells, GoalView, Item, State};

/// Below this, lines are left to run over.
const NARROWEST: usize = 24;
const ARRAY_INDENT: usize = 6;
/// Between arrays that stand side by side.
const ARRAY_GAP: usize = 3;

impl GoalView {
    /// A heading ends in a colon, and all that belongs to it is indented.
    pub fn text(&self, width: usize) -> String {
        let mut page = Page { lines: Vec::new(), width: width.max(NARROWEST) };
        let sign = self.mark.map_or(String::new(), |mark| format!("{} ", mark.sign()));
        page.code(0, &sign, &self.title);
        self.summary.iter().for_each(|line| page.words(2, line));
        for section in &self.sections {
            page.lines.push(String::new());
            page.words(0, &format!("{}:", section.heading));
            section.items.iter().for_each(|item| page.item(item));
            section.remark.iter().for_each(|remark| page.words(2, remark));
        }
        page.lines.iter().map(|line| printable(line.trim_end()) + "\n").collect()
    }
}

struct Page {
    lines: Vec<String>,
    width: usize,
}

impl Page {
    /// Lines after the first hang under the end of `lead`.
    fn filled<'t>(&mut self, indent: usize, lead: &str, pieces: impl IntoIterator<Item = &'t str>) {
        let hanging = indent + lead.width();
        let room = self.width.saturating_sub(hanging);
        let pieces = pieces.into_iter().flat_map(|piece| fill(piece.split(' '), room));
        let mut lines = fill(pieces, room).into_iter();
        self.lines.push(format!("{:indent$}{lead}{}", "", lines.next().unwrap_or_default()));
        self.lines.extend(lines.map(|line| format!("{:hanging$}{line}", "")));
    }

    fn code(&mut self, indent: usize, lead: &str, code: &str) {
        self.filled(indent, lead, code.split_inclusive("; ").map(str::trim_end));
    }

    fn words(&mut self, indent: usize, words: &str) {
        let mut is_code = false;
        let ends_piece = |c: char| {
            is_code ^= c == '`';
            c == ' ' && !is_code
        };
        let pieces: Vec<String> = words.split(ends_piece).map(|piece| piece.replace('`', "")).collect();
        self.filled(indent, "", pieces.iter().map(String::as_str));
    }

    fn item(&mut self, item: &Item) {
        let aside =
            item.aside.as_ref().map_or(String::new(), |aside| format!("  // {}", aside.replace('`', "")));
        self.code(
            2,
            &format!("{} ", item.mark.map_or('•', |mark| mark.sign())),
            &format!("{}{aside}", item.text),
        );
        item.reason.iter().for_each(|line| self.words(4, line));
        item.states.iter().for_each(|state| self.state(state));
    }

    fn state(&mut self, state: &State) {
        let comma = |at: usize| if at + 1 < state.values.len() { "," } else { "" };
        let values: Vec<String> =
            state.values.iter().enumerate().map(|(at, value)| format!("{value}{}", comma(at))).collect();
        self.filled(4, &format!("{}: ", state.moment.heading()), values.iter().map(String::as_str));
        let room = self.width - ARRAY_INDENT;
        let mut shelf: Vec<String> = Vec::new();
        for drawing in state.arrays.iter().flat_map(|array| rows(array, room)) {
            if !shelf.is_empty() && widest(&shelf) + ARRAY_GAP + widest(&drawing) > room {
                self.shelve(std::mem::take(&mut shelf));
            }
            let column = if shelf.is_empty() { 0 } else { widest(&shelf) + ARRAY_GAP };
            shelf.resize(shelf.len().max(drawing.len()), String::new());
            for (line, more) in shelf.iter_mut().zip(drawing) {
                *line += &(" ".repeat(column - line.width()) + &more);
            }
        }
        self.shelve(shelf);
    }

    fn shelve(&mut self, arrays: Vec<String>) {
        self.lines.extend(arrays.iter().map(|line| format!("{:ARRAY_INDENT$}{line}", "")));
    }
}

fn widest(lines: &[String]) -> usize {
    lines.iter().map(|line| line.width()).max().unwrap_or(0)
}

/// Its drawing, cut into as many as it takes to fit `room`.
fn rows(array: &Cells, room: usize) -> Vec<Vec<String>> {
    let margin = " ".repeat(array.name.width());
    let (mut rows, mut rest): (Vec<Vec<String>>, _) = (Vec::new(), &array.cells[..]);
    while !rest.is_empty() {
        let mut used = margin.len() + 2;
        let fits = |cell: &&Cell| {
            used += cell_width(cell) + 1;
            used <= room
        };
        let (row, later) = rest.split_at(rest.iter().take_while(fits).count().max(1));
        let named = |(at, line)| format!("{} {line}", if at == 1 { &array.name } else { &margin });
        rows.push(drawn(row).into_iter().enumerate().map(named).collect());
        rest = later;
    }
    if let (Some(last), Some(value)) = (rows.last_mut(), &array.elsewhere) {
        last.push(format!("{margin} and {value} elsewhere"));
    }
    rows
}

fn cell_width(cell: &Cell) -> usize {
    let padded = cell.index.iter().chain(&cell.value).map(|text| text.width() + 2);
    padded.chain(cell.pointers.iter().map(|name| name.width())).fold(3, usize::max)
}

/// Indexes stand in the upper edge. A cell with no value, or outside the allocated range, has dashed edges.
fn drawn(cells: &[Cell]) -> Vec<String> {
    let centred = |cell: &Cell, text: &str, padding: &str| {
        let free = cell_width(cell) - text.width();
        format!("{}{text}{}", padding.repeat(free / 2), padding.repeat(free - free / 2))
    };
    let edge = |cell: &Cell| if cell.value.is_none() || cell.is_outside { "╌" } else { "─" };
    let row = |[left, between, right]: [&str; 3], part: &dyn Fn(&Cell) -> String| {
        format!("{left}{}{right}", cells.iter().map(part).collect::<Vec<_>>().join(between))
    };
    let content = |cell: &Cell| {
        centred(cell, cell.value.as_deref().unwrap_or(if cell.index.is_some() { "" } else { "⋯" }), " ")
    };
    let mut lines = vec![
        row(["┌", "┬", "┐"], &|cell| {
            centred(cell, cell.index.as_deref().unwrap_or_default(), edge(cell))
        }),
        row(["│", "│", "│"], &content),
        row(["└", "┴", "┘"], &|cell| {
            centred(cell, if cell.pointers.is_empty() { "" } else { "↑" }, edge(cell))
        }),
    ];
    for depth in 0..cells.iter().map(|cell| cell.pointers.len()).max().unwrap_or(0) {
        lines.push(row([" "; 3], &|cell| {
            centred(cell, cell.pointers.get(depth).map_or("", String::as_str), " ")
        }));
    }
    lines
}
