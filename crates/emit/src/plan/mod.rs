//! What is to be written for each program, whatever the target: parameters, statements, checks and comments.

mod contract;
mod entry;
mod erasure;
mod overflow;
mod trust;

use liffig_check::Report;
use liffig_module::{Expr, Kind, Module, Statement, StatementKind};
use liffig_run::flow::{Flow, is_array};
use liffig_run::uses::{self, Names};
use liffig_run::{Refusal, refusal, text};
use liffig_syntax::{LabelId, Program, Span, TripleId, Type, Variable};

use crate::{Options, Target};
pub use entry::Entry;
use overflow::Question;
pub use overflow::constant;
use trust::Trust;

pub struct Plan<'a> {
    pub program: &'a Program,
    pub module: &'a Module<'a>,
    pub start: LabelId,
    pub flow: Flow,
    /// It is the program that `main` runs.
    pub has_main: bool,
    /// Of the whole file.
    pub report: &'a Report,
    /// What the statements that are left read, and what they assign.
    pub read: Names,
    pub written: Names,
    trust: Trust,
    /// The addresses of the operations on an `int` whose results are proved to fit in 64 bits.
    fitting: Vec<*const liffig_syntax::Expr>,
    /// Those of the indexes that are proved not to be negative.
    naturals: Vec<*const liffig_syntax::Expr>,
}

pub fn plans<'a>(
    modules: &'a [Module<'a>],
    report: &'a Report,
    options: &Options,
) -> Result<Vec<Plan<'a>>, Refusal> {
    let programs: Vec<&Program> = modules.iter().map(|it| it.program).collect();
    let starts = programs.iter().map(|it| refusal::executable(it)).collect::<Result<Vec<_>, _>>()?;
    let trusts = trust::of_file(modules, report, options.target == Target::Python);
    let plan = |(position, ((module, start), trust)): (usize, ((&'a Module<'a>, LabelId), Trust))| {
        let (program, has_main) = (module.program, options.main && position == options.entry);
        let flow = Flow::new(program, start);
        let (read, written, fitting, naturals) = (Names::new(), flow.written.clone(), Vec::new(), Vec::new());
        let mut plan =
            Plan { program, module, start, flow, has_main, report, read, written, trust, fitting, naturals };
        plan.erase();
        match options.target {
            Target::C | Target::Rust => plan.fitting = overflow::proved(&plan, Question::Fitting),
            Target::Python => plan.naturals = overflow::proved(&plan, Question::Natural),
            Target::CHeader => {}
        }
        plan
    };
    Ok(modules.iter().zip(starts).zip(trusts).enumerate().map(plan).collect())
}

impl<'a> Plan<'a> {
    /// Those of a procedure's head. Else arrays, then the other inputs, each in the order of the text; then the results by name.
    pub fn parameters(&self) -> Vec<&'a Variable> {
        if let Some(procedure) = &self.program.procedure {
            return procedure.parameters.iter().filter_map(|it| self.program.variable(&it.name)).collect();
        }
        let is_parameter = |variable: &&Variable| {
            self.flow.inputs.contains(&variable.name)
                || (is_result(variable) && self.flow.written.contains(&variable.name))
        };
        let mut parameters: Vec<&Variable> = self.program.variables.iter().filter(is_parameter).collect();
        parameters
            .sort_by_key(|variable| (!is_array(variable), is_result(variable).then_some(&variable.name)));
        parameters
    }

    /// Its indexes, divisors, ranges and machine operations need no checks.
    pub fn is_safe(&self, triple: TripleId) -> bool {
        self.trust.safe[triple]
    }

    pub fn is_wholly_safe(&self) -> bool {
        self.trust.safe.iter().all(|it| *it)
    }

    /// Without what is erased. A last guard that is sure to hold becomes a note.
    pub fn statements(&self, id: TripleId) -> Vec<Statement<'a>> {
        let triple = &self.program.triples[id];
        let is_last_resort = triple.source.is_some_and(|label| {
            self.trust.covered[label] && self.program.labels[label].triples.last() == Some(&id)
        });
        let mut statements = self.module.statements(&triple.commands);
        for statement in &mut statements {
            if let Some(test) = real_test(statement).filter(|_| is_last_resort) {
                statement.kind = StatementKind::Assert(test.clone());
            }
            if let StatementKind::Assign(pairs) = &mut statement.kind {
                pairs
                    .retain(|(place, _)| self.written.contains(&self.program.variables[place.variable].name));
            }
        }
        statements.retain(|it| !matches!(&it.kind, StatementKind::Assign(pairs) if pairs.is_empty()));
        statements
    }

    /// Also by way of labels and `def`s.
    pub fn variables_in(&self, expr: &Expr) -> Names {
        let (program, mut names) = (self.program, Names::new());
        expr.walk(&mut |part| match *part.kind {
            Kind::Variable(id) => names.extend([program.variables[id].name.clone()]),
            Kind::Assertion(label) => {
                names.extend(uses::variables(program, &program.labels[label].assertion))
            }
            Kind::Call(def, _) => {
                names.extend(program.defs[def].body.iter().flat_map(|body| uses::variables(program, body)))
            }
            _ => {}
        });
        names
    }

    /// Whether assigning one after another would differ from assigning all at once.
    pub fn reads_an_earlier_target(&self, pairs: &[(liffig_module::Place, Expr)]) -> bool {
        pairs.iter().enumerate().skip(1).any(|(position, (place, value))| {
            let mut reads = place.index.iter().chain([value]).flat_map(|expr| self.variables_in(expr));
            let earlier =
                || pairs[..position].iter().map(|(it, _)| &self.program.variables[it.variable].name);
            reads.any(|name| earlier().any(|it| *it == name))
        })
    }

    pub fn untranslatable(&self, span: Span, target: &str, reason: &str) -> Refusal {
        let text = text::one_line(self.program, span);
        Refusal::at(span, format!("`{text}` cannot be written in {target}: {reason}"))
    }
}

/// A scalar such as `*j`.
pub fn is_result(variable: &Variable) -> bool {
    variable.name.starts_with('*') && matches!(variable.ty, Type::Scalar(_))
}

/// The test, unless it is just `true`.
pub fn real_test<'a, 's>(statement: &'a Statement<'s>) -> Option<&'a Expr<'s>> {
    let StatementKind::Assume(test) = &statement.kind else { return None };
    (!matches!(*test.kind, Kind::Bool(true))).then_some(test)
}

/// The expressions that a statement evaluates.
fn evaluated<'a, 's>(statement: &'a Statement<'s>) -> Vec<&'a Expr<'s>> {
    match &statement.kind {
        StatementKind::Assume(it) | StatementKind::Print(it) => vec![it],
        StatementKind::Assign(pairs) => {
            pairs.iter().flat_map(|(place, value)| place.index.iter().chain([value])).collect()
        }
        StatementKind::Choose(place, range) => {
            place.index.iter().chain(range.iter().flat_map(|it| [&it.low, &it.high])).collect()
        }
        StatementKind::Call(call, arguments) => {
            let passed = call.arguments.iter().zip(arguments);
            passed.filter(|((parameter, _), _)| !parameter.is_result()).map(|(_, it)| it).collect()
        }
        StatementKind::Assert(_) | StatementKind::Hole => Vec::new(),
    }
}
