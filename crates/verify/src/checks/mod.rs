//! Runs every check of a program, and sums them up.

mod axioms;
mod blame;
mod digest;
mod guards;
mod memo;
mod obligation;
mod obstacle;
mod reachability;
mod standing;
mod start;
mod survey;
mod triple;

use liffig_logic::builtin::Expect;
use liffig_logic::{Fingerprint, Number, SolverError, Term};
use liffig_syntax::{LabelId, ProblemKind, Program, Span, TripleId};

use crate::semantics::{Informal, informality};
use crate::{
    Coverage, Effort, Finding, FindingKind, LabelReport, Outcome, Paths, Prover, Report, Semantics, Status,
    Verdict,
};
pub use obligation::{Obligation, obligations};
pub use standing::{Decision, Standing, decisions};
use survey::Survey;

/// Checks `program` as far as the prover's effort allows, the block at byte `focus` first.
pub fn verify(program: &Program, prover: &mut Prover, focus: Option<usize>) -> Report {
    let (semantics, unfounded) = Semantics::checked(program, prover);
    let paths = Paths::new(&semantics);
    let mut checker = Checker::new(&semantics, &paths, prover);
    unfounded.into_iter().for_each(|recursion| checker.report_unfounded(recursion));
    if checker.check_start() {
        let first = focus.and_then(|offset| program.label_at(offset));
        for label in first.into_iter().chain((0..program.labels.len()).filter(|label| Some(*label) != first))
        {
            if !program.labels[label].is_duplicate {
                checker.check_block(label);
            }
        }
        checker.report_untranslated();
        checker.find_failing_inputs();
        checker.check_reachability();
        checker.report.terminates = checker.check_termination();
    }
    checker.finish()
}

pub(crate) struct Checker<'a, 'p> {
    pub program: &'a Program,
    pub semantics: &'a Semantics<'a>,
    pub prover: &'a mut Prover<'p>,
    pub report: Report,
    pub paths: &'a Paths<'a>,
    /// For each triple: its tests are shown never to pass.
    pub is_dead: Vec<bool>,
    survey: Survey<'a>,
    /// For each label, see [`digest::block_digests`].
    digests: Vec<Fingerprint>,
    /// No state is known that fits the axioms.
    axioms_in_doubt: bool,
    /// Something other than a triple or a label stands between this program and `proved`.
    has_reservation: bool,
    without_solver: Option<(SolverError, Span, usize)>,
    suspects: Vec<(blame::Charge, crate::trials::Suspect)>,
    /// For each written measure: what is the matter, should its loop not be shown to end.
    pub measure_faults: rustc_hash::FxHashMap<LabelId, crate::MeasureFault>,
    asked: usize,
}

impl<'a, 'p> Checker<'a, 'p> {
    fn new(semantics: &'a Semantics<'a>, paths: &'a Paths<'a>, prover: &'a mut Prover<'p>) -> Self {
        let program = semantics.program;
        Checker {
            program,
            semantics,
            prover,
            report: Report {
                triples: vec![Status::Unfinished; program.triples.len()],
                labels: vec![
                    LabelReport { coverage: Coverage::Unfinished, measure: Vec::new() };
                    program.labels.len()
                ],
                ..Report::default()
            },
            paths,
            is_dead: vec![false; program.triples.len()],
            survey: Survey::new(program),
            digests: digest::block_digests(program),
            axioms_in_doubt: false,
            has_reservation: false,
            without_solver: None,
            suspects: Vec::new(),
            measure_faults: Default::default(),
            asked: 0,
        }
    }

    pub fn find(&mut self, kind: FindingKind, span: Span, label: Option<LabelId>, triple: Option<TripleId>) {
        self.report.findings.push(Finding { kind, span, label, triple });
    }

    /// Asks whether `facts` can hold, at an effort from `least` to `most`.
    pub fn ask(
        &mut self,
        facts: impl IntoIterator<Item = Term>,
        expect: Expect,
        least: Effort,
        most: Effort,
    ) -> Outcome {
        let outcome = self.prover.ask_from(&self.semantics.query(facts), expect, least, most);
        self.asked += 1;
        self.report.pending += usize::from(outcome == Outcome::Pending);
        outcome
    }

