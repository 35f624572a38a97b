//! Programs of the release that use, in every role, a word which has since been given a meaning.

use super::Programs;

const WORDS: [&str; 12] =
    ["proc", "lemma", "sum", "product", "count", "max", "any", "old", "div", "in", "sorted", "i32"];

/// `@` stands for the word. It often starts a line, as the new declarations do.
const ROLES: [(&str, &str); 6] = [
    (
        "variable",
        "S: n >= 0\n  @ := 0; goto A\nA: 0 <= @ <= n &\n  @ >= 0\n  if @ < n ->\n  @ := @+1; goto A\n\
         | @ = n -> r := @; s := @ -1; print @;\n  @++; {@ > 0} {the @ is past} goto H\n  fi\nH: r = n & @ - 1 = r & s < r\n",
    ),
    (
        "array",
        "S: @[0..n) is allocated & n > 1 & @ = b\n  @[0] := @[1];\n  swap(@, 0, 1); goto H\nH: @[0..1] = b[1] & @(0..1] = @[0..1)\n",
    ),
    (
        "def",
        "def @(c, k) = k <= 0 ? 0 : @(c, k-1)+c[k-1]\nS: n = 2\n  r := @(a, n); goto H\n\
         H: r = a[0]+a[1] &\n  @(a, 1) = a[0] &\n  @ (a[], 0) = 0\n",
    ),
    ("unary def", "def @(x) = 2*x\nS: true\nH: n = @(m)\n{S} m := n;\n  @(n) = 2*n; n := @(n) {H}\n"),
    ("label", "S: n > 0\n  goto @\n@: n > 0\n{@} r := n {H}\nH: @ & r = n\n"),
    (
        "bound name",
        "def f(@) = @+1\nS: a[0..2] = n\n  r := f(n); goto H\nH: (forall @ in 0..2: a[@] = r-1) & exists k, @ in 0..2: a[k] = a[@]\n",
    ),
];

pub fn programs() -> Programs {
    let with = |word| ROLES.map(|(role, text)| (format!("{word} as {role}"), text.replace('@', word)));
    WORDS.into_iter().flat_map(with).collect()
}
