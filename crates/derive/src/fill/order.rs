//! The order in which the targets get their values, so that each conjunct of the goal is tested as early as can be.

use liffig_syntax::{BinaryOp, Comparison, Expr, Scalar};

use super::Problem;
use crate::eval::{Node, PRINTED, Step, When};

/// A target of the hole, or what is printed.
pub(super) struct Unknown {
    /// `None` for what is printed.
    pub variable: Option<Expr>,
    pub position: usize,
    pub is_truth: bool,
    pub is_index: bool,
    /// It has a value already.
    pub may_stay: bool,
    /// An array of which the goal wants a permutation.
    pub is_permuted: bool,
    /// Once those before it are chosen, an equation fixes its value, or that of a cell.
    pub is_solved: bool,
    /// The conjuncts that can be tested once it is chosen.
    pub ready: Vec<usize>,
    /// Whether it is the last on which a measure depends.
    pub settles_measures: bool,
}

/// Whether `node` is linear in the place, as far as its shape shows, and reads it.
fn is_linear(problem: &Problem, node: &Node, position: usize) -> bool {
    let reads = |part: &Node| problem.machine.reads(part).contains(&position);
    match node {
        Node::Slot(_) => reads(node),
        Node::Arithmetic(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, parts)
        | Node::Compare(Comparison::Eq, parts) => {
            let [a, b] = &**parts;
            reads(a) != reads(b) && is_linear(problem, if reads(a) { a } else { b }, position)
        }
        _ => false,
    }
}

/// The places on whose values at the hole `node` depends, through the commands after it.
fn dependencies(problem: &Problem, node: &Node) -> Vec<usize> {
    let machine = problem.machine;
    let mut read = machine.reads(node);
    for step in problem.after.iter().rev() {
        let (written, used): (Vec<&Node>, Vec<&Node>) = match step {
            Step::Assign(all) => (all.iter().map(|it| &it[0]).collect(), all.iter().flatten().collect()),
            Step::Call(_, arguments) => (arguments.iter().collect(), arguments.iter().collect()),
            Step::Test(_) | Step::Hole => continue,
        };
        if written.into_iter().flat_map(|it| machine.reads(it)).any(|it| read.contains(&it)) {
            read.extend(used.into_iter().flat_map(|it| machine.reads(it)));
        }
    }
    read
}

/// The conjuncts that depend on no target, and then the targets on which the goal depends.
pub(super) fn unknowns(problem: &Problem, goal: &[Node], measures: &[Node]) -> (Vec<usize>, Vec<Unknown>) {
    let (site, machine) = (problem.site, problem.machine);
    let needs: Vec<Vec<usize>> = goal.iter().map(|it| dependencies(problem, it)).collect();
    let measured: Vec<usize> = measures.iter().flat_map(|it| dependencies(problem, it)).collect();
    let unknown = |variable: Option<&liffig_syntax::Variable>, position| Unknown {
        variable: variable.map(|it| Expr::variable(&it.name)),
        position,
        is_truth: variable.is_some_and(|it| it.ty.scalar() == Scalar::Bool),
        is_index: variable.is_some_and(|it| problem.vocabulary.index_variables.contains(&it.name)),
        may_stay: variable
            .is_none_or(|it| problem.vocabulary.readable.contains(&it.name) || it.ty.is_array()),
        is_permuted: goal.iter().any(|it| {
            matches!(it, Node::Alike { in_order: false, .. }) && machine.reads(it).contains(&position)
        }),
        is_solved: false,
        ready: Vec::new(),
        settles_measures: false,
    };
    let targets = site
        .targets
        .iter()
        .filter_map(|it| Some(unknown(site.program.variable(it), machine.position(it, When::Now)?)));
    let mut open: Vec<Unknown> = targets.chain([unknown(None, PRINTED)]).collect();
    open.retain(|it| measured.contains(&it.position) || needs.iter().any(|all| all.contains(&it.position)));
    let waits_for = |conjunct: usize, open: &[Unknown]| {
        open.iter().filter(|it| needs[conjunct].contains(&it.position)).count()
    };
    let settled = (0..goal.len()).filter(|conjunct| waits_for(*conjunct, &open) == 0).collect();
    let mut ordered = Vec::new();
    while !open.is_empty() {
        let own = |it: &Unknown| {
            (0..goal.len()).filter(|conjunct| needs[*conjunct].contains(&it.position)).collect::<Vec<_>>()
        };
        let ready = |it: &Unknown| {
            own(it).into_iter().filter(|conjunct| waits_for(*conjunct, &open) == 1).collect::<Vec<_>>()
        };
        let is_array = |it: &Unknown| machine.places[it.position].is_array;
        let is_fixed_by = |it: &Unknown, conjunct: &usize| {
            let formula = &goal[*conjunct];
            let is_equation = |node: &Node| {
                matches!(node, Node::Compare(Comparison::Eq, _) | Node::Alike { in_order: true, .. })
            };
            let is_indirect = !it.is_index && !machine.reads(formula).contains(&it.position);
            !it.is_truth
                && if is_array(it) || is_indirect {
                    formula.contains(&is_equation)
                } else {
                    is_equation(formula) && is_linear(problem, formula, it.position)
                }
        };
        let is_solved = |it: &Unknown| ready(it).iter().any(|conjunct| is_fixed_by(it, conjunct));
        let rank = |it: &Unknown| {
            let may_be_solved =
                !it.is_index && !is_array(it) && own(it).iter().any(|conjunct| is_fixed_by(it, conjunct));
            (
                is_array(it) || !is_solved(it),
                may_be_solved,
                is_array(it),
                !it.is_index,
                std::cmp::Reverse(ready(it).len()),
            )
        };
        let Some(next) = (0..open.len()).min_by_key(|it| rank(&open[*it])) else { break };
        let (ready, is_solved) = (ready(&open[next]), is_solved(&open[next]));
        let next = open.remove(next);
        let settles_measures =
            measured.contains(&next.position) && open.iter().all(|it| !measured.contains(&it.position));
        ordered.push(Unknown { ready, is_solved, settles_measures, ..next });
    }
    (settled, ordered)
}
