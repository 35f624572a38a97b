//! Transitions between labels, or between the calls of a recursion.

use liffig_logic::Term;
use liffig_semantics::{Updates, compose};
use liffig_syntax::TripleId;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use crate::{Obligation, Purpose};

/// The ways round a loop can be exponentially many, and their updates exponentially large. These bound the search.
const MOST_EXTENSIONS: usize = 2_000;
const LONGEST_ROUND: usize = 40;
const LARGEST_UPDATE: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    /// What is known when it is taken, in terms of the state before it.
    pub facts: Vec<Term>,
    pub updates: Updates,
    /// The variables for the values that it chooses or names. They mean something else on each pass.
    pub unknowns: Vec<Term>,
    pub triples: Vec<TripleId>,
}

impl Transition {
    /// Of a single triple: where it starts, which it is, and where it leads.
    pub(crate) fn shape(&self) -> (usize, TripleId, usize) {
        (self.from, self.triples[0], self.to)
    }

    pub(super) fn then(&self, next: &Transition) -> Transition {
        // The offsets in a name add up to its pass, so no new name is one of the earlier passes'.
        let apart = |it: &Term| {
            let name = format!("{}+{}", it.as_variable().map_or("", |name| name), self.triples.len());
            (it.clone(), Term::variable(name, it.sort()))
        };
        let renamed: Updates = next.unknowns.iter().map(apart).collect();
        let before = [&self.updates[..], &renamed].concat();
        let updates =
            next.updates.iter().map(|(variable, value)| (variable.clone(), value.substitute(&renamed)));
        Transition {
            from: self.from,
            to: next.to,
            facts: self
                .facts
                .iter()
                .cloned()
                .chain(next.facts.iter().map(|it| it.substitute(&before)))
                .collect(),
            updates: compose(&self.updates, &updates.collect()),
            unknowns: self.unknowns.iter().chain(renamed.iter().map(|(_, new)| new)).cloned().collect(),
            triples: [&self.triples[..], &next.triples].concat(),
        }
    }

    /// The same, where `fact` holds before it.
    pub fn assuming(&self, fact: Term) -> Transition {
        Transition { facts: self.facts.iter().cloned().chain([fact]).collect(), ..self.clone() }
    }

    /// That `goal` holds whenever it is taken.
    pub fn implies(&self, goal: Term) -> Obligation {
        Obligation {
            triple: self.triples.first().copied(),
            ..Obligation::new(Purpose::Ranks, self.facts.clone(), goal)
        }
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.triples.len() > LONGEST_ROUND
            || self.updates.iter().any(|(_, value)| value.size() > LARGEST_UPDATE)
    }
}

/// The transitions of each strongly connected component that has any.
pub fn cyclic_parts(transitions: Vec<&Transition>) -> Vec<Vec<&Transition>> {
    let graph: DiGraphMap<usize, ()> = transitions.iter().map(|it| (it.from, it.to)).collect();
    let components = kosaraju_scc(&graph);
    let numbered = components
        .iter()
        .enumerate()
        .flat_map(|(number, nodes)| nodes.iter().map(move |node| (*node, number)));
    let component: FxHashMap<usize, usize> = numbered.collect();
    let mut parts = vec![Vec::new(); components.len()];
    for transition in transitions.into_iter().filter(|it| component[&it.from] == component[&it.to]) {
        parts[component[&transition.from]].push(transition);
    }
    parts.retain(|part| !part.is_empty());
    parts.sort_by_key(|part| part[0].from);
    parts
}

/// Every way from one of `stops` to the next that repeats no node, each as one transition. `None` if too many.
pub fn rounds(transitions: &[&Transition], stops: &[usize]) -> Option<Vec<Transition>> {
    let first = transitions.iter().filter(|it| stops.contains(&it.from));
    let mut open: Vec<(Transition, Vec<usize>)> = first.map(|it| ((*it).clone(), Vec::new())).collect();
    let mut found = Vec::new();
    for _ in 0..MOST_EXTENSIONS {
        let Some((way, mut passed)) = open.pop() else { return Some(found) };
        if way.is_too_large() {
            return None;
        }
        if stops.contains(&way.to) {
            found.insert(0, way);
        } else if !passed.contains(&way.to) {
            passed.push(way.to);
            open.extend(
                transitions
                    .iter()
                    .filter(|next| next.from == way.to)
                    .map(|next| (way.then(next), passed.clone())),
            );
        }
    }
    None
}

/// Each two transitions, by their positions, of which the second starts where the first ends.
pub fn successions(part: &[&Transition]) -> Vec<(usize, usize)> {
    let after = |first: usize| {
        (0..part.len()).filter(move |next| part[*next].from == part[first].to).map(move |next| (first, next))
    };
    (0..part.len()).flat_map(after).collect()
}

/// That the second is never taken right after the first.
pub fn never_follows(part: &[&Transition], (first, next): (usize, usize)) -> Obligation {
    part[first].then(part[next]).implies(Term::bool(false))
}
