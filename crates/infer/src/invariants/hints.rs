//! What the program's own text suggests: its formulas, its constants, and which variables are indexes.

use itertools::Itertools;
use liffig_logic::{Number, Sort, Term};
use liffig_semantics::{Paths, Translation, is_informal};
use liffig_syntax::{CommandKind, Comparison, Expr, ExprKind, Name, Program};

use crate::phrasing::{is_scalar, mentions, offset, pairs};
use crate::random_inputs::constants;
use crate::{needs_on_the_way, simple_conjuncts, simplified};

/// Of each kind of formula. Each gives several variants.
const MOST_FORMULAS: usize = 80;
/// A goal is carried back through so many triples.
const FURTHEST_BACK: usize = 3;
/// Ranges are made of pairs of them.
const MOST_INDEXES: usize = 7;

pub(super) struct Hints {
    /// The conjuncts of the assertions and notes, the safety conditions, and their weakest preconditions.
    pub goals: Vec<Expr>,
    /// The comparisons and boolean terms in guards.
    pub tests: Vec<Expr>,
    /// `v = e` for each `v := e`.
    pub assignments: Vec<Expr>,
    pub constants: Vec<Number>,
    /// Each variable that changes, with a name for its value at the start.
    pub starts: Vec<(Expr, Expr)>,
    pub indexes: Vec<Expr>,
    /// The first index of a range, or the one after its last.
    pub ends: Vec<Expr>,
    /// A name that is free to be bound.
    pub binder: Name,
    pub is_nonlinear: bool,
}

pub(super) fn changes(program: &Program, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Variable(name) => program.variable(name).is_some_and(|it| it.is_assigned),
        ExprKind::Old(_) => false,
        _ => expr.children().into_iter().any(|child| changes(program, child)),
    }
}

pub(super) fn reads_a_cell(expr: &Expr) -> bool {
    expr.contains(|kind| matches!(kind, ExprKind::Index(..) | ExprKind::Segment(_)))
}

/// The parts of a formula that no connective joins.
pub(super) fn atoms(translation: &Translation, formula: &Expr) -> Vec<Expr> {
    use liffig_syntax::BinaryOp::{Iff, Implies};
    match &formula.kind {
        ExprKind::And(_)
        | ExprKind::Or(_)
        | ExprKind::Not(_)
        | ExprKind::Conditional(..)
        | ExprKind::Binary(Implies | Iff, ..) => {
            formula.children().into_iter().flat_map(|part| atoms(translation, part)).collect()
        }
        ExprKind::Label(_) => Vec::new(),
        _ => simple_conjuncts(translation, formula),
    }
}

pub(super) fn distinct(
    translation: &Translation,
    exprs: impl IntoIterator<Item = Expr>,
    most: usize,
) -> Vec<Expr> {
    let termed = exprs.into_iter().map(|expr| (translation.term(&expr), expr));
    let usable = termed.filter(|(term, _)| !is_informal(term) && term.as_bool().is_none());
    usable.unique_by(|(term, _)| term.clone()).map(|(_, expr)| expr).take(most).collect()
}

