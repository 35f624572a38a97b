//! What may be typed at the cursor, judged by the words before it alone: half-typed text seldom parses.

use liffig_syntax::lines::{is_line_break, line_end};
use liffig_syntax::{Lexeme, LexemeKind, Lexer, opens_item};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// In a comment or prose, or where a new name is being made up.
    Nowhere,
    /// Where a block, a triple or a declaration may start.
    Item,
    /// Under an assertion: its body, or the next item.
    Body,
    Command {
        is_triple_form: bool,
    },
    /// After a whole guarded command.
    NextGuard,
    /// In the first braces of a triple.
    Source,
    Target {
        is_triple_form: bool,
    },
    Type,
    /// Where a term starts; perhaps a whole formula.
    Operand {
        starts_formula: bool,
    },
    AfterTerm {
        in_formula: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Top,
    Assertion,
    Measure,
    Body,
    Guard,
    Commands,
    Note,
    Goto,
    Ended,
    Source,
    TripleCommands,
    Target,
    Names,
    Type,
    DefHead,
    Definition,
}

/// How far a reading of the text has got.
pub struct Scan<'a> {
    text: &'a str,
    pub section: Section,
    /// The lexemes of the current item.
    pub passed: Vec<Lexeme>,
    pub open_brackets: Vec<&'static str>,
    pub is_in_if: bool,
    /// The names in scope, each with the depth of brackets at which it was bound.
    bound: Vec<(&'a str, usize)>,
    is_binding: bool,
}

const BEFORE_FORMULA: [&str; 17] =
    [":", "&", "and", "or", "||", "|", "▯", "not", "!", "=>", "<=>", "(", "{", "if", "axiom", "]", "->"];

impl<'a> Scan<'a> {
    /// Reads all of `text`, which ends where the word under the cursor starts.
    pub fn of(text: &'a str) -> Scan<'a> {
        let mut scan = Scan {
            text,
            section: Section::Top,
            passed: Vec::new(),
            open_brackets: Vec::new(),
            is_in_if: false,
            bound: Vec::new(),
            is_binding: false,
        };
        let mut lexemes = Lexer::new(text).filter(|lexeme| !lexeme.is_trivia()).peekable();
        while let Some(mut lexeme) = lexemes.next() {
            let is_label =
                lexeme.is_word() && lexemes.peek().is_some_and(|next| next.is(":") && !next.starts_line);
            if lexeme.starts_line {
                let line = &text[lexeme.span.start..line_end(text, lexeme.span.start)];
                if is_heading(line) {
                    while lexemes.next_if(|next| !next.starts_line).is_some() {}
                    scan.start_item(Section::Top);
                    continue;
                }
                // Just before the cursor, the word is taken for what it most likely is.
                let is_last = lexemes.peek().is_none() && lexeme.span.start + line.len() == text.len();
                let next = if is_last && !scan.is_in_if { "x" } else { "" };
                lexeme = as_declaration(lexeme, &format!("{line}{next}"));
                scan.start_line(lexeme, is_label, starts_with_note(line));
            }
            scan.take(lexeme);
        }
        if scan.is_on_new_line() {
            scan.end_line();
        }
        scan
    }

    pub fn bound_names(&self) -> impl Iterator<Item = &'a str> {
        self.bound.iter().rev().map(|(name, _)| *name)
    }

