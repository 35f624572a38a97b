//! `liffig run`

use serde_json::{Value, json};

use super::{assert_has, on, seeded};
use crate::support::programs::{FALSE, PROVED, UNFINISHED};
use crate::support::{examples, liffig, repository, run};

fn example(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("examples/{name}.liffig"))).unwrap()
}

fn json_of(program: &str, arguments: &str) -> Value {
    on(program, &format!("run --format json - {arguments}")).json()
}

#[track_caller]
fn assert_fails(program: &str, arguments: &str, status: i32, parts: &[&str]) {
    let run = on(program, &format!("run - {arguments}"));
    assert_eq!(run.status, status, "{run:?}");
    assert_has(&run.stderr, parts);
}

#[test]
fn no_example_fails_an_assertion_or_leaves_one_unchecked() {
    for (path, text) in examples() {
        for (arguments, outcome) in seeded::runs(&liffig_syntax::parse(&text), 25) {
            let is_clean = outcome.failure.is_none() && outcome.passed_over.is_empty();
            assert!(is_clean && &*outcome.label == "H", "{} {arguments:?}: {outcome:?}", path.display());
        }
    }
}

#[test]
fn the_command_at_the_head_of_each_example_works() {
    for (path, text) in examples() {
        let command = text.lines().find_map(|line| line.strip_prefix("//   liffig "));
        let command = command.unwrap_or_else(|| panic!("{} does not say how to run it", path.display()));
        let run = run(liffig().current_dir(path.parent().unwrap()).args(command.split(' ')));
        assert!(run.status == 0 && !run.stdout.is_empty(), "{command}: {run:?}");
    }
}

#[test]
fn the_output_is_what_is_printed_or_else_the_final_state() {
    let printing = on(&example("egyptian"), "run - x=59 y=41");
    assert_eq!(printing.stdout, "2419\n");
    assert_has(&printing.stderr, &["halted at H"]);
    assert_eq!(on(&example("division"), "run - dividend=17 divisor=5").stdout, "halted at H: q = 3, r = 2\n");
}

#[test]
fn json_has_the_steps_what_was_printed_and_the_state() {
    let expected = json!({"halted": "H", "steps": 5, "printed": [], "state": {"n": 3, "i": 3}});
    assert_eq!(json_of(PROVED, "n=3"), expected);
    let sorted = json_of(&example("insertion_sort"), "a=[3,1,2]");
    assert_eq!(sorted["state"]["a"], json!({"from": 0, "values": [1, 2, 3]}));
    assert_eq!(sorted["state"]["a0"], json!({"from": 0, "values": [3, 1, 2]}));
}

#[test]
fn arithmetic_is_exact_and_euclidean() {
    let huge = on(&example("fast_power"), "run --format json - base=10 e=40").stdout;
    assert_has(&huge, &[&format!("\"power\":1{}", "0".repeat(40))]);
    assert_eq!(on(&example("egyptian_real"), "run - x=1/3 count=5").stdout, "5/3\n");
    assert_eq!(on(&example("egyptian_real"), "run - x=0.1 count=3").stdout, "0.3\n");
    let program = "S: y != 0\n  print x/y; print x mod y; return\n";
    assert_eq!(on(program, "run - x=-3 y=2").stdout, "-2\n1\n");
    assert_eq!(on(program, "run - x=-3 y=-2").stdout, "2\n1\n");
}

#[test]
fn the_trace_has_a_row_for_each_step_with_what_changed() {
    let program =
        "S: a[0..n] allocated\n  i := 0; goto Turn\nTurn: true\n  i := 0; swap(a, i, n); goto H\nH: true\n";
    let expected = "\
step  label  changes
   0  S      a[0..2] = [7, 8, 9], n = 2
   1  Turn   i = 0
   2  H      a[0] = 9, a[2] = 7
halted at H: a[0..2] = [9, 8, 7], i = 0
";
    assert_eq!(on(program, "run --trace - a=[7,8,9]").stdout, expected);
    assert_eq!(
        json_of(program, "--trace a=[7,8,9]")["trace"][1],
        json!({"label": "Turn", "changes": {"i": 0}})
    );
}

#[test]
fn values_follow_from_equalities_in_either_direction() {
    let program =
        "Same: n0 = n & a = a0\nS: Same & a[1..len] allocated & k+1 = 2*n & ok\n  print a[len] + k; return\n";
    for arguments in ["n=2 a=[5,6]", "n0=2 a0=[5,6]", "k=3 a=[5,6] len=2 ok=true"] {
        let report = json_of(program, arguments);
        assert_eq!((&report["printed"], &report["state"]["n0"]), (&json!([9]), &json!(2)), "{report}");
        assert_eq!(report["state"]["a0"], json!({"from": 1, "values": [5, 6]}));
    }
}

