//! Which arithmetic needs no check. An `int` is unbounded in the proof and has 64 bits in C and Rust, so that takes
//! further questions: `k+1` fits where `k < n` is known, since `n` does.

use liffig_check::Verdict;
use liffig_logic::Term;
use liffig_logic::builtin::Expect;
use liffig_module::{Binary, Expr, Kind, Module, Source, Unary};
use liffig_run::uses;
use liffig_semantics::{Path, Translation, fits};
use liffig_syntax::{self as syntax, BinaryOp, CommandKind, ExprKind, Type, Width};
use liffig_verify::{Cache, Effort, NoSolver, Outcome, Prover};

use super::Plan;

impl Plan<'_> {
    /// Whether this operation of a safe triple is proved to stay in its machine type, or in 64 bits if it has none.
    pub fn fits(&self, operation: &Expr) -> bool {
        // The step from an open end has the source of the end itself.
        let is_written = operation.children().iter().all(|it| !matches!(it.source, Source::Within(_)));
        self.module.operation_width(operation).is_some()
            || self.is_small(operation)
            || matches!(operation.source, Source::Text(text)
                if is_written && self.fitting.contains(&std::ptr::from_ref(text)))
    }

    /// Whether this index of a safe triple is proved not to be negative.
    pub fn is_natural(&self, index: &Expr) -> bool {
        matches!(index.source, Source::Text(text) if self.naturals.contains(&std::ptr::from_ref(text)))
    }

    /// Its types alone keep it well within 64 bits.
    pub fn is_small(&self, expr: &Expr) -> bool {
        self.greatest_size(expr).is_some_and(|size| size < 1 << 62)
    }

    fn greatest_size(&self, expr: &Expr) -> Option<u128> {
        match &*expr.kind {
            _ if let Some(value) = constant(self.module, expr) => Some(value.unsigned_abs()),
            Kind::Variable(id) => Some(1 << self.program.variables[*id].width?.bits),
            Kind::Index(part, _) | Kind::Unary(Unary::Negate | Unary::Abs, part) => self.greatest_size(part),
            Kind::Binary(Binary::Add | Binary::Sub, a, b) => {
                self.greatest_size(a)?.checked_add(self.greatest_size(b)?)
            }
            Kind::Binary(Binary::Mul, a, b) => self.greatest_size(a)?.checked_mul(self.greatest_size(b)?),
            _ => None,
        }
    }
}

struct Search<'a, 'p> {
    plan: &'a Plan<'p>,
    translation: &'a Translation<'p>,
    /// Up to the command in hand.
    path: Path,
    facts: Vec<Term>,
    cache: &'a Cache,
    question: Question,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    /// Which operations on an `int` stay within 64 bits?
    Fitting,
    /// Which indexes into arrays with no allocated range are not negative?
    Natural,
}

/// Only the built-in procedure is asked, on a budget of steps, so the code is the same on every machine.
pub(super) fn proved(plan: &Plan, question: Question) -> Vec<*const syntax::Expr> {
    let (program, mut found) = (plan.program, Vec::new());
    // Anything follows from a `def` that does not end.
    if !program.defs.is_empty() && plan.report.verdict != Verdict::Proved {
        return found;
    }
    let (translation, cache) = (Translation::new(program), Cache::default());
    let parameters = plan.parameters();
    let is_stored = |it: &&syntax::Variable| {
        let is_constant = parameters.contains(it) && !plan.flow.written.contains(&it.name);
        it.ty == Type::INT && it.width.is_none() && (is_constant || plan.read.contains(&it.name))
    };
    let stored = program.variables.iter().filter(is_stored).filter_map(|it| translation.variable(&it.name));
    let stored = Term::all(stored.filter(|_| question == Question::Fitting).map(|it| fits(it, Width::I64)));
    for (_, triple) in program.triples.iter_enumerated().filter(|(id, _)| plan.is_safe(*id)) {
        let Some(label) = triple.source else { continue };
        for (position, command) in triple.commands.iter().enumerate().take(MOST_COMMANDS) {
            if matches!(command.kind, CommandKind::Note(_)) {
                continue;
            }
            let path = translation.path_of(&triple.commands[..position]);
            let mut facts = translation.premise(label);
            facts.extend(path.facts().chain([stored.clone(), path.before(&stored)]));
            let mut search = Search { plan, translation: &translation, path, facts, cache: &cache, question };
            command.for_each_expr(|expr| search.visit(expr, &mut found));
        }
    }
    found
}

