//! Random ranges, and what has one: aggregates, membership, and the parts of a matrix.

use super::{Feature, Maker};
use crate::generated::tree::{Expr, Op, arithmetic, compare, number, variable};

impl Maker {
    pub(super) fn range(&mut self) -> Expr {
        let (low_open, high_open) = (self.uses(Feature::Ranges, 20), self.uses(Feature::Ranges, 40));
        let low = if self.chance(40) { number(-i128::from(low_open)) } else { self.index() };
        Op::Range { low_open, high_open }.of([low, self.index()])
    }

    pub(super) fn aggregate(&mut self, depth: u8) -> Expr {
        let word = self.pick(&["sum", "sum", "count", "count", "product", "max", "min"]);
        if word != "count" && self.has_segments() && self.chance(35) {
            return Op::Call(word).of([self.segment()]);
        }
        let (binder, range) = (self.pick(&["k", "k", "j", "x", "n"]), self.range());
        self.bound.push(binder);
        let body = if word == "count" { self.formula(depth.min(1)) } else { self.term(1) };
        self.bound.pop();
        Op::Aggregate { word, binder }.of([body, range])
    }

    pub(super) fn about_ranges(&mut self) -> Expr {
        let member = Op::Member { is_negated: self.chance(30) };
        // A name that occurs nowhere else would make it prose.
        let term = if self.has(Feature::Pinned) {
            self.term(0)
        } else {
            arithmetic(self.term(0), "+", self.small())
        };
        match self.rng.u8(..4) {
            0 if self.has_segments() => Op::Sorted.of([self.segment()]),
            1 if self.has(Feature::Arrays) => {
                Op::Permutation.of([self.array_segment(), self.array_segment()])
            }
            2 if self.has_segments() => member.of([term, self.segment()]),
            _ => member.of([term, self.range()]),
        }
    }

    fn has_segments(&self) -> bool {
        self.has(Feature::Arrays) || self.has_matrix()
    }

    pub(super) fn has_matrix(&self) -> bool {
        self.variables.contains(&"m")
    }

    fn array_segment(&mut self) -> Expr {
        let segment = Op::Segment { low_open: self.chance(15), high_open: self.chance(30) };
        segment.of([self.array(), self.index(), self.index()])
    }

    /// Of an array, or else a row or a column.
    pub(super) fn segment(&mut self) -> Expr {
        if self.has(Feature::Arrays) && !(self.has_matrix() && self.chance(50)) {
            return self.array_segment();
        }
        let high_open = self.chance(30);
        let mut sides = [self.side(high_open), self.coordinate()];
        self.rng.shuffle(&mut sides);
        Op::Rectangle.of([&[variable("m")][..], &sides].concat())
    }

    fn coordinate(&mut self) -> Expr {
        if self.chance(75) { number(self.rng.i128(0..2)) } else { self.term(0) }
    }

    /// Its ends are written differently, since one such as `i..i` would be read as a single index.
    fn side(&mut self, high_open: bool) -> Expr {
        let (low, high) = (self.coordinate(), self.coordinate());
        let high =
            if high_open || low == high { arithmetic(high, "+", number(high_open.into())) } else { high };
        Op::Range { low_open: false, high_open }.of([low, high])
    }

    pub(super) fn matrix_cell(&mut self) -> Expr {
        Op::Cell.of([variable("m"), self.coordinate(), self.coordinate()])
    }

    pub(super) fn about_matrices(&mut self) -> Expr {
        let [left, right] = [(); 2].map(|()| {
            let high_open = self.chance(30);
            Op::Rectangle.of([variable("m"), self.side(high_open), self.side(high_open)])
        });
        match self.rng.u8(..4) {
            0 => compare(left, self.sign(), right),
            1 => compare(left, self.sign(), self.term(0)),
            2 => compare(self.segment(), self.sign(), self.term(0)),
            _ => compare(self.segment(), self.sign(), self.segment()),
        }
    }
}
