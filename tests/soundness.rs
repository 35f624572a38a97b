//! What is false is never proved, at any effort, and a witness says what it seems to.

use std::sync::Arc;

use liffig::analysis::{analyse, prove};
use liffig_check::{Coverage, FindingKind, Report, Status, Verdict, Witness};
use liffig_syntax::parse;
use liffig_verify::{Cache, Effort};

use crate::support::z3;

/// The title, the right outcome and the text of each attempt.
pub fn attempts() -> Vec<(&'static str, &'static str, &'static str)> {
    sections(include_str!("soundness.txt"))
}

pub fn sections(file: &str) -> Vec<(&str, &str, &str)> {
    let sections = file.split("\n## ").skip(1);
    let attempts = sections.map(|section| {
        let (heading, rest) = section.split_once('\n').unwrap();
        let (title, outcome) = heading.trim_end().rsplit_once(": ").unwrap();
        (title, outcome, rest.split("\n# ").next().unwrap())
    });
    attempts.collect()
}

/// By the triples and the coverage, since prose anywhere keeps the verdict from `proved` in any case.
fn outcome(report: &Report) -> &'static str {
    let all_hold = report.statuses().all(|status| status == Status::Proved)
        && report
            .with_others()
            .flat_map(|it| &it.labels)
            .all(|label| matches!(label.coverage, Coverage::Covered | Coverage::Exempt));
    match report.verdict {
        Verdict::Failed => "false",
        _ if !all_hold => "open",
        _ if report.terminates => "proved",
        _ => "endless",
    }
}

#[test]
fn every_attempt_has_its_outcome() {
    let (mut z3, mut wrong) = (z3(), Vec::new());
    assert!(attempts().len() > 100);
    for (title, right, text) in attempts() {
        let analysis = analyse(text, &mut z3);
        assert!(!analysis.program.has_errors(), "{title}: {:?}", analysis.program.problems);
        let found = outcome(&analysis.report);
        wrong.extend((found != right).then(|| format!("{title}: {found}, not {right}")));
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_lower_effort_claims_nothing_that_the_highest_takes_back() {
    let mut z3 = z3();
    for (title, _, text) in attempts() {
        let (program, cache) = (Arc::new(parse(text)), Cache::default());
        let [early @ .., last] = [Effort::Instant, Effort::Builtin, Effort::Brief, Effort::Thorough]
            .map(|effort| prove(&program, &cache, &mut z3, effort, None, &|| false).report);
        assert_eq!(last.pending, 0, "{title}");
        for report in early {
            assert!(report.verdict == Verdict::Partial || report.verdict == last.verdict, "{title}");
            assert!(!report.terminates || last.terminates, "{title}");
            for (status, final_status) in report.triples.iter().zip(&last.triples) {
                assert!(
                    !matches!(status, Status::Proved | Status::False) || status == final_status,
                    "{title}"
                );
            }
        }
    }
}

/// The attempts reuse their names for different `def`s and types.
#[test]
fn one_cache_serves_all_programs() {
    let (mut z3, cache) = (z3(), Cache::default());
    for (title, right, text) in attempts().into_iter().filter(|(_, right, _)| *right != "open") {
        let analysis = prove(&Arc::new(parse(text)), &cache, &mut z3, Effort::Thorough, None, &|| false);
        assert_eq!(outcome(&analysis.report), right, "{title}");
    }
}

fn witness(text: &str) -> Witness {
    let report = analyse(text, &mut z3()).report;
    let witness = report.findings.iter().find_map(|finding| match &finding.kind {
        FindingKind::False { witness, .. } => Some(witness.clone()),
        _ => None,
    });
    witness.unwrap_or_else(|| panic!("no witness for {text}"))
}

#[test]
fn a_witness_shows_all_that_the_failure_needs() {
    for (start, claim, shown) in [
        ("a[0..99] is allocated & a[0..99] = 7", "a[0..99] = 8", "a[] = 7 unless shown"),
        ("a[0..99] is allocated & a[0..99] = 0", "a[0..99] = 8", "a[] = 0 unless shown"),
        ("a[] = 5", "a[0] + a[1000] = 0", "a[0] = 5, a[1000] = 5, a[] = 5 unless shown"),
        ("x = 3 & x has been printed", "not (x has been printed)", "x = 3, (3 has been printed) = true"),
    ] {
        assert_eq!(witness(&format!("S: {start}\n  goto H\nH: {claim}\n")).before.to_string(), shown);
    }
}
