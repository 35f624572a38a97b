use liffig_syntax::{Edit, apply_edits, parse};
use liffig_verify::{Effort, Prover};

use super::{Completions, completions};
use crate::fixture::{COUNTING, parsed, with_prover};

fn completed(text: &str) -> Completions {
    let (program, offset) = parsed(text);
    with_prover(Effort::Builtin, |prover| completions(&program, offset, prover))
}

fn offered(text: &str) -> Vec<String> {
    completed(text).items.into_iter().map(|item| item.label).collect()
}

#[track_caller]
fn offers(text: &str, present: &[&str], absent: &[&str]) {
    let all = offered(text);
    let has = |label: &&str| all.iter().any(|other| other == label);
    assert!(present.iter().all(has) && !absent.iter().any(has), "{all:?}");
}

fn accepted(text: &str, label: &str) -> String {
    let Completions { span, items, .. } = completed(text);
    let item = items.iter().find(|item| item.label == label).expect("it is offered");
    apply_edits(&text.replace("$0", ""), &[Edit::replace(span, &item.text)])
}

#[test]
fn established_targets_come_first_however_little_is_typed() {
    for end in ["goto $0", "goto $0H", "goto X$0", "goto $0;"] {
        assert_eq!(offered(&COUNTING.replace("goto H", end))[0], "H", "{end}");
    }
    assert_eq!(offered(&COUNTING.replace("++i; goto A", "++i; goto $0"))[0], "A");
    assert_eq!(offered("S: x > 0\nA: x < 0\nB: x > 1\n  if x > 2 -> --x; goto $0")[0], "B");
    for end in ["{$0", "{$0}", "{ $0 }", "{$0...}", "{A$0}"] {
        assert_eq!(
            offered(&format!("S: x > 0\nA: x < 0\nB: x > 1\n{{S}} ++x {end}\n{{A}} skip {{A}}"))[0],
            "B",
            "{end}"
        );
    }
    let best = completed(&COUNTING.replace("goto H", "goto $0")).items.swap_remove(0);
    assert_eq!((&*best.detail, best.remark), ("A & i = n", Some("established")));
}

#[test]
fn a_loop_that_does_nothing_comes_last() {
    assert_eq!(offered(&COUNTING.replace("++i; goto A", "goto $0")).last().unwrap(), "A");
    let through_another = "S: x = 0\n  x := 1; goto A\nA: x > 0\n  goto B\nB: A\n  goto $0\nH: x > 5";
    assert_eq!(offered(through_another), ["H", "S", "A", "B"]);
}

#[test]
fn nothing_is_called_established_without_a_proof() {
    for text in [
        "S: x > 0\n  ...; goto $0",
        "S: x > 0\n  if x < 0 -> goto $0\nA: x = 5",
        "S: x > 0\n  x := ; goto $0\nA: x > 0",
        "S: x is big\n  goto $0\nA: x is big",
    ] {
        let items = completed(text).items;
        assert!(!items.is_empty() && items.iter().all(|item| !item.is_best), "{text}");
    }
}

#[test]
fn out_of_time_every_label_is_still_offered() {
    let (program, offset) = parsed(&COUNTING.replace("goto H", "goto $0"));
    let items = with_prover(Effort::Builtin, |prover| {
        let mut prover = Prover { cancelled: &|| true, solver: prover.solver, ..*prover };
        completions(&program, offset, &mut prover).items
    });
    assert_eq!(items.iter().map(|item| &*item.label).collect::<Vec<_>>(), ["H", "S", "A"]);
}

#[test]
fn each_place_has_its_own_offers() {
    let head = "def f(p) = p\nS: n > 0 & a[0] = 1\n  i := 0; goto A\n";
    let at =
        |rest: &str, present: &[&str], absent: &[&str]| offers(&format!("{head}{rest}"), present, absent);
    at("A: $0", &["n", "i", "S", "f", "odd", "forall", "is allocated"], &["A", "goto", "p"]);
    at("A: i > 0 &\n   $0", &["n", "S"], &["if"]);
    at("A: i < $0", &["n", "f", "min"], &["S", "forall"]);
    at("A: i $0", &["has been printed", "mod", "and"], &["n"]);
    at("A: i > 0\n  $0", &["if", "return", "decreases", "goto", "block"], &["odd"]);
    at("A: true\n  if $0", &["n", "odd"], &["goto"]);
    at("A: true\n  if i > 0 -> $0", &["goto", "i", "swap"], &["odd", "S"]);
    at("A: true\n  if i > 0 -> i := $0", &["n", "abs"], &["goto", "S"]);
    at("A: true\n  if i > 0 -> goto A\n  $0", &["fi", "guarded command"], &["n"]);
    at("A: true\n  if i > 0 -> goto A\n   | $0", &["n", "odd"], &["goto"]);
    at("A: true\n  if i > 0 -> goto A\n  [] $0", &["n", "odd"], &["goto"]);
    at("A: true\n  if i > 0 -> { $0", &["n", "S"], &["goto"]);
    at("A: true\n  if i > 0 -> goto A\n  fi\n$0", &["block", "triple", "def"], &["n", "problem statement"]);
    at("A: true\n{$0", &["S", "A"], &["n"]);
    at("A: true\n{A} $0", &["i", "odd", "skip"], &["goto"]);
    at("var z: $0", &["real", "i32", "u8"], &["n"]);
}

