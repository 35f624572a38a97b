//! Procedures and calls, as far as the text tells.

use liffig_syntax::{Layout, ProblemKind, Type, apply_edits, convert, format, parse};

use crate::sound;

const FILE: &str = "\
def twice(k) = 2*k

S: a[0..9] is allocated
  fill(a, 0.5, done); goto H
H: done
  return

// Sets one cell.
proc fill(b, x, *ok)
S: b[0..0] is allocated & x = x0
  if true -> put(b, x); *ok := true; goto H
  fi
H: *ok
  return

proc put(c[], y)
S: c[0..0] is allocated
  if true -> k := any in 0..twice(0); c[k] := y; goto H
  fi
H: true
  return
";

#[test]
fn types_and_effects_pass_through_calls() {
    let file = sound(FILE);
    let described = |name| file.variable(name).map(|it| (it.ty.is_array(), it.ty.scalar(), it.is_assigned));
    assert_eq!(described("a"), Some((true, Type::REAL.scalar(), true)));
    assert_eq!(described("done"), Some((false, Type::BOOL.scalar(), true)));
    assert_eq!(described("k"), None);
    assert_eq!(file.with_others().map(|it| it.defs.len()).collect::<Vec<_>>(), [1, 1, 1]);
}

#[test]
fn layout_and_conversion_keep_every_procedure() {
    assert_eq!(format(&FILE.replace("\n  ", "\n").replace("proc", "  proc")), FILE);
    let there = convert(FILE, Layout::Triples).unwrap();
    assert!(
        there.contains("// Sets one cell.\nproc fill") && there.contains("{S} put(b, x); *ok := true {H}"),
        "{there}"
    );
    let back = convert(&there, Layout::Liffig).unwrap();
    assert_eq!(back[back.find("// Sets").unwrap()..], FILE[FILE.find("// Sets").unwrap()..]);
}

#[test]
fn each_misuse_is_one_error() {
    let callee = "proc f(a, b, *r)\nS: true\n  a[0] := b[0]; *r := 1; goto H\nH: true\n";
    let calling = |commands: &str| format!("S: true\n{{S}} {commands} {{S}}\n{callee}");
    for (text, words) in [
        (calling("f(x, x, r)"), "passed twice"),
        (calling("f(x, y, 1)"), "Expected a variable"),
        (calling("f(x, y, z[0])"), "takes a variable"),
        (calling("f(x, y)"), "takes 3 arguments, not 2"),
        (calling("r := f(x, y, r)"), "is a procedure"),
        (calling("f(x, y, r); r > 0"), "cannot follow a call"),
        (calling("r := any; r > 0"), "cannot follow a choice"),
        (format!("{callee}{callee}"), "already defined"),
        ("proc g(*p, *q)\nS: true\n  g(*p, *p); goto H\nH: true".into(), "passed twice"),
        ("proc g(a)\nS: a[0..n) is allocated\n  goto H\nH: true".into(), "`n` is no parameter"),
        ("proc g(*r)\nS: true\n  *r := n; goto H\nH: true".into(), "nothing gives it a value"),
        ("proc g(a, b)\nS: b[0] = 0\n  a := b; goto H\nH: true".into(), "only its cells"),
        ("proc g(x)\nS: true\n  goto S".into(), "no label `H`"),
        ("S: true\n  g(1); goto S\nproc g(x y)\nS: true\n  goto H\nH: true".into(), "Expected a head"),
    ] {
        let file = parse(&text);
        let errors: Vec<_> = file.problems_of_file().filter(|it| it.kind.is_error()).collect();
        assert!(matches!(&errors[..], [only] if only.message.contains(words)), "{text}\n{errors:#?}");
    }
}

#[test]
fn the_first_fix_leaves_only_holes() {
    for (text, mended) in [
        ("S: n > 0\n  root(n, n+1, r); goto S", "proc root(n, x2, *r)"),
        ("S: true\n  halv(1); goto S\nproc half(x)\nS: true\n  goto H\nH: true", "half(1)"),
        ("proc g(a)\nS: a[0..n) is allocated\n  goto H\nH: true", "proc g(a, n)"),
        ("proc g(x)\nproc h()\nS: true\n  goto H\nH: true", "H: ...\n  return\nproc h"),
    ] {
        let fixed = apply_edits(text, &parse(text).problems_of_file().next().unwrap().fixes[0].edits);
        assert!(fixed.contains(mended), "{fixed}");
        assert!(parse(&fixed).problems_of_file().all(|it| it.kind == ProblemKind::Hole), "{fixed}");
    }
}
