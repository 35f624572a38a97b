//! Searches for an argument that a loop ends: first among guessed measures, which is quick, and then by solving for them.

pub(crate) mod candidates;
mod farkas;
mod polyhedra;
mod ranker;
mod search;
mod simplex;

use liffig_semantics::Translation;
use liffig_syntax::{Expr, LabelId};
use liffig_verify::termination::{Reduction, Transition, cyclic_parts};
use liffig_verify::{Effort, Prover};

use crate::fragment::is_tame;
pub(crate) use ranker::Ranker;
pub use search::solve_loop;
pub(crate) use search::with_linear_premise;

#[derive(Default)]
pub struct Found {
    pub reductions: Vec<Reduction>,
    /// What falls round the cycles through each label, most significant first.
    pub components: Vec<(LabelId, Expr)>,
}

pub enum Ranking {
    Found(Found),
    /// Greater effort may yet succeed.
    Pending,
    /// No candidate is any good for these.
    Stuck(Vec<Transition>),
}

/// By guesses alone. `order` says how near a label is to the start.
pub fn rank_loop(
    translation: &Translation,
    prover: &mut Prover,
    part: &[&Transition],
    order: &dyn Fn(usize) -> usize,
) -> Ranking {
    let measures = candidates::for_loop(translation, part);
    let transitions: Vec<Transition> = part.iter().copied().cloned().collect();
    let mut ranker = Ranker::new(translation, prover, Effort::Builtin);
    let rank = |ranker: &mut Ranker, graph: &[Transition], mut found: Found| {
        for it in ranker.rank(graph, &measures)? {
            found
                .components
                .extend(it.labels.iter().map(|label| (*label, measures[it.candidate].expr.clone())));
            found.reductions.push(Reduction::Rank(it.rank));
        }
        Ok::<_, Vec<Transition>>(found)
    };
    let after = |ranker: &mut Ranker, first: Reduction| {
        let graphs = first.remainders(part)?;
        let found = Found { reductions: vec![first], ..Found::default() };
        graphs.iter().try_fold(found, |found, graph| rank(ranker, graph, found).ok())
    };
    // A measure may rise on one triple and fall further on the next; whole rounds show the net change. And nothing need
    // fall on a cycle whose guards exclude one another.
    let mut attempt = |is_ground_only: bool| {
        ranker.is_ground_only = is_ground_only;
        rank(&mut ranker, &transitions, Found::default()).or_else(|stubborn| {
            after(&mut ranker, Reduction::Rounds(loop_heads(part.to_vec(), order)))
                .or_else(|| {
                    let excluded = is_ground_only.then(|| ranker.impossible_successions(part))??;
                    after(&mut ranker, Reduction::Successions { excluded })
                })
                .ok_or(stubborn)
        })
    };
    match attempt(true).or_else(|stubborn| if is_tame(part) { attempt(false) } else { Err(stubborn) }) {
        Ok(found) => Ranking::Found(found),
        Err(_) if ranker.is_pending => Ranking::Pending,
        Err(stubborn) => Ranking::Stuck(stubborn),
    }
}

/// Nodes such that every cycle has one: the first of each part, and so on within.
fn loop_heads(transitions: Vec<&Transition>, order: &dyn Fn(usize) -> usize) -> Vec<usize> {
    let (mut heads, mut parts) = (Vec::new(), cyclic_parts(transitions));
    while let Some(mut part) = parts.pop() {
        let head = part.iter().map(|it| it.from).min_by_key(|node| order(*node));
        part.retain(|it| Some(it.from) != head);
        heads.extend(head);
        parts.extend(cyclic_parts(part));
    }
    heads
}
