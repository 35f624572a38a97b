//! Witnesses, shown beside the code that they refute.

use liffig_check::{Claim, FindingKind, Witness};
use liffig_run::Bindings;
use liffig_syntax::{Command, CommandKind, Lexeme, Lexer, Program, Span};

use crate::diagnostics::describe_finding;
use crate::{Analysis, Markup};

/// A longer state is left to the tooltip.
const LONGEST: usize = 120;
/// Not every editor sets a hint apart, and `goto H` must not run on into `0 <= r`.
const LEAD: &str = " ◂ ";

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
                let triple = finding.triple.map(|triple| &program.triples[triple]);
                let commands = triple.map_or(&[][..], |triple| &triple.commands);
                (triple.map_or(finding.span, |it| it.span).end, failure(program, commands, claim, witness))
            }
            FindingKind::Gap(gap) => {
                let label = &program.labels[finding.label?];
                let state = &gap
                    .witness
                    .as_ref()
                    .filter(|it| !it.before.0.is_empty() && !label.triples.is_empty())?
                    .before;
                let doubt = if gap.informal { ", prose aside" } else { "" };
                let tests = label.triples.iter().flat_map(|triple| program.triples[*triple].leading_tests());
                let tested: Vec<&str> = tests.flat_map(|test| names(program.source(test.span))).collect();
                let (mut state, others) = by_relevance(state, &tested);
                state.0.extend(others.0);
                let text = format!("{state}: no guard holds{doubt}");
                (label.assertion.span.end, fitting([text], "a case is missing"))
            }
            _ => return None,
        };
        Some(Hint {
            offset,
            text: format!("{LEAD}{text}"),
            tooltip: describe_finding(program, finding).evidence(),
        })
    });
    let mut hints: Vec<Hint> = hints.collect();
    hints.sort_by_key(|hint| hint.offset);
    hints.dedup_by_key(|hint| hint.offset);
    hints
}

/// Leads with the values that the failing condition reads, and says as much else as fits.
fn failure(program: &Program, commands: &[Command], claim: &Claim, witness: &Witness) -> String {
    let condition = match claim {
        Claim::Establishes(conjunct) | Claim::Note(conjunct) => &conjunct.text,
        Claim::Safe { condition, .. } => condition,
        _ => "the measure",
    };
    let (leading, others) = by_relevance(&witness.before, &names_behind(condition, program, commands));
    let values = match (leading.0.is_empty(), witness.after.0.is_empty()) {
        (true, true) if others.0.is_empty() => {
            return fitting([format!("{condition} always fails")], "always fails");
        }
        (true, true) => return fitting([format!("{others}, so {condition} fails")], "has a counterexample"),
        (true, false) => format!("gives {}", witness.after),
        (false, true) => leading.to_string(),
        (false, false) => format!("{leading} gives {}", witness.after),
    };
    let (all, some) =
        if others.0.is_empty() { (String::new(), "") } else { (format!(" (with {others})"), " (with …)") };
    let texts = [
        format!("{values}, so {condition} fails{all}"),
        format!("{values}, so {condition} fails{some}"),
        format!("{values}, which fails{some}"),
    ];
    fitting(texts, "has a counterexample")
}

/// The names in the condition, and those from which the commands compute them.
fn names_behind<'a>(condition: &'a str, program: &'a Program, commands: &[Command]) -> Vec<&'a str> {
    let mut behind: Vec<&str> = names(condition).collect();
    for command in commands.iter().rev() {
        let sources = match &command.kind {
            CommandKind::Assign(pairs) => pairs.iter().map(|(to, from)| (to.span, from.span)).collect(),
            CommandKind::Swap(array, ..) => vec![(array.span, command.span)],
            _ => Vec::new(),
        };
        let is_read = |to: Span| names(program.source(to)).next().is_some_and(|name| behind.contains(&name));
        let read: Vec<Span> =
            sources.into_iter().filter(|(to, _)| is_read(*to)).flat_map(<[Span; 2]>::from).collect();
        behind.extend(read.into_iter().flat_map(|span| names(program.source(span))));
    }
    behind
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    Lexer::new(text).filter(Lexeme::is_word).map(|word| word.text(text))
}

fn by_relevance(state: &Bindings, relevant: &[&str]) -> (Bindings, Bindings) {
    let is_relevant = |name: &str| names(name).next().is_some_and(|name| relevant.contains(&name));
    let (leading, others) = state.0.iter().cloned().partition(|(name, _)| is_relevant(name));
    (Bindings(leading), Bindings(others))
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
            "S: 0 <= x <= 1 « ◂ x = 1: no guard holds»\n  if x < 1 -> y := 2*x; goto H « ◂ x = 0 gives y = 0, so y > x fails»\n  fi\nH: y > x"
        );
    }

    #[test]
    fn the_values_that_the_condition_reads_come_first() {
        let start = "S: a = 1 & b = a+1 & z = b+1\n  ";
        for (rest, expected) in [
            ("goto H\nH: z < 3", "z = 3, so z < 3 fails (with a = 1, b = 2)"),
            ("t := b; y := t; goto H\nH: y < 2", "b = 2 gives y = 2, so y < 2 fails (with a = 1, z = 3)"),
            ("if z < 3 -> goto S fi", "z = 3, a = 1, b = 2: no guard holds"),
        ] {
            assert_eq!(hints(&analysed(&format!("{start}{rest}")))[0].text, format!("{LEAD}{expected}"));
        }
    }

    #[test]
    fn what_is_proved_or_unproved_has_none() {
        for text in [COUNTING, "S: x is large\n  goto H\nH: x > 0"] {
            assert_eq!(hinted(text), text);
        }
    }
}
