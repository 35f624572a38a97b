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
mod proved;
mod runtime;
mod widths;

use liffig_module::{Local, Module};
use liffig_syntax::{LabelId, Name, Program, Scalar, Type, Variable, Width};

use liffig_run::Refusal;
use liffig_run::flow::Flow;
use liffig_run::uses::Names;
use names::{Identifiers, Kind};

use crate::Options;
use crate::plan::{Plan, is_result};

pub fn emit(plans: &[Plan], options: &Options) -> Result<String, Refusal> {
    let (mut names, mut lifted) =
        (Identifiers::new(plans[0].program, options.name), lifted::Functions::default());
    let (mut prototypes, mut functions, mut around) = (Vec::new(), Vec::new(), Default::default());
    for plan in plans {
        let mut emitter = Emitter::new(plans, plan, names, lifted);
        emitter.checked = emitter.checked_arrays(options.main);
        emitter.allocated = emitter.own_arrays().iter().map(|array| array.name.clone()).collect();
        emitter.reading = emitter.reading_of_defs();
        prototypes.extend(plan.program.procedure.is_some().then(|| emitter.head() + ";"));
        functions.push(emitter.function()?);
        (emitter.is_code, emitter.is_safe) = (false, false);
        emitter.define_referred()?;
        if plan.has_main {
            around = emitter.main()?;
        }
        (names, lifted) = (emitter.names, emitter.lifted);
    }
    let (before, main): (String, String) = around;
    let parts = [prototypes.join("\n"), before, lifted.text(), functions.join("\n"), main];
    let code = parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()).collect::<Vec<_>>();
    let helpers = crate::helpers::needed_by(&code.join("\n"), runtime::helpers().collect(), "//");
    let headers =
        ["inttypes", "stdbool", "stdint", "stdio", "stdlib"].iter().chain(options.main.then_some(&"string"));
    let includes = headers.map(|header| format!("#include <{header}.h>")).collect::<Vec<_>>().join("\n");
    let heading = heading(plans, helpers.iter().any(|it| it.contains("overflow")));
    Ok([vec![heading.as_str(), &includes], helpers, code].concat().join("\n\n") + "\n")
}

/// The prototypes of the functions, each under its contract.
pub fn header(plans: &[Plan], options: &Options) -> Result<String, Refusal> {
    // What cannot be defined is not declared.
    emit(plans, options)?;
    let (mut names, mut prototypes) = (Identifiers::new(plans[0].program, options.name), String::new());
    for plan in plans {
        let mut emitter = Emitter::new(plans, plan, names, lifted::Functions::default());
        prototypes += &format!("{}\n{};\n\n", emitter.contract(), emitter.head());
        names = emitter.names;
    }
    let guard = format!("LIFFIG_{}_H", names.functions.raw[0].to_uppercase());
    Ok(format!(
        "{}\n\n#ifndef {guard}\n#define {guard}\n\n#include <stdbool.h>\n#include <stdint.h>\n\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n{prototypes}#ifdef __cplusplus\n}}\n#endif\n\n#endif\n",
        heading(plans, false)
    ))
}

fn heading(plans: &[Plan], may_overflow: bool) -> String {
    let variables = || plans.iter().flat_map(|it| &it.program.variables);
    let verdict = plans[0].verdict();
    let lines = [
        Some("Transcribed from Liffig by `liffig emit c`."),
        Some(verdict.as_str()),
        may_overflow.then_some("Integers have 64 bits here, or their machine types, and overflow aborts."),
        variables()
            .any(|it| it.ty.scalar() == Scalar::Real)
            .then_some("Reals are doubles here, and no proof covers their rounding."),
    ];
    code::comment(lines.into_iter().flatten(), 0)
}

struct Emitter<'a> {
    plan: &'a Plan<'a>,
    program: &'a Program,
    module: &'a Module<'a>,
    start: LabelId,
    flow: &'a Flow,
    names: Identifiers,
    /// It is the program that `main` runs.
    has_main: bool,
    /// It is within a triple whose safety is proved.
    is_safe: bool,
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
    fn new(
        plans: &[Plan],
        plan: &'a Plan<'a>,
        mut names: Identifiers,
        lifted: lifted::Functions<'a>,
    ) -> Self {
        names.enter(plan.program);
        Emitter {
            plan,
            program: plan.program,
            module: plan.module,
            start: plan.start,
            flow: &plan.flow,
            names,
            has_main: plan.has_main,
            is_safe: false,
            perhaps_unset: Names::new(),
            checked: Names::new(),
            allocated: Names::new(),
            reading: 0,
            lifted,
            temporaries: 0,
            reports: false,
            is_code: true,
            has_u64: plans.iter().flat_map(|it| &it.program.variables).any(|it| it.width == Some(Width::U64)),
            array_widths: Vec::new(),
        }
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
