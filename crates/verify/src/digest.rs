//! Fingerprints of the parts of a program, by what they say and not by where they stand.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use liffig_logic::{Fingerprint, Term, fingerprint, fingerprint_of_bytes};
use liffig_syntax::{CommandKind, Expr, ExprKind, IndexVec, LabelId, ProcId, Program, Variable};
use rustc_hash::FxHashMap;

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        fingerprint_of_bytes(&self.0) as u64
    }
}

struct Digester<'p> {
    program: &'p Program,
    variables: FxHashMap<&'p str, &'p Variable>,
    assertions: IndexVec<LabelId, Option<Fingerprint>>,
    contracts: FxHashMap<ProcId, Fingerprint>,
    bytes: Bytes,
}

/// For each label, a fingerprint of all the text on which the checks of its block depend.
pub(super) fn block_digests(program: &Program, lemmas: &[Term]) -> IndexVec<LabelId, Fingerprint> {
    let mut digester = Digester::new(program);
    let shared =
        fingerprint(lemmas.iter().map(Term::fingerprint).chain([digester.digest(Digester::background)]));
    program.labels.indices().map(|label| digester.digest(|digester| digester.block(shared, label))).collect()
}

/// Of all that a caller sees of a procedure.
fn contract_digest(program: &Program) -> Fingerprint {
    Digester::new(program).digest(|digester| {
        digester.background();
        digester.put(program.halt.is_some());
        program.halt.into_iter().for_each(|halt| digester.assertion(halt));
        for procedure in program.procedure.iter() {
            digester.put((procedure.may_print, procedure.parameters.len()));
            for parameter in &procedure.parameters {
                digester.put(parameter.is_written);
                digester.expr(&Expr::variable(&parameter.name));
            }
        }
    })
}

impl<'p> Digester<'p> {
    fn new(program: &'p Program) -> Digester<'p> {
        let variables = program.variables.iter().map(|variable| (&*variable.name, variable)).collect();
        Digester {
            program,
            variables,
            assertions: program.per_label(None),
            contracts: FxHashMap::default(),
            bytes: Bytes::default(),
        }
    }

    fn digest(&mut self, write: impl FnOnce(&mut Self)) -> Fingerprint {
        let start = self.bytes.0.len();
        write(self);
        let digest = fingerprint_of_bytes(&self.bytes.0[start..]);
        self.bytes.0.truncate(start);
        digest
    }

    fn put(&mut self, value: impl Hash) {
        value.hash(&mut self.bytes);
    }

    /// Allocated ranges are part of the start assertion.
    fn background(&mut self) {
        let program = self.program;
        program.start.into_iter().for_each(|start| self.assertion(start));
        self.put((program.axioms.len(), program.defs.len()));
        program.axioms.iter().for_each(|axiom| self.expr(&axiom.formula));
        for def in &program.defs {
            self.put((&def.name, def.result, def.is_const, def.parameters.len(), def.body.is_some()));
            def.parameters.iter().for_each(|parameter| self.put((&parameter.name, parameter.ty)));
            def.body.iter().for_each(|body| self.expr(body));
        }
    }

    fn block(&mut self, shared: Fingerprint, id: LabelId) {
        let (program, label) = (self.program, &self.program.labels[id]);
        let measure = label.decreases.as_ref().map_or(&[][..], |decreases| &decreases.measure);
        self.put((shared, discriminant(&label.body), label.is_halt, label.is_broken, measure.len()));
        self.put(program.is_at_outset(id));
        self.assertion(id);
        measure.iter().for_each(|component| self.expr(component));
        for triple in label.triples.iter().map(|triple| &program.triples[*triple]) {
            let target = program.target(triple);
            self.put((discriminant(&triple.end), triple.is_broken, target.is_some(), triple.commands.len()));
            target.into_iter().for_each(|target| self.assertion(target));
            for command in &triple.commands {
                let count = if let CommandKind::Assign(pairs) = &command.kind { pairs.len() } else { 0 };
                self.put((discriminant(&command.kind), count));
                command.for_each_expr(|expr| self.expr(expr));
                self.put(u8::MAX);
                if let CommandKind::Call(call) = &command.kind {
                    let contract = *self
                        .contracts
                        .entry(call.callee)
                        .or_insert_with(|| contract_digest(&program.callees[call.callee]));
                    self.put(contract);
                }
            }
        }
    }

    fn assertion(&mut self, label: LabelId) {
        let assertion = &self.program.labels[label].assertion;
        let digest =
            self.assertions[label].unwrap_or_else(|| self.digest(|digester| digester.expr(assertion)));
        self.assertions[label] = Some(digest);
        self.put(digest);
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        self.put(discriminant(&expr.kind));
        match &expr.kind {
            Variable(name) => self.put((
                name,
                self.variables.get(&**name).map(|it| (it.ty, it.width, it.is_assigned, it.may_be_assigned)),
            )),
            Number(text) => self.put((text, self.program.is_open_end(expr))),
            Bound(text) | Call(text, _) | Prose(text) => self.put(text),
            Bool(truth) => self.put(truth),
            Label(label) => self.assertion(*label),
            Binary(op, ..) => self.put(op),
            Builtin(builtin, _) => self.put(builtin),
            Compare(_, rest) => {
                self.put(rest.len());
                rest.iter().for_each(|(comparison, _)| self.put(comparison));
            }
            Segment(segment) => self.put((segment.low_open, segment.high_open)),
            Quantified(it) => self.put(it.quantifier),
            Aggregate(it) => self.put(it.quantifier),
            SegmentAggregate(op, _) => self.put(op),
            Negate(_) | Not(_) | And(_) | Or(_) | Conditional(..) | Index(..) | Pair(..) | Allocated(_)
            | InRange(..) | InSegment(..) | Sorted(_) | Old(_) | Permutation(..) | OnlyElements(..)
            | Printed(_) | Remark(_) | Hole | Error => {}
        }
        self.put(expr.binders().len());
        expr.binders().iter().for_each(|binder| self.put((&binder.name, binder.ty)));
        expr.for_each_child(|child| self.expr(child));
        // No kind of expression starts with this, so the list of children is closed.
        self.put(u8::MAX);
    }
}
