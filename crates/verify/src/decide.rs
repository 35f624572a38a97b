//! Decides one obligation. It holds only if its denial is unsat, and fails only with a confirmed model of that.

use std::cell::Cell;
use std::sync::Arc;

use liffig_logic::builtin::{Expect, constant_difference};
use liffig_logic::{Op, State, Term};
use liffig_semantics::{
    Condition, Domain, Informal, Safety, Translation, informality, is_informal, strengthened,
};
use liffig_syntax::DefId;

use crate::unread::{Unread, relevant_variables};
use crate::{Consistency, Effort, Obligation, Outcome, Prover, Purpose};

/// In conjuncts. For a shorter assertion, reading all of it costs less than a second query.
const LONG_ASSERTION: usize = 50;
/// In facts: the guard at one end, and the last few commands at the other.
const NEAR_AN_END: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub enum Ruling {
    Holds,
    Fails(Arc<State>),
    /// The goal has prose in it.
    Prose,
    /// The formal part of the premise allows this state, which its prose or hole might rule out.
    FailsFormally(Arc<State>),
    /// It calls a `def` that is not shown to end anywhere.
    Unfounded(DefId),
    /// It follows only because the axioms rule out its premise.
    Vacuous,
    /// A hole or an error is in the way, and is reported where it stands.
    Unfinished,
    /// Another conjunct of the target has failed already.
    Skipped,
    Open(Outcome),
}

impl Ruling {
    pub const PENDING: Ruling = Ruling::Open(Outcome::Pending);
}

/// What decisions about one program have in common.
pub struct Judge<'a> {
    pub translation: &'a Translation<'a>,
    pub consistency: Consistency,
    pub(crate) unread: Unread<'a>,
    pub(crate) asked: Cell<usize>,
}

/// For the obligations of certificates. Most are about bounds, and are settled far sooner without the quantified
/// facts; only if `is_thorough` are those and the solver used. Below the effort `least`, only the cache is consulted.
pub fn follows(
    translation: &Translation,
    prover: &mut Prover,
    obligation: &Obligation,
    is_thorough: bool,
    least: Effort,
) -> Outcome {
    if let (op @ (Op::Le | Op::Lt), [a, b]) = obligation.goal.parts()
        && constant_difference(a, b)
            .is_some_and(|excess| excess.is_negative() || (*op == Op::Le && excess.is_zero()))
    {
        return Outcome::Unsat;
    }
    let known = obligation.premise.iter().chain(obligation.facts.iter()).flat_map(Term::conjuncts);
    let facts = known.filter(|fact| is_thorough || fact.is_ground()).cloned().chain([!&obligation.goal]);
    let (expect, most) =
        if is_thorough { (Expect::Unsat, Effort::Brief) } else { (Expect::ProofOnly, Effort::Instant) };
    prover.ask_from(&translation.query(facts), expect, least, most)
}

pub(crate) fn decide_certified(
    translation: &Translation,
    prover: &mut Prover,
    obligation: &Obligation,
) -> Ruling {
    let mut outcome = follows(translation, prover, obligation, false, Effort::Instant);
    if outcome != Outcome::Unsat {
        outcome = follows(translation, prover, obligation, true, Effort::Instant);
    }
    if outcome == Outcome::Unsat { Ruling::Holds } else { Ruling::Open(outcome) }
}

