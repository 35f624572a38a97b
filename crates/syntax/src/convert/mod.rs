//! From one form to the other.

mod comments;
mod hoist;
mod write;

use crate::cut::{Shape, cut};
use crate::lexer::significant;
use crate::lines::count_line_ends;
use crate::{
    Body, End, Form, IndexVec, Label, LabelId, ProblemKind, Program, Span, Triple, TripleId, format, outline,
    parse,
};
use comments::{Element, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Liffig,
    Triples,
}

/// The same program in the given form, formatted, with its comments.
///
/// What has no counterpart there stays as it is: in triple form a body that is only `return` or `...`, and in Liffig
/// form a triple whose test cannot move to the front. A text that is not all understood gives the reason instead.
pub fn convert(text: &str, layout: Layout) -> Result<String, String> {
    let program = parse(text);
    program.with_others().try_for_each(refuse_errors)?;
    // In triple form a `return` needs `{H}`, and so an `H`, which may as well ask for nothing.
    if layout == Layout::Triples
        && program.procedure.is_none()
        && program.halt.is_none()
        && program.triples.iter().any(|it| it.end == End::Return)
    {
        let (end, (own, rest)) = (program.line_ending(), text.split_at(program.extent.end));
        return convert(&format!("{}{end}H: true{end}{rest}", own.trim_end()), layout);
    }
    let pieces = cut(text).pieces;
    let write = |part: &Program| {
        let mut writer = Writer::new(part, &pieces, layout);
        match layout {
            Layout::Liffig => writer.liffig(),
            Layout::Triples => writer.triples(),
        }
        let (text, triples) = writer.finish();
        (text, (outline::declarations(part), triples))
    };
    let (converted, expected): (String, Vec<_>) = program.with_others().map(write).unzip();
    let converted = format(&converted);
    let result = parse(&converted);
    let outline = |part: &Program| {
        (
            outline::declarations(part),
            part.triples.iter().map(|triple| outline::triple(part, triple)).collect(),
        )
    };
    if result.with_others().any(|part| refuse_errors(part).is_err())
        || !result.with_others().map(outline).eq(expected)
    {
        return Err("this program would not mean the same in the other form".to_owned());
    }
    Ok(converted)
}

/// An undeclared label is no obstacle, so long as no command is lost with it.
fn refuse_errors(program: &Program) -> Result<(), String> {
    let is_in_broken_triple =
        |span: Span| program.triple_at(span.start).is_some_and(|id| program.triples[id].is_broken);
    let obstacle = program.problems.iter().find(|problem| match problem.kind {
        ProblemKind::UndeclaredLabel => is_in_broken_triple(problem.span),
        kind => kind.is_error(),
    });
    obstacle.map_or(Ok(()), |problem| {
        let line = 1 + count_line_ends(&program.text[..problem.span.start]);
        Err(format!("line {line} must be corrected first. {}", problem.message))
    })
}

