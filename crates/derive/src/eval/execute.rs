//! Commands and whole programs, on sample states.

use liffig_syntax::{Call, Command, CommandKind, End, Expr, IndexVec, LabelId, ProcId, Program, TripleId};

use super::{Machine, Node, PRINTED, State, When};
use crate::budget::Meter;
use crate::roles::Roles;

/// In triples, for one run.
const LONGEST_RUN: usize = 120;
const DEEPEST_CALL: usize = 12;

#[derive(Clone)]
pub(crate) enum Step {
    Test(Node),
    /// Each a variable, a cell or a whole array, with its value.
    Assign(Vec<[Node; 2]>),
    Call(ProcId, Vec<Node>),
    Hole,
}

/// The triples of a program, ready to run.
pub(crate) struct Flow(IndexVec<TripleId, Vec<Step>>);

pub(super) struct Callee<'a> {
    machine: Machine<'a>,
    flow: Flow,
    start: Vec<Node>,
}

impl<'a> Callee<'a> {
    pub fn new(program: &'a Program, meter: &'a Meter<'a>) -> Callee<'a> {
        let machine = Machine::alone(program, &Roles::new(program, &[]), meter);
        let start =
            program.start.map(|start| machine.compile(&program.labels[start].assertion).into_conjuncts());
        Callee { flow: machine.flow(), start: start.unwrap_or_default(), machine }
    }
}

#[derive(Clone, Copy)]
struct Stack<'a> {
    callees: &'a [Option<Callee<'a>>],
    depth: usize,
}

/// How a run has ended.
pub(crate) enum Ending {
    Halted,
    /// The triple that was waited for is enabled.
    Arrived,
    /// At a hole or a gap, or at something that has no value.
    Stuck,
    Endless,
}

