//! The one question that is ever asked: can these formulas hold together?

use std::collections::BTreeMap;

use crate::{Evaluator, Fingerprint, Name, Op, State, Term, fingerprint};

/// The functions that terms may apply.
#[derive(Clone, Debug, Default)]
pub struct Theory {
    functions: BTreeMap<Name, Function>,
    fingerprint: Fingerprint,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// The function applied to its parameters, which are variables.
    pub head: Term,
    pub meaning: Meaning,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    /// Any function at all; a state chooses one.
    Uninterpreted,
    /// Some function of which nothing may be assumed, and which no state may choose.
    Withheld,
    /// A recursion that terminates. `lemma` holds of its head for all values of the parameters.
    Defined { body: Term, lemma: Term, frames: Vec<Frame> },
}

/// A function's value does not depend on a `cell` of its array `parameter` where `condition` holds.
#[derive(Clone, Debug)]
pub struct Frame {
    pub parameter: Term,
    /// A variable. The condition speaks of it and of the scalar parameters.
    pub cell: Term,
    pub condition: Term,
}

impl Theory {
    /// Adds a function, or gives it another meaning.
    pub fn define(&mut self, name: Name, function: Function) {
        let meaning = match &function.meaning {
            Meaning::Uninterpreted => vec![0],
            Meaning::Withheld => vec![1],
            Meaning::Defined { body, lemma, frames } => {
                let frames = frames.iter().flat_map(|frame| [&frame.parameter, &frame.condition]);
                [body, lemma].into_iter().chain(frames).map(Term::fingerprint).collect()
            }
        };
        self.fingerprint = fingerprint([self.fingerprint, function.head.fingerprint(), fingerprint(meaning)]);
        self.functions.insert(name, function);
    }

    pub fn function(&self, name: &str) -> Option<&Function> {
        self.functions.get(name)
    }

    /// The functions that these terms apply, directly or through definitions.
    pub fn used_by<'a>(&'a self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<(&'a Name, &'a Function)> {
        let mut used: Vec<(&Name, &Function)> = Vec::new();
        let mut unread: Vec<&Term> =
            if self.functions.is_empty() { Vec::new() } else { terms.into_iter().collect() };
        while let Some(term) = unread.pop() {
            term.walk(&mut |part| {
                if let Op::Apply(name) = part.op()
                    && let Some((name, function)) = self.functions.get_key_value(name)
                    && used.iter().all(|(known, _)| *known != name)
                {
                    used.push((name, function));
                    if let Meaning::Defined { body, .. } = &function.meaning {
                        unread.push(body);
                    }
                }
            });
        }
        used
    }
}

impl Function {
    /// `term`, which speaks of the parameters, as said of these arguments.
    pub(crate) fn at(&self, args: &[Term], term: &Term) -> Term {
        term.substitute(&self.head.args().iter().cloned().zip(args.iter().cloned()).collect::<Vec<_>>())
    }

    /// What a defined function's application to `args` equals.
    pub(crate) fn unfold(&self, args: &[Term]) -> Option<Term> {
        let Meaning::Defined { body, .. } = &self.meaning else { return None };
        Some(self.at(args, body))
    }

    /// What induction has shown of an application: its law, and that writes to unread cells leave it alone.
    pub(crate) fn laws(&self, call: &Term) -> Vec<Term> {
        let Meaning::Defined { lemma, frames, .. } = &self.meaning else { return Vec::new() };
        let frames = frames.iter().filter_map(|Frame { parameter, cell, condition }| {
            let position = self.head.args().iter().position(|other| other == parameter)?;
            let (Op::Store, [below, index, _]) = call.args()[position].parts() else { return None };
            let mut args = call.args().to_vec();
            args[position] = below.clone();
            let is_unread = self.at(&args, condition).substitute(&[(cell.clone(), index.clone())]);
            Some(is_unread.implies(&call.equals(&call.rebuild(args))))
        });
        frames.chain([self.at(call.args(), lemma)]).filter(|law| law.as_bool() != Some(true)).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Query<'a> {
    pub theory: &'a Theory,
    pub facts: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Unsat,
    /// The evaluator has confirmed every fact in this state.
    Sat(State),
    /// The solver vouches for a state that the evaluator could not confirm, such as an irrational one.
    Unconfirmed,
    Unknown,
}

impl Query<'_> {
    pub fn fingerprint(&self) -> Fingerprint {
        fingerprint(std::iter::once(self.theory.fingerprint).chain(self.facts.iter().map(Term::fingerprint)))
    }

    /// The only way in which a state becomes an answer.
    pub fn confirm(&self, state: State) -> Answer {
        let mut evaluator = Evaluator::new(self.theory, &state);
        let holds = self.facts.iter().all(|fact| evaluator.truth(fact) == Ok(true));
        if holds { Answer::Sat(state) } else { Answer::Unknown }
    }
}
