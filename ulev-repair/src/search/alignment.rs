//! Chooses the cheapest reading of a query within one document.
//!
//! A reading is a sequence of [matches](Match) that cover typed words from left to right. It pays
//! for each match, for each word that it skips, and for each match that does not directly follow
//! the one before in the document. No token may be in two matches.
//!
//! Without the last rule this is a shortest path, and one pass from right to left gives each match
//! its *tail*: the least cost from its first word to the end of the query. With the rule, tails are
//! still lower bounds. So a depth-first search follows the least tails, and prunes by them. Nearly
//! always its first path uses no token twice, and then it has no second one to try.
//!
//! # An example
//!
//! Take the query `cat hat` and the document `hat`. Its one token matches `cat` for 1.0 and `hat`
//! for 0. The two matches are not adjacent, so the tail of the first is 1.0 + 0.09 + 0 = 1.09.
//!
//! 1. The search takes the match for `cat`. The token is now used, so `hat` has to be left out.
//!    That reading costs 1.0 + 2.2 = 3.2.
//! 2. It backtracks, leaves `cat` out and takes the match for `hat`. That costs 2.2, and wins.

use std::ops::Range;

use super::class::Class;
use super::matches::{MAX_SKIPPED, Match};
use crate::cost::{self, Cost};
use crate::lattice::Word;
use crate::sort::sort;

/// The search settles for the best reading so far once it has considered this many matches. Only a
/// query that repeats words in a long document gets that far, because each assignment of tokens to
/// those words is a reading of its own.
const MAX_WORK: usize = 20_000;

/// More than any reading costs, but small enough that adding costs to it cannot overflow.
const IMPOSSIBLE: Cost = Cost::MAX / 4;

/// A bit for each tokenizer that one of the matches belongs to.
pub(super) fn tokenizers_of(matches: &[Match]) -> u64 {
    matches.iter().fold(0, |bits, found| bits | 1 << found.tokenizer)
}

/// The cheapest reading of a document.
pub(super) struct Alignment<'a> {
    /// It is 0 if no word needs a repair, even if the words stand apart.
    pub cost: Cost,
    pub left_out: usize,
    pub matches: &'a [Match],
}

/// Aligns one query with any number of documents.
#[derive(Default)]
pub(super) struct Aligner {
    /// For each word, the tokenizers that drop it.
    dropped_by: Vec<u64>,
    /// For each gap between words, the number of words before it that no tokenizer drops.
    needed_before: Vec<usize>,

    /// The matches that may be used, in order. This and the fields below are for one attempt.
    matches: Vec<Match>,
    /// For each word, where its matches start.
    starts: Vec<usize>,
    /// The tail of each match.
    tails: Vec<Cost>,
    /// For each word, the least tail of its matches.
    least_tails: Vec<Cost>,
    /// For each gap, the least cost of skipping to some match and going on from there.
    from_gap: Vec<Cost>,
    /// A stack of the ways to go on at each depth.
    options: Vec<Continuation>,
    /// The matches of the reading that is being built.
    path: Vec<Match>,
    max_left_out: usize,
    /// The matches that may still be considered.
    work_left: usize,

    /// The matches of the cheapest reading so far.
    best: Vec<Match>,
    best_cost: Cost,
    best_left_out: usize,
}

/// One way to go on from a gap. The search tries them in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Continuation {
    /// A lower bound on the cost of the whole reading.
    promise: Cost,
    action: Action,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    /// Take the match with this index.
    Take(usize),
    Skip,
}

impl Aligner {
    pub fn new(words: &[Word]) -> Aligner {
        let mut needed_before = vec![0];
        for (at, word) in words.iter().enumerate() {
            needed_before.push(needed_before[at] + usize::from(word.dropped_by == 0));
        }
        let dropped_by = words.iter().map(|word| word.dropped_by).collect();
        Aligner { dropped_by, needed_before, ..Aligner::default() }
    }

