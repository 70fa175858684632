//! The readings that put spaces into a run of letters.

use std::ops::Range;

use super::Reader;
use crate::correct::plain::plain;
use crate::correct::prices::{self, Nats};
use crate::correct::segment::{Piece, SHORT_PIECE, Unknown, piece_cost, segment, split_cost};
use crate::lattice::ANYWHERE;
use crate::suggest::with_capitals_of;
use crate::{Error, RepairKind};

/// From this many bytes on, a run may be several words of which some are misspelt.
const RUN_WITH_TYPOS: usize = 14;

/// From this many bytes on, a run may be cut although a piece stays unknown. A shorter one is more
/// likely a single name with a word in it, as `Gnomovision` is.
const RUN_WITH_UNKNOWN_PIECES: usize = 24;

/// The most adjacent pieces that [`Reader::mend`] merges into one misspelt word.
const MOST_MENDED_PIECES: usize = 4;

/// A short piece that costs more than this may well be a fragment of a misspelt word.
const DEAR_SHORT_PIECE: Nats = 12.0;

/// A piece of a run, and the word that it stands for if it is misspelt.
type Mended = (Piece, Option<String>);

impl Reader<'_, '_> {
    /// Proposes the likeliest way to cut `run`, which is the letters of `words`. `extra` is added
    /// to its cost.
    pub fn segmentation(
        &mut self,
        words: &Range<usize>,
        run: &str,
        extra: Nats,
    ) -> Result<(), Error> {
        let is_long = run.len() >= RUN_WITH_TYPOS;
        let unknown = if is_long { Unknown::Allowed } else { Unknown::Forbidden };
        let dictionary = &self.corrector.dictionary;
        let mut pieces = segment(dictionary, run, unknown);
        let exact: Vec<Mended> = pieces.iter().map(|piece| (piece.clone(), None)).collect();
        self.propose_pieces(words, run, &exact, extra);
        if is_long
            && self.may_have_second_mistake(words)
            && pieces.iter().any(|piece| is_doubtful(piece, run))
        {
            if pieces.iter().any(|piece| !piece.is_known) {
                pieces = segment(dictionary, run, Unknown::Shortest);
            }
            let mended = self.mend(run, &pieces)?;
            self.propose_pieces(words, run, &mended, extra);
        }
        Ok(())
    }

    /// Proposes the pieces as a split, if there are at least two and they are cheap enough.
    fn propose_pieces(&mut self, words: &Range<usize>, run: &str, pieces: &[Mended], extra: Nats) {
        let cost = split_cost(pieces.iter().map(|(piece, _)| piece.cost)) + extra;
        let are_known = pieces.iter().all(|(piece, _)| piece.is_known);
        if pieces.len() > 1
            && (are_known || run.len() >= RUN_WITH_UNKNOWN_PIECES)
            && cost <= self.proposals.limit(words)
        {
            let texts =
                pieces.iter().map(|(it, meant)| meant.as_deref().unwrap_or(&run[it.span.clone()]));
            self.propose(words, RepairKind::Split, texts.collect::<Vec<_>>().join(" "), cost);
        }
    }

    /// Reads neighbouring pieces as one misspelt word wherever that is cheaper.
    ///
    /// A typo shatters its word: `quickbrwonfox` falls into `quick`, the unknown `br`, `won` and
    /// `fox`. So typos need to be looked for only in the few pieces around a doubtful one.
    fn mend(&mut self, run: &str, pieces: &[Piece]) -> Result<Vec<Mended>, Error> {
        // `paths[i]` is the cheapest reading of `pieces[..=i]`. It holds the cost, the index of the
        // piece at which its last word starts, and that word.
        let mut paths: Vec<(Nats, usize, Mended)> = Vec::with_capacity(pieces.len());
        for (last, piece) in pieces.iter().enumerate() {
            let cost_before = |first: usize| first.checked_sub(1).map_or(0.0, |it| paths[it].0);
            let mut best = (cost_before(last) + piece.cost, last, (piece.clone(), None));
            for first in (last + 1).saturating_sub(MOST_MENDED_PIECES)..=last {
                let span = pieces[first].span.start..piece.span.end;
                if pieces[first..=last].iter().any(|piece| is_doubtful(piece, run))
                    && let Some((meant, cost)) =
                        self.misspelt_piece(&run[span.clone()], best.0 - cost_before(first))?
                {
                    let word = (Piece { span, cost, is_known: true }, Some(meant));
                    best = (cost_before(first) + cost, first, word);
                }
            }
            paths.push(best);
        }
        let lasts =
            std::iter::successors(pieces.len().checked_sub(1), |&it| paths[it].1.checked_sub(1));
        let mut mended: Vec<_> = lasts.map(|last| paths[last].2.clone()).collect();
        mended.reverse();
        Ok(mended)
    }

    /// The likeliest word that is one edit from a part of a run, if it costs less than `limit`.
    fn misspelt_piece(
        &mut self,
        typed: &str,
        mut limit: Nats,
    ) -> Result<Option<(String, Nats)>, Error> {
        let form = plain(typed);
        let mut best = None;
        if self.corrector.repairer.typos.edits_beside_another_repair(&form).is_empty()
            || form.contains(char::is_numeric)
        {
            return Ok(None);
        }
        let mut misspelling = self.corrector.likelihood.of(&form, 1);
        for (_, term) in self.near(&misspelling, limit - prices::SECOND_MISTAKE)? {
            let meant = self.finder.terms.text(term);
            let word =
                piece_cost(self.rarity(term), meant.chars().count()) + prices::SECOND_MISTAKE;
            if let Some(typo) = misspelling.cost(meant, limit - word)? {
                limit = word + typo;
                best = Some((with_capitals_of(typed, meant), limit));
            }
        }
        Ok(best)
    }

    /// Proposes each pair of words that spells the typed one with an edit in either half. Unlike
    /// [`mend`](Self::mend), it tries every position, which is affordable only for a short run.
    pub fn halves_with_a_typo(&mut self, word: usize) -> Result<(), Error> {
        let words = word..word + 1;
        if !self.may_have_second_mistake(&words)
            || self.typed(&words).len() >= RUN_WITH_UNKNOWN_PIECES
        {
            return Ok(());
        }
        // The two mistakes are the space and the typo. The finder also returns halves that are
        // apart, which mean nothing without a document.
        self.finder.splits(word, 2..=2)?;
        for step in std::mem::take(self.finder.steps) {
            let parts = &self.finder.parts[step.parts.clone()];
            if parts.iter().all(|part| part.offset != ANYWHERE) {
                let length = |term| self.finder.terms.text(term).chars().count();
                let costs =
                    parts.iter().map(|it| piece_cost(self.rarity(it.term), length(it.term)));
                self.propose_step(&step, split_cost(costs))?;
            }
        }
        Ok(())
    }
}

/// Whether a piece looks like a fragment of a misspelt word.
fn is_doubtful(piece: &Piece, run: &str) -> bool {
    let is_short = || run[piece.span.clone()].chars().nth(SHORT_PIECE).is_none();
    !piece.is_known || (piece.cost > DEAR_SHORT_PIECE && is_short())
}
