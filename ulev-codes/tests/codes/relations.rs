use std::collections::BTreeSet;

use ulev_codes::Relation;
use ulev_oracle::distance;

use crate::{BASES, Strings, Universe, metric};

type Pairs = BTreeSet<(String, String)>;

impl Universe {
    /// A few rectangles, in which some places do not matter, and a few single pairs.
    fn relation(&mut self) -> (Relation, Pairs) {
        let mut pairs = Pairs::new();
        for _ in 0..self.rng.usize(..3) {
            let (firsts, seconds) = (self.sample(), self.sample());
            pairs
                .extend(firsts.iter().flat_map(|a| seconds.iter().map(|b| (a.clone(), b.clone()))));
        }
        for _ in 0..self.rng.usize(..3) * 10 {
            let pair = [(); 2].map(|()| self.strings[self.rng.usize(..self.strings.len())].clone());
            pairs.insert(pair.into());
        }
        (self.table.relation(self.length, pairs.iter().cloned()).unwrap(), pairs)
    }

    #[track_caller]
    fn assert_relates(&mut self, relation: Relation, expected: &Pairs) {
        let apart = |both: String| {
            let side = |start| both.chars().skip(start).step_by(2).collect::<String>();
            (side(0), side(1))
        };
        let found = self.table.view(relation.interleaved()).unwrap().iter().map(apart);
        assert_eq!(&found.collect::<Pairs>(), expected);
        let listed = self.table.relation(self.length, expected.iter().cloned()).unwrap();
        assert!(self.table.equal(relation.interleaved(), listed.interleaved()).unwrap());
    }

    fn pairs(&self, keep: impl Fn(&String, &String) -> bool) -> Pairs {
        let all = self.strings.iter().flat_map(|a| self.strings.iter().map(move |b| (a, b)));
        all.filter(|(a, b)| keep(a, b)).map(|(a, b)| (a.clone(), b.clone())).collect()
    }
}

fn small_universes() -> impl Iterator<Item = Universe> {
    Universe::all(12).filter(|u| u.strings.len() <= 32)
}

#[test]
fn images_and_projections_are_those_of_the_pairs() {
    for mut u in small_universes() {
        let ((relation, pairs), (set, codes)) = (u.relation(), u.set());
        let from = |keep: &dyn Fn(&String) -> bool| -> Strings {
            pairs.iter().filter(|(a, _)| keep(a)).map(|(_, b)| b.clone()).collect()
        };
        let to = |keep: &dyn Fn(&String) -> bool| -> Strings {
            pairs.iter().filter(|(_, b)| keep(b)).map(|(a, _)| a.clone()).collect()
        };
        let results = [
            (u.table.pre(relation, set), to(&|b| codes.contains(b))),
            (u.table.post(relation, set), from(&|a| codes.contains(a))),
            (u.table.project_first(relation), to(&|_| true)),
            (u.table.project_second(relation), from(&|_| true)),
        ];
        for (found, expected) in results {
            u.assert_holds(found.unwrap(), &expected);
        }
    }
}

#[test]
fn relations_join_and_combine_as_their_pairs_do() {
    for mut u in small_universes() {
        let ((r, in_r), (s, in_s)) = (u.relation(), u.relation());
        let onward = |b| in_s.iter().filter(move |(from, _)| from == b).map(|(_, c)| c.clone());
        let expected = in_r.iter().flat_map(|(a, b)| onward(b).map(|c| (a.clone(), c))).collect();
        let joined = u.table.join(r, s).unwrap();
        u.assert_relates(joined, &expected);

        let either = u.table.union(r.interleaved(), s.interleaved()).unwrap();
        u.assert_relates(Relation::from_interleaved(either).unwrap(), &(&in_r | &in_s));
    }
}

#[test]
fn within_relates_the_pairs_within_the_bound() {
    for (alphabet, length) in [("x", 3), ("ab", 0), ("ab", 1), ("abc", 2), ("abc", 4), ("01", 7)] {
        let mut u = Universe::new(alphabet, length, 0);
        for (chi, bound) in BASES.into_iter().flat_map(|chi| [0, 1, 2, 3, 7].map(|n| (chi, n))) {
            let relation = u.table.within(length, bound, &metric(chi)).unwrap();
            u.assert_relates(relation, &u.pairs(|a, b| distance(a, b, chi) <= bound));
        }
    }
}

#[test]
fn within_takes_the_largest_automaton_that_core_builds() {
    let mut u = Universe::new("abc", 5, 0);
    let relation = u.table.within(5, 4, &metric("e")).unwrap();
    u.assert_relates(relation, &u.pairs(|a, b| distance(a, b, "e") <= 4));
}

#[test]
fn the_image_under_within_is_the_neighbourhood() {
    let mut table = crate::table("ACGT");
    let codes = table.list(12, ["ACGTTGCAACGT", "GGATCCTTAAGC"]).unwrap();
    let family = table.template("TC?A[AC]GG??TAC").unwrap();
    let set = table.union(codes, family).unwrap();
    for (chi, bound) in [("e", 2), ("e", 3), ("t", 1), ("t", 2), ("t", 3), ("ms", 2), ("ms", 3)] {
        let relation = table.within(12, bound, &metric(chi)).unwrap();
        let near = table.near(set, bound, &metric(chi)).unwrap();
        for image in [table.post(relation, set).unwrap(), table.pre(relation, set).unwrap()] {
            assert!(table.equal(image, near).unwrap(), "{chi} {bound}");
        }
    }
}