    /// The best reading within a class, if there is one. `matches` must be sorted.
    ///
    /// A reading with no repair wins, even where one with a repair has its words closer together.
    pub fn align(&mut self, matches: &[Match], class: Class) -> Option<Alignment<'_>> {
        debug_assert!(matches.is_sorted());
        if self.attempt(matches.iter().filter(|found| found.cost == 0), 0) {
            return Some(Alignment { cost: 0, left_out: 0, matches: &self.best });
        }
        let allowed = matches.iter().filter(|found| class.allows_mistakes() || !found.corrects);
        self.attempt(allowed, class.max_left_out()).then_some(Alignment {
            cost: self.best_cost,
            left_out: self.best_left_out,
            matches: &self.best,
        })
    }

    /// Looks for the cheapest reading with these matches, and returns whether there is one.
    fn attempt<'a>(
        &mut self,
        matches: impl Iterator<Item = &'a Match>,
        max_left_out: usize,
    ) -> bool {
        self.matches.clear();
        self.matches.extend(matches);
        if self.matches.is_empty() || self.unmatched_words() > max_left_out {
            return false;
        }
        self.max_left_out = max_left_out;
        self.best_cost = IMPOSSIBLE;
        // However many matches there are, the first path is followed to its end.
        self.work_left = MAX_WORK.max(self.matches.len() * (self.words() + 1));
        self.find_tails();
        self.extend_path(0, 0, 0);
        self.best_cost < IMPOSSIBLE
    }

    fn words(&self) -> usize {
        self.dropped_by.len()
    }

    /// The number of words between two gaps that no tokenizer drops. Skipping one of those always
    /// counts as leaving it out.
    fn needed(&self, words: Range<usize>) -> usize {
        self.needed_before[words.end] - self.needed_before[words.start]
    }

    fn cost_of_skipping(&self, words: Range<usize>) -> Cost {
        cost::LEFT_OUT * self.needed(words) as Cost
    }

    /// The number of needed words that no match covers.
    fn unmatched_words(&self) -> usize {
        let mut unmatched = 0;
        let mut covered = 0;
        for words in self.matches.iter().map(Match::words) {
            unmatched += self.needed(covered..words.start.max(covered));
            covered = covered.max(words.end);
        }
        unmatched + self.needed(covered..self.words())
    }

    /// Computes the tail of each match, from the last word to the first.
    fn find_tails(&mut self) {
        let words = self.words();
        let matches = &self.matches;
        self.starts.clear();
        self.starts
            .extend((0..=words).map(|word| matches.partition_point(|it| it.words().start < word)));
        self.tails.clear();
        self.tails.resize(matches.len(), IMPOSSIBLE);
        self.least_tails.clear();
        self.least_tails.resize(words, IMPOSSIBLE);
        self.from_gap.clear();
        self.from_gap.resize(words + 1, IMPOSSIBLE);
        for word in (0..words).rev() {
            for at in self.starts[word]..self.starts[word + 1] {
                let found = self.matches[at];
                self.tails[at] = found.cost + self.least_after(Some(&found), found.words().end);
                self.least_tails[word] = self.least_tails[word].min(self.tails[at]);
            }
            let skipping = self.cost_of_skipping(word..word + 1) + self.from_gap[word + 1];
            self.from_gap[word] = self.least_tails[word].min(skipping);
        }
    }

    /// A lower bound on the cost of the words from a gap on, in a reading whose latest match is
    /// `last`.
    fn least_after(&self, last: Option<&Match>, gap: usize) -> Cost {
        let Some(last) = last else { return self.from_gap[gap] };
        let apart = cost::APART + self.from_gap[gap];
        let mut least = apart.min(self.cost_of_skipping(gap..self.words()));
        // A match that follows `last` in the document saves the charge for standing apart.
        for word in gap..self.words().min(last.words().end + MAX_SKIPPED + 1) {
            let skipping = self.cost_of_skipping(gap..word);
            if skipping >= least {
                break;
            }
            if skipping + self.least_tails[word] < least {
                let followers = self.followers(last, word).map(|at| self.tails[at]);
                least = least.min(skipping + followers.min().unwrap_or(IMPOSSIBLE));
            }
        }
        least
    }

    /// The indexes of the matches of a word that directly follow `last` in the document.
    fn followers(&self, last: &Match, word: usize) -> impl Iterator<Item = usize> {
        let of_word = self.starts[word]..self.starts[word + 1];
        let before = self.matches[of_word.clone()].partition_point(|it| it.place < last.place);
        let reach =
            u64::from(last.place.end) + (word - last.words().end) as u64 + u64::from(last.gap);
        let is_in_reach = move |&at: &usize| {
            let place = self.matches[at].place;
            place.zone == last.place.zone && u64::from(place.start) <= reach
        };
        let nearby = (of_word.start + before..of_word.end).take_while(is_in_reach);
        nearby.filter(|&at| last.is_followed_by(&self.matches[at]))
    }

    /// Tries each way to go on from a gap that could still beat the best reading.
    ///
    /// So far, `self.path` costs `spent` and leaves out `left_out` needed words.
    fn extend_path(&mut self, gap: usize, spent: Cost, left_out: usize) {
        if gap == self.words() {
            return self.end_path(spent, left_out);
        }
        let first_option = self.options.len();
        self.push_options(gap, spent, left_out);
        sort(&mut self.options[first_option..]);
        for option in first_option..self.options.len() {
            let Continuation { promise, action } = self.options[option];
            if promise >= self.best_cost || self.work_left == 0 {
                break;
            }
            let Action::Take(at) = action else {
                let skipped = gap..gap + 1;
                let spent = spent + self.cost_of_skipping(skipped.clone());
                self.extend_path(gap + 1, spent, left_out + self.needed(skipped));
                continue;
            };
            let next = self.matches[at];
            if !self.path.iter().any(|used| used.shares_a_token_with(&next)) {
                self.work_left = self.work_left.saturating_sub(self.matches.len());
                self.path.push(next);
                self.extend_path(next.words().end, promise - self.tails[at] + next.cost, left_out);
                self.path.pop();
            }
        }
        self.options.truncate(first_option);
    }

    /// Pushes the matches of the word after a gap, and the option to skip that word.
    fn push_options(&mut self, gap: usize, spent: Cost, left_out: usize) {
        let last = self.path.last().copied();
        for at in self.starts[gap]..self.starts[gap + 1] {
            let is_apart = last.is_some_and(|last| !last.is_followed_by(&self.matches[at]));
            let promise = spent + cost::APART * Cost::from(is_apart) + self.tails[at];
            self.options.push(Continuation { promise, action: Action::Take(at) });
        }
        if left_out + self.needed(gap..gap + 1) <= self.max_left_out {
            let rest = self.least_after(last.as_ref(), gap + 1);
            let promise = spent + self.cost_of_skipping(gap..gap + 1) + rest;
            self.options.push(Continuation { promise, action: Action::Skip });
        }
    }

    /// Takes `self.path` as a whole reading.
    ///
    /// A stop word that it skips is free only if the reading uses a field that would have dropped
    /// the word.
    fn end_path(&mut self, spent: Cost, left_out: usize) {
        let used = tokenizers_of(&self.path);
        let is_kept =
            |word: &usize| self.dropped_by[*word] != 0 && self.dropped_by[*word] & used == 0;
        let covered = self.path.iter().flat_map(Match::words).filter(is_kept).count();
        let stop_words = (0..self.words()).filter(is_kept).count() - covered;
        let total = spent + cost::LEFT_OUT * stop_words as Cost;
        if left_out + stop_words <= self.max_left_out && total < self.best_cost {
            self.best_cost = total;
            self.best_left_out = left_out + stop_words;
            self.best.clone_from(&self.path);
        }
    }
}
