//! Takes the first enabled triple at each label, until the program halts or cannot go on.

use std::rc::Rc;

use crate::phrasing::abridged;
use crate::{Bindings, Claim, Path, Safety, Step, StepKind, Updates};
use liffig_logic::{State, Stuck, Value};
use liffig_syntax::{Body, End, Label, LabelId, Program, Span, Triple, TripleId};

use super::assertions::{Assertions, reason};
use super::memory::Memory;
use super::{Failure, FailureKind, Observer, Outcome};
use crate::flow::{self, Flow};
use crate::text::one_line;

pub(super) struct Machine<'a> {
    program: &'a Program,
    memory: Memory<'a>,
    assertions: Assertions,
    observer: &'a mut dyn Observer,
    /// Each triple's, once it has been tried.
    paths: Vec<Option<Rc<Path>>>,
    at: LabelId,
    steps: u64,
    /// Kept only for a trial.
    trail: Option<Trail>,
}

/// The way that a run went.
#[derive(Clone, Default)]
pub struct Trail {
    /// The triples that were taken to the end.
    pub taken: Vec<TripleId>,
    /// The triple that was being tried last, if any.
    pub last: Option<TripleId>,
    /// The label from which that starts, or at which no guard held.
    pub label: LabelId,
    /// The state on arrival there.
    pub state: State,
    /// The state at the start.
    pub initial: State,
}

fn failure(kind: FailureKind, span: Span, message: String) -> Failure {
    Failure { kind, message, span, broken: None }
}

