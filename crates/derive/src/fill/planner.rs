//! Keeps the commands found so far, and makes of them a plan that is right on every sample.

use std::cmp::Reverse;

use liffig_syntax::{Command, Expr};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{covers, guards};
use super::enumerate::Enumerator;
use super::vocabulary::Vocabulary;
use super::{Candidate, Mask, Problem, Sample, members};
use crate::budget::Limit;
use crate::terms::name_of;
use crate::write::{Arm, commands_text};

/// So many samples prune the enumeration. What survives is tried on all.
const FOCUS: usize = 20;
/// Of those, a command for one case must be right on so many.
const FEWEST_HITS: usize = 3;
const HIGHEST_COST: u32 = 14;
const MOST_LEAVES: usize = 5;
/// Of the commands that pass on the same states of the focus.
const MOST_ALIKE: usize = 3;

/// One round of enumeration, with its steps.
#[derive(Clone, Copy)]
pub(super) enum Round {
    /// For commands that are right on every sample.
    Whole(u64),
    /// For commands that are right on some.
    Cases(u64),
    /// For commands that are right where the best so far are not.
    Rest(u64),
    Calls(u64),
}

pub(super) struct Plan {
    /// Each a position in the pool, with its guard unless it is the only one.
    pub arms: Vec<(usize, Option<Expr>)>,
    way: usize,
    pub cost: u32,
}

pub(super) struct Planner<'a> {
    pub problem: Problem<'a>,
    /// Those that are set aside have no masks.
    pub pool: Vec<Candidate>,
    known: FxHashSet<(String, usize)>,
    /// The covers for which no guards were found. More samples cannot change that.
    hopeless: FxHashSet<(Vec<usize>, usize, usize)>,
    /// Where the samples that were learnt begin.
    first_learnt: usize,
    pub may_split: bool,
}

