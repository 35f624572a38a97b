//! Adds the lemma that a check needs, if the tool can guess it and prove it.
//!
//! ```text
//! def odds(n) = …         def odds(n) = …
//! S: n >= 0               lemma forall n: n >= 0 => odds(n) = n*n
//!   s := n*n; goto H      S: n >= 0
//! H: s = odds(n)          …
//! ```

use liffig_check::{Claim, Finding, FindingKind, Reason};
use liffig_infer::phrasing::{chained, mentions};
use liffig_infer::{Admitted, Guess, missing_lemmas};
use liffig_syntax::{BinaryOp, Edit, Expr, Program, print};

use super::{Bench, count};
use crate::diagnostics::abridged;
use crate::layout::whole_lines;
use crate::{Action, DiagnosticId};

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let (shown, selection) = (bench.shown, bench.selection);
    let undecided = shown.iter().filter(|it| {
        matches!(it.kind, FindingKind::Unproved { reason: Reason::Undecided(_) | Reason::Axiom(_), .. })
            && selection.includes(it.span, it.label)
    });
    undecided.filter_map(|finding| add_lemmas(bench, finding)).collect()
}

fn add_lemmas(bench: &mut Bench, finding: &Finding) -> Option<Action> {
    let (program, triple) = (bench.program, finding.triple?);
    let guesses =
        missing_lemmas(&Admitted::new(program, bench.prover), &program.triples[triple], bench.prover);
    let mut lemmas: Vec<String> = guesses.into_iter().map(|guess| text(program, guess)).collect();
    lemmas.dedup();
    let title = match &lemmas[..] {
        [] => return None,
        [only] => format!("Add the lemma `{}`", abridged(only)),
        all => format!("Add the {} lemmas that this triple needs", all.len()),
    };
    let edits = vec![insertion(program, &lemmas)?];
    let trial = bench.attempt_harmless(&edits)?;
    let doubted = |report| {
        count(report, |kind| {
            matches!(
                kind,
                FindingKind::Unproved { claim: Claim::Lemma(_), .. }
                    | FindingKind::False { claim: Claim::Lemma(_), .. }
            )
        })
    };
    (trial.is_true(triple) && trial.report.pending == 0 && doubted(&trial.report) <= doubted(bench.report))
        .then(|| Action {
            preferred: true,
            ..Action::quick_fix(DiagnosticId::of_finding(finding), title, edits)
        })
}

fn text(program: &Program, Guess { premises, conclusion }: Guess) -> String {
    let claim = if premises.is_empty() {
        conclusion
    } else {
        Expr::binary(chained(premises), BinaryOp::Implies, conclusion)
    };
    let names =
        program.variables.iter().map(|it| &it.name).filter(|name| mentions(&claim, &Expr::variable(name)));
    let (names, claim) = (names.map(|name| &**name).collect::<Vec<_>>(), print(&claim, program));
    if names.is_empty() { claim } else { format!("forall {}: {claim}", names.join(", ")) }
}

/// Below all that the lemmas may use, or else above the first label.
fn insertion(program: &Program, lemmas: &[String]) -> Option<Edit> {
    let newline = if program.text.contains("\r\n") { "\r\n" } else { "\n" };
    let lines = lemmas.iter().map(|it| format!("lemma {it}")).collect::<Vec<_>>().join(newline);
    let stated = program.stated().map(|it| it.span);
    let (at, text) = match stated.chain(program.defs.iter().map(|def| def.span)).max_by_key(|span| span.end) {
        Some(last) => {
            let rest = &program.text[last.end..];
            (last.end + rest.find(['\r', '\n']).unwrap_or(rest.len()), format!("{newline}{lines}"))
        }
        None => (whole_lines(&program.text, program.labels.first()?.span).start, format!("{lines}{newline}")),
    };
    Some(Edit::insert(at, text))
}
