use std::collections::HashMap;

use ulev_core::universal::{Edits, UniversalAutomaton};
use ulev_oracle::{all_words, distance};

const EDITS: [(Edits, &str); 3] =
    [(Edits::Levenshtein, "e"), (Edits::Transposition, "t"), (Edits::MergeSplit, "ms")];

#[test]
fn the_sizes_are_those_of_the_thesis_and_minimal() {
    let sizes = [
        [(8, 6, 163), (50, 40, 5_073), (322, 280, 144_133)],
        [(9, 7, 187), (66, 54, 6_805), (508, 448, 229_025)],
        [(9, 8, 197), (76, 75, 8_307), (676, 725, 317_039)],
    ];
    for ((edits, _), sizes) in EDITS.into_iter().zip(sizes) {
        for (bound, expected) in (1..).zip(sizes) {
            let automaton = UniversalAutomaton::new(edits, bound).unwrap();
            let states = automaton.states();
            let finals = states.iter().filter(|state| state.distance().is_some()).count();
            assert_eq!((states.len() - finals, finals, automaton.transitions().len()), expected);
            assert_eq!(distinguishable_states(&automaton), states.len(), "{edits:?} {bound}");
        }
    }
}

/// Moore's partition refinement, from final against not final.
fn distinguishable_states(automaton: &UniversalAutomaton) -> usize {
    let is_final = automaton.states().iter().map(|state| state.distance().is_some());
    let mut classes: Vec<usize> = is_final.map(usize::from).collect();
    let mut count = 0;
    loop {
        let mut signatures: Vec<_> = classes.iter().map(|&class| (class, Vec::new())).collect();
        for edge in automaton.transitions() {
            signatures[edge.from as usize].1.push((edge.vector, classes[edge.to as usize]));
        }
        let mut ids = HashMap::new();
        for (class, signature) in classes.iter_mut().zip(signatures) {
            let fresh = ids.len();
            *class = *ids.entry(signature).or_insert(fresh);
        }
        if std::mem::replace(&mut count, ids.len()) == ids.len() {
            return count;
        }
    }
}

#[test]
fn the_automata_give_the_distance() {
    let words = all_words("abc", 4);
    for (edits, chi) in EDITS.into_iter().chain([(Edits::Hamming, "hamming")]) {
        for n in 0..=3 {
            let automaton = UniversalAutomaton::new(edits, n as u32).unwrap();
            let edges = automaton.transitions().iter();
            let next: HashMap<_, _> =
                edges.map(|e| ((e.from, e.vector.to_string()), e.to)).collect();
            for typed in &words {
                let padded = format!("{}{typed}", "$".repeat(n));
                // The automaton of the thesis is not defined for the empty input.
                for word in &words[1..] {
                    let end = word.chars().enumerate().try_fold(0, |state, (i, c)| {
                        let window = padded.chars().skip(i).take(2 * n + 2);
                        let vector = window.map(|other| if other == c { '1' } else { '0' });
                        next.get(&(state, vector.collect())).copied()
                    });
                    let found = end.and_then(|end| automaton.states()[end as usize].distance());
                    let expected = Some(distance(word, typed, chi)).filter(|&d| d <= n as u32);
                    assert_eq!(found, expected, "{word} {typed} {n} {chi}");
                }
            }
        }
    }
}

#[test]
fn a_bound_too_large_to_build_is_refused() {
    let error = UniversalAutomaton::new(Edits::Levenshtein, 5).unwrap_err();
    assert_eq!(error.to_string(), "distance 5 is over the limit of 4 edits");
}
