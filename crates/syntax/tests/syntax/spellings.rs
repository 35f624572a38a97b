//! Every spelling in the table of words, in every position.

use liffig_syntax::{Builtin, Lexer, ProblemKind, Span, format, is_valid_name, parse};
use tree_sitter_liffig::words::{BUILTINS, CONTINUING, IMPLYING_ARROWS, ITEMS, KEYWORDS, PHRASES, SYMBOLS};

use crate::{corpus, meaning, only_error, sound};

const FORMULAS: [&str; 17] = [
    "x + y - 1 = -x * y / 2",
    "x mod 2 != y % 2 ^ x",
    "x < y <= *r",
    "x * *r > y >= 0",
    "p & q and !p",
    "p or q || not (p | q)",
    "(p => q) <=> true",
    "p ? x = 0 : false",
    "forall k in 0..x: a[k] > 0",
    "exists j, k in 0..x: a[j..k) <= 0",
    "x > 0 & ...",
    "x > 0, with y > 0",
    "a[0..x] is allocated & x has been printed",
    "a is a permutation of b",
    "a[0..x] contains no elements\nother\nthan 1, 2",
    "there exists j such\nthat for all k, j != k",
    "the rest is sorted & x >= 0 & it is >= the rest",
];

/// `#` stands for a formula.
const PLACES: [&str; 7] = [
    "S: #\n  goto H",
    "S: true\n  if # -> goto H\n   | # -> return\n  fi",
    "S: true\n  skip; { # } goto H",
    "S: true\n{S} #; skip; # {H}",
    "def f = #\nS: true",
    "axiom #\nS: true",
    "S: # & the rest is unchanged",
];

const OTHER_TEXTS: [&str; 8] = [
    "S: true\n  decreases x - y, *r * 2\n  if x > 0 -> x, *r := x - 1, -y; goto S\n   ▯ x <= 0 -> ...\n  fi",
    "S: true\n  --x; y--; ++x; *r := 1; --*r; swap(a, x - 1, y); print x * 2; goto H",
    "S: true\n{S} --x; y--; x := 1; *r := 2 * x; ... {...}",
    "S: ...\n  ...",
    "def f(k) = k - 1\ndef g := 2\nS: true",
    "var *r: int\nconst n\nS: *r = n",
    "S: true\n  if x > 0 -> { x > 0 } x := 1; goto H\n  fi",
    "S: x > 0 &\n  y > 0\n  *r := 1; goto H",
];

/// Each of these has one slip, so it goes through the mending.
const SLIPS: [&str; 7] = [
    "S: x > 0\n  & y <= 0\n  if x >= 0 -> x := 1 y := 2; goto H\n  fi",
    "S: true\n  if x != 0 x := -1; goto H\n  fi",
    "S: true\n  x > 0 -> --x; goto H\n  fi",
    "S: true\n  if x > 0 -> ...\n  x <= 0 -> *r := 1; goto H\n  fi",
    "S: true\n{S} x := 1 y := 2 {H}",
    "S: x * 2 <= & y > 0",
    "S: x ** r > 0",
];

fn texts() -> Vec<String> {
    let placed = PLACES.iter().flat_map(|place| FORMULAS.map(|formula| place.replace('#', formula)));
    let is_misplaced = |text: &String| text.contains("allocated") && !text.starts_with("S: a[");
    let all = placed.filter(|text| !is_misplaced(text)).chain(OTHER_TEXTS.map(String::from));
    all.map(|text| text + "\nH: true\n").collect()
}

/// Where `plain` stands in `text`, as a whole token or phrase.
fn places(text: &str, plain: &str) -> Vec<Span> {
    let lexemes: Vec<Span> = Lexer::new(text).map(|lexeme| lexeme.span).collect();
    let is_whole = |span: &Span| {
        let first = lexemes.iter().find(|first| first.start == span.start);
        let last = lexemes.iter().find(|last| last.end == span.end);
        let ends_phrase = text[..span.start].ends_with("there ");
        !ends_phrase
            && first.is_some()
            && last.is_some()
            && (first == last || plain.contains(' ') || plain.contains('\n'))
    };
    text.match_indices(plain).map(|(at, _)| Span::new(at, at + plain.len())).filter(is_whole).collect()
}

fn with(text: &str, span: Span, new: &str) -> String {
    format!("{}{new}{}", &text[..span.start], &text[span.end..])
}

/// The meaning, with prose respelt; and the kind of each problem, with whether it has a fix.
fn reading(text: &str, spelling: &str, plain: &str) -> (String, Vec<(ProblemKind, bool)>) {
    let program = parse(text);
    let problems = program.problems.iter().map(|problem| (problem.kind, problem.fixes.is_empty()));
    let meaning = meaning(&program).join("\n");
    (if spelling.is_ascii() { meaning } else { meaning.replace(spelling, plain) }, problems.collect())
}

fn all_spellings() -> impl Iterator<Item = (&'static str, &'static str)> {
    [KEYWORDS, SYMBOLS, PHRASES].concat().into_iter()
}

