//! Transcribes a program to one C function, with the same labels and gotos.

mod code;
mod commands;
mod expr;
mod function;
mod lifted;
mod main_function;
mod names;
mod runtime;
mod widths;

use liffig_check::{Report, Verdict};
use liffig_module::{Local, Module};
use liffig_syntax::{LabelId, Name, Program, Scalar, Type, Variable, Width};

use liffig_run::flow::Flow;
use liffig_run::uses::Names;
use liffig_run::{Refusal, refusal};
use names::{Identifiers, Kind};

pub struct Options<'a> {
    /// The function's name, which is adjusted if C cannot take it.
    pub name: &'a str,
    /// Adds a `main` that takes the arguments of `run` and prints what `run` prints.
    pub main: bool,
}

pub fn emit(program: &Program, report: &Report, options: &Options) -> Result<String, Refusal> {
    let start = refusal::executable(program)?;
    let module = &Module::new(program);
    let mut emitter = Emitter {
        program,
        module,
        start,
        flow: Flow::new(program, start),
        names: Identifiers::new(program, options.name),
        has_main: options.main,
        is_proved: report.verdict == Verdict::Proved,
        perhaps_unset: Names::new(),
        lifted: lifted::Functions::default(),
        temporaries: 0,
        reports: false,
        is_code: true,
        has_u64: program.variables.iter().any(|it| it.width == Some(Width::U64)),
        array_widths: Vec::new(),
    };
    let function = emitter.function()?;
    emitter.is_code = false;
    emitter.define_referred()?;
    let (before, main) = if options.main { emitter.main()? } else { Default::default() };
    let parts = [before, emitter.lifted.text(), function, main];
    let code = parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()).collect::<Vec<_>>();
    let helpers = runtime::needed_by(&code.join("\n"));
    let headers =
        ["inttypes", "stdbool", "stdint", "stdio", "stdlib"].iter().chain(options.main.then_some(&"string"));
    let includes = headers.map(|header| format!("#include <{header}.h>")).collect::<Vec<_>>().join("\n");
    let header = emitter.header(report);
    Ok([vec![header.as_str(), &includes], helpers, code].concat().join("\n\n") + "\n")
}

struct Emitter<'a> {
    program: &'a Program,
    module: &'a Module<'a>,
    start: LabelId,
    flow: Flow,
    names: Identifiers,
    has_main: bool,
    is_proved: bool,
    /// The inputs that `main` does not insist on, and that may have no value at the command in hand.
    perhaps_unset: Names,
    lifted: lifted::Functions<'a>,
    /// How many the triple in hand has declared.
    temporaries: usize,
    /// Whether some halt reports the final state.
    reports: bool,
    /// False in `def`s and assertions, where no operation has a machine type.
    is_code: bool,
    has_u64: bool,
    /// How the arrays are stored that were passed to the `def` in hand.
    array_widths: Vec<(Local, Width)>,
}

impl<'a> Emitter<'a> {
    fn header(&self, report: &Report) -> String {
        let uses_reals = self.program.variables.iter().any(|variable| variable.ty.scalar() == Scalar::Real);
        let verdict =
            format!("Verdict: {} ({}).", report.verdict.name(), liffig_check::tally(self.program, report));
        let lines = [
            Some("Transcribed from Liffig by `liffig emit c`."),
            Some(verdict.as_str()),
            Some("Integers have 64 bits here, and overflow aborts."),
            self.program
                .variables
                .iter()
                .any(|it| it.width.is_some())
                .then_some("A value that does not fit its machine type aborts too."),
            uses_reals.then_some("Reals are doubles here, and no proof covers their rounding."),
        ];
        code::comment(lines.into_iter().flatten(), 0)
    }

    fn variable(&self, name: &Name) -> Result<&'a Variable, Refusal> {
        self.program.variable(name).ok_or_else(|| Refusal::of_program(format!("`{name}` has no type")))
    }

    /// The declaration of `variable` as a parameter.
    fn parameter(&mut self, variable: &Variable, is_written: bool) -> String {
        let name = self.names.of(Kind::Variable, &variable.name);
        let name = if is_result(variable) { format!("*{name}") } else { name };
        declaration_of(variable, &name, is_written)
    }

    /// The address of what `main` knows of the variable.
    fn record(&mut self, name: &str) -> String {
        format!("&{}", self.names.of(Kind::Record, name))
    }
}

/// A scalar such as `*j`, which the function reaches through a pointer.
fn is_result(variable: &Variable) -> bool {
    variable.name.starts_with('*') && matches!(variable.ty, Type::Scalar(_))
}

fn c_type(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Int => "int64_t",
        Scalar::Real => "double",
        Scalar::Bool => "bool",
    }
}

/// The helper of that family for this type, such as `print_int`.
fn helper_for(family: &str, scalar: Scalar) -> String {
    match (family, scalar) {
        ("swap", Scalar::Int) => family.to_string(),
        (_, Scalar::Int) => format!("{family}_int"),
        (_, Scalar::Real) => format!("{family}_real"),
        (_, Scalar::Bool) => format!("{family}_bool"),
    }
}

fn declaration(ty: Type, name: &str, is_written: bool) -> String {
    match ty {
        Type::Scalar(scalar) => format!("{} {name}", c_type(scalar)),
        Type::Array(scalar) => {
            format!("{}{} *{name}", if is_written { "" } else { "const " }, c_type(scalar))
        }
    }
}

fn declaration_of(variable: &Variable, name: &str, is_written: bool) -> String {
    stored_declaration(variable.ty, variable.width, name, is_written)
}

fn stored_declaration(ty: Type, width: Option<Width>, name: &str, is_written: bool) -> String {
    declaration(ty, name, is_written).replacen(
        c_type(ty.scalar()),
        &widths::stored_type(ty.scalar(), width),
        1,
    )
}

fn parameter_list(parameters: &[String]) -> String {
    if parameters.is_empty() { "void".to_string() } else { parameters.join(", ") }
}
