//! What can be typed at the cursor.

mod labels;
mod templates;
#[cfg(test)]
mod tests;

use liffig_syntax::lines::line_end;
use liffig_syntax::{Builtin, Edit, Lexeme, LexemeKind, Lexer, Program, Span, apply_edits};
use liffig_verify::Prover;
use rustc_hash::FxHashSet;

use crate::layout::fresh_label_name;
use crate::place::{Place, Scan, Section, ends_term};
use crate::{Markup, glossary, wording};
use templates::*;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completions {
    /// What each of them replaces. It is on one line, and ends at the cursor.
    pub span: Span,
    /// The best first.
    pub items: Vec<Completion>,
    /// Nothing but a label can stand here.
    pub wants_label: bool,
    /// The cursor is at the end of a keyword, or of a name that the program has elsewhere.
    pub follows_whole_word: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: String,
    /// A word or two on how it fits here.
    pub remark: Option<&'static str>,
    pub is_best: bool,
    pub documentation: Markup,
    /// Later lines are indented relative to the first, and all end in `\n`.
    pub text: String,
    /// The same with places to fill in, in the snippet syntax that editors share.
    pub snippet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Label,
    Variable,
    Constant,
    Function,
    Keyword,
    Phrase,
    Snippet,
}

impl Completions {
    /// Leaves out what would be in the way. A list that the user has not asked for opens only for a label, or to
    /// finish a word; and after a whole word there is none unless that word can go on.
    pub fn without_noise(mut self, text: &str, is_asked_for: bool) -> Completions {
        let typed = &text[self.span.range()];
        // A capital is typed on purpose: `A` is on its way to a label, not to `axiom`.
        let fits =
            |item: &Completion| item.label.starts_with(typed) || item.label.to_lowercase().starts_with(typed);
        let goes_on = |item: &Completion| fits(item) && item.label.len() > typed.len();
        if self.follows_whole_word && !(is_asked_for && self.items.iter().any(goes_on)) {
            self.items.clear();
        } else if !is_asked_for {
            let is_welcome = self.wants_label || !typed.is_empty();
            self.items.retain(|item| is_welcome && fits(item));
        }
        self
    }
}

impl Completion {
    fn named(name: &str, kind: CompletionKind, detail: String) -> Completion {
        let (label, text, documentation) = (name.to_owned(), name.to_owned(), Markup::default());
        Completion { label, kind, detail, remark: None, is_best: false, documentation, text, snippet: None }
    }
}

/// The prover ranks targets. If it is cancelled, all are still offered.
pub fn completions(program: &Program, offset: usize, prover: &mut Prover) -> Completions {
    let program = program.at(offset);
    let Some(word) = word_at(&program.text, offset) else { return Completions::default() };
    let scan = Scan::of(&program.text[..word.start]);
    let place = scan.place();
    if let Some(phrases) = half_typed_phrases(program, &scan, offset) {
        return phrases;
    }
    let offers = Offers { program, scan: &scan, word };
    let items = match place {
        Place::Nowhere => Vec::new(),
        Place::Item => offers.items(),
        Place::Body => keywords(&BODIES).chain(offers.commands(false)).chain(offers.items()).collect(),
        Place::Command { is_triple_form } => offers.commands(is_triple_form),
        Place::NextGuard => keywords(&[("fi", "fi")]).chain([snippet(GUARDED, "")]).collect(),
        Place::Source => labels::all(program).collect(),
        Place::Target { is_triple_form } => labels::targets(program, word, is_triple_form, prover),
        Place::Type => keywords(&TYPES)
            .chain(keywords(&liffig_syntax::Width::ALL.map(|it| (it.name(), it.name()))))
            .collect(),
        Place::Operand { starts_formula } => offers.operands(starts_formula),
        Place::AfterTerm { in_formula } => {
            let joints = PHRASES.iter().map(|it| phrase(it, true)).chain(keywords(&CONNECTIVES));
            joints.filter(|_| in_formula).chain(keywords(&[("mod", "mod ")])).collect()
        }
    };
    let wants_label = matches!(place, Place::Source | Place::Target { .. });
    let follows_whole_word = offset == word.end && is_whole_word(&program.text, word, &items);
    let completions =
        Completions { span: Span::new(word.start, offset), items, wants_label, follows_whole_word };
    match scan.passed[..] {
        [.., before, star] if star.is("*") && star.span.end == word.start && !ends_term(before) => {
            result_parameters(completions, star)
        }
        _ => completions,
    }
}

/// The word that the cursor is in or after, or an empty one. `None` in a comment, a quotation, a number
/// or a hole.
fn word_at(text: &str, offset: usize) -> Option<Span> {
    let last = Lexer::new(text).take_while(|lexeme| lexeme.span.start < offset).last();
    let Some(lexeme) = last.filter(|lexeme| offset <= lexeme.span.end) else { return Some(Span::at(offset)) };
    match lexeme.kind {
        LexemeKind::Word | LexemeKind::Keyword => Some(lexeme.span),
        _ if lexeme.is_any(&[".", "..."]) => None,
        LexemeKind::Symbol | LexemeKind::Unknown => Some(Span::at(offset)),
        _ => None,
    }
}

fn is_whole_word(text: &str, word: Span, offers: &[Completion]) -> bool {
    let written = &text[word.range()];
    let is_alike = |other: Lexeme| {
        other.text(text) == written && (other.span != word || other.kind == LexemeKind::Keyword)
    };
    offers.iter().any(|offer| offer.label == written) || Lexer::new(text).any(is_alike)
}

/// After a star that is no product, nothing else can follow.
fn result_parameters(mut completions: Completions, star: Lexeme) -> Completions {
    completions.span.start = star.span.start;
    completions.items.retain(|item| item.label.starts_with('*'));
    completions
}

