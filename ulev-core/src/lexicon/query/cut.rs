//! Cuts the typed text where the words differ.
//!
//! Cut the typed text anywhere, and give the two parts the *budgets* a and b, where a + b + 1 = n.
//! If a word is within n edits, then the first part is within a edits of the word's start, or the
//! second part is within b edits of its end (Mihov and Schulz, 2004). Otherwise there would be at
//! least a + 1 + b + 1 edits. So each part is followed through one trie, with its own budget.
//!
//! For example, with n = 1 both budgets are 0. Cut as `he|lo`, every word within one insertion,
//! deletion or substitution starts with `he`, as `help` does, or ends with `lo`, as `halo` does. A
//! swap or a merge can cross the cut and change both parts, so it is handled separately.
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
//! Here neither part rules out a word until it reaches the digits, and then they take turns. If a
//! part exceeds its budget for every word, it has none left, and the other part reads the rest.

use crate::universal::Edits;

/// One end of the typed text, as far as it has been followed through its trie.
pub(super) trait Part {
    /// The number of keys that would have to be scanned if the part ended here. Keys that a longer
    /// part could not rule out either are not counted.
    fn weight(&self) -> usize;

    /// Extends the part by one typed character.
    fn advance(&mut self);

    /// Also reports the words in which the part's last character is swapped with the first one
    /// beyond the cut. That swap counts against neither budget.
    fn swap_across_the_cut(&mut self);

    /// Whether the part implements [`merge_across_the_cut`](Part::merge_across_the_cut). If not,
    /// one character at the cut is left out of both parts, so that no merge can touch both.
    fn takes_merges(&self) -> bool {
        false
    }

    /// Also reports the words in which one character stands for the part's last and the next one.
    fn merge_across_the_cut(&mut self) {}

    /// Ends the part here, and reports all words that may start with it.
    fn finish(self);
}

/// Grows two parts toward each other over `len` typed characters, and finishes both.
///
/// Returns false, without finishing them, if together they still weigh as much as one did at the
/// start. That happens when the text is too short to narrow the search.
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
    // An edit can touch both parts only if they are adjacent. The lighter part handles that case.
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

/// Gives all `len` typed characters to one part, and finishes it.
///
/// Returns false, without finishing it, if its weight is then over `heaviest`.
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
