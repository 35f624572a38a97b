//! Calls and choices: the commands that no test can follow, so that they are never undone.

use liffig_module::{Expr, Kind as Form, Place, Range};
use liffig_run::{Refusal, uses};
use liffig_syntax::{Call, Type, Variable, Width};

use super::expr::Code;
use super::names::Kind;
use super::widths::{Held, converted, stored, stored_type};
use super::{Emitter, helper_for};

impl Emitter<'_> {
    pub(super) fn procedure_call(&mut self, call: &Call, arguments: &[Expr]) -> Result<String, Refusal> {
        let (mut before, mut passed, mut after) = (String::new(), Vec::new(), String::new());
        for ((parameter, _), argument) in call.arguments.iter().zip(arguments) {
            let inner = self.program.callees.get(call.callee).and_then(|it| it.variable(&parameter.name));
            let inner =
                inner.ok_or_else(|| self.untranslatable(argument.span(), "its parameter has no type"))?;
            let is_stored_alike = self.stored_width(argument) == stored(inner);
            passed.push(match *argument.kind {
                _ if argument.ty.is_array() && is_stored_alike => self.expr(argument)?.text,
                _ if argument.ty.is_array() => {
                    return Err(
                        self.untranslatable(argument.span(), "its parameter has another type of element")
                    );
                }
                Form::Variable(id) if parameter.is_result() => {
                    let outer = &self.program.variables[id];
                    let place = self.place(&outer.name)?.text;
                    if is_stored_alike {
                        place.strip_prefix('*').map_or_else(|| format!("&{place}"), str::to_owned)
                    } else {
                        let held = self.names.of(Kind::Made, &format!("result{}", passed.len() + 1));
                        let ty = stored_type(inner.ty.scalar(), stored(inner));
                        before += &format!("{ty} {held} = ({ty}){place}; ");
                        after += &format!(" {place} = {};", self.restored(&held, inner, outer));
                        format!("&{held}")
                    }
                }
                _ => self.value_to_store(argument, inner)?.text,
            });
        }
        for (_, argument) in call.arguments.iter().filter(|(parameter, _)| parameter.is_written) {
            self.perhaps_unset.retain(|name| Some(name) != uses::variable_of(argument));
        }
        let call = format!("{}({});", self.names.functions[call.callee], passed.join(", "));
        Ok(if before.is_empty() { call } else { format!("{{ {before}{call}{after} }}") })
    }

    pub(super) fn choice(&mut self, target: &Place, range: Option<&Range>) -> Result<String, Refusal> {
        let variable = &self.program.variables[target.variable];
        let value = match range {
            Some(range) => {
                let helper = if self.is_safe { "choose_within" } else { "choose_in" };
                format!("{helper}({}, {})", self.expr(&range.low)?.text, self.expr(&range.high)?.text)
            }
            None if variable.width.is_some_and(|width| !width.is_signed) => {
                "magnitude(choose_int())".to_owned()
            }
            None => format!("{}()", helper_for("choose", target.expr.ty.scalar())),
        };
        let value = self.fitted(Code::atom(value, target.expr.ty), stored(variable)).text;
        let place = match &*target.expr.kind {
            Form::Index(array, index) => {
                let index = self.index(array, index)?;
                self.cell(array, &index)?
            }
            _ => self.place(&variable.name)?,
        };
        self.perhaps_unset.remove(&variable.name);
        Ok(format!("{} = {value};", place.text))
    }

    fn fitted(&self, value: Code, width: Option<Width>) -> Code {
        match width.filter(|_| self.is_safe) {
            Some(width) => super::proved::narrowed(value, width),
            None => converted(value, width),
        }
    }

    /// The result `held`, which has the type of `inner`, as a value for `outer`.
    fn restored(&self, held: &str, inner: &Variable, outer: &Variable) -> String {
        let value = match stored(inner) {
            Some(Width::U64) if !self.is_safe || stored(outer).is_none() => {
                Code::atom(format!("wide_of_u64({held})"), Type::INT).held(Some(Held::Wide))
            }
            width => Code::atom(held.to_owned(), Type::INT).held(width.map(Held::As)),
        };
        self.fitted(value, stored(outer)).text
    }
}
