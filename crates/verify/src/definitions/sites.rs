//! The places in a `def`'s body, each with what is known when evaluation gets there.

use liffig_logic::{Op, Term};

use crate::semantics::Recursion;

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
    let callee = |term: &Term| recursion.members.iter().position(|member| member.head.op() == term.op());
    let calls = sites(body, |term| callee(term).is_some());
    calls.into_iter().filter_map(|site| Some((callee(&site.term)?, site))).collect()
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
