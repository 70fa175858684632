//! Chooses pairs so that no row is in two.
//!
//! The pairs are taken from the best down, and one is kept if both its rows are still free. So no
//! two rows would both rather have each other than what they got.
//!
//! ```text
//! pairs, best first   a–x   b–x     a–y     b–y
//!                     kept  x taken a taken kept
//! ```
//!
//! Most rows get their first choice, so it would be wasteful to find all pairs. Each left text gets
//! a short list of its best rows. If a text runs out of a list that may have been cut short, it
//! gets a longer one, and the choice is made again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::convert::Infallible;
use std::ops::ControlFlow;

use super::best::{self, BestRows};
use super::found::Neighbour;
use super::list::TextId;
use super::pair::{CHECK_INTERVAL, MAX_COLLECTED, Pair};
use super::rounds::{Round, Rounds, Unit};
use super::workers::Span;
use crate::Error;

/// The lists of each attempt are this many times as long as those of the one before.
const GROWTH: usize = 8;

/// The pairs, by left row.
pub(super) fn choose(rounds: &Rounds<'_>) -> Result<Vec<Pair>, Error> {
    // Within one list, one of the best rows may be the left row itself.
    let itself = usize::from(rounds.is_one_list);
    let mut lists =
        Lists { rows: BestRows::new(), is_whole: vec![false; rounds.left.text_count()] };
    let mut is_short = vec![true; rounds.left.text_count()];
    let mut length = rounds.join.best.unwrap_or(1).saturating_add(itself);
    loop {
        lists.fetch(rounds, &is_short, length)?;
        let mut attempt = Attempt::new(rounds, &lists);
        attempt.run()?;
        if !attempt.is_short.contains(&true) {
            attempt.pairs.sort_unstable_by_key(|pair| pair.left);
            return Ok(attempt.pairs);
        }
        is_short = attempt.is_short;
        length = length.saturating_mul(GROWTH);
    }
}

/// The best rows of each left text.
struct Lists {
    rows: BestRows,
    /// Whether the list of each text has every row that the text may take.
    is_whole: Vec<bool>,
}

impl Lists {
    /// Finds the best `length` rows of the texts whose lists are too short.
    fn fetch(
        &mut self,
        rounds: &Rounds<'_>,
        is_short: &[bool],
        length: usize,
    ) -> Result<(), Error> {
        let is_wanted = |text: &TextId| is_short[*text as usize];
        let find = |round: &Round<'_>| {
            let texts = round.texts.iter().copied().filter(is_wanted).collect();
            best::find(rounds, &Round { texts, window: round.window.clone(), ..*round }, length)
        };
        let mut held: usize = self.rows.values().map(Vec::len).sum();
        let ControlFlow::Continue(()) = rounds.run(Unit::Texts, find, |_, found, _| {
            for (text, rows) in found {
                self.is_whole[text as usize] = rows.len() < length || rounds.join.best.is_some();
                held += rows.len();
                held -= self.rows.insert(text, rows).map_or(0, |old| old.len());
            }
            if held > MAX_COLLECTED {
                return Err(Error::TooManyRivals { limit: MAX_COLLECTED });
            }
            Ok(ControlFlow::<Infallible>::Continue(()))
        })?;
        Ok(())
    }
}

/// The next pair of a left text. The better of two is the lesser.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Bid {
    rank: u64,
    left: u32,
    right: Neighbour,
}

/// One choice of pairs. It is right if no list has turned out too short.
struct Attempt<'a> {
    rounds: &'a Rounds<'a>,
    lists: &'a Lists,
    /// For each left text, how many of its rows are done, and how many rows of its list are taken.
    cursors: Vec<Cursor>,
    /// Whether each right row is in a pair. Within one list, that goes for the left rows too.
    is_taken: Vec<bool>,
    is_short: Vec<bool>,
    pairs: Vec<Pair>,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    left: usize,
    right: usize,
}

impl<'a> Attempt<'a> {
    fn new(rounds: &'a Rounds<'a>, lists: &'a Lists) -> Self {
        Attempt {
            rounds,
            lists,
            cursors: vec![Cursor::default(); rounds.left.text_count()],
            is_taken: vec![false; rounds.right.row_count()],
            is_short: vec![false; rounds.left.text_count()],
            pairs: Vec::new(),
        }
    }

    fn run(&mut self) -> Result<(), Error> {
        let texts = self.lists.rows.keys();
        let mut bids: BinaryHeap<_> = texts.filter_map(|&text| self.bid(text)).collect();
        let mut steps = 0;
        while let Some(Reverse((bid, text))) = bids.pop() {
            if !self.is_left_taken(bid.left) && !self.is_taken[bid.right.id() as usize] {
                self.accept(&bid, text);
            }
            bids.extend(self.bid(text));
            steps += 1;
            if steps % CHECK_INTERVAL == 0 {
                self.rounds.reporter.report(Span::WHOLE, 1.0)?;
            }
        }
        Ok(())
    }

    fn is_left_taken(&self, row: u32) -> bool {
        self.rounds.is_one_list && self.is_taken[row as usize]
    }

    fn accept(&mut self, bid: &Bid, text: TextId) {
        let mut rows = [bid.left as usize, bid.right.id() as usize];
        self.cursors[text as usize].left += 1;
        self.is_taken[rows[1]] = true;
        if self.rounds.is_one_list {
            self.is_taken[rows[0]] = true;
            rows.sort_unstable();
        }
        let [left, right] = rows;
        self.pairs.push(Pair {
            left,
            right,
            distance: self.rounds.join.distance_of(bid.right.cost()),
        });
    }

    /// The pair of a text's first free row and the best free row of its list.
    fn bid(&mut self, text: TextId) -> Option<Reverse<(Bid, TextId)>> {
        let list = &self.lists.rows[&text];
        loop {
            let cursor = &mut self.cursors[text as usize];
            let is_taken = |right: &&Neighbour| self.is_taken[right.id() as usize];
            cursor.right += list[cursor.right..].iter().take_while(is_taken).count();
            let Cursor { left, right: taken } = *cursor;
            let &left = self.rounds.left.rows_of(text).get(left)?;
            if !self.is_left_taken(left) {
                if let Some(right) = self.first_choice(left, list, taken) {
                    let right_text = self.rounds.right.text_of(right.id() as usize)?;
                    let rank = self.rounds.rank(text, Neighbour::new(right_text, right.cost()));
                    return Some(Reverse((Bid { rank, left, right }, text)));
                }
                if !self.lists.is_whole[text as usize] {
                    self.is_short[text as usize] = true;
                    return None;
                }
            }
            self.cursors[text as usize].left += 1;
        }
    }

    /// The best free row of a list that a left row may take. The first `taken` rows are not free.
    fn first_choice(&self, left: u32, list: &[Neighbour], taken: usize) -> Option<Neighbour> {
        let is_itself = |right: &Neighbour| self.rounds.is_one_list && right.id() == left;
        let is_free = |right: &Neighbour| !self.is_taken[right.id() as usize] && !is_itself(right);
        let place = taken + list[taken..].iter().position(is_free)?;
        // A list has one row more than the best k in case the left row itself is among them.
        let is_spare = self.rounds.join.best == Some(place) && !list[..place].iter().any(is_itself);
        (!is_spare).then_some(list[place])
    }
}
