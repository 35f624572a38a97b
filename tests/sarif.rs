//! `check --format sarif` against the text of SARIF 2.1.0.

use std::path::Path;

use serde_json::Value;

use crate::support::programs::FALSE;
use crate::support::{Scratch, check_json, liffig, run};

fn sarif(folder: &Path, paths: &[&str]) -> Value {
    run(liffig().current_dir(folder).args(["check", "--format", "sarif"]).args(paths)).json()["runs"][0]
        .take()
}

/// Each message string under `value`, as a consumer shows it.
fn shown(value: &Value) -> Vec<String> {
    let unescaped = |text: &str| {
        assert!(!text.replace("{{", "").replace("}}", "").contains(['{', '}']), "a lone brace in {text}");
        text.replace("{{", "{").replace("}}", "}")
    };
    let in_field = |(name, field): (&String, &Value)| match field.as_str() {
        Some(text) if name == "text" || name == "markdown" => vec![unescaped(text)],
        _ => shown(field),
    };
    match value {
        Value::Array(items) => items.iter().flat_map(shown).collect(),
        Value::Object(fields) => fields.iter().flat_map(in_field).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn no_brace_in_a_message_is_taken_for_a_placeholder() {
    let text = "S: x = 0\nH: x = /* {0} */ 1 & \"the set {0} is small\"\n{S} skip {H}\n{S} skip\n";
    let scratch = Scratch::new();
    scratch.file("p.liffig", text);
    let messages = shown(&sarif(scratch.path(), &["p.liffig", "{1}.liffig"]));
    let report = check_json(text);
    let plain = report["diagnostics"].as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap());
    let with_braces: Vec<&str> = plain.filter(|message| message.contains('{')).collect();
    assert!(!with_braces.is_empty(), "{report}");
    assert!(with_braces.iter().all(|message| messages.iter().any(|it| it == message)), "{messages:#?}");
    assert!(messages.iter().any(|message| message.contains("{1}.liffig")), "{messages:#?}");
}

#[cfg(unix)]
#[test]
fn a_uri_has_no_dots_or_empty_segments() {
    let scratch = Scratch::new();
    for name in ["top.liffig", "here/p.liffig", "here/sub/q.liffig", "far/r.liffig", "far/deep/s.liffig"] {
        scratch.file(name, FALSE);
    }
    let here = scratch.path().join("here");
    std::os::unix::fs::symlink("../far/deep", here.join("link")).unwrap();
    let uri = |path: &str| {
        let log = sarif(&here, &[path]);
        let uri = &log["artifacts"][0]["location"]["uri"];
        assert_eq!(*uri, log["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]);
        uri.as_str().unwrap().to_owned()
    };
    let real = scratch.path().canonicalize().unwrap();
    let absolute = |path: &str| uri(&format!("{}/{path}", real.display()));
    assert!(
        absolute("top.liffig").starts_with("file:///") && absolute("top.liffig").ends_with("/top.liffig")
    );

    assert_eq!(uri(".//sub/./q.liffig"), "sub/q.liffig");
    assert_eq!(uri("sub/../p.liffig"), "p.liffig");
    assert_eq!(uri("link/s.liffig"), "link/s.liffig");
    assert_eq!(uri("../top.liffig"), absolute("top.liffig"));
    assert_eq!(uri("link/../r.liffig"), absolute("far/r.liffig"));
    assert_eq!(absolute("here/sub/../p.liffig"), absolute("here/p.liffig"));
    assert_eq!(absolute("here/.//p.liffig"), absolute("here/p.liffig"));
}

#[test]
fn lines_are_counted_by_the_declared_newline_sequences() {
    let scratch = Scratch::new();
    let text = "S: x = 0\r\r\n\n\r  goto Nowhere\r";
    scratch.file("p.liffig", text);
    let log = sarif(scratch.path(), &["p.liffig"]);
    let sequences = log["newlineSequences"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
    // The first sequence that fits is the one that counts.
    let marked = sequences.fold(text.to_owned(), |text, sequence| text.replace(sequence, "¶"));
    let line = &log["results"][0]["locations"][0]["physicalLocation"]["region"]["startLine"];
    assert_eq!(marked.split('¶').nth(line.as_u64().unwrap() as usize - 1), Some("  goto Nowhere"));
}
