//! The pairs of codes that can be mistaken for each other.

use ulev_core::{Distance, Lexicon, Metric};

use crate::Result;
use crate::metric::{plain_edits, useful_bound};

/// Two codes within the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collision<'a> {
    /// The code that sorts first.
    pub first: &'a str,
    /// The other code.
    pub second: &'a str,
    /// The exact distance.
    pub distance: Distance,
}

/// The pairs of distinct codes within `bound` edits, each once, in order and as they are found.
///
/// This searches the list and builds no set, so the node limit does not apply.
///
/// ```
/// use ulev_core::Metric;
///
/// let codes = ["10115", "20095", "10151"];
/// let pairs: Vec<_> = ulev_codes::collisions(&codes, 1, &Metric::transposition())?.collect();
/// assert_eq!((pairs.len(), pairs[0].first, pairs[0].second), (1, "10115", "10151"));
/// # Ok::<(), ulev_codes::Error>(())
/// ```
///
/// # Errors
///
/// If the metric has flags or costs, or the bound or a code is over the limits of a
/// [`Pattern`](ulev_core::Pattern).
pub fn collisions<'a, S: AsRef<str>>(
    codes: &'a [S],
    bound: u32,
    metric: &Metric,
) -> Result<impl Iterator<Item = Collision<'a>> + use<'a, S>> {
    let metric = Metric::from(plain_edits(metric)?);
    let mut codes: Vec<&str> = codes.iter().map(S::as_ref).collect();
    codes.sort_unstable();
    codes.dedup();
    let longest = codes.iter().copied().max_by_key(|code| code.chars().count()).unwrap_or("");
    let bound = useful_bound(bound, longest.chars().count());
    let lexicon = Lexicon::new(&codes)?;
    // A search can fail only on its bound or on the length of its text. So if the search for the
    // longest code succeeds, the searches below cannot fail.
    lexicon.search(longest, bound, &metric)?;

    Ok((0..codes.len()).flat_map(move |index| {
        let first = codes[index];
        let hits = lexicon.search(first, bound, &metric).into_iter().flatten();
        let mut later: Vec<_> = hits.filter(|hit| hit.id.index() > index).collect();
        later.sort_unstable_by_key(|hit| hit.id.index());
        let pair = |hit: &ulev_core::Hit<'_>| Collision {
            first,
            second: codes[hit.id.index()],
            distance: hit.distance,
        };
        later.iter().map(pair).collect::<Vec<_>>()
    }))
}
