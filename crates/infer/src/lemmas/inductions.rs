//! Proposes inductions for a lemma: on what a `def` in it recurses on, on the length of a range, or on an integer.

use itertools::Itertools;
use liffig_logic::builtin::constant_difference;
use liffig_logic::{Op, Sort, Term};
use liffig_verify::lemmas::{Induction, Lemma};

use crate::Admitted;

const MOST_MEASURES: usize = 8;

type Changes = Vec<(Term, Term)>;

/// The likeliest first. A few instances are cheaper to use than a hypothesis about all smaller values.
pub(super) fn inductions(admitted: &Admitted, lemma: &Lemma) -> Vec<Induction> {
    let variables = lemma.variables();
    let known = Term::free_variables([lemma.claim()]);
    let (mut measures, steps) = recursions(admitted, lemma);
    measures.extend(lengths(lemma).into_iter().map(|length| vec![length]));
    measures.retain(|measure| {
        let own = Term::free_variables(measure);
        own.iter().all(|it| known.contains(it))
            && own.iter().any(|it| variables.contains(it))
            && measure.iter().all(|it| it.sort() == Sort::Int)
    });
    let mut distinct: Vec<Vec<Term>> = Vec::new();
    for measure in measures {
        // Of two that differ by a constant, the greater reaches further down.
        let alike = distinct.iter_mut().find_map(|other| match (&measure[..], &other[..]) {
            ([new], [old]) => Some((constant_difference(new, old)?.is_positive(), other)),
            _ => (measure == *other).then_some((false, other)),
        });
        match alike {
            Some((true, other)) => *other = measure,
            Some((false, _)) => {}
            None => distinct.push(measure),
        }
    }
    distinct.truncate(MOST_MEASURES);

    let values = |changes: &Changes| variables.iter().map(|it| it.substitute(changes)).collect_vec();
    let freed = |is_freed: &dyn Fn(&Term) -> bool| -> Changes {
        variables.iter().filter(|it| is_freed(it)).map(|it| (it.clone(), Lemma::any(it))).collect()
    };
    let by_kind = distinct.iter().map(|measure| {
        let is_measured =
            |variable: &Term| variable.sort() == Sort::Int && measure.iter().any(|it| it.contains(variable));
        let near: Vec<Changes> =
            variables.iter().filter(|it| is_measured(it)).filter_map(|it| neighbour(it, measure)).collect();
        let others = freed(&|it| !it.sort().is_array() && !is_measured(it));
        [
            steps.iter().chain(&near).map(values).unique().collect_vec(),
            near.iter().map(|changes| values(&[&changes[..], &others].concat())).collect(),
            vec![values(&freed(&is_measured))],
            vec![values(&freed(&|it| !it.sort().is_array()))],
        ]
        .map(|hypotheses| Induction { measure: measure.clone(), hypotheses })
    });
    let by_kind = by_kind.collect_vec();
    let mut all: Vec<Induction> = Vec::new();
    for induction in (0..4).flat_map(|kind| by_kind.iter().map(move |kinds| &kinds[kind])) {
        if !induction.hypotheses.is_empty() && !all.contains(induction) {
            all.push(induction.clone());
        }
    }
    all
}

/// The step of one that lowers a measure.
fn neighbour(variable: &Term, measure: &[Term]) -> Option<Changes> {
    let mut both = [-1, 1].into_iter().map(|by| vec![(variable.clone(), variable.offset(by))]);
    both.find(|change| {
        measure
            .iter()
            .any(|it| constant_difference(&it.substitute(change), it).is_none_or(|by| by.is_negative()))
    })
}

/// For the calls in the claim: the measures by which they end, and what their own calls make of the variables.
fn recursions(admitted: &Admitted, lemma: &Lemma) -> (Vec<Vec<Term>>, Vec<Changes>) {
    let (mut measures, mut steps) = (Vec::new(), Vec::new());
    let known = Term::free_variables([lemma.claim()]);
    let groups = admitted.translation.recursions().iter().zip(&admitted.measures);
    for (member, measure) in
        groups.flat_map(|(group, measure)| group.members.iter().map(move |it| (it, measure)))
    {
        lemma.claim().walk(&mut |call| {
            if call.op() != member.head.op() {
                return;
            }
            let arguments = member.arguments_of(call);
            measures.push(measure.iter().map(|it| it.substitute(&arguments).offset(1)).collect());
            steps.extend(member.calls.iter().map(|inner| {
                let pairs = call
                    .args()
                    .iter()
                    .zip(inner.term.args())
                    .filter(|(own, _)| lemma.variables().contains(own));
                pairs.map(|(own, next)| (own.clone(), next.substitute(&arguments))).collect::<Changes>()
            }));
        });
    }
    steps.retain(|step| {
        step.iter().any(|(own, next)| own != next)
            && Term::free_variables(step.iter().map(|(_, next)| next)).iter().all(|it| known.contains(it))
    });
    (measures, steps)
}

/// Of the ranges of folds, of the gaps in the premises' comparisons, and the integers themselves.
fn lengths(lemma: &Lemma) -> Vec<Term> {
    let mut lengths = Vec::new();
    lemma
        .claim()
        .walk(&mut |part| lengths.extend(part.as_fold().map(|fold| fold.high.minus(fold.low).offset(1))));
    for premise in (!lemma.claim()).conjuncts() {
        if let (Op::Le | Op::Lt, [a, b]) = premise.parts()
            && !premise.any(&mut |part| matches!(part.op(), Op::Apply(_) | Op::Select | Op::Fold(..)))
        {
            lengths.push(b.minus(a));
        }
    }
    lengths.extend(lemma.variables().iter().filter(|it| it.sort() == Sort::Int).map(|it| it.offset(1)));
    lengths
}
