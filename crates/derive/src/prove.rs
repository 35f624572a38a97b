//! Takes a proposal to `verify`.

use liffig_check::{FindingKind, check};
use liffig_infer::translate;
use liffig_semantics::Translation;
use liffig_syntax::{LabelId, Program, TripleId, parse};
use liffig_verify::{Coverage, Duty, Effort, Proof, Prover, Purpose, Ruling, Unit};

/// The first triple that is not proved, as far as it is written.
pub(crate) struct Objection<S> {
    pub triple: TripleId,
    /// `None` if it is only undecided.
    pub counterexample: Option<S>,
}

/// To any of these triples. `import` is given a state at its label in which one fails.
pub(crate) fn objection<S>(
    program: &Program,
    triples: &[TripleId],
    prover: &mut Prover,
    import: impl Fn(&Translation, &liffig_logic::State) -> Option<S>,
) -> Option<Objection<S>> {
    let translation = &translate(program, prover);
    let proof = Proof::new(translation, prover);
    for &triple in triples {
        let all = liffig_verify::obligations(
            translation,
            &program.triples[triple],
            Some(triple),
            &proof.paths[triple],
        );
        let has_hole = program.triples[triple].has_hole();
        let mut open: Vec<_> =
            all.iter().filter(|it| !(has_hole && matches!(it.purpose, Purpose::Finished))).collect();
        // A counterexample to one conjunct spares the long search for a proof of another.
        for effort in [Effort::Builtin, Effort::Thorough] {
            let mut undecided = Vec::new();
            for obligation in open {
                match proof.judge.decide(&mut prover.at_most(effort), obligation, Effort::Thorough) {
                    Ruling::Holds => {}
                    Ruling::Fails(state) | Ruling::FailsFormally(state) => {
                        return Some(Objection { triple, counterexample: import(translation, &state) });
                    }
                    _ if effort == Effort::Builtin => undecided.push(obligation),
                    _ => return Some(Objection { triple, counterexample: None }),
                }
            }
            open = undecided;
        }
    }
    None
}

/// Whether the guards of a label cover its assertion, and are safe.
pub(crate) fn has_sound_guards(program: &Program, label: LabelId, prover: &mut Prover) -> bool {
    let translation = &translate(program, prover);
    let mut proof = Proof::new(translation, prover);
    proof.check_block(label, Duty::Cover, prover);
    let is_settled = |it: &liffig_verify::Decided| matches!(it.ruling, Ruling::Holds | Ruling::Unfinished);
    proof.coverage(label) == Coverage::Covered && proof.results(Unit::Block(label)).iter().all(is_settled)
}

/// How many loops and recursions of the file are not shown to end.
pub(crate) fn endless(text: &str, prover: &mut Prover) -> usize {
    let report = check(&parse(text), prover, None);
    let findings = report.with_others().flat_map(|it| &it.findings);
    findings
        .filter(|it| matches!(it.kind, FindingKind::MayNotTerminate { .. } | FindingKind::EndlessCalls(_)))
        .count()
}

pub(crate) fn has_new_errors(before: &Program, after: &Program) -> bool {
    let errors = |program: &Program| program.problems_of_file().filter(|it| it.kind.is_error()).count();
    errors(after) > errors(before)
}
