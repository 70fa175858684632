//! The interface for connecting a search engine: the traits it implements, and the types it calls.
//!
//! An engine supplies three things, each a trait that builds on the one before.
//!
//! | Trait | Supplies | Is enough to |
//! |---|---|---|
//! | [`Tokenizers`] | the terms that a text is indexed as | make a [`Repairer`] |
//! | [`Vocabulary`] | the terms near a typed word | list a text's [repairs](Repairer::repairs) |
//! | [`Postings`] | the documents and positions of a term | [search](Repairer::search) |
//!
//! The engine does no repairing or ranking of its own, so the same documents and settings have the
//! same hits in every engine.
//!
//! An index of several segments also supplies [`Statistics`]. It makes one [`Plan`] for all
//! segments, and then a [`Scan`] of each.

use std::fmt;
use std::ops::Range;

use ulev_core::{Distance, Metric};

use crate::Error;
pub use crate::highlight::Highlighter;
pub use crate::repairer::Repairer;
pub use crate::search::{Class, Hit, Lists, Plan, Scan, Search};
pub use crate::suggest::Suggester;
pub use crate::term_text::{TERM_SEPARATOR, TermText};

/// The number of a document. A search visits every range of numbers up to the largest, so keep the
/// numbers dense.
pub type Doc = u32;

/// A field, or column, that is searched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field {
    /// Its name in the [settings](crate::Settings).
    pub name: String,
    /// The number of its tokenizer. The numbers start at 0, and fields may share one.
    pub tokenizer: usize,
    /// Whether the index records the position of each token. Without positions, the halves of a
    /// split word need not be adjacent, and adjacent words earn no bonus.
    pub has_positions: bool,
    /// Whether the index records how often a document holds a term. If not, one term may answer
    /// any number of typed words, as in `bora bora`.
    pub has_frequencies: bool,
    /// Whether the engine can give back the text, from which a suggestion takes its words.
    pub is_stored: bool,
}

impl Field {
    /// A field that has positions and frequencies, and whose text is not stored.
    pub fn new(name: impl Into<String>, tokenizer: usize) -> Field {
        Field {
            name: name.into(),
            tokenizer,
            has_positions: true,
            has_frequencies: true,
            is_stored: false,
        }
    }
}

/// One token of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The term that it is indexed as.
    pub term: String,
    /// Its bytes in the text.
    pub span: Range<usize>,
    /// Its position, as the index would record it.
    pub position: u32,
    /// Whether it is an alternative to the token before it, so that either is enough to match.
    pub is_synonym: bool,
}

impl Token {
    /// A token that is not a synonym.
    pub fn new(term: impl Into<String>, span: Range<usize>, position: u32) -> Token {
        Token { term: term.into(), span, position, is_synonym: false }
    }
}

/// The tokenizers of an engine's fields.
pub trait Tokenizers {
    /// The engine's own error.
    type Error: From<Error>;

    /// The tokens of `text`, in order.
    ///
    /// # Errors
    ///
    /// The engine's own error, if the tokenizer fails. It ends the search.
    fn tokens(&mut self, tokenizer: usize, text: &str) -> Result<Vec<Token>, Self::Error>;
}

/// A request for every term within a bound of a text.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Lookup<'a> {
    /// The terms are those of all fields with this tokenizer.
    pub tokenizer: usize,
    /// The typed text.
    pub typed: &'a str,
    /// A hint that the caller wants only the terms that start with this many bytes of `typed`. An
    /// engine may skip the other terms, if that is faster.
    pub exact_start: usize,
    /// The largest distance.
    pub bound: Distance,
    /// The metric, which has the flag `prefix` when a word is to be completed.
    pub metric: &'a Metric,
    pub(crate) sieve: Sieve<'a>,
}

impl Lookup<'_> {
    /// Whether the caller will use a term that is within the bound. An engine may skip the others,
    /// which pays if making a key takes longer than stemming a word.
    pub fn is_wanted(&self, term: &str, distance: Distance) -> bool {
        (self.sieve.0)(term, distance)
    }
}

/// Says which of the terms that a [`Lookup`] finds are of use.
#[derive(Clone, Copy)]
pub(crate) struct Sieve<'a>(pub &'a (dyn Fn(&str, Distance) -> bool + Sync));

impl fmt::Debug for Sieve<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Sieve")
    }
}

/// The terms of an index.
///
/// A term that several fields hold may be reported once for each, with different keys. One call
/// must then report all of them.
pub trait Vocabulary: Tokenizers {
    /// A handle for a term, such as the address of its postings. The engine creates it when it
    /// finds the term, and gets it back in the methods of [`Postings`].
    type Key;

