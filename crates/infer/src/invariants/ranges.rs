//! The ranges that end at the program's indexes and bounds: the "so far" and "not yet" of its loops (Gopan, Reps and Sagiv,
//! 2005). In each sample state a range is a set of indexes, held as bits.

use super::hints::{Hints, changes};
use super::site::{Role, Site};
use crate::phrasing::{mentions, offset, pairs};
use itertools::{Itertools, iproduct};
use liffig_logic::Number;
use liffig_syntax::{
    Aggregation, BinaryOp, Binder, Comparison, Expr, ExprKind, Program, Quantified, Quantifier, Segment, Type,
};

/// The indexes that have a bit. Sample arrays have their random cells at about these.
const FIRST: i64 = -2;
pub(super) const WIDTH: usize = 22;
pub(super) const MOST_STATES: usize = 72;
/// A range must have a cell in so many states, and two in one, to be evidence of anything.
pub(super) const FEWEST_WITNESSES: usize = 3;
/// A set of indexes in each state.
pub(super) type Cells = Vec<u32>;

pub(super) struct Range {
    /// The first index, and the one after the last.
    low: Expr,
    high: Expr,
    pub cells: Cells,
    pub penalty: usize,
}

pub(super) fn is_within(inner: &Cells, outer: &Cells) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner & !outer == 0)
}

pub(super) fn index(bit: usize) -> Number {
    (FIRST + bit as i64).into()
}

pub(super) fn bits(set: u32) -> impl Iterator<Item = usize> + Clone {
    (0..WIDTH).filter(move |bit| set >> bit & 1 == 1)
}

pub(super) fn binder(hints: &Hints) -> Expr {
    Expr::new(ExprKind::Bound(hints.binder.clone()))
}

pub(super) fn quantified<Q>(
    hints: &Hints,
    quantifier: Q,
    range: Option<(Expr, Expr)>,
    body: &Expr,
) -> Box<Quantified<Q>> {
    let binders = vec![Binder { name: hints.binder.clone(), span: Default::default(), ty: Type::INT }];
    Box::new(Quantified { quantifier, binders, range, body: body.clone() })
}

/// The `e` of `e+1`.
fn before(end: &Expr) -> Option<&Expr> {
    matches!(&end.kind, ExprKind::Binary(BinaryOp::Add, _, one) if one.same(&Expr::integer(1)))
        .then(|| end.children()[0])
}

impl Range {
    pub fn of(&self, array: &Expr) -> Expr {
        let (low, high) = (before(&self.low), before(&self.high));
        Expr::new(ExprKind::Segment(Box::new(Segment {
            array: array.clone(),
            low: low.unwrap_or(&self.low).clone(),
            high: high.unwrap_or(&self.high).clone(),
            low_open: low.is_some(),
            high_open: high.is_none(),
        })))
    }

    fn ends(&self) -> Option<(Expr, Expr)> {
        Some((self.low.clone(), before(&self.high).map_or_else(|| offset(&self.high, -1), Expr::clone)))
    }

    /// A segment in the place of a cell at the binder.
    fn spread(&self, hints: &Hints, cell: &Expr) -> Option<Expr> {
        let ExprKind::Index(array, at) = &cell.kind else { return None };
        at.same(&binder(hints)).then(|| self.of(array))
    }

    pub fn each(&self, hints: &Hints, claim: &Expr) -> Expr {
        if let [(a, comparison, b)] = pairs(claim).collect_vec()[..]
            && let Some(left) = self.spread(hints, a)
            && let Some(right) = if b.is_closed() {
                Some(b.clone())
            } else {
                self.spread(hints, b).filter(|_| comparison == Comparison::Eq)
            }
        {
            return Expr::compare(left, comparison, right);
        }
        Expr::new(ExprKind::Quantified(quantified(hints, Quantifier::Forall, self.ends(), claim)))
    }

    pub fn aggregate(&self, hints: &Hints, aggregation: Aggregation, body: &Expr) -> Expr {
        Expr::new(match self.spread(hints, body).filter(|_| aggregation != Aggregation::Count) {
            Some(segment) => ExprKind::SegmentAggregate(aggregation, segment.into()),
            None => ExprKind::Aggregate(quantified(hints, aggregation, self.ends(), body)),
        })
    }
}

/// The plainest first, and no two that are the same in every state.
pub(super) fn ranges(site: &Site, hints: &Hints) -> Vec<Range> {
    let (translation, program) = (site.translation, site.translation.program);
    let moving = hints.indexes.iter().filter(|it| changes(program, it));
    let ends = iproduct!([0, 1, -1], moving).map(|(by, it)| (offset(it, by), usize::from(by < 0) * 2));
    let ends = hints.ends.iter().map(|it| (it.clone(), usize::from(changes(program, it)))).chain(ends);
    let ends = ends.sorted_by_key(|(_, penalty)| *penalty).unique_by(|(it, _)| translation.term(it));
    let below =
        |end: &Number| (0..WIDTH).filter(|bit| index(*bit) < *end).fold(0u32, |set, bit| set | 1 << bit);
    let ends = ends.filter_map(|(expr, penalty)| {
        let quantity = site.quantity(expr, Role::Index)?;
        Some((quantity.values.iter().take(MOST_STATES).map(below).collect_vec(), quantity.expr, penalty))
    });
    let ends = ends.collect_vec();
    let all = ends.iter().cartesian_product(&ends).map(|(low, high)| Range {
        cells: low.0.iter().zip(&high.0).map(|(low, high)| high & !low).collect(),
        low: low.1.clone(),
        high: high.1.clone(),
        penalty: low.2 + high.2,
    });
    let is_evidence = |it: &Range| {
        it.cells.iter().filter(|it| **it != 0).count() >= FEWEST_WITNESSES
            && it.cells.iter().any(|it| it.count_ones() > 1)
    };
    let all = all.filter(is_evidence).sorted_by_key(|it| it.penalty + it.low.size() + it.high.size());
    all.unique_by(|it| it.cells.clone()).collect()
}

/// Those with a constant end, and no far-fetched one.
pub(super) fn plain_ranges(site: &Site, hints: &Hints) -> Vec<Range> {
    let moves = |end: &Expr| changes(site.translation.program, end);
    ranges(site, hints)
        .into_iter()
        .filter(|it| it.penalty == 0 && !(moves(&it.low) && moves(&it.high)))
        .collect()
}

/// `expr` with the binder for each of the moving indexes in it.
pub(super) fn at_binder<'a>(
    program: &'a Program,
    hints: &'a Hints,
    expr: &'a Expr,
) -> impl Iterator<Item = Expr> + 'a {
    let moving = hints.indexes.iter().filter(move |it| changes(program, it) && mentions(expr, it));
    moving.map(|index| expr.replace(&|part| part.same(index).then(|| binder(hints))))
}
