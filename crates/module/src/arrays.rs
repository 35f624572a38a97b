//! Spells out what is said of many cells at once. An array as a whole stands for its allocated range, if it has one.

use liffig_syntax::{self as syntax, Aggregation, Comparison, ExprKind, Quantifier, Segment, Type};

use crate::lower::{Lowering, aggregate, arithmetic, compare, error};
use crate::matrices::{Line, for_all};
use crate::{Binary, Expr, Extent, Kind, Operand, Quantified, Range, Source, Stretch, Unary};

/// The cells that an operand stands for.
#[derive(Clone)]
enum Cells<'s> {
    Stretch(Stretch<'s>),
    /// An array with no range has every index.
    All(Expr<'s>),
}

pub(crate) fn formula<'s>(kind: Kind<'s>, source: Source<'s>) -> Expr<'s> {
    Expr::new(kind, Type::BOOL, source)
}

fn negated<'s>(expr: Expr<'s>, source: Source<'s>) -> Expr<'s> {
    formula(Kind::Unary(Unary::Not, expr), source)
}

impl<'s> Cells<'s> {
    fn parts(self) -> (Expr<'s>, Option<Range<'s>>) {
        match self {
            Cells::Stretch(Stretch { array, range }) => (array, Some(range)),
            Cells::All(array) => (array, None),
        }
    }

    fn line(&self) -> Option<Line<'s>> {
        let (array, range) = self.clone().parts();
        Line::new(array, range)
    }
}

impl<'s> Operand<'s> {
    fn as_scalar(&self) -> Option<Expr<'s>> {
        if let Operand::Value(value) = self {
            Some(value.clone()).filter(|it| !it.ty.is_array())
        } else {
            None
        }
    }
}

