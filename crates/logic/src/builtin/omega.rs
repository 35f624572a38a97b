//! Decides a conjunction of linear constraints over integers and reals, exactly.
//!
//! This is the Omega test (Pugh, 1991). Equations go first, by substitution and Euclid's algorithm. Then one atom at a
//! time is eliminated, the reals first: `a*x >= L` and `b*x <= U` give `b*L <= a*U`, as in Fourier-Motzkin elimination.
//! That *real shadow* follows from the bounds, so a conflict in it is one of theirs. If its model leaves no integer for
//! `x`, the *dark shadow* asks for a gap so wide that it must hold one. Pugh shows that any solution outside the dark
//! shadow lies close above a lower bound, on one of finitely many *splinters* `a*x = L + i`. So if the dark shadow and
//! every splinter are unsat, the constraints are. Each row carries the reasons of all that it was derived from.

use super::constraint::{Constraint, Model, Reasons, Relation, Row};
use super::{Budget, Stop};
use crate::{AtomId, Linear, Number};

/// Coefficients that outgrow this are a sign that elimination is getting nowhere.
const MOST_BITS: u64 = 2 * Number::MOST_BITS;

pub(super) struct Omega<'a> {
    pub is_integer: &'a [bool],
    pub budget: &'a mut Budget,
}

