//! Small random states that fit what is known at a hole.
//!
//! No run need reach the hole, so states are made from the assertions, by a focused random walk as in WalkSAT (Selman,
//! Kautz and Cohen, 1994): take a comparison that fails, and change one of the values that it reads. The new value is
//! random, or the one that the secant method suggests, which solves an equation at once.

use fastrand::Rng;
use liffig_syntax::{BinaryOp, Expr, LabelId, Scalar};

use crate::eval::{Machine, Node, PRINTED, State, When};
use crate::roles::{index_variables, start_assertion};

const MOST_MOVES: usize = 150;

pub(crate) struct Sampler<'a> {
    machine: &'a Machine<'a>,
    /// Those about scalars come first, since they settle the ranges that the others speak of.
    constraints: Vec<Node>,
    /// By place.
    domains: Vec<Domain>,
    /// Nothing has changed yet, so the start values are those of now.
    is_at_outset: bool,
    /// The numbers that the constraints mention.
    landmarks: Vec<i64>,
    random: Rng,
}

#[derive(Clone, Copy, PartialEq)]
enum Domain {
    Truth,
    Index,
    /// An exponent, or the argument of a `def`.
    Argument,
    Data,
}

/// How large the values of one state are.
#[derive(Clone, Copy)]
struct Scale {
    index: i64,
    data: (i64, i64),
    argument: i64,
}

