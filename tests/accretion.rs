//! The actions that grow and repair a program.

use liffig::analysis::analyse;
use liffig_check::Verdict;
use liffig_ide::actions::ranked;
use liffig_ide::{Action, checked_actions, diagnostics, plain_actions};
use liffig_syntax::{Span, apply_edits};
use liffig_verify::{Cache, Effort, Prover};

use crate::support::{examples, examples_with_procedures, is_quick, z3};

/// What an editor offers with the cursor at `offset`, best first.
pub fn offered(text: &str, offset: usize) -> Vec<Action> {
    let mut z3 = z3();
    let (analysis, span) = (analyse(text, &mut z3).at(offset), Span::at(offset));
    let mut prover = Prover {
        cache: &Cache::default(),
        solver: &mut z3.until(&|| false),
        effort: Effort::Brief,
        cancelled: &|| false,
    };
    ranked(plain_actions(&analysis, span), checked_actions(&analysis, span, &mut prover), span)
}

pub fn titles(text: &str, at: &str) -> Vec<String> {
    offered(text, text.find(at).unwrap()).into_iter().map(|action| action.title).collect()
}

/// Applies the action whose title starts so, and checks that it turns `old` into `new` and changes nothing else.
#[track_caller]
pub fn check(text: &str, at: &str, title: &str, changes: &[(&str, &str)]) {
    let actions = offered(text, text.find(at).unwrap());
    let action = actions.iter().find(|action| action.title.starts_with(title));
    let action = action.unwrap_or_else(|| panic!("no `{title}` among {:#?}", titles(text, at)));
    let expected = changes.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "no `{old}` in the program");
        text.replacen(old, new, 1)
    });
    assert_eq!(apply_edits(text, &action.edits), expected);
}

#[track_caller]
pub fn check_absent(text: &str, at: &str, title: &str) {
    let titles = titles(text, at);
    assert!(titles.iter().all(|offered| !offered.starts_with(title)), "{titles:#?}");
}

/// Applies preferred fixes until none is left.
pub fn by_preferred_fixes(text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..10 {
        let mut found = diagnostics(&analyse(&text, &mut z3()));
        found.sort_by_key(|diagnostic| diagnostic.code.severity() != liffig_ide::Severity::Error);
        let fix = found.iter().find_map(|diagnostic| {
            offered(&text, diagnostic.span.start)
                .into_iter()
                .find(|action| action.preferred && action.is_fix_of(diagnostic.id()))
        });
        let Some(fix) = fix else { return text };
        text = apply_edits(&text, &fix.edits);
    }
    panic!("the fixes do not converge:\n{text}")
}

pub fn counter(body: &str) -> String {
    format!("S: n >= 0\n  i := 0; goto A\nA: 0 <= i <= n\n{body}H: i = n\n  return\n")
}

pub fn counter_triples(triples: &str) -> String {
    format!("S: n >= 0\nA: 0 <= i <= n\nH: i = n\n\n{{S}} i := 0 {{A}}\n{triples}")
}

#[test]
fn a_gap_goes_to_the_label_that_it_establishes() {
    let text = counter("  if i < n -> ++i; goto A\n  fi\n");
    check(&text, "A:", "Go to H", &[("  fi\n", "   | i = n -> goto H\n  fi\n")]);
    let text = counter_triples("{A} i < n; ++i {A}\n");
    check(&text, "A:", "Go to H", &[("++i {A}\n", "++i {A}\n{A} i = n {H}\n")]);
}

#[test]
fn an_unfinished_command_goes_to_the_label_that_it_establishes() {
    let text = counter("  if i < n -> ++i; ...\n   | i = n -> goto H\n  fi\n");
    check(&text, "...", "Go to A", &[("...", "goto A")]);
    check_absent(&text, "...", "Go to H");
    check(&counter_triples("{A} i < n; ++i; ... {...}\n"), "...", "Go to A", &[("; ... {...}", " {A}")]);
    check(&counter_triples("{A} i < n; ++i {...}\n"), "...", "Go to A", &[("{...}", "{A}")]);
    check(&counter_triples("{A} i = n; ... {H}\n"), "...", "Go to H", &[("; ... {H}", " {H}")]);
}

#[test]
fn a_loop_that_does_nothing_is_never_offered() {
    for commands in ["", "skip; ", "i := i+0; ", "++i; --i; "] {
        check_absent(&counter(&format!("  if i < n -> {commands}...\n  fi\n")), "...", "Go to A");
    }
    check_absent(&counter("  if i = 0 & n > 0 -> i := 0; ...\n  fi\n"), "...", "Go to A");
    check_absent(&counter("  if i < n -> goto B\n  fi\nB: A & i < n\n  ...\n"), "...", "Go to A");
}

#[test]
fn a_loop_that_gets_no_further_is_never_offered() {
    for commands in ["print i", "x := 0"] {
        check_absent(&counter(&format!("  if i < n -> {commands}; ...\n  fi\n")), "...", "Go to A");
    }
    check_absent("S: n > 0\n  ++i; ...\nH: i = n\n", "...", "Go to S");
    check("S: n >= 0\n  if n > 0 -> --n; ...\n  fi\n", "...", "Go to S", &[("...", "goto S")]);
}

