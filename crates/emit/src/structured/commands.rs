//! One triple as statements.
//!
//! A triple whose test fails has no effect. So what comes before its last test is undone on the way out, and what it
//! prints is held back until that test has passed.

use liffig_module::{Expr, Kind, Place, Range, Statement, StatementKind};
use liffig_run::uses::Names;
use liffig_syntax::{Call, Scalar, Variable};

use super::formulas::WHOLE_ARRAY;
use super::line::{Code, Int, Level, Line, Slot};
use super::{Dialect, Writer, Written};
use crate::plan::{is_result, real_test};

/// The commands after some tests, up to the next test.
#[derive(Default)]
struct Stretch {
    tests: Vec<Code>,
    lines: Vec<Line>,
    /// To be done from last to first.
    undo: Vec<Line>,
    /// A later test may fail.
    is_tentative: bool,
}

impl<'a, D: Dialect> Writer<'a, D> {
    pub(super) fn triple(&mut self, statements: &[Statement<'a>], ending: Vec<Line>) -> Written<Vec<Line>> {
        let mut tests_left = statements.iter().filter_map(real_test).count();
        let (mut outer, mut held_back) = (Vec::new(), Vec::new());
        let mut stretch = Stretch { is_tentative: tests_left > 0, ..Stretch::default() };
        for statement in statements {
            match &statement.kind {
                StatementKind::Assume(_) if let Some(test) = real_test(statement) => {
                    if stretch.lines.iter().any(|line| !matches!(line, Line::Comment(_))) {
                        outer.push(std::mem::take(&mut stretch));
                    }
                    tests_left -= 1;
                    stretch.is_tentative = tests_left > 0;
                    stretch.tests.push(self.expr(test)?);
                    if tests_left == 0 {
                        stretch.lines.append(&mut held_back);
                    }
                }
                StatementKind::Assign(pairs) => {
                    self.assignment(pairs, statement.as_swap().is_some(), &mut stretch)?
                }
                StatementKind::Print(printed) => {
                    let (mut value, scalar) = (self.expr(printed)?, printed.ty.scalar());
                    if stretch.is_tentative {
                        value = self.hold(&value, "printed", &mut stretch);
                        held_back.push(Line::Do(D::print(&value, scalar)));
                    } else {
                        stretch.lines.push(Line::Do(D::print(&value, scalar)));
                    }
                }
                StatementKind::Assert(note) => stretch.lines.push(Line::Comment(self.one_line(note.span()))),
                StatementKind::Choose(place, range) => self.choice(place, range.as_ref(), &mut stretch)?,
                StatementKind::Call(call, arguments) => self.call(call, arguments, &mut stretch)?,
                StatementKind::Assume(_) | StatementKind::Hole => {}
            }
        }
        stretch.lines.extend(ending);
        outer.push(stretch);
        Ok(outer.into_iter().rev().fold(Vec::new(), |inner, stretch| {
            let body = [stretch.lines, inner, stretch.undo.into_iter().rev().collect()].concat();
            match stretch.tests.is_empty() {
                true => body,
                false => {
                    vec![Line::If(vec![(self.joined(stretch.tests, Level::And).text, body)], Vec::new())]
                }
            }
        }))
    }

    fn variable_of(&self, place: &Place) -> &'a Variable {
        &self.plan.program.variables[place.variable]
    }

    fn hold(&mut self, value: &Code, role: &str, stretch: &mut Stretch) -> Code {
        let name = (1..).map(|number| format!("{role}{number}")).find(|it| !self.scope.taken.contains(it));
        let name = self.fresh(&name.unwrap_or_default());
        stretch.lines.push(Line::Let(vec![name.clone()], D::typed(value)));
        Code::atom(name).of(value.int)
    }

    /// Its indexes, each held in a temporary if it reads what is `changing`, or is needed again for undoing.
    fn steady_indexes(
        &mut self,
        place: &Place<'a>,
        changing: &Names,
        stretch: &mut Stretch,
    ) -> Written<Vec<String>> {
        let Kind::Index(array, index) = &*place.expr.kind else { return Ok(Vec::new()) };
        let reads = self.plan.variables_in(index);
        let mut indexes = self.indexes(array, index)?;
        if !reads.is_empty() && (stretch.is_tentative || !reads.is_disjoint(changing)) {
            indexes = indexes.into_iter().map(|it| self.hold(&Code::atom(it), "at", stretch).text).collect();
        }
        Ok(indexes)
    }

    fn target(&self, place: &Place, indexes: &[String]) -> String {
        indexes
            .iter()
            .fold(self.name(&self.variable_of(place).name), |text, index| format!("{text}[{index}]"))
    }

    fn assignment(
        &mut self,
        pairs: &[(Place<'a>, Expr<'a>)],
        is_swap: bool,
        stretch: &mut Stretch,
    ) -> Written<()> {
        let (mut changing, mut indexes) = (Names::new(), Vec::new());
        for (place, _) in pairs {
            if place.expr.ty.is_array() {
                return Err(self.untranslatable(place.expr.span(), WHOLE_ARRAY));
            }
            changing.insert(self.variable_of(place).name.clone());
            indexes.push(self.steady_indexes(place, &changing, stretch)?);
        }
        let places: Vec<String> =
            pairs.iter().zip(&indexes).map(|((it, _), at)| self.target(it, at)).collect();
        if is_swap {
            let array = self.variable_of(&pairs[0].0);
            let method = match (&indexes[0][..], &indexes[1][..]) {
                ([i], [j]) => D::swap(&self.name(&array.name), self.slot(array), [i, j]),
                _ => None,
            };
            let swapped = places.iter().rev().cloned().collect();
            let swap = method.map_or(Line::Assign(places, swapped), Line::Do);
            stretch.undo.extend(stretch.is_tentative.then(|| swap.clone()));
            stretch.lines.push(swap);
            return Ok(());
        }
        let mut values = Vec::new();
        for (place, value) in pairs {
            let value = self.expr(value)?;
            values.push(D::stored(self, value, self.slot(self.variable_of(place))));
        }
        self.store(places, values, stretch);
        pairs.iter().for_each(|(place, _)| self.mark_as_set(self.variable_of(place), stretch));
        Ok(())
    }

