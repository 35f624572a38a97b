//! A hole: what is known there, and what is still to be established.

use liffig_semantics::Translation;
use liffig_syntax::{LabelId, Program, Span};
use liffig_verify::Prover;

use super::known;
use crate::diagnostics::abridged;
use crate::remaining::{Hole, MUST_PROGRESS, Remaining, has_hole};
use crate::targets::{Fit, ranked_targets};
use crate::{Markup, wording};

pub fn describe(program: &Program, hole: Span, prover: &mut Prover) -> Markup {
    let markup = Markup::default().words("A hole: work still to do.");
    let Some(site) = Hole::at(program, hole) else { return markup };
    let translation = &liffig_infer::translate(program, prover);
    let markup = markup.then(known::describe(translation, site.source, site.before, prover));
    markup.then(match site.target {
        _ if has_hole(site.after) => Markup::default(),
        Some(target) => wanted(translation, &site, target, prover),
        None if site.after.is_empty() => reached(translation, &site, prover),
        None => Markup::default(),
    })
}

/// The weakest precondition of the target, less the conjuncts that would hold if the hole did nothing.
fn wanted(translation: &Translation, site: &Hole, target: LabelId, prover: &mut Prover) -> Markup {
    let program = translation.program;
    let name = &program.labels[target].name;
    let Remaining { here, at_the_end, kept, loops_idly } = site.remaining(translation, target, prover);
    if here.is_empty() && at_the_end.is_empty() {
        let progress = if loops_idly { MUST_PROGRESS } else { "" };
        return Markup::default().words(format!(
            "Nothing is left to establish: the assertion of `{name}` follows already.{progress}"
        ));
    }
    let sections = [
        (format!("Still to be established here, for `{name}`:"), here),
        (
            format!("Still to be established for `{name}`, once the commands after the hole have run:"),
            at_the_end,
        ),
    ];
    let sections = sections.into_iter().filter(|(_, goals)| !goals.is_empty());
    let markup = sections.fold(Markup::default(), |all, (heading, goals)| {
        all.words(heading).code(wording::formula(program, &goals))
    });
    if !kept.is_empty() {
        markup.words(format!("The rest of `{name}` follows already, and must be kept true."))
    } else {
        markup
    }
}

/// The labels to which the triple could go as it is.
fn reached(translation: &Translation, site: &Hole, prover: &mut Prover) -> Markup {
    let program = translation.program;
    let ranked = ranked_targets(translation, site.source, site.before, prover).into_iter();
    let established = ranked.filter(|(label, fit)| *fit == Fit::Established && program.start != Some(*label));
    let names: Vec<String> =
        established.map(|(label, _)| format!("`{}`", program.labels[label].name)).collect();
    match names.len() {
        0 => Markup::default(),
        _ => Markup::default().words(format!("This already establishes {}.", abridged(&names.join(", ")))),
    }
}
