//! What is known at a point of a triple, in words.

use liffig_syntax::{Command, LabelId};
use liffig_verify::{Prover, Semantics};

use crate::known::{self, Known};
use crate::{Markup, wording};

/// After `commands` from `label`.
pub fn describe(semantics: &Semantics, label: LabelId, commands: &[Command], prover: &mut Prover) -> Markup {
    match known::after(semantics, label, commands, prover) {
        Known::Facts(facts) => {
            Markup::default().words("Known here:").code(wording::formula(semantics.program, &facts))
        }
        Known::Unsaid(why) => Markup::default().words(why),
    }
}
