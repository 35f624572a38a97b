//! Spells out what is said of a rectangle, a row or a column.

use liffig_syntax::{self as syntax, Comparison, ExprKind, Quantifier, Type};

use crate::arrays::{formula, is_plainly_equal};
use crate::lower::{Lowering, arithmetic, coerce, compare, error, index};
use crate::{Binary, Expr, Kind, Local, Quantified, Range, Source, Stretch};

fn pair<'s>(row: Expr<'s>, column: Expr<'s>, source: Source<'s>) -> Expr<'s> {
    Expr::new(Kind::Pair(row, column), Type::INT, source)
}

impl<'s> Expr<'s> {
    /// Of the index of a matrix's cell.
    fn coordinate(&self, axis: usize) -> Expr<'s> {
        if let Kind::Pair(row, column) = &*self.kind {
            [row, column][axis].clone()
        } else {
            Expr::new(Kind::Coordinate(axis, self.clone()), Type::INT, self.source)
        }
    }
}

impl<'s> Range<'s> {
    /// The rows and the columns of a rectangle.
    fn sides(&self) -> [Range<'s>; 2] {
        [0, 1].map(|axis| Range { low: self.low.coordinate(axis), high: self.high.coordinate(axis) })
    }

    /// Whether it is written as one index.
    fn is_single(&self) -> bool {
        let is_written = !matches!(*self.low.kind, Kind::Coordinate(..));
        is_written
            && self.low.source.written().zip(self.high.source.written()).is_some_and(|(a, b)| a.same(&b))
    }

    pub(crate) fn is_empty(&self, source: Source<'s>) -> Expr<'s> {
        compare(self.high.clone(), Comparison::Lt, self.low.clone(), source)
    }

    /// That both ends are as far apart as those of the `other`.
    pub(crate) fn spans_as_far(&self, other: &Range<'s>, source: Source<'s>) -> Expr<'s> {
        let [own, other] =
            [self, other].map(|it| arithmetic(Binary::Sub, it.high.clone(), it.low.clone(), source));
        compare(own, Comparison::Eq, other, source)
    }

    /// The index that is as far into the `other` range as `at` is into this one.
    pub(crate) fn counterpart(&self, at: Expr<'s>, other: &Range<'s>, source: Source<'s>) -> Expr<'s> {
        if is_plainly_equal(&self.low, &other.low) {
            return at;
        }
        arithmetic(
            Binary::Add,
            at,
            arithmetic(Binary::Sub, other.low.clone(), self.low.clone(), source),
            source,
        )
    }
}

/// Cells of which one index varies: a segment of an array, a row or a column.
#[derive(Clone)]
pub(crate) struct Line<'s> {
    array: Expr<'s>,
    pub range: Option<Range<'s>>,
    /// In a matrix, the axis and the index that do not vary.
    fixed: Option<(usize, Expr<'s>)>,
}

impl<'s> Line<'s> {
    /// `None` for a whole matrix or a rectangle.
    pub fn new(array: Expr<'s>, range: Option<Range<'s>>) -> Option<Line<'s>> {
        if !array.ty.is_matrix() {
            return Some(Line { array, range, fixed: None });
        }
        let sides = range?.sides();
        let axis = sides.iter().position(Range::is_single)?;
        Some(Line {
            array,
            range: Some(sides[1 - axis].clone()),
            fixed: Some((axis, sides[axis].low.clone())),
        })
    }

    pub fn cell(&self, at: Expr<'s>, source: Source<'s>) -> Expr<'s> {
        let at = match self.fixed.clone() {
            None => at,
            Some((0, row)) => pair(row, at, source),
            Some((_, column)) => pair(at, column, source),
        };
        index(self.array.clone(), at, source)
    }
}

pub(crate) fn for_all<'s>(
    local: Local,
    range: Option<Range<'s>>,
    body: Expr<'s>,
    source: Source<'s>,
) -> Expr<'s> {
    formula(
        Kind::Quantified(Quantified { quantifier: Quantifier::Forall, locals: vec![local], range, body }),
        source,
    )
}

impl<'s> Lowering<'_, 's> {
    /// The only place where a pair is read.
    pub(crate) fn index(&mut self, index: &'s syntax::Expr) -> Expr<'s> {
        let ExprKind::Pair(row, column) = &index.kind else { return coerce(self.expr(index), Type::INT) };
        pair(self.typed(row, Type::INT), self.typed(column, Type::INT), Source::Text(index))
    }

    /// `claim` gets each row and column of the rectangle, or all if there is none, and the cell there.
    pub(crate) fn for_all_cells(
        &mut self,
        (matrix, rectangle): (Expr<'s>, Option<Range<'s>>),
        name: &str,
        source: Source<'s>,
        claim: impl FnOnce(&mut Self, [Expr<'s>; 2], Expr<'s>) -> Expr<'s>,
    ) -> Expr<'s> {
        let [rows, columns] = rectangle.map_or([None, None], |it| it.sides().map(Some));
        let [row, column] = ["row", "column"].map(|axis| self.fresh(&format!("{name}_{axis}"), Type::INT));
        let at = [&row, &column].map(|it| Expr::new(Kind::Local(it.clone()), Type::INT, source));
        let cell = index(matrix, pair(at[0].clone(), at[1].clone(), source), source);
        for_all(row, rows, for_all(column, columns, claim(self, at, cell), source), source)
    }

    /// Of the same shape or both empty, and the same cell by cell.
    pub(crate) fn equal_rectangles(
        &mut self,
        a: &Stretch<'s>,
        b: &Stretch<'s>,
        source: Source<'s>,
    ) -> Expr<'s> {
        if a.array.ty != b.array.ty {
            return error(Type::BOOL, source);
        }
        let (own, other) = (a.range.sides(), b.range.sides());
        let same_shape = [0, 1].map(|axis| own[axis].spans_as_far(&other[axis], source));
        let are_empty = [&own, &other]
            .map(|sides| formula(Kind::Or(sides.iter().map(|side| side.is_empty(source)).collect()), source));
        let cases = [same_shape, are_empty].map(|both| formula(Kind::And(both.into()), source));
        let agree =
            self.for_all_cells((a.array.clone(), Some(a.range.clone())), "#p", source, |_, at, cell| {
                let [row, column] =
                    [0, 1].map(|axis| own[axis].counterpart(at[axis].clone(), &other[axis], source));
                compare(
                    cell,
                    Comparison::Eq,
                    index(b.array.clone(), pair(row, column, source), source),
                    source,
                )
            });
        formula(Kind::And(vec![formula(Kind::Or(cases.into()), source), agree]), source)
    }
}
