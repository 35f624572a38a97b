//! The values that a run takes for `any`.

use liffig_logic::{Number, Sort, Value};

use crate::{Bindings, Shown};

/// How far from zero a value with no range may be.
const REACH: i64 = 100;
/// Of a long run's choices, the first are kept to be shown.
const MOST_KEPT: usize = 20;

/// What a run with this seed chose, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Choices {
    pub seed: u64,
    pub values: Bindings,
}

pub(crate) struct Chooser {
    random: fastrand::Rng,
    pub made: Choices,
}

impl Chooser {
    pub fn new(seed: u64) -> Chooser {
        Chooser {
            random: fastrand::Rng::with_seed(seed),
            made: Choices { seed, values: Bindings::default() },
        }
    }

    /// The ends of a range come more often than their share, since faults lie there.
    pub fn choose(
        &mut self,
        target: impl FnOnce() -> String,
        sort: Sort,
        range: Option<(Number, Number)>,
    ) -> Value {
        let value = match (range, self.random.u8(..8)) {
            (None, _) if sort == Sort::Bool => Value::Bool(self.random.bool()),
            (None, 0..4) => self.random.i64(-2..=2).into(),
            (None, _) => self.random.i64(-REACH..=REACH).into(),
            (Some((low, _)), 0) => Value::Number(low),
            (Some((_, high)), 1) => Value::Number(high),
            (Some((low, high)), _) => {
                let width = (&high - &low).to_i64().unwrap_or(i64::MAX).max(0);
                Value::Number(&low + &Number::from(self.random.i64(0..=width)))
            }
        };
        if self.made.values.0.len() < MOST_KEPT {
            self.made.values.0.push((target(), Shown::Scalar(value.clone())));
        }
        value
    }
}
