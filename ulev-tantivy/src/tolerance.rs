//! Which typos a query forgives.

use std::borrow::Cow;

use ulev_core::{Distance, Metric};

/// Which terms match a typed word: a bound, a metric, and optionally an [exact
/// start](Self::exact_start) and a [cap on the number of terms](Self::max_expansions).
///
/// ```
/// use tantivy::{Term, collector::Count};
/// use ulev_tantivy::{FuzzyTermQuery, Metric, Tolerance};
///
/// # use tantivy::schema::{STORED, Schema, TEXT};
/// # let mut schema = Schema::builder();
/// # let body = schema.add_text_field("body", TEXT | STORED);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let mut writer = index.writer(15_000_000)?;
/// for text in ["form", "from", "worm"] {
///     writer.add_document(tantivy::doc!(body => text))?;
/// }
/// writer.commit()?;
/// let searcher = index.reader()?.searcher();
/// let count = |tolerance| {
///     let query = FuzzyTermQuery::ranked(Term::from_field_text(body, "form"), tolerance);
///     searcher.search(&query, &Count)
/// };
///
/// assert_eq!(count(Tolerance::within(1))?, 2); // form, worm
/// assert_eq!(count(Tolerance::within(1).metric(Metric::transposition()))?, 3);
/// assert_eq!(count(Tolerance::within(1).exact_start(1))?, 1);
/// // With these thresholds, a word of four characters is too short for a typo.
/// assert_eq!(count(Tolerance::by_length().thresholds([5, 9]))?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tolerance {
    /// The bound for every word. `None` if the bound depends on the word's length.
    pub(crate) fixed: Option<Distance>,
    /// The word lengths, in characters, at which one more edit is allowed.
    thresholds: Cow<'static, [usize]>,
    pub(crate) metric: Metric,
    pub(crate) exact_start: usize,
    pub(crate) max_expansions: Option<usize>,
}

impl Tolerance {
    /// Allows no edit in a word of up to 2 characters, one edit in a word of 3 to 5, and two in a
    /// longer one. This is the default.
    pub fn by_length() -> Tolerance {
        Tolerance {
            fixed: None,
            thresholds: Cow::Borrowed(&[3, 6]),
            metric: Metric::default(),
            exact_start: 0,
            max_expansions: None,
        }
    }

    /// The same bound for every word: up to 30 edits, or a cost under a cost model.
    pub fn within(bound: impl Into<Distance>) -> Tolerance {
        Tolerance { fixed: Some(bound.into()), ..Tolerance::by_length() }
    }

    /// Makes the bound depend on the word's length: one edit for each of these lengths that it
    /// reaches.
    ///
    /// The default is `[3, 6]`.
    #[must_use]
    pub fn thresholds(self, lengths: impl IntoIterator<Item = usize>) -> Tolerance {
        Tolerance { fixed: None, thresholds: lengths.into_iter().collect(), ..self }
    }

    /// Replaces the metric, which is plain Levenshtein by default.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Tolerance {
        Tolerance { metric, ..self }
    }

    /// Allows no difference at all in this many leading characters, not even of case or accent.
    ///
    /// Lucene calls this `prefix_length`. To match words by their start, see [`Metric::prefix`].
    #[must_use]
    pub fn exact_start(self, characters: usize) -> Tolerance {
        Tolerance { exact_start: characters, ..self }
    }

    /// Keeps only this many terms: the closest, and among those the most frequent in the index.
    ///
    /// The typed word itself is always kept, however many of its completions are more frequent.
    /// There is no cap by default, because a cap loses matches.
    #[must_use]
    pub fn max_expansions(self, terms: usize) -> Tolerance {
        Tolerance { max_expansions: Some(terms), ..self }
    }

    pub(crate) fn with_bound(mut self, fixed: Option<Distance>) -> Tolerance {
        self.fixed = fixed;
        self
    }

    pub(crate) fn for_prefixes(mut self) -> Tolerance {
        self.metric = self.metric.prefix();
        self
    }

    pub(crate) fn bound_for(&self, typed: &str) -> Distance {
        self.fixed.unwrap_or_else(|| {
            let length = typed.chars().count();
            let edits = self.thresholds.iter().filter(|&&threshold| threshold <= length).count();
            u32::try_from(edits).unwrap_or(u32::MAX).into()
        })
    }
}

impl Default for Tolerance {
    fn default() -> Tolerance {
        Tolerance::by_length()
    }
}
