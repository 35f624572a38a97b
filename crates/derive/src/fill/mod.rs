//! Fills a hole with commands, and with guards if it takes cases.
//!
//! This is counterexample-guided synthesis (Solar-Lezama et al., 2006). The planner finds code that is right on some
//! sample states. The prover is asked about it, and its counterexample becomes one more sample.

mod bank;
mod calls;
mod cases;
mod changes;
mod conditions;
mod enumerate;
mod measures;
mod order;
mod planner;
mod problem;
mod vocabulary;

use liffig_syntax::{Command, CommandKind, LabelId, TripleId};
use liffig_verify::{Effort, Prover};

use crate::budget::Meter;
use crate::eval::Machine;
use crate::prove::{endless, has_new_errors, objection};
use crate::site::Site;
use crate::terms::{Names, name_of};
use planner::{Plan, Planner, Round};
use problem::{Candidate, Cycle, Problem, Sample};

/// A set of samples.
type Mask = u128;

const MOST_REFUTED: usize = 16;
/// Each costs the prover its whole budget.
const MOST_UNDECIDED: usize = 2;
/// An alternative may cost so much more than the plainest filling.
const MOST_DEARER: u32 = 6;
const MOST_AIMS: usize = 5;

fn members(mut set: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

/// How far to search.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Depth {
    /// A few short commands, with no cases.
    Plain,
    /// A fraction of a second.
    Quick,
    Deep,
}

impl Depth {
    fn rounds(self) -> &'static [Round] {
        const M: u64 = 1_000_000;
        const ALL: [Round; 10] = [
            Round::Whole(M),
            Round::Cases(3 * M),
            Round::Rest(2 * M),
            Round::Whole(5 * M),
            Round::Calls(40 * M),
            Round::Cases(10 * M),
            Round::Whole(40 * M),
            Round::Rest(30 * M),
            Round::Cases(60 * M),
            Round::Calls(200 * M),
        ];
        match self {
            Depth::Plain => &ALL[..1],
            Depth::Quick => &ALL[..6],
            Depth::Deep => &ALL,
        }
    }
}

pub(crate) struct Filling {
    /// The code, on one line.
    pub code: String,
    /// Of the whole file.
    pub text: String,
}

#[derive(Default)]
pub(crate) struct Fillings {
    /// The plainest first. Each is proved.
    pub proved: Vec<Filling>,
    /// Code that was right on all samples, and that the prover could not decide.
    pub undecided: Option<String>,
}

enum Judgement {
    Proved(String),
    Refuted(Sample),
    /// This arm is not proved, or its loop not shown to end.
    Doubted(usize),
}

/// Up to `most` fillings of the hole.
pub(crate) fn fill(site: &Site, depth: Depth, most: usize, prover: &mut Prover) -> Fillings {
    let meter = Meter::new(prover.cancelled);
    let machine = Machine::new(site.program, &site.roles, &meter);
    let mut planner = Planner::new(Problem::new(site, &machine, &aims(site)), depth > Depth::Plain);
    let (mut fillings, mut taken) = (Fillings::default(), Vec::<Plan>::new());
    let (mut rounds, mut refuted, mut undecided) = (depth.rounds(), 0, 0);
    while let Some(round) = rounds
        .first()
        .filter(|_| refuted < MOST_REFUTED && undecided < MOST_UNDECIDED && !(prover.cancelled)())
    {
        let Some(plan) = planner.plan(meter.allow(3_000_000)).or_else(|| planner.search(*round)) else {
            rounds = if taken.is_empty() { &rounds[1..] } else { &[] };
            continue;
        };
        let dearest =
            plan.arms.iter().map(|it| it.0).max_by_key(|it| planner.pool[*it].cost).unwrap_or_default();
        if taken
            .first()
            .is_some_and(|first| plan.cost > first.cost + MOST_DEARER || plan.arms.len() > first.arms.len())
        {
            break;
        }
        if taken.iter().any(|earlier| adds_nothing(&planner, &plan, earlier)) {
            planner.set_aside(dearest);
            refuted += 1;
            continue;
        }
        let effort = if depth == Depth::Deep { Effort::Thorough } else { Effort::Brief };
        match judge(&planner, &plan, effort, prover) {
            Judgement::Proved(text) => {
                fillings.proved.push(Filling { code: site.described(&planner.arms(&plan)), text });
                if fillings.proved.len() == most || planner.pool[dearest].commands.is_empty() {
                    break;
                }
                planner.set_aside(dearest);
                taken.push(plan);
            }
            Judgement::Refuted(sample) => {
                refuted += if planner.learn(vec![sample]) { 1 } else { MOST_REFUTED }
            }
            Judgement::Doubted(arm) => {
                let witnesses = planner
                    .problem
                    .witnesses(2, |problem, sample| Planner::fails(problem, &planner.pool, &plan, sample));
                if planner.learn(witnesses) {
                    refuted += MOST_REFUTED / 4;
                } else {
                    fillings.undecided.get_or_insert_with(|| site.described(&planner.arms(&plan)));
                    planner.set_aside(plan.arms.get(arm).map_or(dearest, |it| it.0));
                    undecided += 1;
                }
            }
        }
    }
    fillings
}