impl<'a> Planner<'a> {
    pub fn new(problem: Problem<'a>, may_split: bool) -> Planner<'a> {
        let first_learnt = problem.samples.len();
        Planner {
            problem,
            pool: Vec::new(),
            known: FxHashSet::default(),
            hopeless: FxHashSet::default(),
            first_learnt,
            may_split,
        }
    }

    /// Whether there was room for any.
    pub fn learn(&mut self, samples: Vec<Sample>) -> bool {
        let first = self.problem.samples.len();
        self.problem.samples.extend(samples.into_iter().take(Mask::BITS as usize - first));
        self.pool.iter_mut().filter(|it| !it.masks.is_empty()).for_each(|it| self.problem.assess(it, first));
        self.problem.samples.len() > first
    }

    pub fn set_aside(&mut self, candidate: usize) {
        self.pool[candidate].masks.clear();
    }

    pub fn arms(&self, plan: &Plan) -> Vec<Arm> {
        let arm = |(candidate, test): &(usize, Option<Expr>)| {
            let Candidate { commands, aim, .. } = &self.pool[*candidate];
            Arm { test: test.clone(), commands: commands.clone(), target: self.problem.aims[*aim].label }
        };
        plan.arms.iter().map(arm).collect()
    }

    /// Whether a guard is unsafe on the sample, or an arm that it lets through is wrong.
    pub fn fails(problem: &Problem, pool: &[Candidate], plan: &Plan, sample: &Sample) -> bool {
        plan.arms.iter().any(|(candidate, test)| {
            let Candidate { steps, aim, .. } = &pool[*candidate];
            let is_enabled = test.as_ref().map_or(Some(1), |it| {
                problem.machine.computed(&problem.machine.compile(it), &sample.at_hole)
            });
            is_enabled.is_none_or(|it| it == 1 && problem.progress(steps, *aim, sample) >> plan.way & 1 == 0)
        })
    }

    /// The plainest that the pool has, if the reserve bears it out.
    pub fn plan(&mut self, limit: Limit) -> Option<Plan> {
        while let Some(plan) = self.whole().or_else(|| self.split(limit)) {
            if plan.arms.len() == 1 && plan.cost <= 8 {
                return Some(plan);
            }
            let witnesses =
                self.problem.witnesses(2, |problem, sample| Self::fails(problem, &self.pool, &plan, sample));
            if witnesses.is_empty() {
                return Some(plan);
            }
            self.learn(witnesses).then_some(())?;
        }
        None
    }

    fn whole(&self) -> Option<Plan> {
        let all = self.problem.all();
        let plan = |(position, it): (usize, &Candidate)| {
            let way = it.masks.iter().position(|mask| *mask == all)?;
            Some(Plan { arms: vec![(position, None)], way, cost: it.cost })
        };
        let is_measured = |it: &Plan| it.way < self.problem.measures.len();
        self.pool
            .iter()
            .enumerate()
            .filter_map(plan)
            .min_by_key(|it| (!is_measured(it), self.pool[it.arms[0].0].aim, it.cost, it.way))
    }

    /// For one way to progress: the positions of those that no cheaper one outdoes.
    fn front(&self, way: usize) -> Vec<usize> {
        let mask = |it: usize| self.pool[it].masks.get(way).copied().unwrap_or(0);
        let mut all: Vec<usize> = (0..self.pool.len()).filter(|it| mask(*it) != 0).collect();
        all.sort_by_key(|it| (self.pool[*it].cost, Reverse(mask(*it).count_ones())));
        let mut front: Vec<usize> = Vec::new();
        for candidate in all {
            if front.iter().all(|other| mask(candidate) & !mask(*other) != 0) {
                front.push(candidate);
            }
        }
        self.problem.machine.meter.spend(self.pool.len() * (front.len() / 4 + 4));
        front
    }

    fn split(&mut self, limit: Limit) -> Option<Plan> {
        let (all, meter) = (self.problem.all(), self.problem.machine.meter);
        let ways = if self.may_split { self.problem.ways_to_progress() } else { 0 };
        let fronts: Vec<Vec<usize>> = (0..ways).map(|way| self.front(way)).collect();
        let mut known_covers: FxHashMap<(usize, usize), Vec<Vec<usize>>> = FxHashMap::default();
        let mut known_tests = FxHashMap::default();
        for leaves in 2..=MOST_LEAVES {
            let mut plans = Vec::new();
            for (way, count) in
                (0..ways).flat_map(|way| (leaves.max(3) - 1..=leaves).map(move |count| (way, count)))
            {
                let front = &fronts[way];
                let found = known_covers.entry((way, count)).or_insert_with(|| {
                    let commands: Vec<(Mask, u32)> =
                        front.iter().map(|it| (self.pool[*it].masks[way], self.pool[*it].cost)).collect();
                    meter.spend(commands.len() * 20 * count.pow(3));
                    covers(&commands, all, count)
                        .into_iter()
                        .map(|cover| cover.into_iter().map(|it| front[it]).collect())
                        .collect()
                });
                for cover in found.iter().filter(|_| !meter.is_past(limit)) {
                    if self.hopeless.contains(&(cover.clone(), way, leaves)) {
                        continue;
                    }
                    let commands: Vec<&Candidate> = cover.iter().map(|it| &self.pool[*it]).collect();
                    let tests =
                        known_tests.entry(cover.clone()).or_insert_with(|| self.problem.tests_for(&commands));
                    let (found, steps) = guards(
                        &commands.iter().map(|it| it.masks[way]).collect::<Vec<_>>(),
                        tests,
                        all,
                        leaves,
                    );
                    meter.spend(steps);
                    let Some((arms, cost)) = found else {
                        self.hopeless.insert((cover.clone(), way, leaves));
                        continue;
                    };
                    let cost = cost + arms.iter().map(|it| commands[it.0].cost).sum::<u32>();
                    plans.push(Plan {
                        arms: arms.into_iter().map(|(it, test)| (cover[it], Some(test))).collect(),
                        way,
                        cost,
                    });
                }
            }
            if let Some(best) = plans.into_iter().min_by_key(|it| it.cost + it.way as u32) {
                return Some(best);
            }
        }
        None
    }

    /// Enumerates until there is a plan, or the round's steps are spent.
    pub fn search(&mut self, round: Round) -> Option<Plan> {
        let (Round::Whole(steps) | Round::Cases(steps) | Round::Rest(steps) | Round::Calls(steps)) = round;
        let (meter, all) = (self.problem.machine.meter, self.problem.all());
        match round {
            Round::Whole(_) => self.enumerate(&[], all, 1, steps),
            Round::Cases(_) | Round::Rest(_) if !self.may_split => None,
            Round::Cases(_) => self.enumerate(&[], all, FOCUS / FEWEST_HITS, steps),
            Round::Rest(_) => (1..=3).find_map(|taken| {
                let rest = self.left_by(taken);
                (rest != 0).then(|| {
                    self.enumerate(&[], rest, 1, steps / 6)
                        .or_else(|| self.enumerate(&[], rest, 3, steps / 6))
                })?
            }),
            Round::Calls(_) => {
                let calls = self.problem.calls(meter.allow(steps / 2));
                let limit = meter.allow(steps / 2);
                calls
                    .iter()
                    .take_while(|_| !meter.is_past(limit))
                    .find_map(|calls| self.after_calls(calls, steps / 200))
            }
        }
    }

    /// What the calls assign can be read after them.
    fn after_calls(&mut self, calls: &[Command], steps: u64) -> Option<Plan> {
        let Problem { site, machine, aims, vocabulary, .. } = &self.problem;
        let mut readable = vocabulary.readable.clone();
        readable.extend(calls.iter().flat_map(Command::written).filter_map(name_of).cloned());
        let wider = (readable != vocabulary.readable).then(|| {
            Vocabulary::new(site, machine, &aims.iter().map(|it| it.label).collect::<Vec<_>>(), readable)
        });
        let own = wider.map(|it| std::mem::replace(&mut self.problem.vocabulary, it));
        let may_split = std::mem::replace(&mut self.may_split, false);
        let plan = self.enumerate(calls, self.problem.all(), 1, steps);
        self.may_split = may_split;
        if let Some(own) = own {
            self.problem.vocabulary = own;
        }
        plan
    }

    /// The samples that are left when the best commands, so many, have taken theirs.
    fn left_by(&self, taken: usize) -> Mask {
        let left = |way: usize| {
            (0..taken).fold(self.problem.all(), |open, _| {
                let gains = self.pool.iter().filter_map(|it| Some((*it.masks.get(way)? & open, it.cost)));
                open & !gains
                    .max_by_key(|(gain, cost)| gain.count_ones() as i32 - *cost as i32)
                    .map_or(0, |it| it.0)
            })
        };
        (0..self.problem.measures.len().max(1)).map(left).min_by_key(|it| it.count_ones()).unwrap_or(0)
    }

    /// For commands that follow `lead`, and are right on one `share`-th of some samples `among` these.
    fn enumerate(&mut self, lead: &[Command], among: Mask, share: usize, steps: u64) -> Option<Plan> {
        let (machine, aims) = (self.problem.machine, self.problem.aims.len());
        let (learnt, drawn): (Vec<usize>, Vec<usize>) =
            members(among).partition(|it| *it >= self.first_learnt);
        let focus: Vec<usize> = learnt
            .iter()
            .rev()
            .take(FOCUS / 3)
            .chain(&drawn)
            .chain(learnt.iter().rev().skip(FOCUS / 3))
            .copied()
            .take(FOCUS)
            .collect();
        let (limit, lead_steps) = (machine.meter.allow(steps), machine.steps(lead));
        let bank_size = (steps / if share == 1 { 1_000 } else { 6_000 }).clamp(200, 30_000) as usize;
        let begun = |sample: &usize| {
            let Sample { at_label, at_hole } = &self.problem.samples[*sample];
            let mut at_hole = at_hole.clone();
            machine.execute(&lead_steps, &mut at_hole).map(|_| Sample { at_label: at_label.clone(), at_hole })
        };
        let focus: Vec<Sample> = focus.iter().map(begun).collect::<Option<_>>()?;
        let needed = focus.len().div_ceil(share);
        let mut enumerators: Vec<Enumerator> =
            (0..aims).map(|aim| Enumerator::new(&self.problem, aim, &focus, needed, bank_size)).collect();
        let mut alike: FxHashMap<(usize, Mask), usize> = FxHashMap::default();
        for cost in (0..=HIGHEST_COST).take_while(|_| !machine.meter.is_past(limit)) {
            let pooled = self.pool.len();
            for (aim, enumerator) in enumerators.iter_mut().enumerate() {
                let mut found = enumerator.level(cost, limit);
                found.sort_by_key(|it| (Reverse(it.2.count_ones()), it.1));
                let patience = machine.meter.allow(steps / 2);
                for (commands, cost, alive) in
                    found.into_iter().take_while(|_| !machine.meter.is_past(patience))
                {
                    let count = alike.entry((aim, alive)).or_default();
                    *count += 1;
                    if share == 1 || *count <= MOST_ALIKE {
                        self.admit([lead, &commands].concat(), aim, cost + 3 * lead.len() as u32);
                    }
                }
            }
            if let Some(plan) =
                (self.pool.len() > pooled).then(|| self.plan(machine.meter.allow(steps / 2))).flatten()
            {
                return Some(plan);
            }
        }
        None
    }

    fn admit(&mut self, commands: Vec<Command>, aim: usize, cost: u32) {
        if self.known.insert((commands_text(self.problem.site.program, &commands), aim)) {
            let mut candidate = Candidate {
                steps: self.problem.machine.steps(&commands),
                commands,
                aim,
                cost,
                masks: Vec::new(),
            };
            self.problem.assess(&mut candidate, 0);
            self.pool.extend(candidate.masks.iter().any(|it| *it != 0).then_some(candidate));
        }
    }
}
