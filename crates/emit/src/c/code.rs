//! C as text: statements and their layout, comments, and string literals.

use liffig_run::text::printable;

const WIDTH: usize = 100;

pub(super) enum Statement {
    /// With its semicolon.
    Simple(String),
    /// What comes before the braces, such as `if (x)` or nothing, and what is in them.
    Block(String, Vec<Statement>),
}

impl Statement {
    fn on_one_line(&self) -> Option<String> {
        let Statement::Block(head, body) = self else { return self.simple().map(String::from) };
        let body = body.iter().map(Statement::simple).collect::<Option<Vec<_>>>()?;
        Some(match body[..] {
            [only] if !head.is_empty() => format!("{head} {only}"),
            _ => format!("{head} {{ {} }}", body.join(" ")).trim_start().to_string(),
        })
    }

    fn simple(&self) -> Option<&str> {
        if let Statement::Simple(text) = self { Some(text) } else { None }
    }
}

/// Lays out each statement on one line where that fits.
pub(super) fn lay_out(statements: &[Statement], depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let lay_out_one = |statement: &Statement| match statement {
        Statement::Simple(text) => format!("{indent}{text}\n"),
        Statement::Block(head, body) => match statement.on_one_line() {
            Some(line) if indent.len() + line.len() <= WIDTH => format!("{indent}{line}\n"),
            _ => format!(
                "{indent}{}\n{}{indent}}}\n",
                format!("{head} {{").trim_start(),
                lay_out(body, depth + 1)
            ),
        },
    };
    statements.iter().map(lay_out_one).collect()
}

/// A comment that nothing in `lines` can end, nest or splice. Later lines are indented by `indent`.
pub(super) fn comment<'a>(lines: impl IntoIterator<Item = &'a str>, indent: usize) -> String {
    let defuse = |line: &str| {
        let mut safe = String::new();
        for c in printable(line.trim()).chars() {
            if matches!((safe.chars().last(), c), (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
                safe.push(' ');
            }
            safe.push(c);
        }
        if safe.ends_with('\\') { safe + "." } else { safe }
    };
    let lines: Vec<String> = lines.into_iter().map(defuse).filter(|line| !line.is_empty()).collect();
    format!("/* {} */", lines.join(&format!("\n{:1$}", "", indent + 3)))
}

pub(super) fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", byte as char),
        b' '..=b'~' => (byte as char).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

pub(super) fn identifiers(code: &str) -> impl Iterator<Item = &str> {
    crate::helpers::words(code, "//")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_escapes_from_a_comment() {
        assert_eq!(comment(["a */ b /*/ ???/ *\\", "/ c"], 0), "/* a * / b / * / ? ? ?/ *\\.\n   / c */");
    }

    #[test]
    fn words_in_comments_and_strings_are_not_identifiers() {
        let words: Vec<&str> = identifiers(r#"f(x_1, "g \" h", '"') /* i */ j"#).collect();
        assert_eq!(words, ["f", "x_1", "j"]);
    }
}
