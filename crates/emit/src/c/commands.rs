//! One triple as C statements.
//!
//! A test may follow an assignment, and a triple whose test fails has no effect. So what comes before the
//! last test is undone on the way out, and what it prints is held back until the last test has passed.

use liffig_module::{Expr, Kind as Form, Place, StatementKind};
use liffig_run::{Refusal, text};
use liffig_syntax::Type;

use super::code::{self, Statement};
use super::expr::{Code, WHOLE_ARRAY};
use super::names::Kind;
use super::widths::{Held, stored_helper};
use super::{Emitter, helper_for};
use crate::plan::real_test;

/// The commands between two tests.
#[derive(Default)]
struct Stretch {
    /// `None` before the first test.
    test: Option<String>,
    statements: Vec<String>,
    /// To be done from last to first.
    undo: Vec<String>,
    /// A later test may fail.
    is_tentative: bool,
    declares: bool,
}

impl Emitter<'_> {
    /// `ending` is what follows the statements, such as a `goto`.
    pub(super) fn triple(
        &mut self,
        statements: &[liffig_module::Statement],
        ending: Vec<String>,
    ) -> Result<Vec<Statement>, Refusal> {
        self.temporaries = 0;
        let mut tests_left = statements.iter().filter_map(real_test).count();
        let mut outer = Vec::new();
        let mut stretch = Stretch { is_tentative: tests_left > 0, ..Stretch::default() };
        let mut held_back = Vec::new();
        for statement in statements {
            match &statement.kind {
                StatementKind::Assume(_) if let Some(test) = real_test(statement) => {
                    tests_left -= 1;
                    let test = Some(self.expr(test)?.text);
                    let statements =
                        if tests_left == 0 { std::mem::take(&mut held_back) } else { Vec::new() };
                    let next =
                        Stretch { test, statements, is_tentative: tests_left > 0, ..Stretch::default() };
                    outer.push(std::mem::replace(&mut stretch, next));
                }
                StatementKind::Assign(pairs) => {
                    match statement.as_swap() {
                        Some(cells) => self.swap(cells, &mut stretch)?,
                        None => self.assignment(pairs, &mut stretch)?,
                    }
                    for (place, _) in pairs {
                        self.perhaps_unset.remove(&self.program.variables[place.variable].name);
                    }
                }
                StatementKind::Print(value) => {
                    let value = self.whole_value(value)?;
                    let print = if value.held == Some(Held::Wide) {
                        "print_wide".into()
                    } else {
                        helper_for("print", value.ty.scalar())
                    };
                    if stretch.is_tentative {
                        held_back.push(format!("{print}({});", self.hold(&value, "printed", &mut stretch)));
                    } else {
                        stretch.statements.push(format!("{print}({});", value.text));
                    }
                }
                StatementKind::Assert(note) => {
                    stretch
                        .statements
                        .push(code::comment([text::one_line(self.program, note.span()).as_str()], 0));
                }
                StatementKind::Choose(target, range) => {
                    stretch.statements.push(self.choice(target, range.as_ref())?)
                }
                StatementKind::Call(call, arguments) => {
                    stretch.statements.push(self.procedure_call(call, arguments)?)
                }
                StatementKind::Assume(_) | StatementKind::Hole => {}
            }
        }
        stretch.statements.extend(ending);
        Ok(outer.into_iter().rev().fold(stretch.around(Vec::new()), |inner, stretch| stretch.around(inner)))
    }

    fn assignment(&mut self, pairs: &[(Place, Expr)], stretch: &mut Stretch) -> Result<(), Refusal> {
        let is_entangled = self.plan.reads_an_earlier_target(pairs);
        let mut stores = Vec::new();
        for (target, value) in pairs {
            let place = match &*target.expr.kind {
                _ if target.expr.ty.is_array() => {
                    return Err(self.untranslatable(target.expr.span(), WHOLE_ARRAY));
                }
                Form::Index(array, index) => {
                    let index = self.steady_index(array, index, is_entangled, stretch)?;
                    self.cell(array, &index)?
                }
                _ => self.place(&self.program.variables[target.variable].name)?,
            };
            let value = self.value_to_store(value, &self.program.variables[target.variable])?;
            let must_hold = is_entangled || value.text == place.text;
            let value = if must_hold { self.hold(&value, "new", stretch) } else { value.text };
            if stretch.is_tentative {
                let old = self.hold(&place, "old", stretch);
                stretch.undo.push(format!("{} = {old};", place.text));
            }
            stores.push(format!("{} = {value};", place.text));
        }
        stretch.statements.extend(stores);
        Ok(())
    }

    fn swap(&mut self, cells: [&Place; 2], stretch: &mut Stretch) -> Result<(), Refusal> {
        let mut arguments = Vec::new();
        for cell in cells {
            if let Form::Index(array, index) = &*cell.expr.kind {
                arguments.extend(
                    arguments.is_empty().then(|| self.expr(array)).transpose()?.map(|pointer| pointer.text),
                );
                arguments.extend(self.steady_index(array, index, false, stretch)?);
            }
        }
        let call = format!(
            "{}({});",
            stored_helper("swap", cells[0].expr.ty.scalar(), self.stored_width(&cells[0].expr)),
            arguments.join(", ")
        );
        stretch.undo.extend(stretch.is_tentative.then(|| call.clone()));
        stretch.statements.push(call);
        Ok(())
    }

    /// It is held in a temporary where it `may_change` before it is used, or is used again for undoing.
    fn steady_index(
        &mut self,
        array: &Expr,
        index: &Expr,
        may_change: bool,
        stretch: &mut Stretch,
    ) -> Result<Vec<String>, Refusal> {
        let index = self.index(array, index)?;
        Ok(if may_change || stretch.is_tentative {
            index.into_iter().map(|it| self.hold(&Code::atom(it, Type::INT), "at", stretch)).collect()
        } else {
            index
        })
    }

    /// Declares a temporary with this value.
    fn hold(&mut self, value: &Code, role: &str, stretch: &mut Stretch) -> String {
        self.temporaries += 1;
        let name = self.names.of(Kind::Made, &format!("{role}{}", self.temporaries));
        stretch.statements.push(format!("{} {name} = {};", value.c_type(), value.text));
        stretch.declares = true;
        name
    }
}

impl Stretch {
    fn around(self, inner: Vec<Statement>) -> Vec<Statement> {
        let before = self.statements.into_iter().map(Statement::Simple);
        let body = before.chain(inner).chain(self.undo.into_iter().rev().map(Statement::Simple)).collect();
        match self.test {
            Some(test) => vec![Statement::Block(format!("if ({test})"), body)],
            None if self.declares => vec![Statement::Block(String::new(), body)],
            None => body,
        }
    }
}
