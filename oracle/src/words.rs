//! Words to test with: all the short ones, and seeded random ones.

use fastrand::Rng;

/// The pieces that random words are made of. Each set is small, so that words come close.
pub const ALPHABETS: [&[&[u8]]; 7] = [
    &[b"a", b"b", b"c"],
    &[b"a", b"b", b"A", b"B", b"z", b"Z", b"@", b"[", b"\0", b"e", b"f", b"g"],
    &["д".as_bytes(), "Д".as_bytes(), "и".as_bytes(), "й".as_bytes(), "я".as_bytes()],
    &["寿".as_bytes(), "司".as_bytes(), "对".as_bytes(), "😀".as_bytes(), "😁".as_bytes(), b"a"],
    // Accents in both forms, and the Kelvin sign, which folds to a shorter character.
    &[
        b"e",
        b"E",
        "é".as_bytes(),
        "É".as_bytes(),
        "\u{301}".as_bytes(),
        b"k",
        "\u{212a}".as_bytes(),
    ],
    // Bytes that join into characters, break off, or are never valid.
    &[b"a", b"\xc3", b"\xa9", b"\xe0", b"\xed", b"\xf0", b"\x9f", b"\x80", b"\xcc", b"\xff"],
    // Characters that `fold` turns into one, two, three, four or none.
    &[
        b"s",
        b"i",
        b"F",
        "ı".as_bytes(),
        "ß".as_bytes(),
        "ﬃ".as_bytes(),
        "Ⅷ".as_bytes(),
        "\u{64e}".as_bytes(),
    ],
];

/// Every word over `alphabet` of up to `longest` characters, shortest first.
pub fn all_words(alphabet: &str, longest: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut start = 0;
    for _ in 0..longest {
        let end = words.len();
        for index in start..end {
            let stem = words[index].clone();
            words.extend(alphabet.chars().map(|c| format!("{stem}{c}")));
        }
        start = end;
    }
    words
}

/// A seeded source of words over an alphabet.
pub struct Words<'a> {
    /// For the other choices of a test.
    pub rng: Rng,
    alphabet: &'a [&'a [u8]],
}

impl<'a> Words<'a> {
    /// The seed also picks one of the [`ALPHABETS`].
    pub fn new(seed: u64) -> Self {
        Words::over(ALPHABETS[seed as usize % ALPHABETS.len()], seed)
    }

    /// Words of the given pieces.
    pub fn over(alphabet: &'a [&'a [u8]], seed: u64) -> Self {
        Words { rng: Rng::with_seed(seed), alphabet }
    }

    fn piece(&mut self) -> &'a [u8] {
        self.alphabet[self.rng.usize(..self.alphabet.len())]
    }

    /// A word of up to `longest` pieces.
    pub fn word(&mut self, longest: usize) -> Vec<u8> {
        (0..self.rng.usize(..=longest)).flat_map(|_| self.piece()).copied().collect()
    }

    /// Up to `count` distinct words, sorted.
    pub fn dictionary(&mut self, count: usize, longest: usize) -> Vec<Vec<u8>> {
        let mut words: Vec<_> = (0..count).map(|_| self.word(longest)).collect();
        words.sort();
        words.dedup();
        words
    }

    /// `word` after up to `most` random edits of every kind.
    pub fn edited(&mut self, word: &[u8], most: u32) -> Vec<u8> {
        // Split into characters: a UTF-8 continuation byte stays with the byte before it.
        let mut pieces: Vec<&[u8]> = word.chunk_by(|_, next| next & 0xc0 == 0x80).collect();
        for _ in 0..self.rng.u32(..=most) {
            let start = self.rng.usize(..=pieces.len());
            let (removed, added) =
                [(0, 1), (1, 0), (1, 1), (2, 1), (1, 2), (2, 2)][self.rng.usize(..6)];
            let end = pieces.len().min(start + removed);
            if removed == 2 && added == 2 {
                pieces[start..end].reverse();
            } else {
                let new: Vec<_> = (0..added).map(|_| self.piece()).collect();
                pieces.splice(start..end, new);
            }
        }
        pieces.concat()
    }
}
