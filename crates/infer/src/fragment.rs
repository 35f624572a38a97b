//! How hard a formula is, by what it speaks of.

use liffig_logic::{Op, Term};
use liffig_verify::termination::Transition;

/// In one new value. Multiplying out, or splitting into cases, is exponential in these.
const MOST_HARD_OPERATIONS: usize = 6;

/// Each is dearer than the one before to reason with, and to find a model of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fragment {
    Linear,
    Scalars,
    Arrays,
}

impl Fragment {
    pub fn of(term: &Term) -> Fragment {
        if term.any(&mut |part| part.sort().is_array() || part.as_quantified().is_some() || part.is_fold()) {
            Fragment::Arrays
        } else if term.any(&mut |part| part.is_nonlinear() || matches!(part.op(), Op::Apply(_))) {
            Fragment::Scalars
        } else {
            Fragment::Linear
        }
    }
}

/// Whether the long searches about a loop can afford its commands.
pub(crate) fn is_tame(part: &[&Transition]) -> bool {
    let values = part.iter().flat_map(|it| &it.updates).map(|(_, value)| value);
    // A large value has a name, and stands among the facts.
    let named = part.iter().flat_map(|it| {
        it.facts.iter().filter(|fact| fact.args().first().is_some_and(|name| it.unknowns.contains(name)))
    });
    values.filter(|it| !it.sort().is_array()).chain(named).all(|value| {
        let mut hard = 0;
        !value.any(&mut |it| {
            hard += match it.op() {
                Op::Pow => MOST_HARD_OPERATIONS / 2 + 1,
                op => usize::from(it.is_nonlinear() || *op == Op::Ite),
            };
            hard > MOST_HARD_OPERATIONS
        })
    })
}
