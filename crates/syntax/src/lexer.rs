//! Words and symbols, without regard to grammar. For cutting the text, mending it and laying it out.

use tree_sitter_liffig::words::{CONTINUING, DECLARATIONS, IMPLYING_ARROWS, KEYWORDS, LETTER_LIKE, SYMBOLS};

use crate::lines::{is_blank, is_line_break, line_end};
use crate::{Name, Span, numeral};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Keyword,
    Number,
    Symbol,
    Quotation,
    Comment,
    Remark,
    /// `/*` with no end. It reaches to the next label, triple or declaration.
    OpenComment,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    /// The plain spelling of a keyword or symbol: `<=` for `≤`. Otherwise empty.
    pub plain: &'static str,
    pub span: Span,
    /// Only blanks and comments come before it on its line.
    pub starts_line: bool,
}

impl Lexeme {
    pub fn is(&self, plain: &str) -> bool {
        self.plain == plain
    }

    pub fn is_any(&self, plain: &[&str]) -> bool {
        plain.contains(&self.plain)
    }

    pub fn is_word(&self) -> bool {
        self.kind == Kind::Word
    }

    pub fn is_trivia(&self) -> bool {
        matches!(self.kind, Kind::Comment | Kind::Remark)
    }

    pub fn text<'a>(&self, text: &'a str) -> &'a str {
        &text[self.span.range()]
    }

    /// Whether, at the start of a line, it carries on the formula above.
    pub fn continues_formula(&self, text: &str) -> bool {
        CONTINUING.contains(&self.text(text))
    }

    /// Whether it is an arrow that means `=>` where no guard ends.
    pub(crate) fn may_imply(&self, text: &str) -> bool {
        IMPLYING_ARROWS.contains(&self.text(text))
    }

    /// The keyword that this word would be in lower case.
    pub fn miscased(&self, text: &str) -> Option<&'static str> {
        self.is_word().then(|| miscased_keyword(self.text(text)))?
    }
}

pub(crate) fn miscased_keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.iter().map(|(_, plain)| *plain).find(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.iter().find(|(spelling, _)| *spelling == word).map(|(_, plain)| *plain)
}

fn starts_word(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && !LETTER_LIKE.contains(&c))
}

fn continues_word(c: char) -> bool {
    unicode_ident::is_xid_continue(c) && (c.is_ascii() || !LETTER_LIKE.contains(&c))
}

/// Whether `name` can name a label, a variable or a `def`.
pub fn is_valid_name(name: &str) -> bool {
    name.starts_with(starts_word) && name.chars().all(continues_word) && keyword(name).is_none()
}

/// A word as a name: the ligatures of a PDF are spelled out.
pub(crate) fn name_of(word: &str) -> Name {
    if word.is_ascii() {
        return word.into();
    }
    let ligatures = [('ﬀ', "ff"), ('ﬁ', "fi"), ('ﬂ', "fl"), ('ﬃ', "ffi"), ('ﬄ', "ffl")];
    ligatures
        .into_iter()
        .fold(word.to_owned(), |name, (ligature, letters)| name.replace(ligature, letters))
        .into()
}

/// The plain spelling of the symbol that `text` starts with, and its length in `text`.
pub(crate) fn symbol(text: &str) -> Option<(&'static str, usize)> {
    // In descending order, each comes before the symbols that it starts with.
    let first = *text.as_bytes().first()?;
    let from_first = &SYMBOLS[SYMBOLS.partition_point(|(spelling, _)| spelling.as_bytes()[0] > first)..];
    let (spelling, plain) = from_first.iter().find(|(spelling, _)| text.starts_with(spelling))?;
    Some((plain, spelling.len()))
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    starts_line: bool,
    /// The next `*/`, once looked for, so that many `/*` do not each search the rest of the text.
    comment_close: Option<usize>,
}

/// All but comments and remarks.
pub(crate) fn significant(text: &str) -> impl Iterator<Item = Lexeme> + Clone {
    Lexer::new(text).filter(|lexeme| !lexeme.is_trivia())
}

/// The name within the span of a variable or call, which may also hold brackets. That of `*j` has its star.
pub(crate) fn name_span(text: &str, span: Span) -> Span {
    let mut lexemes = significant(&text[span.range()]).filter(|lexeme| !lexeme.is("("));
    let Some(first) = lexemes.next() else { return span };
    let last = if first.is("*") { lexemes.next().unwrap_or(first) } else { first };
    Span::new(span.start + first.span.start, span.start + last.span.end)
}

