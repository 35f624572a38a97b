//! Witnesses, shown beside the code that they refute.

use liffig_verify::{Claim, FindingKind, Witness};

use crate::diagnostics::describe_finding;
use crate::{Analysis, Markup};

/// A longer state is left to the tooltip: half of one would mislead.
const LONGEST: usize = 120;

#[derive(Clone, Debug, PartialEq)]
pub struct Hint {
    pub offset: usize,
    pub text: String,
    pub tooltip: Markup,
}

/// At most one after each triple and each assertion, in the order of the text.
pub fn hints(Analysis { program, report }: &Analysis) -> Vec<Hint> {
    let hints = report.findings.iter().filter_map(|finding| {
        let (offset, text) = match &finding.kind {
            FindingKind::False { claim, witness } => {
                let span = finding.triple.map_or(finding.span, |triple| program.triples[triple].span);
                (span.end, failure(claim, witness))
            }
            FindingKind::Gap(gap) => {
                let label = &program.labels[finding.label?];
                let state = &gap
                    .witness
                    .as_ref()
                    .filter(|it| !it.before.0.is_empty() && !label.triples.is_empty())?
                    .before;
                let doubt = if gap.informal { ", prose aside" } else { "" };
                (
                    label.assertion.span.end,
                    fitting([format!("no guard holds for {state}{doubt}")], "a case is missing"),
                )
            }
            _ => return None,
        };
        Some(Hint { offset, text, tooltip: describe_finding(program, finding).evidence() })
    });
    let mut hints: Vec<Hint> = hints.collect();
    hints.sort_by_key(|hint| hint.offset);
    hints.dedup_by_key(|hint| hint.offset);
    hints
}

/// Says as much as fits: what fails, in which state, and the state after.
fn failure(claim: &Claim, Witness { before, after, .. }: &Witness) -> String {
    let state = if before.0.is_empty() { "always fails".to_owned() } else { format!("fails for {before}") };
    let condition = match claim {
        Claim::Establishes(conjunct) | Claim::Note(conjunct) => &conjunct.text,
        Claim::Safe { condition, .. } => condition,
        _ => "the measure",
    };
    let whole = (!after.0.is_empty()).then(|| format!("{condition} {state}, giving {after}"));
    fitting(whole.into_iter().chain([format!("{condition} {state}"), state]), "has a counterexample")
}

fn fitting(texts: impl IntoIterator<Item = String>, otherwise: &str) -> String {
    texts.into_iter().find(|text| text.chars().count() <= LONGEST).unwrap_or_else(|| otherwise.to_owned())
}

#[cfg(test)]
mod tests {
    use liffig_syntax::{Edit, apply_edits};

    use super::*;
    use crate::fixture::{COUNTING, analysed};

    fn hinted(text: &str) -> String {
        let hints = hints(&analysed(text));
        apply_edits(
            text,
            &hints.iter().map(|it| Edit::insert(it.offset, format!(" «{}»", it.text))).collect::<Vec<_>>(),
        )
    }

    #[test]
    fn a_witness_stands_after_its_triple_or_assertion() {
        assert_eq!(
            hinted("S: 0 <= x <= 1\n  if x < 1 -> y := 2*x; goto H\n  fi\nH: y > x"),
            "S: 0 <= x <= 1 «no guard holds for x = 1»\n  if x < 1 -> y := 2*x; goto H «y > x fails for x = 0, giving y = 0»\n  fi\nH: y > x"
        );
    }

    #[test]
    fn what_is_proved_or_unproved_has_none() {
        for text in [COUNTING, "S: x is large\n  goto H\nH: x > 0"] {
            assert_eq!(hinted(text), text);
        }
    }
}
