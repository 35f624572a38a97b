//! What is offered is to the point, said once, and said as a person would.

use crate::accretion::{by_preferred_fixes, check_absent, counter, offered, titles};

#[test]
fn parity_is_a_case_only_where_something_is_or_could_be_halved() {
    let division = "S: x >= 0 & y > 0\n  q, r := 0, x; goto A\nA: x = q*y + r\n  if r < y -> ...\n  fi\n";
    check_absent(division, "...", "Split");
    check_absent(&counter("  if i < n -> ...\n  fi\n"), "...", "Split");
    let splits =
        |text: &str| titles(text, "...").into_iter().filter(|it| it.starts_with("Split")).collect::<Vec<_>>();
    let product = "S: n = n0 & a = a0 & n > 0\nA: n*a = n0*a0 & n > 0\n{S} skip {A}\n{A} ... {...}\n";
    assert_eq!(splits(product), ["Split into cases `even(n)` and `odd(n)`"]);
    let halving = "S: n > 0\n  if n > 9 -> ...\n   | n <= 9 -> n := (n+1)/2; goto S\n  fi\n";
    assert_eq!(splits(halving), ["Split into cases `n > 9 & even(n)` and `n > 9 & odd(n)`"]);
}

#[test]
fn a_finished_triple_is_not_split_by_the_bounds_of_its_assertion() {
    check_absent(&counter("  if i < n -> ++i; goto A\n   | i = n -> goto H\n  fi\n"), "++i", "Split");
}

#[test]
fn one_change_that_fixes_several_diagnostics_is_one_entry() {
    let text = "S: a[0..n-1] allocated & n >= 0\n  i := 0; goto A\nA: 0 <= i <= n\n  if true -> a[i] := 0; i := i+2; goto A\n  fi\n";
    let actions = offered(text, text.find("true").unwrap());
    let guards: Vec<_> = actions.iter().filter(|action| action.title.starts_with("Find the guard")).collect();
    assert_eq!(
        guards.iter().map(|it| (&*it.title, it.also_fixes.len())).collect::<Vec<_>>(),
        [("Find the guard: `i < n-1`", 1)]
    );
}

#[test]
fn like_actions_on_different_lines_are_told_apart() {
    let text = counter("  if i < n -> ++i; ...\n   | i > 0 -> --i; ...\n  fi\n");
    let jumps = |at| titles(&text, at).into_iter().filter(|it| it.starts_with("Go to A")).collect::<Vec<_>>();
    assert_eq!(jumps("A:"), ["Go to A (line 4)", "Go to A (line 5)"]);
    assert_eq!(jumps("...\n  fi"), ["Go to A", "Go to A (line 4)"]);
}

#[test]
fn two_bounds_that_meet_are_an_equation() {
    let twins = |assertion: &str, start: &str, halt: &str| {
        format!(
            "S: n >= 0\n  x, y := {start}; goto A\nA: {assertion}\n  if x < n -> ++x; ++y; goto A\n   | x >= n -> goto H\n  fi\nH: {halt}\n"
        )
    };
    for (weak, start, halt, strong) in [
        ("true", "0, 0", "x <= y & y <= x", "x = y"),
        ("true", "1, 0", "x > y & x <= y+1", "x = y+1"),
        ("x <= y", "0, 0", "x <= y & y <= x", "x <= y & x = y"),
    ] {
        assert_eq!(by_preferred_fixes(&twins(weak, start, halt)), twins(strong, start, halt));
    }
    let text = "S: x <= y\n  if y <= x -> ++x; ++y; ...\n  fi\n";
    let continued = titles(text, "...").into_iter().find(|title| title.starts_with("Continue")).unwrap();
    assert!(continued.contains("x = y") && !continued.contains("<="), "{continued}");
}

#[test]
fn a_bound_name_is_not_that_of_a_variable_in_its_range() {
    let text = counter("  if i < n -> a[i] := any in i+1..i+9; ++i; goto A\n   | i = n -> goto H\n  fi\n")
        .replace("H: i = n", "H: forall i in 0..n-1: a[i] != i");
    let mended = by_preferred_fixes(&text);
    assert!(mended.contains("forall i1 in 0..i-1: a[i1] != i1"), "{mended}");
}
