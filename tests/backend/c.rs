//! `liffig emit c`, judged by a C compiler with all warnings as errors and with sanitizers.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use super::{assert_has, on, seeded};
use crate::support::programs::{FALSE, PROVED, UNFINISHED};
use crate::support::{Scratch, examples, liffig, repository, run};

const STRICT: [&str; 5] = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-pedantic"];
pub(super) const SANITIZED: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

pub(super) fn compile(sources: &[PathBuf], flags: &[&str]) -> PathBuf {
    let built = sources[0].with_extension("out");
    let mut compiler = Command::new(std::env::var("CC").unwrap_or("cc".into()));
    let compiled = run(compiler.args(STRICT).args(flags).args(sources).arg("-o").arg(&built));
    assert_eq!(compiled.status, 0, "{}\n{}", compiled.stderr, std::fs::read_to_string(&sources[0]).unwrap());
    built
}

pub(super) fn emit(scratch: &Scratch, program: &Path, flags: &[&str]) -> PathBuf {
    let emitted = run(liffig().args(["emit", "c"]).args(flags).arg(program));
    assert_eq!(emitted.status, 0, "{emitted:?}");
    scratch.file(&format!("{}.c", program.file_stem().unwrap().display()), emitted.stdout)
}

pub(super) fn execute(binary: &Path, arguments: &[&str]) -> Output {
    // The search for leaks needs a debugger's rights, which containers often withhold.
    Command::new(binary).args(arguments).env("ASAN_OPTIONS", "detect_leaks=0").output().unwrap()
}

/// A program, built with and without its `main`.
pub(super) struct Built {
    program: PathBuf,
    binary: PathBuf,
    /// Those that `emit` and `run` both take.
    flags: &'static [&'static str],
    _scratch: Scratch,
}

impl Built {
    pub(super) fn new(name: &str, text: &str) -> Built {
        Built::with(name, text, &[])
    }

    pub(super) fn with(name: &str, text: &str, flags: &'static [&'static str]) -> Built {
        let scratch = Scratch::new();
        let program = scratch.file(name, text);
        compile(&[emit(&scratch, &program, &["--solver", "none"])], &["-c", "-O2"]);
        let binary = compile(&[emit(&scratch, &program, &[&["--main"], flags].concat())], &SANITIZED);
        Built { program, binary, flags, _scratch: scratch }
    }

    /// Both halt, and print the same. Returns what they print.
    #[track_caller]
    pub(super) fn agrees(&self, arguments: &str) -> String {
        let arguments: Vec<&str> = arguments.split_whitespace().collect();
        let expected = run(liffig().arg("run").arg(&self.program).args(self.flags).args(&arguments));
        let actual = execute(&self.binary, &arguments);
        let [stdout, stderr] = [actual.stdout, actual.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let context = format!("{} {arguments:?}\n{stderr}{}", self.program.display(), expected.stderr);
        assert_eq!((actual.status.code(), expected.status), (Some(0), 0), "{context}");
        assert_eq!(stdout, expected.stdout, "{context}");
        assert!(
            expected.stderr.lines().filter(|line| !line.starts_with("note:")).eq(stderr.lines()),
            "{context}"
        );
        stdout
    }

    #[track_caller]
    pub(super) fn stops(&self, arguments: &str, message: &str) {
        let actual = execute(&self.binary, &arguments.split_whitespace().collect::<Vec<_>>());
        let stderr = String::from_utf8(actual.stderr).unwrap();
        assert!(!actual.status.success() && stderr.starts_with("error: "), "{arguments}: {stderr}");
        assert_has(&stderr, &[message]);
    }
}

#[test]
fn every_example_prints_in_c_what_it_prints_in_a_run() {
    for (path, text) in examples() {
        let built = Built::new(path.file_name().unwrap().to_str().unwrap(), &text);
        for (arguments, _) in seeded::runs(&liffig_syntax::parse(&text), 6) {
            built.agrees(&arguments.join(" "));
        }
    }
}

