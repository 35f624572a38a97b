//! What a textbook takes as obvious is proved with no hint and no solver, and its near misses are refuted.

use liffig_check::{Verdict, check};
use liffig_syntax::parse;
use liffig_verify::{Cache, Effort, NoSolver, Prover};

const DEFS: &str = "
def prime(x) = x >= 2 & (forall d in 2..x-1: x mod d != 0)
def dense(k) = forall x in 2..k: prime(x) => exists y in x..2*k: prime(y) & forall z in x..y: exists w in 0..k: w*w+z > k
def first(p, k) = p[0] = 2 & (forall i in 0..k-1: prime(p[i])) & (forall i, j in 0..k-1: i < j => p[i] < p[j])
    & (forall x in 2..p[k-1]: prime(x) => exists i in 0..k-1: p[i] = x)
";

fn each_is(verdict: Verdict, implications: &[(&str, &str)]) {
    for (premise, goal) in implications {
        let text = format!("{DEFS}S: {premise}\n  goto H\nH: {goal}\n  return\n");
        let (program, cache, effort) = (parse(&text), &Cache::default(), Effort::Thorough);
        assert!(!program.has_errors(), "{text}");
        let report =
            check(&program, &mut Prover { cache, solver: &mut NoSolver, effort, cancelled: &|| false }, None);
        assert_eq!(report.verdict, verdict, "{premise} => {goal}");
    }
}

#[test]
fn equal_arguments_give_equal_formulas() {
    each_is(
        Verdict::Proved,
        &[
            ("1 <= k <= N & k = N & first(p, k)", "first(p, N)"),
            ("1 <= k <= N & N <= k & first(p, k)", "first(p, N)"),
            ("k <= N & N <= k & dense(k)", "dense(N)"),
            ("k+1 = 2*N & prime(k+1)", "prime(2*N)"),
            ("k <= N & N <= k & not prime(k)", "not prime(N)"),
        ],
    );
    each_is(Verdict::Failed, &[("k <= N & prime(k)", "prime(N)")]);
}

#[test]
fn congruences_hold_for_any_modulus() {
    each_is(
        Verdict::Proved,
        &[
            ("m > 0 & x mod m = y mod m", "(x-y) mod m = 0"),
            ("m > 0 & (x-y) mod m = 0", "x mod m = y mod m"),
            ("m > 0 & x mod m = y mod m", "(x+1) mod m = (y+1) mod m"),
            ("m > 0 & x mod m = y mod m", "(x*z) mod m = (y*z) mod m"),
            ("m > 0 & x mod m = y mod m & u mod m = v mod m", "(x*u+u) mod m = (y*v+v) mod m"),
            ("m > 0 & x mod m = y mod m & n >= 0", "x^n mod m = y^n mod m"),
            ("x mod 1000000007 = y mod 1000000007", "x*x*z mod 1000000007 = y*y*z mod 1000000007"),
            ("n >= 0 & x mod (n+1) = y mod (n+1)", "(3*x) mod (n+1) = (3*y) mod (n+1)"),
            ("m > 1 & x mod m = m-1", "(x+1) mod m = 0"),
            ("m > 0 & x mod m < m-1", "(x+1) mod m = x mod m + 1"),
            ("m > 0 & x = q*m + r & 0 <= r < m", "x mod m = r"),
            ("m != 0 & x mod m = y mod m", "(y-x) mod m = 0"),
            ("m>0 & exists k: x - y = k*m", "x mod m = y mod m"),
        ],
    );
    each_is(
        Verdict::Failed,
        &[
            ("m > 0 & x mod m = y mod m", "(x+y) mod m = 0"),
            ("m > 0 & z > 0 & x*z mod m = y*z mod m", "x mod m = y mod m"),
        ],
    );
}

