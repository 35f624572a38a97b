//! Transcribes to a language with no `goto`: each label is a case in a loop, and results are returned.

mod commands;
mod control;
mod formulas;
mod interface;
pub mod line;
mod main_function;

use std::collections::{BTreeMap, BTreeSet};

use liffig_module::{Aggregate, Binary, Expr, Local, Quantified, Range, Unary};
use liffig_run::uses::Names;
use liffig_run::{Refusal, text};
use liffig_syntax::{Comparison, Name, Scalar, Span, Variable, Width};

use crate::Options;
use crate::helpers::{self, spell};
use crate::plan::{Plan, is_result};
use interface::Interface;
use line::{Code, Int, Level, Line, Slot};

pub type Written<T = Code> = Result<T, Refusal>;

pub struct Function {
    pub name: String,
    pub comment: Vec<String>,
    pub is_public: bool,
    /// Each with whether it is assigned.
    pub parameters: Vec<(String, Slot, bool)>,
    pub results: Vec<Slot>,
    /// Those that the body dispatches on.
    pub labels: Vec<String>,
    pub body: Vec<Line>,
    /// What a linter would object to, though it is how the program was written.
    pub lints: BTreeSet<&'static str>,
}

/// What a target spells in its own way.
pub trait Dialect: Sized {
    const NAME: &str;
    const COMMENT: &str;
    const RUNTIME: &str;
    const HELPER_MARK: &str;
    const RESERVED: &str;
    /// For false and true.
    const TRUTH: [&str; 2];
    /// For `and`, `or` and `not`.
    const LOGIC: [&str; 3];
    const NOT_LEVEL: Level;
    /// Integers are bounded, unread parameters need a mark, and a label's own loop is worth a loop of its own.
    const IS_COMPILED: bool;

    fn identifier(spelt: String) -> String;
    fn label(spelt: &str) -> String;
    fn label_value(label: &str) -> String;
    /// Where it is declared.
    fn label_variable(name: &str) -> String;
    fn list(items: &[String]) -> String;
    fn zero(slot: Slot) -> String;
    fn copy(array: &str, slot: Slot) -> String;
    /// An array of the function's own, as an argument.
    fn lend(array: &str, is_written: bool) -> String;
    /// What the runtime's readers need to be told of the type, as a last argument.
    fn reader(slot: Slot) -> String;

    fn number(writer: &mut Writer<Self>, expr: &Expr, digits: &str) -> Written;
    fn unary(writer: &mut Writer<Self>, expr: &Expr, op: Unary, operand: Code) -> Code;
    fn binary(writer: &mut Writer<Self>, expr: &Expr, op: Binary, a: Code, b: Code) -> Code;
    fn compare(writer: &mut Writer<Self>, a: Code, op: Comparison, b: Code, scalar: Scalar) -> Code;
    fn conditional(writer: &mut Writer<Self>, test: Code, yes: Code, no: Code, scalar: Scalar) -> Code;
    fn quantified(writer: &mut Writer<Self>, quantified: &Quantified, range: &Range) -> Written;
    fn aggregate(writer: &mut Writer<Self>, aggregate: &Aggregate) -> Written;
    fn choice(writer: &mut Writer<Self>, low: Code, high: Code) -> Code;
    /// Allows the lints that this conjunction or disjunction may raise.
    fn review_junction(_: &mut Writer<Self>, _: &str) {}
    fn constant(name: &str, value: &Code) -> String;

    /// As a value of that slot, or a failure.
    fn stored(writer: &Writer<Self>, value: Code, slot: Slot) -> Code;
    /// As an argument of a type that nothing else decides.
    fn typed(value: &Code) -> String;
    fn subscript(index: Code, slot: Slot, is_proved: bool) -> String;
    fn swap(array: &str, slot: Slot, indexes: [&str; 2]) -> Option<String>;
    fn print(value: &Code, scalar: Scalar) -> String;

    fn function(function: &Function) -> String;
    fn file(heading: &[String], helpers: &[&str], parts: &[String], has_main: bool) -> String;
}

pub struct Writer<'a, D> {
    plans: &'a [Plan<'a>],
    pub plan: &'a Plan<'a>,
    interface: Interface,
    /// Those of the file: keywords, helpers and functions.
    global: BTreeSet<String>,
    functions: Vec<String>,
    /// The functions for `def`s, labels and constants, each under what tells it from the others.
    lifted: BTreeMap<String, String>,
    parts: Vec<String>,
    scope: Scope,
    /// It is within a triple whose safety is proved.
    pub is_safe: bool,
    /// False in `def`s and assertions, where no operation has a machine type.
    pub is_code: bool,
    /// The least type of an operation on unbounded integers.
    pub unbounded: Int,
    dialect: std::marker::PhantomData<D>,
}

