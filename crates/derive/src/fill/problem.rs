//! One hole as a problem about sample states, and what it is for commands to be right on a sample.

use liffig_syntax::{Command, LabelId};

use super::Mask;
use super::measures::measures;
use super::vocabulary::Vocabulary;
use crate::eval::{Ending, Flow, Machine, Node, State, Step};
use crate::samples::Sampler;
use crate::site::Site;
use crate::terms::written_out;

const FIRST_SAMPLES: usize = 56;
/// Further samples, on which a plan is tried before the prover is asked.
const RESERVE: usize = 160;
/// From a larger one, the right step might overflow this crate's evaluator, and be taken for wrong.
const LARGEST_VALUE: u64 = 1 << 30;
const STEPS_PER_SAMPLE: u64 = 120_000;

pub(super) struct Sample {
    pub at_label: State,
    pub at_hole: State,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cycle {
    None,
    /// The triple leads back to its own label.
    Direct,
    Indirect,
}

/// A label to which the hole may lead.
pub(super) struct Aim {
    pub label: LabelId,
    pub goal: Vec<Node>,
    pub cycle: Cycle,
}

pub(super) struct Problem<'a> {
    pub site: &'a Site<'a>,
    pub machine: &'a Machine<'a>,
    pub aims: Vec<Aim>,
    pub after: Vec<Step>,
    pub vocabulary: Vocabulary,
    pub measures: Vec<Node>,
    /// No more than a mask has bits.
    pub samples: Vec<Sample>,
    reserve: Option<Vec<Sample>>,
    sampler: Sampler<'a>,
    before: Vec<Step>,
    flow: Flow,
}

/// Commands that are right on some of the samples.
pub(super) struct Candidate {
    pub commands: Vec<Command>,
    pub steps: Vec<Step>,
    /// Its position among the problem's.
    pub aim: usize,
    pub cost: u32,
    /// For each way to progress: the samples on which the commands reach their aim, and progress in that way.
    pub masks: Vec<Mask>,
}

impl<'a> Problem<'a> {
    pub fn new(site: &'a Site<'a>, machine: &'a Machine<'a>, labels: &[LabelId]) -> Problem<'a> {
        let aim = |&label: &LabelId| {
            let goal = machine.compile(&written_out(site.program, site.assertion(label))).into_conjuncts();
            let is_back = site.triple.end != liffig_syntax::End::Return && site.is_reached_from(label);
            let cycle = if !is_back {
                Cycle::None
            } else if label == site.source {
                Cycle::Direct
            } else {
                Cycle::Indirect
            };
            Aim { label, goal, cycle }
        };
        let mut problem = Problem {
            site,
            machine,
            aims: labels.iter().map(aim).filter(|it| it.goal.iter().all(Node::is_known)).collect(),
            after: machine.steps(site.after),
            vocabulary: Vocabulary::new(site, machine, labels, site.readable(labels)),
            measures: Vec::new(),
            samples: Vec::new(),
            reserve: None,
            sampler: Sampler::new(machine, site.source, &site.tests()),
            before: machine.steps(site.before),
            flow: machine.flow(),
        };
        problem.samples = problem.drawn(FIRST_SAMPLES);
        if problem.aims.iter().any(|it| it.cycle != Cycle::None) {
            let is_direct = problem.aims.iter().all(|it| it.cycle == Cycle::Direct);
            problem.measures = measures(site, machine, labels, &problem.samples, is_direct);
        }
        problem
    }

    fn drawn(&mut self, count: usize) -> Vec<Sample> {
        let (limit, mut samples) = (self.machine.meter.allow(STEPS_PER_SAMPLE * count as u64), Vec::new());
        let is_modest = |state: &State| state.iter().all(|it| it.unsigned_abs() <= LARGEST_VALUE);
        for _ in 0..20 * count {
            if samples.len() == count || self.machine.meter.is_past(limit) {
                break;
            }
            samples.extend(self.sampler.draw().filter(is_modest).and_then(|state| self.sample(state)));
        }
        samples
    }

    /// `None` if the hole is not reached from this state.
    pub fn sample(&self, mut at_label: State) -> Option<Sample> {
        self.sampler.admits(&mut at_label).then_some(())?;
        let mut at_hole = at_label.clone();
        self.machine.execute(&self.before, &mut at_hole)?.then_some(Sample { at_label, at_hole })
    }

    /// Takes from the reserve some samples on which `fails`.
    pub fn witnesses(&mut self, most: usize, fails: impl Fn(&Problem, &Sample) -> bool) -> Vec<Sample> {
        let mut reserve = self.reserve.take().unwrap_or_else(|| self.drawn(RESERVE));
        let found = reserve.extract_if(.., |sample| fails(self, sample)).take(most).collect();
        self.reserve = Some(reserve);
        found
    }

    pub fn all(&self) -> Mask {
        Mask::MAX.checked_shr(Mask::BITS - self.samples.len() as u32).unwrap_or(0)
    }

    /// One for each measure. The last is to change anything at all, which is enough only on a longer cycle.
    pub fn ways_to_progress(&self) -> usize {
        self.measures.len() + 1
    }

    /// The state in which the steps reach their aim from a sample, if they do.
    pub fn outcome(&self, steps: &[Step], aim: usize, sample: &Sample) -> Option<State> {
        let mut state = sample.at_hole.clone();
        self.machine.meter.spend(30);
        self.machine.execute(steps, &mut state)?;
        self.machine.execute(&self.after, &mut state)?;
        self.aims[aim].goal.iter().all(|it| self.machine.holds(it, &state)).then_some(state)
    }

    /// The ways in which the steps reach their aim and progress, a bit each. On a longer cycle the run goes on until it
    /// is back at the hole.
    pub fn progress(&self, steps: &[Step], aim: usize, sample: &Sample) -> u32 {
        let Some(mut state) = self.outcome(steps, aim, sample) else { return 0 };
        let Aim { label, cycle, .. } = self.aims[aim];
        match (cycle == Cycle::Indirect)
            .then(|| self.machine.run(&self.flow, label, &mut state, self.site.id))
        {
            _ if cycle == Cycle::None => return u32::MAX,
            Some(Ending::Halted | Ending::Stuck) => return u32::MAX,
            Some(Ending::Endless) => return 0,
            Some(Ending::Arrived) | None => {}
        }
        let falls = |measure| {
            self.machine
                .value(measure, &state)
                .zip(self.machine.value(measure, &sample.at_label))
                .is_some_and(|(now, before)| now < before)
        };
        let has_changed = (cycle == Cycle::Indirect || self.measures.is_empty()) && state != sample.at_label;
        self.measures
            .iter()
            .map(falls)
            .chain([has_changed])
            .enumerate()
            .map(|(way, it)| u32::from(it) << way)
            .sum()
    }

    /// Brings its masks up to date from this sample on.
    pub fn assess(&self, candidate: &mut Candidate, first: usize) {
        candidate.masks.resize(self.ways_to_progress(), 0);
        for (position, sample) in self.samples.iter().enumerate().skip(first) {
            let ways = self.progress(&candidate.steps, candidate.aim, sample);
            candidate
                .masks
                .iter_mut()
                .enumerate()
                .for_each(|(way, mask)| *mask |= Mask::from(ways >> way & 1) << position);
        }
    }
}
