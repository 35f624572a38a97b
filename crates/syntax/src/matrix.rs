//! The rows and columns of indexes and segments.

use crate::{Expr, ExprKind, Segment};

impl Expr {
    pub fn pair(row: Expr, column: Expr) -> Expr {
        Expr { span: row.span.cover(column.span), kind: ExprKind::Pair(Box::new(row), Box::new(column)) }
    }

    /// Of an index: the row and the column, or else just itself.
    pub fn coordinates(&self) -> Vec<&Expr> {
        if let ExprKind::Pair(row, column) = &self.kind { vec![row, column] } else { vec![self] }
    }
}

impl Segment {
    pub fn is_rectangle(&self) -> bool {
        matches!(self.low.kind, ExprKind::Pair(..))
    }

    /// Its range in each dimension.
    pub fn sides(&self) -> Vec<Segment> {
        let ends = self.low.coordinates().into_iter().zip(self.high.coordinates());
        ends.map(|(low, high)| Segment { low: low.clone(), high: high.clone(), ..self.clone() }).collect()
    }

    /// Whether it is written with one index that varies: a segment of an array, a row or a column.
    pub fn is_line(&self) -> bool {
        !self.is_rectangle() || self.sides().iter().any(|side| side.low.same(&side.high))
    }
}
