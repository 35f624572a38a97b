//! Bodies with the control structures of other languages: loops, `else`, and an `if` among commands.

use std::ops::Range;

use super::paths::{Added, flatten};
use super::words::{Words, conjunct, negation, none_of, with_words};
use crate::lexer::Kind;

const MOST_NESTED: usize = 8;
const CLOSERS: [&str; 6] = ["fi", "od", "end", "endif", "endwhile", "done"];
const ALTERNATIVES: [&str; 4] = ["else", "elif", "elsif", "elseif"];
const LOOP_CLAUSES: [&str; 3] = ["invariant", "decreases", "modifies"];

const LOOP: &str = "Liffig has no loop command: a loop is a label, and guarded commands that go back to it.";
const ELSE: &str =
    "Liffig has no `then` or `else`: write `if g -> … | h -> … fi`, with a guard for each case.";
const NESTED: &str = "`if` must be the whole body of a label: no command stands before, around or after it.";
const ASSUME: &str = "Liffig has no `assume`: make it a guard, or put it in the start assertion.";

pub(super) const VAR: &str =
    "Expected only the assignment: a variable needs no declaration, and `var` gives no value.";

pub(super) type Arms = Vec<(String, Vec<Statement>)>;

pub(super) enum Statement {
    Command(String),
    Choice(Arms),
    Loop(Loop),
}

#[derive(Default)]
pub(super) struct Loop {
    pub arms: Arms,
    pub invariants: Vec<String>,
    pub measure: Option<String>,
}

pub(super) struct Restructured {
    /// The lexeme that Liffig has no place for, and why. `None` if there is no such.
    pub foreign: Option<(usize, &'static str)>,
    pub body: String,
    pub added: Vec<Added>,
}

/// `None` unless the body is well formed in some language. `results` receive what a `return` is given.
pub(super) fn restructure(words: Words, label: &str, indent: &str, results: &str) -> Option<Restructured> {
    let mut parser = Parser { words, at: 0, depth: 0, foreign: None, results };
    let statements = parser.sequence(None).filter(|_| parser.at == words.len())?;
    let (body, added) = flatten(&statements, label, indent)?;
    Some(Restructured { foreign: parser.foreign, body, added })
}

struct Parser<'a> {
    words: Words<'a>,
    at: usize,
    depth: usize,
    foreign: Option<(usize, &'static str)>,
    results: &'a str,
}

impl Parser<'_> {
    fn peek(&self) -> &str {
        self.words.at(self.at)
    }

    fn eat(&mut self, any: &[&str]) -> bool {
        let is_there = any.contains(&self.peek());
        self.at += usize::from(is_there);
        is_there
    }

    fn note(&mut self, at: usize, message: &'static str) {
        if self.foreign.is_none_or(|(_, noted)| message == LOOP && noted != LOOP) {
            self.foreign = Some((at, message));
        }
    }

    fn separator_length(&self, at: usize) -> usize {
        match self.words.at(at) {
            "|" | "▯" | "□" | "⫿" => 1,
            "[" if self.words.at(at + 1) == "]" => 2,
            _ => 0,
        }
    }

    fn ends_sequence(&self, at: usize) -> bool {
        let word = self.words.at(at);
        let is_variable = matches!(self.words.at(at + 1), ":=" | "=");
        matches!(word, "" | "}")
            || (!is_variable && (CLOSERS.contains(&word) || ALTERNATIVES.contains(&word)))
    }

    fn column(&self, at: usize) -> usize {
        crate::lines::indentation(self.words.text, self.words.lexemes[at].span.start).len()
    }

