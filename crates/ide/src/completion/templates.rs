//! The fixed things that completion offers. In a template, `${1:text}` is a place to fill in and `$0` the last.

use liffig_syntax::Phrase;

use super::{Completion, CompletionKind};
use crate::{Markup, glossary};

/// A label and its template.
pub type Template = (&'static str, &'static str);

pub const PROBLEM: Template = ("problem statement", "S: ${1:...}\n  ${3:...}\nH: ${2:...}\n  return");
pub const BLOCK: Template = ("block", "${1:NAME}: ${2:...}\n  if ${3:true} -> ${4:...}\n  fi");
pub const TRIPLE: Template = ("triple", "{${1:NAME}} ${2:...} {${3:...}}");
pub const GUARDED: Template = ("guarded command", "| ${1:true} -> ${2:...}");

pub const DECLARATIONS: [Template; 6] = [
    ("proc", "proc ${1:name}(${2:x})\nS: ${3:...}\n  ${5:...}\nH: ${4:...}\n  return"),
    ("def", "def ${1:f}(${2:x}) = ${3:...}"),
    ("axiom", "axiom "),
    ("lemma", "lemma "),
    ("var", "var "),
    ("const", "const "),
];
pub const BODIES: [Template; 2] = [("if", "if ${1:true} -> ${2:...}\nfi"), ("decreases", "decreases ")];
pub const ENDS: [Template; 2] = [("goto", "goto "), ("return", "return")];
pub const COMMANDS: [Template; 3] =
    [("print", "print "), ("swap", "swap(${1:a}, ${2:i}, ${3:j})"), ("skip", "skip")];
pub const TRUTHS: [Template; 2] = [("true", "true"), ("false", "false")];
pub const FORMULAS: [Template; 3] = [
    ("not", "not "),
    ("forall", "forall ${1:k} in ${2:lo}..${3:hi}: ${4:...}"),
    ("exists", "exists ${1:k} in ${2:lo}..${3:hi}: ${4:...}"),
];
pub const AGGREGATES: [Template; 2] = [
    ("sum", "sum ${1:k} in ${2:lo}..${3:hi}: ${4:...}"),
    ("count", "count ${1:k} in ${2:lo}..${3:hi}: ${4:...}"),
];
pub const CHOICE: Template = ("any", "any in ${1:lo}..${2:hi}");
pub const OLD: Template = ("old", "old($0)");
pub const CONNECTIVES: [Template; 2] = [("and", "and "), ("or", "or ")];
pub const TYPES: [Template; 3] = [("int", "int"), ("real", "real"), ("bool", "bool")];

/// The words of each phrase, with a subject for when none is written yet, and what follows them.
pub const PHRASES: [(Phrase, &str, &str, &str); 5] = [
    (Phrase::Sorted, "${1:a}[${2:m}..${3:n}] ", "is sorted", ""),
    (Phrase::Allocated, "${1:a}[${2:m}..${3:n}] ", "is allocated", ""),
    (Phrase::Permutation, "${1:a} ", "is a permutation of", " $0"),
    (Phrase::OnlyElements, "${1:a}[${2:m}..${3:n}] ", "contains no elements other than", " $0"),
    (Phrase::Printed, "${1:e} ", "has been printed", ""),
];

pub fn keywords(templates: &[Template]) -> impl Iterator<Item = Completion> {
    templates.iter().map(|(word, template)| Completion {
        documentation: glossary::word(word).map(glossary::Meaning::markup).unwrap_or_default(),
        ..filled(word, CompletionKind::Keyword, template, word)
    })
}

/// `name` stands where the template has a label.
pub fn snippet((label, template): Template, name: &str) -> Completion {
    let template = template.replace("NAME", name);
    let text = without_places(&template);
    Completion {
        documentation: Markup::default().code(&text),
        ..filled(label, CompletionKind::Snippet, &template, &text)
    }
}

pub fn phrase(&(phrase, subject, words, rest): &(Phrase, &str, &str, &str), has_subject: bool) -> Completion {
    let template = format!("{}{words}{rest}", if has_subject { "" } else { subject });
    Completion {
        detail: glossary::phrase(phrase).form.to_owned(),
        documentation: Markup::default().words(glossary::phrase(phrase).words),
        ..filled(words, CompletionKind::Phrase, &template, &without_places(&template))
    }
}

/// `text` is for clients that take no snippets.
pub fn filled(label: &str, kind: CompletionKind, template: &str, text: &str) -> Completion {
    let (text, snippet) =
        if template.contains('$') { (text, Some(template.to_owned())) } else { (template, None) };
    Completion { text: text.to_owned(), snippet, ..Completion::named(label, kind, String::new()) }
}

fn without_places(template: &str) -> String {
    let template = template.replace("$0", "");
    let mut parts = template.split("${");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, place| {
        text + &place.split_once(':').map_or(place, |(_, rest)| rest).replacen('}', "", 1)
    })
}
