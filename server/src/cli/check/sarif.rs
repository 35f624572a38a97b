//! The report in SARIF 2.1.0.

use liffig_ide::{Code, Diagnostic, Severity};
use liffig_syntax::Span;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tower_lsp_server::ls_types::Uri;

use super::Checked;

const NOT_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub(super) fn report(files: &[Checked], troubles: &[String]) -> String {
    let results =
        files.iter().flat_map(|file| file.diagnostics.iter().map(|diagnostic| result(file, diagnostic)));
    let notifications = troubles.iter().map(|text| json!({"level": "error", "message": {"text": text}}));
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "liffig",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(Code::ALL.iter().map(|code| rule(*code))),
            }},
            "invocations": [{
                "executionSuccessful": troubles.is_empty(),
                "toolExecutionNotifications": Value::from_iter(notifications),
            }],
            "columnKind": "unicodeCodePoints",
            "artifacts": Value::from_iter(files.iter().map(artifact)),
            "results": Value::from_iter(results),
        }],
    });
    format!("{log:#}\n")
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.name(),
        "shortDescription": {"text": code.summary()},
        "help": {"text": code.explanation(), "markdown": code.explanation()},
        "defaultConfiguration": {"level": level(code.severity())},
    })
}

fn artifact(file: &Checked) -> Value {
    let report = &file.analysis.report;
    json!({
        "location": {"uri": uri(file)},
        "properties": {
            "verdict": report.verdict.name(),
            "terminates": report.terminates.then_some(true),
            "axioms": file.analysis.program.axioms.len(),
        },
    })
}

fn result(file: &Checked, diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related.iter().enumerate().map(|(id, related)| {
        json!({"id": id, "physicalLocation": location(file, related.span), "message": {"text": related.message}})
    });
    json!({
        "ruleId": diagnostic.code.name(),
        "level": level(diagnostic.severity),
        "message": {"text": diagnostic.message()},
        "locations": [{"physicalLocation": location(file, diagnostic.span)}],
        "relatedLocations": Value::from_iter(related),
    })
}

fn location(file: &Checked, span: Span) -> Value {
    let place = file.place(span);
    json!({
        "artifactLocation": {"uri": uri(file)},
        "region": {
            "startLine": place.line,
            "startColumn": place.column,
            "endLine": place.end_line,
            "endColumn": place.end_column,
        },
    })
}

/// Relative paths stay relative, so that a code host can match them to its repository.
fn uri(file: &Checked) -> String {
    match file.path.is_absolute().then(|| Uri::from_file_path(&file.path)).flatten() {
        Some(uri) => uri.as_str().to_owned(),
        None => {
            let path = file.name().replace(std::path::MAIN_SEPARATOR, "/");
            utf8_percent_encode(path.trim_start_matches("./"), NOT_IN_PATH).to_string()
        }
    }
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "note",
    }
}