/// What belongs to the function in hand.
#[derive(Default)]
struct Scope {
    taken: BTreeSet<String>,
    variables: BTreeMap<Name, String>,
    /// Innermost last.
    bound: Vec<(Local, String, Slot)>,
    /// The arrays that it holds itself.
    owned: Names,
    /// For variables that `main` shows only once they are set.
    flags: BTreeMap<Name, String>,
    perhaps_unset: Names,
    lints: BTreeSet<&'static str>,
}

pub fn emit<D: Dialect>(plans: &[Plan], options: &Options, _: D) -> Written<String> {
    let helpers: Vec<_> = helpers::split(D::RUNTIME, D::HELPER_MARK).collect();
    let reserved = D::RESERVED.split_whitespace().chain(helpers.iter().map(|(name, _)| *name));
    let mut global: BTreeSet<String> = reserved.map(String::from).collect();
    // A procedure keeps its name even if the file has the same.
    let mut claim = |name: &str| unique(&mut global, &BTreeSet::new(), D::identifier(spell(name)));
    let named: Vec<_> = plans.iter().map(|it| it.program.name().map(|name| claim(name))).collect();
    let functions = named.into_iter().map(|name| name.unwrap_or_else(|| claim(options.name))).collect();
    let mut writer = Writer::<D> {
        plans,
        plan: &plans[0],
        interface: Interface::new(plans),
        global,
        functions,
        lifted: BTreeMap::new(),
        parts: Vec::new(),
        scope: Scope::default(),
        is_safe: false,
        is_code: true,
        unbounded: Int::I64,
        dialect: std::marker::PhantomData,
    };
    let mut own = Vec::new();
    for plan in plans {
        writer.plan = plan;
        let mut function = writer.program()?;
        function.lints.extend((options.main && !plan.has_main).then_some("dead_code"));
        own.push(D::function(&function));
    }
    if let Some(plan) = plans.iter().find(|it| it.has_main) {
        writer.plan = plan;
        own.push(D::function(&writer.main()?));
    }
    let parts = [writer.parts, own].concat();
    let has_reals =
        plans.iter().flat_map(|it| &it.program.variables).any(|it| it.ty.scalar() == Scalar::Real);
    let mut heading = vec![
        format!("Transcribed from Liffig by `liffig emit {}`.", D::NAME.to_lowercase()),
        plans[0].verdict(),
    ];
    if D::IS_COMPILED && has_reals {
        heading.push("Reals are `f64` here, and no proof covers their rounding.".into());
    }
    Ok(D::file(&heading, &helpers::needed_by(&parts.join("\n"), helpers, D::COMMENT), &parts, options.main))
}

/// Tells linters that the variable is not read. For ruff the name must not end in `_`.
fn mark_as_unread(name: &mut String) {
    let base = name.trim_end_matches('_');
    *name = match name.len() - base.len() {
        0 => format!("_{base}"),
        marks => format!("_{base}_v{marks}"),
    };
}

fn unique(taken: &mut BTreeSet<String>, also_taken: &BTreeSet<String>, mut name: String) -> String {
    while also_taken.contains(&name) || !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

impl<'a, D: Dialect> Writer<'a, D> {
    pub fn allow(&mut self, lints: &[&'static str]) {
        self.scope.lints.extend(lints);
    }

    /// A name that is free in the function in hand.
    fn fresh(&mut self, name: &str) -> String {
        let name = D::identifier(spell(name.trim_start_matches(['*', '#'])));
        unique(&mut self.scope.taken, &self.global, name)
    }

    /// Starts a function that has these variables. The program's own names come first, and `j` before `*j`.
    fn enter(&mut self, mut variables: Vec<&Variable>) -> Scope {
        let outer = std::mem::take(&mut self.scope);
        variables.sort_by_key(|it| (is_result(it), D::identifier(spell(&it.name)) != *it.name));
        for variable in variables {
            let name = self.fresh(&variable.name);
            self.scope.variables.insert(variable.name.clone(), name);
        }
        outer
    }

    fn name(&self, variable: &str) -> String {
        self.scope.variables.get(variable).cloned().unwrap_or_default()
    }

    fn slot(&self, variable: &Variable) -> Slot {
        self.interface.slot(self.plan.program.id, variable)
    }

    /// The integers of `def`s have no declared type, and must hold whatever is passed to them.
    fn widest(&self) -> Int {
        let mut variables = self.plans.iter().flat_map(|it| &it.program.variables);
        if variables.any(|it| it.width == Some(Width::U64)) { Int::I128 } else { Int::I64 }
    }

    pub fn untranslatable(&self, span: Span, reason: &str) -> Refusal {
        self.plan.untranslatable(span, D::NAME, reason)
    }

    fn one_line(&self, span: Span) -> String {
        text::one_line(self.plan.program, span)
    }
}
