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

use super::matches::Match;
use super::rank::Level;
use crate::MAX_WORDS;
use crate::cost::{self, Cost};
use crate::lattice::Word;

/// The search settles for the best reading so far once it has considered this many matches. Only a
/// query that repeats words in a long document gets that far, because each assignment of tokens to
/// those words is a reading of its own.
const MAX_WORK: usize = 20_000;

/// More than any reading costs, but small enough that adding costs to it cannot overflow.
const IMPOSSIBLE: Cost = Cost::MAX / 4;

/// A bit for each tokenizer that one of the matches belongs to.
pub(super) fn tokenizers_of<'a>(matches: impl IntoIterator<Item = &'a Match>) -> u64 {
    matches.into_iter().fold(0, |bits, found| bits | 1 << found.tokenizer)
}

/// Aligns one query with any number of documents.
pub(super) struct Aligner {
    /// For each word, the tokenizers that drop it.
    dropped_by: Vec<u64>,
    /// For each gap between words, the number of words before it that no tokenizer drops.
    needed_before: Vec<Cost>,
    max_left_out: Cost,
    /// The matches that cost nothing. This and the fields below are reused between documents.
    exact: Vec<Match>,
    /// The tail of each match.
    tails: Vec<Cost>,
    /// A stack of the matches to try at each depth. Each entry has a lower bound on the cost of the
    /// whole reading, the match's first word, and its index.
    options: Vec<(Cost, u8, usize)>,
    /// The matches of the reading that is being built.
    path: Vec<Match>,
    /// The matches of the cheapest reading so far.
    best: Vec<Match>,
}

/// The state of the search in one document.
struct Attempt<'a> {
    matches: &'a [Match],
    max_left_out: Cost,
    /// The cost of the cheapest reading so far.
    least: Cost,
    /// The number of matches considered so far, which is limited by `max_work`.
    work: usize,
    max_work: usize,
}

impl Aligner {
    pub fn new(words: &[Word], max_left_out: Option<usize>) -> Aligner {
        debug_assert!(words.len() <= MAX_WORDS);
        let mut needed_before = vec![0];
        for (at, word) in words.iter().enumerate() {
            needed_before.push(needed_before[at] + Cost::from(word.dropped_by == 0));
        }
        let half = needed_before[words.len()] / 2;
        Aligner {
            dropped_by: words.iter().map(|word| word.dropped_by).collect(),
            needed_before,
            max_left_out: max_left_out.map_or(half, |words| words.min(MAX_WORDS) as Cost),
            exact: Vec::new(),
            tails: Vec::new(),
            options: Vec::new(),
            path: Vec::new(),
            best: Vec::new(),
        }
    }

    pub fn max_left_out(&self) -> usize {
        self.max_left_out as usize
    }

    /// The level and the matches of the best reading. `matches` must be sorted by place.
    ///
    /// A reading with no repair wins, even where one with a repair has its words closer together.
    pub fn align(&mut self, matches: &[Match]) -> Option<(Level, Vec<Match>)> {
        debug_assert!(matches.is_sorted_by_key(|found| found.place));
        let mut exact = std::mem::take(&mut self.exact);
        exact.clear();
        exact.extend(matches.iter().filter(|found| found.cost == 0));
        let answered = exact.iter().fold(0, |bits, found| bits | found.word_bits());
        let is_covered =
            |(word, &dropped_by): (usize, _)| answered >> word & 1 == 1 || dropped_by != 0;
        let may_be_exact = self.dropped_by.iter().enumerate().all(is_covered);
        let apart = may_be_exact.then(|| self.cheapest(&exact, 0)).flatten();
        self.exact = exact;
        let level = match apart {
            // The matches are free, so the whole cost is the charge for words that are apart.
            Some(cost) => Level::exact(cost / cost::APART),
            None => Level::least_of(self.cheapest(matches, self.max_left_out)?),
        };
        Some((level, self.best.clone()))
    }

    /// The cost of the cheapest reading, whose matches it leaves in `self.best`.
    fn cheapest(&mut self, matches: &[Match], max_left_out: Cost) -> Option<Cost> {
        if self.most_answered(matches) + max_left_out < self.needed_before[self.dropped_by.len()] {
            return None;
        }
        self.find_tails(matches);
        // However many matches there are, the first path is followed to its end.
        let max_work = MAX_WORK.max(matches.len() * (self.dropped_by.len() + 1));
        let mut attempt = Attempt { matches, max_left_out, least: IMPOSSIBLE, work: 0, max_work };
        self.extend_path(&mut attempt, 0, 0);
        (attempt.least < IMPOSSIBLE).then_some(attempt.least)
    }

