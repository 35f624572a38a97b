//! Facts about stretches of arrays: each claim about one cell, over each widest range in which the samples keep it.
//!
//! The claims are comparisons with the other numbers, what the stores and guards say, and equations that are fitted to the
//! cells.

use itertools::{Itertools, iproduct};
use liffig_logic::{Number, Sort, State, Term, Value};
use liffig_syntax::{Comparison, Expr, ExprKind, Quantifier, Type};

use super::Guess;
use super::fit::{Fit, negated, number, polynomial};
use super::hints::{Hints, changes, reads_a_cell};
use super::ranges::{
    Cells, FEWEST_WITNESSES, MOST_STATES, Range, WIDTH, binder, bits, index, is_within, quantified, ranges,
};
use super::site::{Quantity, Role, Site};
use super::span::residue;
use crate::phrasing::{mentions, pairs};

/// Of the program's numbers, the least.
const MOST_LITERALS: usize = 6;
/// Of an equation in the index and the constants.
const HIGHEST_DEGREE: usize = 4;

/// An array of numbers, with its cells in each state.
struct Sampled {
    expr: Expr,
    cells: Vec<Vec<Number>>,
    allocated: Cells,
}

struct Survey<'a> {
    site: &'a Site<'a>,
    hints: &'a Hints,
    /// Copies, in which the binder can be given a value.
    states: Vec<State>,
    ranges: Vec<Range>,
    guesses: Vec<Guess>,
}

pub(super) fn segments(site: &Site, hints: &Hints, templates: &[Expr]) -> Vec<Guess> {
    let program = site.translation.program;
    let ranges = if program.variables.iter().any(|it| it.ty.is_array()) || !templates.is_empty() {
        ranges(site, hints)
    } else {
        Vec::new()
    };
    if ranges.is_empty() {
        return Vec::new();
    }
    let states = site.states.iter().take(MOST_STATES).map(|it| (**it).clone()).collect();
    let mut survey = Survey { site, hints, states, ranges, guesses: Vec::new() };
    let declared = program
        .variables
        .iter()
        .filter(|it| matches!(it.ty, Type::Array(_)))
        .map(|it| Expr::variable(&it.name));
    let old = hints.starts.iter().map(|(_, it)| it.clone()).filter(|it| matches!(it.kind, ExprKind::Old(_)));
    let arrays = declared
        .chain(old)
        .filter_map(|it| survey.sampled(it))
        .sorted_by_key(|it| changes(program, &it.expr))
        .collect_vec();
    templates.iter().for_each(|claim| drop(survey.try_claim(claim, 1)));
    for array in &arrays {
        if changes(program, &array.expr) {
            survey.fit(array, &arrays);
        }
        survey.compare(array, &arrays);
        survey.order(array);
    }
    survey.guesses
}

