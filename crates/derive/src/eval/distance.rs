//! How far a state is from fitting a formula, and what might be changed to bring it nearer.

use liffig_syntax::{Comparison, Quantifier};

use super::value::Evaluation;
use super::{Machine, Node};

/// One comparison that fails.
#[derive(Default)]
pub(crate) struct Fault {
    /// The slots that it reads.
    pub slots: Vec<usize>,
    /// What its left side lacks.
    pub lack: i64,
}

struct Survey<'a> {
    evaluation: Evaluation<'a>,
    /// The comparisons that fail, if they are wanted.
    faults: Option<Vec<Fault>>,
}

impl Machine<'_> {
    /// How many comparisons would have to change.
    pub fn distance(&self, formula: &Node, state: &[i64]) -> Option<usize> {
        Survey { evaluation: Evaluation::new(self, state, false), faults: None }.distance(formula, true)
    }

    pub fn faults(&self, formula: &Node, state: &[i64]) -> Option<Vec<Fault>> {
        let mut survey = Survey { evaluation: Evaluation::new(self, state, false), faults: Some(Vec::new()) };
        survey.distance(formula, true)?;
        self.meter.spend(20);
        survey.faults
    }

    /// The value of `slot` at which a fault would vanish if it is linear in that slot: one step of the secant method.
    /// It is the `position`-th fault of the formula, and lacks `lack` now.
    pub fn secant(
        &self,
        formula: &Node,
        state: &mut [i64],
        slot: usize,
        position: usize,
        lack: i64,
    ) -> Option<i64> {
        let before = state[slot];
        state[slot] = before.checked_add(1)?;
        let faults = self.faults(formula, state);
        state[slot] = before;
        let gain = lack.checked_sub(faults?.get(position).map_or(0, |it| it.lack))?;
        before.checked_add(lack.checked_div(gain)?)
    }
}

impl Survey<'_> {
    fn distance(&mut self, node: &Node, wanted: bool) -> Option<usize> {
        match node {
            Node::Not(inner) => self.distance(inner, !wanted),
            Node::And(all) | Node::Or(all) => {
                self.joined(all.iter(), matches!(node, Node::And(_)) == wanted, |own, part| {
                    own.distance(part, wanted)
                })
            }
            Node::Quantified(quantifier, parts) => {
                let range = self.evaluation.range(&parts[0], &parts[1])?;
                self.joined(range, (*quantifier == Quantifier::Forall) == wanted, |own, index| {
                    own.evaluation.bound.push(index);
                    let distance = own.distance(&parts[2], wanted);
                    own.evaluation.bound.pop();
                    distance
                })
            }
            Node::Conditional(parts) => {
                let branch = if self.evaluation.value(&parts[0])? != 0 { 1 } else { 2 };
                self.distance(&parts[branch], wanted)
            }
            Node::Alike { segments, in_order } if wanted => self.unlike(segments, *in_order),
            Node::Compare(op, parts) => {
                let op = if wanted { *op } else { op.negated() };
                self.atom(|it| Some((it.value(&parts[0])?, op, it.value(&parts[1])?)))
            }
            _ => self.atom(|it| Some((it.value(node)?, Comparison::Eq, wanted.into()))),
        }
    }

    /// Of parts that must all be right, or of which one must.
    fn joined<T>(
        &mut self,
        parts: impl Iterator<Item = T>,
        needs_all: bool,
        mut distance: impl FnMut(&mut Self, T) -> Option<usize>,
    ) -> Option<usize> {
        let (mut total, noted) = (None, self.faults.as_ref().map_or(0, Vec::len));
        for part in parts {
            let own = distance(self, part);
            if needs_all {
                total = Some(total.unwrap_or(0) + own?);
            } else if own == Some(0) {
                self.faults.iter_mut().for_each(|faults| faults.truncate(noted));
                return own;
            } else {
                total = total.into_iter().chain(own).min();
            }
        }
        total.or(Some((!needs_all).into()))
    }

    fn atom(
        &mut self,
        sides: impl FnOnce(&mut Evaluation) -> Option<(i64, Comparison, i64)>,
    ) -> Option<usize> {
        self.evaluation.read = self.faults.is_some().then(Vec::new);
        let (sides, slots) = (sides(&mut self.evaluation), self.evaluation.read.take());
        let (a, op, b) = sides?;
        if op.holds(&a, &b) {
            return Some(0);
        }
        let beyond = match op {
            Comparison::Gt | Comparison::Ne => 1,
            Comparison::Lt => -1,
            Comparison::Eq | Comparison::Le | Comparison::Ge => 0,
        };
        self.note(slots.unwrap_or_default(), b.checked_sub(a)?.checked_add(beyond)?);
        Some(1)
    }

    fn note(&mut self, slots: Vec<usize>, lack: i64) {
        if let Some(faults) = &mut self.faults {
            faults.push(Fault { slots, lack });
        }
    }

    fn unlike(&mut self, segments: &[[Node; 3]; 2], in_order: bool) -> Option<usize> {
        let [mut ours, mut theirs] = self.evaluation.contents(segments, in_order)?;
        if ours.len() != theirs.len() {
            return Some(ours.len() + theirs.len());
        }
        if !in_order {
            ours.retain(|cell| {
                theirs.iter().position(|it| it.0 == cell.0).map(|it| theirs.remove(it)).is_none()
            });
        }
        let mut distance = 0;
        for (a, b) in ours.into_iter().zip(theirs).filter(|(a, b)| a.0 != b.0) {
            self.note(vec![a.1, b.1], b.0.checked_sub(a.0)?);
            distance += 1;
        }
        Some(distance)
    }
}
