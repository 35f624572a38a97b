//! The lints that would have the program written otherwise than it was proved. A function allows those whose shapes
//! it has, and most have none.

use std::collections::BTreeSet;

use liffig_syntax::Comparison;

use super::Rust;
use crate::helpers::words;
use crate::structured::Writer;
use crate::structured::line::{Code, Line};

pub fn of_arithmetic(writer: &mut Writer<Rust>, whole: &Code, a: &Code, b: &Code) {
    let has = |value: f64| {
        [a, b].iter().any(|it| it.value.map(|it| it as f64).or(it.text.parse().ok()) == Some(value))
    };
    match whole.operation {
        Some(_) if a.text == b.text && whole.text.contains(" - ") => writer.allow(&["clippy::eq_op"]),
        Some(_) if has(0.0) => writer.allow(&["clippy::erasing_op", "clippy::identity_op"]),
        Some((_, "*", _)) if has(1.0) || has(-1.0) => {
            writer.allow(&["clippy::identity_op", "clippy::neg_multiply"])
        }
        None if whole.text.contains(".min(") && whole.text.contains(".max(") => {
            writer.allow(&["clippy::manual_clamp", "clippy::min_max"])
        }
        None if !whole.int.is_signed() && has(0.0) => writer.allow(&["clippy::unnecessary_min_or_max"]),
        _ => {}
    }
}

pub fn of_comparison(writer: &mut Writer<Rust>, a: &Code, op: Comparison, b: &Code) {
    let is_step = |it: &Code| it.operation.as_ref().is_some_and(|(a, _, b)| a == "1" || b == "1");
    let is_extreme = |it: &Code| {
        it.value.is_some_and(|value| [*it.int.range().start(), *it.int.range().end()].contains(&value))
    };
    let is_order = !matches!(op, Comparison::Eq | Comparison::Ne);
    if a.text == b.text {
        writer.allow(&["clippy::eq_op"]);
    }
    if matches!(op, Comparison::Le | Comparison::Ge) && (is_step(a) || is_step(b)) {
        writer.allow(&["clippy::int_plus_one"]);
    }
    if is_order && (is_extreme(a) || is_extreme(b)) {
        writer.allow(&["clippy::absurd_extreme_comparisons", "unused_comparisons"]);
    }
    let has = |whole: &Code, part: &Code| {
        whole.operation.as_ref().is_some_and(|it| it.0 == part.text || it.2 == part.text)
    };
    if is_order && !a.int.is_signed() && (has(a, b) || has(b, a)) {
        writer.allow(&["clippy::panicking_overflow_checks"]);
    }
    if !is_order && [a, b].iter().any(|it| it.text.starts_with('!')) {
        writer.allow(&["clippy::nonminimal_bool"]);
    }
}

pub fn of_conditional(writer: &mut Writer<Rust>, test: &Code, yes: &Code, no: &Code) {
    if yes.text == no.text || no.text.contains(&format!("{{ {} }}", yes.text)) {
        writer.allow(&["clippy::if_same_then_else"]);
    }
    if [yes, no].iter().all(|it| it.text == "true" || it.text == "false") {
        writer.allow(&["clippy::needless_bool"]);
    }
    if [yes, no].iter().any(|it| !it.int.is_signed() && it.text.contains(" - "))
        && test.text.contains(['<', '>'])
    {
        writer.allow(&[
            "clippy::implicit_saturating_sub",
            "clippy::inverted_saturating_sub",
            "clippy::manual_abs_diff",
        ]);
    }
}

/// Looks for two tests of the same things.
pub fn of_junction(writer: &mut Writer<Rust>, text: &str) {
    let tests = text.split(" && ").flat_map(|it| it.split(" || ")).map(|it| it.trim_matches(['(', ')', '!']));
    let is_number =
        |side: &str| side.parse::<f64>().is_ok() || !side.contains(|it: char| it.is_ascii_lowercase());
    let (mut seen, mut bounded) = (BTreeSet::new(), BTreeSet::new());
    for test in tests {
        let mut sides =
            [" == ", " != ", " <= ", " >= ", " < ", " > "].iter().filter_map(|it| test.split_once(it));
        let (a, b) = sides.next().unwrap_or((test, test));
        if !seen.insert((a.min(b), a.max(b))) || ["true", "false"].contains(&test) {
            writer.allow(&[
                "clippy::double_comparisons",
                "clippy::eq_op",
                "clippy::nonminimal_bool",
                "clippy::overly_complex_bool_expr",
            ]);
        }
        if is_number(a) != is_number(b) && !bounded.insert(if is_number(a) { b } else { a }) {
            writer.allow(&[
                "clippy::impossible_comparisons",
                "clippy::manual_range_contains",
                "clippy::redundant_comparisons",
            ]);
        }
    }
}

