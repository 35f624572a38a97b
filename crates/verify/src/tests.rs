//! Wrong certificates and incomplete ledgers are refused. Each test also gives the right one, which is accepted.

use liffig_logic::{Frame, Sort, State, Term};
use liffig_semantics::{Domain, Paths, Translation};
use liffig_syntax::{LabelId, Program, parse};

use crate::recursion::{Certificate, admit};
use crate::termination::{Argument, Measure, Rank, Reduction, never_ends};
use crate::{Cache, Duty, Effort, NoSolver, Proof, Prover, Verdict};

fn with_prover<T>(text: &str, work: impl FnOnce(&Program, &mut Prover) -> T) -> T {
    let program = parse(text);
    assert!(!program.has_errors(), "{:?}", program.problems);
    let cache = Cache::default();
    work(
        &program,
        &mut Prover { cache: &cache, solver: &mut NoSolver, effort: Effort::Thorough, cancelled: &|| false },
    )
}

fn integer(name: &str) -> Term {
    Term::variable(name, Sort::Int)
}

/// With a 1 for each transition on which the measure is said to fall, and to be bounded.
fn rank(measure: &Term, falls: &[u8], is_bounded: &[u8]) -> Rank {
    let flags = |list: &[u8]| list.iter().map(|flag| *flag == 1).collect();
    Rank { measure: measure.clone().into(), falls: flags(falls), is_bounded: flags(is_bounded) }
}

/// The verdict when each label has the duty given for its position, or is left out.
fn verdict(text: &str, duty: impl Fn(usize) -> Option<Duty>, is_final: bool) -> Verdict {
    with_prover(text, |program, prover| {
        let translation = Translation::new(program);
        let mut proof = Proof::new(&translation, prover);
        for (label, duty) in program.labels.indices().filter_map(|label| Some((label, duty(label.index())?)))
        {
            proof.check_block(label, duty, prover);
        }
        proof.conclusion(is_final).verdict
    })
}

/// Whether a proved program is said to end, given this argument for the first `transitions` of its only loop.
fn ends_given(text: &str, argument: Option<Argument>, transitions: usize) -> bool {
    with_prover(text, |program, prover| {
        let translation = Translation::new(program);
        let mut proof = Proof::new(&translation, prover);
        program.labels.indices().for_each(|label| proof.check_block(label, Duty::Cover, prover));
        let [jumps] = &proof.cycles()[..] else { panic!("not one loop") };
        if let Some(argument) = argument {
            proof.check_loop(&jumps[..transitions.min(jumps.len())], &argument, prover);
        }
        let conclusion = proof.conclusion(true);
        assert_ne!(conclusion.verdict, Verdict::Partial);
        conclusion.terminates
    })
}

fn is_ranked(text: &str, cut_points: Option<&[usize]>, ranks: &[Rank]) -> bool {
    let rounds = cut_points.map(|it| Reduction::Rounds(it.to_vec()));
    let argument =
        Argument::Reductions(rounds.into_iter().chain(ranks.iter().cloned().map(Reduction::Rank)).collect());
    ends_given(text, Some(argument), usize::MAX)
}

/// `A` is label 1 and `B` label 2. The loop's transitions are A to B, B to B, and B to A.
const NESTED: &str = "
S: true
  goto A
A: true
  if i > 0 -> --i; j := 9; goto B
   | i <= 0 -> goto H
  fi
B: true
  if j > 0 -> --j; goto B
   | j <= 0 -> goto A
  fi
H: true
  return
";

#[test]
fn a_block_that_is_missing_from_the_ledger_is_not_proved() {
    assert_eq!(verdict(NESTED, |_| Some(Duty::Cover), true), Verdict::Proved);
    for missing in 0..4 {
        assert_eq!(
            verdict(NESTED, |label| (label != missing).then_some(Duty::Cover), true),
            Verdict::Partial
        );
    }
}

