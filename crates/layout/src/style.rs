//! How the file is laid out, so that what is added looks like the rest.

use liffig_syntax::{Body, Form, Label, LabelId, Program, Span, Triple};

use super::lines::{indentation, is_blank, is_one_line, line_start, next_line, starts_line};

pub fn is_in_triple_form(triple: &Triple) -> bool {
    matches!(triple.form, Form::Triple { .. })
}

/// Whether a new triple from `label` is written `{P} commands {Q}`.
pub fn uses_triple_form(program: &Program, label: LabelId) -> bool {
    let label = &program.labels[label];
    match label.body {
        Body::Guarded { .. } => false,
        Body::Hole(_) if program.triples.is_empty() => false,
        _ if !label.triples.is_empty() => {
            label.triples.iter().any(|id| is_in_triple_form(&program.triples[*id]))
        }
        _ if program.triples.is_empty() => has_heading(program),
        _ => {
            2 * program.triples.iter().filter(|triple| is_in_triple_form(triple)).count()
                > program.triples.len()
        }
    }
}

fn has_heading(program: &Program) -> bool {
    let is_heading =
        |line: &str| ["label declarations", "triples"].iter().any(|it| line.trim().eq_ignore_ascii_case(it));
    program.source(program.extent).split(['\n', '\r']).any(is_heading)
}

pub fn body_span(label: &Label) -> Option<Span> {
    match label.body {
        Body::Absent => None,
        Body::Return(span) | Body::Hole(span) | Body::Unguarded(span) | Body::Guarded { span, .. } => {
            Some(span)
        }
    }
}

/// The indentation for a body under `label`: as far in from it as other bodies are from theirs.
pub fn body_indentation(program: &Program, label: &Label) -> String {
    let text = &*program.text;
    let step = |other: &Label| {
        let body = body_span(other).filter(|body| starts_line(text, body.start))?;
        indentation(text, body.start).strip_prefix(indentation(text, other.span.start))
    };
    let step = step(label).or_else(|| program.labels.iter().find_map(step));
    format!("{}{}", indentation(text, label.span.start), step.unwrap_or("  "))
}

/// What goes before the guard on a new line under `last`, the last guarded command of a body.
pub fn separator_after(program: &Program, last: &Triple) -> String {
    let text = &*program.text;
    let Form::Guarded { lead, .. } = last.form else { return "   | ".to_owned() };
    let (margin, space) =
        (indentation(text, lead.start), program.source(Span::new(lead.end, last.span.start)));
    let space = if is_blank(space) && is_one_line(space) && !space.is_empty() { space } else { " " };
    match program.source(lead) {
        word if word.eq_ignore_ascii_case("if") => format!("{margin} |{space}"),
        separator if starts_line(text, lead.start) => format!("{margin}{separator}{space}"),
        separator => format!("{margin} {separator} "),
    }
}

/// Whether the file puts an empty line between its blocks.
pub fn separates_blocks(program: &Program) -> bool {
    let text = &*program.text;
    let [first, second, ..] = &program.labels.raw[..] else { return false };
    let between =
        next_line(text, first.span.end).map(|start| Span::new(start, line_start(text, second.span.start)));
    between.is_some_and(|between| {
        program.source(between).replace("\r\n", "\n").split_terminator(['\n', '\r']).any(is_blank)
    })
}
