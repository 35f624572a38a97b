//! Arithmetic expressions by rising cost, each with its values on a few states.
//!
//! This is bottom-up enumeration with observational equivalence (Udupa et al., 2013; Albarghouthi et al., 2013): of
//! two expressions with the same values only the cheaper is kept, and larger ones are built from those alone.

use liffig_syntax::{BinaryOp, Expr};
use rustc_hash::FxHashMap;

use super::vocabulary::Term;
use crate::eval::{Machine, State, arithmetic};
use crate::terms::{has_cells, number};

/// In the place of a value, where an expression is unsafe.
pub(super) const UNSAFE: i64 = i64::MIN;
const HIGHEST_COST: u32 = 9;
/// So many of the cheapest are tried as one operand of an expression that is looked up.
const MOST_OPERANDS: usize = 250;

enum Shape {
    Term(Expr),
    Binary(usize, BinaryOp, usize),
}

pub(super) struct Entry {
    shape: Shape,
    pub cost: u32,
    pub has_cells: bool,
}

pub(super) struct Bank {
    /// The first `listed` are by rising cost.
    pub entries: Vec<Entry>,
    pub listed: usize,
    width: usize,
    values: Vec<i64>,
    by_values: FxHashMap<u64, usize>,
}

fn hash(values: impl Iterator<Item = i64>) -> u64 {
    values.fold(0, |hash: u64, value| {
        (hash.rotate_left(23) ^ value as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

fn applied(a: i64, op: BinaryOp, b: i64) -> i64 {
    if a == UNSAFE || b == UNSAFE { UNSAFE } else { arithmetic(a, op, b).unwrap_or(UNSAFE) }
}

impl Bank {
    /// It has at most `size` entries, each safe on at least `needed` of the states.
    pub fn new(machine: &Machine, terms: &[Term], states: &[State], needed: usize, size: usize) -> Bank {
        let mut bank = Bank {
            entries: Vec::new(),
            listed: 0,
            width: states.len(),
            values: Vec::new(),
            by_values: FxHashMap::default(),
        };
        let mut by_cost = vec![Vec::new(); 1];
        for cost in 1..=HIGHEST_COST {
            let first = bank.entries.len();
            for term in terms.iter().filter(|it| it.cost == cost) {
                bank.values
                    .extend(states.iter().map(|state| machine.computed(&term.node, state).unwrap_or(UNSAFE)));
                bank.list(
                    Entry { shape: Shape::Term(term.expr.clone()), cost, has_cells: has_cells(&term.expr) },
                    needed,
                );
            }
            'full: for (op, own) in [
                (BinaryOp::Add, 1),
                (BinaryOp::Sub, 1),
                (BinaryOp::Mul, 1),
                (BinaryOp::Div, 2),
                (BinaryOp::Mod, 2),
            ] {
                for right_cost in 1..cost.saturating_sub(own) {
                    let (lefts, rights): (&Vec<usize>, &Vec<usize>) =
                        (&by_cost[(cost - own - right_cost) as usize], &by_cost[right_cost as usize]);
                    for (&left, &right) in
                        lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)))
                    {
                        if bank.entries.len() >= size {
                            break 'full;
                        }
                        if bank.is_worth_trying(left, op, right) {
                            machine.meter.spend(bank.width + 10);
                            let entry = bank.combine(left, op, right, cost);
                            bank.list(entry, needed);
                        }
                    }
                }
            }
            by_cost.push((first..bank.entries.len()).collect());
        }
        bank.listed = bank.entries.len();
        bank
    }

    fn is_worth_trying(&self, left: usize, op: BinaryOp, right: usize) -> bool {
        match op {
            BinaryOp::Add | BinaryOp::Mul => left >= right,
            BinaryOp::Div | BinaryOp::Mod => self.entries[right].cost == 1,
            _ => true,
        }
    }

    /// Its values are pushed, and it is yet to be.
    fn combine(&mut self, left: usize, op: BinaryOp, right: usize, cost: u32) -> Entry {
        for position in 0..self.width {
            self.values.push(applied(
                self.values[left * self.width + position],
                op,
                self.values[right * self.width + position],
            ));
        }
        Entry {
            shape: Shape::Binary(left, op, right),
            cost,
            has_cells: self.entries[left].has_cells || self.entries[right].has_cells,
        }
    }

    fn list(&mut self, entry: Entry, needed: usize) {
        let position = self.entries.len();
        let values = self.values(position);
        let is_useful = values.iter().filter(|it| **it != UNSAFE).count() >= needed;
        if is_useful && *self.by_values.entry(hash(values.iter().copied())).or_insert(position) == position {
            self.entries.push(entry);
        } else {
            self.values.truncate(position * self.width);
        }
    }

    /// Adds one that is not listed, whatever its values.
    pub fn add(&mut self, machine: &Machine, expr: Expr, cost: u32, states: &[State]) -> usize {
        let node = machine.compile(&expr);
        self.values.extend(states.iter().map(|state| machine.computed(&node, state).unwrap_or(UNSAFE)));
        self.entries.push(Entry { shape: Shape::Term(expr), cost, has_cells: false });
        self.entries.len() - 1
    }

    pub fn values(&self, entry: usize) -> &[i64] {
        &self.values[entry * self.width..][..self.width]
    }

    /// A sum, difference or product of two entries that has just these values. For each small operand the values of
    /// the other follow, and are looked up, so this reaches about twice the cost of the bank itself.
    pub fn compose(&mut self, machine: &Machine, wanted: &[i64]) -> Option<usize> {
        let mut best: Option<(u32, usize, BinaryOp, usize)> = None;
        for right in 0..self.listed.min(MOST_OPERANDS) {
            machine.meter.spend(self.width);
            for (op, inverse) in [
                (BinaryOp::Add, BinaryOp::Sub),
                (BinaryOp::Sub, BinaryOp::Add),
                (BinaryOp::Mul, BinaryOp::Div),
            ] {
                let rest = wanted.iter().zip(self.values(right)).map(|(a, b)| applied(*a, inverse, *b));
                let Some(&left) = self.by_values.get(&hash(rest)) else { continue };
                let values =
                    self.values(left).iter().zip(self.values(right)).map(|(a, b)| applied(*a, op, *b));
                let cost = self.entries[left].cost + self.entries[right].cost + 1;
                if values.eq(wanted.iter().copied()) && best.is_none_or(|it| cost < it.0) {
                    best = Some((cost, left, op, right));
                }
            }
        }
        let (cost, left, op, right) = best?;
        let entry = self.combine(left, op, right, cost);
        self.entries.push(entry);
        Some(self.entries.len() - 1)
    }

    /// As a person would write it as the new value of `subject`: `s+a[i]`, `2*k+1`.
    pub fn expr(&self, entry: usize, subject: &Expr) -> Expr {
        let (left, op, right) = match &self.entries[entry].shape {
            Shape::Term(expr) => return expr.clone(),
            Shape::Binary(left, op, right) => (self.expr(*left, subject), *op, self.expr(*right, subject)),
        };
        let has_subject = |side: &Expr| liffig_infer::phrasing::mentions(side, subject);
        let is_turned = match op {
            BinaryOp::Mul if number(&left).is_some() || number(&right).is_some() => number(&right).is_some(),
            BinaryOp::Add | BinaryOp::Mul => {
                number(&left).is_some() || (has_subject(&right) && !has_subject(&left))
            }
            _ => false,
        };
        let (left, right) = if is_turned { (right, left) } else { (left, right) };
        match (op, right.kind) {
            (
                BinaryOp::Add,
                liffig_syntax::ExprKind::Binary(inner @ (BinaryOp::Add | BinaryOp::Sub), a, b),
            ) => Expr::binary(Expr::binary(left, op, *a), inner, *b),
            (_, kind) => Expr::binary(left, op, Expr::new(kind)),
        }
    }
}
