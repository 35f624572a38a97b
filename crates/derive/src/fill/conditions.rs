//! The tests among which the guards of some commands are sought.

use liffig_syntax::{BinaryOp, CommandKind, Comparison, Expr};
use rustc_hash::FxHashSet;

use super::cases::Test;
use super::{Candidate, Mask, Problem};
use crate::terms::{as_code, has_cells, name_of, number, push_new, tidy, variables, written_out};

const MOST_OPERANDS: usize = 44;

/// A term to compare, with its value in each sample.
struct Operand {
    expr: Expr,
    cost: u32,
    is_index: bool,
    values: Vec<Option<i64>>,
}

impl Problem<'_> {
    /// Cheapest first, and no two alike on the samples. They are those that the assertions suggest, what the goals
    /// ask of the values that the commands assign, and comparisons of like with like.
    pub(super) fn tests_for(&self, commands: &[&Candidate]) -> Vec<Test> {
        let (program, vocabulary) = (self.site.program, &self.vocabulary);
        let (mut suggested, mut assigned) = (vocabulary.tests.clone(), Vec::new());
        for candidate in commands {
            let pairs = candidate
                .commands
                .iter()
                .filter_map(|it| if let CommandKind::Assign(pairs) = &it.kind { Some(pairs) } else { None });
            let pairs: Vec<&(Expr, Expr)> = pairs.flatten().collect();
            pairs.iter().for_each(|it| push_new(&mut assigned, it.1.clone()));
            let goal = written_out(program, self.site.assertion(self.aims[candidate.aim].label));
            let before = tidy(&goal.replace(&|part| {
                pairs.iter().find(|it| name_of(part).is_some() && it.0.same(part)).map(|it| it.1.clone())
            }));
            for (a, op, b) in before.conjuncts().into_iter().flat_map(liffig_infer::phrasing::pairs) {
                as_code(program, &Expr::compare(a.clone(), op, b.clone()))
                    .into_iter()
                    .for_each(|it| push_new(&mut suggested, it));
            }
        }
        let is_readable = |it: &Expr| variables(program, [it]).is_subset(&vocabulary.readable);
        let values = |expr: &Expr| {
            let node = self.machine.compile(expr);
            self.samples.iter().map(|it| self.machine.computed(&node, &it.at_hole)).collect::<Vec<_>>()
        };
        let mut tests: Vec<Test> = Vec::new();
        for formula in suggested.into_iter().filter(is_readable) {
            let (safe, holds) = masks(values(&formula).into_iter().map(|it| Some(it? != 0)));
            tests.push(Test { cost: 1 + formula.size() as u32 / 4, formula, safe, holds });
        }
        let changing = vocabulary
            .terms
            .iter()
            .filter(|it| name_of(&it.expr).is_some_and(|name| self.site.targets.contains(name)));
        let parities = changing.map(|it| (Expr::binary(it.expr.clone(), BinaryOp::Mod, Expr::integer(2)), 4));
        let assigned = assigned.into_iter().filter(|it| it.size() > 1 && is_readable(it)).map(|it| (it, 2));
        let mut terms: Vec<(Expr, u32)> =
            vocabulary.terms.iter().map(|it| (it.expr.clone(), it.cost)).chain(assigned).collect();
        terms.sort_by_key(|it| it.1);
        let mut operands: Vec<Operand> = Vec::new();
        for (expr, cost) in terms.into_iter().take(MOST_OPERANDS).chain(parities) {
            let (values, is_index) = (
                values(&expr),
                !has_cells(&expr) && variables(program, [&expr]).is_subset(&vocabulary.index_variables),
            );
            if operands.iter().all(|it| it.values != values) {
                operands.push(Operand { expr, cost, is_index, values });
            }
        }
        let mut seen: FxHashSet<(Mask, Mask)> =
            tests.iter().flat_map(|it| [(it.safe, it.holds), (it.safe, it.safe & !it.holds)]).collect();
        let mut pairs: Vec<(&Operand, &Operand)> = operands
            .iter()
            .enumerate()
            .flat_map(|(position, a)| operands[..position].iter().map(move |b| (a, b)))
            .collect();
        pairs.retain(|(a, b)| {
            a.is_index == b.is_index || number(&a.expr).is_some() || number(&b.expr).is_some()
        });
        pairs.sort_by_key(|(a, b)| a.cost + b.cost);
        self.machine.meter.spend(2 * pairs.len() * self.samples.len());
        for (a, b) in pairs {
            let (a, b) = if number(&a.expr).is_some() || (a.cost == b.cost && number(&b.expr).is_none()) {
                (b, a)
            } else {
                (a, b)
            };
            let order = |wanted| {
                masks(a.values.iter().zip(&b.values).map(|(a, b)| Some((*a)?.cmp(&(*b)?) == wanted)))
            };
            for (op, wanted) in [
                (Comparison::Eq, std::cmp::Ordering::Equal),
                (Comparison::Lt, std::cmp::Ordering::Less),
                (Comparison::Gt, std::cmp::Ordering::Greater),
            ] {
                let (safe, holds) = order(wanted);
                if holds != 0 && holds != safe && seen.insert((safe, holds)) {
                    seen.insert((safe, safe & !holds));
                    tests.push(Test {
                        formula: Expr::compare(a.expr.clone(), op, b.expr.clone()),
                        cost: a.cost + b.cost,
                        safe,
                        holds,
                    });
                }
            }
        }
        tests.sort_by_key(|it| it.cost);
        tests
    }
}

/// Where there is a truth, and where it is true.
fn masks(truths: impl Iterator<Item = Option<bool>>) -> (Mask, Mask) {
    truths.enumerate().fold((0, 0), |(safe, holds), (sample, truth)| {
        (safe | Mask::from(truth.is_some()) << sample, holds | Mask::from(truth == Some(true)) << sample)
    })
}
