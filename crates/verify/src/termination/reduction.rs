//! The steps of a termination proof, in the manner of AProVE's processors (Giesl and others).
//!
//! Each takes a strongly connected graph to obligations and other graphs. If the obligations hold and the first graph has
//! an endless run, so has one of the others. So when no cycle is left, there was no such run.

use liffig_logic::Term;
use liffig_semantics::Translation;

use super::rank::without;
use super::{Measure, Rank, Transition, cyclic_parts, never_follows, rounds, successions};
use crate::Obligation;

/// A list in one of these has an entry for each transition of the graph.
#[derive(Clone, Debug)]
pub enum Reduction {
    Rank(Rank),
    /// The measure never rises. If it falls again and again, it is negative from some point on: that begins the next
    /// phase of a multiphase measure (Ben-Amram and Genaim, 2017).
    Phase {
        measure: Measure,
        falls: Vec<bool>,
    },
    /// These transitions are never taken.
    Prune(Vec<bool>),
    /// Each transition is split into cases, of which one holds.
    Cases(Vec<Vec<Term>>),
    /// Every cycle passes one of these nodes, so a run is made of the ways from one of them to the next.
    Rounds(Vec<usize>),
    /// A run is made of pairs of transitions.
    Pairs,
    /// Some transitions never follow some others. What is left is the line graph, whose nodes are the positions of the
    /// transitions to be taken next.
    Successions {
        excluded: Vec<(usize, usize)>,
    },
}

impl Reduction {
    /// The strongly connected graphs that are left. `None` if it does not fit `part`.
    pub fn remainders(&self, part: &[&Transition]) -> Option<Vec<Vec<Transition>>> {
        let owned = |graph: Vec<&Transition>| graph.into_iter().cloned().collect::<Vec<_>>();
        let fits = |length: usize| (length == part.len()).then_some(());
        let graphs: Vec<Vec<Transition>> = match self {
            Reduction::Rank(rank) => rank.remainders(part)?.into_iter().map(owned).collect(),
            Reduction::Phase { measure, falls } => {
                fits(falls.len()).filter(|()| measure.fits(part))?;
                let later = part.iter().map(|it| it.assuming(measure.at(it.from).lt(&Term::int(0))));
                vec![owned(without(part, falls)), later.collect()]
            }
            Reduction::Prune(is_dead) => fits(is_dead.len()).map(|()| vec![owned(without(part, is_dead))])?,
            Reduction::Cases(cases) => {
                fits(cases.len())?;
                let each = part.iter().zip(cases);
                vec![
                    each.flat_map(|(it, cases)| cases.iter().map(|case| it.assuming(case.clone()))).collect(),
                ]
            }
            Reduction::Rounds(stops) => vec![rounds(part, stops).filter(|_| cuts_every_cycle(part, stops))?],
            Reduction::Pairs => {
                let pairs = successions(part).into_iter().map(|(first, next)| part[first].then(part[next]));
                vec![pairs.map(|it| Some(it).filter(|it| !it.is_too_large())).collect::<Option<_>>()?]
            }
            Reduction::Successions { excluded } => {
                let possible = successions(part).into_iter().filter(|pair| !excluded.contains(pair));
                vec![possible.map(|(from, to)| Transition { from, to, ..part[from].clone() }).collect()]
            }
        };
        Some(graphs.iter().flat_map(|graph| cyclic_parts(graph.iter().collect())).map(owned).collect())
    }

    fn obligations(&self, translation: &Translation, part: &[&Transition]) -> Vec<Obligation> {
        let changes = |measure: &Measure, falls: &[bool]| -> Vec<Obligation> {
            part.iter().zip(falls).map(|(it, falls)| measure.change(translation, it, *falls)).collect()
        };
        let marked = |marks: &[bool]| -> Vec<&Transition> {
            part.iter().zip(marks).filter(|(_, mark)| **mark).map(|(it, _)| *it).collect()
        };
        match self {
            Reduction::Rank(Rank { measure, falls, is_bounded }) => {
                let bounds = marked(is_bounded).into_iter().map(|it| measure.bound(it));
                changes(measure, falls).into_iter().chain(bounds).collect()
            }
            Reduction::Phase { measure, falls } => changes(measure, falls),
            Reduction::Prune(is_dead) => {
                marked(is_dead).iter().map(|it| it.implies(Term::bool(false))).collect()
            }
            Reduction::Cases(cases) => {
                part.iter().zip(cases).map(|(it, cases)| it.implies(Term::some(cases.clone()))).collect()
            }
            Reduction::Rounds(_) | Reduction::Pairs => Vec::new(),
            Reduction::Successions { excluded } => {
                let claimed = successions(part).into_iter().filter(|pair| excluded.contains(pair));
                claimed.map(|pair| never_follows(part, pair)).collect()
            }
        }
    }
}

pub(super) fn cuts_every_cycle(part: &[&Transition], nodes: &[usize]) -> bool {
    cyclic_parts(part.iter().filter(|it| !nodes.contains(&it.from)).copied().collect()).is_empty()
}

/// The `reductions` are for the graphs in depth-first order. `None` if they leave a cycle.
pub fn reduced(
    translation: &Translation,
    transitions: Vec<&Transition>,
    reductions: impl IntoIterator<Item = Reduction>,
) -> Option<Vec<Obligation>> {
    let (mut all, mut reductions) = (Vec::new(), reductions.into_iter());
    let parts = cyclic_parts(transitions).into_iter().rev();
    let mut parts: Vec<Vec<Transition>> = parts.map(|part| part.into_iter().cloned().collect()).collect();
    while let Some(part) = parts.pop() {
        let (reduction, part) = (reductions.next()?, part.iter().collect::<Vec<_>>());
        parts.extend(reduction.remainders(&part)?.into_iter().rev());
        all.extend(reduction.obligations(translation, &part));
    }
    all.retain(|obligation| obligation.goal.as_bool() != Some(true));
    Some(all)
}
