//! Linear programming by the dual simplex method (Lemke, 1954), in exact arithmetic, with Bland's rule against cycling.
//!
//! No unknown and no cost is negative, so all unknowns at zero is as cheap as can be, and the method needs no first phase.
//! Each pivot meets one more constraint at the least added cost.

use liffig_logic::{AtomId, Linear, Number};

#[derive(Default)]
pub(super) struct LinearProgram {
    costs: Vec<Number>,
    /// Each basic unknown in terms of the others. One that has no name must be zero.
    rows: Vec<(Option<AtomId>, Linear)>,
}

impl LinearProgram {
    /// A new unknown that is not negative.
    pub fn natural(&mut self, cost: i64) -> Linear {
        self.costs.push(cost.into());
        Linear::atom(self.costs.len() - 1)
    }

    /// A new unknown of either sign, whose size has this cost.
    pub fn signed(&mut self, cost: i64) -> Linear {
        self.natural(cost).minus(&self.natural(cost))
    }

    pub fn require_zero(&mut self, form: Linear) {
        self.rows.push((None, form));
    }

    pub fn require_natural(&mut self, form: Linear) {
        let slack = self.natural(0).as_atom();
        self.rows.push((slack, form));
    }

    /// The cheapest values of the unknowns. `None` if there are none, or if `work`, in coefficients, runs out.
    pub fn solve(mut self, work: &mut usize) -> Option<Vec<Number>> {
        loop {
            let violated = self.rows.iter().enumerate().filter(|(_, (name, row))| {
                row.constant.is_negative() || (name.is_none() && !row.constant.is_zero())
            });
            let Some((position, _)) = violated.min_by_key(|(_, (name, _))| *name) else { break };
            let (name, row) = self.rows.swap_remove(position);
            let row = if row.constant.is_positive() { row.negated() } else { row };
            let helpful = row.terms.iter().filter(|(_, coefficient)| coefficient.is_positive());
            let (entering, _) =
                helpful.min_by_key(|(atom, coefficient)| self.costs[*atom].ratio(coefficient))?;
            let equation = name.map_or(row.clone(), |name| row.minus(&Linear::atom(name)));
            let value = equation.solved_for(*entering)?;
            for (_, other) in &mut self.rows {
                if let Some(factor) = other.coefficient(*entering) {
                    *work = work.checked_sub(other.terms.len() + value.terms.len())?;
                    *other = other.without(*entering).plus(&value, factor);
                }
            }
            *work = work.checked_sub(self.rows.len())?;
            let cost = std::mem::replace(&mut self.costs[*entering], Number::ZERO);
            for (atom, coefficient) in &value.terms {
                self.costs[*atom] = &self.costs[*atom] + &(&cost * coefficient);
            }
            self.rows.push((Some(*entering), value));
        }
        let mut values = vec![Number::ZERO; self.costs.len()];
        for (name, row) in self.rows {
            name.into_iter().for_each(|name| values[name] = row.constant.clone());
        }
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_solution_is_found_and_none_where_there_is_none() {
        let solve = |most: i64| {
            let mut program = LinearProgram::default();
            let (x, y) = (program.natural(1), program.natural(3));
            program.require_zero(x.plus(&y, &2.into()).shifted(&(-7).into()));
            program.require_natural(x.negated().shifted(&most.into()));
            Some(program.solve(&mut 1_000)?[..2].iter().map(Number::to_string).collect::<Vec<_>>().join(" "))
        };
        assert_eq!([9, 3, -1].map(solve), [Some("7 0".into()), Some("3 2".into()), None]);
    }
}
