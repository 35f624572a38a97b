//! Finishes one hole: by commands if it can, else by a loop, whose step is a hole again.
//!
//! The cheap ways are tried for every invariant before the dear ones are for any.

use liffig_syntax::{Program, TripleId};
use liffig_verify::Prover;

use crate::fill::{Depth, fill};
use crate::propose::{Proposal, moves_at, propose};
use crate::site::Site;

/// Of loops within loops, and stages.
const DEEPEST: usize = 2;
/// So many invariants get a loop within their step, and so many the deep search.
const MOST_NESTED: usize = 6;
const MOST_DEEP: usize = 4;

pub(crate) struct Search<'a, 'p> {
    pub prover: &'a mut Prover<'p>,
    pub progress: &'a dyn Fn(&str),
    /// How many invariants were tried, and how many of those could be established and left.
    pub tried: usize,
    pub established: usize,
    /// Code that was right on all samples, but could not be proved.
    pub undecided: Option<String>,
}

/// How far a hole has got.
pub(crate) enum Reached {
    /// The text of the file, with the hole finished.
    End(String),
    /// The most promising invariant, whose step is still open.
    Invariant(Box<Proposal>),
    Nothing,
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(prover: &'a mut Prover<'p>, progress: &'a dyn Fn(&str)) -> Self {
        Search { prover, progress, tried: 0, established: 0, undecided: None }
    }

    pub fn is_cancelled(&self) -> bool {
        (self.prover.cancelled)()
    }

    /// The text, and whether some code was left undecided.
    fn commands(&mut self, program: &Program, hole: TripleId, depth: Depth) -> (Option<String>, bool) {
        let Some(site) = Site::of(program, hole) else { return (None, false) };
        let mut found = fill(&site, depth, 1, self.prover);
        let is_undecided = found.undecided.is_some();
        self.undecided = self.undecided.take().or(found.undecided);
        (found.proved.pop().map(|it| it.text), is_undecided)
    }

    /// Each invariant that can be established and left, as it is found.
    pub fn proposal(&mut self, site: &Site, found: &crate::moves::Move) -> Option<Proposal> {
        (!self.is_cancelled()).then_some(())?;
        (self.progress)(&found.reason);
        self.tried += 1;
        propose(site, found, self.prover).inspect(|_| self.established += 1)
    }

    /// With commands for the step of the loop.
    pub fn step(&mut self, proposal: &Proposal, depth: Depth) -> (Option<String>, bool) {
        (self.progress)(&format!("Seeking a step that keeps `{}`", proposal.invariant));
        proposal.hole(true, true).map_or((None, false), |hole| self.commands(&proposal.program, hole, depth))
    }

    /// With a loop within the step, or with both stages finished.
    pub fn nested(&mut self, proposal: &Proposal, level: usize) -> Option<String> {
        (level < DEEPEST).then_some(())?;
        if proposal.is_loop {
            let site = Site::of(&proposal.program, proposal.hole(true, true)?)?;
            let moves = moves_at(&site, self.prover);
            return moves
                .iter()
                .find_map(|it| self.proposal(&site, it).and_then(|inner| self.step(&inner, Depth::Quick).0));
        }
        let Reached::End(text) = self.finish(&proposal.program, proposal.hole(false, true)?, level + 1)
        else {
            return None;
        };
        let program = proposal.program.edited(&text);
        let label = program.label_named(&proposal.label)?;
        let Reached::End(text) = self.finish(&program, *program.labels[label].triples.first()?, level + 1)
        else {
            return None;
        };
        Some(text)
    }

    pub fn finish(&mut self, program: &Program, hole: TripleId, level: usize) -> Reached {
        let Some(site) = Site::of(program, hole) else { return Reached::Nothing };
        (self.progress)(&format!("Seeking commands at {}", program.labels[site.source].name));
        if let (Some(text), _) = self.commands(program, hole, Depth::Quick) {
            return Reached::End(text);
        }
        let mut open: Vec<(Proposal, bool)> = Vec::new();
        for found in moves_at(&site, self.prover) {
            let Some(proposal) = self.proposal(&site, &found) else { continue };
            match self.step(&proposal, Depth::Quick) {
                (Some(text), _) => return Reached::End(text),
                (None, is_undecided) => open.push((proposal, is_undecided)),
            }
            // A loop within is likelier than the later invariants, and costs nothing where there is none to try.
            if let Some(text) = open
                .last()
                .filter(|it| it.0.is_loop && !it.1 && open.len() <= MOST_NESTED)
                .and_then(|it| self.nested(&it.0, level))
            {
                return Reached::End(text);
            }
        }
        if let Some(text) = open.iter().filter(|it| !it.0.is_loop).find_map(|it| self.nested(&it.0, level)) {
            return Reached::End(text);
        }
        open.retain(|it| it.0.is_loop);
        open.sort_by_key(|it| !it.1);
        let deep = open.iter().take(MOST_DEEP).find_map(|it| self.step(&it.0, Depth::Deep).0);
        match deep.or_else(|| self.commands(program, hole, Depth::Deep).0) {
            Some(text) => Reached::End(text),
            None => open.into_iter().next().map_or(Reached::Nothing, |it| Reached::Invariant(Box::new(it.0))),
        }
    }

    /// How far the search got at this label.
    pub fn shortfall(&self, label: &str) -> String {
        let mut text = format!("No code was found for the hole at {label}.");
        if self.tried > 0 {
            let tried = liffig_run::text::counted(self.tried, "invariant");
            text += &format!(
                " Of {tried} tried, {} could be established, but no step was proved.",
                self.established
            );
        }
        if let Some(code) = &self.undecided {
            text += &format!(" `{code}` is right on every sample, but could not be proved.");
        }
        text
    }
}
