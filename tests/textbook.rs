//! Programs in many styles, none with a hint or a measure.

use liffig::analysis::analyse;
use liffig_check::Verdict;
use liffig_ide::diagnostics;

use crate::support::{textbook, z3};

#[test]
fn each_is_proved_and_shown_to_terminate() {
    let (programs, mut z3) = (textbook(), z3());
    assert!(programs.len() >= 60);
    for (path, text) in programs {
        let analysis = analyse(&text, &mut z3);
        let messages: Vec<String> = diagnostics(&analysis).iter().map(|it| it.message()).collect();
        assert!(messages.is_empty(), "{}: {messages:#?}", path.display());
        assert!(
            analysis.report.verdict == Verdict::Proved && analysis.report.terminates,
            "{}",
            path.display()
        );
    }
}
