//! The listings of van Emden's paper. They are not ours to ship, so `LIFFIG_PAPER` names their folder.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use liffig_check::Status;
use liffig_infer::phrasing::conjunction;
use liffig_syntax::{apply_edits, parse, print};
use serde_json::{Value, json};

use crate::accretion::offered;
use crate::support::{check_json, liffig, run_with_input, z3};

pub fn read(name: &str) -> String {
    let path = Path::new(&std::env::var("LIFFIG_PAPER").expect("LIFFIG_PAPER is set")).join(name);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn listing(name: &str) -> String {
    read(&format!("listings/{name}"))
}

fn distinct(findings: &Value) -> BTreeSet<String> {
    let findings =
        findings.as_array().unwrap().iter().filter(|finding| finding["code"] != "may-not-terminate");
    let target = |finding: &Value| (finding["code"] == "false-triple").then(|| finding["target"].clone());
    findings.map(|finding| json!([finding["code"], finding["label"], target(finding)]).to_string()).collect()
}

#[test]
#[ignore = "needs the paper's listings"]
fn the_listings_get_exactly_the_expected_findings() {
    let expected: serde_json::Map<String, Value> = serde_json::from_str(&read("expected.json")).unwrap();
    assert_eq!(expected.len(), 9);
    for (name, expected) in expected {
        let found = check_json(listing(&name));
        assert_eq!(distinct(&found["diagnostics"]), distinct(&expected["findings"]), "{name}");
        assert_eq!(found["verdict"], expected["verdict"], "{name}");
    }
}

#[test]
#[ignore = "needs the paper's listings"]
fn the_three_programs_are_proved_to_be_right_and_to_end_once_mended() {
    let flag = listing("flag.liffig").replace("\n  if\n", "\n  fi\n");
    let partition = listing("foley-hoare.liffig")
        .replace("\nA: ", "\nA: m <= i & j <= n & ")
        .replace("\nE: ", "\nE: m <= i & j <= n & i <= j+1 & ");
    for text in [listing("egyptian.liffig"), flag, partition] {
        let found = check_json(&text);
        assert_eq!(json!([found["verdict"], found["terminates"]]), json!(["proved", true]), "{found:#}");
    }
}

#[test]
#[ignore = "needs the paper's listings"]
fn preferred_fixes_alone_prove_the_two_partitions_as_printed() {
    for (name, most_added) in [("flag.liffig", 0), ("foley-hoare.liffig", 5)] {
        let printed = listing(name);
        let mended = crate::accretion::by_preferred_fixes(&printed);
        assert_eq!(check_json(&mended)["verdict"], "proved", "{mended}");
        let added = mended.matches('&').count().saturating_sub(printed.matches('&').count());
        assert!(added <= most_added, "{added} conjuncts were added:\n{mended}");
    }
}

/// `text` with `triple`, whose guard is left out and then supplied by an action; and that guard.
fn with_guard_found(text: &str, triple: &str, guard: &str) -> (String, String) {
    let bare =
        triple.replacen(&format!("{guard}; "), "", 1).replacen(&format!("}} {guard} {{"), "} skip {", 1);
    assert_ne!(bare, triple);
    let text = format!("{text}{bare}\n");
    let actions = offered(&text, text.len() - 2);
    let found = actions.iter().find(|action| action.title.starts_with("Find the guard"));
    let text =
        apply_edits(&text, &found.unwrap_or_else(|| panic!("no guard for {bare}: {actions:#?}")).edits);
    let program = parse(&text);
    let guard = conjunction(program.triples.last().unwrap().leading_tests().cloned().collect());
    (text.clone(), print(&guard, &program))
}

#[test]
#[ignore = "needs the paper's listings"]
fn the_egyptian_steps_are_replayed_with_every_guard_supplied_by_an_action() {
    let (mut text, mut written, mut supplied) = (String::new(), String::new(), 0);
    let mut taken = BTreeSet::new();
    for step in 1..=3 {
        let paper = parse(&listing(&format!("egyptian-step{step}.liffig")));
        let declarations = &paper.text[..paper.triples[0].span.start];
        text = format!("{declarations}{written}");
        for triple in paper.triples.iter().filter(|it| taken.insert(paper.source(it.span).to_owned())) {
            let source = paper.source(triple.span);
            let Some(test) = triple.leading_tests().next() else {
                text += &format!("{source}\n");
                continue;
            };
            let theirs = paper.source(test.span);
            let (grown, ours) = with_guard_found(&text, source, theirs);
            text = grown;
            assert!(ours.len() <= theirs.len(), "`{ours}` for `{theirs}`");
            let label = &paper.labels[triple.source.unwrap()].name;
            let probe = format!("{text}Same: ({ours}) <=> ({theirs})\n{{{label}}} skip {{Same}}\n");
            let report = liffig::analysis::analyse(&probe, &mut z3()).report;
            assert_eq!(report.triples.last(), Some(&Status::Proved), "`{ours}` for `{theirs}`");
            supplied += 1;
        }
        written = text[declarations.len()..].to_owned();
    }
    let found = check_json(&text);
    assert_eq!(
        json!([supplied, found["verdict"], found["terminates"]]),
        json!([8, "proved", true]),
        "{text}"
    );
}

#[test]
#[ignore = "needs the paper's listings"]
fn check_names_the_one_strengthening_that_the_partition_lacks() {
    let report = run_with_input(liffig().args(["check", "-"]), listing("foley-hoare.liffig")).stdout;
    assert!(
        report.contains("One change mends 6 errors: strengthen A with `m <= i & j <= n` and E with"),
        "{report}"
    );
}
