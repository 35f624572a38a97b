//! Turns an argument that a loop ends into obligations. The program's assertions are taken to hold where they stand.

mod graph;
mod rank;

use liffig_logic::Term;
use liffig_semantics::{Informal, Paths, StepKind, Translation, is_informal};
use liffig_syntax::{End, LabelId, TripleId};

use crate::{Obligation, Purpose};
pub use graph::{Transition, cyclic_parts, line_graph, never_follows, rounds, successions};
pub use rank::{Rank, ranking_obligations};

/// Why no run stays for ever within a strongly connected set of triples.
#[derive(Clone, Debug)]
pub enum Argument {
    /// Every cycle passes this label, and its `decreases` falls on every way round.
    Written(LabelId),
    /// Of the triples themselves; or, given labels that every cycle passes, of the ways from one of those to the next.
    Ranking { cut_points: Option<Vec<usize>>, ranks: Vec<Rank> },
    /// Some triples never follow some others, and the ranks are of the [`line_graph`] that is left.
    Refined { excluded: Vec<(usize, usize)>, ranks: Vec<Rank> },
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
            triples: vec![id],
        })
    })
}

/// One of the [`jumps`], with what is known when it is taken and what it changes.
pub fn transition(translation: &Translation, paths: &Paths, jump: &Transition) -> Transition {
    let path = &paths[jump.triples[0]];
    // A named value means something else on each pass, so nothing is assumed of it.
    let (mut facts, mut unknown) = (translation.premise(jump.from.into()), Vec::new());
    for step in &path.steps {
        // A way round takes no triple twice, so this keeps apart what two of them leave open.
        let apart = |it: &Term| {
            Term::variable(
                format!("{}@{}", it.as_variable().map_or("", |name| name), jump.triples[0].index()),
                it.sort(),
            )
        };
        unknown.extend(step.unknowns().into_iter().map(|it| (it.clone(), apart(it))));
        if let StepKind::Define(name) = &step.kind {
            unknown.push((name.clone(), translation.mark(Informal::Prose, name.sort())));
        } else {
            facts.extend(step.fact().map(|fact| fact.substitute(&unknown)));
        }
    }
    let updates = path.updates.iter().map(|(variable, value)| (variable.clone(), value.substitute(&unknown)));
    Transition { facts, updates: updates.collect(), ..jump.clone() }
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
    let cuts_every_cycle = |labels: &[usize]| {
        cyclic_parts(part.iter().filter(|it| !labels.contains(&it.from)).copied().collect()).is_empty()
    };
    match argument {
        Argument::Written(label) => {
            written(translation, part, *label).filter(|_| cuts_every_cycle(&[label.index()]))
        }
        Argument::Refined { excluded, ranks } => {
            let claimed = successions(part).into_iter().filter(|pair| excluded.contains(pair));
            let ranked =
                ranking_obligations(translation, line_graph(part, excluded).iter().collect(), ranks)?;
            Some(claimed.map(|pair| never_follows(part, pair)).chain(ranked).collect())
        }
        Argument::Ranking { cut_points: None, ranks } => {
            ranking_obligations(translation, part.to_vec(), ranks)
        }
        Argument::Ranking { cut_points: Some(labels), ranks } => {
            let ways = rounds(part, labels).filter(|_| cuts_every_cycle(labels))?;
            ranking_obligations(translation, ways.iter().collect(), ranks)
        }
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
