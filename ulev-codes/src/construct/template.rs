//! A set from a template with wildcards and character classes.

use std::iter::Peekable;
use std::ops::RangeInclusive;
use std::str::Chars;

use crate::error::excerpt;
use crate::store::{Node, Run};
use crate::{Alphabet, Error, Result, Set, Table};

impl Table {
    /// The codes that fit a template.
    ///
    /// | Part | Stands for |
    /// |---|---|
    /// | `?` | any character of the alphabet |
    /// | `[AC0-9]` | one of these; a range takes those of its characters that the alphabet has |
    /// | `[^AC0-9]` | any other character of the alphabet |
    /// | `{4}` | four of the part before it |
    /// | `\?` | the character after the backslash |
    /// | anything else | itself |
    ///
    /// ```
    /// use ulev_codes::{Alphabet, Table};
    ///
    /// let mut table = Table::new(Alphabet::new("-0123456789ABC".chars())?);
    /// let parts = table.template("[A-Z]{2}-[1-9][0-9]{2}")?;
    /// assert_eq!((parts.length(), table.view(parts)?.count().to_u128()), (6, Some(8100)));
    /// # Ok::<(), ulev_codes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the syntax is wrong, a single character is not in the alphabet, a class is empty, the
    /// codes would be longer than [`MAX_LENGTH`](crate::MAX_LENGTH), or the node limit is exceeded.
    pub fn template(&mut self, template: &str) -> Result<Set> {
        let unread = template.chars().peekable();
        let places = Parser { template, unread, alphabet: &self.alphabet }.places()?;
        self.compute(places.len(), |store| {
            places.iter().rev().zip(1..).try_fold(Node::ALL, |rest, (allowed, height)| {
                store.build(height, |_, symbol| {
                    let child = if allowed[usize::from(symbol)] { rest } else { Node::NONE };
                    Ok(Run { end: symbol + 1, child })
                })
            })
        })
    }
}

/// For each symbol, whether it may stand at a place.
type Class = Vec<bool>;

struct Parser<'a> {
    template: &'a str,
    unread: Peekable<Chars<'a>>,
    alphabet: &'a Alphabet,
}

impl Parser<'_> {
    fn places(mut self) -> Result<Vec<Class>> {
        let mut places = Vec::new();
        while let Some(first) = self.unread.next() {
            let class = match first {
                '?' => self.class_of(|_| true),
                '[' => self.class()?,
                '{' => return Err(self.invalid("a count in { } must follow what it repeats")),
                ']' | '}' => return Err(self.invalid("a bracket is closed but was not opened")),
                _ => {
                    let character = self.literal(first)?;
                    self.alphabet.symbol(character)?;
                    self.class_of(|other| other == character)
                }
            };
            let length = places.len().saturating_add(self.count()?);
            Error::check_length(length)?;
            places.resize(length, class);
        }
        Ok(places)
    }

    /// The class whose `[` has been read.
    fn class(&mut self) -> Result<Class> {
        let is_negated = self.unread.next_if_eq(&'^').is_some();
        let mut ranges = Vec::new();
        while self.unread.next_if_eq(&']').is_none() {
            ranges.push(self.range()?);
        }
        let class = self.class_of(|c| ranges.iter().any(|range| range.contains(&c)) != is_negated);
        if !class.contains(&true) {
            return Err(self.invalid("a class in [ ] allows no character of the alphabet"));
        }
        Ok(class)
    }

    fn range(&mut self) -> Result<RangeInclusive<char>> {
        let low = self.member()?;
        let mut ahead = self.unread.clone();
        if ahead.next() != Some('-') || ahead.next() == Some(']') {
            return self.alphabet.symbol(low).map(|_| low..=low);
        }
        self.unread.next();
        match self.member()? {
            high if high < low => Err(self.invalid("a range in [ ] runs backward")),
            high => Ok(low..=high),
        }
    }

    fn member(&mut self) -> Result<char> {
        let first = self.unread.next().ok_or_else(|| self.invalid("a [ is not closed"))?;
        self.literal(first)
    }

    fn literal(&mut self, first: char) -> Result<char> {
        match first {
            '\\' => self.unread.next().ok_or_else(|| self.invalid("it ends in a backslash")),
            _ => Ok(first),
        }
    }

    /// How many times the part just read stands.
    fn count(&mut self) -> Result<usize> {
        if self.unread.next_if_eq(&'{').is_none() {
            return Ok(1);
        }
        let digits: String =
            std::iter::from_fn(|| self.unread.next_if(char::is_ascii_digit)).collect();
        let count = digits.parse().ok().filter(|_| self.unread.next() == Some('}'));
        count.ok_or_else(|| self.invalid("a { needs a whole number and then a }"))
    }

    fn class_of(&self, allows: impl Fn(char) -> bool) -> Class {
        self.alphabet.characters().iter().map(|&character| allows(character)).collect()
    }

    fn invalid(&self, reason: &'static str) -> Error {
        Error::InvalidTemplate { template: excerpt(self.template), reason }
    }
}
