//! Recursive and uninterpreted `def`s as functions of the theory. All others are written out where they are used.
//!
//! A function can depend on its arguments alone. So the program's variables that a recursion reads, and the ranges of
//! the arrays that it is given, become hidden parameters (lambda lifting).

use liffig_logic::{Frame, Function, Meaning, Sort, Term};
use liffig_module::{Expr, Extent, Kind};
use liffig_syntax::{self as syntax, DefId};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use crate::sites::{Operation, occurrences, sites};
use crate::terms::Scope;
use crate::{Informal, Translation, Updates, informality, sort_of};

/// Parameters are named by position, so that one measure can speak of all `def`s of a group.
const PARAMETER: &str = "p#";
/// Added to a `def`'s name, it names the unknown values that the `def` has outside its domain.
const OUTSIDE: &str = "#outside";

pub(crate) enum Treatment {
    Expanded,
    Function {
        hidden: Vec<Term>,
        recursion: Option<usize>,
    },
    /// A recursion with prose in it. Prose may speak of any variable, so no two calls are known to be equal.
    Informal(Informal),
}

/// `def`s that call one another.
pub struct Recursion {
    pub members: Vec<Member>,
    pub domain: Domain,
    /// Only the calls on which a value depends are counted. It has values for proofs, but a run may never get them.
    pub is_lazy: bool,
}

/// The arguments at which a recursion is shown to end.
#[derive(Clone, Debug, PartialEq)]
pub enum Domain {
    /// None so far.
    Unknown,
    /// A formula about the parameters.
    Shown(Term),
    /// The question is left to a run.
    Unchecked,
}

pub struct Member {
    pub def: DefId,
    /// The function applied to its parameters, the hidden ones last.
    pub head: Term,
    pub body: Term,
    /// Those that evaluating the body makes within the group, even where the value does not depend on them.
    pub calls: Vec<Call>,
}

pub struct Call {
    /// A position among the members.
    pub callee: usize,
    pub term: Term,
    /// What holds when evaluation gets there. A variable that is quantified around it is free here.
    pub known: Vec<Term>,
}

impl Member {
    /// Each parameter with its argument in `call`.
    pub fn arguments_of(&self, call: &Term) -> Updates {
        self.head.args().iter().cloned().zip(call.args().iter().cloned()).collect()
    }
}

/// Of a parameter, or of the parameter to which a hidden one belongs.
fn parameter_position(variable: &Term) -> Option<usize> {
    variable.as_variable()?.strip_prefix(PARAMETER)?.split('.').next()?.parse().ok()
}

fn hidden_extent(part: Extent, position: usize) -> Term {
    let sort = if part == Extent::IsBounded { Sort::Bool } else { Sort::Int };
    Term::variable(format!("{PARAMETER}{position}.{part:?}"), sort)
}

impl<'p> Translation<'p> {
    pub fn recursions(&self) -> &[Recursion] {
        &self.recursions
    }

    pub(crate) fn recursion_of(&self, def: DefId) -> Option<usize> {
        if let Treatment::Function { recursion, .. } = self.treatments[def] { recursion } else { None }
    }

    /// A `def` that these facts use, and of which proofs do not know every value.
    pub fn withheld_in(&self, facts: &[Term]) -> Option<syntax::Name> {
        let mut used = self.theory.used_by(facts).into_iter();
        let (name, _) = used.find(|(_, function)| matches!(function.meaning, Meaning::Withheld))?;
        Some(name.trim_end_matches(OUTSIDE).into())
    }

    /// Lets proofs use a recursion within `domain`, with a lemma and frames for each member. Only `verify` may call
    /// this, once it has proved them all.
    pub fn admit(&mut self, group: usize, domain: &Term, facts: Vec<(Term, Vec<Frame>)>) {
        for (Member { def, head, body, .. }, (lemma, frames)) in
            self.recursions[group].members.iter().zip(facts)
        {
            let name = &self.program.defs[*def].name;
            let unknown: syntax::Name = format!("{name}{OUTSIDE}").into();
            let outside = Term::apply(unknown.clone(), head.args().to_vec(), head.sort());
            let meaning = Meaning::Defined { body: domain.ite(body, &outside), lemma, frames };
            self.theory.define(unknown, Function { head: outside, meaning: Meaning::Withheld });
            self.theory.define(name.clone(), Function { head: head.clone(), meaning });
        }
        self.recursions[group].domain = Domain::Shown(domain.clone());
    }

