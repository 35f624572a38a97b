//! `liffig infer`, the measures that a plain check solves for, and the inputs that never end.

use liffig_syntax::{Edit, apply_edits, parse};
use serde_json::{Value, json};

use crate::accretion::by_preferred_fixes;
use crate::support::{Client, Run, Scratch, check_json, codes, examples, liffig, run, run_with_input};
use crate::wrong_answers::replay;

/// With `true` for every inner assertion.
fn bare(text: &str) -> String {
    let file = parse(text);
    let inner = file.with_others().flat_map(|program| {
        let labels = program.labels.iter_enumerated();
        labels.filter(|(id, _)| ![program.start, program.halt].contains(&Some(*id))).map(|(_, it)| it)
    });
    apply_edits(text, &inner.map(|it| Edit::replace(it.assertion.span, "true")).collect::<Vec<_>>())
}

fn infer(text: &str) -> Run {
    run_with_input(liffig().args(["infer", "--solver", "none", "--timeout", "600", "-"]), text)
}

#[test]
fn each_method_writes_what_a_person_would_and_nothing_else() {
    let cases = include_str!("methods.txt").split("\n## ").skip(1).map(|it| it.split_once('\n').unwrap());
    let mut wrong = String::new();
    for (name, expected) in cases {
        let inferred = infer(&bare(&expected.replace(": ?\n", ": true\n")));
        // A `?` stands for any assertion.
        let agrees = |(expected, found): (&str, &str)| expected == found || expected.ends_with(": ?");
        if inferred.status != 0 || !expected.lines().zip(inferred.stdout.lines()).all(agrees) {
            wrong += &format!("## {name}\n{}{}", inferred.stdout, inferred.stderr);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
#[ignore = "slow without optimisation; .ci/steps/36-figures.sh runs it"]
fn four_in_five_examples_are_proved_again_from_true() {
    let (found, lost): (Vec<_>, Vec<_>) =
        examples().into_iter().partition(|(_, text)| infer(&bare(text)).status == 0);
    let lost: Vec<_> = lost.iter().map(|(path, _)| path.file_stem().unwrap().to_str().unwrap()).collect();
    println!("inferred {} examples; not {lost:?}", found.len());
    assert!(
        found.len() >= 4 * lost.len()
            && !lost.iter().any(|it| it.contains("egyptian") || it.contains("partition"))
    );
}

fn looping(start: &str, triples: &[&str]) -> String {
    let guards: Vec<String> =
        triples.iter().map(|it| format!("({})", it.split_once(" -> ").unwrap().0)).collect();
    let triples: String = triples.iter().map(|it| format!("{it}; goto A\n   | ")).collect();
    format!(
        "S: {start}\n  goto A\nA: true\n  if {triples}not ({}) -> goto H\n  fi\nH: true\n",
        guards.join(" or ")
    )
}

#[test]
fn a_plain_check_solves_for_measures() {
    for (kind, triples) in [
        (
            "linear",
            &["x > 0 & y > 0 & z > 0 -> x, y := x-2, y+3", "x > 0 & y > 0 & z > 0 -> x, y := x+1, y-2"][..],
        ),
        ("of two phases", &["height > 0 -> height := height+speed; --speed"]),
        ("of three phases", &["x > 0 -> x := x+v; v := v+a; --a"]),
        ("piecewise", &["x > 0 or y > 0 -> x, y := y-3, x-1"]),
        (
            "by the least",
            &["x > 0 & y > 0 -> x := min(x, y)-1; y := any", "x > 0 & y > 0 -> y := min(x, y)-1; x := any"],
        ),
        ("over two rounds", &["x > 0 -> x := x+d-1; d := -d"]),
    ] {
        let report = check_json(looping("true", triples));
        assert_eq!(report["terminates"], true, "{kind}: {report}");
    }
}

#[test]
fn a_run_is_endless_on_the_input_that_is_given() {
    for (start, triples) in [
        ("true", &["n != 0 -> --n"][..]),
        ("n > 0", &["n != 0 -> n := n-2"]),
        ("true", &["0 < x < 40 -> x := 40-x"]),
        ("true", &["x > 0 -> x := x+v; ++v"]),
        ("true", &["x > 3 -> x := -x-1", "x < -3 -> x := 1-x"]),
        ("true", &["x > 0 -> d := any in 0..3; x := x+d"]),
        ("a[0..n) is allocated & n > 1 & i = 0", &["0 <= i < n & a[i] >= a[0] -> skip"]),
    ] {
        let text = looping(start, triples);
        let report = check_json(&text);
        let found =
            report["diagnostics"].as_array().unwrap().iter().find(|it| it["code"] == "may-not-terminate");
        let found = found.unwrap_or_else(|| panic!("{text}{report}"));
        assert_eq!(
            (&found["severity"], &report["terminates"]),
            (&json!("warning"), &Value::Null),
            "{text}{found}"
        );
        assert_eq!(replay(&text, &found["input"])["kind"], "limit", "{text}{found}");
    }
}

#[test]
fn a_long_run_or_one_that_run_would_not_take_is_not_called_endless() {
    for triples in [
        &["x > 0 -> --x", "x > 0 -> ++x"][..],
        &["x > 0 -> d := any in -9..1; x := x+d"],
        &["x > 1 & even(x) -> x := x/2", "x > 1 & odd(x) -> x := 3*x+1"],
        &["x*x*x != 1000000000000000 & 0 <= x <= 100000 -> ++x", "x < 0 -> x := 0"],
    ] {
        let report = check_json(looping("true", triples));
        assert!(report["diagnostics"].as_array().unwrap().iter().all(|it| it["input"].is_null()), "{report}");
    }
}

#[test]
fn a_loop_that_only_some_choice_leads_into_is_not_called_endless() {
    for range in ["0..1", "-1..0", "0..9"] {
        let text = looping("x > 0", &["x > 0 -> x := x-d*d"])
            .replace("  goto A\nA", &format!("  d := any in {range}; goto A\nA"));
        let report = check_json(text);
        assert_eq!(
            (codes(&report), &report["diagnostics"][0]["input"]),
            (vec!["may-not-terminate"], &Value::Null)
        );
    }
}

const COUNTDOWN: &str =
    "S: n >= 0\n  k := n; goto A\nA: true\n  if k != 0 -> --k; goto A\n   | k = 0 -> goto H\n  fi\nH: true\n";

#[test]
fn strengthen_is_offered_where_a_measure_lacks_support() {
    assert_eq!(codes(&check_json(COUNTDOWN)), ["may-not-terminate"]);
    assert_eq!(by_preferred_fixes(COUNTDOWN), COUNTDOWN.replace("A: true", "A: k >= 0"));
}

#[test]
fn the_editor_infers_as_a_search() {
    let mut client = Client::with(json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    client.open(COUNTDOWN);
    client.done();
    let actions = client.actions_at("A: true");
    let search =
        actions.iter().find(|it| it["title"] == "Infer the missing assertions").expect("it is offered");
    let command = if search["command"].is_object() { &search["command"] } else { search };
    client.ask(
        "workspace/executeCommand",
        json!({"command": command["command"], "arguments": command["arguments"]}),
    );
    let request = client.wait_for(|it| it["method"] == "workspace/applyEdit");
    client.apply(&request["params"]["edit"]);
    assert_eq!(client.done()["terminates"], true);
}

#[test]
fn holes_in_assertions_are_filled_and_a_proved_file_is_left_as_it_is() {
    let proved = COUNTDOWN.replace("A: true", "A: k <= n & k >= 0");
    assert_eq!(infer(&COUNTDOWN.replace("A: true", "A: k <= n & ...")).stdout, proved);
    assert_eq!(
        infer(&COUNTDOWN.replace("A: true", "A: ...")).stdout,
        COUNTDOWN.replace("A: true", "A: k >= 0")
    );
    let again = infer(&proved);
    assert_eq!((again.status, again.stdout), (0, proved));
}

#[test]
fn a_wrong_program_keeps_its_start_and_goal_and_says_what_is_left() {
    let wrong = COUNTDOWN.replace("H: true", "H: k = n");
    let inferred = infer(&wrong);
    assert_eq!((inferred.status, inferred.stdout), (1, wrong.replace("A: true", "A: k >= 0")));
    assert!(
        inferred.stderr.contains("false-triple") && inferred.stderr.contains("n = 1"),
        "{}",
        inferred.stderr
    );
}

#[test]
fn write_rewrites_the_file() {
    let scratch = Scratch::new();
    let path = scratch.file("countdown.liffig", COUNTDOWN.replace('\n', "\r\n"));
    let done = run(liffig().args(["infer", "--write"]).arg(&path));
    assert_eq!((done.status, &*done.stdout), (0, ""));
    assert_eq!(
        std::fs::read_to_string(path).unwrap(),
        COUNTDOWN.replace("A: true", "A: k >= 0").replace('\n', "\r\n")
    );
}
