//! Turns an argument that a loop ends into obligations. The program's assertions are taken to hold where they stand.

mod graph;
mod rank;
mod recurrence;
mod reduction;

use liffig_logic::Term;
use liffig_semantics::{Paths, StepKind, Translation, is_informal};
use liffig_syntax::{End, LabelId, TripleId};

use crate::{Obligation, Purpose};
pub use graph::{Transition, cyclic_parts, never_follows, rounds, successions};
pub use rank::{Measure, Rank};
pub use recurrence::{never_ends, turns};
pub use reduction::{Reduction, reduced};

/// Why no run stays for ever within a strongly connected set of triples.
#[derive(Clone, Debug)]
pub enum Argument {
    /// Every cycle passes this label, and its `decreases` falls on every way round.
    Written(LabelId),
    Reductions(Vec<Reduction>),
}

/// The triples that lead to a label, each as a transition of which nothing is known yet.
pub fn jumps(translation: &Translation) -> impl Iterator<Item = Transition> {
    translation.program.triples.iter_enumerated().filter_map(|(id, triple)| {
        let (Some(from), End::Goto(to, _)) = (triple.source, triple.end) else { return None };
        // What is unfinished keeps the verdict from `proved` in any case.
        (!triple.is_broken && !triple.has_hole()).then(|| Transition {
            from: from.index(),
            to: to.index(),
            facts: Vec::new(),
            updates: Vec::new(),
            unknowns: Vec::new(),
            triples: vec![id],
        })
    })
}

/// One of the [`jumps`], with what is known when it is taken and what it changes.
pub fn transition(translation: &Translation, paths: &Paths, jump: &Transition) -> Transition {
    let path = &paths[jump.triples[0]];
    let (mut facts, mut renamed) = (translation.premise(jump.from.into()), Vec::new());
    // This keeps apart what two triples leave open.
    let apart = |it: &Term| {
        let name = format!("{}@{}", it.as_variable().map_or("", |name| name), jump.triples[0].index());
        (it.clone(), Term::variable(name, it.sort()))
    };
    for step in &path.steps {
        let named = if let StepKind::Define(name) = &step.kind { Some(name) } else { None };
        renamed.extend(step.unknowns().into_iter().chain(named).map(apart));
        facts.extend(step.fact().map(|fact| fact.substitute(&renamed)));
    }
    let updates = path.updates.iter().map(|(variable, value)| (variable.clone(), value.substitute(&renamed)));
    let unknowns = renamed.iter().map(|(_, new)| new.clone()).collect();
    Transition { facts, updates: updates.collect(), unknowns, ..jump.clone() }
}

/// That the tests of a triple never pass.
pub fn dead(translation: &Translation, paths: &Paths, id: TripleId) -> Obligation {
    let (path, triple) = (&paths[id], &translation.program.triples[id]);
    let premise = triple.source.map_or_else(Vec::new, |label| translation.premise(label));
    let obligation = Obligation::new(Purpose::Dead, path.definitions().collect(), !path.enabled());
    Obligation { premise, label: triple.source, triple: Some(id), span: triple.span, ..obligation }
}

/// `None` if the argument does not fit the loop.
pub(crate) fn obligations(
    translation: &Translation,
    part: &[&Transition],
    argument: &Argument,
) -> Option<Vec<Obligation>> {
    match argument {
        Argument::Written(label) => {
            written(translation, part, *label).filter(|_| reduction::cuts_every_cycle(part, &[label.index()]))
        }
        Argument::Reductions(reductions) => reduced(translation, part.to_vec(), reductions.iter().cloned()),
    }
}

/// That the `decreases` of a label falls on every way round within `part`. `None` if there are too many ways.
pub fn written(translation: &Translation, part: &[&Transition], label: LabelId) -> Option<Vec<Obligation>> {
    let decreases = translation.program.labels[label].decreases.as_ref()?;
    let measure: Vec<Term> = decreases.measure.iter().map(|expr| translation.term(expr)).collect();
    measure.iter().all(|term| term.sort().is_number() && !is_informal(term)).then_some(())?;
    let mut all = Vec::new();
    for round in rounds(part, &[label.index()])? {
        // Some component that is not negative falls, and none before it rises.
        let lexicographic = |falls: &dyn Fn(&Term, &Term) -> Term| {
            measure.iter().rev().fold(Term::bool(false), |later, before| {
                let after = before.substitute(&round.updates);
                Term::int(0).le(before).and(&falls(before, &after)).or(&after.le(before).and(&later))
            })
        };
        let at_all = lexicographic(&|before, after| after.lt(before));
        let by_step = lexicographic(&|before, after| rank::falls(translation, before, after));
        let by_step = (by_step != at_all).then_some((Purpose::DecreasesByStep, by_step));
        all.extend([(Purpose::Decreases, at_all)].into_iter().chain(by_step).map(|(purpose, goal)| {
            Obligation {
                premise: round.facts.clone(),
                label: Some(label),
                span: decreases.span,
                updates: round.updates.clone(),
                ..Obligation::new(purpose, Vec::new(), goal)
            }
        }));
    }
    Some(all)
}
