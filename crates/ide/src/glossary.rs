//! What the words, symbols and phrases of the language mean.

use liffig_syntax::{Aggregation, Builtin, Phrase};

use crate::Markup;

#[derive(Clone, Copy)]
pub struct Meaning {
    /// How it is written.
    pub form: &'static str,
    pub words: &'static str,
}

impl Meaning {
    pub fn markup(self) -> Markup {
        Markup::default().code(self.form).words(self.words)
    }
}

const MACHINE_INTEGER: &str = "A machine integer. Its value is known to lie in this range. Nothing wraps: in a guard or \
     command, each result and each assigned value must be shown to fit.";

pub fn builtin(builtin: Builtin) -> Meaning {
    let (form, words) = match builtin {
        Builtin::Even => ("even(n: int): bool", "Whether `n` is divisible by 2: `n mod 2 = 0`."),
        Builtin::Odd => (
            "odd(n: int): bool",
            "Whether `n` is not divisible by 2: `n mod 2 = 1`, also for a negative `n`.",
        ),
        Builtin::Abs => ("abs(x)", "The absolute value of an integer or a real: `x < 0 ? -x : x`."),
        Builtin::Min => ("min(x, y)", "The least of two or more numbers."),
        Builtin::Max => ("max(x, y)", "The greatest of two or more numbers."),
    };
    Meaning { form, words }
}

pub fn aggregate(op: Aggregation) -> Meaning {
    let (form, words) = match op {
        Aggregation::Sum => {
            ("sum k in lo..hi: e\nsum(a[i..j))", "The sum over a range or a segment; 0 if that is empty.")
        }
        Aggregation::Product => (
            "product k in lo..hi: e\nproduct(a[i..j))",
            "The product over a range or a segment; 1 if that is empty.",
        ),
        Aggregation::Max => (
            "max k in lo..hi: e\nmax(a[i..j))",
            "The greatest value over a range or a segment; unknown if that is empty.",
        ),
        Aggregation::Min => (
            "min k in lo..hi: e\nmin(a[i..j))",
            "The least value over a range or a segment; unknown if that is empty.",
        ),
        Aggregation::Count => (
            "count k in lo..hi: P",
            "For how many `k` in the range `P` holds. `P` reaches as far right as it can.",
        ),
    };
    Meaning { form, words }
}

pub fn phrase(phrase: Phrase) -> Meaning {
    let (form, words) = match phrase {
        Phrase::Allocated => (
            "a[m..n] is allocated",
            "Said in the start assertion, with constant bounds: every read and write of `a` must have its index in \
             `m..n`. An array without it has an element at every index.",
        ),
        Phrase::Sorted => ("a[i..j) is sorted", "No element of the segment is greater than a later one."),
        Phrase::Permutation => (
            "a is a permutation of b",
            "`a` is `b` rearranged: in the allocated range each value occurs equally often in both, and outside it \
             they are equal. A `swap` inside the range keeps this true. Two segments hold the same values equally often.",
        ),
        Phrase::OnlyElements => (
            "a[m..n] contains no elements other than x, y",
            "Every element of the segment equals one of the values listed.",
        ),
        Phrase::Printed => ("e has been printed", "Some earlier `print` printed a value equal to `e`."),
        Phrase::ForAll => (
            "forall k in lo..hi: P",
            "`P` holds for every `k` from `lo` to `hi`, both included; with no range, for every value. `P` reaches \
             as far right as it can.",
        ),
        Phrase::Exists => (
            "exists k in lo..hi: P",
            "`P` holds for at least one `k` from `lo` to `hi`, both included; with no range, for some value. `P` \
             reaches as far right as it can.",
        ),
        Phrase::With => ("P, with Q", "Both hold: the same as `P & Q`."),
    };
    Meaning { form, words }
}

pub const PROSE: &str = "Prose: words for the reader. It is never proved, and never used in a proof.";
pub const PROSE_IN_NOTE: &str =
    "Plain words in a note are only a remark. The note's formal conjuncts are checked here.";
pub const REMARK: &str = "A remark: the rest of the line after `i.e.` is for the reader, and is not checked.";

