//! Parses plain text, in which no character has a special meaning.

use std::collections::{BTreeMap, HashSet};

use tantivy::query::{
    BoostQuery, ConstScoreQuery, EmptyQuery, Occur, Query, QueryParserError, TermQuery,
};
use tantivy::schema::{Field, IndexRecordOption, Type};
use tantivy::tokenizer::Token;
use tantivy::{Score, Term};

use super::pieces::{Piece, Pieces};
use super::{QueryParser, Role, joined};
use crate::Tolerance;

/// A piece that spans several words appears in the query once for each of them. This limits the
/// total size of those repeats, which is quadratic in the length of a token such as `a-b-c-…`.
const MAX_REPEATED_BYTES: usize = 1 << 20;

type Clause = Box<dyn Query>;

impl QueryParser {
    /// Searches the default text and JSON fields for the words of `text`, in which nothing is
    /// syntax. For text that a user types, prefer a [`SearchBox`](crate::SearchBox), which repairs
    /// more than typos and ranks better.
    ///
    /// A word is as fuzzy as [its field's tolerance](Self::set_field_tolerance), and each word can
    /// match in another field, however their tokenizers cut the text. In a JSON field, it matches
    /// the strings under every path.
    ///
    /// With [all words required](Self::set_conjunction_by_default), a word that a tokenizer splits
    /// needs all its parts. A word that a field drops, such as a stop word, is not required of the
    /// documents that match another word in that field.
    ///
    /// # Errors
    ///
    /// If no default field is indexed text or JSON, a tokenizer is unknown, or a word is over the
    /// limit of 10,000 characters. With all words required, also if one field makes a single token
    /// of many hundreds of another field's words, unless that token is the whole text.
    pub fn parse_text(&self, text: &str) -> Result<Box<dyn Query>, QueryParserError> {
        let pieces = Pieces::new(self, text)?;
        // The last token is not the last word if the tokenizer has dropped a stop word after it.
        let end = text.trim_end_matches(|c: char| !c.is_alphanumeric()).len();
        let builder = Builder { parser: self, pieces: &pieces, end };
        let query = match self.default_occur {
            _ if text.trim().is_empty() => None,
            // A text of signs alone has no words, but a raw field may still hold it.
            Occur::Must if !pieces.words.is_empty() => builder.all_words()?,
            _ => builder.any_token()?,
        };
        Ok(query.unwrap_or_else(|| Box::new(EmptyQuery)))
    }

    /// The term for a token. In a JSON field it has the empty path.
    pub(super) fn term(&self, field: Field, text: &str) -> Term {
        if self.schema.get_field_entry(field).field_type().value_type() != Type::Json {
            return Term::from_field_text(field, text);
        }
        let mut term = Term::from_field_json_path(field, "", false);
        term.append_type_and_str(text);
        term
    }
}

struct Builder<'a> {
    parser: &'a QueryParser,
    pieces: &'a Pieces,
    /// Where the last letter or digit of the text ends.
    end: usize,
}

