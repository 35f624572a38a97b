//! Decides every obligation of one triple by itself, where a report stops at the first that fails.

use liffig_infer::Admitted;
use liffig_logic::Term;
use liffig_syntax::{Program, Span, TripleId};
use liffig_verify::{Consistency, Effort, Judge, Obligation, Prover, Purpose, Ruling, obligations};

use crate::obstacle::reason;
use crate::witness::Scene;
use crate::{Claim, Reason, Witness};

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
    if triple.source.is_none_or(|label| program.labels[label].is_duplicate) {
        return Vec::new();
    }
    let translation = &Admitted::new(program, prover).translation;
    let judge = Judge::new(translation, prover);
    let mut doubted = Vec::new();
    let decide = |mut obligation: Obligation| {
        let standing = standing(&judge, prover, &mut obligation, &doubted);
        if standing != Standing::Proved && !obligation.is_final() {
            doubted.push(obligation.goal.clone());
        }
        Decision { claim: Claim::of(&obligation, program), span: obligation.span, standing }
    };
    let all = obligations(translation, triple, Some(id), &translation.path(triple)).into_iter();
    all.filter(|it| !matches!(it.purpose, Purpose::Finished)).map(decide).collect()
}

/// A witness passes the `doubted` conditions, as a run that gets so far must. A proof does without them.
fn standing(judge: &Judge, prover: &mut Prover, obligation: &mut Obligation, doubted: &[Term]) -> Standing {
    if matches!(judge.consistency, Consistency::Contradiction(_)) {
        return Standing::Vacuous;
    }
    match judge.decide(prover, obligation, Effort::Brief) {
        Ruling::Holds if obligation.facts.iter().any(|fact| doubted.contains(fact)) => {
            let sure = obligation.facts.iter().filter(|fact| !doubted.contains(fact));
            obligation.facts = sure.cloned().collect::<Vec<_>>().into();
            match judge.decide(prover, obligation, Effort::Brief) {
                Ruling::Holds => Standing::Proved,
                ruling if ruling == Ruling::PENDING => Standing::Pending,
                _ => Standing::Conditional,
            }
        }
        Ruling::Holds => Standing::Proved,
        // Unlike a diagnostic's, this witness has every change, not only those that the claim mentions.
        Ruling::Fails(state) => {
            let scene = Scene {
                translation: judge.translation,
                state: &state,
                roots: &obligation.roots(),
                known: &obligation.known(),
            };
            Standing::False(scene.witness(&obligation.updates, None))
        }
        Ruling::Unfinished => Standing::Unfinished,
        Ruling::Vacuous => Standing::Vacuous,
        ruling if ruling == Ruling::PENDING => Standing::Pending,
        ruling => Standing::Unproved(reason(judge, prover, obligation, &ruling)),
    }
}
