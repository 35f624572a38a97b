//! Actions that are offered only once a proof has shown that they do what they say.

mod add_lemma;
mod bypass;
mod find_guard;
mod finish;
mod infer;
mod open_assertion;
mod open_command;
mod shared_repair;
mod split_guard;
mod strengthen;

use liffig_check::{Finding, FindingKind, Report, Status, check};
use liffig_infer::Defect;
use liffig_semantics::Translation;
use liffig_syntax::{Edit, Program, Span, TripleId, apply_edits};
use liffig_verify::Prover;

use super::Selection;
use super::ranking::told_apart;
use crate::layout::whole_lines;
use crate::{Action, Analysis};
pub(super) use infer::SEARCH as INFER;
pub use infer::inferred;
pub use shared_repair::{SharedRepair, shared_repair};

/// Slow. Once the prover is cancelled, returns what it has.
pub fn checked_actions(analysis: &Analysis, span: Span, prover: &mut Prover) -> Vec<Action> {
    let program = &*analysis.program;
    let selection = Selection::new(program, span);
    if selection.labels.is_empty() {
        return Vec::new();
    }
    // The editor's report may still be in the making; this one is on a par with those of the trials.
    let report = check(program, prover, Some(span.start));
    let translation = &liffig_infer::translate(program, prover);
    let mut bench = Bench {
        program,
        report: &report,
        shown: if analysis.report.pending == 0 { &analysis.report.findings } else { &report.findings },
        translation,
        selection: &selection,
        lines: whole_lines(&program.text, span),
        mendable: Vec::new(),
        prover,
    };
    let kinds = [
        finish::actions,
        open_command::actions,
        open_assertion::actions,
        strengthen::actions,
        add_lemma::actions,
        find_guard::actions,
        split_guard::actions,
        bypass::actions,
        find_guard::from_holes,
    ];
    let mut actions = Vec::new();
    for kind in kinds {
        let found = kind(&mut bench);
        // A proof that was cut short looks like one that failed, so nothing decided meanwhile is trusted.
        if (bench.prover.cancelled)() {
            break;
        }
        actions.extend(found);
    }
    told_apart(program, span, actions)
}

/// What every checked action works with.
struct Bench<'a, 'p> {
    program: &'a Program,
    report: &'a Report,
    /// The findings that the user sees, or is about to.
    shown: &'a [Finding],
    translation: &'a Translation<'a>,
    selection: &'a Selection,
    lines: Span,
    /// What the strengthening on offer mends, once that is known.
    mendable: Vec<Defect>,
    prover: &'a mut Prover<'p>,
}

/// The program as it would be after some edits.
struct Trial {
    program: Program,
    report: Report,
}

impl Trial {
    /// As far as it is written.
    fn is_true(&self, triple: TripleId) -> bool {
        matches!(self.report.triples.get(triple), Some(Status::Proved | Status::Unfinished))
    }
}

fn triples_in_doubt(report: &Report) -> usize {
    report
        .triples
        .iter()
        .filter(|status| matches!(status, Status::False | Status::Unproved | Status::Pending))
        .count()
}

fn count(report: &Report, test: impl Fn(&FindingKind) -> bool) -> usize {
    report.findings.iter().filter(|finding| test(&finding.kind)).count()
}

impl Bench<'_, '_> {
    /// `None` if the edits bring in an error of syntax, type or label, or a contradiction.
    fn attempt(&mut self, edits: &[Edit]) -> Option<Trial> {
        let errors =
            |program: &Program| program.problems.iter().filter(|problem| problem.kind.is_error()).count();
        let program = self.program.edited(&apply_edits(&self.program.text, edits));
        let report =
            (errors(&program) <= errors(self.program)).then(|| check(&program, self.prover, None))?;
        let contradictions =
            |report: &Report| count(report, |kind| matches!(kind, FindingKind::Contradiction(_)));
        (contradictions(&report) <= contradictions(self.report)).then_some(Trial { program, report })
    }

    /// As [`Bench::attempt`], and no more triples are in doubt than before.
    fn attempt_harmless(&mut self, edits: &[Edit]) -> Option<Trial> {
        self.attempt(edits).filter(|trial| triples_in_doubt(&trial.report) <= triples_in_doubt(self.report))
    }

    fn makes_true(&mut self, triple: TripleId, edits: &[Edit]) -> bool {
        self.attempt(edits).is_some_and(|trial| trial.is_true(triple))
    }

    /// The triples of the selected blocks.
    fn triples(&self) -> Vec<TripleId> {
        self.selection.labels.iter().flat_map(|label| &self.program.labels[*label].triples).copied().collect()
    }

    fn is_on_selected_lines(&self, span: Span) -> bool {
        super::selection::meet(span, self.lines)
    }
}
