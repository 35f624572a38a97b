//! Mends a sequence of commands, in either form.

use tree_sitter_liffig::words::COMMANDS;

use super::lines::{ends_operand, outside_brackets};
use super::{Mender, Place, span_of};
use crate::lexer::{Lexeme, name_of};
use crate::limits::MAX_TOKENS;
use crate::{Edit, Problem, Span};

/// Places at which a missing `;` or `->` is tried, each at the cost of a parse.
const MOST_TRIES: usize = 4;
/// Lexemes looked at for the operator of an assignment.
const LONGEST_TARGETS: usize = 64;

/// Whether `lexemes` start with targets and then one of the `operators`.
pub(super) fn starts_assignment(lexemes: &[Lexeme], operators: &[&str]) -> bool {
    let mut expects_name = true;
    for (_, lexeme) in outside_brackets(&lexemes[..lexemes.len().min(LONGEST_TARGETS)]) {
        match lexeme.plain {
            "*" if expects_name => {}
            "" if expects_name && lexeme.is_word() => expects_name = false,
            _ if expects_name => return false,
            "[" => {}
            "," => expects_name = true,
            plain => return operators.contains(&plain),
        }
    }
    false
}

/// Of the command or note that `lexemes` start with.
fn command_length(lexemes: &[Lexeme]) -> usize {
    let end = if lexemes[0].is("{") {
        lexemes.iter().position(|lexeme| lexeme.is("}")).map(|close| close + 1)
    } else {
        lexemes.iter().position(|lexeme| lexeme.is_any(&[";", "{"]))
    };
    end.unwrap_or(lexemes.len())
}

/// Whether the command that `rest` starts with cannot be read as going on from `before`, as in `s*i++`.
fn stands_apart(before: &Lexeme, rest: &[Lexeme]) -> bool {
    let is_operator = rest[0].is_any(&["*", "++", "--"]);
    let is_prefix = rest.get(1).is_some_and(|next| next.span.start == rest[0].span.end);
    let may_be_factor = rest[0].is("*") && !starts_assignment(rest, &[":="]);
    rest[0].starts_line
        || (before.span.end < rest[0].span.start && (!is_operator || (is_prefix && !may_be_factor)))
}

fn after_semicolon(lexemes: &[Lexeme]) -> &[Lexeme] {
    &lexemes[usize::from(lexemes.first().is_some_and(|first| first.is(";")))..]
}

