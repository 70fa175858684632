//! A lower bound on the cost of every document, from the terms that it holds.
//!
//! A word costs a document at least its cheapest step there, or else the price of leaving it out.
//! A step over several words is shared evenly among them. The bound is the sum over the words:
//!
//! ```text
//! document          helo          world          bound
//! hello world       0.58          0              0.58
//! help the world    0.93          0              0.93
//! hello there       0.58          2.2 (absent)   2.78
//! ```
//!
//! It is a lower bound, because it does not ask whether the words stand together, whether the
//! halves of a split are neighbours, or whether two words want the same token.
//!
//! # Unknown steps
//!
//! A word whose steps are not all known has a *floor*: the least that an unknown step can cost. If
//! a document has nothing cheaper for that word, the floor counts in its bound, and the document is
//! *in doubt*. The cheapest [`Doubt`] gives the cost below which results are certain, and the word
//! that must grow next.
//!
//! Suppose that `world` has been searched with one mistake but not two, so its floor is 2 × 0.55.
//! Then `hello there` has the bound 0.58 + 1.1 = 1.68, and is in doubt. `hello world`, at 0.58, can
//! be returned without looking further, but a document that costs 1.68 or more cannot.
//!
//! # Layout
//!
//! Each word has one byte for each document: its *saving*, which is the cost of leaving the word
//! out minus that of its cheapest step. `hello` saves 220 − 58 = 162 on `helo`. Recording a posting
//! is then one write, and the sums are vectorized.
//!
//! Documents are summed lazily, a block at a time. The largest saving of each word in a block gives
//! a lower bound for the whole block, which is summed only once that bound is low enough.

use std::ops::Range;

use crate::cost::{self, Cost};
use crate::engine::Doc;
use crate::lattice::Word;

/// The number of documents in a block, so that a set of them is the bits of one `u64`.
const BLOCK: usize = u64::BITS as usize;

/// The number of blocks that the first [`Bounds::take`] after a restart aims to sum. It doubles
/// with each call.
const FIRST_BLOCKS: usize = 32;

/// A sum is signed, because the portable vector instructions compare only signed 16-bit numbers.
type Sum = i16;

/// The sum of a document that answers too few words, is in doubt, or has been taken.
const ABSENT: Sum = Sum::MAX;

const LEFT_OUT: u8 = cost::LEFT_OUT as u8;
const _: () = assert!(cost::LEFT_OUT <= u8::MAX as Cost);
const _: () = assert!(cost::LEFT_OUT as usize * crate::MAX_WORDS < ABSENT as usize);

/// The least that a reading with an unknown step can cost.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub cost: Cost,
    /// The word that the step would be for, or `None` if the lattice must grow as a whole.
    pub word: Option<usize>,
}

/// The first pool of the search: all documents, each with a lower bound on its cost.
pub(super) struct Bounds {
    words: Vec<Savings>,
    max_left_out: u8,
    /// For each block, the set of documents that the search has already returned.
    excluded: Vec<u64>,
    /// For each block, its least sum, or a lower bound on that while it has not been summed.
    block_least: Vec<Sum>,
    /// For each block that has been summed, its index in `sums`.
    block_sums: Vec<Option<u32>>,
    sums: Vec<[Sum; BLOCK]>,
    /// The minimum of `block_least`.
    least: Sum,
    blocks_to_sum: usize,
    doubt: Option<Doubt>,
}

/// What each document saves on one word, compared with leaving it out. It is 0 if the word is
/// absent.
#[derive(Default)]
struct Savings {
    by_doc: Vec<u8>,
    /// The largest saving in each block. A long posting list clears this, because recomputing it in
    /// [`Bounds::restart`] is then faster than updating it.
    by_block: Vec<u8>,
    /// The number of postings recorded so far, as a measure of how common the word is.
    postings: usize,
    /// Whether the word may be a stop word, which costs nothing where it is absent.
    may_be_free: bool,
    floor: Option<Cost>,
}

impl Savings {
    fn of(&self, doc: Doc) -> u8 {
        self.by_doc.get(doc as usize).copied().unwrap_or(0)
    }

