//! The resolved, typed program, and the few statement forms below it. Proving, running and emitting start here.
//!
//! [`liffig_syntax::Program`] has many ways to say a thing. A [`Module`] has one: names are ids, every expression has
//! its type, widening is explicit, and chains, segments and whole arrays are spelt out. Assertions and commands are
//! lowered when they are asked for, so that a keystroke pays only for the block that it changed.

#![deny(clippy::wildcard_enum_match_arm)]

mod arrays;
mod expr;
mod lower;
mod matrices;
mod statement;
mod widths;

use liffig_syntax::{DefId, IndexVec, LabelId, Program, Type, VariableId};
use rustc_hash::FxHashMap;

pub use expr::*;
use lower::Lowering;
pub use statement::{Place, Statement, StatementKind};

pub struct Module<'p> {
    /// The text as written. It serves as the source map.
    pub program: &'p Program,
    variables: FxHashMap<&'p str, VariableId>,
    defs: FxHashMap<&'p str, DefId>,
    functions: IndexVec<DefId, Function<'p>>,
    /// Whether some variable is a machine integer.
    has_widths: bool,
}

/// A `def`.
pub struct Function<'p> {
    pub parameters: Vec<Local>,
    pub body: Option<Expr<'p>>,
}

impl<'p> Module<'p> {
    pub fn new(program: &'p Program) -> Module<'p> {
        let mut module = Module {
            program,
            variables: program.variables.iter_enumerated().map(|(id, it)| (&*it.name, id)).collect(),
            defs: program.defs.iter_enumerated().map(|(id, it)| (&*it.name, id)).collect(),
            functions: IndexVec::new(),
            has_widths: program.variables.iter().any(|it| it.width.is_some()),
        };
        let functions = program.defs.iter().map(|def| {
            let mut lowering = Lowering::new(&module);
            let parameters = def.parameters.iter().map(|it| lowering.bind(&it.name, it.ty)).collect();
            Function { parameters, body: def.body.as_ref().map(|body| lowering.typed(body, def.result)) }
        });
        module.functions = functions.collect();
        module
    }

    pub fn variable(&self, name: &str) -> Option<VariableId> {
        self.variables.get(name).copied()
    }

    pub fn assertion(&self, label: LabelId) -> Expr<'p> {
        self.formula(&self.program.labels[label].assertion)
    }

    pub fn function(&self, def: DefId) -> &Function<'p> {
        &self.functions[def]
    }

    /// The cells of an array that may be used, if the start assertion says.
    pub fn allocation(&self, array: VariableId) -> Option<Range<'p>> {
        Some(Lowering::new(self).range(self.program.variables[array].allocation.as_ref()?))
    }

    /// Any expression of this program, also one that was made up. The `locals` are the bound names in scope.
    pub fn expr_within(&self, expr: &'p liffig_syntax::Expr, locals: &[Local]) -> Expr<'p> {
        Lowering::within(self, locals).expr(expr)
    }

    pub fn expr(&self, expr: &'p liffig_syntax::Expr) -> Expr<'p> {
        self.expr_within(expr, &[])
    }

    pub fn formula(&self, expr: &'p liffig_syntax::Expr) -> Expr<'p> {
        Lowering::new(self).typed(expr, Type::BOOL)
    }
}
