//! Reasons modulo any divisor that the query speaks of, be it a number or a term.
//!
//! The multiples of `m` form an ideal. It holds `m`, each `t - t mod m`, and the left side of every equation that the
//! branch assumes. Those are reduced by one another, as Buchberger's algorithm does over the integers but with no
//! completion, in an order that eliminates all but the remainders. From `x mod m = y mod m` that leaves the multiple
//! `(x-y) mod m`. A multiple is 0, `m`, `-m`, or at least twice as far from zero as `m`: that is linear, and is the lemma.
//!
//! Only integer polynomials times multiples are ever added, so all that is derived is a multiple unless `m` is zero,
//! which is a case of the lemma.

use itertools::Itertools;

use super::algebra::divide;
use super::atoms::{Atoms, Kind};
use super::constraint::{Reasons, Relation};
use super::formula::Formula;
use super::search::{Branch, Clause, Progress, Search};
use super::{Budget, Stop};
use crate::{AtomId, Linear, Number, Op, Term, fingerprint};

/// About what one case of a split costs where there are products.
const STEPS_PER_CASE: usize = 1_000;

#[derive(Clone)]
struct Multiple {
    form: Linear,
    reasons: Reasons,
}

/// The factors, none for the constant, and the coefficient.
type Monomial = (Vec<AtomId>, Number);

struct Ideal<'a> {
    atoms: &'a mut Atoms,
    budget: &'a mut Budget,
    remainders: &'a [AtomId],
    /// Each with its greatest monomial.
    basis: Vec<(Monomial, Multiple)>,
}

fn monomials(atoms: &Atoms, form: &Linear) -> impl Iterator<Item = Monomial> {
    let terms = form.terms.iter().map(|(atom, coefficient)| (atoms.factors(*atom), coefficient.clone()));
    terms.chain((!form.constant.is_zero()).then(|| (Vec::new(), form.constant.clone())))
}

/// The monomial by which to multiply `lead`, so that taking it away leaves the smallest coefficient.
fn quotient((factors, coefficient): &Monomial, lead: &Monomial) -> Option<Monomial> {
    let cofactor = divide(factors.clone(), &lead.0)?;
    // Of two that are as small, always the positive one.
    let times = (&coefficient.ratio(&lead.1.abs())? - &Number::ONE.ratio(&2.into())?).ceil();
    let nearest = if lead.1.is_negative() { -&times } else { times };
    (!nearest.is_zero()).then_some((cofactor, nearest))
}

impl Ideal<'_> {
    fn weight(&self, factors: &[AtomId]) -> (usize, usize, Vec<AtomId>) {
        let others = factors.iter().filter(|factor| !self.remainders.contains(factor));
        (others.count(), factors.len(), factors.to_vec())
    }

    /// A simpler polynomial that differs from it by a multiple, for its reasons and those of the basis.
    fn reduce(&mut self, Multiple { mut form, mut reasons }: Multiple) -> Result<Multiple, Stop> {
        loop {
            self.budget.spend(4 + form.terms.len() * self.basis.len() / 2)?;
            let step = monomials(self.atoms, &form).find_map(|monomial| {
                self.basis.iter().find_map(|(lead, by)| Some((quotient(&monomial, lead)?, by)))
            });
            let Some(((cofactor, times), by)) = step else { break };
            let cofactor = self.atoms.monomial(cofactor);
            let Some(product) = self.atoms.multiply(&by.form, &cofactor) else { break };
            form = form.plus(&product, &-&times);
            reasons |= by.reasons;
        }
        Ok(Multiple { form, reasons })
    }

    fn add(&mut self, multiple: Multiple) -> Result<(), Stop> {
        let mut waiting = vec![multiple];
        while let Some(next) = waiting.pop() {
            let next = self.reduce(next)?;
            let lead = monomials(self.atoms, &next.form).max_by_key(|(factors, _)| self.weight(factors));
            let Some(lead) = lead else { continue };
            let outdone = self.basis.extract_if(.., |(older, _)| quotient(older, &lead).is_some());
            waiting.extend(outdone.map(|(_, older)| older));
            self.basis.push((lead, next));
        }
        Ok(())
    }

    /// Linear multiples, the likeliest first: differences of remainders, then the basis.
    fn linear_multiples(&mut self) -> Result<Vec<Multiple>, Stop> {
        let mut reduced = Vec::new();
        for form in self.remainders.iter().map(|it| Linear::atom(*it)).chain([Linear::constant(Number::ZERO)])
        {
            reduced.push((self.reduce(Multiple { form: form.clone(), reasons: 0 })?, form));
        }
        let differences = reduced.iter().tuple_combinations().filter_map(|((a, first), (b, second))| {
            let gap = a.form.minus(&b.form);
            gap.terms
                .is_empty()
                .then(|| Multiple { form: first.minus(second).minus(&gap), reasons: a.reasons | b.reasons })
        });
        let basis = self.basis.iter().filter(|((lead, _), _)| lead.len() <= 1);
        let basis =
            basis.sorted_by_key(|((lead, _), _)| self.weight(lead)).map(|(_, multiple)| multiple.clone());
        Ok(differences.chain(basis).collect())
    }
}

