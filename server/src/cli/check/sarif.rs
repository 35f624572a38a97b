//! The report in SARIF 2.1.0.

use std::env::current_dir;
use std::path::{Component, Path, PathBuf};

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
    let notifications =
        troubles.iter().map(|text| json!({"level": "error", "message": {"text": escaped(text)}}));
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
            "newlineSequences": ["\r\n", "\n", "\r"],
            "artifacts": Value::from_iter(files.iter().map(artifact)),
            "results": Value::from_iter(results),
        }],
    });
    format!("{log:#}\n")
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.name(),
        "shortDescription": {"text": escaped(code.summary())},
        "help": {"text": escaped(code.explanation()), "markdown": escaped(code.explanation())},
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
        json!({
            "id": id,
            "physicalLocation": location(file, related.span),
            "message": {"text": escaped(&related.message)},
        })
    });
    json!({
        "ruleId": diagnostic.code.name(),
        "level": level(diagnostic.severity),
        "message": {"text": escaped(&diagnostic.message())},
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
    let path = normalised(Path::new(&file.name()));
    match path.is_absolute().then(|| Uri::from_file_path(&path)).flatten() {
        Some(uri) => uri.as_str().to_owned(),
        None => {
            let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
            utf8_percent_encode(&path, NOT_IN_PATH).to_string()
        }
    }
}

/// With no `.`, `..` or empty segment (3.10.2). Only the file system knows where `..` leads after a link.
fn normalised(path: &Path) -> PathBuf {
    if path.components().any(|part| part == Component::ParentDir)
        && let Ok(real) = path.canonicalize()
    {
        let here = current_dir().and_then(|here| here.canonicalize()).ok().filter(|_| path.is_relative());
        return here.and_then(|here| real.strip_prefix(here).ok()).unwrap_or(&real).to_owned();
    }
    path.components().filter(|part| *part != Component::CurDir).collect()
}

/// A single brace would open or close a placeholder (3.11.5).
fn escaped(message: &str) -> String {
    message.replace('{', "{{").replace('}', "}}")
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "note",
    }
}
