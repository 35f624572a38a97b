//! Running the binary.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

use super::solver;

/// The binary, with the tests' solver and without colour.
pub fn liffig() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_liffig"));
    command.env("LIFFIG_SOLVER", solver()).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

pub fn run(command: &mut Command) -> Run {
    run_with_input(command, "")
}

/// Fails if the program panics or dies of a signal.
pub fn run_with_input(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_owned());
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(!stderr.contains("panicked"), "{stderr}");
    let status = output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status));
    Run { status, stdout, stderr }
}

/// The entry for `text` in the report of `check --format json`.
pub fn check_json(text: impl AsRef<[u8]>) -> Value {
    run_with_input(liffig().args(["check", "--format", "json", "-"]), text).json()["files"][0].take()
}

/// Of a file in a JSON report, or of published diagnostics.
pub fn codes(report: &Value) -> Vec<&str> {
    let diagnostics =
        report["diagnostics"].as_array().unwrap_or_else(|| panic!("no diagnostics in {report}"));
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}
