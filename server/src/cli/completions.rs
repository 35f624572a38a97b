//! `liffig completions SHELL`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Exit, Outcome, output};

#[derive(clap::Args)]
pub struct Args {
    shell: Shell,
}

pub fn run(args: &Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "liffig", &mut script);
    output::print(script).map(|()| Exit::Success)
}
