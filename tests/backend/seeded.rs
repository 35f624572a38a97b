//! Random inputs that fit a program's start assertion, found by trying.

use fastrand::Rng;
use liffig_logic::Value;
use liffig_run::Bindings;
use liffig_run::{self as run, FailureKind, Limits, Observer, Outcome};
use liffig_syntax::{ExprKind, Program, Scalar};

struct Unwatched;

impl Observer for Unwatched {
    fn printed(&mut self, _: &Value) {}

    fn is_tracing(&self) -> bool {
        false
    }

    fn arrived(&mut self, _: u64, _: &str, _: Bindings) {}
}

/// `count` lists of arguments that the program accepts, each with the outcome of its run.
pub fn runs(program: &Program, count: usize) -> Vec<(Vec<String>, Outcome)> {
    let mut rng = Rng::with_seed(6);
    let accepted = (0..100 * count).filter_map(|_| {
        let arguments = candidate(program, &mut rng);
        let outcome = run::run(program, &arguments, Limits::DEFAULT, &mut Unwatched).unwrap();
        let is_refused = outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Start);
        (!is_refused).then_some((arguments, outcome))
    });
    let accepted: Vec<_> = accepted.take(count).collect();
    assert_eq!(accepted.len(), count, "too few inputs fit the start assertion of\n{}", program.text);
    accepted
}

/// Small enough for powers and factorials to fit in 64 bits. Reals are quarters, which doubles hold exactly.
fn candidate(program: &Program, rng: &mut Rng) -> Vec<String> {
    let mut arguments = Vec::new();
    for input in run::wanted(program).unwrap().inputs {
        let range = [0..=2, -3..=3, -12..=12, 0..=12][rng.usize(..4)].clone();
        let mut numbers: Vec<i32> = (0..if input.ty.is_array() { rng.usize(..10) } else { 1 })
            .map(|_| rng.i32(range.clone()))
            .collect();
        if rng.u8(..4) == 0 {
            numbers.sort();
        }
        let spell = |number: &i32| match input.ty.scalar() {
            Scalar::Int => number.to_string(),
            Scalar::Real => (f64::from(*number) / 4.0).to_string(),
            Scalar::Bool => (number % 2 == 0).to_string(),
        };
        let values = numbers.iter().map(spell).collect::<Vec<_>>().join(",");
        arguments.push(format!(
            "{}={}",
            input.name,
            if input.ty.is_array() { format!("[{values}]") } else { values }
        ));
        if let Some(range) = &program.variable(&input.name).unwrap().allocation
            && let ExprKind::Variable(low) = &range.low.kind
            && rng.bool()
        {
            arguments.push(format!("{low}={}", rng.i32(-5..=5)));
        }
    }
    arguments
}
