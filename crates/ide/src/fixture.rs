//! Programs for tests, with `$0` for the cursor.

use std::sync::Arc;

use liffig_check::check;
use liffig_syntax::{Program, Span, parse};
use liffig_verify::{Cache, Effort, NoSolver, Prover};

use crate::Analysis;

pub const COUNTING: &str = "\
S: n >= 0
  if true -> i := 0; goto A
  fi
A: 0 <= i <= n
  if i < n -> ++i; goto A
   | i = n -> goto H
  fi
H: A & i = n
  return
";

pub fn with_prover<T>(effort: Effort, work: impl FnOnce(&mut Prover) -> T) -> T {
    work(&mut Prover { cache: &Cache::default(), solver: &mut NoSolver, effort, cancelled: &|| false })
}

pub fn analysed_with(effort: Effort, text: &str) -> Analysis {
    let program = parse(text);
    let report = with_prover(effort, |prover| check(&program, prover, None));
    Analysis { program: Arc::new(program), report: Arc::new(report) }
}

pub fn analysed(text: &str) -> Analysis {
    analysed_with(Effort::Thorough, text)
}

/// The text without its cursor, and where that was.
pub fn cursor(text: &str) -> (String, usize) {
    (text.replacen("$0", "", 1), text.find("$0").expect("the fixture has a cursor"))
}

pub fn parsed(text: &str) -> (Program, usize) {
    let (text, offset) = cursor(text);
    (parse(&text), offset)
}

/// The text with each of the spans, which are in order, between `«` and `»`.
pub fn marked(program: &Program, spans: impl IntoIterator<Item = Span>) -> String {
    let mark = |span| liffig_syntax::Edit::replace(span, format!("«{}»", program.source(span)));
    liffig_syntax::apply_edits(&program.text, &spans.into_iter().map(mark).collect::<Vec<_>>())
}
