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

    /// Whether the part can do the same for merges. If not, the character at the cut is left to
    /// neither part, so that no merge can touch both.
    fn takes_merges(&self) -> bool {
        false
    }

    /// Also reports the words in which one character stands for the part's last and the next one.
    fn merge_across_the_cut(&mut self) {}

    /// Ends the part here, and reports all words that may start with it.
    fn finish(self);
}

/// Shares `len` typed characters between two parts, and finishes them. Returns false instead if the
/// text is too short to narrow the search to less than the weight that each part starts with.
#[inline(always)]
pub(super) fn meet(mut first: impl Part, mut second: impl Part, len: usize, edits: Edits) -> bool {
    let everything = first.weight();
    let needs_gap = edits == Edits::MergeSplit && !(first.takes_merges() && second.takes_merges());
    let mut unread = len.saturating_sub(usize::from(needs_gap));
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
    // With a character to spare between the parts, no edit can touch both.
    if unread == 0 && !needs_gap {
        match (edits, first.weight() <= second.weight()) {
            (Edits::Transposition, true) => first.swap_across_the_cut(),
            (Edits::Transposition, false) => second.swap_across_the_cut(),
            (Edits::MergeSplit, true) => first.merge_across_the_cut(),
            (Edits::MergeSplit, false) => second.merge_across_the_cut(),
            _ => {}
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