    /// The label in whose assertion the cursor is.
    pub fn asserted_label(&self) -> Option<&'a str> {
        self.passed.first().filter(|_| self.section == Section::Assertion).map(|name| name.text(self.text))
    }

    pub fn follows(&self, plain: &[&str]) -> bool {
        self.passed.last().is_some_and(|last| last.is_any(plain))
    }

    pub fn place(&self) -> Place {
        let follows = |plain: &[&str]| self.follows(plain);
        match self.section {
            Section::Top | Section::Ended if !self.is_in_if && self.is_on_new_line() => Place::Item,
            Section::Ended if self.is_in_if => Place::NextGuard,
            Section::DefHead if follows(&[":"]) && self.passed[0].text(self.text) == "proc" => Place::Type,
            Section::Top | Section::Ended | Section::Names | Section::DefHead => Place::Nowhere,
            Section::Body => Place::Body,
            Section::Source => Place::Source,
            Section::Goto => Place::Target { is_triple_form: false },
            Section::Target => Place::Target { is_triple_form: true },
            Section::Type if follows(&[":"]) => Place::Type,
            Section::Type => Place::Nowhere,
            Section::Commands if follows(&["->", ";", "}"]) => Place::Command { is_triple_form: false },
            Section::Commands if follows(&["..."]) && self.is_in_if => Place::NextGuard,
            Section::Commands if follows(&["..."]) && self.is_on_new_line() => Place::Item,
            Section::TripleCommands if follows(&[";", "}"]) => Place::Command { is_triple_form: true },
            _ if self.is_binding => Place::Nowhere,
            _ => self.place_in_expression(),
        }
    }

    fn place_in_expression(&self) -> Place {
        let in_formula = !matches!(self.section, Section::Commands | Section::Measure);
        let [.., before, last] = self.passed[..] else {
            return Place::Operand { starts_formula: in_formula };
        };
        let words = (before.text(self.text), last.text(self.text));
        match words {
            ("such", "that") | (",", "with") => Place::Operand { starts_formula: true },
            ("permutation" | ".", "of") | ("other", "than") | (_, "in") => {
                Place::Operand { starts_formula: false }
            }
            _ if last.is_word() && ends_term(before) && !self.is_separator(self.passed.len() - 2) => {
                Place::Nowhere
            }
            _ if ends_term(last) && !self.is_separator(self.passed.len() - 1) => {
                Place::AfterTerm { in_formula }
            }
            _ => {
                let starts_body = self.section == Section::Definition && last.is("=") && before.is(")");
                Place::Operand { starts_formula: in_formula && (last.is_any(&BEFORE_FORMULA) || starts_body) }
            }
        }
    }

    /// What closes the brackets that are open.
    pub fn closing_brackets(&self) -> String {
        self.open_brackets.iter().rev().map(|open| if *open == "(" { ')' } else { ']' }).collect()
    }

    /// Whether this lexeme ends a `[]` that stands for `|`.
    fn is_separator(&self, index: usize) -> bool {
        matches!(self.passed[..=index], [.., before, open, close]
            if open.is("[") && close.is("]") && (open.starts_line || before.span.end < open.span.start))
    }

    fn is_on_new_line(&self) -> bool {
        self.passed.last().is_none_or(|last| self.text[last.span.end..].contains(is_line_break))
    }

    fn start_line(&mut self, first: Lexeme, is_label: bool, has_note: bool) {
        if first.continues_formula(self.text) && !(self.is_in_if && first.is("|")) {
            return;
        }
        self.end_line();
        let section = match first.plain {
            _ if is_label && !self.follows(&["?"]) => Section::Assertion,
            "def" => Section::DefHead,
            "axiom" => Section::Definition,
            "var" | "const" => Section::Names,
            "{" if !self.takes_note(has_note) => Section::Top,
            _ => return,
        };
        self.start_item(section);
    }

    /// Whether a `{` that starts the next line opens a note. `is_long` says that more than a name follows it.
    pub fn takes_note(&self, is_long: bool) -> bool {
        match self.section {
            Section::Commands => self.follows(&["->", ";", "}"]),
            Section::Body | Section::TripleCommands => is_long,
            _ => false,
        }
    }

    fn start_item(&mut self, section: Section) {
        self.passed.clear();
        self.open_brackets.clear();
        self.is_in_if = false;
        self.enter(section);
    }

    fn end_line(&mut self) {
        let goes_on =
            !self.open_brackets.is_empty() || self.passed.last().is_some_and(|last| !ends_term(*last));
        match self.section {
            _ if goes_on => {}
            Section::Assertion | Section::Measure => self.enter(Section::Body),
            Section::Names | Section::Type | Section::DefHead | Section::Definition => {
                self.enter(Section::Top)
            }
            _ => {}
        }
    }

    fn enter(&mut self, section: Section) {
        self.section = section;
        self.bound.clear();
        self.is_binding = false;
    }

    fn take(&mut self, lexeme: Lexeme) {
        use Section::*;
        self.passed.push(lexeme);
        self.bind(lexeme);
        let next = match (self.section, lexeme.plain) {
            (_, "goto") => Goto,
            (Target, "}") if !self.passed.iter().nth_back(2).is_some_and(|it| it.is("{")) => TripleCommands,
            (_, "fi") | (Target, "}") => Top,
            (Goto, _) | (Commands | Body, "return") => Ended,
            (_, "if") => Guard,
            (Body, "decreases") => Measure,
            (Top, "{") => Source,
            (Source, "}") => TripleCommands,
            (TripleCommands, "{") => Target,
            (Commands | Body, "{") => Note,
            (Guard, "->") | (Note, "}") | (Body, _) => Commands,
            (Commands | Ended, "|" | "▯") if self.open_brackets.is_empty() => Guard,
            (Commands | Ended, "]") if self.is_separator(self.passed.len() - 1) => Guard,
            (Names, ":") => Type,
            (DefHead, "=" | ":=") => return self.section = Definition,
            _ => return,
        };
        self.is_in_if = lexeme.is("if") || (self.is_in_if && !lexeme.is("fi"));
        self.open_brackets.clear();
        self.enter(next);
    }

    /// Keeps track of brackets, and of the names that quantifiers and `def`s bind.
    fn bind(&mut self, lexeme: Lexeme) {
        let word = lexeme.text(self.text);
        let before = self.passed.iter().nth_back(1).map_or("", |before| before.text(self.text));
        if let [.., aggregate, name, _] = self.passed[..]
            && (word == "in" || lexeme.is("in"))
            && name.is_word()
            && matches!(aggregate.text(self.text), "sum" | "product" | "count" | "max" | "min")
        {
            self.bound.push((name.text(self.text), self.open_brackets.len()));
        }
        match (before, word, lexeme.plain) {
            (_, _, "(" | "[") => self.open_brackets.push(lexeme.plain),
            (_, _, ")" | "]") => {
                self.open_brackets.pop();
                self.bound.retain(|(_, depth)| *depth <= self.open_brackets.len());
            }
            (_, _, ";") => self.bound.clear(),
            (_, _, "forall" | "exists") | ("for", "all", _) | ("there", "exist", _) => self.is_binding = true,
            (_, "in" | "such", _) | (_, _, ":" | "in") => self.is_binding = false,
            _ if lexeme.is_word() && self.is_binding => self.bound.push((word, self.open_brackets.len())),
            _ if lexeme.is_word() && self.section == Section::DefHead && !self.open_brackets.is_empty() => {
                self.bound.push((word, 0))
            }
            _ => {}
        }
    }
}

