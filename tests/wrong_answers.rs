//! Programs that invite a wrong answer or a misleading message, each with the right one.

use serde_json::{Value, json};

use crate::support::{Scratch, check_json, codes, files_in, liffig, repository, run, run_with_input};

fn case(name: &str) -> String {
    std::fs::read_to_string(repository().join(format!("tests/cases/{name}.liffig"))).unwrap()
}

#[track_caller]
fn assert_result(text: &str, verdict: &str, expected: &[&str]) -> Value {
    let report = check_json(text);
    assert_eq!(
        (report["verdict"].as_str().unwrap(), &codes(&report)[..]),
        (verdict, expected),
        "{text}\n{report:#}"
    );
    report
}

#[track_caller]
fn assert_says(diagnostic: &Value, words: &str) {
    assert!(diagnostic["message"].as_str().unwrap().contains(words), "no {words:?} in {diagnostic:#}");
}

#[test]
fn each_case_has_its_result() {
    for (name, verdict, expected) in [
        ("allocation_cycle_crash", "failed", &["type"][..]),
        ("def_outside_domain_terminates", "partial", &["unproved"]),
        ("fix_splits_product", "failed", &["syntax"]),
        ("label_hides_variable", "failed", &["false-triple", "ambiguous-name"]),
        ("label_hides_variable_guard", "proved", &["ambiguous-name"]),
        ("mended_plus_equals", "failed", &["syntax"]),
        ("note_dropped", "failed", &["false-triple", "informal"]),
        ("return_from_halt_label", "failed", &["false-triple"]),
        ("return_hole_proved", "partial", &["hole"]),
        ("whole_array_bogus_input", "proved", &[]),
        ("whole_array_in_recursive_def_safe", "proved", &[]),
        ("majority_lead0", "failed", &["false-triple"]),
        ("bsearch_overflow", "failed", &["false-triple"]),
        ("unused_axiom", "failed", &["false-triple"]),
    ] {
        assert_result(&case(name), verdict, expected);
    }
    let report = assert_result(
        &case("silent_error_terminates"),
        "proved",
        &["may-not-terminate", "equals-as-assignment"],
    );
    assert_eq!(report["terminates"], Value::Null);
    assert_eq!(check_json(case("mended_plus_equals"))["triples"]["proved"], 0);
}

#[test]
fn each_message_says_what_is_so() {
    for (name, words) in [
        ("bodiless_def", "f(3) = 0"),
        ("bodiless_def", "fails for some `f`"),
        ("def_parameters", "does not establish `y < x`"),
        ("gap_over_reals", "covers the case `"),
        (
            "written_measure",
            "`decreases x` is not shown to work: it is a real that falls, but by ever smaller steps",
        ),
    ] {
        assert_says(&check_json(case(name))["diagnostics"][0], words);
    }
    assert_eq!(check_json(case("bodiless_def"))["diagnostics"][0]["input"], Value::Null);
    let through_def = "def part(x, y) = x/y\nS: true\n  print part(y, x); goto H\nH: true\n";
    assert_says(&check_json(through_def)["diagnostics"][0], "it needs `x != 0`");
}

/// What `run` does on the input of a diagnostic.
pub fn replay(text: &str, input: &Value) -> Value {
    let arguments = input.as_object().unwrap().iter().map(|(name, value)| {
        assert!(value.get("elsewhere").is_none(), "{input}");
        format!("{name}={}", value.get("values").unwrap_or(value)).replace('"', "")
    });
    run_with_input(
        liffig().args(["run", "--max-steps", "2000", "--format", "json", "-"]).args(arguments),
        text,
    )
    .json()
}

