//! The report for scripts.

use liffig_check::Status;
use liffig_ide::Diagnostic;
use liffig_run::Bindings;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Checked, Place};
use crate::json::{Exact, to_string};

#[derive(Serialize)]
struct Report<'a> {
    files: Vec<File<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    errors: &'a [String],
}

#[derive(Serialize)]
struct File<'a> {
    path: String,
    verdict: &'static str,
    terminates: Option<bool>,
    axioms: usize,
    triples: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    audit: Option<Value>,
    diagnostics: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    code: &'static str,
    severity: &'static str,
    message: String,
    #[serde(rename = "proc")]
    procedure: Option<&'a str>,
    label: Option<&'a str>,
    target: Option<&'a str>,
    #[serde(flatten)]
    place: Place,
    witness: Option<Exact<'a, Bindings>>,
    after: Option<Exact<'a, Bindings>>,
    input: Option<Exact<'a, Bindings>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    choices: Option<Vec<String>>,
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place,
}

pub(super) fn report(files: &[Checked], errors: &[String]) -> String {
    to_string(&Report { files: files.iter().map(file).collect(), errors }) + "\n"
}

fn file(file: &Checked) -> File<'_> {
    let report = &file.analysis.report;
    let mut triples = json!({"total": report.statuses().count()});
    for status in [Status::Proved, Status::False, Status::Unproved, Status::Unfinished] {
        triples[status.name()] = report.count(status).into();
    }
    File {
        path: file.path.display().to_string(),
        verdict: report.verdict.name(),
        terminates: report.terminates.then_some(true),
        axioms: file.analysis.program.axioms.len(),
        triples,
        audit: report.audit.as_ref().map(|it| {
            json!({"confirmed": it.confirmed, "unconfirmed": it.unconfirmed.len(), "disputed": it.disputed})
        }),
        diagnostics: file.diagnostics.iter().map(|diagnostic| entry(file, diagnostic)).collect(),
    }
}

fn entry<'a>(file: &Checked, diagnostic: &'a Diagnostic) -> Entry<'a> {
    let witness = diagnostic.witness.as_ref();
    Entry {
        code: diagnostic.code.name(),
        severity: diagnostic.severity.name(),
        message: diagnostic.message(),
        procedure: diagnostic.procedure.as_deref(),
        seed: witness.and_then(|it| Some(it.choices.as_ref()?.seed)),
        choices: witness.and_then(|it| it.choices.as_ref()).map(|it| it.values.as_arguments()),
        label: diagnostic.label.as_deref(),
        target: diagnostic.target.as_deref(),
        place: file.place(diagnostic.span),
        witness: witness.map(|witness| Exact(&witness.before)),
        after: witness.map(|witness| Exact(&witness.after)),
        input: diagnostic.input.as_ref().map(Exact),
        related: diagnostic
            .related
            .iter()
            .map(|it| Related { message: &it.message, place: file.place(it.span) })
            .collect(),
    }
}