/// Each command's question repeats those before it, so a long triple keeps its later checks.
const MOST_COMMANDS: usize = 40;

impl Search<'_, '_> {
    fn visit(&mut self, expr: &syntax::Expr, found: &mut Vec<*const syntax::Expr>) {
        use BinaryOp::{Add, Div, Mul, Sub};
        let known = self.facts.len();
        match &expr.kind {
            ExprKind::Quantified(_) | ExprKind::Aggregate(_) => {}
            ExprKind::And(all) => all.iter().for_each(|part| {
                self.visit(part, found);
                self.facts.push(self.path.before(&self.translation.formula(part)));
            }),
            kind => {
                expr.children().into_iter().for_each(|child| self.visit(child, found));
                match (kind, self.question) {
                    (
                        ExprKind::Binary(Add | Sub | Mul | Div, ..) | ExprKind::Negate(_),
                        Question::Fitting,
                    ) => found.extend(self.fits(expr).then_some(std::ptr::from_ref(expr))),
                    (ExprKind::Index(array, index), Question::Natural) if self.has_no_range(array) => {
                        let naturals = index.coordinates().into_iter().filter(|it| {
                            self.follows([], Term::int(0).le(&self.path.before(&self.translation.term(it))))
                        });
                        found.extend(naturals.map(std::ptr::from_ref))
                    }
                    _ => {}
                }
            }
        }
        self.facts.truncate(known);
    }

    fn fits(&self, operation: &syntax::Expr) -> bool {
        let (program, module) = (self.plan.program, self.plan.module);
        let lowered = module.expr(operation);
        let is_u64 =
            |name: &syntax::Name| program.variable(name).is_some_and(|it| it.width == Some(Width::U64));
        let is_large =
            |it: &syntax::Expr| matches!(&it.kind, ExprKind::Number(n) if n.parse::<i64>().is_err());
        if lowered.ty != Type::INT
            || module.operation_width(&lowered).is_some()
            || uses::variables(program, operation).iter().any(is_u64)
            || program.reached([operation]).any(is_large)
        {
            return false;
        }
        let in_range = |expr| fits(&self.path.before(&self.translation.term(expr)), Width::I64);
        self.follows(operation.children().into_iter().map(in_range), in_range(operation))
    }

    fn has_no_range(&self, array: &syntax::Expr) -> bool {
        let variable = uses::variable_of(array).and_then(|it| self.plan.program.variable(it));
        variable.is_some_and(|it| it.allocation.is_none())
    }

    fn follows(&self, more: impl IntoIterator<Item = Term>, goal: Term) -> bool {
        let denied = self.facts.iter().cloned().chain(more).chain([!&goal]);
        let mut prover = Prover {
            cache: self.cache,
            solver: &mut NoSolver,
            effort: Effort::Instant,
            cancelled: &|| false,
        };
        prover.ask(&self.translation.query(denied), Expect::ProofOnly, Effort::Instant) == Outcome::Unsat
    }
}

/// The value of an integer that is made of literals alone.
pub fn constant(module: &Module, expr: &Expr) -> Option<i128> {
    value_of(module, expr, 16)
}

/// `depth` bounds the chain of `const`s, which may be a circle.
fn value_of(module: &Module, expr: &Expr, depth: u8) -> Option<i128> {
    let value = |part| value_of(module, part, depth);
    match &*expr.kind {
        _ if expr.ty != Type::INT => None,
        Kind::Number(digits) => digits.parse().ok(),
        Kind::Unary(Unary::Negate, a) => value(a)?.checked_neg(),
        Kind::Unary(Unary::Abs, a) => value(a)?.checked_abs(),
        Kind::Call(id, _) if module.program.defs[*id].is_const => {
            value_of(module, module.function(*id).body.as_ref()?, depth.checked_sub(1)?)
        }
        Kind::Binary(op, a, b) => {
            let (b, a) = (value(b)?, value(a)?);
            match op {
                Binary::Add => a.checked_add(b),
                Binary::Sub => a.checked_sub(b),
                Binary::Mul => a.checked_mul(b),
                Binary::Div => a.checked_div_euclid(b),
                Binary::Mod => a.checked_rem_euclid(b),
                Binary::Pow => a.checked_pow(b.try_into().ok()?),
                Binary::Min => Some(a.min(b)),
                Binary::Max => Some(a.max(b)),
            }
        }
        _ => None,
    }
}
