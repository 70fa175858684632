use ulev_oracle::distance;

use crate::{BASES, Universe, metric, table};

#[test]
fn the_neighbourhood_of_a_set_is_that_of_its_codes() {
    for mut u in Universe::all(4) {
        for chi in BASES {
            let (set, codes) = u.set();
            let least = |string| codes.iter().map(|code| distance(string, code, chi)).min();
            let distances: Vec<_> = u.strings.iter().map(|s| (s.clone(), least(s))).collect();
            for bound in [0, 1, 2, 3, 4, 5, u32::MAX] {
                let near = distances.iter().filter(|(_, d)| d.is_some_and(|d| d <= bound));
                let found = u.table.near(set, bound, &metric(chi)).unwrap();
                u.assert_holds(found, &near.map(|(string, _)| string.clone()).collect());
            }
        }
    }
}

#[test]
fn long_codes_are_near_through_insertions_and_deletions() {
    for (alphabet, length) in [("01", 11), ("abc", 7)] {
        let mut u = Universe::new(alphabet, length, 1);
        for (chi, bound) in BASES.into_iter().flat_map(|chi| (1..=6).map(move |n| (chi, n))) {
            let codes = [(); 2].map(|()| u.strings[u.rng.usize(..u.strings.len())].clone());
            let set = u.table.list(length, &codes).unwrap();
            let found = u.table.near(set, bound, &metric(chi)).unwrap();
            let expected = u.filter(|s| codes.iter().any(|code| distance(s, code, chi) <= bound));
            u.assert_holds(found, &expected);
        }
    }
}

#[test]
fn no_character_is_edited_twice() {
    // Three edits would do: swap ab, insert c between the two, and delete z.
    let mut table = table("abcxyz");
    let code = table.list(5, ["abxyz"]).unwrap();
    let near = [3, 4].map(|bound| table.near(code, bound, &metric("t")).unwrap());
    assert_eq!(near.map(|near| table.view(near).unwrap().contains("bcaxy")), [false, true]);
}

#[test]
fn a_set_too_large_to_list_has_a_neighbourhood_where_the_relation_is_refused() {
    let (mut table, t) = (table("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"), metric("t"));
    table.set_node_limit(50_000);
    crate::assert_refused(table.within(20, 3, &t), "limit of 50000 nodes");

    let parts = table.template("[A-Z]{10}[0-9]{10}").unwrap();
    let near = table.near(parts, 3, &t).unwrap();
    let near = table.view(near).unwrap();
    assert!(near.contains("1A2A3AAAAA0000000000") && near.contains("1A2AAAAAA0A000000000"));
    assert!(!near.contains("1A2A3AAAAA00000A0000"));
}