impl Mender<'_> {
    pub(super) fn commands(&mut self, all: &[Lexeme], place: Place) {
        let mut rest = all;
        let mut last: &[Lexeme] = &[];
        while let Some(first) = rest.first() {
            let (command, after) = rest.split_at(command_length(rest));
            let ends = matches!(self.meant(first), "goto" | "return") && !starts_assignment(rest, &[":="]);
            if command.is_empty() {
                self.extra_semicolon(first);
                rest = &rest[1..];
            } else if place == Place::Command && ends {
                return self.ending(rest);
            } else if self.accept(command, place) {
                (last, rest) = (command, after_semicolon(after));
            } else if let Some(problem) = self.respelling(command, place) {
                self.report(problem);
                return self.cover_commands(rest, " ... ");
            } else if let Some((end, start)) = self.missing_mark(command, place) {
                let gap = Span::new(command[end - 1].span.end, command[start - 1].span.end);
                let problem = Problem::syntax(command[start].span, "Expected `;` before this command.");
                self.slip(problem.with_safe_fix("Insert `;`", Edit::replace(gap, ";")));
                rest = &rest[start..];
            } else if place == Place::Command
                && after_semicolon(after).is_empty()
                && self.missing_goto(command)
            {
                return;
            } else {
                self.explain(command, place);
                return self.cover_commands(rest, " ... ");
            }
        }
        if place == Place::Command && !matches!(last, [only] if only.is("...")) {
            self.missing_ending(&all[all.len() - 1], last);
        }
    }

    fn extra_semicolon(&mut self, semicolon: &Lexeme) {
        let problem = Problem::syntax(semicolon.span, "Expected a command before this `;`.");
        self.slip(problem.with_safe_fix("Remove this `;`", Edit::replace(semicolon.span, "")));
    }

    /// Patches over commands, keeping a final `goto` so that its label is still known to be reached.
    pub(super) fn cover_commands(&mut self, broken: &[Lexeme], patch: &str) {
        let end = broken.len() - usize::from(broken[broken.len() - 1].is(";"));
        match &broken[..end] {
            [before @ .., keyword, label]
                if !before.is_empty() && keyword.is("goto") && label.is_word() && self.is_block() =>
            {
                self.cover(before, &format!("{patch}; "));
            }
            _ => self.cover(broken, patch),
        }
    }

    /// Where a guard or command that fits ends, and where a command starts with no `->` or `;` before it.
    /// Between the two there may be a wrong mark.
    pub(super) fn missing_mark(&mut self, part: &[Lexeme], place: Place) -> Option<(usize, usize)> {
        let splits = (1..part.len().min(MAX_TOKENS)).filter_map(|start| {
            let (before, rest) = (&part[start - 1], &part[start..]);
            let is_keyword = COMMANDS.contains(&self.meant(&rest[0])) || rest[0].is_any(&["...", "{"]);
            let is_step = rest[0].is_any(&["++", "--"])
                && rest.get(1).is_some_and(|next| next.is_word() || next.is("*"));
            let is_command = is_keyword || is_step || starts_assignment(rest, &[":=", "++", "--"]);
            let is_wrong_mark = match place {
                Place::Guard => before.is_any(&["=>", ":", ";"]) || before.text(self.text) == "then",
                _ => before.is(",") && is_keyword,
            };
            if is_wrong_mark && is_command {
                return Some((start - 1, start));
            }
            let is_equation = rest[0].starts_line && rest[0].is_word() && starts_assignment(rest, &["="]);
            let starts_command = is_keyword || is_equation || (is_command && stands_apart(before, rest));
            (ends_operand(before) && starts_command).then_some((start, start))
        });
        let splits: Vec<_> = splits.take(MOST_TRIES).collect();
        splits.into_iter().find(|(end, _)| {
            let first = &part[..*end];
            // Prose would swallow a mistake, and in `p => x = 1; goto H` the `=>` may be the arrow.
            let hides_arrow = |at: usize| first[at].is("=>") && starts_assignment(&first[at + 1..], &["="]);
            (place != Place::Guard || !(0..*end).any(hides_arrow))
                && self.prose_in(first, &[], place).is_none_or(|prose| prose == 0 || first[0].is("{"))
                && self.accept(first, place)
        })
    }

    /// `rest` starts with `goto` or `return`.
    fn ending(&mut self, rest: &[Lexeme]) {
        let keyword = &rest[0];
        let length = if self.meant(keyword) == "goto" { 2 } else { 1 };
        if length == 2 && !rest.get(1).is_some_and(Lexeme::is_word) {
            return self.refuse(
                rest,
                Problem::syntax(keyword.span, "Expected a label after `goto`."),
                " ... ",
            );
        }
        let extra = after_semicolon(&rest[length..]);
        if let Some(first) = extra.iter().find(|lexeme| !lexeme.is(";")) {
            let problem = match self.meant(keyword) {
                "return" if !first.starts_line && extra.len() == rest.len() - 1 => {
                    let message = "Expected nothing after `return`: it takes no value. Assign or `print` the result first.";
                    self.returned_value(Problem::syntax(first.span, message), keyword, extra)
                }
                word => Problem::syntax(
                    first.span,
                    format!(
                        "Expected the commands to end with this `{word}`, but found {}.",
                        self.quote(first)
                    ),
                ),
            };
            return self.refuse(rest, problem, " ... ");
        }
        self.keyword(keyword);
        extra.iter().for_each(|semicolon| self.extra_semicolon(semicolon));
    }

    /// A last command that is only a label, or a label after a misspelt `goto`.
    fn missing_goto(&mut self, command: &[Lexeme]) -> bool {
        let Some((label, words)) = command.split_last().filter(|_| command.len() <= 3) else { return false };
        let spelt: String = words.iter().map(|word| word.text(self.text).to_lowercase()).collect();
        if !command.iter().all(Lexeme::is_word)
            || (!words.is_empty() && (spelt.len() > 8 || strsim::osa_distance(&spelt, "goto") > 1))
        {
            return false;
        }
        let problem =
            Problem::syntax(span_of(command), format!("Expected `goto` before {}.", self.quote(label)));
        let insertion = Edit::insert(label.span.start, "goto ");
        if label.starts_line || words.is_empty() {
            // It may as well be a new label that has yet to get its `:`, or a variable.
            self.mended.guesses.declared.push(name_of(label.text(self.text)));
        }
        if !words.is_empty() {
            self.slip(problem.with_safe_fix("Change to `goto`", Edit::replace(span_of(words), "goto")));
        } else if label.text(self.text).starts_with(char::is_uppercase) {
            self.slip(problem.with_safe_fix("Insert `goto`", insertion));
        } else {
            // It may as well be the start of an assignment.
            let message = format!("Expected `:=` after {}, or `goto` before it.", self.quote(label));
            self.refuse(
                command,
                Problem::syntax(label.span, message).with_fix("Insert `goto`", insertion),
                " ... ",
            );
        }
        true
    }

    fn missing_ending(&mut self, end: &Lexeme, last_command: &[Lexeme]) {
        let hole = if end.is(";") { " ..." } else { "; ..." };
        let span = if last_command.is_empty() { end.span } else { span_of(last_command) };
        let problem = Problem::syntax(span, "Expected `goto`, `return` or `...` after the last command.");
        self.report(problem.with_fix("End with a hole, `...`", Edit::insert(end.span.end, hole)));
        self.insert(end.span.end, &format!("{hole} "));
    }

    fn is_block(&self) -> bool {
        crate::lexer::significant(self.text).next().is_some_and(|first| !first.is("{"))
    }
}
