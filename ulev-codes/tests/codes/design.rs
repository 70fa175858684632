use std::collections::BTreeMap;

use ulev_codes::{Generator, Sample, collisions, sample_collisions};
use ulev_oracle::distance;

use crate::{BASES, Universe, assert_refused, metric, table};

fn generator(alphabet: &str, template: &str, distance: u32, limit: usize) -> Generator {
    let mut table = table(alphabet);
    table.set_node_limit(limit);
    let candidates = table.template(template).unwrap();
    Generator::new(table, candidates, distance, &metric("e")).unwrap()
}

#[test]
fn collisions_are_the_pairs_within_the_bound() {
    for (mut u, round) in Universe::all(6).zip(0..) {
        let (chi, bound) = (BASES[round % BASES.len()], [0, 1, 1, 2, 2, 3, 40][u.rng.usize(..7)]);
        let codes = u.sample();
        let pairs = codes.iter().flat_map(|a| codes.iter().map(move |b| (&**a, &**b)));
        let pairs = pairs.filter(|(a, b)| a < b).map(|(a, b)| (a, b, distance(a, b, chi)));
        let expected: Vec<_> = pairs.filter(|pair| pair.2 <= bound).collect();

        let mut list: Vec<_> = codes.iter().chain(codes.iter().take(3)).collect();
        u.rng.shuffle(&mut list);
        let found = collisions(&list, bound, &metric(chi)).unwrap();
        let found = found.map(|pair| (pair.first, pair.second, pair.distance.floor() as u32));
        assert_eq!(Vec::from_iter(found), expected);
    }
}

#[test]
fn coverage_counts_the_codes_near_each_string() {
    for (mut u, round) in Universe::all(9).zip(0..) {
        let (chi, bound) = (BASES[round % BASES.len()], u.rng.u32(..4));
        let (set, codes) = u.set();
        let near =
            |s: &String| codes.iter().filter(|c| distance(s, c, chi) <= bound).take(2).count();
        let [free, correctable, ambiguous] = [0, 1, 2].map(|n| u.filter(|s| near(s) == n));

        // Under a low limit, garbage is collected all along.
        u.table.set_node_limit(if round % 2 == 0 { 1000 } else { 1 << 20 });
        let coverage = u.table.coverage(set, bound, &metric(chi)).unwrap();
        assert_eq!(coverage.free, free.len() as u128);
        assert_eq!(coverage.correctable, correctable.len() as u128);
        assert_eq!(coverage.ambiguous, ambiguous.len() as u128);
        u.assert_holds(coverage.near_several, &ambiguous);
        u.assert_holds(coverage.near_any, &(&correctable | &ambiguous));
        u.assert_holds(set, &codes);
    }
}

#[test]
fn generated_codes_keep_their_distance_until_none_is_left() {
    for (mut u, round) in Universe::all(9).zip(0..) {
        let (chi, apart) = (BASES[round % BASES.len()], u.rng.u32(1..=5));
        let (set, candidates) = u.set();
        let mut taken: Vec<_> = u.sample().into_iter().take(2).collect();
        let generator = Generator::new(u.table, set, apart, &metric(chi)).unwrap();
        let mut generator = generator.with_seed(round as u64);
        taken.iter().for_each(|code| generator.avoid(code).unwrap());

        let fits =
            |code: &str, taken: &[String]| taken.iter().all(|t| distance(code, t, chi) >= apart);
        for code in generator.map(Result::unwrap) {
            assert!(candidates.contains(&code) && fits(&code, &taken));
            taken.push(code);
        }
        assert!(!candidates.iter().any(|code| fits(code, &taken)));
    }
}

