//! The words in the flow graph: how much is written on an arrow and at a place, and the room that it takes.

use unicode_width::UnicodeWidthStr;

use super::diagram::{Arrow, Look, Place, Stroke};
use super::markup::{escape, fill, shorten, with_semicolons};

/// Of the monospaced font.
pub(crate) const CHARACTER: f64 = 7.3;
pub(crate) const LINE: f64 = 15.0;
pub(crate) const INK: &str = "#1f2328";
const COLUMNS: usize = 26;
const OUTLINE_COLUMNS: usize = 13;
const ASSERTION_COLUMNS: usize = 34;

pub(crate) type Point = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// One line on each arrow. Where things stand depends only on which triples there are, not on their text,
    /// their marks or the gaps, so that editing those moves nothing.
    Outline,
    Commands,
    /// The commands, and each label's assertion.
    Assertions,
}

/// Fills at most `most` lines, breaking between `pieces` where it can.
fn fit(pieces: &[String], columns: usize, most: usize) -> Vec<String> {
    let mut lines = fill(pieces.iter().flat_map(|piece| fill(piece.split(' '), columns)), columns);
    if lines.len() > most {
        lines.truncate(most);
        lines[most - 1] += " …";
    }
    lines.iter().map(|line| shorten(line, columns + 14)).collect()
}

fn conjuncts(formula: &str) -> Vec<String> {
    formula.split_inclusive(" &").map(|piece| piece.trim().into()).collect()
}

/// What stands under a place's name.
pub(crate) fn assertion_lines(place: &Place, detail: Detail) -> Vec<String> {
    match detail {
        Detail::Assertions if place.is_label => fit(&conjuncts(&place.detail), ASSERTION_COLUMNS, 12),
        _ => Vec::new(),
    }
}

/// The guard, then as much of the commands as fits.
pub(crate) struct Caption {
    guard: Vec<String>,
    commands: Vec<String>,
    /// The columns that are kept free for it, however few it uses.
    reserved: usize,
}

impl Caption {
    pub fn new(arrow: &Arrow, detail: Detail) -> Caption {
        let guard = if arrow.commands.is_empty() { arrow.parts().concat() } else { arrow.guard.clone() };
        if detail == Detail::Outline {
            let line = |text: &str| vec![shorten(text, OUTLINE_COLUMNS)];
            let (guard, commands) = if guard.is_empty() {
                (vec![], line(&arrow.commands.join("; ")))
            } else {
                (line(&guard), vec![])
            };
            return Caption { guard, commands, reserved: OUTLINE_COLUMNS };
        }
        Caption {
            guard: fit(&conjuncts(&guard), COLUMNS, 6),
            commands: fit(
                &with_semicolons(&arrow.commands),
                COLUMNS,
                if detail == Detail::Assertions { 6 } else { 2 },
            ),
            reserved: 0,
        }
    }

    pub fn of_word(word: &str) -> Caption {
        Caption { guard: vec![word.to_owned()], commands: Vec::new(), reserved: 0 }
    }

    pub fn size(&self) -> Point {
        self.size_with(0)
    }

    pub fn room(&self) -> Point {
        self.size_with(self.reserved)
    }

    fn size_with(&self, least_columns: usize) -> Point {
        let columns =
            self.guard.iter().chain(&self.commands).map(|line| line.width()).fold(least_columns, usize::max);
        (columns as f64 * CHARACTER + 30.0, (self.guard.len() + self.commands.len()) as f64 * LINE + 8.0)
    }

    pub fn draw(&self, (x, y): Point, look: &Look) -> String {
        let (width, height) = self.size();
        let (left, top) = (x - width / 2.0, y - height / 2.0);
        let corner = if look.stroke == Stroke::Bold { 0 } else { 5 };
        let mut svg = format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{corner}\" fill=\"#fff\" {}/>\
             <text class=\"sign\" x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\" font-weight=\"bold\" fill=\"{}\">{}</text>",
            stroke(look),
            left + 12.0,
            top + LINE,
            look.colour,
            look.sign
        );
        let guard = self.guard.iter().map(|line| ("guard", INK, line));
        let commands = self.commands.iter().map(|line| ("commands", "#59636e", line));
        for (row, (class, colour, line)) in guard.chain(commands).enumerate() {
            let (x, y) = (left + 23.0, top + LINE * (row + 1) as f64);
            svg += &format!(
                "<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{colour}\">{}</text>",
                escape(line)
            );
        }
        svg
    }
}

pub(crate) fn stroke(look: &Look) -> String {
    let pattern = match look.stroke {
        Stroke::Solid => "stroke-width=\"1.3\"",
        Stroke::Bold => "stroke-width=\"3\"",
        Stroke::Dashed => "stroke-width=\"1.5\" stroke-dasharray=\"7 4\"",
        Stroke::Dotted => "stroke-width=\"1.8\" stroke-dasharray=\"2 3\"",
    };
    format!("stroke=\"{}\" {pattern}", look.colour)
}
