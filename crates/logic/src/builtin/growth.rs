//! Products and powers grow with their operands. A pair is told so when the candidate has it otherwise.

use super::Stop;
use super::atoms::Kind;
use super::constraint::Relation;
use super::formula::Formula;
use super::search::{Branch, Clause, Progress, Search};
use crate::{AtomId, Linear, Number, Op};

/// An atom that does not fall as its operands rise, while each is at least its floor.
struct Monotone {
    atom: AtomId,
    is_power: bool,
    /// Each with its floor.
    operands: Vec<(Linear, Number)>,
}

impl Search<'_> {
    fn monotone(&self, branch: &Branch, atom: AtomId) -> Option<Monotone> {
        let known = &self.encoder.atoms.all[atom];
        let operands = match &known.kind {
            Kind::Product(factors) => {
                let mut factors = factors.clone();
                factors.sort_by_key(|factor| branch.model.get(*factor));
                factors.into_iter().map(|factor| (Linear::atom(factor), Number::ZERO)).collect()
            }
            Kind::Application { args, .. } if *known.term.op() == Op::Pow => {
                args.iter().cloned().zip([Number::ONE, Number::ZERO]).collect()
            }
            _ => return None,
        };
        Some(Monotone { atom, is_power: *known.term.op() == Op::Pow, operands })
    }

    /// f(x) <= f(y), or some x is below its floor or above its y
    pub(super) fn growth(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let monotone: Vec<Monotone> =
            branch.active.iter().filter_map(|atom| self.monotone(branch, *atom)).collect();
        self.budget.spend(monotone.len() * monotone.len())?;
        for (low, high) in monotone.iter().flat_map(|low| monotone.iter().map(move |high| (low, high))) {
            let are_alike = low.is_power == high.is_power && low.operands.len() == high.operands.len();
            if !are_alike || branch.model.get(low.atom) <= branch.model.get(high.atom) {
                continue;
            }
            let excuses = low.operands.iter().zip(&high.operands).flat_map(|((x, floor), (y, _))| {
                [x.clone().shifted(&-floor), y.minus(x)].map(|form| Formula::literal(form, Relation::Lt))
            });
            let in_order =
                Formula::literal(Linear::atom(low.atom).minus(&Linear::atom(high.atom)), Relation::Le);
            let lemma = Formula::any(std::iter::once(in_order).chain(excuses));
            if !branch.holds(&lemma) {
                return Ok(Progress::Split(Clause::of(lemma)));
            }
        }
        Ok(Progress::Nothing)
    }
}
