//! The goal at the cursor: what is known there, and how each thing that is to be shown stands.

mod hole;
mod html;
mod indexes;
mod label;
mod model;
mod site;
mod state;
#[cfg(test)]
mod tests;
mod text;
mod triple;

use liffig_check::{Dead, Finding, FindingKind};
use liffig_semantics::Translation;
use liffig_syntax::{Command, Expr, IndexVec, LabelId, TripleId, print};
use liffig_verify::Prover;

use crate::Analysis;
use crate::diagnostics::{abridged, describe_finding};
use crate::known::{self, Known};
use indexes::Indexes;
pub use model::*;
use site::Site;

/// `None` where the cursor is in no label's block and on no triple. If the prover is cancelled, less is decided.
pub fn goal(analysis: &Analysis, offset: usize, prover: &mut Prover) -> Option<GoalView> {
    let program = &*analysis.program;
    let site = Site::at(program, offset)?;
    let translation = &liffig_infer::translate(program, prover);
    let (indexes, dead) = (Indexes::new(program), analysis.report.dead_triples(program));
    let mut builder = Builder { analysis, translation, indexes, dead, prover };
    let mut view = match site {
        Site::Label(label) => builder.at_label(label),
        Site::Triple(triple) => builder.in_triple(triple, offset),
    };
    view.sections.retain(|section| !section.items.is_empty() || section.remark.is_some());
    Some(view)
}

struct Builder<'a, 'p> {
    analysis: &'a Analysis,
    translation: &'a Translation<'a>,
    indexes: Indexes,
    /// One for each triple.
    dead: IndexVec<TripleId, Option<Dead>>,
    prover: &'a mut Prover<'p>,
}

impl Builder<'_, '_> {
    /// After `commands` from `label`.
    fn known(&mut self, label: LabelId, commands: &[Command]) -> Section {
        let program = self.translation.program;
        let said = |command: &&Command| program.one_line(command.span) != "true";
        let heading = match commands.iter().rfind(said) {
            Some(last) => format!("Known after `{}`", abridged(&program.one_line(last.span))),
            None => format!("Known at `{}`", program.labels[label].name),
        };
        let section = Section::new(SectionKind::Known, heading);
        match known::as_written(self.translation, label, commands, self.prover) {
            Known::Facts(facts) => match self.formulas(facts.iter().flat_map(Expr::conjuncts), None) {
                items if items.is_empty() => section.remark("Nothing."),
                items => Section { items, ..section },
            },
            Known::Unsaid(why) => section.remark(why),
        }
    }

    fn never_taken(&self, id: TripleId) -> Option<String> {
        let program = self.translation.program;
        Some(format!("It is never taken: {}.", self.dead[id]?.because(program, &program.triples[id])))
    }

    /// With none said twice.
    fn formulas<'e>(&self, formulas: impl IntoIterator<Item = &'e Expr>, mark: Option<Mark>) -> Vec<Item> {
        let mut seen = rustc_hash::FxHashSet::from_iter(["true".to_owned()]);
        let texts = formulas.into_iter().map(|formula| print(formula, self.translation.program));
        texts.filter(|text| seen.insert(text.clone())).map(|text| Item::new(text, mark)).collect()
    }

    /// Gives `item` the reason for a finding: a failure's title and states, or the notes on anything else.
    fn explained(&self, mut item: Item, finding: &Finding) -> Item {
        let program = self.translation.program;
        let diagnostic = describe_finding(program, finding);
        match &finding.kind {
            FindingKind::False { witness, .. } => {
                item.reason.push(diagnostic.title);
                let triple = finding.triple.map(|triple| &program.triples[triple]);
                item.states = state::of_failure(self.translation, &self.indexes, witness, triple);
            }
            _ => item.reason.extend(diagnostic.notes),
        }
        item
    }
}
