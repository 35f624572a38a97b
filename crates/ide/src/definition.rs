//! From any use of a label to its declaration.

use liffig_syntax::{End, Expr, ExprKind, Form, LabelId, Program, Span};

/// The name in the declaration of the label that is named at `offset`.
pub fn label_definition(program: &Program, offset: usize) -> Option<Span> {
    let declared = program.labels.iter().find(|label| label.name_span.touches(offset));
    let label = match declared {
        Some(label) => program.label_named(&label.name)?,
        None => label_uses(program).into_iter().find(|(_, span)| span.touches(offset))?.0,
    };
    Some(program.labels[label].name_span)
}

/// Every mention of a label but its declaration.
pub(crate) fn label_uses(program: &Program) -> Vec<(LabelId, Span)> {
    let mut uses = Vec::new();
    let mut formulas: Vec<&Expr> = program.labels.iter().map(|label| &label.assertion).collect();
    formulas.extend(program.defs.iter().filter_map(|def| def.body.as_ref()));
    formulas.extend(program.axioms.iter().map(|axiom| &axiom.formula));
    for triple in &program.triples {
        if let (Some(source), Form::Triple { source_name }) = (triple.source, triple.form) {
            uses.push((source, source_name));
        }
        if let End::Goto(target, name) = triple.end {
            uses.push((target, name));
        }
        for command in &triple.commands {
            command.for_each_expr(|expr| formulas.push(expr));
        }
    }
    for formula in formulas {
        formula.walk(&mut |expr| {
            if let ExprKind::Label(label) = expr.kind {
                uses.push((label, expr.span));
            }
        });
    }
    uses
}
