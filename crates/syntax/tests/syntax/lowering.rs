//! How well-formed text is read.

use liffig_syntax::{Body, Expr, ExprKind, ProblemKind, parse, print};

use crate::{meaning, programs, repository, sound, triples};

fn assertion(formula: &str) -> Expr {
    sound(&format!("S: {formula}")).labels.remove(0.into()).assertion
}

fn kinds(text: &str) -> Vec<ProblemKind> {
    parse(text).problems.iter().map(|problem| problem.kind).collect()
}

#[test]
fn operators_bind_as_the_brackets_say() {
    for (written, bracketed) in [
        ("-3/2 = -2", "((-3)/2) = (-2)"),
        ("-x^2 = x^y^z", "(-(x^2)) = (x^(y^z))"),
        ("a-b-c = a+b*c mod d", "((a-b)-c) = (a+((b*c) mod d))"),
        ("x--y = 2^-x*y", "(x-(-y)) = ((2^(-x))*y)"),
        ("not x = y & p or q", "((not (x = y)) & p) or q"),
        ("p => q => r <=> s", "(p => (q => r)) <=> s"),
        ("p ? q : r ? s : t", "p ? q : (r ? s : t)"),
        ("p & forall k: k > 0 & q or r", "p & (forall k: (((k > 0) & q) or r))"),
        ("p or q, with r", "(p or q) & r"),
        ("exists k: k > 0, with q", "exists k: (k > 0 & q)"),
        ("x+1 has been printed & p", "((x+1) has been printed) & p"),
        (
            "a contains no elements other than x, y+1, with p",
            "(a contains no elements other than x, (y+1)) & p",
        ),
    ] {
        assert!(assertion(written).same(&assertion(bracketed)), "{written}");
    }
    assert!(!assertion("x-(y-z) = 0").same(&assertion("x-y-z = 0")));
}

#[test]
fn the_prose_of_a_note_may_wrap_anywhere() {
    for note in ["blocked\n on the left & x > 0", "a[i]\n is large &\n x > 0", "x > 0 & left\n is\n blocked"]
    {
        let program = sound(&format!("S: x > 0\n  {{ {note} }} goto S\n"));
        assert!(triples(&program)[0].contains("x > 0"), "{note}");
    }
    assert_eq!(kinds("S: p\n  x := 1; { x > 0 } goto S\n"), []);
}

#[test]
fn other_spellings_mean_the_same() {
    for (written, plain) in [
        ("x == 1 && y <> 2 and z % 2 ≠ 0", "x = 1 & y != 2 & z mod 2 != 0"),
        ("!p || q | r ∨ ¬s", "not p or q or r or not s"),
        ("x ≤ 2×y·z ∧ x ≥ −1 – y", "x <= 2*y*z & x >= -1-y"),
        ("(p ⇒ q) ⇔ (p → q)", "(p => q) <=> (p => q)"),
        ("∀ k: ∃j ∈ 0..k: ﬁrst < j", "forall k: exists j in 0..k: first < j"),
        ("there exist f, s, and t such that f < s+t", "exists f, s, t: f < s+t"),
        ("for all i and j in 0..n: i < j", "forall i, j in 0..n: i < j"),
        ("for all i, j, a[i] < j", "forall i, j: a[i] < j"),
        ("for all k in 0..n, k < m", "forall k in 0..n: k < m"),
        ("∃ k, (k > 0)", "exists k: k > 0"),
        ("a contains no elements other than x, y and z & p", "a contains no elements other than x, y, z & p"),
        ("a contains no elements other than 0 and -1", "a contains no elements other than 0, -1"),
        ("a contains no elements other than 0 and n > 1", "a contains no elements other than 0 & n > 1"),
        ("a[] is perm. of b[]", "a is a permutation of b"),
        ("a[m..n] allocated", "a[m..n] is allocated"),
        ("x > 0 i.e. it is positive & more", "x > 0"),
        ("x > 0 &\n y > 0 // one\n\n  /* two */ & (z >\n0\n)", "x > 0 & y > 0 & z > 0"),
        ("p\n or q\n || r\n => s", "p or q or r => s"),
        ("x = (p ?\n a : b)", "x = (p ? a : b)"),
    ] {
        assert!(assertion(written).same(&assertion(plain)), "{written}");
    }
}

#[test]
fn prints_in_the_papers_style() {
    for text in [
        "n0*a0 = z+n*a & n > 0",
        "u mod 3 = 2",
        "m <= f < s & a[m..f) <= r <= a(j..n]",
        "(forall k in 0..n-1: a[k] > 0) & exists j: j = x-(-1)",
        "not (x = y) or (x+y)*z = x/(*j)",
    ] {
        let program = sound(&format!("S: {text}"));
        assert_eq!(print(&program.labels[0].assertion, &program), text);
    }
}

#[test]
fn words_of_phrases_and_built_ins_can_be_variables() {
    let program =
        sound("S: a+is+of+other+elements+with+printed+perm+there+for+all+in+such = max+min+abs(even)");
    assert_eq!(program.variables.len(), 16);
    assert!(program.problems.is_empty());
    assert_eq!(
        triples(&sound("S: true\n  max, with := max(max, with), 1; goto S")),
        ["S: max := max(max, with) || with := 1 > S"]
    );
}

