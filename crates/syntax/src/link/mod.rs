//! Joins the pieces into one program, and settles what needs all of them: labels, names, types and sizes.

mod allocation;
mod calls;
mod check;
mod choice;
mod contract;
mod doubt;
mod english;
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
    procedures: Arc<FxHashSet<Name>>,
    /// The parameters that are written `a[]`.
    arrays: FxHashSet<Name>,
    /// The arrays whose cells may be assigned, here or in a callee. Only in a file with procedures.
    stored: FxHashSet<Name>,
}

impl Scope {
    fn is_variable(&self, name: &str) -> bool {
        self.declared.contains_key(name) || self.assigned.contains_key(name)
    }
}

/// A piece, with its place in the text.
pub(crate) type Placed = (Span, Arc<Piece>);

/// One program while it is being linked.
struct Unit {
    program: Program,
    scope: Scope,
}

/// Gives the first program of the file, which holds the others.
pub(crate) fn link(text: &str, pieces: &[Placed], comments: &[Span]) -> Program {
    let text: Arc<str> = text.into();
    let place = |(id, (extent, own)): (usize, (Span, Vec<&Placed>))| {
        let within = |(span, _): &&Placed| {
            let at = |offset| comments.partition_point(|comment| comment.start < offset);
            comments[at(span.start)..at(span.end)].iter().copied()
        };
        let comments = own.iter().flat_map(within).collect();
        let mut program =
            Program { text: text.clone(), extent, id: id.into(), comments, ..Program::default() };
        let (mut scope, undeclared) = place::place(&mut program, &own);
        choice::resolve(&mut program, &mut scope);
        (Unit { program, scope }, undeclared)
    };
    let (mut units, undeclared): (Vec<Unit>, Vec<_>) =
        divided(pieces).into_iter().enumerate().map(place).unzip();
    calls::resolve(&mut units);
    for (Unit { program, scope }, mut undeclared) in units.iter_mut().zip(undeclared) {
        undeclared.extend(names::resolve(program, scope));
        english::restore(program, scope);
        undeclared::report(program, scope, undeclared);
    }
    infer::infer(&mut units);
    let finish = |Unit { mut program, scope }| {
        homonyms::settle(&mut program, &scope);
        check::check(&mut program, &scope);
        expansion::bound(&mut program, &scope);
        fixed::restrict(&mut program, &scope);
        allocation::allocate(&mut program, &scope);
        contract::settle(&mut program, &scope);
        doubt::record(&mut program, &scope);
        cut_broken_triples(&mut program);
        finish_problems(&mut program);
        program
    };
    let mut programs: Vec<Program> = units.into_iter().map(finish).collect();
    if programs.iter().any(|program| program.procedure.is_some()) {
        let callees = Arc::new(programs.iter().cloned().collect());
        programs.iter_mut().for_each(|program| program.callees = Arc::clone(&callees));
    }
    let others = programs.drain(1..).map(Arc::new).collect();
    Program { others, ..programs.remove(0) }
}

/// The extent and the pieces of each program. What stands before the first `proc` is shared if it has no labels.
fn divided(pieces: &[Placed]) -> Vec<(Span, Vec<&Placed>)> {
    let mut parts: Vec<&[Placed]> = pieces.chunk_by(|_, (_, next)| next.head.is_none()).collect();
    let has_code = |(_, piece): &Placed| !piece.labels.is_empty() || !piece.triples.is_empty();
    let preamble = if parts.len() > 1 && !parts[0].iter().any(has_code) { parts.remove(0).len() } else { 0 };
    let is_shared = |(at, placed): &(usize, &Placed)| {
        let Piece { head, defs, axioms, lemmas, guesses, .. } = &*placed.1;
        *at < preamble
            || defs.len() + axioms.len() + lemmas.len() > 0
            || (!has_code(placed) && head.is_none() && !guesses.declared.is_empty())
    };
    let shared: Vec<&Placed> =
        pieces.iter().enumerate().filter(is_shared).map(|(_, placed)| placed).collect();
    let part =
        |(at, own): (usize, &[Placed])| (if at == 0 { 0 } else { own[0].0.start }, own[own.len() - 1].0.end);
    let extents = parts.iter().copied().enumerate().map(part).map(|(start, end)| Span::new(start, end));
    let with_shared = |own: &'_ [Placed]| {
        (
            shared.partition_point(|it| it.0 < own[0].0),
            shared.partition_point(|it| it.0 <= own[own.len() - 1].0),
        )
    };
    let all = parts.iter().map(|own| {
        let (before, after) = with_shared(own);
        shared[..before].iter().copied().chain(*own).chain(shared[after..].iter().copied()).collect()
    });
    extents.zip(all).collect()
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
    crate::read::complete_fixes(program, &mut problems);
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