impl Survey<'_> {
    fn sampled(&self, expr: Expr) -> Option<Sampled> {
        let (site, translation) = (self.site, self.site.translation);
        let term = Some(translation.term(&expr))
            .filter(|it| it.sort().is_array() && site.has_all(std::slice::from_ref(it)))?;
        let cells = self.states.iter().map(|state| {
            let array = site.evaluator(state).value(&term).ok()?;
            (0..WIDTH).map(|bit| array.as_array()?.get(&index(bit)).as_number().cloned()).collect()
        });
        let allocation = term.as_variable().and_then(|name| translation.allocation(name));
        let allocated = self.states.iter().map(|state| {
            let ends = allocation.as_ref().and_then(|(low, high)| {
                site.evaluator(state).number(low).ok().zip(site.evaluator(state).number(high).ok())
            });
            (0..WIDTH)
                .filter(|bit| ends.as_ref().is_none_or(|(low, high)| (low..=high).contains(&&index(*bit))))
                .fold(0, |set, bit| set | 1 << bit)
        });
        Some(Sampled { cells: cells.collect::<Option<_>>()?, allocated: allocated.collect(), expr })
    }

    fn cells_where(&self, array: &Sampled, holds: impl Fn(usize, usize) -> bool) -> Cells {
        let each = array.allocated.iter().enumerate();
        each.map(|(row, set)| bits(*set).filter(|bit| holds(row, *bit)).fold(0, |set, bit| set | 1 << bit))
            .collect()
    }

    fn widest(&self, fits: impl Fn(&Range) -> bool) -> Vec<&Range> {
        let all = self.ranges.iter().filter(|it| fits(it)).collect_vec();
        let is_widest = |it: &&Range| {
            !all.iter().any(|other| {
                other.cells != it.cells && is_within(&it.cells, &other.cells) && other.penalty <= it.penalty
            })
        };
        all.iter().copied().filter(is_widest).collect()
    }

    fn propose(&mut self, claim: impl Fn() -> Expr, holds: &Cells, penalty: usize) {
        let widest = self.widest(|it| is_within(&it.cells, holds));
        let guesses =
            widest.into_iter().map(|it| (it.each(self.hints, &claim()), it.penalty + penalty)).collect_vec();
        self.guesses.extend(guesses);
    }

    /// Proposes a claim about the binder, and gives the cells of which it holds.
    fn try_claim(&mut self, claim: &Expr, penalty: usize) -> Option<Cells> {
        let (site, all) = (
            self.site,
            Expr::new(ExprKind::Quantified(quantified(self.hints, Quantifier::Forall, None, claim))),
        );
        let term =
            Some(site.translation.formula(&all)).filter(|it| site.has_all(&Term::free_variables([it])))?;
        let ([variable], body) = term.as_quantified()? else { return None };
        let name = variable.as_variable().filter(|_| variable.sort() == Sort::Int)?;
        // A range is given up at the first state that breaks the claim, and its cells are not tried again.
        let mut open = self.ranges.iter().collect_vec();
        let mut holds = Vec::new();
        for (row, state) in self.states.iter_mut().enumerate() {
            let wanted = bits(open.iter().fold(0, |set, it| set | it.cells[row]));
            let set = wanted.fold(0, |set, bit| {
                state.values.insert(name.clone(), Value::Number(index(bit)));
                set | u32::from(site.evaluator(state).truth(body) == Ok(true)) << bit
            });
            open.retain(|it| it.cells[row] & !set == 0);
            holds.push(set);
        }
        self.propose(|| claim.clone(), &holds, penalty);
        Some(holds)
    }

    /// The cells as a polynomial in their index, the numbers and the cells of the other arrays.
    fn fit(&mut self, array: &Sampled, arrays: &[Sampled]) {
        let (site, at) = (self.site, binder(self.hints));
        let numbers = site.numbers.iter().filter(|it| it.role != Role::Cell).collect_vec();
        let others = arrays.iter().filter(|it| !it.expr.same(&array.expr)).chain([array]).collect_vec();
        let cells = others.iter().map(|it| Expr::cell(&it.expr, &at));
        let factors = [at.clone()]
            .into_iter()
            .chain(numbers.iter().map(|it| it.expr.clone()))
            .chain(cells)
            .collect_vec();
        let curved = [0]
            .into_iter()
            .chain(
                numbers
                    .iter()
                    .positions(|it| it.role == Role::Constant && self.hints.is_index(&it.expr))
                    .take(2)
                    .map(|it| it + 1),
            )
            .collect_vec();
        let linear = (0..=numbers.len()).map(|it| vec![it]);
        let monomials = linear.chain(
            (2..=HIGHEST_DEGREE).flat_map(|it| curved.iter().copied().combinations_with_replacement(it)),
        );
        let monomials = monomials.chain((numbers.len() + 1..factors.len()).map(|it| vec![it])).collect_vec();
        let size = |range: &Range| range.cells.iter().map(|it| it.count_ones()).sum::<u32>();
        let plain = self.ranges.iter().filter(|it| it.penalty == 0 && is_within(&it.cells, &array.allocated));
        let mut covered: Vec<Cells> = Vec::new();
        for range in
            plain.sorted_by_key(|it| std::cmp::Reverse(size(it))).map(|it| it.cells.clone()).collect_vec()
        {
            if covered.iter().any(|it| is_within(&range, it)) {
                continue;
            }
            let some = |(row, set): (usize, &u32)| {
                let all = bits(*set).collect_vec();
                [0, row, all.len().wrapping_sub(1)]
                    .into_iter()
                    .filter_map(|it| Some((row, all[it.checked_rem(all.len())?])))
                    .unique()
                    .skip(row % 3 / 2)
                    .take(2)
                    .collect_vec()
            };
            let rows = range.iter().enumerate().flat_map(some).take(MOST_STATES).collect_vec();
            let column = |value: &dyn Fn(usize, usize) -> Number| {
                rows.iter().map(|(row, bit)| residue(&value(*row, *bit))).collect_vec()
            };
            let columns = [column(&|_, bit| index(bit))].into_iter();
            let columns = columns.chain(numbers.iter().map(|it| column(&|row, _| it.values[row].clone())));
            let columns =
                columns.chain(others.iter().map(|it| column(&|row, bit| it.cells[row][bit].clone())));
            let mut fit = Fit::new(columns.collect(), rows.len());
            let Some(Some(relation)) = monomials.iter().map(|it| fit.add(it.clone())).last() else {
                continue;
            };
            let side = |terms: &[_]| polynomial(terms, &|it| factors[it].clone());
            let claim = Expr::compare(side(&relation[..1]), Comparison::Eq, side(&negated(&relation[1..])));
            covered.extend(self.try_claim(&claim, 0));
        }
    }

    /// With each number, and with the same cell of each other array.
    fn compare(&mut self, array: &Sampled, arrays: &[Sampled]) {
        let (site, hints) = (self.site, self.hints);
        let cell = Expr::cell(&array.expr, &binder(hints));
        let literals = hints
            .constants
            .iter()
            .take(MOST_LITERALS)
            .filter_map(|it| site.quantity(number(it), Role::Constant));
        let compared = hints
            .formulas()
            .filter(|it| reads_a_cell(it))
            .flat_map(pairs)
            .flat_map(|(a, _, b)| [a, b])
            .collect_vec();
        for Quantity { expr, values, .. } in site.numbers.iter().cloned().chain(literals) {
            let is_written = compared.iter().any(|it| it.same(&expr));
            for comparison in Comparison::ALL.into_iter().filter(|it| is_written || *it != Comparison::Ne) {
                let cells = self
                    .cells_where(array, |row, bit| comparison.holds(&array.cells[row][bit], &values[row]));
                let penalty = usize::from(comparison != Comparison::Eq) + if is_written { 1 } else { 5 };
                self.propose(|| Expr::compare(cell.clone(), comparison, expr.clone()), &cells, penalty);
            }
        }
        for (other, comparison) in iproduct!(
            arrays.iter().take_while(|it| !it.expr.same(&array.expr)),
            [Comparison::Eq, Comparison::Le, Comparison::Ge]
        ) {
            let cells = self.cells_where(array, |row, bit| {
                comparison.holds(&array.cells[row][bit], &other.cells[row][bit])
            });
            let claim = || Expr::compare(cell.clone(), comparison, Expr::cell(&other.expr, &binder(hints)));
            self.propose(claim, &cells, if comparison == Comparison::Eq { 0 } else { 5 });
        }
    }

    /// That a range is sorted, or lies below a later one. Only of an array whose cells the program compares.
    fn order(&mut self, array: &Sampled) {
        let is_own = |side: &Expr| matches!(&side.kind, ExprKind::Index(own, _) if own.same(&array.expr));
        let sorts = self.hints.tests.iter().flat_map(pairs).any(|(a, _, b)| is_own(a) && is_own(b))
            || self.hints.goals.iter().any(|it| {
                it.contains(|kind| matches!(kind, ExprKind::Sorted(_))) && mentions(it, &array.expr)
            });
        if !sorts {
            return;
        }
        let rises = self.cells_where(array, |row, bit| {
            array.cells[row].get(bit + 1).is_none_or(|next| array.cells[row][bit] <= *next)
        });
        let is_allocated = |range: &Range| is_within(&range.cells, &array.allocated);
        let sorted = self.widest(|it| {
            is_allocated(it) && is_within(&it.cells.iter().map(|it| it & it >> 1).collect(), &rises)
        });
        let mut guesses = sorted
            .iter()
            .map(|it| (Expr::new(ExprKind::Sorted(it.of(&array.expr).into())), it.penalty + 4))
            .collect_vec();
        let values =
            |range: &Range, row: usize| bits(range.cells[row]).map(move |bit| &array.cells[row][bit]);
        let is_below = |low: &Range, high: &Range| {
            let both = (0..self.states.len()).filter(|row| low.cells[*row] != 0 && high.cells[*row] != 0);
            let is_ordered = |row: usize| {
                low.cells[row].ilog2() < high.cells[row].trailing_zeros()
                    && values(low, row).max() <= values(high, row).min()
            };
            both.clone().all(is_ordered) && both.count() >= FEWEST_WITNESSES
        };
        let plain = self.ranges.iter().filter(|it| it.penalty == 0 && is_allocated(it)).collect_vec();
        let ordered = iproduct!(&plain, &plain).filter(|(low, high)| is_below(low, high)).collect_vec();
        for (low, high) in &ordered {
            let covers = |(a, b): &&(&&Range, &&Range)| {
                is_within(&low.cells, &a.cells) && is_within(&high.cells, &b.cells)
            };
            if ordered.iter().filter(covers).count() == 1 {
                guesses.push((Expr::compare(low.of(&array.expr), Comparison::Le, high.of(&array.expr)), 1));
            }
        }
        self.guesses.extend(guesses);
    }
}
