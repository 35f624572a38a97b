//! Bounded model checking: unrolls the program from its start, and solves for an input that takes each route.

use std::collections::VecDeque;

use liffig_logic::builtin::{Expect, decide};
use liffig_logic::{Answer, Number, State, Term};
use liffig_syntax::{End, LabelId};

use super::Trials;
use crate::samples::{STEPS_PER_QUERY, find_state};
use liffig_semantics::{Updates, compose};
use liffig_verify::Obligation;

/// The total size of the routes that are tried. Short routes are cheap, so many are tried.
const ROUTE_BUDGET: usize = 6_000;
/// In nodes. A value can double in size on each round of a loop, and such a route is given up.
const LARGEST_TERM: usize = 600;

/// A way that `run` can go, with what must hold of the input for that.
#[derive(Clone, Default)]
struct Route {
    facts: Vec<Term>,
    updates: Updates,
}

impl Trials<'_> {
    pub(super) fn try_routes(&mut self, start: LabelId, admitted: &Term) {
        let mut routes =
            VecDeque::from([(start, Route { facts: vec![admitted.clone()], ..Route::default() })]);
        let mut spent = 0;
        while spent < ROUTE_BUDGET && !self.is_over() {
            let Some((label, route)) = routes.pop_front() else { break };
            spent += 5 + route.facts.iter().map(Term::size).sum::<usize>();
            for (position, suspect) in
                self.suspects.iter().enumerate().filter(|(_, it)| it.obligation.label == Some(label))
            {
                // An input that is found freely is simpler, but may lean on cells that cannot be given.
                for limits in [Vec::new(), self.givable()] {
                    let Some(input) = self.found[position]
                        .is_none()
                        .then(|| self.solve(&route, &suspect.obligation, limits))
                        .flatten()
                    else {
                        break;
                    };
                    self.try_input(input);
                }
            }
            routes.extend(self.extensions(label, &route));
        }
    }

    fn solve(&self, route: &Route, suspect: &Obligation, limits: Vec<Term>) -> Option<State> {
        let siblings = self.translation.program.labels[suspect.label?].triples.iter();
        let earlier = siblings.take_while(|triple| Some(**triple) != suspect.triple);
        let passed_over = earlier.map(|triple| !self.paths[*triple].enabled());
        let at_label = passed_over
            .chain(suspect.facts.iter().cloned().chain([!&suspect.goal]))
            .map(|fact| fact.substitute(&route.updates));
        let mut facts: Vec<Term> =
            limits.into_iter().chain(route.facts.iter().cloned()).chain(at_label).collect();
        for set in liffig_semantics::printed_sets() {
            if let Some((index, _)) =
                set.sort().array_parts().filter(|_| facts.iter().any(|it| it.contains(&set)))
            {
                let place = Term::variable("#place", index);
                facts.push(Term::forall(vec![place.clone()], &!set.select(&place)));
            }
        }
        if let Answer::Sat(input) = find_state(self.translation, facts) { Some(input) } else { None }
    }

    /// The routes one triple longer that are not plainly unsat.
    fn extensions(&self, label: LabelId, route: &Route) -> Vec<(LabelId, Route)> {
        let translation = self.translation;
        let at_input = |term: &Term| term.substitute(&route.updates);
        let mut known = route.facts.clone();
        let mut longer = Vec::new();
        for &triple in &translation.program.labels[label].triples {
            let path = &self.paths[triple];
            let mut facts = known.clone();
            facts
                .extend(path.facts().map(|fact| at_input(&fact)).filter(|fact| fact.as_bool() != Some(true)));
            let updates = compose(&route.updates, &path.updates);
            let is_modest = updates.iter().all(|(_, value)| {
                value.size() < LARGEST_TERM && value.as_number().map_or(0, Number::bits) < 512
            });
            if let End::Goto(next, _) = translation.program.triples[triple].end
                && is_modest
                && (facts.len() == route.facts.len()
                    || decide(&translation.query(facts.clone()), Expect::ProofOnly, STEPS_PER_QUERY / 4)
                        != Answer::Unsat)
            {
                longer.push((next, Route { facts, updates }));
            }
            known.push(!at_input(&path.enabled()));
        }
        longer
    }
}
