use super::{Guesses, Reader};
use crate::cut::Shape;
use crate::lexer::Lexeme;
use crate::{Edit, Problem, Span};

#[derive(Default)]
pub(super) struct Mended {
    pub patches: Vec<Edit>,
    pub problems: Vec<Problem>,
    pub guesses: Guesses,
    pub has_stray_text: bool,
    pub is_body_broken: bool,
}

pub(super) fn mend(_: &mut Reader, shape: Shape, _: &str, lexemes: &[Lexeme]) -> Mended {
    let all = lexemes[0].span.cover(lexemes[lexemes.len() - 1].span);
    let is_block = shape == Shape::Block;
    let patch = if is_block {
        Edit::replace(Span::new(lexemes[1].span.end, all.end), " ...")
    } else {
        Edit::replace(all, "")
    };
    let problems = vec![Problem::syntax(all, "This could not be read.")];
    Mended {
        patches: vec![patch],
        problems,
        has_stray_text: !is_block,
        is_body_broken: is_block,
        ..Mended::default()
    }
}

pub(super) fn give_up(_: &mut Reader, _: Shape, _: &str, _: &[Lexeme], mended: Mended) -> Mended {
    mended
}
