//! Types from evidence. Where uses disagree the majority wins, so that the odd one out gets the error.

use crate::{Scalar, Type};

/// Stands for the type of a variable, a binder, a result or a part of an expression.
pub(super) type Slot = usize;

/// Votes on a question of yes or no. The first vote breaks a tie.
#[derive(Clone, Copy, Default)]
struct Ballot(Option<i64>);

impl Ballot {
    fn cast(&mut self, yes: bool, weight: i64) {
        let vote = if yes { 2 * weight } else { -2 * weight };
        self.0 = Some(self.0.unwrap_or(vote.signum()) + vote);
    }
}

const ORDINARY: i64 = 10;
/// A name that stands alone as a formula may be the start of `x > 0`, so any other use outweighs that one.
const DOUBTFUL: i64 = ORDINARY - 1;
/// A vote that uses do not outweigh.
const DECISIVE: i64 = 1 << 32;

#[derive(Clone, Default)]
struct Evidence {
    is_array: Ballot,
    is_matrix: Ballot,
    is_bool: Ballot,
    declared: Option<Type>,
    /// Only an assignment can make it real.
    resists_widening: bool,
    is_shape_apart: bool,
}

/// How a real in one slot makes another real.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Assigned,
    Equated,
    /// Only between arrays, whose elements are never widened one by one.
    Shared,
}

pub(super) struct Slots {
    evidence: Vec<Evidence>,
    same_shape: Vec<(Slot, Slot)>,
    same_kind: Vec<(Slot, Slot)>,
    flows: Vec<(Slot, Slot, Flow)>,
}

impl Slots {
    /// The slot of every real literal.
    pub const REAL: Slot = 0;

    pub fn new() -> Slots {
        let mut slots =
            Slots { evidence: Vec::new(), same_shape: Vec::new(), same_kind: Vec::new(), flows: Vec::new() };
        slots.add(Some(Type::REAL));
        slots
    }

    pub fn add(&mut self, declared: Option<Type>) -> Slot {
        let mut evidence = Evidence { declared, ..Evidence::default() };
        if let Some(ty) = declared {
            evidence.is_array.cast(ty.is_array(), DECISIVE);
            evidence.is_matrix.cast(ty.is_matrix(), DECISIVE);
            evidence.is_bool.cast(ty.scalar() == Scalar::Bool, DECISIVE);
        }
        self.evidence.push(evidence);
        self.evidence.len() - 1
    }

    pub fn vote_array(&mut self, slot: Slot, is_array: bool) {
        self.evidence[slot].is_array.cast(is_array, ORDINARY);
    }

    pub fn vote_matrix(&mut self, slot: Slot, is_matrix: bool) {
        self.evidence[slot].is_matrix.cast(is_matrix, ORDINARY);
    }

    pub fn vote_bool(&mut self, slot: Slot, is_bool: bool) {
        self.evidence[slot].is_bool.cast(is_bool, ORDINARY);
    }

    /// `is_whole` when it is the name itself that stands as a formula, and not one of its elements.
    pub fn vote_formula(&mut self, slot: Slot, is_whole: bool) {
        self.evidence[slot].is_bool.cast(true, DOUBTFUL);
        if is_whole {
            self.evidence[slot].is_array.cast(false, DOUBTFUL);
        }
    }

    pub fn decide_array(&mut self, slot: Slot, is_array: bool) {
        self.evidence[slot].is_array.cast(is_array, DECISIVE);
    }

    pub fn decide_bool(&mut self, slot: Slot, is_bool: bool) {
        self.evidence[slot].is_bool.cast(is_bool, DECISIVE);
    }

    pub fn resist_widening(&mut self, slot: Slot) {
        self.evidence[slot].resists_widening = true;
    }

    /// In `forall x: a = x` the bound name is a scalar, whatever `a` is.
    pub fn keep_shape_apart(&mut self, slot: Slot) {
        self.evidence[slot].is_shape_apart = true;
    }

    pub fn compared(&mut self, a: Slot, b: Slot) {
        if !self.evidence[a].is_shape_apart && !self.evidence[b].is_shape_apart {
            self.same_shape(a, b);
        }
    }

    pub fn same_shape(&mut self, a: Slot, b: Slot) {
        self.same_shape.push((a, b));
    }

    /// Both are booleans, or both numbers.
    pub fn same_kind(&mut self, a: Slot, b: Slot) {
        self.same_kind.push((a, b));
    }

    pub fn flow(&mut self, from: Slot, to: Slot, flow: Flow) {
        self.flows.push((from, to, flow));
    }

    /// The type of each slot.
    pub fn solve(self) -> Vec<Type> {
        let is_array = self.settle(|evidence| evidence.is_array, &self.same_shape);
        let is_matrix = self.settle(|evidence| evidence.is_matrix, &self.same_shape);
        let is_bool = self.settle(|evidence| evidence.is_bool, &self.same_kind);
        let widens = |&&(from, to, flow): &&(Slot, Slot, Flow)| {
            let target = &self.evidence[to];
            target.declared.is_none()
                && !is_bool[to]
                && match flow {
                    Flow::Assigned => true,
                    Flow::Equated => !target.resists_widening,
                    Flow::Shared => is_array[from] && is_array[to] && !target.resists_widening,
                }
        };
        let declared_real =
            self.evidence.iter().map(|it| it.declared.is_some_and(|ty| ty.scalar() == Scalar::Real));
        let is_real = spread(
            declared_real.collect(),
            self.flows.iter().filter(widens).map(|&(from, to, _)| (from, to)),
        );
        let type_of = |slot: Slot| {
            let number = if is_real[slot] { Scalar::Real } else { Scalar::Int };
            let scalar = if is_bool[slot] { Scalar::Bool } else { number };
            match (is_array[slot], is_matrix[slot]) {
                (true, true) => Type::Matrix(scalar),
                (true, false) => Type::Array(scalar),
                (false, _) => Type::Scalar(scalar),
            }
        };
        (0..self.evidence.len()).map(type_of).collect()
    }

    /// A slot with no votes of its own follows a "yes" among those it is linked to.
    fn settle(&self, ballot: fn(&Evidence) -> Ballot, links: &[(Slot, Slot)]) -> Vec<bool> {
        let votes = |slot: Slot| ballot(&self.evidence[slot]).0;
        let decided = (0..self.evidence.len()).map(|slot| votes(slot).is_some_and(|sum| sum > 0)).collect();
        spread(
            decided,
            links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).filter(|&(_, to)| votes(to).is_none()),
        )
    }
}

/// Marks all that the edges lead to from what is marked.
fn spread(mut marked: Vec<bool>, edges: impl Iterator<Item = (Slot, Slot)>) -> Vec<bool> {
    const END: usize = usize::MAX;
    // The edges from each slot, as linked lists within one vector.
    let mut first = vec![END; marked.len()];
    let mut links = Vec::new();
    for (from, to) in edges {
        links.push((to, first[from]));
        first[from] = links.len() - 1;
    }
    let mut pending: Vec<Slot> = (0..marked.len()).filter(|&slot| marked[slot]).collect();
    while let Some(from) = pending.pop() {
        let mut link = first[from];
        while let Some(&(to, next)) = links.get(link) {
            if !std::mem::replace(&mut marked[to], true) {
                pending.push(to);
            }
            link = next;
        }
    }
    marked
}
