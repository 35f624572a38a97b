//! What broken or unfinished text may do, so that no other text is blamed or praised for it.

use crate::lexer::{Kind, Lexeme, name_of};
use crate::{Name, Span};

#[derive(Default)]
pub(crate) struct Guesses {
    /// What it plainly sets out to assign.
    pub assigned: Vec<(Name, Span)>,
    /// Labels and `def`s.
    pub declared: Vec<Name>,
    pub unread: Vec<UnreadCommand>,
    /// The names in a declaration that could not be read.
    pub untyped: Vec<Name>,
}

impl Guesses {
    pub(super) fn extend(&mut self, other: Guesses) {
        self.assigned.extend(other.assigned);
        self.declared.extend(other.declared);
        self.unread.extend(other.unread);
        self.untyped.extend(other.untyped);
    }
}

/// Text in the place of a command. Whatever it does not plainly just read, it might assign.
#[derive(Clone, Default)]
pub(crate) struct UnreadCommand {
    pub targets: Vec<Name>,
    pub names: Vec<Name>,
    pub has_fraction: bool,
}

impl UnreadCommand {
    /// Those in `broken`, which may hold guards too.
    pub(super) fn all_in(text: &str, broken: &[Lexeme]) -> Vec<UnreadCommand> {
        let parts = broken.split_inclusive(|lexeme| lexeme.is_any(&[";", "->", "|", "▯", "if", "fi", "}"]));
        let commands =
            parts.filter(|part| !part[part.len() - 1].is("->") || part.iter().any(|it| it.is(":=")));
        commands.map(|command| UnreadCommand::of(text, command)).collect()
    }

    pub fn of(text: &str, command: &[Lexeme]) -> UnreadCommand {
        let mut unread = UnreadCommand::default();
        let (mut only_reads, mut index_depth) = (false, 0usize);
        for (at, lexeme) in command.iter().enumerate() {
            only_reads =
                (only_reads && !lexeme.starts_line) || lexeme.is_any(&[":=", "print", "goto", "return", "{"]);
            index_depth =
                (index_depth + usize::from(lexeme.is("["))).saturating_sub(usize::from(lexeme.is("]")));
            unread.has_fraction |= lexeme.kind == Kind::Number && lexeme.text(text).contains('.');
            if lexeme.is_word() {
                let name = name_of(lexeme.text(text));
                let spellings = [format!("*{name}").into(), name];
                if (!only_reads && index_depth == 0) || is_followed_by_assignment(&command[at + 1..]) {
                    unread.targets.extend(spellings.clone());
                }
                unread.names.extend(spellings);
            }
        }
        unread
    }
}

/// As other languages write it: `=`, `+=`, `<-`, or `++` within a term.
fn is_followed_by_assignment(rest: &[Lexeme]) -> bool {
    match rest {
        [first, ..] if first.is_any(&["=", "++", "--"]) || first.kind == Kind::Unknown => true,
        [first, second, ..] if first.span.end == second.span.start => {
            first.kind == Kind::Symbol && (second.is("=") || (first.is("<") && second.is("-")))
        }
        _ => false,
    }
}
