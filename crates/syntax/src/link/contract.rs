//! Makes sure that `S` and `H` can stand for a procedure: that a caller can tell what each name in them means.

use rustc_hash::FxHashSet;

use super::{Scope, type_error};
use crate::lexer::name_span;
use crate::{CommandKind, Comparison, Edit, Expr, ExprKind, Name, Problem, ProblemKind, Program, Span};

pub(super) fn settle(program: &mut Program, scope: &Scope) {
    let Some(procedure) = &program.procedure else { return };
    let name = &procedure.name;
    let mut known: FxHashSet<Name> = procedure.parameters.iter().map(|it| it.name.clone()).collect();
    let mut problems = whole_copies(program, &known);
    let fixed = fixed_names(program, &mut known);
    let is_legible =
        !program.has_own_errors() && !program.problems.iter().any(|it| it.kind == ProblemKind::Hole);
    let mut refuse = |root: &Expr, is_known: &dyn Fn(&Name) -> bool, why: &str| {
        for part in program.reached([root]).filter(|_| is_legible).collect::<Vec<_>>().into_iter().rev() {
            if let ExprKind::Variable(variable) = &part.kind
                && !is_known(variable)
                && known.insert(variable.clone())
            {
                let span = if program.extent.contains(part.span) {
                    name_span(&program.text, part.span)
                } else {
                    root.span
                };
                let problem =
                    type_error(span, format!("`{variable}` is no parameter of `{name}`, and {why}"));
                problems.push(problem.with_fix(
                    format!("Add the parameter `{variable}`"),
                    added(program, procedure.span, variable),
                ));
            }
        }
    };
    if let Some(start) = program.start {
        refuse(
            &program.labels[start].assertion,
            &|_| false,
            "no equation such as `a = a0` in the start assertion fixes its value.",
        );
    }
    for command in program.triples.iter().flat_map(|triple| &triple.commands) {
        if !matches!(command.kind, CommandKind::Note(_)) {
            command.for_each_expr(|expr| {
                refuse(expr, &|name| scope.is_variable(name), "nothing gives it a value.")
            });
        }
    }
    if program.halt.is_none() && !scope.perhaps_declared.contains("H") {
        let end = program.end_of_text().max(procedure.span.end);
        let start = if program.labels.is_empty() { "\nS: ...\n  ..." } else { "" };
        let message = format!("`{name}` has no label `H` to tell its callers what it establishes.");
        let problem = Problem::new(ProblemKind::UndeclaredLabel, procedure.name_span, message);
        problems.push(
            problem
                .with_fix("Declare the label `H`", Edit::insert(end, format!("{start}\nH: ...\n  return"))),
        );
    }
    program.problems.append(&mut problems);
    program.procedure.iter_mut().for_each(|procedure| procedure.fixed.clone_from(&fixed));
}

fn added(program: &Program, head: Span, parameter: &str) -> Edit {
    match program.source(head).strip_suffix(')').map(str::trim_end) {
        Some(open) if open.ends_with('(') => Edit::insert(head.start + open.len(), parameter),
        Some(open) => Edit::insert(head.start + open.len(), format!(", {parameter}")),
        None => Edit::insert(head.end, format!("({parameter})")),
    }
}

/// A caller counts on the cells outside the allocated range to stay as they are.
fn whole_copies(program: &Program, parameters: &FxHashSet<Name>) -> Vec<Problem> {
    let commands = program.triples.iter().flat_map(|triple| &triple.commands);
    let pairs =
        commands.flat_map(|it| if let CommandKind::Assign(pairs) = &it.kind { &pairs[..] } else { &[] });
    let copies = pairs.filter_map(|(target, _)| match &target.kind {
        ExprKind::Variable(name) if parameters.contains(name) && program.variable(name)?.ty.is_array() => {
            Some(type_error(
                target.span,
                format!("`{name}` is the caller's array, so only its cells can be assigned."),
            ))
        }
        _ => None,
    });
    copies.collect()
}

/// Any value will do for soundness, since the caller must still establish the equation.
fn fixed_names(program: &Program, known: &mut FxHashSet<Name>) -> Vec<(Name, Expr)> {
    let (mut equations, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<&Expr> =
        program.start.iter().map(|start| &program.labels[*start].assertion).collect();
    while let Some(conjunct) = pending.pop() {
        match &conjunct.kind {
            ExprKind::And(all) => pending.extend(all.iter().rev()),
            ExprKind::Label(id) if seen.insert(*id) => pending.push(&program.labels[*id].assertion),
            ExprKind::Binary(crate::BinaryOp::Iff, a, b) => equations.extend([(&**a, &**b), (b, a)]),
            ExprKind::Compare(_, rest) => {
                let sides =
                    conjunct.children().into_iter().zip(rest).filter(|(_, (op, _))| *op == Comparison::Eq);
                equations.extend(sides.flat_map(|(a, (_, b))| [(a, b), (b, a)]));
            }
            _ => {}
        }
    }
    let mut fixed = Vec::new();
    let solved = |(side, value): &(&Expr, &Expr), known: &FxHashSet<Name>| {
        let (side, value) = match (&side.kind, &value.kind) {
            (ExprKind::Segment(a), ExprKind::Segment(b)) => (&a.array, &b.array),
            _ => (*side, *value),
        };
        let ExprKind::Variable(name) = &side.kind else { return None };
        let is_unknown =
            |part: &Expr| matches!(&part.kind, ExprKind::Variable(other) if !known.contains(other));
        let (wanted, given) =
            (program.variable(name).filter(|_| is_unknown(side))?.ty, program.type_of(value)?);
        let fits = wanted == given || (wanted, given) == (crate::Type::REAL, crate::Type::INT);
        (fits && !program.reached([value]).any(is_unknown)).then(|| (name.clone(), value.clone()))
    };
    while let Some((name, value)) = equations.iter().find_map(|equation| solved(equation, known)) {
        known.insert(name.clone());
        fixed.push((name, value));
    }
    fixed
}