#[test]
fn nothing_is_proved_while_a_block_or_the_check_is_unfinished() {
    assert_eq!(verdict(NESTED, |_| Some(Duty::Cover), false), Verdict::Partial);
    assert_eq!(
        verdict(NESTED, |label| Some(if label == 2 { Duty::Unfinished } else { Duty::Cover }), true),
        Verdict::Partial
    );
}

#[test]
fn a_label_that_a_run_reaches_is_not_just_a_name() {
    let duty = |label| Some(if label == 1 { Duty::JustAName } else { Duty::Cover });
    let going_to = |target: &str| format!("S: x = 1\n  goto {target}\nA: x > 0\nH: A\n  return\n");
    assert_eq!(verdict(&going_to("H"), duty, true), Verdict::Proved);
    assert_eq!(verdict(&going_to("A"), duty, true), Verdict::Partial);
}

#[test]
fn a_false_triple_fails_and_a_gap_is_partial() {
    assert_eq!(verdict(&NESTED.replace("H: true", "H: i = 0"), |_| Some(Duty::Cover), true), Verdict::Failed);
    assert_eq!(verdict(&NESTED.replace("j <= 0", "j < 0"), |_| Some(Duty::Cover), true), Verdict::Partial);
}

#[test]
fn ranks_that_leave_a_cycle_are_refused() {
    let ranks = [rank(&integer("i"), &[1, 0, 0], &[1, 0, 0]), rank(&integer("j"), &[1], &[1])];
    assert!(is_ranked(NESTED, None, &ranks));
    assert!(!is_ranked(NESTED, None, &ranks[..1]));
    assert!(!is_ranked(NESTED, None, &[]));
    assert!(!ends_given(NESTED, None, 0));
}

#[test]
fn a_rank_is_refused_if_any_of_its_claims_is_false() {
    let (i, j) = (integer("i"), integer("j"));
    let (outer, inner) = (rank(&i, &[1, 0, 0], &[1, 0, 0]), rank(&j, &[1], &[1]));
    for (fault, ranks) in [
        ("does not fall", [rank(&i, &[1, 1, 0], &[1, 0, 0]), inner.clone()]),
        ("is not bounded", [outer.clone(), rank(&j.plus(&i), &[1], &[1])]),
        ("rises elsewhere", [rank(&j, &[0, 1, 0], &[0, 1, 0]), rank(&i, &[1, 0], &[1, 0])]),
        ("is said to fall nowhere", [outer.clone(), rank(&j, &[0], &[1])]),
        ("is said to be bounded nowhere", [outer, rank(&j, &[1], &[0])]),
        ("leaves transitions out", [rank(&i, &[1], &[1]), inner]),
    ] {
        assert!(!is_ranked(NESTED, None, &ranks), "the measure {fault}");
    }
}

#[test]
fn cut_points_that_miss_a_cycle_are_refused() {
    let (endless, ranks) = (NESTED.replace("--j", "++j"), [rank(&integer("i"), &[1], &[1])]);
    assert!(is_ranked(&NESTED.replace("--j; goto B", "goto H"), Some(&[1]), &ranks));
    assert!(!is_ranked(&endless, Some(&[1]), &ranks));
    assert!(!is_ranked(&endless, Some(&[]), &[]));
}

#[test]
fn a_written_measure_counts_only_if_every_cycle_passes_it() {
    let text = NESTED.replace("A: true", "A: true\n  decreases i");
    let ends = |text: &str| ends_given(text, Some(Argument::Written(LabelId::from(1usize))), usize::MAX);
    assert!(ends(&text.replace("--j; goto B", "goto H")));
    assert!(!ends(&text.replace("--j", "++j")));
    assert!(!ends(&text.replace("--j; goto B", "++i; goto A")));
}

#[test]
fn an_argument_for_part_of_a_loop_is_not_one_for_the_loop() {
    let argument = Argument::Reductions(Vec::new());
    assert!(!ends_given(NESTED, Some(argument), 1));
}

fn self_loop(guard: &str, commands: &str) -> String {
    format!("S: true\n  if {guard} -> {commands}; goto S\n   | not ({guard}) -> goto H\n  fi\nH: true\n")
}

