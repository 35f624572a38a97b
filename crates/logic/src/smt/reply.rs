//! Reads what the solver prints. Anything unexpected is refused whole: an error beside `unsat` is no proof.

use crate::{Number, Value};

/// Far past any real reply. They keep a broken solver from using up the stack, or time in reading a number.
const DEEPEST: usize = 64;
const LONGEST_NUMERAL: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Sat,
    Unsat,
    Unknown,
}

/// The reply to commands of which only one, a `check-sat`, prints anything.
pub fn read_reply(text: &str) -> Option<Reply> {
    // Some parts of Z3 report a spent budget as an error, with or without `unknown` after it.
    let gave_up = |line: &str| {
        line.starts_with("(error")
            && ["resource limit", "canceled", "max. memory"].iter().any(|sign| line.contains(sign))
    };
    match text.trim() {
        "sat" => Some(Reply::Sat),
        "unsat" => Some(Reply::Unsat),
        "" => None,
        other => other
            .lines()
            .map(str::trim)
            .all(|line| line == "unknown" || line == "timeout" || gave_up(line))
            .then_some(Reply::Unknown),
    }
}

/// The reply to `get-value`: for each term, its value if that is a boolean or a rational.
pub fn read_values(text: &str) -> Option<Vec<Option<Value>>> {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let mut tokens = spaced.split_whitespace();
    let Tree::List(pairs) = tree(tokens.next()?, &mut tokens, 0)? else { return None };
    let values = pairs.iter().map(|pair| match pair {
        Tree::List(parts) if parts.len() == 2 => Some(match parts[1] {
            Tree::Word(truth @ ("true" | "false")) => Some(Value::Bool(truth == "true")),
            _ => number(&parts[1]).map(Value::Number),
        }),
        _ => None,
    });
    if tokens.next().is_some() { None } else { values.collect() }
}

enum Tree<'a> {
    Word(&'a str),
    List(Vec<Tree<'a>>),
}

fn tree<'a>(first: &'a str, rest: &mut impl Iterator<Item = &'a str>, depth: usize) -> Option<Tree<'a>> {
    match first {
        ")" => None,
        "(" if depth >= DEEPEST => None,
        "(" => {
            let mut parts = Vec::new();
            loop {
                match rest.next()? {
                    ")" => return Some(Tree::List(parts)),
                    token => parts.push(tree(token, rest, depth + 1)?),
                }
            }
        }
        word => Some(Tree::Word(word)),
    }
}

fn number(tree: &Tree) -> Option<Number> {
    match tree {
        Tree::Word(digits) if digits.len() <= LONGEST_NUMERAL => Number::parse(digits),
        Tree::Word(_) => None,
        Tree::List(parts) => match &parts[..] {
            [Tree::Word("-"), size] => Some(-&number(size)?),
            [Tree::Word("/"), above, below] => number(above)?.ratio(&number(below)?),
            _ => None,
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unsat_beside_anything_else_is_no_proof() {
        assert_eq!(read_reply("unsat\r\n"), Some(Reply::Unsat));
        for text in [
            "(error \"line 3: unknown constant\")\nunsat",
            "unsat\nunsat",
            "unsatisfied",
            "",
            "(error \"canceled\")\nunsat",
        ] {
            assert_eq!(read_reply(text), None, "{text}");
        }
    }

    #[test]
    fn values_are_exact_or_absent() {
        let values =
            read_values("((x (- 3))\n (y (/ 1.0 4.0)) (b true) (r (root-obj (+ (^ x 2) (- 2)) 1)))").unwrap();
        let quarter = Value::Number(Number::parse("0.25").unwrap());
        assert_eq!(values, [Some((-3).into()), Some(quarter), Some(Value::Bool(true)), None]);
    }

    fn random_text(random: &mut fastrand::Rng, pieces: &[&str], longest: usize) -> String {
        (0..random.usize(..longest)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    }

    #[test]
    fn a_random_reply_proves_only_if_it_is_the_one_word() {
        let pieces =
            ["unsat", "unsat", "sat", "unknown", "(error \"canceled\")", "(error", ")", " ", "\n", "\r\n"];
        let (mut random, mut proofs) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let text = random_text(&mut random, &pieces, 6);
            let is_proof = read_reply(&text) == Some(Reply::Unsat);
            assert_eq!(is_proof, text.split_whitespace().eq(["unsat"]), "{text:?}");
            proofs += usize::from(is_proof);
        }
        assert!(proofs > 100, "{proofs}");
    }

    #[test]
    fn random_values_are_read_only_from_balanced_brackets() {
        let pieces =
            ["(", ")", "(", ")", "(x ", "-", "/", "0", "1.5", "\"", " ", "\n", "é", "9999999999999999999999"];
        let (mut random, mut read) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let text = format!("({})", random_text(&mut random, &pieces, 12));
            if let Some(values) = read_values(&text) {
                assert_eq!(text.matches('(').count(), text.matches(')').count(), "{text:?}");
                read += values.len();
            }
        }
        assert!(read > 10, "{read}");
        assert_eq!(read_values(&"(".repeat(1_000_000)), None);
    }
}
