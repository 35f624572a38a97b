//! Closes a gap in a label's guards, with a hole or at a new label.
//!
//! ```text
//! B: n > 0                B: n > 0                B: n > 0
//!   if n = 1 -> goto H      if n = 1 -> goto H      if n = 1 -> goto H
//!   fi                       | n > 1 -> ...          | n > 1 -> goto A
//!                           fi                      fi
//!                                                 A: B & n > 1
//!                                                   ...
//! ```

use liffig_check::{Finding, FindingKind};
use liffig_syntax::{Expr, ExprKind, Program, print};

use super::Action;
use crate::DiagnosticId;
use crate::diagnostics::abridged;
use crate::layout::{NewTriple, add_triple, declare_label, fresh_label_name};

pub fn actions(program: &Program, finding: &Finding) -> Vec<Action> {
    let (FindingKind::Gap(gap), Some(label)) = (&finding.kind, finding.label) else { return vec![] };
    let source = &program.labels[label];
    let missing = match &gap.missing {
        _ if source.triples.is_empty() => None,
        Some(missing) => Some(missing).filter(|missing| missing.kind != ExprKind::Bool(true)),
        None => return vec![],
    };
    let guard = missing.map(|missing| print(missing, program));
    let triple = NewTriple { guard: guard.as_deref(), ..NewTriple::default() };
    let name = fresh_label_name(program);
    let (stub_title, label_title) = match triple.guard.map(abridged) {
        Some(case) => {
            (format!("Add the missing triple for `{case}`"), format!("Send `{case}` to a new label `{name}`"))
        }
        None => (
            format!("Add the missing triple from `{}`", source.name),
            format!("Go on to a new label `{name}`"),
        ),
    };

    let mut known = vec![Expr::new(ExprKind::Label(label))];
    known.extend(missing.into_iter().flat_map(Expr::conjuncts).cloned());
    let assertion = if known.len() == 1 {
        source.name.to_string()
    } else {
        print(&Expr::new(ExprKind::And(known)), program)
    };
    let to_new_label = add_triple(program, label, &NewTriple { target: Some(&name), ..triple });
    let (Some(stub), Some(mut to_new_label)) = (add_triple(program, label, &triple), to_new_label) else {
        return vec![];
    };
    to_new_label.extend(declare_label(program, label, &name, &assertion));

    let id = DiagnosticId::of_finding(finding);
    vec![
        Action::quick_fix(id, stub_title, stub).preferred().with_cursor_in_hole(),
        Action::quick_fix(id, label_title, to_new_label).with_cursor_in_hole(),
    ]
}
