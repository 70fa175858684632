//! The steps to the terms that have a typed word inside them.
//!
//! A tokenizer that cuts at spaces makes one term of a Chinese clause, a German compound or a name
//! in camel case. No search from the start of the terms finds a word in those, so their text is
//! scanned. What stands on either side of the word then says how likely it is to be meant:
//!
//! | The word | In the term | Is | Costs |
//! |---|---|---|---|
//! | `备份`, `nginx` | `自动备份数据库`, `升级nginx之后` | a whole word, in a script without spaces | 0.15 |
//! | `go` | the trigram `go_` | found as the engine finds any longer word | 0 |
//! | `click`, `64` | `double_click`, `amd64` | a part between visible seams | 0.6 |
//! | `schlauch`, `8826` | `gartenschlauch`, `zkt0198826` | a part with no seam | 0.8 or more |
//! | `art` | `party` | a coincidence, because too little is left on both sides | |

use std::ops::Range;

use hashbrown::HashMap;
use memchr::memmem;

use super::finder::{Finder, Slot};
use super::spellings::Spelling;
use super::{Piece, Price};
use crate::RepairKind;
use crate::cost::{self, Cost};
use crate::engine::{TERM_SEPARATOR, Vocabulary};
use crate::language::{is_unspaced, other_kana};
use crate::sort::sort_by;

/// The fewest characters in a part between seams, and in a word among those of another script.
const SHORTEST_BETWEEN_SEAMS: usize = 2;

/// A part with no seam must leave at least this many characters on one side. With fewer, the term
/// is a typo or a form of the word, and no compound.
const SHORTEST_REST: usize = 3;

/// The fewest digits that are looked for at the end of a longer number, and anywhere in it.
const SHORTEST_TAIL_OF_NUMBER: usize = 4;
const SHORTEST_MIDDLE_OF_NUMBER: usize = 5;

/// A word of fewer characters than this is no part if it is in more terms than [`MAX_SHORT_PARTS`].
/// It is then an ending such as `tion`, or a common run of letters.
const SHORT_PART: usize = 6;
const MAX_SHORT_PARTS: usize = 100;

/// Which occurrences inside a term count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Only those that are words of their own, as the first two rows of the table are.
    WholeWords,
    /// Also parts, but one of three letters only at the end of a term, where a compound has its
    /// head. So `tür` finds `haustür`, and `car` does not find `carpet`.
    Parts,
    /// Also parts of three letters anywhere. That is for a word that nothing else may answer.
    AnyParts,
}

/// Calls `found` with each term that holds `word`, and the word's bytes in that term. A term may
/// come more than once.
pub(super) fn for_each_occurrence<V: Vocabulary>(
    engine: &mut V,
    tokenizer: usize,
    word: &str,
    mut found: impl FnMut(&str, Range<usize>),
) -> Result<(), V::Error> {
    if word.is_empty() || word.contains(TERM_SEPARATOR) {
        return Ok(());
    }
    let finder = memmem::Finder::new(word);
    engine.scan_terms(tokenizer, word, &mut |terms| {
        for at in finder.find_iter(terms.as_bytes()) {
            let start = terms[..at].rfind(TERM_SEPARATOR).map_or(0, |separator| separator + 1);
            let end = terms[at..].find(TERM_SEPARATOR).map_or(terms.len(), |length| at + length);
            found(&terms[start..end], at - start..at - start + word.len());
        }
    })
}

/// Whether some term holds `word`.
pub(super) fn is_in_a_term<V: Vocabulary>(
    engine: &mut V,
    tokenizer: usize,
    word: &str,
) -> Result<bool, V::Error> {
    let mut is_found = !engine.get(tokenizer, word)?.is_empty();
    if !is_found {
        let finder = memmem::Finder::new(word);
        engine.scan_terms(tokenizer, word, &mut |terms| {
            is_found = is_found || finder.find(terms.as_bytes()).is_some();
        })?;
    }
    Ok(is_found)
}

