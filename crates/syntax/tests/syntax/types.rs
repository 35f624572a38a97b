//! Names and types.

use liffig_syntax::ProblemKind::{CyclicAssertion, DuplicateLabel, Type as TypeError, UndeclaredLabel};
use liffig_syntax::{ExprKind, Scalar, Type, parse};

use crate::{fixed, only_error, sound, triples};

const INTS: Type = Type::Array(Scalar::Int);
const REALS: Type = Type::Array(Scalar::Real);

#[test]
fn types_follow_from_use() {
    for (text, name, ty) in [
        ("S: x = y", "x", Type::INT),
        ("S: p = q & q", "p", Type::BOOL),
        ("S: true\n p := x < 1; goto S", "p", Type::BOOL),
        ("S: a = a0 & a[0] = 1", "a0", INTS),
        ("S: a[] = a0", "a0", INTS),
        ("S: a is perm. of b & b[0] = 0.5", "a", REALS),
        ("S: seen[0]", "seen", Type::Array(Scalar::Bool)),
        ("S: true\n z := y; y := x*0.5; goto S", "z", Type::REAL),
        ("S: true\n z := y; y := x*0.5; goto S", "x", Type::INT),
        ("var a: real\nS: a = a0 & n*a0 = z", "z", Type::REAL),
        ("var a: real\nS: a = n & even(n)", "n", Type::INT),
        ("var a: real\nS: a < n", "n", Type::INT),
        ("def half(x) = x/2.0\nS: y = half(n)", "y", Type::REAL),
        ("def half(x) = x/2.0\nS: y = half(n)", "n", Type::INT),
        ("def top(a) = a[0]\nS: top(b) > 0", "b", INTS),
        ("S: forall p: p => p & X > N", "N", Type::INT),
        ("A: A[0] > S\nS: A", "A", INTS),
        ("S: (forall x: x or not x) & x > 0", "x", Type::INT),
    ] {
        assert_eq!(sound(text).variable(name).map(|variable| variable.ty), Some(ty), "{name} in {text}");
    }
}

#[test]
fn defs_are_typed_through_recursion() {
    let program = sound(
        "var r: real\ndef ev(n) = n = 0 ? true : od(n-1)\ndef od(n) = n = 0 ? false : ev(n-1)\n\
         def pow(x, n) = n <= 0 ? 1 : x*pow(x, n-1)\ndef p(x)\nS: pow(r, 2) > 0 & p(1)",
    );
    let signature =
        |name| program.def(name).map(|def| (def.parameters.iter().map(|it| it.ty).collect(), def.result));
    assert_eq!(signature("od"), Some((vec![Type::INT], Type::BOOL)));
    assert_eq!(signature("pow"), Some((vec![Type::REAL, Type::INT], Type::REAL)));
    assert_eq!(signature("p"), Some((vec![Type::INT], Type::BOOL)));
}

#[test]
fn each_type_mistake_is_one_problem() {
    for (text, words) in [
        ("S: x > 0 & x < 9 & x", "`x` is an integer"),
        ("S: x+1 > 0 & x*2 < 9 & x[0] = 1", "Expected a whole array"),
        ("S: a[0] = a[1] & a+1 = 2", "an array of integers"),
        ("S: 1 = true", "Cannot compare"),
        ("S: 0.5 mod 2 = 0", "Expected an integer"),
        ("S: even(0.5)", "Expected an integer"),
        ("S: a[0.5] = 0", "Expected an integer"),
        ("S: 2^0.5 > 1", "Expected an integer"),
        ("S: a[0..1]+1 = 0", "segment is not a value"),
        ("S: a[0..1] is a permutation of b", "whole array"),
        ("var n: int\nS: true\n n := 0.5; goto S", "is a real"),
        ("const n: int\nS: true\n ++n; goto S", "`const`"),
        ("S: a[0] = 0\n print a; goto S", "single value"),
        ("S: true\n print \"hello\"; goto S", "prose"),
        ("S: true\n x, x := 1, 2; goto S", "twice"),
        ("S: true\n x, y := 1; goto S", "as many values"),
        ("S: true\n swap(a, 1); goto S", "two indexes"),
        ("S: min(1) = 1", "2 or more"),
        ("def f(x) = x\nS: f(1, 2) = 1", "takes 1 argument"),
        ("S: Even(n)", "did you mean `even`"),
        ("def f(x) = x\ndef f(y) = y\nS: f(1) = 1", "already defined"),
        ("def f(x, x) = x\nS: f(1, 1) = 1", "twice"),
        ("var x: int\nvar x: real", "already declared"),
        ("var x: float", "`int`, `real`, `bool`, `i8` to `i64` or `u8` to `u64`"),
        ("var x: uint8_t", "but found `uint8_t`"),
        (
            "var a: u8[]\nS: true\n  f(a); goto H\nH: true\nproc f(b: i32[])\nS: true\n  goto H\nH: true",
            "`i32[]`",
        ),
        ("var a: u8[]\nS: true\n  f(a); goto H\nH: true\nproc f(b[])\nS: true\n  goto H\nH: true", "`int[]`"),
        ("S: true\nA: a[0..n] is allocated", "start assertion"),
        ("S: p or a[0..n] is allocated", "start assertion"),
        ("S: a[0..n] is allocated\n ++n; goto A\nA: a[0..n] is allocated", "`n` is assigned"),
        ("S: a[0..n] is allocated & a[1..n] is allocated", "another allocated range"),
        ("S: a = 1\nA: a > 0 & a < 9\nB: a & a > 1", "the label `A`"),
    ] {
        only_error(text, TypeError, words);
    }
}

