//! The explanations of all codes as one page, `docs/diagnostics.md`.

use std::fmt::Write;

use super::Code;

const INTRODUCTION: &str = "\
<!-- Generated from crates/ide/src/diagnostics/explanations by `liffig explain --all`. -->
# Diagnostics

The editor and `liffig check` report the same diagnostics. `liffig explain CODE` prints one section of this page.
An error makes the verdict `failed`.

| Code | Severity | Meaning |
| --- | --- | --- |
";

pub fn reference() -> String {
    let mut page = INTRODUCTION.to_owned();
    for code in Code::ALL {
        let name = code.name();
        let _ = writeln!(page, "| [`{name}`](#{name}) | {} | {} |", code.severity().name(), code.summary());
    }
    for code in Code::ALL {
        let _ = write!(page, "\n## {}\n\n{}", code.name(), code.explanation());
    }
    page
}

/// The `liffig` fences of a Markdown text: the rest of each opening line, such as `bad`, and the program.
pub fn examples(markdown: &str) -> Vec<(&str, String)> {
    let mut found = Vec::new();
    let mut lines = markdown.lines();
    while let Some(line) = lines.next() {
        if let Some(tag) = line.trim_start().strip_prefix("```liffig") {
            let program = lines.by_ref().take_while(|line| line.trim() != "```");
            found.push((tag.trim(), program.flat_map(|line| [line, "\n"]).collect()));
        }
    }
    found
}
