//! The formatter.

use liffig_syntax::format;

use crate::{files, meaning, programs, sound};

#[test]
fn lays_out_as_the_paper_does() {
    let messy = "\n\n  def f(x) = x*-1\n S : n>0&a [ 0 .. n )  allocated ,with\tn<9  // start  \n\n\n\
                 if n=1->x := n + 1 ; ++ n;goto S|not p ->{x  is big}\nreturn\n// last\nfi\n\n\n\
                 H:x = -y&\nforall k in 0 .. n : k!=( p?1:2 )\ndecreases n , x\n...\n{ H }* j:=x --  1{S}";
    let tidy = "\
def f(x) = x*-1
S: n > 0 & a[0..n) allocated, with n < 9 // start
  if n = 1 -> x := n+1; ++n; goto S
   | not p -> { x  is big }
     return
  // last
  fi

H: x = -y &
   forall k in 0..n: k != (p ? 1 : 2)
  decreases n, x
  ...
{H} *j := x- -1 {S}
";
    assert_eq!(format(messy), tidy);
    assert_eq!(
        format(&format!("\u{feff}{}", messy.replace('\n', "\r\n"))),
        format!("\u{feff}{}", tidy.replace('\n', "\r\n"))
    );
    assert_eq!(format(" \n"), "");
}

#[test]
fn leaves_broken_blocks_alone() {
    let broken = "   A:x>  \n if x>0->goto S\n\n\n     if\n";
    assert_eq!(format(&format!("S:x>0\n{broken}H:x=0")), format!("S: x > 0\n{broken}H: x = 0\n"));
}

#[test]
fn the_samples_are_formatted() {
    files("crates/syntax/tests/syntax/samples", "liffig")
        .iter()
        .for_each(|text| assert_eq!(format(text), *text));
}

#[test]
fn indentation_does_not_survive_and_meaning_does() {
    for text in programs() {
        let flat: String = text.lines().map(|line| format!("{}\n", line.trim())).collect();
        assert_eq!(format(&flat), format(&text));
        assert_eq!(meaning(&sound(&format(&text))), meaning(&sound(&text)));
    }
}
