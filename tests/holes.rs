//! Every hole has a next step.

use liffig::analysis::analyse;
use liffig_ide::{Code, diagnostics};
use liffig_syntax::{CommandKind, Edit, End, Form, Program, Span, apply_edits, parse};

use crate::accretion::{check, counter, counter_triples, offered};
use crate::support::{examples, z3};

#[test]
fn a_body_gets_its_first_triple_in_the_form_of_the_file() {
    check(
        "S: ...\n  ...\nH: ...\n  return\n",
        "  ...",
        "Add a triple",
        &[("  ...", "  if true -> ...\n  fi")],
    );
    let triples = "S: n >= 0\nA: true\n  ...\nH: false\n{S} skip {A}\n";
    check(triples, "...", "Add a triple", &[("  ...\n", ""), ("{A}\n", "{A}\n{A} ... {...}\n")]);
    check(
        &counter("  ...\n"),
        "...",
        "Find the guard that leads to H",
        &[("...", "if i = n -> goto H\n  fi")],
    );
}

#[test]
fn a_hole_at_the_halt_in_a_note_or_for_a_measure_can_be_closed() {
    check("S: true\n  goto H\nH: true\n  ...\n", "...", "Halt here", &[("...", "return")]);
    let step = "  if i < n -> ++i; goto A\n  fi\n";
    check(
        &counter(&format!("  decreases ...\n{step}")),
        "...",
        "Leave the measure",
        &[("  decreases ...\n", "")],
    );
    check(&counter(&step.replace("++i", "{ i < n & ... } ++i")), "...", "Say no more", &[(" & ...", "")]);
}

#[test]
fn commands_that_reach_no_label_get_the_guard_under_which_they_would() {
    let text = counter("  if true -> ++i; ...\n  fi\n");
    check(&text, "...", "Find the guard that leads to A", &[("true -> ++i; ...", "i < n -> ++i; goto A")]);
    check(
        &counter_triples("{A} ++i {...}\n"),
        "...",
        "Find the guard that leads to A",
        &[("++i {...}", "i < n; ++i {A}")],
    );
}

#[test]
fn a_hole_for_a_guard_is_filled() {
    let block = |first: &str| counter(&format!("  if {first}\n   | i = n -> goto H\n  fi\n"));
    check(&block("... -> ++i; goto A"), "...", "Find the guard", &[("...", "i < n")]);
    check(&block("... -> ..."), "...", "Guard it by", &[("...", "i < n")]);
    check(&block("i > 0 & ... -> ++i; goto A"), "...", "Find the guard", &[("...", "i < n")]);
    check(&block("i < n & ... -> ++i; goto A"), "...", "Remove the hole", &[(" & ...", "")]);
}

#[test]
fn a_hole_before_the_end_is_approached_from_either_side() {
    let text = counter("  if i < n -> ...; i := i+2; goto A\n  fi\n");
    let rest = "...; i := i+2; goto A\n  fi\n";
    check(&text, "...", "Continue at", &[(rest, "goto B\n  fi\nB: A & i < n\n  ...; i := i+2; goto A\n")]);
    check(
        &text,
        "...",
        "Work back",
        &[(rest, "...; goto B\n  fi\nB: -2 <= i & i+2 <= n\n  i := i+2; goto A\n")],
    );
    let text = counter_triples("{A} i < n; ... {H}\n");
    check(&text, "...", "Continue at", &[("; ... {H}", " {B}\n{B} ... {H}"), ("H: ", "B: A & i < n\nH: ")]);
    check(&counter_triples("{A} i < n; ...; ++i {A}\n"), "...", "Remove the hole", &[("...; ", "")]);
    check(&counter_triples("{A} ...; ++i {A}\n"), "...", "Find the guard under", &[("...", "i < n")]);
}

