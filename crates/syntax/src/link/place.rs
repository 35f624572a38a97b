//! Copies the pieces to their places in the program, and joins triples to their labels.

use std::collections::hash_map::Entry;

use super::undeclared::Undeclared;
use super::{Placed, Scope, type_error};
use crate::read::{Declaration, NamedTriple, Piece, Source};
use crate::{
    Body, Def, End, ExprKind, Form, Label, LabelId, Problem, ProblemKind, Procedure, Program, Span, Triple,
};

pub(super) fn place(program: &mut Program, pieces: &[&Placed]) -> (Scope, Vec<Undeclared>) {
    let mut scope = Scope::default();
    for (Span { start: offset, .. }, piece) in pieces {
        piece.head.iter().for_each(|head| place_head(program, &mut scope, head, *offset));
        piece.labels.iter().for_each(|label| place_label(program, &mut scope, label.clone(), *offset));
        piece.defs.iter().for_each(|def| place_def(program, &mut scope, def.clone(), *offset));
        place_rest(program, &mut scope, piece, *offset);
    }
    program.start = scope.labels.get("S").copied().or(program.labels.indices().next());
    program.halt = scope.labels.get("H").copied();

    let mut undeclared = Vec::new();
    let mut first_label = 0;
    for (Span { start: offset, .. }, piece) in pieces {
        if program.procedure.is_some() {
            (first_label..first_label + piece.labels.len())
                .for_each(|label| return_to_halt(program, label.into()));
        }
        for named in &piece.triples {
            let mut triple = shifted_triple(&named.triple, *offset);
            join(&mut triple, named, first_label, *offset, &scope, &mut undeclared);
            for variable in triple.commands.iter().flat_map(|command| command.written()) {
                if let ExprKind::Variable(name) = &variable.kind
                    && !scope.assigned.contains_key(name)
                {
                    scope.assigned.insert(name.clone(), variable.span);
                }
            }
            if let Some(source) = triple.source {
                program.labels[source].triples.push(program.triples.next_idx());
            }
            program.triples.push(triple);
        }
        first_label += piece.labels.len();
    }
    for label in &mut program.labels {
        // What halts when nothing else is enabled is tried last.
        if label.is_halt && matches!(label.body, Body::Unguarded(_)) && &*label.name != "H" {
            label.is_halt = false;
            label.triples.rotate_left(1);
        }
    }
    (scope, undeclared)
}

fn place_head(
    program: &mut Program,
    scope: &mut Scope,
    (head, are_arrays): &(Procedure, Vec<bool>),
    offset: usize,
) {
    let mut procedure = head.clone();
    let spans = procedure.parameters.iter_mut().map(|it| &mut it.span);
    spans.chain([&mut procedure.span, &mut procedure.name_span]).for_each(|span| span.shift(offset));
    let arrays = head.parameters.iter().zip(are_arrays).filter(|(_, is_array)| **is_array);
    scope.arrays = arrays.map(|(parameter, _)| parameter.name.clone()).collect();
    program.procedure = Some(procedure);
}

/// Every halt of a procedure must establish its `H`, so a lone `return` under another label is a triple.
fn return_to_halt(program: &mut Program, id: LabelId) {
    let label = &mut program.labels[id];
    if let (Body::Return(span), false) = (label.body, &*label.name == "H") {
        label.body = Body::Unguarded(span);
        label.triples.insert(0, program.triples.next_idx());
        let (form, commands, end) = (Form::Unguarded, Vec::new(), End::Return);
        program.triples.push(Triple {
            source: Some(id),
            form,
            span,
            commands,
            end,
            end_span: span,
            is_broken: false,
        });
    }
}

fn join(
    triple: &mut Triple,
    named: &NamedTriple,
    first_label: usize,
    offset: usize,
    scope: &Scope,
    undeclared: &mut Vec<Undeclared>,
) {
    let is_triple_form = matches!(triple.form, Form::Triple { .. });
    let mut look_up = |name: &crate::Name, span| {
        let id = scope.labels.get(name).copied();
        if id.is_none() {
            undeclared.push(Undeclared {
                name: name.clone(),
                span,
                needs_body: !is_triple_form,
                is_formula: false,
            });
        }
        id
    };
    triple.source = match (&named.source, triple.form) {
        (Source::Block(index), _) => Some((first_label + index).into()),
        (Source::Named(name), Form::Triple { source_name }) => look_up(name, source_name),
        (Source::Named(_), _) => None,
    };
    if let Some((name, mut span)) = named.target.clone() {
        span.shift(offset);
        triple.end = match look_up(&name, span) {
            None => End::Undeclared(span),
            Some(_) if triple.end == End::Return => End::Return,
            Some(id) => End::Goto(id, span),
        };
    }
}

