//! Removes a triple whose guard can never hold.
//!
//! ```text
//! A: n > 0                  A: n > 0
//!   if n < 0 -> goto B        if n > 0 -> goto H
//!    | n > 0 -> goto H        fi
//!   fi
//! ```

use liffig_check::{Finding, FindingKind};
use liffig_syntax::Program;

use super::Action;
use crate::DiagnosticId;
use crate::diagnostics::abridged;
use crate::layout::remove_triples;

pub fn action(program: &Program, finding: &Finding) -> Option<Action> {
    let (FindingKind::UnreachableGuard, Some(triple)) = (&finding.kind, finding.triple) else { return None };
    let title = match program.triples[triple].leading_tests().next() {
        Some(guard) => format!("Remove the unreachable guard `{}`", abridged(program.source(guard.span))),
        None => "Remove the unreachable triple".to_owned(),
    };
    Some(
        Action::quick_fix(DiagnosticId::of_finding(finding), title, remove_triples(program, &[triple]))
            .preferred(),
    )
}
