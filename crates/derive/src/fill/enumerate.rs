//! Finds commands that reach a goal from enough of a few states.
//!
//! A command is one change for each target, all in terms of the state before it. The targets are taken in turn, by
//! depth-first search with a bound on the total cost that rises step by step. A conjunct is tested as soon as all
//! that it depends on is chosen, and a branch ends when too few states are left that pass. Where an equation fixes a
//! target, its values are worked out and an expression for them is looked up, whatever that costs.

use std::borrow::Cow;

use liffig_syntax::{Command, Expr};

use super::bank::{Bank, UNSAFE};
use super::changes::{Change, commands};
use super::order::{Unknown, unknowns};
use super::vocabulary::Term;
use super::{Cycle, Mask, Problem, Sample, members};
use crate::budget::Limit;
use crate::eval::{Machine, Node, State, Step};
use crate::site::Site;
use crate::terms::plus;

/// Of the expressions that fit a solved target in part, so many are followed up.
const MOST_PARTIAL: usize = 4;
/// What is stored where no equation says what to store.
const DEAREST_STORE: u32 = 3;
/// In the place of a wanted value, where any will do.
const ANY: i64 = i64::MAX;

#[derive(Clone, Copy)]
enum Choice {
    Stay,
    /// An entry of the bank.
    Value(usize),
    /// An index of the vocabulary, and an entry.
    Store(usize, usize),
    Swap(usize, usize),
}

pub(super) struct Enumerator<'a> {
    machine: &'a Machine<'a>,
    site: &'a Site<'a>,
    goal: Vec<Node>,
    after: Vec<Step>,
    indexes: [Vec<Term>; 2],
    /// Those that must fall by this triple alone, with their values before it.
    measures: Vec<(Node, Vec<Option<i64>>)>,
    unknowns: Vec<Unknown>,
    before: Vec<State>,
    states: Vec<State>,
    /// On how many states a command must be right.
    needed: usize,
    alive: Mask,
    bank: Bank,
    /// By target: the choices that are cheaper than the bank says, with their costs.
    favoured: Vec<Vec<(usize, u32)>>,
    /// By target and index: the slot of that cell in each state.
    cells: Vec<Vec<Vec<Option<usize>>>>,
    chosen: Vec<(Choice, u32)>,
}

/// A command, its cost, and the states on which it passed.
pub(super) type Found = (Vec<Command>, u32, Mask);