#[test]
fn prose_runs_to_the_next_ampersand() {
    for words in [
        "blocked on left and right",
        "x is the largest so far",
        "left and right are blocked",
        "a is a permutation of the input",
        "not yet sorted or empty, if at all",
        "memory is allocated",
        "there is a path from x to y",
        "for each k, a[k] is 0",
        "x's value",
        "(p & q) => x is big",
        "x in {1, 2}; really",
        "2 apples",
        "print queue is empty",
        "the first part,\n   and the second",
    ] {
        let text = format!("S: n > 0 & {words} & n < 9\n  return");
        let program = sound(&text);
        let conjuncts = program.labels[0].assertion.conjuncts();
        assert_eq!((conjuncts.len(), &conjuncts[1].kind), (3, &ExprKind::Prose(words.into())), "{words}");
        assert_eq!(kinds(&text), [ProblemKind::Informal]);
        assert!(matches!(program.labels[0].body, Body::Return(_)));
    }
    assert_eq!(assertion("\"a & b // c\"").kind, ExprKind::Prose("a & b // c".into()));
}

#[test]
fn prose_is_informal_in_a_guard_and_a_remark_in_a_note() {
    assert_eq!(kinds("S: true\n if x is big -> goto S fi"), [ProblemKind::Informal]);
    assert_eq!(kinds("S: true\n{S} x is big; skip {S}"), [ProblemKind::Informal]);
    assert_eq!(kinds("S: true\n if true -> { x is big & x > 9 i.e. huge } goto S fi"), []);
    assert_eq!(kinds("S: true\n if true -> { right now\n we goto S } goto S fi"), []);
}

#[test]
fn each_hole_is_reported_once() {
    for (text, holes, expected) in [
        ("S: ... & p\n  ...", 2, vec![]),
        ("S: true\n if n > 1 -> … fi", 1, vec!["S: n > 1; ... > Hole"]),
        ("S: true\n{S} n > 1; ... {...}", 1, vec!["S: n > 1; ... > Hole"]),
        ("S: true\n{S} n := 1 {...}", 1, vec!["S: n := 1 > Hole"]),
        ("S: true\n{S} n := ... {S}", 1, vec!["S: ... > S"]),
    ] {
        assert_eq!(kinds(text), vec![ProblemKind::Hole; holes], "{text}");
        assert_eq!(triples(&parse(text)), expected);
    }
}

#[test]
fn commands_in_both_forms() {
    let block = "S: true\n if p | q -> x, a[i] := 1, x; ++x; a[0]--; goto H;\n [] true -> *j = x; {x > 0}; return ▯ p → goto S ﬁ\nH: true";
    assert_eq!(
        triples(&sound(block)),
        [
            "S: p or q; x := 1 || a[i] := x; x := x+1; a[0] := a[0]-1 > H",
            "S: true; *j := x; {x > 0} > Return",
            "S: p > S"
        ]
    );
    assert_eq!(kinds(block), [ProblemKind::EqualsAsAssignment]);
    let form = "S: true\nH: true\n{S} x := x+1; x = 9; print x; {H}\n{S}\n  skip\n{H}\n{S} return {H}";
    assert_eq!(triples(&sound(form)), ["S: x := x+1; x = 9; print x > H", "S: skip > H", "S:  > Return"]);
}

#[test]
fn a_brace_at_the_start_of_a_line_is_a_note_or_a_triple() {
    let notes = "S: true\n  { S }\n  x := 1;\n  goto S\nA: true\n  if true ->\n {S} x := 2; goto A\n  fi\n{A} skip {S}";
    assert_eq!(triples(&sound(notes)), ["S: {S}; x := 1 > S", "A: true; {S}; x := 2 > A", "A: skip > S"]);
}

#[test]
fn start_and_halt_labels() {
    let program = sound("A: true\n return\nS: true\n if true -> return fi\nH: true");
    assert_eq!((program.start, program.halt), (Some(1.into()), Some(2.into())));
    assert_eq!(program.labels.iter().map(|label| label.is_halt).collect::<Vec<_>>(), [true, false, true]);
    assert_eq!(sound("Ä: true\n終: Ä").start, Some(0.into()));
    assert_eq!(sound(" // nothing\n").start, None);
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    let variants: [fn(&str) -> String; 7] = [
        |text| text.replace('\n', "\r\n"),
        |text| text.replace('\n', "\r"),
        |text| format!("\u{feff}{}", text.replace(' ', "\u{a0}")),
        |text| text.replace(' ', "\t\u{2009}").replace('\n', " \n\n"),
        |text| text.lines().map(|line| format!("{}\n", line.trim())).collect(),
        |text| text.lines().map(|line| format!("\n      {line}")).collect(),
        |text| {
            text.replace("->", "→")
                .replace("<=>", "⇔")
                .replace("<=", "≤")
                .replace('-', "−")
                .replace("fi", "ﬁ")
                .replace("...", "…")
        },
    ];
    for text in programs() {
        let clean = meaning(&sound(&text));
        for variant in variants {
            assert_eq!(meaning(&sound(&variant(&text))), clean, "{}", variant(&text));
        }
    }
}

#[test]
fn substitution_is_simultaneous_and_avoids_capture() {
    let program = sound("S: x < y & forall k in 0..x: a[k] > x+k1");
    let variable = |name: &str| Expr::new(ExprKind::Variable(name.into()));
    let result = program.labels[0].assertion.replace(&|part| match &*liffig_syntax::print(part, &program) {
        "x" => Some(variable("k")),
        "y" => Some(variable("x")),
        _ => None,
    });
    assert!(
        result.same(&assertion("k < x & forall k2 in 0..k: a[k2] > k+k1")),
        "{}",
        print(&result, &program)
    );
}

#[test]
fn the_manual_states_the_limits_that_hold() {
    use liffig_syntax::limits::*;
    let manual =
        std::fs::read_to_string(repository().join("docs/language.md")).unwrap().replace(",000", "000");
    for limit in [MAX_FILE_BYTES >> 20, MAX_TOKENS, MAX_DEPTH, MAX_EXPANDED_SIZE, MAX_DIGITS] {
        assert!(manual.contains(&format!("| {limit} ")), "{limit}");
    }
}
