//! Makes it safe to expand labels and `def`s: breaks cycles, and refuses what would grow too large.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Scope, for_each_use};
use crate::limits::{MAX_DEPTH, MAX_EXPANDED_SIZE};
use crate::{Expr, ExprKind, Problem, ProblemKind, Program};

/// A cycle's message names this many of its labels.
const MOST_NAMED: usize = 6;

pub(super) fn bound(program: &mut Program, scope: &Scope) {
    let count = program.labels.len() + program.defs.len();
    let mut expansion = Expansion { scope, labels: program.labels.len(), extents: vec![Extent::LEAF; count] };
    let mut graph = expansion.references(program);
    let mut groups = kosaraju_scc(&graph);
    let mut group_of = vec![0; count];
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|node| group_of[node.index()] = number);
    }
    let cycles: Vec<_> = groups.iter().filter(|group| is_cycle(&graph, group)).collect();
    if cycles.iter().filter(|group| break_cycle(program, group, &group_of)).count() > 0 {
        graph = expansion.references(program);
        groups = kosaraju_scc(&graph);
    }

    let mut problems = Vec::new();
    // Those referred to come first. A recursive `def` is never expanded, so a call of it stays a leaf.
    for group in &groups {
        for node in group {
            let Some(body) = body_mut(program, node.index()) else { continue };
            let extent = expansion.limit(body, &mut problems);
            if !is_cycle(&graph, group) {
                expansion.extents[node.index()] = extent;
            }
        }
    }
    for_each_use(program, |root| {
        expansion.limit(root, &mut problems);
    });
    program.problems.append(&mut problems);
}

fn is_cycle(graph: &DiGraph<(), ()>, group: &[NodeIndex]) -> bool {
    group.len() > 1 || graph.contains_edge(group[0], group[0])
}

/// Labels and `def`s are numbered together, labels first.
fn body_mut(program: &mut Program, node: usize) -> Option<&mut Expr> {
    match node.checked_sub(program.labels.len()) {
        None => Some(&mut program.labels[node].assertion),
        Some(def) => program.defs[def].body.as_mut(),
    }
}

/// Erases the references to the group's labels from within it. False when it has none, being only `def`s.
fn break_cycle(program: &mut Program, group: &[NodeIndex], group_of: &[usize]) -> bool {
    fn erase(expr: &mut Expr, is_in_group: &impl Fn(usize) -> bool, erased: &mut Vec<crate::Span>) {
        if matches!(expr.kind, ExprKind::Label(id) if is_in_group(id.index())) {
            expr.kind = ExprKind::Error;
            erased.push(expr.span);
        }
        expr.for_each_child_mut(|child| erase(child, is_in_group, erased));
    }
    let mut nodes: Vec<usize> = group.iter().map(|node| node.index()).collect();
    nodes.sort_unstable();
    let mut erased = Vec::new();
    for &node in &nodes {
        if let Some(body) = body_mut(program, node) {
            erase(body, &|label| group_of[label] == group_of[node], &mut erased);
        }
    }
    let Some(&span) = erased.first() else { return false };
    let name = |&node: &usize| match program.labels.get(node) {
        Some(label) => format!("`{}`", label.name),
        None => format!("`{}`", program.defs[node - program.labels.len()].name),
    };
    let others: Vec<String> = nodes[1..].iter().take(MOST_NAMED).map(name).collect();
    let through = match nodes.len() - 1 {
        0 => String::new(),
        1..=MOST_NAMED => format!(", through {}", others.join(", ")),
        _ => format!(", through {} and more", others.join(", ")),
    };
    let message = format!("The assertion of {} refers to itself{through}.", name(&nodes[0]));
    program.problems.push(Problem::new(ProblemKind::CyclicAssertion, span, message));
    true
}

/// Upper bounds on an expression once it is expanded.
#[derive(Clone, Copy)]
struct Extent {
    size: usize,
    depth: usize,
    /// How often bound names occur, and so how often a `def`'s arguments are copied.
    copies: usize,
    /// It refers to something that has been reported as too large.
    is_refused: bool,
}

impl Extent {
    const LEAF: Extent = Extent { size: 1, depth: 1, copies: 0, is_refused: false };
}

struct Expansion<'a> {
    scope: &'a Scope,
    labels: usize,
    extents: Vec<Extent>,
}

impl Expansion<'_> {
    fn referent(&self, expr: &Expr) -> Option<usize> {
        match &expr.kind {
            ExprKind::Label(id) => Some(id.index()),
            ExprKind::Call(name, _) => Some(self.labels + self.scope.defs[name].index()),
            _ => None,
        }
    }

    fn references(&self, program: &mut Program) -> DiGraph<(), ()> {
        let mut graph = DiGraph::new();
        let nodes: Vec<NodeIndex> = self.extents.iter().map(|_| graph.add_node(())).collect();
        for &from in &nodes {
            let Some(body) = body_mut(program, from.index()) else { continue };
            body.walk(&mut |expr| {
                if let Some(to) = self.referent(expr) {
                    graph.add_edge(from, nodes[to], ());
                }
            });
        }
        graph
    }

    fn limit(&self, root: &mut Expr, problems: &mut Vec<Problem>) -> Extent {
        let extent = self.measure(root);
        let excess = if extent.is_refused {
            None
        } else if extent.size > MAX_EXPANDED_SIZE {
            Some(format!("has more than {MAX_EXPANDED_SIZE} parts"))
        } else if extent.depth > MAX_DEPTH {
            Some(format!("is more than {MAX_DEPTH} levels deep"))
        } else {
            return extent;
        };
        let message =
            excess.map(|it| format!("With its labels and `def`s written out this {it}, which is the limit."));
        problems.extend(message.map(|message| Problem::new(ProblemKind::Limit, root.span, message)));
        root.kind = ExprKind::Error;
        Extent { is_refused: true, ..Extent::LEAF }
    }

    fn measure(&self, expr: &Expr) -> Extent {
        let mut total =
            Extent { copies: usize::from(matches!(expr.kind, ExprKind::Bound(_))), ..Extent::LEAF };
        let (mut largest, mut most_copies) = (0, 0);
        expr.for_each_child(|child| {
            let part = self.measure(child);
            total.size = total.size.saturating_add(part.size);
            total.copies = total.copies.saturating_add(part.copies);
            total.depth = total.depth.max(part.depth + 1);
            total.is_refused |= part.is_refused;
            (largest, most_copies) = (part.size.max(largest), part.copies.max(most_copies));
        });
        let Some(body) = self.referent(expr).map(|node| self.extents[node]) else { return total };
        Extent {
            size: total.size.max(body.copies.saturating_mul(largest)).saturating_add(body.size),
            depth: total.depth + body.depth,
            copies: total.copies.max(body.copies.saturating_mul(most_copies)),
            is_refused: total.is_refused || body.is_refused,
        }
    }
}