impl<'a> Enumerator<'a> {
    pub fn new(
        problem: &Problem<'a>,
        aim: usize,
        focus: &[Sample],
        needed: usize,
        bank_size: usize,
    ) -> Enumerator<'a> {
        let (machine, aim) = (problem.machine, &problem.aims[aim]);
        let direct = if aim.cycle == Cycle::Direct { &problem.measures[..] } else { &[] };
        let values = |measure| focus.iter().map(|it| machine.value(measure, &it.at_label)).collect();
        let measures = direct.iter().map(|it| (it.clone(), values(it))).collect();
        let before: Vec<State> = focus.iter().map(|it| it.at_hole.clone()).collect();
        let (settled, unknowns) = unknowns(problem, &aim.goal, direct);
        let mut bank = Bank::new(machine, &problem.vocabulary.terms, &before, needed, bank_size);
        let mut favour = |it: &Unknown| {
            let steps = it.variable.iter().filter(|_| it.may_stay && !machine.places[it.position].is_array);
            let choices: Vec<Expr> = match it.is_truth {
                true => [false, true].map(|truth| Expr::new(liffig_syntax::ExprKind::Bool(truth))).into(),
                false => steps.flat_map(|variable| [plus(variable, 1), plus(variable, -1)]).collect(),
            };
            choices.into_iter().map(|expr| (bank.add(machine, expr, 1, &before), 1)).collect()
        };
        let favoured = unknowns.iter().map(&mut favour).collect();
        let cells = |it: &Unknown| {
            let place = machine.places[it.position];
            let indexes =
                problem.vocabulary.indexes[usize::from(place.is_matrix)].iter().filter(|_| place.is_array);
            let cell = |index: &Node| Node::Cell(Box::new([Node::Array(it.position), index.clone()]));
            indexes
                .map(|index| cell(&index.node))
                .map(|cell| before.iter().map(|state| machine.slot(&cell, state)).collect())
                .collect()
        };
        let (cells, states) = (unknowns.iter().map(cells).collect(), before.clone());
        let mut it = Enumerator {
            machine,
            site: problem.site,
            goal: aim.goal.clone(),
            after: problem.after.clone(),
            indexes: problem.vocabulary.indexes.clone(),
            measures,
            unknowns,
            before,
            states,
            needed,
            alive: 0,
            bank,
            favoured,
            cells,
            chosen: Vec::new(),
        };
        it.alive = (0..it.states.len())
            .filter(|sample| it.passes(*sample, &settled, false))
            .map(|sample| 1 << sample)
            .sum();
        it
    }

    /// Those whose free choices cost just so much.
    pub fn level(&mut self, cost: u32, limit: Limit) -> Vec<Found> {
        let mut found = Vec::new();
        if self.alive.count_ones() as usize >= self.needed {
            self.descend(cost, self.alive, limit, &mut found);
        }
        found
    }

    fn descend(&mut self, left: u32, alive: Mask, limit: Limit, found: &mut Vec<Found>) {
        let depth = self.chosen.len();
        let Some(unknown) = self.unknowns.get(depth) else {
            return found.extend((left == 0).then(|| self.command(alive)));
        };
        let is_array = |it: &Unknown| self.machine.places[it.position].is_array;
        let is_last = self.unknowns[depth + 1..].iter().all(|it| it.is_solved && !is_array(it));
        let least = if is_last { left } else { 0 };
        let choices = match (is_array(unknown), unknown.is_solved) {
            (true, _) => self.for_array(depth, least, left, alive),
            (false, true) if left >= 1 && is_last => return,
            (false, true) => self.solved(depth, None, alive).into_iter().map(|it| (it, 0)).collect(),
            (false, false) => self.for_scalar(depth, least, left),
        };
        for (choice, cost) in choices {
            if self.machine.meter.is_past(limit) {
                return;
            }
            if let Some(alive) = self.try_out(depth, choice, alive) {
                self.chosen.push((choice, cost));
                self.descend(left - cost, alive, limit, found);
                self.chosen.pop();
            }
        }
    }

    fn for_scalar(&self, depth: usize, least: u32, most: u32) -> Vec<(Choice, u32)> {
        let (unknown, favoured) = (&self.unknowns[depth], &self.favoured[depth]);
        let mut choices: Vec<(Choice, u32)> =
            unknown.may_stay.then_some((Choice::Stay, 0)).into_iter().collect();
        choices.extend(favoured.iter().map(|(entry, cost)| (Choice::Value(*entry), *cost)));
        let slot = self.machine.places[unknown.position].first;
        let entries = &self.bank.entries[..if unknown.is_truth { 0 } else { self.bank.listed }];
        let first = entries.partition_point(|it| it.cost + 1 < least);
        for (entry, it) in entries.iter().enumerate().skip(first).take_while(|it| it.1.cost < most) {
            let values = self.bank.values(entry);
            let is_known = favoured.iter().any(|other| self.bank.values(other.0) == values)
                || (unknown.may_stay && self.before.iter().map(|state| &state[slot]).eq(values));
            if !(is_known || (unknown.is_index && it.has_cells)) {
                choices.push((Choice::Value(entry), it.cost + 1));
            }
        }
        self.machine.meter.spend(4 * choices.len());
        choices.retain(|it| (least..=most).contains(&it.1));
        choices
    }

    fn for_array(&mut self, depth: usize, least: u32, most: u32, alive: Mask) -> Vec<(Choice, u32)> {
        let Unknown { position, is_permuted, is_solved, is_truth, .. } = self.unknowns[depth];
        let is_matrix = self.machine.places[position].is_matrix;
        let costs: Vec<u32> = self.indexes[usize::from(is_matrix)].iter().map(|it| it.cost).collect();
        let fits = |cost: u32| (least..=most).contains(&cost);
        let mut choices = vec![(Choice::Stay, 0)];
        for (i, &own) in costs.iter().enumerate() {
            choices.extend(costs[..i].iter().enumerate().map(|(j, other)| (Choice::Swap(j, i), own + other)));
            if is_permuted {
                continue;
            }
            let stored: Vec<(usize, u32)> = match is_truth {
                true => self.favoured[depth].clone(),
                false => self.bank.entries[..self.bank.listed]
                    .iter()
                    .map(|it| it.cost)
                    .take_while(|it| *it <= DEAREST_STORE)
                    .enumerate()
                    .collect(),
            };
            choices.extend(stored.into_iter().map(|(entry, cost)| (Choice::Store(i, entry), own + cost + 1)));
            if is_solved && fits(own) {
                choices.extend(self.solved(depth, Some(i), alive).into_iter().map(|it| (it, own)));
            }
        }
        self.machine.meter.spend(choices.len());
        choices.retain(|it| fits(it.1));
        choices
    }

    /// The choices that have the values which the equations want of a scalar, or of the cell at an index.
    fn solved(&mut self, depth: usize, index: Option<usize>, alive: Mask) -> Vec<Choice> {
        let (machine, count) = (self.machine, alive.count_ones() as usize);
        let place = machine.places[self.unknowns[depth].position];
        let (mut wanted, mut solvable, mut unchanged) = (vec![UNSAFE; self.states.len()], count, 0);
        for sample in members(alive) {
            self.states[sample][place.slots()].copy_from_slice(&self.before[sample][place.slots()]);
            let slot = index.map_or(Some(place.first), |index| self.cells[depth][index][sample]);
            match slot.and_then(|slot| Some((slot, self.solution(depth, sample, slot)?))) {
                Some((slot, value)) => {
                    wanted[sample] = value;
                    unchanged |= Mask::from(value == ANY || value == self.before[sample][slot]) << sample;
                }
                None if solvable == self.needed => return Vec::new(),
                None => solvable -= 1,
            }
        }
        let choice = |entry| index.map_or(Choice::Value(entry), |index| Choice::Store(index, entry));
        let mut fitting: Vec<(Choice, Mask)> = Vec::new();
        if self.unknowns[depth].may_stay && unchanged.count_ones() as usize >= self.needed {
            fitting.push((Choice::Stay, unchanged));
        }
        let places: Vec<usize> = members(alive).filter(|it| wanted[*it] != UNSAFE).collect();
        let mut steps = 0;
        for entry in self.favoured[depth].iter().map(|it| it.0).chain(0..self.bank.listed) {
            if fitting.last().is_some_and(|it| it.1.count_ones() as usize == solvable) {
                break;
            }
            let (values, mut misses, mut hits) = (self.bank.values(entry), solvable - self.needed, 0);
            let is_enough = places.iter().all(|&sample| {
                steps += 1;
                let is_hit =
                    values[sample] == wanted[sample] || (wanted[sample] == ANY && values[sample] != UNSAFE);
                hits |= Mask::from(is_hit) << sample;
                is_hit || misses.checked_sub(1).map(|left| misses = left).is_some()
            });
            if is_enough && fitting.iter().all(|it| hits & !it.1 != 0) {
                fitting.push((choice(entry), hits));
            }
        }
        machine.meter.spend(steps / 2);
        if fitting.is_empty() && self.needed == wanted.len() {
            return self.bank.compose(machine, &wanted).map(choice).into_iter().collect();
        }
        // A dear expression fits a few states by chance, so each state that it fits must make up for some of its cost.
        fitting.sort_by_key(|(choice, hits)| self.cost_of(*choice) as i32 - hits.count_ones() as i32);
        fitting
            .into_iter()
            .take(MOST_PARTIAL)
            .map(|it| it.0)
            .filter(|it| index.is_none() || !matches!(it, Choice::Stay))
            .collect()
    }

    fn cost_of(&self, choice: Choice) -> u32 {
        match choice {
            Choice::Value(entry) | Choice::Store(_, entry) => self.bank.entries[entry].cost,
            Choice::Stay | Choice::Swap(..) => 0,
        }
    }

    /// The value of `slot` with which the conjuncts that are ready hold, by the secant method.
    fn solution(&mut self, depth: usize, sample: usize, slot: usize) -> Option<i64> {
        let before = self.states[sample][slot];
        let mut lack_with = |value| {
            self.states[sample][slot] = value;
            self.lack(depth, sample)
        };
        let (first, second) = (lack_with(before)?, lack_with(before.checked_add(1)?)?);
        if first == 0 {
            return Some(if second == 0 { ANY } else { before });
        }
        let value = before.checked_add(first.checked_div(first.checked_sub(second)?)?)?;
        (lack_with(value)? == 0).then_some(value)
    }

    /// What the first equation that fails lacks; failing that, what any comparison does.
    fn lack(&self, depth: usize, sample: usize) -> Option<i64> {
        let machine = self.machine;
        let state = self.finished(&self.states[sample])?;
        let mut lack = 0;
        for formula in self.unknowns[depth].ready.iter().map(|it| &self.goal[*it]) {
            if !machine.holds(formula, &state) {
                lack = machine.faults(formula, &state)?.first()?.lack;
                if !matches!(formula, Node::Compare(op, _) if *op != liffig_syntax::Comparison::Eq) {
                    break;
                }
            }
        }
        Some(lack)
    }

    /// Makes the change in each state, and gives those that pass, if they are enough.
    fn try_out(&mut self, depth: usize, choice: Choice, mut alive: Mask) -> Option<Mask> {
        for sample in members(alive) {
            let unknown = &self.unknowns[depth];
            let place = self.machine.places[unknown.position];
            let (state, before, cells) = (&mut self.states[sample], &self.before[sample], &self.cells[depth]);
            state[place.slots()].copy_from_slice(&before[place.slots()]);
            let value = |entry| Some(self.bank.values(entry)[sample]).filter(|it| *it != UNSAFE);
            let is_safe = match choice {
                Choice::Stay => Some(()),
                Choice::Value(entry) => value(entry).map(|value| state[place.first] = value),
                Choice::Store(i, entry) => {
                    cells[i][sample].zip(value(entry)).map(|(slot, value)| state[slot] = value)
                }
                Choice::Swap(i, j) => cells[i][sample].zip(cells[j][sample]).map(|(i, j)| state.swap(i, j)),
            };
            self.machine.meter.spend(4);
            if is_safe.is_none() || !self.passes(sample, &unknown.ready, unknown.settles_measures) {
                alive &= !(1 << sample);
                (alive.count_ones() as usize >= self.needed).then_some(())?;
            }
        }
        Some(alive)
    }

    /// After the commands that follow the hole.
    fn finished<'s>(&self, state: &'s State) -> Option<Cow<'s, State>> {
        if self.after.is_empty() {
            return Some(Cow::Borrowed(state));
        }
        let mut state = state.clone();
        self.machine.meter.spend(20);
        self.machine.execute(&self.after, &mut state).map(|_| Cow::Owned(state))
    }

    /// Where the commands after the hole fail, that may be for want of a later choice.
    fn passes(&self, sample: usize, conjuncts: &[usize], must_progress: bool) -> bool {
        let machine = self.machine;
        let Some(state) = self.finished(&self.states[sample]) else { return true };
        let falls = |(measure, before): &(Node, Vec<Option<i64>>)| {
            machine.value(measure, &state).zip(before[sample]).is_some_and(|(now, before)| now < before)
        };
        (!must_progress || self.measures.iter().any(falls))
            && conjuncts.iter().all(|it| machine.holds(&self.goal[*it], &state))
    }

    fn command(&self, alive: Mask) -> Found {
        let (mut changes, mut total) = (Vec::new(), 0);
        for (unknown, (choice, cost)) in self.unknowns.iter().zip(&self.chosen) {
            let indexes = &self.indexes[usize::from(self.machine.places[unknown.position].is_matrix)];
            let Some(variable) = &unknown.variable else {
                changes.extend(if let Choice::Value(entry) = choice {
                    Some(Change::Print(self.bank.expr(*entry, &Expr::integer(0))))
                } else {
                    None
                });
                continue;
            };
            total += match choice {
                Choice::Stay => 0,
                _ if unknown.is_solved => (*cost).max(self.cost_of(*choice) + 1),
                _ => *cost,
            };
            let cell = |index: usize| Expr::cell(variable, &indexes[index].expr);
            changes.extend(match *choice {
                Choice::Stay => None,
                Choice::Value(entry) => Some(Change::Set(variable.clone(), self.bank.expr(entry, variable))),
                Choice::Store(index, entry) => {
                    Some(Change::Set(cell(index), self.bank.expr(entry, &cell(index))))
                }
                Choice::Swap(i, j) => Some(Change::Swap(cell(i), cell(j))),
            });
        }
        self.machine.meter.spend(500);
        (commands(changes, &self.site.targets), total, alive)
    }
}
