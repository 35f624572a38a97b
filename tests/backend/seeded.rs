//! Random inputs that fit a program's start assertion, found by trying.

use fastrand::Rng;
use liffig_logic::Value;
use liffig_run::Bindings;
use liffig_run::{self as run, FailureKind, Limits, Observer, Outcome};
use liffig_syntax::{ExprKind, Program, Scalar, Type};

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

/// Up to `count` lists of arguments on which `run` halts or meets what emitted code must stop at, each with whether it
/// halts. Machine integers take the ends of their ranges too.
pub fn with_extremes(program: &Program, count: usize) -> Vec<(Vec<String>, bool)> {
    let (mut rng, mut found) = (Rng::with_seed(16), Vec::<(_, bool)>::new());
    for _ in 0..60 * count {
        let arguments = extreme_candidate(program, &mut rng);
        let limits = Limits { steps: 2_000, ..Limits::DEFAULT };
        let Ok(outcome) = run::run(program, &arguments, limits, &mut Unwatched) else { continue };
        let kind = outcome.failure.map(|failure| failure.kind);
        let is_stop = matches!(
            kind,
            Some(FailureKind::Gap | FailureKind::Hole | FailureKind::Unsafe | FailureKind::Unset)
        );
        let has_room = found.iter().filter(|(_, halts)| !halts).count() < count / 2;
        if (kind.is_none() || (is_stop && has_room)) && !found.iter().any(|(other, _)| *other == arguments) {
            found.push((arguments, kind.is_none()));
        }
        if found.len() == count || run::wanted(program).unwrap().inputs.is_empty() {
            break;
        }
    }
    found
}

fn extreme_candidate(program: &Program, rng: &mut Rng) -> Vec<String> {
    let (common, mut arguments) = (rng.usize(..7), Vec::new());
    for input in run::wanted(program).unwrap().inputs {
        let near = [0..=2, -3..=3, -9..=9, 0..=9][rng.usize(..4)].clone();
        let row = |rng: &mut Rng, length: usize| {
            let number = |_| match (input.width.map(|it| it.range().into_inner()), rng.u8(..6)) {
                (Some((least, _)), 0) => least + rng.i128(0..=1),
                (Some((_, greatest)), 1 | 2) => greatest - rng.i128(0..=1),
                (Some((least, _)), _) => rng.i128(near.clone()).max(least),
                (None, _) => rng.i128(near.clone()),
            };
            let mut numbers: Vec<i128> = (0..length).map(number).collect();
            if rng.bool() {
                numbers.sort();
            }
            let spell = |number: &i128| match input.ty.scalar() {
                Scalar::Int => number.to_string(),
                Scalar::Real => (*number as f64 / 4.0).to_string(),
                Scalar::Bool => (number % 2 == 0).to_string(),
            };
            numbers.iter().map(spell).collect::<Vec<_>>().join(",")
        };
        let length = if rng.u8(..4) == 0 { rng.usize(..7) } else { common };
        let value = match input.ty {
            Type::Scalar(_) => row(rng, 1),
            Type::Array(_) => format!("[{}]", row(rng, length)),
            Type::Matrix(_) => {
                format!(
                    "[{}]",
                    (0..length).map(|_| format!("[{}]", row(rng, common))).collect::<Vec<_>>().join(",")
                )
            }
        };
        arguments.push(format!("{}={value}", input.name));
        if let Some(range) = &program.variable(&input.name).unwrap().allocation
            && let ExprKind::Variable(low) = &range.low.kind
            && rng.bool()
        {
            arguments.push(format!("{low}={}", rng.i32(-5..=5)));
        }
    }
    arguments
}