    /// The most that an unknown step can save.
    fn unknown(&self) -> u8 {
        self.floor.map_or(0, |floor| cost::LEFT_OUT.saturating_sub(floor) as u8)
    }
}

impl Bounds {
    pub fn new(words: &[Word], max_left_out: usize) -> Bounds {
        let savings =
            |word: &Word| Savings { may_be_free: word.dropped_by != 0, ..Savings::default() };
        Bounds {
            words: words.iter().map(savings).collect(),
            max_left_out: max_left_out.min(words.len()) as u8,
            excluded: Vec::new(),
            block_least: Vec::new(),
            block_sums: Vec::new(),
            sums: Vec::new(),
            least: ABSENT,
            blocks_to_sum: FIRST_BLOCKS,
            doubt: Some(Doubt { cost: 0, word: None }),
        }
    }

    /// Makes room for the documents whose numbers are under `limit`.
    pub fn make_room(&mut self, limit: usize) {
        let blocks = limit.div_ceil(BLOCK);
        for word in &mut self.words {
            if word.by_block.len() * BLOCK == word.by_doc.len() {
                word.by_block.resize(blocks, 0);
            }
            // The limit creeps up as more lists are read, and each reallocation would copy all.
            word.by_doc.reserve_exact((blocks * BLOCK).next_power_of_two() - word.by_doc.len());
            word.by_doc.resize(blocks * BLOCK, 0);
        }
        self.excluded.resize(blocks, 0);
    }

    /// Notes that these documents can answer a run of words at this cost.
    pub fn lower(&mut self, words: Range<usize>, cost: Cost, docs: &[Doc]) {
        // The cap keeps the saving above 0, which would mean that the word is absent.
        let share = (cost / words.len() as Cost).min(cost::LEFT_OUT - 1);
        let saving = LEFT_OUT - share as u8;
        debug_assert!(saving > 0);
        for word in &mut self.words[words] {
            let by_doc = &mut word.by_doc[..];
            for &doc in docs {
                by_doc[doc as usize] = saving.max(by_doc[doc as usize]);
            }
            match docs.len() < word.by_block.len() {
                true => docs.iter().for_each(|&doc| {
                    let most = &mut word.by_block[doc as usize / BLOCK];
                    *most = saving.max(*most);
                }),
                false => word.by_block.clear(),
            }
            word.postings += docs.len();
        }
    }

    /// Keeps a document out of the pool from the next restart on.
    pub fn exclude(&mut self, doc: Doc) {
        self.excluded[doc as usize / BLOCK] |= 1 << (doc as usize % BLOCK);
    }

    /// Refills the pool with every document that is not excluded, and takes the lattice's new
    /// floors.
    ///
    /// `floor` is that of the whole lattice. While there is one, it is the cheapest doubt, so the
    /// floors of single words are ignored.
    pub fn restart(&mut self, floor: Option<Cost>, floor_of: impl Fn(usize) -> Option<Cost>) {
        let blocks = self.excluded.len();
        for (number, word) in self.words.iter_mut().enumerate() {
            word.floor = floor_of(number).filter(|_| floor.is_none());
            if word.by_block.len() != blocks {
                let blocks = word.by_doc.as_chunks::<BLOCK>().0.iter();
                word.by_block =
                    blocks.map(|block| block.iter().fold(0, |most, &it| it.max(most))).collect();
            }
        }
        // The best bytes of a block are added up like those of one document.
        self.block_least.clear();
        for start in (0..blocks).step_by(BLOCK) {
            let count = BLOCK.min(blocks - start);
            let (sums, _) = self.add_up(|word| {
                let mut best = [0; BLOCK];
                best[..count].copy_from_slice(&word.by_block[start..][..count]);
                best
            });
            self.block_least.extend(&sums[..count]);
        }
        self.block_sums.clear();
        self.block_sums.resize(blocks, None);
        self.sums.clear();
        self.sums.reserve(blocks);
        (self.least, self.blocks_to_sum) = (least(&self.block_least), FIRST_BLOCKS);
        self.doubt = floor.map(|cost| Doubt { cost, word: None });
        // No document has this number, so it stands for all those that hold none of the known
        // terms.
        self.check(Doc::MAX, None);
    }

