//! The plain actions, each with the text before and after. `$0` is the cursor.

use liffig::analysis::{analyse, prove};
use liffig_check::{Coverage, Finding, FindingKind};
use liffig_ide::layout::remove_triples;
use liffig_ide::{Action, Analysis, plain_actions};
use liffig_syntax::{CommandKind, Form, Label, LabelId, Program, Span, TripleId, apply_edits, parse};
use liffig_verify::{Cache, Effort};

use crate::support::programs::PROVED;
use crate::support::{examples, z3};

const STUB: &str = "Add the missing triple";

fn action(analysis: &Analysis, offset: usize, title: &str) -> Option<Action> {
    plain_actions(analysis, Span::at(offset)).into_iter().find(|action| action.title.contains(title))
}

fn applied(title: &str, fixture: &str) -> Option<String> {
    let text = fixture.replace("$0", "");
    Some(apply_edits(&text, &action(&analyse(&text, &mut z3()), fixture.find("$0").unwrap(), title)?.edits))
}

/// With each line end.
#[track_caller]
fn assert_action(title: &str, before: &str, after: &str) {
    for ending in ["\n", "\r\n", "\r"] {
        assert_eq!(applied(title, &before.replace('\n', ending)), Some(after.replace('\n', ending)));
    }
}

/// `«…»` is what the action adds.
#[track_caller]
fn assert_adds(title: &str, fixture: &str) {
    let before: String = fixture.split(['«', '»']).step_by(2).collect();
    assert_action(title, &before, &fixture.replace("$0", "").replace(['«', '»'], ""));
}

/// `«…»` is what the action removes.
#[track_caller]
fn assert_removes(title: &str, fixture: &str) {
    let after: String = fixture.split(['«', '»']).step_by(2).collect();
    assert_action(title, &fixture.replace(['«', '»'], ""), &after.replace("$0", ""));
}

#[test]
fn the_stub_is_in_the_words_already_in_use() {
    for (assertion, guards, missing) in [
        ("true", &["even(n)"][..], "odd(n)"),
        ("i <= j", &["i = j"], "i < j"),
        ("true", &["x < y", "x > y"], "x = y"),
        ("true", &["u mod 3 = 0", "u mod 3 = 1"], "u mod 3 = 2"),
        ("d > 0", &["n mod d = 0"], "n mod d != 0"),
        ("true", &["0 <= i < n"], "i < 0 or i >= n"),
        ("0 <= c <= 2", &["c = 0", "c = 1"], "c = 2"),
        (
            "r < w < b & a[0..9] contains no elements other than r, w, b",
            &["a[1] = r", "a[1] = w"],
            "a[1] = b",
        ),
    ] {
        let triples: String = guards.iter().map(|guard| format!("{{S}} {guard} {{H}}\n")).collect();
        assert_adds(STUB, &format!("$0S: {assertion}\nH: true\n{triples}«{{S}} {missing}; ... {{...}}\n»"));
    }
}

#[test]
fn the_stub_follows_the_layout_of_the_block() {
    for block in [
        "S: true\n  if  even(n) -> goto H;\n«   |  odd(n) -> ...\n»  fi$0\n",
        "S: true\n\tif even(n) -> $0goto H // why\n«\t | odd(n) -> ...\n»\tfi\n",
        "  S: true\n$0      if n < 0 -> goto H\n      [] n > 0 -> goto H\n«      [] n = 0 -> ...\n»      fi\n",
        "$0S: true\n  if even(n) -> goto H« | odd(n) -> ...» fi\n",
        "$0S: true\n  if even(n) ->\n    goto H«\n   | odd(n) -> ...» fi\n",
    ] {
        assert_adds(STUB, &format!("{block}H: true\n"));
    }
}

#[test]
fn a_label_with_no_body_gets_one() {
    assert_adds(STUB, "$0S: n > 0 /* two\nlines */\n«  if true -> ...\n  fi\n»H: true\n");
    assert_adds(STUB, "S: n > 0\n\tgoto A\n$0A: n > 0 i.e. positive«\n\tif true -> ...\n\tfi»");
    assert_adds(STUB, "S: n > 0\n  goto A\n$0A: n > 0\n  decreases n\n«  if true -> ...\n  fi\n»");
}

#[test]
fn in_triple_form_the_stub_joins_the_triples_of_its_label() {
    assert_adds(
        STUB,
        "S: true\nA: true\nH: true\n {S} even(n) $0{A}\n« {S} odd(n); ... {...}\n» {A} skip {H}\n",
    );
    assert_adds(STUB, "S: true\n$0A: true\n{S} skip {A} // first«\n{A} ... {...}»");
    assert_adds(STUB, "Label declarations\n---\n$0S: true\nH: true\n«{S} ... {...}\n»");
}

#[test]
fn the_gap_can_go_to_a_new_label() {
    const TITLE: &str = "new label";
    assert_adds(
        TITLE,
        "$0S: true\n  if even(A) -> goto H\n«   | odd(A) -> goto B\n»  fi\n«\nB: S & odd(A)\n  ...\n»\nH: true\n",
    );
    assert_adds(
        TITLE,
        "$0S: true\n«A: S & odd(n)\n»H: true\n{S} even(n) {H}«\n{S} odd(n) {A}\n{A} ... {...}»",
    );
    assert_adds(TITLE, "$0S: n > 0\n«  if true -> goto A\n  fi\nA: S\n  ...\n»H: true\n");
    let with_or = applied(TITLE, "$0S: true\nH: true\n{S} x = 0 & y = 0 {H}\n").unwrap();
    assert!(with_or.contains("A: S & (x != 0 or y != 0)"), "{with_or}");
}

