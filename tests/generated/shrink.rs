//! Cuts a program down while it keeps its fault.

use super::judge::{Fault, judge};
use super::make::Case;
use super::product;
use super::tree::{Expr, Op, Program};

/// Checked in one call of the tool.
const BATCH: usize = 12;

pub fn shrink(mut case: Case, mut fault: Fault) -> (Case, Fault) {
    // Each pass goes on from where the last cut was made, as the cuts before it have just failed.
    let (mut from, mut has_shrunk) = (0, false);
    loop {
        let cuts: Vec<Program> = smaller(&case.program).into_iter().skip(from).take(BATCH).collect();
        if cuts.is_empty() && !has_shrunk {
            return (case, fault);
        } else if cuts.is_empty() {
            (from, has_shrunk) = (0, false);
        }
        let reports = product::check(&cuts.iter().map(Program::as_typed).collect::<Vec<_>>());
        for (program, report) in cuts.into_iter().zip(reports) {
            let cut = Case { program, ..case.clone() };
            if let Some(found) = judge(&cut, &report).err().filter(|found| found.kind == fault.kind) {
                (case, fault, has_shrunk) = (cut, found, true);
                break;
            }
            from += 1;
        }
    }
}

/// The list without each of its items in turn, and then with each made smaller.
fn smaller_lists<T: Clone>(items: &[T], smaller_items: impl Fn(&T) -> Vec<T>) -> Vec<Vec<T>> {
    let without = (0..items.len()).map(|at| [&items[..at], &items[at + 1..]].concat());
    without.chain(with_one_smaller(items, smaller_items)).collect()
}

fn with_one_smaller<T: Clone>(items: &[T], smaller_items: impl Fn(&T) -> Vec<T>) -> Vec<Vec<T>> {
    let replaced = |at: usize, item| [&items[..at], &[item], &items[at + 1..]].concat();
    (0..items.len())
        .flat_map(|at| smaller_items(&items[at]).into_iter().map(move |it| replaced(at, it)))
        .collect()
}

/// A copy of `whole` for each of the `parts`, which `put` sets in it.
fn with_each<T: Clone, Part>(whole: &T, parts: Vec<Part>, put: impl Fn(&mut T, Part)) -> Vec<T> {
    let copies = parts.into_iter().map(|part| {
        let mut copy = whole.clone();
        put(&mut copy, part);
        copy
    });
    copies.collect()
}

/// Of the same type. A lone name is not moved to where it might be read as another kind of name.
fn smaller_exprs(expr: &Expr) -> Vec<Expr> {
    let alike = match expr.op {
        Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::Minus | Op::Arithmetic(_) => &expr.args[..],
        Op::Conditional => &expr.args[1..],
        _ => &[],
    };
    let is_formula = !matches!(expr.op, Op::Minus | Op::Arithmetic(_) | Op::Conditional);
    let is_real = |expr: &Expr| expr.has(&|op| matches!(op, Op::Halves(_) | Op::Variable("r")));
    let lifted = alike
        .iter()
        .filter(|arg| is_formula || is_real(arg) == is_real(expr))
        .filter(|arg| !(is_formula && matches!(arg.op, Op::Variable(_) | Op::Label(_))));
    let inner = with_each(expr, with_one_smaller(&expr.args, smaller_exprs), |expr, args| expr.args = args);
    lifted.cloned().chain(inner).collect()
}

fn smaller(program: &Program) -> Vec<Program> {
    let triples = smaller_lists(&program.triples, |triple| {
        let commands = smaller_lists(&triple.commands, |command| {
            with_each(command, with_one_smaller(&command.args, smaller_exprs), |it, args| it.args = args)
        });
        with_each(triple, commands, |it, commands| it.commands = commands)
    });
    let mut labels = smaller_lists(&program.labels, |label| {
        let conjuncts = smaller_lists(&label.conjuncts, smaller_exprs);
        let unmeasured = with_each(label, label.measure.iter().collect(), |it, _| it.measure = None);
        [unmeasured, with_each(label, conjuncts, |it, conjuncts| it.conjuncts = conjuncts)].concat()
    });
    labels.retain(|labels| labels.first().is_some_and(|first| first.name == program.labels[0].name));
    let defs = smaller_lists(&program.defs, |def| {
        let bodies = if def.is_bodiless { Vec::new() } else { smaller_exprs(&def.body) };
        with_each(def, bodies, |it, body| it.body = body)
    });
    let mut cuts = [
        with_each(program, triples, |it, triples| it.triples = triples),
        with_each(program, labels, |it, labels| it.labels = labels),
        with_each(program, smaller_lists(&program.axioms, |_| Vec::new()), |it, axioms| it.axioms = axioms),
        with_each(program, smaller_lists(&program.spellings, |_| Vec::new()), |it, spellings| {
            it.spellings = spellings
        }),
        with_each(program, smaller_lists(&program.lemmas, smaller_exprs), |it, lemmas| it.lemmas = lemmas),
        with_each(program, defs, |it, defs| it.defs = defs),
    ]
    .concat();
    for cut in &mut cuts {
        cut.triples.retain(|triple| cut.labels.iter().any(|label| label.name == triple.source));
    }
    // A name that has lost its label or `def` would be read as a variable.
    cuts.retain(|cut| {
        !cut.has(|op| match op {
            Op::Label(name) => cut.label(name).is_none(),
            Op::BareCall(name) => cut.def(name).is_none(),
            _ => false,
        })
    });
    cuts
}
