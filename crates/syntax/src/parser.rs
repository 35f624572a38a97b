//! The way in: text to [`Program`].

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::cut::{Shape, cut};
use crate::limits::MAX_FILE_BYTES;
use crate::read::{Piece, Reader};
use crate::{Problem, ProblemKind, Program, Span, link};

/// The first program of the file, which holds the others.
pub fn parse(text: &str) -> Program {
    Parser::default().parse(text)
}

/// Parses successive versions of a text, reading again only the pieces that changed.
#[derive(Default)]
pub struct Parser {
    reader: Reader,
    /// The pieces of the last text, by their own text.
    pieces: FxHashMap<Box<str>, Cached>,
    version: u64,
}

struct Cached {
    shape: Shape,
    piece: Arc<Piece>,
    /// The last version that held it.
    version: u64,
}

impl Parser {
    /// The result is always that of [`parse`].
    pub fn parse(&mut self, text: &str) -> Program {
        if text.len() > MAX_FILE_BYTES {
            let message = format!("This file is larger than the limit of {} MiB.", MAX_FILE_BYTES >> 20);
            let problems = vec![Problem::new(ProblemKind::Limit, Span::at(0), message)];
            return Program { text: text.into(), problems, has_stray_text: true, ..Program::default() };
        }
        self.version += 1;
        let cuts = cut(text);
        let pieces: Vec<_> =
            cuts.pieces.iter().map(|&(shape, span)| (span, self.piece(shape, &text[span.range()]))).collect();
        self.pieces.retain(|_, cached| cached.version == self.version);
        link::link(text, &pieces, &cuts.comments)
    }

    fn piece(&mut self, shape: Shape, text: &str) -> Arc<Piece> {
        if let Some(cached) = self.pieces.get_mut(text).filter(|cached| cached.shape == shape) {
            cached.version = self.version;
            return cached.piece.clone();
        }
        let piece = Arc::new(self.reader.read(shape, text));
        self.pieces.insert(text.into(), Cached { shape, piece: piece.clone(), version: self.version });
        piece
    }
}
