//! Which variables matter: those whose values can reach a test, a condition or an assertion (strong liveness).

use liffig_logic::Term;
use liffig_semantics::{Paths, StepKind, Translation, Updates};
use liffig_syntax::{Body, IndexVec, LabelId};
use liffig_verify::termination::Transition;

/// Adds to `live` the variables of `terms`, and says whether any is new.
fn absorb(live: &mut Vec<Term>, terms: &[Term]) -> bool {
    let new: Vec<Term> = Term::free_variables(terms).into_iter().filter(|it| !live.contains(it)).collect();
    live.extend_from_slice(&new);
    !new.is_empty()
}

fn before(variables: &[Term], updates: &Updates) -> Vec<Term> {
    variables.iter().map(|it| it.substitute(updates)).collect()
}

/// At each label. Code that is still to be written may read anything.
pub(crate) fn live(translation: &Translation, paths: &Paths) -> IndexVec<LabelId, Vec<Term>> {
    let program = translation.program;
    let mut live = program.per_label(Vec::new());
    for (id, label) in program.labels.iter_enumerated() {
        let is_open = matches!(label.body, Body::Hole(_))
            || label.triples.iter().any(|it| program.triples[*it].has_hole());
        let steps = label.triples.iter().flat_map(|triple| &paths[*triple].steps);
        let read = steps.filter(|it| !matches!(it.kind, StepKind::Print)).map(|it| it.term.clone());
        let measure = label.decreases.iter().flat_map(|it| &it.measure).map(|it| translation.term(it));
        let anything = translation.variables().filter(|_| is_open).cloned();
        let own = read.chain(measure).chain(anything).chain([translation.assertion(id).clone()]);
        absorb(&mut live[id], &own.collect::<Vec<_>>());
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (id, triple) in program.triples.iter_enumerated().rev() {
            if let (Some(source), Some(target)) = (triple.source, program.target(triple)) {
                let needed = before(&live[target], &paths[id].updates);
                has_grown |= absorb(&mut live[source], &needed);
            }
        }
    }
    live
}

/// The program's variables on which it depends whether a run stays in the loop, in the order of the text.
pub(crate) fn deciding(translation: &Translation, part: &[&Transition]) -> Vec<Term> {
    let triples = part.iter().flat_map(|it| &it.triples);
    let tests = triples.map(|triple| translation.path(&translation.program.triples[*triple]).enabled());
    let mut live = Term::free_variables(&tests.collect::<Vec<_>>());
    // A constant that only an assertion relates to them may be their bound.
    let facts = || part.iter().flat_map(|it| &it.facts).flat_map(Term::conjuncts).filter(|it| it.is_ground());
    loop {
        let related = facts().filter(|fact| live.iter().any(|it| fact.contains(it))).cloned();
        let feeding: Vec<Term> =
            part.iter().flat_map(|it| before(&live, &it.updates)).chain(related).collect();
        if !absorb(&mut live, &feeding) {
            return translation.variables().filter(|it| live.contains(it)).cloned().collect();
        }
    }
}