impl Builder<'_> {
    /// Matches the documents that hold any token of any piece.
    fn any_token(&self) -> Result<Option<Clause>, QueryParserError> {
        // The n-grams of a word are also among those of the whole text, and must score only once.
        let mut seen = HashSet::new();
        let mut clauses = Vec::new();
        for piece in &self.pieces.all {
            for (index, token) in piece.tokens.iter().enumerate() {
                if seen.insert((piece.field, token.offset_from, &token.text)) {
                    clauses.push(self.token(piece, index)?);
                }
            }
        }
        Ok(any_of(clauses))
    }

    /// Matches the documents in which every word is covered by a piece that they hold.
    ///
    /// For `acme hammer` in a raw field and a text field, that is:
    ///
    /// ```text
    /// raw:"acme hammer" OR ((raw:acme OR text:acme) AND (raw:hammer OR text:hammer))
    /// ```
    fn all_words(&self) -> Result<Option<Clause>, QueryParserError> {
        let Pieces { all, .. } = self.pieces;
        let spans: Vec<_> = all.iter().map(|piece| self.pieces.words_in(&piece.span)).collect();
        // A word that no field makes a token of cannot be required.
        // For each other word, `covers` collects the queries of the pieces that cover it.
        let mut covers: BTreeMap<usize, Vec<Clause>> =
            spans.iter().cloned().flatten().map(|word| (word, Vec::new())).collect();
        let mut alternatives = Vec::new();
        let mut repeated_bytes = 0;
        for (piece, words) in all.iter().zip(spans).filter(|(_, words)| !words.is_empty()) {
            let query = self.piece(piece)?;
            if words.len() == covers.len() {
                alternatives.push(query);
                continue;
            }
            repeated_bytes += (words.len() - 1) * piece.span.len();
            if repeated_bytes > MAX_REPEATED_BYTES {
                return Err(QueryParserError::UnsupportedQuery(format!(
                    "the fields cut the text so differently that the query would repeat more than \
                     the limit of {MAX_REPEATED_BYTES} bytes"
                )));
            }
            for (_, cover) in covers.range_mut(words.clone()) {
                // The score is divided among the words, so that the piece counts only once in
                // total.
                cover.push(match words.len() {
                    1 => query.box_clone(),
                    count => Box::new(BoostQuery::new(query.box_clone(), 1.0 / count as Score)),
                });
            }
        }
        alternatives.extend(self.every_cover(covers)?);
        Ok(any_of(alternatives))
    }

    /// Builds a query that requires, for each word, one of the pieces that cover it or else an
    /// [exemption](Self::exemption). `None` if some word has neither.
    fn every_cover(
        &self,
        covers: BTreeMap<usize, Vec<Clause>>,
    ) -> Result<Option<Clause>, QueryParserError> {
        // Words that the same fields drop share one exemption, which keeps the query's size linear.
        let dropped_by = self.pieces.dropped_by();
        let mut groups: BTreeMap<&[Field], Vec<Option<Clause>>> = BTreeMap::new();
        for (word, cover) in covers {
            groups.entry(&dropped_by[word]).or_default().push(any_of(cover));
        }
        let mut required = Vec::new();
        for (fields, words) in groups {
            let held = words.into_iter().collect::<Option<Vec<_>>>().and_then(all_of);
            let Some(group) = any_of(held.into_iter().chain(self.exemption(fields)?)) else {
                return Ok(None);
            };
            required.push(group);
        }
        Ok(all_of(required))
    }

    /// Matches the documents that are exempt from holding a word that `fields` drop. It adds no
    /// score.
    ///
    /// Those are the documents that hold any other piece in one of these fields. The dropped word
    /// may have been in that field too, and the index cannot tell.
    fn exemption(&self, fields: &[Field]) -> Result<Option<Clause>, QueryParserError> {
        let pieces = self.pieces.all.iter().filter(|piece| fields.contains(&piece.field));
        let queries = pieces.map(|piece| self.piece(piece)).collect::<Result<Vec<_>, _>>()?;
        Ok(any_of(queries).map(|query| Box::new(ConstScoreQuery::new(query, 0.0)) as Clause))
    }

    /// Requires all the tokens of a piece.
    fn piece(&self, piece: &Piece) -> Result<Clause, QueryParserError> {
        let tokens = (0..piece.tokens.len()).map(|index| self.token(piece, index));
        let query = all_of(tokens.collect::<Result<Vec<_>, _>>()?);
        Ok(query.unwrap_or_else(|| Box::new(EmptyQuery)))
    }

    /// The query for the token at `index` in a piece.
    fn token(&self, piece: &Piece, index: usize) -> Result<Clause, QueryParserError> {
        let parser = self.parser;
        let token = &piece.tokens[index];
        // The parts of a compound all have the span of the whole, and only the last is unfinished.
        let span = |token: &Token| (token.offset_from, token.offset_to);
        let is_unfinished = parser.last_word_is_prefix
            && token.offset_to >= self.end
            && piece.tokens.get(index + 1).is_none_or(|next| span(next) != span(token));
        let role = if is_unfinished { Role::Unfinished } else { Role::Plain };
        let term = parser.term(piece.field, &token.text);
        let query: Clause = match parser.tolerance(piece.field, None, role) {
            Some(tolerance) => {
                Box::new(parser.word(term, role.last_word_tolerance(tolerance))?.under_any_path())
            }
            // tantivy's own query looks under one path only.
            None if term.typ() == Type::Json => {
                Box::new(parser.word(term, Tolerance::within(0))?.under_any_path())
            }
            None => Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs)),
        };
        Ok(parser.boosted(piece.field, query))
    }
}

fn any_of(queries: impl IntoIterator<Item = Clause>) -> Option<Clause> {
    joined(queries.into_iter().map(|query| (Occur::Should, query)).collect())
}

fn all_of(queries: Vec<Clause>) -> Option<Clause> {
    joined(queries.into_iter().map(|query| (Occur::Must, query)).collect())
}
