use liffig_verify::Effort;

use super::*;
use crate::fixture::{analysed, analysed_with, cursor, with_prover};

fn view(text: &str) -> Option<GoalView> {
    let (text, offset) = cursor(text);
    with_prover(Effort::Thorough, |prover| goal(&analysed(&text), offset, prover))
}

fn items(view: &GoalView, kind: SectionKind) -> Vec<&Item> {
    view.sections.iter().filter(|section| section.kind == kind).flat_map(|section| &section.items).collect()
}

/// The items of that kind, each after its sign.
fn listed(text: &str, kind: SectionKind) -> String {
    let line = |item: &Item| {
        format!("{}{}", item.mark.map_or(String::new(), |it| format!("{} ", it.sign())), item.text)
    };
    items(&view(text).unwrap(), kind).into_iter().map(line).collect::<Vec<_>>().join(", ")
}

#[test]
fn what_is_known_follows_the_cursor_through_the_commands() {
    let known =
        |commands: &str| listed(&format!("S: x > 0\n  if {commands}\n  fi\nH: true"), SectionKind::Known);
    assert_eq!(known("$0x < 9 -> y := x; return"), "x > 0");
    assert_eq!(known("x < 9 ->$0 y := x; return"), "x > 0, x < 9");
    assert_eq!(known("x < 9 -> y := x;$0 return"), "x < 9, y = x, x > 0");
    assert_eq!(known("x < 9 -> ...; y := x;$0 return"), "x > 0, x < 9");
}

#[test]
fn a_cursor_means_the_triple_on_its_line_or_the_block_around_it() {
    let text = "// Counts.\nS: n >= 0\n  if n = 0 -> goto H   \n   | n > 0 -> goto H\n  fi\n\nH: true\n";
    let title = |line: usize, column: usize| {
        let offset = text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column;
        view(&format!("{}$0{}", &text[..offset], &text[offset..])).map(|view| view.title)
    };
    assert_eq!(title(0, 3), None);
    for (line, column, expected) in [
        (1, 9, "S: n >= 0"),
        (2, 0, "{S} n = 0 {H}"),
        (2, 23, "{S} n = 0 {H}"),
        (3, 0, "{S} n > 0 {H}"),
        (4, 0, "S: n >= 0"),
        (5, 0, "S: n >= 0"),
        (6, 0, "H: true"),
    ] {
        assert_eq!(title(line, column).as_deref(), Some(expected), "{line}:{column}");
    }
}

#[test]
fn conjuncts_after_a_false_one_are_decided_too() {
    let text = "S: x >= 0\n  y := $0x; goto H\nH: y > 0 & 0 <= y < 5 & y is small & y = x";
    assert_eq!(listed(text, SectionKind::Target), "✗ y > 0, ✓ 0 <= y, ✗ y < 5, ? y is small, ✓ y = x");
}

#[test]
fn no_tick_rests_on_a_note_or_a_safety_condition_that_is_not_proved() {
    let noted = "S: x >= 0\n  { x > 5 }; $0goto H\nH: x > 4 & x >= 0";
    assert_eq!(listed(noted, SectionKind::Conditions), "✗ x > 5");
    assert_eq!(listed(noted, SectionKind::Target), "? x > 4, ✓ x >= 0");
    let indexed = "S: a[0..9] is allocated & i >= 0\n  x := a[i]; $0goto H\nH: i <= 9 & x = a[i]";
    assert_eq!(listed(indexed, SectionKind::Target), "? i <= 9, ✓ x = a[i]");
}

#[test]
fn nothing_is_ticked_or_crossed_on_a_contradiction_prose_or_a_hole() {
    for premise in ["axiom x < 0\nS: x > 0", "S: x is large", "S: x > 0 & ...", "S: x > > 0"] {
        assert_eq!(
            listed(&format!("{premise}\n  $0goto H\nH: x > 7"), SectionKind::Target),
            "? x > 7",
            "{premise}"
        );
    }
}

