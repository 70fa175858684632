//! Corrects whole texts with the words of a lexicon.
//!
//! The likeliest reading of a text is the one with the lowest cost, where a reading pays for the
//! rarity of its words and for the mistakes that it assumes. Known words stay, so only the few
//! words around an unknown one have to be read at all. That makes the work linear in the text.
//!
//! Costs are in nats, which are negative natural logarithms of probabilities. A *plain edit* is an
//! edit of the unit-cost metric that finds the candidates. An *ordinary edit* is the unit of the
//! cost model that prices them: what it charges for a substitution that has no rule of its own.
//!
//! | Module | Job |
//! |---|---|
//! | `words` | finds the words of a text, and passes over addresses, numbers and code |
//! | `stretches` | groups the unknown words with the neighbours that they might be joined to |
//! | `reader` | proposes readings for the words of one stretch, through the lattice's finder |
//! | `proposals` | keeps them, and picks the cheapest path through them |
//! | `segment` | cuts a run of letters into any number of words |
//! | `starts` | a prefilter that spares `segment` most look-ups |
//! | `dictionary` | the lexicon as a [`Vocabulary`](crate::engine::Vocabulary) |
//! | `plain` | the form in which words are compared |
//! | `statistics` | what is derived from all of the lexicon's words |
//! | `speller` | keeps those statistics while the words change |
//! | `likelihood`, `letters`, `prices` | what each reading costs |

mod change;
mod dictionary;
mod letters;
mod likelihood;
mod plain;
mod prices;
mod proposals;
mod reader;
mod segment;
mod speller;
mod starts;
mod statistics;
mod stretches;
mod words;

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;

use ulev_core::{Lexicon, Metric};

pub use self::change::{Alternative, Change};
use self::dictionary::Dictionary;
use self::likelihood::Likelihood;
use self::prices::Nats;
pub use self::speller::Speller;
use self::statistics::Statistics;
use self::stretches::Stretches;
use crate::engine::{Field, Repairer};
use crate::{Error, Settings};

/// The word lengths at which one more edit is allowed. They are more generous than those of a
/// search box, because here a distant word is chosen only if its cost makes it likely.
const THRESHOLDS: [usize; 4] = [3, 4, 6, 9];

/// Fixes misspellings, splits words that were run together and joins words that were torn apart.
///
/// It keeps capitals, punctuation and spacing. Known words, contractions, numbers, addresses, code
/// and words with no likely correction stay as they are. It is `Send + Sync`.
///
/// ```
/// use ulev_core::Lexicon;
/// use ulev_repair::Corrector;
///
/// let lexicon = Lexicon::new(["the", "quick", "brown", "fox", "thank", "you"])?;
/// let corrector = Corrector::new(&lexicon)?;
/// let corrected = corrector.correct("Teh quick  brownfox, THANKK you!")?;
/// assert_eq!(corrected, "The quick  brown fox, THANK you!");
/// # Ok::<(), ulev_repair::Error>(())
/// ```
pub struct Corrector<'a> {
    dictionary: Dictionary<'a>,
    repairer: Repairer,
    likelihood: Likelihood,
}

impl<'a> Corrector<'a> {
    /// The most bytes in one run of letters and digits. Segmenting a run takes 50 bytes of memory
    /// for each letter.
    pub const MAX_RUN_BYTES: usize = 1 << 24;

