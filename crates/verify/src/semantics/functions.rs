//! Recursive and uninterpreted `def`s as functions of the theory.

use liffig_logic::{Function, Meaning, Term};
use liffig_syntax::{Def, Expr, ExprKind};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::{Scope, Semantics, Updates, informality, sort_of};

/// Parameters are named by position, so that one measure can speak of all `def`s of a group.
pub(super) const PARAMETER: &str = "p#";

/// Of a parameter, or of the parameter to which a hidden one belongs.
pub(super) fn parameter_position(variable: &Term) -> Option<usize> {
    variable.as_variable()?.strip_prefix(PARAMETER)?.split('.').next()?.parse().ok()
}

/// `def`s that call one another.
pub(crate) struct Recursion<'p> {
    pub members: Vec<Member<'p>>,
}

impl Recursion<'_> {
    /// The position of the member of which `term` is a call.
    pub fn callee(&self, term: &Term) -> Option<usize> {
        self.members.iter().position(|member| member.head.op() == term.op())
    }
}

/// The arguments at which a recursive `def` is shown to end.
#[derive(Clone)]
pub(crate) struct Domain {
    /// The `def` applied to its parameters.
    pub head: Term,
    /// Conjuncts `a <= b` about the parameters. It is false where no measure was found.
    pub condition: Term,
    /// A greater effort may yet find one.
    pub is_pending: bool,
    /// The same for all `def`s that call one another.
    pub group: usize,
}

pub(crate) struct Member<'p> {
    pub def: &'p Def,
    /// Binds the `def`'s parameters to the variables in `head`.
    pub scope: Scope,
    pub head: Term,
    pub body: Term,
}

impl Member<'_> {
    /// Each parameter with its argument in `call`.
    pub fn arguments_of(&self, call: &Term) -> Updates {
        self.head.args().iter().cloned().zip(call.args().iter().cloned()).collect()
    }
}

impl<'p> Semantics<'p> {
    pub(super) fn define_functions(&mut self) {
        let mut calls: DiGraphMap<&'p str, ()> = DiGraphMap::new();
        for def in &self.program.defs {
            calls.add_node(&def.name);
            self.reach(def, &mut |expr| {
                if let ExprKind::Call(callee, _) = &expr.kind {
                    calls.add_edge(&def.name, callee, ());
                }
            });
        }
        for group in kosaraju_scc(&calls) {
            let defs: Vec<&'p Def> = group.iter().filter_map(|name| self.defs.get(name).copied()).collect();
            match defs[..] {
                [def] if def.body.is_none() => {
                    self.functions.insert(&def.name, Vec::new());
                    let head = self.head(def, &[]).1;
                    self.theory.define(def.name.clone(), Function { head, meaning: Meaning::Uninterpreted });
                }
                [def] if !calls.contains_edge(&def.name, &def.name) => {}
                _ => self.define_recursion(&defs),
            }
        }
    }

    /// Visits a `def`'s body, the assertions of the labels that it names, and the ranges of its whole arrays.
    fn reach(&self, def: &'p Def, visit: &mut impl FnMut(&'p Expr)) {
        let mut unread: Vec<&'p Expr> = def.body.iter().collect();
        let (mut labels, mut arrays) = (FxHashSet::default(), FxHashSet::default());
        while let Some(expr) = unread.pop() {
            visit(expr);
            match &expr.kind {
                ExprKind::Label(label) if labels.insert(*label) => {
                    unread.push(&self.program.labels[*label].assertion)
                }
                ExprKind::Variable(name) if arrays.insert(name) => {
                    let range =
                        self.variables.get(&**name).and_then(|(variable, _)| variable.allocation.as_ref());
                    unread.extend(range.into_iter().flat_map(|range| [&range.low, &range.high]));
                }
                ExprKind::Index(_, index) => unread.push(index),
                ExprKind::Segment(segment) => unread.extend([&segment.low, &segment.high]),
                ExprKind::Allocated(_) => {}
                _ => unread.extend(expr.children()),
            }
        }
    }

    fn head(&self, def: &Def, read: &[Term]) -> (Scope, Term) {
        let mut scope = Scope::default();
        for (position, parameter) in def.parameters.iter().enumerate() {
            scope.bound.push((
                parameter.name.clone(),
                Term::variable(format!("{PARAMETER}{position}"), sort_of(parameter.ty)),
            ));
        }
        let parameters = scope.bound.iter().map(|(_, variable)| variable).chain(read).cloned().collect();
        (scope, Term::apply(def.name.clone(), parameters, sort_of(def.result)))
    }

    fn define_recursion(&mut self, defs: &[&'p Def]) {
        // The variables and ranges that the bodies read become further parameters. Passing them on may read more.
        let mut read: Vec<Term> = Vec::new();
        let members = loop {
            self.functions.extend(defs.iter().map(|def| (&*def.name, read.clone())));
            self.assertions.iter_mut().for_each(|assertion| drop(assertion.take()));
            let members = self.members(defs, &read);
            let mut more = Term::free_variables(members.iter().map(|member| &member.body));
            more.retain(|variable| members.iter().all(|member| !member.head.args().contains(variable)));
            if more.is_empty() {
                break members;
            }
            read.extend(more);
        };

        // Prose may speak of any variable, so no two calls of a recursion that has some are known to be equal.
        if let Some(kind) = members.iter().filter_map(|member| informality(&member.body)).max() {
            self.assertions.iter_mut().for_each(|assertion| drop(assertion.take()));
            return self.informal_defs.extend(defs.iter().map(|def| (&*def.name, kind)));
        }
        for Member { def, head, body, .. } in &members {
            let meaning = Meaning::Defined { body: body.clone(), law: Term::bool(true), unread: Vec::new() };
            self.theory.define(def.name.clone(), Function { head: head.clone(), meaning });
        }
        self.recursions.push(Recursion { members });
    }

    fn members(&self, defs: &[&'p Def], read: &[Term]) -> Vec<Member<'p>> {
        let members = defs.iter().filter_map(|def| {
            let (scope, head) = self.head(def, read);
            let body = self.sorted(def.body.as_ref()?, head.sort(), &mut scope.clone());
            Some(Member { def, scope, head, body })
        });
        members.collect()
    }
}
