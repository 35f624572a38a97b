//! Runs the program against the checks that are not proved. A failing input tells a fault in the code from a weak
//! assertion, and settles a check that the prover could not.

use std::sync::Arc;

use crate::{Coverage, Status};
use liffig_infer::{Crash, Trials};
use liffig_logic::{Evaluator, Fingerprint, Term, fingerprint};
use liffig_semantics::{Condition, Safety, Translation, weakened};
use liffig_syntax::{LabelId, TripleId};
use liffig_verify::{Decided, Effort, Outcome, Proof, Prover, Purpose, Ruling, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Findings;

/// More checks than this are not traced; the first few say enough.
const MOST_TRACED: usize = 16;

/// By the block of an obligation, and its position there.
pub(crate) type Inputs = FxHashMap<(LabelId, usize), Crash>;

pub(crate) fn failing_inputs(proof: &mut Proof, prover: &mut Prover, findings: &mut Findings) -> Inputs {
    let program = proof.judge.translation.program;
    let mut inputs = Inputs::default();
    let blocks = program.labels.indices().filter(|_| !program.has_errors());
    let results = blocks.flat_map(|label| {
        proof.results(Unit::Block(label)).iter().enumerate().map(move |(at, it)| ((label, at), it))
    });
    let (places, suspects): (Vec<_>, Vec<Decided>) = results
        .filter(|(_, it)| is_suspect(proof, it))
        .take(MOST_TRACED)
        .map(|(place, it)| (place, it.clone()))
        .unzip();
    let keys = keys(proof, &suspects);
    let known: Option<Vec<Outcome>> = keys.iter().map(|key| prover.cache.recall(*key)).collect();
    if known.as_ref().is_some_and(|known| known.iter().all(|outcome| *outcome == Outcome::Unknown)) {
        return inputs;
    }
    if known.is_none() && prover.effort < Effort::Brief {
        findings.pending += 1;
        return inputs;
    }
    let as_run = Translation::for_running(program);
    let mut trials = Trials::new(&as_run, &suspects, prover.cancelled);
    match (&mut trials, known) {
        (None, _) => {}
        (Some(trials), None) => trials.search(),
        (Some(trials), Some(known)) => known.iter().for_each(|it| {
            if let Outcome::Sat(input) = it {
                trials.try_input((**input).clone())
            }
        }),
    }
    if (prover.cancelled)() {
        findings.pending += 1;
        return inputs;
    }
    for (number, (key, (label, position))) in keys.into_iter().zip(places).enumerate() {
        let crash = trials.as_ref().and_then(|trials| Some((trials, trials.found[number].as_ref()?)));
        prover
            .cache
            .remember(key, crash.map_or(Outcome::Unknown, |(_, crash)| Outcome::Sat(crash.initial.clone())));
        let Some((trials, crash)) = crash else { continue };
        inputs.insert((label, position), crash.clone());
        if trials.is_admitted(crash) && fits_assertion(proof, &as_run, crash) {
            proof.refute(Unit::Block(label), position, Arc::new(crash.trail.state.clone()));
        }
    }
    inputs
}

/// The triples of these blocks that have a counterexample, or in which a run breaks a check that is still pending.
pub(crate) fn false_triples(
    proof: &Proof,
    blocks: impl Iterator<Item = LabelId>,
    cancelled: &dyn Fn() -> bool,
) -> FxHashSet<TripleId> {
    let results: Vec<&Decided> = blocks.flat_map(|label| proof.results(Unit::Block(label))).collect();
    let failed = results.iter().filter(|it| matches!(it.ruling, Ruling::Fails(_)));
    let mut found: FxHashSet<TripleId> = failed.filter_map(|it| it.obligation.triple).collect();
    let is_open = |it: &&Decided| {
        it.ruling == Ruling::PENDING && it.obligation.triple.is_some_and(|it| !found.contains(&it))
    };
    let suspects: Vec<Decided> = results.into_iter().filter(is_open).take(MOST_TRACED).cloned().collect();
    let as_run = (!suspects.is_empty()).then(|| Translation::for_running(proof.judge.translation.program));
    if let Some(mut trials) = as_run.as_ref().and_then(|as_run| Trials::new(as_run, &suspects, cancelled)) {
        trials.search();
        let crashes = trials.found.iter().flatten().filter(|crash| trials.is_admitted(crash));
        found.extend(crashes.filter_map(|crash| crash.trail.last));
    }
    found
}

fn is_suspect(proof: &Proof, Decided { obligation, ruling }: &Decided) -> bool {
    let is_open = || match (obligation.triple, obligation.label) {
        (Some(triple), _) => proof.status(triple) == Status::Unproved,
        (None, label) => label.is_some_and(|label| proof.coverage(label) == Coverage::Unproved),
    };
    match (ruling, &obligation.purpose) {
        (Ruling::Fails(_), Purpose::Covered)
        | (_, Purpose::Safe(Condition { kind: Safety::Ends(_), .. })) => false,
        (Ruling::Fails(_), _) => true,
        (Ruling::FailsFormally(_), _) => obligation.is_refutable() && is_open(),
        (ruling, _) => matches!(ruling, Ruling::Open(outcome) if *outcome != Outcome::TooLarge) && is_open(),
    }
}

/// Whether the state from which the run fails fits its label, prose apart: by evaluation, or since all before it is proved.
fn fits_assertion(proof: &Proof, as_run: &Translation, Crash { trail, .. }: &Crash) -> bool {
    trail.taken.iter().all(|triple| proof.status(*triple) == Status::Proved)
        || Evaluator::new(as_run.theory(), &trail.state).truth(&weakened(as_run.assertion(trail.label)))
            == Ok(true)
}

/// The search depends on the whole program.
fn keys(proof: &Proof, suspects: &[Decided]) -> Vec<Fingerprint> {
    let program = proof.judge.translation.program;
    let number = |id: Option<usize>| id.unwrap_or(usize::MAX) as Fingerprint;
    let own = |Decided { obligation, .. }: &Decided| {
        let place =
            [obligation.label.map(|it| it.index()), obligation.triple.map(|it| it.index())].map(number);
        fingerprint(obligation.roots().iter().map(Term::fingerprint).chain(place))
    };
    let ends = program
        .triples
        .iter()
        .flat_map(|triple| [triple.source, program.target(triple)])
        .chain([program.start]);
    let text = program
        .labels
        .indices()
        .map(|label| proof.digest(label))
        .chain(ends.map(|it| number(it.map(LabelId::index))));
    // A run goes through the bodies of the callees, of which no digest knows.
    let bodies = (program.calls().next().is_some() && !suspects.is_empty())
        .then(|| liffig_logic::fingerprint_of_bytes(program.text.as_bytes()));
    let whole =
        if suspects.is_empty() { 0 } else { fingerprint(text.chain(bodies).chain(suspects.iter().map(own))) };
    suspects.iter().map(|suspect| fingerprint([whole, own(suspect)])).collect()
}
