//! The codes that a generator must keep its distance from, in a list that can grow and be searched.

use ulev_core::{Lexicon, Metric, Pattern};

use crate::Result;

/// New codes are compared one by one until there are this many, and are then indexed.
const BATCH: usize = 128;

pub(super) struct Taken {
    bound: u32,
    metric: Metric,
    codes: Vec<String>,
    /// Lexicons of the older codes, each with its number of codes. Each is over twice as large as
    /// the next, and a new one is merged with those before it until that holds again. So there are
    /// only logarithmically many, and each code is indexed a logarithmic number of times.
    lexicons: Vec<(Lexicon, usize)>,
    /// How many of `codes`, from the start, are in a lexicon.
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

    /// The codes within the bound of `candidate`. The iterator is lazy, so asking for one is cheap.
    pub fn near(&mut self, candidate: &str) -> Result<impl Iterator<Item = &[u8]>> {
        self.index()?;
        let Taken { bound, metric, codes, lexicons, indexed } = &*self;
        let pattern = Pattern::new(candidate, *bound, metric)?;
        // A search fails only if making its pattern would, so no error is lost here.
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
