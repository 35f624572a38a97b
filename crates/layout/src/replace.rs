//! Changing a triple where it stands.

use liffig_syntax::{CommandKind, Edit, Form, Program, Span, Triple};

use super::lines::{indentation, insert_below};
use super::style::separator_after;

/// Makes `guard` the triple's only leading test.
pub fn set_guard(program: &Program, triple: &Triple, guard: &str) -> Vec<Edit> {
    let tests = triple.commands.iter().take_while(|command| matches!(command.kind, CommandKind::Test(_)));
    match (tests.map(|test| test.span).reduce(Span::cover), triple.form, triple.commands.first()) {
        (Some(old), ..) => vec![Edit::replace(old, guard)],
        (None, Form::Triple { .. }, Some(first)) if first.kind == CommandKind::Skip => {
            vec![Edit::replace(first.span, guard)]
        }
        (None, Form::Triple { .. }, Some(first)) => {
            vec![Edit::insert(first.span.start, format!("{guard}; "))]
        }
        (None, Form::Triple { .. }, None) => vec![Edit::insert(triple.end_span.start, format!("{guard} "))],
        (None, ..) => {
            replace_triple(program, triple, &[(guard.to_owned(), program.source(triple.span).to_owned())])
        }
    }
}

/// Puts triples in the place of `triple`, in its form. Each is a guard, and the text from the first command to the end.
pub fn replace_triple(program: &Program, triple: &Triple, parts: &[(String, String)]) -> Vec<Edit> {
    let (margin, ending) = (indentation(&program.text, triple.span.start), program.line_ending());
    let guarded = |separator: &str| {
        parts
            .iter()
            .map(|(guard, rest)| format!("{guard} -> {rest}"))
            .collect::<Vec<_>>()
            .join(&format!("{ending}{separator}"))
    };
    match (triple.form, parts) {
        (Form::Guarded { .. }, _) => {
            vec![Edit::replace(triple.span, guarded(&separator_after(program, triple)))]
        }
        (Form::Unguarded, [(guard, rest)]) if guard == "true" => vec![Edit::replace(triple.span, rest)],
        (Form::Unguarded, _) => vec![
            Edit::replace(triple.span, format!("if {}", guarded(&format!("{margin} | ")))),
            insert_below(program, triple.span.end, &[format!("{margin}fi")]),
        ],
        (Form::Triple { source_name }, _) => {
            let source = program.source(source_name);
            let lines = parts.iter().map(|(guard, rest)| match (guard.as_str(), is_only_a_target(rest)) {
                ("true", true) => format!("{{{source}}} skip {rest}"),
                ("true", false) => format!("{{{source}}} {rest}"),
                (_, true) => format!("{{{source}}} {guard} {rest}"),
                (_, false) => format!("{{{source}}} {guard}; {rest}"),
            });
            vec![Edit::replace(triple.span, lines.collect::<Vec<_>>().join(&format!("{ending}{margin}")))]
        }
    }
}

fn is_only_a_target(rest: &str) -> bool {
    rest.rfind('{') == Some(0)
}
