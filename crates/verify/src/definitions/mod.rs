//! Admits a recursive `def` to proofs only where it is shown to terminate; `f(x) = f(x) + 1` would prove anything.

mod induction;
mod sites;

use liffig_logic::builtin::Expect;
use liffig_logic::{Function, Meaning, Name, Query, Sort, Term};
use liffig_syntax::{Def, Program};

use crate::semantics::{Domain, Member, Recursion};
use crate::termination::{Edge, Ranker, candidates};
use crate::{Effort, Outcome, Prover, Semantics};
use sites::{Site, calls, calls_in_a_run};

/// Added to a `def`'s name, it names the unknown values that the `def` has outside its domain.
const OUTSIDE: &str = "#outside";
/// So many of the parameters may be restricted, and so many domains are searched for a measure.
const MOST_RESTRICTED: usize = 4;
const MOST_DOMAINS: usize = 16;

pub struct Unfounded<'p> {
    pub def: &'p Def,
    pub outcome: Outcome,
}

/// Examines one group of `def`s, whose bodies proofs may not use yet.
struct Examiner<'a, 'p> {
    semantics: &'a Semantics<'a>,
    recursion: &'a Recursion<'a>,
    prover: &'a mut Prover<'p>,
    /// The recursive calls that each member makes.
    calls: Vec<Vec<(usize, Site)>>,
}

impl<'p> Semantics<'p> {
    /// The semantics for proofs, and the `def`s that are withheld from them.
    pub fn checked(program: &'p Program, prover: &mut Prover) -> (Semantics<'p>, Vec<Unfounded<'p>>) {
        let mut semantics = Semantics::new(program);
        let recursions = std::mem::take(&mut semantics.recursions);
        for Member { def, head, .. } in recursions.iter().flat_map(|recursion| &recursion.members) {
            semantics.theory.define(def.name.clone(), withheld(head));
        }
        let mut unfounded = Vec::new();
        for (group, recursion) in recursions.iter().enumerate() {
            let calls = recursion.members.iter().map(|member| calls(&member.body, recursion)).collect();
            let mut examiner = Examiner { semantics: &semantics, recursion, prover, calls };
            let domain = examiner.domain();
            let functions = domain.as_ref().map(|domain| examiner.functions(domain)).unwrap_or_default();
            let in_runs = domain.clone().and_then(|domain| examiner.domain_in_runs(domain));
            functions.into_iter().for_each(|(name, function)| semantics.theory.define(name, function));
            for Member { def, head, .. } in &recursion.members {
                let (condition, is_pending) =
                    (in_runs.clone().unwrap_or(Term::bool(false)), in_runs == Err(Outcome::Pending));
                semantics
                    .domains
                    .insert(&def.name, Domain { head: head.clone(), condition, is_pending, group });
                unfounded.extend(domain.clone().err().map(|outcome| Unfounded { def, outcome }));
            }
        }
        (semantics, unfounded)
    }

    /// A `def` that these facts use, and that proofs may not use at all arguments.
    pub(crate) fn withheld_in(&self, facts: &[Term]) -> Option<Name> {
        let mut used = self.theory.used_by(facts).into_iter();
        let (name, _) = used.find(|(_, function)| matches!(function.meaning, Meaning::Withheld))?;
        Some(name.trim_end_matches(OUTSIDE).into())
    }
}

fn withheld(head: &Term) -> Function {
    Function { head: head.clone(), meaning: Meaning::Withheld }
}

impl Examiner<'_, '_> {
    fn functions(&mut self, domain: &Term) -> Vec<(Name, Function)> {
        let least = self.least_value(domain);
        let mut functions = Vec::new();
        for member @ Member { def, head, body, .. } in &self.recursion.members {
            let name: Name = format!("{}{OUTSIDE}", def.name).into();
            let outside = Term::apply(name.clone(), head.args().to_vec(), head.sort());
            let meaning = Meaning::Defined {
                body: domain.ite(body, &outside),
                law: least.as_ref().map_or(Term::bool(true), |least| domain.implies(&least.le(head))),
                unread: self.unread_cells(member, domain),
            };
            functions.push((name, withheld(&outside)));
            functions.push((def.name.clone(), Function { head: head.clone(), meaning }));
        }
        functions
    }

