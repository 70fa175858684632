//! Cuts a run of letters into the likeliest words.
//!
//! This is a cheapest path again, now over the gaps between letters. From each gap, every word that
//! starts there leads to a later gap, at the word's cost:
//!
//! ```text
//!     r   e   a   d   t   h   i   s
//!   ├──── read ────┼──── this ─────┤    7.4 + 5.1
//!   ├─ re ─┼─ ad ──┼─ t? ┼── his ──┤    9.0 + 11.3 + unknown + 6.7
//! ```
//!
//! A search from a gap ends as soon as no word starts with its letters, so the time is linear.

use std::ops::Range;

use super::dictionary::Dictionary;
use super::plain::plain_char;
use super::prices::{self, Nats};
use super::starts::Start;
use super::words::{is_apostrophe, is_mark};

/// The most characters in a piece that pays [`prices::SHORT_PIECE_SHARE`].
pub(super) const SHORT_PIECE: usize = 3;

/// A shorter run pays [`prices::LAST_LETTER_APART`]. A longer one is a line, which can end
/// anywhere.
const LETTERS_OF_PHRASE: usize = 20;

/// A part of a run of letters.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub span: Range<usize>,
    pub cost: Nats,
    pub is_known: bool,
}

/// Whether letters that spell no word may be a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknown {
    Forbidden,
    Allowed,
    /// They may, but the piece is kept as short as the words around it allow. That lays bare the
    /// place of a typo, where a long unknown piece would hide it.
    Shortest,
}

/// The cheapest path to one gap.
#[derive(Clone, Copy)]
struct Path {
    cost: Nats,
    /// The gap at which its last piece starts.
    from: usize,
    is_known: bool,
}

const NO_PATH: Path = Path { cost: Nats::INFINITY, from: 0, is_known: false };

/// The cheapest pieces of a run, or none if it cannot be cut.
pub(super) fn segment(dictionary: &Dictionary<'_>, run: &str, unknown: Unknown) -> Vec<Piece> {
    let letters: Vec<_> = run.char_indices().map(|(at, c)| (at, plain_char(c))).collect();
    let byte = |gap: usize| letters.get(gap).map_or(run.len(), |&(at, _)| at);
    let mut paths = vec![NO_PATH; letters.len() + 1];
    paths[0].cost = 0.0;
    // The cheapest path that ends within an unknown piece. Its cost grows by the same amount with
    // every letter, so one such path is enough.
    let mut open = NO_PATH;
    let per_letter = dictionary.statistics.letters.entropy();

    for gap in 0..letters.len() {
        let cost = paths[gap].cost;
        if cost.is_finite() && (gap == 0 || may_cut(letters[gap - 1].1, letters[gap].1)) {
            let mut start = Start::default();
            for (end, &(_, c)) in
                (gap + 1..).zip(&letters[gap..]).take(dictionary.statistics.longest())
            {
                start = start.then(c);
                if !dictionary.statistics.starts.may_start_word(start) {
                    break;
                }
                // Looking a word up is the slow part, and is of no use if even the commonest word
                // of its length would not improve the path.
                let length = end - gap;
                let is_last_letter = length == 1 && end == letters.len() && end < LETTERS_OF_PHRASE;
                let cost = if is_last_letter { cost + prices::LAST_LETTER_APART } else { cost };
                if dictionary.statistics.starts.may_be_word(start)
                    && cost + piece_cost(dictionary.least(length), length) < paths[end].cost
                    && let Some(word) = dictionary.cost(&run[byte(gap)..byte(end)])
                    && cost + piece_cost(word, length) < paths[end].cost
                {
                    let cost = cost + piece_cost(word, length);
                    paths[end] = Path { cost, from: gap, is_known: true };
                }
            }
            if unknown != Unknown::Forbidden && cost + prices::UNKNOWN < open.cost {
                open = Path { cost: cost + prices::UNKNOWN, from: gap, is_known: false };
            }
        }
        open.cost += if unknown == Unknown::Shortest { 2.0 * per_letter } else { per_letter };
        if open.cost < paths[gap + 1].cost {
            paths[gap + 1] = open;
        }
    }

    let mut pieces = Vec::new();
    let mut end = letters.len();
    while end > 0 && paths[end].cost.is_finite() {
        let Path { cost, from, is_known } = paths[end];
        let cost = if is_known {
            cost - paths[from].cost
        } else {
            prices::UNKNOWN + per_letter * (end - from) as f64
        };
        pieces.push(Piece { span: byte(from)..byte(end), cost, is_known });
        end = from;
    }
    pieces.reverse();
    pieces
}

/// The cost of a word of so many characters as a piece of a run.
pub(super) fn piece_cost(word: Nats, length: usize) -> Nats {
    let rarity = if length <= SHORT_PIECE { (word - prices::COMMON_WORD).max(0.0) } else { 0.0 };
    word + prices::SHORT_PIECE_SHARE * rarity
}

/// The cost of a run that is read as pieces of these costs, of which there are at least two.
pub(super) fn split_cost(pieces: impl Iterator<Item = Nats>) -> Nats {
    pieces.sum::<Nats>() + prices::SPLIT
}

/// Whether a space may go between two characters.
fn may_cut(left: char, right: char) -> bool {
    let is_in_number = left.is_numeric() && right.is_numeric();
    !(is_in_number || is_mark(right) || is_apostrophe(left) || is_apostrophe(right))
}
