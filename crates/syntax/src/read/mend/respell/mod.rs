//! Spellings from other notations. Each gets one error, whose fix writes it in Liffig.
//!
//! The rules only propose: a respelling counts if the grammar then reads the text, with no prose. The text itself is
//! patched over like any other mistake, so nothing is concluded from a guess at its meaning.

mod control;
mod foreign_lines;
mod linked;
mod marks;
mod paths;
mod pattern;
mod prose;
mod quantifiers;
mod routine;
mod table;
mod words;

use super::{Mender, Place, span_of};
use crate::lexer::{Lexeme, name_of};
use crate::lines::indentation;
use crate::{Edit, Problem, Span};
pub(in crate::read) use foreign_lines::set_aside;
pub(crate) use linked::complete_fixes;
use pattern::{Rewrite, first_match};
pub(in crate::read) use prose::refuse_formulas_in_prose;
use words::{Words, with_words};

/// Lexemes in a part that is respelt. A search takes time that grows with their square.
const LONGEST: usize = 400;
const MOST_REWRITES: usize = 40;

/// A stretch of text with every rule applied.
struct Respelt {
    edit: Edit,
    /// What the first rule matched, and what was expected there.
    culprit: Span,
    expected: &'static str,
}

impl Respelt {
    fn problem(self, text: &str) -> Problem {
        let found =
            quoted(&text[self.culprit.range()]).map(|it| format!(", but found {it}")).unwrap_or_default();
        let title =
            quoted(&self.edit.text).map_or("Rewrite in Liffig".to_owned(), |it| format!("Replace with {it}"));
        Problem::syntax(self.culprit, format!("Expected {}{found}.", self.expected))
            .with_fix(title, self.edit)
    }
}

fn quoted(text: &str) -> Option<String> {
    (text.len() <= 60 && !text.contains(|c: char| c == '`' || c.is_control())).then(|| format!("`{text}`"))
}

fn next_rewrite(words: Words, place: Place, may_relate: bool) -> Option<Rewrite> {
    let own = match place {
        Place::Command | Place::TripleCommand => first_match(&table::COMMANDS, words),
        Place::Top => first_match(&table::DECLARATIONS, words),
        _ => None,
    };
    own.or_else(|| marks::rewrite(words))
        .or_else(|| marks::primes(words, may_relate))
        .or_else(|| quantifiers::rewrite(words))
        .or_else(|| first_match(&table::FORMULAS, words))
}

/// `None` if no rule applies, or the rules do not come to an end.
fn respell(text: &str, span: Span, place: Place, may_relate: bool) -> Option<Respelt> {
    let mut current = text[span.range()].to_owned();
    // The bytes at either end that no rule has touched.
    let (mut head, mut tail) = (current.len(), current.len());
    let mut first = None;
    for _ in 0..MOST_REWRITES {
        let step = with_words(&current, |words| {
            let rewrite = (words.len() <= 2 * LONGEST).then(|| next_rewrite(words, place, may_relate))??;
            Some((words.span(rewrite.range.clone()), rewrite))
        });
        let Some((mut matched, rewrite)) = step else {
            let (culprit, expected) = first?;
            let changed = Span::new(span.start + head, span.end - tail);
            return Some(Respelt {
                edit: Edit::replace(changed, current[head..current.len() - tail].replace("\r\n", "\n")),
                culprit,
                expected,
            });
        };
        (head, tail) = (head.min(matched.start), tail.min(current.len() - matched.end));
        // A word in the place of a sign must not run into its neighbours.
        let joins = |left: &str, right: &str| {
            left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphabetic)
        };
        let [before, after] =
            [joins(&current[..matched.start], &rewrite.text), joins(&rewrite.text, &current[matched.end..])]
                .map(|joins| if joins { " " } else { "" });
        current.replace_range(matched.range(), &format!("{before}{}{after}", rewrite.text));
        matched.shift(span.start);
        first.get_or_insert((matched, rewrite.expected));
    }
    None
}