    /// Says why the check at `span` got no answer, unless it is still pending. The `facts` deny it, the claim last.
    fn report_open(
        &mut self,
        outcome: Outcome,
        claim: crate::Claim,
        facts: &[Term],
        span: Span,
        label: LabelId,
        triple: Option<TripleId>,
    ) {
        let kind = match outcome {
            Outcome::Pending => return,
            Outcome::TooLarge => {
                FindingKind::Limit("Written out in full, this check is too large to attempt".into())
            }
            _ if let Some(name) = self.semantics.withheld_in(facts) => {
                FindingKind::Unproved { claim, reason: crate::Reason::UnfoundedDef(name) }
            }
            _ if let Some(axiom) = self.axiom_in_the_way(facts) => {
                FindingKind::Unproved { claim, reason: crate::Reason::Axiom(axiom) }
            }
            Outcome::NoSolver(error) => return self.wants_solver(error, span),
            Outcome::Unconfirmed => FindingKind::Unproved { claim, reason: crate::Reason::Unconfirmed },
            _ => FindingKind::Unproved {
                claim,
                reason: crate::Reason::Undecided(self.obstacle(facts, triple)),
            },
        };
        self.find(kind, span, Some(label), triple);
    }

    fn wants_solver(&mut self, error: SolverError, span: Span) {
        let (_, first, checks) = self.without_solver.get_or_insert((error, span, 0));
        (*first, *checks) = (span.min(*first), *checks + 1);
    }

    /// Whether text that could not be read may bear on these variables: as part of the background, or by assigning.
    pub(crate) fn is_clouded(&self, variables: &[Term]) -> bool {
        let names = variables.iter().filter_map(Term::as_variable).filter(|_| self.survey.has_errors);
        names.filter_map(|name| self.program.variable(name)).any(|variable| {
            variable.may_be_assigned
                || (!variable.is_assigned && self.survey.unread_words.contains(&*variable.name))
        })
    }

    /// Nothing is left unfinished in silence: if the text has no hole or error, the translation is at fault.
    fn report_untranslated(&mut self) {
        let program = self.program;
        if self.survey.has_errors || program.problems.iter().any(|problem| problem.kind == ProblemKind::Hole)
        {
            return;
        }
        for (id, label) in program.labels.iter().enumerate() {
            let is_unfinished = |triple: &TripleId| self.report.triples[*triple] == Status::Unfinished;
            if self.report.labels[id].coverage == Coverage::Unfinished
                || label.triples.iter().any(is_unfinished)
            {
                let kind = FindingKind::Unproved {
                    claim: crate::Claim::Covered,
                    reason: crate::Reason::Untranslated,
                };
                self.find(kind, label.name_span, Some(id), None);
            }
        }
    }

    /// The gravest informal part of what is known at `label`. Errors in the background count by [`Self::is_clouded`].
    fn informal_premise(&self, label: LabelId) -> Option<Informal> {
        let background = self.semantics.background();
        let mild =
            [Informal::Hole, Informal::Prose].into_iter().find(|kind| background.has_opaque(*kind as u8));
        informality(self.semantics.assertion(label)).max(mild)
    }

    fn finish(mut self) -> Report {
        self.prover.cache.age(self.asked);
        if let Some((error, span, checks)) = self.without_solver.take() {
            self.find(FindingKind::NoSolver { error, checks }, span, self.program.label_at(span.start), None);
        }
        for span in self.semantics.oversized.take().into_iter().filter(|span| *span != Span::default()) {
            let text =
                format!("This power has more than {} bits, the limit on a number's size", Number::MOST_BITS);
            self.find(FindingKind::Limit(text), span, self.program.label_at(span.start), None);
        }
        let Checker { program, mut report, has_reservation, .. } = self;
        report.findings.sort_by_key(|finding| finding.span);
        let has_error = report
            .findings
            .iter()
            .any(|finding| matches!(finding.kind, FindingKind::False { .. } | FindingKind::Limit(_)));
        let is_finished = program.problems.iter().all(|problem| problem.kind.is_only_a_warning());
        let all_hold = report.triples.iter().all(|status| *status == Status::Proved)
            && report
                .labels
                .iter()
                .all(|label| matches!(label.coverage, Coverage::Covered | Coverage::Exempt));
        report.verdict = if has_error || program.has_errors() {
            Verdict::Failed
        } else if all_hold
            && is_finished
            && program.start.is_some()
            && !has_reservation
            && report.pending == 0
        {
            Verdict::Proved
        } else {
            Verdict::Partial
        };
        report.terminates &= report.verdict == Verdict::Proved;
        report
    }
}