#[test]
fn divisibility_holds_for_any_divisor() {
    each_is(
        Verdict::Proved,
        &[
            ("d > 0 & a mod d = 0 & b mod d = 0", "(a*x+b*y) mod d = 0"),
            ("a > 0 & b > 0 & b mod a = 0 & c mod b = 0", "c mod a = 0"),
            ("d > 0 & n > 0 & n mod d = 0", "d <= n"),
            ("m>0 & k>0 & x mod (m*k) = 0", "x mod m = 0"),
            ("d>0 & b>0 & a mod d = 0 & b mod d = 0", "(a mod b) mod d = 0"),
        ],
    );
    each_is(Verdict::Failed, &[("d > 0 & a*b mod d = 0", "a mod d = 0 or b mod d = 0")]);
}

#[test]
fn a_polynomial_is_tried_at_every_residue() {
    each_is(
        Verdict::Proved,
        &[
            ("true", "(x^7-x) mod 42 = 0"),
            ("true", "(x*x+y*y) mod 4 != 3"),
            ("x*x mod 7 = 0", "x mod 7 = 0"),
            ("odd(x)", "x*x mod 8 = 1"),
            ("true", "x*(x+1)*(x+2)*(x+3) mod 24 = 0"),
            ("x mod 97 = 5", "x*x mod 97 = 25"),
        ],
    );
    each_is(Verdict::Failed, &[("x*x mod 8 = 0", "x mod 8 = 0"), ("true", "(x^9-x) mod 9 = 0")]);
}

#[test]
fn a_permutation_of_a_part_is_one_of_the_whole() {
    each_is(
        Verdict::Proved,
        &[
            (
                "0 <= i <= j < n & a[i..j] is perm. of b[i..j] & a[0..i) = b[0..i) & a(j..n) = b(j..n)",
                "a[0..n) is perm. of b[0..n)",
            ),
            (
                "0 <= m <= n & a[0..m) is perm. of b[0..m) & a[m..n) is perm. of b[m..n)",
                "a[0..n) is perm. of b[0..n)",
            ),
            ("0 <= i & a[0..i) is perm. of b[0..i) & a[i] = b[i]", "a[0..i] is perm. of b[0..i]"),
            ("l <= h & a[l..h) = b[0..h-l) & b[0..h-l) is perm. of c[l..h)", "a[l..h) is perm. of c[l..h)"),
            ("a[i..j] is perm. of b[i..j] & forall k: i <= k <= j or a[k] = b[k]", "a is perm. of b"),
        ],
    );
    each_is(Verdict::Failed, &[("0 <= i <= n & a[0..i) is perm. of b[0..i)", "a[0..n) is perm. of b[0..n)")]);
}

#[test]
fn a_permutation_keeps_what_holds_of_every_element() {
    each_is(
        Verdict::Proved,
        &[
            ("a[i..j] is perm. of b[k..l] & b[k..l] < x", "a[i..j] < x"),
            (
                "a[0..n) is perm. of b[0..n) & b[0..n) is perm. of c[0..n) & c[0..n) is perm. of d[0..n) & \
             d[0..n) is perm. of e[0..n) & e[0..n) is perm. of f[0..n) & f[0..n) > 0",
                "a[0..n) > 0",
            ),
        ],
    );
    each_is(Verdict::Failed, &[("a[0..n] is perm. of b[0..n] & b[0..n) < x", "a[0..n) < x")]);
}

#[test]
fn sorting_both_sides_of_a_partition_sorts_the_whole() {
    let steps =
        "b[m..n] is perm. of a[m..n] & m-1 <= j & j+1 < i <= n+1 & b[m..j] < x & b(j..i) = x & b[i..n] > x &
        c[m..j] is perm. of b[m..j] & c[m..j] is sorted & (forall k: m <= k <= j or c[k] = b[k]) &
        d[i..n] is perm. of c[i..n] & d[i..n] is sorted & (forall k: i <= k <= n or d[k] = c[k])";
    each_is(Verdict::Proved, &[(steps, "d[m..n] is perm. of a[m..n] & d[m..n] is sorted")]);
}

#[test]
fn an_element_is_in_its_segment() {
    each_is(
        Verdict::Proved,
        &[("m <= k <= n", "a[k] in a[m..n]"), ("0 < k <= n", "exists j in 0..n: a[j+1] = a[k]")],
    );
    each_is(Verdict::Failed, &[("m <= k <= n", "a[k] in a[m..n)")]);
}
