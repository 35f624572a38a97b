//! Matches the patterns of the table against lexemes, and fills in its templates.
//!
//! A pattern is a row of these, with spaces between:
//!
//! | item | matches |
//! | --- | --- |
//! | `NAME`, `NUMBER`, `SEGMENT` | one of these |
//! | `LOWER`, `LETTER` | a name in lower case; a name of one letter |
//! | `CONNECTS` | nothing, before a connective or the end of a formula |
//! | `PRIMARY` | a name with its indexes or arguments, a number, or a bracket |
//! | `TARGET` | a variable or an element |
//! | `TERM` | as much arithmetic as there is |
//! | `RELATION` | all up to the next connective |
//! | `COMPARES` | a sign of comparison |
//! | `ANY` | as little as lets the rest match, with its brackets closed |
//! | `REST` | all up to the end of the enclosing bracket or list item |
//! | `START`, `END`, `CONJUNCT`, `OPERAND`, `GLUED` | nothing, at such a place |
//! | anything else | itself; `¦` parts alternatives |
//!
//! In a template `$1` is the first capture, `@1` the same in brackets unless it is a primary, and `$k` a fresh name.
//! A template that starts with `~` is put in brackets unless it stands alone.

use std::ops::Range;

use super::words::{COMPARISONS, Words, operand};

const CONNECTIVES: [&str; 14] =
    ["for", "&", "and", "or", "||", "|", "=>", "<=>", "?", ":", ",", "xor", "⊕", ":="];

pub(super) struct Rewrite {
    pub range: Range<usize>,
    pub text: String,
    /// What Liffig has in its place, to follow "Expected".
    pub expected: &'static str,
}

pub(super) struct Rule {
    items: Vec<Vec<&'static str>>,
    template: &'static str,
    expected: &'static str,
}

/// A pattern, its template, and what was expected.
pub(super) type Row = (&'static str, &'static str, &'static str);

pub(super) fn compile(rows: &[Row]) -> Vec<Rule> {
    let items = |pattern: &'static str| pattern.split(' ').map(|item| item.split('¦').collect()).collect();
    rows.iter()
        .map(|&(pattern, template, expected)| Rule { items: items(pattern), template, expected })
        .collect()
}

/// The leftmost match of the first rule that has one.
pub(super) fn first_match(rules: &[Rule], words: Words) -> Option<Rewrite> {
    let mut possible = rules.iter().filter(|rule| rule.may_match(words));
    possible.find_map(|rule| (0..words.len()).find_map(|start| rule.rewrite(words, start)))
}

impl Rule {
    /// Spares the search where a word of the pattern is nowhere in the text.
    fn may_match(&self, words: Words) -> bool {
        let is_absent = |item: &&str| item.starts_with(char::is_lowercase) && !words.text.contains(item);
        !self
            .items
            .iter()
            .any(|item| item.iter().all(is_absent) && !matches!(item[0], "in" | "forall" | "exists"))
    }

    pub fn rewrite(&self, words: Words, start: usize) -> Option<Rewrite> {
        let is_inside = match self.items[0][0] {
            "PRIMARY" | "SEGMENT" => words.follows_operand(start) || words.before(start) == ".",
            "TERM" => words.is_within_term(start),
            "RELATION" => {
                start > 0 && !CONNECTIVES.contains(&words.before(start)) && words.before(start) != "("
            }
            _ => false,
        };
        let mut captures = Vec::new();
        let end = (!is_inside).then(|| matches(&self.items, words, start, &mut captures))??;
        let mut text = fill(self.template.trim_start_matches('~'), words, &captures);
        let stands_alone = matches!(words.before(start), "" | "(" | "[" | "{" | "," | ":" | ":=" | "print")
            && matches!(words.at(end), "" | ")" | "]" | "}" | ",");
        if self.template.starts_with('~') && !stands_alone {
            text = format!("({text})");
        }
        Some(Rewrite { range: start..end, text, expected: self.expected })
    }
}

fn matches(items: &[Vec<&str>], words: Words, at: usize, captures: &mut Vec<Range<usize>>) -> Option<usize> {
    let Some((item, rest)) = items.split_first() else { return Some(at) };
    let mut capture = |end: usize| {
        captures.push(at..end);
        let whole = (end > at).then(|| matches(rest, words, end, captures)).flatten();
        if whole.is_none() {
            captures.pop();
        }
        whole
    };
    let holds = match item[0] {
        "NAME" => return words.is_name(at).then(|| capture(at + 1))?,
        "LOWER" => {
            return (words.is_name(at) && words.at(at).starts_with(char::is_lowercase))
                .then(|| capture(at + 1))?;
        }
        "LETTER" => {
            return (words.is_name(at) && words.at(at).len() == 1 && !words.starts_line(at))
                .then(|| capture(at + 1))?;
        }
        "NUMBER" => return words.is_number(at).then(|| capture(at + 1))?,
        "COMPARES" => return COMPARISONS.contains(&words.at(at)).then(|| capture(at + 1))?,
        "TARGET" => {
            let name = at + usize::from(words.at(at) == "*");
            return capture(
                words.primary_end(name).filter(|_| words.is_name(name) && words.at(name + 1) != "(")?,
            );
        }
        "PRIMARY" => return capture(words.primary_end(at)?),
        "SEGMENT" => {
            return capture(words.primary_end(at).filter(|end| (at..*end).any(|it| words.at(it) == ".."))?);
        }
        "TERM" => return capture(words.term_end(at)?),
        "RELATION" => return capture(words.until(at, &CONNECTIVES)),
        "REST" => return capture(words.until(at, &[",", ";"])),
        "ANY" => return words.level(at).find_map(capture),
        "START" => at == 0,
        "END" => at == words.len(),
        "CONJUNCT" => matches!(words.before(at), "" | "&" | "and"),
        "OPERAND" => !words.follows_operand(at),
        "CONNECTS" => matches!(words.at(at), "" | ")" | "&" | "and" | "or" | "||" | "=>" | "<=>" | "?"),
        "GLUED" => words.is_glued(at),
        _ => return matches(rest, words, item.iter().find_map(|it| literal_end(it, words, at))?, captures),
    };
    holds.then(|| matches(rest, words, at, captures))?
}

/// A foreign symbol such as `==>` is several lexemes with no space between.
fn literal_end(literal: &str, words: Words, at: usize) -> Option<usize> {
    if words.at(at) == literal {
        return Some(at + 1);
    }
    let start = words.lexemes.get(at)?.span.start;
    let following = words.text[start..].starts_with(literal).then(|| &words.lexemes[at..])?;
    let mut within = following.iter().take_while(|it| it.span.end <= start + literal.len());
    within.position(|it| it.span.end == start + literal.len()).map(|last| at + last + 1)
}

fn fill(template: &str, words: Words, captures: &[Range<usize>]) -> String {
    let (mut filled, mut characters) = (String::new(), template.chars());
    while let Some(c) = characters.next() {
        if !matches!(c, '$' | '@') {
            filled.push(c);
        } else if let Some(number) = characters.next().and_then(|it| it.to_digit(10)) {
            let capture = words.source(captures[number as usize - 1].clone());
            filled += &if c == '@' { operand(capture) } else { capture.to_owned() };
        } else {
            let mut names = std::iter::once("k".to_owned()).chain((1..).map(|number| format!("k{number}")));
            filled.extend(names.find(|name| (0..words.len()).all(|at| words.at(at) != name)));
        }
    }
    filled
}
