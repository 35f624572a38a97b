//! Huge input gives one `limit` problem, on a small stack.

use liffig_syntax::limits::{MAX_DEPTH, MAX_FILE_BYTES};
use liffig_syntax::{Layout, ProblemKind, convert, format, occurrences, print};

use crate::{only_error, sound};

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

#[test]
fn past_a_limit() {
    on_small_stack(|| {
        for (text, words) in [
            (" ".repeat(MAX_FILE_BYTES + 1), "MiB"),
            (format!("S: {}x{} > 0", "(".repeat(200_000), ")".repeat(200_000)), "Brackets"),
            (format!("S: true\n x := {}1; goto S", "x+".repeat(300_000)), "words and symbols"),
            (format!("S: true\n{{S}} {}x > 0 {{S}}", "x+".repeat(5_000)), "levels deep"),
            (format!("axiom {}p", "not ".repeat(20_000)), "levels deep"),
            (format!("def f({}x)", lines(2_000, |n| format!("x{n},"))), "levels deep"),
            (format!("S: x = {}", "9".repeat(100_000)), "digits"),
            ("L0: x > 0\n".to_owned() + &lines(80, |n| format!("L{n}: L{0} & L{0}", n - 1)), "parts"),
            (
                "L0: x > 0\n".to_owned() + &lines(3_000, |n| format!("L{n}: L{} & x > {n}", n - 1)),
                "levels deep",
            ),
            (
                "def f0(x) = x+x\n".to_owned() + &lines(9, |n| format!("def f{n}(x) = f{0}(f{0}(x))", n - 1)),
                "parts",
            ),
        ] {
            only_error(&text, ProblemKind::Limit, words);
        }
    });
}

#[test]
fn just_within_the_limits() {
    on_small_stack(|| {
        let levels = MAX_DEPTH - 10;
        for formula in [
            format!("{}x > 0", "x+".repeat(levels)),
            format!("{}x{} > 0", "abs(".repeat(levels), ")".repeat(levels)),
            format!("{}0{} > 0", "a[".repeat(levels), "]".repeat(levels)),
            format!("{}p", "forall k: ".repeat(levels)),
            format!("{}p", "p ? p : ".repeat(levels)),
            format!("{}p{}", "p = (".repeat(levels), ")".repeat(levels)),
            format!("{}p{}", "p & (".repeat(levels), ")".repeat(levels)),
            format!("{}p", "x > 0 & ".repeat(3_000)),
        ] {
            let text = format!("S: {formula}\n  goto S\n");
            let program = sound(&text);
            let assertion = &program.labels[0].assertion;
            assert!(assertion.replace(&|_| None).same(assertion) && program == program.clone());
            assert!(!print(assertion, &program).is_empty() && !occurrences(&program).is_empty());
            assert_eq!(format(&text), text);
            convert(&text, Layout::Triples).unwrap();
        }
    });
}

#[test]
fn a_long_cycle_is_one_problem() {
    on_small_stack(|| {
        only_error(
            &lines(3_000, |n| format!("L{n}: L{}", n % 3_000 + 1)),
            ProblemKind::CyclicAssertion,
            "and more",
        );
    });
}
