//! The value of a node in a state. There is none where it is unsafe, too large or too dear.

use liffig_syntax::{Aggregation, BinaryOp, Quantifier};

use super::{Machine, Node, ROW, coordinates, is_pair};

/// For one evaluation.
const FUEL: usize = 30_000;
/// Of bound names and calls in progress.
const DEEPEST: usize = 200;
const LONGEST_RANGE: i64 = 400;

pub(super) struct Evaluation<'a> {
    pub machine: &'a Machine<'a>,
    pub state: &'a [i64],
    pub bound: Vec<i64>,
    /// Where the names of the current `def` begin.
    pub frame: usize,
    pub depth: usize,
    steps: usize,
    /// Whether cells must be allocated, as in code.
    is_strict: bool,
    /// The slots that were read, if that is wanted.
    pub read: Option<Vec<usize>>,
}

impl Drop for Evaluation<'_> {
    fn drop(&mut self) {
        self.machine.meter.spend(self.steps + 2);
    }
}

impl Machine<'_> {
    /// As in an assertion.
    pub fn value(&self, node: &Node, state: &[i64]) -> Option<i64> {
        Evaluation::new(self, state, false).value(node)
    }

    pub fn holds(&self, node: &Node, state: &[i64]) -> bool {
        self.value(node, state) == Some(1)
    }

    /// As in a guard or a command.
    pub fn computed(&self, node: &Node, state: &[i64]) -> Option<i64> {
        Evaluation::new(self, state, true).value(node)
    }

    /// The slot that code may assign for this variable or cell.
    pub fn slot(&self, target: &Node, state: &[i64]) -> Option<usize> {
        match target {
            Node::Slot(slot) => Some(*slot),
            Node::Cell(parts) => Evaluation::new(self, state, true).cell(parts),
            _ => None,
        }
    }
}

pub(crate) fn arithmetic(a: i64, op: BinaryOp, b: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Sub => a.checked_sub(b),
        BinaryOp::Mul => a.checked_mul(b),
        BinaryOp::Div => a.checked_div_euclid(b),
        BinaryOp::Mod => a.checked_rem_euclid(b),
        BinaryOp::Pow => a.checked_pow(b.try_into().ok()?),
        BinaryOp::Implies | BinaryOp::Iff => None,
    }
}

/// Those of a range, or of a rectangle.
pub(super) fn indexes(low: i64, high: i64) -> Option<impl Iterator<Item = i64>> {
    let (rows, columns) = if is_pair(low) && is_pair(high) {
        let (low, high) = (coordinates(low), coordinates(high));
        (high.0 - low.0, high.1 - low.1)
    } else {
        (0, high.checked_sub(low)?)
    };
    (rows < LONGEST_RANGE && columns < LONGEST_RANGE).then(|| {
        (0..rows + 1).flat_map(move |row| (0..columns + 1).map(move |column| low + row * ROW + column))
    })
}