    /// Gives `found` every term that `lookup` asks for, with its exact distance.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read its terms or cannot compile a pattern for
    /// `lookup`. It ends the search.
    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, Self::Key),
    ) -> Result<(), Self::Error>;

    /// The keys of exactly this term, or none if no field with this tokenizer holds it.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read its terms. It ends the search.
    fn get(&mut self, tokenizer: usize, term: &str) -> Result<Vec<Self::Key>, Self::Error>;

    /// Gives `visit` the text of the terms, so that a word can be looked for inside them. Terms that
    /// do not hold that word may be skipped.
    ///
    /// One call of `visit` may pass any number of whole terms, with [`TERM_SEPARATOR`] between
    /// them. Long texts are searched many times as fast as single terms, so an engine should keep
    /// its terms in a [`TermText`]. A term may be passed twice, or after its last document is gone.
    ///
    /// The default lists the terms through [`search`](Vocabulary::search).
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read its terms. It ends the search.
    fn scan_terms(
        &mut self,
        tokenizer: usize,
        _word: &str,
        visit: &mut dyn FnMut(&str),
    ) -> Result<(), Self::Error> {
        let metric = &Metric::levenshtein().prefix();
        let sieve = Sieve(&|_, _| true);
        let every_term =
            Lookup { tokenizer, typed: "", exact_start: 0, bound: 0.into(), metric, sieve };
        self.search(every_term, &mut |term, _, _| visit(term))
    }
}

/// The statistics of an index of several segments, whose vocabulary has the terms of them all.
pub trait Statistics: Vocabulary {
    /// The number of documents.
    fn total_documents(&self) -> u64;

    /// The average number of tokens in a field.
    fn average_length(&self, field: usize) -> f32;

    /// The number of documents that hold a term, in the zone where it is most common. `keys` has
    /// all of the term's keys, and is empty if the vocabulary lacks it.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot count the documents. It ends the search.
    fn document_frequency(
        &mut self,
        tokenizer: usize,
        term: &str,
        keys: &mut dyn Iterator<Item = &Self::Key>,
    ) -> Result<u64, Self::Error>;

    /// Whether the statistics also count other shards, whose terms the vocabulary may lack.
    fn has_other_shards(&self) -> bool {
        false
    }
}

/// A part of a document with its own sequence of positions: a field, or one path of a JSON field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone {
    /// The field's index in the list that the [`Repairer`] was made with.
    pub field: usize,
    /// The number of the path in a JSON field. It is 0 in any other field.
    pub path: u32,
}

/// The documents of an index, or of one of its segments.
pub trait Postings: Vocabulary {
    /// Adds to `lists` the documents that hold a term, as one list for each zone.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read the posting lists. It ends the search.
    fn read(&mut self, term: &str, key: &Self::Key, lists: &mut Lists) -> Result<(), Self::Error>;

    /// Calls `found` once for each of `docs`, in order, with the term's positions in that document.
    /// The positions must be in ascending order.
    ///
    /// `docs` is sorted, and is a subset of the list that [`read`](Postings::read) gave for `zone`.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read the positions. It ends the search.
    fn positions(
        &mut self,
        term: &str,
        key: &Self::Key,
        zone: Zone,
        docs: &[Doc],
        found: &mut dyn FnMut(&[u32]),
    ) -> Result<(), Self::Error>;

    /// The number of tokens in a document's field, divided by its average over all documents.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read the lengths. It ends the search.
    fn relative_length(&mut self, field: usize, doc: Doc) -> Result<f32, Self::Error>;

    /// The average number of tokens in a field, if the engine knows it.
    ///
    /// Without it, all fields count alike in a document's length, and a field that is exactly the
    /// query is not recognized.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read the lengths. It ends the search.
    fn average_length(&mut self, _field: usize) -> Result<Option<f32>, Self::Error> {
        Ok(None)
    }

    /// The number of documents in the whole index.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot count the documents. It ends the search.
    fn total_documents(&mut self) -> Result<u64, Self::Error>;

    /// The total length of a term's posting lists in the other segments of the index, for an engine
    /// that searches one segment at a time. It makes BM25 comparable between segments.
    ///
    /// # Errors
    ///
    /// The engine's own error, if it cannot read another segment. It ends the search.
    fn documents_elsewhere(&mut self, _tokenizer: usize, _term: &str) -> Result<u64, Self::Error> {
        Ok(0)
    }

    /// Whether a document of the posting lists must not be a hit, because it is deleted or a filter
    /// rejects it. This is asked before the document is scored.
    fn is_excluded(&self, _doc: Doc) -> bool {
        false
    }

    /// Lets the engine end a long search. It is called many times in each millisecond of ranking.
    ///
    /// # Errors
    ///
    /// The engine's own error, if the search has been interrupted.
    fn check_interrupt(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// The last tie-breaker: of two otherwise equal documents, the one with the lower id comes
    /// first.
    fn id(&self, doc: Doc) -> i64 {
        doc.into()
    }
}
