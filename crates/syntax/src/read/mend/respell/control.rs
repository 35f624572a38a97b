//! Bodies with the control structures of other languages: loops, `else`, and an `if` among commands.
//!
//! Each path through such a body is one triple.

use std::ops::Range;

use super::words::{Words, conjunct, negation, none_of, with_words};

const MOST_PATHS: usize = 32;
const MOST_NESTED: usize = 8;
const CLOSERS: [&str; 6] = ["fi", "od", "end", "endif", "endwhile", "done"];
const ALTERNATIVES: [&str; 4] = ["else", "elif", "elsif", "elseif"];

const LOOP: &str = "Liffig has no loop command: a loop is a label, and guarded commands that go back to it.";
const ELSE: &str =
    "Liffig has no `then` or `else`: write `if g -> … | h -> … fi`, with a guard for each case.";
const NESTED: &str = "`if` must be the whole body of a label: no command stands before, around or after it.";
const ASSUME: &str = "Liffig has no `assume`: make it a guard, or put it in the start assertion.";

type Arms = Vec<(String, Vec<Statement>)>;

enum Statement {
    Command(String),
    Choice(Arms),
    Loop(Arms),
}

pub(super) struct Restructured {
    /// The lexeme that Liffig has no place for.
    pub culprit: usize,
    pub message: &'static str,
    pub body: String,
    /// The head of a loop that does not start the body: a label to be added, and its body.
    pub added: Option<(String, String)>,
}

/// `None` unless the body is well formed in another language and not in Liffig.
pub(super) fn restructure(words: Words, label: &str, indent: &str) -> Option<Restructured> {
    let mut parser = Parser { words, at: 0, depth: 0, foreign: None };
    let statements = parser.sequence(None).filter(|_| parser.at == words.len())?;
    let (culprit, message) = parser.foreign?;
    let write = |statements: &[Statement], label: &str, next: &str| {
        Some(write(&paths(statements, label)?, label, next, indent))
    };
    let (body, added) = match statements.iter().position(|it| matches!(it, Statement::Loop(_))) {
        Some(head @ 1..) => {
            let name = format!("{label}_loop");
            (
                write(&statements[..head], label, &name)?,
                Some((name.clone(), write(&statements[head..], &name, "H")?)),
            )
        }
        _ => (write(&statements, label, "H")?, None),
    };
    Some(Restructured { culprit, message, body, added })
}

struct Parser<'a> {
    words: Words<'a>,
    at: usize,
    depth: usize,
    foreign: Option<(usize, &'static str)>,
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
            if self.peek() == "for" && !matches!(self.words.at(self.at + 1), ":=" | "=") {
                statements.extend(self.counting_loop()?);
            } else {
                statements.push(self.statement()?);
            }
            self.eat(&[";"]);
        }
        self.depth -= 1;
        Some(statements)
    }

    fn statement(&mut self) -> Option<Statement> {
        let start = self.at;
        let is_variable = matches!(self.words.at(start + 1), ":=" | "=" | "," | "[");
        if self.eat(&["if"]) {
            return Some(Statement::Choice(if self.has_arrow() { self.arms()? } else { self.branches()? }));
        }
        if !is_variable && self.eat(&["do", "while"]) {
            self.note(start, LOOP);
            let arms =
                if self.has_arrow() { self.arms()? } else { vec![(self.condition()?, self.block(start)?)] };
            self.close();
            return Some(Statement::Loop(arms));
        }
        if !is_variable && self.eat(&["assume"]) {
            self.note(start, ASSUME);
            let formula = self.command()?;
            return Some(Statement::Choice(vec![(self.words.source(formula).to_owned(), Vec::new())]));
        }
        self.command().map(|range| Statement::Command(self.words.source(range).to_owned()))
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
            self.at = words.until(from, &["do", "{", ":"]);
            let (low, high, sign, step) = if words.at(from) == "range" {
                let comma = words.until(from + 2, &[","]);
                let (low, high) = if words.at(comma) == "," {
                    (words.source(from + 2..comma), comma + 1)
                } else {
                    ("0", from + 2)
                };
                (low, high..self.at - 1, "<", "++")
            } else {
                let to = Some(words.until(from, &["to", "downto", ".."])).filter(|to| *to < self.at)?;
                let (sign, step) = if words.at(to) == "downto" { (">=", "--") } else { ("<=", "++") };
                (words.source(from..to), to + 1..self.at, sign, step)
            };
            (
                format!("{name} := {low}"),
                format!("{name} {sign} {}", words.source(high)),
                format!("{step}{name}"),
            )
        };
        let mut body = self.block(start)?;
        body.push(Statement::Command(step));
        self.close();
        Some([Statement::Command(first), Statement::Loop(vec![(guard, body)])])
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
                && (words.follows_operand(at) || matches!(words.before(at), "++" | "--" | "skip" | "return"));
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
        self.words.at(self.words.until(self.at, &["->", "then", "do", ";", "{", "goto", ":="])) == "->"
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
        let stop = words.until(start, &["then", "do", "{", ":", "goto", "return", ";"]);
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
            return Some(vec![only]);
        }
        let is_closed = (self.at..self.words.len()).any(|at| CLOSERS.contains(&self.words.at(at)));
        self.sequence((!is_closed).then(|| self.column(owner)))
    }
}

#[derive(Clone)]
enum Step<'a> {
    Test(&'a str),
    Command(&'a str),
}

#[derive(Clone, Default)]
struct Path<'a> {
    steps: Vec<Step<'a>>,
    /// The guard under which a loop is left, which comes before the steps.
    exit: Option<String>,
    /// `goto L` or `return`.
    end: Option<String>,
}

