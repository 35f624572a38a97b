//! Each kind of hole, in each form.

use super::{assert_is_code, derive, terminates};

const SUM: &str = "S: a[0..n) is allocated & n >= 0\n  i, s := 0, 0; goto A\nA: 0 <= i <= n & s = sum(a[0..i))\nBODY\nH: s = sum(a[0..n))\n  return\n";

/// The one change that `derive` makes.
#[track_caller]
fn check(text: &str, old: &str, new: &str) {
    let derived = derive(text).text;
    assert_eq!(derived, text.replacen(old, new, 1));
    assert!(terminates(&derived), "{derived}");
    assert_is_code(&derived);
}

fn with_step(step: &str) -> String {
    SUM.replace("BODY", &format!("  if i = n -> goto H\n   | i < n -> {step}\n  fi"))
}

#[test]
fn what_the_author_has_begun_is_finished() {
    check(&with_step("i := i+1; ...; goto A"), "...", "s := s+a[i-1]");
    check(&with_step("i := i+1; ..."), "...", "s := s+a[i-1]; goto A");
    check(&with_step("...; i := i+1; goto A"), "...", "s := s+a[i]");
    check(&with_step("s := s + ...; ++i; goto A"), "...", "a[i]");
    check(&with_step("s := s+a[i]; ++i; ..."), "...", "goto A");
    check(&with_step("i, s := ...; ..."), "i, s := ...; ...", "i, s := i+1, s+a[i]; goto A");
}

#[test]
fn a_gap_and_an_empty_body_are_filled() {
    let step = "   | i < n -> i, s := i+1, s+a[i]; goto A\n  fi";
    check(&SUM.replace("BODY", "  if i = n -> goto H\n  fi"), "  fi", step);
    assert!(terminates(&derive(&SUM.replace("BODY", "  ...")).text));
}

#[test]
fn a_hole_for_a_guard_or_in_an_assertion_is_filled() {
    check(&with_step("s := s+a[i]; ++i; goto A").replace("i < n ->", "... ->"), "...", "i < n");
    let open = with_step("s := s+a[i]; ++i; goto A")
        .replace("0 <= i <= n & s = sum(a[0..i))", "s = sum(a[0..i)) & ...");
    assert!(terminates(&derive(&open).text));
}

#[test]
fn a_gap_that_is_only_a_missing_bound_gets_the_bound() {
    let whole = with_step("s := s+a[i]; ++i; goto A");
    let derived = derive(&whole.replace("0 <= i <= n & ", "")).text;
    assert!(terminates(&derived) && derived.matches("goto").count() == 3, "{derived}");
}

#[test]
fn triple_form_and_line_ends_are_kept() {
    let text =
        "S: a[0..n) is allocated & n >= 0\r\nH: c = (count k in [0..n): a[k] > 0)\r\n{S} c := ... {H}\r\n";
    let derived = derive(text).text;
    assert!(
        terminates(&derived) && !derived.contains("goto") && !derived.replace("\r\n", "").contains('\n'),
        "{derived}"
    );
}

#[test]
fn only_the_targets_change() {
    let text = "S: x = x0 & y = y0\n  TARGET := ...; goto H\nH: x+y = x0+y0+1\n  return\n";
    check(&text.replace("TARGET", "x"), "...", "x+1");
    check(&text.replace("TARGET", "y"), "...", "y+1");
    let text = text.replace("TARGET", "z");
    assert_eq!(derive(&text).text, text);
}

#[test]
fn a_bare_hole_changes_what_only_the_halt_has_and_what_the_start_records() {
    check("S: x = x0 & y > 0\n  ...; goto H\nH: x = x0+y & z = x0\n  return\n", "...", "x, z := x+y, x");
}

#[test]
fn a_record_of_a_start_value_is_never_read() {
    let text = "S: x = x0\n  x := 0; goto A\nA: true\n  x := ...; goto H\nH: x = x0\n  return\n";
    assert_eq!(derive(text).text, text);
}

#[test]
fn a_procedure_is_called_where_its_contract_helps() {
    let order = "proc order(b, m)\nS: b[0..m) is allocated & m >= 0 & b = b0\n  b := ...; goto H\nH: b[0..m) = 7\n  return\n";
    let text =
        format!("S: a[0..n) is allocated & n >= 0\n  a := ...; goto H\nH: a[0..n) = 7\n  return\n{order}");
    let derived = derive(&text).text;
    assert!(terminates(&derived) && derived.contains("  order(a, n); goto H"), "{derived}");
}

#[test]
fn what_cannot_be_derived_is_left_with_word_of_how_far_the_search_got() {
    let derived = derive("def f(k)\nS: n >= 0\n  s := ...; goto H\nH: s = f(n)\n  return\n");
    assert!(
        derived.text.contains("...") && derived.notes[0].starts_with("No code was found for the hole at"),
        "{:?}",
        derived.notes
    );
}
