//! Joins the pieces into one program, and settles what needs all of them: labels, names, types and sizes.

mod allocation;
mod check;
mod doubt;
mod expansion;
mod fixed;
mod homonyms;
mod infer;
mod names;
mod place;
mod slots;
mod undeclared;
mod want;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::{Declaration, Piece, UnreadCommand};
use crate::{Expr, ExprKind, LabelId, Name, Problem, ProblemKind, Program, Span};

/// What each name is known to be before any expression is looked at.
#[derive(Default)]
struct Scope {
    labels: FxHashMap<Name, LabelId>,
    defs: FxHashMap<Name, crate::DefId>,
    declared: FxHashMap<Name, Declaration>,
    /// With the first place where each is assigned.
    assigned: FxHashMap<Name, Span>,
    /// Labels and `def`s that broken text seems to declare.
    perhaps_declared: FxHashSet<Name>,
    /// The commands that could not be read.
    unread: Vec<UnreadCommand>,
    /// The names in declarations that could not be read.
    untyped: FxHashSet<Name>,
}

impl Scope {
    fn is_variable(&self, name: &str) -> bool {
        self.declared.contains_key(name) || self.assigned.contains_key(name)
    }
}

/// Each piece comes with its offset in `text`.
pub(crate) fn link(text: &str, pieces: &[(usize, Arc<Piece>)], comments: Vec<Span>) -> Program {
    let mut program = Program { text: text.into(), comments, ..Program::default() };
    let (scope, mut undeclared) = place::place(&mut program, pieces);
    undeclared.extend(names::resolve(&mut program, &scope));
    undeclared::report(&mut program, &scope, undeclared);
    infer::infer(&mut program, &scope);
    homonyms::settle(&mut program, &scope);
    check::check(&mut program, &scope);
    expansion::bound(&mut program, &scope);
    fixed::restrict(&mut program, &scope);
    allocation::allocate(&mut program, &scope);
    doubt::record(&mut program, &scope);
    cut_broken_triples(&mut program);
    finish_problems(&mut program);
    program
}

/// Visits every expression that is part of no other.
fn for_each_root(program: &mut Program, mut visit: impl FnMut(&mut Expr)) {
    program.defs.iter_mut().filter_map(|def| def.body.as_mut()).for_each(&mut visit);
    program.labels.iter_mut().for_each(|label| visit(&mut label.assertion));
    for_each_use(program, visit);
}

/// Visits the roots to which no name refers: all but assertions and the bodies of `def`s.
fn for_each_use(program: &mut Program, mut visit: impl FnMut(&mut Expr)) {
    program.axioms.iter_mut().chain(&mut program.lemmas).for_each(|it| visit(&mut it.formula));
    let measures = program.labels.iter_mut().filter_map(|label| label.decreases.as_mut());
    measures.flat_map(|decreases| &mut decreases.measure).for_each(&mut visit);
    for command in program.triples.iter_mut().flat_map(|triple| &mut triple.commands) {
        command.for_each_expr_mut(&mut visit);
    }
}

fn cut_broken_triples(program: &mut Program) {
    for triple in &mut program.triples {
        let first_broken = triple.commands.iter().position(|command| {
            let mut is_broken = false;
            command.for_each_expr(|expr| is_broken |= expr.contains(|kind| matches!(kind, ExprKind::Error)));
            is_broken
        });
        if let Some(first_broken) = first_broken {
            triple.commands.truncate(first_broken);
            triple.is_broken = true;
        }
        if let (true, Some(source)) = (triple.is_broken, triple.source) {
            program.labels[source].is_broken = true;
        }
    }
}

fn finish_problems(program: &mut Program) {
    let mut problems = std::mem::take(&mut program.problems);
    problems.sort_by_key(|problem| problem.span);
    // `++v` holds `v` twice.
    problems.dedup_by(|a, b| a.span == b.span && a.kind == b.kind);
    let line_ending = program.line_ending();
    for problem in &mut problems {
        problem.label = program.label_at(problem.span.start);
        for edit in problem.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
            edit.text = edit.text.replace('\n', line_ending);
        }
    }
    program.problems = problems;
}

fn type_error(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(ProblemKind::Type, span, message)
}
