use fst::{Automaton, IntoStreamer};
use ulev_core::Pattern;
use ulev_oracle::{all_words, distance};

use crate::{Universe, metric};

#[test]
fn a_set_filters_an_fst_alone_or_with_a_pattern() {
    for mut u in Universe::all(3) {
        // Keys of other lengths and characters, and keys that end inside a character.
        let alphabet = String::from_iter(u.characters.iter().chain(&['ю']));
        let words = all_words(&alphabet, u.length + 1).into_iter().map(String::into_bytes);
        let mut keys: Vec<_> = words.flat_map(|w| [[&w[..], b"\xf0\x9f"].concat(), w]).collect();
        keys.extend(u.strings.iter().map(|string| [b"\xff", string.as_bytes()].concat()));
        keys.extend(u.strings.iter().map(|string| [b"\xd1", string.as_bytes()].concat()));
        keys.sort();
        let keys = fst::Set::from_iter(keys).unwrap();

        let (set, codes) = u.set();
        let view = u.table.view(set).unwrap();
        let found = keys.search(view).into_stream().into_strs().unwrap();
        assert_eq!(found, Vec::from_iter(codes.iter().cloned()));

        let typed = &u.strings[u.rng.usize(..u.strings.len())];
        let pattern = Pattern::new(typed, 1, &metric("t")).unwrap();
        let found = keys.search(view.intersection(&pattern)).into_stream().into_strs().unwrap();
        assert_eq!(
            found,
            Vec::from_iter(codes.into_iter().filter(|c| distance(c, typed, "t") <= 1))
        );
    }
}