    /// The arguments on which the recursion is shown to end: all, or else such as `n >= 0`.
    fn domain(&mut self) -> Result<Term, Outcome> {
        if self.ends_within(&Term::bool(true))? {
            return Ok(Term::bool(true));
        }
        let mut tries = 0..MOST_DOMAINS;
        for domain in self.restrictions() {
            if self.stays_within(&domain) && tries.next().is_some() && self.ends_within(&domain)? {
                return Ok(domain);
            }
        }
        Err(Outcome::Undecided)
    }

    /// A run makes each call that it comes to, even one on which the value does not depend.
    fn domain_in_runs(&mut self, in_proofs: Term) -> Result<Term, Outcome> {
        let members = self.recursion.members.iter();
        let calls: Vec<_> =
            members.map(|member| calls_in_a_run(self.semantics, member, self.recursion)).collect();
        if calls.iter().map(Vec::len).eq(self.calls.iter().map(Vec::len)) {
            return Ok(in_proofs);
        }
        self.calls = calls;
        self.domain()
    }

    /// Calls leave a parameter open if only some of the group have it, so nothing may speak of that.
    fn is_shared(&self, parameter: &Term) -> bool {
        self.recursion.members.iter().all(|member| member.head.args().contains(parameter))
    }

    /// One or two simple bounds on the integer parameters, the weaker first.
    fn restrictions(&self) -> Vec<Term> {
        let parameters = self.recursion.members.iter().take(1).flat_map(|member| member.head.args());
        let integers =
            parameters.filter(|parameter| parameter.sort() == Sort::Int && self.is_shared(parameter));
        let integers: Vec<&Term> = integers.take(MOST_RESTRICTED).collect();
        let mut bounds = Vec::new();
        for slack in [0, 1] {
            bounds.extend(integers.iter().map(|parameter| Term::int(slack).le(parameter)));
            for (low, high) in integers.iter().flat_map(|low| integers.iter().map(move |high| (low, high))) {
                bounds.extend((low != high).then(|| low.le(&high.offset(1 - slack))));
            }
        }
        let pairs = bounds.iter().enumerate().flat_map(|(at, a)| bounds[..at].iter().map(|b| b.and(a)));
        let mut pairs: Vec<Term> = pairs.collect();
        pairs.sort_by_key(Term::size);
        [bounds, pairs].concat()
    }

    /// The recursive calls that are made from within `domain`.
    fn edges(&self, domain: &Term) -> Vec<Edge> {
        let mut edges = Vec::new();
        for (from, calls) in self.calls.iter().enumerate() {
            for &(to, ref site) in calls {
                let updates = self.recursion.members[to].arguments_of(&site.term);
                let facts = domain.conjuncts().iter().cloned().chain(site.known.clone()).collect();
                edges.push(Edge { from, to, facts, updates, triples: Vec::new() });
            }
        }
        edges
    }

    fn stays_within(&mut self, domain: &Term) -> bool {
        let leaves = |Edge { facts, updates, .. }| Term::all(facts).and(&!domain.substitute(&updates));
        self.edges(domain).into_iter().all(|edge| self.is_impossible(vec![leaves(edge)]))
    }

    fn ends_within(&mut self, domain: &Term) -> Result<bool, Outcome> {
        let members = self.recursion.members.iter();
        let mut measures: Vec<_> =
            members.flat_map(|member| candidates::for_def(self.semantics, member)).collect();
        measures.retain(|measure| Term::free_variables([&measure.term]).iter().all(|it| self.is_shared(it)));
        let edges = self.edges(domain);
        let mut ranker = Ranker::new(self.semantics, self.prover, Effort::Instant);
        ranker.is_hasty = domain.as_bool().is_none();
        match ranker.rank(&edges, &measures) {
            Err(_) if ranker.is_pending => Err(Outcome::Pending),
            ranking => Ok(ranking.is_ok()),
        }
    }

    fn is_impossible(&mut self, facts: Vec<Term>) -> bool {
        let query = Query { theory: &self.semantics.theory, facts };
        self.prover.ask(&query, Expect::ProofOnly, Effort::Instant) == Outcome::Impossible
    }
}
