//! The samples of a sequencing run whose reads can be mistaken for each other's.

use std::collections::{BTreeMap, BTreeSet};

use ulev_core::{Distance, Lexicon, Metric, Pattern};

use crate::metric::{plain_edits, useful_bound};
use crate::{Error, Result};

/// A sample of a sequencing run: its one or two indexes (barcodes), and the lanes that it is in.
///
/// ```
/// use ulev_codes::Sample;
///
/// // Equal indexes do no harm in different lanes.
/// let sample = Sample::new("ACGTACGT").second_index("TTGACCAA");
/// let samples = [sample.lanes(&[1, 2]), sample.lanes(&[3])];
/// let hamming = ulev_core::Metric::hamming();
/// assert_eq!(ulev_codes::sample_collisions(&samples, 1, &hamming)?.count(), 0);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample<'a> {
    index: &'a str,
    second_index: &'a str,
    lanes: &'a [u32],
}

impl<'a> Sample<'a> {
    /// A sample with one index, in every lane.
    pub fn new(index: &'a str) -> Sample<'a> {
        Sample { index, second_index: "", lanes: &[] }
    }

    /// Gives it a second index.
    #[must_use]
    pub fn second_index(self, second_index: &'a str) -> Sample<'a> {
        Sample { second_index, ..self }
    }

    /// Puts it in these lanes only. With none, it is in every lane.
    #[must_use]
    pub fn lanes(self, lanes: &'a [u32]) -> Sample<'a> {
        Sample { lanes, ..self }
    }

    fn shares_a_lane_with(&self, other: &Sample<'_>) -> bool {
        self.lanes.is_empty()
            || other.lanes.is_empty()
            || self.lanes.iter().any(|lane| other.lanes.contains(lane))
    }
}

/// Two samples that share a lane, and whose indexes are within the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SampleCollision {
    /// The place of the earlier sample in the list.
    pub first: usize,
    /// The place of the later one.
    pub second: usize,
    /// The distance of their first indexes or that of their second ones, whichever is larger.
    pub distance: Distance,
}

/// The pairs of samples that collide, each once and in the order of the list.
///
/// Two samples collide if they share a lane, their first indexes are within `bound` edits, and so
/// are their second ones. Equal indexes collide too. Indexes of different lengths are compared on
/// their common start, because an instrument that reads beyond the shorter one finds bases there
/// that could be anything. So a missing index is near every other.
///
/// ```
/// use ulev_codes::{Sample, sample_collisions};
/// use ulev_core::Metric;
///
/// let samples = [
///     Sample::new("ACGTACGT").second_index("TTTTTTTT"),
///     Sample::new("ACGTACGT").second_index("GGGGGGGG"),
///     Sample::new("ACGTAA").second_index("GGGGGG"),
/// ];
/// let pairs: Vec<_> = sample_collisions(&samples, 1, &Metric::hamming())?.collect();
/// assert_eq!((pairs.len(), pairs[0].first, pairs[0].second), (1, 1, 2));
/// # Ok::<(), ulev_codes::Error>(())
/// ```
///
/// # Errors
///
/// If the metric has flags or costs, an index is over [`MAX_LENGTH`](crate::MAX_LENGTH), or the
/// bound is over the limit of a [`Pattern`].
pub fn sample_collisions<'a>(
    samples: &'a [Sample<'a>],
    bound: u32,
    metric: &Metric,
) -> Result<impl Iterator<Item = SampleCollision> + use<'a>> {
    let metric = Metric::from(plain_edits(metric)?);
    let indexes = samples.iter().flat_map(|sample| [sample.index, sample.second_index]);
    let longest = indexes.map(length).max().unwrap_or(0);
    Error::check_length(longest)?;
    let bound = useful_bound(bound, longest);
    // A search can fail only on the length of its text, which is checked above, or on its bound,
    // which is checked here. So the searches below cannot fail.
    Pattern::new("", bound, &metric)?;

    let lengths: BTreeSet<_> = samples.iter().map(|sample| length(sample.index)).collect();
    let starts: Vec<_> =
        lengths.into_iter().map(|len| Starts::new(samples, len)).collect::<Result<_>>()?;

    Ok(samples.iter().enumerate().flat_map(move |(first, sample)| {
        let own_len = length(sample.index);
        let mut pairs = Vec::new();
        for starts in starts.iter().take_while(|starts| starts.len <= own_len) {
            for (second, first_distance) in starts.near(sample.index, bound, &metric) {
                let other = &samples[second];
                // Each pair is judged once, at the length of its shorter index.
                if second > first
                    && own_len.min(length(other.index)) == starts.len
                    && sample.shares_a_lane_with(other)
                    && let Some(second_distance) =
                        on_common_start(sample.second_index, other.second_index, bound, &metric)
                {
                    let distance = first_distance.max(second_distance);
                    pairs.push(SampleCollision { first, second, distance });
                }
            }
        }
        pairs.sort_unstable_by_key(|pair| pair.second);
        pairs
    }))
}

/// The first `len` characters of every first index that has so many.
struct Starts {
    len: usize,
    lexicon: Lexicon,
    /// For each word of the lexicon, the places of the samples that start with it.
    owners: Vec<Vec<usize>>,
}

impl Starts {
    fn new(samples: &[Sample<'_>], len: usize) -> Result<Starts> {
        let mut owners = BTreeMap::<_, Vec<_>>::new();
        for (place, sample) in samples.iter().enumerate() {
            if length(sample.index) >= len {
                owners.entry(start(sample.index, len)).or_default().push(place);
            }
        }
        let lexicon = Lexicon::new(owners.keys())?;
        Ok(Starts { len, lexicon, owners: owners.into_values().collect() })
    }

    /// The places of the samples whose start is near that of `index`, with the distance.
    fn near(&self, index: &str, bound: u32, metric: &Metric) -> Vec<(usize, Distance)> {
        let hits = self.lexicon.search(start(index, self.len), bound, metric).unwrap_or_default();
        let owners = |hit: &ulev_core::Hit<'_>| {
            let distance = hit.distance;
            self.owners[hit.id.index()].iter().map(move |&place| (place, distance))
        };
        hits.iter().flat_map(owners).collect()
    }
}

/// The distance of the common start of two indexes, if it is within the bound.
fn on_common_start(first: &str, second: &str, bound: u32, metric: &Metric) -> Option<Distance> {
    let len = length(first).min(length(second));
    let distance = metric.distance(start(first, len), start(second, len)).ok()?;
    (distance <= Distance::from(bound)).then_some(distance)
}

fn length(index: &str) -> usize {
    index.chars().count()
}

fn start(index: &str, len: usize) -> &str {
    index.char_indices().nth(len).map_or(index, |(end, _)| &index[..end])
}
