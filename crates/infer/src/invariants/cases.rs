//! Disjunctions, as implications: what holds of the sample states that pass a test, and not of all (after Daikon's
//! splitters). The tests are the program's own, and whether a variable still has the value that it was given; so there is
//! a case for each phase of a loop, and one for "it has not run yet".

use itertools::Itertools;
use liffig_logic::Term;
use liffig_syntax::{BinaryOp, Comparison, Expr};

use super::hints::{Hints, atoms};
use super::site::Site;
use super::{Conjecture, Guess, bounds, equations};
use crate::fragment::Fragment;
use crate::phrasing::{is_scalar, negation, number_last, pairs};

/// Each is paired with each of the others, and with every bound.
const MOST_TESTS: usize = 60;
/// Of the written formulas that fail somewhere, so many are tried under each test.
const MOST_CONDITIONAL: usize = 150;
/// Over the length, so that one formula with no cases comes first.
const PENALTY: usize = 4;

/// A test, and which states pass it.
type Split = (Expr, Vec<bool>);

fn splits(site: &Site, hints: &Hints) -> Vec<Split> {
    let translation = site.translation;
    let written = hints.tests.iter().cloned().chain(hints.goals.iter().flat_map(|it| atoms(translation, it)));
    let written = written.chain(hints.settings().cloned()).collect_vec();
    let as_written = written.iter().flat_map(|it| [it.clone(), negation(translation, it)]);
    let is_number = |side: &Expr| is_scalar(translation, side) && translation.term(side).sort().is_number();
    let compared = written.iter().flat_map(pairs).filter(|(a, _, b)| is_number(a) && is_number(b));
    let varied = compared.flat_map(|(a, _, b)| Comparison::ALL.map(|it| number_last(a, it, b)));
    let tests =
        as_written.chain(varied).map(|it| (translation.formula(&it), it)).unique_by(|(term, _)| term.clone());
    let usable = tests.filter(|(term, _)| term.is_ground() && site.has_all(&Term::free_variables([term])));
    let evaluated = usable.filter_map(|(term, expr)| {
        let marks: Vec<bool> =
            site.states.iter().map(|it| site.evaluator(it).truth(&term).ok()).collect::<Option<_>>()?;
        Some((expr, marks)).filter(|(_, marks)| marks.contains(&false))
    });
    evaluated.take(MOST_TESTS).collect()
}

/// `refuted` are written formulas that some sample state breaks.
pub(super) fn cases(site: &Site, hints: &Hints, refuted: &[&Conjecture]) -> Vec<Guess> {
    let splits = splits(site, hints);
    // A case reads best by its shorter side.
    let implication = |test: &Expr, (fact, penalty): Guess| {
        let penalty = penalty + PENALTY + usize::from(test.size() > fact.size());
        (Expr::binary(test.clone(), BinaryOp::Implies, fact), penalty)
    };
    let mut guesses = Vec::new();
    for ((test, passes), (fact, holds)) in splits.iter().cartesian_product(&splits) {
        let same_sides =
            pairs(test).zip(pairs(fact)).any(|(one, other)| one.0.same(other.0) && one.2.same(other.2));
        if passes.iter().zip(holds).all(|(passes, holds)| *holds || !passes)
            && !same_sides
            && !test.same(fact)
        {
            guesses.push(implication(test, (fact.clone(), 0)));
        }
    }
    let everywhere = equations::linear(site);
    let rich = refuted
        .iter()
        .filter(|it| it.fragment > Fragment::Linear || it.expr.size() > 3)
        .sorted_by_key(|it| it.cost)
        .take(MOST_CONDITIONAL)
        .collect_vec();
    let plainest = splits.iter().sorted_by_key(|(test, _)| test.size()).unique_by(|(_, passes)| passes);
    for (test, passes) in plainest.filter(|(_, passes)| passes.contains(&true)) {
        let part = site.only(passes);
        let equations = equations::linear(&part)
            .into_iter()
            .filter(|(it, _)| !everywhere.iter().any(|(other, _)| other.same(it)));
        let written = rich.iter().filter(|it| part.allows(&it.term)).map(|it| (it.expr.clone(), 1));
        let facts = bounds::tighter(&part, site, hints).into_iter().chain(equations).chain(written);
        guesses.extend(facts.map(|fact| implication(test, fact)));
    }
    guesses
}
