//! Every operation against brute force, on universes small enough to list.

mod construct;
mod design;
mod filter;
mod limits;
mod near;
mod relations;
mod sets;

use std::collections::BTreeSet;

use fastrand::Rng;
use ulev_codes::{Alphabet, Error, Set, Table};
use ulev_core::Metric;

type Strings = BTreeSet<String>;

/// The metrics that apply to codes.
const BASES: [&str; 4] = ["e", "t", "ms", "hamming"];

/// Alphabets, each with the longest codes whose universe is still small.
const ALPHABETS: [(&str, usize); 6] =
    [("x", 4), ("01", 7), ("abc", 4), ("ACGT", 3), ("aя寿😀", 3), ("0123456", 2)];

/// All the strings of one length, and a table for sets of them.
struct Universe {
    rng: Rng,
    characters: Vec<char>,
    length: usize,
    strings: Vec<String>,
    table: Table,
}

impl Universe {
    fn new(alphabet: &str, length: usize, seed: u64) -> Universe {
        let mut strings = ulev_oracle::all_words(alphabet, length);
        strings.retain(|string| string.chars().count() == length);
        let (rng, characters) = (Rng::with_seed(seed), alphabet.chars().collect());
        Universe { rng, characters, length, strings, table: table(alphabet) }
    }

    /// Every alphabet at every length, `rounds` times with different seeds.
    fn all(rounds: u64) -> impl Iterator<Item = Universe> {
        let shapes = ALPHABETS.iter().flat_map(|&(a, longest)| (0..=longest).map(move |n| (a, n)));
        let repeated = (0..rounds).flat_map(move |_| shapes.clone());
        repeated.zip(0..).map(|((alphabet, length), seed)| Universe::new(alphabet, length, seed))
    }

    fn filter(&self, keep: impl Fn(&String) -> bool) -> Strings {
        self.strings.iter().filter(|string| keep(string)).cloned().collect()
    }

    /// Random strings, from none to all. Some places may not matter, so that nodes are skipped.
    fn sample(&mut self) -> Strings {
        let density = [0.0, 0.03, 0.03, 0.1, 0.1, 0.5, 0.9, 1.0][self.rng.usize(..8)];
        let matters: Vec<bool> = (0..self.length).map(|_| self.rng.u8(..4) > 0).collect();
        let key = |string: &String| -> String {
            string.chars().zip(&matters).filter(|(_, matters)| **matters).map(|(c, _)| c).collect()
        };
        let mut keys: Strings = self.strings.iter().map(key).collect();
        keys.retain(|_| self.rng.f64() < density);
        self.filter(|string| keys.contains(&key(string)))
    }

    fn set(&mut self) -> (Set, Strings) {
        let strings = self.sample();
        (self.table.list(self.length, &strings).unwrap(), strings)
    }

    /// Checks everything that can be read from a set, and that it has its one minimal form.
    #[track_caller]
    fn assert_holds(&mut self, set: Set, expected: &Strings) {
        let view = self.table.view(set).unwrap();
        assert_eq!(Vec::from_iter(view.iter()), Vec::from_iter(expected.iter().cloned()));
        assert_eq!(view.count(), expected.len() as u128);
        assert_eq!(view.is_empty(), expected.is_empty());
        assert_eq!(view.is_universal(), expected.len() == self.strings.len());
        assert_eq!(&self.filter(|string| view.contains(string)), expected);
        let listed = self.table.list(self.length, expected).unwrap();
        assert!(self.table.equal(set, listed).unwrap());
    }
}

fn table(alphabet: &str) -> Table {
    Table::new(Alphabet::new(alphabet.chars()).unwrap())
}

fn metric(chi: &str) -> Metric {
    chi.parse().unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, part: &str) {
    let message = result.err().expect("a refusal").to_string();
    assert!(message.contains(part), "{message}");
}
