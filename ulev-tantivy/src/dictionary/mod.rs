//! Finds the terms of one segment that match a typed word.
//!
//! There are three ways, with the same results. [`Dictionary::search`] takes the first that is
//! available:
//!
//! 1. [`lexicon`]: an index in memory, if a [`LexiconWarmer`] has built one.
//! 2. [`fst`](mod@fst): ulev's own walk over the FST in the segment's file.
//! 3. [`stream`]: tantivy's term stream, which works on any dictionary.

mod file;
mod fst;
mod infos;
pub(crate) mod key;
mod lexicon;
mod open;
mod paths;
mod postings;
mod stream;
mod text;
mod warmer;

use tantivy::postings::TermInfo;
use tantivy::schema::{Field, Schema};
use tantivy::{SegmentReader, Term};
use ulev_core::{Distance, Metric, Pattern};
use ulev_repair::engine::Lookup;

pub use warmer::LexiconWarmer;

pub(crate) use self::open::Dictionary;
pub(crate) use self::postings::ListReader;
use crate::{Tolerance, invalid};

/// A matching term of one segment.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Found {
    /// The term without its JSON path.
    pub text: String,
    pub distance: Distance,
    pub info: TermInfo,
}

/// A callback for each matching term. It receives the term's key, distance and info.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[u8], Distance, &TermInfo);

/// A typed word, compiled for the dictionaries of its field.
///
/// Only the end of the word's key is matched fuzzily. For `helo` under the JSON path `title`, with
/// an exact start of one character:
///
/// ```text
/// key       title \0 s   h   elo
/// path      [--------]
/// head      [------------]
/// pattern                    [-]
/// ```
#[derive(Clone)]
pub(crate) struct Matcher {
    pub field: Field,
    pub bound: Distance,
    metric: Metric,
    /// The typed word as a dictionary [key].
    key: Vec<u8>,
    /// The bytes of `key` before the text. This is 0 in a text field.
    path_len: usize,
    /// The bytes of `key` that must match exactly: the path and the exact start.
    head_len: usize,
    /// Matches the part of a key that follows the head.
    pattern: Pattern,
    /// Whether to search under every JSON path of a segment, and ignore the path in `key`.
    pub is_under_any_path: bool,
}

impl Matcher {
    pub fn new(schema: &Schema, term: &Term, tolerance: &Tolerance) -> tantivy::Result<Matcher> {
        let (path, typed) = key::split_checked(schema, term)?;
        let cut = typed.char_indices().nth(tolerance.exact_start).map_or(typed.len(), |(at, _)| at);
        let bound = tolerance.bound_for(typed);
        let metric = tolerance.metric.clone();
        Ok(Matcher {
            pattern: Pattern::new(&typed[cut..], bound, &metric).map_err(invalid)?,
            field: term.field(),
            bound,
            metric,
            key: term.serialized_value_bytes().to_vec(),
            path_len: path.len(),
            head_len: path.len() + cut,
            is_under_any_path: false,
        })
    }

    /// A matcher for a search box's lookup, under a JSON path. `path` is empty in a text field.
    fn for_lookup(field: Field, path: &[u8], lookup: Lookup<'_>) -> tantivy::Result<Matcher> {
        let (head, rest) = lookup.typed.split_at(lookup.exact_start);
        Ok(Matcher {
            pattern: Pattern::new(rest, lookup.bound, lookup.metric).map_err(invalid)?,
            field,
            bound: lookup.bound,
            metric: lookup.metric.clone(),
            key: [path, lookup.typed.as_bytes()].concat(),
            path_len: path.len(),
            head_len: path.len() + head.len(),
            is_under_any_path: false,
        })
    }

    /// Every matching term of a segment, in no particular order.
    pub fn search(&self, segment: &SegmentReader) -> tantivy::Result<Vec<Found>> {
        let dictionary = Dictionary::open(segment, self.field)?;
        self.under_each_path(segment, |matcher| {
            matcher.collect(|visit| dictionary.search(matcher, visit))
        })
    }

    /// Calls `find` with this matcher. If it is to search under any path, calls `find` with a copy
    /// for each JSON path of the segment instead, and concatenates the results.
    fn under_each_path(
        &self,
        segment: &SegmentReader,
        find: impl Fn(&Matcher) -> tantivy::Result<Vec<Found>>,
    ) -> tantivy::Result<Vec<Found>> {
        if !self.is_under_any_path {
            return find(self);
        }
        let mut matcher = self.clone();
        let mut found = Vec::new();
        for path in paths::with_text(segment.inverted_index(self.field)?.terms())? {
            matcher.key = [&path, &self.key[self.path_len..]].concat();
            matcher.path_len = path.len();
            matcher.head_len = path.len() + (self.head_len - self.path_len);
            found.extend(find(&matcher)?);
        }
        Ok(found)
    }

    /// Looks up each text exactly, and returns those that the segment holds, with the given
    /// distances.
    pub fn look_up<'a>(
        &self,
        segment: &SegmentReader,
        texts: impl Iterator<Item = (&'a str, Distance)> + Clone,
    ) -> tantivy::Result<Vec<Found>> {
        let dictionary = Dictionary::open(segment, self.field)?;
        self.under_each_path(segment, |matcher| {
            matcher.collect(|visit| {
                for (text, distance) in texts.clone() {
                    let key = [&matcher.key[..matcher.path_len], text.as_bytes()].concat();
                    if let Some(info) = dictionary.get(&key)? {
                        visit(&key, distance, &info);
                    }
                }
                Ok(())
            })
        })
    }

    /// The typed word, without its JSON path.
    pub fn typed(&self) -> &str {
        // The key was made from text, and the path ends between two characters.
        str::from_utf8(&self.key[self.path_len..]).unwrap_or_default()
    }

    fn head(&self) -> &[u8] {
        &self.key[..self.head_len]
    }

    /// The distance of a dictionary key, if it starts with the head and the rest is within the
    /// bound.
    fn distance(&self, key: &[u8]) -> Option<Distance> {
        self.pattern.distance(key.strip_prefix(self.head())?)
    }

    /// Runs `search`, and collects the terms that it visits.
    fn collect(
        &self,
        search: impl FnOnce(Visit<'_>) -> tantivy::Result<()>,
    ) -> tantivy::Result<Vec<Found>> {
        let mut found = Vec::new();
        search(&mut |key, distance, info| {
            let text = String::from_utf8_lossy(&key[self.path_len..]).into_owned();
            found.push(Found { text, distance, info: info.clone() });
        })?;
        Ok(found)
    }
}

#[cfg(test)]
mod tests;
