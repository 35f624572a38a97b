//! What might fall round a loop through the hole. This only steers the search: `check` finds a measure of its own.

use liffig_infer::phrasing::pairs;
use liffig_syntax::{BinaryOp, Comparison, Expr, ExprKind, LabelId, Type};

use super::Sample;
use crate::eval::{Machine, Node};
use crate::site::Site;
use crate::terms::{has_cells, variables, written_out};

const MOST_SIMPLE: usize = 6;
/// So many of them are also added in pairs.
const MOST_PAIRED: usize = 4;

/// The likeliest first. With `is_direct`, the triple is a loop by itself, and its own guard says what must fall.
pub(super) fn measures(
    site: &Site,
    machine: &Machine,
    aims: &[LabelId],
    samples: &[Sample],
    is_direct: bool,
) -> Vec<Node> {
    let program = site.program;
    let differences = |formula: &Expr| {
        let mut found = Vec::new();
        written_out(program, formula).walk(&mut |part| {
            for (a, op, b) in pairs(part).filter(|it| {
                ![it.0, it.2]
                    .into_iter()
                    .any(|side| has_cells(side) || matches!(side.kind, ExprKind::Segment(_)))
            }) {
                let (rises, falls) = (
                    matches!(op, Comparison::Lt | Comparison::Le | Comparison::Ne),
                    matches!(op, Comparison::Gt | Comparison::Ge | Comparison::Ne),
                );
                found.extend(rises.then(|| Expr::binary(b.clone(), BinaryOp::Sub, a.clone())));
                found.extend(falls.then(|| Expr::binary(a.clone(), BinaryOp::Sub, b.clone())));
            }
        });
        found
    };
    let mut kept: Vec<(Expr, Vec<i64>)> = Vec::new();
    let keep = |kept: &mut Vec<(Expr, Vec<i64>)>, measure: Expr| {
        let node = machine.compile(&measure);
        let values: Option<Vec<i64>> =
            samples.iter().map(|it| machine.value(&node, &it.at_label).filter(|it| *it >= 0)).collect();
        let values = values.filter(|_| !variables(program, [&measure]).is_disjoint(&site.roles.changing));
        let shape = values.map(|all| all.iter().map(|it| it - all[0]).collect::<Vec<_>>());
        kept.extend(shape.filter(|it| kept.iter().all(|other| other.1 != *it)).map(|it| (measure, it)));
    };
    let labels = || std::iter::once(&site.source).chain(aims).map(|label| &program.labels[*label]);
    let written = labels().flat_map(|it| &it.decreases).flat_map(|it| it.measure.clone());
    written.chain(site.tests().into_iter().flat_map(differences)).for_each(|it| keep(&mut kept, it));
    if kept.is_empty() || !is_direct {
        let tests = labels().flat_map(|it| &it.triples).flat_map(|id| program.triples[*id].leading_tests());
        let targets =
            site.targets.iter().filter(|it| program.variable(it).is_some_and(|it| it.ty == Type::INT));
        let formulas = tests.chain(labels().map(|it| &it.assertion));
        formulas.flat_map(differences).chain(targets.map(Expr::variable)).for_each(|it| keep(&mut kept, it));
    }
    kept.truncate(MOST_SIMPLE);
    let simple: Vec<Expr> = kept.iter().take(MOST_PAIRED).map(|it| it.0.clone()).collect();
    for (position, one) in simple.iter().enumerate() {
        simple[..position]
            .iter()
            .for_each(|other| keep(&mut kept, Expr::binary(other.clone(), BinaryOp::Add, one.clone())));
    }
    kept.iter().map(|it| machine.compile(&it.0)).collect()
}
