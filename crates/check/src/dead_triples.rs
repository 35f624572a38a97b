//! Which triples no run takes, going by a report's findings.

use liffig_syntax::{End, IndexVec, Program, Triple, TripleId};

use crate::{Contradiction, FindingKind, Report};

/// Why no run takes a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dead {
    Guard,
    /// No state fits the assertion that it starts from.
    Assertion,
    /// The label that it starts from cannot be reached.
    Source,
    /// The label that it goes to cannot be reached, and no finding says more.
    Target,
}

impl Report {
    pub fn dead_triples(&self, program: &Program) -> IndexVec<TripleId, Option<Dead>> {
        let mut dead_guards = program.per_triple(false);
        let mut contradictory = program.per_label(false);
        let mut unreachable = contradictory.clone();
        for finding in &self.findings {
            match (&finding.kind, finding.label, finding.triple) {
                (FindingKind::UnreachableGuard, _, Some(triple)) => dead_guards[triple] = true,
                (FindingKind::Contradiction(Contradiction::Assertion), Some(label), _) => {
                    contradictory[label] = true
                }
                (FindingKind::UnreachableLabel, Some(label), _) => unreachable[label] = true,
                _ => {}
            }
        }
        let why = |(triple, has_dead_guard): (&Triple, bool)| match (triple.source?, triple.end) {
            _ if has_dead_guard => Some(Dead::Guard),
            (source, _) if contradictory[source] => Some(Dead::Assertion),
            (source, _) if unreachable[source] => Some(Dead::Source),
            (_, End::Goto(target, _)) if unreachable[target] => Some(Dead::Target),
            _ => None,
        };
        program.triples.iter().zip(dead_guards).map(why).collect()
    }
}

impl Dead {
    /// A clause about `triple`, to follow "is never taken".
    pub fn because(self, program: &Program, triple: &Triple) -> String {
        let source = triple.source.map_or("its label", |label| &program.labels[label].name);
        match self {
            Dead::Guard => format!("its guard can never hold at `{source}`"),
            Dead::Assertion => format!("no state fits the assertion of `{source}`"),
            Dead::Source => format!("`{source}` cannot be reached"),
            Dead::Target => "no run gets to it".to_owned(),
        }
    }
}
