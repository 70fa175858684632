//! What can go wrong.

use std::fmt;

/// Why a query or its settings were refused.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A query has more than [`MAX_BYTES`](crate::MAX_BYTES) bytes.
    #[non_exhaustive]
    TextOverLimit {
        /// The bytes in the query.
        bytes: usize,
    },
    /// A query has more than [`MAX_WORDS`](crate::MAX_WORDS) words.
    #[non_exhaustive]
    WordsOverLimit {
        /// The words in the query.
        words: usize,
    },
    /// A setting is unknown, or has a value that cannot be used.
    #[non_exhaustive]
    InvalidSettings {
        /// Which setting, and what is wrong with it.
        reason: String,
    },
    /// A suggestion was asked of an index that holds no real word, only stems or n-grams.
    NoRealWords,
    /// A [`Corrector`](crate::Corrector) was given a metric with the flag `prefix`.
    PrefixMetric,
    /// A text to correct has a run of letters and digits of over
    /// [`MAX_RUN_BYTES`](crate::Corrector::MAX_RUN_BYTES).
    #[non_exhaustive]
    RunOverLimit {
        /// The bytes in the run.
        bytes: usize,
    },
    /// `ulev-core` refused a pattern or a search for terms.
    Matcher(ulev_core::Error),
}

impl Error {
    pub(crate) fn settings(reason: impl ToString) -> Error {
        Error::InvalidSettings { reason: reason.to_string() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::TextOverLimit { bytes } => {
                write!(f, "a query of {bytes} bytes is over the limit of {}", crate::MAX_BYTES)
            }
            Error::WordsOverLimit { words } => {
                write!(f, "a query of {words} words is over the limit of {}", crate::MAX_WORDS)
            }
            Error::InvalidSettings { reason } => write!(f, "invalid search settings: {reason}"),
            Error::NoRealWords => f.write_str(
                "the index holds only stems or n-grams, and a suggestion needs real words: \
                 store the text, or index it again with a tokenizer that keeps words whole",
            ),
            Error::PrefixMetric => f.write_str(
                "a text is corrected by whole words, so the metric cannot have the flag prefix",
            ),
            Error::RunOverLimit { bytes } => {
                let limit = crate::Corrector::MAX_RUN_BYTES;
                write!(f, "a run of {bytes} bytes with no space is over the limit of {limit}")
            }
            Error::Matcher(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<ulev_core::Error> for Error {
    fn from(error: ulev_core::Error) -> Error {
        Error::Matcher(error)
    }
}
