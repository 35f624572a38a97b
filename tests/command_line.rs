//! `check`'s reports and exit status, and the small commands.

use std::fs;

use serde_json::json;

use crate::support::programs::{FALSE, NEEDS_SOLVER, PROVED, UNFINISHED};
use crate::support::{Run, Scratch, check_json, codes, liffig, run, run_with_input};

fn check(text: &str, options: &[&str]) -> Run {
    run_with_input(liffig().args(["check", "-"]).args(options), text)
}

#[test]
fn the_exit_status_follows_errors_or_with_strict_the_verdict() {
    for (text, plain, strict) in [(PROVED, 0, 0), (UNFINISHED, 0, 1), (FALSE, 1, 1)] {
        assert_eq!((check(text, &[]).status, check(text, &["--strict"]).status), (plain, strict), "{text}");
    }
    for usage in [
        &["check"][..],
        &["check", "-", "--format", "xml"],
        &["check", "--fix", "-"],
        &["explain", "nothing"],
        &[],
    ] {
        assert_eq!(run(liffig().args(usage)).status, 2, "{usage:?}");
    }
}

#[test]
fn a_proved_program_gets_one_line() {
    assert_eq!(check(PROVED, &[]).stdout, "<stdin>: proved: 3 of 3 triples proved, terminates\n");
}

