//! Spellings from other notations: one error each, and the Liffig that its first fix writes.

use liffig_syntax::{ProblemKind, parse};

use crate::{errors, fixed};

/// Each row is `foreign ⟶ Liffig`, and takes the place of `□`. In a row `⏎` ends a line.
#[track_caller]
fn assert_respelt(frame: &str, rows: &str) {
    let mut wrong = Vec::new();
    for row in rows.lines().map(str::trim).filter(|row| !row.is_empty()) {
        let (foreign, own) = row.split_once(" ⟶ ").unwrap();
        for line_end in ["\n", "\r\n"] {
            let [text, expected] =
                [foreign, own].map(|it| frame.replace('□', it).replace(['⏎', '\n'], line_end));
            let program = parse(&text);
            let reported = program
                .problems
                .iter()
                .filter(|it| it.kind.is_error() || !it.fixes.is_empty() && it.kind == ProblemKind::Informal);
            let found = match reported.collect::<Vec<_>>()[..] {
                [error] if !error.fixes.is_empty() => fixed(&text, error, 0),
                ref errors => format!("{:?}", errors.iter().map(|it| &it.message).collect::<Vec<_>>()),
            };
            let left: Vec<_> =
                parse(&found).problems.into_iter().filter(|it| it.kind != ProblemKind::Hole).collect();
            if found != expected || !left.is_empty() {
                wrong.push(format!("{row}\n    {found:?} {:?}", left.first().map(|it| &it.message)));
                break;
            }
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

const START: &str = "S: a[0..n) is allocated & d > 0 & x + y > 0\n";

const TERMS: &str = "
    n div 2 ⟶ n / 2
    2n + 3(x+1) ⟶ 2*n + 3*(x+1)
    (x+1)(x-1) ⟶ (x+1)*(x-1)
    n(n+1) ⟶ n*(n+1)
    x² + 2ⁿ ⟶ x^2 + 2^n
    x₀ ⟶ x0
    x**2 ⟶ x^2
    2*pow(x, n-1) ⟶ 2*(x^(n-1))
    |x - y| ⟶ abs(x - y)
    |x| + |y| ⟶ abs(x) + abs(y)
    2*⌊x/2⌋ ⟶ 2*(x/2)
    n! ⟶ (product k in 1..n: k)
    x max y ⟶ max(x, y)
    a.length ⟶ n
    a.Length - 1 ⟶ n - 1
    len(a) ⟶ n
    |a| ⟶ n
    #a ⟶ n
    b.length ⟶ b_length
    a.x ⟶ a[x]
    (x >> 1) ⟶ (x / 2^1)
    (if x > 0 then 1 else if x < 0 then -1 else 0) ⟶ (x > 0 ? 1 : x < 0 ? -1 : 0)
    (x if x > y else y) ⟶ (x > y ? x : y)
    sum(a[1:n]) ⟶ sum(a[1..n))
    sum(a[..x]) ⟶ sum(a[0..x))
    sum(a[x:]) ⟶ sum(a[x..n))
    sum(a[k] for k in range(n)) ⟶ (sum k in [0..n): a[k])
    (N k: 0 <= k < n: a[k] > 0) ⟶ (count k in [0..n): a[k] > 0)
    (# k : 0 <= k < n : a[k] > 0) ⟶ (count k in [0..n): a[k] > 0)
    (Σ k: 0 <= k < n: a[k]) ⟶ (sum k in [0..n): a[k])
    (Σk: 0 < k <= n: k) ⟶ (sum k in (0..n]: k)
    (+ k | 0 <= k & k < n & odd(k) : a[k]) ⟶ (sum k in [0..n): (odd(k) ? a[k] : 0))
    (MAX k: 0 <= k < n: a[k]) ⟶ (max k in [0..n): a[k])
    (∑ k in 0..n: k) ⟶ (sum k in 0..n: k)
    (∏ k ∈ 1..n: k) ⟶ (product k in 1..n: k)
";

const FORMULAS: &str = "
    x > 0 implies y > 0 ⟶ x > 0 => y > 0
    p implies q ⟶ p => q
    x > 0 ==> y > 0 ⟶ x > 0 => y > 0
    x > 0 <== y > 0 ⟶ (y > 0) => (x > 0)
    x > 0 <==> y > 0 ⟶ x > 0 <=> y > 0
    x > 0 iff y > 0 ⟶ x > 0 <=> y > 0
    x > 0 ≡ y > 0 ⟶ x > 0 <=> y > 0
    x ≡ y ⟶ x = y
    x > 0 xor p ⟶ (x > 0) != p
    x > 0 /\\ y > 0 ⟶ x > 0 & y > 0
    x ≡ y+1 (mod d) ⟶ (x - (y+1)) mod d = 0
    d divides x+1 ⟶ (x+1) mod d = 0
    d | n ⟶ n mod d = 0
    d > 0 & 2 | x ⟶ d > 0 & x mod 2 = 0
    x = 2 n ⟶ x = 2*n
    even x ⟶ even(x)
    x is even ⟶ even(x)
    x is divisible by 3 ⟶ x mod 3 = 0
    x, y >= 0 ⟶ x >= 0 & y >= 0
    x ∉ 0..n ⟶ x not in 0..n
    x in range(1, n) ⟶ x in [1..n)
    x in [0, n) ⟶ x in [0..n)
    x in a ⟶ x in a[0..n)
    x not in a ⟶ x not in a[0..n)
    a is sorted ⟶ a[0..n) is sorted
    sorted(a) ⟶ a[0..n) is sorted
    |x| < 3 ⟶ abs(x) < 3
    (forall k :: 0 <= k < n ==> a[k] > 0) ⟶ (forall k: 0 <= k < n => a[k] > 0)
    (forall k: int :: k > x) ⟶ (forall k: k > x)
    (forall k | 0 <= k < n :: a[k] > 0) ⟶ (forall k in [0..n): a[k] > 0)
    (forall k: 0 <= k < n: a[k] > 0) ⟶ (forall k in [0..n): a[k] > 0)
    (forall 0 <= k < n: a[k] > 0) ⟶ (forall k in [0..n): a[k] > 0)
    (∀k • k > x) ⟶ (forall k: k > x)
    (A k: 0 <= k < n: (E j: 0 <= j <= k: a[j] > 0)) ⟶ (forall k in [0..n): (exists j in 0..k: a[j] > 0))
    (A i, j: 0 <= i < j < n: a[i] <= a[j]) ⟶ (forall i, j: 0 <= i < j < n => a[i] <= a[j])
    (E k: k > 0 or p: k = x or k = y) ⟶ (exists k: (k > 0 or p) & (k = x or k = y))
    all(a[k] > 0 for k in range(n)) ⟶ (forall k in [0..n): a[k] > 0)
    a[k] > 0 for all k in 0..n ⟶ forall k in 0..n: a[k] > 0
";

#[test]
fn terms_are_respelt_wherever_they_stand() {
    for frame in ["H: z = □\n", "  z := □; goto H\nH: true\n", "H: true\n{S} z := □ {H}\n", "def f = □\n"]
    {
        assert_respelt(&format!("{START}{frame}"), TERMS);
    }
}

#[test]
fn formulas_are_respelt_wherever_they_stand() {
    for frame in
        ["H: □\n", "  if □ -> return\n   | true -> return\n  fi\n", "axiom □\n", "H: true\n{S} □ {H}\n"]
    {
        assert_respelt(&format!("{START}{frame}"), FORMULAS);
    }
}

#[test]
fn assertions_are_respelt() {
    assert_respelt(
        "S: □\n  goto H\nH: true\n",
        "a[0..n), b[0..n), c[0..n) are allocated ⟶ a[0..n) is allocated & b[0..n) is allocated & c[0..n) is allocated
        a[0..n) and b[0..n) are allocated ⟶ a[0..n) is allocated & b[0..n) is allocated
        x = 5⏎   - 2 ⟶ x = 5 -⏎   2
        x = 5⏎   * y ⟶ x = 5 *⏎   y
        x = ∑_{k=1}^{n} k ⟶ x = sum k in 1..n: k
        x /= y ⟶ x != y
        x = x' ⟶ x = x_prime
        x > 0⏎  invariant y > 0 or p ⟶ x > 0⏎  & (y > 0 or p)
        x > 0  # positive at first ⟶ x > 0  // positive at first
        requires x > 0 ⟶ x > 0",
    );
}

#[test]
fn commands_are_respelt() {
    assert_respelt(
        "S: true\n  □; goto H\nH: true\n",
        "x += y - 1 ⟶ x := x + y - 1
        a[i] -= y - 1 ⟶ a[i] := a[i] - (y - 1)
        x /= 2 ⟶ x := x / 2
        x ← 1 ⟶ x := 1
        x <-> y ⟶ x, y := y, x
        swap(x, y) ⟶ x, y := y, x
        swap(a[i], a[j]) ⟶ a[i], a[j] := a[j], a[i]
        inc(x) ⟶ ++x
        x := if p then 1 else 2 ⟶ x := p ? 1 : 2
        assert x > 0 ⟶ { x > 0 }
        assert(x > 0) ⟶ { x > 0 }
        { x = 2n } skip ⟶ { x = 2*n } skip
        int x = 0 ⟶ x := 0
        pass ⟶ skip",
    );
}

#[test]
fn control_structures_become_triples() {
    assert_respelt(
        "S: true\n  □\nH: true\n",
        "do x > y -> x := x-y [] y > x -> y := y-x od ⟶ if x > y -> x := x-y; goto S⏎   | y > x -> y := y-x; goto S⏎   | x <= y & y <= x -> goto H⏎  fi
        do x > 0 -> --x; goto S⏎   | x <= 0 -> goto H⏎  od ⟶ if x > 0 -> --x; goto S⏎   | x <= 0 -> goto H⏎  fi
        while x > 0 do --x od; y := 1; goto H ⟶ if x > 0 -> --x; goto S⏎   | x <= 0 -> y := 1; goto H⏎  fi
        while x > 0:⏎    x := x-1⏎  return ⟶ if x > 0 -> x := x-1; goto S⏎   | x <= 0 -> return⏎  fi
        x := 9; do x > 0 -> --x od ⟶ x := 9; goto S_loop⏎S_loop: ...⏎  if x > 0 -> --x; goto S_loop⏎   | x <= 0 -> goto H⏎  fi
        if x > 0 then y := 1 else y := 2; goto H ⟶ if x > 0 -> y := 1; goto H⏎   | x <= 0 -> y := 2; goto H⏎  fi
        if x > 0 then y := 1 elif p then y := 2 else y := 3 fi; return ⟶ if x > 0 -> y := 1; return⏎   | x <= 0 & p -> y := 2; return⏎   | x <= 0 & not p -> y := 3; return⏎  fi
        if (x > 0) { y = 1; } else { y = 2; } goto H ⟶ if x > 0 -> y := 1; goto H⏎   | x <= 0 -> y := 2; goto H⏎  fi
        if (x > 0) goto S; goto H ⟶ if x > 0 -> goto S⏎   | x <= 0 -> goto H⏎  fi
        if x > 0 -> y := 1 | x <= 0 -> skip fi; goto H ⟶ if x > 0 -> y := 1; goto H⏎   | x <= 0 -> skip; goto H⏎  fi
        y := 1; if x > 0 -> goto S | x <= 0 -> goto H fi ⟶ if x > 0 -> y := 1; goto S⏎   | x <= 0 -> y := 1; goto H⏎  fi
        --x⏎  if x > 0 -> goto S | x <= 0 -> goto H fi ⟶ {S} --x; x > 0 {S}⏎  {S} --x; x <= 0 {H}
        if p -> if q -> goto S | not q -> goto H fi | not p -> goto H fi ⟶ if p & q -> goto S⏎   | p & not q -> goto H⏎   | not p -> goto H⏎  fi
        if x > 0 -> goto S | p or q -> goto S | otherwise -> goto H fi ⟶ if x > 0 -> goto S | p or q -> goto S | x <= 0 & not (p or q) -> goto H fi
        if a[0..n] = 0 -> goto S | else -> goto H fi ⟶ if a[0..n] = 0 -> goto S | not (a[0..n] = 0) -> goto H fi
        if x > 0 -> goto S⏎  else goto H⏎  fi ⟶ if x > 0 -> goto S⏎   | x <= 0 -> goto H⏎  fi
        if p -> goto S⏎   | |x| > 0 -> goto H⏎  fi ⟶ if p -> goto S⏎   | abs(x) > 0 -> goto H⏎  fi
        for i := 1 to n do x := x+i od ⟶ i := 1; goto S_loop⏎S_loop: ...⏎  if i <= n -> x := x+i; ++i; goto S_loop⏎   | i > n -> goto H⏎  fi
        for (i = 0; i < n; i++) { x = x+i; } ⟶ i := 0; goto S_loop⏎S_loop: ...⏎  if i < n -> x := x+i; i++; goto S_loop⏎   | i >= n -> goto H⏎  fi
        for i in range(n):⏎    x := x+i⏎  return ⟶ i := 0; goto S_loop⏎S_loop: ...⏎  if i < n -> x := x+i; ++i; goto S_loop⏎   | i >= n -> return⏎  fi
        if x > 0:⏎    y := 1⏎  else:⏎    y := 2⏎  goto H ⟶ if x > 0 -> y := 1; goto H⏎   | x <= 0 -> y := 2; goto H⏎  fi
        var t := 0; goto H ⟶ t := 0; goto H
        var t, u := 0, 1⏎  var w: int := 3⏎  goto H ⟶ t, u := 0, 1; w := 3; goto H
        if p -> var t := 0; goto H | not p -> goto H fi ⟶ if p -> t := 0; goto H⏎   | not p -> goto H⏎  fi
        while (true) { if (i >= n) break; i++; } ⟶ if i >= n -> goto H⏎   | i < n -> i++; goto S⏎  fi
        i := 0;⏎  {inv P: i <= n}⏎  {bound t: n-i}⏎  do i != n -> ++i od ⟶ i := 0; goto S_loop⏎S_loop: i <= n⏎  decreases n-i⏎  if i != n -> ++i; goto S_loop⏎   | i = n -> goto H⏎  fi
        i := 0;⏎  while i < n⏎    invariant i <= n⏎  {⏎    if p { ++i; } else { i := n; }⏎  } ⟶ i := 0; goto S_loop⏎S_loop: i <= n⏎  if i < n & p -> ++i; goto S_loop⏎   | i < n & not p -> i := n; goto S_loop⏎   | i >= n -> goto H⏎  fi
        return x+1 ⟶ result := x+1; return
        goto H # done ⟶ goto H // done",
    );
}

/// The text's one error has a first fix, which gives this.
#[track_caller]
fn assert_rewritten(text: &str, expected: &str) {
    let program = parse(text);
    let [error] = errors(&program)[..] else { panic!("{text}\n{:#?}", errors(&program)) };
    assert_eq!(fixed(text, error, 0), expected);
}

#[test]
fn each_loop_gets_a_label() {
    assert_rewritten(
        "S: true\n  do i < n -> ++i; j := 0; do j < i -> ++j od od; while i > 0 do --i od\nH: true\n",
        "\
S: true
  if i < n -> ++i; j := 0; goto S_loop
   | i >= n -> goto S_loop2
  fi
S_loop: ...
  if j < i -> ++j; goto S_loop
   | j >= i -> goto S
  fi
S_loop2: ...
  if i > 0 -> --i; goto S_loop2
   | i <= 0 -> goto H
  fi
H: true
",
    );
}

#[test]
fn a_whole_routine_becomes_a_procedure() {
    assert_rewritten(
        "\
method Sum(n: nat) returns (s: int)
  ensures 2*s == n*(n+1)
{
  var i := 0; // counts up
  s := 0;
  while i < n
    invariant 0 <= i <= n
    invariant 2*s == i*(i+1)
  {
    i := i + 1;
    s := s + i;
  }
}
",
        "\
// counts up
proc Sum(n, *s)
S: n >= 0
  i := 0; *s := 0; goto S_loop
S_loop: 0 <= i <= n & 2* *s == i*(i+1)
  if i < n -> i := i + 1; *s := *s + i; goto S_loop
   | i >= n -> goto H
  fi
H: 2* *s == n*(n+1)
  return
",
    );
    let find = "\
proc find(a, n, *result)
S: true
  i := 0; goto S_loop
S_loop: ...
  if i < n & a[i] > 0 -> *result := i; return
   | i < n & a[i] <= 0 -> ++i; goto S_loop
   | i >= n -> *result := n; return
  fi
H: ...
  return
";
    assert_rewritten(
        "int find(int *a, int n) {\n  for (int i = 0; i < n; ++i)\n    if (a[i] > 0) return i;\n  return n;\n}\n",
        find,
    );
    assert_rewritten(
        "def find(a, n):\n    \"\"\"The first.\"\"\"\n    for i in range(n):\n        if a[i] > 0:\n            return i\n    return n\n",
        find,
    );
}

#[test]
fn a_call_for_its_results_is_respelt() {
    assert_respelt(
        "S: true\n  □; goto H\nH: true\nproc f(n, *q, *r)\nS: true\n  *q, *r := n, n; goto H\nH: true\n",
        "x, y := f(1) ⟶ f(1, x, y)
        f(1, &x, &y) ⟶ f(1, x, y)
        x := rndm(0, n) ⟶ x := any in 0..n",
    );
}

#[test]
fn declarations_are_respelt_before_and_after_a_block() {
    for frame in ["□\nS: true\n  return\n", "S: true\n  return\n□\n"] {
        assert_respelt(
            frame,
            "function f(n: int): int { n + 1 } ⟶ def f(n) = n + 1
            function f(n: nat): int⏎  decreases n⏎{⏎  n + 1⏎} ⟶ def f(n) = n + 1
            function f(n) = if n <= 0 then 1 else 2 ⟶ def f(n) = (n <= 0 ? 1 : 2)
            predicate p(a: array<int>, k: int) { a[k] > 0 } ⟶ def p(a, k) = a[k] > 0
            def f(n: int) -> int: return n ⟶ def f(n) = n
            theorem forall k: k*k >= 0 ⟶ lemma forall k: k*k >= 0
            const A = 1, B = 2, C = 3 ⟶ const A = 1⏎const B = 2⏎const C = 3
            const N: int := 5 ⟶ const N = 5
            #define N 5 ⟶ const N = 5
            var a: array of int ⟶ var a: int[]
            var x: int, p: bool ⟶ var x: int⏎var p: bool
            var x: int32 ⟶ var x: i32
            var x: uint8_t ⟶ var x: u8
            var x: nat ⟶ var x: int
            var x: double ⟶ var x: real
            # a comment ⟶ // a comment
            -- a comment ⟶ // a comment",
        );
    }
    assert_respelt("□\n  goto H\nH: true\n", "requires x > 0⏎requires p or q ⟶ S: x > 0⏎& (p or q)");
    assert_respelt("S: true\n  goto H\n□\n  return\n", "ensures x > 0 ⟶ H: x > 0");
}

#[test]
fn a_procedure_with_a_foreign_head_keeps_its_own_labels() {
    assert_respelt(
        "□\nS: n > 0\n  a[0] := n; goto H\nH: true\nproc g(b)\nS: true\n  f(b, 1); goto H\nH: true\n",
        "procedure f(a, n) ⟶ proc f(a, n)
        method f(a: array<int>, n: int) ⟶ proc f(a: int[], n: int)
        void f(int a[], int n) ⟶ proc f(a: int[], n: int)",
    );
    assert_respelt("proc f(n)\n□\n  goto H\nH: n > 0\n", "requires n > 0 ⟶ S: n > 0");
    assert_respelt("proc f(n)\nS: n > 0\n  goto H\n□\n", "ensures n > 0 ⟶ H: n > 0");
}

#[test]
fn a_broken_head_does_not_become_that_of_another_procedure() {
    let file =
        parse("proc f(n)\nS: true\n  goto H\nH: true\nproc g(a: int,, b)\nS: true\n  goto H\nH: true\n");
    assert_eq!(file.with_others().map(|it| it.name().unwrap().to_string()).collect::<Vec<_>>(), ["f", "g"]);
}

#[test]
fn real_prose_stays_prose() {
    for prose in [
        "x is odd",
        "a[x] is positive",
        "a is sorted",
        "the input is sorted",
        "it is sorted",
        "sortedness implies correctness",
        "work in progress",
        "v in V",
        "everything is positive",
        "x is the 2nd largest",
        "a has 3 elements",
        "the pivot divides the array",
    ] {
        let program = parse(&format!("S: x > 0 & {prose}\n  return\n"));
        let kinds: Vec<_> = program.problems.iter().map(|it| it.kind).collect();
        assert_eq!(kinds, [ProblemKind::Informal], "{prose}");
    }
    assert!(parse("S: true\n  { x is even } return\n").problems.is_empty());
    assert_eq!(errors(&parse("S: the 2nd is large & x = 2n\n  return\n")).len(), 1);
}
