//! The ranges that a formula speaks of, in segments, quantifiers and aggregates alike. Both ends are included.

use liffig_syntax::{Expr, ExprKind, Program, Quantified, Segment};

use crate::terms::{plus, split_offset, tidy};

#[derive(Clone)]
pub(crate) struct Range {
    pub low: Expr,
    pub high: Expr,
}

impl Range {
    pub fn new(low: &Expr, high: &Expr) -> Range {
        Range { low: tidy(low), high: tidy(high) }
    }

    pub fn of(segment: &Segment) -> Range {
        Range::new(
            &plus(&segment.low, segment.low_open.into()),
            &plus(&segment.high, -i64::from(segment.high_open)),
        )
    }

    /// One, or the rows and the columns.
    pub fn sides_of(segment: &Segment) -> Vec<Range> {
        segment.sides().iter().map(Range::of).collect()
    }

    pub fn allocated(program: &Program, array: &str) -> Option<Range> {
        let segment = program.variable(array)?.allocation.as_ref()?;
        (!segment.is_rectangle()).then(|| Range::of(segment))
    }

    pub fn is_point(&self) -> bool {
        self.low.same(&self.high)
    }

    pub fn segment(&self, array: &Expr) -> Expr {
        let high_open = split_offset(&self.high).1 < 0;
        let (low, high) = (self.low.clone(), plus(&self.high, high_open.into()));
        Expr::new(ExprKind::Segment(Box::new(Segment {
            array: array.clone(),
            low,
            high,
            low_open: false,
            high_open,
        })))
    }
}

/// Which ranges a change reaches.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    All,
    /// Not the columns of a rectangle, nor what stands within a quantifier or an aggregate.
    Outermost,
}

pub(crate) fn ranges_in(expr: &Expr, reach: Reach) -> Vec<Range> {
    let found = std::cell::RefCell::new(Vec::new());
    with_ranges(expr, reach, &|range| {
        found.borrow_mut().push(range.clone());
        None
    });
    found.into_inner()
}

/// With each range for which `change` gives another replaced. A segment of one cell becomes that cell only if asked
/// for by [`as_cells`].
pub(crate) fn with_ranges(expr: &Expr, reach: Reach, change: &dyn Fn(&Range) -> Option<Range>) -> Expr {
    let mut copy = if reach == Reach::Outermost { with_one_binder(expr) } else { expr.clone() };
    let ends = match &mut copy.kind {
        ExprKind::Segment(segment) => return changed_segment(segment, reach, change).unwrap_or(copy),
        ExprKind::Quantified(it) => it.range.as_mut(),
        ExprKind::Aggregate(it) => it.range.as_mut(),
        _ => None,
    };
    let has_range = ends.is_some();
    if let Some((low, high)) = ends {
        match change(&Range::new(low, high)) {
            Some(new) => (*low, *high) = (new.low, new.high),
            None if expr.binders().len() > 1 && reach == Reach::Outermost => return expr.clone(),
            None => {}
        }
    }
    if !(has_range && reach == Reach::Outermost) {
        copy.for_each_child_mut(|child| *child = with_ranges(child, reach, change));
    }
    copy
}

fn changed_segment(
    segment: &Segment,
    reach: Reach,
    change: &dyn Fn(&Range) -> Option<Range>,
) -> Option<Expr> {
    let [rows, columns] = &Range::sides_of(segment)[..] else {
        return Some(change(&Range::of(segment))?.segment(&segment.array));
    };
    let new_rows = (!rows.is_point()).then(|| change(rows)).flatten();
    let new_columns =
        (!columns.is_point() && (reach == Reach::All || rows.is_point())).then(|| change(columns)).flatten();
    (new_rows.is_some() || new_columns.is_some()).then_some(())?;
    let (rows, columns) = (new_rows.unwrap_or(rows.clone()), new_columns.unwrap_or(columns.clone()));
    let (low, high) = (Expr::pair(rows.low, columns.low), Expr::pair(rows.high, columns.high));
    let array = segment.array.clone();
    Some(Expr::new(ExprKind::Segment(Box::new(Segment {
        array,
        low,
        high,
        low_open: false,
        high_open: false,
    }))))
}

/// `forall p, q in r` as `forall p in r: forall q in r`.
pub(crate) fn with_one_binder(expr: &Expr) -> Expr {
    match &expr.kind {
        ExprKind::Quantified(it) if it.binders.len() > 1 => {
            let inner = Quantified { binders: it.binders[1..].to_vec(), ..(**it).clone() };
            let body = Expr::new(ExprKind::Quantified(Box::new(inner)));
            let outer = Quantified { binders: it.binders[..1].to_vec(), body, ..(**it).clone() };
            Expr::new(ExprKind::Quantified(Box::new(outer)))
        }
        _ => expr.clone(),
    }
}

/// `a[i..i]` as `a[i]`.
pub(crate) fn as_cells(expr: &Expr) -> Expr {
    expr.replace(&|part| match &part.kind {
        ExprKind::Segment(it) if !it.is_rectangle() && Range::of(it).is_point() => {
            Some(Expr::cell(&it.array, &Range::of(it).low))
        }
        _ => None,
    })
}

/// The range of a quantifier or an aggregate.
pub(crate) fn own_range(expr: &Expr) -> Option<Range> {
    let (low, high) = match &expr.kind {
        ExprKind::Quantified(it) => it.range.as_ref()?,
        ExprKind::Aggregate(it) => it.range.as_ref()?,
        _ => return None,
    };
    Some(Range::new(low, high))
}

/// The body of a quantifier or an aggregate, with `value` for its first name.
pub(crate) fn instance(expr: &Expr, value: &Expr) -> Expr {
    let single = with_one_binder(expr);
    match (single.binders().first(), single.children().pop()) {
        (Some(binder), Some(body)) => tidy(&body.with_arguments(&[(binder.name.clone(), value.clone())])),
        _ => single.clone(),
    }
}

pub(crate) fn for_all(name: &liffig_syntax::Name, range: &Range, body: Expr) -> Expr {
    let binders = vec![liffig_syntax::Binder {
        name: name.clone(),
        span: Default::default(),
        ty: liffig_syntax::Type::INT,
    }];
    let (quantifier, range) =
        (liffig_syntax::Quantifier::Forall, Some((range.low.clone(), range.high.clone())));
    Expr::new(ExprKind::Quantified(Box::new(Quantified { quantifier, binders, range, body })))
}
