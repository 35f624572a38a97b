//! Finds the mistakes in a piece that does not parse, and patches it so that it does.
//!
//! The piece is split at its landmarks (line ends, `|`, `->`, `;`), and the grammar is asked about each part alone.
//! A slip whose meaning is plain is patched with its fix. Anything else is patched with `...`, which lowers to an error.

mod blocks;
mod commands;
mod diagnose;
mod lines;
mod respell;
mod triples;

use tree_sitter::Tree;
use tree_sitter_liffig::words::{INFIX, PHRASES};

use super::{Guesses, Reader, UnreadCommand, limit_passed};
use crate::cut::Shape;
use crate::lexer::{Kind, Lexeme, name_of, significant};
use crate::lines::line_end;
use crate::{Edit, Problem, ProblemKind, Span, apply_edits};
pub(crate) use respell::complete_fixes;
pub(super) use respell::{refuse_formulas_in_prose, set_aside};

#[derive(Default)]
pub(super) struct Mended {
    pub patches: Vec<Edit>,
    pub problems: Vec<Problem>,
    pub guesses: Guesses,
    pub has_stray_text: bool,
    /// Text of the block was left out that may hold triples.
    pub is_body_broken: bool,
}

pub(super) fn mend(reader: &mut Reader, shape: Shape, text: &str, lexemes: &[Lexeme]) -> Mended {
    let mut mender = Mender { reader, text, mended: Mended::default() };
    match shape {
        Shape::Block => mender.block(lexemes),
        Shape::Triple => mender.triple(lexemes),
        Shape::Declaration => mender.declaration(lexemes),
        Shape::Heading | Shape::Stray => mender.stray(lexemes),
    }
    mender.mended
}

/// For when the patches did not help: keeps only the name of a label, and the first problem.
pub(super) fn give_up(
    reader: &mut Reader,
    shape: Shape,
    text: &str,
    lexemes: &[Lexeme],
    tried: Mended,
) -> Mended {
    let mut mender = Mender { reader, text, mended: Mended::default() };
    let mut problem = tried.problems.into_iter().next().unwrap_or_else(|| {
        Problem::syntax(
            span_of(lines::first_line(lexemes)),
            "The text that starts here could not be read as Liffig.",
        )
    });
    problem.fixes.iter_mut().for_each(|fix| fix.safe = false);
    mender.mended.problems.push(problem);
    if shape == Shape::Block && lexemes.len() > 2 {
        mender.cover(&lexemes[2..], " ... ");
        mender.mended.is_body_broken = true;
    } else {
        mender.cover(lexemes, "");
        mender.mended.has_stray_text = true;
    }
    mender.mended
}

/// Where a part stands, which decides what it may be.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Assertion,
    Measure,
    Guard,
    Command,
    TripleCommand,
    /// A whole declaration, triple or block.
    Top,
}

impl Place {
    /// Text to put before and after a part to make a program of it.
    fn frame(self) -> (&'static str, &'static str) {
        match self {
            Place::Assertion => ("L: ", "\n  return"),
            Place::Measure => ("L: true\n", ""),
            Place::Guard => ("L: true\nif true -> return | ", " -> return fi"),
            Place::Command => ("L: true\nskip; ", "; return"),
            Place::TripleCommand => ("{L} ", "; skip {L}"),
            Place::Top => ("", ""),
        }
    }
}

/// Each costs a parse of the part that it stands in.
const MOST_MISCASED: usize = 32;

struct Mender<'a> {
    reader: &'a mut Reader,
    text: &'a str,
    mended: Mended,
}

fn span_of(lexemes: &[Lexeme]) -> Span {
    lexemes[0].span.cover(lexemes[lexemes.len() - 1].span)
}

fn count_prose(tree: &Tree) -> usize {
    let (mut pending, mut count) = (vec![tree.root_node()], 0);
    while let Some(node) = pending.pop() {
        count += usize::from(node.kind() == "prose");
        pending.extend(super::parts(node));
    }
    count
}

