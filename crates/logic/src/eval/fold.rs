//! Evaluates a fold term by term. What its body captures is evaluated only where the body reads it.

use super::{Evaluated, Evaluator, Stuck};
use crate::{Combiner, Number, Term, Value};

impl Evaluator<'_> {
    pub(super) fn fold(&mut self, term: &Term) -> Evaluated<Value> {
        let fold = term.as_fold().ok_or(Stuck::IllSorted)?;
        let (mut at, high) = (self.number(fold.low)?, self.number(fold.high)?);
        let mut whole = fold.combiner.unit().map(Number::from);
        let (index, body) = fold.opened();
        self.spend(body.size() as u64)?;
        while at <= high {
            self.bound.push((index.clone(), Value::Number(at.clone())));
            let next = self.number(&body);
            self.bound.pop();
            let combined = match (whole, next?, fold.combiner) {
                (None, first, _) => first,
                (Some(so_far), next, Combiner::Sum) => &so_far + &next,
                (Some(so_far), next, Combiner::Product) => &so_far * &next,
                (Some(so_far), next, Combiner::Max) => so_far.max(next),
                (Some(so_far), next, Combiner::Min) => so_far.min(next),
            };
            if combined.bits() > self.max_bits {
                return Err(Stuck::NumberTooLarge);
            }
            self.spend(combined.bits() / 64)?;
            (whole, at) = (Some(combined), &at + &Number::ONE);
        }
        whole.map(Value::Number).ok_or(Stuck::EmptyRange)
    }
}
