//! From one form to the other.

use liffig_syntax::{Form, Layout, Program, convert};

use crate::{programs, sound};

const LIFFIG: &str = "\
// Counts down.
S: n >= 0 // given
  if true -> k := n; goto A
  fi
A: k >= 0
  decreases k
  // Not there yet.
  if k > 0 -> { (A) } --k; goto A // one less
   | k = 0 -> return
   | k < 0 -> ...
  fi
H: k = 0
  return
";

const TRIPLES: &str = "\
// Counts down.
Label declarations
------------------
S: n >= 0 // given
A: k >= 0
  decreases k
H: k = 0

Triples
-------
{S} k := n {A}
// Not there yet.
{A} k > 0; { (A) } --k {A} // one less
{A} k = 0; return {H}
{A} k < 0; ... {...}
";

#[test]
fn each_form_gives_the_other() {
    assert_eq!(convert(LIFFIG, Layout::Triples).unwrap(), TRIPLES);
    assert_eq!(convert(&LIFFIG.replace("(A)", "A").replace(":=", "="), Layout::Triples).unwrap(), TRIPLES);
    assert_eq!(
        convert(&TRIPLES.replace('\n', "\r\n"), Layout::Liffig).unwrap(),
        LIFFIG.replace('\n', "\r\n")
    );
}

#[test]
fn a_guard_does_not_turn_into_a_decrement() {
    assert!(
        convert("S: true\n  if x--y > 0 -> goto S fi", Layout::Triples)
            .unwrap()
            .ends_with("{S} (x- -y > 0) {S}\n")
    );
}

#[test]
fn the_triples_of_a_label_keep_their_order() {
    let converted =
        convert("S: true\n{S} x = 0 {S}\n{S} x := 1/y; y != 0 {S}\n{S} skip {S}\n", Layout::Liffig);
    assert_eq!(
        converted.unwrap(),
        "S: true\n  if x = 0 -> goto S\n  fi\n{S} x := 1/y; y != 0 {S}\n{S} skip {S}\n"
    );
}

fn as_block(commands: &str) -> String {
    let text = format!("var r: real\nS: a[0..n] is allocated\nP: x > 0\n{{S}} {commands} {{S}}");
    convert(&text, Layout::Liffig).unwrap().lines().nth(2).unwrap().trim().to_owned()
}

#[test]
fn a_test_moves_to_the_front() {
    for (commands, guard) in [
        ("x := x+1; x < 10", "x+1 < 10"),
        ("p or q; x, y := y, x; x := 2*x; x < y", "(p or q) & 2*y < x"),
        ("(p or q); (p) or (q); q & (p or q)", "(p or q) & ((p) or (q)) & q & (p or q)"),
        ("b[i] := 1; b[j] > b[i]", "(j = i ? 1 : b[j]) > 1"),
        ("swap(b, 0, 1); b[0] < b[2]", "b[1] < b[2]"),
        ("x := a[i]; x > 0", "a[i] > 0"),
        ("r := 1; r/2 > 0", "1.0/2 > 0"),
        ("x := k; forall k: k > x", "forall k1: k1 > k"),
        ("y := 0; P", "P"),
    ] {
        assert!(as_block(commands).starts_with(&format!("if {guard} -> ")), "{}", as_block(commands));
    }
}

#[test]
fn a_test_stays_where_moving_it_would_change_a_check() {
    for commands in [
        "x := 1/y; y != 0",
        "x := a[i]; i <= n & x > 0",
        "a[i] := 0; i >= 0",
        "b[i] := 0; b[0..n] = 0",
        "x := 1; P",
        "x := 1; x is big",
        "print x; x has been printed",
        "{ x > 0 } x > 0",
        "...; x > 0",
    ] {
        assert_eq!(as_block(commands), format!("{{S}} {commands} {{S}}"));
    }
}

#[test]
fn errors_are_refused_with_their_line() {
    assert!(convert("S: true\nA: x >", Layout::Triples).unwrap_err().starts_with("line 2 "));
    assert!(convert("S: true\n  goto Later", Layout::Triples).unwrap().ends_with("{S} skip {Later}\n"));
}

#[test]
fn there_and_back_keeps_triples_and_comments() {
    let comments = |program: &Program| {
        let mut comments: Vec<String> =
            program.comments.iter().map(|span| program.source(*span).to_owned()).collect();
        comments.sort();
        comments
    };
    for text in programs() {
        let triples = convert(&text, Layout::Triples).unwrap();
        let liffig = convert(&triples, Layout::Liffig).unwrap();
        let (before, between, after) = (sound(&text), sound(&triples), sound(&liffig));
        assert!(between.triples.iter().all(|triple| matches!(triple.form, Form::Triple { .. })), "{triples}");
        assert!(after.triples.iter().all(|triple| matches!(triple.form, Form::Guarded { .. })), "{liffig}");
        assert_eq!((comments(&after), after.triples.len()), (comments(&before), before.triples.len()));
        assert_eq!(convert(&convert(&liffig, Layout::Triples).unwrap(), Layout::Liffig).unwrap(), liffig);
    }
}