/// Of a keyword, a type or an operator in its plain spelling.
pub fn word(plain: &str) -> Option<Meaning> {
    let (form, words) = match plain {
        "forall" => return Some(phrase(Phrase::ForAll)),
        "exists" => return Some(phrase(Phrase::Exists)),
        "if" | "fi" => (
            "if guard -> commands\n | guard -> commands\nfi",
            "Guarded commands. Any one whose guard holds may be taken, so each must be right, and together the \
             guards must cover the label's assertion.",
        ),
        "goto" => ("goto L", "Goes on at the label `L`, whose assertion must hold by then."),
        "return" => {
            ("return", "Halts. Anywhere but at a halt label, the assertion of `H` must hold by then.")
        }
        "skip" => ("skip", "Does nothing."),
        "print" => {
            ("print e", "Prints the value of `e`. From then on `e has been printed` holds of that value.")
        }
        "swap" => ("swap(a, i, j)", "Exchanges `a[i]` and `a[j]`. Both indexes must be in range."),
        "def" => (
            "def name(x, y) = body",
            "Names a function or a predicate. A recursive one is used in proofs once it is shown to terminate. \
             With no body, only axioms say anything of it.",
        ),
        "axiom" => {
            ("axiom P", "`P` is assumed without proof. Every report says how many axioms it rests on.")
        }
        "lemma" => ("lemma P", "`P` is proved, with the lemmas above it, and is then known in every check."),
        "proc" => (
            "proc name(a, n, *result)",
            "A procedure, up to the next one. Its `S` and `H` are its contract, and all that a caller sees.",
        ),
        "any" => (
            "v := any in lo..hi",
            "Gives `v` some value in the range, which must not be empty; with no range, any value. Every choice must be right.",
        ),
        "old" => {
            ("old(e)", "The value that `e` had at the start. An assertion must carry what is known of it.")
        }
        "var" => ("var x, y: real", "Declares the type of variables. Without it the type is inferred."),
        "const" => (
            "const N: int\nconst N = 5",
            "Declares constants, which no command may assign, or names a value.",
        ),
        "decreases" => (
            "decreases e1, e2",
            "This label's measure: it is never negative, and is smaller each time the program comes back here. Of \
             several terms, the first that changes must fall. Without it a measure is inferred.",
        ),
        "int" => ("int", "Integers of any size."),
        "i8" => ("i8: -128..127", MACHINE_INTEGER),
        "i16" => ("i16: -32768..32767", MACHINE_INTEGER),
        "i32" => ("i32: -2^31..2^31-1", MACHINE_INTEGER),
        "i64" => ("i64: -2^63..2^63-1", MACHINE_INTEGER),
        "u8" => ("u8: 0..255", MACHINE_INTEGER),
        "u16" => ("u16: 0..65535", MACHINE_INTEGER),
        "u32" => ("u32: 0..2^32-1", MACHINE_INTEGER),
        "u64" => ("u64: 0..2^64-1", MACHINE_INTEGER),
        "real" => ("real", "Exact real numbers, with no rounding."),
        "bool" => ("bool", "The truth values `true` and `false`."),
        "true" => ("true", "Holds in every state."),
        "false" => ("false", "Holds in no state."),
        "and" | "&" => ("P & Q", "Both hold. In a guard or a command, `Q` is evaluated only when `P` holds."),
        "or" | "||" => {
            ("P or Q", "At least one holds. In a guard or a command, `Q` is evaluated only when `P` fails.")
        }
        "not" | "!" => ("not P", "`P` does not hold."),
        "=>" => ("P => Q", "`P` implies `Q`: if `P` holds, so does `Q`."),
        "<=>" => ("P <=> Q", "`P` and `Q` both hold or both fail."),
        "mod" | "%" => (
            "x mod y",
            "The Euclidean remainder, which is never negative: `-3 mod 2 = 1`. `y` must not be 0.",
        ),
        "/" => (
            "x / y",
            "Division: exact for reals, and Euclidean for integers, so `7/2 = 3` and `-3/2 = -2`. `y` must not be 0.",
        ),
        "^" => ("x ^ n", "`x` to the power `n`, an integer that must not be negative."),
        "?" => ("c ? e : f", "`e` if `c` holds, else `f`."),
        ".." | "in" => (
            "lo..hi",
            "The integers from `lo` to `hi`. A round bracket leaves that end out: `[0..n)`, `a[i..j)`. A comparison \
             with a segment is about each of its elements, and `x in a[i..j)` says that one of them is `x`.",
        ),
        ":=" => ("x, y := e, f", "Assignment. All values are worked out before any variable changes."),
        "++" => ("++v", "Adds one to `v`."),
        "--" => ("--v", "Subtracts one from `v`."),
        _ => return None,
    };
    Some(Meaning { form, words })
}