fn is_reduced(text: &str, reductions: &[Reduction]) -> bool {
    ends_given(text, Some(Argument::Reductions(reductions.to_vec())), usize::MAX)
}

#[test]
fn a_phase_begins_only_where_its_measure_falls() {
    let phase = |falls| Reduction::Phase { measure: integer("v").into(), falls: vec![falls] };
    let last = Reduction::Rank(rank(&integer("x"), &[1], &[1]));
    let (slowing, steady) = (self_loop("x > 0", "x := x+v; --v"), self_loop("x > 0", "x := x+v"));
    assert!(is_reduced(&slowing, &[phase(true), last.clone()]));
    assert!(!is_reduced(&slowing, &[phase(true)]));
    assert!(!is_reduced(&steady, &[phase(true), last.clone()]));
    assert!(!is_reduced(&steady, &[phase(false), last.clone(), last]));
}

#[test]
fn cases_must_cover_a_transition_and_only_a_dead_one_is_pruned() {
    let (x, zero) = (integer("x"), Term::int(0));
    let by_cases = |text: &str, cases: Vec<Term>| {
        let all = vec![1; cases.len()];
        is_reduced(text, &[Reduction::Cases(vec![cases]), Reduction::Rank(rank(&x, &all, &all))])
    };
    assert!(by_cases(&self_loop("x > 0", "--x"), vec![zero.lt(&x)]));
    assert!(!by_cases(&self_loop("x != 0", "--x"), vec![zero.lt(&x)]));
    assert!(!is_reduced(&self_loop("x > 0", "++x"), &[Reduction::Prune(vec![true])]));
}

#[test]
fn two_passes_do_not_share_what_they_choose() {
    let pruned = [Reduction::Pairs, Reduction::Pairs, Reduction::Prune(vec![true])];
    assert!(is_reduced(&self_loop("x != y", "y := x; x := c"), &pruned));
    assert!(!is_reduced(&self_loop("x != y", "y := x; x := any"), &pruned));
}

#[test]
fn a_measure_may_differ_by_node_but_not_depend_on_a_choice() {
    let text = NESTED
        .replace("--i; j := 9", "++i; j := 9")
        .replace("j <= 0 -> goto A", "j <= 0 -> i := i-2; goto A");
    let by_node = |offset: i64| {
        let measure = Measure { term: integer("i"), exceptions: vec![(2, integer("i").offset(offset))] };
        let outer = Rank { measure, ..rank(&integer("i"), &[1, 0, 0], &[1, 0, 0]) };
        is_ranked(&text, None, &[outer, rank(&integer("j"), &[1], &[1])])
    };
    assert_eq!([-3, -2, -1].map(by_node), [false, true, false]);
    let chosen = Reduction::Phase { measure: integer("#after0.any@0").into(), falls: vec![false] };
    let text = self_loop("x > 0", "x := any");
    with_prover(&text, |program, _| {
        let translation = Translation::new(program);
        let jump = crate::termination::jumps(&translation).next().unwrap();
        assert!(
            chosen
                .remainders(&[&crate::termination::transition(
                    &translation,
                    &Paths::new(&translation),
                    &jump
                )])
                .is_none()
        );
    });
}

#[test]
fn a_recurrent_set_must_be_entered_closed_and_safe() {
    let is_endless = |guard: &str, commands: &str, least: i64, x: i64| {
        with_prover(&self_loop(guard, commands), |program, prover| {
            let (translation, start) = (Translation::new(program), LabelId::from(0usize));
            let mut state = State::default();
            state.values.extend(["x", "x#initial"].map(|name| (name.into(), x.into())));
            let set = [(start, Term::int(least).le(&integer("x")))];
            never_ends(&translation, &Paths::new(&translation), &set, (start, &state), prover)
        })
    };
    assert!(is_endless("x > 0", "++x", 1, 5));
    assert!(!is_endless("x > 0", "++x", 1, 0), "the state is outside");
    assert!(!is_endless("x > 0", "++x", 0, 5), "a run leaves");
    assert!(!is_endless("x > 0", "--x", 1, 5), "it is not closed");
    assert!(!is_endless("x > 0", "x := any in 0..9", 1, 5), "one choice leaves");
    assert!(!is_endless("x > 0", "y := 1/(x-9); ++x", 1, 5), "a run fails");
}

