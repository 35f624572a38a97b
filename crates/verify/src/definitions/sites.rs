//! The places in a `def`'s body, each with what is known when evaluation gets there.

use liffig_logic::{Op, Term};

use crate::Semantics;
use crate::semantics::{EVALUATED, Member, Recursion};

pub(super) struct Site {
    pub term: Term,
    pub known: Vec<Term>,
}

struct Walk<F> {
    is_wanted: F,
    known: Vec<Term>,
    /// Counts the quantified variables met so far.
    bound: usize,
    found: Vec<Site>,
}

/// The wanted parts of `body`. A variable that is quantified around one is free there, under a name of its own.
pub(super) fn sites(body: &Term, is_wanted: impl Fn(&Term) -> bool) -> Vec<Site> {
    let mut walk = Walk { is_wanted, known: Vec::new(), bound: 0, found: Vec::new() };
    walk.visit(body);
    walk.found
}

/// Each call of a member of `recursion` in `body`, with the member's position.
pub(super) fn calls(body: &Term, recursion: &Recursion) -> Vec<(usize, Site)> {
    let calls = sites(body, |term| recursion.callee(term).is_some());
    calls.into_iter().filter_map(|site| Some((recursion.callee(&site.term)?, site))).collect()
}

/// Those of [`calls`], and the further ones that a run makes although the value does not depend on them.
pub(super) fn calls_in_a_run<'p>(
    semantics: &Semantics<'p>,
    member: &Member,
    recursion: &Recursion<'p>,
) -> Vec<(usize, Site)> {
    let mut found = calls(&member.body, recursion);
    let is_mark = |term: &Term| matches!(term.op(), Op::Apply(name) if &**name == EVALUATED);
    for reached in semantics.evaluated_calls(member, recursion) {
        for Site { term: mark, known } in sites(&reached, is_mark) {
            let (term, facts) = (mark.args()[0].clone(), Term::all(known.clone()));
            let is_new =
                !found.iter().any(|(_, site)| site.term == term && Term::all(site.known.clone()) == facts);
            found.extend(recursion.callee(&term).filter(|_| is_new).map(|to| (to, Site { term, known })));
        }
    }
    found
}

impl<F: Fn(&Term) -> bool> Walk<F> {
    fn visit(&mut self, term: &Term) {
        let outer = self.known.len();
        match term.parts() {
            (Op::Ite, [condition, a, b]) => {
                self.visit(condition);
                for (branch, fact) in [(a, condition.clone()), (b, !condition)] {
                    self.known.push(fact);
                    self.visit(branch);
                    self.known.pop();
                }
            }
            (op @ (Op::And | Op::Or), parts) => {
                for part in parts {
                    self.visit(part);
                    self.known.push(if *op == Op::And { part.clone() } else { !part });
                }
            }
            (Op::Forall | Op::Exists, [variables @ .., body]) => {
                let renamed: Vec<_> = variables.iter().map(|old| (old.clone(), self.fresh(old))).collect();
                self.visit(&body.substitute(&renamed));
            }
            (_, args) => args.iter().for_each(|arg| self.visit(arg)),
        }
        self.known.truncate(outer);
        if (self.is_wanted)(term) {
            self.found.push(Site { term: term.clone(), known: self.known.clone() });
        }
    }

    fn fresh(&mut self, variable: &Term) -> Term {
        self.bound += 1;
        Term::variable(format!("#bound{}", self.bound), variable.sort())
    }
}
