//! Lemmas: mostly ones that no sample refutes, and at times one that only the start assertion would bear out.

use super::{Feature, Maker};
use crate::generated::evaluate::{Evaluator, Open};
use crate::generated::tree::{Op, not};
use crate::generated::value::Value;

const TRIES: usize = 12;

impl Maker {
    pub(super) fn lemmas(&mut self) {
        let quotable = std::mem::take(&mut self.quotable);
        for _ in 0..if self.has(Feature::Lemmas) { self.pick(&[1, 1, 2]) } else { 0 } {
            let is_true = self.chance(75);
            for _ in 0..TRIES {
                let (premise, claim) = (self.formula(1), self.formula(1));
                let mut candidates =
                    vec![claim.clone(), not(claim.clone()), Op::Implies.of([premise, claim])];
                let Maker { case, .. } = &self;
                candidates.retain(|it| {
                    let at_start =
                        Evaluator::for_assertions(&case.program, &case.inputs[0], Open::Unknown).value(it);
                    at_start == Ok(Value::Truth(true)) && case.refutes(it) != is_true
                });
                if let Some(lemma) = candidates.into_iter().next() {
                    let closed = Op::Quantified { is_forall: true, binder: "x" }.of([lemma.clone()]);
                    let lemma = if self.chance(25) { closed } else { lemma };
                    self.case.program.lemmas.push(lemma);
                    break;
                }
            }
        }
        self.quotable = quotable;
    }
}
