//! What each part of a reading costs.
//!
//! A word of the lexicon costs the negative logarithm of its share of all frequencies: 3 for
//! `the`, and 17 for a very rare word. The prices here are on that scale. Those of typos and splits
//! were chosen to put the right word first most often on real misspellings, by programmers and by
//! learners of English. Those of unknown words are as low as they can be without losing many of
//! these corrections.

/// A cost in nats. A reading that costs 1 less is e times as likely.
pub(super) type Nats = f64;

/// One ordinary edit of the cost model, in a word of ordinary length.
pub(super) const EDIT: Nats = 4.8;

/// In a short word an edit destroys more of the evidence, so each one also costs this, divided by
/// the characters in the word.
pub(super) const EDIT_BY_LENGTH: Nats = 17.0;

/// The least that one plain edit costs, in ordinary edits of the model. Most candidates are too
/// dear even at this price, and need not be measured.
pub(super) const LEAST_WEIGHT: f64 = 0.25;

/// Words that are two plain edits away seldom cost less than this, so they are looked for only
/// while no cheaper reading is known.
pub(super) const USUAL_AT_TWO_EDITS: Nats = 16.0;

/// What each further plain edit adds to that.
pub(super) const USUAL_PER_FURTHER_EDIT: Nats = 5.0;

/// Accents and other marks that are missing or wrong, in ordinary edits.
pub(super) const MARKS_IN_EDITS: f64 = 0.15;

/// The first letter is wrong, and has another sound too. Even poor spellers know how a word starts.
pub(super) const FIRST_LETTER: Nats = 2.8;

/// The last letter is wrong.
pub(super) const LAST_LETTER: Nats = 0.9;

/// A final `s` comes or goes, which makes another form of the word and not another spelling.
pub(super) const FINAL_S: Nats = 0.8;

/// The two words do not sound alike.
pub(super) const OTHER_SOUND: Nats = 0.9;

/// Each letter that occurs in the typed word, and nowhere in the meant one.
pub(super) const STRAY_LETTER: Nats = 1.3;

/// Each letter that occurs in the meant word, and nowhere in the typed one.
pub(super) const ABSENT_LETTER: Nats = 0.8;

/// Taken off for a word that only lacks its apostrophe. Lists that were counted by cutting text at
/// every sign give contractions far too low a frequency.
pub(super) const APOSTROPHE_DISCOUNT: Nats = 4.5;

/// Putting spaces into a run of letters, however many. Someone who has left out one space is likely
/// to leave out the next, and each further piece already pays for its word.
pub(super) const SPLIT: Nats = 2.5;

/// Lists are full of abbreviations, which fit into any run of letters by chance. So a piece of up
/// to three letters pays this share again of what it costs above [`COMMON_WORD`].
pub(super) const SHORT_PIECE_SHARE: f64 = 0.5;

/// The cost of a word that occurs about once in a thousand.
pub(super) const COMMON_WORD: Nats = 7.0;

/// The last letter of a run is a word of its own. That is far more often a stray key, or a foreign
/// ending, than `a` or `I` at the end of a phrase.
pub(super) const LAST_LETTER_APART: Nats = 4.0;

/// Each space that is taken out.
pub(super) const JOIN: Nats = 4.0;

/// A typo beside a split or a join, on top of both.
pub(super) const SECOND_MISTAKE: Nats = 3.0;

/// A reading with a typo beside a split or a join seldom costs less than this, so it is looked for
/// only while no cheaper one is known.
pub(super) const USUAL_WITH_SECOND_MISTAKE: Nats = 22.0;

/// Leaving an unknown word as it is, before its letters are paid for.
pub(super) const UNKNOWN: Nats = 8.5;

/// An unknown word pays this share of what its [letters](super::letters) cost.
pub(super) const LETTER_SHARE: f64 = 0.9;

/// No letter of an unknown word costs more than this many times the average. Otherwise almost any
/// word would be a likelier reading than a string such as `nginx`.
pub(super) const DEAREST_LETTER: f64 = 1.5;

/// Taken off an unknown word that starts a sentence with a capital, or is part of a compound.
pub(super) const PERHAPS_NAME_DISCOUNT: Nats = 3.0;

/// Taken off an unknown word that has a capital within a sentence, or is all in capitals.
pub(super) const NAME_DISCOUNT: Nats = 6.0;

/// Taken off an unknown word of a few capitals or a few consonants, such as `GPL` or `http`.
pub(super) const ACRONYM_DISCOUNT: Nats = 8.5;

/// Making a new word from a prefix and a known word, as in `sublicense`, on top of that word.
pub(super) const DERIVATION: Nats = 8.0;

/// How much dearer than a change its alternatives may be.
pub(super) const ALTERNATIVES_WITHIN: Nats = 10.0;
