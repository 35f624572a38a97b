//! Takes the allocated ranges from the start assertion, and refuses `is allocated` where it would mean nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scope, for_each_root, type_error};
use crate::{Expr, ExprKind, Name, Problem, Program, Segment, Span};

pub(super) fn allocate(program: &mut Program, scope: &Scope) {
    let mut allocations = Allocations::default();
    if let Some(start) = program.start {
        allocations.gather(program, scope, start);
    }
    let mut problems = Vec::new();
    for_each_root(program, |root| allocations.refuse_others(root, &mut problems));
    program.problems.append(&mut problems);
    for variable in &mut program.variables {
        variable.allocation =
            allocations.ranges.get(&variable.name).and_then(|range| segment(range)).cloned();
    }
}

#[derive(Default)]
struct Allocations {
    /// The segment of each array.
    ranges: FxHashMap<Name, Expr>,
    /// Why a conjunct of the start assertion is refused.
    refusals: FxHashMap<Span, String>,
    /// Part of the start assertion is broken or refused, so what seems not to repeat it may yet do so.
    is_incomplete: bool,
}

fn segment(expr: &Expr) -> Option<&Segment> {
    if let ExprKind::Segment(segment) = &expr.kind { Some(segment) } else { None }
}

fn array_name(range: &Expr) -> Option<&Name> {
    if let ExprKind::Variable(name) = &segment(range)?.array.kind { Some(name) } else { None }
}

impl Allocations {
    fn gather(&mut self, program: &Program, scope: &Scope, start: usize) {
        let mut seen = FxHashSet::from_iter([start]);
        let mut pending = vec![&program.labels[start].assertion];
        while let Some(conjunct) = pending.pop() {
            match &conjunct.kind {
                ExprKind::And(all) => pending.extend(all.iter().rev()),
                ExprKind::Label(id) if seen.insert(*id) => pending.push(&program.labels[*id].assertion),
                ExprKind::Allocated(range) => self.add(program, scope, range),
                ExprKind::Error => self.is_incomplete = true,
                _ => {}
            }
        }
    }

    fn add(&mut self, program: &Program, scope: &Scope, range: &Expr) {
        let (Some(name), Some(bounds)) = (array_name(range), segment(range)) else { return };
        let refusal = match assigned_variable(program, scope, vec![&bounds.high, &bounds.low]) {
            Some(variable) => {
                format!("An allocated range needs constant bounds, but `{variable}` is assigned.")
            }
            None if self.ranges.entry(name.clone()).or_insert_with(|| range.clone()).same(range) => return,
            None => format!("`{name}` already has another allocated range."),
        };
        self.refusals.insert(range.span, refusal);
        self.is_incomplete = true;
    }

    fn refuse_others(&self, expr: &mut Expr, problems: &mut Vec<Problem>) {
        let ExprKind::Allocated(range) = &expr.kind else {
            return expr.for_each_child_mut(|child| self.refuse_others(child, problems));
        };
        if array_name(range)
            .and_then(|name| self.ranges.get(name))
            .is_some_and(|allocated| allocated.same(range))
        {
            return;
        }
        let misplaced = "`is allocated` counts only as a conjunct of the start assertion. Elsewhere it can only repeat that.";
        let message =
            self.refusals.get(&range.span).map(String::as_str).or((!self.is_incomplete).then_some(misplaced));
        problems.extend(message.map(|message| type_error(expr.span, message)));
        expr.kind = ExprKind::Error;
    }
}

/// An assigned variable on which one of `pending` depends, also through labels and `def`s.
fn assigned_variable<'a>(
    program: &'a Program,
    scope: &Scope,
    mut pending: Vec<&'a Expr>,
) -> Option<&'a Name> {
    let (mut labels, mut defs) = (FxHashSet::default(), FxHashSet::default());
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Variable(name) if scope.assigned.contains_key(name) => return Some(name),
            ExprKind::Label(id) if labels.insert(*id) => pending.push(&program.labels[*id].assertion),
            ExprKind::Call(name, _) if defs.insert(name) => {
                pending.extend(&program.defs[scope.defs[name]].body)
            }
            _ => {}
        }
        pending.extend(expr.children());
    }
    None
}
