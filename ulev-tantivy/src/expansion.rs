//! The terms that a fuzzy query matches, as a value that can travel between shards.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};
use ulev_core::Distance;

use crate::invalid;

/// The terms that a [`FuzzyTermQuery`](crate::FuzzyTermQuery) matches, and the statistics that
/// score them.
///
/// To score alike on several shards, [`expand`](crate::FuzzyTermQuery::expand) the query on each,
/// [`merge`](Expansion::merge) the results, and run the query
/// [`with_expansion`](crate::FuzzyTermQuery::with_expansion) on each. The scores are then those
/// of one combined index. The serde form has a version, and an unknown one is refused.
///
/// ```
/// use tantivy::{Term, collector::Count};
/// use ulev_tantivy::{FuzzyTermQuery, Tolerance};
///
/// # let mut schema = tantivy::schema::Schema::builder();
/// # let body = schema.add_text_field("body", tantivy::schema::TEXT);
/// # let schema = schema.build();
/// # let shard_with = |text: &str| -> tantivy::Result<tantivy::Searcher> {
/// #     let index = tantivy::Index::create_in_ram(schema.clone());
/// #     let mut writer = index.writer(15_000_000)?;
/// #     writer.add_document(tantivy::doc!(body => text))?;
/// #     writer.commit()?;
/// #     Ok(index.reader()?.searcher())
/// # };
/// let (first, second) = (shard_with("hello help")?, shard_with("help")?);
/// let query = FuzzyTermQuery::ranked(Term::from_field_text(body, "helo"), Tolerance::within(1));
///
/// let mut expansion = query.expand(&first)?;
/// expansion.merge(&query.expand(&second)?)?;
/// let terms: Vec<_> = expansion.terms().iter().map(|term| (&*term.text, term.doc_freq)).collect();
/// assert_eq!(terms, [("help", 2), ("hello", 1)]);
///
/// assert_eq!(second.search(&query.with_expansion(expansion), &Count)?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Expansion {
    version: Version,
    origin: Origin,
    /// The number of documents in the index, deleted ones included.
    pub(crate) docs: u64,
    /// The number of tokens in the field, over all documents.
    pub(crate) tokens: u64,
    /// Best first. Terms beyond the cap are kept if they are as close as the last one within it,
    /// because adding their frequencies from other shards may still move them within the cap.
    terms: Vec<MatchedTerm>,
}

/// A term of the index that is within the bound of a typed word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MatchedTerm {
    /// The term, without its JSON path.
    pub text: String,
    /// Its exact distance.
    #[serde(with = "decimal")]
    pub distance: Distance,
    /// The number of documents that hold it. As in tantivy, deleted ones count until a merge.
    pub doc_freq: u64,
}

/// The query that was expanded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub field: String,
    pub typed: String,
    #[serde(with = "decimal")]
    pub bound: Distance,
    pub metric: String,
    pub exact_start: usize,
    pub max_expansions: Option<usize>,
}

impl Expansion {
    pub(crate) fn new(origin: Origin, docs: u64, tokens: u64, terms: Vec<MatchedTerm>) -> Self {
        let mut expansion = Expansion { version: Version, origin, docs, tokens, terms };
        expansion.rank_and_prune();
        expansion
    }

    /// The terms: closest first, then most frequent first, and no more than the query's cap.
    ///
    /// With a cap, the typed word itself is first, and other spellings of it precede completions.
    pub fn terms(&self) -> &[MatchedTerm] {
        let cap = self.origin.max_expansions.unwrap_or(usize::MAX);
        &self.terms[..cap.min(self.terms.len())]
    }

    /// Adds the expansion of the same query on another shard. The order does not matter.
    ///
    /// # Errors
    ///
    /// If `other` comes from a different query. `self` is then unchanged.
    pub fn merge(&mut self, other: &Expansion) -> tantivy::Result<()> {
        self.check_origin(&other.origin)?;
        self.docs = self.docs.saturating_add(other.docs);
        self.tokens = self.tokens.saturating_add(other.tokens);
        self.terms.extend_from_slice(&other.terms);
        self.rank_and_prune();
        Ok(())
    }

    pub(crate) fn check_origin(&self, other: &Origin) -> tantivy::Result<()> {
        if self.origin == *other {
            return Ok(());
        }
        Err(invalid(format!("an expansion of {:?} does not fit {other:?}", self.origin)))
    }

    /// Ranks the terms, and drops those that no merge can bring within the cap.
    fn rank_and_prune(&mut self) {
        rank(&mut self.terms, self.origin.max_expansions.map(|_| &*self.origin.typed));
        let farthest = self.terms().last().map(|term| term.distance);
        self.terms.retain(|term| Some(term.distance) <= farthest);
    }
}

impl MatchedTerm {
    /// A sort key that puts closer terms first, and then more frequent ones.
    pub(crate) fn rank(&self) -> (Distance, Reverse<u64>) {
        (self.distance, Reverse(self.doc_freq))
    }
}

/// How a term relates to the typed word, in the order in which a cap keeps terms.
///
/// Under `prefix` or `nocase`, many terms are at distance 0. By frequency alone, a cap could keep
/// those and drop the very word that was typed.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum MatchKind {
    Identical,
    /// At distance 0 and not longer than the typed word, such as `Car` for `car`.
    Respelt,
    /// A completion, or a term with edits.
    Other,
}

impl MatchKind {
    fn of(term: &MatchedTerm, typed: &str) -> MatchKind {
        if term.text == typed {
            MatchKind::Identical
        } else if term.distance == 0 && term.text.chars().count() <= typed.chars().count() {
            MatchKind::Respelt
        } else {
            MatchKind::Other
        }
    }
}

/// Merges the entries that have the same text, adding up their frequencies, and sorts best first.
///
/// If a cap will cut the list, pass the typed word as `typed_first`. The terms are then ordered by
/// [`MatchKind`] before anything else.
pub(crate) fn rank(terms: &mut Vec<MatchedTerm>, typed_first: Option<&str>) {
    terms.sort_by(|a, b| a.text.cmp(&b.text));
    terms.dedup_by(|repeat, first| {
        let is_repeat = repeat.text == first.text;
        if is_repeat {
            first.doc_freq = first.doc_freq.saturating_add(repeat.doc_freq);
        }
        is_repeat
    });
    terms.sort_by_key(MatchedTerm::rank);
    if let Some(typed) = typed_first {
        terms.sort_by_key(|term| MatchKind::of(term, typed));
    }
}

/// The version of the serde form. It is written as 1, and reading refuses any other number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> u32 {
        1
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Version, String> {
        let known = u32::from(Version);
        let unknown = || format!("unknown expansion version {version}: expected {known}");
        (version == known).then_some(Version).ok_or_else(unknown)
    }
}

/// Serializes a [`Distance`] as a plain number.
mod decimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};
    use ulev_core::Distance;

    pub fn serialize<S: Serializer>(distance: &Distance, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_f64(distance.as_f64())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Distance, D::Error> {
        f64::deserialize(from)?.try_into().map_err(D::Error::custom)
    }
}
