//! That a run never ends, by a closed recurrent set (Chen, Cook, Fuhs, Nimkar and O'Hearn, 2014).
//!
//! The set is a formula for each of some labels. In each of its states some triple is enabled, and the first such, which
//! is the one that `run` takes, is safe and true and leads into the set again, whatever it chooses. So a run that is in the
//! set once neither halts nor fails.

use liffig_logic::{Evaluator, State, Term};
use liffig_semantics::{Paths, StepKind, Translation};
use liffig_syntax::{End, LabelId, TripleId};

use crate::decide::decide_certified;
use crate::{Obligation, Prover, Purpose, Ruling, block};

/// For each triple of a label: that no earlier one is enabled.
pub fn turns(translation: &Translation, paths: &Paths, label: LabelId) -> Vec<(TripleId, Term)> {
    let triples = &translation.program.labels[label].triples;
    let passed_over = |count: usize| Term::all(triples[..count].iter().map(|it| !paths[*it].enabled()));
    triples.iter().enumerate().map(|(position, triple)| (*triple, passed_over(position))).collect()
}

fn obligations(translation: &Translation, paths: &Paths, set: &[(LabelId, Term)]) -> Vec<Obligation> {
    let (program, mut all) = (translation.program, Vec::new());
    for (label, formula) in set {
        let own = || program.labels[*label].triples.iter().map(|triple| &paths[*triple]);
        let definitions = own().flat_map(|path| path.definitions());
        let known: Vec<Term> =
            translation.premise(*label).into_iter().chain([formula.clone()]).chain(definitions).collect();
        all.push(Obligation::new(Purpose::Covered, known.clone(), Term::some(own().map(|it| it.enabled()))));
        for (id, turn) in turns(translation, paths, *label) {
            let (triple, path) = (&program.triples[id], &paths[id]);
            // A callee may not keep its contract.
            let calls = path.steps.iter().any(|step| matches!(step.kind, StepKind::Call(_)));
            let next =
                set.iter().find(|(it, _)| !calls && matches!(triple.end, End::Goto(to, _) if to == *it));
            let stays = match next {
                Some((_, formula)) => {
                    Obligation::new(Purpose::Ranks, path.facts().collect(), path.before(formula))
                }
                None => Obligation::new(Purpose::Dead, Vec::new(), !path.enabled()),
            };
            let premise: Vec<Term> = known.iter().cloned().chain([turn]).collect();
            let own = block::obligations(translation, triple, Some(id), path).into_iter().chain([stays]);
            all.extend(own.map(|it| Obligation { premise: premise.clone(), ..it }));
        }
    }
    all
}

/// Whether a run is shown to go on for ever once it has come to `label` in `state`, from an input that fits the start.
/// That is said of the input only if no choice was made on the way.
pub fn never_ends(
    translation: &Translation,
    paths: &Paths,
    set: &[(LabelId, Term)],
    (label, state): (LabelId, &State),
    prover: &mut Prover,
) -> bool {
    let is_within = |(at, formula): &(LabelId, Term)| {
        let known = Term::all(translation.premise(label)).and(formula);
        *at == label && Evaluator::new(translation.theory(), state).truth(&known) == Ok(true)
    };
    !translation.program.has_errors()
        && set.iter().any(is_within)
        && obligations(translation, paths, set)
            .iter()
            .all(|it| decide_certified(translation, prover, it) == Ruling::Holds)
}
