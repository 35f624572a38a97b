//! Says why a check is not proved, and guesses what makes it hard, so that the message can say what would help.

use liffig_logic::builtin::Expect;
use liffig_logic::{Evaluator, Meaning, Op, Term};
use liffig_semantics::Translation;
use liffig_syntax::{CommandKind, Span, TripleId};
use liffig_verify::{Effort, Judge, Obligation, Outcome, Prover, Ruling};

use crate::{Obstacle, Reason};

/// With so many commands that change something, a label halfway is likely to help.
const MANY_COMMANDS: usize = 5;

pub(crate) fn reason(judge: &Judge, prover: &mut Prover, obligation: &Obligation, ruling: &Ruling) -> Reason {
    let (translation, denied) = (judge.translation, obligation.denied());
    match ruling {
        Ruling::Prose => Reason::Prose,
        Ruling::FailsFormally(_) => Reason::InformalPremise,
        Ruling::Unfounded(def) => Reason::UnfoundedDef(translation.program.defs[*def].name.clone()),
        Ruling::Vacuous | Ruling::Open(Outcome::Sat(_) | Outcome::TooLarge) => Reason::NotImplied,
        _ if let Some(name) = translation.withheld_in(&denied) => Reason::UnfoundedDef(name),
        _ if let Some(axiom) = axiom_in_the_way(judge, prover, &denied) => Reason::Axiom(axiom),
        Ruling::Open(Outcome::Unconfirmed) => Reason::Unconfirmed,
        _ => Reason::Undecided(obstacle(translation, &denied, obligation.triple)),
    }
}

/// An axiom that is all that keeps a state from being a counterexample.
fn axiom_in_the_way(judge: &Judge, prover: &mut Prover, facts: &[Term]) -> Option<Span> {
    let bearing = Some(judge.axioms_bearing_on(facts)).filter(|axioms| !axioms.is_empty())?;
    let rest = judge.without_axioms(facts);
    let Outcome::Sat(state) = judge.ask(prover, rest, Expect::ModelOnly, Effort::Instant, Effort::Builtin)
    else {
        return None;
    };
    let mut evaluator = Evaluator::new(judge.translation.theory(), &state);
    bearing.into_iter().find(|(_, axiom)| evaluator.truth(axiom) != Ok(true)).map(|(span, _)| span)
}

/// The last of the `facts` is the denied claim, and says the most.
fn obstacle(translation: &Translation, facts: &[Term], triple: Option<TripleId>) -> Obstacle {
    let commands = triple.iter().flat_map(|triple| &translation.program.triples[*triple].commands);
    let changes =
        commands.filter(|it| matches!(it.kind, CommandKind::Assign(_) | CommandKind::Swap(..))).count();
    let hardest = |facts: &[Term]| {
        let has = |test: fn(&Term) -> bool| facts.iter().any(|fact| fact.any(&mut |part| test(part)));
        let mut used = translation.theory().used_by(facts).into_iter();
        match used.find(|(_, function)| matches!(function.meaning, Meaning::Defined { .. })) {
            Some((name, _)) => Some(Obstacle::Recursion(name.clone())),
            None if has(Term::is_fold) => Some(Obstacle::Aggregate),
            None if has(Term::is_nonlinear) => Some(Obstacle::Nonlinear),
            None if changes >= MANY_COMMANDS => Some(Obstacle::ManyCommands(changes)),
            // The claim is denied, so this is an `exists` that must be shown.
            None if facts.len() == 1 && has(|part| *part.op() == Op::Forall) => Some(Obstacle::Existence),
            None if has(|part| !part.is_ground()) => Some(Obstacle::Quantifiers),
            None => None,
        }
    };
    hardest(&facts[facts.len().saturating_sub(1)..]).or_else(|| hardest(facts)).unwrap_or(Obstacle::ManyCases)
}
