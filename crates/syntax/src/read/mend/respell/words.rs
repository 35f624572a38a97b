//! A stretch of lexemes, and where its brackets, terms and conjuncts end, with no help from the grammar.

use std::ops::Range;

use crate::Span;
use crate::lexer::{Kind, Lexeme, significant};

const OPENERS: [&str; 5] = ["(", "[", "{", "⌊", "⌈"];
const CLOSERS: [&str; 5] = [")", "]", "}", "⌋", "⌉"];
const ARITHMETIC: [&str; 8] = ["+", "-", "*", "/", "mod", "%", "^", "div"];
pub(super) const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];
/// Words that other notations put between operands.
const JOINING: [&str; 11] =
    ["div", "divides", "implies", "iff", "xor", "then", "else", "in", "is", "for", "to"];

#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub text: &'a str,
    pub lexemes: &'a [Lexeme],
}

impl<'a> Words<'a> {
    pub fn len(self) -> usize {
        self.lexemes.len()
    }

    /// The plain spelling of a lexeme; empty past either end.
    pub fn at(self, index: usize) -> &'a str {
        self.lexemes
            .get(index)
            .map_or("", |it| if it.plain.is_empty() { it.text(self.text) } else { it.plain })
    }

    pub fn before(self, index: usize) -> &'a str {
        self.at(index.wrapping_sub(1))
    }

    pub fn span(self, range: Range<usize>) -> Span {
        self.lexemes[range.start].span.cover(self.lexemes[range.end - 1].span)
    }

    pub fn source(self, range: Range<usize>) -> &'a str {
        if range.is_empty() { "" } else { &self.text[self.span(range).range()] }
    }

    /// Whether no space comes before this lexeme.
    pub fn is_glued(self, index: usize) -> bool {
        (1..self.len()).contains(&index) && self.lexemes[index - 1].span.end == self.lexemes[index].span.start
    }

    pub fn starts_line(self, index: usize) -> bool {
        self.lexemes.get(index).is_some_and(|it| it.starts_line)
    }

    pub fn line_end(self, index: usize) -> usize {
        (index + 1..self.len()).find(|at| self.starts_line(*at)).unwrap_or(self.len())
    }

    pub fn is_name(self, index: usize) -> bool {
        self.lexemes.get(index).is_some_and(Lexeme::is_word) && !JOINING.contains(&self.at(index))
    }

    pub fn is_number(self, index: usize) -> bool {
        self.lexemes.get(index).is_some_and(|it| it.kind == Kind::Number)
    }

    fn is_atom(self, index: usize) -> bool {
        self.is_name(index) || self.is_number(index) || matches!(self.at(index), "true" | "false")
    }

    pub fn follows_operand(self, index: usize) -> bool {
        self.is_atom(index.wrapping_sub(1)) || CLOSERS.contains(&self.before(index))
    }

    pub fn is_within_term(self, index: usize) -> bool {
        self.follows_operand(index) || ARITHMETIC.contains(&self.before(index))
    }

    /// Just past this lexeme, or past its closing bracket. Any closer will do, as in `a[i..j)`.
    pub fn skip(self, index: usize) -> Option<usize> {
        let mut depth = 0usize;
        for at in index..self.len() {
            depth += usize::from(OPENERS.contains(&self.at(at)));
            depth = depth.checked_sub(usize::from(CLOSERS.contains(&self.at(at))))?;
            if depth == 0 {
                return Some(at + 1);
            }
        }
        None
    }

    /// The indexes from `start` on that are in no further bracket, up to and with the end of the enclosing one.
    pub fn level(self, start: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), move |at| self.skip(*at))
    }

    /// Where the first of `stops` is, or else the end of the enclosing bracket.
    pub fn until(self, start: usize, stops: &[&str]) -> usize {
        let mut end = start;
        self.level(start).inspect(|at| end = *at).find(|at| stops.contains(&self.at(*at))).unwrap_or(end)
    }

    /// Of a name with its indexes or arguments, a number, or a bracket.
    pub fn primary_end(self, start: usize) -> Option<usize> {
        let mut end = (self.is_atom(start) || self.at(start) == "(").then(|| self.skip(start))??;
        while self.is_name(start) && self.is_glued(end) && matches!(self.at(end), "(" | "[") {
            end = self.skip(end)?;
        }
        Some(end)
    }

    pub fn term_end(self, start: usize) -> Option<usize> {
        let factor_end = |at: usize| self.primary_end(at + usize::from(matches!(self.at(at), "-" | "*")));
        let next = |end: &usize| ARITHMETIC.contains(&self.at(*end)).then(|| factor_end(end + 1))?;
        std::iter::successors(factor_end(start), next).last()
    }

    pub fn conjuncts(self, range: Range<usize>) -> Vec<Range<usize>> {
        self.split(range, &["&", "and"])
    }

    /// The items between commas.
    pub fn list(self, range: Range<usize>) -> Vec<Range<usize>> {
        self.split(range, &[","]).into_iter().filter(|it| !it.is_empty()).collect()
    }

    fn split(self, range: Range<usize>, separators: &[&str]) -> Vec<Range<usize>> {
        let ends = self.level(range.start).take_while(|at| *at < range.end);
        let mut start = range.start;
        ends.filter(|at| separators.contains(&self.at(*at)))
            .chain([range.end])
            .map(|end| std::mem::replace(&mut start, end + 1)..end)
            .collect()
    }
}

