//! Files with procedures and choices: their C, their views and the requests about them.

use serde_json::json;

use super::c::{Built, SANITIZED, compile, emit, execute};
use super::requests::ask;
use super::{assert_has, on};
use crate::support::{Client, Scratch};

const QUICKSORT: &str = "\
// The whole Quicksort, around a three-way partition with any element as its pivot.
proc quicksort(a, m, n)
S: a[m..n] is allocated & a = a0
  if m >= n -> goto H
   | m < n -> partition(a, m, n, i, j); quicksort(a, m, j); quicksort(a, i, n); goto H
  fi
H: a is a permutation of a0 & a[m..n] is sorted
  return

proc partition(a, m, n, *i, *j)
S: a[m..n] is allocated & m <= n & a = a0
  k := any in m..n; x := a[k]; f, s, t := m, m, n+1; goto A
A: a is a permutation of a0 & m <= f <= s <= t <= n+1 &
   a[m..f) < x & a[f..s) = x & a[t..n] > x & x in a[f..t)
  if s = t -> *j, *i := f-1, t; goto H
   | s < t & a[s] < x -> swap(a, f, s); ++f; ++s; goto A
   | s < t & a[s] = x -> ++s; goto A
   | s < t & a[s] > x -> --t; swap(a, s, t); goto A
  fi
H: a is a permutation of a0 & m-1 <= *j & *j+1 < *i <= n+1 &
   a[m..*j] < x & a(*j..*i) = x & a[*i..n] > x
  return
";

/// Only `wrong` has a fault.
const THREE: &str = "\
def half(x) = 100 / x
S: n > 0
  right(n, k); goto H
H: true
  return

proc right(x, *y)
S: x > 0
  *y := half(x); goto H
H: true
  return

proc wrong(x, *y)
S: true
  *y := half(x); goto H
H: *y = 7
  return
";

#[test]
fn quicksort_makes_the_choices_and_the_swaps_of_a_run() {
    let whole = Built::with("quicksort.liffig", QUICKSORT, &["--solver", "none"]);
    assert_eq!(whole.agrees("a=[5,3,9,1,3,7] m=2"), "halted at H: a[2..7] = [1, 3, 3, 5, 7, 9]\n");
    whole.agrees("a=[]");
    let part = Built::with("quicksort.liffig", QUICKSORT, &["--solver", "none", "--proc", "partition"]);
    for list in ["[1]", "[5,3,9,1,3,7]", "[9,8,7,6,5,4,3,2,1,0]"] {
        part.agrees(&format!("a={list}"));
    }
    let code = on(QUICKSORT, "emit c - --solver none").stdout;
    let head = "void partition(int64_t *a, int64_t m, int64_t n, int64_t *i, int64_t *j)";
    assert_has(&code, &[&format!("{head};"), &format!("{head} {{"), "partition(a, m, n, &i, &j);"]);
    assert_has(&code, &["Requires: a[m..n] is allocated & a = a0\n", "Ensures: a is a permutation of a0"]);
}

#[test]
fn procedures_call_each_other_print_and_share_defs() {
    let text = "\
def twice(x) = x + x
S: n >= 0
  is_even(n, yes); print twice(n); goto H
H: true
  return
proc is_even(n, *yes: bool)
S: n >= 0
  if n = 0 -> *yes := true; goto H
   | n > 0 & S -> print twice(n); is_odd(n-1, *yes); goto H
  fi
H: *yes <=> even(n)
  return
proc is_odd(n, *yes: bool)
S: n >= 0
  if n = 0 -> *yes := false; goto H
   | n > 0 & S -> is_even(n-1, *yes); goto H
  fi
H: *yes <=> odd(n)
  return
";
    assert_eq!(Built::new("is_even.liffig", text).agrees("n=3"), "6\n2\n6\n");
    assert_eq!(Built::with("parity.liffig", text, &["--proc", "is_odd"]).agrees("n=5"), "8\n4\n");
    let code = on(text, "emit c - --name is_even").stdout;
    assert_has(&code, &["void is_even_(int64_t n) {", "void is_even(int64_t n, bool *yes) {"]);
    assert_eq!(code.matches("static int64_t def_twice").count(), 2, "one prototype and one body:\n{code}");
}

#[test]
fn a_procedure_has_its_fixed_names_and_arrays_of_its_own() {
    let text = "\
proc free(a, n, unused, *kept, *last)
S: a[0..n) is allocated & a = a0 & n = n0
  i := 0; goto A
A: 0 <= i <= n0
  if i < n0 -> a[i] := a0[n0-1-i]; t[i] := a[i]; ++i; goto A
   | i = n0 & i > 0 -> first(t, *last); goto H
   | i = 0 & n0 = 0 -> goto H
  fi
H: true
  return
proc first(b, *x)
S: b = b0
  *x := b0[0]; goto H
H: true
  return
";
    let built = Built::new("reverse.liffig", text);
    assert_eq!(built.agrees("a=[1,2,3]"), "halted at H: a[0..2] = [3, 2, 1], *last = 3\n");
    built.agrees("a=[]");
    let beyond = "proc f(a, n)\nS: a[0..n) is allocated\n  a[n] := 1; goto H\nH: true\n  return\n";
    Built::new("beyond.liffig", beyond).stops("a=[1]", "`a` is indexed out of range");
}

