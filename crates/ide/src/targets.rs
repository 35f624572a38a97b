//! How well each label suits as the target of some commands.

use std::cmp::Reverse;

use liffig_infer as infer;
use liffig_logic::Term;
use liffig_semantics::Translation;
use liffig_syntax::{Command, CommandKind, LabelId};
use liffig_verify::Prover;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// Its assertion is shown to hold after the commands.
    Established,
    Unknown,
    /// Going there may lead straight back, with nothing changed.
    Idle,
}

/// Every label, the best first. Of those that are established, a halt label leads, then the one that says most.
pub fn ranked_targets(
    translation: &Translation,
    source: LabelId,
    commands: &[Command],
    prover: &mut Prover,
) -> Vec<(LabelId, Fit)> {
    let program = translation.program;
    // Where no state can get, everything holds.
    let is_decidable = commands.iter().all(|command| command.kind != CommandKind::Hole)
        && !infer::establishes(translation, source, commands, &Term::bool(false), prover);
    let is_still = is_decidable && infer::changes_nothing(translation, commands);
    let mut fit = |label: LabelId| match label {
        _ if is_still && label == source => Fit::Idle,
        _ if !is_decidable || (prover.cancelled)() => Fit::Unknown,
        _ if !infer::establishes(translation, source, commands, translation.assertion(label), prover) => {
            Fit::Unknown
        }
        _ if infer::loops_idly(translation, source, commands, label, prover) => Fit::Idle,
        // An answer that was cut short does not rule the loop out.
        _ if (prover.cancelled)() => Fit::Unknown,
        _ => Fit::Established,
    };
    let labels = program.labels.indices().filter(|label| !program.labels[*label].is_duplicate);
    let mut ranked: Vec<(LabelId, Fit)> = labels.map(|label| (label, fit(label))).collect();
    ranked.sort_by_key(|&(label, fit)| {
        let merit = (fit == Fit::Established)
            .then(|| (program.labels[label].is_halt, translation.goals(label).len()));
        (fit, program.start == Some(label), Reverse(merit))
    });
    ranked
}
