//! Fills every hole and gap of a file.

use liffig_check::{Report, check};
use liffig_syntax::{Program, parse};
use liffig_verify::{Effort, Prover};

use crate::openings::{Opening, openings};
use crate::search::{Reached, Search};

/// Each may leave new holes, so their number is bounded apart from the file's.
const MOST_FILLED: usize = 200;

pub struct Derived {
    pub text: String,
    /// How far the search got with each hole that is left.
    pub notes: Vec<String>,
}

/// What it writes is proved, but only a check of the result says whether all is.
pub fn derive(text: &str, prover: &mut Prover, progress: &dyn Fn(&str)) -> Derived {
    let mut derived = Derived { text: text.to_owned(), notes: Vec::new() };
    if parse(text).has_errors() {
        derived.notes.push("Nothing is derived while the file has errors.".to_owned());
        return derived;
    }
    // By program and label: how many of the openings there were given up.
    let mut given_up: Vec<(usize, String)> = Vec::new();
    for _ in (0..MOST_FILLED).take_while(|_| !(prover.cancelled)()) {
        let file = parse(&derived.text);
        let report = check(&file, &mut prover.at_most(Effort::Brief), None);
        let Some((position, program, opening)) = next_opening(&file, &report, &given_up) else { break };
        let label = program.labels[opening.label].name.to_string();
        let mut search = Search::new(prover, progress);
        match opening
            .prepared(program)
            .map_or(Reached::Nothing, |(prepared, hole)| search.finish(&prepared, hole, 0))
        {
            Reached::End(text) => derived.text = text,
            Reached::Invariant(proposal) => {
                derived.notes.push(search.shortfall(&proposal.label));
                derived.text = proposal.program.text.to_string();
                given_up.push((position, proposal.label));
            }
            Reached::Nothing => {
                derived.notes.push(search.shortfall(&label));
                given_up.push((position, label));
            }
        }
    }
    derived
}

/// The last procedure comes first: a call can be tried only of one that is finished, and helpers tend to stand below.
fn next_opening<'a>(
    file: &'a Program,
    report: &Report,
    given_up: &[(usize, String)],
) -> Option<(usize, &'a Program, Opening)> {
    let parts: Vec<_> = file.with_others().zip(report.with_others()).enumerate().collect();
    parts.into_iter().rev().find_map(|(position, (program, report))| {
        let mut skipped = given_up.iter().filter(|it| it.0 == position).map(|it| &it.1).collect::<Vec<_>>();
        let is_new = |opening: &Opening| {
            let earlier = skipped.iter().position(|it| ***it == *program.labels[opening.label].name);
            earlier.map(|it| skipped.remove(it)).is_none()
        };
        Some((position, program, openings(program, report).into_iter().find(is_new)?))
    })
}
