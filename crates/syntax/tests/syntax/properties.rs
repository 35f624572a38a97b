//! Seeded properties of printing and of isolation.

use fastrand::Rng;
use liffig_syntax::{LabelId, Program, parse, print};

use crate::{errors, programs, show_triple, sound};

fn term(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return rng.choice(["x", "y", "k", "*j", "0", "12"]).unwrap().to_owned();
    }
    let (a, b) = (term(rng, depth - 1), term(rng, depth / 2));
    match rng.u8(..10) {
        0 => format!("(-({a}))"),
        1 => format!("a[{a}]"),
        2 => format!("min({a}, {b})"),
        3 => format!("({} ? {a} : {b})", formula(rng, depth - 1)),
        _ => format!("({a} {} {b})", rng.choice(["+", "-", "*", "/", "mod", "^"]).unwrap()),
    }
}

fn formula(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return rng.choice(["p", "true", "L", "\"some words\"", "(a is perm. of b)"]).unwrap().to_owned();
    }
    let (p, q) = (formula(rng, depth - 1), formula(rng, depth / 2));
    let (a, b) = (term(rng, depth - 1), term(rng, depth / 2));
    match rng.u8(..14) {
        0 => format!("(not {p})"),
        1 => format!("({a} < {b} != x)"),
        2 => format!("(a({a}..{b}] >= 0)"),
        3 => format!("(forall k in {a}..{b}: {p})"),
        4 => format!("(exists k, y: {p})"),
        5 => format!("({p} ? {q} : p)"),
        6 => format!("({a} has been printed)"),
        7 => format!("(a contains no elements other than {a}, {b})"),
        8 => format!("g({p}, {a})"),
        _ => format!("({p} {} {q})", rng.choice(["&", "or", "=>", "<=>"]).unwrap()),
    }
}

#[test]
fn what_is_printed_reads_back_the_same() {
    let read = |formula: &str| {
        sound(&format!("var p: bool\nvar a, b: int[]\ndef g(c, n) = c & n > 0\nL: true\nS: {formula}"))
    };
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let depth = rng.u32(1..5);
        // With `k` bound, no quantifier has to be renamed to keep a variable `k` in sight.
        let written = format!("exists k: {}", formula(&mut rng, depth));
        let program = read(&written);
        let printed = print(&program.labels[1].assertion, &program);
        assert!(
            read(&printed).labels[1].assertion.same(&program.labels[1].assertion),
            "{written}\n{printed}"
        );
    }
}

/// How every label but one is read.
fn others(program: &Program, but: LabelId) -> Vec<String> {
    let labels = program.labels.iter().enumerate().filter(|(id, _)| *id != but);
    let show = |(_, label): (_, &liffig_syntax::Label)| {
        let triples: Vec<String> =
            label.triples.iter().map(|id| show_triple(program, &program.triples[*id])).collect();
        format!("{}: {} {triples:?} {}", label.name, print(&label.assertion, program), label.is_broken)
    };
    labels.map(show).collect()
}

#[test]
fn breaking_one_block_or_triple_leaves_the_others_as_they_were() {
    let mut rng = Rng::with_seed(2);
    for text in programs() {
        let program = sound(&text);
        for _ in 0..crate::fuzz::rounds() / 30 {
            let id = rng.usize(..program.labels.len());
            let label = &program.labels[id];
            let triple = rng
                .choice(&label.triples)
                .map(|id| program.triples[*id].span)
                .filter(|it| !label.span.contains(*it));
            // The name stays, and so does the start of the first line.
            let (from, to) = triple.map_or((label.assertion.span.start, label.span.end), |it| {
                (it.start + label.name.len() + 2, it.end)
            });
            let at = rng.usize(from..=to);
            if !text.is_char_boundary(at) || program.comments.iter().any(|comment| comment.touches(at)) {
                continue;
            }
            let junk = rng
                .choice([" (", " [", " &", " + ", " {", " \"", " /* ", " @ ", " ->", " if ", " ;", ""])
                .unwrap();
            let rest = if rng.bool() { to } else { at };
            let changed = format!("{}{junk}{}", &text[..at], &text[rest..]);
            let broken = parse(&changed);
            // A cut can leave text that is well formed but of another type; that is no longer about isolation.
            if !errors(&broken).iter().any(|problem| problem.kind == liffig_syntax::ProblemKind::Syntax) {
                continue;
            }
            assert_eq!(
                others(&broken, id.into()),
                others(&program, id.into()),
                "{changed}\n{:#?}",
                errors(&broken)
            );
            assert!(
                errors(&broken).iter().all(|it| it.label.is_none_or(|label| label == id)),
                "{changed}\n{:#?}",
                errors(&broken)
            );
        }
    }
}
