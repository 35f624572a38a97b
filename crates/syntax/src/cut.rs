//! Splits the text where a label, triple, declaration or heading starts, however broken the text before it is.

use tree_sitter_liffig::words::{DECLARATIONS, INFIX, ITEMS};

use crate::Span;
use crate::foreign::routine_end;
use crate::lexer::{Kind, Lexeme, Lexer};
use crate::lines::is_blank;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Block,
    Triple,
    Declaration,
    Heading,
    /// None of the others; at the top of a file, often only comments.
    Stray,
}

pub(crate) struct Cuts {
    /// They cover the text. Each but the first starts with the indentation of its first word.
    pub pieces: Vec<(Shape, Span)>,
    pub comments: Vec<Span>,
}

pub(crate) fn cut(text: &str) -> Cuts {
    let mut cuts = Cuts { pieces: Vec::new(), comments: Vec::new() };
    let mut current = Current::new(Shape::Stray, 0);
    let mut lexer = Lexer::new(text);
    while let Some(lexeme) = lexer.next() {
        if lexeme.kind == Kind::Comment {
            cuts.comments.push(lexeme.span);
        }
        if lexeme.is_trivia() {
            continue;
        }
        if lexeme.starts_line && lexeme.span.start >= current.routine_end.unwrap_or(0) {
            let rest = lexer.clone().filter(|next| !next.is_trivia());
            let routine_end =
                (!current.awaits_more()).then(|| routine_end(text, lexeme, rest.clone())).flatten();
            let shape =
                routine_end.map(|_| Shape::Declaration).or_else(|| current.next_shape(text, lexeme, rest));
            if let Some(shape) = shape.or(current.routine_end.map(|_| Shape::Stray)) {
                let start = text[..lexeme.span.start].trim_end_matches(is_blank).len();
                cuts.pieces.push((current.shape, Span::new(current.start, start)));
                current = Current { routine_end, ..Current::new(shape, start) };
            }
        }
        current.take(text, lexeme);
    }
    cuts.pieces.push((current.shape, Span::new(current.start, text.len())));
    cuts
}

/// The piece being passed.
struct Current {
    shape: Shape,
    start: usize,
    last: &'static str,
    /// How far a `{ label }` has come: 1 after the brace, 2 after the name.
    in_label: u8,
    /// The `{ label }`s passed.
    labels: usize,
    /// It ends in `fi`, in the target of a triple, or is a heading.
    is_complete: bool,
    /// It ends in `return` or `goto L`, so no command can follow.
    has_jumped: bool,
    /// A line of it starts with `if`.
    has_if: bool,
    /// It has `while` or `for`, whose body may be in braces.
    has_loop: bool,
    /// It is a routine in another language, and nothing in that starts a piece.
    routine_end: Option<usize>,
}

impl Current {
    fn new(shape: Shape, start: usize) -> Current {
        Current {
            shape,
            start,
            last: "",
            in_label: 0,
            labels: 0,
            is_complete: false,
            has_jumped: false,
            has_if: false,
            has_loop: false,
            routine_end: None,
        }
    }

    fn take(&mut self, text: &str, lexeme: Lexeme) {
        let closes_label = self.in_label == 2 && lexeme.is("}");
        self.labels += usize::from(closes_label);
        self.in_label = match lexeme.plain {
            "{" => 1,
            "" | "..." if self.in_label == 1 => 2,
            _ => 0,
        };
        self.is_complete = match self.shape {
            Shape::Block => lexeme.is("fi") || (self.is_complete && lexeme.is(";")),
            Shape::Triple => self.labels >= 2 && closes_label,
            Shape::Heading => true,
            Shape::Declaration | Shape::Stray => false,
        };
        self.has_jumped = lexeme.is("return") || self.last == "goto" || (self.has_jumped && lexeme.is(";"));
        self.has_if |= lexeme.starts_line && lexeme.is("if");
        self.has_loop |= matches!(lexeme.text(text), "while" | "for");
        self.last = lexeme.plain;
    }

