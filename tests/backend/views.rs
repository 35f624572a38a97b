//! `liffig view`. The page is also tested in a browser, by `.ci/steps`.

use std::io::Write;
use std::process::Command;

use fastrand::Rng;
use liffig_check::{Report, Status};
use liffig_view::{self as view, Subject};

use super::{assert_has, on};
use crate::support::programs::{NEEDS_SOLVER, PROVED, SHARED_FAULT, UNFINISHED};
use crate::support::{examples, run, solver};

const EVERY_STATUS: &str = "\
S: n >= 0
  if n = 0 -> goto H
   | n = 1 -> n := n-2; goto H
   | n = 2 -> goto P
   | n = 3 -> ...
  fi
P: \"<b>n</b> & \\N is nice\"
  return
H: n >= 0
  return
";

#[test]
fn the_matrix_has_each_command_in_its_sources_column_and_its_targets_row() {
    let expected = "\
┌───────────┬──────────┬──────────────┐
│ to \\ from │ S        │ A            │
├───────────┼──────────┼──────────────┤
│ A         │ ✓ i := 0 │ ✓ i < n; ++i │
├───────────┼──────────┼──────────────┤
│ H         │          │ ✓ i = n      │
└───────────┴──────────┴──────────────┘
✓ proved
";
    assert_eq!(on(PROVED, "view - --as matrix").stdout, expected);
    assert_has(&on(UNFINISHED, "view - --as matrix").stdout, &["│ (gap)     │          │ ○ i < n"]);
}

#[test]
fn a_matrix_is_fitted_to_a_width_without_losing_a_triple() {
    for (path, text) in examples() {
        let matrix = with_subject(&text, |subject| view::matrix(subject, Some(60)));
        assert!(matrix.lines().all(|line| line.chars().count() <= 60), "{}\n{matrix}", path.display());
        assert_eq!(matrix.matches("│ ✓").count(), liffig_syntax::parse(&text).triples.len(), "{matrix}");
    }
}