/// The phrases of which one or more whole words have been typed.
fn half_typed_phrases(program: &Program, scan: &Scan, offset: usize) -> Option<Completions> {
    let recent = &scan.passed[scan.passed.len().saturating_sub(6)..];
    recent.windows(2).filter(|pair| ends_term(pair[0])).find_map(|pair| {
        let span = Span::new(pair[1].span.start, offset);
        let fitting = PHRASES.iter().filter(|(_, _, words, _)| words.starts_with(program.source(span)));
        let items: Vec<Completion> = fitting.map(|it| phrase(it, true)).collect();
        (!items.is_empty()).then_some(Completions { span, items, ..Completions::default() })
    })
}

struct Offers<'a> {
    program: &'a Program,
    scan: &'a Scan<'a>,
    word: Span,
}

impl Offers<'_> {
    fn items(&self) -> Vec<Completion> {
        let program = self.program;
        let is_unstated = ["S", "H"].iter().all(|name| program.label_named(name).is_none());
        let start = program.start.map_or("S", |start| &program.labels[start].name);
        let problem = is_unstated.then(|| snippet(PROBLEM, ""));
        let parts = [snippet(BLOCK, &fresh_label_name(program)), snippet(TRIPLE, start)];
        problem.into_iter().chain(parts).chain(keywords(&DECLARATIONS)).collect()
    }

    fn commands(&self, is_triple_form: bool) -> Vec<Completion> {
        if is_triple_form {
            return self
                .operands(true)
                .into_iter()
                .chain(self.procedures())
                .chain(keywords(&COMMANDS))
                .collect();
        }
        let mut variables = self.variables();
        variables.sort_by_key(|variable| variable.kind != CompletionKind::Variable);
        keywords(&ENDS).chain(variables).chain(self.procedures()).chain(keywords(&COMMANDS)).collect()
    }

    fn procedures(&self) -> impl Iterator<Item = Completion> {
        self.program.callees.iter().filter_map(|callee| {
            let procedure = callee.procedure.as_ref()?;
            let labels = [callee.start, callee.halt].into_iter().flatten().map(|label| &callee.labels[label]);
            let contract: Vec<String> = labels
                .map(|it| wording::wrapped(&format!("{}: {}", it.name, callee.one_line(it.assertion.span))))
                .collect();
            Some(Completion {
                documentation: Markup::default().code(contract.join("\n")),
                ..self.call(&procedure.name, callee.one_line(procedure.span), true)
            })
        })
    }

    fn operands(&self, starts_formula: bool) -> Vec<Completion> {
        let program = self.program;
        let bound = self
            .scan
            .bound_names()
            .map(|name| Completion::named(name, CompletionKind::Variable, "bound".to_owned()));
        let mut items: Vec<Completion> = bound.chain(self.variables()).collect();
        if starts_formula {
            items.extend(
                labels::all(program).filter(|label| Some(&*label.label) != self.scan.asserted_label()),
            );
        }
        items.extend(program.defs.iter().map(|def| Completion {
            documentation: Markup::default().code(wording::wrapped(&program.one_line(def.span))),
            ..self.call(&def.name, wording::signature(def), !def.parameters.is_empty())
        }));
        items.extend(Builtin::ALL.map(|builtin| Completion {
            documentation: Markup::default().words(glossary::builtin(builtin).words),
            ..self.call(builtin.name(), glossary::builtin(builtin).form.to_owned(), true)
        }));
        items.extend(keywords(&TRUTHS).chain(keywords(&AGGREGATES)));
        match self.scan.section {
            Section::Commands | Section::TripleCommands if self.scan.follows(&[":="]) => {
                items.extend(keywords(&[CHOICE]))
            }
            Section::Assertion | Section::Note => items.extend(keywords(&[OLD])),
            _ => {}
        }
        if starts_formula {
            items.extend(keywords(&FORMULAS).chain(PHRASES.iter().map(|it| phrase(it, false))));
        }
        let mut seen = FxHashSet::default();
        items.retain(|item| seen.insert(item.label.clone()));
        items
    }

    fn call(&self, name: &str, detail: String, has_arguments: bool) -> Completion {
        let needs_brackets = has_arguments && !self.program.text[self.word.end..].starts_with('(');
        let snippet = needs_brackets.then(|| format!("{name}($0)"));
        Completion { snippet, ..Completion::named(name, CompletionKind::Function, detail) }
    }

    fn variables(&self) -> Vec<Completion> {
        // With some name in the word's place, a formula that lacks its last operand can be read, and a half-typed
        // word is no variable.
        const STAND_IN: &str = "_at_the_cursor";
        let is_whole = self.word.start == self.word.end && !self.program.has_errors();
        let stand_in = format!("{STAND_IN}{}", self.missing_brackets());
        let filled = (!is_whole).then(|| {
            self.program.edited(&apply_edits(&self.program.text, &[Edit::replace(self.word, stand_in)]))
        });
        let variables = filled.as_ref().unwrap_or(self.program).variables.iter();
        let completions = variables.filter(|variable| !variable.name.contains(STAND_IN)).map(|variable| {
            let kind = if variable.is_assigned { CompletionKind::Variable } else { CompletionKind::Constant };
            Completion::named(&variable.name, kind, wording::declaration(variable))
        });
        completions.collect()
    }

    /// What closes the brackets that are open at the cursor, unless the rest of the line closes any.
    fn missing_brackets(&self) -> String {
        let text = &*self.program.text;
        if text[self.word.end..line_end(text, self.word.end)].contains([')', ']']) {
            return String::new();
        }
        self.scan.closing_brackets()
    }
}
