//! What must be shown of one triple.

use liffig_logic::Term;
use liffig_syntax::{CommandKind, Form, LabelId, Name, Program, Span, Triple, TripleId};

use crate::trials::{Suspect, Symptom};
use crate::{Claim, Goal, Path, Safety, Semantics, StepKind, Updates};

/// The label's premise and `facts` must imply `goal`; all three speak of the state at the label.
pub struct Obligation<'a> {
    pub facts: Vec<Term>,
    pub goal: Term,
    /// Where a failure is marked.
    pub span: Span,
    /// What has changed by the point where the goal must hold.
    pub updates: &'a Updates,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Step(&'a StepKind),
    Target(&'a Goal),
}

impl Obligation<'_> {
    pub fn claim(&self, program: &Program) -> Claim {
        match self.origin {
            Origin::Target(goal) => Claim::Establishes(goal.conjunct(program)),
            Origin::Step(StepKind::Note(goal)) => Claim::Note(goal.conjunct(program)),
            Origin::Step(StepKind::Safe(condition)) => condition.claim(program),
            Origin::Step(_) => Claim::Covered,
        }
    }

    pub fn is_safety(&self) -> bool {
        matches!(self.origin, Origin::Step(StepKind::Safe(_)))
    }

    /// Whether it is a conjunct of the target's assertion.
    pub fn is_final(&self) -> bool {
        matches!(self.origin, Origin::Target(_))
    }

    /// Whether a state that breaks the goal really makes the triple fail.
    pub(super) fn is_refutable(&self) -> bool {
        !matches!(self.origin, Origin::Step(StepKind::Safe(condition)) if !condition.is_exact())
    }

    pub(super) fn suspect(&self, label: LabelId, triple: TripleId) -> Suspect {
        let symptom = match self.origin {
            Origin::Target(goal) | Origin::Step(StepKind::Note(goal)) => Symptom::False(goal.span),
            Origin::Step(StepKind::Safe(condition)) => {
                Symptom::Unsafe(condition.kind.clone(), condition.is_exact().then_some(self.span))
            }
            Origin::Step(_) => Symptom::Stuck,
        };
        let facts = self.facts.iter().cloned().chain([!&self.goal]).collect();
        Suspect { label, triple: Some(triple), symptom, facts, example: None }
    }

    /// The recursive `def` that must be shown to end.
    pub(super) fn callee(&self) -> Option<&Name> {
        match self.origin {
            Origin::Step(StepKind::Safe(condition)) if let Safety::Ends { def } = &condition.kind => {
                Some(def)
            }
            _ => None,
        }
    }

    /// The goal as it is written, in terms of the state where it must hold.
    pub(super) fn as_written(&self) -> Option<&Term> {
        match self.origin {
            Origin::Target(goal) | Origin::Step(StepKind::Note(goal)) => Some(&goal.term),
            Origin::Step(_) => None,
        }
    }
}

/// Safety conditions and notes in order, then the conjuncts of the target unless a hole comes first.
pub fn obligations<'a>(semantics: &'a Semantics, triple: &Triple, path: &'a Path) -> Vec<Obligation<'a>> {
    let (mut all, mut facts) = (Vec::new(), Vec::new());
    for step in &path.steps {
        if matches!(step.kind, StepKind::Safe(_) | StepKind::Note(_)) && !facts.contains(&step.term) {
            let origin = Origin::Step(&step.kind);
            all.push(Obligation {
                facts: facts.clone(),
                goal: step.term.clone(),
                span: step.span,
                updates: &step.so_far,
                origin,
            });
        }
        facts.extend(step.fact());
    }
    let target = semantics.program.target(triple).filter(|_| !triple.has_hole() && !triple.is_broken);
    let span = command_span(triple);
    all.extend(target.into_iter().flat_map(|target| semantics.goals(target)).map(|goal| Obligation {
        facts: facts.clone(),
        goal: path.before(&goal.term),
        span,
        updates: &path.updates,
        origin: Origin::Target(goal),
    }));
    all
}

/// What follows the guard; where nothing but tests is written, all of the triple.
fn command_span(triple: &Triple) -> Span {
    let first = triple.commands.iter().find(|command| !matches!(command.kind, CommandKind::Test(_)));
    match (first, triple.form) {
        (Some(first), _) => first.span.cover(triple.end_span),
        (None, Form::Triple { .. }) => triple.span,
        (None, _) => triple.end_span,
    }
}
