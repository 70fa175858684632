//! Cuts a text into words, and into the pieces in which each field can hold those words.
//!
//! Fields disagree about where the words of a text are. For `acme e-mail of bob`:
//!
//! ```text
//! words                    acme   e   mail   of   bob
//! a field with stop words  [--]  [-]  [--]        [-]
//! a field cut at spaces    [--]  [-------]  [--]  [-]
//! a raw field              [------------------------]
//! ```
//!
//! A *word* ends wherever any field or a space ends one. A *piece*, shown as a bracket, is a
//! stretch of the text with the tokens that one field makes of it. Where a piece spans several
//! words, its field also tokenizes shorter runs of them, so that the raw field can match `acme`
//! alone.

use std::collections::BTreeSet;
use std::ops::Range;

use tantivy::query::QueryParserError;
use tantivy::schema::Field;
use tantivy::tokenizer::Token;

use super::QueryParser;
use crate::dictionary::key;

/// The most words in a run that is tried as one token, such as a city's name in a raw field. Each
/// further word would add two look-ups for every word of the text.
const LONGEST_RUN: usize = 4;

/// A stretch of the text, in bytes.
pub(super) type Span = Range<usize>;

/// A group of overlapping tokens of one field, which match their stretch of text only together.
///
/// Most pieces have one token. The parts of a compound, or the n-grams of a word, form one piece.
pub(super) struct Piece {
    pub field: Field,
    pub span: Span,
    /// The offsets of these tokens are relative to the whole text.
    pub tokens: Vec<Token>,
    /// Whether it comes from a run of words inside a longer piece of its field.
    pub is_partial: bool,
}

/// A text as the default fields see it.
pub(super) struct Pieces {
    /// The default fields that hold text.
    pub fields: Vec<Field>,
    /// The words of the text, in order. They do not overlap.
    pub words: Vec<Span>,
    /// The pieces of all fields.
    pub all: Vec<Piece>,
}

impl Pieces {
    pub fn new(parser: &QueryParser, text: &str) -> Result<Pieces, QueryParserError> {
        let holds_text = |field: &Field| key::text_indexing(&parser.schema, *field).is_ok();
        let fields: Vec<_> = parser.default_fields.iter().copied().filter(holds_text).collect();
        if fields.is_empty() {
            return Err(QueryParserError::NoDefaultFieldDeclared);
        }
        let mut all = Vec::new();
        for &field in &fields {
            all.extend(pieces_of(field, tokens_in(parser, field, text, 0..text.len())?));
        }
        let mut pieces = Pieces { fields, words: words(text, &all), all };
        let mut partial = Vec::new();
        for piece in &pieces.all {
            for (span, word_count) in pieces.runs_inside(text, &piece.span) {
                let tokens = tokens_in(parser, piece.field, text, span.clone())?;
                // Several tokens for several words would add nothing to the pieces of each word.
                if tokens.len() == 1 || (word_count == 1 && !tokens.is_empty()) {
                    partial.push(Piece { field: piece.field, span, tokens, is_partial: true });
                }
            }
        }
        pieces.all.extend(partial);
        Ok(pieces)
    }

    /// The indexes of the words that a span overlaps.
    pub fn words_in(&self, span: &Span) -> Range<usize> {
        let first = self.words.partition_point(|word| word.end <= span.start);
        first..self.words.partition_point(|word| word.start < span.end)
    }

    /// For each word, the fields whose tokenizers drop it, as they do a stop word. A field that
    /// makes no token of the whole text is not listed.
    pub fn dropped_by(&self) -> Vec<Vec<Field>> {
        let has_piece = |field: &Field| self.all.iter().any(|piece| piece.field == *field);
        let fields: Vec<_> = self.fields.iter().copied().filter(has_piece).collect();
        let mut dropped_by = vec![fields; self.words.len()];
        for piece in &self.all {
            for fields in &mut dropped_by[self.words_in(&piece.span)] {
                fields.retain(|&field| field != piece.field);
            }
        }
        dropped_by
    }

    /// The runs of up to [`LONGEST_RUN`] words inside `outer`, each with its number of words.
    ///
    /// A run is listed both bare and with the punctuation that touches it, because a raw field may
    /// hold either `acme` or `c++`.
    fn runs_inside(&self, text: &str, outer: &Span) -> Vec<(Span, usize)> {
        let words = &self.words[self.words_in(outer)];
        let is_sign = |c: char| !c.is_whitespace();
        let mut runs = Vec::new();
        for first in 0..words.len() {
            for last in first..words.len().min(first + LONGEST_RUN) {
                let bare = words[first].start..words[last].end;
                let from = first.checked_sub(1).map_or(outer.start, |before| words[before].end);
                let to = words.get(last + 1).map_or(outer.end, |after| after.start);
                let start = from + text[from..bare.start].trim_end_matches(is_sign).len();
                let end = to - text[bare.end..to].trim_start_matches(is_sign).len();
                let with_signs = Some(start..end).filter(|span| *span != bare);
                let spans = [bare].into_iter().chain(with_signs).filter(|span| span != outer);
                runs.extend(spans.map(|span| (span, last - first + 1)));
            }
        }
        runs
    }
}

/// The tokens of one stretch of `text`, with offsets that are valid in `text`.
fn tokens_in(
    parser: &QueryParser,
    field: Field,
    text: &str,
    span: Span,
) -> Result<Vec<Token>, QueryParserError> {
    let part = &text[span.clone()];
    let mut tokens = parser.tokens(field, part)?;
    for token in &mut tokens {
        // A tokenizer may report invalid offsets. Such a token is taken to cover the whole span.
        let is_placed =
            part.get(token.offset_from..token.offset_to).is_some_and(|it| !it.is_empty());
        (token.offset_from, token.offset_to) = if is_placed {
            (span.start + token.offset_from, span.start + token.offset_to)
        } else {
            (span.start, span.end)
        };
    }
    Ok(tokens)
}

/// Groups the tokens that overlap.
fn pieces_of(field: Field, mut tokens: Vec<Token>) -> Vec<Piece> {
    tokens.sort_by_key(|token| token.offset_from);
    let mut pieces: Vec<Piece> = Vec::new();
    for token in tokens {
        let span = token.offset_from..token.offset_to;
        match pieces.last_mut() {
            Some(piece) if span.start < piece.span.end => {
                piece.span.end = piece.span.end.max(span.end);
                piece.tokens.push(token);
            }
            _ => pieces.push(Piece { field, span, tokens: vec![token], is_partial: false }),
        }
    }
    pieces
}

/// Cuts the text at spaces and at both ends of every piece. What lies between two cuts is a word if
/// it has a letter or a digit, or if it is all of some piece, as an emoji may be.
fn words(text: &str, pieces: &[Piece]) -> Vec<Span> {
    let spans: BTreeSet<_> =
        pieces.iter().map(|piece| (piece.span.start, piece.span.end)).collect();
    let spaces = text.match_indices(char::is_whitespace).map(|(at, space)| (at, at + space.len()));
    let ends = spans.iter().copied().chain(spaces).chain([(0, text.len())]);
    let cuts = Vec::from_iter(BTreeSet::from_iter(ends.flat_map(|(start, end)| [start, end])));
    let is_word = |span: &Span| {
        let part = &text[span.clone()];
        part.contains(char::is_alphanumeric)
            || (spans.contains(&(span.start, span.end)) && !part.trim().is_empty())
    };
    cuts.windows(2).map(|pair| pair[0]..pair[1]).filter(is_word).collect()
}
