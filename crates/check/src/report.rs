//! What verifying a program finds.

use crate::{Contradiction, Coverage, Status, Verdict};
use liffig_logic::SolverError;
use liffig_run::text::counted;
use liffig_semantics::{Goal, Safety};
use liffig_syntax::{Expr, IndexVec, LabelId, Name, ProcId, Program, Span, TripleId, print};
use liffig_verify::{Obligation, Purpose};

use crate::Witness;

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Of the whole file, with its problems taken into account. Never `Proved` while anything is pending.
    pub verdict: Verdict,
    /// The verdict is `Proved` and every cycle has a measure.
    pub terminates: bool,
    pub triples: IndexVec<TripleId, Status>,
    pub labels: IndexVec<LabelId, LabelReport>,
    pub findings: Vec<Finding>,
    /// Failures that are left out of `findings`, since a sibling triple has the same one there.
    pub repeats: Vec<Finding>,
    /// How many checks a greater [`crate::Effort`] has yet to try.
    pub pending: usize,
    /// One for each of the program's others. Their pending checks and their audit are counted here too.
    pub others: Vec<std::sync::Arc<Report>>,
    /// Only if one was asked for.
    pub audit: Option<crate::Audit>,
}

#[derive(Clone, Debug, Default)]
pub struct LabelReport {
    pub coverage: Coverage,
    /// What decreases round the cycles through this label, most significant first, as Liffig text.
    pub measure: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub kind: FindingKind,
    pub span: Span,
    /// The label in whose assertion, block or triple this stands.
    pub label: Option<LabelId>,
    pub triple: Option<TripleId>,
}

#[derive(Clone, Debug)]
pub enum FindingKind {
    Gap(Gap),
    UnreachableGuard,
    UnreachableLabel,
    Contradiction(Contradiction),
    False {
        claim: Claim,
        witness: Witness,
    },
    Unproved {
        claim: Claim,
        reason: Reason,
    },
    /// Stands once for all the checks that were left open for want of a working solver.
    NoSolver {
        error: SolverError,
        checks: usize,
    },
    MayNotTerminate {
        cycle: Vec<LabelId>,
        /// A label on or around the cycle that has a `decreases`.
        written: Option<(LabelId, MeasureFault)>,
        /// One on which `run` is shown to stay in the loop for ever.
        input: Option<liffig_run::Bindings>,
    },
    /// No measure is known to fall at this call of a procedure that leads back to the caller.
    EndlessCalls(ProcId),
    /// The program unfolds to more than can be checked; the text says how.
    Limit(String),
    /// The audit's solver refutes the obligation with this title, which was ruled to hold.
    Disputed(String),
    /// The audit could not ask the solver.
    Unaudited(SolverError),
}

#[derive(Clone, Debug)]
pub struct Gap {
    /// Under the assertion, this holds exactly when no triple is enabled. `None` if it cannot be written.
    pub missing: Option<Expr>,
    /// `None` only for a label with no triples at all.
    pub witness: Option<Witness>,
    /// The premise has prose or a hole, which may rule the gap out.
    pub informal: bool,
}

/// What a check sets out to show.
#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    /// One conjunct of the target's assertion.
    Establishes(Conjunct),
    Note(Conjunct),
    /// `condition` is Liffig text, such as `m <= i <= n` or `y != 0`; `term` is what needs it, such as `a[i]`.
    Safe {
        kind: Safety,
        term: String,
        condition: String,
    },
    Covered,
    /// Some state fits the start assertion and the axioms.
    Satisfiable,
    /// The written measure, as Liffig text, decreases and is bounded below.
    Decreases(String),
    /// This recursive `def` terminates.
    WellFounded(Name),
    /// One of the program's lemmas, on one line.
    Lemma(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conjunct {
    /// Where it is written, after following label references and `def`s.
    pub span: Span,
    /// On one line. Of a chain of comparisons, only the pair in question.
    pub text: String,
    /// The references that were followed, outermost first.
    pub via: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    /// What is to be shown is prose.
    Prose,
    /// The formal part of the premise is not enough, and its prose or hole might be.
    InformalPremise,
    /// It depends on this `def`, which is not shown to terminate.
    UnfoundedDef(Name),
    /// Part of it has no translation, though the text has no error. That is a defect of the tool.
    Untranslated,
    /// It is false without this axiom, and no counterexample could be shown to fit the axiom.
    Axiom(Span),
    /// The solver vouches for a counterexample that the evaluator could not confirm.
    Unconfirmed,
    /// What is known allows a state that breaks a condition which is only sufficient.
    NotImplied,
    /// The arguments of a call are plainly not among those for which its `def` is shown to end.
    OutsideDomain,
    /// Neither a proof nor a confirmed counterexample was found within the budget.
    Undecided(Obstacle),
}

/// What most likely makes a check hard.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    Recursion(Name),
    Aggregate,
    Nonlinear,
    ManyCommands(usize),
    Existence,
    Quantifiers,
    ManyCases,
}

