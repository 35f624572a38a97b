//! The goal at a hole: what is still to be established, for its target or for the labels where it may go.

use liffig_syntax::{ExprKind, LabelId, Program};

use super::{Builder, Item, Mark, Section, SectionKind};
use crate::remaining::{Hole, MUST_PROGRESS};

/// Of the labels that are tried for a hole with no target.
const MOST_CANDIDATES: usize = 3;

impl Builder<'_, '_> {
    pub(super) fn at_hole(&mut self, hole: &Hole) -> Vec<Section> {
        let Some(target) = hole.target else {
            let candidates = candidates(self.translation.program, hole.source).into_iter();
            return candidates.map(|label| self.open_and_kept(hole, label, "To go to").0).collect();
        };
        let (open, kept) = self.open_and_kept(hole, target, "For");
        vec![open, kept]
    }

    fn open_and_kept(&mut self, hole: &Hole, target: LabelId, lead: &str) -> (Section, Section) {
        let name = &self.translation.program.labels[target].name;
        let remaining = hole.remaining(self.translation, target, self.prover);
        let mut open = Section::new(SectionKind::Open, format!("{lead} `{name}`, still to be established"));
        let later =
            |item| Item { aside: Some("once the commands after the hole have run".to_owned()), ..item };
        open.items = self.formulas(&remaining.here, Some(Mark::Open));
        open.items.extend(self.formulas(&remaining.at_the_end, Some(Mark::Open)).into_iter().map(later));
        if open.items.is_empty() {
            let progress = if remaining.loops_idly { MUST_PROGRESS } else { "" };
            open = open.remark(format!("Nothing: `{name}` follows already.{progress}"));
        }
        let kept = Section::new(SectionKind::Kept, "Follows already, and must be kept true");
        (open, Section { items: self.formulas(&remaining.kept, None), ..kept })
    }
}

/// The halt label, those that the source's assertion builds on, the source itself, where its other triples go,
/// and then the rest.
fn candidates(program: &Program, source: LabelId) -> Vec<LabelId> {
    let (label, all) = (&program.labels[source], program.labels.indices());
    let named = label.assertion.conjuncts().into_iter().filter_map(|part| match part.kind {
        ExprKind::Label(named) => Some(named),
        _ => None,
    });
    let siblings = label.triples.iter().filter_map(|triple| program.target(&program.triples[*triple]));
    let halt = program.halt.or_else(|| all.clone().find(|id| program.labels[*id].is_halt));
    let mut chosen = Vec::new();
    for id in halt.into_iter().chain(named).chain([source]).chain(siblings).chain(all) {
        let is_fit = program.start != Some(id) && !program.labels[id].is_duplicate && !chosen.contains(&id);
        chosen.extend((is_fit && chosen.len() < MOST_CANDIDATES).then_some(id));
    }
    chosen
}