    /// Sums the savings of all words for a block of documents. Returns the bound of each document,
    /// and a flag that is non-zero if it is in doubt.
    #[inline]
    fn add_up(&self, savings: impl Fn(&Savings) -> [u8; BLOCK]) -> ([Sum; BLOCK], [u8; BLOCK]) {
        let (mut saved, mut needed) = ([0; BLOCK], 0);
        let [mut any, mut absent, mut in_doubt] = [[0u8; BLOCK]; 3];
        for word in &self.words {
            let (known, unknown) = (savings(word), word.unknown());
            (0..BLOCK).for_each(|at| any[at] |= known[at]);
            if word.may_be_free {
                continue;
            }
            needed += Sum::from(LEFT_OUT);
            (0..BLOCK).for_each(|at| saved[at] += Sum::from(known[at].max(unknown)));
            match word.floor {
                Some(_) => (0..BLOCK).for_each(|at| in_doubt[at] |= u8::from(known[at] <= unknown)),
                None => (0..BLOCK).for_each(|at| absent[at] += u8::from(known[at] == 0)),
            }
        }
        for at in 0..BLOCK {
            let is_enough = (any[at] != 0) & (absent[at] <= self.max_left_out);
            saved[at] = if is_enough { needed - saved[at] } else { ABSENT };
        }
        (saved, in_doubt)
    }

    /// Computes the bounds of one block. Documents in doubt are left out of the pool, and the
    /// cheapest of them may lower the doubt.
    fn sum_block(&mut self, block: usize) {
        let (mut sums, in_doubt) = self.add_up(|word| word.by_doc.as_chunks::<BLOCK>().0[block]);
        members(self.excluded[block]).for_each(|at| sums[at] = ABSENT);
        let mut doubtful = [ABSENT; BLOCK];
        for at in 0..BLOCK {
            doubtful[at] = if in_doubt[at] != 0 { sums[at] } else { ABSENT };
            sums[at] = if in_doubt[at] != 0 { ABSENT } else { sums[at] };
        }
        let least_doubtful = least(&doubtful);
        if least_doubtful < self.ceiling()
            && let Some(at) = doubtful.iter().position(|&sum| sum == least_doubtful)
        {
            self.check((block * BLOCK + at) as Doc, None);
        }
        self.block_least[block] = least(&sums);
        self.block_sums[block] = Some(self.sums.len() as u32);
        self.sums.push(sums);
    }

    /// Records a doubt if an unknown step could give `doc` a cost of `known_cost` or less, or any
    /// reading at all if `known_cost` is `None`. Only the cheapest doubt is kept.
    pub fn check(&mut self, doc: Doc, known_cost: Option<Cost>) {
        let least_cost = |word: &Savings| match word.may_be_free {
            true => 0,
            false => Cost::from(LEFT_OUT - word.of(doc).max(word.unknown())),
        };
        let is_absent =
            |word: &&Savings| !word.may_be_free && word.floor.is_none() && word.of(doc) == 0;
        if self.words.iter().filter(is_absent).count() > self.max_left_out.into() {
            return;
        }
        let bound: Cost = self.words.iter().map(least_cost).sum();
        // Of equally doubtful words, the rarest is the likeliest to rule documents out.
        let doubts = self.words.iter().enumerate().filter_map(|(number, word)| {
            let floor = word.floor?.min(cost::LEFT_OUT);
            Some((bound - least_cost(word) + floor, word.postings, number))
        });
        if let Some((cost, _, word)) = doubts.min()
            && known_cost.is_none_or(|known| cost <= known)
            && self.doubt.is_none_or(|doubt| cost < doubt.cost)
        {
            self.doubt = Some(Doubt { cost, word: Some(word) });
        }
    }