impl<'a> Machine<'a> {
    pub fn new(memory: Memory<'a>, start: LabelId, observer: &'a mut dyn Observer) -> Machine<'a> {
        let program = memory.semantics.program;
        let assertions = Assertions::new(memory.limits.work);
        Machine {
            program,
            memory,
            assertions,
            observer,
            paths: vec![None; program.triples.len()],
            at: start,
            steps: 0,
            trail: None,
        }
    }

    pub fn run(mut self, flow: &Flow) -> Outcome {
        let failure = self.until_halt().err();
        Outcome {
            label: self.label().name.clone(),
            failure,
            steps: self.steps,
            state: self.memory.bindings(|_| true),
            results: self.memory.bindings(|name| flow.written.contains(name)),
            passed_over: self.assertions.notes(&self.memory),
        }
    }

    /// How it fails, if it does.
    pub fn trial(mut self) -> Option<(Failure, Trail)> {
        self.trail = Some(Trail { initial: self.memory.state.clone(), ..Trail::default() });
        self.until_halt().err().zip(self.trail)
    }

    fn label(&self) -> &'a Label {
        &self.program.labels[self.at]
    }

    fn text(&self, span: Span) -> String {
        abridged(&one_line(self.program, span))
    }

    fn until_halt(&mut self) -> Result<(), Failure> {
        self.check_inputs()?;
        if self.observer.is_tracing() {
            self.observer.arrived(0, &self.label().name, self.memory.bindings(|_| true));
        }
        while !flow::halts_on_arrival(self.label()) {
            let Some((triple, changes)) = self.take_first_enabled()? else { break };
            let source = self.label();
            let target = self.program.target(triple);
            self.at = target.unwrap_or(self.at);
            self.steps += 1;
            if let Some(changes) = changes {
                self.observer.arrived(self.steps, &self.label().name, changes);
            }
            if let Some(conjunct) = target.and_then(|target| self.assertions.refuted(target, &self.memory)) {
                let (from, to, conjunct_text) = (&source.name, &self.label().name, self.text(conjunct));
                let message =
                    format!("the assertion of {to} fails on arrival from {from}: `{conjunct_text}` is false");
                return Err(failure(FailureKind::Assertion, conjunct, message));
            }
            if triple.end == End::Return {
                break;
            }
        }
        Ok(())
    }

    fn check_inputs(&mut self) -> Result<(), Failure> {
        let unfit = |what: &str, span: Span, program| {
            let message = format!("the inputs do not fit {what}: `{}` is false", one_line(program, span));
            Err(failure(FailureKind::Start, span, message))
        };
        if let Some(conjunct) = self.assertions.refuted(self.at, &self.memory) {
            return unfit(&format!("the start assertion {}", self.label().name), conjunct, self.program);
        }
        for axiom in &self.program.axioms {
            let formula = self.memory.semantics.formula(&axiom.formula);
            if !self.assertions.check(&formula, axiom.formula.span, &self.memory).0 {
                return unfit("an axiom", axiom.formula.span, self.program);
            }
        }
        Ok(())
    }

    /// Returns the triple, and what it changed if that is being traced. `None` when the run halts here instead.
    fn take_first_enabled(&mut self) -> Result<Option<(&'a Triple, Option<Bindings>)>, Failure> {
        let label = self.label();
        if let Some(trail) = &mut self.trail {
            trail.taken.extend(trail.last.take());
            (trail.label, trail.state) = (self.at, self.memory.state.clone());
        }
        if self.steps >= self.memory.limits.steps || self.observer.has_left() {
            let message = format!("no halt within {} steps; --max-steps raises the bound", self.steps);
            return Err(failure(FailureKind::Limit, label.name_span, message));
        }
        if let Body::Hole(span) = label.body {
            return Err(self.hole(span));
        }
        for &id in &label.triples {
            let (triple, path) = (&self.program.triples[id], self.path(id));
            let mut changes = self.observer.is_tracing().then(Bindings::default);
            self.trail.iter_mut().for_each(|trail| trail.last = Some(id));
            let is_taken = self.try_triple(triple, &path, changes.as_mut());
            for step in &path.steps {
                if let StepKind::Define(name) = &step.kind {
                    name.as_variable().map(|name| self.memory.state.values.remove(name));
                }
            }
            match is_taken? {
                true if triple.has_hole() => {
                    let hole = path.steps.iter().find(|step| matches!(step.kind, StepKind::Hole));
                    return Err(self.hole(hole.map_or(triple.end_span, |hole| hole.span)));
                }
                true => return Ok(Some((triple, changes))),
                false => {}
            }
        }
        self.trail.iter_mut().for_each(|trail| trail.last = None);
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

    fn path(&mut self, id: TripleId) -> Rc<Path> {
        self.paths[id]
            .get_or_insert_with(|| self.memory.semantics.path(&self.program.triples[id]).into())
            .clone()
    }

    /// Whether every test passed. If not, nothing has been changed or printed.
    fn try_triple(
        &mut self,
        triple: &Triple,
        path: &Path,
        changes: Option<&mut Bindings>,
    ) -> Result<bool, Failure> {
        let mut printed = Vec::new();
        for (position, step) in path.steps.iter().enumerate() {
            match self.take_step(step, &mut printed) {
                Ok(true) => {}
                Ok(false) => return Ok(false),
                // What came before the failure did happen, unless a test could still have undone it.
                Err(failure)
                    if path.steps[position..].iter().any(|step| matches!(step.kind, StepKind::Test)) =>
                {
                    return Err(failure);
                }
                Err(failure) => {
                    printed.iter().for_each(|value| self.observer.printed(value));
                    return self.update(&step.so_far, None, triple.span).and(Err(failure));
                }
            }
        }
        printed.iter().for_each(|value| self.observer.printed(value));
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
            // A condition that has no value is left to the command that needs it, which then has none either.
            StepKind::Safe(condition) => {
                if condition.is_exact() && self.memory.evaluator().truth(&step.term) == Ok(false) {
                    let unsafe_ = failure(
                        FailureKind::Unsafe,
                        step.span,
                        unsafe_message(condition.claim(self.program)),
                    );
                    return Err(Failure { broken: Some(condition.kind.clone()), ..unsafe_ });
                }
            }
            StepKind::Note(goal) => {
                if !self.assertions.check(&step.term, goal.span, &self.memory).0 {
                    let message = format!("a note fails: `{}` is false", self.text(goal.span));
                    return Err(failure(FailureKind::Assertion, goal.span, message));
                }
            }
            StepKind::Hole => {}
        }
        Ok(true)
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

    fn stuck(&self, stuck: &Stuck, span: Span) -> Failure {
        let (kind, broken) = match stuck {
            Stuck::Unset(name) => {
                let message = format!(
                    "`{name}` is read before it is set: assign it first, or give it as `{name}=VALUE`"
                );
                return failure(FailureKind::Unset, span, message);
            }
            Stuck::DivisionByZero => (FailureKind::Unsafe, Some(Safety::Divisor)),
            Stuck::NegativeExponent => (FailureKind::Unsafe, Some(Safety::Exponent)),
            Stuck::OutOfRange(..) => (FailureKind::Unsafe, Some(Safety::Index)),
            Stuck::NumberTooLarge | Stuck::TooLong => (FailureKind::Limit, None),
            _ => (FailureKind::Unevaluable, None),
        };
        let message = format!("cannot evaluate `{}`: {}", self.text(span), reason(stuck, &self.memory));
        Failure { kind, message, span, broken }
    }
}

fn unsafe_message(claim: Claim) -> String {
    let Claim::Safe { kind, term, condition } = claim else { return "a safety condition fails".into() };
    let problem = match kind {
        Safety::Index => "index out of range",
        Safety::Divisor => "division by zero",
        Safety::Exponent => "negative exponent",
        Safety::Ends { .. } => "endless recursion",
    };
    format!("{problem} in `{term}`: `{condition}` is false")
}
