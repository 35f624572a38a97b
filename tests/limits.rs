//! Past a limit comes a diagnostic, under a cap on memory and on processor time.

use std::process::Command;

use crate::support::{codes, liffig, run_with_input, solver};

/// The codes that `text` gets, and its verdict.
fn check_capped(text: &str) -> (Vec<String>, String) {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 1100000; ulimit -t 60; exec "$@""#, "sh", env!("CARGO_BIN_EXE_liffig")]);
    let report =
        run_with_input(command.args(["check", "-", "--format", "json", "--solver", solver()]), text).json();
    let file = &report["files"][0];
    (codes(file).into_iter().map(str::to_owned).collect(), file["verdict"].as_str().unwrap().to_owned())
}

fn assert_past_limit(text: &str) {
    let (codes, verdict) = check_capped(text);
    assert!(codes.iter().any(|code| code == "limit") && verdict == "failed", "{verdict}: {codes:?}");
}

fn assigning(value: &str) -> String {
    format!("S: x > 0\n  if true -> y := {value}; goto H\n  fi\nH: y > 0\n  return\n")
}

#[test]
fn deep_brackets() {
    assert_past_limit(&assigning(&format!("{}x{}", "(".repeat(200_000), ")".repeat(200_000))));
    assert_past_limit(&assigning(&"(".repeat(200_000)));
}

#[test]
fn a_long_sum() {
    assert_past_limit(&assigning(&vec!["x"; 300_000].join("+")));
}

#[test]
fn labels_that_double() {
    let labels: String = (1..=80).map(|n| format!("L{n}: L{0} & (L{0} or x > {n})\n", n - 1)).collect();
    assert_past_limit(&format!("S: x > 0\n  goto H\nL0: x > 0\n{labels}H: L80\n  return\n"));
}

#[test]
fn a_tower_of_powers() {
    assert_past_limit(&assigning("9^9^9^9"));
}

#[test]
fn a_vast_array() {
    let (codes, verdict) =
        check_capped("S: a[0..10^12] is allocated\n  a[0] := 0; goto H\nH: a[0..10^12] = 0\n  return\n");
    assert!(verdict != "proved" && !codes.is_empty(), "{verdict}: {codes:?}");
}

#[test]
fn a_huge_file() {
    assert_past_limit(&"// padding\n".repeat(7 << 20));
}

/// With no solver, and far too many for a check that is quadratic in them.
#[test]
fn a_long_run_of_stores_is_read_through() {
    let verdict = |last_index: &str, goal: &str| {
        let stores: String = (0..999).map(|k| format!("a[i+{k}] := x+{k}; ")).collect();
        let text = format!(
            "S: a[0..n) is allocated & 0 <= i <= n-1000 & i <= j < n\n  {stores}a[{last_index}] := 0; goto H\nH: {goal}\n"
        );
        let done =
            run_with_input(liffig().args(["check", "--solver", "none", "--format", "json", "-"]), text);
        done.json()["files"][0]["verdict"].as_str().unwrap().to_owned()
    };
    assert_eq!(verdict("i+999", "a[i] = x & a[i+500] = x+500 & a[i+999] = 0"), "proved");
    assert_eq!(verdict("i+500", "a[i+500] = x+500"), "failed");
    assert_ne!(verdict("j", "a[i+990] = x+990"), "proved");
    assert_ne!(verdict("i+1000", "true"), "proved");
}