#[test]
fn matrices_are_read_and_shown_as_in_a_run() {
    let product = Built::new("product.liffig", include_str!("../cases/matrix_product.liffig"));
    assert_has(
        &product.agrees("n=2 a=[[1,2],[3,4]] b=[[5,6],[7,8]]"),
        &["c[0..1, 0..1] = [[19, 22], [43, 50]]"],
    );
    product.stops("n=2 a=[[1,2],[3]] b=[[5,6],[7,8]]", "rows of one length");

    let text = "S: a[1..m, -1..n] is allocated
  if m > 0 & n >= 0 & a[1..m, 0] > 0 -> a[1, -1], a[m, n] := a[m, n], a[1, -1]; goto H
   | true -> goto H
  fi
H: true
";
    let corners = Built::new("corners.liffig", text);
    assert_has(&corners.agrees("a=[[1,2,3],[4,5,6]]"), &["a[1..2, -1..1] = [[6, 2, 3], [4, 5, 1]]"]);
    assert_has(&corners.agrees("a=[[1,2,3],[4,0,6]]"), &["[[1, 2, 3], [4, 0, 6]]"]);
    assert_has(&corners.agrees("a=[]"), &["a = []"]);
    corners.stops("a=[[1,2]] n=5", "allocated range");

    let beyond =
        Built::new("beyond.liffig", "S: a[0..1, 0..1] is allocated\n  a[0, j] := 1; goto H\nH: true\n");
    beyond.agrees("j=1");
    beyond.stops("j=2", "out of range");
}

#[test]
fn a_quicksort_around_each_partition_sorts() {
    let (scratch, examples) = (Scratch::new(), repository().join("examples"));
    let partition =
        |name: &str| emit(&scratch, &examples.join(format!("{name}.liffig")), &["--solver", "none"]);
    let sources = [
        partition("partition_hoare"),
        partition("partition_three_way"),
        examples.join("quicksort/quicksort.c"),
    ];
    for source in &sources[..2] {
        let signature = "(int64_t *a, int64_t m, int64_t n, int64_t *i, int64_t *j) {";
        assert_has(&std::fs::read_to_string(source).unwrap(), &[signature]);
    }
    let sorted = execute(&compile(&sources, &SANITIZED), &[]);
    let expected = "partition_hoare: 5000 arrays sorted\npartition_three_way: 5000 arrays sorted\n";
    assert_eq!((String::from_utf8_lossy(&sorted.stdout).as_ref(), sorted.status.code()), (expected, Some(0)));
}

#[test]
fn the_function_keeps_the_labels_and_drops_constants_that_only_assertions_use() {
    let program = "\
S: n = n0 & n >= 0
  if true -> *k := 0; goto A
  fi
A: *k + n = n0 & n >= 0
  if n > 0 -> *k := *k + 1; --n; goto A
   | n = 0 -> goto H
  fi
H: *k = n0
  return
";
    let expected = "\
void move(int64_t n, int64_t *k) {
    goto S;
S: /* n = n0 & n >= 0 */
    *k = 0;
    goto A;
A: /* *k + n = n0 & n >= 0 */
    if (n > 0) { *k = add(*k, 1); n = n - 1; goto A; }
    /* n = 0 */
    goto H;
H: /* *k = n0 */
    return;
}
";
    let code = on(program, "emit c - --name move").stdout;
    assert!(code.ends_with(expected), "{code}");
}

#[test]
fn the_header_states_the_verdict() {
    for (program, verdict) in
        [(PROVED, "proved (3 of 3"), (UNFINISHED, "partial ("), (FALSE, "failed (0 of 1")]
    {
        assert_has(&on(program, "emit c -").stdout, &[&format!("Verdict: {verdict}")]);
    }
}

