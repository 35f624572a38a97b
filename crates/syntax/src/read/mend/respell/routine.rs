//! A whole routine of Dafny, C or Python, written as a `proc`.

use std::ops::Range;

use super::super::{Mender, span_of};
use super::control::restructure;
use super::paths::conjunction;
use super::words::{Words, with_words};
use crate::lexer::Lexeme;
use crate::{Edit, Problem, Span, apply_edits};

const CLAUSES: [&str; 5] = ["requires", "ensures", "decreases", "modifies", "reads"];
const INDENT: &str = "  ";

/// Whether the lexemes are one routine, from its head to the end of its body.
pub(super) fn is_routine(text: &str, lexemes: &[Lexeme]) -> bool {
    let [first, .., last] = lexemes else { return false };
    crate::foreign::routine_end(text, *first, lexemes[1..].iter().copied()) == Some(last.span.end)
}

/// Those with a term for a body are `def`s.
pub(super) fn has_commands(text: &str, lexemes: &[Lexeme]) -> bool {
    is_routine(text, lexemes) && !matches!(lexemes[0].text(text), "function" | "predicate")
}

impl Mender<'_> {
    /// Reports the piece if it is such a routine, and says whether it is. Only its head is read.
    pub(in crate::read::mend) fn foreign_routine(&mut self, lexemes: &[Lexeme]) -> bool {
        if !has_commands(self.text, lexemes) {
            return false;
        }
        let (name, all) = (lexemes[1].span, span_of(lexemes));
        let message =
            "Expected a `proc`: its contract is the labels `S` and `H`, and its body is guarded commands.";
        let mut problem = Problem::syntax(lexemes[0].span.cover(name), message);
        let head = Head::of(self.words(lexemes));
        let parameters = head.as_ref().map(|it| format!("({})", it.parameters.join(", ")));
        if let Some((head, parameters)) = head.zip(parameters.as_ref())
            && let Some(rest) = self.contract_and_body(&head, self.words(lexemes))
        {
            let written = format!("proc {}{parameters}\n{rest}", &self.text[name.range()]);
            problem = problem.with_fix("Write it as a `proc`", self.replacing(all, &written, ""));
        }
        let parameters = parameters.filter(|it| self.reader.tree(&format!("proc f{it}")).is_some());
        self.report(problem);
        self.mended.patches.push(Edit::replace(lexemes[0].span, "proc"));
        self.mended.patches.push(Edit::replace(Span::new(name.end, all.end), parameters.unwrap_or_default()));
        self.mended.guesses.declared.push("H".into());
        self.mended.has_stray_text = true;
        true
    }

    fn contract_and_body(&mut self, head: &Head, words: Words) -> Option<String> {
        let starred = starred(words, head.end, &head.results);
        let rest = &starred[words.lexemes.get(head.end)?.span.start..];
        with_words(rest, |words| {
            let open = if words.at(0) == ":" { 0 } else { words.until(0, &["{"]) };
            let close = words.len() - usize::from(words.at(open) == "{");
            let starts =
                || words.level(0).take_while(|at| *at < open).filter(|at| CLAUSES.contains(&words.at(*at)));
            let clauses = |keyword: &str| -> Vec<String> {
                let own =
                    starts().zip(starts().skip(1).chain([open])).filter(|(at, _)| words.at(*at) == keyword);
                own.map(|(at, end)| words.source(at + 1..end).trim_end_matches(';').to_owned()).collect()
            };
            let results = head.results.iter().map(|it| format!("*{it}")).collect::<Vec<_>>().join(", ");
            let body = Words { lexemes: words.lexemes.get(open + 1..close)?, ..words };
            let body = restructure(body, "S", INDENT, &results)?;
            let (requires, ensures) =
                ([head.ranges.clone(), clauses("requires")].concat(), clauses("ensures"));
            let measure =
                clauses("decreases").iter().map(|it| format!("{INDENT}decreases {it}\n")).collect::<String>();
            let promise = if ensures.is_empty() { "...".to_owned() } else { conjunction(&ensures) };
            let body = self.laid_out(&body, "", INDENT)?;
            Some(format!(
                "S: {}\n{measure}{INDENT}{body}\nH: {promise}\n{INDENT}return",
                conjunction(&requires)
            ))
        })
    }
}

