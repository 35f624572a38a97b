//! The statement forms to which all commands come down.

use std::rc::Rc;

use liffig_syntax::{self as syntax, Command, CommandKind, Span, Type, VariableId};

use crate::lower::{Lowering, error, index};
use crate::{Expr, Kind, Module, Range, Source};

#[derive(Debug)]
pub struct Statement<'s> {
    pub kind: StatementKind<'s>,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind<'s> {
    /// A test. If it fails, the triple is not taken and has no effect.
    Assume(Expr<'s>),
    /// A note. It must hold, but is not evaluated as a command is, so it need not be safe.
    Assert(Expr<'s>),
    /// All indexes and values are evaluated before any place changes.
    Assign(Vec<(Place<'s>, Expr<'s>)>),
    /// The place gets any value, within the range if there is one.
    Choose(Place<'s>, Option<Range<'s>>),
    /// An argument for each parameter, of its type.
    Call(&'s syntax::Call, Vec<Expr<'s>>),
    Print(Expr<'s>),
    /// Still to be written. Nothing follows it.
    Hole,
}

#[derive(Debug)]
pub struct Place<'s> {
    pub variable: VariableId,
    pub index: Option<Expr<'s>>,
    /// The variable or the cell, as it would be read.
    pub expr: Expr<'s>,
}

impl<'s> Place<'s> {
    fn of(expr: Expr<'s>) -> Option<Place<'s>> {
        let (base, index) = if let Kind::Index(array, index) = &*expr.kind {
            (array, Some(index.clone()))
        } else {
            (&expr, None)
        };
        let Kind::Variable(variable) = *base.kind else { return None };
        Some(Place { variable, index, expr })
    }
}

impl<'s> Statement<'s> {
    /// The two cells, if it was written as a `swap`.
    pub fn as_swap(&self) -> Option<[&Place<'s>; 2]> {
        let StatementKind::Assign(pairs) = &self.kind else { return None };
        let [(a, _), (b, value)] = &pairs[..] else { return None };
        Rc::ptr_eq(&a.expr.kind, &value.kind).then_some([a, b])
    }
}

impl<'p> Module<'p> {
    /// Up to and with the first hole.
    pub fn statements(&self, commands: &'p [Command]) -> Vec<Statement<'p>> {
        let end = commands
            .iter()
            .position(|it| it.kind == CommandKind::Hole)
            .map_or(commands.len(), |hole| hole + 1);
        let lowered =
            commands[..end].iter().map(|command| (Lowering::new(self).command(command), command.span));
        lowered.filter_map(|(kind, span)| Some(Statement { kind: kind?, span })).collect()
    }
}

impl<'s> Lowering<'_, 's> {
    /// `None` for one that does nothing.
    fn command(&mut self, command: &'s Command) -> Option<StatementKind<'s>> {
        let within = Source::Within(command.span);
        let pairs: Option<Vec<_>> = match &command.kind {
            CommandKind::Skip => return None,
            CommandKind::Hole => return Some(StatementKind::Hole),
            CommandKind::Test(test) => return Some(StatementKind::Assume(self.typed(test, Type::BOOL))),
            CommandKind::Note(note) => return Some(StatementKind::Assert(self.typed(note, Type::BOOL))),
            CommandKind::Print(value) => return Some(StatementKind::Print(self.scalar(value))),
            CommandKind::Call(call) => {
                let arguments = call.arguments.iter().map(|(parameter, it)| self.typed(it, parameter.ty));
                return Some(StatementKind::Call(call, arguments.collect()));
            }
            CommandKind::Choose(target, range) => {
                let range = range.as_deref().map(|(low, high)| Range {
                    low: self.typed(low, Type::INT),
                    high: self.typed(high, Type::INT),
                });
                let fits = |place: &Place| {
                    if range.is_some() { place.expr.ty == Type::INT } else { !place.expr.ty.is_array() }
                };
                match Place::of(self.expr(target)).filter(fits) {
                    Some(place) => return Some(StatementKind::Choose(place, range)),
                    None => None,
                }
            }
            CommandKind::Assign(pairs) => {
                pairs.iter().map(|(target, value)| self.assignment(target, value)).collect()
            }
            CommandKind::Swap(array, i, j) => {
                let [a, b] = [i, j].map(|at| index(self.expr(array), self.expr(at), within));
                [(a.clone(), b.clone()), (b, a)]
                    .into_iter()
                    .map(|(place, value)| Some((Place::of(place)?, value)))
                    .collect()
            }
        };
        Some(pairs.map_or_else(|| StatementKind::Assume(error(Type::BOOL, within)), StatementKind::Assign))
    }

    fn assignment(
        &mut self,
        target: &'s syntax::Expr,
        value: &'s syntax::Expr,
    ) -> Option<(Place<'s>, Expr<'s>)> {
        let place = Place::of(self.expr(target))?;
        let value = self.typed(value, place.expr.ty);
        Some((place, value))
    }
}