impl<V: Vocabulary> Finder<'_, V> {
    /// Adds the terms that hold a spelling of one term, also in the other kana.
    pub(super) fn inside(&mut self, spelling: &Spelling, reach: Reach) -> Result<(), V::Error> {
        let slot = spelling.slot();
        let Some(word) = spelling.term() else { return Ok(()) };
        if spelling.is_fragment {
            let price = spelling.price(Price::flat(RepairKind::Inside, 0));
            // Of the grams with `go`, those with a space beside it are likelier to be the word.
            return self.add_holders(&slot, word, |gram, _| {
                Some(Price { is_folded: !gram.contains(|c: char| !c.is_alphanumeric()), ..price })
            });
        }
        if self.repairer.term_kinds[slot.tokenizer].is_grams() {
            return Ok(());
        }
        let reach = if self.may_correct(&slot) { reach } else { Reach::WholeWords };
        if reach != Reach::WholeWords
            && word.len() < SHORTEST_REST
            && !word.contains(char::is_numeric)
        {
            // One or two letters are inside a large share of all terms, and hardly ever a part.
            return Ok(());
        }
        for word in self.in_each_case(slot.tokenizer, word)? {
            self.add_holders(&slot, &word, |term, bytes| price_of(term, bytes, reach))?;
        }
        for other in other_kana(word) {
            let kana = Price::flat(RepairKind::Kana, cost::KANA);
            self.add_holders(&slot, &other, |term, bytes| {
                let rest = if bytes.len() < term.len() { cost::INSIDE } else { 0 };
                Some(Price { cost: kana.cost + rest, ..kana })
            })?;
        }
        Ok(())
    }

    /// The word, and if the tokenizer keeps capitals, also in small letters and with a capital.
    fn in_each_case(&mut self, tokenizer: usize, word: &str) -> Result<Vec<String>, V::Error> {
        let small = word.to_lowercase();
        let mut rest = small.chars();
        let capital: String =
            rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect();
        let mut words = vec![word.to_owned()];
        if capital != small && self.tokenize(tokenizer, &capital)?.iter().any(|it| it.0 == capital)
        {
            words.extend([small, capital].into_iter().filter(|other| other != word));
        }
        Ok(words)
    }

    /// Adds each term that holds `word`, at the least price that `judge` gives an occurrence.
    fn add_holders(
        &mut self,
        slot: &Slot,
        word: &str,
        judge: impl Fn(&str, Range<usize>) -> Option<Price>,
    ) -> Result<(), V::Error> {
        let mut cheapest: HashMap<String, Price> = HashMap::new();
        for_each_occurrence(self.engine, slot.tokenizer, word, |term, bytes| {
            let Some(price) = judge(term, bytes.clone()) else { return };
            let price = Price { piece: Piece::new(bytes), ..price };
            let known = cheapest.entry_ref(term).or_insert(price);
            if price.cost < known.cost {
                *known = price;
            }
        })?;
        let is_seamless = |price: &Price| price.cost > cost::PART_BETWEEN_SEAMS;
        if word.chars().count() < SHORT_PART
            && cheapest.values().filter(|price| is_seamless(price)).count() > MAX_SHORT_PARTS
        {
            cheapest.retain(|_, price| !is_seamless(price));
        }
        // The order of the steps must not be random, and look-ups are fastest in this one.
        let mut holders: Vec<_> = cheapest.into_iter().collect();
        sort_by(&mut holders, |a, b| a.0.cmp(&b.0));
        for (text, price) in holders {
            let term = self.term(slot.tokenizer, &text)?;
            self.add_each(slot, term.map(|term| (term, price)));
        }
        Ok(())
    }
}

/// What lies between a word and the character beside it in a term. Later kinds are less clear.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    /// The term ends there, or one of the two is in a script without spaces.
    Word,
    /// There is a symbol, a change between letters and digits, or a capital after a small letter.
    Seam,
    Seamless,
}

impl Edge {
    fn between(left: &str, right: &str) -> Edge {
        let Some((left, right)) = left.chars().next_back().zip(right.chars().next()) else {
            return Edge::Word;
        };
        if is_unspaced(left) || is_unspaced(right) {
            Edge::Word
        } else if !left.is_alphanumeric()
            || !right.is_alphanumeric()
            || left.is_numeric() != right.is_numeric()
            || (left.is_lowercase() && right.is_uppercase())
        {
            Edge::Seam
        } else {
            Edge::Seamless
        }
    }
}

/// The price of reading these bytes of a term as the typed word, by the table at the top.
fn price_of(term: &str, bytes: Range<usize>, reach: Reach) -> Option<Price> {
    let before = &term[..bytes.start];
    let word = &term[bytes.clone()];
    let after = &term[bytes.end..];
    let length = word.chars().count();
    if word == term || (length < SHORTEST_BETWEEN_SEAMS && !word.contains(is_unspaced)) {
        return None;
    }
    let end = Edge::between(word, after);
    let cost = match Edge::between(before, word).max(end) {
        Edge::Word => return Some(Price::flat(RepairKind::Inside, cost::INSIDE)),
        _ if reach == Reach::WholeWords => return None,
        Edge::Seam => cost::PART_BETWEEN_SEAMS,
        Edge::Seamless if word.chars().all(char::is_numeric) => {
            let shortest = if end == Edge::Seamless {
                SHORTEST_MIDDLE_OF_NUMBER
            } else {
                SHORTEST_TAIL_OF_NUMBER
            };
            (length >= shortest).then_some(cost::PART)?
        }
        Edge::Seamless => {
            let rest = before.chars().count().max(after.chars().count());
            let is_credible =
                length > SHORTEST_REST || end != Edge::Seamless || reach == Reach::AnyParts;
            cost_of_part(length).filter(|_| rest >= SHORTEST_REST && is_credible)?
        }
    };
    Some(Price { is_guess: true, ..Price::flat(RepairKind::Part, cost) })
}

/// The cost of a part of this many letters with no seam. Each letter fewer makes a coincidence
/// likelier, so the costs are 0.8 from six letters, and 1.1, 1.4 and 1.7 for five, four and three.
fn cost_of_part(length: usize) -> Option<Cost> {
    let missing = SHORT_PART.saturating_sub(length) as Cost;
    (length >= SHORTEST_REST).then_some(cost::PART + cost::SHORTER_PART * missing)
}