#[test]
fn guards_and_bounds_are_worded_as_a_person_would() {
    let division = "S: r >= 0 & y > 0\n  if true -> r := r-y; goto S\n  fi\n";
    check(division, "true", "Find the guard", &[("true", "r >= y")]);
    let two_sided = "S: true\n  if x < 0 -> return\n   | x >= n -> return\n  fi\n";
    check(two_sided, "S", "Add the missing", &[("  fi", "   | 0 <= x < n -> ...\n  fi")]);
}

#[test]
fn a_new_label_says_what_now_holds() {
    let assertion = |start: &str, commands: &str| {
        let text = format!("S: true\n  x, y := 0, 0; goto A\nA: {start}\n  if {commands}; ...\n  fi\n");
        let title = titles(&text, "...")
            .into_iter()
            .find(|title| title.starts_with("Continue at a new label"))
            .unwrap();
        title.split_once(": ").unwrap().1.trim_end_matches('`').to_owned()
    };
    assert_eq!(assertion("x >= 0", "x < 10 -> ++x"), "x > 0 & x < 11");
    assert_eq!(assertion("x >= 0", "x > 0 -> y := x+1"), "x > 0 & y = x+1");
    assert_eq!(assertion("x = y", "even(x) -> x := x/2"), "even(y) & x = y/2");
    assert_eq!(assertion("x*y = c", "even(y) -> x := x+x; y := y/2"), "A & even(x)");
    assert_eq!(assertion("x < y", "true -> x, y := y, x"), "y < x");
    assert_eq!(assertion("x = 0", "a[x] < a[y] -> swap(a, x, y)"), "A & a[y] < a[x]");
    let text = counter_triples("{A} i < n; ++i {...}\n");
    check(&text, "...", "Continue", &[("{...}\n", "{B}\n{B} ... {...}\n"), ("H: ", "B: A & 0 < i\nH: ")]);
}

#[test]
fn the_guard_that_makes_a_triple_true_is_found() {
    check(&counter("  if true -> ++i; goto A\n  fi\n"), "++i", "Find the guard", &[("true", "i < n")]);
    check(
        &counter("  if i <= n -> ++i; goto A\n  fi\n"),
        "++i",
        "Find the guard",
        &[("if i <= n", "if i < n")],
    );
    check(
        &counter("  ++i; goto A\n"),
        "++i",
        "Find the guard",
        &[("++i; goto A\n", "if i < n -> ++i; goto A\n  fi\n")],
    );
    check(&counter_triples("{A} skip {H}\n"), "skip", "Find the guard", &[("skip", "i = n")]);
    let search =
        "S: a[0..n-1] allocated & n >= 0\nA: 0 <= i <= n & a[0..i) != x\n{S} i := 0 {A}\n{A} ++i {A}\n";
    check(search, "++i", "Find the guard", &[("++i", "i < n & a[i] != x; ++i")]);
    check(&counter_triples("{A} q := n/i {A}\n"), "q :=", "Find the guard", &[("q :=", "i > 0; q :=")]);
    check_absent(&counter("  if true -> i := -1; goto A\n  fi\n"), "-1", "Find the guard");
}

#[test]
fn a_guard_splits_into_cases_that_can_hold() {
    let text = counter("  if i <= n -> ...\n  fi\n");
    check(&text, "...", "Split", &[("if i <= n -> ...", "if i < n -> ...\n   | i = n -> ...")]);
    let text = counter_triples("{A} i = 0 or i = n; ... {...}\n");
    check(&text, "...", "Split", &[("i = 0 or i = n; ... {...}", "i = 0; ... {...}\n{A} i = n; ... {...}")]);
    check_absent(&counter("  if i >= n -> goto H\n  fi\n"), "goto H", "Split into cases `i > n`");
}

#[test]
fn a_label_is_bypassed_in_either_form() {
    let text = counter(
        "  if i < n -> ++i; goto B\n   | i = n -> goto H\n  fi\nB: A\n  if even(i) -> ++s; goto A\n   | odd(i) -> goto A\n  fi\n",
    );
    let joined = "i < n & even(i+1) -> ++i; ++s; goto A\n   | i < n & odd(i+1) -> ++i; goto A";
    check(
        &text,
        "B:",
        "Bypass",
        &[
            ("i < n -> ++i; goto B", joined),
            ("B: A\n  if even(i) -> ++s; goto A\n   | odd(i) -> goto A\n  fi\n", ""),
        ],
    );
    let text =
        counter_triples("{A} i < n; ++i {B}\n{A} i = n {H}\n{B} even(i); ++s {A}\n{B} odd(i) {A}\nB: A\n");
    let joined = "++i; even(i); ++s {A}\n{A} i < n; ++i; odd(i) {A}";
    check(
        &text,
        "B:",
        "Bypass",
        &[("++i {B}", joined), ("{B} even(i); ++s {A}\n{B} odd(i) {A}\nB: A\n", "")],
    );
    check_absent(&counter("  if i < n -> ++i; goto A\n   | i = n -> goto H\n  fi\n"), "A:", "Bypass");
}

