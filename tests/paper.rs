//! The listings of van Emden's paper. They are not ours to ship, so `LIFFIG_PAPER` names their folder.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::check_json;

fn read(name: &str) -> String {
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
