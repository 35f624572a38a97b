//! Transcribes each program of a file to a C function, with the same labels and gotos.

mod calls;
mod code;
mod commands;
mod expr;
mod function;
mod lifted;
mod main_function;
mod names;
mod procedure;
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
    /// The name of the unnamed program's function, which is adjusted if C cannot take it.
    pub name: &'a str,
    /// Adds a `main` that takes the arguments of `run` and prints what `run` prints.
    pub main: bool,
    /// Which of the file's programs `main` runs.
    pub entry: usize,
}

pub fn emit(file: &Program, report: &Report, options: &Options) -> Result<String, Refusal> {
    let modules: Vec<Module> = file.with_others().map(Module::new).collect();
    let (mut names, mut lifted) = (Identifiers::new(file, options.name), lifted::Functions::default());
    let (mut prototypes, mut functions, mut around) = (Vec::new(), Vec::new(), Default::default());
    for (position, (program, module)) in file.with_others().zip(&modules).enumerate() {
        let start = refusal::executable(program)?;
        names.enter(program);
        let mut emitter = Emitter {
            program,
            module,
            start,
            flow: Flow::new(program, start),
            names,
            has_main: options.main && position == options.entry,
            is_proved: report.verdict == Verdict::Proved,
            perhaps_unset: Names::new(),
            checked: Names::new(),
            allocated: Names::new(),
            reading: 0,
            lifted,
            temporaries: 0,
            reports: false,
            is_code: true,
            has_u64: file.with_others().flat_map(|it| &it.variables).any(|it| it.width == Some(Width::U64)),
            array_widths: Vec::new(),
        };
        emitter.checked = emitter.checked_arrays(options.main);
        emitter.allocated = emitter.own_arrays().iter().map(|array| array.name.clone()).collect();
        emitter.reading = emitter.reading_of_defs();
        prototypes.extend(program.procedure.is_some().then(|| emitter.head() + ";"));
        functions.push(emitter.function()?);
        emitter.is_code = false;
        emitter.define_referred()?;
        if emitter.has_main {
            around = emitter.main()?;
        }
        (names, lifted) = (emitter.names, emitter.lifted);
    }
    let (before, main): (String, String) = around;
    let parts = [prototypes.join("\n"), before, lifted.text(), functions.join("\n"), main];
    let code = parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()).collect::<Vec<_>>();
    let helpers = runtime::needed_by(&code.join("\n"));
    let headers =
        ["inttypes", "stdbool", "stdint", "stdio", "stdlib"].iter().chain(options.main.then_some(&"string"));
    let includes = headers.map(|header| format!("#include <{header}.h>")).collect::<Vec<_>>().join("\n");
    let header = header(file, report);
    Ok([vec![header.as_str(), &includes], helpers, code].concat().join("\n\n") + "\n")
}

fn header(file: &Program, report: &Report) -> String {
    let uses_reals =
        file.with_others().flat_map(|it| &it.variables).any(|variable| variable.ty.scalar() == Scalar::Real);
    let verdict = format!("Verdict: {} ({}).", report.verdict.name(), liffig_check::tally(file, report));
    let lines = [
        Some("Transcribed from Liffig by `liffig emit c`."),
        Some(verdict.as_str()),
        Some("Integers have 64 bits here, and overflow aborts."),
        file.with_others()
            .flat_map(|it| &it.variables)
            .any(|it| it.width.is_some())
            .then_some("A value that does not fit its machine type aborts too."),
        uses_reals.then_some("Reals are doubles here, and no proof covers their rounding."),
    ];
    code::comment(lines.into_iter().flatten(), 0)
}

struct Emitter<'a> {
    program: &'a Program,
    module: &'a Module<'a>,
    start: LabelId,
    flow: Flow,
    names: Identifiers,
    /// It is the program that `main` runs.
    has_main: bool,
    is_proved: bool,
    /// The inputs that `main` does not insist on, and that may have no value at the command in hand.
    perhaps_unset: Names,
    /// A procedure's arrays whose indexes are checked against a record of its own.
    checked: Names,
    /// Those of them that it allocates.
    allocated: Names,
    /// Programs that read the `def`s alike have the same, and share their functions.
    reading: usize,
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
        Type::Matrix(scalar) => {
            format!("{} *{}*{name}", c_type(scalar), if is_written { "" } else { "const " })
        }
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
