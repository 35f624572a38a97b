//! The programs in the documentation do what it says.

use std::fs;

use liffig::analysis::analyse;
use liffig_check::Verdict;
use liffig_ide::diagnostics::examples;
use liffig_ide::{Code, Severity, diagnostics};

use crate::support::{files_in, liffig, repository, run, z3};

#[test]
fn each_code_has_a_bad_example_that_shows_it_and_a_good_one_that_is_proved() {
    let mut z3 = z3();
    // Only a defect leads to a dispute; `audit.rs` plants one.
    for code in Code::ALL.iter().filter(|code| **code != Code::Disputed) {
        let [("bad", bad), ("", good)] = &examples(code.explanation())[..] else {
            panic!("{code:?} needs two examples")
        };
        let found = diagnostics(&analyse(bad, &mut z3));
        assert!(found.iter().any(|diagnostic| diagnostic.code == *code), "{code:?}: {found:#?}");
        let good = analyse(good, &mut z3);
        assert_eq!((diagnostics(&good), good.report.verdict), (vec![], Verdict::Proved), "{code:?}");
    }
}

#[test]
fn the_page_of_diagnostics_is_current() {
    let page = fs::read_to_string(repository().join("docs/diagnostics.md")).unwrap();
    let advice = "run `cargo run -- explain --all > docs/diagnostics.md`";
    assert!(page == run(liffig().args(["explain", "--all"])).stdout, "{advice}");
}

/// A fence that opens with `liffig bad` shows a mistake on purpose.
#[test]
fn the_programs_in_the_manual_have_no_errors() {
    let mut z3 = z3();
    let mut pages = files_in(&repository().join("docs"), "md");
    pages.extend(files_in(repository(), "md"));
    for (path, page) in pages.iter().filter(|(path, _)| !path.ends_with("diagnostics.md")) {
        for (tag, program) in examples(page) {
            let found = diagnostics(&analyse(&program, &mut z3));
            let has_error = found.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
            let is_right = if tag == "bad" { !found.is_empty() } else { !has_error };
            assert!(is_right, "{}:\n{program}\n{found:#?}", path.display());
        }
    }
}
