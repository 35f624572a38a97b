//! `liffig fmt PATH…`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use liffig_syntax::format;

use super::input::{self, Files};
use super::{Exit, Outcome, output};
use crate::source::is_stdin;

#[derive(clap::Args)]
pub struct Args {
    /// Files or folders to rewrite, or `-` to print standard input formatted
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing; name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Outcome {
    let Files { paths, troubles } = Files::find(&args.paths);
    let outcomes =
        troubles.into_iter().map(Err).chain(paths.iter().map(|path| format_file(path, args.check)));
    Ok(outcomes
        .map(|outcome| outcome.unwrap_or_else(|trouble| output::trouble(&trouble)))
        .fold(Exit::Success, Exit::max))
}

fn format_file(path: &Path, only_check: bool) -> Outcome {
    let source = input::read(path)?;
    let formatted = format(&source.text);
    if only_check && formatted != source.text {
        output::print(output::printable(&format!("{} is not formatted\n", source.name())))?;
        return Ok(Exit::Failure);
    }
    if is_stdin(path) && !only_check {
        output::print(source.encode(&formatted).map_err(|error| error.to_string())?)?;
    } else if formatted != source.text {
        input::write(&source, &formatted)?;
    }
    Ok(Exit::Success)
}