#[test]
fn run_fails_on_every_input_that_is_given_and_at_that_place() {
    let mut texts: Vec<String> =
        files_in(&repository().join("tests/cases"), "liffig").into_iter().map(|(_, text)| text).collect();
    // Only the second guard is wrong, and `run` takes the first.
    texts.push("S: true\n  if true -> x := 1; goto H\n   | true -> x := 2; goto H\n  fi\nH: x = 1\n".into());
    texts.push("S: a[0..1] is allocated\n  goto H\nH: a[5] = 0\n".into());
    texts.push("S: i > 2\n  x := a[i]; goto H\nH: x < 1\n".into());
    let mut replayed = 0;
    for text in texts {
        for diagnostic in
            check_json(&text)["diagnostics"].as_array().unwrap().iter().filter(|it| !it["input"].is_null())
        {
            let outcome = replay(&text, &diagnostic["input"]);
            if diagnostic["code"] == "may-not-terminate" {
                assert_eq!(outcome["kind"], "limit", "{text}\n{diagnostic}");
                continue;
            }
            let place = diagnostic["related"].get(0).unwrap_or(diagnostic);
            assert!(
                matches!(outcome["kind"].as_str(), Some("assertion" | "unsafe")),
                "{text}\n{diagnostic}\n{outcome}"
            );
            assert_eq!(outcome["line"], place["line"], "{text}\n{diagnostic}\n{outcome}");
            replayed += 1;
        }
    }
    assert!(replayed >= 8, "{replayed}");
    for name in ["input_too_long", "majority_lead0"] {
        assert!(check_json(case(name))["diagnostics"][0]["input"].is_object(), "{name}");
    }
}

#[test]
fn a_shared_name_is_never_silently_one_of_the_two() {
    for (text, verdict, expected) in [
        (
            "S: true\nok: true\nH: true\n{S} ok := false {ok}\n{ok} { (ok) } {H}\n",
            "failed",
            &["false-triple", "ambiguous-name"][..],
        ),
        (
            "def p() = ok & true\nS: true\n  ok := false; goto ok\nok: true\n  goto H\nH: p()\n",
            "failed",
            &["ambiguous-name", "false-triple"],
        ),
        (
            "var ok: bool\nS: true\n  goto ok\nok: true\n  goto H\nH: ok\n",
            "failed",
            &["false-triple", "ambiguous-name"],
        ),
        ("S: true\n  A[0] := 1; goto A\nA: A[0] = 1\n  goto H\nH: A & true\n", "proved", &["ambiguous-name"]),
        (
            "def done() = false\nS: true\n  goto done\ndone: true\n  goto H\nH: done\n",
            "proved",
            &["ambiguous-name"],
        ),
        (
            "S: found = (x > 0)\n  goto found\nfound: true\n  goto H\nH: found\n",
            "failed",
            &["ambiguous-name", "false-triple"],
        ),
        (
            "axiom Ok != (x > 0)\nS: true\n  goto Ok\nOk: true\n  goto H\nH: Ok\n",
            "failed",
            &["ambiguous-name", "false-triple"],
        ),
        (
            "S: true\n  p := ok; goto ok\nok: true\n  { p or not p }; goto H\nH: true\n",
            "proved",
            &["ambiguous-name"],
        ),
        ("P: x > 0\nS: p = P & x = 1\n  q := P; goto H\nH: p & q\n", "proved", &[]),
        ("S: true\n  loop := 1; goto loop\nloop: loop = 1\n  return\n", "proved", &[]),
    ] {
        assert_result(text, verdict, expected);
    }
}

#[test]
fn a_copy_reads_only_what_is_allocated() {
    let copy = |a: &str, b: &str, command: &str| {
        format!("S: {a} is allocated & {b} is allocated & n >= 0\n  {command}; goto H\nH: true\n")
    };
    for (a, b, command) in [
        ("a[0..3]", "b[0..1]", "a := b"),
        ("a[0..n]", "b(0..n]", "a := b"),
        ("a[0..n)", "b[0..n]", "a, b := b, a"),
    ] {
        let report = assert_result(&copy(a, b, command), "failed", &["index-out-of-range"]);
        assert_says(&report["diagnostics"][0], "really fails here");
    }
    for (a, b) in [("a[0..1]", "b[0..3]"), ("a[0..n)", "b[0..n-1]"), ("a[9..8]", "b[0..1]")] {
        assert_result(&copy(a, b, "a := b"), "proved", &[]);
    }
}