    /// Up to a closer, or to a line that is indented no more than `margin`.
    fn sequence(&mut self, margin: Option<usize>) -> Option<Vec<Statement>> {
        self.depth = Some(self.depth + 1).filter(|depth| *depth <= MOST_NESTED)?;
        let mut statements = Vec::new();
        while !self.ends_sequence(self.at)
            && self.separator_length(self.at) == 0
            && !margin.is_some_and(|margin| self.words.starts_line(self.at) && self.column(self.at) <= margin)
        {
            if matches!(statements.last(), Some(Statement::Choice(_))) || (self.peek() == "if" && self.at > 0)
            {
                self.note(self.at, NESTED);
            }
            let mut next = self.statement()?;
            if let [Statement::Loop(it)] = &mut next[..] {
                while statements.pop_if(|note| it.takes_in(note)).is_some() {}
            }
            statements.extend(next);
            self.eat(&[";"]);
        }
        self.depth -= 1;
        Some(statements)
    }

    /// Some stand for two, or for none.
    fn statement(&mut self) -> Option<Vec<Statement>> {
        let (words, start) = (self.words, self.at);
        let is_variable = matches!(words.at(start + 1), ":=" | "=" | "," | "[");
        if self.eat(&["if"]) {
            return Some(vec![Statement::Choice(if self.has_arrow() {
                self.arms()?
            } else {
                self.branches()?
            })]);
        }
        if !is_variable && self.peek() == "for" {
            return self.counting_loop().map(Vec::from);
        }
        if !is_variable && self.eat(&["do", "while"]) {
            self.note(start, LOOP);
            let it = if self.has_arrow() {
                Loop { arms: self.arms()?, ..Loop::default() }
            } else {
                let guard = self.condition()?;
                self.loop_body(guard, start)?
            };
            return Some(vec![Statement::Loop(it)]);
        }
        if !is_variable && self.eat(&["assume"]) {
            self.note(start, ASSUME);
            let formula = self.command()?;
            return Some(vec![Statement::Choice(vec![(words.source(formula).to_owned(), Vec::new())])]);
        }
        let Range { end, .. } = self.command()?;
        let commands = match words.at(start) {
            "var" | "int" | "long" | "bool" | "double" if words.is_name(start + 1) => {
                self.note(start, VAR);
                initialisations(Words { lexemes: &words.lexemes[start + 1..end], ..words })
            }
            // Python's docstring.
            _ if words.lexemes[start..end].iter().all(|it| it.kind == Kind::Quotation) => Vec::new(),
            "return" if start + 1 < end && !self.results.is_empty() => {
                vec![format!("{} := {}", self.results, words.source(start + 1..end)), "return".to_owned()]
            }
            _ => vec![words.source(start..end).to_owned()],
        };
        Some(commands.into_iter().map(Statement::Command).collect())
    }

    /// Dafny's clauses, and then what the loop at `owner` repeats.
    fn loop_body(&mut self, guard: String, owner: usize) -> Option<Loop> {
        let mut it = Loop::default();
        while self.eat(&LOOP_CLAUSES) {
            let start = self.at;
            self.at = self.words.until(start, &[&LOOP_CLAUSES[..], &["{", ";", "do"]].concat());
            let clause = self.words.source(start..self.at).to_owned();
            match self.words.before(start) {
                "invariant" => it.invariants.push(clause),
                "decreases" => it.measure = Some(clause),
                _ => {}
            }
            self.eat(&[";"]);
        }
        it.arms = vec![(guard, self.block(owner)?)];
        self.close();
        Some(it)
    }

