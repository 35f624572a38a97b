//! One line above each label that says how its checks stand.

use liffig_check::{Coverage, FindingKind, Status};
use liffig_syntax::{Body, IndexVec, LabelId};

use crate::Analysis;
use crate::diagnostics::abridged;

/// For each label, a text such as `2 of 2 proved, covered, decreases n-i`.
pub fn lenses(analysis: &Analysis) -> Vec<String> {
    let lens = |(id, remarks): (LabelId, Remarks)| {
        let mut parts = parts(analysis, id, remarks);
        let measure = &analysis.report.labels[id].measure;
        if !measure.is_empty() && !remarks.may_loop {
            parts.push(format!("decreases {}", abridged(&measure.join(", "))));
        }
        parts.join(", ")
    };
    remarks(analysis).into_iter_enumerated().map(lens).collect()
}

/// The lens of one label, without its measure.
pub(crate) fn standing(analysis: &Analysis, id: LabelId) -> String {
    parts(analysis, id, remarks(analysis)[id]).join(", ")
}

#[derive(Clone, Copy, Default)]
struct Remarks {
    is_contradictory: bool,
    is_unreachable: bool,
    may_loop: bool,
}

fn remarks(Analysis { program, report }: &Analysis) -> IndexVec<LabelId, Remarks> {
    let mut remarks = program.per_label(Remarks::default());
    for finding in &report.findings {
        let Some(label) = finding.label else { continue };
        match &finding.kind {
            FindingKind::Contradiction(_) => remarks[label].is_contradictory = true,
            FindingKind::UnreachableLabel => remarks[label].is_unreachable = true,
            FindingKind::MayNotTerminate { cycle, .. } => {
                cycle.iter().for_each(|label| remarks[*label].may_loop = true)
            }
            _ => {}
        }
    }
    remarks
}

fn parts(analysis: &Analysis, id: LabelId, remarks: Remarks) -> Vec<String> {
    if analysis.program.labels[id].is_duplicate {
        return vec!["declared twice, not checked".to_owned()];
    }
    let words = [
        if remarks.is_contradictory { Some("no state fits") } else { coverage(analysis, id) },
        remarks.is_unreachable.then_some("unreachable"),
        remarks.may_loop.then_some("may not terminate"),
    ];
    counts(analysis, id).into_iter().chain(words.into_iter().flatten().map(str::to_owned)).collect()
}

fn counts(Analysis { program, report }: &Analysis, id: LabelId) -> Vec<String> {
    let triples = &program.labels[id].triples;
    let count = |status| triples.iter().filter(|triple| report.triples[**triple] == status).count();
    let proved =
        (!triples.is_empty()).then(|| format!("{} of {} proved", count(Status::Proved), triples.len()));
    let others = [Status::False, Status::Unproved, Status::Unfinished, Status::Pending];
    let others = others.into_iter().filter(|status| count(*status) > 0);
    proved.into_iter().chain(others.map(|status| format!("{} {}", count(status), status.name()))).collect()
}

fn coverage(Analysis { program, report }: &Analysis, id: LabelId) -> Option<&'static str> {
    let label = &program.labels[id];
    Some(match report.labels[id].coverage {
        Coverage::Covered => "covered",
        Coverage::Gap if label.triples.is_empty() => "no triples yet",
        Coverage::Gap => "a case is missing",
        Coverage::Unproved => "coverage unproved",
        Coverage::Exempt if !label.triples.is_empty() => return None,
        Coverage::Exempt if label.is_halt => "halts",
        Coverage::Exempt => "names an assertion",
        Coverage::Unfinished if matches!(label.body, Body::Hole(_)) => "still to be written",
        Coverage::Unfinished => "coverage not checked",
        Coverage::Pending => "coverage pending",
    })
}

#[cfg(test)]
mod tests {
    use liffig_verify::Effort;

    use super::*;
    use crate::fixture::{COUNTING, analysed, analysed_with};

    fn at_the_loop(old: &str, new: &str) -> String {
        lenses(&analysed(&COUNTING.replace(old, new))).swap_remove(1)
    }

    #[test]
    fn a_proved_program_says_so_at_each_label() {
        assert_eq!(
            lenses(&analysed(COUNTING)),
            ["1 of 1 proved, covered", "2 of 2 proved, covered, decreases n-i", "halts"]
        );
    }

    #[test]
    fn whatever_falls_short_is_named() {
        assert_eq!(
            at_the_loop("i = n -> goto", "i = n -> --i; goto"),
            "1 of 2 proved, 1 false, covered, decreases n-i"
        );
        assert_eq!(at_the_loop("i < n -> ++i; goto A\n   | ", ""), "1 of 1 proved, a case is missing");
        assert_eq!(at_the_loop("++i; goto A", "..."), "1 of 2 proved, 1 unfinished, covered");
        assert_eq!(at_the_loop("++i; ", ""), "2 of 2 proved, covered, may not terminate");
        assert!(at_the_loop("0 <= i <= n", "0 < i < 0").ends_with("no state fits"));
        assert_eq!(
            lenses(&analysed("S: P\n  ...\nP: x > 0\nS: true")),
            ["still to be written", "names an assertion", "declared twice, not checked"]
        );
    }

    #[test]
    fn what_is_pending_is_not_counted_as_proved() {
        let lens =
            lenses(&analysed_with(Effort::Instant, "S: x > 0\n  x := 2*x; goto H\nH: x > 1")).swap_remove(0);
        assert_eq!(lens, "0 of 1 proved, 1 pending, covered");
    }
}
