//! The report for people: each diagnostic with its source, then a line for each file.

use annotate_snippets::{Group, Level, Renderer};
use clap::builder::styling::AnsiColor;
use liffig_check::{Audit, Status, Verdict};
use liffig_ide::actions::SharedRepair;
use liffig_ide::{Diagnostic, Severity};

use super::Checked;
use super::excerpt::excerpts;
use crate::cli::output::{counted, paint, printable};

/// For each file. The other formats have them all.
const MOST_SHOWN: usize = 200;
/// Of the obligations that an audit leaves unconfirmed, so many are named.
const MOST_UNCONFIRMED: usize = 10;

pub(super) fn report(files: &[Checked]) -> String {
    let mut text = String::new();
    for file in files {
        text += &listing(file, Severity::Information);
        if let Some(SharedRepair { errors, description }) = &file.shared_repair {
            let title = printable(&format!("One change mends {errors} errors: strengthen {description}"));
            text +=
                &(Renderer::styled().render(&[Group::with_title(Level::HELP.primary_title(title))]) + "\n\n");
        }
        for title in file.analysis.report.audit.iter().flat_map(|it| &it.unconfirmed).take(MOST_UNCONFIRMED) {
            text += &printable(&format!("{}: unconfirmed: {title}", file.name()));
            text.push('\n');
        }
        text += &verdict_line(file);
        if files.len() > 1 && !file.diagnostics.is_empty() {
            text.push('\n');
        }
    }
    if files.len() > 1 {
        let counts = [Verdict::Proved, Verdict::Partial, Verdict::Failed].map(|verdict| {
            format!(
                "{} {}",
                files.iter().filter(|file| file.analysis.report.verdict == verdict).count(),
                verdict.name()
            )
        });
        text = format!("{}\n\n{} files: {}\n", text.trim_end(), files.len(), counts.join(", "));
    }
    text
}

pub(in crate::cli) fn verdict_line(file: &Checked) -> String {
    let colour = match file.analysis.report.verdict {
        Verdict::Proved => AnsiColor::BrightGreen,
        Verdict::Partial => AnsiColor::Yellow,
        Verdict::Failed => AnsiColor::BrightRed,
    };
    let verdict = paint(colour, file.analysis.report.verdict.name());
    format!("{}: {verdict}: {}\n", printable(&file.name()), summary(file))
}

/// The diagnostics that are at least as grave as `mildest`.
pub(in crate::cli) fn listing(file: &Checked, mildest: Severity) -> String {
    let mut shown: Vec<&Diagnostic> = file.diagnostics.iter().filter(|it| it.severity <= mildest).collect();
    let left_out = shown.len().saturating_sub(MOST_SHOWN);
    if left_out > 0 {
        shown.sort_by_key(|diagnostic| diagnostic.severity);
        shown.truncate(MOST_SHOWN);
    }
    let mut text: String = shown.into_iter().map(|diagnostic| render(file, diagnostic) + "\n\n").collect();
    if left_out > 0 {
        text += &format!("… and {left_out} more; `--format json` lists them all\n\n");
    }
    text
}

fn render(file: &Checked, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
    };
    let group = Group::with_title(level.primary_title(&diagnostic.title).id(diagnostic.code.name()))
        .elements(excerpts(file, diagnostic))
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note))))
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable(help))));
    Renderer::styled().render(&[group])
}

/// `9 of 9 triples proved, terminates, assuming 2 axioms`
pub(super) fn summary(file: &Checked) -> String {
    let (program, report) = (&file.analysis.program, &file.analysis.report);
    let mut parts = vec![if program.labels.is_empty() && file.diagnostics.is_empty() {
        "the program is empty: it has no labels, so nothing is proved".to_owned()
    } else {
        format!("{} of {} triples proved", report.count(Status::Proved), report.statuses().count())
    }];
    for status in [Status::False, Status::Unproved, Status::Unfinished] {
        parts.extend(
            Some(report.count(status))
                .filter(|count| *count > 0)
                .map(|count| format!("{count} {}", status.name())),
        );
    }
    if report.verdict == Verdict::Proved {
        parts.push(if report.terminates { "terminates" } else { "termination not shown" }.to_owned());
    }
    if !program.axioms.is_empty() {
        parts.push(format!("assuming {}", counted(program.axioms.len(), "axiom")));
    }
    for severity in [Severity::Error, Severity::Warning] {
        parts.extend(
            Some(file.count(severity))
                .filter(|count| *count > 0)
                .map(|count| counted(count, severity.name())),
        );
    }
    if file.fixes_applied > 0 {
        parts.push(format!("{} fixed", counted(file.fixes_applied, "problem")));
    }
    let audit = report.audit.as_ref().map(|Audit { confirmed, unconfirmed, disputed }| {
        format!("; audit: {confirmed} confirmed, {} unconfirmed, {disputed} disputed", unconfirmed.len())
    });
    parts.join(", ") + &audit.unwrap_or_default()
}