impl<'a> Evaluation<'a> {
    pub fn new(machine: &'a Machine<'a>, state: &'a [i64], is_strict: bool) -> Evaluation<'a> {
        Evaluation { machine, state, bound: Vec::new(), frame: 0, depth: 0, steps: 0, is_strict, read: None }
    }

    #[inline]
    pub fn value(&mut self, node: &Node) -> Option<i64> {
        self.steps += 1;
        match node {
            Node::Number(value) => Some(*value),
            Node::Slot(slot) => Some(self.load(*slot)),
            Node::Array(position) => Some(*position as i64),
            Node::Bound(position) => self.bound.get(self.frame + position).copied(),
            _ => self.compound(node),
        }
    }

    fn compound(&mut self, node: &Node) -> Option<i64> {
        match node {
            Node::Number(_) | Node::Slot(_) | Node::Array(_) | Node::Bound(_) => self.value(node),
            Node::Cell(parts) => self.cell(parts).map(|slot| self.load(slot)),
            Node::Arithmetic(op, parts) => arithmetic(self.value(&parts[0])?, *op, self.value(&parts[1])?),
            Node::Compare(op, parts) => {
                Some(op.holds(&self.value(&parts[0])?, &self.value(&parts[1])?).into())
            }
            Node::Not(inner) => Some((self.value(inner)? == 0).into()),
            Node::And(all) | Node::Or(all) => {
                let decisive = matches!(node, Node::Or(_));
                for part in all {
                    if (self.value(part)? != 0) == decisive {
                        return Some(decisive.into());
                    }
                }
                Some((!decisive).into())
            }
            Node::Conditional(parts) => {
                let branch = if self.value(&parts[0])? != 0 { 1 } else { 2 };
                self.value(&parts[branch])
            }
            Node::Extreme(is_greatest, all) => {
                let first = self.value(all.first()?)?;
                let pick = if *is_greatest { i64::max } else { i64::min };
                all[1..].iter().try_fold(first, |best, part| Some(pick(best, self.value(part)?)))
            }
            Node::Call(function, arguments) => self.within(*function, arguments, Self::value),
            Node::Quantified(quantifier, parts) => {
                let decisive = *quantifier == Quantifier::Exists;
                for index in self.range(&parts[0], &parts[1])? {
                    if (self.binding(index, |own| own.value(&parts[2]))? != 0) == decisive {
                        return Some(decisive.into());
                    }
                }
                Some((!decisive).into())
            }
            Node::Aggregate(op, parts) => self.aggregate(*op, parts),
            Node::End { array, is_last } => {
                let position = self.value(array)? as usize;
                let place = self.machine.places.get(position)?;
                match &self.machine.allocations[position] {
                    Some(ends) => self.value(&ends[usize::from(*is_last)]),
                    None => Some(place.index(if *is_last { place.length - 1 } else { 0 })),
                }
            }
            Node::Alike { segments, in_order } => {
                let [a, b] = self.contents(segments, *in_order)?;
                Some(a.iter().map(|it| it.0).eq(b.iter().map(|it| it.0)).into())
            }
            Node::Unknown => None,
        }
    }

    fn load(&mut self, slot: usize) -> i64 {
        if let Some(read) = &mut self.read {
            read.push(slot);
        }
        self.state[slot]
    }

    fn cell(&mut self, [array, index]: &[Node; 2]) -> Option<usize> {
        let (position, index) = (self.value(array)? as usize, self.value(index)?);
        if self.is_strict
            && let Some([low, high]) = self.machine.allocations.get(position)?
        {
            let (low, high) = (self.value(low)?, self.value(high)?);
            let has_column = || (coordinates(low).1..=coordinates(high).1).contains(&coordinates(index).1);
            ((low..=high).contains(&index) && (!is_pair(index) || has_column())).then_some(())?;
        }
        self.machine.places.get(position)?.slot(index)
    }

    pub fn range(&mut self, low: &Node, high: &Node) -> Option<impl Iterator<Item = i64> + use<>> {
        (self.steps < FUEL).then_some(())?;
        indexes(self.value(low)?, self.value(high)?)
    }

    pub fn binding<T>(&mut self, value: i64, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.bound.push(value);
        let result = inner(self);
        self.bound.pop();
        result
    }

    /// What `inner` makes of the body of a function, with its parameters bound.
    pub fn within<T>(
        &mut self,
        function: usize,
        arguments: &[Node],
        inner: impl FnOnce(&mut Self, &Node) -> Option<T>,
    ) -> Option<T> {
        (self.steps < FUEL && self.depth < DEEPEST).then_some(())?;
        // An argument may bind names of its own, so none is pushed before all are known.
        let mut values = [0; 8];
        for (position, argument) in arguments.iter().enumerate() {
            *values.get_mut(position)? = self.value(argument)?;
        }
        let outer = std::mem::replace(&mut self.frame, self.bound.len());
        self.bound.extend(&values[..arguments.len()]);
        self.depth += 1;
        let result = inner(self, &self.machine.functions[function]);
        self.depth -= 1;
        self.bound.truncate(std::mem::replace(&mut self.frame, outer));
        result
    }

    fn aggregate(&mut self, op: Aggregation, [low, high, body]: &[Node; 3]) -> Option<i64> {
        let mut total = match op {
            Aggregation::Sum | Aggregation::Count => Some(0),
            Aggregation::Product => Some(1),
            Aggregation::Max | Aggregation::Min => None,
        };
        for index in self.range(low, high)? {
            let term = self.binding(index, |own| own.value(body))?;
            total = Some(match op {
                Aggregation::Sum | Aggregation::Count => term.checked_add(total?)?,
                Aggregation::Product => term.checked_mul(total?)?,
                Aggregation::Max => term.max(total.unwrap_or(term)),
                Aggregation::Min => term.min(total.unwrap_or(term)),
            });
        }
        total
    }

    /// The values of each segment, with their slots. Unless they are to be `in_order`, they are sorted.
    pub fn contents(&mut self, segments: &[[Node; 3]; 2], in_order: bool) -> Option<[Vec<(i64, usize)>; 2]> {
        let mut contents = [Vec::with_capacity(8), Vec::with_capacity(8)];
        for ([array, low, high], cells) in segments.iter().zip(&mut contents) {
            let place = *self.machine.places.get(self.value(array)? as usize)?;
            for index in self.range(low, high)? {
                let slot = place.slot(index)?;
                cells.push((self.state[slot], slot));
            }
            self.steps += 8 + 2 * cells.len();
            if !in_order {
                cells.sort_unstable();
            }
        }
        Some(contents)
    }
}
