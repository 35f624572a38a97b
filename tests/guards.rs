//! Find the guard gives the test that a person would write.

use std::iter::repeat;

use liffig::analysis::analyse;
use liffig_check::{Status, Verdict};
use liffig_ide::layout::set_guard;
use liffig_infer::phrasing::conjunction;
use liffig_syntax::{ExprKind, apply_edits, parse, print};
use liffig_verify::{Cache, Effort, Prover};

use crate::accretion::{check, check_absent, offered, titles};
use crate::support::{examples, examples_with_procedures, is_quick, textbook, z3};

/// `last` is an unguarded triple, added to `text`.
#[track_caller]
fn assert_guard(text: &str, last: &str, guard: &str) {
    let found: Vec<String> = titles(&format!("{text}{last}\n"), last)
        .into_iter()
        .filter(|title| title.starts_with("Find"))
        .collect();
    assert_eq!(found, [format!("Find the guard: `{guard}`")], "{last}");
}

#[test]
fn a_guard_is_in_the_variables_of_the_program_and_not_its_start_values() {
    let power = "S: x = X & y = Y & y >= 0\nA: z*x^y = X^Y & y >= 0\nH: z = X^Y\n{S} z := 1 {A}\n";
    assert_guard(power, "{A} x := x*x; y := y/2 {A}", "even(y)");
    let power = format!("{power}{{A}} odd(y); z := z*x; --y {{A}}\n");
    assert_guard(&power, "{A} skip {H}", "y = 0");

    let product =
        "S: p = p0 & q = q0 & q > 0\nA: p*q+t = p0*q0 & q > 0\nH: p0*q0 has been printed\n{S} t := 0 {A}\n";
    assert_guard(product, "{A} p, q := 2*p, q/2 {A}", "even(q)");
    assert_guard(product, "{A} p, q := 3*p, q/3 {A}", "q mod 3 = 0");
    assert_guard(product, "{A} t := t+p; --q {A}", "q > 1");
    assert_guard(&format!("{product}{{A}} even(q); p, q := 2*p, q/2 {{A}}\n"), "{A} print t+p {H}", "q = 1");
}

#[test]
fn a_guard_does_not_test_the_answer() {
    let exit = |start: &str, invariant: &str, halt: &str| {
        format!(
            "def f(m) = m <= 0 ? 1 : m*f(m-1)\nS: n >= 0\nA: {invariant}\nH: {halt}\n{{S}} {start} {{A}}\n"
        )
    };
    for (start, invariant, halt, guard) in [
        ("k, s := 0, 0", "s = k*k", "s = n*n", "k = n"),
        ("k, s := 0, 1", "0 <= k <= n & s = f(k)", "s = f(n)", "k = n"),
        ("k, s := 0, 1", "0 <= k <= n & s = 2^k", "s = 2^n", "k = n"),
        ("r, u := 0, n+1", "0 <= r < u & r*r <= n < u*u", "r*r <= n < (r+1)*(r+1)", "r+1 = u"),
        ("r := 0", "0 <= r & r*r <= n", "r*r <= n < (r+1)*(r+1)", "(r+1)*(r+1) > n"),
    ] {
        assert_guard(&exit(start, invariant, halt), "{A} skip {H}", guard);
    }
    check_absent(&(exit("s := 0", "true", "s = n*n") + "{A} skip {H}\n"), "skip", "Find the guard");
    check_absent("S: n >= 0\n  goto H\nH: i = n\n", "goto", "Find the guard");
}

#[test]
fn a_guard_may_look_one_step_ahead_and_at_inputs_that_only_the_target_names() {
    let logarithm = "S: n >= 1\nA: p = 2^k & p <= n & k >= 0\nH: 2^k <= n < 2^(k+1)\n{S} k, p := 0, 1 {A}\n{A} p := 2*p; ++k {A}\n";
    check(
        &format!("{logarithm}{{A}} skip {{H}}\n"),
        "skip",
        "Find the guard: `2*p >",
        &[("skip", "2*p > n")],
    );
    assert_guard("S: true\nH: m = max(x, y)\n", "{S} m := x {H}", "x >= y");
}

#[test]
fn a_guard_has_cases_where_the_triple_has() {
    let search = "S: a[0..n-1] allocated & n >= 0\nA: 0 <= i <= n\nH: i = n or a[i] = x\n{S} i := 0 {A}\n";
    assert_guard(search, "{A} skip {H}", "i = n or a[i] = x");
}

