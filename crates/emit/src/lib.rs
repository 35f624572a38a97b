//! Transcribes a program to C, Rust or Python, from its statements. Knows nothing of files.
//!
//! `plan` decides all that does not depend on the target. C has `goto`; the other two share `structured`.

mod c;
mod helpers;
mod plan;
mod python;
mod rust;
mod structured;

use liffig_check::Report;
use liffig_module::Module;
use liffig_run::Refusal;
use liffig_syntax::{Program, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    C,
    /// The declarations of the functions of `C`.
    CHeader,
    Rust,
    Python,
}

pub struct Options<'a> {
    pub target: Target,
    /// The name of the unnamed program's function, which is adjusted if the target cannot take it.
    pub name: &'a str,
    /// Adds a `main` that takes the arguments of `run` and prints what `run` prints.
    pub main: bool,
    /// Which of the file's programs `main` runs.
    pub entry: usize,
}

pub struct Emitted {
    pub code: String,
    pub warnings: Vec<(Span, String)>,
}

pub fn emit(file: &Program, report: &Report, options: &Options) -> Result<Emitted, Refusal> {
    let modules: Vec<Module> = file.with_others().map(Module::new).collect();
    let plans = plan::plans(&modules, report, options)?;
    let code = match options.target {
        Target::C => c::emit(&plans, options)?,
        Target::CHeader => c::header(&plans, options)?,
        Target::Rust => structured::emit(&plans, options, rust::Rust)?,
        Target::Python => structured::emit(&plans, options, python::Python)?,
    };
    Ok(Emitted { code, warnings: plans.iter().filter_map(plan::Plan::lost_results).collect() })
}
