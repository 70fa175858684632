use ulev_codes::{Alphabet, Generator, MAX_LENGTH, Nfa, Relation, Table, collisions};
use ulev_core::Pattern;

use crate::{assert_refused, metric, table};

#[test]
fn lengths_do_not_mix() {
    let mut table = table("ab");
    let (two, three) = (table.all(2).unwrap(), table.empty(3).unwrap());
    let [r2, r3] = [2, 3].map(|length| table.within(length, 1, &metric("e")).unwrap());
    let mixed = "length 2 cannot be mixed with codes of length 3";
    assert_refused(table.union(two, three), mixed);
    assert_refused(table.equal(two, three), mixed);
    assert_refused(table.post(r2, three), mixed);
    assert_refused(table.join(r2, r3), mixed);
    assert_refused(Relation::from_interleaved(three), "even length, and this set has 3");
    assert_refused(table.list(2, ["ab", "aba"]), "\"aba\" has length 3, not 2");
    assert_refused(table.relation(2, [("ab", "a")]), "\"a\" has length 1, not 2");
    assert_refused(Generator::new(table, two, 1, &metric("e")).unwrap().avoid("a"), "length 1");
}

#[test]
fn tables_and_alphabets_do_not_mix() {
    let (mut ours, mut theirs, e) = (table("ab"), table("ac"), metric("e"));
    let (own, foreign) = (ours.template("a?").unwrap(), theirs.template("ac").unwrap());
    let [own_pairs, pairs] = [&mut ours, &mut theirs].map(|table| table.within(2, 1, &e).unwrap());
    let across = ours.view(own).unwrap().equals(theirs.view(foreign).unwrap());
    assert_refused(across, "\"ab\" cannot be mixed with the alphabet \"ac\"");
    assert_refused(ours.list(2, ["ac"]), "'c' is not in the alphabet \"ab\"");
    assert_refused(ours.determinize(Nfa::new([0], [1]).edge(0, 'c', 1), 1), "'c' is not in");

    let refusals = [
        ours.view(foreign).map(drop),
        ours.intersection(own, foreign).map(drop),
        ours.complement(foreign).map(drop),
        ours.equal(foreign, own).map(drop),
        ours.near(foreign, 1, &e).map(drop),
        ours.coverage(foreign, 1, &e).map(drop),
        ours.pre(own_pairs, foreign).map(drop),
        ours.project_second(pairs).map(drop),
        ours.join(own_pairs, pairs).map(drop),
        Generator::new(ours, foreign, 1, &e).map(drop),
    ];
    refusals.into_iter().for_each(|refusal| assert_refused(refusal, "another table"));
}

#[test]
fn a_metric_with_flags_or_costs_is_refused() {
    for chi in ["e,nocase", "t,noaccent", "ms,prefix", "qwerty"] {
        let (mut table, metric) = (table("ab"), metric(chi));
        let set = table.all(2).unwrap();
        assert_refused(table.near(set, 1, &metric), chi);
        assert_refused(table.within(2, 1, &metric), chi);
        assert_refused(table.coverage(set, 1, &metric), chi);
        assert_refused(collisions(&["ab"], 1, &metric), chi);
        assert_refused(Generator::new(table, set, 1, &metric), chi);
    }
}

#[test]
fn sizes_beyond_the_limits_are_refused() {
    let (mut table, e) = (table("ab"), metric("e"));
    assert_refused(Alphabet::new("".chars()), "this has 0");
    assert_refused(Alphabet::new('\u{10000}'..='\u{1ffff}'), "this has 65536");
    let pattern = Pattern::new("a", 1, &e).unwrap();
    let too_long = [
        table.all(257).map(drop),
        table.empty(257).map(drop),
        table.list(257, [""; 0]).map(drop),
        table.relation(257, [("", ""); 0]).map(drop),
        table.within(257, 1, &e).map(drop),
        table.matching(&pattern, 257).map(drop),
        table.determinize(&Nfa::new([], []), 257).map(drop),
    ];
    too_long.into_iter().for_each(|refusal| assert_refused(refusal, "over the limit of 256"));
    assert_refused(table.within(9, 5, &e), "limit of 4 edits");
    assert_refused(collisions(&["a".repeat(40)], 31, &e), "limit of 30 edits");

    let all = table.all(200).unwrap();
    assert_refused(table.coverage(all, 1, &e), "limit of 10000000 nodes");
    assert_refused(Generator::new(table, all, 0, &e), "1 or more");
}

#[test]
fn the_longest_codes_and_the_largest_alphabet_work() {
    let (mut narrow, t) = (table("ab"), metric("t"));
    let code = narrow.list(MAX_LENGTH, ["ab".repeat(MAX_LENGTH / 2)]).unwrap();
    let step = narrow.within(MAX_LENGTH, 1, &t).unwrap();
    let steps = narrow.join(step, step).unwrap();
    let (once, direct) = (narrow.near(code, 1, &t).unwrap(), narrow.post(steps, code).unwrap());
    let twice = narrow.near(once, 1, &t).unwrap();
    assert_eq!(narrow.view(once).unwrap().count(), 1 + 256 + 255);
    assert!(narrow.equal(twice, direct).unwrap());

    let mut wide = Table::new(Alphabet::new('\u{10000}'..'\u{1ffff}').unwrap());
    let code = wide.list(2, ["\u{1fffe}\u{10000}"]).unwrap();
    let near = wide.near(code, 1, &t).unwrap();
    assert_eq!(wide.view(near).unwrap().iter().count(), 1 + 2 * 65_534 + 1);
}

#[test]
fn a_refusal_leaves_the_table_as_it_was() {
    let (mut table, e) = (table("ACGT"), metric("e"));
    let codes = ["ACGTTGCAACGTGGATCCTTAAGC", "TTGACCAGTAGGCATCGATACGGA"];
    let set = table.list(24, codes).unwrap();
    let before = table.nodes();
    table.set_node_limit(2000);
    assert_refused(table.near(set, 8, &e), "limit of 2000 nodes");
    assert_refused(table.coverage(set, 8, &e), "limit of 2000 nodes");
    assert_refused(table.matching(&Pattern::new(codes[0], 8, &e).unwrap(), 24), "2000 nodes");
    assert_eq!(table.nodes(), before);

    let (again, near) = (table.list(24, codes).unwrap(), table.near(set, 1, &e).unwrap());
    assert!(table.equal(set, again).unwrap());
    assert_eq!(table.view(near).unwrap().count(), 2 * (1 + 24 * 3));
}