#[test]
fn the_bound_that_makes_a_guard_safe_goes_in_front_of_it() {
    let text = "S: a[0..n-1] allocated & n >= 0\nA: 0 <= i <= n\n{S} i := 0 {A}\n{A} a[i] > 0; ++i {A}\n";
    check(text, "++i", "Find the guard", &[("a[i] > 0", "i < n & a[i] > 0")]);
}

#[test]
fn guard_and_strengthening_come_together_where_neither_is_enough() {
    let begun = "S: a[0..n] is allocated & n >= 0\n  i, k := 0, 0; goto A\nA: a[0..i] <= a[k]\n  goto H\nH: 0 <= k <= n & a[0..n] <= a[k]\n";
    let changes = [("a[k]\n  goto H", "a[k] & 0 <= k <= n\n  if i >= n -> goto H\n  fi")];
    check(begun, "goto H", "Find the guard `i >= n`, and strengthen A", &changes);
    check_absent(begun, "goto H", "Find the guard:");

    let looping =
        "S: x = x0 & y = y0 & y >= 0\nA: z*x^y = x0^y0\n{S} z := 1 {A}\n{A} x := x*x; y := y/2 {A}\n";
    let changes = [("x0^y0\n", "x0^y0 & y >= 0\n"), ("{A} x :=", "{A} even(y); x :=")];
    check(looping, "x*x", "Find the guard `even(y)`, and strengthen A", &changes);
}

#[test]
fn an_exit_that_only_lacks_an_invariant_gets_no_guard() {
    let text = "S: n >= 0\n  i, j := 0, 0; goto A\nA: i <= n\n  if i < n -> ++i; ++j; goto A\n   | i = n -> goto H\n  fi\nH: j = n\n";
    check_absent(text, "goto H", "Find the guard");
    let mended = apply_edits(text, &offered(text, text.find("goto H").unwrap())[0].edits);
    assert_eq!(analyse(&mended, &mut z3()).report.verdict, Verdict::Proved);
}

#[test]
fn every_deleted_guard_is_found_again_and_is_no_longer() {
    let (mut z3, mut tried) = (z3(), 0);
    let procedures = examples_with_procedures().into_iter().filter(|(path, _)| is_quick(path));
    for (path, text) in examples().into_iter().chain(procedures).chain(textbook().into_iter().step_by(5)) {
        let (file, cache) = (parse(&text), Cache::default());
        let prover = &mut Prover {
            cache: &cache,
            solver: &mut z3.until(&|| false),
            effort: Effort::Brief,
            cancelled: &|| false,
        };
        for (program, (id, triple)) in
            file.with_others().flat_map(|it| repeat(it).zip(it.triples.iter_enumerated()))
        {
            let old = conjunction(triple.leading_tests().cloned().collect());
            let with = |guard: &str| program.edited(&apply_edits(&text, &set_guard(program, triple, guard)));
            let bare = with("true");
            if old.kind == ExprKind::Bool(true)
                || liffig_check::check(&bare, prover, None).triples[id] != Status::False
            {
                continue;
            }
            let old = print(&old, program);
            let found = liffig_infer::find_guard(&liffig_infer::translate(&bare, prover), id, prover);
            let found =
                print(&found.unwrap_or_else(|| panic!("{}: none for `{old}`", path.display())), &bare);
            let place = format!("{}: `{found}` for `{old}`", path.display());
            assert!(found.len() <= old.len(), "{place}");
            assert_eq!(
                liffig_check::check(&with(&found), prover, None).triples[id],
                Status::Proved,
                "{place}"
            );
            tried += 1;
        }
    }
    assert!(tried >= 100, "only {tried} guards were deleted");
}

#[test]
fn what_is_written_for_the_user_keeps_constants_and_opens_ranges() {
    let named =
        "const N = 10\nS: true\n  i := 0; goto A\nA: i <= N\n  if true -> ++i; goto A\n  fi\nH: i = N\n";
    check(named, "++i", "Find the guard", &[("if true", "if i < N")]);
    let weak = "const N = 10\nS: true\n  i := 0; s := 0; goto A\nA: s = 3*i\n  if i < N -> ++i; s := s+3; goto A\n   \
        | i >= N -> goto H\n  fi\nH: s = 3*N\n";
    check(weak, "goto H", "Strengthen", &[("3*i", "3*i & i <= N")]);
    let ranged =
        "S: n >= 0\n  i := 0; goto A\nA: i in 0..n\n  if i in [0..n) -> ++i; goto A\n  fi\nH: i = n\n";
    check(ranged, "A: ", "Go to H", &[("  fi", "   | i = n -> goto H\n  fi")]);
}
