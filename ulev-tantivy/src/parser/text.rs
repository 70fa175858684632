//! Text from a search box, in which nothing is syntax.

use std::collections::BTreeMap;

use tantivy::query::{EmptyQuery, Occur, Query, QueryParserError, TermQuery};
use tantivy::schema::{Field, FieldType, IndexRecordOption};
use tantivy::{DocSet, Searcher, TERMINATED, Term};

use super::{QueryParser, Role, joined};
use crate::dictionary::key;
use crate::{FuzzyTermQuery, MatchedTerm};

/// Where a word starts and ends in the text, in bytes.
type Span = (usize, usize);

/// The terms of each word of a text, from the fields that cut it in the same places.
type Reading = BTreeMap<Span, Vec<Term>>;

impl QueryParser {
    /// Searches the default text fields for the words of `text`, in which nothing is syntax.
    ///
    /// A word is as fuzzy as [its field's tolerance](Self::set_field_tolerance), and can match in
    /// any of the fields. If tokenizers cut the text in different places, each way can match.
    ///
    /// # Errors
    ///
    /// If no default field is indexed text, a tokenizer is unknown, or a word is over the limit
    /// of 10,000 characters.
    pub fn parse_text(&self, text: &str) -> Result<Box<dyn Query>, QueryParserError> {
        // The last token is not the last word if the tokenizer has dropped a stop word after it.
        let end = text.trim_end_matches(|c: char| !c.is_alphanumeric()).len();
        let mut ways = Vec::new();
        for reading in self.readings(text)? {
            let mut words = Vec::new();
            for ((_, word_end), terms) in reading {
                let is_unfinished = self.last_word_is_prefix && word_end >= end;
                let word =
                    self.any_of(terms, if is_unfinished { Role::Unfinished } else { Role::Plain })?;
                words.extend(word.map(|word| (self.default_occur, word)));
            }
            ways.extend(joined(words).map(|way| (Occur::Should, way)));
        }
        Ok(joined(ways).unwrap_or_else(|| Box::new(EmptyQuery)))
    }

    /// `text` with its unknown words corrected, from the terms of the default text fields.
    ///
    /// A word that no live document holds becomes the closest term that one does hold, and of
    /// those the most frequent. `None` if there is nothing to correct, or nothing close enough.
    /// Terms are as the tokenizer made them, so a field that stems suggests stems.
    ///
    /// # Errors
    ///
    /// Those of [`parse_text`](Self::parse_text), and those of reading the index.
    pub fn did_you_mean(&self, searcher: &Searcher, text: &str) -> tantivy::Result<Option<String>> {
        let (mut known, mut fixes) = (Vec::new(), Vec::new());
        for (span, terms) in self.readings(text)?.into_iter().flatten() {
            for term in terms {
                if is_alive(searcher, &term)? {
                    known.push(span);
                } else {
                    fixes.extend(self.likeliest(searcher, term)?.map(|meant| (span, meant)));
                }
            }
        }
        fixes.retain(|((start, end), _)| known.iter().all(|(from, to)| end <= from || to <= start));
        fixes.sort_by_key(|((start, _), meant)| (*start, meant.rank()));

        let (mut corrected, mut copied) = (String::new(), 0);
        for ((start, end), meant) in fixes {
            // There is no text between two fixes that overlap, and the second is dropped.
            if let Some(between) = text.get(copied..start).filter(|_| text.is_char_boundary(end)) {
                corrected.extend([between, &meant.text]);
                copied = end;
            }
        }
        Ok((copied > 0).then(|| corrected + &text[copied..]))
    }

    fn likeliest(&self, searcher: &Searcher, typed: Term) -> tantivy::Result<Option<MatchedTerm>> {
        let tolerance = self.tolerance_of(typed.field()).clone();
        for meant in FuzzyTermQuery::ranked(typed.clone(), tolerance).expand(searcher)?.terms() {
            if is_alive(searcher, &key::with_text(&typed, &meant.text))? {
                return Ok(Some(meant.clone()));
            }
        }
        Ok(None)
    }

    fn readings(&self, text: &str) -> Result<Vec<Reading>, QueryParserError> {
        let mut readings: Vec<Reading> = Vec::new();
        for field in self.default_text_fields() {
            let tokens = self.tokens(field, text)?;
            let mut reading = Reading::new();
            for token in tokens {
                let terms = reading.entry((token.offset_from, token.offset_to)).or_default();
                terms.push(Term::from_field_text(field, &token.text));
            }
            match readings.iter_mut().find(|other| other.keys().eq(reading.keys())) {
                Some(other) => {
                    other.values_mut().zip(reading.into_values()).for_each(|(a, b)| a.extend(b));
                }
                None => readings.push(reading),
            }
        }
        if readings.is_empty() {
            Err(QueryParserError::NoDefaultFieldDeclared)
        } else {
            Ok(readings)
        }
    }

    fn default_text_fields(&self) -> impl Iterator<Item = Field> {
        self.default_fields.iter().copied().filter(|&field| {
            key::text_indexing(&self.schema, field).is_ok()
                && matches!(self.schema.get_field_entry(field).field_type(), FieldType::Str(_))
        })
    }

    fn any_of(
        &self,
        terms: Vec<Term>,
        role: Role,
    ) -> Result<Option<Box<dyn Query>>, QueryParserError> {
        let mut clauses = Vec::new();
        for term in terms {
            let field = term.field();
            let query: Box<dyn Query> = match self.tolerance(field, None, role) {
                Some(tolerance) => Box::new(self.word(term, role.of_last_word(tolerance))?),
                None => Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs)),
            };
            clauses.push((Occur::Should, self.boosted(field, query)));
        }
        Ok(joined(clauses))
    }
}

/// Whether a document that is not deleted holds the term.
fn is_alive(searcher: &Searcher, term: &Term) -> tantivy::Result<bool> {
    for segment in searcher.segment_readers() {
        let index = segment.inverted_index(term.field())?;
        let Some(mut docs) = index.read_postings(term, IndexRecordOption::Basic)? else { continue };
        while docs.doc() != TERMINATED {
            if !segment.is_deleted(docs.doc()) {
                return Ok(true);
            }
            docs.advance();
        }
    }
    Ok(false)
}
