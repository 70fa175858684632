use std::collections::BTreeSet;

use ulev_codes::Nfa;
use ulev_core::Pattern;
use ulev_oracle::{Words, distance, metrics};

use crate::{Universe, assert_refused, metric, table};

#[test]
fn an_nfa_gives_the_strings_that_it_accepts() {
    for (mut u, round) in Universe::all(20).zip(0..) {
        // Three states for each place, and in every other round edges that lead anywhere.
        let states = 3 * (u.length as u32 + 1);
        let mut edges = Vec::new();
        for _ in 0..u.rng.usize(..=4 * u.length * u.characters.len()) {
            let from = u.rng.u32(..states - 3);
            let to =
                if round % 2 == 0 { from / 3 * 3 + u.rng.u32(3..6) } else { u.rng.u32(..states) };
            edges.push((from, u.characters[u.rng.usize(..u.characters.len())], to));
        }
        let (initial, accepting) = ([0, 1], [states - 1, states - 2]);
        let mut nfa = Nfa::new(initial, accepting);
        for &(from, character, to) in &edges {
            nfa.edge(from, character, to);
        }
        let expected = u.filter(|string| {
            let reached = string.chars().fold(BTreeSet::from(initial), |at, c| {
                edges.iter().filter(|e| at.contains(&e.0) && e.1 == c).map(|e| e.2).collect()
            });
            accepting.iter().any(|state| reached.contains(state))
        });
        let set = u.table.determinize(&nfa, u.length).unwrap();
        u.assert_holds(set, &expected);
    }
}

#[test]
fn a_template_gives_the_strings_that_fit_it() {
    for mut u in Universe::all(20) {
        let (mut template, mut places) = (String::new(), Vec::<Vec<char>>::new());
        while places.len() < u.length {
            let mut pair = [(); 2].map(|()| u.characters[u.rng.usize(..u.characters.len())]);
            pair.sort_unstable();
            let [a, b] = pair;
            let those =
                |keep: &dyn Fn(&char) -> bool| u.characters.iter().copied().filter(keep).collect();
            let (part, allowed): (_, Vec<char>) = match u.rng.u8(..6) {
                0 => (format!("{a}"), vec![a]),
                1 => (format!("\\{a}"), vec![a]),
                2 => (format!("[{b}{a}]"), vec![a, b]),
                3 => (format!("[{a}-{b}]"), those(&|c| (a..=b).contains(c))),
                4 if u.characters.len() > 1 => (format!("[^{a}]"), those(&|&c| c != a)),
                _ => ("?".into(), u.characters.clone()),
            };
            let times = u.rng.usize(..=2.min(u.length - places.len()));
            template += &if times == 1 { part } else { format!("{part}{{{times}}}") };
            places.extend(vec![allowed; times]);
        }
        let expected = u.filter(|s| s.chars().zip(&places).all(|(c, place)| place.contains(&c)));
        let set = u.table.template(&template).unwrap();
        u.assert_holds(set, &expected);
    }
}

#[test]
fn the_signs_of_a_template_can_be_characters_of_a_code() {
    let mut table = table("-?[]\\^{a");
    let set = table.template(r"\?\[\\\{-^[\]][a-]").unwrap();
    assert_eq!(Vec::from_iter(table.view(set).unwrap().iter()), [r"?[\{-^]-", r"?[\{-^]a"]);
}

#[test]
fn a_faulty_template_is_refused_with_the_reason() {
    let cases = [
        ("A[CG", "not closed"),
        ("A[C-", "not closed"),
        ("A]", "not opened"),
        ("A\\", "backslash"),
        ("[]", "allows no character"),
        ("[a-z]", "allows no character"),
        ("[^A-T]", "allows no character"),
        ("[T-A]", "backward"),
        ("{3}", "must follow"),
        ("A{2}{3}", "must follow"),
        ("A{x}", "whole number"),
        ("A{2", "whole number"),
        ("A{99999999999999999999}", "whole number"),
        ("AA{256}", "257 characters is over the limit of 256"),
        ("AN", "'N' is not in the alphabet \"ACGT\""),
        ("[AN]", "'N' is not in the alphabet"),
    ];
    for (template, reason) in cases {
        assert_refused(table("ACGT").template(template), reason);
    }
}

#[test]
fn a_pattern_gives_its_matches_under_every_metric() {
    let mut words = Words::new(4);
    for chi in metrics() {
        for (length, bound) in (0..=4).flat_map(|length| (0..=5).map(move |n| (length, n))) {
            let mut u = Universe::new("Eeé\u{301}", length, 0);
            let typed = words.word(length + 3);
            let pattern = Pattern::new(&typed, bound, &metric(&chi)).unwrap();
            let set = u.table.matching(&pattern, length).unwrap();
            u.assert_holds(set, &u.filter(|string| distance(string, &typed, &chi) <= bound));
        }
    }
}

#[test]
fn a_pattern_gives_its_matches_under_a_cost_model() {
    let mut u = Universe::new("1elmnr", 4, 0);
    for (chi, typed) in [("ocr", "mel"), ("ocr", "rnenl"), ("typo", "elmn"), ("qwerty", "merl")] {
        let pattern = Pattern::new(typed, 2, &metric(chi)).unwrap();
        let (set, expected) = (u.table.matching(&pattern, 4), u.filter(|s| pattern.is_match(s)));
        assert!(!expected.is_empty() && expected.len() < u.strings.len());
        u.assert_holds(set.unwrap(), &expected);
    }
}

#[test]
fn a_pattern_with_too_many_matches_to_list_agrees_with_the_neighbourhood() {
    let (mut table, code) = (table("0123456789ABCDEF"), "3F29A0C47E1B85D6");
    for (chi, bound) in [("e", 3), ("t", 3), ("ms", 3)] {
        let pattern = Pattern::new(code, bound, &metric(chi)).unwrap();
        let (matches, alone) =
            (table.matching(&pattern, 16).unwrap(), table.list(16, [code]).unwrap());
        let near = table.near(alone, bound, &metric(chi)).unwrap();
        assert!(table.equal(matches, near).unwrap());
        assert!(table.view(near).unwrap().count() > 1_000_000);
    }
}
