//! Which variables serve as indexes into which arrays, going by the whole text.

use std::collections::{BTreeMap, BTreeSet};

use liffig_syntax::{CommandKind, Expr, ExprKind, Name, Program};

use crate::enclosing::roots;

/// Each is an array, and a name that stands in one of its indexes.
type Pairs = BTreeSet<(Name, Name)>;

/// Enough for a `def` that calls one that calls another, in any order of the text.
const ROUNDS: usize = 3;

pub struct Indexes(Pairs);

impl Indexes {
    pub fn new(program: &Program) -> Indexes {
        let mut finder = Finder { program, in_defs: BTreeMap::new() };
        for def in (0..ROUNDS).flat_map(|_| &program.defs) {
            let pairs = def.body.iter().flat_map(|body| finder.pairs(body)).collect();
            finder.in_defs.insert(&def.name, pairs);
        }
        let is_body =
            |root: &Expr| program.defs.iter().flat_map(|def| &def.body).any(|body| std::ptr::eq(body, root));
        let written = roots(program).into_iter().filter(|root| !is_body(root));
        let mut pairs: Pairs = written.flat_map(|root| finder.pairs(root)).collect();
        for command in program.triples.iter().flat_map(|triple| &triple.commands) {
            if let CommandKind::Swap(array, i, j) = &command.kind {
                pairs.extend(paired(array, [i, j]));
            }
        }
        Indexes(pairs)
    }

    pub fn points_into(&self, variable: &str, array: &str) -> bool {
        self.0.contains(&(array.into(), variable.into()))
    }
}

struct Finder<'p> {
    program: &'p Program,
    /// In terms of each `def`'s parameters and the program's variables.
    in_defs: BTreeMap<&'p str, Pairs>,
}

impl Finder<'_> {
    fn pairs(&self, expr: &Expr) -> Pairs {
        let mut pairs: Pairs = expr.children().into_iter().flat_map(|child| self.pairs(child)).collect();
        match &expr.kind {
            ExprKind::Index(array, index) => pairs.extend(paired(array, [column(index)])),
            ExprKind::Segment(segment) => {
                pairs.extend(paired(&segment.array, [column(&segment.low), column(&segment.high)]))
            }
            // The ends of a range point into whatever its bound name does.
            ExprKind::Quantified(quantified) => {
                let is_bound = |name: &Name| quantified.binders.iter().any(|binder| binder.name == *name);
                let ends: Vec<Name> =
                    quantified.range.iter().flat_map(|(low, high)| [low, high]).flat_map(names).collect();
                let replaced = |(array, name): (Name, Name)| {
                    let names = if is_bound(&name) { ends.clone() } else { vec![name] };
                    names.into_iter().map(move |name| (array.clone(), name))
                };
                pairs = pairs.into_iter().flat_map(replaced).collect();
            }
            ExprKind::Call(name, arguments) if let Some(def) = self.program.def(name) => {
                let passed = |name: &Name| match def.parameters.iter().position(|it| it.name == *name) {
                    Some(position) => arguments.get(position).map(names).unwrap_or_default(),
                    None => vec![name.clone()],
                };
                for (array, index) in self.in_defs.get(&**name).into_iter().flatten() {
                    for array in passed(array) {
                        pairs.extend(passed(index).into_iter().map(|index| (array.clone(), index)));
                    }
                }
            }
            _ => {}
        }
        pairs
    }
}

fn paired<'e>(array: &Expr, indexes: impl IntoIterator<Item = &'e Expr>) -> Vec<(Name, Name)> {
    let Some(array) = names(array).pop() else { return Vec::new() };
    indexes.into_iter().flat_map(names).map(|name| (array.clone(), name)).collect()
}

/// Those that the value is computed from directly: the `i` of `a[b[i]]` points into `b` alone.
fn names(expr: &Expr) -> Vec<Name> {
    match &expr.kind {
        ExprKind::Variable(name) | ExprKind::Bound(name) => vec![name.clone()],
        ExprKind::Binary(..) | ExprKind::Negate(_) | ExprKind::Builtin(..) => {
            expr.children().into_iter().flat_map(names).collect()
        }
        _ => Vec::new(),
    }
}

/// A matrix is drawn row by row, so only its columns are pointed at.
fn column(index: &Expr) -> &Expr {
    if let ExprKind::Pair(_, column) = &index.kind { column } else { index }
}
