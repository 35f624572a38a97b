//! What the tests share: a real Z3, the binary, a protocol client, and sample programs.

mod client;
mod command;
pub mod programs;
mod solver;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use client::{Client, position_of};
pub use command::{Run, check_json, codes, liffig, run, run_with_input};
pub use solver::{solver, z3};

/// For anything that should happen soon. Generous, because a test may share a slow machine.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The path and text of each file directly in `folder` that has this extension, by name.
pub fn files_in(folder: &Path, extension: &str) -> Vec<(PathBuf, String)> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The finished programs in `examples/`.
pub fn examples() -> Vec<(PathBuf, String)> {
    let examples = files_in(&repository().join("examples"), "liffig");
    assert!(!examples.is_empty());
    examples
}

/// Those in `examples/procedures`.
pub fn examples_with_procedures() -> Vec<(PathBuf, String)> {
    files_in(&repository().join("examples/procedures"), "liffig")
}

/// Of the examples with procedures, those that the sweeps of the dearer actions can afford.
pub fn is_quick(path: &Path) -> bool {
    path.ends_with("quicksort.liffig") || path.ends_with("string_matching.liffig")
}

/// The arguments of `run` that an example's comment suggests.
pub fn suggested_inputs(text: &str) -> Option<&str> {
    text.lines().find_map(|line| line.split_once(".liffig ")).map(|(_, inputs)| inputs)
}

/// Further correct programs. The prover was improved until it proved them, so they guard against regressions and do
/// not measure how it fares on new programs.
pub fn textbook() -> Vec<(PathBuf, String)> {
    files_in(&repository().join("tests/programs"), "liffig")
}

pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < PATIENCE, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A folder that is removed afterwards.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}
