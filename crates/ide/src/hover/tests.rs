use liffig_verify::Effort;

use super::hover;
use crate::fixture::{COUNTING, analysed_with, cursor, with_prover};

fn hovered_with(effort: Effort, text: &str) -> Option<String> {
    let (text, offset) = cursor(text);
    let analysis = analysed_with(effort, &text);
    with_prover(Effort::Builtin, |prover| hover(&analysis, offset, prover)).map(|hover| hover.markup.plain())
}

#[track_caller]
fn says(text: &str, expected: &[&str]) -> String {
    let said = hovered_with(Effort::Thorough, text).expect("there is a hover");
    expected.iter().for_each(|part| assert!(said.contains(part), "no `{part}` in\n{said}"));
    said
}

#[test]
fn a_label_shows_its_assertion_measure_and_triples() {
    assert_eq!(
        says(&COUNTING.replace("A: 0", "$0A: 0"), &[]),
        "A: 0 <= i <= n\n\nA label: 2 of 2 proved, covered.\n\n\
         The measure n-i decreases round the loop through here. The program is proved to terminate.\n\n\
         Into A:\n{S} i := 0 {A}  // proved\n{A} i < n; ++i {A}  // proved\n\n\
         Out of A:\n{A} i < n; ++i {A}  // proved\n{A} i = n {H}  // proved"
    );
    says(
        &COUNTING.replace("goto H", "goto H$0"),
        &["H: A & i = n", "Written out:\n0 <= i <= n & i = n", "A halt label."],
    );
    says(
        "A: x = 0 or x = 1\nB: not A\nC: B & A\n{C$0} skip {C}",
        &["not (x = 0 or x = 1) & (x = 0 or x = 1)"],
    );
}

#[test]
fn a_triple_shows_its_status_and_what_is_known_at_that_point() {
    says(
        &COUNTING.replace("-> ++i", "$0-> ++i"),
        &["{A} i < n; ++i {A}", "is proved.", "Known here:\n0 <= i <= n & i < n"],
    );
    says(&COUNTING.replace("0; goto", "0; go$0to"), &["{S} i := 0 {A}", "Known here:\ni = 0 & n >= 0"]);
    says(
        "S: x = 1\nH: x = 1\n{S} ++x $0{H}",
        &["is false.", "Before: x = 1", "After: x = 2", "Known here:\nx = 2"],
    );
    says("S: x > 0\n  if x < 0 $0-> goto S\n  fi", &["only because no state", "No state can get here."]);
    says("S: x > 0\n  ...; $0goto S", &["unfinished: it has a hole", "depends on how the hole"]);
    says("S: x is big\n  $0goto H\nH: x > 0", &["is unproved."]);
}

#[test]
fn a_pending_triple_is_not_called_proved() {
    let said = hovered_with(Effort::Instant, "S: x > 0\n  x := 2*x; $0goto H\nH: x > 1").unwrap();
    assert!(said.contains("still being checked") && !said.contains("proved"), "{said}");
}

#[test]
fn nothing_is_claimed_past_an_error() {
    let said = says("S: x = 0\n  x := x + ; $0goto S", &["it has an error"]);
    assert!(!said.contains("Known"), "{said}");
}

#[test]
fn a_hole_shows_what_is_known_and_what_is_wanted() {
    let sum =
        "S: n >= 0\n  i, s := 0, 0; goto A\nA: 0 <= i <= n & s = 2*i\n  if i < n -> $0...; ++i; goto A\n  fi";
    says(
        sum,
        &["Known here:\n0 <= i <= n & s = 2*i & i < n", "here, for A:\ns = 2*(i+1)\n", "The rest of A"],
    );
    says("S: x > 0\nH: y > x\n{S} $0...; y > 0 {H}", &["for H:\ny > 0 => y > x"]);
    says("S: x > 0\n  $0...; ++x; goto S", &["Nothing is left to establish"]);
    says(&COUNTING.replace("++i", "$0..."), &["must make progress"]);
    says("S: true\n  $0...; a[0] := 1; goto H\nH: a[0..n] = 1", &["after the hole have run:\na[0..n] = 1"]);
    says("S: x > 0 & x is odd\n  $0...", &["Known here:\nx > 0 & \"x is odd\""]);
    says(&COUNTING.replace("goto H", "$0..."), &["This already establishes H."]);
    says("S: x > 0\nH: y = x\n{S} y := x; ... {$0...}", &["y = x", "establishes H"]);
    assert_eq!(says("S: x > 0 & $0...", &[]), "A hole: work still to do.");
}

#[test]
fn names_show_their_type_and_role() {
    says(&COUNTING.replace("S: n", "S: $0n"), &["const n: int", "A constant"]);
    says(&COUNTING.replace("++i", "++i$0"), &["var i: int", "assigned at S, A"]);
    says("S: $0a[0..n) is allocated & a[0] = 0.5", &["a: real[]", "Only a[0..n) is allocated"]);
    says("S: true\n  $0*j := 1; return", &["var *j: int", "result parameter"]);
    says("def f(b) = b[0] > 0\nS: $0f(a)", &["def f(b) = b[0] > 0", "f(b: int[]): bool"]);
    says("def f(p) = f(p+1)\nS: $0f(1) = 0", &["recursion of f"]);
    says("def f(p) = $0p", &["p: int", "parameter of f"]);
    says("S: forall k in 0..n-1: a[$0k] = 0", &["k: int", "from 0 to n-1"]);
}

#[test]
fn the_language_explains_itself() {
    says("S: $0odd(n)", &["not divisible by 2"]);
    says("S: a is a $0permutation of b", &["rearranged"]);
    says("S: $0∀ k: k = k", &["for every k"]);
    says("S: x$0/2 = 0", &["Euclidean"]);
    says("S: true\n  $0swap(a, 0, 1); return", &["Exchanges"]);
    says("S: x is $0large", &["never proved"]);
    says("S: true\n  { so $0far } return", &["only a remark"]);
    assert_eq!(hovered_with(Effort::Instant, "S: true // $0S"), None);
}
