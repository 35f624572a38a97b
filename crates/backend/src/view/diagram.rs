//! What all the views show: places, and the arrows between them.

use std::collections::BTreeMap;

use liffig_syntax::{Body, Command, CommandKind, End, LabelId, Program, Span, Triple};
use liffig_verify::{FindingKind, Status};

use super::Subject;
use crate::flow;
use crate::text::{Lines, one_line};

pub(super) struct Diagram {
    /// The labels in the order of the text, then the loose ends.
    pub places: Vec<Place>,
    pub arrows: Vec<Arrow>,
    pub start: Option<usize>,
}

pub(super) struct Place {
    pub name: String,
    pub kind: PlaceKind,
    /// A label's assertion, or what a loose end means.
    pub detail: String,
    pub line: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PlaceKind {
    Label,
    Halt,
    /// Where a gap, a hole or a jump to an undeclared label leads.
    Loose,
}

pub(super) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub mark: Mark,
    /// The tests that come first; empty when there are none.
    pub guard: String,
    pub commands: Vec<String>,
    pub line: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Triple(Status),
    Gap,
}

/// How a mark looks. No two differ by colour alone.
pub(super) struct Look {
    pub name: &'static str,
    pub sign: char,
    pub colour: &'static str,
    pub stroke: Stroke,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stroke {
    Solid,
    Bold,
    Dashed,
    Dotted,
}

impl Mark {
    pub fn look(self) -> Look {
        let (sign, colour, stroke) = match self {
            Mark::Triple(Status::Proved) => ('✓', "#1a7f37", Stroke::Solid),
            Mark::Triple(Status::False) => ('✗', "#cf222e", Stroke::Bold),
            Mark::Triple(Status::Unproved) => ('?', "#9a6700", Stroke::Dashed),
            Mark::Triple(Status::Unfinished) => ('…', "#6e7781", Stroke::Dotted),
            Mark::Triple(Status::Pending) => ('·', "#6e7781", Stroke::Dashed),
            Mark::Gap => ('○', "#8250df", Stroke::Dotted),
        };
        let name = if let Mark::Triple(status) = self { status.name() } else { "gap" };
        Look { name, sign, colour, stroke }
    }
}

impl Arrow {
    /// The guard, then the commands.
    pub fn parts(&self) -> Vec<&str> {
        let parts = std::iter::once(&self.guard).chain(&self.commands).filter(|part| !part.is_empty());
        let parts: Vec<&str> = parts.map(String::as_str).collect();
        if parts.is_empty() { vec!["skip"] } else { parts }
    }
}

impl Diagram {
    pub fn new(subject: &Subject) -> Diagram {
        let Subject { program, report, .. } = subject;
        let mut builder = Builder::with_labels(program);
        for (triple, status) in program.triples.iter().zip(&report.triples) {
            builder.add_triple(triple, *status);
        }
        for (id, label) in program.labels.iter().enumerate() {
            if let Body::Hole(span) = label.body {
                let (from, to) = (builder.places_of[&id], builder.loose_end("...", HOLE, span));
                builder.add_arrow(
                    from,
                    to,
                    Mark::Triple(Status::Unfinished),
                    String::new(),
                    vec!["...".into()],
                    span,
                );
            }
        }
        for finding in &report.findings {
            if let (FindingKind::Gap(gap), Some(label)) = (&finding.kind, finding.label)
                && let Some(&from) = builder.places_of.get(&label)
            {
                let missing = gap.missing.as_ref().map(|missing| liffig_syntax::print(missing, program));
                let to = builder.loose_end("gap", "No guard covers this case.", finding.span);
                let guard = missing.unwrap_or_else(|| "otherwise".into());
                builder.add_arrow(from, to, Mark::Gap, guard, Vec::new(), finding.span);
            }
        }
        builder.diagram
    }

    /// The marks that occur, for a legend.
    pub fn marks(&self) -> Vec<Mark> {
        use Status::*;
        let all =
            [Proved, False, Unproved, Unfinished, Pending].map(Mark::Triple).into_iter().chain([Mark::Gap]);
        all.filter(|mark| self.arrows.iter().any(|arrow| arrow.mark == *mark)).collect()
    }
}

const HOLE: &str = "This is still to be written.";

struct Builder<'a> {
    program: &'a Program,
    lines: Lines,
    places_of: BTreeMap<LabelId, usize>,
    diagram: Diagram,
}

impl<'a> Builder<'a> {
    fn with_labels(program: &'a Program) -> Builder<'a> {
        let diagram = Diagram { places: Vec::new(), arrows: Vec::new(), start: None };
        let mut builder =
            Builder { program, lines: Lines::new(&program.text), places_of: BTreeMap::new(), diagram };
        let is_mere_name = flow::mere_names(program);
        for (id, label) in program.labels.iter().enumerate().filter(|(id, _)| !is_mere_name[*id]) {
            let kind = if label.is_halt { PlaceKind::Halt } else { PlaceKind::Label };
            let place = builder.add_place(
                &label.name,
                kind,
                &one_line(program, label.assertion.span),
                label.name_span,
            );
            builder.places_of.insert(id, place);
        }
        builder.diagram.start = program.start.map(|start| builder.places_of[&start]);
        builder
    }

    fn add_place(&mut self, name: &str, kind: PlaceKind, detail: &str, span: Span) -> usize {
        let line = self.lines.number(span.start);
        self.diagram.places.push(Place { name: name.into(), kind, detail: detail.into(), line });
        self.diagram.places.len() - 1
    }

    fn loose_end(&mut self, name: &str, detail: &str, span: Span) -> usize {
        self.add_place(name, PlaceKind::Loose, detail, span)
    }

    fn undeclared(&mut self, name: Span) -> usize {
        self.loose_end(&one_line(self.program, name), "This label is not declared.", name)
    }

    fn add_arrow(
        &mut self,
        from: usize,
        to: usize,
        mark: Mark,
        guard: String,
        commands: Vec<String>,
        span: Span,
    ) {
        self.diagram.arrows.push(Arrow {
            from,
            to,
            mark,
            guard,
            commands,
            line: self.lines.number(span.start),
        });
    }

    fn add_triple(&mut self, triple: &Triple, status: Status) {
        let from = match (triple.source, triple.form) {
            (Some(source), _) => self.places_of[&source],
            (None, liffig_syntax::Form::Triple { source_name }) => self.undeclared(source_name),
            (None, _) => return,
        };
        let to = match (self.program.target(triple), triple.end) {
            (Some(target), _) => self.places_of[&target],
            (None, End::Return) => {
                self.add_place("return", PlaceKind::Halt, "The program halts.", triple.end_span)
            }
            (None, End::Undeclared(name)) => self.undeclared(name),
            (None, _) => self.loose_end("...", HOLE, triple.end_span),
        };
        let (tests, commands) = triple.commands.split_at(triple.leading_tests().count());
        let texts = |commands: &[Command]| -> Vec<String> {
            let shown = commands.iter().filter(|command| !matches!(command.kind, CommandKind::Note(_)));
            shown.map(|command| one_line(self.program, command.span)).collect()
        };
        let guard = Some(texts(tests).join("; ")).filter(|guard| guard != "true" || commands.is_empty());
        self.add_arrow(
            from,
            to,
            Mark::Triple(status),
            guard.unwrap_or_default(),
            texts(commands),
            triple.span,
        );
    }
}
