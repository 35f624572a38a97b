//! Where the proofs can be relied on. A proved triple is safe only from a state that fits its label's assertion, so
//! doubt spreads from each triple that is not proved to all that may come after it, through calls and returns too.

use liffig_check::{Coverage, Report, Status};
use liffig_module::Module;
use liffig_run::flow;
use liffig_syntax::{End, IndexVec, LabelId, Scalar, TripleId};

use super::evaluated;

pub(super) struct Trust {
    pub safe: IndexVec<TripleId, bool>,
    /// Some triple is sure to be enabled.
    pub covered: IndexVec<LabelId, bool>,
}

pub(super) fn of_file(modules: &[Module], report: &Report, has_exact_reals: bool) -> Vec<Trust> {
    let proved = |(module, report): (&Module, &Report)| {
        let triples = module.program.triples.iter_enumerated();
        let is_proved = |id| report.triples.get(id) == Some(&Status::Proved);
        triples.map(|(id, _)| is_proved(id) && (has_exact_reals || !rounds(module, id))).collect()
    };
    let mut safe: Vec<IndexVec<TripleId, bool>> =
        modules.iter().zip(report.with_others()).map(proved).collect();
    let mut sure: Vec<_> = modules.iter().map(|it| it.program.per_label(true)).collect();
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        let is_whole: Vec<bool> = safe.iter().map(|it| it.iter().all(|it| *it)).collect();
        for (at, program) in modules.iter().map(|it| it.program).enumerate() {
            for (id, triple) in program.triples.iter_enumerated() {
                let callees = triple.commands.iter().filter_map(|command| match &command.kind {
                    liffig_syntax::CommandKind::Call(call) => Some(call.callee.index()),
                    _ => None,
                });
                let is_sure = triple.source.is_some_and(|label| sure[at][label]);
                if safe[at][id] && is_sure && callees.clone().all(|callee| is_whole[callee]) {
                    continue;
                }
                is_settled &= !std::mem::replace(&mut safe[at][id], false);
                let next = if let End::Goto(label, _) = triple.end { Some((at, label)) } else { None };
                let entered = callees.filter_map(|callee| Some((callee, modules[callee].program.start?)));
                for (program, label) in entered.chain(next) {
                    is_settled &= !std::mem::replace(&mut sure[program][label], false);
                }
            }
        }
    }
    let trust = |((module, report), safe): ((&Module, &Report), IndexVec<TripleId, bool>)| {
        let covered = module.program.labels.iter_enumerated().map(|(id, label)| {
            report.labels.get(id).is_some_and(|it| it.coverage == Coverage::Covered)
                && !flow::halts_otherwise(label)
                && label.triples.iter().all(|triple| safe[*triple])
        });
        Trust { covered: covered.collect(), safe }
    };
    modules.iter().zip(report.with_others()).zip(safe).map(trust).collect()
}

/// Whether it computes with reals, whose rounding no proof covers.
fn rounds(module: &Module, id: TripleId) -> bool {
    let (program, triple) = (module.program, &module.program.triples[id]);
    let is_real = |part: &liffig_syntax::Expr| match &part.kind {
        liffig_syntax::ExprKind::Variable(name) => {
            program.variable(name).is_some_and(|it| it.ty.scalar() == Scalar::Real)
        }
        liffig_syntax::ExprKind::Number(digits) => digits.contains('.'),
        liffig_syntax::ExprKind::Call(name, _) => program.def(name).is_some_and(|def| {
            def.parameters.iter().map(|it| it.ty).chain([def.result]).any(|ty| ty.scalar() == Scalar::Real)
        }),
        _ => false,
    };
    module.statements(&triple.commands).iter().any(|statement| {
        let has_reals = |expr: &liffig_module::Expr| {
            expr.ty.scalar() == Scalar::Real
                || expr.source.written().is_some_and(|it| program.reached([&it]).any(is_real))
        };
        evaluated(statement).into_iter().any(has_reals)
    })
}