#[test]
fn a_call_must_lie_where_its_def_ends() {
    let defs = "def fact(k) = k = 0 ? 1 : k*fact(k-1)\ndef twice(k) = 2*fact(k)\ndef again(m, k) = k <= 0 ? fact(m) : again(m, k-1)\n";
    for body in [
        "x := fact(n); goto H",
        "x := twice(n); goto H",
        "x := again(n, 3); goto H",
        "a[fact(n)] := 0; goto H",
        "if fact(n) > 0 -> goto H | true -> goto H fi",
        "if (forall k in n..n+1: fact(k) > 0) -> goto H | true -> goto H fi",
        "if P -> goto H | true -> goto H fi\nP: fact(n) > 0",
    ] {
        assert_result(&format!("{defs}S: true\n  {body}\nH: true\n"), "partial", &["unproved"]);
        assert_result(&format!("{defs}S: n >= 0\n  {body}\nH: true\n"), "proved", &[]);
    }
    assert_result(
        &format!("{defs}S: true\n  x := n >= 0 ? fact(n) : 0; {{ fact(n) = fact(n) }}; goto H\nH: true\n"),
        "proved",
        &[],
    );
    let endless = check_json("def f(k) = f(k+1)\nS: true\n  print f(0); goto H\nH: true\n");
    assert_eq!(endless["triples"]["proved"], 0);
}

#[test]
fn a_note_drops_nothing_in_silence() {
    let noted = |note: &str| format!("S: x = 0\n  {{ {note} }}; goto H\nH: true\n");
    for remark in ["all is well, so far", "the 2nd half is done & x = 0", "\"x = 5\""] {
        assert_result(&noted(remark), "proved", &[]);
    }
    for formula in ["x over 2 = 7", "even(2x)", "x > 5 or it is so"] {
        assert_result(&noted(formula), "partial", &["unproved", "informal"]);
    }
    assert_result(&noted("2x = 5"), "failed", &["syntax"]);
    assert_eq!(check_json(noted("..."))["triples"]["proved"], 0);
}

#[test]
fn a_return_after_commands_establishes_h() {
    assert_result("S: x = 0\n  goto H\nH: x = 0\n  x := 1; return\n", "failed", &["false-triple"]);
    assert_result(
        "S: x = 0\n  goto E\nE: true\n  return\nH: x = 0\n{E} x := 1; return {H}\n",
        "failed",
        &["false-triple"],
    );
    assert_result("S: true\n{S} x := 1; return {H}\n", "failed", &["undeclared-label"]);
    let converted =
        run_with_input(liffig().args(["convert", "--to", "triples", "-"]), "S: true\n  x := 1; return\n");
    assert_result(&converted.stdout, "proved", &[]);
    let may_go_on = "S: true\n  return\nH: true\n{S} x > 0 {H}\n";
    assert_result(may_go_on, "proved", &[]);
    assert_eq!(replay(may_go_on, &json!({"x": 0}))["halted"], "S");
}

#[test]
fn nothing_is_concluded_from_a_guess() {
    for command in ["x += 1", "x <- 1", "x ← 1", "inc(x)", "read x", "x *= 2", "y := 0, x += 1", "swap(y, x)"]
    {
        for (after, claim) in [("x = 1", "x = 0"), ("true", "x = 0")] {
            let report =
                check_json(format!("S: x = 0\n  {command}; goto A\nA: {after}\n  goto H\nH: {claim}\n"));
            assert_eq!((codes(&report).len(), &report["triples"]["proved"]), (1, &json!(0)), "{report:#}");
        }
    }
    for text in [
        "S: x = 0\nA: x = 1\nH: x = 0\n{S} inc(x) {A}\n{A} skip {H}\n",
        "var x: rael\nS: x > 0\n  goto H\nH: x >= 1\n",
        "var x y: real\nS: x > 0\n  goto H\nH: x >= 1\n",
        "S: true\n  x := 0.5 +; goto A\nA: x > 0\n  goto H\nH: x >= 1\n",
    ] {
        let report = check_json(text);
        assert_eq!((codes(&report).len(), &report["triples"]["proved"]), (1, &json!(0)), "{report:#}");
    }
    assert_result(
        "S: true\n  if x > 0 -> goto H\n  elif true -> { x <= 0 }; goto H\n  fi\nH: true\n",
        "failed",
        &["syntax"],
    );
}

