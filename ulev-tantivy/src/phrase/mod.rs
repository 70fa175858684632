//! The fuzzy phrase query.

mod assignment;
mod shape;
mod weight;

use tantivy::query::{EnableScoring, Query, Weight};
use tantivy::schema::Schema;
use tantivy::{TantivyError, Term};

pub(crate) use shape::{Place, Shape};

use crate::dictionary::key;
use crate::{FuzzyTermQuery, invalid, tree};

/// Matches the documents that hold a sequence of words, each with its own tolerance.
///
/// A document scores by its best match: the BM25 of the phrase ÷ (1 + the sum of the distances).
/// One token never matches two words of the phrase. The words must be of one field, which is
/// indexed with positions, or the query is an error when it runs.
///
/// ```
/// use tantivy::{Term, collector::Count};
/// use ulev_tantivy::{FuzzyPhraseQuery, FuzzyTermQuery, Tolerance};
///
/// # use tantivy::schema::{STORED, Schema, TEXT};
/// # let mut schema = Schema::builder();
/// # let body = schema.add_text_field("body", TEXT | STORED);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let mut writer = index.writer(15_000_000)?;
/// for text in ["hello world", "hello wide world", "world hello"] {
///     writer.add_document(tantivy::doc!(body => text))?;
/// }
/// writer.commit()?;
/// let searcher = index.reader()?.searcher();
///
/// let words = ["helo", "wold"].map(|text| Term::from_field_text(body, text));
/// let words = words.map(|term| FuzzyTermQuery::ranked(term, Tolerance::within(1)));
/// let phrase = FuzzyPhraseQuery::new(words);
/// assert_eq!(searcher.search(&phrase, &Count)?, 1);
/// assert_eq!(searcher.search(&phrase.slop(1), &Count)?, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FuzzyPhraseQuery {
    words: Vec<(usize, FuzzyTermQuery)>,
    slop: u32,
}

impl FuzzyPhraseQuery {
    /// A phrase of words that follow each other.
    pub fn new(words: impl IntoIterator<Item = FuzzyTermQuery>) -> Self {
        Self::new_with_offset(words.into_iter().enumerate())
    }

    /// A phrase of words at these positions, which leave gaps where a tokenizer drops stop words.
    pub fn new_with_offset(words: impl IntoIterator<Item = (usize, FuzzyTermQuery)>) -> Self {
        FuzzyPhraseQuery { words: words.into_iter().collect(), slop: 0 }
    }

    /// Lets any two words be this many positions out of step. The default is 0.
    ///
    /// Each word in between takes 1, and swapping two neighbours takes 2.
    #[must_use]
    pub fn slop(self, slop: u32) -> Self {
        FuzzyPhraseQuery { slop, ..self }
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = &FuzzyTermQuery> {
        self.words.iter().map(|(_, word)| word)
    }

    pub(crate) fn shape(&self) -> Shape {
        Shape::new(self.words.iter().map(|&(offset, _)| offset), self.slop)
    }

    fn check(&self, schema: &Schema) -> tantivy::Result<()> {
        let first = self.words().next().ok_or_else(|| invalid("a fuzzy phrase needs a word"))?;
        let field = first.term.field();
        if self.words().any(|word| word.term.field() != field) {
            return Err(invalid("the words of a fuzzy phrase must be of one field"));
        }
        if !key::text_indexing(schema, field)?.index_option().has_positions() {
            let name = schema.get_field_name(field);
            let cause = format!("a fuzzy phrase needs positions, and {name:?} has none indexed");
            return Err(TantivyError::SchemaError(cause));
        }
        Ok(())
    }
}

/// A phrase of one word.
impl From<FuzzyTermQuery> for FuzzyPhraseQuery {
    fn from(word: FuzzyTermQuery) -> Self {
        Self::new([word])
    }
}

impl Query for FuzzyPhraseQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        self.check(scoring.schema())?;
        let words = self.words().map(|word| word.resolve(scoring));
        let (words, bm25): (_, Vec<_>) = words.collect::<tantivy::Result<_>>()?;
        let bm25 = bm25.into_iter().flatten().collect();
        Ok(Box::new(weight::PhraseWeight { words, bm25, shape: self.shape() }))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        if !tree::answer(|| self.clone()) {
            self.words().for_each(|word| visitor(&word.term, true));
        }
    }
}
