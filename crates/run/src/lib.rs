//! Runs a program with exact arithmetic, on the evaluator that confirms the prover's witnesses.

mod assertions;
mod bindings;
mod call;
mod choice;
pub mod flow;
mod inputs;
mod machine;
pub mod matrix;
mod memory;
pub mod refusal;
pub mod start;
pub mod text;
mod trace;
mod trial;
pub mod uses;

use liffig_logic::Value;
use liffig_semantics::{Paths, Safety, Translation};
use liffig_syntax::{Name, Program, Span};

pub use bindings::{Bindings, Shown, joined};
pub use call::Callees;
pub use choice::Choices;
use flow::Flow;
pub use inputs::{Input, Wanted, wanted};
pub use refusal::Refusal;
pub use trace::TraceTable;
pub use trial::{Trail, states, states_on, trial};

/// The stack that a run needs: recursive `def`s are evaluated recursively.
pub const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How many triples may be taken.
    pub steps: u64,
    /// How large a number may grow.
    pub bits: u64,
    /// How many operations one formula may take, and all costly assertions before they are thinned out.
    pub work: u64,
    /// Decides what `any` chooses.
    pub seed: u64,
}

impl Limits {
    pub const DEFAULT: Limits = Limits { steps: 1_000_000, bits: 65_536, work: 10_000_000, seed: 0 };
}

/// Is told what happens, as it happens.
pub trait Observer {
    fn printed(&mut self, value: &Value);

    /// Whether to call [`Observer::arrived`].
    fn is_tracing(&self) -> bool;

    /// At step 0 the changes are the inputs. A changed cell of an array is named as in `a[2]`.
    fn arrived(&mut self, step: u64, label: &str, changes: Bindings);

    /// Ends the run, when nobody is listening any more.
    fn has_left(&self) -> bool {
        false
    }
}

#[derive(Debug)]
pub enum NotStarted {
    Program(Refusal),
    /// What is wrong with the inputs.
    Inputs(String),
}

#[derive(Debug)]
pub struct Outcome {
    /// Where the run halted or failed.
    pub label: Name,
    /// `None` when it halted.
    pub failure: Option<Failure>,
    pub steps: u64,
    /// Every variable and constant that has a value.
    pub state: Bindings,
    /// The part of the state that commands assign.
    pub results: Bindings,
    /// Each conjunct that could not always be checked, and why.
    pub passed_over: Vec<String>,
}

#[derive(Debug)]
pub struct Failure {
    pub kind: FailureKind,
    pub message: String,
    pub span: Span,
    /// Of an unsafe command, the kind of condition that it breaks.
    pub broken: Option<Safety>,
    within: Option<call::Within>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// The inputs do not fit the start assertion or an axiom.
    Start,
    Assertion,
    Gap,
    Hole,
    /// An index, a divisor, an exponent or an overflow.
    Unsafe,
    Unset,
    /// A command holds something that has no value, such as prose.
    Unevaluable,
    Limit,
}

impl FailureKind {
    pub fn name(self) -> &'static str {
        match self {
            FailureKind::Start => "start",
            FailureKind::Assertion => "assertion",
            FailureKind::Gap => "gap",
            FailureKind::Hole => "hole",
            FailureKind::Unsafe => "unsafe",
            FailureKind::Unset => "unset",
            FailureKind::Unevaluable => "unevaluable",
            FailureKind::Limit => "limit",
        }
    }
}

impl Outcome {
    /// `halted at H: q = 3, r = 2`. The C `main` prints the same.
    pub fn halting_line(&self) -> String {
        let colon = if self.results.0.is_empty() { "" } else { ": " };
        format!("halted at {}{colon}{}", self.label, self.results)
    }

    /// `at B after 3 steps, with n = 3`
    pub fn whereabouts(&self) -> String {
        let with = if self.state.0.is_empty() { "" } else { ", with " };
        format!(
            "at {} after {}{with}{}",
            self.label,
            crate::text::counted(self.steps as usize, "step"),
            self.state
        )
    }
}

/// Whether the program has a `print`. If so, that is its output, and not the final state.
pub fn prints(program: &Program) -> bool {
    flow::prints(program)
}

/// `arguments` are of the form `NAME=VALUE`. Call it on a stack of [`STACK_BYTES`].
pub fn run(
    program: &Program,
    arguments: &[String],
    limits: Limits,
    observer: &mut dyn Observer,
) -> Result<Outcome, NotStarted> {
    let start = refusal::executable(program).map_err(NotStarted::Program)?;
    let translation = Translation::for_running(program);
    let flow = Flow::new(program, start);
    let memory =
        inputs::initial_memory(&translation, &flow, start, arguments, limits).map_err(NotStarted::Inputs)?;
    Ok(machine::Machine::new(memory, &Paths::new(&translation), Callees::of(&translation), start)
        .run(&flow, observer))
}
