//! One thing to be shown, as data.

use std::ops::Deref;
use std::sync::Arc;

use liffig_logic::Term;
use liffig_semantics::{Condition, Goal, Updates};
use liffig_syntax::{LabelId, Span, TripleId};

/// `premise` and `facts` must imply `goal`. All three speak of the same state.
#[derive(Clone, Debug)]
pub struct Obligation {
    pub purpose: Purpose,
    /// What is known at `label`: the background, then its assertion.
    pub premise: Vec<Term>,
    /// What has been tested or shown on the way from there.
    pub facts: Facts,
    pub goal: Term,
    pub label: Option<LabelId>,
    pub triple: Option<TripleId>,
    /// Where a failure is marked.
    pub span: Span,
    /// What has changed by the point where the goal must hold.
    pub updates: Updates,
}

/// The first so many of a list. The obligations of one triple share the list, which keeps them linear in its length.
#[derive(Clone, Debug)]
pub struct Facts(pub(crate) Arc<[Term]>, pub(crate) usize);

impl Deref for Facts {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.0[..self.1]
    }
}

impl From<Vec<Term>> for Facts {
    fn from(all: Vec<Term>) -> Facts {
        let count = all.len();
        Facts(all.into(), count)
    }
}

#[derive(Clone, Debug)]
pub enum Purpose {
    /// One conjunct of the target's assertion.
    Establishes(Goal),
    Note(Goal),
    Safe(Condition),
    /// Some triple of the label is enabled.
    Covered,
    /// Stands for text that is missing or broken. It never holds.
    Finished,
    /// The triple is never enabled, so no measure need fall on it.
    Dead,
    /// A written measure falls round its loop, and is not negative.
    Decreases,
    /// A written measure that is a real falls by a fixed step.
    DecreasesByStep,
    /// A measure falls, does not rise, or is bounded below, on one transition.
    Ranks,
    /// A recursive call keeps to the domain of its `def`.
    InDomain,
    /// The step of an induction that gives a lemma.
    InductionStep,
    /// A lemma, with no induction.
    Lemma,
}

impl Obligation {
    pub fn new(purpose: Purpose, facts: Vec<Term>, goal: Term) -> Obligation {
        Obligation {
            purpose,
            premise: Vec::new(),
            facts: facts.into(),
            goal,
            label: None,
            triple: None,
            span: Span::default(),
            updates: Vec::new(),
        }
    }

    pub fn known(&self) -> Vec<Term> {
        [&self.premise[..], &self.facts].concat()
    }

    /// Formulas that are unsatisfiable exactly if it holds.
    pub fn denied(&self) -> Vec<Term> {
        self.premise.iter().chain(self.facts.iter()).cloned().chain([!&self.goal]).collect()
    }

    /// What a counterexample is about.
    pub fn roots(&self) -> Vec<Term> {
        self.facts.iter().chain([&self.goal]).cloned().collect()
    }

    /// Whether it is a conjunct of the target's assertion.
    pub fn is_final(&self) -> bool {
        matches!(self.purpose, Purpose::Establishes(_))
    }

    /// Whether a state that breaks it shows a fault in the program, and not just in a certificate.
    pub fn is_refutable(&self) -> bool {
        match &self.purpose {
            Purpose::Establishes(_)
            | Purpose::Note(_)
            | Purpose::Covered
            | Purpose::Decreases
            | Purpose::Lemma => true,
            Purpose::Safe(condition) => condition.is_exact(),
            Purpose::Finished
            | Purpose::Dead
            | Purpose::DecreasesByStep
            | Purpose::Ranks
            | Purpose::InDomain
            | Purpose::InductionStep => false,
        }
    }
}
