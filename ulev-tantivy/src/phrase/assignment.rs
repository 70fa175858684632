//! Assigns a different token to each word of a phrase, at the least total cost.
//!
//! With typos and slop, one token can match several words. Trying all combinations would take
//! exponential time, so this is solved as an assignment problem, by shortest augmenting paths.
//! Words are added one at a time. A new word may take the token of an earlier word, which then
//! takes another token, and so on until some word takes a free one. The cheapest such chain is
//! applied.
//!
//! For example, with these costs:
//!
//! ```text
//!          token 0   token 1   token 2
//! word A      0         1         -
//! word B      0         -         2
//! ```
//!
//! A comes first, and takes token 0. B could then take the free token 2, which adds 2. It is
//! cheaper for B to take token 0 and for A to move to token 1, which adds only 1.

/// A token that a word can take.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The token's position and the word's layer. No two words may take the same slot.
    pub slot: (u32, usize),
    pub cost: i64,
}

/// One step of a chain: `word` takes its choice number `choice`. The chain up to and including this
/// step adds `total` to the cost of the assignment.
#[derive(Clone, Copy)]
struct Move {
    total: i64,
    word: usize,
    choice: usize,
}

/// For each word, the index of the choice that it takes. `None` if the words cannot all have
/// different slots.
pub(super) fn cheapest(words: &[Vec<Choice>]) -> Option<Vec<usize>> {
    let mut taken = Vec::with_capacity(words.len());
    while taken.len() < words.len() {
        assign_next(words, &mut taken)?;
    }
    Some(taken)
}

/// Extends `taken`, a cheapest assignment of the first words, by one more word.
///
/// The search for the cheapest chain is Bellman-Ford with a queue. A step can have a negative cost,
/// because a displaced word no longer pays for its old slot.
fn assign_next(words: &[Vec<Choice>], taken: &mut Vec<usize>) -> Option<()> {
    let new_word = taken.len();
    // For each earlier word, the last step of the cheapest known chain that takes its slot.
    let mut displaced_by: Vec<Option<Move>> = vec![None; new_word];
    let mut to_free_slot: Option<Move> = None;
    let mut displaced = std::collections::VecDeque::from([(new_word, 0)]);
    while let Some((word, so_far)) = displaced.pop_front() {
        for (choice, Choice { slot, cost }) in words[word].iter().enumerate() {
            let held_by = |other: usize| words[other][taken[other]];
            let owner = (0..new_word).find(|&other| held_by(other).slot == *slot);
            let total = so_far + cost - owner.map_or(0, |owner| held_by(owner).cost);
            let best = owner.map_or(&mut to_free_slot, |owner| &mut displaced_by[owner]);
            if best.is_none_or(|best| total < best.total) {
                *best = Some(Move { total, word, choice });
                displaced.extend(owner.map(|owner| (owner, total)));
            }
        }
    }
    // Apply the chain backward, from the free slot to the new word, which nothing has displaced.
    let mut next = Some(to_free_slot?);
    taken.push(0);
    while let Some(Move { word, choice, .. }) = next {
        taken[word] = choice;
        next = displaced_by.get(word).copied().flatten();
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_earlier_word_moves_if_that_is_cheaper() {
        let choice = |position, cost| Choice { slot: (position, 0), cost };
        let a = vec![choice(0, 0), choice(1, 1)];
        let b = vec![choice(0, 0), choice(2, 2)];
        assert_eq!(cheapest(&[a, b]), Some(vec![1, 0]));
    }
}