#[test]
fn fix_touches_only_what_has_one_reading() {
    let scratch = Scratch::new();
    let fixed = |body: &str| {
        let path = scratch.file("p.liffig", format!("S: true\n  {body}\nH: true\n"));
        run(liffig().args(["check", "--fix"]).arg(&path));
        std::fs::read_to_string(path).unwrap().lines().nth(1).unwrap().trim().to_owned()
    };
    for body in [
        "s := s*i++; goto H",
        "s := s *i++; goto H",
        "s := 2i++; goto H",
        "s := a*b := 1; goto H",
        "s := 2 y = 3; goto H",
        "s := 1; N",
        "if s > 0 => y = 1; goto H fi",
    ] {
        assert_eq!(fixed(body), body);
    }
    for (body, right) in [
        ("p := 2*p  ++k; goto H", "p := 2*p;  ++k; goto H"),
        ("Print All; goto H", "print All; goto H"),
        ("s := 1; H", "s := 1; goto H"),
    ] {
        assert_eq!(fixed(body), right);
    }
}

#[test]
fn an_axiom_hides_nothing_and_is_named_where_it_stands_in_the_way() {
    let axiom = "def cost(k)\naxiom forall k: cost(k) > N\n";
    assert_result(
        &format!("{axiom}S: x > 0 & N > 0\n  if x > 1 -> goto H fi\nH: true\n"),
        "partial",
        &["uncovered-guard"],
    );
    assert_result(&format!("{axiom}S: x > 0 & N > 0\n  goto H\nH: x > 1\n"), "failed", &["false-triple"]);
    assert_result(&format!("{axiom}S: N > 0\n  goto H\nH: cost(x) > 1\n"), "proved", &[]);
    let report =
        assert_result(&format!("{axiom}S: N > 0\n  goto H\nH: cost(x) > 5\n"), "partial", &["unproved"]);
    assert_says(&report["diagnostics"][0], "`axiom forall k: cost(k) > N`");
}

#[test]
fn a_run_settles_what_the_prover_leaves_open() {
    let reads_too_far = "def total(b, k) = k < 0 ? 0 : b[k] + total(b, k-1)\nS: a[0..n) is allocated & n > 0\n  print total(a, n); goto H\nH: true\n";
    assert_result(reads_too_far, "failed", &["index-out-of-range"]);
    let extreme = "def bits(k) = k <= 0 ? 0 : 1 + bits(k/2)\nS: n >= 0\n  b := bits(n); goto H\nH: b <= 32\n";
    assert_result(extreme, "failed", &["false-triple"]);
    let members = "S: a[0..n) is allocated & n > 0 & (forall v: (exists k in 0..n-1: a[k] = v) => v <= m)\n  goto H\nH: a[0] < m\n";
    assert_result(members, "failed", &["false-triple"]);
}

#[test]
fn unproved_says_what_would_help_in_this_case() {
    for (text, words) in [
        (
            "def f(k) = k <= 0 ? 0 : f(k-1) + 2*k - 1\nS: n >= 0\n  goto H\nH: f(n) = n*n\n",
            "a lemma about `f`",
        ),
        ("S: x > 0 & y > 0 & z > 0\n  goto H\nH: x^n + y^n != z^n or n < 3\n", "in a note"),
    ] {
        assert_says(&assert_result(text, "partial", &["unproved"])["diagnostics"][0], words);
    }
}