/// d = 0 or m = 0 or |d| = |m| or |d| >= 2*|m|
fn spacing(multiple: &Linear, modulus: &Linear) -> Formula {
    let off = |times: i64| multiple.plus(modulus, &times.into());
    let zeros = [off(0), modulus.clone(), off(-1), off(1)].map(|form| Formula::literal(form, Relation::Eq));
    let far = [[off(2), off(-2)], [off(2).negated(), off(-2).negated()]]
        .map(|bounds| Formula::all(bounds.map(|form| Formula::literal(form, Relation::Le))));
    Formula::any(zeros.into_iter().chain(far))
}

impl Search<'_> {
    /// The active atoms with this operation, each with the forms of its two operands.
    fn operations(&mut self, branch: &Branch, op: &Op) -> Vec<(AtomId, Linear, Linear)> {
        let atoms = &mut self.encoder.atoms;
        let operands = |&atom: &AtomId| {
            let term = (atoms.all[atom].term.op() == op && atoms.is_integer[atom])
                .then(|| atoms.all[atom].term.clone())?;
            Some((atom, atoms.form(&term.args()[0]), atoms.form(&term.args()[1])))
        };
        branch.active.iter().filter_map(operands).collect()
    }

    pub(super) fn multiples(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let (all, powers) = (self.operations(branch, &Op::Mod), self.operations(branch, &Op::Pow));
        let atoms = &mut self.encoder.atoms;
        for modulus in all.iter().map(|(_, _, modulus)| modulus).unique() {
            let own = || all.iter().filter(|(_, _, other)| other == modulus);
            let is_nonlinear = |atom: AtomId| atoms.all[atom].term.is_nonlinear();
            // The Omega test has decided the rest.
            if modulus.terms.is_empty() && !own().any(|(_, dividend, _)| dividend.atoms().any(is_nonlinear)) {
                continue;
            }
            let definitions = own().map(|(remainder, dividend, _)| dividend.minus(&Linear::atom(*remainder)));
            let mut given: Vec<Multiple> = [modulus.clone()]
                .into_iter()
                .chain(definitions)
                .map(|form| Multiple { form, reasons: 0 })
                .collect();
            let equations = branch.literals.iter().filter(|(it, _)| it.relation == Relation::Eq);
            given
                .extend(equations.map(|(it, reasons)| Multiple { form: it.form.clone(), reasons: *reasons }));
            given.retain(|Multiple { form, .. }| {
                form.constant.is_integer()
                    && form.terms.iter().all(|(atom, by)| atoms.is_integer[*atom] && by.is_integer())
            });

            let remainders: Vec<AtomId> = own().map(|(remainder, ..)| *remainder).collect();
            let mut ideal =
                Ideal { atoms, budget: &mut self.budget, remainders: &remainders, basis: Vec::new() };
            given.into_iter().try_for_each(|multiple| ideal.add(multiple))?;
            // Natural powers of congruent bases are congruent.
            let mut excuses = Vec::new();
            for ((a, base, exponent), (b, other_base, same)) in powers.iter().tuple_combinations() {
                let gap = ideal.reduce(Multiple { form: base.minus(other_base), reasons: 0 })?;
                if exponent == same && gap.form.as_constant().is_some_and(Number::is_zero) {
                    ideal.add(Multiple { form: Linear::atom(*a).minus(&Linear::atom(*b)), ..gap })?;
                    excuses.push(Formula::literal(exponent.clone(), Relation::Lt));
                }
            }
            for Multiple { form, reasons } in ideal.linear_multiples()? {
                let lemma = Formula::any(excuses.iter().cloned().chain([spacing(&form, modulus)]));
                if form.atoms().all(|atom| branch.is_active(atom)) && !branch.holds(&lemma) {
                    return Ok(Progress::Split(Clause { reasons, ..Clause::of(lemma) }));
                }
            }
        }
        Ok(Progress::Nothing)
    }

    /// The active remainders of a polynomial with products by a number, each with the polynomial and the number.
    fn polynomial_remainders(&mut self, branch: &Branch) -> Vec<(AtomId, Linear, i64)> {
        let (all, atoms) = (self.operations(branch, &Op::Mod).into_iter(), &self.encoder.atoms);
        all.filter(|(atom, dividend, _)| {
            matches!(atoms.all[*atom].kind, Kind::Remainder)
                && dividend.atoms().any(|it| atoms.is_product(it))
        })
        .filter_map(|(atom, dividend, modulus)| Some((atom, dividend, modulus.constant.to_i64()?)))
        .collect()
    }

    /// A polynomial's remainder depends only on those of its factors. So trying all of those, if the budget allows, gives
    /// the values that it can have: `x*x mod 8` is 0, 1 or 4.
    pub(super) fn possible_remainders(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        for (remainder, dividend, modulus) in self.polynomial_remainders(branch) {
            let monomials: Vec<Monomial> = monomials(&self.encoder.atoms, &dividend).collect();
            let factors = || monomials.iter().flat_map(|(factors, _)| factors);
            let variables: Vec<AtomId> = factors().copied().unique().collect();
            let cases = (modulus as usize).saturating_pow(variables.len() as u32);
            let steps = cases.saturating_mul(factors().count());
            if steps > self.budget.0 / 4 || !branch.made.insert(fingerprint([remainder as u128])) {
                continue;
            }
            self.budget.spend(steps)?;
            let reduced = |number: Number| number.div_rem(&modulus.into()).map_or(number, |(_, rest)| rest);
            let value_at = |residues: Vec<i64>| {
                let residue = |factor: &AtomId| variables.iter().zip(&residues).find(|(it, _)| *it == factor);
                let terms = monomials.iter().map(|(factors, coefficient)| {
                    factors
                        .iter()
                        .filter_map(residue)
                        .fold(coefficient.clone(), |it, (_, by)| reduced(&it * &(*by).into()))
                });
                reduced(terms.fold(Number::ZERO, |sum, term| &sum + &term))
            };
            let values = variables
                .iter()
                .map(|_| 0..modulus)
                .multi_cartesian_product()
                .map(value_at)
                .unique()
                .collect_vec();
            if values.len() < modulus as usize {
                let is =
                    |value: &Number| Formula::literal(Linear::atom(remainder).shifted(&-value), Relation::Eq);
                self.assume(branch, &Formula::any(values.iter().map(is)), 0)?;
                return Ok(Progress::Assumed);
            }
        }
        Ok(Progress::Nothing)
    }

    /// A case for each remainder of one of those factors, if the budget allows.
    pub(super) fn try_each_residue(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        for (_, dividend, modulus) in self.polynomial_remainders(branch) {
            let atoms = &self.encoder.atoms;
            let factors =
                dividend.atoms().filter(|it| atoms.is_product(*it)).flat_map(|it| atoms.factors(it));
            let mut residues = factors.map(|factor| atoms.number_term(factor).modulo(&Term::int(modulus)));
            if modulus as usize <= self.budget.0 / STEPS_PER_CASE
                && self.wrong_product(branch).is_some()
                && let Some(residue) = residues.find(|it| branch.made.insert(it.fingerprint()))
            {
                drop(residues);
                let cases = Term::some((0..modulus).map(|value| residue.equals(&Term::int(value))));
                return Ok(Progress::Split(Clause::of(self.encode(&cases, 0))));
            }
        }
        Ok(Progress::Nothing)
    }
}