fn paths<'a>(statements: &'a [Statement], label: &str) -> Option<Vec<Path<'a>>> {
    let [Statement::Loop(arms), rest @ ..] = statements else {
        return extend(vec![Path::default()], statements);
    };
    let mut all = branch(&Path::default(), arms)?;
    let again = format!("goto {label}");
    let leaves = all.iter().any(|path| path.end.as_ref().is_some_and(|end| *end != again));
    let is_selection = leaves && rest.is_empty() && all.iter().all(|path| path.end.is_some());
    for path in &mut all {
        path.end.get_or_insert_with(|| again.clone());
    }
    if !is_selection && arms.iter().all(|(guard, _)| guard != "true") {
        let exit = Some(none_of(arms.iter().map(|(guard, _)| &**guard)));
        all.extend(extend(vec![Path { exit, ..Path::default() }], rest)?);
    } else if !rest.is_empty() {
        return None;
    }
    Some(all)
}

fn branch<'a>(path: &Path<'a>, arms: &'a Arms) -> Option<Vec<Path<'a>>> {
    let mut all = Vec::new();
    for (guard, statements) in arms {
        let mut path = path.clone();
        path.steps.push(Step::Test(guard));
        all.extend(extend(vec![path], statements)?);
    }
    Some(all)
}

/// `None` where a statement cannot be reached, or is a loop that would need a label of its own.
fn extend<'a>(mut paths: Vec<Path<'a>>, statements: &'a [Statement]) -> Option<Vec<Path<'a>>> {
    for statement in statements {
        if paths.len() > MOST_PATHS || paths.iter().all(|path| path.end.is_some()) {
            return None;
        }
        for mut path in std::mem::take(&mut paths) {
            match statement {
                _ if path.end.is_some() => {}
                Statement::Command(text)
                    if with_words(text, |it| matches!(it.at(0), "goto" | "return" | "...")) =>
                {
                    path.end = Some(text.clone());
                }
                Statement::Command(text) => path.steps.push(Step::Command(text)),
                Statement::Choice(arms) => {
                    paths.extend(branch(&path, arms)?);
                    continue;
                }
                Statement::Loop(_) => return None,
            }
            paths.push(path);
        }
    }
    Some(paths)
}

impl Path<'_> {
    /// Whether each test means the same before the commands. A label or a `def` may speak of any variable.
    fn tests_can_lead(&self) -> bool {
        let mut changed: Vec<String> = Vec::new();
        self.steps.iter().all(|step| match step {
            Step::Command(text) => with_words(text, |words| {
                let targets = (0..words.until(0, &[":=", "="])).filter(|at| words.is_name(*at));
                changed.extend(targets.map(|at| words.at(at).to_owned()));
                true
            }),
            Step::Test(test) => with_words(test, |test| {
                let may_change = |at: usize| {
                    let name = test.at(at);
                    changed.iter().any(|it| it == name)
                        || name.starts_with(char::is_uppercase)
                        || test.at(at + 1) == "("
                };
                changed.is_empty() || !(0..test.len()).any(|at| test.is_name(at) && may_change(at))
            }),
        })
    }
}

/// As guarded commands if they can be, and otherwise as triples. A path that has no end goes on to `next`.
fn write(paths: &[Path], label: &str, next: &str, indent: &str) -> String {
    let is_guarded = paths.iter().all(|path| path.tests_can_lead());
    let line = |path: &Path| {
        let (mut tests, mut steps): (Vec<String>, Vec<String>) = Default::default();
        if is_guarded { &mut tests } else { &mut steps }.extend(path.exit.clone());
        for step in &path.steps {
            match step {
                Step::Test(test) if is_guarded => tests.push((*test).to_owned()),
                Step::Test(test) => steps.push((*test).to_owned()),
                Step::Command(text) => steps.push(with_words(text, assignment)),
            }
        }
        let end = path
            .end
            .clone()
            .unwrap_or_else(|| if label == next { "return".to_owned() } else { format!("goto {next}") });
        if !is_guarded {
            let target = end
                .strip_prefix("goto")
                .map_or(if end == "return" { "H" } else { "..." }, str::trim)
                .to_owned();
            steps.extend(Some(end).filter(|end| !end.starts_with("goto")));
            return (true, format!("{{{label}}} {} {{{target}}}", steps.join("; ")));
        }
        steps.push(end);
        match &tests[..] {
            [] => (false, steps.join("; ")),
            [only] => (true, format!("{only} -> {}", steps.join("; "))),
            _ => (
                true,
                format!(
                    "{} -> {}",
                    tests.iter().map(|it| conjunct(it)).collect::<Vec<_>>().join(" & "),
                    steps.join("; ")
                ),
            ),
        }
    };
    let (has_tests, lines): (Vec<bool>, Vec<String>) = paths.iter().map(line).unzip();
    if is_guarded && has_tests.contains(&true) {
        format!("if {}\n{indent}fi", lines.join(&format!("\n{indent} | ")))
    } else {
        lines.join(&format!("\n{indent}"))
    }
}

/// The command, with `:=` for `=`, which in a triple would be a test.
fn assignment(words: Words) -> String {
    match words.primary_end(0).filter(|at| words.source(*at..words.len().min(at + 1)) == "=") {
        Some(at) => format!("{} := {}", words.source(0..at), words.source(at + 1..words.len())),
        None => words.text.to_owned(),
    }
}