    /// Lets proofs use a lemma. Only `verify` may call this, once it has proved it.
    pub fn admit_lemma(&mut self, lemma: Term) {
        self.theory.add_lemma(lemma);
    }

    /// See [`Recursion::is_lazy`]. `def pick(c, x, y) = c ? x : y` can make the difference.
    pub fn take_lazily(&mut self, group: usize) {
        let recursion = &mut self.recursions[group];
        let heads: Vec<Term> = recursion.members.iter().map(|member| member.head.clone()).collect();
        let callee = |term: &Term| heads.iter().position(|head| head.op() == term.op());
        for member in &mut recursion.members {
            let calls = occurrences(&member.body, &|term| callee(term).is_some()).into_iter();
            member.calls = calls
                .filter_map(|(term, known)| Some(Call { callee: callee(&term)?, term, known }))
                .collect();
        }
        recursion.is_lazy = true;
    }

    pub(crate) fn define_unchecked(&mut self) {
        for recursion in &mut self.recursions {
            recursion.domain = Domain::Unchecked;
            for Member { def, head, body, .. } in &recursion.members {
                let meaning =
                    Meaning::Defined { body: body.clone(), lemma: Term::bool(true), frames: Vec::new() };
                self.theory
                    .define(self.program.defs[*def].name.clone(), Function { head: head.clone(), meaning });
            }
        }
    }

    /// An expression about the parameters of a `def`, as a term about those of its function.
    pub fn term_within(&self, def: DefId, expr: &syntax::Expr) -> Term {
        self.term_in(
            &self.module.expr_within(expr, &self.module.function(def).parameters),
            &self.scope_of(def).1,
        )
    }

    pub(crate) fn extent(&self, part: Extent, array: &Term) -> Term {
        if let Some(position) = parameter_position(array).filter(|_| array.sort().is_array()) {
            return hidden_extent(part, position);
        }
        let ends =
            array.as_variable().and_then(|name| self.allocation(name.trim_end_matches(crate::INITIAL)));
        match part {
            Extent::IsBounded => Term::bool(ends.is_some()),
            Extent::Low => ends.map_or(Term::int(0), |(low, _)| low),
            Extent::High => ends.map_or(Term::int(0), |(_, high)| high),
        }
    }

    /// What a call with these arguments passes for a hidden parameter.
    pub(crate) fn passed_for(&self, hidden: &Term, arguments: &[Term]) -> Term {
        let passed = parameter_position(hidden).and_then(|position| {
            let mut parts = [Extent::IsBounded, Extent::Low, Extent::High].into_iter();
            let part = parts.find(|part| hidden_extent(*part, position) == *hidden)?;
            Some(self.extent(part, arguments.get(position).unwrap_or(&Term::int(0))))
        });
        passed.unwrap_or_else(|| hidden.clone())
    }

    pub(crate) fn declare_functions(&mut self) {
        let mut calls: DiGraphMap<DefId, ()> = DiGraphMap::new();
        for def in self.program.defs.indices() {
            calls.add_node(def);
            calls.extend(self.callees(def).into_iter().map(|callee| (def, callee)));
        }
        for group in kosaraju_scc(&calls) {
            match group[..] {
                [def] if self.program.defs[def].body.is_none() => {
                    self.treatments[def] = Treatment::Function { hidden: Vec::new(), recursion: None };
                    self.declare(def, Meaning::Uninterpreted);
                }
                [def] if !calls.contains_edge(def, def) => {}
                _ => self.declare_recursion(&group),
            }
        }
    }

    fn declare(&mut self, def: DefId, meaning: Meaning) {
        self.theory.define(self.program.defs[def].name.clone(), Function { head: self.head(def), meaning });
    }

