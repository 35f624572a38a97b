//! A variable, a `def` or a bound name.

use liffig_check::{Claim, FindingKind};
use liffig_syntax::{Def, Expr, ExprKind, Program, Quantifier, Span, Variable, print};

use crate::diagnostics::{abridged, describe_finding};
use crate::enclosing::roots;
use crate::{Analysis, Markup, wording};

pub fn variable(program: &Program, variable: &Variable) -> Markup {
    let role = match (variable.name.starts_with('*'), variable.is_assigned) {
        (true, _) => {
            format!("A result parameter: a variable of its own, distinct from `{}`.", &variable.name[1..])
        }
        (_, true) => "A variable.".to_owned(),
        (_, false) => {
            "A constant: no command assigns it, so what the start assertion says of it holds everywhere."
                .to_owned()
        }
    };
    let mut markup =
        Markup::default().code(wording::declaration(variable)).words(role + &writers(program, variable));
    if let Some(width) = variable.width {
        let subject = if variable.ty.is_array() { "Each element" } else { "It" };
        markup = markup.words(format!("{subject} is known to lie in `{}`.", wording::range(width)));
    }
    if let Some(segment) = &variable.allocation {
        let segment = print(&Expr::new(ExprKind::Segment(Box::new(segment.clone()))), program);
        markup = markup.words(format!("Only `{segment}` is allocated, and may be read or written."));
    }
    markup
}

fn writers(program: &Program, variable: &Variable) -> String {
    let is_it = |target: &Expr| matches!(&target.kind, ExprKind::Variable(name) if *name == variable.name);
    let writing = program.labels.iter().filter(|label| {
        let mut commands = label.triples.iter().flat_map(|id| &program.triples[*id].commands);
        commands.any(|command| command.written().any(is_it))
    });
    let names: Vec<String> = writing.map(|label| format!("`{}`", label.name)).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!(" It is assigned at {}.", abridged(&names.join(", ")))
    }
}

pub fn def(Analysis { program, report }: &Analysis, def: &Def) -> Markup {
    let markup = Markup::default()
        .code(wording::wrapped(&program.one_line(def.span)))
        .words(format!("Its types: `{}`", wording::signature(def)));
    let unfounded = report.findings.iter().find(|finding| {
        matches!(&finding.kind, FindingKind::Unproved { claim: Claim::WellFounded(name), .. } if *name == def.name)
    });
    match (unfounded, &def.body) {
        (Some(finding), _) => markup.then(describe_finding(program, finding).evidence()),
        (_, None) => markup.words("It is uninterpreted: only axioms say anything of it."),
        _ => markup,
    }
}

pub fn bound(program: &Program, binder: Span) -> Option<Markup> {
    let mut found = program.defs.iter().find_map(|def| {
        let parameter = def.parameters.iter().find(|parameter| parameter.span == binder)?;
        Some((parameter, format!("A parameter of `{}`.", def.name)))
    });
    for root in roots(program).into_iter().filter(|root| root.span.contains(binder)) {
        root.walk(&mut |expr| {
            let Some(own) = expr.binders().iter().find(|other| other.span == binder) else { return };
            let (word, range) = match &expr.kind {
                ExprKind::Aggregate(it) => (it.quantifier.name(), &it.range),
                ExprKind::Quantified(it) if it.quantifier == Quantifier::Forall => ("forall", &it.range),
                ExprKind::Quantified(it) => ("exists", &it.range),
                _ => return,
            };
            let range = range.as_ref().map_or(String::new(), |(low, high)| {
                format!(", from `{}` to `{}`, both included", print(low, program), print(high, program))
            });
            found = Some((own, format!("Bound by `{word}`{range}.")));
        });
    }
    let (binder, role) = found?;
    Some(Markup::default().code(format!("{}: {}", binder.name, wording::type_name(binder.ty))).words(role))
}
