//! How far a routine in another language reaches, so that its body stays in one piece with its head.

use crate::lexer::Lexeme;
use crate::lines::indentation;

/// Lexemes in a routine. A longer one is cut like any other text.
const LONGEST: usize = 1_000;
const BRACED: [&str; 11] = [
    "method",
    "procedure",
    "void",
    "int",
    "long",
    "bool",
    "double",
    "float",
    "function",
    "predicate",
    "proc",
];

/// The end of the routine that `first` starts: one with its body in braces, or indented as in Python.
pub(crate) fn routine_end(
    text: &str,
    first: Lexeme,
    rest: impl Iterator<Item = Lexeme> + Clone,
) -> Option<usize> {
    let is_indented = first.is("def");
    let mut head = rest.clone();
    let has_head = (is_indented || BRACED.contains(&first.text(text)))
        && head.next().is_some_and(|name| name.is_word() && !name.starts_line)
        && head.next().is_some_and(|bracket| bracket.is("("));
    let rest = has_head.then(|| rest.take(LONGEST))?;
    if is_indented { indented_end(text, first, rest) } else { braced_end(text, rest) }
}

fn indented_end(text: &str, first: Lexeme, rest: impl Iterator<Item = Lexeme> + Clone) -> Option<usize> {
    let head = rest.clone().take_while(|it| !it.starts_line);
    (head.clone().last()?.is(":") && head.clone().all(|it| !it.is("="))).then_some(())?;
    let margin = indentation(text, first.span.start).len();
    let is_within = |it: &Lexeme| !it.starts_line || indentation(text, it.span.start).len() > margin;
    let mut body = rest.skip(head.count()).take_while(is_within).peekable();
    // One that only returns a term is a `def` in Liffig too.
    body.next_if(|it| !it.is("return")).map(|first| body.last().unwrap_or(first).span.end)
}

fn braced_end(text: &str, mut rest: impl Iterator<Item = Lexeme> + Clone) -> Option<usize> {
    let mut depth = 0usize;
    while let Some(next) = rest.next() {
        let mut ahead = rest.clone();
        let [second, third] = [(); 2].map(|()| ahead.next().map_or("", |it| it.plain));
        let is_label = next.is_word() && second == ":" && third != ":";
        let is_item = next.is_any(&["def", "axiom"]) || BRACED.contains(&next.text(text));
        if depth == 0 && ((next.starts_line && (is_label || is_item)) || (next.is("{") && third == "}")) {
            return None;
        }
        depth = (depth + usize::from(next.is("{"))).checked_sub(usize::from(next.is("}")))?;
        if depth == 0 && next.is("}") {
            return Some(next.span.end);
        }
    }
    None
}
