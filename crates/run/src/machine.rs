//! The one stepper. It takes the first enabled triple at each label, until the program halts or cannot go on.

use std::ops::Index;

use liffig_logic::{Stuck, Term, Value};
use liffig_semantics::{Condition, Path, Paths, Safety, Step, StepKind, Updates};
use liffig_syntax::{Body, End, Label, LabelId, Name, Program, Span, Triple, TripleId, print};

use crate::assertions::{Assertions, reason};
use crate::call::Callees;
use crate::choice::Chooser;
use crate::flow::{self, Flow};
use crate::memory::Memory;
use crate::text::{abridged, one_line};
use crate::{Bindings, Failure, FailureKind, Observer, Outcome};

pub(crate) struct Machine<'a> {
    program: &'a Program,
    paths: &'a dyn Index<TripleId, Output = Path>,
    pub memory: Memory<'a>,
    pub callees: Callees<'a>,
    pub progress: Progress,
    pub at: LabelId,
    /// The triple that the last step took, or failed in.
    pub tried: Option<TripleId>,
    has_returned: bool,
    is_callee: bool,
}

/// What a run carries through its calls.
#[derive(Default)]
pub(crate) struct Progress {
    assertions: Assertions,
    steps: u64,
    pub chooser: Option<Chooser>,
}

pub(crate) fn failure(kind: FailureKind, span: Span, message: String) -> Failure {
    Failure { kind, message, span, broken: None, within: None }
}