    /// What `first`, which starts a line, starts; `None` if it goes on with this piece.
    fn next_shape(
        &self,
        text: &str,
        first: Lexeme,
        rest: impl Iterator<Item = Lexeme> + Clone,
    ) -> Option<Shape> {
        if first.is("{") {
            return self.brace_starts_triple(text, rest).then_some(Shape::Triple);
        }
        if opens_item(text, first, rest.clone()) && (!self.awaits_more() || is_plainly_item(rest.clone())) {
            return Some(Shape::Declaration);
        }
        if is_foreign_head(text, first, rest.clone()) && !self.awaits_more() {
            return Some(Shape::Declaration);
        }
        let is_in_body = self.shape == Shape::Block && !self.is_complete && !self.has_jumped;
        if is_in_body
            && first.is("var")
            && rest.clone().take_while(|it| !it.starts_line).any(|it| it.is_any(&[":=", "="]))
        {
            return None;
        }
        match named_shape(text, first, rest) {
            // The middle of `c ? e : f`.
            Some(Shape::Block) if self.last == "?" && text[first.span.end..].starts_with(is_blank) => None,
            // Python's `else:`, where no `fi` has closed the block.
            Some(Shape::Block) if self.has_if && !self.is_complete && first.text(text) == "else" => None,
            Some(shape) => Some(shape),
            None if self.shape == Shape::Block && first.is_any(&["|", "▯", "[", "fi", ";"]) => None,
            None => self.is_complete.then_some(Shape::Stray),
        }
    }

    /// Whether a name on the next line would be the operand or the test that is still to come.
    fn awaits_more(&self) -> bool {
        let wants_operand = INFIX.contains(&self.last)
            || matches!(
                self.last,
                "not" | "!" | ":" | ":=" | "," | "(" | "[" | "{" | "if" | "▯" | "->" | "print"
            );
        !self.is_complete
            && !self.has_jumped
            && (wants_operand || self.shape == Shape::Triple || self.last == ";")
    }

    fn brace_starts_triple(&self, text: &str, rest: impl Iterator<Item = Lexeme> + Clone) -> bool {
        match self.shape {
            _ if self.is_complete => true,
            Shape::Block if self.has_jumped => true,
            Shape::Block
                if self.has_loop && rest.clone().take(2).any(|it| it.is_any(&[":=", "if", "var", "["])) =>
            {
                false
            }
            Shape::Block => {
                let is_likely = matches!(self.last, "->" | ";" | "}") || is_long_note(rest.clone());
                (!is_likely && line_ends_in_target(rest.clone())) || !is_note(text, rest, is_likely)
            }
            Shape::Triple if self.labels != 1 => true,
            Shape::Triple => {
                !(is_lone_target(text, rest.clone()) || (self.last == ";" && is_long_note(rest)))
            }
            _ => true,
        }
    }
}

/// Whether `first` is `lemma` or `proc`, before something that would make no sense after a variable.
pub fn opens_item(text: &str, first: Lexeme, mut rest: impl Iterator<Item = Lexeme>) -> bool {
    ITEMS.contains(&first.text(text))
        && rest.next().filter(|next| !next.starts_line).is_some_and(|next| match next.kind {
            Kind::Word | Kind::Keyword if next.text(text).is_ascii() => !INFIX.contains(&next.text(text)),
            Kind::Word => true,
            _ if first.text(text) != "lemma" => false,
            Kind::Number | Kind::Quotation => true,
            _ => next.is_any(&["(", "-", "!", "...", "forall", "exists"]),
        })
}

/// After `lemma` or `proc`: whether this is no way for prose to go on, so that the piece above has been cut short.
fn is_plainly_item(mut rest: impl Iterator<Item = Lexeme>) -> bool {
    match (rest.next(), rest.next()) {
        (Some(second), _) if second.is("forall") => true,
        (Some(name), Some(bracket)) => {
            name.is_word() && bracket.is("(") && name.span.end == bracket.span.start
        }
        _ => false,
    }
}