    /// Also by way of assertions, and of the ranges of the arrays that it hands on.
    fn callees(&self, def: DefId) -> Vec<DefId> {
        let mut unread: Vec<Expr> = self.module.function(def).body.iter().cloned().collect();
        let (mut callees, mut labels, mut arrays) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        while let Some(expr) = unread.pop() {
            expr.walk(&mut |part| {
                if let Kind::Assertion(label) = *part.kind {
                    unread.extend(labels.insert(label).then(|| self.module.assertion(label)));
                } else if let Kind::Call(callee, arguments) = &*part.kind {
                    callees.push(*callee);
                    let given = arguments
                        .iter()
                        .filter_map(|it| if let Kind::Variable(id) = *it.kind { Some(id) } else { None });
                    let ranges =
                        given.filter(|id| arrays.insert(*id)).filter_map(|id| self.module.allocation(id));
                    unread.extend(ranges.flat_map(|range| [range.low, range.high]));
                }
            });
        }
        callees
    }

    fn scope_of(&self, def: DefId) -> (Vec<Term>, Scope) {
        let locals = &self.module.function(def).parameters;
        let named = locals
            .iter()
            .enumerate()
            .map(|(at, it)| Term::variable(format!("{PARAMETER}{at}"), sort_of(it.ty)));
        let parameters: Vec<Term> = named.collect();
        let scope = Scope::default().entering(locals, &parameters);
        (parameters, scope)
    }

    fn head(&self, id: DefId) -> Term {
        let hidden =
            if let Treatment::Function { hidden, .. } = &self.treatments[id] { &hidden[..] } else { &[] };
        let def = &self.program.defs[id];
        Term::apply(def.name.clone(), [&self.scope_of(id).0, hidden].concat(), sort_of(def.result))
    }

    fn treat(&mut self, group: &[DefId], treatment: impl Fn() -> Treatment) {
        group.iter().for_each(|def| self.treatments[*def] = treatment());
        self.assertions.iter_mut().for_each(|assertion| drop(assertion.take()));
    }

    fn declare_recursion(&mut self, group: &[DefId]) {
        let (mut hidden, recursion) = (Vec::new(), Some(self.recursions.len()));
        // Handing on what the bodies read may read more.
        let members = loop {
            self.treat(group, || Treatment::Function { hidden: hidden.clone(), recursion });
            let members: Vec<Member> = group.iter().filter_map(|def| self.member(*def, group)).collect();
            let calls = members
                .iter()
                .flat_map(|member| &member.calls)
                .flat_map(|call| call.known.iter().chain([&call.term]));
            let mut more = Term::free_variables(members.iter().map(|member| &member.body).chain(calls));
            more.retain(|it| {
                !is_quantified(it) && members.iter().all(|member| !member.head.args().contains(it))
            });
            if more.is_empty() {
                break members;
            }
            hidden.extend(more);
        };
        if let Some(kind) = members.iter().filter_map(|member| informality(&member.body)).max() {
            return self.treat(group, || Treatment::Informal(kind));
        }
        group.iter().for_each(|def| self.declare(*def, Meaning::Withheld));
        self.recursions.push(Recursion { members, domain: Domain::Unknown, is_lazy: false });
    }

    fn member(&self, def: DefId, group: &[DefId]) -> Option<Member> {
        let (body, scope) = (self.module.function(def).body.as_ref()?, self.scope_of(def).1);
        let calls = sites(self, body, &scope, false).into_iter().filter_map(|site| {
            let Operation::Call { def, arguments, .. } = site.operation else { return None };
            let callee = group.iter().position(|member| *member == def)?;
            let freed = |(at, old): (usize, &Term)| {
                (old.clone(), Term::variable(format!("{QUANTIFIED}{at}"), old.sort()))
            };
            let renamed: Updates = site.quantified.iter().enumerate().map(freed).collect();
            let known = site.known.iter().map(|fact| fact.substitute(&renamed)).collect();
            Some(Call { callee, term: self.call(def, arguments, &scope).substitute(&renamed), known })
        });
        Some(Member { def, head: self.head(def), body: self.term_in(body, &scope), calls: calls.collect() })
    }
}

/// Names a quantified variable where it is taken out of its quantifier.
const QUANTIFIED: &str = "#bound";

fn is_quantified(variable: &Term) -> bool {
    variable.as_variable().is_some_and(|name| name.starts_with(QUANTIFIED))
}