#[test]
fn bounds_follow_from_an_arrays_length() {
    for (given, m, n) in [("", 0, 2), ("m=5", 5, 7), ("n=-1", -3, -1)] {
        let state = &json_of(&example("maximum"), &format!("a=[1,9,2] {given}"))["state"];
        assert_eq!([&state["m"], &state["n"], &state["best"]], [m, n, m + 1], "{given}");
    }
    assert_eq!(json_of(&example("array_sum"), "a=[]")["state"]["n"], 0);
}

#[test]
fn an_array_that_is_only_filled_need_not_be_given() {
    let program = "S: b[1..n] allocated\n  b[n] := 7; t[2] := 1; t[10^12] := t[2]; return\n";
    let expected = "halted at S: b[1..2] = [0, 7], t[0..2] = [0, 0, 1], t[1000000000000] = 1\n";
    assert_eq!(on(program, "run - n=2").stdout, expected);
    assert_fails(program, "n=1000000000000", 2, &["`b` would have"]);
}

#[test]
fn a_wrong_input_is_named() {
    let search = example("linear_search");
    for (arguments, parts) in [
        ("a=[1]", &["missing input `key`"][..]),
        ("", &["missing inputs `a`, `key`", "a=[3,1,2]"]),
        ("a=[1] key=1 lock=2", &["`lock` is not a variable"]),
        ("a=[1] Key=1", &["did you mean `key`"]),
        ("a=[1] key=1 key=2", &["`key` is given twice"]),
        ("a=[1] key=1.5", &["`key` is of type int", "`1.5`"]),
        ("a=[1] key=", &["`key` is of type int"]),
        ("a=[1,x] key=1", &["`a` is of type int[]", "`x`"]),
        ("a=3 key=1", &["`a` is of type int[]"]),
        ("a=[1,2] n=3 key=1", &["`a` is given 2 elements", "0..2"]),
        ("a=[1] 7", &["`7` is not of the form NAME=VALUE"]),
    ] {
        assert_fails(&search, arguments, 2, parts);
    }
    let report = json_of(&search, "a=[1]");
    assert_eq!((&report["halted"], &report["kind"]), (&Value::Null, &json!("input")));
}

#[test]
fn inputs_are_checked_against_the_start_assertion_and_the_axioms() {
    assert_fails(PROVED, "n=-1", 1, &["start assertion", "`n >= 0` is false", "n = -1"]);
    assert_fails(&example("binary_search"), "a=[2,1] key=1", 1, &["start assertion"]);
    assert_fails(&example("egyptian"), "x=1 y=2 y0=3", 1, &["`y = y0` is false"]);
    assert_fails("axiom N > 5\nS: true\n  print N; return\n", "N=5", 1, &["an axiom", "`N > 5`"]);
}

#[test]
fn a_partial_program_says_where_it_stopped_and_in_which_state() {
    assert_fails(UNFINISHED, "n=2", 1, &[":4:1: no guard holds at A", "n = 2, i = 0"]);
    let report = json_of(UNFINISHED, "n=2");
    assert_eq!(
        [&report["halted"], &report["label"], &report["kind"]],
        [&Value::Null, &json!("A"), &json!("gap")]
    );
    assert_eq!(json_of(UNFINISHED, "n=0")["halted"], "H");
    assert_fails("S: true\n  if n > 1 -> k := n+1; ...\n  fi\n", "n=2", 1, &["hole at S", "k = 3"]);
    assert_fails("S: true\n  ...\n", "", 1, &["hole at S"]);
    assert_fails("S: true\nH: true\n{S} k := 1 {...}\n", "", 1, &["hole at S", "k = 1"]);
}

#[test]
fn assertions_and_notes_are_checked_on_arrival() {
    assert_fails(FALSE, "x=0", 1, &["assertion of H", "`y > x` is false", "y = 0"]);
    assert_eq!(json_of(FALSE, "x=1")["halted"], "H");
    assert_fails("S: true\n  k := n; { k > 0 }; k := 5; return\n", "n=0", 1, &["`k > 0` is false", "k = 0"]);
}

#[test]
fn a_return_elsewhere_halts_at_h_and_must_establish_it() {
    let program = "S: true\n  if true -> k := n; return\n  fi\nH: k > 0\n  return\n";
    assert_eq!(json_of(program, "n=1")["halted"], "H");
    assert_fails(program, "n=0", 1, &["assertion of H"]);
}