/// Whether `first` starts the head of a procedure in another language, whose labels are its own all the same.
pub(crate) fn is_foreign_head(text: &str, first: Lexeme, mut rest: impl Iterator<Item = Lexeme>) -> bool {
    matches!(first.text(text), "procedure" | "method" | "void")
        && rest.next().is_some_and(|name| name.is_word() && !name.starts_line)
        && rest.next().is_none_or(|next| next.is("(") || next.starts_line)
}

/// The shape that a word, or the dashes under a heading, starts at the start of a line.
fn named_shape(text: &str, first: Lexeme, mut rest: impl Iterator<Item = Lexeme>) -> Option<Shape> {
    if !matches!(first.kind, Kind::Word | Kind::Keyword) && !first.is("--") {
        return None;
    }
    let mut line = std::iter::from_fn(|| rest.next().filter(|next| !next.starts_line));
    let says = |lexeme: Lexeme, word: &str| lexeme.text(text).eq_ignore_ascii_case(word);
    if first.is("--") {
        return line
            .all(|next| next.is_any(&["--", "-"]) || next.text(text) == "—")
            .then_some(Shape::Heading);
    }
    let is_declaration_word = |word| DECLARATIONS.contains(&word);
    match line.next() {
        // No assertion starts with `=`: this is a `:=` with a space in it.
        Some(second) if second.is(":") => line.next().is_none_or(|it| !it.is("=")).then_some(Shape::Block),
        _ if is_declaration_word(first.plain) => Some(Shape::Declaration),
        Some(second) if second.is_word() && first.miscased(text).is_some_and(is_declaration_word) => {
            Some(Shape::Declaration)
        }
        Some(second) if says(first, "label") && says(second, "declarations") => {
            line.next().is_none().then_some(Shape::Heading)
        }
        None if says(first, "triples") => Some(Shape::Heading),
        _ => None,
    }
}

/// After `{` in a block: whether what follows is a note and more commands, not a triple.
/// `is_likely` decides when that leaves it open.
fn is_note(text: &str, mut rest: impl Iterator<Item = Lexeme> + Clone, is_likely: bool) -> bool {
    let (mut on_first_line, mut is_closed) = (true, false);
    while let Some(next) = rest.next() {
        on_first_line &= !next.starts_line;
        if next.starts_line && named_shape(text, next, rest.clone()).is_some() {
            break;
        }
        match next.plain {
            "goto" | "fi" | "->" => return true,
            "}" => is_closed = true,
            "return" | "..."
                if rest.clone().next().is_none_or(|after| after.starts_line && !after.is("{")) =>
            {
                return is_closed;
            }
            "{" => {
                let is_target = rest.nth(1).is_some_and(|close| close.is("}"))
                    && rest.next().is_none_or(|after| after.starts_line);
                return is_likely && (!on_first_line || (is_closed && !is_target));
            }
            _ => {}
        }
    }
    is_likely
}

/// After `{`: whether its line ends in another `{ label }`, with words of Liffig form before it, as a slip would leave.
fn line_ends_in_target(rest: impl Iterator<Item = Lexeme>) -> bool {
    let line: Vec<&str> = rest.take_while(|next| !next.starts_line).map(|next| next.plain).collect();
    matches!(&line[..], [between @ .., "{", "", "}"] if between.iter().any(|it| matches!(*it, "->" | "goto")))
}

/// After `{` in an unfinished triple: whether this is its target on a line of its own.
fn is_lone_target(text: &str, mut rest: impl Iterator<Item = Lexeme> + Clone) -> bool {
    rest.nth(1).is_some_and(|close| close.is("}"))
        && rest
            .next()
            .is_none_or(|next| next.starts_line && (next.is("{") || named_shape(text, next, rest).is_some()))
}

/// After `{`: whether more than a label stands before the closing brace.
fn is_long_note(rest: impl Iterator<Item = Lexeme>) -> bool {
    let brace = rest.enumerate().find(|(_, next)| next.is_any(&["{", "}"]));
    brace.is_some_and(|(count, next)| count > 1 && next.is("}"))
}
