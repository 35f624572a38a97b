//! Runs every check of a program, and sums them up.

mod blame;
mod guards;
mod obligation;
mod reachability;
mod start;
mod triple;

use liffig_logic::builtin::Expect;
use liffig_logic::{Number, SolverError, Term};
use liffig_syntax::{ExprKind, LabelId, ProblemKind, Program, Span, TripleId};
use rustc_hash::FxHashSet;

use crate::semantics::{Informal, informality};
use crate::{
    Coverage, Effort, Finding, FindingKind, LabelReport, Outcome, Path, Prover, Report, Semantics, Status,
    Verdict,
};
pub use obligation::{Obligation, obligations};

/// Checks `program` as far as the prover's effort allows, the block at byte `focus` first.
pub fn verify(program: &Program, prover: &mut Prover, focus: Option<usize>) -> Report {
    let (semantics, unfounded) = Semantics::checked(program, prover);
    let mut checker = Checker::new(&semantics, prover);
    unfounded.into_iter().for_each(|recursion| checker.report_unfounded(recursion));
    if checker.check_start() {
        let first = focus.and_then(|offset| program.label_at(offset));
        for label in first.into_iter().chain((0..program.labels.len()).filter(|label| Some(*label) != first))
        {
            if !program.labels[label].is_duplicate {
                checker.check_guards(label);
                checker.check_triples(label);
            }
        }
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
    /// One for each triple.
    pub paths: Vec<Path>,
    /// For each triple: its tests are shown never to pass.
    pub is_dead: Vec<bool>,
    /// For each label: some assertion or `def` names it.
    is_named: Vec<bool>,
    is_target: Vec<bool>,
    /// The words of the start assertion and the axioms that could not be read.
    unread_words: FxHashSet<&'a str>,
    /// The words of lines that could not be read, outside every block.
    stray_words: FxHashSet<&'a str>,
    /// No state is known that fits the axioms.
    axioms_in_doubt: bool,
    /// Something other than a triple or a label stands between this program and `proved`.
    has_reservation: bool,
    without_solver: Option<(SolverError, Span, usize)>,
    /// Each with the position of its finding.
    failures: Vec<(usize, crate::runs::Failure)>,
    asked: usize,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

impl<'a, 'p> Checker<'a, 'p> {
    fn new(semantics: &'a Semantics<'a>, prover: &'a mut Prover<'p>) -> Self {
        let program = semantics.program;
        let mut is_named = vec![false; program.labels.len()];
        let assertions = program.labels.iter().map(|label| &label.assertion);
        let axioms = program.axioms.iter().map(|axiom| &axiom.formula);
        let in_commands = program.triples.iter().flat_map(|triple| &triple.commands).filter_map(|command| {
            match &command.kind {
                liffig_syntax::CommandKind::Test(formula) | liffig_syntax::CommandKind::Note(formula) => {
                    Some(formula)
                }
                _ => None,
            }
        });
        for formula in assertions
            .chain(axioms.clone())
            .chain(program.defs.iter().flat_map(|def| &def.body))
            .chain(in_commands)
        {
            formula.walk(&mut |part| {
                if let ExprKind::Label(label) = part.kind {
                    is_named[label] = true;
                }
            });
        }
        let mut is_target = vec![false; program.labels.len()];
        program
            .triples
            .iter()
            .filter_map(|triple| program.target(triple))
            .for_each(|target| is_target[target] = true);
        let mut unread_words = FxHashSet::default();
        let mut unread: Vec<_> =
            program.start.map(|start| &program.labels[start].assertion).into_iter().chain(axioms).collect();
        let mut followed = FxHashSet::default();
        while let Some(formula) = unread.pop() {
            for conjunct in formula.conjuncts() {
                match conjunct.kind {
                    ExprKind::Label(label) if followed.insert(label) => {
                        unread.push(&program.labels[label].assertion)
                    }
                    ExprKind::Label(_) => {}
                    _ if informality(&semantics.formula(conjunct)) == Some(Informal::Error) => {
                        unread_words.extend(words(program.source(conjunct.span)));
                    }
                    _ => {}
                }
            }
        }
        let stray =
            program.problems.iter().filter(|problem| program.has_stray_text && problem.label.is_none());
        let stray_lines = stray.filter(|problem| problem.kind == ProblemKind::Syntax).map(|problem| {
            let start =
                program.text[..problem.span.start].rfind(['\n', '\r']).map_or(0, |newline| newline + 1);
            program.source(Span::new(start, problem.span.end))
        });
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
            paths: program.triples.iter().map(|triple| semantics.path(triple)).collect(),
            is_dead: vec![false; program.triples.len()],
            is_named,
            is_target,
            unread_words,
            stray_words: stray_lines.flat_map(words).collect(),
            axioms_in_doubt: false,
            has_reservation: false,
            without_solver: None,
            failures: Vec::new(),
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

    /// Says why the check at `span` got no answer, unless it is still pending.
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
            Outcome::NoSolver(error) => return self.wants_solver(error, span),
            _ => FindingKind::Unproved { claim, reason: crate::Reason::Undecided },
        };
        self.find(kind, span, Some(label), triple);
    }

    fn wants_solver(&mut self, error: SolverError, span: Span) {
        let (_, first, checks) = self.without_solver.get_or_insert((error, span, 0));
        (*first, *checks) = (span.min(*first), *checks + 1);
    }

    /// Whether a part of the background that could not be read may bear on these variables.
    fn is_clouded(&self, variables: &[Term]) -> bool {
        let mut names =
            variables.iter().filter_map(Term::as_variable).filter(|_| !self.unread_words.is_empty());
        names.any(|name| {
            self.unread_words.contains(&**name)
                && self.program.variable(name).is_some_and(|variable| !variable.is_assigned)
        })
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
        let is_finished =
            program.problems.iter().all(|problem| problem.kind == ProblemKind::EqualsAsAssignment);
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
