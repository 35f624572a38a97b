//! The one function from the ledger to the verdict.

use liffig_semantics::Domain;
use liffig_syntax::{Body, IndexVec, LabelId, TripleId};

use crate::termination::Transition;
use crate::{Consistency, Decided, Outcome, Proof, Purpose, Ruling, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    Proved,
    #[default]
    Partial,
    Failed,
}

/// Of a triple, which is proved when its target's conjuncts, its notes and its safety conditions all are.
/// Of two obligations, the later status here prevails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved,
    Unproved,
    /// It has a hole, an error or an undeclared label.
    Unfinished,
    /// Not decided yet. Never in a report with nothing pending.
    Pending,
    False,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Coverage {
    Covered,
    Gap,
    Unproved,
    /// A run may halt here, or the label is just a name.
    Exempt,
    /// The body is a hole, or the label has an error.
    Unfinished,
    #[default]
    Pending,
}

#[derive(Clone, Debug, Default)]
pub struct Conclusion {
    pub verdict: Verdict,
    /// The verdict is `Proved`, and every loop is shown to end. Both take for granted that callees keep their contracts.
    pub terminates: bool,
    pub triples: IndexVec<TripleId, Status>,
    pub coverage: IndexVec<LabelId, Coverage>,
}

impl Ruling {
    pub fn status(&self) -> Status {
        match self {
            Ruling::Holds => Status::Proved,
            Ruling::Fails(_) => Status::False,
            Ruling::Unfinished => Status::Unfinished,
            Ruling::Open(Outcome::Pending) => Status::Pending,
            Ruling::Open(_)
            | Ruling::Prose
            | Ruling::FailsFormally(_)
            | Ruling::Unfounded(_)
            | Ruling::Vacuous
            | Ruling::Skipped => Status::Unproved,
        }
    }
}

impl Proof<'_> {
    /// With `is_final` false, more is yet to be looked into, and nothing is called proved as a whole.
    pub fn conclusion(&self, is_final: bool) -> Conclusion {
        let translation = self.judge.translation;
        let program = translation.program;
        let triples: IndexVec<TripleId, Status> =
            program.triples.indices().map(|triple| self.status(triple)).collect();
        let coverage: IndexVec<LabelId, Coverage> =
            program.labels.indices().map(|label| self.coverage(label)).collect();

        // A gap is no error: it is how a program looks while it grows.
        let is_error = |it: &Decided| {
            (matches!(it.ruling, Ruling::Fails(_)) && !matches!(it.obligation.purpose, Purpose::Covered))
                || (it.ruling == Ruling::Open(Outcome::TooLarge) && it.obligation.is_refutable())
        };
        let has_error = program.has_own_errors()
            || self.ledger.values().flatten().any(is_error)
            || self.judge.consistency == Consistency::Open(Outcome::TooLarge)
            || !translation.oversized().is_empty();
        let is_proved = is_final
            && program.start.is_some()
            && program.problems.iter().all(|problem| problem.kind.is_only_a_warning())
            && matches!(self.judge.consistency, Consistency::Shown | Consistency::AxiomsInDoubt)
            && translation.recursions().iter().all(|it| matches!(it.domain, Domain::Shown(_)))
            && (0..program.lemmas.len()).all(|position| self.holds(Unit::Lemma(position)))
            && program.labels.indices().all(|label| self.holds(Unit::Block(label)));
        let verdict = match (has_error, is_proved) {
            (true, _) => Verdict::Failed,
            (false, true) => Verdict::Proved,
            (false, false) => Verdict::Partial,
        };
        let ends = |jumps: &Vec<Transition>| {
            let first = jumps[0].triples[0];
            self.holds(Unit::Loop(first))
                && self
                    .loops
                    .get(&first)
                    .is_some_and(|it| it.iter().copied().eq(jumps.iter().map(Transition::shape)))
        };
        Conclusion {
            terminates: verdict == Verdict::Proved && self.cycles().iter().all(ends),
            verdict,
            triples,
            coverage,
        }
    }

    /// What a block that has not been checked counts as.
    fn unchecked(&self) -> Status {
        if matches!(self.judge.consistency, Consistency::Contradiction(_)) {
            Status::Unproved
        } else {
            Status::Unfinished
        }
    }

    pub fn status(&self, triple: TripleId) -> Status {
        let block = self.judge.translation.program.triples[triple]
            .source
            .and_then(|label| self.ledger.get(&Unit::Block(label)));
        let Some(block) = block else { return self.unchecked() };
        let own = block.iter().filter(|it| it.obligation.triple == Some(triple));
        own.map(|it| it.ruling.status()).max().unwrap_or(Status::Proved)
    }

    pub fn coverage(&self, id: LabelId) -> Coverage {
        let label = &self.judge.translation.program.labels[id];
        let status = match self
            .ledger
            .get(&Unit::Block(id))
            .map(|block| block.iter().find(|it| it.obligation.triple.is_none()))
        {
            None => self.unchecked(),
            Some(None) if label.triples.is_empty() || matches!(label.body, Body::Return(_)) => {
                return Coverage::Exempt;
            }
            Some(None) => Status::Proved,
            Some(Some(Decided { ruling: Ruling::FailsFormally(_), .. })) => Status::False,
            // With no triples at all, it takes a proof to show that there is no gap.
            Some(Some(Decided { ruling: Ruling::Open(_), .. })) if label.triples.is_empty() => Status::False,
            Some(Some(decided)) => decided.ruling.status(),
        };
        match status {
            Status::Proved => Coverage::Covered,
            Status::Unproved => Coverage::Unproved,
            Status::Unfinished => Coverage::Unfinished,
            Status::Pending => Coverage::Pending,
            Status::False => Coverage::Gap,
        }
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Partial => "partial",
            Verdict::Failed => "failed",
        }
    }
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Proved => "proved",
            Status::False => "false",
            Status::Unproved => "unproved",
            Status::Unfinished => "unfinished",
            Status::Pending => "pending",
        }
    }
}