impl<'a> Sampler<'a> {
    pub fn new(machine: &'a Machine<'a>, label: LabelId, tests: &[&Expr]) -> Sampler<'a> {
        let program = machine.program;
        let is_at_outset = program.start == Some(label) && !program.restarts();
        let assertion = crate::terms::written_out(program, &program.labels[label].assertion);
        let mut known: Vec<Node> =
            tests.iter().copied().chain([&assertion]).map(|it| machine.compile(it)).collect();
        known.extend((!is_at_outset).then(|| machine.compile_at(&start_assertion(program), When::AtStart)));
        for variable in
            program.variables.iter().filter(|it| it.width.is_some_and(|it| *it.range().start() == 0))
        {
            let zero = Expr::integer(0);
            known.push(machine.compile(&Expr::compare(
                Expr::variable(&variable.name),
                liffig_syntax::Comparison::Ge,
                zero,
            )));
        }
        let mut constraints: Vec<Node> =
            known.into_iter().flat_map(Node::into_conjuncts).filter(Node::is_known).collect();
        constraints.sort_by_key(|it| it.contains(&|it| matches!(it, Node::Array(_) | Node::Call(..))));
        let mut landmarks = Vec::new();
        let mut pending: Vec<&Node> = constraints.iter().collect();
        let mut domains = vec![Domain::Data; machine.places.len()];
        while let Some(node) = pending.pop() {
            let arguments = match node {
                Node::Call(_, arguments) => &arguments[..],
                Node::Arithmetic(BinaryOp::Pow, parts) => &parts[1..],
                _ => &[],
            };
            let read = arguments.iter().flat_map(|it| machine.reads(it));
            read.filter(|it| !machine.places[*it].is_array).for_each(|it| domains[it] = Domain::Argument);
            landmarks.extend(if let Node::Number(value @ 2..1000) = node { Some(*value) } else { None });
            pending.extend(node.children());
        }
        let indexes = index_variables(program);
        for variable in &program.variables {
            for position in [When::Now, When::AtStart]
                .into_iter()
                .filter_map(|when| machine.position(&variable.name, when))
            {
                if variable.ty.scalar() == Scalar::Bool {
                    domains[position] = Domain::Truth;
                } else if indexes.contains(&variable.name) {
                    domains[position] = Domain::Index;
                }
            }
        }
        Sampler { machine, constraints, domains, is_at_outset, landmarks, random: Rng::with_seed(0) }
    }

    /// Settles the start values, and says whether the state then fits.
    pub fn admits(&self, state: &mut State) -> bool {
        self.first_violated(state) == Some(None)
    }

    /// One attempt.
    pub fn draw(&mut self) -> Option<State> {
        let scale = self.scale();
        let mut state = self.machine.blank();
        for (position, place) in self.machine.places.iter().enumerate().filter(|it| it.1.first != PRINTED) {
            place.slots().for_each(|slot| state[slot] = self.any(position, scale));
        }
        self.machine.meter.spend(3 * state.len());
        if self.random.bool() {
            self.machine.begin(&mut state);
        }
        for _ in 0..MOST_MOVES {
            let Some(violated) = self.first_violated(&mut state)? else { return Some(state) };
            self.mend(violated, &mut state, scale)?;
        }
        None
    }

    fn first_violated(&self, state: &mut State) -> Option<Option<usize>> {
        if self.is_at_outset {
            self.machine.begin(state);
        }
        for (position, constraint) in self.constraints.iter().enumerate() {
            if self.machine.value(constraint, state)? == 0 {
                return Some(Some(position));
            }
        }
        Some(None)
    }

    fn scale(&mut self) -> Scale {
        let has_arrays = self.machine.places.iter().any(|it| it.is_array);
        let data = [(0, 2), (-2, 3), (-9, 9), (-9, 12), (-30, 60)][self.random.usize(..5)];
        let argument = if has_arrays { 6 } else { [6, 9, 12, 150][self.random.usize(..4)] };
        Scale { index: self.random.i64(3..=7), data, argument }
    }

    fn any(&mut self, position: usize, scale: Scale) -> i64 {
        let random = &mut self.random;
        match self.domains[position] {
            Domain::Truth => random.i64(0..=1),
            _ if random.u8(..12) == 0 && !self.landmarks.is_empty() => {
                self.landmarks[random.usize(..self.landmarks.len())] + random.i64(-1..=1)
            }
            Domain::Index | Domain::Argument if random.u8(..12) == 0 => -1,
            Domain::Index => random.i64(0..=scale.index),
            Domain::Argument => random.i64(0..=scale.argument),
            Domain::Data => random.i64(scale.data.0..=scale.data.1),
        }
    }

    fn mend(&mut self, violated: usize, state: &mut State, scale: Scale) -> Option<()> {
        let machine = self.machine;
        let faults = machine.faults(&self.constraints[violated], state).filter(|it| !it.is_empty())?;
        let chosen = self.random.usize(..faults.len());
        let (slot, lack) = (self.slot_to_change(&faults[chosen].slots)?, faults[chosen].lack);
        let position = machine.owner(slot);
        let guesses = [self.any(position, scale), self.any(position, scale)];
        let (constraint, before) = (&self.constraints[violated], state[slot]);
        let solved = [before.checked_add(lack), before.checked_sub(lack)].into_iter().flatten();
        let solved = solved.chain(machine.secant(constraint, state, slot, chosen, lack));
        let is_allowed = |value: &i64| self.domains[position] != Domain::Truth || (0..=1).contains(value);
        let mut best = (usize::MAX, before);
        for value in guesses.into_iter().chain(solved).filter(is_allowed).filter(|it| *it != before) {
            state[slot] = value;
            let distance = machine.distance(constraint, state).unwrap_or(usize::MAX);
            if distance < best.0 {
                best = (distance, value);
            }
            if distance < faults.len().min(1) {
                break;
            }
        }
        state[slot] = best.1;
        Some(())
    }

    /// Data for choice. To change an index would mostly mend a formula by emptying its range.
    fn slot_to_change(&mut self, read: &[usize]) -> Option<usize> {
        let is_data =
            |slot: &&usize| matches!(self.domains[self.machine.owner(**slot)], Domain::Data | Domain::Truth);
        let data: Vec<usize> = read.iter().filter(is_data).copied().collect();
        let among = if data.is_empty() || self.random.u8(..16) == 0 { read } else { &data };
        if self.random.u8(..3) == 0 { among.first().copied() } else { self.random.choice(among).copied() }
    }
}
