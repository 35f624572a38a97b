//! The one question that is ever asked: can these formulas hold together?

use std::collections::BTreeMap;

use crate::{Evaluator, Fingerprint, Name, Number, State, Term, fingerprint};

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
    /// A recursion that terminates, and a bound that its values are shown to keep.
    Defined { body: Term, at_least: Option<Number> },
}

impl Theory {
    /// Adds a function, or gives it another meaning.
    pub fn define(&mut self, name: Name, function: Function) {
        let meaning = match &function.meaning {
            Meaning::Uninterpreted => vec![0],
            Meaning::Withheld => vec![1],
            Meaning::Defined { body, at_least } => {
                let bound =
                    at_least.iter().map(|bound| Term::number(bound.clone(), body.sort()).fingerprint());
                std::iter::once(body.fingerprint()).chain(bound).collect()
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
                if let crate::Op::Apply(name) = part.op()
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
    /// What a defined function's application to `args` equals.
    pub(crate) fn unfold(&self, args: &[Term]) -> Option<Term> {
        let Meaning::Defined { body, .. } = &self.meaning else { return None };
        Some(body.substitute(&self.head.args().iter().cloned().zip(args.iter().cloned()).collect::<Vec<_>>()))
    }
}

#[derive(Clone, Debug)]
pub struct Query<'a> {
    pub theory: &'a Theory,
    pub facts: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Impossible,
    /// The evaluator has confirmed every fact in this state.
    Possible(State),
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
        if holds { Answer::Possible(state) } else { Answer::Unknown }
    }
}