pub(super) fn with_words<T>(text: &str, read: impl FnOnce(Words) -> T) -> T {
    read(Words { text, lexemes: &significant(text).collect::<Vec<_>>() })
}

/// In brackets, unless it is a primary.
pub(super) fn operand(text: &str) -> String {
    let is_primary = with_words(text, |words| words.primary_end(0) == Some(words.len()));
    if is_primary { text.to_owned() } else { format!("({text})") }
}

/// What binds more loosely than `&`.
const LOOSE: [&str; 8] = ["or", "||", "|", "=>", "<=>", "?", "forall", "exists"];

/// In brackets, if it would not hold together beside `&`. A foreign operator may be as loose as any.
pub(super) fn conjunct(text: &str) -> String {
    let is_loose = with_words(text, |words| {
        words.level(0).take_while(|at| *at < words.len()).any(|at| {
            LOOSE.contains(&words.at(at))
                || matches!(words.at(at), "implies" | "iff" | "if")
                || words.lexemes[at].kind == Kind::Unknown
                || (words.at(at) == ">" && words.before(at) == "=")
        })
    });
    if is_loose { format!("({text})") } else { text.to_owned() }
}

/// The opposite of a guard, as one would write it.
pub(super) fn negation(guard: &str) -> String {
    with_words(guard, |words| {
        let is_whole = |end: Option<usize>| end == Some(words.len());
        if matches!(words.at(0), "not" | "!") && is_whole(words.primary_end(1)) {
            return words.source(1..words.len()).to_owned();
        }
        // `a[i..j] != x` is not the opposite of `a[i..j] = x`.
        let has_segment = words.lexemes.iter().any(|it| it.is(".."));
        let opposite =
            words.term_end(0).filter(|at| !has_segment && is_whole(words.term_end(at + 1))).and_then(|at| {
                let op = crate::Comparison::ALL.into_iter().find(|op| op.symbol() == words.at(at))?.negated();
                Some(format!("{} {} {}", words.source(0..at), op.symbol(), words.source(at + 1..words.len())))
            });
        opposite.unwrap_or_else(|| format!("not {}", operand(guard)))
    })
}

/// The guard that holds when none of these does.
pub(super) fn none_of<'a>(guards: impl IntoIterator<Item = &'a str>) -> String {
    let negations: Vec<String> = guards.into_iter().map(negation).collect();
    if negations.is_empty() { "true".to_owned() } else { negations.join(" & ") }
}
