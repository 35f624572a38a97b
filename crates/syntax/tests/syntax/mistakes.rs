//! Syntax errors: one problem each, which says what was expected.

use liffig_syntax::ProblemKind::Syntax;
use liffig_syntax::parse;

use crate::{fixed, meaning, only_error, sound, triples};

const CLEAN: &str = "\
S: n > 0 and not p
  if n > 1 -> x := 1; --n; goto S
   | n = 1 -> *j := 2; print x; goto H
  fi
H: for all k: k > x
  return
{H} n < 0; x := 0 {S}
";

#[test]
fn a_plain_slip_is_read_as_if_fixed() {
    for (right, wrong, words) in [
        ("  fi\n", "  if\n", "Expected `fi`"),
        ("  fi\n", "  end\n", "Expected `fi`"),
        ("  fi\n", "", "Expected `fi`"),
        ("if n", "n", "Expected `if`"),
        ("if n", "| n", "Expected `if`"),
        ("   | n", "   n", "Expected `|`"),
        ("   | n", "   if n", "Expected `|`"),
        ("1 -> x", "1 x", "Expected `->`"),
        ("1 -> *j", "1 *j", "Expected `->`"),
        ("1 -> x", "1 => x", "Expected `->`"),
        ("1 -> x", "1 then x", "Expected `->`"),
        ("; goto S", " goto S", "Expected `;`"),
        ("; goto S", ", goto S", "Expected `;`"),
        ("1; --n", "1\n --n", "Expected `;`"),
        ("2; print", "2 print", "Expected `;`"),
        ("0; x", "0 x", "Expected `;`"),
        ("2; print", "2;; print", "before this `;`"),
        ("goto S", "S", "Expected `goto`"),
        ("goto S", "go to S", "Expected `goto`"),
        ("goto S", "Goto S", "lower case"),
        ("if n", "IF n", "lower case"),
        ("fi", "FI", "lower case"),
        ("print", "Print", "lower case"),
        ("return", "RETURN", "lower case"),
        ("and", "AND", "lower case"),
        ("not", "Not", "lower case"),
        ("for all", "For all", "lower case"),
        ("p\n  if", "p if", "new line"),
        ("x\n  return", "x return", "new line"),
        ("{H} n", "{H n", "Expected `}`"),
        ("{S}", "{S", "Expected `}`"),
        (" {S}", "; goto S", "Expected `{S}`"),
    ] {
        for line_end in ["\n", "\r\n"] {
            let text = CLEAN.replacen(right, wrong, 1).replace('\n', line_end);
            let problem = only_error(&text, Syntax, words);
            assert!(problem.fixes[0].safe && problem.label.is_some(), "{text}");
            assert_eq!(meaning(&parse(&text)), meaning(&sound(CLEAN)), "{text}");
            let mended = fixed(&text, &problem, 0);
            assert_eq!(meaning(&sound(&mended)), meaning(&sound(CLEAN)), "{mended}");
            assert!(!mended.replace(line_end, "").contains('\n'), "{mended:?}");
        }
    }
}

#[test]
fn other_mistakes_say_what_was_expected() {
    for (right, wrong, words) in [
        ("not p", "n >", "Expected a term after `>`"),
        ("not p", "x = = 1", "Expected a term after `=`, but found `=`"),
        ("not p", "", "Expected a formula after `and`"),
        ("not p", "x is big & n <", "Expected a term after `<`"),
        ("not p", "(n < 9", "Expected `)`"),
        ("not p", "9 > a[n", "Expected `]`"),
        ("not p", "n < 9)", "no bracket is open"),
        ("not p", "n < 9 9", "Expected an operator before `9`"),
        ("not p", "n =< 9", "found `<`"),
        ("not p", "n := 9", "Expected `=`"),
        ("not p", "n < 9, n < 8", "Expected `&`"),
        ("n = 1 ->", "else ->", "no `else`"),
        ("not p", "n # 9", "found `#`"),
        ("not p", "n \u{1} 9", "U+0001"),
        ("not p", "n**n > 0", "Expected `^`"),
        ("not p", "n**2 > 0", "Expected `^`"),
        ("not p", "\"open", "closing `\"`"),
        ("not p", "n = (p ? 1)", "Expected `:`"),
        ("not p", "p /* open", "Expected `*/`"),
        ("S: n > 0 and not p", "S:", "Expected an assertion"),
        ("n > 1 ->", "->", "Expected a guard"),
        ("x := 1", "x :=", "Expected a term after `:=`"),
        ("x := 1", "x == 1", "Expected `:=`"),
        ("x := 1", "x += 1", "Expected `:=`"),
        ("x := 1", "x > 1", "Expected a command"),
        ("x := 1", "{ x > 1", "Expected `}`"),
        ("x := 1", "mod := 1", "keyword"),
        ("; goto S", "", "Expected `goto`, `return` or `...`"),
        ("goto S", "goto", "Expected a label after `goto`"),
        ("goto S", "goto S; skip", "end with this `goto`"),
        (" x := 1; --n; goto S", "", "Expected a command after `->`"),
        (" -> *j := 2; print x; goto H", "", "Expected `->`"),
        ("  fi", "   |\n  fi", "Expected a guard after `|`"),
        ("  fi", "  fi x", "after `fi`"),
        ("return", "return x", "takes no value"),
        ("H: for", "H for", "Expected `:` after `H`"),
        (" {S}", "", "target"),
        ("{S}", "{}", "target"),
        ("{H} n", "{} n", "Expected a label after `{`"),
        ("n < 0;", "n < 0 ->", "Expected `;`"),
        ("n < 0;", "return;", "last command"),
        ("S: n", "def f(x) = x +\nS: f(1) > 0 & n", "Expected a term after `+`"),
        ("S: n", "def f(x = 1\nS: f(1) > 0 & n", "such as `def"),
        ("S: n", "axiom\nS: n", "after `axiom`"),
        ("S: n", "Once upon a time\nS: n", "Expected a label"),
    ] {
        let text = CLEAN.replacen(right, wrong, 1);
        let problem = only_error(&text, Syntax, words);
        for (index, fix) in problem.fixes.iter().enumerate() {
            assert!(!fix.safe, "{text}");
            sound(&fixed(&text, &problem, index));
        }
    }
}

#[test]
fn the_other_guarded_commands_of_a_broken_block_are_kept() {
    let program = parse(
        "S: true\n if x > 0 -> y := 1; z := (; a[0] := 1; goto S\n | x > -> ++w; goto S\n | x = 0 -> goto S\n fi",
    );
    assert_eq!(triples(&program), ["S: x > 0; y := 1 > S (broken)", "S:  > S (broken)", "S: x = 0 > S"]);
    assert!(program.labels[0].is_broken);
    let assigned: Vec<&str> =
        program.variables.iter().filter(|it| it.is_assigned).map(|it| &*it.name).collect();
    assert_eq!(assigned, ["y", "z", "a", "w"]);
}

#[test]
fn a_half_typed_last_command_does_not_also_lack_its_fi() {
    only_error("S: true\n  if x >\nH: true", Syntax, "Expected a term");
}

#[test]
fn a_comment_may_hold_blocks_but_an_open_one_does_not() {
    assert_eq!(sound("S: true\n/*\nA: true\n  return\n*/\nH: true").labels.len(), 2);
    let text = "S: true /* open\n  return\nA: true\nH: true /* closed */";
    only_error(text, Syntax, "Expected `*/`");
    assert_eq!(parse(text).labels.len(), 3);
}