fn place_label(program: &mut Program, scope: &mut Scope, mut label: Label, offset: usize) {
    label.span.shift(offset);
    label.name_span.shift(offset);
    label.assertion.shift(offset);
    if let Some(decreases) = &mut label.decreases {
        decreases.span.shift(offset);
        decreases.measure.iter_mut().for_each(|term| term.shift(offset));
    }
    match &mut label.body {
        Body::Absent => {}
        Body::Return(span) | Body::Hole(span) | Body::Unguarded(span) => span.shift(offset),
        Body::Guarded { span, fi } => std::iter::once(span).chain(fi).for_each(|span| span.shift(offset)),
    }
    match scope.labels.entry(label.name.clone()) {
        Entry::Vacant(entry) => drop(entry.insert(program.labels.next_idx())),
        Entry::Occupied(_) => {
            label.is_duplicate = true;
            let message =
                format!("The label `{}` is already declared. Rename one, or join the two.", label.name);
            program.problems.push(Problem::new(ProblemKind::DuplicateLabel, label.name_span, message));
        }
    }
    program.labels.push(label);
}

fn place_def(program: &mut Program, scope: &mut Scope, mut def: Def, offset: usize) {
    def.span.shift(offset);
    def.name_span.shift(offset);
    def.parameters.iter_mut().for_each(|parameter| parameter.span.shift(offset));
    def.body.iter_mut().for_each(|body| body.shift(offset));
    match scope.defs.entry(def.name.clone()) {
        Entry::Vacant(entry) => {
            entry.insert(program.defs.next_idx());
            program.defs.push(def);
        }
        Entry::Occupied(_) => {
            program.problems.push(type_error(def.name_span, format!("`{}` is already defined.", def.name)))
        }
    }
}

fn place_rest(program: &mut Program, scope: &mut Scope, piece: &Piece, offset: usize) {
    for (stated, placed) in [(&piece.axioms, &mut program.axioms), (&piece.lemmas, &mut program.lemmas)] {
        for mut it in stated.iter().cloned() {
            it.span.shift(offset);
            it.formula.shift(offset);
            placed.push(it);
        }
    }
    let head = program.procedure.as_ref().map(|procedure| procedure.span);
    let is_parameter = |it: &Declaration| head.is_some_and(|head| head.contains(it.span));
    for mut declaration in piece.declarations.iter().cloned() {
        declaration.span.shift(offset);
        match scope.declared.entry(declaration.name.clone()) {
            Entry::Vacant(entry) => drop(entry.insert(declaration)),
            // A `var` line may give a parameter its type.
            Entry::Occupied(mut entry)
                if is_parameter(entry.get()) != is_parameter(&declaration)
                    && entry.get().ty.and(declaration.ty).is_none() =>
            {
                let first = entry.get_mut();
                (first.ty, first.is_const) =
                    (first.ty.or(declaration.ty), first.is_const || declaration.is_const);
            }
            Entry::Occupied(_) => {
                let message = format!("`{}` is already declared.", declaration.name);
                program.problems.push(type_error(declaration.span, message));
            }
        }
    }
    for mut problem in piece.problems.iter().cloned() {
        problem.span.shift(offset);
        problem.fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| edit.span.shift(offset));
        program.problems.push(problem);
    }
    for (name, mut span) in piece.guesses.assigned.iter().cloned() {
        span.shift(offset);
        scope.assigned.entry(name).or_insert(span);
    }
    for mut mark in piece.marks.iter().copied() {
        mark.span.shift(offset);
        program.marks.push(mark);
    }
    scope.perhaps_declared.extend(piece.guesses.declared.iter().cloned());
    scope.unread.extend(piece.guesses.unread.iter().cloned());
    scope.untyped.extend(piece.guesses.untyped.iter().cloned());
    program.has_stray_text |= piece.has_stray_text;
}

fn shifted_triple(triple: &Triple, offset: usize) -> Triple {
    let mut triple = triple.clone();
    triple.span.shift(offset);
    triple.end_span.shift(offset);
    match &mut triple.form {
        Form::Guarded { lead, arrow } => [lead, arrow].into_iter().for_each(|span| span.shift(offset)),
        Form::Triple { source_name } => source_name.shift(offset),
        Form::Unguarded => {}
    }
    for command in &mut triple.commands {
        command.span.shift(offset);
        command.for_each_expr_mut(|expr| expr.shift(offset));
    }
    triple
}
