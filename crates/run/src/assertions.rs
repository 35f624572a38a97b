//! Checks assertions on arrival, as far as they can be evaluated and afforded.
//!
//! An assertion about a whole array, checked at every step, would make a linear program quadratic. So costly
//! conjuncts draw on an allowance. Once that is spent they are checked only as often as the steps pay for.

use std::collections::{BTreeMap, BTreeSet};

use liffig_logic::{Fingerprint, Stuck, Term};
use liffig_semantics::{is_informal, weakened};
use liffig_syntax::{LabelId, Span};

use crate::memory::Memory;
use crate::text;

/// The work that each arrival adds to the allowance, and that a conjunct may take without being costly.
const WORK_PER_ARRIVAL: i64 = 40;

#[derive(Default)]
pub(crate) struct Assertions {
    allowance: i64,
    costly: BTreeSet<Fingerprint>,
    /// Why a conjunct was first passed over.
    passed_over: BTreeMap<Span, String>,
}

impl Assertions {
    pub fn new(work: u64) -> Assertions {
        let allowance = i64::try_from(work).unwrap_or(i64::MAX);
        Assertions { allowance, costly: BTreeSet::new(), passed_over: BTreeMap::new() }
    }

    /// The first conjunct of the label's assertion that is false.
    pub fn refuted(&mut self, label: LabelId, memory: &Memory) -> Option<Span> {
        self.allowance = self.allowance.saturating_add(WORK_PER_ARRIVAL);
        let is_affordable = self.allowance > 0;
        let mut goals = memory.translation.goals(label).iter();
        goals
            .find(|goal| !self.check_within(is_affordable, &goal.term, goal.span, memory))
            .map(|goal| goal.span)
    }

    /// Whether `formula` may hold.
    pub fn check_if_affordable(&mut self, formula: &Term, span: Span, memory: &Memory) -> bool {
        self.check_within(self.allowance > 0, formula, span, memory)
    }

    fn check_within(&mut self, is_affordable: bool, formula: &Term, span: Span, memory: &Memory) -> bool {
        if !is_affordable && self.costly.contains(&formula.fingerprint()) {
            self.pass_over(span, || "at some steps, to save time; --max-work allows more".into());
            return true;
        }
        let (holds, work) = self.check(formula, span, memory);
        if work > formula.size() as i64 + WORK_PER_ARRIVAL {
            self.costly.insert(formula.fingerprint());
            self.allowance -= work;
        }
        holds
    }

    /// Whether `formula` may hold, and the work that it took to find out.
    pub fn check(&mut self, formula: &Term, span: Span, memory: &Memory) -> (bool, i64) {
        if is_informal(formula) {
            self.pass_over(span, || "because it is not formal".into());
        }
        let mut evaluator = memory.evaluator();
        let before = evaluator.steps;
        let holds = evaluator.truth(&weakened(formula)).unwrap_or_else(|stuck| {
            self.pass_over(span, || format!("because {}", reason(&stuck, memory)));
            true
        });
        (holds, (before - evaluator.steps) as i64)
    }

    fn pass_over(&mut self, span: Span, why: impl FnOnce() -> String) {
        self.passed_over.entry(span).or_insert_with(why);
    }

    pub fn notes(&self, memory: &Memory) -> Vec<String> {
        let note = |(span, why): (&Span, &String)| {
            format!("`{}` was not checked {why}", text::one_line(memory.translation.program, *span))
        };
        self.passed_over.iter().map(note).collect()
    }
}

/// Why something has no value.
pub(crate) fn reason(stuck: &Stuck, memory: &Memory) -> String {
    match stuck {
        Stuck::Unset(name) => format!("`{name}` has no value"),
        Stuck::Uninterpreted(name) => format!("the def `{name}` has no formal body"),
        Stuck::DivisionByZero => "it divides by zero".into(),
        Stuck::NegativeExponent => "it has a negative exponent".into(),
        Stuck::OutOfRange(array, index) => {
            format!("it reads `{}`, an index out of range", memory.cell_name(array, index))
        }
        Stuck::EmptyRange => "it takes the `max` or `min` of an empty range".into(),
        Stuck::Unbounded => "it speaks of infinitely many values".into(),
        Stuck::NumberTooLarge => {
            format!("a number has more than {} bits; --max-bits raises the bound", memory.limits.bits)
        }
        Stuck::TooLong => format!(
            "it recurses too deeply or takes more than {} operations; --max-work raises that bound",
            memory.limits.work
        ),
        _ => "it is not formal".into(),
    }
}