impl Mender<'_> {
    fn words<'l>(&self, lexemes: &'l [Lexeme]) -> Words<'l>
    where
        Self: 'l,
    {
        Words { text: self.text, lexemes }
    }

    fn respelt(&mut self, part: &[Lexeme], place: Place) -> Option<Respelt> {
        if part.is_empty() || part.len() > LONGEST {
            return None;
        }
        let is_start =
            crate::lexer::significant(self.text).next().is_some_and(|it| it.text(self.text) == "S");
        let respelt = respell(self.text, span_of(part), place, place == Place::Assertion && !is_start)?;
        let edits = std::slice::from_ref(&respelt.edit);
        let is_read = match place {
            Place::Top => self.reads_declarations(span_of(part), &respelt.edit),
            Place::Command if respelt.edit.text == "return" => true,
            _ => self.prose_in(part, edits, place) == Some(0),
        };
        is_read.then_some(respelt)
    }

    /// One declaration may have become several, and a piece holds only one.
    fn reads_declarations(&mut self, span: Span, edit: &Edit) -> bool {
        let edited =
            [&self.text[span.start..edit.span.start], &edit.text, &self.text[edit.span.end..span.end]]
                .concat();
        let pieces = crate::cut::cut(&edited).pieces;
        pieces.iter().filter(|(_, span)| !span.range().is_empty()).all(|(shape, span)| {
            *shape == crate::cut::Shape::Declaration
                && self.reader.tree(&edited[span.range()]).is_some_and(|tree| super::count_prose(&tree) == 0)
        })
    }

    /// The error for a part that is Liffig once it is respelt, or that has such a conjunct.
    pub(super) fn respelling(&mut self, part: &[Lexeme], place: Place) -> Option<Problem> {
        let respelt = self.respelt(part, place).or_else(|| {
            let is_formula = matches!(place, Place::Assertion | Place::Guard) && part.len() <= LONGEST;
            let conjuncts = is_formula.then(|| self.words(part).conjuncts(0..part.len()))?;
            let mut formal =
                conjuncts.into_iter().map(|range| &part[range]).filter(|it| it.len() < part.len());
            formal.find_map(|it| prose::looks_formal(self.words(it)).then(|| self.respelt(it, place))?)
        });
        Some(respelt?.problem(self.text))
    }

    /// Reports a declaration that is in another notation, and says whether it is one.
    pub(super) fn foreign_declaration(&mut self, line: &[Lexeme]) -> bool {
        if let [keyword, name, sign, ..] = line
            && keyword.is("var")
            && name.is_word()
            && sign.is_any(&[":=", "="])
        {
            let constant =
                Edit::replace(keyword.span.cover(sign.span), format!("const {} =", name.text(self.text)));
            let message =
                "`var` gives no value. Assign the variable in a command, or else declare a `const`.";
            self.refuse(
                line,
                Problem::syntax(keyword.span, message).with_fix("Make it a constant", constant),
                "",
            );
            self.mended.has_stray_text = true;
            return true;
        }
        let is_stated = matches!(line[0].text(self.text), "axiom" | "lemma") && !line[line.len() - 1].is(";");
        let problem = if is_stated { None } else { self.respelling(line, Place::Top) };
        let is_head = crate::cut::is_foreign_head(self.text, line[0], line[1..].iter().copied());
        if is_head || (problem.is_some() && line[0].text(self.text) == "proc") {
            self.foreign_head(line, problem);
            return true;
        }
        let Some(problem) = problem else { return false };
        let head = self.words(line).until(0, &["="]);
        let is_head = |at: &usize| *at < head || line.get(at + 1).is_some_and(|next| next.is("="));
        let names = (1..line.len()).filter(is_head).filter(|at| line[*at].is_word());
        let names: Vec<_> = names.map(|at| name_of(line[at].text(self.text))).collect();
        if !self.words(line).source(0..head).contains('(') {
            self.mended.guesses.untyped.extend(names.clone());
        }
        self.mended.guesses.declared.extend(names);
        self.report(problem);
        self.cover_formula(line, "");
        self.mended.has_stray_text = true;
        true
    }

    /// The head is read as its fix has it, since the labels below need their parameters. The error remains.
    fn foreign_head(&mut self, line: &[Lexeme], respelling: Option<Problem>) {
        self.mended.has_stray_text = true;
        let Some(problem) = respelling else {
            self.mended.patches.push(Edit::replace(line[0].span, "proc"));
            return self.broken_head(line);
        };
        self.slip(problem);
    }

    /// Reports a body with the control structures of another language, and says whether it is one.
    pub(super) fn foreign_body(&mut self, label: &Lexeme, body: &[Lexeme]) -> bool {
        let (text, span) = (self.text, span_of(body));
        let (name, indent) = (label.text(text), indentation(text, span.start));
        let restructured =
            (body.len() <= LONGEST).then(|| control::restructure(self.words(body), name, indent, ""));
        let Some(restructured @ control::Restructured { foreign: Some((culprit, message)), .. }) =
            restructured.flatten()
        else {
            return false;
        };
        let Some(written) = self.laid_out(&restructured, indentation(text, label.span.start), indent) else {
            return false;
        };
        let title =
            if message == control::VAR { "Remove the declaration" } else { "Write each path as a triple" };
        let fix = self.replacing(span, &written, indent);
        self.refuse(body, Problem::syntax(body[culprit].span, message).with_fix(title, fix), " ... ");
        // The paths that end nowhere may go to any label.
        self.mended.has_stray_text = true;
        true
    }

    /// The new text has no place for the comments of the old, so they go before it.
    fn replacing(&self, span: Span, written: &str, indent: &str) -> Edit {
        let old = &self.text[span.range()];
        let comments = crate::Lexer::new(old).filter(|it| it.kind == crate::lexer::Kind::Comment);
        let comments: String = comments.map(|it| format!("{}\n{indent}", it.text(old))).collect();
        Edit::replace(span, (comments + written).replace("\r\n", "\n"))
    }

    /// The body with the labels of its loops, which are indented by `margin`. `None` unless all can be read.
    fn laid_out(&mut self, it: &control::Restructured, margin: &str, indent: &str) -> Option<String> {
        let mut bodies = std::iter::once(&it.body).chain(it.added.iter().map(|it| &it.body));
        let added =
            it.added.iter().map(|it| format!("\n{margin}{}: {}\n{indent}{}", it.name, it.claims, it.body));
        bodies.all(|body| self.reads_body(body)).then(|| it.body.clone() + &String::from_iter(added))
    }

    /// Whether each guard and command is Liffig, as it is or respelt.
    fn reads_body(&mut self, body: &str) -> bool {
        with_words(body, |words| {
            let mut mender = Mender { reader: self.reader, text: body, mended: super::Mended::default() };
            let block = words.lexemes;
            if words.at(0) == "{" && words.at(2) == "}" && words.before(words.len()) == "}" {
                super::lines::lines(block).for_each(|line| mender.triple(line));
            } else {
                mender.body(block);
            }
            mender
                .mended
                .problems
                .iter()
                .all(|problem| problem.fixes.first().is_some_and(|fix| fix.title.starts_with("Re")))
        })
    }

    /// `return e`, of which `value` is the `e`.
    pub(super) fn returned_value(&mut self, problem: Problem, keyword: &Lexeme, value: &[Lexeme]) -> Problem {
        let value = value.split(|it| it.is(";")).next().unwrap_or_default();
        if !self.fits(value, Place::Guard) {
            return problem;
        }
        let (span, written) = (keyword.span.cover(span_of(value)), &self.text[span_of(value).range()]);
        let problem = match value {
            [name] if name.is_word() => {
                problem.with_fix("Leave the result in its variable", Edit::replace(span, "return"))
            }
            _ => problem,
        };
        problem.with_fix("Assign it to `result`", Edit::replace(span, format!("result := {written}; return")))
    }
}