#[test]
fn a_triple_keeps_the_commands_before_its_type_error() {
    let program = parse("S: y > 0\n x := 1; y := true; z := 2; goto S");
    assert_eq!(triples(&program), ["S: x := 1 > S (broken)"]);
    assert!(program.labels[0].is_broken && program.variable("z").unwrap().is_assigned);
}

#[test]
fn a_lone_name_is_blamed_before_its_other_use() {
    for text in [
        "S: s\n  s := 0; goto S\n",
        "S: a\n  x := a[0]; goto S\n",
        "S: a[0..1]\n  a[0] := x; print x+1; goto S\n",
    ] {
        assert_eq!(only_error(text, TypeError, "").span.start, 3, "{text}");
    }
}

#[test]
fn allocation_comes_from_the_start_assertion_through_labels() {
    let program = sound("S: Room & n > 0\nRoom: a[0..n) is allocated\nA: a[0..n) is allocated & b[0] = 0");
    assert!(program.variable("a").unwrap().allocation.as_ref().is_some_and(|range| range.high_open));
    assert!(program.variable("b").unwrap().allocation.is_none());
}

#[test]
fn a_boolean_with_a_labels_name_is_that_label() {
    let program = sound("def ok(x) = Done\nS: ok(1) & p\n p := Done; goto S\nDone: n = 0");
    assert_eq!(program.defs[0].body.as_ref().unwrap().kind, ExprKind::Label(1.into()));
    assert!(program.variable("Done").is_none());
}

#[test]
fn cycles_and_duplicates() {
    only_error("A: A", CyclicAssertion, "`A` refers to itself");
    only_error("def f(x) = A & x > 0\nA: f(1)", CyclicAssertion, "through `f`");
    let text = "A: B & x > 0\nB: C\nC: A or B\nD: A";
    assert_eq!(only_error(text, CyclicAssertion, "through `B`, `C`").label, Some(0.into()));
    let refers = |program: &liffig_syntax::Program, id: usize| {
        program.labels[id].assertion.contains(|it| matches!(it, ExprKind::Label(_)))
    };
    assert_eq!([0, 1, 2, 3].map(|id| refers(&parse(text), id)), [false, false, false, true]);
    assert_eq!(only_error("A: true\nA: false\n goto A", DuplicateLabel, "`A`").label, Some(1.into()));
}

#[test]
fn an_undeclared_label_is_renamed_or_declared_in_the_files_form() {
    let text = "\tLoop: true\r\n\t\tif true -> goto Lop\r\n\t\tfi // end\r\n\tH: true\r\n";
    let problem = only_error(text, UndeclaredLabel, "`Lop`");
    assert_eq!(fixed(text, &problem, 0), text.replace("Lop", "Loop"));
    assert_eq!(fixed(text, &problem, 1), text.replace("\tH:", "\tLop: ...\r\n\t\t...\r\n\tH:"));

    let text = "S: true\nH: true\n\n{S} skip {Far}\n";
    assert_eq!(
        fixed(text, &only_error(text, UndeclaredLabel, "`Far`"), 0),
        text.replace("\n\n", "\nFar: ...\n\n")
    );

    for text in ["Inv: true\nB: inv & x > 0", "Inv: true\n goto INV", "Inv: true\n{inv} skip {Inv}"] {
        let problem = only_error(text, UndeclaredLabel, "case-sensitive");
        (0..2).for_each(|fix| drop(sound(&fixed(text, &problem, fix))));
    }
    only_error("S: Missing & x > 0", UndeclaredLabel, "used as a formula");
    sound("S: p\nP: p & Flag\n Flag := true; goto S");
}
