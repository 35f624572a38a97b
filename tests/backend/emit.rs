//! What `emit` decides for all targets: checks, erasure, warnings, contracts and options.

use super::{assert_has, on};
use crate::support::programs::{FALSE, PROVED, UNFINISHED};

const TARGETS: [&str; 3] = ["c", "rust", "python"];

#[track_caller]
fn assert_lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "`{part}` is in:\n{text}");
    }
}

#[test]
fn a_proved_program_over_machine_integers_has_no_check() {
    let programs = [
        include_str!("../../examples/binary_search_32.liffig"),
        include_str!("programs/proved_widths.liffig"),
    ];
    for (program, target) in programs.into_iter().flat_map(|it| TARGETS.map(|target| (it, target))) {
        let emitted = on(program, &format!("emit {target} - --strict"));
        assert_eq!((emitted.status, emitted.stderr.as_str()), (0, ""));
        assert_lacks(&emitted.stdout, &["abort", "fail(", "strict_", "panic", "fit(", "fit::", "raise"]);
    }
}

#[test]
fn a_check_stays_after_a_triple_that_is_not_proved() {
    let program = |start: &str| {
        format!(
            "proc f(x: u8, *y: u8)\nS: {start}\n  goto A\nA: x < 9\n  if x < 20 -> *y := x+1; goto H\n  fi\nH: true\n"
        )
    };
    for (target, check) in TARGETS.into_iter().zip(["to_u8(", "strict_add", "fit(x + 1"]) {
        let code = |start| on(&program(start), &format!("emit {target} -")).stdout;
        assert_has(&code("true"), &[check, "no guard holds at A"]);
        assert_lacks(&code("x < 5"), &[check, "no guard holds"]);
    }
}

#[test]
fn a_check_stays_in_a_callee_whose_start_is_not_established() {
    let program = "S: true\n  half(n, k); return\nproc half(x, *y)\nS: x > 0\n  if x > 0 -> *y := 9/x; return\n  fi\nH: true\n";
    assert_has(&on(program, "emit c -").stdout, &["division by zero", "no guard holds at S"]);
    assert_lacks(
        &on(&program.replace("S: true", "S: n > 0"), "emit c -").stdout,
        &["division by zero", "no guard"],
    );
}

#[test]
fn an_int_is_checked_unless_it_is_proved_to_fit_in_64_bits() {
    let program = "S: true\n  if k < n -> *x, *y := k+1, n+1; return\n   | k >= n -> return\n  fi\n";
    assert_has(&on(program, "emit c -").stdout, &["*x = k + 1;", "*y = add(n, 1);"]);
    assert_has(&on(program, "emit rust -").stdout, &["(k + 1, n.strict_add(1))"]);
}

#[test]
fn rounding_keeps_the_checks_where_reals_are_not_exact() {
    let program = "var x: real\nS: true\n  if x+0.1 > x -> return\n  fi\n";
    assert_has(&on(program, "emit c -").stdout, &["no guard holds"]);
    assert_has(&on(program, "emit rust -").stdout, &["no guard holds"]);
    assert_lacks(&on(program, "emit python -").stdout, &["no guard holds"]);
}

const GHOST: &str = "\
S: n >= 0 & n = n0
  turns, twice := 0, 0; goto A
A: turns+n = n0 & n >= 0 & twice = 2*turns
  if n > 0 -> --n; ++turns; twice := 2*turns; goto A
   | n = 0 -> goto H
  fi
H: turns = n0
";

#[test]
fn what_only_assertions_read_is_erased_and_a_lost_result_is_named() {
    for target in TARGETS {
        let emitted = on(GHOST, &format!("emit {target} -"));
        assert_lacks(&emitted.stdout, &["twice = 0", "twice:", "turns = 0", "turns:"]);
        assert_has(&emitted.stderr, &["warning: ", ":7:1: `H` speaks of `turns`", "write `*turns`"]);
        assert_eq!(emitted.status, 0);
        assert_eq!(on(GHOST, &format!("emit {target} - --main")).stderr, "");
        assert_eq!(
            on(&GHOST.replace("turns", "*turns").replace("2**", "2* *"), &format!("emit {target} -")).stderr,
            ""
        );
    }
}

#[test]
fn strict_refuses_what_is_not_proved() {
    for target in TARGETS {
        assert_eq!(on(PROVED, &format!("emit {target} - --strict")).status, 0);
        for program in [FALSE, UNFINISHED] {
            let refused = on(program, &format!("emit {target} - --strict"));
            assert_eq!((refused.status, refused.stdout.as_str()), (1, ""));
            assert_has(&refused.stderr, &["--strict refuses"]);
            assert_eq!(on(program, &format!("emit {target} -")).status, 0);
        }
    }
}

#[test]
fn each_function_states_its_contract_and_c_has_a_header() {
    let program = include_str!("../../examples/binary_search_32.liffig");
    let contract = [
        "Requires: a[0..n) is",
        "Ensures: -1 <=",
        "a needs at least n elements",
        "Verdict: proved; terminates",
    ];
    for (arguments, head) in [
        ("c", "void find(const int32_t *a, int32_t n, int32_t key, int32_t *index) {"),
        ("c --header", "void find(const int32_t *a, int32_t n, int32_t key, int32_t *index);"),
        ("rust", "pub fn find(a: &[i32], n: i32, key: i32) -> i32 {"),
        ("python", "def find(a: list[int], n: int, key: int) -> int:"),
    ] {
        let code = on(program, &format!("emit {arguments} -")).stdout;
        assert_has(&code, &contract);
        assert_has(&code, &[head]);
    }
    assert_lacks(&on(program, "emit c --header -").stdout, &["goto"]);
    assert_eq!(on(program, "emit rust --header -").status, 2);
}

#[test]
fn a_refusal_names_its_target() {
    for (target, name) in [("rust", "Rust"), ("python", "Python")] {
        for (program, cause) in [
            ("def f(x)\nS: true\n  print f(1); return\n", "`f` has no body"),
            ("S: true\n  if forall k: k*k >= n -> return\n  fi\n", "needs a range"),
            ("var a, b: int[]\nS: true\n  a := b; return\n", "as a whole"),
        ] {
            let refused = on(program, &format!("emit {target} -"));
            assert_eq!((refused.status, refused.stdout.as_str()), (1, ""), "{program}");
            assert_has(&refused.stderr, &[cause, name]);
        }
    }
}
