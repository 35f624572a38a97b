//! Finds the guards that can never hold, and the assertions that no state fits.

use crate::Contradiction;
use liffig_syntax::{CommandKind, LabelId, Span, Triple};
use liffig_verify::termination::dead;
use liffig_verify::{Outcome, Proof, Prover};

use crate::{FindingKind, Findings};

pub(crate) fn examine(proof: &mut Proof, prover: &mut Prover, findings: &mut Findings, label: LabelId) {
    let (translation, key) = (proof.judge.translation, proof.digest(label));
    let (program, declared) = (translation.program, &translation.program.labels[label]);
    if proof.uses_memory && prover.cache.recall_memo(key).is_some() {
        return;
    }
    // Nothing rests on a guard being reachable, so the solver is not kept long at it.
    let denials = declared.triples.iter().map(|triple| dead(translation, &proof.paths, *triple).denied());
    let mut outcomes: Vec<Outcome> = denials.map(|facts| proof.judge.find_model(prover, facts)).collect();
    let dead: Vec<_> = declared
        .triples
        .iter()
        .zip(&outcomes)
        .filter(|(_, it)| **it == Outcome::Unsat)
        .map(|(it, _)| *it)
        .collect();
    dead.iter().for_each(|triple| proof.check_dead(*triple, prover));
    let is_entered = outcomes.iter().any(|outcome| matches!(outcome, Outcome::Sat(_)));
    let assertion = (!is_entered).then(|| proof.judge.find_model(prover, translation.premise(label)));
    match assertion {
        Some(Outcome::Unsat) => findings.add(
            FindingKind::Contradiction(Contradiction::Assertion),
            declared.name_span,
            Some(label),
            None,
        ),
        Some(Outcome::Pending) => {}
        _ => dead.iter().for_each(|it| {
            findings.add(
                FindingKind::UnreachableGuard,
                guard_span(&program.triples[*it]),
                Some(label),
                Some(*it),
            )
        }),
    }
    outcomes.extend(assertion);
    findings.pending += outcomes.iter().filter(|outcome| **outcome == Outcome::Pending).count();
    if proof.uses_memory
        && !outcomes
            .iter()
            .any(|outcome| matches!(outcome, Outcome::Unsat | Outcome::Pending | Outcome::NoSolver(_)))
    {
        prover.cache.remember_memo(key, [].into());
    }
}

fn guard_span(triple: &Triple) -> Span {
    let tests = triple.commands.iter().filter(|command| matches!(command.kind, CommandKind::Test(_)));
    tests.map(|test| test.span).reduce(Span::cover).unwrap_or(triple.span)
}
