//! The one place where byte offsets become lines and columns, and back. Whatever is out of range is clamped.

use liffig_syntax::{Edit, Span};
use ropey::Rope;
use tower_lsp_server::ls_types::{Position, Range, TextEdit};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Character,
}

/// A text whose lines end in LF, CRLF or CR. Cheap to clone. Lines and columns count from 0.
#[derive(Clone)]
pub struct Positions {
    rope: Rope,
    unit: Unit,
}

impl Positions {
    pub fn new(text: &str, unit: Unit) -> Positions {
        Positions { rope: Rope::from_str(text), unit }
    }

    pub fn text(&self) -> String {
        String::from(&self.rope)
    }

    pub fn position(&self, offset: usize) -> Position {
        // In ASCII every unit is a byte, which saves most look-ups; a status has two positions for each triple.
        if self.rope.len_chars() == self.rope.len_bytes() {
            let offset = offset.min(self.rope.len_bytes());
            let line = self.rope.byte_to_line(offset);
            return Position::new(line as u32, (offset - self.rope.line_to_byte(line)) as u32);
        }
        let index = self.rope.byte_to_char(offset.min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(index);
        let column = self.units_before(index) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub fn offset(&self, position: Position) -> usize {
        self.rope.char_to_byte(self.index(position))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// The columns that a piece of one line takes.
    pub fn width(&self, text: &str) -> u32 {
        (match self.unit {
            Unit::Utf8 => text.len(),
            Unit::Utf16 => text.encode_utf16().count(),
            Unit::Character => text.chars().count(),
        }) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        Span::at(self.offset(range.start)).cover(Span::at(self.offset(range.end)))
    }

    pub fn text_edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span), edit.text.clone())
    }

    /// Returns the offset at which the new text starts.
    pub fn replace(&mut self, range: Range, text: &str) -> usize {
        let span = self.span(range);
        let start = self.rope.byte_to_char(span.start);
        self.rope.remove(start..self.rope.byte_to_char(span.end));
        self.rope.insert(start, text);
        span.start
    }

    fn units_before(&self, index: usize) -> usize {
        match self.unit {
            Unit::Utf8 => self.rope.char_to_byte(index),
            Unit::Utf16 => self.rope.char_to_utf16_cu(index),
            Unit::Character => index,
        }
    }

    fn index(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.rope.len_chars() };
        let start = self.rope.line_to_char(position.line as usize);
        let ending =
            line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
        let end = start + line.len_chars() - ending;
        let units =
            self.units_before(start).saturating_add(position.character as usize).min(self.units_before(end));
        match self.unit {
            Unit::Utf8 => self.rope.byte_to_char(units),
            Unit::Utf16 => self.rope.utf16_cu_to_char(units),
            Unit::Character => units,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a\u{c}\u{2028}\r\né𝑥z\rlast";

    #[test]
    fn columns_count_the_agreed_unit() {
        let z = TEXT.find('z').unwrap();
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Character, 2)] {
            let positions = Positions::new(TEXT, unit);
            assert_eq!(positions.position(z), Position::new(1, column));
            assert_eq!(positions.offset(Position::new(1, column)), z);
            assert_eq!(positions.width("é𝑥"), column);
        }
    }

    #[test]
    fn what_is_out_of_range_is_clamped() {
        let positions = Positions::new(TEXT, Unit::Utf16);
        assert_eq!(positions.offset(Position::new(0, u32::MAX)), TEXT.find('\r').unwrap());
        assert_eq!(positions.offset(Position::new(1, 2)), TEXT.find('𝑥').unwrap());
        assert_eq!(positions.offset(Position::new(9, 0)), TEXT.len());
        assert_eq!(positions.position(999), Position::new(2, 4));
    }
}
