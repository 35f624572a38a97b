//! What a binary says of a program, in one line and without what may change: wording, and the values of witnesses.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::support::{Run, run_with_input, solver};

/// A longer answer, such as that of a run that prints in a loop, is kept as its start and a fingerprint.
const LONGEST_RUN: usize = 240;

pub struct Binary(pub PathBuf);

pub fn fingerprint(text: &str) -> String {
    format!("{:08x}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()) >> 32)
}

/// Whether the answers are the same, except that a diagnostic may have gained related places, and that a loop which
/// might not end may now be shown not to.
pub fn agree(expected: &str, found: &str) -> bool {
    let found = &*found.replace("may-not-terminate warning", "may-not-terminate information");
    let same = |(expected, found): (&str, &str)| {
        let mut parts = found.split(" (");
        let mut expected = expected.split(" (");
        expected.next() == parts.next() && expected.all(|related| parts.any(|part| part == related))
    };
    let [expected, found] = [expected, found].map(|answer| answer.split(" | "));
    expected.clone().count() == found.clone().count() && expected.zip(found).all(same)
}

impl Binary {
    pub fn call(&self, arguments: &str, text: &str) -> Run {
        let mut command = Command::new(&self.0);
        command.env("LIFFIG_SOLVER", solver()).env("NO_COLOR", "1");
        run_with_input(command.args(arguments.split_whitespace()), text)
    }

    pub fn run_as(&self, format: &str, inputs: &str, text: &str) -> Run {
        self.call(&format!("run --max-steps 500 --format {format} - {inputs}"), text)
    }

    pub fn answer(&self, question: &str, text: &str) -> String {
        match question.split_once(' ').unwrap_or((question, "")) {
            ("text", "") => fingerprint(text),
            ("check", "") => self.check(text),
            ("emit", "c") => self.signature(text),
            ("run", inputs) => self.run(inputs, text),
            _ => panic!("`{question}` is no question"),
        }
    }

    fn check(&self, text: &str) -> String {
        let checked = self.call("check --format json -", text);
        let report = checked.json();
        let file = &report["files"][0];
        let mut answer = format!(
            "{} {}{} {}",
            checked.status,
            fields(&report, "", "files"),
            fields(file, "verdict terminates axioms", "path triples diagnostics"),
            fields(&file["triples"], "total proved false unproved unfinished", ""),
        );
        for found in file["diagnostics"].as_array().unwrap() {
            let unshown = "message witness after input related proc";
            answer += " | ";
            answer += &fields(found, "code severity label target line column end_line end_column", unshown);
            answer += if found["witness"].is_object() { " witness" } else { "" };
            for related in found["related"].as_array().unwrap() {
                answer += &format!(" ({})", fields(related, "line column end_line end_column", "message"));
            }
        }
        answer
    }

    /// The last line that opens a function: the helpers come first.
    fn signature(&self, text: &str) -> String {
        let emitted = self.call("emit c --solver none -", text);
        let signature = emitted.stdout.lines().rfind(|line| line.starts_with("void "));
        format!("{} {}", emitted.status, signature.unwrap_or("refused").trim_end_matches(" {"))
    }

    fn run(&self, inputs: &str, text: &str) -> String {
        let ran = self.run_as("json", inputs, text);
        let mut outcome = ran.json();
        for worded in ["error", "notes"] {
            outcome.get_mut(worded).map(Value::take);
        }
        let mut answer = format!("{} {}", ran.status, outcome.to_string().replace('"', ""));
        if ran.status == 0 {
            answer += &format!(" {:?}", self.run_as("human", inputs, text).stdout);
        }
        if answer.len() > LONGEST_RUN {
            return format!("{}… {}", answer.chars().take(60).collect::<String>(), fingerprint(&answer));
        }
        answer
    }
}

/// The values of the fields that are `shown`. A field that is missing, or is in neither list, is named.
fn fields(object: &Value, shown: &str, unshown: &str) -> String {
    let object = object.as_object().unwrap();
    let known = || shown.split_whitespace().chain(unshown.split_whitespace());
    let values = shown.split_whitespace().filter_map(|name| object.get(name)).map(|value| match value {
        Value::Null => "-".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    });
    let missing = known().filter(|name| !object.contains_key(*name)).map(|name| format!("without:{name}"));
    let added = object.keys().filter(|key| known().all(|name| name != *key)).map(|key| format!("with:{key}"));
    values.chain(missing).chain(added).collect::<Vec<_>>().join(" ")
}