impl Hints {
    pub fn new(translation: &Translation, paths: &Paths) -> Hints {
        let program = translation.program;
        let (mut tests, mut assignments) = (Vec::new(), Vec::new());
        for command in program.triples.iter().flat_map(|it| &it.commands) {
            match &command.kind {
                CommandKind::Test(test) => tests.extend(atoms(translation, test)),
                CommandKind::Assign(pairs) => assignments.extend(
                    pairs
                        .iter()
                        .map(|(place, value)| Expr::compare(place.clone(), Comparison::Eq, value.clone())),
                ),
                _ => {}
            }
        }
        let is_free = |name: &&str| {
            program.variable(name).is_none()
                && program.def(name).is_none()
                && program.label_named(name).is_none()
        };
        let mut hints = Hints {
            goals: goals(translation),
            tests: distinct(translation, tests, MOST_FORMULAS),
            assignments: distinct(translation, assignments, MOST_FORMULAS),
            constants: constants(translation, paths),
            starts: starts(translation),
            indexes: Vec::new(),
            ends: Vec::new(),
            binder: ["k", "j", "p", "q", "t", "kk"].into_iter().find(is_free).unwrap_or("k_").into(),
            is_nonlinear: false,
        };
        let is_nonlinear = |it: &Expr| translation.term(it).any(&mut Term::is_nonlinear);
        let is_nonlinear = hints.formulas().any(is_nonlinear);
        hints.is_nonlinear = is_nonlinear;
        hints.find_indexes(translation);
        hints
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Expr> {
        self.goals.iter().chain(&self.tests).chain(&self.assignments)
    }

    /// The assignments that leave their own equation true.
    pub fn settings(&self) -> impl Iterator<Item = &Expr> {
        self.assignments.iter().filter(|it| pairs(it).all(|(place, _, value)| !mentions(value, place)))
    }

    /// All their parts that mention no bound name, and those of the commands.
    pub fn parts<'a>(&'a self, program: &'a Program) -> Vec<&'a Expr> {
        let mut parts = Vec::new();
        self.formulas().for_each(|it| it.walk(&mut |part| parts.push(part)));
        program.for_each_command_expr(|it| it.walk(&mut |part| parts.push(part)));
        parts.retain(|it| it.is_closed());
        parts
    }

    pub fn is_index(&self, expr: &Expr) -> bool {
        self.indexes.iter().any(|it| it.same(expr))
    }

    fn find_indexes(&mut self, translation: &Translation) {
        let program = translation.program;
        let (mut used, mut ends) = (Vec::new(), vec![Expr::integer(0)]);
        let after = |expr: &Expr, by: bool| simplified(translation, &offset(expr, i64::from(by)));
        let allocations = program.variables.iter().flat_map(|it| &it.allocation);
        let mut segments = allocations.collect_vec();
        for part in self.parts(program) {
            match &part.kind {
                ExprKind::Index(_, index) => used.push((**index).clone()),
                ExprKind::Call(_, arguments) => used.extend(arguments.iter().cloned()),
                ExprKind::Segment(segment) => segments.push(segment),
                ExprKind::Quantified(it) => {
                    ends.extend(it.range.iter().flat_map(|(low, high)| [low.clone(), after(high, true)]))
                }
                ExprKind::Aggregate(it) => {
                    ends.extend(it.range.iter().flat_map(|(low, high)| [low.clone(), after(high, true)]))
                }
                _ => {}
            }
        }
        segments.retain(|it| !matches!(it.low.kind, ExprKind::Pair(..)));
        ends.extend(
            segments.iter().flat_map(|it| [after(&it.low, it.low_open), after(&it.high, !it.high_open)]),
        );
        for command in program.triples.iter().flat_map(|it| &it.commands) {
            if let CommandKind::Swap(_, i, j) = &command.kind {
                used.extend([i.clone(), j.clone()]);
            }
        }
        let links = self
            .tests
            .iter()
            .chain(&self.assignments)
            .filter(|it| !reads_a_cell(it))
            .flat_map(pairs)
            .collect_vec();
        let integers = |exprs: &[Expr]| {
            let variables = exprs.iter().flat_map(|it| Term::free_variables([&translation.term(it)]));
            let names =
                variables.filter(|it| it.sort() == Sort::Int).filter_map(|it| it.as_variable().cloned());
            names
                .filter(|it| program.variable(it).is_some())
                .unique()
                .map(|it| Expr::variable(&it))
                .collect_vec()
        };
        used.retain(|it| !reads_a_cell(it));
        // A counter that walks in step with a product or a sum has ranges too.
        let counters = self.tests.iter().filter(|it| !reads_a_cell(it)).cloned().collect_vec();
        let mut indexes = integers(&[used, ends.clone()].concat());
        if indexes.is_empty() || !program.variables.iter().any(|it| it.ty.is_array()) {
            indexes = integers(&[indexes, counters].concat());
        }
        for _ in 0..2 {
            let linked = links
                .iter()
                .flat_map(|(a, comparison, b)| [(a, *comparison, b), (b, comparison.mirrored(), a)]);
            for (_, comparison, other) in
                linked.filter(|(own, ..)| indexes.iter().any(|it| it.same(own))).collect_vec()
            {
                let is_set =
                    self.assignments.iter().flat_map(pairs).any(|(_, _, value)| std::ptr::eq(value, *other));
                let is_last = matches!(comparison, Comparison::Le | Comparison::Gt)
                    || (is_set && !matches!(other.kind, ExprKind::Number(_)));
                if !changes(program, other) {
                    ends.extend([after(other, false), after(other, is_last)]);
                }
                indexes.push((*other).clone());
            }
            indexes = integers(&indexes);
        }
        indexes.truncate(MOST_INDEXES);
        ends.retain(|it| translation.term(it).sort() == Sort::Int && !reads_a_cell(it));
        (self.indexes, self.ends) = (indexes, distinct(translation, ends, 2 * MOST_INDEXES));
    }
}

fn goals(translation: &Translation) -> Vec<Expr> {
    let program = translation.program;
    let own = |label: &liffig_syntax::Label| {
        let conjuncts =
            label.assertion.conjuncts().into_iter().filter(|it| !matches!(it.kind, ExprKind::Label(_)));
        conjuncts.flat_map(|it| simple_conjuncts(translation, it)).collect_vec()
    };
    let mut all = program.labels.iter().rev().flat_map(own).collect_vec();
    let mut owed = program
        .labels
        .indices()
        .map(|it| (it, simple_conjuncts(translation, &Expr::new(ExprKind::Label(it)))))
        .collect_vec();
    for round in 0..FURTHEST_BACK {
        let mut earlier = Vec::new();
        for triple in &program.triples {
            let (Some(source), target) = (triple.source, program.target(triple)) else { continue };
            let after =
                owed.iter().filter(|(label, _)| Some(*label) == target && (round == 0 || *label != source));
            let mut needs = after
                .flat_map(|(_, goals)| goals)
                .map(|it| (triple.commands.len(), it.clone()))
                .collect_vec();
            needs.extend(
                (round == 0).then(|| needs_on_the_way(translation, &triple.commands)).into_iter().flatten(),
            );
            let before =
                needs.into_iter().filter(|_| all.len() < 4 * MOST_FORMULAS).filter_map(|(count, need)| {
                    let before =
                        liffig_syntax::precondition(program, triple.commands[..count].iter(), &need)?.formula;
                    Some(if before.same(&need) { before } else { simplified(translation, &before) })
                });
            let before = before.flat_map(|it| simple_conjuncts(translation, &it)).collect_vec();
            all.extend_from_slice(&before);
            earlier.push((source, before));
        }
        owed = earlier;
        all = distinct(translation, all, MOST_FORMULAS);
    }
    all
}

/// The constant that the start assertion equates it with, or else `old`.
fn starts(translation: &Translation) -> Vec<(Expr, Expr)> {
    let program = translation.program;
    let given = program
        .start
        .iter()
        .flat_map(|it| simple_conjuncts(translation, &Expr::new(ExprKind::Label(*it))))
        .collect_vec();
    let equated = given.iter().flat_map(pairs).filter(|(_, comparison, _)| *comparison == Comparison::Eq);
    let equated = equated.flat_map(|(a, _, b)| [(a, b), (b, a)]).collect_vec();
    let changing = program.variables.iter().filter(|it| it.is_assigned).map(|it| Expr::variable(&it.name));
    let start = |variable: Expr| {
        let is_twin = |(own, other): &&(&Expr, &Expr)| {
            own.same(&variable) && matches!(other.kind, ExprKind::Variable(_)) && !changes(program, other)
        };
        let old = (!program.restarts() && (program.recalls_start() || is_scalar(translation, &variable)))
            .then(|| Expr::new(ExprKind::Old(Box::new(variable.clone()))));
        Some((variable.clone(), equated.iter().find(is_twin).map(|(_, it)| (*it).clone()).or(old)?))
    };
    changing.filter_map(start).collect()
}