struct Writer<'a> {
    program: &'a Program,
    /// Labels and declarations, in order.
    items: Vec<Element>,
    /// One for each triple; those of a block that stays as it is are unused.
    triples: IndexVec<TripleId, Element>,
    epilogue: Vec<String>,
    lines: Vec<String>,
    /// The outline of each triple written.
    expected: Vec<Vec<String>>,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, pieces: &[(Shape, Span)], layout: Layout) -> Writer<'a> {
        let mut elements = Vec::new();
        for (id, label) in program.labels.iter_enumerated() {
            let span = if keeps_body(program, label, layout) { label.span } else { header(label) };
            elements.push(Element::new(span, Role::Label(id)));
        }
        let own = pieces.iter().filter(|(_, piece)| program.extent.contains(*piece));
        for &(_, piece) in own.filter(|(shape, _)| *shape == Shape::Declaration) {
            let span = significant(program.source(piece))
                .map(|lexeme| lexeme.span)
                .reduce(Span::cover)
                .unwrap_or_default();
            elements.push(Element::new(
                Span::new(piece.start + span.start, piece.start + span.end),
                Role::Declaration,
            ));
        }
        let is_kept = |triple: &Triple| {
            !is_triple_form(triple)
                && triple.source.is_some_and(|id| keeps_body(program, &program.labels[id], layout))
        };
        let moved = program.triples.iter_enumerated().filter(|(_, triple)| !is_kept(triple));
        elements.extend(moved.map(|(id, triple)| Element::new(triple.span, Role::Triple(id))));
        elements.sort_by_key(|element| element.span);
        let (prologue, epilogue) = comments::attach(&program.text, program.extent, &mut elements);

        let mut triples: IndexVec<TripleId, Element> =
            program.triples.iter().map(|it| Element::new(it.span, Role::Declaration)).collect();
        let mut items = Vec::new();
        for element in elements {
            match element.role {
                Role::Triple(id) => triples[id] = element,
                _ => items.push(element),
            }
        }
        Writer { program, items, triples, epilogue, lines: prologue, expected: Vec::new() }
    }

    fn heading(&mut self, title: &str) {
        self.lines.extend([title.to_owned(), "-".repeat(title.len())]);
    }

    fn triples(&mut self) {
        // Headings would only hide where one procedure ends and the next starts.
        let has_headings = self.program.callees.is_empty();
        if has_headings && !self.items.is_empty() {
            self.heading("Label declarations");
        }
        for item in std::mem::take(&mut self.items) {
            item.write(self.program.source(item.span), &mut self.lines);
        }
        if has_headings && !self.triples.is_empty() {
            self.lines.push(String::new());
            self.heading("Triples");
        }
        self.triples.indices().for_each(|id| self.in_triple_form(id));
    }

    fn in_triple_form(&mut self, id: TripleId) {
        let triple = &self.program.triples[id];
        self.triples[id].write(&write::triple(self.program, triple), &mut self.lines);
        self.expected.push(outline::triple(self.program, triple));
    }

    fn liffig(&mut self) {
        for item in std::mem::take(&mut self.items) {
            item.write(self.program.source(item.span), &mut self.lines);
            if let Role::Label(id) = item.role {
                self.body(id);
            }
        }
        let program = self.program;
        program
            .triples
            .indices()
            .filter(|id| program.triples[*id].source.is_none())
            .for_each(|id| self.in_triple_form(id));
    }

    fn body(&mut self, id: LabelId) {
        let program = self.program;
        let label = &program.labels[id];
        let is_kept = keeps_body(program, label, Layout::Liffig);
        if label.body == Body::Absent && label.triples.is_empty() && label.is_halt {
            self.lines.push("return".to_owned());
        }
        // Those after a triple that is left stay behind it, since a run takes the first that is enabled.
        let (mut lead, mut left) = ("if", Vec::new());
        for &id in &label.triples {
            let triple = &program.triples[id];
            if is_kept && !is_triple_form(triple) {
                self.expected.push(outline::triple(program, triple));
            } else if let Some(hoisted) =
                hoist::hoist_tests(program, triple).filter(|_| !is_kept && left.is_empty())
            {
                self.triples[id]
                    .write(&format!("{lead} {}", write::guarded(program, &hoisted)), &mut self.lines);
                self.expected.push(outline::triple(program, &hoisted));
                lead = "|";
            } else {
                left.push(id);
            }
        }
        if lead == "|" {
            self.lines.push("fi".to_owned());
        }
        left.into_iter().for_each(|id| self.in_triple_form(id));
    }

    fn finish(mut self) -> (String, Vec<Vec<String>>) {
        self.lines.append(&mut self.epilogue);
        self.lines.push(String::new());
        let mark =
            if self.program.source(self.program.extent).starts_with('\u{feff}') { "\u{feff}" } else { "" };
        (mark.to_owned() + &self.lines.join(self.program.line_ending()), self.expected)
    }
}

fn is_triple_form(triple: &Triple) -> bool {
    matches!(triple.form, Form::Triple { .. })
}

fn header(label: &Label) -> Span {
    label.name_span.cover(label.decreases.as_ref().map_or(label.assertion.span, |decreases| decreases.span))
}

/// Whether the label's body is copied as it is.
fn keeps_body(program: &Program, label: &Label, layout: Layout) -> bool {
    match label.body {
        Body::Absent => false,
        // `H` halts without it.
        Body::Return(_) if &*label.name == "H" => layout == Layout::Liffig && label.triples.is_empty(),
        Body::Return(_) | Body::Hole(_) => true,
        Body::Guarded { .. } | Body::Unguarded(_) => {
            layout == Layout::Liffig && !label.triples.iter().any(|id| is_triple_form(&program.triples[*id]))
        }
    }
}
