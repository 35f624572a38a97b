//! Decides every obligation of one triple by itself, where a report stops at the first that fails.

use liffig_logic::Term;
use liffig_syntax::{LabelId, Program, Span, TripleId};

use super::triple::Ruling;
use super::{Checker, Obligation, obligations};
use crate::witness::Scene;
use crate::{Claim, Effort, Outcome, Paths, Prover, Reason, Semantics, Witness};

/// One safety condition, note or conjunct of the target.
#[derive(Clone, Debug)]
pub struct Decision {
    pub claim: Claim,
    /// Where a failure is marked.
    pub span: Span,
    pub standing: Standing,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    Proved,
    False(Witness),
    Unproved(Reason),
    /// It follows only with the help of an earlier note or safety condition that is not proved.
    Conditional,
    /// It follows only because the start assertion and the axioms rule out its premise.
    Vacuous,
    /// A hole or an error in an assertion is in the way.
    Unfinished,
    /// The prover was cancelled, or its effort was below [`Effort::Brief`].
    Pending,
}

/// In the order of [`obligations`]. What the cache lacks is tried briefly.
pub fn decisions(program: &Program, id: TripleId, prover: &mut Prover) -> Vec<Decision> {
    let triple = &program.triples[id];
    let Some(label) = triple.source.filter(|label| !program.labels[*label].is_duplicate) else {
        return Vec::new();
    };
    let (semantics, unfounded) = Semantics::checked(program, prover);
    let paths = Paths::new(&semantics);
    let mut checker = Checker::new(&semantics, &paths, prover);
    unfounded.into_iter().for_each(|recursion| checker.report_unfounded(recursion));
    let can_start = checker.check_start();
    let mut doubted = Vec::new();
    let decide = |mut obligation: Obligation| {
        let standing =
            if can_start { checker.standing(label, &mut obligation, &doubted) } else { Standing::Vacuous };
        if standing != Standing::Proved && !obligation.is_final() {
            doubted.push(obligation.goal.clone());
        }
        Decision { claim: obligation.claim(program), span: obligation.span, standing }
    };
    obligations(&semantics, triple, &paths[id]).into_iter().map(decide).collect()
}

impl Checker<'_, '_> {
    /// A witness passes the `doubted` conditions, as a run that gets so far must. A proof does without them.
    fn standing(&mut self, label: LabelId, obligation: &mut Obligation, doubted: &[Term]) -> Standing {
        match self.decide(label, obligation, Effort::Brief) {
            Ruling::Holds if obligation.facts.iter().any(|fact| doubted.contains(fact)) => {
                obligation.facts.retain(|fact| !doubted.contains(fact));
                match self.decide(label, obligation, Effort::Brief) {
                    Ruling::Holds => Standing::Proved,
                    Ruling::Open(Outcome::Pending) => Standing::Pending,
                    _ => Standing::Conditional,
                }
            }
            Ruling::Holds => Standing::Proved,
            // Unlike a diagnostic's, this witness has every change, not only those that the claim mentions.
            Ruling::Fails(_, state) => {
                let known = [self.semantics.premise(label), obligation.facts.clone()].concat();
                let roots: Vec<Term> = obligation.facts.iter().chain([&obligation.goal]).cloned().collect();
                let scene = Scene { semantics: self.semantics, state: &state, roots: &roots, known: &known };
                Standing::False(scene.witness(obligation.updates, None))
            }
            Ruling::Unproved(reason) => Standing::Unproved(reason),
            Ruling::Open(Outcome::Pending) => Standing::Pending,
            Ruling::Open(_) => {
                Standing::Unproved(Reason::Undecided(self.obstacle(&[!&obligation.goal], None)))
            }
            Ruling::Unfinished => Standing::Unfinished,
            Ruling::Vacuous => Standing::Vacuous,
        }
    }
}
