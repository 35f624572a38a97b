//! Which program is the solver.

use std::env;
use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

pub const HOW_TO_GET: &str =
    "To get Z3, run `pip install z3-solver` or install your system's `z3` package, and put `z3` on PATH.";

pub struct Location {
    pub path: PathBuf,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Setting,
    Environment,
    BesideBinary,
    SearchPath,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Origin::Setting => "named by `--solver` or the `solver` setting",
            Origin::Environment => "named by LIFFIG_SOLVER",
            Origin::BesideBinary => "beside the liffig binary",
            Origin::SearchPath => "on PATH",
        })
    }
}

/// The error says why there is none, and how to get one.
pub fn locate(setting: Option<&str>) -> Result<Location, String> {
    let choices =
        [(setting.map(OsString::from), Origin::Setting), (env::var_os("LIFFIG_SOLVER"), Origin::Environment)];
    let chosen =
        choices.into_iter().find_map(|(name, origin)| Some((name.filter(|name| !name.is_empty())?, origin)));
    let Some((name, origin)) = chosen else {
        let beside = beside_binary().map(|path| Location { path, origin: Origin::BesideBinary });
        return beside
            .or_else(|| on_path(Path::new("z3")).map(|path| Location { path, origin: Origin::SearchPath }))
            .ok_or_else(|| format!("No solver was found. {HOW_TO_GET}"));
    };
    if name == "none" {
        return Err(format!("The solver is turned off: `none` is {origin}. {HOW_TO_GET}"));
    }
    let name = PathBuf::from(name);
    match named(&name) {
        Some(path) => Ok(Location { path, origin }),
        None => Err(format!("The solver `{}`, {origin}, was not found. {HOW_TO_GET}", name.display())),
    }
}

fn named(name: &Path) -> Option<PathBuf> {
    let is_bare = name.components().count() == 1;
    let path = match (name.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => name.to_owned(),
    };
    let found = is_bare.then(|| on_path(name)).flatten();
    found.or_else(|| {
        spellings(path).find(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok())
    })
}

/// pipx links to the binary from elsewhere, so both ends of a link are tried.
fn beside_binary() -> Option<PathBuf> {
    let binary = env::current_exe().ok()?;
    let resolved = binary.canonicalize().ok();
    [Some(binary), resolved].into_iter().flatten().find_map(|binary| executable(binary.with_file_name("z3")))
}

/// Relative entries are passed over, so that a `z3` in a folder being checked is never run.
fn on_path(name: &Path) -> Option<PathBuf> {
    let folders = env::var_os("PATH")?;
    env::split_paths(&folders)
        .filter(|folder| folder.is_absolute())
        .find_map(|folder| executable(folder.join(name)))
}

fn spellings(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    let mut suffixed = path.clone().into_os_string();
    suffixed.push(env::consts::EXE_SUFFIX);
    [suffixed.into(), path].into_iter()
}

fn executable(path: PathBuf) -> Option<PathBuf> {
    spellings(path).find(|path| path.metadata().is_ok_and(|file| file.is_file() && may_run(&file)))
}

#[cfg(unix)]
fn may_run(file: &std::fs::Metadata) -> bool {
    std::os::unix::fs::PermissionsExt::mode(&file.permissions()) & 0o111 != 0
}

#[cfg(not(unix))]
fn may_run(_file: &std::fs::Metadata) -> bool {
    true
}