/// Why a written measure is not shown to end its loop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MeasureFault {
    /// It is a real that falls, but not by a fixed step.
    SmallSteps,
    /// It falls round its own loop, but a loop within has no measure.
    InnerLoop,
    TooManyPaths,
    Undecided,
}

impl Report {
    pub fn with_others(&self) -> impl Iterator<Item = &Report> + Clone {
        std::iter::once(self).chain(self.others.iter().map(|other| &**other))
    }

    /// Of its triples and those of the others.
    pub fn statuses(&self) -> impl Iterator<Item = Status> {
        self.with_others().flat_map(|it| it.triples.iter().copied())
    }

    pub fn count(&self, status: Status) -> usize {
        self.statuses().filter(|other| *other == status).count()
    }
}

/// What stands behind the verdict: `3 of 4 triples proved, 1 false; rests on 1 axiom`.
pub fn tally(program: &Program, report: &Report) -> String {
    let total = counted(report.statuses().count(), "triple");
    let mut text = format!("{} of {total} proved", report.count(Status::Proved));
    for status in [Status::False, Status::Unproved, Status::Unfinished, Status::Pending] {
        if report.count(status) > 0 {
            text += &format!(", {} {}", report.count(status), status.name());
        }
    }
    let gaps = report
        .with_others()
        .flat_map(|it| &it.labels)
        .filter(|label| label.coverage == Coverage::Gap)
        .count();
    if gaps > 0 {
        text += &format!("; {} in the guards", counted(gaps, "gap"));
    }
    text += if report.terminates { "; terminates" } else { "; termination not shown" };
    let is_doubted = |it: &&Finding| {
        matches!(
            it.kind,
            FindingKind::False { claim: Claim::Lemma(_), .. }
                | FindingKind::Unproved { claim: Claim::Lemma(_), .. }
        )
    };
    if let doubted @ 1.. = report.findings.iter().filter(is_doubted).count() {
        text += &format!("; {} not proved", counted(doubted, "lemma"));
    }
    if !program.axioms.is_empty() {
        text += &format!("; rests on {}", counted(program.axioms.len(), "axiom"));
    }
    text
}

impl Claim {
    pub(crate) fn of(obligation: &Obligation, program: &Program) -> Claim {
        let conjunct =
            |goal: &Goal| Conjunct { span: goal.span, text: goal.text(program), via: goal.via.clone() };
        match &obligation.purpose {
            Purpose::Establishes(goal) => Claim::Establishes(conjunct(goal)),
            Purpose::Note(goal) => Claim::Note(conjunct(goal)),
            Purpose::Safe(it) => Claim::Safe {
                kind: it.kind,
                term: program.one_line(it.needed_by),
                condition: print(&it.formula, program),
            },
            Purpose::Decreases | Purpose::DecreasesByStep => Claim::Decreases(
                obligation.label.map(|label| written_measure(program, label).join(", ")).unwrap_or_default(),
            ),
            Purpose::Lemma | Purpose::InductionStep
                if program.lemmas.iter().any(|it| it.formula.span == obligation.span) =>
            {
                Claim::Lemma(program.one_line(obligation.span))
            }
            Purpose::Lemma
            | Purpose::Covered
            | Purpose::Finished
            | Purpose::Dead
            | Purpose::Ranks
            | Purpose::InDomain
            | Purpose::InductionStep => Claim::Covered,
        }
    }
}

pub(crate) fn written_measure(program: &Program, label: LabelId) -> Vec<String> {
    program.labels[label]
        .decreases
        .iter()
        .flat_map(|it| &it.measure)
        .map(|expr| print(expr, program))
        .collect()
}
