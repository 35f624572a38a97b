//! The places where code is missing. Each is first rewritten as a triple with one plain hole.
//!
//! | written | as |
//! | --- | --- |
//! | a body `...`, or a gap in the guards | a new triple, whose commands and target are open |
//! | `{A} x := 1 {...}` | `{A} x := 1; ... {...}` |
//! | `s := s + ...` | `hole_ := ...; s := s + (hole_)` |

use liffig_check::{FindingKind, Report};
use liffig_layout::{NewTriple, add_triple};
use liffig_syntax::{
    Body, CommandKind, Edit, End, ExprKind, LabelId, Program, Span, TripleId, apply_edits, print,
};

use crate::site::{is_guard, named_targets};

/// Stands for the value that a command lacks.
pub(crate) const MISSING_VALUE: &str = "hole_";

#[derive(Clone)]
pub struct Opening {
    /// The hole, or the name of the label that has a gap.
    pub span: Span,
    pub label: LabelId,
    /// `None` for one that the edits add.
    triple: Option<TripleId>,
    edits: Vec<Edit>,
}

impl Opening {
    /// The program as rewritten, and the triple that has the hole.
    pub(crate) fn prepared(&self, program: &Program) -> Option<(Program, TripleId)> {
        let prepared = program.edited(&apply_edits(&program.text, &self.edits));
        let triple = self.triple.or_else(|| prepared.labels.get(self.label)?.triples.last().copied())?;
        Some((prepared, triple))
    }
}

/// In the order of the text. `report` is of this program.
pub fn openings(program: &Program, report: &Report) -> Vec<Opening> {
    let mut all: Vec<Opening> = program.triples.indices().filter_map(|id| in_triple(program, id)).collect();
    let new_triple = |label, span, guard: Option<String>| {
        let edits =
            add_triple(program, label, &NewTriple { guard: guard.as_deref(), ..NewTriple::default() })?;
        Some(Opening { span, label, triple: None, edits })
    };
    for (id, label) in program.labels.iter_enumerated().filter(|it| !it.1.is_halt) {
        if let Body::Hole(hole) = label.body {
            all.extend(new_triple(id, hole, None));
        }
    }
    for finding in &report.findings {
        if let (FindingKind::Gap(gap), Some(label)) = (&finding.kind, finding.label)
            && let Some(missing) = &gap.missing
        {
            let guard = (missing.kind != ExprKind::Bool(true)).then(|| print(missing, program));
            all.extend(new_triple(label, finding.span, guard));
        }
    }
    all.sort_by_key(|opening| opening.span);
    all
}

fn in_triple(program: &Program, id: TripleId) -> Option<Opening> {
    let triple = &program.triples[id];
    let label = triple.source.filter(|_| !triple.is_broken)?;
    let opening = |span, edits| Some(Opening { span, label, triple: Some(id), edits });
    let Some(hole) = triple.commands.iter().find(|it| it.kind == CommandKind::Hole).map(|it| it.span) else {
        let last = triple.commands.last().filter(|_| triple.end == End::Hole)?;
        return opening(triple.end_span, vec![Edit::insert(last.span.end, "; ...")]);
    };
    let text = program.source(hole).replace('…', "...");
    if is_guard(triple, hole) {
        None
    } else if text == "..." || named_targets(&program.one_line(hole)).is_some() {
        opening(hole, Vec::new())
    } else {
        (text.matches("...").count() == 1).then_some(())?;
        let command = text.replace("...", &format!("({MISSING_VALUE})"));
        opening(hole, vec![Edit::replace(hole, format!("{MISSING_VALUE} := ...; {command}"))])
    }
}
