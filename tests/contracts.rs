//! Procedures and choices, from the command line and in the editor.

use serde_json::{Value, json};

use crate::support::{
    Client, Run, check_json, codes, examples_with_procedures, liffig, run_with_input, suggested_inputs,
};

const HALVES: &str = "\
S: n >= 0
  half(n, m); goto H
H: 2*m = n
  return

proc half(x, *y)
S: even(x)
  print x; *y := x/2; goto H
H: 2 * *y = x
  return
";

fn run(arguments: &str, text: &str) -> Run {
    run_with_input(liffig().args(["run", "-"]).args(arguments.split_whitespace()), text)
}

/// Runs on the input that a diagnostic gives.
fn replay(diagnostic: &Value, text: &str) -> Value {
    let inputs =
        diagnostic["input"].as_object().unwrap().iter().map(|(name, value)| format!("{name}={value} "));
    let option = |name: &str| match &diagnostic[name] {
        Value::Null => String::new(),
        value => format!("--{name} {} ", value.to_string().trim_matches('"')),
    };
    run(&format!("--format json {}{}{}", option("proc"), option("seed"), String::from_iter(inputs)), text)
        .json()
}

#[test]
fn a_run_goes_through_calls_or_starts_at_a_procedure() {
    let traced = run("n=4 --trace", HALVES);
    assert!(
        traced.stdout.contains("half.S  x = 4\n4\n") && traced.stderr == "halted at H: m = 2\n",
        "{}",
        traced.stdout
    );
    assert_eq!(run("--proc half x=6", HALVES).stderr, "halted at H: *y = 3\n");
    let unknown = run("--proc halve", HALVES);
    assert!(unknown.status == 2 && unknown.stderr.contains("the file has `half`"), "{}", unknown.stderr);
    let failed = run("n=4 --format json", &HALVES.replace("x/2", "x")).json();
    assert_eq!((&failed["label"], &failed["state"]["*y"]), (&json!("half.H"), &json!(4)));
}

#[test]
fn an_endless_recursion_meets_a_limit() {
    let text = "proc down(n)\nS: true\n  down(n-1); goto H\nH: true\n";
    assert_eq!(run("n=0 --format json", text).json()["kind"], "limit");
    let report = check_json(text);
    assert_eq!((codes(&report), &report["terminates"]), (vec!["may-not-terminate"], &Value::Null));
}

#[test]
fn each_failing_input_names_its_procedure_and_its_choices() {
    let choosing = |choice| {
        format!(
            "S: true\n  goto H\nH: true\nproc pick(n, *k)\nS: n >= 0\n  *k := {choice}; goto H\nH: *k < n\n"
        )
    };
    for (text, code, procedure) in [
        (HALVES.to_owned(), "false-triple", Value::Null),
        (choosing("any in 0..n"), "false-triple", json!("pick")),
        (choosing("any in [0..n)"), "empty-range", json!("pick")),
    ] {
        let report = check_json(&text);
        let found = &report["diagnostics"][0];
        assert_eq!(
            (&report["verdict"], codes(&report), &found["proc"]),
            (&json!("failed"), vec![code], &procedure)
        );
        assert!(replay(found, &text)["error"].is_string(), "{found:#}");
    }
}

#[test]
fn a_weak_contract_is_not_blamed_on_the_code() {
    let report = check_json(HALVES.replace("n >= 0", "even(n)").replace("2 * *y = x", "2 * *y <= x"));
    let found = &report["diagnostics"][0];
    assert_eq!((codes(&report), &found["input"]), (vec!["false-triple"], &Value::Null));
    assert!(found["message"].as_str().unwrap().contains("If `half` never does this"), "{found:#}");
}

#[test]
fn what_all_procedures_share_is_reported_once() {
    let report = check_json(format!("def f(k) = k+true\n{}", HALVES.replace("n >= 0", "even(n)")));
    assert_eq!((codes(&report), &report["diagnostics"][0]["proc"]), (vec!["type"], &Value::Null));
}

#[test]
fn the_audit_covers_every_procedure_and_the_recursion() {
    let text = "S: true\n  down(3); goto H\nH: true\nproc down(n)\nS: n >= 0\n  if n > 0 -> down(n-1); goto H | n = 0 -> goto H fi\nH: n >= 0\n";
    let script = run_with_input(liffig().args(["view", "-", "--as", "smt2"]), text).stdout;
    assert!(script.contains("; down: S, triple 1, to H: the measure falls"), "{script}");
    let report = run_with_input(liffig().args(["check", "-", "--audit", "--format", "json"]), text).json();
    let confirmed = script.matches("(check-sat)").count();
    assert_eq!(report["files"][0]["audit"], json!({"confirmed": confirmed, "unconfirmed": 0, "disputed": 0}));
}

#[test]
fn the_editor_marks_and_mends_each_procedure() {
    let mut client = Client::start();
    client.open(
        &HALVES
            .replace("n >= 0", "even(n)")
            .replace("print x; *y := x/2; goto H", "if x > 0 -> *y := x/2; goto H\n  fi"),
    );
    let status = client.done();
    assert_eq!((&status["verdict"], status["triples"].as_array().unwrap().len()), (&json!("partial"), 2));
    let action = client.actions_at("S: even(x)").remove(0);
    client.apply(&action["edit"]);
    assert!(client.text.contains("goto H\n   | x <= 0 ->"), "{}", client.text);
    let hover = client.request("textDocument/hover", client.at("half(n"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("H: 2 * *y = x"), "{hover}");
}

#[test]
fn the_examples_are_proved_and_run_as_they_say() {
    let examples = examples_with_procedures();
    assert!(examples.len() >= 6);
    for (path, text) in examples {
        // One with an axiom is about a function with no body. The others need no solver, and can be run.
        let inputs = suggested_inputs(&text);
        assert_eq!(inputs.is_none(), text.contains("\naxiom"), "{path:?}");
        let solver = inputs.into_iter().flat_map(|_| ["--solver", "none"]);
        let report =
            run_with_input(liffig().args(["check", "-", "--format", "json"]).args(solver), &text).json();
        assert_eq!(
            (&report["files"][0]["terminates"], codes(&report["files"][0])),
            (&json!(true), vec![]),
            "{path:?}"
        );
        if let Some(ran) = inputs.map(|inputs| run(inputs, &text)) {
            assert_eq!((ran.status, &*ran.stderr), (0, ""), "{path:?}");
        }
    }
}
