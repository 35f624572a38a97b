//! Mutates programs at random and checks what must hold of any text.
//!
//! `LIFFIG_FUZZ_ROUNDS` raises the number of rounds, and `LIFFIG_FUZZ_SEED` gives other ones.

use fastrand::Rng;
use liffig_syntax::{
    ExprKind, Layout, Parser, Program, Span, TokenKind, apply_edits, convert, format, occurrences, parse,
    tokens,
};

use crate::{corpus, errors, meaning, programs};

#[rustfmt::skip]
const FRAGMENTS: [&str; 64] = [
    "(", ")", "[", "]", "{", "}", "\"", "/*", "*/", "//", "\n", "\r", "\n\n", " ", "\t", "\u{a0}", "\u{feff}", "\0",
    ";", ",", ":", ":=", "=", "->", "→", "|", "[]", "&", "..", "...", "-", "--", "++", "*", "?", ".", "'", "𝒳", "😀", "ﬁ",
    " if ", " fi ", " goto ", " Goto ", " return ", " print ", "\ndef ", "\naxiom ", "\nvar ", "\ndecreases ", " forall ",
    " is ", ", with ", " i.e. ", " and ", " not ", " there exists ", "\nQ: ", "\n{S} ", " {H}", "\nTriples\n", " x ", "0", "1.5",
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

pub fn rounds() -> u64 {
    setting("LIFFIG_FUZZ_ROUNDS", 400)
}

fn mutate(rng: &mut Rng, text: &mut String) {
    let boundary = |mut at: usize| {
        at = at.min(text.len());
        (0..=at).rfind(|at| text.is_char_boundary(*at)).unwrap()
    };
    let start = boundary(rng.usize(..=text.len()));
    let end = boundary(start + rng.choice([0, 0, 1, 2, 5, 30]).unwrap());
    let from = boundary(rng.usize(..=text.len()));
    let copied = text[from..boundary(from + rng.usize(..20))].to_owned();
    let insertion = match rng.u8(..6) {
        0 => "",
        1 => &copied,
        _ => rng.choice(FRAGMENTS).unwrap(),
    };
    text.replace_range(start..end, insertion);
}

#[test]
fn any_text_is_read_formatted_and_fixed_consistently() {
    let programs = programs();
    let mut rng = Rng::with_seed(setting("LIFFIG_FUZZ_SEED", 3));
    let mut parser = Parser::default();
    let mut text = String::new();
    let mut failures = 0;
    for round in 0..rounds() {
        if round % 4 == 0 {
            // The two samples hold the most kinds of text.
            text = programs[if rng.bool() { rng.usize(..2) } else { rng.usize(..programs.len()) }].clone();
        }
        let before = text.clone();
        mutate(&mut rng, &mut text);
        let incremental = parser.parse(&text);
        if std::panic::catch_unwind(|| check(&text, &incremental)).is_err() {
            failures += 1;
            eprintln!("round {round}: {text:?}\n");
            text = before;
        }
    }
    assert_eq!(failures, 0);
}

fn check(text: &str, program: &Program) {
    assert!(*program == parse(text), "an incremental parse differs");
    corpus::tree(text);
    check_spans(program);
    check_nothing_is_lost_silently(program);
    check_fixes(program);

    let formatted = format(text);
    assert_eq!(format(&formatted), formatted, "formatting is not idempotent");
    assert_eq!(meaning(&parse(&formatted)), meaning(program));
    let visible =
        |text: &str| text.chars().filter(|c| !c.is_whitespace() && *c != '\u{feff}').collect::<String>();
    assert_eq!(visible(&formatted), visible(text));
    for layout in [Layout::Liffig, Layout::Triples] {
        let converted = convert(text, layout);
        assert!(converted.is_ok() || program.has_errors(), "{layout:?}: {converted:?}");
    }
}

fn check_spans(program: &Program) {
    let in_order = |spans: Vec<Span>| {
        assert!(spans.iter().all(|span| program.text.get(span.range()).is_some()));
        assert!(spans.is_sorted_by(|a, b| a.end <= b.start), "{spans:?}");
    };
    in_order(program.labels.iter().map(|label| label.span).collect());
    in_order(program.triples.iter().map(|triple| triple.span).collect());
    in_order(occurrences(program).iter().map(|occurrence| occurrence.span).collect());
    in_order(tokens(program).iter().map(|token| token.span).collect());
    program.problems.iter().for_each(|problem| in_order(vec![problem.span]));
    for triple in &program.triples {
        in_order(triple.commands.iter().map(|command| command.span).collect());
        assert!(triple.commands.iter().all(|command| triple.span.contains(command.span)));
    }
}

fn check_nothing_is_lost_silently(program: &Program) {
    if program.has_errors() {
        return;
    }
    assert!(!program.has_stray_text && program.triples.iter().all(|triple| !triple.is_broken));
    assert!(
        program
            .labels
            .iter()
            .all(|it| !it.is_broken && !it.assertion.contains(|kind| *kind == ExprKind::Error))
    );
    assert!(tokens(program).iter().all(|token| token.kind != TokenKind::Unknown));
}

fn check_fixes(program: &Program) {
    let are_all_slips = errors(program).iter().all(|problem| problem.fixes.iter().any(|fix| fix.safe));
    for problem in errors(program).into_iter().take(3) {
        let count =
            |program: &Program| program.problems.iter().filter(|it| it.message == problem.message).count();
        for fix in &problem.fixes {
            let fixed = parse(&apply_edits(&program.text, &fix.edits));
            if errors(program).len() == 1 {
                assert!(
                    count(&fixed) < count(program),
                    "`{}` leaves its problem: {}",
                    fix.title,
                    problem.message
                );
            }
            if fix.safe && are_all_slips {
                assert_eq!(meaning(&fixed), meaning(program), "`{}` is not safe", fix.title);
            }
        }
    }
}
