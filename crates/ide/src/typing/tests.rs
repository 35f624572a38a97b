use liffig_syntax::{Span, apply_edits, format};

use super::typed_layout;
use crate::fixture::cursor;

const ODD_PLACES: &str = "\
// On top.
def small(k) =
  k < 3
  or k = 7
var x,
  y: int

S: x >= 0 &
  (y > 0 or
  y < 0)
  & x
  <= 9 // beside
// Before the body.
decreases x,
  y
if x > 0 &
  y > 0 ->
  { x > 0 }
  first:=1;
  variance := 2; goto A;
/* Before a guard. */
[] x = 0
  or y < 0 -> ...
| true -> return fi

// Before a label.
A: true
{ x > 0 } order := 1;
  goto low
low: a[0..n) = 0
...
{low} x > 1; { x > 0 } --x;
  { x >= 0 } y := 1
  {A}
{low} x <= 1 {...}
";

fn programs() -> [String; 4] {
    let everything = include_str!("../../../syntax/tests/syntax/samples/everything.liffig");
    let triples = include_str!("../../../syntax/tests/syntax/samples/triples.liffig");
    [everything, triples, ODD_PLACES, &ODD_PLACES.replace('\n', "\r\n")].map(str::to_owned)
}

/// Types at the end of an empty text, which is laid out after every `burst` of keys.
fn typed(keys: &str, burst: usize) -> String {
    let keys: Vec<&str> = keys.split_inclusive(|key| key != '\r').collect();
    keys.chunks(burst).fold(String::new(), |old, burst| {
        let text = old.clone() + &burst.concat();
        apply_edits(&text, &typed_layout(&text, &[Span::new(old.len(), text.len())]))
    })
}

/// The text after the key before `$0` has been typed.
fn after_key(text: &str) -> String {
    let (text, offset) = cursor(text);
    apply_edits(&text, &typed_layout(&text, &[Span::new(offset - 1, offset)]))
}

#[test]
fn what_is_typed_is_laid_out_as_the_formatter_would_at_any_speed() {
    for program in programs() {
        let unindented: String = program.split_inclusive('\n').map(|it| it.trim_start_matches(' ')).collect();
        for (keys, burst) in [(&program, 1), (&unindented, 1), (&unindented, 7), (&program, 10_000)] {
            assert_eq!(typed(keys, burst), format(&program), "in bursts of {burst}");
        }
    }
}

#[test]
fn a_line_goes_to_its_column_with_the_key_that_settles_it() {
    let head = "S: true\n  if x > 0 -> goto H\n";
    for (line, column) in [("|", 3), ("fi", 2), ("H:", 0), ("next:", 0), ("def ", 0)] {
        assert_eq!(after_key(&format!("{head}      {line}$0")), format!("{head}{:column$}{line}", ""));
    }
    for (line, column) in [("if", 2), ("return", 2), ("H:", 0), ("x:", 2), ("x: ", 0), ("var", 2), ("{S}", 0)]
    {
        assert_eq!(after_key(&format!("S: true\n {line}$0")), format!("S: true\n{:column$}{line}", ""));
    }
}

#[test]
fn procedures_and_lemmas_go_to_the_margin_and_variables_of_those_names_do_not() {
    let keys = "S: true\nproc := 1;\nlemma := 2; goto H\nH: true\nlemma forall k: k < 0 or\nk >= 0\n\
                proc f(a, *j)\nS: true\nf(a, *j); goto H\nH: true\nproc g(x: int)\nS: true\n...\n";
    assert_eq!(typed(keys, 1), format(keys));
    assert_eq!(after_key("S: true\n  proc f$0"), "S: true\nproc f");
}

#[test]
fn a_new_line_starts_where_it_is_likely_to_go_on() {
    for (text, column) in [
        ("S: true", 2),
        ("S: x > 0 &", 3),
        ("S: true\n  if true ->", 5),
        ("S: true\n  if true -> goto S", 3),
        ("S: true\n  if true -> ...\n  fi", 0),
        ("S: true\n  return", 0),
        ("{S} x > 0;", 4),
    ] {
        assert_eq!(after_key(&format!("{text}\n$0")), format!("{text}\n{:column$}", ""));
    }
}

#[test]
fn what_is_the_users_own_stays() {
    for text in [
        "Long: x > 0 &\n      y > 0 & z > 10$0",
        "S: true\n     $0goto S",
        "/* a\n      H: b\n$0   c */",
        "/* a\n      b$0",
        "S: x  >  $0",
        "S: x  >  > 0\n$0  goto S",
    ] {
        assert_eq!(after_key(text), text.replace("$0", ""));
    }
}

#[test]
fn any_stretch_of_any_text_changes_only_in_its_white_space() {
    let words = |text: &str| text.split_whitespace().collect::<String>();
    let text = format!("\u{feff} 𝑥 : é\r\u{a0}{}/* open\n", ODD_PLACES.replace('\n', "\r\n"));
    let offsets: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
    for stretch in offsets.windows(3) {
        for text in [&text, &text[..stretch[2]]] {
            let edits = typed_layout(text, &[Span::new(stretch[0], stretch[2])]);
            assert!(edits.windows(2).all(|pair| pair[0].span.end < pair[1].span.start), "{edits:?}");
            assert_eq!(words(&apply_edits(text, &edits)), words(text));
        }
    }
}
