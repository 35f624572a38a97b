//! `liffig convert --to liffig|triples FILE`

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use liffig_syntax::{Layout, convert};

use super::{Exit, Outcome, input, output};

#[derive(clap::Args)]
pub struct Args {
    /// The form to write
    #[arg(long, value_enum)]
    to: Form,
    /// A file, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// Labels with `if … fi` bodies
    Liffig,
    /// Label declarations, then `{P} commands {Q}`
    Triples,
}

pub fn run(args: &Args) -> Outcome {
    let source = input::read(&args.file)?;
    let layout = match args.to {
        Form::Liffig => Layout::Liffig,
        Form::Triples => Layout::Triples,
    };
    match convert(&source.text, layout) {
        Ok(converted) => output::print(converted).map(|()| Exit::Success),
        Err(reason) => {
            output::trouble(&format!("cannot convert {}: {reason}", source.name()));
            Ok(Exit::Failure)
        }
    }
}
