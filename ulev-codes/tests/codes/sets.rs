use crate::{Universe, table};

#[test]
fn the_algebra_is_that_of_sets() {
    for mut u in Universe::all(20) {
        let ((a, in_a), (b, in_b)) = (u.set(), u.set());
        let results = [
            (a, in_a.clone()),
            (u.table.union(a, b).unwrap(), &in_a | &in_b),
            (u.table.intersection(a, b).unwrap(), &in_a & &in_b),
            (u.table.difference(a, b).unwrap(), &in_a - &in_b),
            (u.table.difference(b, a).unwrap(), &in_b - &in_a),
            (u.table.complement(a).unwrap(), u.filter(|string| !in_a.contains(string))),
            (u.table.all(u.length).unwrap(), u.filter(|_| true)),
            (u.table.empty(u.length).unwrap(), u.filter(|_| false)),
        ];
        for (set, expected) in results {
            u.assert_holds(set, &expected);
        }
        assert_eq!(u.table.equal(a, b).unwrap(), in_a == in_b);
    }
}

#[test]
fn sets_of_two_tables_are_equal_when_their_codes_are() {
    for mut u in Universe::all(20) {
        let (set, strings) = u.set();
        let toggled = [u.strings[u.rng.usize(..u.strings.len())].clone()].into();
        let mut other = table(&String::from_iter(&u.characters));
        for theirs in [u.sample(), &strings ^ &toggled, strings.clone()] {
            let twin = other.list(u.length, &theirs).unwrap();
            let (ours, twin) = (u.table.view(set).unwrap(), other.view(twin).unwrap());
            assert_eq!(ours.equals(twin).unwrap(), strings == theirs);
            assert_eq!(twin.equals(ours).unwrap(), strings == theirs);
        }
    }
}

#[test]
fn only_the_places_that_matter_take_nodes() {
    let mut table = table("ACGT");
    let set = table.template("?{100}A?{100}[CG]?{54}").unwrap();
    assert_eq!(table.nodes(), 2);
    // 4²⁵⁴ × 2, which is 2⁵⁰⁹.
    let count = table.view(set).unwrap().count();
    assert_eq!(
        count.to_string(),
        "16759759912428246374467531247757307659349207275740491722154451804652205037591933721002342\
         87270862928461253982273310756356719235351493321243304206125760512"
    );
    assert!(count > u128::MAX && count.to_u128().is_none());
}

#[test]
fn text_of_another_length_or_alphabet_is_in_no_set() {
    let mut table = table("ab");
    let all = table.all(2).unwrap();
    let view = table.view(all).unwrap();
    assert!(view.contains("ab"));
    assert!(!["", "a", "aba", "ac", "aé"].iter().any(|text| view.contains(text)));
}