impl<'a> Machine<'a> {
    pub fn new(
        memory: Memory<'a>,
        paths: &'a Paths<'a>,
        callees: Callees<'a>,
        start: LabelId,
    ) -> Machine<'a> {
        let progress = Progress { assertions: Assertions::new(memory.limits.work), ..Progress::default() };
        Machine { is_callee: false, ..Machine::within(memory, paths, start, callees, progress) }
    }

    /// For a callee.
    pub fn within(
        mut memory: Memory<'a>,
        paths: &'a dyn Index<TripleId, Output = Path>,
        start: LabelId,
        callees: Callees<'a>,
        progress: Progress,
    ) -> Machine<'a> {
        memory.record_start();
        let program = memory.translation.program;
        Machine {
            program,
            paths,
            memory,
            callees,
            progress,
            at: start,
            tried: None,
            has_returned: false,
            is_callee: true,
        }
    }

    pub fn run(mut self, flow: &Flow, observer: &mut dyn Observer) -> Outcome {
        let mut failure = self.check_inputs().and_then(|()| self.until_halt(observer)).err();
        let within = failure.as_mut().and_then(|it| it.within.take());
        let (label, state) = within.map_or_else(|| (self.place(), self.memory.bindings(|_| true)), |it| *it);
        let is_visible = |name: &Name| {
            self.program
                .procedure
                .as_ref()
                .is_none_or(|it| it.parameters.iter().any(|it| it.name == *name && it.is_written))
        };
        Outcome {
            label,
            failure,
            steps: self.progress.steps,
            state,
            results: self.memory.bindings(|name| flow.written.contains(name) && is_visible(name)),
            passed_over: self.progress.assertions.notes(&self.memory),
        }
    }

    /// The label that it is at. That of a callee comes after the procedure's name: `partition.A`.
    pub fn place(&self) -> Name {
        match self.program.name().filter(|_| self.is_callee) {
            Some(procedure) => format!("{procedure}.{}", self.label().name).into(),
            None => self.label().name.clone(),
        }
    }

    fn label(&self) -> &'a Label {
        &self.program.labels[self.at]
    }

    fn text(&self, span: Span) -> String {
        abridged(&one_line(self.program, span))
    }

    pub fn until_halt(&mut self, observer: &mut dyn Observer) -> Result<(), Failure> {
        if observer.is_tracing() {
            observer.arrived(self.progress.steps, &self.place(), self.memory.bindings(|_| true));
        }
        while self.step(observer, &mut |_| {})? {}
        Ok(())
    }

    /// Takes one triple, or gives false if the run has halted. `order` may change which is tried first.
    pub fn step(
        &mut self,
        observer: &mut dyn Observer,
        order: &mut dyn FnMut(&mut [TripleId]),
    ) -> Result<bool, Failure> {
        let source = self.label();
        if self.has_returned || flow::halts_on_arrival(source) {
            return Ok(false);
        }
        let mut triples = source.triples.clone();
        order(&mut triples);
        let Some((triple, changes)) = self.take_first_enabled(&triples, observer)? else { return Ok(false) };
        let target = self.program.target(triple);
        (self.at, self.has_returned) = (target.unwrap_or(self.at), triple.end == End::Return);
        self.progress.steps += 1;
        if let Some(changes) = changes {
            observer.arrived(self.progress.steps, &self.place(), changes);
        }
        let Some(conjunct) = target.and_then(|target| self.progress.assertions.refuted(target, &self.memory))
        else {
            return Ok(true);
        };
        let (from, to, text) = (&source.name, &self.label().name, self.text(conjunct));
        Err(failure(
            FailureKind::Assertion,
            conjunct,
            format!("the assertion of {to} fails on arrival from {from}: `{text}` is false"),
        ))
    }

    pub fn check_inputs(&mut self) -> Result<(), Failure> {
        let unfit = |what: &str, span: Span, program| {
            let message = format!("the inputs do not fit {what}: `{}` is false", one_line(program, span));
            Err(failure(FailureKind::Start, span, message))
        };
        if let Some(conjunct) = self.progress.assertions.refuted(self.at, &self.memory) {
            return unfit(&format!("the start assertion {}", self.label().name), conjunct, self.program);
        }
        for axiom in &self.program.axioms {
            let formula = self.memory.translation.formula(&axiom.formula);
            if !self.progress.assertions.check(&formula, axiom.formula.span, &self.memory).0 {
                return unfit("an axiom", axiom.formula.span, self.program);
            }
        }
        Ok(())
    }

    /// Returns the triple, and what it changed if that is being traced. `None` when the run halts here instead.
    fn take_first_enabled(
        &mut self,
        triples: &[TripleId],
        observer: &mut dyn Observer,
    ) -> Result<Option<(&'a Triple, Option<Bindings>)>, Failure> {
        let label = self.label();
        self.tried = None;
        if self.progress.steps >= self.memory.limits.steps || observer.has_left() {
            let message =
                format!("no halt within {} steps; --max-steps raises the bound", self.progress.steps);
            return Err(failure(FailureKind::Limit, label.name_span, message));
        }
        if let Body::Hole(span) = label.body {
            return Err(self.hole(span));
        }
        for &id in triples {
            let (triple, path) = (&self.program.triples[id], &self.paths[id]);
            let mut changes = observer.is_tracing().then(Bindings::default);
            self.tried = Some(id);
            let is_taken = self.try_triple(triple, path, changes.as_mut(), observer);
            for step in &path.steps {
                let named = if let StepKind::Define(name) = &step.kind { Some(name) } else { None };
                for name in step.unknowns().into_iter().chain(named).filter_map(Term::as_variable) {
                    self.memory.state.values.remove(name);
                }
            }
            match is_taken? {
                true if triple.has_hole() || triple.is_broken || matches!(triple.end, End::Undeclared(_)) => {
                    let hole = path.steps.iter().find(|step| matches!(step.kind, StepKind::Hole));
                    return Err(self.hole(hole.map_or(triple.end_span, |hole| hole.span)));
                }
                true => return Ok(Some((triple, changes))),
                false => {}
            }
        }
        self.tried = None;
        if flow::halts_otherwise(label) {
            return Ok(None);
        }
        let message =
            format!("no guard holds at {}: a triple for this state is the next to write", label.name);
        Err(failure(FailureKind::Gap, label.name_span, message))
    }

    fn hole(&self, span: Span) -> Failure {
        failure(
            FailureKind::Hole,
            span,
            format!("reached a hole at {}: this is the next to write", self.label().name),
        )
    }

    /// Whether every test passed. If not, nothing has been changed or printed.
    fn try_triple(
        &mut self,
        triple: &Triple,
        path: &Path,
        changes: Option<&mut Bindings>,
        observer: &mut dyn Observer,
    ) -> Result<bool, Failure> {
        let mut printed = Vec::new();
        for (position, step) in path.steps.iter().enumerate() {
            let taken = match &step.kind {
                // No test follows, so what has been printed stands.
                StepKind::Call(call) => {
                    printed.drain(..).for_each(|value| observer.printed(&value));
                    // A call is a step, so that a recursion meets the bound on steps too.
                    self.progress.steps += 1;
                    self.call(call, step.span, observer).map(|()| true)
                }
                _ => self.take_step(step, &mut printed),
            };
            match taken {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                // What came before the failure did happen, unless a test could still have undone it.
                Err(failure)
                    if path.steps[position..].iter().any(|step| matches!(step.kind, StepKind::Test)) =>
                {
                    return Err(failure);
                }
                Err(failure) => {
                    printed.iter().for_each(|value| observer.printed(value));
                    return self.update(&step.so_far, None, triple.span).and(Err(failure));
                }
            }
        }
        printed.iter().for_each(|value| observer.printed(value));
        self.update(&path.updates, changes, triple.span).map(|()| true)
    }

    /// `Ok(false)` when it is a test that fails.
    fn take_step(&mut self, step: &Step, printed: &mut Vec<Value>) -> Result<bool, Failure> {
        let value = |machine: &Self| {
            machine
                .memory
                .strict_evaluator()
                .value(&step.term)
                .map_err(|stuck| machine.stuck(&stuck, step.span))
        };
        match &step.kind {
            StepKind::Test => return Ok(value(self)? == Value::Bool(true)),
            StepKind::Print => printed.push(value(self)?),
            StepKind::Define(name) => {
                let value = value(self)?;
                self.memory.state.values.extend(name.as_variable().map(|name| (name.clone(), value)));
            }
            StepKind::Choose(name, range) => {
                let number = |end| {
                    self.memory.strict_evaluator().number(end).map_err(|stuck| self.stuck(&stuck, step.span))
                };
                let range = range
                    .as_ref()
                    .map(|(low, high)| Ok::<_, Failure>((number(low)?, number(high)?)))
                    .transpose()?;
                let (program, seed) = (self.program, self.memory.limits.seed);
                let target = || {
                    one_line(program, step.span)
                        .split([':', '≔', '='])
                        .next()
                        .unwrap_or_default()
                        .trim()
                        .to_owned()
                };
                let value = self.progress.chooser.get_or_insert_with(|| Chooser::new(seed)).choose(
                    target,
                    name.sort(),
                    range,
                );
                self.memory.state.values.extend(name.as_variable().map(|name| (name.clone(), value)));
            }
            StepKind::Safe(condition @ Condition { kind: Safety::Start(_), .. }) => {
                if !self.progress.assertions.check_if_affordable(&step.term, step.span, &self.memory) {
                    return Err(self.unsafe_failure(condition, step.span));
                }
            }
            // A condition that has no value is left to the command that needs it, which then has none either.
            StepKind::Safe(condition) => {
                if condition.is_exact() && self.memory.evaluator().truth(&step.term) == Ok(false) {
                    return Err(self.unsafe_failure(condition, step.span));
                }
            }
            StepKind::Note(goal) => {
                if !self.progress.assertions.check(&step.term, goal.span, &self.memory).0 {
                    let message = format!("a note fails: `{}` is false", self.text(goal.span));
                    return Err(failure(FailureKind::Assertion, goal.span, message));
                }
            }
            StepKind::Call(_) | StepKind::Hole => {}
        }
        Ok(true)
    }

    fn unsafe_failure(&self, condition: &Condition, span: Span) -> Failure {
        let kind = if matches!(condition.kind, Safety::Start(_)) {
            FailureKind::Assertion
        } else {
            FailureKind::Unsafe
        };
        Failure {
            broken: Some(condition.kind),
            ..failure(kind, span, unsafe_message(self.program, condition))
        }
    }

    fn update(
        &mut self,
        updates: &Updates,
        mut changed: Option<&mut Bindings>,
        span: Span,
    ) -> Result<(), Failure> {
        let changes: Result<Vec<_>, Stuck> =
            updates.iter().map(|(old, new)| self.memory.change(old, new)).collect();
        for change in changes.map_err(|stuck| self.stuck(&stuck, span))? {
            self.memory.apply(change, changed.as_deref_mut());
        }
        Ok(())
    }

    pub fn stuck(&self, stuck: &Stuck, span: Span) -> Failure {
        let (kind, broken) = match stuck {
            Stuck::Unset(name) => {
                let message = format!(
                    "`{name}` is read before it is set: assign it first, or give it as `{name}=VALUE`"
                );
                return failure(FailureKind::Unset, span, message);
            }
            Stuck::DivisionByZero => (FailureKind::Unsafe, Some(Safety::Divisor)),
            Stuck::NegativeExponent => (FailureKind::Unsafe, Some(Safety::Exponent)),
            Stuck::EmptyRange => (FailureKind::Unsafe, Some(Safety::Extreme)),
            Stuck::OutOfRange(..) => (FailureKind::Unsafe, Some(Safety::Index)),
            Stuck::NumberTooLarge | Stuck::TooLong => (FailureKind::Limit, None),
            _ => (FailureKind::Unevaluable, None),
        };
        let message = format!("cannot evaluate `{}`: {}", self.text(span), reason(stuck, &self.memory));
        Failure { broken, ..failure(kind, span, message) }
    }
}

fn unsafe_message(program: &Program, condition: &Condition) -> String {
    let problem = match condition.kind {
        Safety::Index => "index out of range",
        Safety::Extreme => "empty range",
        Safety::Divisor => "division by zero",
        Safety::Exponent => "negative exponent",
        Safety::Overflow(width) => &format!("overflow of {}", width.name()),
        Safety::Ends(_) => "endless recursion",
        Safety::Choice => "empty range",
        Safety::Start(_) => "the callee's start assertion fails",
        Safety::Range(_) => "the callee's range is not within the array",
    };
    format!(
        "{problem} in `{}`: `{}` is false",
        one_line(program, condition.needed_by),
        print(&condition.formula, program)
    )
}