#[test]
fn each_status_has_its_own_colour_and_shape_and_gaps_are_loose_ends() {
    let dot = on(EVERY_STATUS, "view - --as dot").stdout;
    let edges: Vec<&str> = dot.lines().filter(|line| line.contains("\" -> \"")).collect();
    let starts =
        [r#""H" [label="✓ n = 0""#, r#""H" [label="✗ n = 1""#, r#""P" [label="? n = 2""#, "\"... ", "\"gap "];
    assert_eq!(edges.len(), starts.len(), "{dot}");
    for (edge, start) in edges.iter().zip(starts) {
        assert!(edge.starts_with(&format!("  \"S\" -> {start}")), "{edge}");
    }
    for attribute in [" color=", " style="] {
        let values = edges[..4].iter().map(|edge| edge.split(attribute).nth(1).unwrap().split(',').next());
        assert_eq!(values.collect::<std::collections::BTreeSet<_>>().len(), 4, "{dot}");
    }
    let svg = on(EVERY_STATUS, "view - --as svg").stdout;
    assert_has(
        &svg,
        &["arrow proved", "arrow false", "arrow unproved", "arrow unfinished", "arrow gap", ">n = 3<"],
    );
}

#[test]
fn the_users_text_stays_text() {
    assert_has(&on(EVERY_STATUS, "view - --as dot").stdout, &[r#"tooltip="\"<b>n</b> & \\N is nice\"""#]);
    for form in ["svg", "html"] {
        let markup = on(EVERY_STATUS, &format!("view - --as {form}")).stdout;
        assert!(markup.contains("&lt;b&gt;n&lt;/b&gt; &amp;") && !markup.contains("<b>n"), "{markup}");
    }
}

#[test]
fn a_broken_program_is_drawn_as_far_as_it_goes() {
    let drawn = on("S: true\n  goto Nowhere\nS: n >\n{Lost} skip {S}\n", "view - --as svg");
    assert_eq!(drawn.status, 1);
    assert_has(&drawn.stdout, &[">Nowhere<", ">Lost<", "</svg>"]);
    assert_has(&drawn.stderr, &["undeclared-label"]);
}

#[test]
fn every_cross_says_why_in_every_view() {
    let count = |form: &str, part: &str| {
        on(SHARED_FAULT, &format!("view - --as {form}")).stdout.matches(part).count()
    };
    for form in ["matrix", "dot", "svg"] {
        assert_eq!(count(form, "a[i] can be out of range"), 2, "{form}");
    }
    let page = on(SHARED_FAULT, "view - --as html").stdout;
    let titled = |(at, _): (usize, &str)| {
        page[..at].rsplit("title").find(|it| it.starts_with(['=', '>']) && it.contains("false: "))
    };
    let crosses: Vec<_> =
        page.match_indices("✗</b><code").chain(page.match_indices("✗</text>")).map(titled).collect();
    // In the matrix, the source and the two graphs.
    assert_eq!(crosses.len(), 8);
    assert!(crosses.iter().all(|title| title.unwrap().contains("can be out of range")), "{page}");
    assert_eq!(count("html", "<b>index-out-of-range</b>"), 1);
}

#[test]
fn no_live_arrow_leads_to_a_label_that_cannot_be_reached() {
    let text = "\
S: x > 0
  if x > 0 -> return
   | x < 0 -> goto A
  fi
A: true
  goto B
B: true
  return
H: x > 0
  print x; return
";
    let dot = on(text, "view - --as dot").stdout;
    let line = |start: &str| {
        dot.lines().find(|line| line.trim().starts_with(start)).unwrap_or_else(|| panic!("{dot}"))
    };
    assert_has(line(r#""S" -> "A""#), &["⊘ x < 0", "its guard can never hold at S"]);
    assert_has(line(r#""A" -> "B""#), &["⊘", "A cannot be reached"]);
    assert_has(line(r#""S" -> "return {H}""#), &["✓"]);
    assert_has(line(r#""H" [label"#), &["H cannot be reached", "does not run the commands of H"]);
    assert!(!dot.contains(r#"-> "H""#), "{dot}");
    assert_eq!(on(text, "view - --as svg").stdout.matches("place unreachable").count(), 2);
}

#[test]
fn assertions_can_be_shown_at_the_nodes() {
    assert_has(&on(PROVED, "view - --as dot --assertions").stdout, &[r#"label="A\n0 <= i <= n""#]);
    assert_has(&on(PROVED, "view - --as svg --assertions").stdout, &[">0 &lt;= i &lt;= n</text>"]);
    assert!(!on(PROVED, "view - --as svg").stdout.contains(">0 &lt;= i &lt;= n</text>"));
}

#[test]
fn the_pages_graph_stays_put_while_guards_commands_marks_and_gaps_change() {
    let places = |text: &str| {
        let page = on(text, "view - --as html").stdout;
        let size = page.lines().find(|line| line.contains(" .outline { --least")).unwrap().to_owned();
        let places: Vec<&str> = page.lines().filter(|line| line.starts_with("<a class=\"place")).collect();
        (size, boxes(&places.join("\n")))
    };
    assert_eq!(places(PROVED).1.len(), 3);
    for (old, new) in [
        ("if i < n", "if i < n & 2*i < n+n & i != 7 & even(i)"),
        ("++i", "i := i+2; x := 1000000*i; print x"),
        ("| i = n", "| i > n-1 & n > 3"),
        ("A: 0 <= i <= n", "A: 0 <= i & i <= n & n >= 0 & n-i >= 0 & i is no larger than it should be"),
    ] {
        assert_eq!(places(&PROVED.replace(old, new)), places(PROVED), "{new}");
    }
}

#[test]
fn the_obligations_replay_in_the_solver() {
    let mut script = tempfile::NamedTempFile::new().unwrap();
    script.write_all(on(NEEDS_SOLVER, "view - --as smt2").stdout.as_bytes()).unwrap();
    let replies = run(Command::new(solver()).arg("-smt2").arg(script.path()));
    assert!(replies.status == 0 && replies.stdout.lines().any(|line| line == "unsat"), "{replies:?}");
}

fn with_subject<T>(text: &str, view: impl FnOnce(&Subject) -> T) -> T {
    let program = liffig_syntax::parse(text);
    let report = Report { triples: program.per_triple(Status::Proved), ..Report::default() };
    view(&Subject { title: "test", program: &program, report: &report, chosen: None, remarks: &[] })
}

/// The outline of each label and each caption: left, top, right, bottom.
fn boxes(svg: &str) -> Vec<[f64; 4]> {
    let outline = |group: &str| {
        let mut numbers =
            group.split_once("<rect x=")?.1.split('"').skip(1).step_by(2).map(|n| n.parse::<f64>().ok());
        let [x, y, width, height] = [numbers.next()??, numbers.next()??, numbers.next()??, numbers.next()??];
        Some([x, y, x + width, y + height])
    };
    svg.lines().filter_map(outline).collect()
}

#[test]
fn nothing_overlaps_in_random_graphs() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..60 {
        let (labels, triples) = (rng.usize(1..9), rng.usize(0..16));
        let mut text: String = (0..labels).map(|k| format!("L{k}: true\n")).collect();
        for _ in 0..triples {
            let guard = "x > 0 & ".repeat(rng.usize(..6));
            text += &format!("{{L{}}} {guard}x < 9; ++x {{L{}}}\n", rng.usize(..labels), rng.usize(..labels));
        }
        let (page, alone) = (with_subject(&text, view::html), with_subject(&text, view::svg).unwrap());
        for boxes in page.split("<svg").skip(1).chain([&*alone]).map(boxes) {
            assert_eq!(boxes.len(), labels + triples, "{text}");
            for (position, a) in boxes.iter().enumerate() {
                let is_apart = |b: &[f64; 4]| a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1];
                assert!(a[0] >= 0.0 && a[1] >= 0.0 && boxes[..position].iter().all(is_apart), "{text}");
            }
        }
    }
}

#[test]
fn large_programs_are_drawn_or_refused_and_never_hang() {
    let diamonds = |labels: usize| -> String {
        (0..labels)
            .map(|k| {
                format!("L{k}: true\n{{L{k}}} x > 0 {{L{0}}}\n{{L{k}}} x <= 0 {{L{0}}}\n", (k + 1) % labels)
            })
            .collect()
    };
    assert_eq!(boxes(&with_subject(&diamonds(100), view::svg).unwrap()).len(), 300);
    with_subject(&diamonds(1500), |subject| {
        assert_has(&view::svg(subject).unwrap_err().message, &["--as dot"]);
        assert_has(&view::html(subject), &["is not drawn", "L1499"]);
    });
    assert_has(&with_subject("", view::html), &["no triples yet"]);
}
