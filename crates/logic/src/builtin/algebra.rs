//! Reasons about products, which the linear procedure takes for unrelated atoms.
//!
//! Where the candidate has a product wrong, the branch's equations become rewrite rules on monomials: the reduction step
//! of Buchberger's algorithm, with no completion. Pairs of bounds are multiplied, as in Handelman's certificates of
//! degree two. Last, a factor is fixed at its value, as in incremental linearisation (Cimatti and others, 2018).
//!
//! A rewrite adds a multiple of an assumed equation to a constraint, a product of two bounds has a known sign, and each
//! split is exhaustive. So every row follows from the branch, for the reasons of the rows that made it.

use super::Stop;
use super::atoms::{Atoms, Kind};
use super::constraint::{Constraint, Reasons, Relation, Row};
use super::formula::Formula;
use super::search::{Branch, Clause, Progress, Search};
use crate::{AtomId, Linear, Number, Op, Sort, Term, fingerprint};

/// Of one row. Rewriting ends, but a high power of a sum takes very many steps.
const MOST_REWRITES: usize = 200;
/// The pairs grow with the square of the applications, and each is rewritten by every rule.
const MOST_CONGRUENCES: usize = 12;
/// Each is a dense row, and elimination is exponential in those.
const MOST_PRODUCTS_OF_BOUNDS: usize = 24;
/// A remainder with at most so many values is tried value by value. The cases of several remainders multiply.
const SMALL_DIVISOR: i64 = 4;
/// How often one branch may fix a factor, when refuting and when looking for a model. Trying values proves something
/// only of a factor with very few, whereas any value may give a model.
const MOST_VALUE_SPLITS: (u32, u32) = (3, 24);

/// The monomial `lead` equals `rest`.
struct Rule {
    lead: Vec<AtomId>,
    rest: Linear,
    reasons: Reasons,
}

/// Two applications of one function, with the differences between their arguments.
struct Congruence {
    atoms: (AtomId, AtomId),
    gaps: Vec<Row>,
}

impl Congruence {
    /// That the two are equal, if rewriting has closed every gap.
    fn equation(self) -> Option<Row> {
        let is_closed = |gap: &Row| gap.constraint.form.as_constant().is_some_and(Number::is_zero);
        let reasons = self.gaps.iter().fold(0, |all, gap| all | gap.reasons);
        let difference = Linear::atom(self.atoms.0).minus(&Linear::atom(self.atoms.1));
        self.gaps.iter().all(is_closed).then(|| Constraint::new(difference, Relation::Eq).because(reasons))
    }
}

/// `factors` without `part`, if it has all of them.
pub(super) fn divide(mut factors: Vec<AtomId>, part: &[AtomId]) -> Option<Vec<AtomId>> {
    for factor in part {
        factors.remove(factors.iter().position(|other| other == factor)?);
    }
    Some(factors)
}

impl Atoms {
    fn rewrite(&mut self, row: &mut Row, rules: &[Rule]) -> usize {
        for rewrites in 0..MOST_REWRITES {
            let form = &row.constraint.form;
            let found = form.terms.iter().find_map(|(atom, coefficient)| {
                rules.iter().find_map(|rule| {
                    Some((*atom, coefficient.clone(), rule, divide(self.factors(*atom), &rule.lead)?))
                })
            });
            let Some((atom, coefficient, rule, cofactor)) = found else { return rewrites };
            let cofactor = self.monomial(cofactor);
            let Some(replacement) = self.multiply(&rule.rest, &cofactor) else { return rewrites };
            row.constraint.form = form.without(atom).plus(&replacement, &coefficient);
            row.reasons |= rule.reasons;
        }
        MOST_REWRITES
    }

    /// An atom of `form` that is no product and no factor of one there; an integer only among integers.
    fn lone_atom(&self, form: &Linear) -> Option<AtomId> {
        let is_lone = |atom: &AtomId| {
            !self.is_product(*atom)
                && form.atoms().all(|other| other == *atom || !self.factors(other).contains(atom))
        };
        form.atoms()
            .filter(is_lone)
            .min_by_key(|atom| (self.is_integer[*atom], form.coefficient(*atom).map(Number::abs)))
    }

    /// Removes the equation of lowest degree that defines an atom; of those, the one that rests on the least.
    fn take_definition(&self, equations: &mut Vec<Row>) -> Option<(Row, Rule)> {
        let definitions = equations.iter().enumerate().filter_map(|(position, row)| {
            let form = &row.constraint.form;
            Some((
                form.atoms().map(|atom| self.factors(atom).len()).max(),
                row.reasons,
                position,
                self.lone_atom(form)?,
            ))
        });
        let (_, _, position, atom) = definitions.min()?;
        let rule = self.rule(&equations[position], atom)?;
        Some((equations.remove(position), rule))
    }