/// The written target. Failing that the halt, the hole's own label, and those nearby that a run could go on from.
fn aims(site: &Site) -> Vec<LabelId> {
    if let Some(target) = site.target {
        return vec![target];
    }
    let program = site.program;
    let is_entered = |label| program.triples.iter().any(|it| program.target(it) == Some(label));
    let is_named = |label| {
        program
            .labels
            .iter()
            .any(|it| it.assertion.contains(|kind| *kind == liffig_syntax::ExprKind::Label(label)))
    };
    let mut labels: Vec<LabelId> = program.labels.indices().collect();
    labels.retain(|&label| {
        let declared = &program.labels[label];
        let is_just_a_name =
            declared.triples.is_empty() && declared.body == liffig_syntax::Body::Absent && is_named(label);
        declared.is_halt
            || (!declared.is_duplicate
                && (is_entered(label) || (program.start != Some(label) && !is_just_a_name)))
    });
    // A label that the user has written, and that nothing leads to yet, is there to be used.
    let rank = |label: LabelId| {
        (
            is_entered(label) || program.labels[label].is_halt,
            !program.labels[label].is_halt,
            label.index().abs_diff(site.source.index()),
        )
    };
    labels.sort_by_key(|label| rank(*label));
    labels.truncate(MOST_AIMS);
    labels
}

/// Whether it has the same effect as the earlier plan, or changes all that that one does and more.
fn adds_nothing(planner: &Planner, plan: &Plan, earlier: &Plan) -> bool {
    let Planner { problem, pool, .. } = planner;
    let written = |plan: &Plan| -> Names {
        plan.arms
            .iter()
            .flat_map(|it| &pool[it.0].commands)
            .flat_map(Command::written)
            .filter_map(name_of)
            .cloned()
            .collect()
    };
    let effect = |plan: &Plan, sample: &Sample| {
        let is_enabled = |test: &liffig_syntax::Expr| {
            problem.machine.holds(&problem.machine.compile(test), &sample.at_hole)
        };
        let Candidate { steps, aim, .. } =
            &pool[plan.arms.iter().find(|it| it.1.as_ref().is_none_or(is_enabled))?.0];
        problem.outcome(steps, *aim, sample).map(|state| (state, *aim))
    };
    let (ours, theirs) = (written(plan), written(earlier));
    (ours.is_superset(&theirs) && ours != theirs)
        || problem.samples.iter().all(|it| effect(plan, it) == effect(earlier, it))
}

fn judge(planner: &Planner, plan: &Plan, effort: Effort, prover: &mut Prover) -> Judgement {
    let (problem, arms) = (&planner.problem, planner.arms(plan));
    let site = problem.site;
    let Some(text) = site.written(&arms) else { return Judgement::Doubted(usize::MAX) };
    let program = site.program.edited(&text);
    if has_new_errors(site.program, &program)
        || program.triples.len() + 1 != site.program.triples.len() + arms.len()
    {
        return Judgement::Doubted(usize::MAX);
    }
    let triples: Vec<TripleId> = (0..arms.len()).map(|arm| site.id + arm).collect();
    let import = |translation: &liffig_semantics::Translation, state: &liffig_logic::State| {
        let sample = problem.sample(problem.machine.import(translation, state)?)?;
        Planner::fails(problem, &planner.pool, plan, &sample).then_some(sample)
    };
    if let Some(objection) = objection(&program, &triples, &mut prover.at_most(effort), import) {
        let arm = objection.triple.index() - site.id.index();
        return objection.counterexample.map_or(Judgement::Doubted(arm), Judgement::Refuted);
    }
    let may_repeat = |(candidate, _): &(usize, _)| {
        let Candidate { commands, aim, .. } = &planner.pool[*candidate];
        problem.aims[*aim].cycle != Cycle::None
            || commands.iter().any(|it| matches!(it.kind, CommandKind::Call(_)))
    };
    match plan.arms.iter().position(may_repeat) {
        Some(arm)
            if let now @ 1.. = endless(&text, prover)
                && now > endless(&site.program.text, prover) =>
        {
            Judgement::Doubted(arm)
        }
        _ => Judgement::Proved(text),
    }
}