#[test]
fn what_there_was_no_time_for_is_pending() {
    let (text, offset) = cursor("S: x > 1\n  $0goto H\nH: x > 0 & x > 2");
    let analysis = analysed_with(Effort::Instant, &text);
    let view = with_prover(Effort::Instant, |prover| goal(&analysis, offset, prover)).unwrap();
    assert!(view.is_pending());
    assert!(items(&view, SectionKind::Target).iter().all(|item| item.mark == Some(Mark::Pending)));
}

#[test]
fn a_hole_has_what_is_open_and_what_is_to_be_kept() {
    let program = |end: &str| {
        format!(
            "S: n >= 0\n  i, s := 0, 0; goto A\nA: i <= n & s = 2*i\n  if i < n -> $0...{end}\n  fi\nH: s = 2*n"
        )
    };
    assert_eq!(listed(&program("; ++i; goto A"), SectionKind::Open), "? s = 2*(i+1)");
    assert_eq!(listed(&program("; ++i; goto A"), SectionKind::Kept), "i <= n");
    let untargeted = view(&program("")).unwrap().text(200);
    assert!(untargeted.contains("To go to H, still to be established:\n  ? s = 2*n\n"), "{untargeted}");
    assert!(
        untargeted.contains("Nothing: A follows already. But the hole must make progress"),
        "{untargeted}"
    );
    assert!(!untargeted.contains('✓'), "{untargeted}");
    assert_eq!(listed("S: x > 0\n  $0...\nH: y > x & x > 0", SectionKind::Open), "? y > x");
}

const SCAN: &str = "\
S: a[0..n-1] is allocated & n = 3
  i, k := 0, 0; goto A
A: i = 2 & k = 0 & a[0] = 7 & a[1] = 8 & a[2] = 9
  $0swap(a, k, i); ++i; goto H
H: a[0..i) <= a[0] & a[k] = 7
";

#[test]
fn an_array_is_drawn_as_cells_with_its_index_variables_under_them() {
    let expected = "\
    Before: n = 3, i = 2, k = 0
        ┌─0─┬─1─┬─2─┬╌3╌┐
      a │ 7 │ 8 │ 9 │   │
        └─↑─┴───┴─↑─┴╌↑╌┘
          k       i   n
    After: i = 3
        ┌─0─┬─1─┬─2─┬╌3╌┐
      a │ 9 │ 8 │ 7 │   │
        └─↑─┴───┴───┴╌↑╌┘
          k           i
                      n
";
    let view = view(SCAN).unwrap();
    assert!(view.text(60).contains(expected), "{}", view.text(60));
    let after = &items(&view, SectionKind::Target)[1].states[1].arrays[0];
    assert_eq!(
        after.cells.iter().map(|cell| cell.is_changed).collect::<Vec<_>>(),
        [true, false, true, false]
    );
}

#[test]
fn text_keeps_to_its_width() {
    let long = view(&SCAN.replace("n = 3", "n = 30")).unwrap().text(40);
    assert!(long.lines().all(|line| line.chars().count() <= 40) && long.contains("─29─"), "{long}");
}

#[test]
fn index_variables_are_found_through_quantifiers_and_defs() {
    let program = liffig_syntax::parse(
        "def has(c, to, v) = exists p in 0..to: c[p] = v\nS: has(a, n, x) & (forall q in lo..hi: b[q] > y) & a[b[j]] = 0\n  return",
    );
    assert_eq!(program.problems, []);
    let indexes = Indexes::new(&program);
    let into = |array| {
        let names = program.variables.iter().map(|variable| &*variable.name);
        names.filter(|name| indexes.points_into(name, array)).collect::<Vec<_>>()
    };
    assert_eq!((into("a"), into("b")), (vec!["n"], vec!["lo", "hi", "j"]));
}

#[test]
fn the_users_text_stays_text() {
    let html = view("S: \"<b>x</b> `<i>\u{1b}\"\n  $0goto H\nH: \"<script>` & <u>\"").unwrap().html(&|_| 1);
    assert!(html.contains("&lt;script&gt;"), "{html}");
    assert!(["<b>x", "<i>", "<script", "<u>", "\u{1b}"].iter().all(|raw| !html.contains(raw)), "{html}");
}
