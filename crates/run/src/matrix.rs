//! The rectangle of a matrix that is given, filled or shown.

use liffig_logic::{Array, Bounds, Number, Value};

use crate::Shown;

/// The first row and column, and how many there are of each.
#[derive(Clone, Debug, PartialEq)]
pub struct Rectangle {
    pub from: [Number; 2],
    pub size: [usize; 2],
}

impl Rectangle {
    pub const EMPTY: Rectangle = Rectangle { from: [Number::ZERO, Number::ZERO], size: [0, 0] };

    /// Both corners are included. `None` if a side is longer than `longest`.
    pub fn between(from: [Number; 2], to: &[Number; 2], longest: i64) -> Option<Rectangle> {
        let length = |axis: usize| {
            let length = (&(&to[axis] - &from[axis]) + &Number::ONE).max(Number::ZERO);
            length.to_i64().filter(|it| *it <= longest).map(|it| it as usize)
        };
        Some(Rectangle { size: [length(0)?, length(1)?], from })
    }

    /// The smallest that holds this one and the cells at these indexes.
    pub fn including<'a>(
        &self,
        indexes: impl IntoIterator<Item = &'a Number>,
        longest: i64,
    ) -> Option<Rectangle> {
        let mut cells: Vec<[Number; 2]> = indexes.into_iter().map(Number::coordinates).collect();
        if cells.is_empty() {
            return Rectangle::between(self.from.clone(), &self.last(), longest);
        }
        cells.push(self.from.clone());
        cells.extend((!self.size.contains(&0)).then(|| self.last()));
        let along = |axis: usize| cells.iter().map(move |cell| cell[axis].clone());
        Rectangle::between([along(0).min()?, along(1).min()?], &[along(0).max()?, along(1).max()?], longest)
    }

    pub fn last(&self) -> [Number; 2] {
        [0, 1].map(|axis| &self.from[axis] + &Number::from(self.size[axis] as i64 - 1))
    }

    /// Its cells, and those up to `margin` rows and columns away.
    pub fn bounds(&self, margin: i64) -> Bounds {
        let last = self.last();
        Bounds::Rectangle(
            [0, 1].map(|axis| &self.from[axis] - &margin.into()..&last[axis] + &(margin + 1).into()),
        )
    }

    /// Of the cell so many rows and columns from the first.
    pub fn index(&self, row: usize, column: usize) -> Number {
        Number::pair(&(&self.from[0] + &(row as i64).into()), &(&self.from[1] + &(column as i64).into()))
    }

    pub fn shown(&self, matrix: &Array, elsewhere: Option<Value>) -> Shown {
        let row =
            |row| (0..self.size[1]).map(|column| matrix.get(&self.index(row, column)).clone()).collect();
        Shown::Matrix { from: self.from.clone(), rows: (0..self.size[0]).map(row).collect(), elsewhere }
    }
}

/// `a[3]`, or `a[1, 2]`.
pub fn cell_name(array: &str, is_matrix: bool, index: &Number) -> String {
    match is_matrix.then(|| index.coordinates()) {
        Some([row, column]) => format!("{array}[{row}, {column}]"),
        None => format!("{array}[{index}]"),
    }
}

/// What stands between the brackets of `[…]`.
pub(crate) fn inside(list: &str) -> Option<&str> {
    list.trim().strip_prefix('[')?.strip_suffix(']').map(str::trim)
}

/// The text of each row of `[[1,2],[3,4]]`.
pub(crate) fn rows(matrix: &str) -> Option<Vec<&str>> {
    let (mut rest, mut rows) = (inside(matrix)?, Vec::new());
    while !rest.is_empty() {
        let list = if rows.is_empty() { rest } else { rest.strip_prefix(',')? };
        let (row, after) = list.split_at(list.find(']')? + 1);
        rows.push(row);
        rest = after.trim_start();
    }
    Some(rows)
}