    fn store(&mut self, places: Vec<String>, values: Vec<Code>, stretch: &mut Stretch) {
        for place in places.iter().filter(|_| stretch.is_tentative).collect::<Vec<_>>() {
            let old = self.hold(&Code::atom(place.clone()), "old", stretch);
            stretch.undo.push(Line::Assign(vec![place.clone()], vec![old.text]));
        }
        if places.iter().zip(&values).any(|(place, value)| *place == value.text) {
            self.allow(&["clippy::self_assignment", "dead_code"]);
        }
        stretch.lines.push(match (&places[..], values[0].operation.clone()) {
            ([place], Some((a, sign, b))) if a == *place => Line::Update(a, sign, b),
            ([place], Some((a, sign @ ("+" | "*"), b))) if b == *place => Line::Update(b, sign, a),
            _ => Line::Assign(places, values.into_iter().map(|it| it.text).collect()),
        });
    }

    fn mark_as_set(&mut self, variable: &Variable, stretch: &mut Stretch) {
        if let Some(flag) = self.scope.flags.get(&variable.name).cloned() {
            self.store(vec![flag], vec![Code::atom(D::TRUTH[1].into())], stretch);
        }
    }

    fn choice(&mut self, place: &Place<'a>, range: Option<&Range<'a>>, stretch: &mut Stretch) -> Written<()> {
        let variable = self.variable_of(place);
        let slot = self.slot(variable);
        let indexes = self.steady_indexes(place, &Names::from([variable.name.clone()]), stretch)?;
        let value = match (range, slot.ty.scalar()) {
            (Some(range), _) => {
                let (low, high) = (self.expr(&range.low)?, self.expr(&range.high)?);
                D::choice(self, low, high)
            }
            (None, Scalar::Int) if !slot.int.is_signed() => Code::atom("choose_natural()".into()),
            (None, Scalar::Int) => Code::atom("choose_int()".into()),
            (None, Scalar::Real) => Code::atom("choose_real()".into()),
            (None, Scalar::Bool) => Code::atom("choose_bool()".into()),
        };
        let value = D::stored(self, value, slot);
        self.store(vec![self.target(place, &indexes)], vec![value], stretch);
        self.mark_as_set(variable, stretch);
        Ok(())
    }

    fn call(&mut self, call: &Call, arguments: &[Expr<'a>], stretch: &mut Stretch) -> Written<()> {
        let (program, callee) = (self.plan.program, &self.plans[call.callee.index()]);
        let pairs = || callee.parameters().into_iter().zip(arguments);
        let written_arrays =
            call.arguments.iter().zip(arguments).filter(|((it, _), _)| it.is_written && it.ty.is_array());
        let lent: Names = written_arrays.flat_map(|(_, it)| self.plan.variables_in(it)).collect();
        let (mut passed, mut results): (Vec<String>, Vec<(&Variable, Slot)>) = Default::default();
        for (inner, argument) in pairs() {
            let slot = self.interface.slot(call.callee, inner);
            let outer =
                if let Kind::Variable(id) = *argument.kind { Some(&program.variables[id]) } else { None };
            match outer {
                Some(outer) if inner.ty.is_array() && self.slot(outer).int == slot.int => {
                    passed.push(self.array(&outer.name, callee.written.contains(&inner.name)))
                }
                _ if inner.ty.is_array() => {
                    return Err(
                        self.untranslatable(argument.span(), "its parameter has another type of element")
                    );
                }
                Some(outer) if is_result(inner) => {
                    results.push((outer, slot));
                    if self.interface.is_passed(call.callee, inner) {
                        let value = Code::atom(self.name(&outer.name)).of(self.slot(outer).int);
                        passed.push(D::stored(self, value, slot).text);
                    }
                }
                _ => {
                    let value = self.expr(argument)?;
                    let mut value = D::stored(self, value, slot);
                    // Rust lets nothing read an array once it is lent.
                    if D::IS_COMPILED && !self.plan.variables_in(argument).is_disjoint(&lent) {
                        value = self.hold(&value, "argument", stretch);
                    }
                    passed.push(value.text);
                }
            }
        }
        let call = format!("{}({})", self.functions[call.callee.index()], passed.join(", "));
        let places: Vec<String> = results.iter().map(|(outer, _)| self.name(&outer.name)).collect();
        let received = |writer: &Self, name: &str, (outer, slot): &(&Variable, Slot)| {
            let int = if slot.is_machine || D::IS_COMPILED { slot.int } else { Int::I128 };
            D::stored(writer, Code::atom(name.into()).of(int), writer.slot(outer))
        };
        if results.is_empty() {
            stretch.lines.push(Line::Do(call));
        } else if results.iter().all(|it| received(self, "x", it).text == "x") {
            stretch.lines.push(Line::Assign(places, vec![call]));
        } else {
            let held: Vec<String> = results.iter().map(|_| self.fresh("result")).collect();
            let values = held.iter().zip(&results).map(|(name, it)| received(self, name, it)).collect();
            stretch.lines.push(Line::Let(held, call));
            self.store(places, values, stretch);
        }
        results.into_iter().for_each(|(outer, _)| self.mark_as_set(outer, stretch));
        Ok(())
    }
}
