//! The parameters of the call that is being typed.

use liffig_syntax::{Builtin, Lexeme, Lexer, Program};

use crate::{Markup, glossary, wording};

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub label: String,
    /// Each is part of `label`.
    pub parameters: Vec<String>,
    pub active: usize,
    pub documentation: Markup,
}

pub fn signature(program: &Program, offset: usize) -> Option<Signature> {
    let before = &program.text[..offset];
    let (name, argument) =
        open_calls(before).into_iter().rev().find_map(|(name, commas)| Some((name?, commas)))?;
    if let Some(def) = program.def(name) {
        let documentation = Markup::default().code(wording::wrapped(&program.one_line(def.span)));
        let (label, parameters) = (wording::signature(def), wording::parameters(def));
        return Some(Signature { label, parameters, active: argument, documentation });
    }
    if let Some(callee) = program.procedure_named(name) {
        let (label, parameters) = wording::head(callee);
        return Some(Signature {
            label,
            parameters,
            active: argument,
            documentation: wording::contract(callee),
        });
    }
    let builtin = Builtin::ALL.into_iter().find(|builtin| builtin.name() == name);
    let meaning =
        builtin.map(glossary::builtin).or_else(|| glossary::word(name).filter(|_| name == "swap"))?;
    let parameters: Vec<String> =
        meaning.form.split(['(', ')']).nth(1)?.split(", ").map(str::to_owned).collect();
    Some(Signature {
        label: meaning.form.to_owned(),
        active: argument.min(parameters.len() - 1),
        parameters,
        documentation: Markup::default().words(meaning.words),
    })
}

/// For each bracket that is open at the end of `text`: the function that it belongs to, and the commas in it.
fn open_calls(text: &str) -> Vec<(Option<&str>, usize)> {
    let mut open: Vec<(Option<&str>, usize)> = Vec::new();
    let mut last: Option<Lexeme> = None;
    for lexeme in Lexer::new(text).filter(|lexeme| !lexeme.is_trivia()) {
        let name = last.filter(|last| last.is_word() || last.is("swap"));
        match lexeme.plain {
            "(" => open.push((name.map(|name| name.text(text)), 0)),
            "[" => open.push((None, 0)),
            ")" | "]" => drop(open.pop()),
            "," => open.last_mut().into_iter().for_each(|(_, commas)| *commas += 1),
            // A bracket that was left open does not reach past these.
            ";" | "->" | "{" | "}" | "if" | "fi" | "goto" | "def" | "axiom" => open.clear(),
            ":" if name.is_some_and(|name| name.starts_line) => open.clear(),
            _ => {}
        }
        last = Some(lexeme);
    }
    open
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::parsed;

    fn active(text: &str) -> Option<String> {
        let (program, offset) = parsed(text);
        signature(&program, offset).map(|it| format!("{} at {}", it.label, it.parameters[it.active]))
    }

    #[test]
    fn the_innermost_open_call_is_shown() {
        let def = "def f(b, k) = b[k]\n";
        assert_eq!(
            active(&format!("{def}S: f(a, (max(1, 2) + $0")).unwrap(),
            "f(b: int[], k: int): int at k: int"
        );
        assert_eq!(active("S: true\n  swap(a, i, $0").unwrap(), "swap(a, i, j) at j");
        assert_eq!(active("S: min(1, 2, $0)").unwrap(), "min(x, y) at y");
        assert_eq!(
            active("S: true\n  g(1, $0\nproc g(x, *y: bool)").unwrap(),
            "g(x: int, *y: bool) at *y: bool"
        );
        assert_eq!(active("S: odd(n) $0"), None);
        assert_eq!(active("S: odd(n\nA: $0"), None);
    }
}