    /// The cheapest doubt so far. Summing more blocks can reveal a cheaper one, but never one below
    /// [`least`](Bounds::least).
    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt
    }

    /// The cost of the cheapest doubt. A document may be taken only if its bound is below this.
    fn ceiling(&self) -> Sum {
        self.doubt.map_or(ABSENT, |doubt| doubt.cost.min(ABSENT as Cost) as Sum)
    }

    /// A lower bound on the cost of the documents that have not been taken.
    pub fn least(&self) -> Option<Cost> {
        (self.least != ABSENT).then_some(self.least as Cost)
    }

    /// Removes the documents with the lowest bounds from the pool, and returns them sorted by
    /// number, each with its bound. All of those bounds are below the doubt.
    ///
    /// `wanted` is only a guide to how many. The result may be empty, if the blocks that are summed
    /// turn out to cost more than their lower bounds.
    pub fn take(&mut self, wanted: usize) -> Vec<(Doc, Cost)> {
        let mut limit = self.limit_for(wanted.max(self.blocks_to_sum));
        self.blocks_to_sum = self.blocks_to_sum.saturating_mul(2);
        for block in blocks_under(&self.block_least, limit) {
            if self.block_least[block] < limit && self.block_sums[block].is_none() {
                self.sum_block(block);
                limit = limit.min(self.ceiling());
            }
        }
        self.least = least(&self.block_least);
        if self.least >= limit {
            return Vec::new();
        }
        let (limit, mut taken) = (limit.min(self.limit_for(wanted)), Vec::new());
        for block in blocks_under(&self.block_least, limit) {
            let Some(index) = self.block_sums[block] else { continue };
            let sums = &mut self.sums[index as usize];
            for at in members(under(sums, limit)) {
                let sum = std::mem::replace(&mut sums[at], ABSENT);
                taken.push(((block * BLOCK + at) as Doc, sum as Cost));
            }
            self.block_least[block] = least(sums);
        }
        self.least = least(&self.block_least);
        taken
    }

    /// The largest limit, up to the ceiling, such that at most `blocks` blocks have a sum below it.
    ///
    /// Thousands of documents may share a bound. If the best such group alone is in too many
    /// blocks, the limit admits just that group, so that the search makes progress.
    fn limit_for(&self, blocks: usize) -> Sum {
        let fits = |limit: Sum| {
            // The counts are 16 bits wide, like the sums. The chunks keep them from overflowing.
            let counts = self.block_least.chunks(usize::from(u16::MAX));
            let counts = counts
                .map(|chunk| chunk.iter().map(|&least| u16::from(least < limit)).sum::<u16>());
            counts.map(usize::from).sum::<usize>() <= blocks
        };
        let (mut low, mut high) = (self.least.saturating_add(1), self.ceiling());
        if low >= high || fits(high) {
            return high;
        }
        // Bisect for the largest limit that fits. Counting is vectorized, which selecting is not.
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            *if fits(middle) { &mut low } else { &mut high } = middle;
        }
        low
    }
}

/// The numbers of the blocks whose least sum is below `limit`, in ascending order.
fn blocks_under(block_least: &[Sum], limit: Sum) -> Vec<usize> {
    let chunks = (0..).step_by(BLOCK).zip(block_least.chunks(BLOCK));
    chunks
        .flat_map(|(start, chunk)| members(under(chunk, limit)).map(move |at| start + at))
        .collect()
}

/// A bit mask of the sums that are below `limit`. For `[5, 9, 2]` and the limit 6, it is `0b101`.
#[inline]
fn under(sums: &[Sum], limit: Sum) -> u64 {
    /// Multiplying eight bytes of 0 or 1 by this gathers them as the bits of the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;

    debug_assert!(sums.len() <= BLOCK);
    let mut flags = [0; BLOCK];
    flags.iter_mut().zip(sums).for_each(|(flag, &sum)| *flag = u8::from(sum < limit));
    let bytes = flags
        .as_chunks()
        .0
        .iter()
        .map(|&eight| u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56);
    bytes.rev().fold(0, |set, byte| set << 8 | byte)
}

#[inline]
fn least(sums: &[Sum]) -> Sum {
    sums.iter().fold(ABSENT, |least, &sum| least.min(sum))
}

/// The numbers of the bits that are set.
fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then_some(set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}
