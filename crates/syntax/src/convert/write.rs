//! Writes one triple in either form, in its author's words where it can.

use crate::BinaryOp::{Iff, Implies};
use crate::lexer::{Lexer, significant};
use crate::{Command, CommandKind, End, Expr, ExprKind, Form, Program, Span, Triple, print};

pub(super) fn triple(program: &Program, triple: &Triple) -> String {
    let source = match (triple.form, triple.source) {
        (Form::Triple { source_name }, _) => program.source(source_name),
        (_, source) => source.map_or("", |id| &program.labels[id].name),
    };
    let has_idle_guard = matches!(triple.form, Form::Guarded { .. })
        && matches!(&triple.commands[0].kind, CommandKind::Test(guard) if guard.kind == ExprKind::Bool(true));
    let commands = &triple.commands[usize::from(has_idle_guard)..];
    let mut parts: Vec<String> = commands.iter().map(|it| command(program, it)).collect();
    let target = match triple.end {
        End::Goto(_, name) | End::Undeclared(name) => program.source(name),
        End::Return => {
            parts.push("return".to_owned());
            "H"
        }
        End::Hole | End::Missing => "...",
    };
    let commands = if parts.is_empty() { "skip".to_owned() } else { sequence(&parts) };
    format!("{{{source}}} {commands} {{{target}}}")
}

/// `guard -> commands`, of a triple whose tests all come first.
pub(super) fn guarded(program: &Program, triple: &Triple) -> String {
    let tests: Vec<&Expr> = triple.leading_tests().collect();
    let mut parts: Vec<String> =
        triple.commands[tests.len()..].iter().map(|it| command(program, it)).collect();
    match triple.end {
        End::Goto(_, name) | End::Undeclared(name) => parts.push(format!("goto {}", program.source(name))),
        End::Return => parts.push("return".to_owned()),
        End::Hole | End::Missing if parts.last().is_some_and(|last| last == "..." || last == "…") => {}
        End::Hole | End::Missing => parts.push("...".to_owned()),
    }
    let conjuncts: Vec<String> = tests.iter().map(|test| conjunct(program, test, tests.len() > 1)).collect();
    let guard = if conjuncts.is_empty() { "true".to_owned() } else { conjuncts.join(" & ") };
    format!("{guard} -> {}", sequence(&parts))
}

/// A note needs no `;` after it.
fn sequence(parts: &[String]) -> String {
    parts.iter().fold(String::new(), |text, part| match text.as_str() {
        "" => part.clone(),
        _ if text.ends_with('}') => text + " " + part,
        _ => text + "; " + part,
    })
}

fn conjunct(program: &Program, test: &Expr, has_neighbours: bool) -> String {
    let is_made_up = test.span == Span::default();
    let text = if is_made_up {
        print(test, program)
    } else {
        one_line(program.source(test.span)).replace('→', "⇒")
    };
    let is_loose = matches!(
        test.kind,
        ExprKind::Or(_) | ExprKind::Conditional(..) | ExprKind::Binary(Implies | Iff, ..)
    ) || test
        .contains(|kind| matches!(kind, ExprKind::Quantified(_) | ExprKind::Aggregate(_)));
    match has_neighbours && is_loose && !is_bracketed(&text) {
        true if test.contains(|kind| matches!(kind, ExprKind::Prose(_))) => {
            format!("({})", print(test, program))
        }
        true => format!("({text})"),
        false => text,
    }
}

fn is_bracketed(text: &str) -> bool {
    let depths = significant(text).scan(0, |depth, lexeme| {
        *depth += i32::from(lexeme.is_any(&["(", "["])) - i32::from(lexeme.is_any(&[")", "]"]));
        Some(*depth)
    });
    text.starts_with('(') && depths.filter(|depth| *depth == 0).count() == 1
}

fn command(program: &Program, command: &Command) -> String {
    let text = one_line(program.source(command.span));
    match &command.kind {
        CommandKind::Assign(_) | CommandKind::Hole => {
            with_assignment_sign(program, command.span).unwrap_or(text)
        }
        // At the start of a command, `x--y` would subtract one from `x`.
        CommandKind::Test(_) if significant(&text).any(|lexeme| lexeme.is("--")) => format!("({text})"),
        // In a triple, `{ p }` would be the target.
        CommandKind::Note(_) if significant(&text).count() == 3 && !text.contains(['"', '“']) => {
            format!("{{ ({}) }}", text.trim_matches(['{', '}', ' ']))
        }
        _ => text,
    }
}

/// The command with `:=`, if it assigns with `=`, which in a triple would compare.
fn with_assignment_sign(program: &Program, span: Span) -> Option<String> {
    let from = program.problems.partition_point(|problem| problem.span.start < span.start);
    let mut within = program.problems[from..].iter().take_while(|problem| problem.span.start < span.end);
    let sign = within.find(|problem| problem.kind == crate::ProblemKind::EqualsAsAssignment)?.span;
    Some(one_line(&format!(
        "{}:={}",
        &program.text[span.start..sign.start],
        &program.text[sign.end..span.end]
    )))
}

/// Without comments or line breaks.
fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for lexeme in Lexer::new(text).filter(|lexeme| !lexeme.is_trivia()) {
        line.extend([if lexeme.span.start > end && end > 0 { " " } else { "" }, lexeme.text(text)]);
        end = lexeme.span.end;
    }
    line
}
