//! Remembers which documents have lost, to skip those that are like them.
//!
//! Most candidates hold one term once, and nothing else of the query. Two such documents with the
//! same term differ only in their lengths, and the longer scores less. A threshold never falls. So
//! once a document of 9 tokens with just `door` has lost, so has every later one of 9 or more.

use super::score::Lengths;

/// For each answer, the documents with just that answer that are known to lose.
pub(super) struct Losers(Vec<Shortest>);

/// The least [half saturation](Lengths::half_saturation) that has lost, which grows with the length.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shortest {
    /// Among the documents with a field that is as long as the query, which may earn a bonus.
    if_whole: f32,
    /// Among all documents.
    otherwise: f32,
}

impl Losers {
    pub fn new(answers: usize) -> Losers {
        Losers(vec![Shortest::NONE; answers])
    }

    /// Starts anew, for a lower threshold.
    pub fn forget(&mut self) {
        self.0.fill(Shortest::NONE);
    }

    /// The losers with an answer, unless there have been none.
    #[inline(always)]
    pub fn of(&self, answer: u32) -> Option<Shortest> {
        Some(self.0[answer as usize]).filter(|it| it.otherwise < f32::INFINITY)
    }

    #[inline]
    pub fn add(&mut self, answer: u32, lengths: Lengths) {
        let shortest = &mut self.0[answer as usize];
        shortest.otherwise = shortest.otherwise.min(lengths.half_saturation);
        if lengths.whole_fields != 0 {
            shortest.if_whole = shortest.if_whole.min(lengths.half_saturation);
        }
    }
}

impl Shortest {
    const NONE: Shortest = Shortest { if_whole: f32::INFINITY, otherwise: f32::INFINITY };

    #[inline(always)]
    pub fn include(&self, lengths: Lengths) -> bool {
        let shortest = if lengths.whole_fields != 0 { self.if_whole } else { self.otherwise };
        lengths.half_saturation >= shortest
    }

    /// Whether they include the documents of any lengths.
    #[inline(always)]
    pub fn are_all(&self) -> bool {
        self.include(Lengths::BEST)
    }
}