impl Machine<'_> {
    pub fn steps(&self, commands: &[Command]) -> Vec<Step> {
        let cell = |array: &Expr, index: &Expr| self.compile(&Expr::cell(array, index));
        let step = |command: &Command| match &command.kind {
            CommandKind::Test(test) => Some(Step::Test(self.compile(test))),
            CommandKind::Assign(all) => {
                Some(Step::Assign(all.iter().map(|(a, b)| [self.compile(a), self.compile(b)]).collect()))
            }
            CommandKind::Swap(a, i, j) => {
                Some(Step::Assign(vec![[cell(a, i), cell(a, j)], [cell(a, j), cell(a, i)]]))
            }
            CommandKind::Choose(target, range) => Some(Step::Assign(vec![[
                self.compile(target),
                range.as_ref().map_or(Node::Number(0), |it| self.compile(&it.0)),
            ]])),
            CommandKind::Call(call) => Some(self.call_step(call)),
            CommandKind::Print(value) => Some(Step::Assign(vec![[Node::Slot(PRINTED), self.compile(value)]])),
            CommandKind::Skip | CommandKind::Note(_) => None,
            CommandKind::Hole => Some(Step::Hole),
        };
        commands.iter().filter_map(step).collect()
    }

    fn call_step(&self, call: &Call) -> Step {
        Step::Call(call.callee, call.arguments.iter().map(|(_, argument)| self.compile(argument)).collect())
    }

    pub fn flow(&self) -> Flow {
        Flow(self.program.triples.iter().map(|triple| self.steps(&triple.commands)).collect())
    }

    /// Whether all tests pass. `None` if a step is unsafe or cannot be taken.
    pub fn execute(&self, steps: &[Step], state: &mut State) -> Option<bool> {
        self.execute_within(steps, state, Stack { callees: &self.callees, depth: 0 })
    }

    fn execute_within(&self, steps: &[Step], state: &mut State, stack: Stack) -> Option<bool> {
        for step in steps {
            match step {
                Step::Test(test) if self.computed(test, state)? == 0 => return Some(false),
                Step::Test(_) => {}
                Step::Assign(all) => self.assign(all, state)?,
                Step::Call(callee, arguments) => self.call(*callee, arguments, state, stack)?,
                Step::Hole => return None,
            }
        }
        Some(true)
    }

    fn assign(&self, all: &[[Node; 2]], state: &mut State) -> Option<()> {
        let mut changes = Vec::with_capacity(all.len());
        for [target, value] in all {
            match (target, self.computed(value, state)?) {
                (Node::Array(to), from) => {
                    changes.extend(
                        self.places[*to]
                            .slots()
                            .zip(state[self.places.get(from as usize)?.slots()].iter().copied()),
                    );
                }
                (_, value) => changes.push((self.slot(target, state)?, value)),
            }
        }
        changes.into_iter().for_each(|(slot, value)| state[slot] = value);
        Some(())
    }

    /// Runs the callee, if its start assertion holds.
    fn call(&self, id: ProcId, arguments: &[Node], state: &mut State, stack: Stack) -> Option<()> {
        (stack.depth < DEEPEST_CALL).then_some(())?;
        let Callee { machine, flow, start } = stack.callees.get(id.index())?.as_ref()?;
        let (program, mut own) = (machine.program, machine.blank());
        let procedure = program.procedure.as_ref()?;
        let mut passed = Vec::new();
        for (parameter, argument) in procedure.parameters.iter().zip(arguments) {
            let (theirs, value) =
                (machine.position(&parameter.name, When::Now)?, self.computed(argument, state)?);
            let ours = match argument {
                Node::Array(position) => *position,
                Node::Slot(slot) if parameter.is_result() => self.owner(*slot),
                _ => {
                    own[machine.places[theirs].first] = value;
                    continue;
                }
            };
            self.places[ours]
                .slots()
                .zip(machine.places[theirs].slots())
                .for_each(|(from, to)| own[to] = state[from]);
            passed.push((ours, theirs));
        }
        machine.begin(&mut own);
        for (name, value) in &procedure.fixed {
            if let Some(place) = machine.place(name, When::Now).filter(|it| !it.is_array) {
                own[place.first] = machine.value(&machine.compile(value), &own)?;
            }
        }
        start.iter().all(|it| machine.holds(it, &own)).then_some(())?;
        for (ours, theirs) in &passed {
            if let (Some(outer), Some(inner)) = (&self.allocations[*ours], &machine.allocations[*theirs]) {
                let (low, high) = (machine.value(&inner[0], &own)?, machine.value(&inner[1], &own)?);
                (low > high
                    || (self.value(&outer[0], state)? <= low && high <= self.value(&outer[1], state)?))
                .then_some(())?;
            }
        }
        matches!(
            machine.run_within(
                flow,
                program.start?,
                &mut own,
                None,
                Stack { depth: stack.depth + 1, ..stack }
            ),
            Ending::Halted
        )
        .then_some(())?;
        for (ours, theirs) in passed {
            self.places[ours]
                .slots()
                .zip(machine.places[theirs].slots())
                .for_each(|(to, from)| state[to] = own[from]);
        }
        Some(())
    }

    /// Runs from a label, until the run ends or could take the `awaited` triple.
    pub fn run(&self, flow: &Flow, from: LabelId, state: &mut State, awaited: TripleId) -> Ending {
        self.run_within(flow, from, state, Some(awaited), Stack { callees: &self.callees, depth: 0 })
    }

    fn run_within(
        &self,
        flow: &Flow,
        mut label: LabelId,
        state: &mut State,
        awaited: Option<TripleId>,
        stack: Stack,
    ) -> Ending {
        for _ in 0..LONGEST_RUN {
            let triples = &self.program.labels[label].triples;
            let is_enabled = |id: &TripleId| {
                let mut tests = flow.0[*id]
                    .iter()
                    .map_while(|step| if let Step::Test(test) = step { Some(test) } else { None });
                tests.all(|test| self.computed(test, state) == Some(1))
            };
            if awaited.filter(|it| triples.contains(it)).is_some_and(|it| is_enabled(&it)) {
                return Ending::Arrived;
            }
            let taken = triples.iter().filter(|id| is_enabled(id)).find_map(|id| {
                let mut next = state.clone();
                self.meter.spend(20);
                self.execute_within(&flow.0[*id], &mut next, stack)?
                    .then_some((self.program.triples[*id].end, next))
            });
            let Some((end, next)) = taken else {
                return if self.program.labels[label].is_halt { Ending::Halted } else { Ending::Stuck };
            };
            *state = next;
            match end {
                End::Goto(target, _) => label = target,
                End::Return => return Ending::Halted,
                End::Undeclared(_) | End::Hole | End::Missing => return Ending::Stuck,
            }
        }
        Ending::Endless
    }
}
