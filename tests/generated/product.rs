//! The tool under test, as a binary and nothing else. `LIFFIG_TEST_BINARY` names another than the one just built.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Scratch, solver};

/// What the tool wrote as it died.
pub type Crash = String;

fn json(command: &mut Command, input: &str) -> Result<Value, Crash> {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    let has_ended_well = matches!(output.status.code(), Some(0..=2)) && !complaints.contains("panicked");
    // A longer number would be past the range of the doubles that it is read as.
    let runs = output.stdout.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let shortened: Vec<u8> = runs.flat_map(|run| run.iter().take(300).copied()).collect();
    let report = serde_json::from_slice(&shortened).ok().filter(|_| has_ended_well);
    report.ok_or_else(|| format!("{}: {}", output.status, complaints.trim()))
}

fn liffig(subcommand: &str) -> Command {
    let binary = std::env::var_os("LIFFIG_TEST_BINARY").unwrap_or(env!("CARGO_BIN_EXE_liffig").into());
    let mut command = Command::new(binary);
    command.args([subcommand, "--format", "json"]).env("LIFFIG_SOLVER", solver());
    command
}

/// The entry for each text in the report of `check`.
pub fn check(texts: &[String]) -> Vec<Result<Value, Crash>> {
    let scratch = Scratch::new();
    let paths: Vec<PathBuf> = texts
        .iter()
        .enumerate()
        .map(|(index, text)| scratch.file(&format!("{index}.liffig"), text))
        .collect();
    check_files(&paths)
}

/// A crash takes the whole report with it, so it is tracked down by halving.
fn check_files(paths: &[PathBuf]) -> Vec<Result<Value, Crash>> {
    if paths.is_empty() {
        return Vec::new();
    }
    match json(liffig("check").args(paths), "") {
        Ok(report) => {
            let files = report["files"].as_array().unwrap();
            assert_eq!(files.len(), paths.len(), "{}", report["errors"]);
            files.iter().cloned().map(Ok).collect()
        }
        Err(crash) if paths.len() == 1 => vec![Err(crash)],
        Err(_) => paths.chunks(paths.len().div_ceil(2)).flat_map(check_files).collect(),
    }
}

/// The text as `check --fix` leaves it.
pub fn fixed(text: &str) -> Result<String, Crash> {
    let scratch = Scratch::new();
    let path = scratch.file("slip.liffig", text);
    json(liffig("check").args(["--fix", "--solver", "none"]).arg(&path), "")?;
    Ok(fs::read_to_string(path).unwrap())
}

pub fn run(text: &str, inputs: &[String]) -> Result<Value, Crash> {
    json(
        liffig("run").args(["--trace", "--max-steps", "2000", "--max-work", "200000", "-"]).args(inputs),
        text,
    )
}
