//! One mistake gives one diagnostic.

use crate::support::{check_json, codes};

#[track_caller]
fn assert_codes(text: &str, expected: &[&str]) {
    assert_eq!(codes(&check_json(text)), expected, "{text}");
}

#[test]
fn a_misspelt_target_leaves_its_label_reached() {
    let program = |target| format!("S: x > 0\n  goto {target}\nLoop: x > 0\n  goto B\nB: true\n  return\n");
    assert_codes(&program("Lop"), &["undeclared-label"]);
    assert_codes(&program("Elsewhere"), &["undeclared-label", "unreachable-label"]);
}

#[test]
fn a_label_stays_a_name_when_its_one_use_is_broken() {
    for (assertion, code) in [("Bund", "undeclared-label"), ("Bound or x >", "syntax")] {
        assert_codes(&format!("Bound: x > 0\nS: x > 1\n  goto H\nH: {assertion}\n"), &[code]);
    }
    assert_codes("Bound: H\nS: x > 1\n  goto H\nH: Bound\n", &["cyclic-assertion"]);
}

#[test]
fn a_half_typed_block_is_reported_alone() {
    for block in
        ["A:", "A: 0 <", "A: i = 0\n  decreases", "A: i >= 0\n  if i > 0 -> goto H", "A: true\n  i := a"]
    {
        let text = format!("S: a[0] = a[1]\n  i := 0; goto A\n{block}\nB: true\n  goto H\nH: true\n");
        assert_codes(&text, &["syntax"]);
    }
    assert_codes("S: i > 0\nH\n{S} skip {H}\n", &["syntax"]);
    for triple in ["{S} i", "{S} i > 0 -> skip {H}", "{S} skip; goto H {H}"] {
        assert_codes(&format!("S: i > 0\nH: true\n{triple}\n"), &["syntax"]);
    }
}

#[test]
fn a_gap_says_what_may_yet_rule_it_out() {
    for (assertion, words) in [("x is large", "The prose may"), ("...", "the hole in the assertion")] {
        let report = check_json(format!("S: {assertion}\n  if x > 0 -> return fi\n"));
        assert!(report["diagnostics"][0]["message"].as_str().unwrap().contains(words), "{report}");
    }
}

#[test]
fn a_step_within_a_broken_command_may_assign_its_variable() {
    let report = crate::support::check_json("S: y = 1\n  x := y * y++; goto A\nA: y = 2\n  return\n");
    assert_eq!(crate::support::codes(&report), ["syntax"]);
}