    /// A corrector that prices typos with the model `spelling`. It reads every word of the lexicon
    /// once, so keep it for many texts. If the words change between texts, use a [`Speller`].
    ///
    /// # Errors
    ///
    /// None in practice. It calls [`with_metric`](Corrector::with_metric), which accepts this
    /// model.
    pub fn new(lexicon: &'a Lexicon) -> Result<Corrector<'a>, Error> {
        Corrector::with_metric(lexicon, &likelihood::DEFAULT_MODEL.parse()?)
    }

    /// A corrector with another metric.
    ///
    /// A cost model says how likely each typo is. A metric whose edits all cost one says which
    /// words are near, and leaves their prices to `spelling`. Case is always ignored. Under
    /// `noaccent` or `fold`, a word that only lacks its accents is no mistake.
    ///
    /// ```
    /// # use ulev_core::Lexicon;
    /// # use ulev_repair::Corrector;
    /// let lexicon = Lexicon::new(["modern", "world"])?;
    /// let corrector = Corrector::with_metric(&lexicon, &"ocr".parse()?)?;
    /// assert_eq!(corrector.correct("rnodern w0rld")?, "modern world");
    /// # Ok::<(), ulev_repair::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::PrefixMetric`] if the metric has the flag `prefix`.
    pub fn with_metric(lexicon: &'a Lexicon, metric: &Metric) -> Result<Corrector<'a>, Error> {
        Corrector::with_statistics(lexicon, Cow::Owned(Statistics::new(lexicon)), metric)
    }

    fn with_statistics(
        lexicon: &'a Lexicon,
        statistics: Cow<'a, Statistics>,
        metric: &Metric,
    ) -> Result<Corrector<'a>, Error> {
        if *metric == metric.clone().prefix() {
            return Err(Error::PrefixMetric);
        }
        // Plain edits find candidates many times faster than a cost model does.
        let nearness = metric.edits().map_or_else(Metric::transposition, |_| metric.clone());
        let settings = Settings::default().metric(nearness.fold()).thresholds(THRESHOLDS);
        let dictionary = Dictionary::new(lexicon, statistics);
        let fields = vec![Field::new("words", dictionary::TOKENIZER)];
        let mut repairer = Repairer::new(&settings, fields, &mut &dictionary)?;
        // Someone who spells by ear does get the first letter wrong, as in `fysical`.
        repairer.typos.trusts_first_character = false;
        Ok(Corrector { dictionary, repairer, likelihood: Likelihood::new(metric)? })
    }

    /// The text with all of its [`changes`](Corrector::changes) made. It may have many lines.
    ///
    /// # Errors
    ///
    /// [`Error::RunOverLimit`] if a run of letters and digits has more than
    /// [`MAX_RUN_BYTES`](Corrector::MAX_RUN_BYTES) bytes, unless it is part of an address or code.
    pub fn correct(&self, text: &str) -> Result<String, Error> {
        let changes: Vec<_> = self.changes(text).likeliest_only().collect::<Result<_, _>>()?;
        Ok(Change::apply(&changes, text))
    }

    /// The changes that correct a text, in its order, each with its cost and its alternatives.
    ///
    /// The iterator is lazy: it reads the text only as far as it needs to for the next change.
    ///
    /// ```
    /// # use ulev_core::Lexicon;
    /// # use ulev_repair::Corrector;
    /// let lexicon = Lexicon::with_frequencies([("say", 90), ("hello", 50), ("help", 20)])?;
    /// let corrector = Corrector::new(&lexicon)?;
    /// let change = corrector.changes("Say helo!").next().unwrap()?;
    /// assert_eq!((change.span, change.text.as_str()), (4..8, "hello"));
    /// assert_eq!(change.alternatives[0].text, "help");
    /// # Ok::<(), ulev_repair::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The iterator yields the errors of [`correct`](Corrector::correct). It then skips the run
    /// that caused the error, along with the neighbouring words that were to be read with it, and
    /// continues.
    pub fn changes<'t>(&'t self, text: &'t str) -> Changes<'t> {
        let margin = prices::ALTERNATIVES_WITHIN;
        let stretches = Stretches::new(text, &self.dictionary);
        Changes { corrector: self, text, margin, stretches, found: Vec::new().into_iter() }
    }
}

impl fmt::Debug for Corrector<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Corrector").finish_non_exhaustive()
    }
}

/// The iterator of [`Corrector::changes`].
pub struct Changes<'a> {
    corrector: &'a Corrector<'a>,
    text: &'a str,
    /// How much more than a change its alternatives may cost.
    margin: Nats,
    stretches: Stretches<'a>,
    /// The changes of the current stretch that have not been returned yet.
    found: std::vec::IntoIter<Change>,
}

impl Changes<'_> {
    /// Stops looking for alternatives that cost more than a change, which is faster. The changes
    /// themselves stay the same.
    #[must_use]
    pub fn likeliest_only(self) -> Self {
        Changes { margin: 0.0, ..self }
    }
}

impl Iterator for Changes<'_> {
    type Item = Result<Change, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(change) = self.found.next() {
                return Some(Ok(change));
            }
            let words = self.stretches.next()?;
            match reader::read(self.corrector, self.text, &words, self.margin) {
                Ok(changes) => self.found = changes.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl FusedIterator for Changes<'_> {}

impl fmt::Debug for Changes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}