    /// A `for` of Pascal, C or Python: its first assignment, and its loop.
    fn counting_loop(&mut self) -> Option<[Statement; 2]> {
        let (words, start) = (self.words, self.at);
        self.note(start, LOOP);
        let (first, guard, step) = if words.at(start + 1) == "(" {
            let test = words.until(start + 2, &[";"]);
            let step = words.until(test + 1, &[";"]);
            self.at = words.skip(start + 1).filter(|end| step + 1 < *end)?;
            let first = start + 2 + usize::from(words.at(start + 2) == "int");
            [first..test, test + 1..step, step + 1..self.at - 1].map(|it| words.source(it).to_owned()).into()
        } else {
            let (name, from) = (words.at(start + 1), start + 3);
            self.at = words.until(from, &[&LOOP_CLAUSES[..], &["do", "{", ":"]].concat());
            let (low, high, sign, step) = if words.at(from) == "range" {
                let comma = words.until(from + 2, &[","]);
                // A third argument is a step.
                (words.at(comma) != "," || words.at(words.until(comma + 1, &[","])) != ",").then_some(())?;
                let (low, high) = if words.at(comma) == "," {
                    (words.source(from + 2..comma), comma + 1)
                } else {
                    ("0", from + 2)
                };
                (low, high..self.at - 1, "<", "++")
            } else {
                let to = Some(words.until(from, &["to", "downto", ".."])).filter(|to| *to < self.at)?;
                // Dafny's, which alone has braces, stops short of its upper bound.
                let is_dafny = words.at(to) != ".." && !matches!(words.at(self.at), "do" | ":");
                let (sign, step) = match (words.at(to), is_dafny) {
                    ("downto", true) => return None,
                    ("downto", false) => (">=", "--"),
                    (_, true) => ("<", "++"),
                    (_, false) => ("<=", "++"),
                };
                (words.source(from..to), to + 1..self.at, sign, step)
            };
            (
                format!("{name} := {low}"),
                format!("{name} {sign} {}", words.source(high)),
                format!("{step}{name}"),
            )
        };
        let mut it = self.loop_body(guard, start)?;
        let body = &mut it.arms[0].1;
        // After a jump it could not be reached.
        if !matches!(body.last(), Some(Statement::Command(last)) if matches!(&**last, "return" | "break")) {
            body.push(Statement::Command(step));
        }
        Some([Statement::Command(first), Statement::Loop(it)])
    }

    fn command(&mut self) -> Option<Range<usize>> {
        let (words, start) = (self.words, self.at);
        // An `if` within a command is a conditional term, and has the next `else`.
        let mut conditionals = 0usize;
        let mut ends = |at: usize| {
            conditionals += usize::from(words.at(at) == "if" && !words.starts_line(at));
            if words.at(at) == "else" && conditionals > 0 {
                conditionals -= 1;
                return false;
            }
            let starts_arm = self.separator_length(at) > 0
                && words.at(words.until(at + self.separator_length(at), &["->", ";"])) == "->";
            let is_next_line = words.starts_line(at)
                && (words.follows_operand(at)
                    || words.before(at).ends_with('"')
                    || matches!(words.before(at), "++" | "--" | "skip" | "return"));
            words.at(at) == ";"
                || words.before(at) == "}"
                || starts_arm
                || is_next_line
                || (self.ends_sequence(at) && words.before(at) != "goto")
        };
        self.at = words.level(start).skip(1).find(|at| ends(*at))?;
        Some(start..self.at)
    }

    fn has_arrow(&self) -> bool {
        self.words.at(self.words.until(self.at, &["->", "then", "do", ";", "{", "goto", ":=", "invariant"]))
            == "->"
    }

    /// `g -> … | h -> …`, and the closer if there is one.
    fn arms(&mut self) -> Option<Arms> {
        let mut arms: Arms = Vec::new();
        while arms.is_empty() || self.separator_length(self.at) > 0 || self.peek() == "else" {
            self.at += self.separator_length(self.at);
            let guard = if matches!(self.peek(), "else" | "otherwise") {
                self.note(self.at, ELSE);
                self.at += 1;
                self.eat(&["->"]);
                none_of(arms.iter().map(|(guard, _)| &**guard))
            } else {
                let (start, arrow) = (self.at, self.words.until(self.at, &["->", ";"]));
                self.at = arrow;
                self.eat(&["->"]).then(|| self.words.source(start..arrow).to_owned())?
            };
            arms.push((guard, self.sequence(None)?));
        }
        self.eat(&CLOSERS);
        Some(arms)
    }

