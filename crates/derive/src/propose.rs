//! Makes a move into a step of the program: the label, the triple that establishes it and the exit, all proved, and a
//! hole for what is left.

use itertools::Itertools;
use liffig_layout::{body_indentation, declare_label_with, fresh_label_name, indentation, is_in_triple_form};
use liffig_syntax::{Edit, Expr, LabelId, Name, Program, TripleId, apply_edits, print};
use liffig_verify::{Effort, Prover};

use crate::fill::{Depth, fill};
use crate::moves::{Move, moves};
use crate::prove::{has_new_errors, has_sound_guards};
use crate::site::Site;
use crate::terms::{in_chains, variables};
use crate::write::ending;

pub(crate) struct Proposal {
    pub reason: String,
    pub label: String,
    pub invariant: String,
    pub program: Program,
    pub is_loop: bool,
}

impl Proposal {
    fn id(&self) -> Option<LabelId> {
        self.program.label_named(&self.label)
    }

    /// The first triple with a hole that leads to the label, or from it, or both.
    pub fn hole(&self, comes_from: bool, goes_to: bool) -> Option<TripleId> {
        let (program, label) = (&self.program, self.id());
        program.triples.position(|it| {
            it.has_hole() && (it.source == label) == comes_from && (program.target(it) == label) == goes_to
        })
    }

    /// With that hole filled.
    fn filled(self, hole: TripleId, depth: Depth, prover: &mut Prover) -> Option<Proposal> {
        let filling = fill(&Site::of(&self.program, hole)?, depth, 1, prover).proved.pop()?;
        Some(Proposal { program: self.program.edited(&filling.text), ..self })
    }
}

/// The label to which a loop in the place of the hole would lead.
fn target(site: &Site) -> Option<LabelId> {
    site.target.or(site.program.halt)
}

pub(crate) fn moves_at(site: &Site, prover: &mut Prover) -> Vec<Move> {
    let Some(target) = target(site) else { return Vec::new() };
    let known = match site.begun() {
        [] => site.tests().into_iter().chain([site.assertion(site.source)]).cloned().collect(),
        _ => {
            let translation = &liffig_infer::translate(site.program, prover);
            liffig_infer::postcondition(translation, site.source, site.before, prover)
        }
    };
    moves(site, target, &known, prover.cancelled)
}

/// `None` if nothing plain establishes the invariant, or leads from it to the target.
pub(crate) fn propose(site: &Site, found: &Move, prover: &mut Prover) -> Option<Proposal> {
    let proposal = outline(site, found)?;
    if !proposal.is_loop {
        return Some(proposal);
    }
    let entry = proposal.hole(false, true)?;
    let proposal = proposal.filled(entry, Depth::Plain, prover)?;
    let exit = proposal.hole(true, false)?;
    let proposal = proposal.filled(exit, Depth::Quick, prover)?;
    let label = proposal.id()?;
    has_sound_guards(&proposal.program, label, &mut prover.at_most(Effort::Brief)).then_some(proposal)
}

fn hole(targets: &[Name]) -> String {
    if targets.is_empty() { "...".to_owned() } else { format!("{} := ...", targets.iter().join(", ")) }
}

/// The new label, with a hole in each triple to it and from it.
fn outline(site: &Site, found: &Move) -> Option<Proposal> {
    let (program, target) = (site.program, target(site)?);
    let (label, invariant) = (fresh_label_name(program), print(&in_chains(&found.invariant), program));
    let in_triple_form = is_in_triple_form(site.triple);
    let back = ending(&[&hole(&found.changed)], Some(&label), in_triple_form);
    let mut wanted = vec![site.assertion(target)];
    site.after.iter().for_each(|command| command.for_each_expr(|it| wanted.push(it)));
    let wanted = variables(program, wanted);
    let mut left: Vec<Name> = site.targets.iter().filter(|it| wanted.contains(*it)).cloned().collect();
    left.retain(|it| found.advance.as_ref().is_none_or(|advance| advance.0 != *it));
    let advance =
        found.advance.iter().map(|(name, value)| format!("; {name} := {}", print(value, program))).join("");
    let onward = site.rest(&(hole(&left) + &advance), target);
    let line_end = program.line_ending();
    let body = match found.guards.as_ref().map(|both| both.each_ref().map(|it: &Expr| print(it, program))) {
        None => onward,
        Some([exit, stay]) if in_triple_form => {
            format!(
                "{exit}; {onward}{line_end}{}{{{label}}} {stay}; {back}",
                indentation(&program.text, site.triple.span.start)
            )
        }
        Some([exit, stay]) => {
            let margin = format!("{line_end}{}", body_indentation(program, &program.labels[site.source]));
            format!("if {exit} -> {onward}{margin} | {stay} -> {back}{margin}fi")
        }
    };
    let mut edits = vec![Edit::replace(site.tail(), back)];
    edits.extend(declare_label_with(program, site.source, &label, &invariant, &body, in_triple_form));
    let outlined = program.edited(&apply_edits(&program.text, &edits));
    let (reason, is_loop) = (found.reason.clone(), found.guards.is_some());
    (!has_new_errors(program, &outlined)).then_some(Proposal {
        reason,
        label,
        invariant,
        program: outlined,
        is_loop,
    })
}