type Live<'l> = BTreeSet<&'l str>;

/// Finds the lints of statements. A value that is never read takes the same analysis as in the compiler.
#[derive(Default)]
pub struct Review<'l> {
    pub lints: BTreeSet<&'static str>,
    /// What is live at the start of each loop around, and after it.
    loops: Vec<(Live<'l>, Live<'l>)>,
}

impl<'l> Review<'l> {
    /// The names whose values are needed before `lines`, if those in `live` are needed after them.
    pub fn live(&mut self, lines: &'l [Line], mut live: Live<'l>) -> Live<'l> {
        let read = |texts: &'l [String]| texts.iter().flat_map(|it| words(it, "//"));
        let one = std::slice::from_ref;
        for line in lines.iter().rev() {
            match line {
                Line::Comment(_) => {}
                Line::Do(text) => live.extend(read(one(text)).chain(text.split(['{', '}']).nth(1))),
                Line::Let(_, value) => live.extend(read(one(value))),
                Line::Declare { name, slot, value, .. } => {
                    if !slot.ty.is_array() {
                        self.assign(name, &mut live);
                    }
                    live.extend(read(one(value)));
                }
                Line::Assign(places, values) => {
                    places.iter().for_each(|place| self.assign(place, &mut live));
                    live.extend(read(values));
                }
                Line::Update(place, _, value) => {
                    self.assign(place, &mut live);
                    live.extend(read(one(place)).chain(read(one(value))));
                }
                Line::If(branches, otherwise) => {
                    let bodies = || branches.iter().map(|(_, body)| body).chain([otherwise]);
                    self.branches(bodies().collect(), branches.iter().map(|(test, _)| test).collect());
                    live = bodies().flat_map(|body| self.live(body, live.clone())).collect();
                    live.extend(branches.iter().flat_map(|(test, _)| read(one(test))));
                }
                Line::Match(variable, cases) => {
                    live = cases.iter().flat_map(|(.., body)| self.live(body, live.clone())).collect();
                    live.insert(variable);
                }
                Line::Loop(body) => {
                    // The first round finds what is live at the start, and the second what is dead for all that.
                    let (lints, mut start) = (self.lints.clone(), Live::new());
                    for _ in 0..2 {
                        self.lints = lints.clone();
                        self.loops.push((start.clone(), live.clone()));
                        start = self.live(body, start);
                        self.loops.pop();
                    }
                    live = start;
                }
                Line::Break => live = self.loops.last().map(|it| it.1.clone()).unwrap_or_default(),
                Line::Continue => live = self.loops.last().map(|it| it.0.clone()).unwrap_or_default(),
                Line::Return(values) => live = read(values).collect(),
                Line::Fail(_) => live.clear(),
            }
        }
        live
    }

    pub fn assign(&mut self, place: &'l str, live: &mut Live<'l>) {
        if place.contains('[') {
            live.extend(words(place, "//"));
        } else if !live.remove(place) && !place.starts_with('_') {
            self.lints.insert("unused_assignments");
        }
    }

    fn branches(&mut self, bodies: Vec<&Vec<Line>>, tests: Vec<&String>) {
        let code = |body: &[Line]| {
            body.iter().filter(|it| !matches!(it, Line::Comment(_))).cloned().collect::<Vec<_>>()
        };
        if bodies.windows(2).any(|pair| code(pair[0]) == code(pair[1])) {
            self.lints.insert("clippy::if_same_then_else");
        }
        if tests.iter().collect::<BTreeSet<_>>().len() < tests.len() {
            self.lints.insert("clippy::ifs_same_cond");
        }
        let sets_truth = |body: &&Vec<Line>| matches!(&code(body)[..], [Line::Assign(_, it) | Line::Return(it)] if it[..] == ["true"] || it[..] == ["false"]);
        if bodies.iter().rev().take(2).all(sets_truth) {
            self.lints.extend(["clippy::needless_bool", "clippy::needless_bool_assign"]);
        }
    }
}
