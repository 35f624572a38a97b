//! Takes the allocated ranges from the start assertion, and refuses `is allocated` where it would mean nothing.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scope, for_each_root, type_error};
use crate::{Expr, ExprKind, Name, Problem, Program, Segment, Span};

pub(super) fn allocate(program: &mut Program, scope: &Scope) {
    let mut allocations = Allocations::default();
    if let Some(start) = program.start {
        allocations.gather(program, scope, start);
        allocations.break_cycles(program);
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
    fn gather(&mut self, program: &Program, scope: &Scope, start: crate::LabelId) {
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
        let refusal = match program.reached([&bounds.high, &bounds.low]).find_map(|part| match &part.kind {
            ExprKind::Variable(name) if scope.assigned.contains_key(name) => Some(name),
            _ => None,
        }) {
            Some(variable) => {
                format!("An allocated range needs constant bounds, but `{variable}` is assigned.")
            }
            None if self.ranges.entry(name.clone()).or_insert_with(|| range.clone()).same(range) => return,
            None => format!("`{name}` already has another allocated range."),
        };
        self.refusals.insert(range.span, refusal);
        self.is_incomplete = true;
    }

    /// An array as a whole stands for its allocated range, so a range cannot be defined by way of itself.
    fn break_cycles(&mut self, program: &Program) {
        let mut needs: DiGraphMap<&str, ()> = DiGraphMap::new();
        for (name, range) in &self.ranges {
            let parts: Vec<&Expr> = program.reached(range.children().split_off(1)).collect();
            let spans_an_array = |part: &&Expr| match &part.kind {
                ExprKind::Compare(..) | ExprKind::Permutation(..) | ExprKind::OnlyElements(..) => {
                    part.children().into_iter().any(|operand| may_be_array(program, operand))
                }
                _ => false,
            };
            if parts.iter().any(spans_an_array) {
                for part in parts {
                    if let ExprKind::Variable(other) = &part.kind {
                        needs.add_edge(name, other, ());
                    }
                }
            }
        }
        let cyclic = kosaraju_scc(&needs)
            .into_iter()
            .filter(|group| needs.contains_edge(group[0], group[0]) || group.len() > 1);
        let cyclic: Vec<Name> = cyclic.flatten().map(Name::from).collect();
        for (name, range) in cyclic.iter().filter_map(|name| self.ranges.remove_entry(name)) {
            let message = format!(
                "The allocated range of `{name}` depends on itself: its bounds speak of the whole array."
            );
            self.refusals.insert(range.span, message);
            self.is_incomplete = true;
        }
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

fn may_be_array(program: &Program, operand: &Expr) -> bool {
    let mut parameters = program.defs.iter().flat_map(|def| &def.parameters);
    match &operand.kind {
        ExprKind::Old(inner) => may_be_array(program, inner),
        ExprKind::Variable(name) => program.variable(name).is_some_and(|it| it.ty.is_array()),
        ExprKind::Bound(name) => parameters.any(|it| it.name == *name && it.ty.is_array()),
        _ => false,
    }
}
