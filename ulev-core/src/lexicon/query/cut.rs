//! Cuts the typed text where the words differ.
//!
//! If a word is within n edits, and a + b + 1 = n, then wherever the typed text is cut in two, the
//! first part is within a edits of the word's start, or the second part is within b edits of its
//! end (Mihov and Schulz, 2004). So each part is followed through one trie, with its own budget.
//!
//! Any cut is correct, but only a cut where the words differ is fast. So it is not chosen in
//! advance. The two parts grow toward each other, and the next character always goes to the one
//! that still has more words below it:
//!
//! ```text
//! customer001 | 2345@example-shop.com
//! ----------> | <--------------------
//! ```
//!
//! Here both parts have every word until they reach the digits, and then they take turns. A part
//! with more edits than its budget runs out of words, and leaves the rest to the other.

use crate::universal::Edits;

/// One end of the typed text, as far as it has been followed through its trie.
pub(super) trait Part {
    /// The number of keys that would have to be scanned if the part ended here, and that a longer
    /// part may still rule out.
    fn weight(&self) -> usize;

    /// Takes the next character.
    fn advance(&mut self);

    /// Also reports the words in which the part's last character has changed places with the next
    /// one, which lies beyond the cut. That swap is paid for by neither part.
    fn swap_across_the_cut(&mut self);

    /// Ends the part here, and reports all words that may start with it.
    fn finish(self);
}

/// Shares `len` typed characters between two parts, and finishes them. Returns false instead if the
/// text is too short to narrow the search to less than the weight that each part starts with.
#[inline(always)]
pub(super) fn meet(mut first: impl Part, mut second: impl Part, len: usize, edits: Edits) -> bool {
    let everything = first.weight();
    // A merge can span the cut, so one character at the cut belongs to neither part.
    let mut unread = len.saturating_sub(usize::from(edits == Edits::MergeSplit));
    while unread > 0 && first.weight() | second.weight() != 0 {
        if first.weight() >= second.weight() {
            first.advance()
        } else {
            second.advance()
        }
        unread -= 1;
    }
    if first.weight().saturating_add(second.weight()) >= everything {
        return false;
    }
    // With a character to spare between the parts, no swap can touch both.
    if edits == Edits::Transposition && unread == 0 {
        match first.weight() <= second.weight() {
            true => first.swap_across_the_cut(),
            false => second.swap_across_the_cut(),
        }
    }
    first.finish();
    second.finish();
    true
}

/// Gives all `len` typed characters to one part, and finishes it. Returns false instead if its
/// weight is then over `heaviest`.
#[inline(always)]
pub(super) fn read_all(mut part: impl Part, len: usize, heaviest: usize) -> bool {
    for _ in 0..len {
        if part.weight() == 0 {
            break;
        }
        part.advance();
    }
    let is_light = part.weight() <= heaviest;
    if is_light {
        part.finish();
    }
    is_light
}
