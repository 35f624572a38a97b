//! The textbook's ways from a postcondition to an invariant (Gries, *The Science of Programming*, chapter 16;
//! Kaldewaij, *Programming: The Derivation of Algorithms*, chapters 4 to 6).
//!
//! Each works on the text of the goal, and is a guess. Most are dropped because nothing simple establishes them.

mod constant;
mod drop;
mod gap;
mod inner;
mod stages;
mod strengthen;
mod tail;

use liffig_infer::simple_conjuncts;
use liffig_semantics::Translation;
use liffig_syntax::{Expr, ExprKind, LabelId, Name, Program, Type, print};
use rustc_hash::FxHashSet;

use crate::budget::Meter;
use crate::eval::{Machine, State};
use crate::roles::{Roles, start_assertion};
use crate::samples::Sampler;
use crate::site::Site;
use crate::terms::{Names, equal, negated, push_new, variables, written_out};

const MOST_MOVES: usize = 48;
const SAMPLES: usize = 40;
const COUNTERS: [&str; 5] = ["i", "j", "k", "l", "h"];
const VALUES: [&str; 6] = ["t", "u", "v", "w", "y", "z"];

/// A new label, and how a run leaves it.
#[derive(Clone)]
pub(crate) struct Move {
    /// It begins a title.
    pub reason: String,
    pub invariant: Vec<Expr>,
    /// When the loop ends, and when it goes on. `None` for a label that is only passed on the way.
    pub guards: Option<[Expr; 2]>,
    /// What the loop changes, its fresh variables among them.
    pub changed: Vec<Name>,
    /// Of an inner loop: the assignment by which the outer one goes on afterwards.
    pub advance: Option<(Name, Expr)>,
}

impl Move {
    fn new(reason: String, invariant: Vec<Expr>, exit: Expr, fresh: &[&Expr]) -> Move {
        let changed = fresh.iter().filter_map(|it| crate::terms::name_of(it)).cloned().collect();
        Move { reason, invariant, guards: Some([exit.clone(), negated(&exit)]), changed, advance: None }
    }

    /// The loop goes on under a test that says more than that it does not end.
    fn staying(mut self, stay: Expr) -> Move {
        if let Some([_, own]) = &mut self.guards {
            *own = stay;
        }
        self
    }

    /// With more conjuncts, after its own.
    fn and(&self, more: impl IntoIterator<Item = Expr>) -> Move {
        let mut stronger = self.clone();
        more.into_iter().for_each(|it| push_new(&mut stronger.invariant, it));
        stronger
    }
}

/// What a loop is to establish.
#[derive(Clone)]
struct Goal<'a> {
    program: &'a Program,
    roles: &'a Roles,
    /// Each simple, and with its labels and plain `def`s written out.
    conjuncts: Vec<Expr>,
    targets: Vec<Name>,
    /// Some array is to stay a permutation of what it was.
    permutes: bool,
    /// The words that a fresh name must avoid.
    taken: FxHashSet<String>,
    /// Whether a formula holds on the samples at the hole.
    seems_true: &'a dyn Fn(&Expr) -> bool,
}

