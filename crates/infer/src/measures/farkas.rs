//! Solves for linear measures, one for each node (Podelski and Rybalchenko, 2004; Alias and others, 2010).
//!
//! By Farkas' lemma a linear form is not negative on a polyhedron if it is a sum of its rows, each with a factor that is
//! not negative, and a constant that is not. That is linear in the factors and in the measure's coefficients, so one linear
//! program finds both. With several phases the measures are nested, after Leike and Heizmann (2015): the first falls, each
//! later one rises by less than the one before it is, and the last is bounded.

use std::collections::BTreeMap;

use itertools::Itertools;
use liffig_logic::builtin::Atoms;
use liffig_logic::{AtomId, Linear, Number, Sort, Term};
use liffig_verify::termination::{Measure, Transition};

use super::polyhedra::rows;
use super::simplex::LinearProgram;

/// Against one for a unit of the constant term, so that few and small coefficients come first.
const COST_OF_A_COEFFICIENT: i64 = 100;

/// Writing a coefficient of the program takes as long as so many steps of a pivot.
const WORK_OF_AN_ENTRY: usize = 10;

pub(super) struct Farkas<'a> {
    part: &'a [&'a Transition],
    variables: &'a [Term],
    nodes: Vec<usize>,
    before: Vec<Linear>,
    /// For each transition: the variables' values after it, and its polyhedra.
    effects: Vec<(Vec<Linear>, Vec<Vec<Linear>>)>,
}

/// A form over a polyhedron's atoms, whose coefficients are forms over the unknowns. `None` keys the constant.
type Template = BTreeMap<Option<AtomId>, Linear>;

fn add(sum: &mut Template, unknown: &Linear, form: &Linear, sign: i64) {
    let terms = form.terms.iter().map(|(atom, it)| (Some(*atom), it)).chain([(None, &form.constant)]);
    for (key, coefficient) in terms {
        let entry = sum.entry(key).or_insert(Linear::constant(Number::ZERO));
        *entry = entry.plus(unknown, &(coefficient * &sign.into()));
    }
}

fn require(program: &mut LinearProgram, polyhedron: &[Linear], mut claim: Template) {
    polyhedron.iter().for_each(|row| add(&mut claim, &program.natural(0), row, -1));
    for (key, form) in claim {
        if key.is_some() { program.require_zero(form) } else { program.require_natural(form) }
    }
}

impl<'a> Farkas<'a> {
    pub fn new(part: &'a [&'a Transition], variables: &'a [Term], cases: &[Vec<Vec<Term>>]) -> Farkas<'a> {
        let mut atoms = Atoms::default();
        let mut forms = |transition: Option<&Transition>| -> Vec<Linear> {
            let values = variables.iter().map(|it| it.substitute(transition.map_or(&[], |it| &it.updates)));
            values.chain([Term::int(1)]).map(|it| atoms.form(&it)).collect()
        };
        let (before, after) = (forms(None), part.iter().map(|it| forms(Some(it))).collect_vec());
        let polyhedra =
            cases.iter().map(|own| own.iter().map(|literals| rows(&mut atoms, literals)).collect());
        let effects = after.into_iter().zip(polyhedra).collect();
        Farkas { part, variables, nodes: part.iter().map(|it| it.from).unique().collect(), before, effects }
    }

    /// The first of so many `phases` that together end the `target` transition, or all, and rise on no other.
    pub fn measure(&self, phases: usize, target: Option<usize>, work: &mut usize) -> Option<Measure> {
        let mut program = LinearProgram::default();
        let costs = || self.variables.iter().map(|_| COST_OF_A_COEFFICIENT).chain([1]);
        let unknowns: BTreeMap<(usize, usize), Vec<Linear>> = (0..phases)
            .cartesian_product(self.nodes.iter().copied())
            .map(|key| (key, costs().map(|cost| program.signed(cost)).collect()))
            .collect();
        let one = Linear::constant(Number::ONE);
        for (position, (transition, (after, polyhedra))) in self.part.iter().zip(&self.effects).enumerate() {
            let value = |sum: &mut Template, key, values: &[Linear], sign| {
                unknowns[&key].iter().zip(values).for_each(|(unknown, form)| add(sum, unknown, form, sign))
            };
            let is_target = target.is_none_or(|target| target == position);
            let mut claims = vec![Template::new(); phases + usize::from(is_target)];
            for phase in 0..phases {
                value(&mut claims[phase], (phase, transition.from), &self.before, 1);
                value(&mut claims[phase], (phase, transition.to), after, -1);
                if is_target {
                    add(&mut claims[phase], &one, &one, -1);
                    value(&mut claims[phase + 1], (phase, transition.from), &self.before, 1);
                }
            }
            for (polyhedron, claim) in polyhedra.iter().cartesian_product(&claims) {
                *work = work.checked_sub(polyhedron.len() * claim.len() * WORK_OF_AN_ENTRY)?;
                require(&mut program, polyhedron, claim.clone());
            }
        }
        let values = program.solve(work)?;
        let value =
            |form: &Linear| form.terms.iter().fold(Number::ZERO, |sum, (at, it)| &sum + &(it * &values[*at]));
        let found = self.nodes.iter().map(|node| unknowns[&(0, *node)].iter().map(value).collect_vec());
        Some(self.as_measure(found.collect()))
    }

    /// With integer coefficients.
    fn as_measure(&self, coefficients: Vec<Vec<Number>>) -> Measure {
        let scale = coefficients
            .iter()
            .flatten()
            .fold(Number::ONE, |scale, it| &scale * &(it * &scale).denominator());
        let parts = coefficients.iter().map(|own| {
            let factors = self.variables.iter().map(Some).chain([None]);
            let used = own.iter().map(|it| it * &scale).zip(factors).filter(|(it, _)| !it.is_zero());
            let terms = used.sorted_by_key(|(it, _)| it.is_negative()).map(|(coefficient, variable)| {
                let size = Term::number(coefficient.abs(), Sort::Int);
                let term = variable.map_or(size.clone(), |it| {
                    if size == Term::int(1) { it.clone() } else { size.times(it) }
                });
                if coefficient.is_negative() { term.negative() } else { term }
            });
            terms.reduce(|sum, term| sum.plus(&term)).unwrap_or(Term::int(0))
        });
        let terms = parts.collect_vec();
        let sort = if terms.iter().any(|it| it.sort() == Sort::Real) { Sort::Real } else { Sort::Int };
        let exceptions = self.nodes.iter().copied().zip(terms.iter().map(|it| it.cast(sort))).collect_vec();
        Measure { term: exceptions[0].1.clone(), exceptions }
    }
}