#[test]
fn thousands_of_codes_fill_their_universe_whatever_the_limit() {
    let fill = |limit| generator("ACGT", "?{8}", 2, limit).map(Result::unwrap).collect::<Vec<_>>();
    let codes = fill(1 << 20);
    assert!(codes.len() > 4096, "enough for several lexicons to be merged");
    assert_eq!(fill(8000), codes);

    let mut table = table("ACGT");
    let set = table.list(8, &codes).unwrap();
    let coverage = table.coverage(set, 1, &metric("e")).unwrap();
    let crowded = table.intersection(set, coverage.near_several).unwrap();
    assert_eq!(table.view(set).unwrap().count(), codes.len() as u128);
    assert!(coverage.free == 0 && table.view(crowded).unwrap().is_empty());
}

#[test]
fn distant_codes_need_no_neighbourhood() {
    let codes: Vec<_> = generator("ACGT", "?{24}", 12, 0).take(40).map(Result::unwrap).collect();
    for (index, code) in codes.iter().enumerate() {
        assert!(codes[..index].iter().all(|other| distance(code, other, "e") >= 12));
    }
}

#[test]
fn the_node_limit_ends_a_generator_with_an_error() {
    let mut generator = generator("ACGT", "?{12}", 9, 100);
    assert_refused(generator.find(Result::is_err).unwrap(), "limit of 100 nodes");
    assert!(generator.next().is_none());
}

#[test]
fn each_candidate_is_as_likely_as_any_other() {
    let mut draws = BTreeMap::<String, u32>::new();
    for seed in 0..7000 {
        let mut table = table("abc");
        let set = table.list(2, ["aa", "ab", "ac", "bb", "ca", "cb", "cc"]).unwrap();
        let generator = Generator::new(table, set, 1, &metric("e")).unwrap();
        *draws.entry(generator.with_seed(seed).next().unwrap().unwrap()).or_default() += 1;
    }
    assert!(draws.len() == 7 && draws.values().all(|n| (880..1120).contains(n)), "{draws:?}");
}

#[test]
fn a_candidate_rarer_than_any_float_is_still_drawn() {
    let alphabet: String = ('!'..='~').collect();
    let codes: Vec<_> =
        generator(&alphabet, "x{255}[yz]", 1, 1 << 20).map(Result::unwrap).collect();
    assert!(codes.len() == 2 && codes.iter().all(|code| code.starts_with(&"x".repeat(255))));
}

#[test]
fn samples_collide_in_a_shared_lane_when_both_common_starts_are_near() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (chi, bound) in BASES.into_iter().flat_map(|chi| [0, 1, 2, 40].map(|bound| (chi, bound))) {
        let mut index = || -> String {
            let length = [0, 3, 5, 5, 6, 6, 6][rng.usize(..7)];
            (0..length).map(|_| ['A', 'C', 'é'][rng.usize(..3)]).collect()
        };
        let indexes: Vec<_> = (0..60).map(|_| [index(), index()]).collect();
        let lanes = |place: usize| [&[][..], &[1], &[2], &[1, 3]][place % 4];
        let apart = |a: &String, b: &String| {
            let (a, b): (String, String) = a.chars().zip(b.chars()).unzip();
            distance(&a, &b, chi)
        };
        let mut expected = Vec::new();
        for (first, second) in (0..60).flat_map(|a| (a + 1..60).map(move |b| (a, b))) {
            let [a, b] = [&indexes[first], &indexes[second]];
            let farther = apart(&a[0], &b[0]).max(apart(&a[1], &b[1]));
            let is_in = |place, lane| lanes(place).is_empty() || lanes(place).contains(&lane);
            if farther <= bound && (1..=3).any(|lane| is_in(first, lane) && is_in(second, lane)) {
                expected.push((first, second, farther));
            }
        }

        let samples: Vec<_> = (0..60)
            .map(|at| Sample::new(&indexes[at][0]).second_index(&indexes[at][1]).lanes(lanes(at)))
            .collect();
        let found = sample_collisions(&samples, bound, &metric(chi)).unwrap();
        let found = found.map(|pair| (pair.first, pair.second, pair.distance.floor() as u32));
        assert_eq!(Vec::from_iter(found), expected, "{chi} within {bound}");
    }
    let long = "A".repeat(257);
    assert_refused(sample_collisions(&[Sample::new(&long)], 1, &metric("e")), "limit of 256");
}