#[derive(Default)]
struct Head {
    /// As Liffig writes them, with the results.
    parameters: Vec<String>,
    /// Their names, with no star.
    results: Vec<String>,
    /// What the types say that Liffig's do not.
    ranges: Vec<String>,
    /// The lexeme after it.
    end: usize,
}

impl Head {
    fn of(words: Words) -> Option<Head> {
        let mut head = Head { end: words.skip(2)?, ..Head::default() };
        words.list(3..head.end - 1).into_iter().try_for_each(|it| head.parameter(words, it, false))?;
        if words.at(head.end) == "returns" {
            let open = head.end + 1;
            head.end = words.skip(open)?;
            words
                .list(open + 1..head.end - 1)
                .into_iter()
                .try_for_each(|it| head.parameter(words, it, true))?;
        } else if words.at(head.end) == "->" {
            head.end = words.until(head.end, &[":"]);
        }
        let gives_value = |at: usize| {
            words.before(at) == "return" && !words.starts_line(at) && !matches!(words.at(at), ";" | "}")
        };
        if head.results.is_empty() && (head.end..words.len()).any(gives_value) {
            let name =
                ["result", "answer"].into_iter().find(|it| (0..words.len()).all(|at| words.at(at) != *it))?;
            head.parameters.push(format!("*{name}"));
            head.results.push(name.to_owned());
        }
        Some(head)
    }

    /// `a: array<int>`, `int a[]`, `int *r` or just `n`.
    fn parameter(&mut self, words: Words, range: Range<usize>, is_result: bool) -> Option<()> {
        let colon = range.clone().find(|at| words.at(*at) == ":");
        let at = (range.start..colon.unwrap_or(range.end)).rfind(|at| words.is_name(*at))?;
        let (name, has) = (words.at(at), |word| range.clone().any(|it| it != at && words.at(it) == word));
        if name == "void" {
            return Some(());
        }
        let is_indexed = (range.end..words.len()).any(|it| words.at(it) == "[" && words.before(it) == name);
        let is_array = is_indexed || has("[") || has("<");
        let is_pointer = !is_array && words.before(at) == "*";
        let is_real = ["real", "double", "float"].into_iter().any(has);
        let element = if is_real {
            "real"
        } else if has("bool") {
            "bool"
        } else {
            "int"
        };
        let ty = match (element, is_array) {
            ("int", _) => String::new(),
            (_, true) => format!(": {element}[]"),
            (_, false) => format!(": {element}"),
        };
        self.parameters.push(format!("{}{name}{ty}", if is_result || is_pointer { "*" } else { "" }));
        self.results.extend(is_result.then(|| name.to_owned()));
        self.ranges.extend((has("nat") && !is_result && !is_array).then(|| format!("{name} >= 0")));
        let asks_length = |it: usize| {
            words.at(it) == name
                && (matches!(words.at(it + 2), "Length" | "length") || words.at(it.wrapping_sub(2)) == "len")
        };
        if is_array && (range.end..words.len()).any(asks_length) {
            self.parameters.push(format!("{name}_length"));
            self.ranges
                .extend([format!("{name}[0..{name}_length) is allocated"), format!("{name}_length >= 0")]);
        }
        Some(())
    }
}

/// The text to the end of the routine, with a star before each result from the lexeme `start` on.
fn starred(words: Words, start: usize, results: &[String]) -> String {
    let uses = (start..words.len()).filter(|at| results.iter().any(|it| it == words.at(*at)));
    let star = |at| {
        let space = if words.is_glued(at) && matches!(words.before(at), "*" | "/") { " " } else { "" };
        Edit::insert(words.lexemes[at].span.start, format!("{space}*"))
    };
    apply_edits(&words.text[..span_of(words.lexemes).end], &uses.map(star).collect::<Vec<_>>())
}
