//! The source in HTML, coloured, with each triple's status in the margin.

use std::collections::BTreeMap;

use liffig_check::Status;
use liffig_syntax::{End, ExprKind, Program, Span, TokenKind, tokens};

use super::diagram::{Arrow, Diagram, Mark};
use super::markup::{Links, escape, tooltip};
use liffig_run::text::Lines;

pub(crate) fn html(program: &Program, diagrams: &[Diagram], links: Links) -> String {
    // Of several marks on a line, a proof is the least worth showing.
    let mut marks: BTreeMap<usize, &Arrow> = BTreeMap::new();
    for arrow in diagrams.iter().flat_map(|diagram| &diagram.arrows) {
        let shown = marks.entry(arrow.line).or_insert(arrow);
        if shown.mark == Mark::Triple(Status::Proved) || arrow.mark == Mark::Triple(Status::False) {
            *shown = arrow;
        }
    }
    let classes = classes(program);
    let mut html = String::from("<div class=\"scroll\"><div class=\"listing\">\n");
    for (line, span) in (1..).zip(Lines::new(&program.text).spans(&program.text)) {
        let sign = marks.get(&line).map_or("<b></b>".into(), |arrow| {
            let look = arrow.mark.look();
            format!("<b class=\"{}\" title=\"{}\">{}</b>", look.name, tooltip(&arrow.tooltip()), look.sign)
        });
        let number = links.to_line(line, "number", &line.to_string());
        let code = coloured(program.source(span), &classes[span.range()]);
        html +=
            &format!("<div id=\"L{line}\" data-line=\"{line}\">{number}{sign}<code>{code}</code></div>\n");
    }
    html + "</div></div>\n"
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Plain,
    Keyword,
    Label,
    Words,
}

/// One for each byte of the text.
fn classes(program: &Program) -> Vec<Class> {
    let mut classes = vec![Class::Plain; program.text.len()];
    let mut paint = |span: Span, class| classes.get_mut(span.range()).unwrap_or_default().fill(class);
    for token in program.with_others().flat_map(tokens).filter(|token| token.kind == TokenKind::Keyword) {
        paint(token.span, Class::Keyword);
    }
    for label in program.with_others().flat_map(|it| &it.labels) {
        paint(label.name_span, Class::Label);
        label.assertion.walk(&mut |part| match part.kind {
            ExprKind::Label(_) => paint(part.span, Class::Label),
            ExprKind::Prose(_) | ExprKind::Remark(_) => paint(part.span, Class::Words),
            _ => {}
        });
    }
    for triple in program.with_others().flat_map(|it| &it.triples) {
        if let liffig_syntax::Form::Triple { source_name } = triple.form {
            paint(source_name, Class::Label);
        }
        if let End::Goto(_, name) = triple.end {
            paint(name, Class::Label);
        }
    }
    for comment in program.with_others().flat_map(|it| &it.comments) {
        paint(*comment, Class::Words);
    }
    classes
}

fn coloured(line: &str, classes: &[Class]) -> String {
    let characters: Vec<(usize, char)> = line.char_indices().collect();
    let run = |run: &[(usize, char)]| {
        let text = escape(&run.iter().map(|(_, c)| c).collect::<String>());
        match classes[run[0].0] {
            Class::Plain => text,
            Class::Keyword => format!("<span class=\"keyword\">{text}</span>"),
            Class::Label => format!("<span class=\"label\">{text}</span>"),
            Class::Words => format!("<span class=\"words\">{text}</span>"),
        }
    };
    characters.chunk_by(|a, b| classes[a.0] == classes[b.0]).map(run).collect()
}
