//! What is known at a point of a triple, in words.

use liffig_semantics::Translation;
use liffig_syntax::{Command, LabelId};
use liffig_verify::Prover;

use crate::known::{self, Known};
use crate::{Markup, wording};

/// After `commands` from `label`.
pub fn describe(
    translation: &Translation,
    label: LabelId,
    commands: &[Command],
    prover: &mut Prover,
) -> Markup {
    match known::after(translation, label, commands, prover) {
        Known::Facts(facts) => {
            Markup::default().words("Known here:").code(wording::formula(translation.program, &facts))
        }
        Known::Unsaid(why) => Markup::default().words(why),
    }
}
