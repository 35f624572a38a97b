//! Files as people save them, and things that are no program at all.

use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::support::programs::{PROVED, UNFINISHED};
use crate::support::{Scratch, check_json, liffig, run, run_with_input};

/// `text` in each encoding and with each line end.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let (marked, dos) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&dos, u16::to_le_bytes),
        dos.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        marked.into_bytes(),
        text.replace('\n', "\r").into_bytes(),
    ]
}

#[test]
fn every_saved_form_gives_the_same_report() {
    let text = format!("// café\n{}", UNFINISHED.replace("n >= 0", "n\u{a0}>= 0"));
    let reports = |bytes: &[u8]| -> (Value, String) {
        (check_json(bytes), run_with_input(liffig().args(["check", "-"]), bytes).stdout.replace(" \n", "\n"))
    };
    let clean = reports(text.as_bytes());
    assert_eq!(clean.0["diagnostics"][0]["line"], 5);
    for bytes in saved_forms(&text) {
        assert_eq!(reports(&bytes), clean);
    }
}

#[test]
fn a_guess_at_the_encoding_is_mentioned() {
    let remarks = |bytes: &[u8]| run_with_input(liffig().args(["check", "-"]), bytes).stderr;
    assert!(remarks(b"S: true\n// caf\xE9").contains("Windows-1252. If line 2"));
    assert_eq!(remarks("S: true\n// café".as_bytes()), "");
}

#[test]
fn files_are_written_back_as_they_were_found() {
    let right = format!("// café\n{PROVED}");
    let scratch = Scratch::new();
    for (command, wrong) in
        [(&["check", "--fix"][..], right.replace(":=", "=")), (&["fmt"], right.replace("  fi", "fi"))]
    {
        for (before, after) in saved_forms(&wrong).into_iter().zip(saved_forms(&right)) {
            let path = scratch.file("p.liffig", before);
            assert_eq!(run(liffig().args(command).arg(&path)).status, 0);
            assert_eq!(fs::read(path).unwrap(), after, "{command:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn rewriting_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    let (path, link) =
        (scratch.file("p.liffig", PROVED.replace(":=", "=")), scratch.path().join("link.liffig"));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    run(liffig().args(["check", "--fix"]).arg(&link));
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&path).unwrap(), PROVED);
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 2);
}

#[test]
fn an_empty_file_is_never_proved() {
    for text in ["", "\n \n", "// nothing yet\n", "\u{feff}"] {
        assert_ne!(check_json(text)["verdict"], "proved");
        let answer = run_with_input(liffig().args(["check", "--strict", "-"]), text);
        assert!(answer.status == 1 && answer.stdout.contains("label"), "{answer:?}");
    }
}

#[test]
fn what_cannot_be_read_is_named_and_the_rest_is_checked() {
    let scratch = Scratch::new();
    scratch.file("good.liffig", PROVED);
    scratch.file("picture.liffig", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0");
    scratch.file("other/notes.txt", "");
    for (name, cause) in
        [("picture.liffig", "binary"), ("gone.liffig", "cannot read"), ("other", "no .liffig files")]
    {
        let answer = run(liffig().current_dir(scratch.path()).args(["check", name, "good.liffig"]));
        assert!(
            answer.status == 2 && answer.stderr.contains(name) && answer.stderr.contains(cause),
            "{answer:?}"
        );
        assert!(answer.stdout.contains("good.liffig: proved"), "{answer:?}");
    }
}

#[test]
fn a_closed_pipe_changes_nothing() {
    let scratch = Scratch::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = liffig();
    let output =
        command.arg("check").arg(scratch.file("p.liffig", UNFINISHED)).stdout(writer).stderr(Stdio::piped());
    let output = output.output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn the_excerpt_of_a_long_line_is_short() {
    let padding = format!("/* {} */", "é".repeat(50_000));
    let answer =
        run_with_input(liffig().args(["check", "-"]), format!("S: true\n  {padding} goto Gone {padding}\n"));
    assert!(answer.stdout.contains("goto Gone") && answer.stdout.contains(":2:50015"), "{answer:?}");
    assert!(answer.stdout.len() < 1000, "{answer:?}");
}
