//! The outline of a program, and searching it by name.

use liffig_syntax::{Def, Form, Label, Program, Span, Variable};

use crate::wording;

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub kind: EntryKind,
    pub detail: String,
    /// Holds `name_span` and the children.
    pub span: Span,
    pub name_span: Span,
    pub children: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Label,
    GuardedCommand,
    Def,
    Procedure,
    Variable,
    Constant,
}

/// Labels with their guarded commands, `def`s and declared variables, in the order of the text and by procedure.
pub fn outline(file: &Program) -> Vec<Entry> {
    let of_program = |program: &Program| {
        let children = own_entries(program);
        let Some(procedure) = &program.procedure else { return children };
        let (before, children): (Vec<_>, Vec<_>) =
            children.into_iter().partition(|it| it.span < procedure.span);
        let span = Span::new(procedure.span.start, program.end_of_text());
        let own =
            entry(&procedure.name, EntryKind::Procedure, wording::head(program).0, span, procedure.name_span);
        before.into_iter().chain([Entry { children, ..own }]).collect()
    };
    file.with_others().flat_map(of_program).collect()
}

fn own_entries(program: &Program) -> Vec<Entry> {
    let labels = program.labels.iter().map(|label| label_entry(program, label));
    let variables = program.variables.iter().filter(|variable| variable.is_declared).map(variable_entry);
    let mut entries: Vec<Entry> = labels.chain(program.defs.iter().map(def_entry)).chain(variables).collect();
    entries.retain(|entry| !entry.name.trim().is_empty() && program.extent.contains(entry.span));
    entries.sort_by_key(|entry| entry.span);
    entries
}

/// Whether the letters of `query` come in `name` in that order, case aside.
pub fn matches_query(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.trim().chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}

fn entry(name: &str, kind: EntryKind, detail: String, span: Span, name_span: Span) -> Entry {
    Entry {
        name: name.to_owned(),
        kind,
        detail,
        span: span.cover(name_span),
        name_span,
        children: Vec::new(),
    }
}

fn label_entry(program: &Program, label: &Label) -> Entry {
    let triples =
        label.triples.iter().map(|id| &program.triples[*id]).filter(|it| label.span.contains(it.span));
    let children = triples.filter(|triple| matches!(triple.form, Form::Guarded { .. })).map(|triple| {
        let name = format!("-> {}", wording::target(program, triple));
        entry(&name, EntryKind::GuardedCommand, wording::commands(program, triple), triple.span, triple.span)
    });
    let assertion = wording::short_assertion(program, label);
    Entry {
        children: children.collect(),
        ..entry(&label.name, EntryKind::Label, assertion, label.span, label.name_span)
    }
}

fn def_entry(def: &Def) -> Entry {
    entry(&def.name, EntryKind::Def, wording::signature(def), def.span, def.name_span)
}

fn variable_entry(variable: &Variable) -> Entry {
    let kind = if variable.is_assigned { EntryKind::Variable } else { EntryKind::Constant };
    entry(&variable.name, kind, variable.type_name(), variable.span, variable.span)
}

#[cfg(test)]
mod tests {
    use liffig_syntax::parse;

    use super::*;
    use crate::fixture::COUNTING;

    #[test]
    fn the_outline_has_declarations_and_labels_with_their_commands() {
        let entries = outline(&parse(&format!("const n\ndef f(b) = b[0] > 0\n{COUNTING}")));
        let line = |entry: &Entry| format!("{} | {}", entry.name, entry.detail);
        assert_eq!(
            entries.iter().map(line).collect::<Vec<_>>(),
            ["n | int", "f | f(b: int[]): bool", "S | n >= 0", "A | 0 <= i <= n", "H | A & i = n"]
        );
        assert_eq!(
            entries[3].children.iter().map(line).collect::<Vec<_>>(),
            ["-> A | i < n; ++i", "-> H | i = n"]
        );
    }

    #[test]
    fn a_procedure_holds_its_own_entries() {
        let entries = outline(&parse(&format!("def d = 1\nproc f(n)\n{COUNTING}proc g(*r)\nH: true")));
        let shape: Vec<_> = entries.iter().map(|entry| (&*entry.name, entry.children.len())).collect();
        assert_eq!(shape, [("d", 0), ("f", 4), ("g", 2)]);
    }

    #[test]
    fn a_query_may_skip_letters_but_not_reorder_them() {
        assert!(matches_query("Narrow", "nrw") && matches_query("Narrow", ""));
        assert!(!matches_query("Narrow", "wn"));
    }
}
