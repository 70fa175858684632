//! Compares two texts in row after row, and compiles a pattern for whichever of them repeats.

use std::rc::Rc;

use ulev_core::{Distance, MAX_CHARS, Metric, Pattern};

use crate::error::Result;

/// The positions of the two texts among a function's arguments. Each is called a *side*.
pub(crate) const WORD: usize = 0;
pub(crate) const TYPED: usize = 1;

/// The state of one `ulev_match` in a statement.
///
/// A side repeats when it is a constant, and also when it comes from the outer table of a join.
/// SQLite reveals only the former, so repeats are found by comparing with the previous row.
pub(crate) struct Matcher {
    pub bound: Distance,
    pub metric: Rc<Metric>,
    /// The side that has repeated, with its pattern.
    compiled: Option<(usize, Pattern)>,
    /// The texts of the last row that was compared without a pattern.
    previous: [Vec<u8>; 2],
}

impl Matcher {
    pub fn new(bound: Distance, metric: Rc<Metric>) -> Matcher {
        Matcher { bound, metric, compiled: None, previous: Default::default() }
    }

    /// The side that has a pattern, and that pattern.
    #[inline(always)]
    pub fn compiled(&self) -> Option<&(usize, Pattern)> {
        self.compiled.as_ref()
    }

    #[inline(always)]
    pub fn is_match(&mut self, texts: [&[u8]; 2]) -> Result<bool> {
        match &self.compiled {
            Some((side, pattern)) if self.previous[*side] == texts[*side] => {
                Ok(pattern.is_match(texts[1 - side]))
            }
            _ => self.compile_or_compare(texts),
        }
    }

    fn compile_or_compare(&mut self, texts: [&[u8]; 2]) -> Result<bool> {
        let sides = if self.metric.is_symmetric() { &[TYPED, WORD][..] } else { &[TYPED] };
        let repeated = sides.iter().find(|&&side| self.previous[side] == texts[side]);
        // If the text or the bound is over the limits of a pattern, fall back to comparing
        // directly.
        self.compiled = repeated.and_then(|&side| {
            Some((side, Pattern::new(texts[side], self.bound, &self.metric).ok()?))
        });
        if let Some((side, pattern)) = &self.compiled {
            return Ok(pattern.is_match(texts[1 - side]));
        }
        for (previous, text) in self.previous.iter_mut().zip(texts) {
            // A character has at most 4 bytes, so a longer text could never become a pattern.
            if text.len() <= 4 * MAX_CHARS {
                text.clone_into(previous);
            }
        }
        Ok(self.metric.is_within(texts[WORD], texts[TYPED], self.bound)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_side_that_repeats_is_compiled() {
        let compiled_side = |chi: &str, rows: [[&str; 2]; 2]| {
            let mut matcher = Matcher::new(1.into(), Rc::new(chi.parse().unwrap()));
            for row in rows {
                matcher.is_match(row.map(str::as_bytes)).unwrap();
            }
            matcher.compiled().map(|(side, _)| *side)
        };
        assert_eq!(compiled_side("t", [["a", "x"], ["b", "x"]]), Some(TYPED));
        assert_eq!(compiled_side("t", [["a", "x"], ["a", "y"]]), Some(WORD));
        assert_eq!(compiled_side("t", [["a", "x"], ["b", "y"]]), None);
        assert_eq!(compiled_side("t,prefix", [["a", "x"], ["a", "y"]]), None);
    }
}