#[test]
fn a_procedure_takes_copies_and_makes_matrices() {
    let text = "\
proc turn(a: i16[,], n, *corner)
var a0: i16[,]
S: a[1..n, 1..n] is allocated & a = a0
  k := 0; goto A
A: true
  if k < n*n -> i, j := k/n+1, k mod n+1; a[i, j] := a0[j, i]; t[-i, j] := a[i, j]; ++k; goto A
   | k = n*n -> read(a, n, x); *corner := x+t[-1, 1]; goto H
  fi
H: true
proc read(b: i16[,], n, *x)
S: b[1..1, 1..n] is allocated
  *x := b[1, 2]; goto H
H: true
";
    let built = Built::new("turn.liffig", text);
    assert_eq!(
        built.agrees("a=[[1,2],[3,4]]"),
        "halted at H: a[1..2, 1..2] = [[1, 3], [2, 4]], *corner = 4\n"
    );
    built.stops("a=[[1]]", "`b` is indexed out of range");
}

#[test]
fn the_page_colours_the_keywords_of_each_procedure() {
    let page = on(THREE, "view - --as html").stdout;
    assert_eq!(page.matches(">return</").count(), 3, "{page}");
}

#[test]
fn arguments_and_results_are_converted_between_machine_types() {
    let text = "\
S: 0 <= n <= 100
  double(n, k); goto H
H: true
  return
proc double(x: i32, *y: u8)
S: 0 <= x <= 100
  *y := x + x; goto H
H: true
  return
";
    assert_eq!(Built::new("widths.liffig", text).agrees("n=90"), "halted at H: k = 180\n");
}

#[test]
fn choices_are_those_of_a_run_unless_the_user_makes_them() {
    let text = "\
var b: bool
var x: real
S: true
  i := 0; goto A
A: true
  if i < 30 -> b := any; x := any; c[i] := any; k := any in -i..n; print b; print x + c[i]; print k; ++i; goto A
   | i >= 30 -> return
  fi
";
    let built = Built::new("choices.liffig", text);
    built.agrees("n=5");
    built.agrees("n=9223372036854775807");
    built.stops("n=-1", "empty range");

    let scratch = Scratch::new();
    let program = scratch.file("one.liffig", "S: true\n  k := any in 3..900; b := any; return\n");
    let own = "#include <stdint.h>\nint64_t top(int64_t low, int64_t high) { (void)low; return high; }\n";
    let sources = [emit(&scratch, &program, &["--main"]), scratch.file("top.c", own)];
    let output = |flag| execute(&compile(&sources, &[SANITIZED[0], flag]), &[]).stdout;
    assert_eq!(output("-DLIFFIG_CHOOSE=top"), b"halted at S: k = 900, b = 100\n");
    let seeded = on(&std::fs::read_to_string(&program).unwrap(), "run - --seed 7").stdout;
    assert_eq!(output("-DLIFFIG_SEED=7"), seeded.as_bytes());
}

#[test]
fn a_view_of_one_procedure_has_its_own_marks_and_the_verdict_of_the_file() {
    let right = on(THREE, "view - --proc right").stdout;
    assert!(
        right.starts_with("proc right(x, *y)\nverdict on the file: failed\n") && !right.contains('✗'),
        "{right}"
    );
    assert_has(&on(THREE, "view - --proc wrong").stdout, &["✗"]);
    assert_has(&on(THREE, "view -").stdout, &["the unnamed program", "right(n, k)"]);
    assert_has(&on(THREE, "view - --as dot --proc right").stdout, &["proc right(x, *y)"]);
    assert_has(
        &on(THREE, "view - --proc left").stderr,
        &["no procedure `left`; the file has `right`, `wrong`"],
    );

    let headings = |page: &str| page.matches("<h2 class=\"procedure\">").count();
    let (all, one) =
        (on(THREE, "view - --as html").stdout, on(THREE, "view - --as html --proc right").stdout);
    assert_eq!((headings(&all), headings(&one)), (3, 1));
    for page in [&all, &one] {
        assert_has(page, &["verdict failed", "<ul class=\"remarks\">", "<b class=\"false\""]);
    }
    assert!(all.contains("arrow false") && !one.contains("arrow false"));
}

#[test]
fn requests_take_a_procedure_by_name_or_by_position() {
    let mut client = Client::start();
    client.open(THREE);
    client.done();
    let in_right = json!({"line": 8, "character": 0});
    let view =
        ask(&mut client, "liffig/view", json!({"as": "matrix", "position": in_right}))["result"].take();
    assert_has(view["content"].as_str().unwrap(), &["proc right"]);
    assert_eq!((&view["range"]["start"]["line"], &view["range"]["end"]["line"]), (&json!(6), &json!(12)));
    let inputs = ask(&mut client, "liffig/inputs", json!({"position": in_right}))["result"].take();
    assert_eq!(
        inputs,
        json!({"proc": "right", "inputs": [{"name": "x", "type": "int"}], "assertion": "x > 0"})
    );
    let run = ask(&mut client, "liffig/run", json!({"proc": "right", "inputs": ["x=20"]}));
    assert_has(run["result"]["text"].as_str().unwrap(), &["halted at H: *y = 5"]);
    let unknown = ask(&mut client, "liffig/run", json!({"proc": "left"}));
    assert_has(unknown["error"]["message"].as_str().unwrap(), &["no procedure `left`"]);
}
