//! The settings of a search in a lexicon.

use crate::{Distance, Metric};

/// Which words [`Lexicon::lookup`](crate::Lexicon::lookup) returns for a typed text. Make it once,
/// and use it for any number of texts.
///
/// ```
/// use ulev_core::{CostModel, Lexicon, Lookup, Metric};
///
/// let lexicon = Lexicon::with_frequencies([("help", 80), ("hello", 50), ("halo", 9)])?;
///
/// let all = Lookup::within(1).metric(Metric::transposition());
/// assert_eq!(lexicon.lookup("helo", &all)?.len(), 3);
///
/// let first = Lookup::within(2).best(1);
/// assert_eq!(lexicon.lookup("helo", &first)?[0].text(), "help");
///
/// let likeliest = Lookup::suggestions(1).metric(CostModel::typo());
/// assert_eq!(lexicon.lookup("helo", &likeliest)?[0].text(), "hello");
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Lookup {
    /// Suggestions have no bound, because theirs depends on the typed text.
    pub(super) bound: Option<Distance>,
    pub(super) count: usize,
    pub(super) metric: Metric,
}

impl Lookup {
    /// Every word within `bound` of the typed text: by distance, then by falling frequency, then in
    /// byte order.
    pub fn within(bound: impl Into<Distance>) -> Lookup {
        Lookup { bound: Some(bound.into()), count: usize::MAX, metric: Metric::default() }
    }

    /// The `count` words that were most likely meant, within a bound that suits the typed text.
    ///
    /// With unit costs, the bound is two edits, or three from six characters on. A cost model takes
    /// the words within a few edits of any kind, and ranks them by its cost together with their
    /// frequency.
    pub fn suggestions(count: usize) -> Lookup {
        Lookup { bound: None, count, metric: Metric::default() }
    }

    /// Keeps only the first `count` words.
    ///
    /// The search then looks no farther than it has to. Under a `prefix` metric this is type-ahead,
    /// and the completions that are not among the best are never listed.
    pub fn best(self, count: usize) -> Lookup {
        Lookup { count, ..self }
    }

    /// Replaces the metric, which is plain Levenshtein by default.
    pub fn metric(self, metric: impl Into<Metric>) -> Lookup {
        Lookup { metric: metric.into(), ..self }
    }
}
