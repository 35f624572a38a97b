//! A real Z3, installed under `target/` on first use. `LIFFIG_TEST_SOLVER` names another.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use liffig::solver::Z3;

const REQUIREMENT: &str = include_str!("z3-requirement.txt").trim_ascii();

/// The path of the program.
pub fn solver() -> &'static str {
    static PATH: LazyLock<String> = LazyLock::new(|| {
        std::env::var("LIFFIG_TEST_SOLVER").unwrap_or_else(|_| install().to_str().unwrap().to_owned())
    });
    &PATH
}

pub fn z3() -> Z3 {
    Z3::new(Some(solver()))
}

fn install() -> PathBuf {
    let tools = Path::new(env!("CARGO_TARGET_TMPDIR"));
    fs::create_dir_all(tools).unwrap();
    // Each test may be a process of its own.
    let turn = File::create(tools.join("z3.lock")).unwrap();
    turn.lock().unwrap();
    let home = tools.join(REQUIREMENT.replace("==", "-"));
    if !home.exists() {
        let staging = tempfile::tempdir_in(tools).unwrap();
        let mut pip = Command::new(if cfg!(windows) { "python" } else { "python3" });
        pip.args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-deps",
            "--only-binary",
            ":all:",
            REQUIREMENT,
            "--target",
        ]);
        let advice = "the tests need Python's pip to install Z3, or LIFFIG_TEST_SOLVER set to a z3";
        let output = pip.arg(staging.path()).output().expect(advice);
        assert!(output.status.success(), "{advice}\n{}", String::from_utf8_lossy(&output.stderr));
        fs::rename(staging.keep(), &home).unwrap();
    }
    home.join("bin").join(format!("z3{}", std::env::consts::EXE_SUFFIX))
}
