//! Runs a callee's body on a machine of its own, and hands back what it leaves.

use std::collections::BTreeMap;
use std::ops::Index;
use std::rc::Rc;

use liffig_logic::{Array, Number, Sort, Term, Value};
use liffig_semantics::{Invocation, Path, Translation};
use liffig_syntax::{IndexVec, ProcId, Span, TripleId};

use crate::machine::{Machine, failure};
use crate::matrix::Rectangle;
use crate::memory::Memory;
use crate::{Bindings, Failure, FailureKind, Observer};

/// The stack that one call takes, in the levels by which evaluation is bounded.
const LEVELS_PER_CALL: u32 = 4;
/// Left for the formulas of the innermost call.
const LEVELS_KEPT: u32 = 500;

pub(crate) struct Callee<'a> {
    translation: Translation<'a>,
    paths: IndexVec<TripleId, Path>,
}

impl Index<TripleId> for Callee<'_> {
    type Output = Path;

    fn index(&self, triple: TripleId) -> &Path {
        &self.paths[triple]
    }
}

/// All that a run of some program may call.
#[derive(Clone)]
pub struct Callees<'a>(Rc<BTreeMap<ProcId, Callee<'a>>>);

impl<'a> Callees<'a> {
    pub fn of(caller: &Translation<'a>) -> Callees<'a> {
        let (mut found, mut pending) = (BTreeMap::new(), caller.program.calls().collect::<Vec<_>>());
        while let Some(call) = pending.pop() {
            found.entry(call.callee).or_insert_with(|| {
                let translation = caller.callee_for_running(call.callee);
                pending.extend(translation.program.calls());
                let paths = translation.program.triples.iter().map(|it| translation.path(it)).collect();
                Callee { paths, translation }
            });
        }
        Callees(Rc::new(found))
    }
}

fn zero(sort: Sort) -> Value {
    match sort {
        Sort::Bool => Value::Bool(false),
        Sort::Int | Sort::Real => 0.into(),
        array => Array::filled(zero(Term::variable("", array).select(&Term::int(0)).sort())).into(),
    }
}

impl Machine<'_> {
    /// Afterwards the names for what the call leaves have their values.
    pub(crate) fn call(
        &mut self,
        call: &Invocation,
        span: Span,
        observer: &mut dyn Observer,
    ) -> Result<(), Failure> {
        let callees = self.callees.clone();
        let callee @ Callee { translation, .. } = &callees.0[&call.callee];
        let (Some(start), false) = (translation.program.start, call.entry.is_empty()) else {
            return Err(failure(
                FailureKind::Unevaluable,
                span,
                "this procedure has no contract to go by".into(),
            ));
        };
        let memory = self.entered(translation, call, span)?;
        let mut inner = Box::new(Machine::within(
            memory,
            callee,
            start,
            callees.clone(),
            std::mem::take(&mut self.progress),
        ));
        let result = inner.until_halt(observer);
        self.progress = std::mem::take(&mut inner.progress);
        if let Err(mut failure) = result {
            failure.within.get_or_insert_with(|| Box::new((inner.place(), inner.memory.bindings(|_| true))));
            return Err(failure);
        }
        for (variable, unknown) in &call.unknowns {
            let value = variable.as_variable().and_then(|name| inner.memory.state.values.remove(name));
            let name = unknown.as_variable().cloned();
            self.memory
                .state
                .values
                .extend(name.map(|name| (name, value.unwrap_or_else(|| zero(unknown.sort())))));
        }
        Ok(())
    }

    fn entered<'c>(
        &self,
        callee: &'c Translation<'c>,
        call: &Invocation,
        span: Span,
    ) -> Result<Memory<'c>, Failure> {
        let mut memory = Memory::new(callee, self.memory.limits);
        memory.depth = self.memory.depth.saturating_sub(LEVELS_PER_CALL);
        if memory.depth < LEVELS_KEPT {
            return Err(failure(FailureKind::Limit, span, "the calls are nested too deeply".into()));
        }
        let parameters = callee.program.procedure.iter().flat_map(|it| &it.parameters);
        let needed = parameters.map(|it| !it.is_result()).chain(std::iter::repeat(false));
        for ((variable, value), is_needed) in call.entry.iter().zip(needed) {
            // Only assertions may need the value of a name that the start assertion fixes.
            match (self.memory.strict_evaluator().value(value), variable.as_variable()) {
                (Ok(value), Some(name)) => drop(memory.state.values.insert(name.clone(), value)),
                (Err(stuck), _) if is_needed => return Err(self.stuck(&stuck, span)),
                _ => {}
            }
        }
        for (array, term) in
            callee.program.variables.iter().zip(callee.variables()).filter(|(it, _)| it.ty.is_array())
        {
            if array.is_assigned {
                memory.state.values.entry(array.name.clone()).or_insert_with(|| zero(term.sort()));
            }
            let number = |end: &Term| memory.evaluator().number(end).ok();
            if array.ty.is_matrix() {
                let rectangle = callee.allocation(&array.name).and_then(|(low, high)| {
                    let [low, high] = [low, high]
                        .map(|corner| memory.evaluator().number(&corner).ok().map(|it| it.coordinates()));
                    Rectangle::between(low?, &high?, i64::MAX)
                });
                memory.rectangles.extend(rectangle.map(|rectangle| (array.name.clone(), rectangle)));
                continue;
            }
            let extent = callee.allocation(&array.name).and_then(|(low, high)| {
                let (low, high) = (number(&low)?, number(&high)?);
                let count = (&(&high - &low) + &Number::ONE).max(Number::ZERO).to_i64()?;
                Some((low, usize::try_from(count).ok()?))
            });
            memory.extents.extend(extent.map(|extent| (array.name.clone(), extent)));
        }
        memory.fix_ranges();
        Ok(memory)
    }
}

/// Where a run failed, if that was in a callee: the label, and the state.
pub type Within = Box<(liffig_syntax::Name, Bindings)>;
