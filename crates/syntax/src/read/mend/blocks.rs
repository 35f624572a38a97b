//! Mends a label's assertion, its measure, and the `if … fi` around its guarded commands.

use super::lines::{ends_operand, first_line};
use super::{Mender, Place, span_of};
use crate::lexer::Lexeme;
use crate::lines::indentation;
use crate::{Edit, Problem, Span};

/// What other languages close a block with.
const FOREIGN_CLOSERS: [&str; 5] = ["end", "endif", "od", "done", "f"];

impl Mender<'_> {
    pub(super) fn block(&mut self, lexemes: &[Lexeme]) {
        let mut rest = self.assertion(&lexemes[1], &lexemes[2..]);
        if let Some(keyword) = rest.first().filter(|first| self.meant(first) == "decreases") {
            let (line, after) = rest.split_at(1 + self.formula_length(&rest[1..]));
            if line.len() == 1 {
                self.keyword(keyword);
                self.missing_formula(keyword, "a term");
            } else if !self.accept(line, Place::Measure) {
                self.explain(line, Place::Measure);
                self.cover_formula(line, "decreases ... ");
            }
            rest = after;
        }
        if !rest.is_empty() && !self.foreign_body(&lexemes[0], rest) {
            self.body(rest);
        }
    }

    /// Gives back what follows it.
    fn assertion<'l>(&mut self, colon: &Lexeme, lexemes: &'l [Lexeme]) -> &'l [Lexeme] {
        let mut length = self.formula_length(lexemes);
        if let Some(start) = self.inline_body(&lexemes[..length]) {
            length = start;
            let first = lexemes[start].span;
            let gap = Span::new(self.text[..first.start].trim_end().len(), first.start);
            let edit = Edit::replace(gap, format!("\n{}  ", indentation(self.text, colon.span.start)));
            let problem =
                Problem::syntax(first, "Expected a new line: the body does not start on the assertion's.");
            self.slip(problem.with_safe_fix("Start the body on a new line", edit));
        }
        let (assertion, rest) = lexemes.split_at(length);
        if assertion.is_empty() {
            self.missing_formula(colon, "an assertion");
            return rest;
        }
        let holds_body = assertion.iter().any(|lexeme| lexeme.is_any(&["goto", "if"]))
            && !self.fits(assertion, Place::Assertion);
        if holds_body && !self.accept(assertion, Place::Assertion) {
            self.explain(assertion, Place::Assertion);
            self.cover(lexemes, " ... ");
            self.mended.is_body_broken = true;
            return &[];
        } else if !holds_body {
            self.formula(assertion, Place::Assertion);
        }
        rest
    }

    pub(super) fn body(&mut self, body: &[Lexeme]) {
        let first = &body[0];
        if self.meant(first) == "if" {
            self.keyword(first);
            return self.selection(first.span, &body[1..]);
        }
        let has_if = body.iter().any(|lexeme| lexeme.is("if") && lexeme.starts_line);
        let is_exchange = |arrow: &Lexeme| self.text[..arrow.span.start].ends_with('<');
        let has_arrow = body.iter().any(|lexeme| lexeme.is("->") && !is_exchange(lexeme));
        if !has_if && !has_arrow {
            return self.commands(body, Place::Command);
        }
        let lead = separator_length(body);
        let guard = body[lead..].split(|lexeme| lexeme.is("->")).next().unwrap_or_default();
        // `iff x > 0` would pass as prose.
        let is_plain = guard.get(1).is_none_or(|second| !(guard[0].is_word() && ends_operand(second)));
        if !has_if && is_plain && self.fits(guard, Place::Guard) {
            let edit = if lead > 0 {
                Edit::replace(span_of(&body[..lead]), "if")
            } else {
                Edit::insert(first.span.start, "if ")
            };
            let problem = Problem::syntax(first.span, "Expected `if` before the first guard.");
            self.slip(problem.with_safe_fix("Insert `if`", edit));
            return self.selection(first.span, &body[lead..]);
        }
        // The guarded commands may be those of a label that was mistyped, so none is kept.
        let message = format!("Expected `if`, a command or the next label, but found {}.", self.quote(first));
        self.refuse(body, Problem::syntax(span_of(first_line(body)), message), " ... ");
    }

    /// `rest` follows the `if`, which is at `lead`.
    fn selection(&mut self, mut lead: Span, rest: &[Lexeme]) {
        let close = self.closer(rest);
        let (mut inside, after) = rest.split_at(close.unwrap_or(rest.len()));
        let reported = self.mended.problems.len();
        let mut is_last_broken = false;
        let mut expects_arm = separator_length(inside) > 0;
        inside = &inside[separator_length(inside)..];
        while expects_arm || !inside.is_empty() {
            let (arm, next) = inside.split_at(self.arm_length(inside));
            let before = self.mended.problems.len();
            self.arm(lead, arm);
            is_last_broken =
                self.mended.problems[before..].iter().any(|it| !it.fixes.iter().any(|fix| fix.safe));
            expects_arm = !next.is_empty();
            (lead, inside) = self.separator(next);
        }
        match after {
            [fi, trailing @ ..] => self.close(fi, trailing),
            // A last command that is half typed has no `fi` yet: that is the same mistake.
            [] if is_last_broken && self.mended.problems.len() > reported => {
                self.insert(rest.last().map_or(lead.end, |last| last.span.end), " fi");
            }
            [] => {}
        }
    }

    fn closer(&self, rest: &[Lexeme]) -> Option<usize> {
        let is_fi = |index: usize| {
            rest[index].is("fi")
                || (self.meant(&rest[index]) == "fi"
                    && (index == 0 || self.meant(&rest[index - 1]) != "goto"))
        };
        (0..rest.len()).rfind(|index| is_fi(*index)).or_else(|| {
            let (last, before) = rest.split_last()?;
            let is_foreign = FOREIGN_CLOSERS.contains(&last.text(self.text)) && self.ends_arm(before);
            (last.is("if") || is_foreign).then_some(before.len())
        })
    }

    fn close(&mut self, fi: &Lexeme, trailing: &[Lexeme]) {
        if self.meant(fi) == "fi" {
            self.keyword(fi);
        } else if !fi.is("if") {
            let message =
                format!("Expected `fi` to close the guarded commands, but found {}.", self.quote(fi));
            self.slip(
                Problem::syntax(fi.span, message)
                    .with_safe_fix("Replace with `fi`", Edit::replace(fi.span, "fi")),
            );
        }
        let trailing = &trailing[usize::from(trailing.first().is_some_and(|first| first.is(";")))..];
        if let Some(first) = trailing.first() {
            let message = format!("Expected the next label after `fi`, but found {}.", self.quote(first));
            self.refuse(trailing, Problem::syntax(span_of(first_line(trailing)), message), "");
            self.mended.is_body_broken = true;
        }
    }

    /// Whether these end as a guarded command does.
    fn ends_arm(&self, lexemes: &[Lexeme]) -> bool {
        let lexemes =
            lexemes.split_last().filter(|(last, _)| last.is(";")).map_or(lexemes, |(_, before)| before);
        match lexemes {
            [.., last] if matches!(self.meant(last), "return" | "...") => true,
            [.., keyword, label] => self.meant(keyword) == "goto" && label.is_word(),
            _ => false,
        }
    }

    fn arm_length(&self, lexemes: &[Lexeme]) -> usize {
        let (mut has_code, mut in_note) = (false, false);
        for (index, lexeme) in lexemes.iter().enumerate() {
            let (arm, rest) = lexemes.split_at(index);
            let is_complete = has_code && self.ends_arm(arm);
            let arrow_is_next =
                || rest.iter().take(200).find(|it| it.is_any(&["->", ";"])).is_some_and(|it| it.is("->"));
            let after_operand = arm.last().is_some_and(ends_operand);
            let ends = match lexeme.plain {
                "▯" => true,
                "[" => separator_length(rest) == 2 && (is_complete || lexeme.starts_line),
                "|" if index == 0 && opens_bars(rest) => false,
                "|" if lexeme.starts_line => has_code || !after_operand,
                "|" => is_complete || (has_code && !in_note && arrow_is_next()),
                _ => is_complete && lexeme.starts_line && arrow_is_next(),
            };
            if ends {
                return index;
            }
            has_code |= lexeme.is_any(&["->", ":=", "goto", "return", "..."]);
            in_note = lexeme.is("{") || (in_note && !lexeme.is("}"));
        }
        lexemes.len()
    }

    /// Passes the separator before the next guarded command, or reports that there is none.
    fn separator<'l>(&mut self, next: &'l [Lexeme]) -> (Span, &'l [Lexeme]) {
        let Some(first) = next.first() else { return (Span::default(), next) };
        let mut length = separator_length(next);
        if length == 0 && matches!(first.text(self.text), "elif" | "elsif") {
            let message = format!(
                "Expected `|`: Liffig has no {}. A guard is not told that the ones before it failed.",
                self.quote(first)
            );
            let problem = Problem::syntax(first.span, message);
            self.report(problem.with_fix("Separate with `|`", Edit::replace(first.span, " |")));
            self.mended.patches.push(Edit::replace(first.span, " | ... & "));
            length = 1;
        } else if length == 0 {
            length = usize::from(matches!(self.meant(first), "if" | "||" | "or"));
            let edit = if length > 0 {
                Edit::replace(first.span, " |")
            } else {
                Edit::insert(first.span.start, "| ")
            };
            let problem = Problem::syntax(first.span, "Expected `|` before the next guarded command.");
            self.slip(problem.with_safe_fix("Separate with `|`", edit));
        }
        (span_of(&next[..length.max(1)]), &next[length..])
    }

    fn arm(&mut self, lead: Span, arm: &[Lexeme]) {
        if arm.is_empty() {
            let message = format!("Expected a guard after `{}`.", &self.text[lead.range()]);
            self.report(Problem::syntax(lead, message));
            return self.insert(lead.end, " ... -> ... ");
        }
        let arrow = super::lines::outside_brackets(arm).find(|(_, it)| it.is("->")).map(|(index, _)| index);
        let Some(arrow) = arrow.or_else(|| arm.iter().position(|lexeme| lexeme.is("->"))) else {
            return self.arm_without_arrow(arm);
        };
        if arrow == 0 {
            let problem = Problem::syntax(arm[0].span, "Expected a guard before `->`.");
            self.report(problem.with_fix("Insert `true`", Edit::insert(arm[0].span.start, "true ")));
            self.insert(arm[0].span.start, " ... ");
        } else {
            self.formula(&arm[..arrow], Place::Guard);
        }
        match &arm[arrow + 1..] {
            [] => self.missing_formula(&arm[arrow], "a command"),
            commands => self.commands(commands, Place::Command),
        }
    }

    fn arm_without_arrow(&mut self, arm: &[Lexeme]) {
        let message = "Expected `->` between the guard and its commands.";
        if let Some((guard, start)) = self.missing_mark(arm, Place::Guard) {
            let problem = if guard < start {
                Problem::syntax(arm[guard].span, message)
                    .with_safe_fix("Replace with `->`", Edit::replace(arm[guard].span, "->"))
            } else {
                Problem::syntax(arm[start].span, message)
                    .with_safe_fix("Insert `->`", Edit::insert(arm[start - 1].span.end, " ->"))
            };
            self.slip(problem);
            return self.commands(&arm[start..], Place::Command);
        }
        let last = arm[arm.len() - 1].span;
        if self.fits(arm, Place::Guard) {
            let problem = Problem::syntax(span_of(arm), "Expected `->` and commands after this guard.");
            self.report(problem.with_fix("Insert `-> ...`", Edit::insert(last.end, " -> ...")));
        } else {
            self.explain(arm, Place::Guard);
        }
        self.cover_commands(arm, " ... -> ... ");
    }
}

/// Whether a guard starts with `|x|`.
fn opens_bars(lexemes: &[Lexeme]) -> bool {
    let is_glued = |pair: &[Lexeme]| pair[0].span.end == pair[1].span.start;
    let mut pairs = lexemes.windows(2).take_while(|pair| !pair[1].is("->"));
    pairs.next().is_some_and(|pair| pair[0].is("|") && is_glued(pair))
        && pairs.find(|pair| pair[1].is("|")).is_some_and(|pair| is_glued(pair) && ends_operand(&pair[0]))
}

/// Of `|`, `▯` or `[]`, if `lexemes` start with one.
fn separator_length(lexemes: &[Lexeme]) -> usize {
    match lexemes {
        _ if opens_bars(lexemes) => 0,
        [first, ..] if first.is_any(&["|", "▯"]) => 1,
        [open, close, ..] if open.is("[") && close.is("]") && open.span.end == close.span.start => 2,
        _ => 0,
    }
}