#[test]
fn the_texts_are_sound_and_use_every_word_and_symbol() {
    let texts = texts();
    for text in &texts {
        sound(text);
        assert!(!corpus::tree(text).root_node().has_error(), "{text}");
    }
    // A full stop is only part of other things.
    for (_, plain) in all_spellings().filter(|(_, plain)| *plain != ".") {
        assert!(texts.iter().any(|text| !places(text, plain).is_empty()), "add a text with `{plain}`");
    }
}

#[test]
fn every_spelling_reads_as_the_plain_one_wherever_it_stands() {
    let texts = [texts(), SLIPS.map(|slip| format!("{slip}\nH: true\n")).to_vec()].concat();
    let mut differences = Vec::new();
    for (spelling, plain) in all_spellings().filter(|(spelling, plain)| spelling != plain) {
        for text in &texts {
            for span in places(text, plain) {
                for (before, after) in [("", ""), ("\n    ", ""), ("", "\n    ")] {
                    let [expected, respelt] =
                        [plain, spelling].map(|word| with(text, span, &format!("{before}{word}{after}")));
                    let (read, wanted) =
                        (reading(&respelt, spelling, plain), reading(&expected, spelling, plain));
                    differences.extend((read != wanted).then(|| format!("{respelt}{read:?}\n{wanted:?}\n")));
                }
            }
        }
    }
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n"));
}

#[test]
fn every_spelling_is_laid_out_as_the_plain_one() {
    for (spelling, plain) in SYMBOLS.iter().filter(|(_, plain)| !plain.starts_with(char::is_alphabetic)) {
        for text in texts().iter().filter(|_| spelling != plain) {
            let respelt =
                places(text, plain).iter().rfold(text.clone(), |text, span| with(&text, *span, spelling));
            if respelt != *text {
                assert_eq!(format(&respelt).replace(spelling, plain), format(text), "{respelt}");
            }
        }
    }
}

#[test]
fn a_line_continues_with_the_same_operators_for_the_parser_and_the_mending() {
    for operator in CONTINUING {
        let (left, right) = match Lexer::new(operator).next().unwrap().plain {
            "?" => ("p", "q : p"),
            ":" => ("p ? q", "p"),
            "+" => ("x", "y = 0"),
            "=" | "!=" | "<" | "<=" | ">" | ">=" => ("x", "y"),
            _ => ("(p)", "q"),
        };
        let expected = meaning(&sound(&format!("S: {left} {operator} {right}\n  skip; goto S")));
        for gap in ["\n  ", " // so\n  // and so\n  ", "\n  /* so */ "] {
            let assertion = format!("S: {left}{gap}{operator} {right}\n");
            assert_eq!(meaning(&sound(&format!("{assertion}  skip; goto S"))), expected, "{assertion}");
            let slipped = format!("{assertion}  skip goto S");
            only_error(&slipped, ProblemKind::Syntax, "Expected `;`");
            assert_eq!(meaning(&parse(&slipped)), expected, "{assertion}");
        }
        sound(&format!("S: the rest is sorted\n  {operator} the other rest\n  skip; goto S"));
    }
}

#[test]
fn an_arrow_implies_wherever_no_guard_ends() {
    for arrow in IMPLYING_ARROWS {
        for place in PLACES {
            let text = |formula: &str| place.replace('#', formula) + "\nH: true";
            let formula = if place.contains("->") { "(p => q)" } else { "p => q" };
            assert_eq!(
                meaning(&sound(&text(&formula.replace("=>", arrow)))),
                meaning(&sound(&text(formula)))
            );
        }
    }
}

#[test]
fn prose_keeps_the_symbols_that_it_could_always_hold() {
    for prose in ["x > 0, with ≥ 3 elements", "after x ≔ 3 it is done", "it goes -> … and on"] {
        sound(&format!("S: {prose}\n  goto S"));
    }
}

#[test]
fn only_keywords_are_reserved() {
    for (keyword, _) in KEYWORDS {
        assert!(!is_valid_name(keyword));
        assert!(parse(&format!("S: true\n  {keyword} := 1; goto S")).has_errors(), "{keyword}");
    }
    let phrase_words = PHRASES.iter().flat_map(|(phrase, _)| phrase.split([' ', '\n', '.']));
    for name in phrase_words
        .filter(|word| is_valid_name(word))
        .chain(BUILTINS.iter().chain(ITEMS).copied())
        .chain(["count", "any"])
    {
        sound(&format!(
            "def f({name}, b) = {name}+1\nS: forall {name} in 0..1: x > 0 &\n  {name} < 2\n{{S}}\n{name} > 0 {{S}}"
        ));
        sound(&format!("def {name}(x) = x\n{name}: {name}(1) = 1\n  goto {name}"));
        sound(&format!("S: {name}[0..1] = 0\n  {name}[0], x := 1, 2; goto S"));
        let program = sound(&format!("S: {name} > 0\n  {name} := {name}+1; goto S"));
        assert!(program.variable(name).is_some_and(|variable| variable.is_assigned), "{name}");
    }
    assert!(Builtin::ALL.iter().all(|builtin| BUILTINS.contains(&builtin.name())));
}
