//! Gives each word of a phrase a token of its own, at the least total cost.
//!
//! With typos and slop, one token can suit several words. This is the assignment problem, solved
//! by shortest augmenting paths, because trying the combinations takes exponential time.

/// A token that a word can take. No two words take the same slot.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub slot: (u32, usize),
    pub cost: i64,
}

/// A word takes one of its choices, at the end of a chain of moves that costs `total`.
#[derive(Clone, Copy)]
struct Move {
    total: i64,
    word: usize,
    choice: usize,
}

/// For each word, which of its choices it takes. `None` if there are not enough to go round.
pub(super) fn cheapest(words: &[Vec<Choice>]) -> Option<Vec<usize>> {
    let mut taken = Vec::with_capacity(words.len());
    while taken.len() < words.len() {
        seat_next(words, &mut taken)?;
    }
    Some(taken)
}

/// Seats one more word, by the cheapest chain in which each word takes the slot of the next.
fn seat_next(words: &[Vec<Choice>], taken: &mut Vec<usize>) -> Option<()> {
    let newcomer = taken.len();
    let mut ousted_by: Vec<Option<Move>> = vec![None; newcomer];
    let mut to_free_slot: Option<Move> = None;
    let mut unseated = std::collections::VecDeque::from([(newcomer, 0)]);
    while let Some((word, so_far)) = unseated.pop_front() {
        for (choice, Choice { slot, cost }) in words[word].iter().enumerate() {
            let seat = |other: usize| words[other][taken[other]];
            let owner = (0..newcomer).find(|&other| seat(other).slot == *slot);
            let total = so_far + cost - owner.map_or(0, |owner| seat(owner).cost);
            let best = owner.map_or(&mut to_free_slot, |owner| &mut ousted_by[owner]);
            if best.is_none_or(|best| total < best.total) {
                *best = Some(Move { total, word, choice });
                unseated.extend(owner.map(|owner| (owner, total)));
            }
        }
    }
    let mut next = Some(to_free_slot?);
    taken.push(0);
    while let Some(Move { word, choice, .. }) = next {
        taken[word] = choice;
        next = ousted_by.get(word).copied().flatten();
    }
    Some(())
}
