//! Flattens structured statements: each loop gets a label, and each path between labels is one triple.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::control::{Arms, Loop, Statement};
use super::words::{Words, conjunct, none_of, with_words};

const MOST_PATHS: usize = 32;

/// The label of a loop.
pub(super) struct Added {
    pub name: String,
    /// Its assertion, and its measure if it has one.
    pub claims: String,
    pub body: String,
}

/// The body of `label`, and the labels to add. `None` if a statement cannot be reached, or the paths are too many.
pub(super) fn flatten(statements: &[Statement], label: &str, indent: &str) -> Option<(String, Vec<Added>)> {
    let end = if label == "H" { "return" } else { "goto H" }.to_owned();
    let all = Rest { statements: statements.iter().collect(), end, after_loop: None };
    let mut flattener =
        Flattener { label, loops: Vec::new(), reached: FxHashSet::default(), paths: Vec::new() };
    match statements {
        [Statement::Loop(first), ..]
            if label != "H" && first.invariants.is_empty() && first.measure.is_none() =>
        {
            flattener.reached.insert(&statements[0]);
            flattener.loops.push((label.to_owned(), first, all.from(1)));
            flattener.round(0)?;
        }
        _ => flattener.follow(Path::default(), &all)?,
    }
    let body = write(&std::mem::take(&mut flattener.paths), label, indent);
    let (mut added, mut next) = (Vec::new(), flattener.loops.iter().filter(|it| it.0 == label).count());
    while let Some((name, Loop { invariants, measure, .. }, _)) = flattener.loops.get(next).cloned() {
        flattener.round(next)?;
        let mut claims = if invariants.is_empty() { "...".to_owned() } else { conjunction(invariants) };
        claims.extend(measure.iter().map(|it| format!("\n{indent}decreases {it}")));
        added.push(Added { body: write(&std::mem::take(&mut flattener.paths), &name, indent), name, claims });
        next += 1;
    }
    (flattener.reached.len() == count(statements)).then_some((body, added))
}

pub(super) fn conjunction(formulas: &[String]) -> String {
    match formulas {
        [] => "true".to_owned(),
        [only] => only.clone(),
        _ => formulas.iter().map(|it| conjunct(it)).collect::<Vec<_>>().join(" & "),
    }
}

fn count(statements: &[Statement]) -> usize {
    let within = |statement: &Statement| match statement {
        Statement::Command(_) => 0,
        Statement::Choice(arms) | Statement::Loop(Loop { arms, .. }) => {
            arms.iter().map(|(_, it)| count(it)).sum()
        }
    };
    statements.iter().map(|it| 1 + within(it)).sum()
}

/// What is left to do at some point.
#[derive(Clone)]
struct Rest<'a> {
    statements: Vec<&'a Statement>,
    /// The jump that follows them.
    end: String,
    /// Where `break` leads.
    after_loop: Option<Rc<Rest<'a>>>,
}

impl<'a> Rest<'a> {
    fn from(&self, start: usize) -> Rest<'a> {
        Rest { statements: self.statements[start..].to_vec(), ..self.clone() }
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
    end: String,
    is_end_written: bool,
}

struct Flattener<'a> {
    label: &'a str,
    /// Each with its label, and what follows it.
    loops: Vec<(String, &'a Loop, Rest<'a>)>,
    reached: FxHashSet<*const Statement>,
    /// From the label in hand.
    paths: Vec<Path<'a>>,
}

impl<'a> Flattener<'a> {
    /// Adds the paths from the head of a loop.
    fn round(&mut self, position: usize) -> Option<()> {
        let (name, Loop { arms, .. }, after) = self.loops[position].clone();
        let again = format!("goto {name}");
        let within =
            Rest { statements: Vec::new(), end: again.clone(), after_loop: Some(Rc::new(after.clone())) };
        self.branch(&Path::default(), arms, &within)?;
        // As in Liffig's own form, but for `do` and `od`.
        let is_selection = after.statements.is_empty()
            && self.paths.iter().all(|path| path.is_end_written)
            && self.paths.iter().any(|path| path.end != again)
            && arms.len() > 1;
        if is_selection || arms.iter().any(|(guard, _)| matches!(&**guard, "true" | "True")) {
            return Some(());
        }
        let exit = Some(none_of(arms.iter().map(|(guard, _)| &**guard)));
        self.follow(Path { exit, ..Path::default() }, &after)
    }

    fn branch(&mut self, path: &Path<'a>, arms: &'a Arms, after: &Rest<'a>) -> Option<()> {
        arms.iter().try_for_each(|(guard, own)| {
            let (mut path, mut rest) = (path.clone(), after.clone());
            path.steps.push(Step::Test(if guard == "True" { "true" } else { guard }));
            rest.statements.splice(..0, own);
            self.follow(path, &rest)
        })
    }

    fn follow(&mut self, mut path: Path<'a>, rest: &Rest<'a>) -> Option<()> {
        path.end = rest.end.clone();
        for (at, statement) in rest.statements.iter().copied().enumerate() {
            self.reached.insert(statement);
            match statement {
                Statement::Command(text) if text == "break" => {
                    return self.follow(path, rest.after_loop.as_ref()?);
                }
                Statement::Command(text)
                    if with_words(text, |it| matches!(it.at(0), "goto" | "return" | "...")) =>
                {
                    (path.end, path.is_end_written) = (text.clone(), true);
                    break;
                }
                Statement::Command(text) => path.steps.push(Step::Command(text)),
                Statement::Choice(arms) => return self.branch(&path, arms, &rest.from(at + 1)),
                Statement::Loop(it) => {
                    path.end = format!("goto {}", self.label_of(it, rest.from(at + 1)));
                    break;
                }
            }
        }
        self.paths.push(path);
        (self.paths.len() <= MOST_PATHS).then_some(())
    }

    fn label_of(&mut self, own: &'a Loop, after: Rest<'a>) -> &str {
        let known = self.loops.iter().position(|(_, other, _)| std::ptr::eq(*other, own));
        let position = known.unwrap_or_else(|| {
            let number = self.loops.iter().filter(|(name, ..)| name != self.label).count() + 1;
            let suffix = if number == 1 { String::new() } else { number.to_string() };
            self.loops.push((format!("{}_loop{suffix}", self.label), own, after));
            self.loops.len() - 1
        });
        &self.loops[position].0
    }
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

/// As guarded commands if they can be, and otherwise as triples.
fn write(paths: &[Path], label: &str, indent: &str) -> String {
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
        let end = path.end.clone();
        if !is_guarded {
            let target = end
                .strip_prefix("goto")
                .map_or(if end == "return" { "H" } else { "..." }, str::trim)
                .to_owned();
            steps.extend(Some(end).filter(|end| !end.starts_with("goto")));
            return (true, format!("{{{label}}} {} {{{target}}}", steps.join("; ")));
        }
        steps.push(end);
        if tests.iter().any(|it| it != "true") {
            tests.retain(|it| it != "true");
        }
        match &tests[..] {
            [] => (false, steps.join("; ")),
            _ => (true, format!("{} -> {}", conjunction(&tests), steps.join("; "))),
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
    match words
        .primary_end(usize::from(words.at(0) == "*"))
        .filter(|at| words.source(*at..words.len().min(at + 1)) == "=")
    {
        Some(at) => format!("{} := {}", words.source(0..at), words.source(at + 1..words.len())),
        None => words.text.to_owned(),
    }
}
