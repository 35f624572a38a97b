//! What each variable is to whoever starts the program: an input, a local, or only a name in assertions.

use liffig_syntax::{Body, End, IndexVec, Label, LabelId, Name, Program, Triple, Type, Variable};

use crate::uses::{self, Names};

pub struct Flow {
    /// Commands need their values.
    pub read: Names,
    pub written: Names,
    /// A run cannot start without these.
    pub required: Names,
    /// The required ones, those that some path reads before it sets them, and arrays that are stored into.
    pub inputs: Names,
    /// For each label, what every path to it has set. `None` where no path leads.
    set_at: IndexVec<LabelId, Option<Names>>,
}

impl Flow {
    pub fn new(program: &Program, start: LabelId) -> Flow {
        let commands = || program.triples.iter().flat_map(uses::executed);
        let read: Names = commands().flat_map(|command| uses::reads(program, command)).collect();
        let written: Names = commands().flat_map(uses::writes).cloned().collect();
        let at_start = uses::variables(program, &program.labels[start].assertion);
        let is_required = |variable: &&Variable| {
            let name = &variable.name;
            match (written.contains(name), variable.ty) {
                (false, _) => read.contains(name),
                (true, Type::Array(_) | Type::Matrix(_)) => read.contains(name) && at_start.contains(name),
                (true, Type::Scalar(_)) => at_start.contains(name),
            }
        };
        let required: Names = program.variables.iter().filter(is_required).map(|v| v.name.clone()).collect();
        let arrays = program.variables.iter().filter(|v| is_array(v) && written.contains(&v.name));
        let mut inputs: Names = arrays.map(|array| array.name.clone()).chain(required.clone()).collect();
        let set_at = set_on_every_path(program, start, inputs.clone());
        for triple in &program.triples {
            let Some(mut set) = triple.source.and_then(|source| set_at[source].clone()) else { continue };
            for command in uses::executed(triple) {
                inputs.extend(uses::reads(program, command).difference(&set).cloned());
                set.extend(uses::writes(command).into_iter().cloned());
            }
        }
        Flow { read, written, required, inputs, set_at }
    }

    /// The arrays that start as zeros unless they are given.
    pub fn cleared(&self, program: &Program) -> Names {
        let optional = self.inputs.difference(&self.required);
        optional.filter(|name| program.variable(name).is_some_and(is_array)).cloned().collect()
    }

    pub fn is_set_at(&self, label: LabelId, name: &Name) -> bool {
        self.set_at[label].as_ref().is_none_or(|set| set.contains(name))
    }

    /// Whether `name` has a value however the program halts.
    pub fn is_set_at_every_halt(&self, program: &Program, name: &Name) -> bool {
        let sets = |triple: &Triple| triple.commands.iter().flat_map(uses::writes).any(|other| other == name);
        program.labels.iter_enumerated().filter(|(id, _)| !self.is_set_at(*id, name)).all(|(_, label)| {
            let triples = label.triples.iter().map(|triple| &program.triples[*triple]);
            !halts_otherwise(label) && triples.filter(|triple| triple.end == End::Return).all(sets)
        })
    }
}

fn set_on_every_path(
    program: &Program,
    start: LabelId,
    initially: Names,
) -> IndexVec<LabelId, Option<Names>> {
    let mut set_at = program.per_label(None);
    set_at[start] = Some(initially);
    let mut changed = std::collections::BTreeSet::from([start]);
    while let Some(label) = changed.pop_first() {
        for triple in program.labels[label].triples.iter().map(|triple| &program.triples[*triple]) {
            let (End::Goto(target, _), false) = (triple.end, triple.has_hole()) else { continue };
            let mut set: Names = set_at[label].clone().unwrap_or_default();
            set.extend(triple.commands.iter().flat_map(uses::writes).cloned());
            if let Some(by_other_paths) = &set_at[target] {
                set = &set & by_other_paths;
            }
            if set_at[target].as_ref() != Some(&set) {
                set_at[target] = Some(set);
                changed.insert(target);
            }
        }
    }
    set_at
}

pub fn is_array(variable: &Variable) -> bool {
    variable.ty.is_array()
}

pub fn halts_on_arrival(label: &Label) -> bool {
    label.is_halt && label.triples.is_empty() && !matches!(label.body, Body::Hole(_))
}

/// Whether a run halts here when no triple is enabled.
pub fn halts_otherwise(label: &Label) -> bool {
    halts_on_arrival(label) || matches!(label.body, Body::Return(_))
}

/// The label at which the `return` that ends `triple` is said to halt.
pub fn returns_at(program: &Program, triple: &Triple) -> Option<LabelId> {
    program.target(triple).or(triple.source)
}

/// A program that prints has standard output to itself; the final state of any other is its output.
pub fn prints(program: &Program) -> bool {
    let mut commands = program.triples.iter().flat_map(uses::executed);
    let may_print = |call: &liffig_syntax::Call| {
        program.callees.get(call.callee).and_then(|it| it.procedure.as_ref()).is_some_and(|it| it.may_print)
    };
    commands.any(|command| matches!(command.kind, liffig_syntax::CommandKind::Print(_)))
        || program.calls().any(may_print)
}

/// Labels that no triple leaves or enters, other than the start and the halts, only name an assertion.
pub fn mere_names(program: &Program) -> IndexVec<LabelId, bool> {
    let mut is_name = program.per_label(false);
    for label in &program.labels {
        label.assertion.walk(&mut |part| {
            if let liffig_syntax::ExprKind::Label(named) = part.kind {
                let label = &program.labels[named];
                is_name[named] = label.triples.is_empty() && label.body == Body::Absent && !label.is_halt;
            }
        });
    }
    for label in program.triples.iter().filter_map(|triple| program.target(triple)).chain(program.start) {
        is_name[label] = false;
    }
    is_name
}