impl<'s> Lowering<'_, 's> {
    pub(crate) fn range(&mut self, segment: &'s Segment) -> Range<'s> {
        let mut end = |written, is_open, op| {
            let end = self.index(written);
            let one = Expr::new(Kind::Number("1".into()), Type::INT, Source::Within(end.span()));
            if is_open { arithmetic(op, end, one, Source::Text(written)) } else { end }
        };
        Range {
            low: end(&segment.low, segment.low_open, Binary::Add),
            high: end(&segment.high, segment.high_open, Binary::Sub),
        }
    }

    fn operand(&mut self, expr: &'s syntax::Expr) -> Operand<'s> {
        let ExprKind::Segment(segment) = &expr.kind else { return Operand::Value(self.expr(expr)) };
        Operand::Segment(Stretch { array: self.expr(&segment.array), range: self.range(segment) }, expr.span)
    }

    /// `claim` of the operand's cells. Whether a parameter has a range depends on the caller, so it has two cases.
    fn of_cells(
        &mut self,
        operand: &Operand<'s>,
        claim: &mut dyn FnMut(&mut Self, Cells<'s>) -> Expr<'s>,
    ) -> Expr<'s> {
        let array = match operand {
            Operand::Segment(stretch, _) => return claim(self, Cells::Stretch(stretch.clone())),
            Operand::Value(array) => array.clone(),
        };
        let source = array.source;
        let mut named = &array;
        while let Kind::Old(inner) = &*named.kind {
            named = inner;
        }
        if let Kind::Variable(id) = *named.kind {
            let allocation = self.module.program.variables[id].allocation.as_ref();
            let range = allocation.map(|segment| self.range(segment));
            return claim(
                self,
                range.map_or(Cells::All(array.clone()), |range| Cells::Stretch(Stretch { array, range })),
            );
        }
        let part = |part, ty| Expr::new(Kind::Extent(part, array.clone()), ty, source);
        let (is_bounded, low, high) = (
            part(Extent::IsBounded, Type::BOOL),
            part(Extent::Low, Type::INT),
            part(Extent::High, Type::INT),
        );
        let unbounded = vec![negated(is_bounded.clone(), source), claim(self, Cells::All(array.clone()))];
        let bounded =
            vec![is_bounded, claim(self, Cells::Stretch(Stretch { array, range: Range { low, high } }))];
        formula(
            Kind::Or(vec![formula(Kind::And(unbounded), source), formula(Kind::And(bounded), source)]),
            source,
        )
    }

    /// `claim` gets each index, and the cell there.
    fn for_all(
        &mut self,
        line: &Line<'s>,
        name: &str,
        source: Source<'s>,
        claim: impl FnOnce(&mut Self, Expr<'s>, Expr<'s>) -> Expr<'s>,
    ) -> Expr<'s> {
        let local = self.fresh(name, Type::INT);
        let at = Expr::new(Kind::Local(local.clone()), Type::INT, source);
        let body = claim(self, at.clone(), line.cell(at, source));
        for_all(local, line.range.clone(), body, source)
    }

    /// `claim` of a scalar operand, or of each cell of another.
    fn of_each(
        &mut self,
        operand: &Operand<'s>,
        name: &str,
        source: Source<'s>,
        claim: &mut dyn FnMut(&mut Self, Expr<'s>) -> Expr<'s>,
    ) -> Expr<'s> {
        match operand.as_scalar() {
            Some(value) => claim(self, value),
            None => self.of_cells(operand, &mut |this, cells| match cells.line() {
                Some(line) => this.for_all(&line, name, source, |this, _, cell| claim(this, cell)),
                None => this.for_all_cells(cells.parts(), name, source, |this, _, cell| claim(this, cell)),
            }),
        }
    }

    fn of_both(
        &mut self,
        [a, b]: [&Operand<'s>; 2],
        claim: impl Fn(&mut Self, Cells<'s>, Cells<'s>) -> Expr<'s>,
    ) -> Expr<'s> {
        self.of_cells(a, &mut |this, a| this.of_cells(b, &mut |this, b| claim(this, a.clone(), b)))
    }

    pub(crate) fn comparison(
        &mut self,
        left: &'s syntax::Expr,
        op: Comparison,
        right: &'s syntax::Expr,
        source: Source<'s>,
    ) -> Expr<'s> {
        let (a, b, within) = (self.operand(left), self.operand(right), Source::Within(source.span()));
        let are_segments = matches!((&a, &b), (Operand::Segment(..), Operand::Segment(..)));
        let meaning = match (a.as_scalar(), b.as_scalar(), op) {
            (Some(a), Some(b), _) => return compare(a, op, b, source),
            (None, None, Comparison::Eq) => {
                self.of_both([&a, &b], |this, a, b| this.equal(a, b, are_segments, within))
            }
            (None, None, Comparison::Ne) => {
                negated(self.of_both([&a, &b], |this, a, b| this.equal(a, b, are_segments, within)), within)
            }
            _ => self.of_each(&a, "#p", within, &mut |this, x| {
                this.of_each(&b, "#q", within, &mut |_, y| compare(x.clone(), op, y, within))
            }),
        };
        formula(Kind::Cellwise { operands: vec![a, b], meaning }, source)
    }

    /// As long, and the same cell by cell. Beside an array with no range, that means at every index.
    /// A row may equal a column, if they `are_segments` and not whole matrices.
    fn equal(&mut self, a: Cells<'s>, b: Cells<'s>, are_segments: bool, source: Source<'s>) -> Expr<'s> {
        let (Cells::Stretch(first), Cells::Stretch(second)) = (&a, &b) else {
            return compare(a.parts().0, Comparison::Eq, b.parts().0, source);
        };
        let lines = a.line().zip(b.line()).filter(|_| are_segments || !first.array.ty.is_matrix());
        let Some((a, b)) = lines else { return self.equal_rectangles(first, second, source) };
        let (Some(own), Some(other)) = (&a.range, &b.range) else { return error(Type::BOOL, source) };
        let are_empty = formula(Kind::And(vec![own.is_empty(source), other.is_empty(source)]), source);
        let same_length = vec![own.spans_as_far(other, source), are_empty];
        let agree = self.for_all(&a, "#p", source, |_, at, cell| {
            compare(cell, Comparison::Eq, b.cell(own.counterpart(at, other, source), source), source)
        });
        formula(Kind::And(vec![formula(Kind::Or(same_length), source), agree]), source)
    }

    pub(crate) fn permutation(
        &mut self,
        a: &'s syntax::Expr,
        b: &'s syntax::Expr,
        source: Source<'s>,
    ) -> Option<Expr<'s>> {
        let (a, b) = (self.operand(a), self.operand(b));
        (a.as_scalar().is_none() && b.as_scalar().is_none()).then_some(())?;
        let meaning = self.of_both([&a, &b], |_, a, b| match (a.parts(), b.parts()) {
            ((a, _), (b, _)) if a.ty != b.ty || a.ty.is_matrix() => error(Type::BOOL, source),
            ((a, Some(range)), (array, Some(other))) => formula(
                Kind::SameMultiset(Stretch { array: a, range }, Stretch { array, range: other }),
                source,
            ),
            ((a, range), (b, _)) => formula(Kind::Rearranged(a, b, range), source),
        });
        Some(formula(Kind::Cellwise { operands: vec![a, b], meaning }, source))
    }

    pub(crate) fn among(
        &mut self,
        value: &'s syntax::Expr,
        segment: &'s syntax::Expr,
        source: Source<'s>,
    ) -> Expr<'s> {
        let (value, cells, within) =
            (self.scalar(value), self.operand(segment), Source::Within(source.span()));
        let absent = self.of_each(&cells, "#p", within, &mut |_, cell| {
            compare(cell, Comparison::Ne, value.clone(), within)
        });
        formula(
            Kind::Cellwise { operands: vec![Operand::Value(value), cells], meaning: negated(absent, within) },
            source,
        )
    }

    /// Of every two cells, and not just of neighbours, from which that would take an induction.
    pub(crate) fn sorted(&mut self, segment: &'s syntax::Expr, source: Source<'s>) -> Expr<'s> {
        let (cells, within) = (self.operand(segment), Source::Within(source.span()));
        let meaning = self.of_cells(&cells, &mut |this, cells| {
            let Some(line) = cells.line() else { return error(Type::BOOL, within) };
            let range = line.range.clone();
            let locals = vec![this.fresh("#p", Type::INT), this.fresh("#q", Type::INT)];
            let [p, q] = [0, 1].map(|at| Expr::new(Kind::Local(locals[at].clone()), Type::INT, within));
            let [first, second] = [&p, &q].map(|at| line.cell(at.clone(), within));
            let in_order = Kind::Implies(
                compare(p, Comparison::Lt, q, within),
                compare(first, Comparison::Le, second, within),
            );
            let body = formula(in_order, within);
            formula(
                Kind::Quantified(Quantified { quantifier: Quantifier::Forall, locals, range, body }),
                within,
            )
        });
        formula(Kind::Cellwise { operands: vec![cells], meaning }, source)
    }

    pub(crate) fn of_segment(
        &mut self,
        op: Aggregation,
        segment: &'s syntax::Expr,
        source: Source<'s>,
    ) -> Option<Expr<'s>> {
        let (cells, within) = (self.operand(segment), Source::Within(source.span()));
        let Operand::Segment(Stretch { array, range }, _) = &cells else { return None };
        let local = self.fresh("#p", Type::INT);
        let line = Line::new(array.clone(), Some(range.clone()))?;
        let cell = line.cell(Expr::new(Kind::Local(local.clone()), Type::INT, within), within);
        let meaning = aggregate(op, local, line.range?, cell, source);
        Some(Expr::new(
            Kind::Cellwise { operands: vec![cells], meaning: meaning.clone() },
            meaning.ty,
            source,
        ))
    }

    pub(crate) fn only_elements(
        &mut self,
        cells: &'s syntax::Expr,
        values: &'s [syntax::Expr],
        source: Source<'s>,
    ) -> Option<Expr<'s>> {
        let cells = Some(self.operand(cells)).filter(|cells| cells.as_scalar().is_none())?;
        let (values, within): (Vec<Expr>, _) =
            (values.iter().map(|it| self.scalar(it)).collect(), Source::Within(source.span()));
        let meaning = self.of_each(&cells, "#p", within, &mut |_, cell| {
            formula(
                Kind::Or(
                    values
                        .iter()
                        .map(|value| compare(cell.clone(), Comparison::Eq, value.clone(), within))
                        .collect(),
                ),
                within,
            )
        });
        let operands = std::iter::once(cells).chain(values.into_iter().map(Operand::Value)).collect();
        Some(formula(Kind::Cellwise { operands, meaning }, source))
    }
}

/// By their form. The prover does better with `b[k]` than with `b[k+(m-m)]`.
pub(crate) fn is_plainly_equal(a: &Expr, b: &Expr) -> bool {
    match (&*a.kind, &*b.kind) {
        (Kind::Number(a), Kind::Number(b)) => a == b,
        (Kind::Variable(a), Kind::Variable(b)) => a == b,
        (Kind::Local(a), Kind::Local(b)) => a == b,
        (Kind::Binary(op, a, b), Kind::Binary(other, c, d)) => {
            op == other && is_plainly_equal(a, c) && is_plainly_equal(b, d)
        }
        _ => false,
    }
}