    fn rule(&self, row: &Row, lead: AtomId) -> Option<Rule> {
        Some(Rule {
            lead: self.factors(lead),
            rest: row.constraint.form.solved_for(lead)?,
            reasons: row.reasons,
        })
    }
}

impl Search<'_> {
    /// A product whose value in the candidate is not that of its factors.
    pub(super) fn wrong_product(&self, branch: &Branch) -> Option<Vec<AtomId>> {
        branch.active.iter().find_map(|&atom| {
            let Kind::Product(factors) = &self.encoder.atoms.all[atom].kind else { return None };
            let product =
                factors.iter().fold(Number::ONE, |product, factor| &product * branch.model.get(*factor));
            (product != *branch.model.get(atom)).then(|| factors.clone())
        })
    }

    pub(super) fn algebra(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        if self.wrong_product(branch).is_none() {
            return Ok(Progress::Nothing);
        }
        let mut pairs = self.open_congruences(branch);
        let consequences = self.consequences(branch, &mut pairs)?;
        if let Some(Row { constraint, reasons }) = pairs.into_iter().find_map(Congruence::equation) {
            self.assume(branch, &Formula::literal(constraint.form, constraint.relation), reasons)?;
            return Ok(Progress::Assumed);
        }
        self.solve(consequences)?;
        Ok(Progress::Nothing)
    }

    pub(super) fn reveal_equation(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let split = self.wrong_product(branch).and_then(|_| self.hidden_equation(branch));
        Ok(split.map_or(Progress::Nothing, Progress::Split))
    }

    /// The branch's constraints rewritten by its equations, and products of those that are bounds.
    /// The gaps between the pairs are rewritten too.
    fn consequences(&mut self, branch: &Branch, pairs: &mut [Congruence]) -> Result<Vec<Row>, Stop> {
        let mut rows: Vec<Row> = branch.rows().collect();
        let implied = self.implied_equations(branch)?;
        let (mut equations, mut bounds): (Vec<Row>, Vec<Row>) =
            rows.iter().cloned().chain(implied).partition(|row| row.constraint.relation == Relation::Eq);
        // First the equations that define an atom, as substitutions; then the others, by their highest monomial.
        let mut definitions = Vec::new();
        while let Some((definition, rule)) = self.encoder.atoms.take_definition(&mut equations) {
            // Over the integers it may yet be unsat, as `2*x*y = 2*z + 1` is.
            definitions.push(definition);
            let gaps = pairs.iter_mut().flat_map(|pair| &mut pair.gaps);
            self.rewrite(equations.iter_mut().chain(&mut bounds).chain(gaps), &[rule])?;
        }
        let mut rules = Vec::new();
        for equation in &mut equations {
            self.rewrite([&mut *equation], &rules)?;
            let atoms = &self.encoder.atoms;
            let monomials = equation.constraint.form.atoms();
            let lead = monomials.max_by_key(|atom| (atoms.factors(*atom).len(), atoms.factors(*atom)));
            rules.extend(lead.and_then(|lead| atoms.rule(equation, lead)));
        }
        let mut products = self.products_of_bounds(&rows);
        products.extend(self.products_of_bounds(&bounds));
        self.rewrite(bounds.iter_mut().chain(pairs.iter_mut().flat_map(|pair| &mut pair.gaps)), &rules)?;
        rows.extend(definitions.into_iter().chain(equations).chain(bounds).chain(products));
        Ok(rows)
    }

    fn rewrite<'r>(
        &mut self,
        rows: impl IntoIterator<Item = &'r mut Row>,
        rules: &[Rule],
    ) -> Result<(), Stop> {
        rows.into_iter()
            .try_for_each(|row| self.budget.spend(1 + 20 * self.encoder.atoms.rewrite(row, rules)))
    }

    /// The pairs that have products in their arguments, and different values in the candidate.
    fn open_congruences(&self, branch: &Branch) -> Vec<Congruence> {
        let atoms = &self.encoder.atoms;
        let pair = |a: AtomId, b: AtomId| {
            let (Kind::Application { head, args }, Kind::Application { head: other, args: others }) =
                (&atoms.all[a].kind, &atoms.all[b].kind)
            else {
                return None;
            };
            (head == other && branch.model.get(a) != branch.model.get(b)).then_some(())?;
            let gap = |(x, y): (&Linear, &Linear)| Constraint::new(x.minus(y), Relation::Eq).because(0);
            let gaps: Vec<Row> = args.iter().zip(others).map(gap).collect();
            let has_product = |gap: &Row| gap.constraint.form.atoms().any(|atom| atoms.is_product(atom));
            gaps.iter().any(has_product).then_some(Congruence { atoms: (a, b), gaps })
        };
        let active = &branch.active;
        let pairs = active.iter().enumerate().flat_map(|(at, a)| active[..at].iter().map(move |b| (*a, *b)));
        pairs.filter_map(|(a, b)| pair(a, b)).take(MOST_CONGRUENCES).collect()
    }

    /// Linear bounds that cannot but be met exactly.
    fn implied_equations(&mut self, branch: &Branch) -> Result<Vec<Row>, Stop> {
        let is_linear =
            |row: &Row| !row.constraint.form.atoms().any(|atom| self.encoder.atoms.is_product(atom));
        let linear: Vec<Row> = branch.rows().filter(is_linear).collect();
        let mut models = vec![branch.model.clone()];
        let mut equations = Vec::new();
        for row in &linear {
            let Row { constraint: Constraint { form, relation }, reasons } =
                tightened(row.clone(), &self.encoder.atoms.is_integer);
            if relation == Relation::Le && models.iter().all(|model| form.value(model).is_zero()) {
                match self.solve(
                    linear.iter().cloned().chain([Constraint::new(form.clone(), Relation::Lt).because(0)]),
                ) {
                    Ok(model) => models.push(model),
                    Err(Stop::Conflict(more)) => {
                        equations.push(Constraint::new(form, Relation::Eq).because(reasons | more))
                    }
                    Err(other) => return Err(other),
                }
            }
        }
        Ok(equations)
    }

    /// p <= 0 & q <= 0  =>  p*q >= 0, where that speaks only of products that occur in `rows`
    fn products_of_bounds(&mut self, rows: &[Row]) -> Vec<Row> {
        let atoms = &mut self.encoder.atoms;
        let occurring: rustc_hash::FxHashSet<AtomId> =
            rows.iter().flat_map(|row| row.constraint.form.atoms()).collect();
        let bounds = rows
            .iter()
            .filter(|row| row.constraint.relation != Relation::Eq && !row.constraint.form.terms.is_empty());
        let bounds: Vec<Row> = bounds.map(|row| tightened(row.clone(), &atoms.is_integer)).collect();
        let mut products = Vec::new();
        for (position, p) in bounds.iter().enumerate() {
            for q in &bounds[position..] {
                let is_known = |a: AtomId, b: AtomId| {
                    atoms
                        .known_monomial([atoms.factors(a), atoms.factors(b)].concat())
                        .is_some_and(|atom| occurring.contains(&atom))
                };
                let (p_form, q_form) = (&p.constraint.form, &q.constraint.form);
                if products.len() < MOST_PRODUCTS_OF_BOUNDS
                    && p_form.atoms().all(|a| q_form.atoms().all(|b| is_known(a, b)))
                    && let Some(product) = atoms.multiply(p_form, q_form)
                {
                    let relation = if p.constraint.relation == Relation::Lt {
                        q.constraint.relation
                    } else {
                        Relation::Le
                    };
                    products
                        .push(Constraint::new(product.negated(), relation).because(p.reasons | q.reasons));
                }
            }
        }
        products
    }

    /// A split that would bring into the open an equation which the candidate meets without being told to.
    fn hidden_equation(&mut self, branch: &mut Branch) -> Option<Clause> {
        let atoms = &self.encoder.atoms;
        let mut is_involved = vec![false; atoms.all.len()];
        for &atom in branch
            .active
            .iter()
            .filter(|atom| atoms.is_product(**atom) || *atoms.all[**atom].term.op() == Op::Pow)
        {
            atoms.factors(atom).into_iter().chain([atom]).for_each(|part| is_involved[part] = true);
        }
        // So is a conditional that such an atom is equated to, as an unfolded call is.
        for (equation, _) in branch.literals.iter().filter(|(it, _)| it.relation == Relation::Eq) {
            if equation.form.atoms().any(|atom| is_involved[atom]) {
                let conditionals =
                    equation.form.atoms().filter(|atom| matches!(atoms.all[*atom].kind, Kind::Ite));
                conditionals.for_each(|atom| is_involved[atom] = true);
            }
        }
        fn involves(formula: &Formula, is_involved: &[bool]) -> bool {
            match formula {
                Formula::Literal(constraint) => constraint.form.atoms().any(|atom| is_involved[atom]),
                Formula::And(parts) | Formula::Or(parts) => {
                    parts.iter().any(|part| involves(part, is_involved))
                }
                Formula::Forall(_) => false,
            }
        }
        fn has_equation(formula: &Formula) -> bool {
            match formula {
                Formula::Literal(constraint) => constraint.relation == Relation::Eq,
                Formula::And(parts) | Formula::Or(parts) => parts.iter().any(has_equation),
                Formula::Forall(_) => false,
            }
        }
        let wanted = branch.clauses.iter().enumerate().filter_map(|(position, clause)| {
            let met = clause
                .disjuncts
                .iter()
                .position(|disjunct| branch.holds(disjunct) && involves(disjunct, &is_involved))?;
            // The query's own disjunctions come first in the list, and matter most.
            Some((position, met, position > 0 && !has_equation(&clause.disjuncts[met])))
        });
        let best = wanted.min_by_key(|(_, _, is_minor)| *is_minor);
        let take = |branch: &mut Branch, (position, met, _): (usize, usize, bool)| {
            let clause = branch.clauses.remove(position);
            let mut disjuncts = clause.disjuncts.to_vec();
            disjuncts[..=met].rotate_right(1);
            Clause { disjuncts: disjuncts.into(), ..clause }
        };
        if let Some(major @ (_, _, false)) = best {
            return Some(take(branch, major));
        }
        for (a, b) in self.congruent_pairs(branch) {
            if (is_involved[a] || is_involved[b]) && branch.made.insert(fingerprint([a as u128, b as u128])) {
                return Some(self.congruence_of(a, b));
            }
        }
        for atom in branch.active.clone() {
            let remainder = &self.encoder.atoms.all[atom];
            if let (Kind::Remainder, [_, divisor]) = (&remainder.kind, remainder.term.args())
                && let Some(count @ ..=SMALL_DIVISOR) = divisor.as_number().and_then(Number::to_i64)
                && branch.made.insert(remainder.term.fingerprint())
            {
                let cases = Term::some((0..count).map(|value| remainder.term.equals(&Term::int(value))));
                return Some(Clause::of(self.encode(&cases, 0)));
            }
        }
        best.map(|minor| take(branch, minor))
    }

    /// x = c & x*m = c*m, or x > c, or x < c: with the factor fixed, its products are linear.
    pub(super) fn fix_a_factor(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        let Some(factors) = self.wrong_product(branch) else { return Ok(Progress::Nothing) };
        branch.value_splits += 1;
        if branch.value_splits > if self.refuting { MOST_VALUE_SPLITS.0 } else { MOST_VALUE_SPLITS.1 } {
            return Ok(Progress::Nothing);
        }
        let atoms = &mut self.encoder.atoms;
        // Taking turns among the factors keeps one of them from running off alone.
        let mut in_turn = factors.iter().cycle().skip(branch.value_splits as usize).take(factors.len());
        let key = |factor: AtomId| {
            fingerprint([
                factor as u128,
                Term::number(branch.model.get(factor).clone(), Sort::Real).fingerprint(),
            ])
        };
        let Some(&factor) =
            in_turn.clone().find(|factor| !branch.made.contains(&key(**factor))).or(in_turn.next())
        else {
            return Ok(Progress::Nothing);
        };
        branch.made.insert(key(factor));
        let value = branch.model.get(factor).clone();
        let distance = Linear::atom(factor).shifted(&-&value);
        let mut fixed = vec![Formula::literal(distance.clone(), Relation::Eq)];
        for &atom in &branch.active {
            let (powers, others): (Vec<AtomId>, Vec<AtomId>) =
                atoms.factors(atom).into_iter().partition(|other| *other == factor);
            if !powers.is_empty() && atom != factor {
                let scale = powers.iter().fold(Number::ONE, |scale, _| &scale * &value);
                fixed.push(Formula::literal(
                    Linear::atom(atom).plus(&atoms.monomial(others), &-&scale),
                    Relation::Eq,
                ));
            }
        }
        Ok(Progress::Split(Clause::of(Formula::any([Formula::all(fixed), Formula::nonzero(distance)]))))
    }
}

/// p < 0  =>  p + 1 <= 0 over the integers
fn tightened(mut row: Row, is_integer: &[bool]) -> Row {
    let Constraint { form, relation } = &mut row.constraint;
    let is_integral =
        form.terms.iter().all(|(atom, coefficient)| is_integer[*atom] && coefficient.is_integer());
    if *relation == Relation::Lt && is_integral {
        (form.constant, *relation) = (&form.constant.floor() + &Number::ONE, Relation::Le);
    }
    row
}
