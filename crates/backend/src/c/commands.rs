//! One triple as C statements.
//!
//! A test may follow an assignment, and a triple whose test fails has no effect. So what comes before the
//! last test is undone on the way out, and what it prints is held back until the last test has passed.

use liffig_syntax::{Command, CommandKind, Expr, ExprKind, Triple, Type};

use super::code::{self, Statement};
use super::expr::{Code, WHOLE_ARRAY};
use super::names::Kind;
use super::{Emitter, c_type, helper_for};
use crate::{Refusal, text, uses};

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

/// Whether the triple is enabled in every state.
pub(super) fn is_unconditional(triple: &Triple) -> bool {
    !uses::executed(triple).iter().any(is_real_test)
}

fn is_real_test(command: &Command) -> bool {
    matches!(&command.kind, CommandKind::Test(test) if test.kind != ExprKind::Bool(true))
}

impl Emitter<'_> {
    /// `ending` is what follows the commands, such as a `goto`.
    pub(super) fn triple(&mut self, triple: &Triple, ending: Vec<String>) -> Result<Vec<Statement>, Refusal> {
        self.temporaries = 0;
        let commands = uses::executed(triple);
        let mut tests_left = commands.iter().filter(|command| is_real_test(command)).count();
        let mut outer = Vec::new();
        let mut stretch = Stretch { is_tentative: tests_left > 0, ..Stretch::default() };
        let mut held_back = Vec::new();
        for command in commands {
            match &command.kind {
                CommandKind::Test(test) if is_real_test(command) => {
                    tests_left -= 1;
                    let test = Some(self.expr(test)?.text);
                    let statements =
                        if tests_left == 0 { std::mem::take(&mut held_back) } else { Vec::new() };
                    let next =
                        Stretch { test, statements, is_tentative: tests_left > 0, ..Stretch::default() };
                    outer.push(std::mem::replace(&mut stretch, next));
                }
                CommandKind::Assign(pairs) => self.assignment(pairs, &mut stretch)?,
                CommandKind::Swap(array, first, second) => self.swap(array, [first, second], &mut stretch)?,
                CommandKind::Print(value) => {
                    let value = self.expr(value)?;
                    let print = helper_for("print", value.ty.scalar());
                    if stretch.is_tentative {
                        held_back.push(format!("{print}({});", self.hold(&value, "printed", &mut stretch)));
                    } else {
                        stretch.statements.push(format!("{print}({});", value.text));
                    }
                }
                CommandKind::Note(note) => {
                    stretch
                        .statements
                        .push(code::comment([text::one_line(self.program, note.span).as_str()], 0));
                }
                CommandKind::Test(_) | CommandKind::Skip | CommandKind::Hole => {}
            }
            for name in uses::writes(command) {
                self.perhaps_unset.remove(name);
            }
        }
        stretch.statements.extend(ending);
        Ok(outer.into_iter().rev().fold(stretch.around(Vec::new()), |inner, stretch| stretch.around(inner)))
    }

    fn assignment(&mut self, pairs: &[(Expr, Expr)], stretch: &mut Stretch) -> Result<(), Refusal> {
        let is_entangled = self.reads_an_earlier_target(pairs);
        let mut stores = Vec::new();
        for (target, value) in pairs {
            let place = match &target.kind {
                ExprKind::Index(array, index) => {
                    let mut index = self.index(array, index)?;
                    if is_entangled || stretch.is_tentative {
                        index = self.hold_index(index, stretch);
                    }
                    self.cell(array, &index)?
                }
                ExprKind::Variable(name) => self.place(name)?,
                _ => return Err(self.untranslatable(target, "it cannot be assigned")),
            };
            if place.ty.is_array() {
                return Err(self.untranslatable(target, WHOLE_ARRAY));
            }
            let value = self.expr(value)?;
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

    /// Whether assigning one after another would differ from assigning all at once.
    fn reads_an_earlier_target(&self, pairs: &[(Expr, Expr)]) -> bool {
        pairs.iter().enumerate().skip(1).any(|(position, pair)| {
            let alone = Command { kind: CommandKind::Assign(vec![pair.clone()]), span: pair.0.span };
            let reads = uses::reads(self.program, &alone);
            pairs[..position]
                .iter()
                .filter_map(|(target, _)| uses::variable_of(target))
                .any(|name| reads.contains(name))
        })
    }

    fn swap(&mut self, array: &Expr, indexes: [&Expr; 2], stretch: &mut Stretch) -> Result<(), Refusal> {
        let pointer = self.expr(array)?;
        let mut arguments = vec![pointer.text];
        for index in indexes {
            let index = self.index(array, index)?;
            arguments.push(if stretch.is_tentative { self.hold_index(index, stretch) } else { index });
        }
        let call = format!("{}({});", helper_for("swap", pointer.ty.scalar()), arguments.join(", "));
        stretch.undo.extend(stretch.is_tentative.then(|| call.clone()));
        stretch.statements.push(call);
        Ok(())
    }

    fn hold_index(&mut self, index: String, stretch: &mut Stretch) -> String {
        self.hold(&Code::atom(index, Type::INT), "at", stretch)
    }

    /// Declares a temporary with this value.
    fn hold(&mut self, value: &Code, role: &str, stretch: &mut Stretch) -> String {
        self.temporaries += 1;
        let name = self.names.of(Kind::Made, &format!("{role}{}", self.temporaries));
        stretch.statements.push(format!("{} {name} = {};", c_type(value.ty.scalar()), value.text));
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
