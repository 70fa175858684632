//! "Did you mean": a text with its unknown words corrected.

use tantivy::query::EnableScoring;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocSet, Searcher, TERMINATED};

use super::QueryParser;
use super::pieces::{Piece, Pieces, Span};
use crate::terms::Terms;
use crate::{FuzzyTermQuery, MatchedTerm, Tolerance};

impl QueryParser {
    /// `text` with its unknown words corrected, from the terms of the default text and JSON fields.
    ///
    /// A word that no live document holds becomes the closest term that one does hold, and of
    /// those the most frequent. `None` if there is nothing to correct, or nothing close enough.
    /// Terms are as the tokenizer made them, so a field that stems suggests stems. Stop words stay.
    ///
    /// Corrections come from the fields that [have a tolerance](Self::set_field_tolerance). The
    /// others join in if [a fallback](Self::set_fallback_tolerance) is set, or if no default field
    /// has a tolerance. Even then they correct no word with a digit, which is likely to be an ID.
    ///
    /// ```
    /// # use tantivy::schema::{STORED, Schema, TEXT};
    /// # let mut schema = Schema::builder();
    /// # let body = schema.add_text_field("body", TEXT | STORED);
    /// # let index = tantivy::Index::create_in_ram(schema.build());
    /// # let mut writer = index.writer(15_000_000)?;
    /// for text in ["hello world"] {
    ///     writer.add_document(tantivy::doc!(body => text))?;
    /// }
    /// writer.commit()?;
    /// let searcher = index.reader()?.searcher();
    ///
    /// let parser = ulev_tantivy::QueryParser::for_index(&index, vec![body]);
    /// assert_eq!(parser.did_you_mean(&searcher, "helo world")?.as_deref(), Some("hello world"));
    /// assert_eq!(parser.did_you_mean(&searcher, "hello world")?, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no default field is indexed text or JSON, a tokenizer is unknown, a word or its bound is
    /// over the limits of a [`Pattern`](ulev_core::Pattern), or the index cannot be read.
    pub fn did_you_mean(&self, searcher: &Searcher, text: &str) -> tantivy::Result<Option<String>> {
        let pieces = Pieces::new(self, text)?;
        let mut known = Vec::new();
        let mut unknown = Vec::new();
        for piece in &pieces.all {
            if self.is_known(searcher, piece)? { &mut known } else { &mut unknown }.push(piece);
        }
        let stop_words = self.stop_words(&pieces, text)?;
        let mut fixes = Vec::new();
        for piece in unknown {
            // One of several tokens, such as a part of a compound, cannot replace the whole piece.
            let [token] = &piece.tokens[..] else { continue };
            let is_right = stop_words.contains(&piece.span)
                || known.iter().any(|known| shows_correct(known, piece));
            if !is_right
                && let Some(tolerance) = self.correction_tolerance(piece.field, &token.text)
            {
                let meant =
                    self.best_live_term(searcher, piece.field, &token.text, tolerance.clone())?;
                fixes.extend(meant.map(|meant| (&piece.span, meant)));
            }
        }
        fixes.sort_by_key(|(span, meant)| (span.start, meant.rank()));

        let mut corrected = String::new();
        let mut copied = 0;
        for (span, meant) in fixes {
            // Of two fixes that overlap, the second is dropped.
            if span.start >= copied {
                corrected.extend([&text[copied..span.start], &meant.text]);
                copied = span.end;
            }
        }
        Ok((copied > 0).then(|| corrected + &text[copied..]))
    }

    /// The tolerance with which a field corrects a word. `None` if it leaves the word alone.
    fn correction_tolerance(&self, field: Field, word: &str) -> Option<&Tolerance> {
        let has_own = |field| self.field_tolerances.contains_key(field);
        let may_fall_back = self.has_fallback || !self.default_fields.iter().any(has_own);
        let is_corrected = has_own(&field) || (may_fall_back && !word.contains(char::is_numeric));
        is_corrected.then(|| self.tolerance_of(field))
    }

    /// The words that some field drops even when they stand alone. They are missing from that
    /// field's index whether or not they are spelt right, so they must not be corrected.
    fn stop_words(&self, pieces: &Pieces, text: &str) -> tantivy::Result<Vec<Span>> {
        let mut stop_words = Vec::new();
        for (word, fields) in pieces.words.iter().zip(pieces.dropped_by()) {
            for field in fields {
                if self.tokens(field, &text[word.clone()])?.is_empty() {
                    stop_words.push(word.clone());
                }
            }
        }
        Ok(stop_words)
    }

    /// Whether each token of the piece is held by a live document.
    fn is_known(&self, searcher: &Searcher, piece: &Piece) -> tantivy::Result<bool> {
        for token in &piece.tokens {
            if self
                .best_live_term(searcher, piece.field, &token.text, Tolerance::within(0))?
                .is_none()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The best term within the tolerance that a live document holds.
    fn best_live_term(
        &self,
        searcher: &Searcher,
        field: Field,
        typed: &str,
        tolerance: Tolerance,
    ) -> tantivy::Result<Option<MatchedTerm>> {
        let query = FuzzyTermQuery::ranked(self.term(field, typed), tolerance).under_any_path();
        let terms = Terms::new(&query, EnableScoring::enabled_from_searcher(searcher))?;
        for term in terms.all() {
            if is_alive(searcher, &terms, &term.text)? {
                return Ok(Some(term.clone()));
            }
        }
        Ok(None)
    }
}

/// Whether `known`, a piece that the index holds, shows that `other` needs no correction.
///
/// It does if they overlap, unless `known` is only a partial piece inside `other`. That a raw field
/// holds `York` says nothing about the whole text `Nwe York`.
fn shows_correct(known: &Piece, other: &Piece) -> bool {
    let is_mere_part = known.is_partial && !other.is_partial && known.span.len() < other.span.len();
    known.span.start < other.span.end && other.span.start < known.span.end && !is_mere_part
}

/// Whether the term with this text, which is one of `terms`, is in a document that is not deleted.
fn is_alive(searcher: &Searcher, terms: &Terms, text: &str) -> tantivy::Result<bool> {
    for segment in searcher.segment_readers() {
        let index = segment.inverted_index(terms.field())?;
        for found in terms.in_segment(segment)?.iter().filter(|found| found.text == text) {
            let mut docs =
                index.read_postings_from_terminfo(&found.info, IndexRecordOption::Basic)?;
            while docs.doc() != TERMINATED {
                if !segment.is_deleted(docs.doc()) {
                    return Ok(true);
                }
                docs.advance();
            }
        }
    }
    Ok(false)
}
