//! What all the views show: places, and the arrows between them.

use std::collections::BTreeMap;

use liffig_check::{Dead, FindingKind, Status};
use liffig_syntax::{Body, Command, CommandKind, End, LabelId, Program, Span, Triple};

use super::Subject;
use super::reasons::Reasons;
use liffig_run::flow;
use liffig_run::text::{Lines, one_line};

#[derive(Clone)]
pub(crate) struct Diagram {
    /// The labels in the order of the text, then the loose ends. Those of gaps come last.
    pub places: Vec<Place>,
    pub arrows: Vec<Arrow>,
    pub start: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Place {
    pub name: String,
    pub kind: PlaceKind,
    /// A label's assertion, or what another place means.
    pub detail: String,
    pub is_label: bool,
    /// Why it cannot be reached, in lines. Empty if it can.
    pub unreachable: Vec<String>,
    pub line: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PlaceKind {
    Label,
    Halt,
    /// Where a gap, a hole or a jump to an undeclared label leads.
    Loose,
}

#[derive(Clone)]
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub mark: Mark,
    /// The tests that come first; empty when there are none.
    pub guard: String,
    pub commands: Vec<String>,
    /// Why it has its mark, in lines.
    pub reason: Vec<String>,
    pub line: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Triple(Status),
    /// Proved, but no run takes it.
    Dead,
    Gap,
}

/// How a mark looks. No two differ by colour alone.
pub(crate) struct Look {
    pub name: &'static str,
    pub sign: char,
    pub colour: &'static str,
    pub stroke: Stroke,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stroke {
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
            Mark::Dead => ('⊘', "#6e7781", Stroke::Dashed),
            Mark::Gap => ('○', "#8250df", Stroke::Dotted),
        };
        let name = match self {
            Mark::Triple(status) => status.name(),
            Mark::Dead => "dead",
            Mark::Gap => "gap",
        };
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

    /// In lines.
    pub fn tooltip(&self) -> Vec<String> {
        let summary = format!("{}: {}", self.mark.look().name, self.parts().join("; "));
        std::iter::once(summary).chain(self.reason.iter().cloned()).collect()
    }
}

impl Place {
    /// In lines.
    pub fn tooltip(&self) -> Vec<String> {
        std::iter::once(&self.detail).chain(&self.unreachable).cloned().collect()
    }
}

impl Diagram {
    pub fn new(subject: &Subject) -> Diagram {
        let (_, program, report) = subject.drawn();
        let (mut builder, reasons) = (Builder::with_labels(program), Reasons::new(subject));
        let triples = program.triples.iter().zip(&report.triples).zip(report.dead_triples(program));
        for (id, ((triple, status), dead)) in program.triples.indices().zip(triples) {
            builder.add_triple(triple, *status, dead, reasons.of_triple(id));
        }
        for (id, label) in program.labels.iter_enumerated() {
            if let Body::Hole(span) = label.body {
                let (from, to) = (builder.places_of[&id], builder.loose_end("...", HOLE, span));
                builder
                    .add_arrow(from, to, Mark::Triple(Status::Unfinished), span)
                    .commands
                    .push("...".into());
            }
        }
        for finding in &report.findings {
            let Some(&place) = finding.label.and_then(|label| builder.places_of.get(&label)) else {
                continue;
            };
            match &finding.kind {
                FindingKind::Gap(gap) => {
                    let missing = gap.missing.as_ref().map(|missing| liffig_syntax::print(missing, program));
                    let to = builder.loose_end("gap", "No guard covers this case.", finding.span);
                    let arrow = builder.add_arrow(place, to, Mark::Gap, finding.span);
                    arrow.guard = missing.unwrap_or_else(|| "otherwise".into());
                    arrow.reason = reasons.coded(finding.span, "uncovered-guard");
                }
                FindingKind::UnreachableLabel => {
                    builder.diagram.places[place].unreachable =
                        reasons.coded(finding.span, "unreachable-label");
                }
                _ => {}
            }
        }
        builder.diagram
    }

    /// Takes out the gaps with their loose ends, and returns their arrows.
    pub fn remove_gaps(&mut self) -> Vec<Arrow> {
        let gaps = self.arrows.split_off(self.arrows.partition_point(|arrow| arrow.mark != Mark::Gap));
        self.places.truncate(self.places.len() - gaps.len());
        gaps
    }

