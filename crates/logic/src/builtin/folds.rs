//! Brings in the laws of sums and products that cost too much to assume of each, as the candidate calls for them.
//!
//! Ranges are cut where others begin or end, until any two are the same or disjoint in the candidate. No new ends arise,
//! so this stops. Congruence then relates the equal pieces of one function, and a comparison of terms those of two.

use itertools::Itertools;

use super::Stop;
use super::atoms::Kind;
use super::search::{Branch, Progress, Search};
use crate::{Fingerprint, Fold, Linear, Number, Sort, Term, fingerprint};

/// The first and last terms are split off folds up to this generation.
const LAST_PEELED: u32 = 1;

/// An active sum, product or maximum of maxima whose range is not empty in the candidate.
struct Piece {
    term: Term,
    head: Fingerprint,
    generation: u32,
    value: Number,
    /// The first index and the one past the last, each with its value.
    ends: [(Linear, Number); 2],
}

impl Piece {
    fn length(&self) -> Number {
        &self.ends[1].1 - &self.ends[0].1
    }
}

impl Search<'_> {
    fn pieces(&mut self, branch: &Branch) -> Result<Vec<Piece>, Stop> {
        let pieces = branch.active.iter().filter_map(|&id| {
            let atom = &self.encoder.atoms.all[id];
            atom.term.as_fold().filter(|it| it.combiner.unit().is_some() || it.is_nested_extreme())?;
            let Kind::Application { head, args } = &atom.kind else { return None };
            let ends = [args[0].clone(), args[1].clone().shifted(&Number::ONE)];
            let ends = ends.map(|end| (end.clone(), end.value(&branch.model)));
            let (term, value) = (atom.term.clone(), branch.model.get(id).clone());
            Some(Piece { term, head: *head, generation: atom.generation, value, ends })
        });
        let pieces: Vec<Piece> = pieces.filter(|piece| piece.length().is_positive()).collect();
        self.budget.spend(pieces.len() * pieces.len() / 4)?;
        Ok(pieces)
    }

    fn assume_laws(&mut self, branch: &mut Branch, laws: &[Term], generation: u32) -> Result<Progress, Stop> {
        for law in laws {
            let formula = self.encode(law, generation);
            self.assume(branch, &formula, 0)?;
        }
        Ok(Progress::Assumed)
    }

    pub(super) fn split_like_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.split_folds(branch, |a, b| a.head == b.head)
    }

    pub(super) fn split_unlike_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.split_folds(branch, |a, b| a.head != b.head)
    }

    fn split_folds(
        &mut self,
        branch: &mut Branch,
        cuts: fn(&Piece, &Piece) -> bool,
    ) -> Result<Progress, Stop> {
        let pieces = self.pieces(branch)?;
        for (piece, fold) in pieces.iter().filter_map(|piece| Some((piece, piece.term.as_fold()?))) {
            let inside = pieces.iter().flat_map(|other| other.ends.iter().map(move |end| (other, end)));
            let inside: Vec<(bool, Term)> = inside
                .filter(|(_, (_, at))| piece.ends[0].1 < *at && *at < piece.ends[1].1)
                .map(|(other, (end, _))| (cuts(piece, other), self.encoder.atoms.term_of(end, Sort::Int)))
                .collect();
            let key = |cut: &Term| fingerprint([piece.term.fingerprint(), cut.fingerprint()]);
            // If it is cut already, the other cuts fall to its parts.
            if !inside.iter().any(|(_, cut)| branch.made.contains(&key(cut)))
                && let Some((_, cut)) = inside.iter().find(|(is_wanted, _)| *is_wanted)
            {
                branch.made.insert(key(cut));
                return self.assume_laws(branch, &[fold.split(cut)], piece.generation);
            }
        }
        Ok(Progress::Nothing)
    }

    pub(super) fn compare_aligned_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.compare_folds(branch, |a, b| a.ends[0].1 == b.ends[0].1)
    }

    pub(super) fn compare_shifted_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.compare_folds(branch, |a, b| a.ends[0].1 != b.ends[0].1)
    }

    fn compare_folds(
        &mut self,
        branch: &mut Branch,
        meet: fn(&Piece, &Piece) -> bool,
    ) -> Result<Progress, Stop> {
        let pieces = self.pieces(branch)?;
        // The law of a single term has said all of a range of one index.
        let long = pieces.iter().filter(|piece| piece.length() > Number::ONE);
        let pairs = long.clone().cartesian_product(long);
        for (a, b) in pairs.sorted_by_key(|(a, b)| a.generation + b.generation) {
            if a.value > b.value
                && a.length() == b.length()
                && meet(a, b)
                && branch.made.insert(fingerprint([a.term.fingerprint(), b.term.fingerprint()]))
                && let Some(law) =
                    a.term.as_fold().zip(b.term.as_fold()).and_then(|(a, b)| a.compared_with(&b))
            {
                return self.assume_laws(branch, &[law], a.generation.max(b.generation));
            }
        }
        Ok(Progress::Nothing)
    }

    pub(super) fn signs_of_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.tell_each_fold(branch, 0, |fold, generation| (fold.signs(), generation))
    }

    pub(super) fn terms_of_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.tell_each_fold(branch, 1, |fold, generation| (fold.of_terms(), generation))
    }

    pub(super) fn peel_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.tell_each_fold(branch, 2, |fold, generation| {
            let cuts =
                [fold.high.clone(), fold.low.offset(1)].into_iter().filter(|_| generation <= LAST_PEELED);
            (cuts.map(|cut| fold.split(&cut)).collect(), generation.max(LAST_PEELED) + 1)
        })
    }

    pub(super) fn means_of_folds(&mut self, branch: &mut Branch) -> Result<Progress, Stop> {
        self.tell_each_fold(branch, 3, |fold, generation| (fold.mean(), generation))
    }

    /// `laws` also gives the generation of their new atoms. Those of one `kind` are assumed once.
    fn tell_each_fold(
        &mut self,
        branch: &mut Branch,
        kind: Fingerprint,
        laws: fn(&Fold, u32) -> (Vec<Term>, u32),
    ) -> Result<Progress, Stop> {
        let mut progress = Progress::Nothing;
        for piece in self.pieces(branch)? {
            if let Some(fold) = piece.term.as_fold()
                && piece.length() > Number::ONE
                && branch.made.insert(fingerprint([piece.term.fingerprint(), kind]))
            {
                let (laws, generation) = laws(&fold, piece.generation);
                progress = self.assume_laws(branch, &laws, generation)?;
            }
        }
        Ok(progress)
    }
}
