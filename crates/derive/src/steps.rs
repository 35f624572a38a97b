//! The single steps that are offered to the author at a hole.

use liffig_syntax::Program;
use liffig_verify::Prover;

use crate::fill::{Depth, fill};
use crate::openings::Opening;
use crate::propose::moves_at;
use crate::search::Search;
use crate::site::Site;

const MOST_FILLINGS: usize = 3;
const MOST_INVARIANTS: usize = 4;
/// The search for invariants ends once so many are known to have a step.
const ENOUGH_FINISHED: usize = 2;

/// All that it writes is proved.
pub enum Step {
    Fill { code: String },
    Invariant { reason: String, label: String, invariant: String, can_be_finished: bool },
}

#[derive(Default)]
pub struct Steps {
    /// The best first, each with the text of the file after it.
    pub steps: Vec<(Step, String)>,
    /// How far the search got, if no step is known to lead to the end.
    pub shortfall: Option<String>,
}

/// Once the prover is cancelled, it gives what it has. With `is_patient` it searches some ten times as far.
pub fn steps(
    program: &Program,
    opening: &Opening,
    is_patient: bool,
    prover: &mut Prover,
    progress: &dyn Fn(&str),
) -> Steps {
    let Some((prepared, hole)) = opening.prepared(program) else { return Steps::default() };
    let Some(site) = Site::of(&prepared, hole) else { return Steps::default() };
    let (mut search, label) = (Search::new(prover, progress), &program.labels[opening.label].name);
    progress(&format!("Seeking commands at {label}"));
    let mut fillings = fill(&site, Depth::Quick, MOST_FILLINGS, search.prover);
    let is_from_specification =
        program.start == Some(site.source) && site.target.is_none_or(|it| program.halt == Some(it));
    let mut invariants = if fillings.proved.is_empty() || is_from_specification {
        invariants(&site, is_patient, &mut search)
    } else {
        Vec::new()
    };
    let is_finished = |it: &(Step, String)| matches!(it.0, Step::Invariant { can_be_finished: true, .. });
    if is_patient && fillings.proved.is_empty() && !invariants.iter().any(is_finished) {
        progress(&format!("Seeking longer commands at {label}"));
        fillings = fill(&site, Depth::Deep, MOST_FILLINGS, search.prover);
    }
    search.undecided = fillings.undecided.or(search.undecided.take());
    let shortfall =
        (fillings.proved.is_empty() && !invariants.iter().any(is_finished)).then(|| search.shortfall(label));
    invariants.sort_by_key(|it| !is_finished(it));
    invariants.truncate(MOST_INVARIANTS);
    let fillings = fillings.proved.into_iter().map(|it| (Step::Fill { code: it.code }, it.text));
    Steps { steps: fillings.chain(invariants).collect(), shortfall }
}

/// One for each reason: the first that can be finished, or else the first.
fn invariants(site: &Site, is_patient: bool, search: &mut Search) -> Vec<(Step, String)> {
    let mut found: Vec<(crate::propose::Proposal, bool)> = Vec::new();
    for candidate in moves_at(site, search.prover) {
        if found.iter().filter(|it| it.1).count() >= ENOUGH_FINISHED {
            break;
        }
        let namesake = found.iter().position(|it| it.0.reason == candidate.reason);
        let Some(proposal) =
            namesake.is_none_or(|it| !found[it].1).then(|| search.proposal(site, &candidate)).flatten()
        else {
            continue;
        };
        let is_finished = search.step(&proposal, Depth::Quick).0.is_some()
            || ((is_patient || proposal.is_loop) && search.nested(&proposal, 0).is_some());
        match namesake {
            Some(position) if is_finished => found[position] = (proposal, true),
            Some(_) => {}
            None => found.push((proposal, is_finished)),
        }
    }
    let step = |(it, can_be_finished): (crate::propose::Proposal, bool)| {
        (
            Step::Invariant { reason: it.reason, label: it.label, invariant: it.invariant, can_be_finished },
            it.program.text.to_string(),
        )
    };
    found.into_iter().map(step).collect()
}
