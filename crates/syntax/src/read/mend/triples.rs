//! Mends the braces of a triple.

use super::{Mender, Place, span_of};
use crate::lexer::{Lexeme, name_of};
use crate::{Edit, Problem, Span};

impl Mender<'_> {
    pub(super) fn triple(&mut self, lexemes: &[Lexeme]) {
        match lexemes {
            [_, name, close, rest @ ..] if name.is_word() && close.is("}") => self.after_source(close, rest),
            [_, name, rest @ ..] if name.is_word() => self.unclosed_source(name, rest),
            _ => {
                let problem =
                    Problem::syntax(lexemes[0].span, "Expected a label after `{`, as in `{A} skip {B}`.");
                self.refuse(lexemes, problem, "");
                self.mended.has_stray_text = true;
            }
        }
    }

    fn unclosed_source(&mut self, name: &Lexeme, rest: &[Lexeme]) {
        let problem = Problem::syntax(name.span, format!("Expected `}}` after {}.", self.quote(name)));
        let brace = Edit::insert(name.span.end, "}");
        if !rest.is_empty() && super::limit_passed(rest).is_none() && self.cures(&brace) {
            return self.slip(problem.with_safe_fix("Insert `}`", brace));
        }
        self.mended.guesses.declared.push(name_of(name.text(self.text)));
        if rest.is_empty() {
            self.report(problem);
            self.insert(name.span.end, "} {...}");
        } else {
            self.refuse(rest, problem, "} {...}");
        }
    }

    fn after_source(&mut self, brace: &Lexeme, rest: &[Lexeme]) {
        let is_end = |lexeme: &Lexeme| lexeme.is_word() || lexeme.is("...");
        let target =
            rest.windows(3).position(|group| group[0].is("{") && is_end(&group[1]) && group[2].is("}"));
        if let Some(target) = target {
            self.commands(&rest[..target], Place::TripleCommand);
            return self.after_target(&rest[target + 3..]);
        }
        match rest {
            [commands @ .., open, name] if open.is("{") && is_end(name) => {
                self.commands(commands, Place::TripleCommand);
                let problem =
                    Problem::syntax(name.span, format!("Expected `}}` after {}.", self.quote(name)));
                self.slip(problem.with_safe_fix("Insert `}`", Edit::insert(name.span.end, "}")));
            }
            [commands @ .., keyword, name] if keyword.is("goto") && name.is_word() => {
                self.commands(commands, Place::TripleCommand);
                let (span, target) = (keyword.span.cover(name.span), format!("{{{}}}", name.text(self.text)));
                let problem = Problem::syntax(
                    span,
                    format!("Expected `{target}`: a triple ends in its target, not in `goto`."),
                );
                self.slip(
                    problem.with_safe_fix(format!("Replace with `{target}`"), Edit::replace(span, target)),
                );
            }
            _ => self.missing_target(brace, rest),
        }
    }

    fn missing_target(&mut self, brace: &Lexeme, rest: &[Lexeme]) {
        let end = rest.last().unwrap_or(brace).span.end;
        let (commands, unfinished) =
            rest.split_at(rest.iter().rposition(|lexeme| lexeme.is("{")).unwrap_or(rest.len()));
        let reported = self.mended.problems.len();
        self.commands(commands, Place::TripleCommand);
        if let Some(open) = unfinished.first() {
            let problem = Problem::syntax(
                span_of(unfinished),
                "Expected the target's label between these braces, as in `{B}`.",
            );
            let problem = problem.with_fix(
                "Make the target a hole, `{...}`",
                Edit::replace(Span::new(open.span.start, end), "{...}"),
            );
            return self.refuse(unfinished, problem, " {...}");
        }
        if self.mended.problems[reported..].iter().all(|problem| problem.fixes.iter().any(|fix| fix.safe)) {
            let problem = Problem::syntax(
                rest.last().unwrap_or(brace).span,
                "Expected the triple's target after this, as in `{B}`.",
            );
            self.report(problem.with_fix("Insert a hole, `{...}`", Edit::insert(end, " {...}")));
        }
        self.insert(end, " {...}");
    }

    fn after_target(&mut self, rest: &[Lexeme]) {
        let Some(first) = rest.first() else { return };
        let problem = Problem::syntax(
            span_of(rest),
            format!("Expected the line to end with the triple, but found {}.", self.quote(first)),
        );
        if rest.len() == 1 && first.is_any(&[";", ",", "."]) {
            return self.slip(problem.with_safe_fix("Remove it", Edit::replace(first.span, "")));
        }
        self.refuse(rest, problem, "");
        self.mended.has_stray_text = true;
    }
}