impl Mender<'_> {
    /// The keyword or symbol that a lexeme is, or would be in lower case.
    fn meant(&self, lexeme: &Lexeme) -> &'static str {
        lexeme.miscased(self.text).unwrap_or(lexeme.plain)
    }

    fn quote(&self, lexeme: &Lexeme) -> String {
        diagnose::quote(self.text, lexeme)
    }

    fn fits(&mut self, part: &[Lexeme], place: Place) -> bool {
        limit_passed(part).is_none()
            && !part.is_empty()
            && part.iter().all(|lexeme| lexeme.kind != Kind::OpenComment)
            && self.fits_edited(span_of(part), &[], place)
    }

    fn fits_edited(&mut self, span: Span, edits: &[Edit], place: Place) -> bool {
        self.tree_edited(span, edits, place).is_some()
    }

    fn tree_edited(&mut self, span: Span, edits: &[Edit], place: Place) -> Option<Tree> {
        let local = |edit: &Edit| {
            Edit::replace(Span::new(edit.span.start - span.start, edit.span.end - span.start), &edit.text)
        };
        let edited = apply_edits(&self.text[span.range()], &edits.iter().map(local).collect::<Vec<_>>());
        let (before, after) = place.frame();
        self.reader.tree(&format!("{before}{edited}{after}"))
    }

    /// How many pieces of prose it is read with; `None` if it does not fit.
    fn prose_in(&mut self, part: &[Lexeme], edits: &[Edit], place: Place) -> Option<usize> {
        let tree = self.tree_edited(span_of(part), edits, place)?;
        Some(count_prose(&tree))
    }

    /// Whether the part fits, as it is or once its keywords are put in lower case.
    fn accept(&mut self, part: &[Lexeme], place: Place) -> bool {
        if self.fits(part, place) {
            return true;
        }
        if limit_passed(part).is_some() {
            return false;
        }
        let text = self.text;
        let lower_case = |lexeme: &Lexeme| {
            let word = lexeme.text(text);
            // `A` is far more often a label than the article.
            let is_miscased =
                |known: &&str| *known != word && word != "A" && known.eq_ignore_ascii_case(word);
            let phrase_word = PHRASES
                .iter()
                .flat_map(|(phrase, _)| phrase.split([' ', '\n', '.']))
                .chain(INFIX.iter().copied())
                .find(is_miscased);
            Some(Problem::miscased(lexeme.span, word, lexeme.miscased(text).or(phrase_word)?))
        };
        let mut slips: Vec<Problem> = part.iter().filter_map(lower_case).collect();
        let edits =
            |slips: &[Problem]| slips.iter().map(|slip| slip.fixes[0].edits[0].clone()).collect::<Vec<_>>();
        if slips.is_empty() || slips.len() > MOST_MISCASED {
            return false;
        }
        let Some(prose) = self.prose_in(part, &edits(&slips), place) else { return false };
        // A word that reads as well the way it is written is a name, such as `All` in `Print All`.
        for position in (0..slips.len()).rev() {
            let slip = slips.remove(position);
            if self.prose_in(part, &edits(&slips), place).is_none_or(|more| more > prose) {
                slips.insert(position, slip);
            }
        }
        slips.into_iter().for_each(|slip| self.slip(slip));
        true
    }

    /// Reports a problem whose first fix is safe, and reads on as if it were applied.
    fn slip(&mut self, problem: Problem) {
        self.mended.patches.extend(problem.fixes[0].edits.iter().cloned());
        self.mended.problems.push(problem);
    }

    /// Reports a keyword if it is in the wrong case.
    fn keyword(&mut self, lexeme: &Lexeme) {
        if let Some(keyword) = lexeme.miscased(self.text) {
            self.slip(Problem::miscased(lexeme.span, lexeme.text(self.text), keyword));
        }
    }

    fn report(&mut self, problem: Problem) {
        self.mended.problems.push(problem);
    }

    fn insert(&mut self, offset: usize, patch: &str) {
        self.mended.patches.push(Edit::insert(offset, patch));
    }

    /// Patches over broken text, noting what it seems to assign and declare.
    fn cover(&mut self, broken: &[Lexeme], patch: &str) {
        self.mended.patches.push(Edit::replace(span_of(broken), patch));
        self.guess(broken);
        for comment in broken.iter().filter(|lexeme| lexeme.kind == Kind::OpenComment) {
            let start = comment.span.start + 2;
            let mut inside: Vec<Lexeme> = significant(&self.text[start..comment.span.end]).collect();
            inside.iter_mut().for_each(|lexeme| lexeme.span.shift(start));
            self.guess(&inside);
            self.mended.is_body_broken = true;
        }
    }

    /// As [`Self::cover`], for text that stands where no command can.
    fn cover_formula(&mut self, broken: &[Lexeme], patch: &str) {
        let unread = self.mended.guesses.unread.len();
        self.cover(broken, patch);
        // What an open comment has swallowed comes after these, and may well be commands.
        self.mended.guesses.unread.drain(unread..unread + UnreadCommand::all_in(self.text, broken).len());
    }

    fn guess(&mut self, broken: &[Lexeme]) {
        self.mended.guesses.unread.extend(UnreadCommand::all_in(self.text, broken));
        for (index, word) in broken.iter().enumerate().filter(|(_, lexeme)| lexeme.is_word()) {
            let name = name_of(word.text(self.text));
            let before = |back: usize| index.checked_sub(back).map_or("", |at| self.meant(&broken[at]));
            let is_assigned = commands::starts_assignment(&broken[index..], &[":=", "++", "--"])
                || matches!(before(1), "++" | "--")
                || (before(1) == "(" && before(2) == "swap")
                || (matches!(before(1), "->" | ";") && commands::starts_assignment(&broken[index..], &["="]));
            if is_assigned && before(1) == "*" {
                self.mended
                    .guesses
                    .assigned
                    .push((format!("*{name}").into(), broken[index - 1].span.cover(word.span)));
            } else if is_assigned {
                self.mended.guesses.assigned.push((name, word.span));
            } else if word.starts_line
                || before(1) == "def"
                || broken.get(index + 1).is_some_and(|next| next.is(":"))
            {
                self.mended.guesses.declared.push(name);
            }
        }
    }

    /// Keeps the formula if it fits, and otherwise reports it and patches over it.
    fn formula(&mut self, part: &[Lexeme], place: Place) {
        if !self.accept(part, place) {
            self.explain(part, place);
            self.cover_formula(part, " ... ");
        }
    }

    /// Reports the first mistake in a part that does not fit.
    fn explain(&mut self, part: &[Lexeme], place: Place) {
        let problem = self.obstacle(part).or_else(|| self.respelling(part, place)).unwrap_or_else(|| {
            let culprit = self.culprit(part, place);
            let mut problem = diagnose::diagnose(self.text, culprit, place);
            problem.fixes.retain(|fix| self.fits_edited(span_of(part), &fix.edits, place));
            problem
        });
        self.report(problem);
    }

    /// The first conjunct that does not fit by itself, so that prose in the others is not taken for the mistake.
    fn culprit<'l>(&mut self, part: &'l [Lexeme], place: Place) -> &'l [Lexeme] {
        if !matches!(place, Place::Assertion | Place::Guard) || part.iter().any(|lexeme| lexeme.is("?")) {
            return part;
        }
        let mut start = 0;
        for (index, _) in lines::outside_brackets(part).filter(|(_, lexeme)| lexeme.is("&")) {
            if index + 1 == part.len() || part[index + 1].is("&") || !self.fits(&part[start..index], place) {
                return &part[start..part.len().min(index + 2)];
            }
            start = index + 1;
        }
        &part[start..]
    }

    /// A comment left open or a limit passed: these come before any other explanation.
    fn obstacle(&mut self, part: &[Lexeme]) -> Option<Problem> {
        let Some(comment) = part.iter().find(|lexeme| lexeme.kind == Kind::OpenComment) else {
            return limit_passed(part)
                .map(|message| Problem::new(ProblemKind::Limit, span_of(part), message));
        };
        let Span { start, end } = comment.span;
        let problem = Problem::syntax(Span::new(start, start + 2), "Expected `*/` to close this comment.");
        let edits = [line_end(self.text, start).min(end), end].map(|at| Edit::insert(at, " */"));
        Some(match edits.into_iter().find(|edit| self.cures(edit)) {
            Some(edit) => problem.with_fix("Close the comment", edit),
            None => problem,
        })
    }

    /// Whether the whole piece parses after this edit.
    fn cures(&mut self, edit: &Edit) -> bool {
        self.fits_edited(Span::new(0, self.text.len()), std::slice::from_ref(edit), Place::Top)
    }

    /// Reports `problem` unless there is an obstacle, and patches over the text.
    fn refuse(&mut self, broken: &[Lexeme], problem: Problem, patch: &str) {
        let problem = self.obstacle(broken).unwrap_or(problem);
        self.report(problem);
        self.cover(broken, patch);
    }

    fn stray(&mut self, lexemes: &[Lexeme]) {
        let first = lexemes[0];
        let colon = Edit::insert(first.span.end, ":");
        let is_formal = lexemes
            .iter()
            .any(|it| it.is_any(&["=", "<", "<=", ">", ">=", "&", "true", "...", "goto", "return"]));
        let problem = if first.is_word() && is_formal && limit_passed(lexemes).is_none() && self.cures(&colon)
        {
            let message = format!("Expected `:` after {} to declare a label.", self.quote(&first));
            Problem::syntax(first.span, message).with_fix("Insert `:`", colon)
        } else {
            let expected = "Expected a label (`A: …`), a triple (`{A} … {B}`) or a declaration";
            Problem::syntax(
                span_of(lines::first_line(lexemes)),
                format!("{expected}, but found {}.", self.quote(&first)),
            )
        };
        self.refuse(lexemes, problem, "");
        self.mended.has_stray_text = true;
    }

    fn declaration(&mut self, lexemes: &[Lexeme]) {
        if self.foreign_routine(lexemes) {
            return;
        }
        let (line, rest) = lexemes.split_at(1 + self.formula_length(&lexemes[1..]));
        if !self.accept(line, Place::Top) && !self.foreign_declaration(line) {
            self.broken_declaration(line);
        }
        if !rest.is_empty() {
            self.stray(rest);
        }
    }

    fn broken_declaration(&mut self, line: &[Lexeme]) {
        let keyword =
            Some(self.meant(&line[0])).filter(|it| !it.is_empty()).unwrap_or(line[0].text(self.text));
        if keyword == "proc" {
            return self.broken_head(line);
        }
        let head = match keyword {
            "axiom" | "lemma" => Some(1),
            "def" | "const" => {
                line.iter().position(|lexeme| lexeme.is_any(&["=", ":="])).map(|equals| equals + 1)
            }
            _ => None,
        };
        let is_sound = |head: &usize| *head == 1 || self.accept(&line[..head - 1], Place::Top);
        let Some((head, body)) = head.filter(is_sound).map(|head| line.split_at(head)) else {
            let example = if keyword == "def" {
                "def f(x, y) = x+y".to_owned()
            } else {
                format!("{keyword} x, y: int")
            };
            if keyword != "def" {
                let words = line[1..].iter().filter(|lexeme| lexeme.is_word());
                self.mended.guesses.untyped.extend(words.map(|word| name_of(word.text(self.text))));
            }
            self.refuse(
                line,
                Problem::syntax(span_of(line), format!("Expected a declaration such as `{example}`.")),
                "",
            );
            return self.mended.has_stray_text = true;
        };
        if keyword == "axiom" {
            self.keyword(&head[0]);
        }
        match body {
            [] => self.missing_formula(&head[head.len() - 1], "a formula"),
            _ => self.formula(body, Place::Assertion),
        }
    }

    /// Its name is kept, so that the labels below are still its own.
    fn broken_head(&mut self, line: &[Lexeme]) {
        let problem = Problem::syntax(span_of(line), "Expected a head such as `proc f(a, n: int, *result)`.");
        match line {
            [_, name, rest @ ..] if name.is_word() && !rest.is_empty() => self.refuse(rest, problem, ""),
            _ => self.refuse(&line[1..], problem, " _"),
        }
        self.mended.has_stray_text = true;
    }

    fn missing_formula(&mut self, after: &Lexeme, what: &str) {
        let problem = Problem::syntax(after.span, format!("Expected {what} after {}.", self.quote(after)));
        self.report(problem.with_fix("Insert a hole, `...`", Edit::insert(after.span.end, " ...")));
        self.insert(after.span.end, " ... ");
    }
}