impl Omega<'_> {
    /// A solution near zero, or the reasons why there is none.
    pub fn solve(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<Model, Stop> {
        let mut system = Vec::new();
        rows.into_iter().try_for_each(|row| self.add(&mut system, row))?;
        self.reduce(system)
    }

    /// Adds a row in normal form, merging it with a row that has the same or the opposite left side.
    fn add(&mut self, system: &mut Vec<Row>, mut row: Row) -> Result<(), Stop> {
        self.budget.spend(1 + system.len() / 16 + row.constraint.form.terms.len() / 4)?;
        if let Some(value) = row.constraint.form.as_constant() {
            return if row.constraint.admits(value) { Ok(()) } else { Err(Stop::Conflict(row.reasons)) };
        }
        self.normalise(&mut row)?;
        let mut position = 0;
        while row.constraint.relation != Relation::Eq && position < system.len() {
            let (new, old) = (&row.constraint, &system[position].constraint);
            position += 1;
            let (mine, theirs) = (&new.form.terms, &old.form.terms);
            if old.relation == Relation::Eq
                || mine.len() != theirs.len()
                || !new.form.atoms().eq(old.form.atoms())
            {
                continue;
            }
            let is_strict = |constraint: &Constraint| constraint.relation == Relation::Lt;
            if mine == theirs {
                if (&new.form.constant, is_strict(new)) <= (&old.form.constant, is_strict(old)) {
                    return Ok(());
                }
                position -= 1;
                system.swap_remove(position);
            } else if mine.iter().zip(theirs).all(|(a, b)| (&a.1 + &b.1).is_zero()) {
                let overlap = &new.form.constant + &old.form.constant;
                let reasons = row.reasons | system[position - 1].reasons;
                if overlap.is_positive() || (overlap.is_zero() && (is_strict(new) || is_strict(old))) {
                    return Err(Stop::Conflict(reasons));
                }
                if overlap.is_zero() {
                    system.swap_remove(position - 1);
                    row.constraint.relation = Relation::Eq;
                    row.reasons = reasons;
                }
            }
        }
        system.push(row);
        Ok(())
    }

    /// Makes the coefficients coprime integers; over the integers, rounds the bound too.
    fn normalise(&mut self, row: &mut Row) -> Result<(), Stop> {
        let Constraint { form, relation } = &mut row.constraint;
        while let Some((_, fraction)) = form.terms.iter().find(|(_, coefficient)| !coefficient.is_integer()) {
            *form = form.scaled(&fraction.denominator());
        }
        let bits = form.bits();
        if bits > MOST_BITS {
            return Err(Stop::OutOfBudget);
        }
        self.budget.spend((bits / 16) as usize)?;
        let divisor = form.terms.iter().fold(Number::ZERO, |gcd, (_, coefficient)| gcd.gcd(coefficient));
        if divisor != Number::ONE {
            *form = form.map(|number| number.ratio(&divisor).unwrap_or(Number::ZERO));
        }
        if form.atoms().all(|atom| self.is_integer[atom]) {
            match relation {
                Relation::Eq if !form.constant.is_integer() => return Err(Stop::Conflict(row.reasons)),
                Relation::Eq => {}
                Relation::Le => form.constant = form.constant.ceil(),
                Relation::Lt => {
                    (form.constant, *relation) = (&form.constant.floor() + &Number::ONE, Relation::Le)
                }
            }
        }
        Ok(())
    }

    fn reduce(&mut self, system: Vec<Row>) -> Result<Model, Stop> {
        self.budget.spend(1 + system.len() / 8)?;
        // Taking first what rests on the earliest decisions keeps needless ones out of a conflict's reasons.
        let equations = system.iter().enumerate().filter(|(_, row)| row.constraint.relation == Relation::Eq);
        match equations.min_by_key(|(_, row)| row.reasons) {
            Some((position, _)) => self.use_equation(system, position),
            None => match self.easiest_atom(&system) {
                Some(atom) => self.eliminate(system, atom),
                None => Ok(Model::default()),
            },
        }
    }

    fn use_equation(&mut self, mut system: Vec<Row>, position: usize) -> Result<Model, Stop> {
        let Row { constraint: Constraint { form, .. }, reasons } = system.swap_remove(position);
        let smallest = form
            .terms
            .iter()
            .rev()
            .min_by_key(|(atom, coefficient)| (self.is_integer[*atom], coefficient.abs()));
        let (atom, coefficient) = smallest.cloned().ok_or(Stop::OutOfBudget)?;
        let solved = form.solved_for(atom).ok_or(Stop::OutOfBudget)?;
        let is_solved = !self.is_integer[atom] || coefficient.abs() == Number::ONE;
        // Otherwise a step of Euclid's algorithm: a change of variable that shrinks the equation's coefficients.
        let change = if is_solved { solved.minus(&Linear::atom(atom)) } else { solved.map(Number::ceil) };
        let changed: Vec<Row> =
            system.extract_if(.., |row| row.constraint.form.coefficient(atom).is_some()).collect();
        for mut row in changed {
            row.constraint.form = row.constraint.form.plus(&change, slope(&row, atom));
            row.reasons |= if is_solved { reasons } else { 0 };
            self.add(&mut system, row)?;
        }
        let mut model = if is_solved {
            self.reduce(system)?
        } else {
            self.add(
                &mut system,
                Constraint::new(form.plus(&change, &coefficient), Relation::Eq).because(reasons),
            )?;
            let last = system.len() - 1;
            self.use_equation(system, last)?
        };
        model.set(atom, model.get(atom) + &change.value(&model));
        Ok(model)
    }

    /// A real if there is one; else one whose elimination is exact; the fewer new rows the better.
    fn easiest_atom(&self, system: &[Row]) -> Option<AtomId> {
        // For each atom and side: how many bounds, and whether one has a coefficient other than 1.
        let mut sides = vec![[(0i64, false); 2]; self.is_integer.len()];
        for (atom, coefficient) in system.iter().flat_map(|row| &row.constraint.form.terms) {
            let side = &mut sides[*atom][usize::from(coefficient.is_positive())];
            *side = (side.0 + 1, side.1 || !matches!(coefficient.to_i64(), Some(1 | -1)));
        }
        let present = sides.iter().enumerate().rev().filter(|(_, [lower, upper])| lower.0 + upper.0 > 0);
        let easiest = present.min_by_key(|(atom, [lower, upper])| {
            (self.is_integer[*atom], lower.1 && upper.1, lower.0 * upper.0 - lower.0 - upper.0)
        });
        easiest.map(|(atom, _)| atom)
    }

    fn eliminate(&mut self, mut rest: Vec<Row>, atom: AtomId) -> Result<Model, Stop> {
        let bounds: Vec<Row> =
            rest.extract_if(.., |row| row.constraint.form.coefficient(atom).is_some()).collect();
        let (upper, lower): (Vec<&Row>, Vec<&Row>) =
            bounds.iter().partition(|row| slope(row, atom).is_positive());
        let has_steep = |side: &[&Row]| side.iter().any(|row| slope(row, atom).abs() != Number::ONE);
        let kept = if self.is_integer[atom] && has_steep(&lower) && has_steep(&upper) {
            rest.clone()
        } else {
            Vec::new()
        };

        let model = self.shadow(rest, &lower, &upper, atom, false)?;
        if let Some(model) = self.extend(model, &bounds, atom) {
            return Ok(model);
        }
        // The interval holds no integer here. Where it is wide enough it must; else try each near miss.
        let mut reasons: Reasons = bounds.iter().fold(0, |all, row| all | row.reasons);
        match self.shadow(kept.clone(), &lower, &upper, atom, true) {
            Ok(model) => return self.extend(model, &bounds, atom).ok_or(Stop::OutOfBudget),
            Err(Stop::Conflict(more)) => reasons |= more,
            Err(other) => return Err(other),
        }
        let steepest = upper.iter().map(|row| slope(row, atom).clone()).max().unwrap_or(Number::ONE);
        for row in &lower {
            let a = slope(row, atom).abs();
            let mut miss = Number::ZERO;
            while &miss * &steepest <= &(&(&steepest * &a) - &a) - &steepest {
                let splinter =
                    Constraint::new(row.constraint.form.clone().shifted(&miss), Relation::Eq).because(0);
                match self.solve(kept.iter().chain(&bounds).cloned().chain([splinter])) {
                    Err(Stop::Conflict(more)) => reasons |= more,
                    other => return other,
                }
                miss = &miss + &Number::ONE;
            }
        }
        Err(Stop::Conflict(reasons))
    }

    /// Solves `rest` with every lower bound below every upper one; if `dark`, with room for an integer.
    fn shadow(
        &mut self,
        mut rest: Vec<Row>,
        lower: &[&Row],
        upper: &[&Row],
        atom: AtomId,
        dark: bool,
    ) -> Result<Model, Stop> {
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let (a, b) = (slope(low, atom).abs(), slope(high, atom));
            let mut form = match *b == Number::ONE {
                true => low.constraint.form.plus(&high.constraint.form, &a),
                false => low.constraint.form.scaled(b).plus(&high.constraint.form, &a),
            };
            if dark {
                form = form.shifted(&(&(&a - &Number::ONE) * &(b - &Number::ONE)));
            }
            let relation =
                if low.constraint.relation == Relation::Lt { Relation::Lt } else { high.constraint.relation };
            self.add(&mut rest, Constraint::new(form, relation).because(low.reasons | high.reasons))?;
        }
        self.reduce(rest)
    }

    /// Gives `atom` the value nearest zero that its bounds admit, an integer if possible.
    fn extend(&self, mut model: Model, bounds: &[Row], atom: AtomId) -> Option<Model> {
        model.set(atom, Number::ZERO);
        let (mut low, mut high): (Option<Number>, Option<Number>) = (None, None);
        for row in bounds {
            let edge = (-&row.constraint.form.value(&model)).ratio(slope(row, atom))?;
            if slope(row, atom).is_positive() {
                high = Some(high.map_or(edge.clone(), |known| known.min(edge)));
            } else {
                low = low.max(Some(edge));
            }
        }
        let mut tries = vec![Number::ZERO];
        match (&low, &high) {
            (Some(low), _) if !low.is_negative() => tries.extend([low.ceil(), &low.floor() + &Number::ONE]),
            (_, Some(high)) => tries.extend([high.floor(), &high.ceil() - &Number::ONE]),
            _ => {}
        }
        if !self.is_integer[atom] {
            tries.extend(low.zip(high).and_then(|(low, high)| (&low + &high).ratio(&2.into())));
        }
        for value in tries {
            model.set(atom, value);
            if bounds.iter().all(|row| row.constraint.holds(&model)) {
                return Some(model);
            }
        }
        None
    }
}

