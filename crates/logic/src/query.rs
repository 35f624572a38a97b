//! The one question that is ever asked: can these formulas hold together?

use std::collections::BTreeMap;

use crate::{Evaluator, Fingerprint, Name, Op, State, Term, fingerprint};

/// The functions that terms may apply.
#[derive(Clone, Debug, Default)]
pub struct Theory {
    functions: BTreeMap<Name, Function>,
    /// Formulas that have been proved.
    lemmas: Vec<Term>,
    /// The functions of which a law says all that their recursion does.
    closed: Vec<Name>,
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

    /// Provers may assume it from now on. No model is asked to fit it, since it is true.
    pub fn add_lemma(&mut self, lemma: Term) {
        self.fingerprint = fingerprint([self.fingerprint, lemma.fingerprint()]);
        self.lemmas.push(lemma);
    }

    pub fn lemmas(&self) -> &[Term] {
        &self.lemmas
    }

    pub(crate) fn has_closed_form(&self, name: &Name) -> bool {
        self.closed.contains(name)
    }

    pub(crate) fn has_closed_forms(&self) -> bool {
        !self.closed.is_empty()
    }

    /// If the lemma is about a defined function at all arguments, makes it part of that function's own lemma. It may
    /// call only what lies below the function, so that laws do not bring in calls without end.
    pub(crate) fn adopt_as_law(&mut self, lemma: &Term) -> bool {
        let Some((name, law, is_closed)) = self.as_law(lemma) else { return false };
        if let Some(Function { meaning: Meaning::Defined { lemma, .. }, .. }) = self.functions.get_mut(&name)
        {
            *lemma = lemma.and(&law);
        }
        self.closed.extend(is_closed.then_some(name));
        true
    }

    fn as_law(&self, lemma: &Term) -> Option<(Name, Term, bool)> {
        let (Op::Forall, [variables @ .., claim]) = lemma.parts() else { return None };
        let mut calls = Vec::new();
        claim.walk(&mut |part| calls.extend(matches!(part.op(), Op::Apply(_)).then_some(part)));
        let is_general = |call: &Term| {
            call.args().len() == variables.len() && variables.iter().all(|it| call.args().contains(it))
        };
        let call = *calls.iter().find(|call| is_general(call))?;
        let Op::Apply(name) = call.op() else { return None };
        let Function { head, meaning: Meaning::Defined { body, .. } } = self.function(name)? else {
            return None;
        };
        let reaches =
            |from: &Term, to: &Term| self.used_by([from]).iter().any(|(_, it)| it.head.op() == to.op());
        let is_below = |other: &&Term| *other == call || (reaches(body, other) && !reaches(other, call));
        (calls.iter().all(is_below) && Term::free_variables([lemma]).is_empty()).then_some(())?;
        let is_closed = matches!(claim.disjuncts().last()?.parts(), (Op::Eq, [left, right])
if left == call && right.any(&mut |part| part.is_fold() || part.as_quantified().is_some()));
        let renaming: Vec<_> = call.args().iter().cloned().zip(head.args().iter().cloned()).collect();
        Some((name.clone(), claim.substitute(&renaming), is_closed))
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