#[test]
fn integer_arithmetic_is_euclidean_and_aborts_exactly_on_overflow() {
    let operations =
        ["x+y", "x-y", "x*y", "x/y", "x mod y", "x^y", "-x", "abs(x)", "min(x, y, -9223372036854775808)"];
    let triples: String = operations
        .iter()
        .enumerate()
        .map(|(k, term)| format!("{{S}} op = {k}; print {term} {{H}}\n"))
        .collect();
    let built = Built::new("div.liffig", &format!("S: true\nH: true\n{triples}"));
    let (min, max) = (i128::from(i64::MIN), i128::from(i64::MAX));
    let pairs = [(min, -1), (min, 1), (min, min), (max, 1), (max, -1), (-1, min), (-3, 2), (-3, -2), (3, 0)];
    for (x, y) in pairs.into_iter().chain([(-2, 63), (2, 63), (1 << 32, -(1 << 31)), (1 << 32, 1 << 31)]) {
        let power = u32::try_from(y).ok().and_then(|y| x.checked_pow(y));
        let exact =
            [Some(x + y), Some(x - y), Some(x * y), x.checked_div_euclid(y), x.checked_rem_euclid(y), power];
        for (op, exact) in exact.into_iter().chain([-x, x.abs(), min].map(Some)).enumerate() {
            let arguments = format!("op={op} x={x} y={y}");
            match exact.and_then(|exact| i64::try_from(exact).ok()) {
                Some(exact) => {
                    let printed = execute(&built.binary, &arguments.split(' ').collect::<Vec<_>>()).stdout;
                    assert_eq!(String::from_utf8(printed).unwrap(), format!("{exact}\n"), "{arguments}");
                }
                None if y == 0 => built.stops(&arguments, "division by zero"),
                None if op == 5 && y < 0 => built.stops(&arguments, "negative exponent"),
                None => built.stops(&arguments, "overflow"),
            }
        }
    }
    built.stops("op=0 x=9223372036854775808 y=0", "overflow");
    built.stops("op=99 x=0 y=0", "no guard holds at S");
}

