//! A query as it stands, in standard SMT-LIB, for a second opinion.
//!
//! Nothing is rewritten, so no fault of `prepare` or of the built-in procedure can reach the text. All that is added
//! is the fixed laws in `laws.smt2`, the law of neighbours, the laws of folds, and the lemmas of the theory, whose proofs are the caller's.

use super::{Limits, Reply, Session, print};
use crate::builtin::constant_difference;
use crate::prepare::{Informed, skolemised};
use crate::{Answer, Function, Meaning, Op, Query, Solver, SolverError, Sort, Term};

const LAWS: &str = include_str!("laws.smt2");
const PLACEHOLDERS: [&str; 5] = ["@E", "@e", "@A", "@0", "@1"];
const ELEMENTS: [[&str; 5]; 3] =
    [["Int", "i", "I", "0", "1"], ["Real", "r", "R", "0.0", "1.0"], ["Bool", "b", "B", "", ""]];

pub struct Plain<'a> {
    query: &'a Query<'a>,
    /// Declarations and assertions that are unsatisfiable only if the query is.
    pub text: String,
    /// They are also satisfiable only if it is: no function has laws that say less than all of it.
    is_exact: bool,
}

impl<'a> Plain<'a> {
    pub fn new(query: &'a Query<'a>) -> Plain<'a> {
        let informed = Informed::new(query);
        let Query { theory, facts: stated } =
            informed.as_ref().map_or_else(|| query.clone(), Informed::query);
        let mut defined = theory.used_by(&stated);
        defined.retain(|(_, function)| matches!(function.meaning, Meaning::Defined { .. }));
        let mut facts: Vec<Term> = defined.iter().flat_map(|(_, function)| lemmas(function)).collect();
        for fact in &stated {
            fact.walk(&mut |part| facts.extend(neighbours(part).filter(|law| !facts.contains(law))));
        }
        let has_folds = stated.iter().any(|fact| fact.any(&mut Term::is_fold));
        facts.extend(stated.iter().map(|fact| if has_folds { skolemised(fact) } else { fact.clone() }));
        let text = print::script(theory, &facts);
        let laws = laws(&text);
        Plain {
            query,
            is_exact: laws.is_empty()
                && defined.is_empty()
                && !has_folds
                && !text.contains("($pair ")
                && informed.is_none(),
            text: text + &laws,
        }
    }

    /// The solver's word. Its `sat` is `Unconfirmed` where the text is exact, and otherwise says nothing.
    pub fn ask(&self, solver: &mut dyn Solver, limits: Limits) -> Result<Answer, SolverError> {
        Ok(match (Session { query: self.query, solver, limits }).check_script(&self.text)? {
            Reply::Unsat => Answer::Unsat,
            Reply::Sat if self.is_exact => Answer::Unconfirmed,
            Reply::Sat | Reply::Unknown => Answer::Unknown,
        })
    }
}

/// The sections of [`LAWS`] whose symbols are in `script`.
fn laws(script: &str) -> String {
    let sections = LAWS.split("\n;; ").skip(1).flat_map(|section| {
        let fill = |text: String, (placeholder, word)| text.replace(placeholder, word);
        ELEMENTS.map(|words| PLACEHOLDERS.into_iter().zip(words).fold(section.to_owned(), fill))
    });
    let wanted = sections.filter_map(|section| {
        let (symbol, laws) = section.split_once('\n')?;
        script.contains(symbol).then(|| laws.to_owned())
    });
    wanted.collect()
}

/// What induction has shown of a function, for all arguments and for all writes to its arrays.
fn lemmas(function: &Function) -> Vec<Term> {
    let head = &function.head;
    let after_a_write = head.args().iter().filter_map(|array| {
        let (index, element) = array.sort().array_parts()?;
        let written = array.store(&Term::variable("#index", index), &Term::variable("#value", element));
        Some(head.substitute(&[(array.clone(), written)]))
    });
    let calls = std::iter::once(head.clone()).chain(after_a_write);
    let laws = calls.flat_map(|call| function.laws(&call));
    laws.map(|law| Term::forall(Term::free_variables([&law]), &law)).collect()
}

/// An order that holds between all neighbours in a range holds between all pairs there. That is so of any array, any
/// range and any of the orders, so `formula` only says which are of interest, and misreading it does no harm.
fn neighbours(formula: &Term) -> Option<Term> {
    let (Op::Forall, [index, body]) = formula.parts() else { return None };
    let (mut first, mut last, mut claim) = (None, None, None);
    for part in body.disjuncts() {
        let (op @ (Op::Le | Op::Lt | Op::Eq), [left, right]) = part.parts() else { continue };
        match (left.parts(), right.parts()) {
            ((Op::Select, [array, at]), (Op::Select, [same, next])) if array == same => {
                claim = Some((part, array, at, next))
            }
            _ if left == index => first = Some(right.offset(i64::from(*op == Op::Le))),
            _ if right == index => last = Some(left.offset(-i64::from(*op == Op::Le))),
            _ => {}
        }
    }
    let (claim, array, at, next) = claim.filter(|(_, _, at, _)| at.sort() == Sort::Int)?;
    let step = constant_difference(next, at)?.to_i64().filter(|step| matches!(step, 1 | -1))?;
    let in_order =
        |low: &Term, high: &Term| if step == 1 { [low, high] } else { [high, low] }.map(Term::clone);
    let ordered = |i: &Term, j: &Term| claim.rebuild(in_order(i, j).map(|it| array.select(&it)).into());
    let [low, high] = in_order(at, next);
    let (low, high) =
        (low.substitute(&[(index.clone(), first?)]), high.substitute(&[(index.clone(), last?)]));
    let [i, j] = ["#i", "#j"].map(|name| Term::variable(name, Sort::Int));
    let adjacent = low.le(&i).and(&i.lt(&high)).implies(&ordered(&i, &i.offset(1)));
    let pairs = Term::all([low.le(&i), i.lt(&j), j.le(&high)]).implies(&ordered(&i, &j));
    Some(Term::forall(vec![i.clone()], &adjacent).implies(&Term::forall(vec![i, j], &pairs)))
}