#[test]
fn what_cannot_be_evaluated_is_passed_over_with_a_note() {
    let program =
        "def f(x)\nS: n is rather small & n > 0\n  goto H\nH: f(n) = 1 & ghost > n & n < 5\n  return\n";
    let passed = on(program, "run - n=1");
    assert_eq!(passed.status, 0);
    assert_has(
        &passed.stderr,
        &["`n is rather small` was not checked", "`f` has no", "`ghost` has no value"],
    );
    assert_fails(program, "n=5", 1, &["`n < 5` is false"]);
}

#[test]
fn the_first_enabled_triple_is_taken_and_one_that_fails_a_test_leaves_no_trace() {
    let program = "S: true\nH: true\n{S} x := x+1; print 1; x > 5 {H}\n{S} print x {H}\n{S} print 3 {H}\n";
    assert_eq!(json_of(program, "x=0")["printed"], json!([0]));
    assert_eq!(json_of(program, "x=5")["printed"], json!([1]));
}

#[test]
fn unsafe_commands_stop_the_run() {
    let program = "S: a[0..1] allocated\n  print 1; print a[i] / d ^ e; return\n";
    assert_fails(program, "a=[1,2] i=2 d=1 e=1", 1, &["index out of range in `a[i]`"]);
    assert_fails(program, "a=[1,2] i=0 d=0 e=1", 1, &["division by zero"]);
    assert_fails(program, "a=[1,2] i=0 d=1 e=-1", 1, &["negative exponent"]);
    assert_eq!(json_of(program, "a=[1,2] i=2 d=1 e=1")["printed"], json!([1]));
    assert_fails("S: true\n  k := k+1; return\n", "", 1, &["`k` is read before it is set"]);
}

#[test]
fn steps_and_numbers_are_bounded_and_flags_raise_the_bounds() {
    assert_fails(PROVED, "n=3 --max-steps 4", 1, &["--max-steps"]);
    assert_eq!(json_of(PROVED, "n=3 --max-steps 5")["halted"], "H");
    assert_fails("S: true\n  x := x*x; goto S\n", "x=2", 1, &["--max-bits"]);
    assert_fails("S: true\n  print 9^9^9^9; return\n", "", 1, &["--max-bits"]);
    let large = "S: true\n  print 2^n mod 7; return\n";
    assert_fails(large, "n=90000", 1, &["--max-bits"]);
    assert_eq!(json_of(large, "n=90000 --max-bits 100000")["printed"], json!([1]));
    assert_fails("def f(k) = f(k+1) + 1\nS: true\n  print f(0); return\n", "", 1, &["too deeply"]);
}

#[test]
fn costly_assertions_are_thinned_out_in_a_long_run_but_not_at_its_end() {
    let ones = format!("a=[{}1] key=0 --max-work 50000", "1,".repeat(999));
    let search = example("linear_search");
    let report = json_of(&search, &ones);
    assert_eq!(report["state"]["at"], 1000);
    assert_has(&report["notes"].to_string(), &["`a[0..at) != key` was not checked at some steps"]);
    assert_fails(&search.replace("H: Seek &", "H: a[0..at) = key &"), &ones, 1, &["assertion of H"]);
}

#[test]
fn a_recursive_def_is_checked_over_a_long_array() {
    let ones = format!("a=[{}1] --max-work 500000", "1,".repeat(9999));
    let sum = example("array_sum");
    assert_eq!(json_of(&sum, &ones)["state"]["total"], 10_000);
    assert_fails(&sum.replace("H: total =", "H: total <"), &ones, 1, &["assertion of H"]);
}

#[test]
fn a_program_with_errors_is_refused() {
    assert_fails("S: true\n  goto Nowhere\n", "", 1, &["undeclared-label", "Nowhere"]);
    assert_fails("", "", 1, &["no labels"]);
}

#[test]
fn a_recursive_def_reads_only_inside_the_allocated_range() {
    let program = "def sum(b, k) = k <= 0 ? 0 : b[k-1]+sum(b, k-1)\n\
        S: a[0..n) allocated\n  t := sum(a, n+extra); goto H\nH: sum(a, n+5) >= t\n";
    assert_eq!(json_of(program, "a=[1,2] extra=0")["state"]["t"], 3);
    assert_fails(program, "a=[1,2] extra=1", 1, &["`a[2]`", "out of range"]);
}

#[test]
fn a_long_command_does_not_bury_the_cause_of_a_failure() {
    let program = format!("S: true\n  {}x := x^9^9; goto H\nH: true\n", "y := 1; ".repeat(99));
    let error = json_of(&program, "x=3")["error"].to_string();
    assert!(error.contains("--max-bits") && error.len() < 300, "{error}");
}