impl Goal<'_> {
    fn shown(&self, expr: &Expr) -> String {
        format!("`{}`", print(expr, self.program))
    }

    fn has_targets(&self, expr: &Expr) -> bool {
        let present = expr.replace(&|part| matches!(part.kind, ExprKind::Old(_)).then(|| Expr::integer(0)));
        variables(self.program, [&present]).iter().any(|name| self.targets.contains(name))
    }

    fn is_target(&self, expr: &Expr) -> bool {
        crate::terms::name_of(expr).is_some_and(|name| self.targets.contains(name))
    }

    fn integer_targets(&self) -> Vec<Expr> {
        let is_integer = |name: &&Name| self.program.variable(name).is_some_and(|it| it.ty == Type::INT);
        self.targets.iter().filter(is_integer).map(Expr::variable).collect()
    }

    /// The first of these names that is free, and not among `others`; failing that, one with a number.
    fn fresh(&self, wanted: &[&str], others: &[Name]) -> Expr {
        let numbered = (1..).map(|number| format!("{}{number}", wanted[0]));
        let mut names = wanted.iter().map(|it| (*it).to_owned()).chain(numbered);
        let name = names.find(|name| !self.taken.contains(name) && !others.iter().any(|it| **it == *name));
        Expr::variable(&name.unwrap_or_default().into())
    }

    /// What stands for the value that a variable had at the start.
    fn origin(&self, variable: &Name) -> Expr {
        let recalled = || Expr::new(ExprKind::Old(Box::new(Expr::variable(variable))));
        self.roles.record_of(variable).map_or_else(recalled, Expr::variable)
    }

    /// With inputs in the place of their start values, since a guard may read only those.
    fn in_present_tense(&self) -> Self {
        let is_input = |name: &Name| {
            let variable = Expr::variable(name);
            !(self.targets.contains(name)
                && self.conjuncts.iter().any(|it| liffig_infer::phrasing::mentions(it, &variable)))
        };
        let conjuncts = self.conjuncts.iter().map(|it| self.roles.in_present_tense(it, &is_input)).collect();
        let inputs: Vec<Name> = self.targets.iter().filter(|it| is_input(it)).cloned().collect();
        Goal {
            conjuncts,
            targets: self.targets.iter().filter(|it| !inputs.contains(it)).cloned().collect(),
            ..self.clone()
        }
    }

    /// Notes among what the loop changes the targets that it speaks of.
    fn changing_targets(&self, mut found: Move) -> Move {
        let mentioned = variables(self.program, &found.invariant);
        let own = self.targets.iter().filter(|it| mentioned.contains(*it) && !found.changed.contains(it));
        found.changed = own.cloned().chain(found.changed.iter().cloned()).collect();
        found
    }

    fn loops(&self) -> Vec<Move> {
        let present = self.in_present_tense();
        let (early, late) = tail::moves(self);
        let kinds = [
            early,
            gap::between_segments(&present),
            drop::moves(&present),
            constant::moves(&present),
            gap::others(&present),
            late,
        ];
        let mut all: Vec<Move> = kinds.into_iter().flatten().map(|it| present.changing_targets(it)).collect();
        all.iter_mut().for_each(|it| it.invariant.retain(|conjunct| conjunct.kind != ExprKind::Bool(true)));
        all
    }
}

