//! The command line.

use super::{specification, terminates};
use crate::support::{Scratch, liffig, run, run_with_input};

#[test]
fn it_prints_the_program_or_writes_it() {
    let text = specification("given/square_root");
    let printed = run_with_input(liffig().args(["derive", "-"]), &text);
    assert_eq!((printed.status, terminates(&printed.stdout)), (0, true));

    let scratch = Scratch::new();
    let path = scratch.file("root.liffig", &text);
    let written = run(liffig().args(["derive", "--write"]).arg(&path));
    assert_eq!((written.status, &*written.stdout), (0, ""));
    assert_eq!(std::fs::read_to_string(path).unwrap(), printed.stdout);
}

#[test]
fn it_fails_with_the_best_that_it_has_and_says_what_is_left() {
    let text = specification("given/sort");
    let stopped = run_with_input(liffig().args(["derive", "-", "--timeout", "0.000001"]), &text);
    assert_eq!((stopped.status, &stopped.stdout), (1, &text));
    assert!(stopped.stderr.contains("info[hole]") && stopped.stderr.contains("Stopped after"), "{stopped:?}");

    let broken = run_with_input(liffig().args(["derive", "-"]), "S: n > > 0\n  ...\n");
    assert!(broken.status == 1 && broken.stderr.contains("error[syntax]"), "{broken:?}");
}

#[test]
fn bad_usage_is_refused() {
    for arguments in
        [&["-", "--write"][..], &["-", "--timeout", "0"], &["-", "--timeout", "NaN"], &["no such file"]]
    {
        assert_eq!(run(liffig().arg("derive").args(arguments)).status, 2, "{arguments:?}");
    }
}