#[test]
fn fixes_are_offered_only_in_their_block() {
    assert_eq!(applied(STUB, "S: true\n  if even(n) -> goto H\n  fi\n$0H: true\n"), None);
}

#[test]
fn an_unreachable_guard_can_be_removed() {
    for body in [
        "  if «n < 0 -> goto H\n   | »n > 0 -> goto H\n  fi\n",
        "  if n > 0 -> goto H\n«   | n < 0 ->\n goto H;\n»  fi\n",
        "  if n > 0 -> goto H «| n < 0 -> goto H »fi\n",
        "«  if n < 0 -> goto H\n  fi\n»",
        "{S} n > 0 {H}\n«{S} n < 0 {H}\n»",
    ] {
        assert_removes("unreachable guard", &format!("$0S: n > 0\n{body}H: true\n"));
    }
    let commented = applied(
        "unreachable guard",
        "$0S: n > 0\n  if n < 0 -> goto H\n  // kept\n   | n > 0 -> goto H\n  fi\nH: true\n",
    );
    assert_eq!(commented.unwrap(), "S: n > 0\n  if\n  // kept\n     n > 0 -> goto H\n  fi\nH: true\n");
}

#[test]
fn an_unreachable_label_goes_with_the_dead_code_that_mentions_it() {
    const TITLE: &str = "unreachable label";
    assert_removes(TITLE, "S: true\n  goto H\n\n$0«A: true\n  goto H\n\nB: true\n  goto A\n»H: true\n");
    assert_removes(TITLE, "S: n > 0\n$0«A: true\n»H: true\n{S} skip {H}\n«{S} n < 0 {A}\n{A} skip {H}\n»");
    assert_eq!(applied(TITLE, "S: true\n  goto H\n$0A: true\n  goto H\nH: A\n"), None);
    assert_eq!(applied(TITLE, "S: true\n  goto S\n$0H: true\n  x := 1; return\n"), None);
}

#[test]
fn removing_a_label_is_not_preferred_while_it_may_yet_be_reached() {
    for (body, is_preferred) in
        [("goto H", true), ("goto Elsewhere", false), ("if even(n) -> goto H fi", false)]
    {
        let text = format!("S: true\n  {body}\nLoop: true\n  goto H\nH: true\n");
        let removal = action(&analyse(&text, &mut z3()), text.find("Loop").unwrap(), "unreachable label");
        assert_eq!(removal.unwrap().preferred, is_preferred, "{body}");
    }
}

#[test]
fn a_file_converts_to_the_form_that_it_is_not_in() {
    let triples = applied("triple form", &format!("$0{PROVED}")).unwrap();
    assert!(triples.contains("{A} i < n; ++i {A}"), "{triples}");
    assert_eq!(applied("triple form", &format!("$0{triples}")), None);
    assert!(applied("Liffig form", &format!("$0{triples}")).unwrap().contains("i < n -> ++i; goto A"));
}

/// A triple that makes the last triple's tests, and then another's, must be found unreachable.
fn assert_last_guard_overlaps_no_other(
    program: &Program,
    label: LabelId,
    analyse: &mut impl FnMut(&str) -> Analysis,
) {
    let up_to_last_test = |id: &TripleId| -> String {
        let commands = &program.triples[*id].commands;
        let count = commands
            .iter()
            .rposition(|it| matches!(it.kind, CommandKind::Test(_)))
            .map_or(0, |last| last + 1);
        commands[..count].iter().map(|command| format!("{}; ", program.source(command.span))).collect()
    };
    let Label { name, triples, .. } = &program.labels[label];
    let (last, others) = triples.split_last().unwrap();
    for other in others {
        let probe = format!(
            "{}\n{{{name}}} {}{}skip {{{name}}}\n",
            program.text,
            up_to_last_test(last),
            up_to_last_test(other)
        );
        let is_unreachable = |it: &Finding| {
            matches!(it.kind, FindingKind::UnreachableGuard) && it.triple == Some(program.triples.next_idx())
        };
        assert!(analyse(&probe).report.findings.iter().any(is_unreachable), "{probe}");
    }
}

#[test]
fn the_stub_restores_exactly_the_coverage_of_any_deleted_triple() {
    let (mut z3, cache) = (z3(), Cache::default());
    let mut analyse =
        |text: &str| prove(&parse(text).into(), &cache, &mut z3, Effort::Brief, None, &|| false);
    let mut restored = 0;
    for (path, text) in examples() {
        let program = parse(&text);
        for (id, triple) in
            program.triples.iter_enumerated().filter(|(_, triple)| triple.form != Form::Unguarded)
        {
            let label = triple.source.unwrap();
            let holed = apply_edits(&text, &remove_triples(&program, &[id]));
            let analysis = analyse(&holed);
            let place = format!("{}: {}", path.display(), program.source(triple.span));
            assert!(!analysis.program.has_errors(), "{place}");
            // Guards may overlap so far that nothing is lost.
            if matches!(analysis.report.labels[label].coverage, Coverage::Covered | Coverage::Exempt) {
                continue;
            }
            let stub = action(&analysis, analysis.program.labels[label].span.start, STUB).expect(&place);
            let mended = analyse(&apply_edits(&holed, &stub.edits));
            assert!(!mended.program.has_errors(), "{place}");
            assert_eq!(mended.report.labels[label].coverage, Coverage::Covered, "{place}");

            assert_last_guard_overlaps_no_other(&mended.program, label, &mut analyse);
            restored += 1;
        }
    }
    assert!(restored >= 50, "only {restored} triples were tried");
}
