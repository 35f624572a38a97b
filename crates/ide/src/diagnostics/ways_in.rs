//! Why a label cannot be reached although some triples seem to lead to it.

use liffig_check::Dead;
use liffig_syntax::{End, IndexVec, LabelId, Program, Triple, TripleId};

use super::{Diagnostic, abridged};
use crate::wording;

const MOST_NAMED: usize = 4;

/// Adds a note on each triple whose target is `label`. `dead` has one entry for each triple of the program.
pub fn explain(
    program: &Program,
    dead: &IndexVec<TripleId, Option<Dead>>,
    label: LabelId,
    mut diagnostic: Diagnostic,
) -> Diagnostic {
    let name = &program.labels[label].name;
    let leads_here = |triple: &Triple| program.target(triple) == Some(label) && triple.source != Some(label);
    let ways_in = program.triples.iter().zip(dead).filter(|(triple, _)| leads_here(triple));
    for (triple, dead) in ways_in.take(MOST_NAMED) {
        let source = triple.source.map_or("...", |source| &program.labels[source].name);
        diagnostic = match dead {
            Some(dead) => {
                let because = dead.because(program, triple);
                let written = abridged(&wording::triple(program, triple));
                let noted = diagnostic
                    .note(format!("`{written}` is never taken: {because}."))
                    .relate(triple.span, format!("never taken: {because}"));
                match dead {
                    Dead::Guard => noted.help(format!("Correct that guard or `{source}`, or remove `{name}`.")),
                    _ => noted,
                }
            }
            None if triple.end == End::Return => diagnostic
                .note(format!(
                    "The `return` under `{source}` must establish the assertion of `{name}`, but it halts at once: it does not run the commands of `{name}`."
                ))
                .relate(triple.end_span, format!("halts without going to `{name}`"))
                .help(format!("Write `goto {name}` in place of that `return`, or remove the commands of `{name}`.")),
            None => diagnostic,
        };
    }
    diagnostic
}

#[cfg(test)]
mod tests {
    use crate::fixture::analysed;
    use crate::{Code, diagnostics};

    /// What is said of each unreachable label, after the first note.
    fn reasons(text: &str) -> Vec<String> {
        let found = diagnostics(&analysed(text)).into_iter().filter(|it| it.code == Code::UnreachableLabel);
        found.map(|it| it.notes[1..].join(" ")).collect()
    }

    #[test]
    fn each_triple_into_an_unreachable_label_is_accounted_for() {
        let text = "S: x > 0\n  if x > 0 -> goto H\n   | x < 0 -> goto A\n  fi\nA: true\n  goto B\nB: true\n  return\nH: true";
        assert_eq!(
            reasons(text),
            [
                "`{S} x < 0 {A}` is never taken: its guard can never hold at `S`.",
                "`{A} skip {B}` is never taken: `A` cannot be reached."
            ]
        );
    }

    #[test]
    fn a_return_does_not_enter_the_halt_label() {
        let [reason] = &reasons("S: x > 0\n  ++x; return\nH: x > 0\n  print x; return")[..] else { panic!() };
        assert!(
            reason.starts_with("The `return` under `S` must establish the assertion of `H`, but it halts")
        );
    }
}
