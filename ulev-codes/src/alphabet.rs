//! The characters that codes are made of.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use crate::error::excerpt;
use crate::store::Symbol;
use crate::{Error, MAX_ALPHABET, Result};

/// A set of characters, in the order of their code points. It prints as those characters.
///
/// ```
/// use ulev_codes::Alphabet;
///
/// assert_eq!(Alphabet::new("GATTACA".chars())?.to_string(), "ACGT");
/// assert_eq!(Alphabet::new('0'..='9')?.characters().len(), 10);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    characters: Vec<char>,
}

impl Alphabet {
    /// The alphabet of these characters, which may repeat.
    ///
    /// # Errors
    ///
    /// If there are none, or more than [`MAX_ALPHABET`].
    pub fn new(characters: impl IntoIterator<Item = char>) -> Result<Alphabet> {
        let mut distinct = BTreeSet::new();
        distinct.extend(characters);
        match distinct.len() {
            1..=MAX_ALPHABET => Ok(Alphabet { characters: distinct.into_iter().collect() }),
            size => Err(Error::AlphabetSize { size }),
        }
    }

    /// The characters, in order.
    pub fn characters(&self) -> &[char] {
        &self.characters
    }

    /// Checks that `code` has `length` characters, all of this alphabet.
    ///
    /// # Errors
    ///
    /// [`Error::WrongLength`] or [`Error::NotInAlphabet`] if it does not.
    pub fn check(&self, code: &str, length: usize) -> Result<()> {
        self.encode(code, length).map(drop)
    }

    pub(crate) fn size(&self) -> Symbol {
        self.characters.len() as Symbol
    }

    pub(crate) fn character(&self, symbol: Symbol) -> char {
        self.characters[usize::from(symbol)]
    }

    pub(crate) fn find(&self, character: char) -> Option<Symbol> {
        self.characters.binary_search(&character).ok().map(|index| index as Symbol)
    }

    pub(crate) fn symbol(&self, character: char) -> Result<Symbol> {
        let missing = || Error::NotInAlphabet { character, alphabet: excerpt(self) };
        self.find(character).ok_or_else(missing)
    }

    pub(crate) fn encode(&self, code: &str, expected: usize) -> Result<Vec<Symbol>> {
        match code.chars().count() {
            length if length == expected => code.chars().map(|c| self.symbol(c)).collect(),
            length => Err(Error::WrongLength { code: excerpt(code), length, expected }),
        }
    }

    pub(crate) fn decode(&self, symbols: &[Symbol]) -> String {
        symbols.iter().map(|&symbol| self.character(symbol)).collect()
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.characters.iter().try_for_each(|&character| f.write_char(character))
    }
}
