//! What concerns the programs of a file together: the recursions among them, and the one report.

use std::sync::Arc;

use liffig_infer::Admitted;
use liffig_infer::descent::{Guess, descent};
use liffig_semantics::Translation;
use liffig_syntax::Program;
use liffig_verify::calls::{self, Checked};
use liffig_verify::{Prover, Ruling};

use crate::{Finding, FindingKind, Report, Verdict};

/// Has each recursion shown to end, or adds to the `reports` that it is not.
pub(crate) fn recursions(parts: &[Admitted], reports: &mut [Report], prover: &mut Prover) -> Vec<Checked> {
    let file = parts[0].translation.program;
    let mut checked = Vec::new();
    for group in calls::groups(file).into_iter().filter(|_| parts.len() == file.callees.len()) {
        let members: Vec<&Translation> = group.iter().map(|id| &parts[id.index()].translation).collect();
        if members.iter().any(|it| it.program.has_own_errors()) {
            continue;
        }
        let sites = calls::sites(&members);
        let stuck = match descent(&members, &sites, prover) {
            Guess::Found(descent) => {
                let result = calls::check(&members, &descent, prover);
                let decided = || result.iter().flat_map(|it| &it.decided);
                let is_pending = decided().any(|(_, it)| it.ruling == Ruling::PENDING);
                let stuck = decided().position(|(_, it)| it.ruling != Ruling::Holds).filter(|_| !is_pending);
                reports[group[0].index()].pending += usize::from(is_pending);
                checked.extend(result);
                stuck
            }
            Guess::Pending => {
                reports[group[0].index()].pending += 1;
                None
            }
            Guess::Stuck(site) => Some(site),
        };
        if let Some(site) = stuck.and_then(|site| sites.get(site)) {
            let (kind, known) = (FindingKind::EndlessCalls(group[site.callee]), &site.known);
            let findings = &mut reports[group[site.caller].index()].findings;
            findings.push(Finding { kind, span: known.span, label: known.label, triple: known.triple });
        }
    }
    checked
}

/// The first report takes in the others. No part is called proved, or to end, unless the file is.
pub(crate) fn joined(file: &Program, mut reports: Vec<Report>, recursions: &[Checked]) -> Report {
    let pending = reports.iter().map(|it| it.pending).sum();
    let own = |it: &Report| {
        (
            if it.pending > 0 && it.verdict == Verdict::Proved { Verdict::Partial } else { it.verdict },
            it.terminates,
        )
    };
    let (verdict, terminates) =
        calls::conclusion(file, &reports.iter().map(own).collect::<Vec<_>>(), recursions);
    let others = reports.drain(1..).map(|it| Arc::new(Report { verdict, terminates, ..it })).collect();
    Report { verdict, terminates, pending, others, ..reports.remove(0) }
}
