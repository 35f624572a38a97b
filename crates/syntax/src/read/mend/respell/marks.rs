//! Respellings that turn on single characters or on line ends: `x²`, `x₀`, `x'`, a leading `-`, a trailing `#`.

use super::pattern::Rewrite;
use super::words::{COMPARISONS, Words, conjunct};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿⁱᵏ";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const ON_THE_LINE: &str = "0123456789nik";

pub(super) fn rewrite(words: Words) -> Option<Rewrite> {
    if let Some(at) = (1..words.len()).find(|at| opens_comment(words, *at)) {
        return Some(Rewrite { range: at..at + 1, text: "//".to_owned(), expected: "`//` before a comment" });
    }
    (1..words.len()).find_map(|at| {
        script(words, at, SUPERSCRIPTS, "^", "`^` for a power")
            .or_else(|| script(words, at, SUBSCRIPTS, "", "plain digits in a name"))
            .or_else(|| leading_operator(words, at))
            .or_else(|| invariant(words, at))
    })
}

fn script(words: Words, start: usize, digits: &str, sign: &str, expected: &'static str) -> Option<Rewrite> {
    let lowered = |at: usize| {
        let position = digits.chars().position(|c| words.at(at).chars().eq([c]))?;
        ON_THE_LINE.chars().nth(position).filter(|_| words.is_glued(at))
    };
    let run: String = (start..).map_while(lowered).collect();
    (!run.is_empty()).then(|| Rewrite {
        range: start..start + run.len(),
        text: format!("{sign}{run}"),
        expected,
    })
}

/// Such a line could be the command `--n` or `*j := 0`, so it does not carry on the formula above.
fn leading_operator(words: Words, at: usize) -> Option<Rewrite> {
    let is_operator = matches!(words.at(at), "-" | "*" | "/" | "mod" | "%" | "^");
    (is_operator && words.starts_line(at) && words.follows_operand(at) && at + 1 < words.len()).then(|| {
        let gap = &words.text[words.lexemes[at - 1].span.end..words.lexemes[at].span.start];
        let [last, operator, next] = [at - 1, at, at + 1].map(|it| words.source(it..it + 1));
        Rewrite {
            range: at - 1..at + 2,
            text: format!("{last} {operator}{gap}{next}"),
            expected: "this operator at the end of the line above, so that the formula carries on",
        }
    })
}

fn invariant(words: Words, at: usize) -> Option<Rewrite> {
    let end = (words.at(at) == "invariant" && words.starts_line(at)).then(|| words.line_end(at))?;
    let text = format!("& {}", conjunct(words.source(at + 1..end)));
    Some(Rewrite { range: at..end, text, expected: "`&`: the assertion of a loop's label is its invariant" })
}

/// `x' = x + 1` relates a new value to an old one, if it `may_relate` them. Any other `x'` is a name of its own.
pub(super) fn primes(words: Words, may_relate: bool) -> Option<Rewrite> {
    let is_prime = |at: usize| {
        let is_apostrophe = words.is_glued(at + 1) && words.is_name(at + 1);
        matches!(words.at(at), "'" | "’" | "′")
            && words.is_glued(at)
            && words.is_name(at - 1)
            && !is_apostrophe
    };
    let first = (1..words.len()).find(|at| is_prime(*at))?;
    let relates =
        matches!(words.before(first - 1), "" | "&" | "and") && COMPARISONS.contains(&words.at(first + 1));
    if !(may_relate && relates) {
        let expected = "a name of letters, digits and `_`, or `old(x)` for the value at the start";
        return Some(Rewrite {
            range: first - 1..first + 1,
            text: format!("{}_prime", words.before(first)),
            expected,
        });
    }
    let primed: Vec<&str> =
        (first..words.len()).filter(|at| is_prime(*at)).map(|at| words.before(at)).collect();
    let mut text = String::new();
    for at in (0..words.len()).filter(|at| !is_prime(*at)) {
        text += at
            .checked_sub(1)
            .map_or("", |last| &words.text[words.lexemes[last].span.end..words.lexemes[at].span.start]);
        let word = words.source(at..at + 1);
        text += &if primed.contains(&word) && !is_prime(at + 1) {
            format!("old({word})")
        } else {
            word.to_owned()
        };
    }
    Some(Rewrite {
        range: 0..words.len(),
        text,
        expected: "`x` for the value here, and `old(x)` for that at the start",
    })
}

/// Whether a comment of Python, Ada or TeX starts here and takes the rest of the line.
pub(super) fn opens_comment(words: Words, at: usize) -> bool {
    let has_words = |count: usize| {
        !words.is_glued(at + 1)
            && (at + 1..=at + count)
                .all(|it| it < words.line_end(at) && words.at(it).starts_with(char::is_alphabetic))
    };
    let follows_code = words.follows_operand(at) || matches!(words.before(at), ";" | "fi" | "return");
    match words.at(at) {
        "#" if words.starts_line(at) => {
            words.at(at + 1) != "define" && (has_words(1) || !words.is_name(at + 1) || words.is_name(at + 2))
        }
        "#" => {
            follows_code
                && !words.is_glued(at)
                && has_words(1)
                && words.at(at + 1).len() + usize::from(has_words(2)) > 1
        }
        "--" | "%" => words.starts_line(at) && has_words(2),
        _ => false,
    }
}
