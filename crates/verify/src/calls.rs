//! The verdict on a whole file, and the measures by which its procedures' recursions end.
//!
//! An endless chain of calls stays in the end within one strongly connected group of procedures. No call there raises
//! the measure, every cycle has one that lowers it, and it cannot be lowered for ever.

use liffig_logic::{Sort, Term};
use liffig_semantics::{StepKind, Translation, Updates};
use liffig_syntax::{ProcId, Program};
use petgraph::algo::{is_cyclic_directed, kosaraju_scc};
use petgraph::graphmap::DiGraphMap;

use crate::decide::decide_certified;
use crate::{Decided, Obligation, Prover, Purpose, Ruling, Verdict};

/// A call within a group. `caller` and `callee` are positions there.
pub struct Site {
    pub caller: usize,
    pub callee: usize,
    entry: Updates,
    /// What is known when the call is made. It has no goal yet.
    pub known: Obligation,
}

/// For each member of a group, lexicographic components in terms of its inputs; and the sites at which they fall.
#[derive(Clone)]
pub struct Descent {
    pub measures: Vec<Vec<Term>>,
    pub falls: Vec<bool>,
}

/// Only [`check`] makes one.
pub struct Checked {
    group: Vec<ProcId>,
    /// With the procedure in whose theory each stands.
    pub decided: Vec<(ProcId, Decided)>,
}

/// The procedures that call themselves, or one another.
pub fn groups(file: &Program) -> Vec<Vec<ProcId>> {
    let calls = file.with_others().flat_map(|caller| caller.calls().map(|call| (caller.id, call.callee)));
    let graph: DiGraphMap<ProcId, ()> = calls.collect();
    let mut groups = kosaraju_scc(&graph);
    groups.retain(|group| group.len() > 1 || graph.contains_edge(group[0], group[0]));
    groups.iter_mut().for_each(|group| group.sort_unstable());
    groups
}

pub fn sites(members: &[&Translation]) -> Vec<Site> {
    let mut sites = Vec::new();
    for (caller, translation) in members.iter().enumerate() {
        let program = translation.program;
        for (id, triple) in program.triples.iter_enumerated() {
            let mut premise = triple.source.map_or_else(Vec::new, |label| translation.premise(label));
            if triple.source == program.start && !program.restarts() {
                let scalars = translation.initial_values().iter().filter(|(it, _)| it.sort().is_number());
                premise.extend(scalars.map(|(variable, initial)| variable.equals(initial)));
            }
            let mut facts = Vec::new();
            for step in translation.path(triple).steps {
                if let StepKind::Call(call) = &step.kind
                    && let Some(callee) = members.iter().position(|it| it.program.id == call.callee)
                {
                    let known = Obligation::new(Purpose::Ranks, facts.clone(), Term::bool(false));
                    let known = Obligation {
                        premise: premise.clone(),
                        label: triple.source,
                        triple: Some(id),
                        span: step.span,
                        ..known
                    };
                    sites.push(Site { caller, callee, entry: call.entry.clone(), known });
                }
                facts.extend(step.fact());
            }
        }
    }
    sites
}

impl Site {
    /// That the callee's measure is less than the caller's was at its start, or else no greater.
    pub fn obligation(&self, members: &[&Translation], measures: &[Vec<Term>], falls: bool) -> Obligation {
        let (before, after) = (&measures[self.caller], &measures[self.callee]);
        let is_given = |variable: &Term| self.entry.iter().any(|(other, _)| other == variable);
        let fits = before.len() == after.len()
            && before.iter().chain(after).all(|it| it.sort() == Sort::Int)
            && Term::free_variables(after).iter().all(is_given);
        let goal = before.iter().zip(after).rev().fold(Term::bool(!falls), |later, (before, after)| {
            let (before, after) = (members[self.caller].initially(before), after.substitute(&self.entry));
            Term::int(-1).le(&before).and(&after.lt(&before)).or(&after.le(&before).and(&later))
        });
        Obligation { goal: if fits { goal } else { Term::bool(false) }, ..self.known.clone() }
    }
}

pub fn falls_on_each_cycle(sites: &[Site], falls: &[bool]) -> bool {
    let level = sites.iter().zip(falls).filter(|(_, falls)| !**falls);
    !is_cyclic_directed(&level.map(|(site, _)| (site.caller, site.callee)).collect::<DiGraphMap<_, ()>>())
}

/// `None` if some cycle has no call at which the measure is said to fall.
pub fn check(members: &[&Translation], descent: &Descent, prover: &mut Prover) -> Option<Checked> {
    let sites = sites(members);
    let fits = descent.falls.len() == sites.len() && descent.measures.len() == members.len();
    (fits && falls_on_each_cycle(&sites, &descent.falls)).then(|| {
        let decide = |(site, falls): (&Site, &bool)| {
            let obligation = site.obligation(members, &descent.measures, *falls);
            let ruling = decide_certified(members[site.caller], prover, &obligation);
            (members[site.caller].program.id, Decided { obligation, ruling })
        };
        let group = members.iter().map(|it| it.program.id).collect();
        Checked { group, decided: sites.iter().zip(&descent.falls).map(decide).collect() }
    })
}

impl Checked {
    pub fn holds(&self) -> bool {
        self.decided.iter().all(|(_, it)| it.ruling == Ruling::Holds)
    }
}

/// The verdict on a file, and whether it terminates, from the same of each of its programs.
pub fn conclusion(file: &Program, parts: &[(Verdict, bool)], recursions: &[Checked]) -> (Verdict, bool) {
    let has = |verdict| parts.iter().any(|(other, _)| *other == verdict);
    let is_whole = parts.len() == file.callees.len().max(1);
    let verdict = match (has(Verdict::Failed), has(Verdict::Partial) || !is_whole) {
        (true, _) => Verdict::Failed,
        (false, true) => Verdict::Partial,
        (false, false) => Verdict::Proved,
    };
    let ends = |group: &Vec<ProcId>| recursions.iter().any(|it| it.group == *group && it.holds());
    (
        verdict,
        verdict == Verdict::Proved && parts.iter().all(|(_, ends)| *ends) && groups(file).iter().all(ends),
    )
}
