//! What can go wrong.

use std::fmt;

use crate::{MAX_ALPHABET, MAX_LENGTH};

/// Why an operation was refused. The table holds the same sets as before.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// An alphabet is empty, or has more than [`MAX_ALPHABET`] characters.
    #[non_exhaustive]
    AlphabetSize {
        /// Its distinct characters.
        size: usize,
    },
    /// A length is over [`MAX_LENGTH`].
    #[non_exhaustive]
    LengthOverLimit {
        /// The length that was asked for.
        length: usize,
    },
    /// A code has another length than its set.
    #[non_exhaustive]
    WrongLength {
        /// The start of the code.
        code: String,
        /// Its characters.
        length: usize,
        /// The length of the set.
        expected: usize,
    },
    /// A code, a template or an NFA has a character that the alphabet lacks.
    #[non_exhaustive]
    NotInAlphabet {
        /// That character.
        character: char,
        /// The start of the alphabet.
        alphabet: String,
    },
    /// A template does not follow the syntax.
    #[non_exhaustive]
    InvalidTemplate {
        /// The start of the template.
        template: String,
        /// What is wrong with it.
        reason: &'static str,
    },
    /// Two operands hold codes of different lengths.
    #[non_exhaustive]
    MixedLengths {
        /// The length of each.
        lengths: [usize; 2],
    },
    /// Two tables have different alphabets.
    #[non_exhaustive]
    MixedAlphabets {
        /// The start of each.
        alphabets: [String; 2],
    },
    /// A set or a relation was given to a table that did not make it.
    MixedTables,
    /// A set of odd length was taken as a relation.
    #[non_exhaustive]
    OddLength {
        /// The length of the set.
        length: usize,
    },
    /// A metric has flags, or is a cost model.
    #[non_exhaustive]
    UnsupportedMetric {
        /// The start of its string.
        metric: String,
    },
    /// Codes were to be generated at a distance of 0, which keeps nothing apart.
    ZeroDistance,
    /// An operation needs more nodes than the table allows.
    #[non_exhaustive]
    NodeLimit {
        /// The most nodes allowed.
        limit: usize,
    },
    /// `ulev-core` refused a bound or a text.
    Core(ulev_core::Error),
}

impl Error {
    pub(crate) fn check_length(length: usize) -> Result<(), Error> {
        if length > MAX_LENGTH {
            return Err(Error::LengthOverLimit { length });
        }
        Ok(())
    }
}

impl From<ulev_core::Error> for Error {
    fn from(error: ulev_core::Error) -> Error {
        Error::Core(error)
    }
}

/// The start of a user's text, short enough to quote in a message.
pub(crate) fn excerpt(text: impl fmt::Display) -> String {
    const MAX_CHARS: usize = 70;
    let text = text.to_string();
    text.chars().take(MAX_CHARS).chain(text.chars().nth(MAX_CHARS).map(|_| '…')).collect()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::AlphabetSize { size } => {
                write!(f, "an alphabet needs 1 to {MAX_ALPHABET} characters, and this has {size}")
            }
            Error::LengthOverLimit { length } => {
                write!(f, "a length of {length} characters is over the limit of {MAX_LENGTH}")
            }
            Error::WrongLength { code, length, expected } => {
                write!(f, "the code {code:?} has length {length}, not {expected}")
            }
            Error::NotInAlphabet { character, alphabet } => {
                write!(f, "the character {character:?} is not in the alphabet {alphabet:?}")
            }
            Error::InvalidTemplate { template, reason } => {
                write!(f, "invalid template {template:?}: {reason}")
            }
            Error::MixedLengths { lengths: [first, second] } => {
                write!(f, "codes of length {first} cannot be mixed with codes of length {second}")
            }
            Error::MixedAlphabets { alphabets: [first, second] } => {
                write!(f, "the alphabet {first:?} cannot be mixed with the alphabet {second:?}")
            }
            Error::MixedTables => f.write_str("the set or relation belongs to another table"),
            Error::OddLength { length } => {
                write!(f, "interleaved pairs have an even length, and this set has {length}")
            }
            Error::UnsupportedMetric { metric } => write!(
                f,
                "the metric {metric:?} does not apply to codes: expected e, t, ms or hamming, \
                 without flags or costs"
            ),
            Error::ZeroDistance => f.write_str("the distance between codes must be 1 or more"),
            Error::NodeLimit { limit } => {
                write!(f, "the work needs more than the limit of {limit} nodes")
            }
            Error::Core(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
