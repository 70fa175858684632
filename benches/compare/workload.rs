//! A list with its queries, and the indexes over it that several suites share.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use fastrand::Rng;
use fst::Set;
use ulev_core::Lexicon;

use crate::data::distinct;

/// Enough that the fastest rows do not run out. A debug build only checks the answers.
const SEEDED_QUERIES: usize = if cfg!(debug_assertions) { 50 } else { 20_000 };

pub struct Workload {
    pub name: String,
    /// Sorted and distinct.
    pub words: Vec<String>,
    /// For each word, its count in the list, or else 1.
    pub frequencies: Vec<u64>,
    /// Distinct and in random order, so that each chunk of them is a fair sample.
    pub queries: Vec<String>,
    pub errors: Vec<Errors>,
    /// The prefix lengths to try SymSpell with, if the user has named any.
    pub symspell_prefixes: Vec<usize>,
    lexicon: OnceCell<Lexicon>,
    set: OnceCell<Set<Vec<u8>>>,
}

/// What was typed, and what was meant.
pub type Pair = (String, String);

/// Real errors of the kind that one built-in model is for.
pub struct Errors {
    pub model: String,
    pub train: Vec<Pair>,
    pub test: Vec<Pair>,
}

impl Workload {
    /// Without `queries`, they are seeded edits of the words.
    pub fn new(name: &str, entries: BTreeMap<String, u64>, queries: Option<Vec<String>>) -> Self {
        let (words, frequencies): (Vec<_>, _) = entries.into_iter().unzip();
        let mut rng = Rng::with_seed(2);
        let seeded = || (0..SEEDED_QUERIES).map(|_| misspelt(&words, &mut rng)).collect();
        let mut queries = distinct(queries.unwrap_or_else(seeded));
        rng.shuffle(&mut queries);
        Workload {
            name: name.to_owned(),
            words,
            frequencies,
            queries,
            errors: Vec::new(),
            symspell_prefixes: Vec::new(),
            lexicon: OnceCell::new(),
            set: OnceCell::new(),
        }
    }

    /// Pronounceable words with shared endings and Zipf frequencies, much like a real list.
    pub fn generate_entries() -> BTreeMap<String, u64> {
        let parts = [
            "t s r n l d c m p b h g f v w k st pr tr ch sh j z qu",
            "e a i o u ea ou y",
            "- - - n r s l t m c",
            "- - s ed ing er ly ion es ness able",
        ]
        .map(|parts| parts.split(' ').map(|part| part.trim_matches('-')).collect::<Vec<_>>());
        let mut rng = Rng::with_seed(1);
        let mut entries = BTreeMap::new();
        while entries.len() < 80_000 {
            let syllables = [0, 1, 2].repeat(rng.usize(1..=3));
            let mut pick =
                |kind: usize| parts[kind][(rng.f64().powi(2) * parts[kind].len() as f64) as usize];
            let stem: String = syllables.into_iter().map(&mut pick).collect();
            for _ in 0..3 {
                let frequency = 1_000_000_000 / (entries.len() as u64 + 1);
                entries.entry(format!("{stem}{}", pick(3))).or_insert(frequency);
            }
        }
        entries
    }

    /// A new lexicon of the words.
    pub fn build_lexicon(&self) -> Lexicon {
        let entries = self.words.iter().zip(self.frequencies.iter().copied());
        Lexicon::with_frequencies(entries).expect("a list within the limits")
    }

    /// The lexicon of the words, which is built on first use.
    pub fn lexicon(&self) -> &Lexicon {
        self.lexicon.get_or_init(|| self.build_lexicon())
    }

    /// The FST of the words, which is built on first use.
    pub fn set(&self) -> &Set<Vec<u8>> {
        self.set.get_or_init(|| Set::from_iter(&self.words).expect("the words are sorted"))
    }

    pub fn characters(&self) -> usize {
        self.words.iter().map(|word| word.chars().count()).sum()
    }

    pub fn is_ascii(&self) -> bool {
        self.words.iter().chain(&self.queries).all(|word| word.is_ascii())
    }

    /// The largest bound worth measuring: 3, unless that many edits rewrite a word of average
    /// length, so that most of the list would match.
    pub fn largest_bound(&self) -> u32 {
        (self.characters() / self.words.len()).clamp(1, 3) as u32
    }
}

/// A random word after one or two random edits, with letters from the list.
fn misspelt(words: &[String], rng: &mut Rng) -> String {
    let random = |rng: &mut Rng| words[rng.usize(..words.len())].chars().collect::<Vec<_>>();
    let mut word = random(rng);
    for _ in 0..rng.usize(1..=2) {
        let letters = random(rng);
        let (at, letter) = (rng.usize(..word.len()), letters[rng.usize(..letters.len())]);
        match rng.u8(..4) {
            0 => word[at] = letter,
            1 if word.len() > 1 => drop(word.remove(at)),
            2 if at > 0 => word.swap(at - 1, at),
            _ => word.insert(at, letter),
        }
    }
    word.into_iter().collect()
}
