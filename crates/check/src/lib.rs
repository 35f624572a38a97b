//! Checks a program, and explains what is not proved.
//!
//! It takes measures and lemmas from `infer` to `verify`, whose conclusion is the verdict. The rest is advice: dead
//! guards, missing cases, witnesses and failing inputs.

mod audit;
mod blame;
mod dead_triples;
mod file;
mod findings;
mod guards;
mod loops;
mod obstacle;
mod reachability;
mod report;
mod standing;
mod survey;
mod witness;

use liffig_infer::Admitted;
use liffig_syntax::Program;
use liffig_verify::{Consistency, Duty, Effort, Proof, Prover, Ruling, Unit};

pub use audit::{Audit, audit, smt_script};
pub use dead_triples::Dead;
use findings::Findings;
pub use liffig_semantics::Safety;
pub use liffig_verify::{Contradiction, Coverage, Status, Verdict};
pub use report::*;
pub use standing::{Decision, Standing, decisions};
use survey::Survey;
pub use witness::Witness;

/// Checks `program` and its others as far as the prover's effort allows, the block at byte `focus` first.
pub fn check(program: &Program, prover: &mut Prover, focus: Option<usize>) -> Report {
    let mut asked = 0;
    let check_part = |part| {
        let admitted = Admitted::new(part, prover);
        let mut proof = Proof::new(&admitted.translation, prover);
        let report = complete(&admitted, &mut proof, prover, focus);
        asked += proof.asked();
        drop(proof);
        (admitted, report)
    };
    let (parts, mut reports): (Vec<_>, Vec<_>) = program.with_others().map(check_part).unzip();
    let recursions = file::recursions(&parts, &mut reports, prover);
    prover.cache.age(asked);
    file::joined(program, reports, &recursions)
}

/// Fills the ledger, and reports on it.
fn complete(admitted: &Admitted, proof: &mut Proof, prover: &mut Prover, focus: Option<usize>) -> Report {
    let program = admitted.translation.program;
    let mut findings = Findings::new(admitted);
    findings.report_start(&proof.judge, prover);
    for (position, lemma) in admitted.lemmas.iter().enumerate() {
        proof.enter_lemma(lemma);
        findings.report_lemma(&proof.judge, prover, position, lemma.decided());
    }
    if program.start.is_some() && !matches!(proof.judge.consistency, Consistency::Contradiction(_)) {
        let survey = Survey::new(program);
        let first = focus.and_then(|offset| program.label_at(offset));
        let labels = first.into_iter().chain(program.labels.indices().filter(|label| Some(*label) != first));
        let labels: Vec<_> = labels.filter(|label| !program.labels[*label].is_duplicate).collect();
        let mut hard = Vec::new();
        for &label in &labels {
            let duty = survey.duty(proof, label);
            if duty != Duty::JustAName {
                guards::examine(proof, prover, &mut findings, label);
            }
            proof.check_block(label, duty, &mut prover.at_most(Effort::Brief));
            let is_pending = proof.results(Unit::Block(label)).iter().any(|it| it.ruling == Ruling::PENDING);
            hard.extend((is_pending && prover.effort > Effort::Brief).then_some((label, duty)));
        }
        // A run finds in milliseconds a fault on which the long searches would spend seconds.
        proof.doomed = blame::false_triples(proof, hard.iter().map(|(label, _)| *label), prover.cancelled);
        hard.into_iter().for_each(|(label, duty)| proof.check_block(label, duty, prover));
        proof.doomed.clear();
        let inputs = blame::failing_inputs(proof, prover, &mut findings);
        labels.iter().for_each(|label| findings.report_block(proof, prover, *label, &inputs));
        reachability::examine(proof, &survey, &mut findings);
        loops::check(proof, prover, &mut findings);
    }
    findings.into_report(proof)
}