    /// An upper bound on the [needed](Aligner::needed) words that one reading can answer.
    ///
    /// Of the matches that start at one token, a reading can use only one. So a document with a
    /// single `la` answers one word of `la la la la`, although each word has a match in it.
    fn most_answered(&self, matches: &[Match]) -> Cost {
        let first_token = |found: &Match| (found.place.zone, found.place.start);
        let by_token = matches.chunk_by(|a, b| first_token(a) == first_token(b));
        let answered = |found: &Match| self.needed(found.first_word, found.end_word);
        by_token.filter_map(|rivals| rivals.iter().map(answered).max()).sum()
    }

    /// The number of words between two gaps that no tokenizer drops. Skipping one of those always
    /// counts as leaving it out.
    fn needed(&self, from: u8, to: u8) -> Cost {
        self.needed_before[usize::from(to)] - self.needed_before[usize::from(from)]
    }

    /// Computes the tail of each match, from the last word to the first.
    fn find_tails(&mut self, matches: &[Match]) {
        let words = self.dropped_by.len() as u8;
        self.tails.clear();
        self.tails.resize(matches.len(), IMPOSSIBLE);
        // For each gap, the least cost of skipping to some match and going on from there.
        let mut from_gap = [IMPOSSIBLE; MAX_WORDS + 1];
        for word in (0..words).rev() {
            let gap = usize::from(word);
            let mut least = from_gap[gap + 1] + cost::LEFT_OUT * self.needed(word, word + 1);
            for (at, found) in matches.iter().enumerate().filter(|(_, it)| it.first_word == word) {
                let skip_to = |to| cost::LEFT_OUT * self.needed(found.end_word, to);
                // No match that starts after this position can count as following this one.
                let reach = found.place.end.saturating_add(u32::from(words) + u32::from(found.gap));
                let nearby = matches.iter().zip(&self.tails).skip(at + 1);
                let together = nearby
                    .take_while(|(next, _)| {
                        next.place.zone == found.place.zone && next.place.start <= reach
                    })
                    .filter(|(next, _)| found.is_followed_by(next))
                    .map(|(next, tail)| skip_to(next.first_word) + tail);
                let apart = cost::APART + from_gap[usize::from(found.end_word)];
                self.tails[at] = found.cost + together.fold(apart.min(skip_to(words)), Cost::min);
                least = least.min(self.tails[at]);
            }
            from_gap[gap] = least;
        }
    }

    /// Tries each next match that could still beat the best reading, lowest bound first.
    ///
    /// So far, `self.path` costs `spent` and leaves out `left_out` words.
    fn extend_path(&mut self, attempt: &mut Attempt<'_>, spent: Cost, left_out: Cost) {
        attempt.work += attempt.matches.len();
        let last = self.path.last().copied();
        let word = last.map_or(0, |last| last.end_word);
        let first_option = self.options.len();
        for (at, next) in attempt.matches.iter().enumerate().filter(|(_, it)| it.first_word >= word)
        {
            let skipped = self.needed(word, next.first_word);
            let is_apart = last.is_some_and(|last| !last.is_followed_by(next));
            let link = cost::LEFT_OUT * skipped + cost::APART * Cost::from(is_apart);
            let promise = spent + link + self.tails[at];
            if left_out + skipped <= attempt.max_left_out && promise < attempt.least {
                self.options.push((promise, next.first_word, at));
            }
        }
        self.options[first_option..].sort_unstable();
        for option in first_option..self.options.len() {
            let (promise, first_word, at) = self.options[option];
            if promise >= attempt.least || attempt.work > attempt.max_work {
                break;
            }
            let next = attempt.matches[at];
            if self.path.iter().any(|used| used.shares_a_token_with(&next)) {
                continue;
            }
            self.path.push(next);
            let spent = promise - self.tails[at] + next.cost;
            self.extend_path(attempt, spent, left_out + self.needed(word, first_word));
            self.path.pop();
        }
        self.options.truncate(first_option);
        if last.is_some() {
            self.end_path(attempt, spent - cost::LEFT_OUT * left_out);
        }
    }

    /// Takes `self.path` as a whole reading. `spent` is its cost without the words that it skips.
    ///
    /// A skipped word is free only if the reading uses a field that would have dropped it.
    fn end_path(&mut self, attempt: &mut Attempt<'_>, spent: Cost) {
        let answered = self.path.iter().fold(0, |bits, found| bits | found.word_bits());
        let used = tokenizers_of(&self.path);
        let is_left_out = |&(word, dropped_by): &(usize, &u64)| {
            answered >> word & 1 == 0 && dropped_by & used == 0
        };
        let left_out = self.dropped_by.iter().enumerate().filter(is_left_out).count() as Cost;
        let total = spent + cost::LEFT_OUT * left_out;
        if left_out <= attempt.max_left_out && total < attempt.least {
            attempt.least = total;
            self.best.clone_from(&self.path);
        }
    }
}