#[test]
fn a_real_measure_must_fall_by_a_step() {
    let text = |step: &str| {
        format!(
            "S: true\n  x := 1.5; goto A\nA: true\n  if x > 0 -> x := {step}; goto A\n   | x <= 0 -> goto H\n  fi\nH: true\n  return\n"
        )
    };
    let ranks = [rank(&Term::variable("x", Sort::Real), &[1], &[1])];
    assert!(is_ranked(&text("x - 0.5"), None, &ranks));
    assert!(!is_ranked(&text("x / 2"), None, &ranks));
}

/// Whether `def f(a, n)` with this body is admitted, once `change` has had the parameters and the usual certificate.
fn is_admitted(body: &str, change: impl Fn(&Term, &Term, &mut Certificate)) -> bool {
    with_prover(&format!("def f(a, n) = {body}\nS: f(b, 0) = 0 & b[0] = 0\n  return\n"), |program, prover| {
        let mut translation = Translation::new(program);
        let [a, n, ..] = translation.recursions()[0].members[0].head.args() else {
            panic!("too few parameters")
        };
        let mut certificate = Certificate {
            domain: Term::int(0).le(n),
            ranks: vec![rank(n, &[1], &[1])],
            lower_bound: None,
            frames: vec![Vec::new()],
        };
        change(a, n, &mut certificate);
        admit(&mut translation, 0, &certificate, prover);
        translation.recursions()[0].domain != Domain::Unknown
    })
}

const SUM: &str = "n = 0 ? 0 : f(a, n-1) + a[n-1]";

#[test]
fn a_domain_that_calls_leave_is_refused() {
    assert!(is_admitted(SUM, |_, _, _| {}));
    assert!(!is_admitted(SUM, |_, n, it| it.domain = Term::int(1).le(n)));
    assert!(!is_admitted(&SUM.replace("f(a, n-1)", "f(a, n-2)"), |_, _, _| {}));
}

#[test]
fn a_recursion_that_is_not_ranked_is_refused() {
    assert!(!is_admitted(SUM, |_, _, it| it.domain = Term::bool(true)));
    assert!(!is_admitted(SUM, |_, _, it| it.ranks.clear()));
    assert!(!is_admitted(&SUM.replace("f(a, n-1)", "f(a, n)"), |_, _, _| {}));
}

#[test]
fn a_domain_may_speak_only_of_parameters() {
    assert!(!is_admitted(SUM, |_, _, it| it.domain = it.domain.and(&Term::int(0).le(&integer("other")))));
}

#[test]
fn a_false_lower_bound_is_refused() {
    let count = "n = 0 ? 0 : f(a, n-1) + (a[n-1] > 0 ? 1 : 0)";
    assert!(is_admitted(count, |_, _, it| it.lower_bound = Some(Term::int(0))));
    assert!(!is_admitted(count, |_, _, it| it.lower_bound = Some(Term::int(1))));
    assert!(!is_admitted(SUM, |_, _, it| it.lower_bound = Some(Term::int(0))));
}

#[test]
fn a_frame_whose_cells_are_read_is_refused() {
    let is_framed = |body: &str, condition: fn(&Term, &Term) -> Term| {
        is_admitted(body, |a, n, it| {
            let cell = integer("#cell");
            it.frames[0].push(Frame { parameter: a.clone(), condition: condition(&cell, n), cell });
        })
    };
    assert!(is_framed(SUM, |cell, n| n.le(cell)));
    assert!(!is_framed(SUM, |cell, n| n.offset(-1).le(cell)));
    // Not by the body itself, but by the calls that it makes.
    assert!(!is_framed(SUM, |cell, n| cell.lt(&n.offset(-1))));
    assert!(!is_framed(&format!("{SUM} + a[n]"), |cell, n| n.le(cell)));
}