    /// After the `if` of `if c then … elif d then … else …`.
    fn branches(&mut self) -> Option<Arms> {
        let start = self.at - 1;
        let (mut arms, mut failed): (Arms, Vec<String>) = Default::default();
        loop {
            let condition = self.condition()?;
            let guard = failed.iter().cloned().chain([conjunct(&condition)]).collect::<Vec<_>>().join(" & ");
            failed.push(negation(&condition));
            arms.push((guard, self.block(start)?));
            let (at, is_else) = (self.at, self.peek() == "else");
            if !self.eat(&ALTERNATIVES) {
                arms.push((failed.join(" & "), Vec::new()));
                break;
            }
            self.note(at, ELSE);
            if is_else && (self.words.starts_line(self.at) || !self.eat(&["if"])) {
                arms.push((failed.join(" & "), self.block(start)?));
                break;
            }
        }
        self.close();
        Some(arms)
    }

    fn close(&mut self) {
        if self.depth == 1 || self.words.before(self.at) != "}" {
            let is_end = self.peek() == "end";
            if self.eat(&CLOSERS) && is_end && !self.words.starts_line(self.at) {
                self.eat(&["if", "while"]);
            }
        }
    }

    fn condition(&mut self) -> Option<String> {
        let (words, start) = (self.words, self.at);
        let bracket = words.skip(start).filter(|_| words.at(start) == "(");
        let stop = words
            .until(start, &[&LOOP_CLAUSES[..], &["then", "do", "{", ":", "goto", "return", ";"]].concat());
        self.at = bracket.filter(|end| words.is_name(*end) && *end < stop).unwrap_or(stop);
        let inside = if bracket == Some(self.at) { start + 1..self.at - 1 } else { start..self.at };
        (!inside.is_empty()).then(|| words.source(inside).to_owned())
    }

    /// What the statement at `owner` controls.
    fn block(&mut self, owner: usize) -> Option<Vec<Statement>> {
        if self.eat(&["{"]) {
            self.note(owner, ELSE);
            return self.sequence(None).filter(|_| self.eat(&["}"]));
        }
        let is_opened = self.eat(&["then", "do", ":"]) || self.words.before(self.at) == "else";
        if !is_opened {
            self.depth = Some(self.depth + 1).filter(|depth| *depth <= MOST_NESTED)?;
            let only = self.statement()?;
            self.depth -= 1;
            self.eat(&[";"]);
            return Some(only);
        }
        let is_closed = (self.at..self.words.len()).any(|at| CLOSERS.contains(&self.words.at(at)));
        self.sequence((!is_closed).then(|| self.column(owner)))
    }
}

impl Loop {
    /// Whether this is Gries's `{inv P: …}` or `{bound t: …}`, which is then the loop's own.
    fn takes_in(&mut self, note: &Statement) -> bool {
        let Statement::Command(text) = note else { return false };
        with_words(text, |words| {
            let colon = (2..4).find(|at| words.at(*at) == ":").unwrap_or(1);
            let is_note = words.at(0) == "{" && colon + 2 < words.len();
            let claim = || words.source(colon + 1..words.len() - 1).to_owned();
            match words.at(1) {
                "inv" | "invariant" if is_note => self.invariants.insert(0, claim()),
                "bound" | "variant" if is_note => self.measure = Some(claim()),
                _ => return false,
            }
            true
        })
    }
}

/// The assignments in a declaration, from after its first word: `x, y: int := 0, 1`, or C's `i = 0, j, k = n`.
fn initialisations(words: Words) -> Vec<String> {
    let sign = words.until(0, &[":="]);
    if sign < words.len() {
        let names = words.list(0..sign).into_iter().map(|it| words.at(it.start)).collect::<Vec<_>>();
        return vec![format!("{} := {}", names.join(", "), words.source(sign + 1..words.len()))];
    }
    let assignment = |item: Range<usize>| {
        let sign = item.clone().find(|at| words.at(*at) == "=")?;
        Some(format!("{} := {}", words.at(item.start), words.source(sign + 1..item.end)))
    };
    words.list(0..words.len()).into_iter().filter_map(assignment).collect()
}
