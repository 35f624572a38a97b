//! What is remembered from earlier versions of a text never changes what is said of this one.

use std::sync::Arc;

use liffig::analysis::{analyse, glance, prove};
use liffig_check::Status;
use liffig_ide::diagnostics;
use liffig_syntax::parse;
use liffig_verify::{Cache, Effort};

use crate::support::z3;

const TEXT: &str = "\
def small(k) = k <= n
Bound: 0 <= i
S: a[0..n] allocated & n >= 0 & c > 0
  if true -> i := 0; goto A
  fi
A: Bound & small(i)
  if i < n -> x := a[i]/c; i := i+1; goto A
   | i = n -> goto B
  fi
B: i = n
  if true -> y := 1; y := y/2; return
  fi
H: i = n & y = 0
  return
";

#[test]
fn a_faultless_block_is_checked_again_when_anything_that_it_depends_on_changes() {
    let mut z3 = z3();
    for (old, new) in [
        ("k <= n", "k < n"),
        ("Bound: 0 <= i", "Bound: 0 < i"),
        ("a[0..n]", "a[1..n]"),
        ("a[0..n]", "a(0..n]"),
        ("c > 0", "c >= 0"),
        ("y := 1;", "y := 1; c := 0;"),
        ("def", "var y: real\ndef"),
        ("def", "axiom c < 0\ndef"),
        ("i := i+1", "i := i+0"),
        ("B: i = n", "B: i < n"),
        ("& y = 0", "& y = 1"),
        ("goto B", "goto A"),
        ("small(i)\n", "small(i)\n  decreases i\n"),
        ("| i = n", "| i > n"),
    ] {
        let cache = Cache::default();
        let mut check =
            |text: &str| prove(&Arc::new(parse(text)), &cache, &mut z3, Effort::Thorough, None, &|| false);
        assert!(check(TEXT).report.terminates);
        let edited = TEXT.replacen(old, new, 1);
        let (first_look, remembered) =
            (glance(&Arc::new(parse(&edited)), &cache, None, &|| false), check(&edited));
        let fresh = analyse(&edited, &mut z3);
        assert!(
            !fresh.report.terminates && !remembered.report.terminates && !first_look.report.terminates,
            "{new}"
        );
        assert_eq!(diagnostics(&remembered), diagnostics(&fresh), "{new}");
        assert_eq!(remembered.report.triples, fresh.report.triples, "{new}");
        for (early, last) in first_look.report.triples.iter().zip(&fresh.report.triples) {
            assert!(*early != Status::Proved || *last == Status::Proved, "{new}");
        }
    }
}

#[test]
fn moved_text_keeps_its_results() {
    let cache = Cache::default();
    prove(&Arc::new(parse(TEXT)), &cache, &mut z3(), Effort::Thorough, None, &|| false);
    let (front, back) = TEXT.split_at(TEXT.find("B: i").unwrap());
    let report =
        glance(&Arc::new(parse(&format!("// moved\n{back}\n{front}"))), &cache, None, &|| false).report;
    assert_eq!((report.pending, report.terminates), (0, true));
}

const CALLS: &str = "\
S: n >= 0
  double(n, m); goto H
H: m >= n
proc double(x, *y)
S: x >= 0
  *y := x+x; goto H
H: *y = 2*x
";

#[test]
fn a_caller_is_proved_again_only_when_the_contract_changes() {
    for (old, new, is_kept) in [
        ("x+x", "x*2", true),
        ("*y = 2*x", "*y <= 2*x", false),
        ("S: x >= 0", "S: x > 0", false),
        ("x+x;", "x+x; x := 0;", false),
        ("(x, *y)", "(x: real, *y)", false),
    ] {
        let cache = Cache::default();
        assert!(
            prove(&Arc::new(parse(CALLS)), &cache, &mut z3(), Effort::Thorough, None, &|| false)
                .report
                .terminates
        );
        let first_look =
            glance(&Arc::new(parse(&CALLS.replacen(old, new, 1))), &cache, None, &|| false).report;
        assert_eq!(first_look.triples[0] == Status::Proved, is_kept, "{new}");
    }
}
