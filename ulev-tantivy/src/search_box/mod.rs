//! The search box: `ulev-repair` on the terms and postings of a tantivy index.

mod index;
mod query;
mod scorer;
mod segment;
mod tokenizers;

use std::ops::Range;
use std::sync::Arc;

use tantivy::schema::{Field, Value};
use tantivy::{DocAddress, Index, Score, Searcher, TantivyDocument};
use ulev_repair::engine::{self, Highlighter, Repairer, Suggester, Tokenizers as _};
use ulev_repair::{Reading, Settings};

use self::index::Planned;
pub(crate) use self::query::SearchMarker;
pub use self::query::SearchQuery;
use self::tokenizers::{Failure, Tokenizers};
use crate::dictionary::key;

/// Puts the right document first for whatever a user types.
///
/// It repairs the text into words of the index: typos, other forms, completions, and words split,
/// joined or left out. Documents that hold every word as it was typed come first. Otherwise the
/// order is BM25 over the repairs, each discounted by its cost.
///
/// ```
/// use tantivy::schema::{Schema, TEXT};
/// use tantivy::{Index, doc};
/// use ulev_tantivy::{SearchBox, Settings};
///
/// let mut schema = Schema::builder();
/// let title = schema.add_text_field("title", TEXT);
/// let index = Index::create_in_ram(schema.build());
/// let mut writer = index.writer(15_000_000)?;
/// writer.add_document(doc!(title => "Sun Flower oil"))?;
/// writer.commit()?;
/// let searcher = index.reader()?.searcher();
///
/// let search_box = SearchBox::new(&index, [title], &Settings::default())?;
/// let hits = search_box.search(&searcher, "sunflower oli", 10)?;
/// assert_eq!(hits[0].reading.repairs[0].terms, ["sun", "flower"]);
/// assert_eq!(search_box.suggest(&searcher, "Sunflower oli")?.unwrap(), "Sun flower oil");
/// # Ok::<(), tantivy::TantivyError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SearchBox(Arc<Setup>);

/// The state that all clones of a search box, and its queries, share.
#[derive(Debug)]
struct Setup {
    repairer: Repairer,
    tokenizers: Tokenizers,
    /// Each field, and the number of its tokenizer.
    fields: Vec<(Field, usize)>,
}

/// A document that a [`SearchBox`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchHit {
    /// The document.
    pub address: DocAddress,
    /// The score that a [`SearchQuery`] gives it, between 0 and 1. It is at least 0.5 if the
    /// document holds every word as it was typed.
    pub score: Score,
    /// Its cost, and the repairs that lead to it.
    pub reading: Reading,
}

impl SearchBox {
    /// A search box for some text or JSON fields. It searches every path of a JSON field.
    ///
    /// It is cheap to clone, and serves every searcher of the index.
    ///
    /// # Errors
    ///
    /// - `SchemaError` if a field is not an indexed text or JSON field of this index.
    /// - tantivy's own error if a field's tokenizer is not registered.
    /// - `InvalidArgument` if there is no field, or a setting names a field that is not searched or
    ///   has an invalid value. [`Repairer::new`] lists the cases.
    pub fn new(
        index: &Index,
        fields: impl IntoIterator<Item = Field>,
        settings: &Settings,
    ) -> tantivy::Result<SearchBox> {
        let schema = index.schema();
        let mut tokenizers = Tokenizers::default();
        let mut numbered = Vec::new();
        let mut described = Vec::new();
        for field in fields {
            let indexing = key::text_indexing(&schema, field)?;
            let tokenizer = tokenizers.add(indexing.tokenizer(), index.tokenizer_for_field(field)?);
            if !numbered.contains(&(field, tokenizer)) {
                let mut description = engine::Field::new(schema.get_field_name(field), tokenizer);
                description.has_positions = indexing.index_option().has_positions();
                description.has_frequencies = indexing.index_option().has_freq();
                description.is_stored = schema.get_field_entry(field).is_stored();
                described.push(description);
                numbered.push((field, tokenizer));
            }
        }
        let repairer = Repairer::new(settings, described, &mut tokenizers)?;
        Ok(SearchBox(Arc::new(Setup { repairer, tokenizers, fields: numbered })))
    }