impl<'a> Judge<'a> {
    pub fn new(translation: &'a Translation<'a>, prover: &mut Prover) -> Judge<'a> {
        let mut judge = Judge::unexamined(translation);
        judge.consistency = judge.examine_start(prover);
        judge
    }

    pub(crate) fn unexamined(translation: &'a Translation<'a>) -> Judge<'a> {
        let (consistency, unread) = (Consistency::Open(Outcome::Pending), Unread::new(translation.program));
        Judge { translation, consistency, unread, asked: Cell::new(0) }
    }

    /// Asks whether `facts` are satisfiable, at an effort from `least` to `most`.
    pub fn ask(
        &self,
        prover: &mut Prover,
        facts: impl IntoIterator<Item = Term>,
        expect: Expect,
        least: Effort,
        most: Effort,
    ) -> Outcome {
        self.asked.set(self.asked.get() + 1);
        prover.ask_from(&self.translation.query(facts), expect, least, most)
    }

    /// Where no model of the axioms is known, the solver would search in vain.
    fn effort_for_models(&self) -> Effort {
        if self.doubts_axioms() { Effort::Instant } else { Effort::Brief }
    }

    /// Looks for a model where one is likely.
    pub fn find_model(&self, prover: &mut Prover, facts: impl IntoIterator<Item = Term>) -> Outcome {
        self.ask(prover, facts, Expect::Sat, Effort::Instant, self.effort_for_models())
    }

    /// Whether text that could not be read may bear on these variables.
    pub fn is_in_doubt(&self, variables: &[Term]) -> bool {
        self.unread.bears_on(variables)
    }

    pub fn decide(&self, prover: &mut Prover, obligation: &Obligation, most: Effort) -> Ruling {
        match &obligation.purpose {
            Purpose::Finished => Ruling::Unfinished,
            Purpose::Ranks | Purpose::InDomain | Purpose::InductionStep | Purpose::Lemma => {
                decide_certified(self.translation, prover, obligation)
            }
            Purpose::Dead => match self.find_model(prover, obligation.denied()) {
                Outcome::Unsat => Ruling::Holds,
                open @ (Outcome::Sat(_)
                | Outcome::Unconfirmed
                | Outcome::Unknown
                | Outcome::Pending
                | Outcome::NoSolver(_)
                | Outcome::TooLarge) => Ruling::Open(open),
            },
            // With no triples the question is whether any state fits, which is not worth a long search.
            Purpose::Covered
                if obligation
                    .label
                    .is_some_and(|it| self.translation.program.labels[it].triples.is_empty()) =>
            {
                self.rule(
                    obligation,
                    self.refute(prover, obligation.denied(), Effort::Instant, self.effort_for_models()),
                )
            }
            Purpose::Covered => {
                self.rule(obligation, self.refute(prover, obligation.denied(), Effort::Instant, most))
            }
            Purpose::Decreases | Purpose::DecreasesByStep => self.rule(
                obligation,
                self.refute(prover, obligation.denied(), Effort::Builtin, most.min(Effort::Brief)),
            ),
            Purpose::Safe(Condition { kind: Safety::Ends(def), .. }) if self.is_unfounded(*def) => {
                Ruling::Unfounded(*def)
            }
            Purpose::Establishes(_) | Purpose::Note(_) | Purpose::Safe(_) => {
                self.decide_claim(prover, obligation, most)
            }
        }
    }

    fn is_unfounded(&self, def: DefId) -> bool {
        let mut unfounded = self.translation.recursions().iter().filter(|it| it.domain == Domain::Unknown);
        unfounded.any(|recursion| recursion.members.iter().any(|member| member.def == def))
    }

    fn decide_claim(&self, prover: &mut Prover, obligation: &Obligation, most: Effort) -> Ruling {
        let goal = &obligation.goal;
        match informality(goal) {
            None if self.follows_locally(prover, obligation) => return Ruling::Holds,
            None if obligation
                .premise
                .iter()
                .chain(obligation.facts.iter())
                .any(|fact| fact.conjuncts().contains(goal)) =>
            {
                return Ruling::Holds;
            }
            None if self.keeps_itself(prover, obligation) => return Ruling::Holds,
            Some(Informal::Hole | Informal::Error) => return Ruling::Unfinished,
            Some(Informal::Prose) if strengthened(goal).as_bool() == Some(false) => return Ruling::Prose,
            None | Some(Informal::Prose) => {}
        }
        let denied = obligation.denied();
        let lacks_a_def = self.translation.recursions().iter().any(|it| it.domain == Domain::Unknown)
            && self.translation.withheld_in(&denied).is_some();
        // What is missing is more likely the reason than a search that is too short.
        let is_incomplete = lacks_a_def || self.informal_premise(obligation) == Some(Informal::Error);
        match self.refute(prover, denied, Effort::Builtin, if is_incomplete { Effort::Brief } else { most }) {
            Outcome::Unsat => self.unless_vacuous(prover, obligation),
            outcome @ (Outcome::Sat(_)
            | Outcome::Unconfirmed
            | Outcome::Unknown
            | Outcome::Pending
            | Outcome::NoSolver(_)
            | Outcome::TooLarge) => self.rule(obligation, outcome),
        }
    }

    /// Whether a condition late in a long triple follows from its two ends, which spares reading the middle.
    fn follows_locally(
        &self,
        prover: &mut Prover,
        Obligation { premise, facts, goal, .. }: &Obligation,
    ) -> bool {
        facts.len() > 8 * NEAR_AN_END
            && self.consistency == Consistency::Shown
            && self.translation.program.axioms.is_empty()
            && {
                let ends = facts[..NEAR_AN_END]
                    .iter()
                    .chain(&facts[facts.len() - NEAR_AN_END..])
                    .filter(|it| it.size() < LONG_ASSERTION);
                let denied = premise.iter().chain(ends).cloned().chain([!goal]);
                goal.as_bool() == Some(true)
                    || self.ask(prover, denied, Expect::ProofOnly, Effort::Builtin, Effort::Instant)
                        == Outcome::Unsat
            }
    }

    /// Whether a conjunct of a long assertion follows from what it said before, which spares reading the rest.
    fn keeps_itself(&self, prover: &mut Prover, obligation: &Obligation) -> bool {
        let (Purpose::Establishes(before) | Purpose::Note(before), [_, assertion, ..]) =
            (&obligation.purpose, &obligation.premise[..])
        else {
            return false;
        };
        assertion.conjuncts().len() > LONG_ASSERTION && assertion.conjuncts().contains(&before.term) && {
            let facts = obligation.facts.iter().cloned().chain([before.term.clone(), !&obligation.goal]);
            self.ask(prover, facts, Expect::ProofOnly, Effort::Builtin, Effort::Instant) == Outcome::Unsat
        }
    }

    /// The gravest informal part of what is known. An error in the background counts by [`Self::is_in_doubt`].
    pub fn informal_premise(&self, obligation: &Obligation) -> Option<Informal> {
        let background = self.translation.background();
        let mild =
            [Informal::Hole, Informal::Prose].into_iter().find(|kind| background.has_opaque(*kind as u8));
        let own = obligation.premise.iter().chain(obligation.facts.iter()).filter(|fact| *fact != background);
        own.filter_map(informality).max().max(mild)
    }

    fn rule(&self, obligation: &Obligation, outcome: Outcome) -> Ruling {
        let (premise, goal) = (self.informal_premise(obligation), informality(&obligation.goal));
        // A gap is worth showing even beside a hole in the assertion, since the user is about to fill that.
        let excused =
            if matches!(obligation.purpose, Purpose::Covered) { Informal::Hole } else { Informal::Prose };
        match outcome {
            Outcome::Unsat => Ruling::Holds,
            Outcome::Pending => Ruling::PENDING,
            _ if premise > Some(excused) || goal > Some(Informal::Prose) => Ruling::Unfinished,
            _ if self.unread.exists()
                && self.is_in_doubt(&relevant_variables(&obligation.roots(), &obligation.known())) =>
            {
                Ruling::Unfinished
            }
            _ if goal.is_some() => Ruling::Prose,
            Outcome::Sat(state) if premise.is_some() => Ruling::FailsFormally(state),
            Outcome::Sat(state)
                if obligation.is_refutable() && !obligation.roots().iter().any(is_informal) =>
            {
                Ruling::Fails(state)
            }
            open @ (Outcome::Sat(_)
            | Outcome::Unconfirmed
            | Outcome::Unknown
            | Outcome::NoSolver(_)
            | Outcome::TooLarge) => Ruling::Open(open),
        }
    }
}