#[test]
fn a_hole_in_an_assertion_gets_what_is_needed_or_what_is_known() {
    let with = |assertion: &str| {
        format!(
            "S: n >= 0\n  i := 0; goto A\nA: {assertion}\n  if i < n -> ++i; goto A\n   | i >= n -> goto H\n  fi\nH: i = n\n"
        )
    };
    check(&with("..."), "...", "Assert what the triples from A need", &[("...", "i <= n")]);
    check(&with("..."), "...", "Assert what holds on reaching A", &[("...", "i >= 0")]);
    check(&with("..."), "...", "Assert nothing", &[("...", "true")]);
    check(&with("... & i >= 0"), "...", "Assert what the triples", &[("...", "i <= n")]);
    check(&with("... & i >= 0"), "...", "Assert no more", &[("... & ", "")]);
    check(&with("i >= 0 &\n   ..."), "...", "Assert no more", &[(" &\n   ...", "")]);
    check(&with("(i >= 0 & i <= n) & ..."), "...", "Assert no more", &[(" & ...", "")]);
    check("S: x > 0\n  y := x+1; goto H\nH: ...\n", "...", "Assert what holds", &[("...", "y = x+1")]);
}

/// Each way to put a hole in the place of an assertion, a conjunct, a guard, a command, the rest or a target.
fn holes(program: &Program) -> Vec<Edit> {
    let mut spans = Vec::new();
    for label in &program.labels {
        spans.extend([label.assertion.span, label.assertion.conjuncts()[0].span]);
        spans.extend(liffig_ide::layout::body_span(label));
    }
    for triple in &program.triples {
        let target = match (triple.form, triple.end) {
            (Form::Triple { .. }, End::Goto(_, name)) => name,
            _ => triple.end_span,
        };
        spans.extend(triple.commands.iter().map(|command| command.span).chain([target]));
        let first = triple.commands.iter().find(|command| !matches!(command.kind, CommandKind::Test(_)));
        let rest = first.filter(|_| !matches!(triple.form, Form::Triple { .. }));
        spans.extend(rest.map(|first| Span::new(first.span.start, triple.end_span.end)));
    }
    spans.dedup();
    spans.into_iter().map(|span| Edit::replace(span, "...")).collect()
}

#[test]
fn any_hole_in_an_example_has_a_step_that_brings_in_no_error_and_no_title_twice() {
    let mut tried = 0;
    for (path, text) in examples().into_iter().step_by(3) {
        for hole in holes(&parse(&text)) {
            let holed = apply_edits(&text, std::slice::from_ref(&hole));
            let place = format!("{}:\n{holed}", path.display());
            let found = diagnostics(&analyse(&holed, &mut z3()));
            let reported = found.iter().find(|it| it.code == Code::Hole).expect(&place);
            let actions = offered(&holed, hole.span.start);
            assert!(actions.iter().any(|action| action.is_fix_of(reported.id())), "{place}");
            for (position, action) in actions.iter().enumerate() {
                assert!(
                    !parse(&apply_edits(&holed, &action.edits)).has_errors(),
                    "{}: {place}",
                    action.title
                );
                assert!(actions[..position].iter().all(|other| other.title != action.title), "{place}");
            }
            tried += 1;
        }
    }
    assert!(tried >= 100, "only {tried}");
}

#[test]
fn a_new_label_recalls_the_start() {
    let titles = crate::accretion::titles("S: true\n  x := x+1; ...\nH: x = old(x)+2\n", "...");
    assert!(titles.iter().any(|it| it.ends_with(": x = old(x)+1`")), "{titles:#?}");
}

#[test]
fn a_jump_that_leaves_no_way_to_a_halt_is_not_preferred() {
    let text = "S: x > 0\n  x := x+1; ...\nH: x < 0\n";
    let actions = offered(text, text.find("...").unwrap());
    assert!(!actions.iter().find(|it| it.title == "Go to S").unwrap().preferred);
}

#[test]
fn a_guard_is_found_beside_an_axiom() {
    let text = "def gcd(x,y)\naxiom forall x, y: gcd(x,y) = gcd(x-y,y)\nS: x > 0 & y > 0 & x = x0 & y = y0\n  goto A\n\
        A: x > 0 & y > 0 & gcd(x,y) = gcd(x0,y0)\n  if ... -> x := x-y; goto A\n  fi\nH: x = gcd(x0,y0)\n";
    check(text, "...", "Find the guard", &[("...", "x > y")]);
}