/// The end of the comments, if any, that follow `offset` on its line.
pub(crate) fn end_of_comments(text: &str, offset: usize) -> usize {
    let mut end = offset;
    for lexeme in Lexer::new(&text[offset..]).take_while(Lexeme::is_trivia) {
        if text[end..offset + lexeme.span.start].contains(is_line_break) {
            break;
        }
        end = offset + lexeme.span.end;
    }
    end
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, at: 0, starts_line: true, comment_close: None }
    }

    /// `span` starts at the start of a line.
    pub fn within(text: &'a str, span: Span) -> Lexer<'a> {
        Lexer { at: span.start, ..Lexer::new(&text[..span.end]) }
    }

    fn scan(&mut self, rest: &str, first: char) -> (Kind, &'static str, usize) {
        let run = |text: &str, test: fn(char) -> bool| text.find(|c| !test(c)).unwrap_or(text.len());
        if matches!(first, 'i' | ',')
            && let Some(length) = remark_length(rest)
        {
            return (Kind::Remark, "", length);
        }
        if starts_word(first) {
            let length = run(rest, continues_word);
            return keyword(&rest[..length])
                .map_or((Kind::Word, "", length), |plain| (Kind::Keyword, plain, length));
        }
        match first {
            '0'..='9' => (Kind::Number, "", numeral::length(rest)),
            '/' if rest.starts_with("//") => (Kind::Comment, "", line_end(rest, 0)),
            '/' if rest.starts_with("/*") => self.block_comment(),
            '"' | '“' => {
                match rest.char_indices().skip(1).find(|(_, c)| matches!(c, '"' | '”' | '“' | '\r' | '\n'))
                {
                    Some((at, close @ ('"' | '”'))) => (Kind::Quotation, "", at + close.len_utf8()),
                    _ => (Kind::Unknown, "", first.len_utf8()),
                }
            }
            _ => symbol(rest)
                .map_or((Kind::Unknown, "", first.len_utf8()), |(plain, n)| (Kind::Symbol, plain, n)),
        }
    }

    /// A comment may hold whole blocks. But if another `/*` stands in one of them, the first was left open.
    fn block_comment(&mut self) -> (Kind, &'static str, usize) {
        let inside = self.at + 2;
        let close = self.comment_close.filter(|close| *close >= inside);
        let close =
            close.unwrap_or_else(|| self.text[inside..].find("*/").map_or(self.text.len(), |at| inside + at));
        self.comment_close = Some(close);
        let body = &self.text[inside..close];
        let item =
            body.match_indices(is_line_break).map(|(at, _)| at).find(|at| starts_item(&body[at + 1..]));
        if close < self.text.len() && item.is_none_or(|at| !body[at..].contains("/*")) {
            return (Kind::Comment, "", body.len() + 4);
        }
        (Kind::OpenComment, "", 2 + body[..item.unwrap_or(body.len())].trim_end().len())
    }
}

fn starts_item(line: &str) -> bool {
    let line = line.trim_start_matches(is_blank);
    let rest = line.trim_start_matches(continues_word);
    let word = &line[..line.len() - rest.len()];
    let is_label =
        !word.is_empty() && symbol(rest.trim_start_matches(is_blank)).is_some_and(|(plain, _)| plain == ":");
    is_label || line.starts_with('{') || DECLARATIONS.contains(&word)
}

/// `i.e.` and the rest of its line, short of a brace that closes a note.
fn remark_length(text: &str) -> Option<usize> {
    let words = text
        .strip_prefix(',')
        .map_or(text, |rest| rest.trim_start_matches([' ', '\t']))
        .strip_prefix("i.e.")?;
    let mut in_braces = false;
    let length = words.find(|c| {
        let ends = is_line_break(c) || (c == '}' && !in_braces);
        in_braces = c == '{' || (in_braces && c != '}');
        ends
    });
    Some(text.len() - words.len() + length.unwrap_or(words.len()))
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let (rest, first) = loop {
            let rest = &self.text[self.at..];
            let first = rest.chars().next()?;
            if is_line_break(first) {
                self.starts_line = true;
            } else if !is_blank(first) {
                break (rest, first);
            }
            self.at += first.len_utf8();
        };
        let (kind, plain, length) = self.scan(rest, first);
        let lexeme =
            Lexeme { kind, plain, span: Span::new(self.at, self.at + length), starts_line: self.starts_line };
        self.at += length;
        self.starts_line = lexeme.is_trivia() && (self.starts_line || rest[..length].contains(is_line_break));
        Some(lexeme)
    }
}
