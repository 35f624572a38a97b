//! Each of these programs is proved as it stands, or has one error and is proved after its preferred fix.

use liffig_syntax::{apply_edits, parse};

use crate::support::{check_json, codes, files_in, repository};

#[test]
fn each_is_proved_at_once_or_after_its_fix() {
    let programs = files_in(&repository().join("tests/spellings"), "liffig");
    assert!(programs.len() >= 25);
    let mut unproved = Vec::new();
    for (path, mut text) in programs {
        if let Some(error) = parse(&text).problems.iter().find(|problem| problem.kind.is_error()) {
            let report = check_json(&text);
            assert!(matches!(codes(&report)[..], ["syntax" | "type"]), "{}: {report:#}", path.display());
            text = apply_edits(&text, error.fixes.first().map_or(&[], |fix| &fix.edits));
        }
        if check_json(&text)["verdict"] != "proved" {
            unproved.push(format!("{}\n{text}", path.display()));
        }
    }
    assert!(unproved.is_empty(), "{}", unproved.join("\n"));
}
