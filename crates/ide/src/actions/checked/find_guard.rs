//! Narrows the guard of a false triple to the states from which it is true.
//!
//! ```text
//! A: 0 <= i <= n                 A: 0 <= i <= n
//!   if true -> ++i; goto A         if i < n -> ++i; goto A
//!   fi                             fi
//! ```

use liffig_syntax::print;
use liffig_verify::{FindingKind, Status};

use super::Bench;
use crate::diagnostics::abridged;
use crate::layout::set_guard;
use crate::{Action, DiagnosticId};

pub(super) fn actions(bench: &mut Bench) -> Vec<Action> {
    let mut actions = Vec::new();
    for triple in bench.triples() {
        let findings = bench.report.findings.iter();
        let failures: Vec<_> = findings
            .filter(|finding| {
                finding.triple == Some(triple) && matches!(finding.kind, FindingKind::False { .. })
            })
            .collect();
        let Some(guard) =
            (!failures.is_empty()).then(|| bench.semantics.find_guard(triple, bench.prover)).flatten()
        else {
            continue;
        };
        let guard = print(&guard, bench.program);
        let edits = set_guard(bench.program, &bench.program.triples[triple], &guard);
        let is_true = |status: Option<&Status>| matches!(status, Some(Status::Proved | Status::Unfinished));
        if bench.attempt(&edits).is_some_and(|trial| is_true(trial.report.triples.get(triple))) {
            let title = format!("Find the guard: `{}`", abridged(&guard));
            actions.extend(failures.iter().map(|finding| {
                Action::quick_fix(DiagnosticId::of_finding(finding), title.clone(), edits.clone())
            }));
        }
    }
    actions
}