    /// The best `limit` documents for a text, best first.
    ///
    /// # Errors
    ///
    /// As for [`query`](Self::query). It also fails if the index cannot be read, or with
    /// `SchemaError` if the searcher belongs to an index in which the fields cannot be searched.
    pub fn search(
        &self,
        searcher: &Searcher,
        text: &str,
        limit: usize,
    ) -> tantivy::Result<Vec<SearchHit>> {
        self.best(&self.0.repairer, searcher, text, limit)
    }

    /// A text as a query, for use with filters and collectors.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` if the text has more than 1,024 words or 65,536 bytes.
    pub fn query(&self, text: &str) -> tantivy::Result<SearchQuery> {
        self.0.repairer.check(text, &mut self.0.tokenizers.clone())?;
        Ok(SearchQuery { search_box: self.clone(), text: text.into() })
    }

    /// "Did you mean": corrects the typos, splits and joins in a text, with the spellings of its
    /// best hit. Returns `None` if that hit needs no correction, or there is no hit.
    ///
    /// Capitals are kept, and numbers are left alone. The words come from the stored text if there
    /// is one, and otherwise from the terms of a field that does not stem.
    ///
    /// # Errors
    ///
    /// As for [`search`](Self::search). It also returns `InvalidArgument` if it has no source of
    /// real words, because every field is unstored and holds only stems or n-grams.
    pub fn suggest(&self, searcher: &Searcher, text: &str) -> tantivy::Result<Option<String>> {
        let suggester = Suggester::new(&self.0.repairer).map_err(Failure::from)?;
        let Some(hit) = self.best(suggester.repairer(), searcher, text, 1)?.pop() else {
            return Ok(None);
        };
        let document: TantivyDocument = searcher.doc(hit.address)?;
        let texts = |&(field, _): &(Field, usize)| {
            let mut texts = Vec::new();
            document.get_all(field).for_each(|value| collect_texts(value, &mut texts));
            texts
        };
        let stored: Vec<_> = self.0.fields.iter().map(texts).collect();
        Ok(suggester.respell(text, &hit.reading, &mut self.0.tokenizers.clone(), &stored)?)
    }

    /// The bytes of a field's text that a hit's reading has matched, in order and without overlaps.
    ///
    /// For a JSON field, pass any of its values. A field that is not searched has no match.
    pub fn highlight(&self, reading: &Reading, field: Field, text: &str) -> Vec<Range<usize>> {
        let Some(number) = self.number_of(field) else { return Vec::new() };
        let tokens = self.0.tokenizers.clone().tokens(self.0.fields[number].1, text);
        let highlighter = Highlighter::new(&self.0.repairer, number, reading.repairs.clone());
        highlighter.marks(text, &tokens.unwrap_or_default())
    }

    /// The index of a field among those that are searched.
    fn number_of(&self, field: Field) -> Option<usize> {
        self.0.fields.iter().position(|&(searched, _)| searched == field)
    }

    /// Searches each segment in turn, and merges their hits into the best `limit`.
    fn best(
        &self,
        repairer: &Repairer,
        searcher: &Searcher,
        text: &str,
        limit: usize,
    ) -> tantivy::Result<Vec<SearchHit>> {
        let planned = Planned::new(&self.0, repairer, text, searcher.segment_readers(), None)?;
        let mut best: Vec<SearchHit> = Vec::new();
        for (number, reader) in (0..).zip(searcher.segment_readers()).filter(|_| limit > 0) {
            let (mut segment, mut scan) = planned.scan(&self.0, reader)?;
            if let Some(worst) = best.get(limit - 1) {
                scan.must_beat(worst.score);
            }
            for doc in scan.best(&mut segment, limit)? {
                let Some(hit) = scan.hit(&mut segment, doc)? else { continue };
                let address = DocAddress::new(number, doc);
                best.push(SearchHit {
                    address,
                    score: hit.score(),
                    reading: planned.plan.reading(&hit),
                });
            }
            // The sort is stable, so of equal hits the earlier segment's stay first.
            best.sort_by(|a, b| b.score.total_cmp(&a.score));
            best.truncate(limit);
        }
        Ok(best)
    }
}

/// Appends the texts of a stored value: itself, or those anywhere inside it if it is JSON.
fn collect_texts<'a>(value: impl Value<'a>, texts: &mut Vec<String>) {
    texts.extend(value.as_str().map(String::from));
    value.as_array().into_iter().flatten().for_each(|item| collect_texts(item, texts));
    value.as_object().into_iter().flatten().for_each(|(_, item)| collect_texts(item, texts));
}