fn slope(row: &Row, atom: AtomId) -> &Number {
    static ZERO: Number = Number::ZERO;
    row.constraint.form.coefficient(atom).unwrap_or(&ZERO)
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    fn solve(is_integer: &[bool], rows: &[Row]) -> Result<Model, Reasons> {
        Omega { is_integer, budget: &mut Budget(usize::MAX) }.solve(rows.to_vec()).map_err(
            |stop| match stop {
                Stop::Conflict(reasons) => reasons,
                Stop::OutOfBudget => panic!("undecided: {rows:?}"),
            },
        )
    }

    fn constraint(coefficients: &[i64], constant: i64, relation: Relation) -> Constraint {
        let add =
            |sum: Linear, (atom, factor): (AtomId, &i64)| sum.plus(&Linear::atom(atom), &(*factor).into());
        Constraint::new(
            coefficients.iter().enumerate().fold(Linear::constant(constant.into()), add),
            relation,
        )
    }

    #[test]
    fn pughs_example_has_real_solutions_and_no_integer_one() {
        // 27 <= 11x + 13y <= 45 and -10 <= 7x - 9y <= 4
        let rows = [([-11, -13], 27), ([11, 13], -45), ([-7, 9], -10), ([7, -9], -4)]
            .map(|(coefficients, constant)| constraint(&coefficients, constant, Relation::Le).because(0));
        assert!(solve(&[false, false], &rows).is_ok());
        assert!(solve(&[true, true], &rows).is_err());
    }

    #[test]
    fn a_model_fits_every_row_and_a_conflict_blames_enough_of_them() {
        let mut conflicts = 0;
        for seed in 0..600 {
            let mut random = fastrand::Rng::with_seed(seed);
            let row = |bit: usize| {
                let relation =
                    random.choice([Relation::Eq, Relation::Le, Relation::Le, Relation::Lt]).unwrap();
                constraint(&[(); 3].map(|()| random.i64(-5..=5)), random.i64(-9..=9), relation)
                    .because(1 << bit)
            };
            let rows: Vec<Row> = (0..5).map(row).collect();
            match solve(&[true; 3], &rows) {
                Ok(model) => {
                    assert!((0..3).all(|atom| model.get(atom).is_integer()), "seed {seed}");
                    assert!(rows.iter().all(|row| row.constraint.holds(&model)), "seed {seed}");
                }
                Err(reasons) => {
                    conflicts += 1;
                    for (x, y, z) in iproduct!(-6..=6, -6..=6, -6..=6) {
                        let mut model = Model::default();
                        [x, y, z]
                            .into_iter()
                            .enumerate()
                            .for_each(|(atom, value)| model.set(atom, value.into()));
                        let mut blamed = rows.iter().filter(|row| row.reasons & reasons != 0);
                        assert!(!blamed.all(|row| row.constraint.holds(&model)), "seed {seed}");
                    }
                }
            }
        }
        assert!((100..500).contains(&conflicts), "{conflicts}");
    }
}