#[test]
fn every_bypass_of_an_example_keeps_it_proved() {
    let mut bypassed = 0;
    for (path, text) in examples() {
        for label in liffig_syntax::parse(&text).labels {
            for action in
                offered(&text, label.span.start).iter().filter(|action| action.title.starts_with("Bypass"))
            {
                let after = apply_edits(&text, &action.edits);
                let analysis = analyse(&after, &mut z3());
                assert_eq!(
                    (analysis.report.verdict, diagnostics(&analysis)),
                    (Verdict::Proved, vec![]),
                    "{}\n{after}",
                    path.display()
                );
                bypassed += 1;
            }
        }
    }
    assert!(bypassed >= 6, "only {bypassed}");
}

const WEAK: &str = "S: n >= 0\n  i := 0; goto A\nA: true\n  if i < n -> ++i; goto A\n   | i >= n -> goto H\n  fi\nH: i = n\n  return\n";

#[test]
fn a_weak_assertion_is_strengthened_whatever_its_shape() {
    for (weak, strong) in [
        ("true", "i <= n"),
        ("0 <= i // counts up", "0 <= i & i <= n // counts up"),
        ("0 <= i i.e. counts up", "0 <= i & i <= n i.e. counts up"),
        ("i = 0 or n > 0", "(i = 0 or n > 0) & i <= n"),
        ("forall k in 1..i: k > 0", "i <= n & forall k in 1..i: k > 0"),
    ] {
        assert_eq!(by_preferred_fixes(&WEAK.replace("true", weak)), WEAK.replace("true", strong));
    }
}

#[test]
fn a_fault_in_the_code_gets_an_input_and_no_strengthening() {
    for (text, input) in [
        (WEAK.replace("++i", "i := i+2"), "n = 1"),
        (WEAK.replace("n >= 0", "true"), "n = -1"),
        (WEAK.replace("true", "i <= n").replace("H: i = n", "H: i != 70"), "n = 70"),
    ] {
        let found = diagnostics(&analyse(&text, &mut z3()));
        assert!(
            found[0].message().contains(&format!("really fails here on the input {input}.")),
            "{}",
            found[0].message()
        );
        check_absent(&text, "goto H", "Strengthen");
    }
    assert_eq!(diagnostics(&analyse(WEAK, &mut z3()))[0].witness.as_ref().unwrap().input, None);
}

/// Each way to leave out one comparison by order from an inner assertion.
fn with_a_bound_deleted(text: &str) -> Vec<String> {
    use liffig_infer::phrasing::{conjunction, pairs};
    use liffig_syntax::{Comparison, Edit, ExprKind, print};
    let program = liffig_syntax::parse(text);
    let inner =
        program.with_others().flat_map(|it| &it.labels).filter(|label| !label.is_halt && &*label.name != "S");
    let mut weakened = Vec::new();
    for chain in inner.flat_map(|label| label.assertion.conjuncts()) {
        let parts: Vec<_> = pairs(chain)
            .map(|(a, comparison, b)| liffig_syntax::Expr::compare(a.clone(), comparison, b.clone()))
            .collect();
        for (position, (a, comparison, b)) in pairs(chain).enumerate() {
            let is_segment = [a, b].iter().any(|side| matches!(side.kind, ExprKind::Segment(_)));
            if !is_segment && !matches!(comparison, Comparison::Eq | Comparison::Ne) {
                let rest = conjunction([&parts[..position], &parts[position + 1..]].concat());
                weakened.push(apply_edits(text, &[Edit::replace(chain.span, print(&rest, &program))]));
            }
        }
    }
    weakened
}

#[test]
fn a_deleted_bound_is_restored() {
    let is_proved = |text: &str| analyse(text, &mut z3()).report.verdict == Verdict::Proved;
    let (mut broken, mut unmended) = (0, Vec::new());
    let procedures = examples_with_procedures().into_iter().filter(|(path, _)| is_quick(path));
    for text in examples()
        .into_iter()
        .chain(procedures)
        .flat_map(|(_, text)| with_a_bound_deleted(&text))
        .filter(|text| !is_proved(text))
    {
        broken += 1;
        let found = diagnostics(&analyse(&text, &mut z3()));
        let repair = found.iter().find_map(|diagnostic| {
            offered(&text, diagnostic.span.start)
                .into_iter()
                .find(|action| action.title.starts_with("Strengthen"))
        });
        if !repair.is_some_and(|repair| is_proved(&apply_edits(&text, &repair.edits))) {
            unmended.push(text);
        }
    }
    println!("repair restored {} of {broken} broken proofs", broken - unmended.len());
    assert_eq!((broken, unmended), (72, Vec::new()), "the figure in docs/proofs.md");
}
