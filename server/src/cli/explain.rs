//! `liffig explain CODE`

use clap::builder::styling::AnsiColor;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use liffig_ide::Code;
use liffig_ide::diagnostics::reference;

use super::output::{paint, print, print_styled};
use super::{Exit, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// Without one, the codes are listed
    #[arg(ignore_case = true, value_parser = code_parser())]
    code: Option<Code>,
    /// Print every explanation, as Markdown
    #[arg(long, conflicts_with = "code")]
    all: bool,
}

fn code_parser() -> impl TypedValueParser<Value = Code> {
    PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name()))
        .try_map(|name| Code::named(&name.to_lowercase()).ok_or("no such code"))
}

pub fn run(args: &Args) -> Outcome {
    match args.code {
        Some(code) => print_styled(&explanation(code))?,
        None if args.all => print(reference())?,
        None => print(String::from_iter(
            Code::ALL.iter().map(|code| format!("{:24} {}\n", code.name(), code.summary())),
        ))?,
    }
    Ok(Exit::Success)
}

fn explanation(code: Code) -> String {
    let mut text = format!("{} ({})\n\n", paint(AnsiColor::BrightBlue, code.name()), code.severity().name());
    let mut margin = "";
    for line in code.explanation().lines() {
        match line.strip_prefix("```") {
            Some("") => margin = "",
            Some(tag) => {
                text += if tag.ends_with("bad") { "For example:\n\n" } else { "" };
                margin = "    ";
            }
            None => text += &format!("{margin}{line}\n"),
        }
    }
    text
}