    /// The marks that occur, for a legend.
    pub fn marks(&self) -> Vec<Mark> {
        use Status::*;
        let all = [Proved, False, Unproved, Unfinished, Pending]
            .map(Mark::Triple)
            .into_iter()
            .chain([Mark::Dead, Mark::Gap]);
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
        for (id, label) in program.labels.iter_enumerated().filter(|(id, _)| !is_mere_name[*id]) {
            let kind = if label.is_halt { PlaceKind::Halt } else { PlaceKind::Label };
            let place = builder.add_place(
                &label.name,
                kind,
                &one_line(program, label.assertion.span),
                label.name_span,
            );
            builder.diagram.places[place].is_label = true;
            builder.places_of.insert(id, place);
        }
        builder.diagram.start = program.start.map(|start| builder.places_of[&start]);
        builder
    }

    fn add_place(&mut self, name: &str, kind: PlaceKind, detail: &str, span: Span) -> usize {
        let line = self.lines.number(span.start);
        self.diagram.places.push(Place {
            name: name.into(),
            kind,
            detail: detail.into(),
            is_label: false,
            unreachable: Vec::new(),
            line,
        });
        self.diagram.places.len() - 1
    }

    fn loose_end(&mut self, name: &str, detail: &str, span: Span) -> usize {
        self.add_place(name, PlaceKind::Loose, detail, span)
    }

    fn undeclared(&mut self, name: Span) -> usize {
        self.loose_end(&one_line(self.program, name), "This label is not declared.", name)
    }

    fn plain_return(&mut self, span: Span) -> usize {
        self.add_place("return", PlaceKind::Halt, "The program halts.", span)
    }

    /// Where a `return` leads that must establish `halt`, but does not run its commands.
    fn returning(&mut self, halt: LabelId, span: Span) -> usize {
        let name = &self.program.labels[halt].name;
        let detail = format!("The program halts where {name} holds, without running the commands of {name}.");
        self.add_place(&format!("return {{{name}}}"), PlaceKind::Halt, &detail, span)
    }

    fn add_arrow(&mut self, from: usize, to: usize, mark: Mark, span: Span) -> &mut Arrow {
        let line = self.lines.number(span.start);
        self.diagram.arrows.push_mut(Arrow {
            from,
            to,
            mark,
            guard: String::new(),
            commands: Vec::new(),
            reason: Vec::new(),
            line,
        })
    }

    fn add_triple(&mut self, triple: &Triple, status: Status, dead: Option<Dead>, mut reason: Vec<String>) {
        let from = match (triple.source, triple.form) {
            (Some(source), _) => self.places_of[&source],
            (None, liffig_syntax::Form::Triple { source_name }) => self.undeclared(source_name),
            (None, _) => return,
        };
        let to = match (self.program.target(triple), triple.end) {
            (Some(halt), End::Return) if triple.source == Some(halt) => self.plain_return(triple.end_span),
            (Some(halt), End::Return) if !flow::halts_on_arrival(&self.program.labels[halt]) => {
                self.returning(halt, triple.end_span)
            }
            (Some(target), _) => self.places_of[&target],
            (None, End::Return) => self.plain_return(triple.end_span),
            (None, End::Undeclared(name)) => self.undeclared(name),
            (None, _) => self.loose_end("...", HOLE, triple.end_span),
        };
        let (tests, commands) = triple.commands.split_at(triple.leading_tests().count());
        let texts = |commands: &[Command]| -> Vec<String> {
            let shown = commands.iter().filter(|command| !matches!(command.kind, CommandKind::Note(_)));
            shown.map(|command| one_line(self.program, command.span)).collect()
        };
        let guard = Some(texts(tests).join("; ")).filter(|guard| guard != "true" || commands.is_empty());
        let commands = texts(commands);
        let lead = if status == Status::Proved { "It is proved, but" } else { "It is" };
        let never = |dead: Dead| format!("{lead} never taken: {}.", dead.because(self.program, triple));
        reason.extend(dead.map(|dead| never(dead).replace('`', "")));
        let mark = if dead.is_some() && status == Status::Proved { Mark::Dead } else { Mark::Triple(status) };
        let arrow = self.add_arrow(from, to, mark, triple.span);
        (arrow.guard, arrow.commands, arrow.reason) = (guard.unwrap_or_default(), commands, reason);
    }
}
