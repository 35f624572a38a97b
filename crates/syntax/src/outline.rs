//! What a program means, apart from its layout and form. The formatter and the converter check their work against it.

use crate::{CommandKind, End, Expr, Program, Triple, print};

/// Everything but the triples.
pub(crate) fn declarations(program: &Program) -> Vec<String> {
    let show = |expr: &Expr| print(expr, program);
    let head = |it: &crate::Procedure| {
        format!("proc {} {:?}", it.name, it.parameters.iter().map(|it| &it.name).collect::<Vec<_>>())
    };
    let mut lines: Vec<String> = program.procedure.iter().map(head).collect();
    for label in &program.labels {
        let measure: Vec<String> = label.decreases.iter().flat_map(|it| &it.measure).map(show).collect();
        lines.push(format!("{}: {} {measure:?} {}", label.name, show(&label.assertion), label.is_halt));
    }
    for def in &program.defs {
        let parameters: Vec<_> =
            def.parameters.iter().map(|parameter| (&parameter.name, parameter.ty)).collect();
        lines.push(format!(
            "def {}{parameters:?} {:?} {:?}",
            def.name,
            def.result,
            def.body.as_ref().map(show)
        ));
    }
    lines.extend(program.axioms.iter().map(|axiom| format!("axiom {}", show(&axiom.formula))));
    lines.extend(program.lemmas.iter().map(|lemma| format!("lemma {}", show(&lemma.formula))));
    let mut variables: Vec<String> = program
        .variables
        .iter()
        .map(|it| format!("var {} {:?} {}", it.name, it.ty, it.is_assigned))
        .collect();
    variables.sort();
    lines.extend(variables);
    lines
}

/// Tests are given conjunct by conjunct, and `true` and `skip` are left out, since the two forms differ in these.
pub(crate) fn triple(program: &Program, triple: &Triple) -> Vec<String> {
    let show = |expr: &Expr| print(expr, program);
    let mut lines = vec![format!("from {:?}", triple.source)];
    for command in &triple.commands {
        match &command.kind {
            CommandKind::Test(test) => {
                lines.extend(test.conjuncts().into_iter().map(show).filter(|it| it != "true"))
            }
            CommandKind::Skip | CommandKind::Hole => {}
            kind => {
                let callee = if let CommandKind::Call(call) = kind { &*call.name } else { "" };
                let mut line = format!("{:?} {callee}", std::mem::discriminant(kind));
                command.for_each_expr(|expr| line += &format!(" ({})", show(expr)));
                lines.push(line);
            }
        }
    }
    let end = match triple.end {
        End::Goto(target, _) => format!("goto {target:?}"),
        End::Undeclared(name) => format!("goto {}", program.source(name)),
        end => format!("{end:?}"),
    };
    lines.push(format!("{end} {} {}", triple.has_hole(), triple.is_broken));
    lines
}

pub(crate) fn are_alike(a: &Program, b: &Program) -> bool {
    let triples =
        |program: &Program| program.triples.iter().map(|it| triple(program, it)).collect::<Vec<_>>();
    let kinds = |program: &Program| program.problems.iter().map(|problem| problem.kind).collect::<Vec<_>>();
    let outlines = |first: &Program| {
        first.with_others().map(|it| (declarations(it), triples(it), kinds(it))).collect::<Vec<_>>()
    };
    outlines(a) == outlines(b)
}