#[test]
fn a_triple_whose_later_test_fails_has_no_effect_and_assignments_are_simultaneous() {
    let built = Built::new("undo.liffig", "\
S: a[m..n] allocated & m < n
A: true
H: true
{S} i := m; print i; i, a[i] := i+1, 50; x > 0; swap(a, m, i); a[m] := a[m]+1; found := true; print x; x > 1 {A}
{S} i := n; x, y := y, x; x := x {A}
{A} a[m], a[n], i := a[n], a[m], a[m]; print i; print x; print y {H}
");
    for x in 0..3 {
        built.agrees(&format!("a=[1,2,3] x={x} y=7"));
    }
    assert_eq!(built.agrees("a=[1,2,3] x=2 y=7 m=-9"), "-9\n2\n3\n2\n7\n");
    assert_eq!(built.agrees("a=[1,2,3] x=1 y=7 n=1000"), "1\n7\n1\n");
}

#[test]
fn guards_short_circuit_and_may_use_defs_labels_segments_and_quantifiers() {
    let built = Built::new(
        "guards.liffig",
        "\
def gcd(p, q) = q <= 0 ? p : gcd(q, p mod q)
def even_sum(b, k, unused) = k <= 0 ? 0 : odd_sum(b, k-1) + b[k-1]
def odd_sum(b, k) = k <= 0 ? 0 : even_sum(b, k-1, 0)
def has(key) = exists k in 0..n-1: a[k] = key
Rising: forall p, q in 0..n-1: p < q => a[p] < a[q]
S: a[0..n) allocated
  if n > 0 & a[0] = 0 or d != 0 & 12/d = 5 -> print 0; goto T
   | Rising -> print 1; goto T
   | a[0..n/2) = a[n/2..n) -> print 2; goto T
   | a[0..n/2) >= a[n/2..n) > d -> print 3; goto T
   | a[0..n) contains no elements other than 1, d -> print 4; goto T
   | forall k in 0..n-1: exists j in 0..k: has(j) <=> a[k] != a[k] -> print 5; goto T
   | d = d -> print 6; goto T
  fi
T: true
  print gcd(12, d); print even_sum(a, n, 1); print has(d); print 0 < d <= 2 => not odd(d); return
",
    );
    let cases = [
        "a=[0] d=0",
        "a=[] d=0",
        "a=[2,1,2,1] d=0",
        "a=[5,4,3,3] d=2",
        "a=[1,8,1] d=8",
        "a=[3,1,2] d=1",
        "a=[3,0,1] d=9",
    ];
    for (case, arguments) in cases.iter().enumerate() {
        assert!(built.agrees(arguments).starts_with(&format!("{case}\n")), "{arguments}");
    }
}

#[test]
fn sums_and_their_like_are_loops() {
    let built = Built::new(
        "sums.liffig",
        "\
S: a[0..n) allocated
  print sum(a[0..n)); print product(a[0..n)); print (count whole in [0..n): a[whole] > d);
  print (sum i in [0..n): sum j in 0..i: a[i]*a[j]); print (sum k in 1..n: 0.5*k); print (sum k in [0..n): 6/n);
  print max(a[0..n-d)); print (min k in 0..n: k*k - 3*k); return
",
    );
    assert_eq!(built.agrees("a=[2,-3,4] d=1"), "3\n-24\n2\n19\n3\n6\n2\n-2\n");
    assert_eq!(built.agrees("a=[-5] d=0"), "-5\n-5\n0\n25\n0.5\n6\n-5\n-2\n");
    built.stops("a=[] d=0", "empty range");
    assert_has(
        &run(liffig().arg("run").arg(&built.program).args(["a=[]", "d=0"])).stderr,
        &["empty range", "0 < n-d"],
    );
}

#[test]
fn reals_and_booleans_print_as_in_a_run() {
    let built = Built::new("reals.liffig", "\
var x, y: real
var v: real[]
var seen: bool[]
S: v[1..2] allocated & seen[0..1] allocated
  y := -(-x)/3 + n/2; v[1] := max(abs(x)^2, 0.010, n); swap(v, 1, 2); swap(seen, 0, 1); on := on <=> x < y; return
");
    for x in ["0", "0.1", "-1.5", "1/7", "300"] {
        built.agrees(&format!("x={x} n=-3 v=[1,0.1] seen=[true,false] on=false"));
    }
}

#[test]
fn names_and_prose_that_mean_something_in_c_are_harmless() {
    let built = Built::new(
        "main.liffig",
        "\
def printf(int) = int + 1
S: \"the end */ of /* all ??/\" & for_ >= 0 & λ = λ0 & words that end in a backslash \\
  if true -> while, EOF, errno, add, INT64_MAX, _Bool := printf(λ), 1, 2, 3, 4, 5; goto switch
  fi
switch: true
  *j, j, int64_t, stdout, linux, 数, u03bb := while + add, for_, 1, 2, 3, 007, 010; goto NULL
NULL: true
  var_j, report, argv, main, first, old1, fail := 1, 2, 3, 4, 5, 6, 7; goto Ende
Ünreached: true
  goto NULL
Ende: true
  return
",
    );
    assert_has(&built.agrees("λ=1 for_=2"), &["halted at Ende: ", "*j = 5, j = 2", "数 = 7, u03bb = 10"]);
}

#[test]
fn main_takes_and_refuses_the_arguments_that_run_does() {
    let built = Built::new(
        "arguments.liffig",
        "\
S: a[lo..hi] allocated & a = a0 & k = k0 & k0 >= 0 & b[0..k) allocated
  if k = 0 -> t[-2] := 1; t[3] := t[-2]; return
   | k = 1 -> b[0] := a[hi]; maybe := 1; return
   | k = 2 -> b[1] := z; z := 0; return
   | k = 3 -> b[2] := a[hi+1]; return
   | k = 4 -> ...
  fi
",
    );
    for arguments in ["a=[] k=0", "a0=[4,5] k0=1", "a=[4,5] hi=9 k=1 z=3", "a=[1] k=2 z=8 b=[6,6]"] {
        built.agrees(arguments);
    }
    for (arguments, message) in [
        ("a=[1]", "`k` is a missing input"),
        ("k=1", "`a` is a missing input"),
        ("a=[1] k=1 q=1", "`q` is not a variable"),
        ("a=[1] k=1 k=1", "`k` is given twice"),
        ("a=[1] k=x", "`k` is given a value of the wrong type"),
        ("a=[1,] k=1", "`a` is given an element of the wrong type"),
        ("a=[1 k=1", "`a` is an array"),
        ("a=[1] lo=0 hi=5 k=1", "`a` does not have the length"),
        ("a=[1] k=-1", "`k0 >= 0` is false"),
        ("a=[1] k=2", "`z` is read before it is set"),
        ("a=[1] k=3", "`a` is indexed out of range"),
        ("a=[1] k=4", "reached a hole at S"),
        ("a=[1] k=5", "no guard holds at S"),
    ] {
        built.stops(arguments, message);
    }
}

#[test]
fn a_problem_statement_alone_compiles() {
    Built::new("2 todo.liffig", "S: n > 0\nH: n has been printed\n").stops("n=1", "no guard holds at S");
}

#[test]
fn a_refusal_names_its_cause() {
    for (program, cause) in [
        ("S: true\n  goto Nowhere\n", "undeclared-label"),
        ("S: n >\n  return\n", "syntax"),
        ("S: true\n  x := 1; x := true; return\n", "type"),
        ("def f(x)\nS: true\n  print f(1); return\n", "`f` has no body"),
        ("S: true\n  if forall k: k*k >= n -> return\n  fi\n", "needs a range"),
        ("var a, b: int[]\nS: true\n  a := b; return\n", "as a whole"),
        ("S: true\n  print 9223372036854775808; return\n", "64 bits"),
    ] {
        let refused = on(program, "emit c -");
        assert_eq!((refused.status, refused.stdout.as_str()), (1, ""), "{program}");
        assert_has(&refused.stderr, &[cause]);
    }
}

#[test]
fn machine_integers_have_their_own_types_and_do_not_wrap() {
    let program = "\
def has(b, v) = exists k in 0..1: b[k] = v
var a: u8[]
var b: i16[]
var s: i32
var u, *r: u32
var n: u8
S: a[0..n) is allocated & n >= 2 & b[0..1] is allocated & u >= 0
  if s < u & has(a, 7) & not has(b, 7) -> swap(a, 0, 1); a[0], b[0] := a[0]+1, a[1]*b[1]; *r := s+u; goto H
   | true -> s := s/-1; *r := 0; goto H
  fi
H: true
  return
";
    let signature = "(uint8_t *a, int16_t *b, int32_t s, uint32_t u, ";
    assert_has(&on(program, "emit c -").stdout, &[signature, "uint32_t *r)"]);
    let built = Built::new("narrow.liffig", program);
    assert_has(
        &built.agrees("a=[7,254] b=[0,-4] s=-1 u=4294967295"),
        &["[255, 7]", "[-28, -4]", "4294967294"],
    );
    built.stops("a=[7,255] b=[0,0] s=0 u=1", "overflow of u8");
    built.stops("a=[7,0] b=[0,5000] s=0 u=1", "overflow of i16");
    built.stops("a=[7,0] b=[0,0] s=-2 u=1", "overflow of u32");
    built.stops("a=[0,0] b=[0,0] s=-2147483648 u=1", "overflow of i32");
    built.stops("a=[7,256] b=[0,0] s=0 u=1", "wrong type");
    for (input, status, words) in
        [("a=[7,256]", 2, "256 is outside its range 0..255"), ("a=[7,255]", 1, "overflow of u8")]
    {
        let ran = on(program, &format!("run - {input} b=[0,0] s=0 u=1"));
        assert_eq!(ran.status, status);
        assert_has(&ran.stderr, &[words]);
    }
}

#[test]
fn a_u64_has_all_its_values() {
    let program = "\
const TOP = 0xFFFF_FFFF_FFFF_FFFF
var x, y: u64
var a: u64[]
var s: i64
S: a[0..1] is allocated
  if x > s & x <= TOP -> print x+s; print s/x; print s mod x; print min(x, s); print even(x); print abs(s-x);
       a[0] := odd(x) ? x : 2^63; swap(a, 0, 1); y := x/3*2; x := x-1; goto H
   | true -> y := x+x; x := x-1; goto H
  fi
H: true
  return
";
    let built = Built::new("wide.liffig", program);
    assert_has(
        &built.agrees("a=[1,18446744073709551615] x=18446744073709551615 s=0"),
        &["18446744073709551615"],
    );
    built.agrees("a=[0,0] x=9223372036854775810 s=-7");
    built.agrees("a=[0,0] x=5 s=-7");
    built.agrees("a=[0,0] x=9223372036854775807 s=9223372036854775807");
    built.stops("a=[0,0] x=0 s=0", "overflow of u64");
    built.stops("a=[0,0] x=18446744073709551616 s=0", "wrong type");
}
