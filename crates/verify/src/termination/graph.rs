//! Transitions between labels, or between the calls of a recursion.

use std::collections::VecDeque;

use liffig_logic::Term;
use liffig_syntax::TripleId;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Updates;
use crate::semantics::compose;

const MOST_PATH_STEPS: usize = 2_000;
const LARGEST_UPDATE: usize = 2_000;

#[derive(Clone)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    /// What is known when the edge is taken, in terms of the state before it.
    pub facts: Vec<Term>,
    pub updates: Updates,
    pub triples: Vec<TripleId>,
}

impl Edge {
    fn then(&self, next: &Edge) -> Edge {
        let before = |term: &Term| term.substitute(&self.updates);
        let updates = compose(&self.updates, &next.updates);
        let facts = self.facts.iter().cloned().chain(next.facts.iter().map(before)).collect();
        Edge {
            from: self.from,
            to: next.to,
            facts,
            updates,
            triples: [&self.triples[..], &next.triples].concat(),
        }
    }
}

/// The edges of each strongly connected component that has any, in the order of their first edges.
pub(crate) fn cyclic_parts(edges: Vec<&Edge>) -> Vec<Vec<&Edge>> {
    let graph: DiGraphMap<usize, ()> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let components = kosaraju_scc(&graph);
    let component: FxHashMap<usize, usize> = components
        .iter()
        .enumerate()
        .flat_map(|(number, nodes)| nodes.iter().map(move |node| (*node, number)))
        .collect();
    let mut parts = vec![Vec::new(); components.len()];
    edges
        .into_iter()
        .filter(|edge| component[&edge.from] == component[&edge.to])
        .for_each(|edge| parts[component[&edge.from]].push(edge));
    parts.retain(|part| !part.is_empty());
    parts.sort_by_key(|part| part[0].from);
    parts
}

/// Every path from one of `stops` to the next that repeats no node, each as one edge. `None` if too many.
pub(crate) fn paths_between(edges: &[&Edge], stops: &[usize]) -> Option<Vec<Edge>> {
    let mut open: Vec<(Edge, Vec<usize>)> = edges
        .iter()
        .filter(|edge| stops.contains(&edge.from))
        .map(|edge| ((*edge).clone(), Vec::new()))
        .collect();
    let mut paths = Vec::new();
    for _ in 0..MOST_PATH_STEPS {
        let Some((path, mut passed)) = open.pop() else { return Some(paths) };
        if path.triples.len() > 40 || path.updates.iter().any(|(_, value)| value.size() > LARGEST_UPDATE) {
            return None;
        }
        if stops.contains(&path.to) {
            paths.insert(0, path);
        } else if !passed.contains(&path.to) {
            passed.push(path.to);
            open.extend(
                edges
                    .iter()
                    .filter(|next| next.from == path.to)
                    .map(|next| (path.then(next), passed.clone())),
            );
        }
    }
    None
}

/// Nodes such that every cycle has one: the first of each part, and so on within.
pub(crate) fn loop_heads(edges: Vec<&Edge>, order: &impl Fn(usize) -> usize) -> Vec<usize> {
    let (mut heads, mut parts) = (Vec::new(), cyclic_parts(edges));
    while let Some(mut part) = parts.pop() {
        let head = part.iter().map(|edge| edge.from).min_by_key(|node| order(*node));
        part.retain(|edge| Some(edge.from) != head);
        heads.extend(head);
        parts.extend(cyclic_parts(part));
    }
    heads
}

/// The nodes that can be reached from `start`, nearest first, each with the edge that first led there.
pub(crate) fn breadth_first(edges: &[Edge], start: usize) -> Vec<(usize, &Edge)> {
    let mut leaving: FxHashMap<usize, Vec<&Edge>> = FxHashMap::default();
    edges.iter().for_each(|edge| leaving.entry(edge.from).or_default().push(edge));
    let (mut found, mut seen, mut queue) = (Vec::new(), FxHashSet::default(), VecDeque::from([start]));
    while let Some(node) = queue.pop_front() {
        for edge in leaving.remove(&node).into_iter().flatten().filter(|edge| seen.insert(edge.to)) {
            found.push((edge.to, edge));
            queue.push_back(edge.to);
        }
    }
    found
}

/// A shortest cycle through `start`, as its edges.
pub(crate) fn cycle_through(edges: &[Edge], start: usize) -> Vec<&Edge> {
    let arrival: FxHashMap<usize, &Edge> = breadth_first(edges, start).into_iter().collect();
    let back = std::iter::successors(arrival.get(&start), |edge| {
        (edge.from != start).then(|| arrival.get(&edge.from)).flatten()
    });
    let mut cycle: Vec<&Edge> = back.copied().collect();
    cycle.reverse();
    cycle
}
