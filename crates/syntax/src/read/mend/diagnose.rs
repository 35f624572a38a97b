//! Says what was expected in a formula or command that the grammar has refused. tree-sitter only says that it failed.

use tree_sitter_liffig::words::{CONNECTIVES, INFIX};

use super::{Place, span_of};
use crate::lexer::{Kind, Lexeme};
use crate::{Edit, Problem};

/// The lexeme for a message.
pub(super) fn quote(text: &str, lexeme: &Lexeme) -> String {
    let written = lexeme.text(text);
    match written.chars().next() {
        Some(c) if lexeme.kind == Kind::Unknown && (c == '`' || !c.is_ascii_graphic()) => {
            let shown = if c.is_control() || c == '`' { String::new() } else { format!(" (`{c}`)") };
            format!("the character U+{:04X}{shown}", u32::from(c))
        }
        _ if written.len() > 40 || written.contains(['`', '\n', '\r']) => "this".to_owned(),
        _ => format!("`{written}`"),
    }
}

pub(super) fn diagnose(text: &str, part: &[Lexeme], place: Place) -> Problem {
    let mut walk = Walk {
        text,
        place,
        open: Vec::new(),
        expects: Expects::Operand,
        may_assign: false,
        has_phrase: false,
    };
    let is_command = matches!(place, Place::Command | Place::TripleCommand);
    let mut skipped = usize::from(place == Place::Measure);
    if is_command {
        match walk.command_start(part) {
            Ok(length) => skipped = length,
            Err(problem) => return problem,
        }
    }
    let mistake =
        (skipped..part.len()).find_map(|index| walk.step(part, index).err()).or_else(|| walk.finish(part));
    mistake.unwrap_or_else(|| {
        let expected = match place {
            _ if part[0].is("swap") => "`swap(a, i, j)`",
            Place::Command | Place::TripleCommand => "a command such as `x := e`, `++x`, `print e` or `skip`",
            _ => "a formula",
        };
        Problem::syntax(span_of(part), format!("Expected {expected}, but this cannot be read as one."))
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Expects {
    Operand,
    Operator,
    /// After a word of a phrase.
    Either,
}

/// Follows operands, operators and brackets from left to right.
struct Walk<'a> {
    text: &'a str,
    place: Place,
    /// Brackets, `?`s and quantifiers that wait for their other half.
    open: Vec<Lexeme>,
    expects: Expects,
    may_assign: bool,
    has_phrase: bool,
}

impl Walk<'_> {
    /// How many lexemes open the command before its first term.
    fn command_start(&mut self, part: &[Lexeme]) -> Result<usize, Problem> {
        let first = &part[0];
        let assigns = part.iter().any(|lexeme| lexeme.is(":=") || lexeme.text(self.text) == "=");
        self.may_assign = true;
        match first.plain {
            _ if first.kind == Kind::Keyword && part.get(1).is_some_and(|second| second.is(":=")) => {
                Err(Problem::syntax(
                    first.span,
                    format!("Expected a variable, but `{}` is a keyword.", first.plain),
                ))
            }
            "{" if !part[part.len() - 1].is("}") => {
                Err(Problem::syntax(first.span, "Expected `}` to close this note."))
            }
            "{" | "print" | "swap" | "++" | "--" => Ok(1),
            "goto" => {
                Err(Problem::syntax(first.span, "Expected the target in braces: a triple has no `goto`."))
            }
            "if" => Err(Problem::syntax(
                first.span,
                "Expected a command. `if` does not nest: go to a new label instead.",
            )),
            _ if self.place == Place::TripleCommand => Ok(0),
            _ if first.is_word() && part.get(1).is_some_and(|second| second.kind == Kind::Symbol) => {
                let marks = part[1..]
                    .iter()
                    .take_while(|it| it.is_any(&["=", ":", "<", "-", "+", "*"]))
                    .take(2)
                    .count();
                let written: String = part[1..=marks].iter().map(|mark| mark.text(self.text)).collect();
                let expected = || {
                    Problem::syntax(
                        span_of(&part[1..=marks]),
                        format!("Expected `:=`, but found `{written}`."),
                    )
                };
                match written.as_str() {
                    "==" | ":=" | ":" | "<-" | "=:" => Err(expected()
                        .with_fix("Replace with `:=`", Edit::replace(span_of(&part[1..=marks]), ":="))),
                    "+=" | "-=" | "*=" => Err(expected()),
                    _ if assigns || part[1].is_any(&["++", "--"]) => Ok(0),
                    _ => Err(self.not_a_command(part)),
                }
            }
            _ if assigns => Ok(0),
            _ => Err(self.not_a_command(part)),
        }
    }

    fn not_a_command(&self, part: &[Lexeme]) -> Problem {
        let expected = "Expected a command such as `x := e`, `print e` or `goto L`";
        Problem::syntax(span_of(part), format!("{expected}, but found {}.", quote(self.text, &part[0])))
    }

    fn step(&mut self, part: &[Lexeme], index: usize) -> Result<(), Problem> {
        let (lexeme, before) = (&part[index], index.checked_sub(1).map(|before| &part[before]));
        if lexeme.kind == Kind::Unknown {
            return Err(match lexeme.text(self.text) {
                "\"" | "“" => Problem::syntax(lexeme.span, "Expected a closing `\"` on this line."),
                _ => Problem::syntax(
                    lexeme.span,
                    format!("Expected a term or an operator, but found {}.", quote(self.text, lexeme)),
                ),
            });
        }
        let is_operand = matches!(lexeme.kind, Kind::Word | Kind::Number | Kind::Quotation)
            || lexeme.is_any(&["true", "false", "..."]);
        let in_formula = matches!(self.place, Place::Assertion | Place::Guard);
        self.expects = match (self.expects, lexeme.plain) {
            (Expects::Either, ".") => Expects::Either,
            (Expects::Operator | Expects::Either, _) if lexeme.is_word() && in_formula => {
                self.has_phrase = true;
                self.open.pop_if(|open| lexeme.text(self.text) == "such" && open.is("exists"));
                Expects::Either
            }
            (Expects::Operand | Expects::Either, _) if is_operand => Expects::Operator,
            (Expects::Operand | Expects::Either, "(" | "forall" | "exists") => self.opened(lexeme),
            (_, "(" | "[") if before.is_some_and(Lexeme::is_word) => self.opened(lexeme),
            (Expects::Operand, "-" | "--" | "!" | "not") => Expects::Operand,
            (Expects::Operand, "*") if part.get(index + 1).is_some_and(Lexeme::is_word) => Expects::Operand,
            (Expects::Operand, "]") if before.is_some_and(|it| it.is("[")) => self.closed(lexeme)?,
            (Expects::Operand, ")") if index > 1 && part[index - 1].is("(") && part[index - 2].is_word() => {
                self.closed(lexeme)?
            }
            (Expects::Operand, _) => return Err(self.missing_operand(before, Some(lexeme))),
            (_, ")" | "]") => self.closed(lexeme)?,
            (_, "}") if part[0].is("{") => Expects::Operator,
            (_, "?") => self.opened(lexeme),
            (_, ":") => {
                self.open.pop_if(|open| open.is_any(&["?", "forall", "exists"]));
                Expects::Operand
            }
            (_, ":=") if std::mem::take(&mut self.may_assign) && self.open.is_empty() => Expects::Operand,
            (_, ",") if in_formula && self.open.is_empty() && !self.has_phrase => {
                return Err(self.missing_operator(lexeme));
            }
            (_, "--" | ",") => Expects::Operand,
            _ if lexeme.is_any(INFIX) || lexeme.may_imply(self.text) => Expects::Operand,
            _ => return Err(self.missing_operator(lexeme)),
        };
        Ok(())
    }

    fn opened(&mut self, lexeme: &Lexeme) -> Expects {
        self.open.push(*lexeme);
        Expects::Operand
    }

    fn closed(&mut self, lexeme: &Lexeme) -> Result<Expects, Problem> {
        match self.open.pop() {
            Some(open) if open.is_any(&["(", "["]) => Ok(Expects::Operator),
            Some(open) => Err(self.unclosed(&open, lexeme.span.start)),
            None => {
                let problem = Problem::syntax(
                    lexeme.span,
                    format!("Expected no `{}` here: no bracket is open.", lexeme.plain),
                );
                Err(problem.with_fix("Remove it", Edit::replace(lexeme.span, "")))
            }
        }
    }

    fn finish(&mut self, part: &[Lexeme]) -> Option<Problem> {
        let last = part.last()?;
        if self.expects == Expects::Operand {
            return Some(self.missing_operand(Some(last), None));
        }
        self.open.pop().map(|open| self.unclosed(&open, last.span.end))
    }

    fn unclosed(&self, open: &Lexeme, end: usize) -> Problem {
        let close = match open.plain {
            "(" => ")",
            "[" => "]",
            "?" => return Problem::syntax(open.span, "Expected `:` and a second value, as in `c ? e : f`."),
            word => {
                return Problem::syntax(
                    open.span,
                    format!("Expected `:` after the names, as in `{word} k in i..j: P`."),
                );
            }
        };
        Problem::syntax(open.span, format!("Expected `{close}` to close this `{}`.", open.plain))
            .with_fix(format!("Insert `{close}`"), Edit::insert(end, close))
    }

    fn missing_operand(&self, before: Option<&Lexeme>, found: Option<&Lexeme>) -> Problem {
        let is_logical = before.is_none_or(|it| it.is_any(CONNECTIVES) || it.is("{"));
        let mut message = format!("Expected a {}", if is_logical { "formula" } else { "term" });
        message.extend(before.map(|before| format!(" after {}", quote(self.text, before))));
        message.extend(found.map(|found| {
            let kind = if found.kind == Kind::Keyword { "the keyword " } else { "" };
            format!(", but found {kind}{}", quote(self.text, found))
        }));
        let problem = Problem::syntax(found.or(before).map(|it| it.span).unwrap_or_default(), message + ".");
        match (before, found) {
            (Some(first), Some(second)) if first.is("=") && second.is("<") => {
                problem.with_fix("Replace with `<=`", Edit::replace(first.span.cover(second.span), "<="))
            }
            (Some(first), Some(second)) if first.is("*") && second.is("*") => {
                Problem::double_star(first.span.cover(second.span))
            }
            (Some(last), None) if last.is_any(&["&", "and", ","]) => {
                problem.with_fix("Remove it", Edit::replace(last.span, ""))
            }
            _ => problem,
        }
    }

    fn missing_operator(&self, found: &Lexeme) -> Problem {
        let replaced = |message: &str, with: &str| {
            Problem::syntax(found.span, message)
                .with_fix(format!("Replace with `{with}`"), Edit::replace(found.span, with))
        };
        match found.plain {
            ":=" if matches!(self.place, Place::Assertion | Place::Guard) => {
                replaced("Expected `=` to compare: `:=` assigns, and only in commands.", "=")
            }
            "->" if self.place == Place::Assertion => {
                replaced("Expected `=>` for \"implies\": `->` follows a guard.", "=>")
            }
            "->" if self.place == Place::TripleCommand => {
                replaced("Expected `;`: in a triple a test has no `->`.", ";")
            }
            "," | ";" if matches!(self.place, Place::Assertion | Place::Guard) => {
                replaced(&format!("Expected `&` between conjuncts, but found `{}`.", found.plain), " &")
            }
            _ => {
                let or_semicolon =
                    if matches!(self.place, Place::Command | Place::TripleCommand) { " or `;`" } else { "" };
                Problem::syntax(
                    found.span,
                    format!("Expected an operator{or_semicolon} before {}.", quote(self.text, found)),
                )
            }
        }
    }
}
