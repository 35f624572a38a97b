//! Proves `src/largest.liffig` and writes it as Rust. The build stops unless it is proved.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

const SOURCE: &str = "src/largest.liffig";

fn main() {
    println!("cargo::rerun-if-changed={SOURCE}");
    println!("cargo::rerun-if-env-changed=LIFFIG");
    let emitted = Command::new(env::var_os("LIFFIG").unwrap_or("liffig".into()))
        .args(["emit", "rust", "--strict", SOURCE])
        .stderr(Stdio::inherit())
        .output()
        .expect("liffig is on PATH, or LIFFIG names it");
    assert!(emitted.status.success(), "{SOURCE} is not proved");
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("largest.rs"), emitted.stdout).expect("OUT_DIR can be written");
}
