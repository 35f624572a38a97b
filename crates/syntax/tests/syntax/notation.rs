//! Ranges, aggregates, membership, `old`, lemmas and named values.

use liffig_syntax::{ProblemKind, Type, format, parse, print};

use crate::{only_error, sound};

fn reading(formula: &str) -> String {
    let program = sound(&format!("S: {formula}\n  x := 1; goto S\n"));
    assert!(program.problems.is_empty(), "{formula}: {:?}", program.problems);
    print(&program.labels[0].assertion, &program)
}

#[test]
fn each_form_is_read_and_prints_as_it_reads() {
    for (written, read) in [
        ("forall k in [0..n): a[k] > 0", "forall k in 0..n-1: a[k] > 0"),
        ("exists k in (m+1)..n, k > 0", "exists k in m+1..n: k > 0"),
        ("forall i in (0..n], j, k in 0..i: j < k", "forall i in 0+1..n: forall j, k in 0..i: j < k"),
        ("x in 0..n+1 & y not in [0..9)", "x in 0..n+1 & y not in 0..9-1"),
        ("x ∈ a[i..j) or x not in a(i..j]", "x in a[i..j) or x not in a(i..j]"),
        ("s = sum k in 0..n: a[k]+1 & n > 0", "s = (sum k in 0..n: a[k]+1) & n > 0"),
        ("product k in 1..n: k = s", "(product k in 1..n: k) = s"),
        ("s = (sum k in 0..n: a[k] > 0 ? 1 : 0)", "s = (sum k in 0..n: (a[k] > 0 ? 1 : 0))"),
        ("c = count k in 0..n: a[k] > 0 & k > 1", "c = (count k in 0..n: a[k] > 0 & k > 1)"),
        ("max(a[0..n)) >= min(x, y)", "max(a[0..n)) >= min(x, y)"),
        ("a[0..n) is sorted", "a[0..n) is sorted"),
        ("a[0..n) is a permutation of old(a)[0..n)", "a[0..n) is a permutation of old(a)[0..n)"),
        ("x < 0xFF+1_000+1e-2", "x < 255+1000+0.01"),
    ] {
        assert_eq!(reading(written), read);
        assert_eq!(reading(read), read);
        let text = format!("S: {written}\n  goto S\n");
        assert_eq!(format(&text), text);
    }
}

#[test]
fn in_with_no_range_is_still_a_word_of_prose() {
    for prose in [
        "pivot in place",
        "x in V",
        "pivot not in place and done",
        "m = max element in a[0..n)",
        "sum k in the range",
    ] {
        for text in [
            format!("S: {prose} & x > 0\n  goto S"),
            format!("S: true\n  if {prose} -> goto S fi"),
            format!("S: {prose}"),
        ] {
            let program = sound(&text);
            let spans: Vec<&str> = program.problems.iter().map(|it| program.source(it.span)).collect();
            assert_eq!(spans, [prose], "{text}");
        }
    }
}

#[test]
fn a_bound_name_is_an_array_only_if_it_is_used_as_one() {
    let program = sound("lemma forall b, x: b[0] = 0 => b = x\nS: true\n  return");
    let types: Vec<bool> = program.lemmas[0].formula.binders().iter().map(|it| it.ty == Type::INT).collect();
    assert_eq!(types, [false, true]);
}

#[test]
fn a_lemma_may_follow_anything() {
    for before in [
        "",
        "S: true\n",
        "S: true\n  goto S\n",
        "S: true\n  if true -> goto S\n  fi\n",
        "S: true\n{S} skip {S}\n",
    ] {
        assert_eq!(
            sound(&format!("{before}lemma forall k: k*k >= 0\nlemma (1 < 2)\n")).lemmas.len(),
            2,
            "{before}"
        );
    }
    assert!(parse("lemma forall k: k >\nS: true").lemmas.len() == 1);
}

#[test]
fn what_is_misplaced_is_named() {
    for (text, words) in [
        ("S: true\n  x := old(x); goto S", "`old` can stand only"),
        ("S: true\n  if A -> goto S fi\nA: old(x) = 0", "`old` can stand only"),
        ("def f(y) = old(y)\nS: true", "`old` can stand only"),
        ("const N = x\nS: true\n  x := 1; goto S", "must be constant"),
        ("const N = 1\nS: true\n  N := 1; goto S", "declared `const`"),
        ("S: sum(x) = 0", "Expected a segment"),
        ("S: b[0] & b[0..1] is sorted", "booleans"),
        ("S: a is a permutation of b[0..1]", "segment with a whole array"),
    ] {
        only_error(text, ProblemKind::Type, words);
    }
}