/// The likeliest first, for a hole that leads to `target`.
pub(crate) fn moves(site: &Site, target: LabelId, known: &[Expr], cancelled: &dyn Fn() -> bool) -> Vec<Move> {
    let (program, meter) = (site.program, Meter::new(cancelled));
    let machine = Machine::new(program, &site.roles, &meter);
    let (mut sampler, before, limit) = (
        Sampler::new(&machine, site.source, &site.tests()),
        machine.steps(site.before),
        meter.allow(3_000_000),
    );
    let draws = (0..10 * SAMPLES).take_while(|_| !meter.is_past(limit)).filter_map(|_| sampler.draw());
    let samples: Vec<State> = draws
        .filter_map(|mut state| machine.execute(&before, &mut state)?.then_some(state))
        .take(SAMPLES)
        .collect();
    let seems_true = |formula: &Expr| {
        let node = machine.compile(formula);
        samples.iter().all(|state| machine.holds(&node, state))
    };
    let translation = &Translation::new(program);
    let simple = |formula: &Expr| simple_conjuncts(translation, &written_out(program, formula));
    let wanted = if site.source == target || site.after.is_empty() {
        Some(site.assertion(target).clone())
    } else {
        liffig_infer::precondition(translation, site.after, &written_out(program, site.assertion(target)))
    };
    let Some(conjuncts) = wanted.as_ref().map(simple) else { return Vec::new() };
    let code: Vec<&str> = std::iter::once(program.extent)
        .chain(program.defs.iter().map(|it| it.span))
        .map(|it| program.source(it))
        .collect();
    let lexemes = code.iter().flat_map(|text| {
        liffig_syntax::Lexer::new(text).filter(|it| !it.is_trivia()).map(|it| &text[it.span.range()])
    });
    let mut goal = Goal {
        program,
        roles: &site.roles,
        permutes: conjuncts.iter().any(|it| matches!(it.kind, ExprKind::Permutation(..))),
        conjuncts,
        targets: site.targets.clone(),
        taken: lexemes.map(str::to_owned).collect(),
        seems_true: &seems_true,
    };
    let mut all = if site.source == target {
        inner::moves(&goal, site)
    } else {
        let (known, start): (Vec<Expr>, _) =
            (known.iter().flat_map(simple).collect(), simple(&start_assertion(program)));
        let is_among = |all: &[Expr], it: &Expr| all.iter().any(|other| other.same(it));
        let is_kept = |it: &Expr| {
            !goal.has_targets(it) && !it.contains(|kind| matches!(kind, ExprKind::Printed(_)))
                || is_among(&known, it)
        };
        let (kept, open): (Vec<Expr>, Vec<Expr>) = goal.conjuncts.iter().cloned().partition(is_kept);
        goal.conjuncts = open;
        let by_parts = stages::subterms(&goal).map_or_else(Vec::new, |it| it.loops());
        let all = by_parts.into_iter().chain(goal.loops()).chain(stages::moves(&goal));
        let is_background =
            |it: &Expr| is_among(&start, it) && variables(program, [it]).is_disjoint(&site.roles.changing);
        let kept: Vec<Expr> = kept.into_iter().filter(|it| !is_background(it)).collect();
        let known: Vec<Expr> = known.into_iter().filter(|it| !is_background(it)).collect();
        all.map(|it| framed(&goal, site, it.and(kept.clone()), &known, target)).collect()
    };
    let mut seen = FxHashSet::default();
    all.retain(|it| {
        seen.insert(
            it.invariant
                .iter()
                .chain(it.guards.iter().flatten())
                .map(|it| print(it, program))
                .collect::<Vec<_>>(),
        )
    });
    all.truncate(MOST_MOVES);
    all
}

/// With what is `known` at the hole and is left alone by the loop, unless every label knows it anyway.
fn framed(goal: &Goal, site: &Site, found: Move, known: &[Expr], target: LabelId) -> Move {
    let program = site.program;
    let others = program.triples.iter().flat_map(|it| &it.commands).flat_map(liffig_syntax::Command::written);
    let mut assigned: Names = others.filter_map(crate::terms::name_of).cloned().collect();
    let wanted = variables(program, [site.assertion(target)]);
    assigned.extend(
        site.roles
            .changing
            .iter()
            .filter(|it| !site.targets.contains(it) || wanted.contains(*it) || found.guards.is_none())
            .cloned(),
    );
    let is_from_start = |it: &Expr| {
        program.start == Some(site.source)
            && !site.tests().iter().any(|test| {
                test.span.contains(it.span) || it.children().iter().any(|part| test.span.contains(part.span))
            })
    };
    let is_needed = |it: &&Expr| {
        let names = variables(program, [*it]);
        found.changed.iter().all(|name| !names.contains(name))
            && (!names.is_disjoint(&assigned) || !is_from_start(it))
    };
    let read = variables(program, &found.invariant);
    let inputs = assigned
        .iter()
        .filter(|it| read.contains(*it) && !found.changed.contains(it) && program.recalls_start());
    let unchanged =
        inputs.map(|it| equal(&Expr::variable(it), &goal.origin(it))).filter(|it| (goal.seems_true)(it));
    found.and(known.iter().filter(is_needed).cloned().chain(unchanged))
}