#[test]
fn bound_names_are_offered_in_their_scope() {
    offers("def f(p, q) = p + $0", &["p", "q"], &[]);
    offers("S: forall j, k in 0..9: a[$0", &["j", "k"], &["in"]);
    offers("S: there exist u and v such that $0", &["u", "v"], &["such"]);
    offers("S: (forall k: a[k] = 0) & $0", &["a"], &["k"]);
}

#[test]
fn words_for_the_reader_and_new_names_get_nothing() {
    for text in [
        "S: true // go$0",
        "/* $0 */",
        "S: \"a $0\"",
        "S: x > 1$0",
        "S: all is w$0",
        "S: forall $0",
        "def $0",
        "S: x > 0 i.e. $0",
    ] {
        assert_eq!(offered(text), [""; 0], "{text}");
    }
}

#[test]
fn no_list_opens_by_itself_after_a_whole_word_a_hole_or_a_number() {
    let listed = |rest: &str, is_asked_for| {
        let text = format!("S: n = n0 & total > 0\n  if n > 0 -> {rest}$0");
        let items = completed(&text).without_noise(&text, is_asked_for).items;
        items.into_iter().map(|item| item.label).collect::<Vec<_>>()
    };
    for rest in ["...", "x := 1", "x := 1.", "return", "goto S", "goto S\n  fi", "x := total"] {
        assert_eq!([listed(rest, false), listed(rest, true)], [[""; 0]; 2], "{rest}");
    }
    for rest in ["", "x := ", "x := n", "x := z", "goto S\n  fi\nA"] {
        assert_eq!(listed(rest, false), [""; 0], "{rest}");
    }
    assert!(listed("x := n", true).contains(&"n0".to_owned()));
    assert_eq!(listed("x := to", false), ["total"]);
    assert_eq!(listed("goto ", false), ["S"]);
}

#[test]
fn what_is_half_typed_is_replaced_and_not_offered() {
    offers("S: size > 0 & max(1, a[$0\nH: true", &["size", "a"], &[]);
    offers("S: total > 0 & tot$0", &["total"], &["tot"]);
    assert_eq!(accepted("S: a is a per$0", "is a permutation of"), "S: a is a permutation of ");
    assert_eq!(accepted("S: a[0..n] is $0", "is allocated"), "S: a[0..n] is allocated");
    assert_eq!(accepted("S: x h$0", "has been printed"), "S: x has been printed");
    assert_eq!(
        accepted("S: true\n  *j := 1; return\nH: 0 < *$0", "*j"),
        "S: true\n  *j := 1; return\nH: 0 < *j"
    );
    offers("S: b[0] = 0 & a is a permutation of $0", &["b"], &["is a permutation of"]);
}

#[test]
fn the_snippets_are_programs() {
    let statement = accepted("$0", "problem statement");
    assert_eq!(statement, "S: ...\n  ...\nH: ...\n  return");
    for label in ["block", "triple"] {
        let program = parse(&accepted(&format!("{statement}\n$0"), label));
        assert!(!program.has_errors() && program.triples.len() == 1, "{}", program.text);
    }
}

#[test]
fn a_procedure_is_offered_its_own_names_and_the_other_procedures() {
    let file = |line: &str| {
        format!(
            "proc up(x, *y)\nS: true\n  goto B\nB: true\n  *y := x; return\nH: true\n\nproc down(n)\nS: n > 0\n{line}\nH: true\n  return\n"
        )
    };
    offers(&file("  n := 1; $0"), &["up", "down", "n"], &["x", "*y", "any"]);
    offers(&file("  goto $0"), &["H"], &["B"]);
    offers(&file("  n := $0; goto H"), &["any", "sum", "count"], &["up", "old", "x"]);
    offers(&file("  goto H\nA: n = $0"), &["old", "sum"], &["any"]);
    offers(&file("  goto H\nA: n = sum k in 0..n: $0"), &["k"], &[]);
    offers(&file("  goto H\n$0"), &["proc", "lemma"], &["up"]);
    offers(&file("  goto H\nlemma $0"), &["forall"], &["goto"]);
    offers("proc f(a: $0", &["int"], &[]);
    assert!(offered("proc f(a, $0").is_empty());
}