#[test]
fn a_gap_is_shown_with_its_source_and_its_missing_case() {
    let report = check(UNFINISHED, &[]).stdout;
    for part in
        ["warning[uncovered-guard]", "`i < n`", "<stdin>:4:1", "4 | A: 0 <= i <= n\n  | ^", "2 of 2 triples"]
    {
        assert!(report.contains(part), "no {part} in\n{report}");
    }
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let has_colour = |variables: &[&str]| {
        let variables = variables.iter().map(|name| (name, "1"));
        run_with_input(liffig().args(["check", "-"]).envs(variables), FALSE).stdout.contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn json_has_the_witness_and_the_conjunct_that_fails() {
    let file = check_json(FALSE);
    assert_eq!((&file["verdict"], &file["terminates"]), (&json!("failed"), &json!(null)));
    assert_eq!(file["triples"], json!({"total": 1, "proved": 0, "false": 1, "unproved": 0, "unfinished": 0}));
    assert_eq!(codes(&file), ["false-triple"]);
    let found = &file["diagnostics"][0];
    assert_eq!(
        json!([found["severity"], found["label"], found["target"], found["line"]]),
        json!(["error", "S", "H", 2])
    );
    assert_eq!(json!([found["witness"]["x"], found["after"]["y"]]), json!([0, 0]));
    assert_eq!(json!([found["related"][0]["line"], found["related"][0]["column"]]), json!([4, 4]));
    assert!(found["message"].as_str().unwrap().contains("`y > x`"));
}

#[test]
fn json_keeps_huge_numbers_exact() {
    let huge = "123456789012345678901234567890123456789";
    let report = check(&FALSE.replace("x >= 0", &format!("x = -{huge}")), &["--format", "json"]).stdout;
    assert!(report.contains(&format!(r#""x":-{huge}"#)), "{report}");
}

#[test]
fn columns_count_characters() {
    let file = check_json("S: 𝑥 > 0\n  if 𝑥 > 0 -> goto Gone\n  fi\n");
    let found = &file["diagnostics"][0];
    assert_eq!(
        json!([found["code"], found["column"], found["end_column"]]),
        json!(["undeclared-label", 20, 24])
    );
}

#[test]
fn github_and_sarif_name_the_place_and_escape_the_text() {
    let scratch = Scratch::new();
    scratch.file("a, b.liffig", FALSE);
    let report =
        |format| run(liffig().current_dir(scratch.path()).args(["check", "a, b.liffig", "--format", format]));
    let github = report("github").stdout;
    assert!(
        github.starts_with("::error file=a%2C b.liffig,line=2,") && github.contains("%0ABefore: x = 0"),
        "{github}"
    );
    let result = &report("sarif").json()["runs"][0]["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        json!([
            result["ruleId"],
            result["level"],
            place["artifactLocation"]["uri"],
            place["region"]["startLine"]
        ]),
        json!(["false-triple", "error", "a%2C%20b.liffig", 2])
    );
}

#[test]
fn every_report_counts_the_axioms() {
    let text = format!("def f(k)\naxiom f(0) = 1\n{PROVED}");
    for (format, count) in
        [("human", "1 axiom"), ("github", "1 axiom"), ("json", r#""axioms":1"#), ("sarif", r#""axioms": 1"#)]
    {
        assert!(check(&text, &["--format", format]).stdout.contains(count), "{format}");
    }
}

#[test]
fn a_folder_is_reported_in_order_of_name() {
    let scratch = Scratch::new();
    let files = [
        ("a/slow.liffig", NEEDS_SOLVER),
        ("b.liffig", FALSE),
        ("c.liffig", UNFINISHED),
        ("d.liffig", PROVED),
    ];
    for (name, text) in files.into_iter().rev().chain([(".hidden/e.liffig", FALSE), ("notes.txt", FALSE)]) {
        scratch.file(name, text);
    }
    let report = run(liffig().args(["check", "--format", "json"]).arg(scratch.path())).json();
    let verdicts: Vec<_> = report["files"].as_array().unwrap().iter().map(|file| &file["verdict"]).collect();
    assert_eq!(verdicts, ["proved", "failed", "partial", "proved"]);
    let human = run(liffig().arg("check").arg(scratch.path())).stdout;
    assert!(human.ends_with("4 files: 2 proved, 1 partial, 1 failed\n"), "{human}");
}

#[test]
fn fix_applies_only_what_cannot_change_the_program() {
    let scratch = Scratch::new();
    let path = scratch.file("p.liffig", PROVED.replace(":=", "=").replace("goto H", "goto Halt"));
    let fixed = run(liffig().args(["check", "--fix"]).arg(&path));
    assert_eq!(fs::read_to_string(path).unwrap(), PROVED.replace("goto H", "goto Halt"));
    assert!(fixed.status == 1 && fixed.stdout.contains("1 problem fixed"), "{fixed:?}");
}

#[test]
fn fmt_checks_prints_or_rewrites() {
    let (scratch, messy) = (Scratch::new(), PROVED.replace("  fi", "fi"));
    let path = scratch.file("p.liffig", &messy);
    let check = || run(liffig().args(["fmt", "--check"]).arg(scratch.path()));
    assert!(check().status == 1 && check().stdout.contains("p.liffig"));
    assert_eq!(fs::read_to_string(&path).unwrap(), messy);
    assert_eq!(run_with_input(liffig().args(["fmt", "-"]), &messy).stdout, PROVED);
    assert_eq!(run(liffig().arg("fmt").arg(&path).arg("missing.liffig")).status, 2);
    assert_eq!((check().status, fs::read_to_string(&path).unwrap()), (0, PROVED.to_owned()));
}

#[test]
fn convert_prints_the_other_form_or_says_why_not() {
    let convert = |text: &str, form| run_with_input(liffig().args(["convert", "--to", form, "-"]), text);
    let triples = convert(PROVED, "triples").stdout;
    assert!(triples.contains("{A} i < n; ++i {A}"), "{triples}");
    assert_eq!(convert(&triples, "liffig").stdout, PROVED);
    let refusal = convert(&PROVED.replace("++i", "i :="), "triples");
    assert!(
        refusal.status == 1 && refusal.stdout.is_empty() && refusal.stderr.contains("line 5"),
        "{refusal:?}"
    );
}

#[test]
fn the_small_commands_answer() {
    for (arguments, part) in [
        (&["explain", "Uncovered-Guard"][..], "     | x = y -> m := x"),
        (&["explain"], "false-triple"),
        (&["completions", "bash"], "--strict"),
        (&["doctor"], "All is well"),
        (&["doctor", "--solver", "no-such-solver"], "pip install z3-solver"),
        (&["--version"], "liffig 0."),
    ] {
        let answer = run(liffig().args(arguments));
        assert!(answer.status == 0 && answer.stdout.contains(part), "{answer:?}");
    }
}

#[test]
fn check_names_a_strengthening_only_where_it_mends_several_errors() {
    const HELP: &str = "One change mends";
    let weak = "S: a[0..n-1] is allocated & n >= 0\n  i := 0; goto A\nA: true\n  if i < n -> a[i] := 0; ++i; goto A\n   | i >= n -> goto H\n  fi\nH: i = n\n";
    let report = |text: &str, format| run_with_input(liffig().args(["check", "--format", format, "-"]), text);
    let human = report(weak, "human");
    assert!(
        human.stdout.contains("help: One change mends 2 errors: strengthen A with `0 <= i <= n`"),
        "{human:?}"
    );
    assert_eq!(human.status, 1);
    assert_eq!(check_json(weak.replace("true", "0 <= i <= n"))["verdict"], "proved");
    assert!(!report(weak, "json").stdout.contains(HELP));
    for text in [weak.replace("a[i] := 0; ", ""), weak.replace("i := 0; goto", "i := -2; goto")] {
        let human = report(&text, "human");
        assert!(human.status == 1 && !human.stdout.contains(HELP), "{human:?}");
    }
}