#[cfg(unix)]
#[test]
fn a_solver_that_will_not_start_is_quoted() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = Scratch::new();
    let solver =
        scratch.file("z3", "#!/bin/sh\necho 'libz3.so: cannot open shared object file' >&2\nexit 127\n");
    std::fs::set_permissions(&solver, std::fs::Permissions::from_mode(0o755)).unwrap();
    let hard = "var x, y: real\nS: x*x + y*y <= 1\n  goto H\nH: 2*x*y <= 1\n";
    for arguments in [&["check", "-"][..], &["doctor"]] {
        let output = run_with_input(liffig().args(arguments).arg("--solver").arg(&solver), hard);
        assert!((output.stdout + &output.stderr).contains("libz3.so: cannot open shared object file"));
    }
}

#[test]
fn prose_on_the_way_hides_no_failing_run() {
    let text = "S: n >= 0\n  x := n; goto A\nA: x = n & \"x is the input\"\n  goto H\nH: x > 0\n";
    let report = check_json(text);
    let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let failure = diagnostics.find(|it| it["code"] == "false-triple").unwrap();
    assert_eq!(failure["input"], json!({"n": 0}));
    assert_says(failure, "whatever the prose means");
    for excused in [
        text.replace("n >= 0", "n >= 0 & \"n is large\""),
        text.replace("n >= 0", "n > 0").replace("x = n &", ""),
        text.replace("x := n; goto A", "if \"n is large\" -> x := n; goto A fi"),
        format!("axiom \"n is large\"\n{text}"),
    ] {
        assert_eq!(check_json(&excused)["verdict"], "partial", "{excused}");
    }
}

#[test]
fn a_call_that_is_plainly_outside_its_domain_is_said_to_be() {
    let text = "def f(n) = n = 0 ? 1 : n*f(n-1)\nS: true\n  print f(-1); goto H\nH: true\n";
    let report = assert_result(text, "partial", &["unproved"]);
    assert_says(&report["diagnostics"][0], "`f(-1)` lies outside where `f` is shown to end");
}

#[test]
fn a_split_assignment_sign_declares_no_label() {
    assert_result("S: x >= 0\n  x : = 1; goto H\nH: x >= 0\n", "failed", &["syntax"]);
}

#[test]
fn a_witness_has_no_internal_names() {
    let report = check_json("S: true\n  print 1; goto H\nH: old(1 has been printed)\n");
    assert_eq!(codes(&report), ["false-triple"]);
    assert!(!report.to_string().contains("#printed"), "{report:#}");
}

#[test]
fn a_formula_in_words_is_no_remark() {
    let noted = |note: &str| format!("S: x = 0 & a[0] = 0 & done\n  {{ {note} }}; goto H\nH: true\n");
    for note in ["x is 1", "not done or odd x", "x in a", "a is sorted", "x is at least 1"] {
        assert_ne!(check_json(noted(note))["verdict"], "proved", "{note}");
    }
    for remark in ["x is the pivot", "now we are done", "this is a case of zero"] {
        assert_result(&noted(remark), "proved", &[]);
    }
}

#[test]
fn prose_swallows_no_triple() {
    for first in ["x > 0 - > goto H", "x is big so stop"] {
        let text = format!("S: x >= 0\n  if {first}\n   | x <= 0 -> goto H\n  fi\nH: x >= 0\n");
        assert_result(&text, "failed", &["syntax"]);
    }
}

#[test]
fn a_sentence_with_in_or_sorted_stays_prose() {
    for words in [
        "a[] is sorted",
        "r in [0..1]",
        "x not in a[0..n], roughly",
        "i, j in 0..n",
        "a[0..n] is sorted, ascending",
        "a[0..n] is sorted or reversed",
    ] {
        let text = format!("var r: real\nS: n >= 0 & {words}\n  goto H\nH: n >= 0\n");
        assert_result(&text, "partial", &["informal"]);
    }
    let noted = "S: n >= 0\n  { search in a[0..n] }; goto H\nH: n >= 0\n";
    assert_result(noted, "partial", &["unproved", "informal"]);
}
