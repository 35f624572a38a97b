//! What commands take in: files, folders and the choice of solver.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueHint;

use super::output::{printable, remark};
use crate::positions::{Positions, Unit};
use crate::solver::Z3;
use crate::source::{Source, display_name, is_stdin};

#[derive(clap::Args)]
pub struct SolverChoice {
    /// The Z3 to use, or `none` [default: LIFFIG_SOLVER, else a z3 beside liffig, else z3 on PATH]
    #[arg(long = "solver", global = true, value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    pub path: Option<String>,
}

impl SolverChoice {
    pub fn z3(&self) -> Z3 {
        Z3::new(self.path.as_deref())
    }
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Source, String> {
    Source::read(path).inspect(mention_guess).map_err(|error| unreadable(path, error))
}

pub fn mention_guess(source: &Source) {
    if let Some(offset) = source.first_guessed_offset() {
        let line = Positions::new(&source.text, Unit::Character).position(offset).line + 1;
        remark(&printable(&format!(
            "note: {} is not UTF-8, so it is read as Windows-1252. If line {line} looks wrong, save it as UTF-8.\n",
            source.name()
        )));
    }
}

pub fn write(source: &Source, text: &str) -> Result<(), String> {
    source.write(text).map_err(|error| format!("cannot write {}: {error}", source.name()))
}

pub fn unreadable(path: &Path, cause: impl Display) -> String {
    format!("cannot read {}: {cause}", display_name(path))
}

#[derive(Default)]
pub struct Files {
    /// In the order given, and by name within a folder. No file is there twice.
    pub paths: Vec<PathBuf>,
    pub troubles: Vec<String>,
}

impl Files {
    /// A folder stands for the `.liffig` files under it, outside hidden and linked folders.
    pub fn find(arguments: &[PathBuf]) -> Files {
        Files::find_until(arguments, None)
    }

    /// Past the deadline no more folders are entered.
    pub fn find_until(arguments: &[PathBuf], deadline: Option<Instant>) -> Files {
        let mut files = Files::default();
        for path in arguments {
            if is_stdin(path) || !path.is_dir() {
                files.paths.push(path.clone());
                continue;
            }
            let before = (files.paths.len(), files.troubles.len());
            files.search(path, deadline);
            if before == (files.paths.len(), files.troubles.len()) {
                files.troubles.push(format!("there are no .liffig files in {}", path.display()));
            }
        }
        let mut seen = HashSet::new();
        files.paths.retain(|path| seen.insert(fs::canonicalize(path).unwrap_or_else(|_| path.clone())));
        files
    }

    fn search(&mut self, folder: &Path, deadline: Option<Instant>) {
        if deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return;
        }
        let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>) {
            Ok(entries) => entries,
            Err(error) => return self.troubles.push(unreadable(folder, error)),
        };
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            // A pipe or a device could block for ever. A link to nothing is kept, to be reported.
            let is_plain = || path.is_file() || !path.exists();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.search(&path, deadline);
            } else if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("liffig"))
                && is_plain()
            {
                self.paths.push(path);
            }
        }
    }
}

#[derive(clap::Args)]
pub struct ProcedureChoice {
    /// The procedure [default: the unnamed program, else the first]
    #[arg(long = "proc", value_name = "NAME")]
    procedure: Option<String>,
}

impl ProcedureChoice {
    /// Among the programs of the file.
    pub fn position(&self, file: &liffig_syntax::Program) -> Result<usize, String> {
        self.asked_for(file).map(Option::unwrap_or_default)
    }

    pub fn asked_for(&self, file: &liffig_syntax::Program) -> Result<Option<usize>, String> {
        self.procedure.as_deref().map(|name| crate::analysis::position_named(file, name)).transpose()
    }
}