/// `proc` and `lemma` are names too. Where one opens its `line`, that is laid out as a `def` or an axiom is.
pub fn as_declaration(first: Lexeme, line: &str) -> Lexeme {
    let mut lexemes = Lexer::new(line).filter(|lexeme| !lexeme.is_trivia());
    match lexemes.next().filter(|word| opens_item(line, *word, lexemes)).map(|word| word.text(line)) {
        Some("proc") => Lexeme { kind: LexemeKind::Keyword, plain: "def", ..first },
        Some(_) => Lexeme { kind: LexemeKind::Keyword, plain: "axiom", ..first },
        None => first,
    }
}

/// One of the two headings of triple form, or its dashes.
pub fn is_heading(line: &str) -> bool {
    let line = line.trim();
    let is_dashes = line.starts_with("---") && line.bytes().all(|byte| byte == b'-');
    is_dashes || ["Label declarations", "Triples"].iter().any(|heading| heading.eq_ignore_ascii_case(line))
}

/// Whether it starts with a brace and more than a name.
pub fn starts_with_note(line: &str) -> bool {
    let mut lexemes = Lexer::new(line);
    lexemes.next().is_some_and(|first| first.is("{")) && lexemes.nth(1).is_some_and(|third| !third.is("}"))
}

pub fn ends_term(lexeme: Lexeme) -> bool {
    matches!(lexeme.kind, LexemeKind::Word | LexemeKind::Number | LexemeKind::Quotation)
        || lexeme.is_any(&[")", "]", "true", "false", "..."])
}
