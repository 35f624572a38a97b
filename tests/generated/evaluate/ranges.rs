//! What ranges over indexes: aggregates, membership, and the parts of a matrix.

use super::{Bound, Evaluator, Open};
use crate::generated::tree::{Expr, Name, Op};
use crate::generated::value::{Array, Range, Stop, Value, indexes, matrix_index};

impl Evaluator<'_> {
    pub(super) fn aggregate(
        &self,
        word: &str,
        binder: Name,
        args: &[Expr],
        bound: Bound,
    ) -> Result<Value, Stop> {
        let term =
            |index| match self.within(&args[0], &[bound, &[(binder, Value::Number(index))]].concat())? {
                Value::Truth(truth) => Ok(truth.into()),
                value => value.number(),
            };
        self.combined(word, &indexes(self.ends(&args[1], bound)?)?.map(term).collect::<Result<Vec<_>, _>>()?)
    }

    pub(super) fn combined(&self, word: &str, terms: &[i128]) -> Result<Value, Stop> {
        let mut terms = terms.iter().copied();
        let value = match word {
            "sum" | "count" => Some(terms.sum()),
            "product" => Some(terms.try_fold(1, i128::checked_mul).ok_or(Stop::Unknown)?),
            "max" => terms.max(),
            "min" => terms.min(),
            _ => return Err(Stop::Unknown),
        };
        match (value, self.open) {
            (None, _) if self.is_code.get() => Err(Stop::Unsafe),
            (Some(value), _) | (None, Open::Chosen(value)) => Ok(Value::Number(value)),
            (None, Open::Unknown) => Err(Stop::Unknown),
        }
    }

    pub(super) fn is_member(&self, term: &Expr, among: &Expr, bound: Bound) -> Result<bool, Stop> {
        let number = self.number(term, bound)?;
        if matches!(among.op, Op::Range { .. }) {
            return self.ends(among, bound).map(|(low, high)| (low..=high).contains(&number));
        }
        Ok(self.within(among, bound)?.elements()?.contains(&number))
    }

    pub(super) fn matrix_cell(&self, args: &[Expr], bound: Bound) -> Result<(Array, i128), Stop> {
        self.part(args, bound).map(|(matrix, [(row, _), (column, _)])| (matrix, matrix_index(row, column)))
    }

    /// A row or a column is as a segment.
    pub(super) fn rectangle(&self, args: &[Expr], bound: Bound) -> Result<Value, Stop> {
        let (matrix, [rows, columns]) = self.part(args, bound)?;
        let row = |row| Ok(indexes(columns)?.map(|column| matrix.get(matrix_index(row, column))).collect());
        let mut rows = indexes(rows)?.map(row).collect::<Result<Vec<Vec<i128>>, Stop>>()?;
        rows.retain(|row| !row.is_empty());
        if args[1..].iter().all(|side| matches!(side.op, Op::Range { .. })) {
            return Ok(Value::Rectangle(rows));
        }
        let line = Array { cells: (0..).zip(rows.concat()).collect(), elsewhere: 0 };
        let last = line.cells.len() as i128 - 1;
        Ok(Value::Array(line, Some((0, last))))
    }

    /// The matrix with the rows and columns that `args` name. In code, those are empty or allocated.
    fn part(&self, args: &[Expr], bound: Bound) -> Result<(Array, [Range; 2]), Stop> {
        let side = |side: &Expr| match side.op {
            Op::Range { .. } => self.ends(side, bound),
            _ => self.number(side, bound).map(|index| (index, index)),
        };
        let sides = [side(&args[1])?, side(&args[2])?];
        let allocated = self.program.allocation(args[0].root()).map_or(&[][..], |it| &it.args[1..]);
        for (own, allocated) in
            sides.iter().zip(allocated).filter(|_| sides.iter().all(|(low, high)| low <= high))
        {
            self.require_inside(*own, Some(side(allocated)?))?;
        }
        Ok((self.within(&args[0], bound)?.array()?.0, sides))
    }
}
