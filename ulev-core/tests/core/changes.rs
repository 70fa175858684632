//! A lexicon that is being changed, against a plain map of the same words.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ulev_core::{Lexicon, WordId};
use ulev_oracle::{Words, metrics, search};

use crate::lexicon::shapes;
use crate::metric;
use crate::saved::bytes;

/// A lexicon, and what it should hold.
struct Mirror {
    lexicon: Lexicon,
    /// The id and the frequency of each word.
    words: BTreeMap<Vec<u8>, (usize, u64)>,
    removed: Vec<WordId>,
}

impl Mirror {
    fn new(words: &[Vec<u8>]) -> Mirror {
        let entries = words.iter().cloned().zip((0..).map(|id| (id, 1)));
        Mirror { lexicon: Lexicon::new(words).unwrap(), words: entries.collect(), removed: vec![] }
    }

    /// Makes a random change to `word`, and checks what it returns.
    fn change(&mut self, word: &[u8], rng: &mut fastrand::Rng) {
        let frequency = [0, 1, 1, 2, 300, u64::MAX][rng.usize(..6)];
        match rng.usize(..5) {
            0 => {
                let id = self.lexicon.remove(word);
                assert_eq!(id.map(WordId::index), self.words.remove(word).map(|(id, _)| id));
                self.removed.extend(id);
            }
            1 => {
                let old = self.words.get_mut(word).map(|(_, f)| std::mem::replace(f, frequency));
                assert_eq!(self.lexicon.set_frequency(word, frequency), old);
            }
            _ => {
                let next_id = self.words.len() + self.removed.len();
                let (id, total) = self.words.entry(word.into()).or_insert((next_id, 0));
                *total = total.saturating_add(frequency);
                assert_eq!(self.lexicon.insert(word, frequency).unwrap().index(), *id);
            }
        }
        let stored = self.lexicon.id(word).map(WordId::index).zip(self.lexicon.frequency(word));
        assert_eq!(stored, self.words.get(word).copied());
    }

    fn check_contents(&self) {
        let mut by_id: Vec<_> = self.words.iter().map(|(w, &(id, f))| (id, &w[..], f)).collect();
        by_id.sort();
        assert_eq!(self.lexicon.iter().len(), by_id.len());
        assert!(
            self.lexicon.iter().eq(by_id.iter().map(|&(_, word, frequency)| (word, frequency)))
        );
        assert!(self.removed.iter().all(|&id| self.lexicon.word(id).is_none()));
    }

    fn check_search(&self, typed: &[u8], chi: &str) {
        let words: Vec<_> = self.words.keys().cloned().collect();
        let describe = |(word, distance): (Vec<u8>, u32)| {
            let (id, frequency) = self.words[&word];
            (distance, Reverse(frequency), word, id)
        };
        let mut ranked: Vec<_> = search(&words, typed, 8, chi).into_iter().map(describe).collect();
        ranked.sort();
        for bound in [0, 1, 2, 3, 5, 8] {
            let expected = &ranked[..ranked.partition_point(|found| found.0 <= bound)];
            for k in [1, 5, usize::MAX] {
                let hits = self.lexicon.best(typed, k, bound, &metric(chi)).unwrap();
                let hits = hits.iter().map(|hit| {
                    let distance = hit.distance.floor() as u32;
                    (distance, Reverse(hit.frequency), hit.word.to_vec(), hit.id.index())
                });
                let (hits, typed) = (hits.collect::<Vec<_>>(), typed.escape_ascii());
                assert_eq!(hits, expected[..k.min(expected.len())], "{typed} {bound} {chi} {k}");
            }
        }
    }

    /// Changes the given words at random, which makes the lexicon compact itself several times.
    fn churn(&mut self, pool: &[Vec<u8>], source: &mut Words) {
        let mut metrics = metrics();
        source.rng.shuffle(&mut metrics);
        for (round, chi) in metrics.iter().enumerate() {
            for _ in 0..pool.len() / 20 {
                self.change(&pool[source.rng.usize(..pool.len())], &mut source.rng);
            }
            let word = &pool[source.rng.usize(..pool.len())];
            self.check_search(&source.edited(word, 2), chi);
            self.check_contents();
            if round == metrics.len() / 2 {
                self.lexicon = Lexicon::in_place(bytes(&self.lexicon)).unwrap();
            }
        }
    }
}

#[test]
fn random_changes_in_every_alphabet() {
    for seed in 0..8 {
        let mut source = Words::new(seed);
        let mut pool = source.dictionary(1200, 9);
        source.rng.shuffle(&mut pool);
        Mirror::new(&pool[..pool.len() * (seed as usize % 3) / 2]).churn(&pool, &mut source);
    }
}

/// The index is large enough that the tries of the changed words grow deep before they are merged.
#[test]
fn random_changes_to_entries_that_share_their_start_and_end() {
    let mut source = Words::new(0);
    let pool = shapes(&mut source.rng, 900);
    let others: Vec<_> = (0..5000).map(|number| number.to_string().into_bytes()).collect();
    Mirror::new(&others).churn(&pool, &mut source);
}

/// All spellings of a word in either case have the same key, so that no trie can part them.
#[test]
fn many_inserted_words_with_one_key() {
    let (mut mirror, mut rng) = (Mirror::new(&[]), fastrand::Rng::with_seed(1));
    for capitals in 0..250 {
        let word: Vec<u8> = (0..8).map(|at| b'a' + at - 32 * (capitals >> at & 1)).collect();
        mirror.change(&word, &mut rng);
    }
    for chi in ["e", "t,nocase", "e,prefix", "ms,nocase,prefix"] {
        mirror.check_search(b"abcDefgh", chi);
    }
}

#[test]
fn cost_models_see_changes_as_a_new_lexicon_would() {
    let mut source = Words::new(1);
    let pool = source.dictionary(400, 7);
    let mut mirror = Mirror::new(&pool[..200]);
    pool.iter().step_by(2).for_each(|word| mirror.change(word, &mut source.rng));
    let mut compacted = mirror.lexicon.clone();
    compacted.compact();
    for (typed, chi) in
        pool.iter().step_by(7).zip(["typo", "ocr,prefix", "qwerty,fold"].iter().cycle())
    {
        let [ours, theirs] = [&mirror.lexicon, &compacted].map(|lexicon| {
            (
                lexicon.search(typed, 1, &metric(chi)).unwrap(),
                lexicon.suggest(typed, 4, &metric(chi)).unwrap(),
            )
        });
        assert_eq!(ours, theirs);
    }
}

#[test]
fn changing_the_same_words_over_and_over_takes_no_more_memory() {
    let mut lexicon = Lexicon::new(["hello", "world"]).unwrap();
    let mut memory_after_a_round = || {
        for frequency in 0..1000 {
            lexicon.set_frequency("hello", frequency).unwrap();
            lexicon.insert("help", 1).unwrap();
            lexicon.remove("help").unwrap();
        }
        lexicon.memory_usage()
    };
    assert_eq!(memory_after_a_round(), memory_after_a_round());
}

#[test]
fn a_refused_word_changes_nothing() {
    let mut lexicon = Lexicon::new(["hello"]).unwrap();
    let refusal = lexicon.insert("a".repeat((1 << 20) + 1), 1).unwrap_err().to_string();
    assert!(refusal.ends_with("over a lexicon's limit of 1048576"), "{refusal}");
    assert_eq!((lexicon.insert("world", 1).unwrap().index(), lexicon.len()), (1, 2));
}
