//! Gives every name a C identifier that clashes with nothing.

use std::collections::{BTreeMap, BTreeSet};

use liffig_syntax::{IndexVec, LabelId, Name, ProcId, Program};

use super::runtime;
use crate::helpers::spell;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Variable,
    /// The parameter for a result that the function works on in a local.
    Returned,
    Bound,
    Def,
    /// What `main` knows of a variable.
    Record,
    /// What a procedure knows of the extent of an array.
    Cells,
    /// A name of our own, such as a temporary.
    Made,
}

pub(super) struct Identifiers {
    pub functions: IndexVec<ProcId, String>,
    /// Of the program in hand.
    pub labels: IndexVec<LabelId, String>,
    taken: BTreeSet<String>,
    given: BTreeMap<(Kind, Name), String>,
}

impl Identifiers {
    pub fn new(file: &Program, unnamed: &str) -> Identifiers {
        let mut taken = reserved();
        let mut function = |name: &str| {
            let name = spell(name);
            claim(&mut taken, &if is_in_library(&name) { name + "_" } else { name })
        };
        // A procedure keeps its name even if the file has the same.
        let named: Vec<_> = file.with_others().map(|it| it.name().map(|name| function(name))).collect();
        let functions = named.into_iter().map(|name| name.unwrap_or_else(|| function(unnamed))).collect();
        Identifiers { functions, labels: IndexVec::new(), taken, given: BTreeMap::new() }
    }

    /// Makes `program` the one in hand.
    pub fn enter(&mut self, program: &Program) {
        // In C, labels clash with keywords and macros but not with variables.
        let mut taken_labels = reserved();
        self.labels = program.labels.iter().map(|label| claim(&mut taken_labels, &label.name)).collect();
        // The variables of the last function are out of scope.
        self.given.retain(|(kind, _), identifier| {
            !matches!(kind, Kind::Variable | Kind::Returned | Kind::Bound) || !self.taken.remove(identifier)
        });
        // The program's own names come first, and `j` before `*j`.
        let mut variables: Vec<&Name> = program.variables.iter().map(|variable| &variable.name).collect();
        variables.sort_by_key(|name| name.starts_with('*'));
        for name in variables {
            self.of(Kind::Variable, name);
        }
    }

    /// The same identifier whenever it is asked for.
    pub fn of(&mut self, kind: Kind, name: &str) -> String {
        let bare = name.trim_start_matches(['*', '#']);
        let taken = &mut self.taken;
        let identifier = self.given.entry((kind, name.into())).or_insert_with(|| match kind {
            Kind::Def => claim(taken, &format!("def_{bare}")),
            Kind::Returned => claim(taken, &format!("{bare}_out")),
            Kind::Cells => claim(taken, &format!("cells_{bare}")),
            Kind::Record => claim(taken, &format!("var_{bare}")),
            Kind::Variable if bare != name && taken.contains(bare) => claim(taken, &format!("{bare}_out")),
            Kind::Variable | Kind::Bound | Kind::Made => claim(taken, bare),
        });
        identifier.clone()
    }
}

fn reserved() -> BTreeSet<String> {
    let words = include_str!("reserved.txt").split_whitespace();
    words.chain(runtime::helpers().map(|(name, _)| name)).map(String::from).collect()
}

fn claim(taken: &mut BTreeSet<String>, name: &str) -> String {
    let mut identifier = spell(name);
    if may_be_predefined(&identifier) {
        identifier.push('_');
    }
    while !taken.insert(identifier.clone()) {
        identifier.push('_');
    }
    identifier
}

/// Whether it has the shape of the headers' macros and types: `INT64_MAX`, `PRId64`, `size_t`.
fn may_be_predefined(identifier: &str) -> bool {
    let is_capitals = !identifier.contains(|c: char| c.is_ascii_lowercase());
    let is_format = ["PRI", "SCN"]
        .iter()
        .filter_map(|prefix| identifier.strip_prefix(prefix))
        .any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase() || c == 'X' || c == 'B'));
    (is_capitals && identifier.len() > 4 && identifier.contains('_'))
        || is_format
        || identifier.ends_with("_t")
}

/// Only the functions' names are external, so only they can clash with the library's functions.
fn is_in_library(name: &str) -> bool {
    let without_precision = name.strip_suffix(['f', 'l']).unwrap_or(name);
    include_str!("library.txt").split_whitespace().any(|word| word == name || word == without_precision)
}
