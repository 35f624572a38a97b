//! Which label or triple a cursor means.

use liffig_syntax::lines::{line_end, line_start};
use liffig_syntax::{LabelId, Program, TripleId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Site {
    Label(LabelId),
    Triple(TripleId),
}

impl Site {
    /// All of a triple's line means that triple, and blank space after a block means its label.
    pub fn at(program: &Program, offset: usize) -> Option<Site> {
        let (start, end) = (line_start(&program.text, offset), line_end(&program.text, offset));
        let heading = program.label_at(offset).filter(|id| {
            let label = &program.labels[*id];
            label.name_span.cover(label.assertion.span).touches(offset)
        });
        let next = program.triples.raw.partition_point(|triple| triple.span.start <= offset);
        let before = next.checked_sub(1).filter(|id| program.triples[*id].span.end >= start);
        let after = program.triples.get(next).filter(|triple| triple.span.start <= end).map(|_| next);
        let triple = before.or(after).map(|at| Site::Triple(at.into()));
        heading.map(Site::Label).or(triple).or_else(|| {
            let written = program.text[..offset].trim_end().len();
            let indented = end - program.text[start..end].trim_start().len();
            let near = [offset, indented, written].into_iter().find_map(|at| program.label_at(at));
            near.map(Site::Label)
        })
    }
}
