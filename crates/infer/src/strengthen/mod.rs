//! Strengthens assertions until failing checks hold and loops are shown to end.
//!
//! `invariants` conjectures, and `houdini` finds the conjectures that are inductive and needed. The search goes further
//! afield only for what is still open. The result is a proposal: it counts once the edited program verifies.

mod houdini;
mod labels;
mod loops;
mod support;
mod wording;

use itertools::Itertools;
use liffig_logic::Term;
use liffig_logic::builtin::Expect;
use liffig_semantics::{Path, Paths, Translation, is_informal};
use liffig_syntax::{Expr, LabelId, TripleId};
use liffig_verify::{Effort, Outcome, Prover, obligations};

use crate::invariants::Reach;
use houdini::{Check, Houdini};
pub(crate) use labels::finished_triples;

/// Where a check fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defect {
    Triple(TripleId),
    Gap(LabelId),
    /// The loop through this label is not shown to end.
    Loop(LabelId),
}

#[derive(Clone, Debug)]
pub struct Strengthening {
    /// The conjuncts to add, by label.
    pub additions: Vec<(LabelId, Vec<Expr>)>,
    /// Every check of these then holds.
    pub mends: Vec<Defect>,
}

#[derive(Clone, Copy)]
enum Stage {
    Conjecture(Reach),
    /// The same conjectures again, with the solver for the checks that are left open.
    Solver,
}

/// For an effort: the sample runs, the stages, and the queries for each. A hint beside a diagnostic must come at once, an
/// action within a second, and a search that was asked for within ten.
fn allowance(effort: Effort) -> (usize, &'static [Stage], usize) {
    const STAGES: [Stage; 3] = [Stage::Conjecture(Reach::Near), Stage::Conjecture(Reach::Far), Stage::Solver];
    match effort {
        Effort::Instant | Effort::Builtin => (26, &STAGES[..1], 2_000),
        Effort::Brief => (39, &STAGES[..2], 4_000),
        Effort::Thorough => (52, &STAGES, 15_000),
    }
}

/// Mends as many of `defects` as stronger assertions can. The start assertion and the goal are left alone.
pub fn strengthen(
    translation: &Translation,
    defects: &[Defect],
    prover: &mut Prover,
) -> Option<Strengthening> {
    let paths = Paths::new(translation);
    let checks = defects.iter().map(|it| (*it, failing_checks(translation, &paths, *it, prover)));
    let checks =
        checks.filter(|(defect, own)| !own.is_empty() || matches!(defect, Defect::Loop(_))).collect_vec();
    (!checks.is_empty()).then_some(())?;
    let (inputs, stages, queries) = allowance(prover.effort);
    let mut houdini = Houdini::new(translation, prover, inputs);
    // A loop with no written measure has no checks until an argument for it is found.
    let mut claims: Vec<(Defect, Option<Vec<usize>>)> = Vec::new();
    for (defect, own) in checks {
        // No assertion can mend what a run has broken.
        if own.iter().any(|it| houdini.pool.has_seen(it.label, &Term::all(it.facts.clone()).and(&!&it.goal)))
        {
            continue;
        }
        let own = if let Defect::Loop(head) = defect { houdini.written_checks(head) } else { Some(own) };
        claims.push((defect, own.map(|own| own.into_iter().map(|it| houdini.demand(it)).collect())));
    }
    let is_mended = |houdini: &Houdini, own: &Option<Vec<usize>>| {
        own.as_ref().is_some_and(|own| own.iter().all(|it| houdini.is_met(*it)))
    };
    for stage in stages {
        if claims.iter().all(|(_, own)| is_mended(&houdini, own)) {
            break;
        }
        houdini.queries_left = queries;
        match stage {
            Stage::Conjecture(reach) => houdini.conjecture(*reach),
            Stage::Solver => houdini.call_on_the_solver(),
        }
        houdini.settle(&[]);
        for (defect, own) in &mut claims {
            let (Defect::Loop(head), None, Stage::Conjecture(reach)) = (*defect, &own, *stage) else {
                continue;
            };
            houdini.queries_left = queries;
            let mut ways = [false, true].into_iter().filter(|has_cases| reach == Reach::Far || !has_cases);
            let checks = ways.find_map(|has_cases| houdini.supporting_checks(head, has_cases));
            *own = checks.map(|all| all.into_iter().map(|it| houdini.demand(it)).collect());
            houdini.settle(&[]);
        }
    }
    claims.retain(|(_, own)| is_mended(&houdini, own));
    houdini.roots = claims.iter().flat_map(|(_, own)| own).flatten().copied().collect();
    houdini.queries_left = queries;
    let chosen = Some(houdini.needed()).filter(|it| !it.is_empty() && !(houdini.prover.cancelled)())?;
    Some(Strengthening {
        additions: houdini.worded(&chosen),
        mends: claims.into_iter().map(|(it, _)| it).collect(),
    })
}

/// All that a strengthening could add to the assertion from which `triple` starts.
pub(crate) fn invariants_at(translation: &Translation, triple: TripleId, prover: &mut Prover) -> Vec<Term> {
    let source = translation.program.triples[triple].source;
    let Some(source) = source.filter(|it| !labels::fixed_labels(translation).contains(it)) else {
        return Vec::new();
    };
    let (inputs, _, queries) = allowance(prover.effort);
    let mut houdini = Houdini::new(translation, prover, inputs);
    houdini.queries_left = queries;
    houdini.conjecture(Reach::Near);
    let established = houdini.established(&[source], false);
    established.into_iter().map(|(_, it)| houdini.pool.all[it].term.clone()).collect()
}

fn failing_checks(
    translation: &Translation,
    paths: &Paths,
    defect: Defect,
    prover: &mut Prover,
) -> Vec<Check> {
    let program = translation.program;
    let mut checks: Vec<Check> = match defect {
        Defect::Gap(label) => {
            let paths = || program.labels[label].triples.iter().map(|triple| &paths[*triple]);
            let facts = paths().flat_map(Path::definitions).collect();
            vec![Check { label, facts, goal: Term::some(paths().map(Path::enabled)) }]
        }
        Defect::Triple(id) => {
            let triple = &program.triples[id];
            let all = obligations(translation, triple, Some(id), &paths[id]).into_iter();
            all.filter_map(|it| {
                Some(Check { label: triple.source?, facts: it.facts.to_vec(), goal: it.goal })
            })
            .collect()
        }
        Defect::Loop(_) => Vec::new(),
    };
    let most = if prover.effort == Effort::Thorough { Effort::Brief } else { Effort::Builtin };
    checks.retain(|check| {
        let denied = translation
            .premise(check.label)
            .into_iter()
            .chain(check.facts.iter().cloned())
            .chain([!&check.goal]);
        !is_informal(&check.goal)
            && prover.ask(&translation.query(denied), Expect::Unsat, most) != Outcome::Unsat
    });
    checks
}
