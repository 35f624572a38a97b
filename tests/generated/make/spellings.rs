//! Other ways to write the same, all from docs/language.md.

use super::{Feature, Maker};
use crate::generated::tree::Op;

const SPELLINGS: [(&str, &[&str]); 17] = [
    (" & ", &[" && ", " ∧ ", " and "]),
    (" or ", &[" || ", " ∨ "]),
    ("not ", &["!", "¬"]),
    (" => ", &[" ⇒ "]),
    (" <=> ", &[" ⇔ "]),
    (" <= ", &[" ≤ ", "<="]),
    (" != ", &[" ≠ ", " <> "]),
    (" + ", &["+"]),
    (" - ", &[" − "]),
    (" * ", &["*", " × "]),
    (" mod ", &[" % "]),
    (" := ", &[" ≔ ", ":="]),
    (" -> ", &[" → ", " /* x := 0; */ -> "]),
    ("   | ", &["  [] ", "  ▯ "]),
    ("forall ", &["for all ", "∀ "]),
    ("exists ", &["there exists ", "∃ "]),
    ("\n", &["\r\n", "\r", " // & false; goto S\n"]),
];

impl Maker {
    pub(super) fn spellings(&mut self) {
        // Beside prose, `and` can be a word of it.
        let has_prose = self.case.program.has(|op| matches!(op, Op::Prose(_)));
        let has_not_in = self.case.program.has(|op| *op == Op::Member { is_negated: true });
        for (plain, others) in SPELLINGS.into_iter().filter(|(plain, _)| !(has_not_in && *plain == "not ")) {
            let other = self.pick(others);
            if self.uses(Feature::Spellings, 40) && !(has_prose && other == " and ") {
                self.case.program.spellings.push((plain, other));
            }
        }
    }
}
