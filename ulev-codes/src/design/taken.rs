//! A growing list of codes that can be searched for one near a candidate.

use ulev_core::{Lexicon, Metric, Pattern};

use crate::Result;

/// So many codes are compared one by one before they go into a lexicon.
const BATCH: usize = 128;

pub(super) struct Taken {
    bound: u32,
    metric: Metric,
    codes: Vec<String>,
    /// Lexicons of the oldest codes, each with their number. A lexicon cannot grow, so they are
    /// merged like the digits of a counter: each is over twice as large as the next.
    lexicons: Vec<(Lexicon, usize)>,
    /// The codes that are in a lexicon.
    indexed: usize,
}

impl Taken {
    pub fn new(bound: u32, metric: &Metric) -> Result<Taken> {
        Pattern::new("", bound, metric)?;
        let metric = metric.clone();
        Ok(Taken { bound, metric, codes: Vec::new(), lexicons: Vec::new(), indexed: 0 })
    }

    pub fn push(&mut self, code: String) {
        self.codes.push(code);
    }

    /// The codes within the bound, found only as they are asked for.
    pub fn near(&mut self, candidate: &str) -> Result<impl Iterator<Item = &[u8]>> {
        self.index()?;
        let Taken { bound, metric, codes, lexicons, indexed } = &*self;
        let pattern = Pattern::new(candidate, *bound, metric)?;
        // A search fails only where making its pattern does.
        let old = lexicons.iter().flat_map(move |(old, _)| old.search(candidate, *bound, metric));
        let recent = codes[*indexed..].iter().filter(move |code| pattern.is_match(code));
        Ok(old.flatten().map(|hit| hit.word).chain(recent.map(String::as_bytes)))
    }

    fn index(&mut self) -> Result<()> {
        if self.codes.len() - self.indexed < BATCH {
            return Ok(());
        }
        let mut size = self.codes.len() - self.indexed;
        while let Some((_, merged)) = self.lexicons.pop_if(|(_, last)| *last <= 2 * size) {
            (self.indexed, size) = (self.indexed - merged, size + merged);
        }
        self.lexicons.push((Lexicon::new(&self.codes[self.indexed..])?, size));
        self.indexed += size;
        Ok(())
    }
}
