//! Reads through a long run of stores. Its parts have names, `v = store(store(u, …), …)`, and a read of a cell whose index
//! differs from each stored one by a constant is replaced by the value that it finds. A name that then occurs nowhere else
//! goes with its definition. Both keep the facts sat exactly if they were.

use rustc_hash::FxHashMap;

use super::Prepared;
use crate::builtin::Atoms;
use crate::{Op, Term};

/// A shorter definition is substituted whole.
const SHORTEST_RUN: usize = 100;

fn definition(fact: &Term) -> Option<(&Term, &Term)> {
    let (Op::Eq, [name, value]) = fact.parts() else { return None };
    (name.as_variable().is_some()
        && *value.op() == Op::Store
        && value.size() > SHORTEST_RUN
        && !value.contains(name))
    .then_some((name, value))
}

struct Reader<'a> {
    /// Each with its position, and a read follows only ever earlier ones.
    definitions: FxHashMap<&'a Term, (usize, &'a Term)>,
    atoms: Atoms,
}

impl Reader<'_> {
    fn simplified(&mut self, term: &Term) -> Term {
        // A bound variable may have the name of a free one.
        let term = if term.as_quantified().is_some() {
            term.clone()
        } else {
            term.map_args(|it| self.simplified(it))
        };
        let (Op::Select, [array, index]) = term.parts() else { return term };
        let (mut array, mut last) = (array, usize::MAX);
        loop {
            match (array.parts(), self.definitions.get(array)) {
                ((Op::Store, [below, at, value]), _) => {
                    match self.atoms.form(at).minus(&self.atoms.form(index)).as_constant() {
                        Some(gap) if gap.is_zero() => return value.clone(),
                        Some(_) => array = below,
                        None => return term.clone(),
                    }
                }
                (_, Some((position, value))) if *position < last => (array, last) = (value, *position),
                _ => return array.select(index),
            }
        }
    }
}

impl Prepared {
    pub(super) fn read_through_stores(&mut self) {
        let facts = self.facts.clone();
        let named = facts
            .iter()
            .enumerate()
            .filter_map(|(position, fact)| definition(fact).map(|(name, value)| (name, (position, value))));
        let mut reader = Reader { definitions: named.collect(), atoms: Atoms::default() };
        if reader.definitions.is_empty() {
            return;
        }
        let (mut kept, mut used) = (Vec::new(), Vec::new());
        let is_its_own = |position: usize, reader: &Reader| {
            definition(&facts[position]).filter(|(name, _)| reader.definitions[name].0 == position)
        };
        let mut simplified: Vec<Term> = facts.clone();
        for position in (0..facts.len()).filter(|it| is_its_own(*it, &reader).is_none()).collect::<Vec<_>>() {
            simplified[position] = reader.simplified(&facts[position]);
            used.push(simplified[position].clone());
        }
        let mut used = Term::free_variables(&used);
        for (position, fact) in simplified.into_iter().enumerate().rev() {
            let is_read_earlier = |name: &Term| {
                facts[..position].iter().any(|it| definition(it).is_some() && it.contains(name))
            };
            match is_its_own(position, &reader) {
                Some((name, value)) if !used.contains(name) && !is_read_earlier(name) => {
                    self.eliminated.push((name.clone(), value.clone()))
                }
                Some(_) => {
                    used.extend(Term::free_variables([&fact]));
                    kept.push(fact);
                }
                None => kept.push(fact),
            }
        }
        self.facts = kept.into_iter().rev().collect();
    }
}
