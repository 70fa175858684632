//! The part of a search that holds for the whole index: the lattice, and its weights.

use std::sync::Arc;

use super::alignment::{self, Alignment};
use super::class::Class;
use super::field::{FieldPlan, field_plans};
use super::lists::TermLists;
use super::matches::Match;
use super::score::{Formula, Score, Totals};
use super::weights::{Group, Weigher};
use super::{Hit, Scan};
use crate::cost;
use crate::engine::{Postings, Repairer, Statistics, Vocabulary};
use crate::lattice::{Counter, Lattice, Price, Step, TermId, Terms};
use crate::sort::sort_by;
use crate::{Matches, Reading, Repair, RepairKind};

/// The repairs of a text, weighed by the statistics of a whole index. It is cheap to clone.
pub struct Plan<Key>(pub(super) Arc<Prepared<Key>>);

pub(super) struct Prepared<Key> {
    pub lattice: Lattice<Key>,
    /// The distinct words, those that can score the most first.
    pub groups: Vec<Group>,
    /// For each word, the index of its group.
    pub group_of: Vec<usize>,
    /// For each step, whether another typed word may need one of its tokens.
    pub is_contested: Vec<bool>,
    /// For each step, its saving for all of its words.
    pub savings: Vec<cost::Cost>,
    pub fields: Vec<FieldPlan>,
    pub formula: Formula,
    /// The worst class of documents that the settings admit.
    pub limit: Class,
    matches: Matches,
}

impl<Key> Clone for Plan<Key> {
    fn clone(&self) -> Self {
        Plan(self.0.clone())
    }
}

impl<Key> Plan<Key> {
    /// Plans the search of an engine that has to read a term's postings to count them. `lists`
    /// keeps those for the scan.
    pub(super) fn for_engine<P: Postings<Key = Key>>(
        repairer: &Repairer,
        text: &str,
        engine: &mut P,
        lists: &mut TermLists,
    ) -> Result<Self, P::Error> {
        let averages = (0..repairer.fields.len()).map(|field| engine.average_length(field));
        let averages = averages.collect::<Result<Vec<_>, _>>()?;
        let documents = engine.total_documents()?;
        let mut frequency = |engine: &mut P, terms: &Terms<Key>, term| {
            lists.document_frequency(term, terms, engine)
        };
        let counter = Counter { frequency: &mut frequency, documents, has_other_shards: false };
        Plan::new(repairer, text, engine, counter, &averages)
    }

    /// Plans the search of an index of several segments.
    pub(crate) fn for_segments<S: Statistics<Key = Key>>(
        repairer: &Repairer,
        text: &str,
        index: &mut S,
    ) -> Result<Self, S::Error> {
        let averages = (0..repairer.fields.len()).map(|field| Some(index.average_length(field)));
        let averages: Vec<_> = averages.collect();
        let documents = index.total_documents();
        let mut frequency = |index: &mut S, terms: &Terms<Key>, term| {
            let mut keys = terms.key_numbers(term).map(|key| terms.key(key));
            index.document_frequency(terms.tokenizer(term), terms.text(term), &mut keys)
        };
        let has_other_shards = index.has_other_shards();
        let counter = Counter { frequency: &mut frequency, documents, has_other_shards };
        Plan::new(repairer, text, index, counter, &averages)
    }

    /// `averages` has the average number of tokens in each field, if the engine knows it.
    fn new<V: Vocabulary<Key = Key>>(
        repairer: &Repairer,
        text: &str,
        engine: &mut V,
        counter: Counter<'_, V>,
        averages: &[Option<f32>],
    ) -> Result<Self, V::Error> {
        let mut counted = Vec::new();
        let mut frequency = |engine: &mut V, terms: &Terms<Key>, term: TermId| {
            counted.resize(terms.len(), None);
            let documents = match counted[term.index()] {
                Some(documents) => documents,
                None => (counter.frequency)(engine, terms, term)?,
            };
            counted[term.index()] = Some(documents);
            Ok(documents)
        };
        let Counter { documents, has_other_shards, .. } = counter;
        let remembering = Counter { frequency: &mut frequency, documents, has_other_shards };
        let lattice = Lattice::new(repairer, text, engine, remembering)?;
        let total = documents as f32;
        let mut holders = Vec::with_capacity(lattice.steps.len());
        let mut by_chance = Vec::with_capacity(lattice.steps.len());
        for step in &lattice.steps {
            let mut fewest = f32::INFINITY;
            let mut share = 1.0;
            for part in lattice.parts_of(step) {
                let documents = frequency(engine, &lattice.terms, part.term)? as f32;
                fewest = fewest.min(documents);
                share *= documents / total.max(1.0);
            }
            holders.push(fewest);
            by_chance.push(share * total);
        }

        let mut groups =
            Weigher { lattice: &lattice, holders: &holders, by_chance: &by_chance, total }.groups();
        let mut best = Totals::default();
        groups.iter().for_each(|group| best += &group.best());
        sort_by(&mut groups, |a, b| b.promise.total_cmp(&a.promise));

        Ok(Plan(Arc::new(Prepared {
            group_of: group_of(&lattice, &groups),
            is_contested: contested_steps(&lattice, repairer),
            savings: savings(&lattice, &groups),
            fields: field_plans(repairer, text, engine, averages)?,
            formula: Formula::new(&best),
            limit: Class::lacking(repairer.max_left_out.unwrap_or(usize::MAX)),
            matches: repairer.matches,
            groups,
            lattice,
        })))
    }

    /// Reads the postings of one segment, and starts to scan it.
    ///
    /// `engine` need only read that segment, and must skip the keys of the others.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn scan<P: Postings<Key = Key>>(&self, engine: &mut P) -> Result<Scan<Key>, P::Error> {
        Scan::new(self.clone(), TermLists::default(), engine)
    }

    /// Whether the settings ask for only the best class of documents. If so, take the least
    /// [`best_class`](Scan::best_class) of all segments, and [limit](Scan::limit_to) each to that.
    pub fn wants_best_class(&self) -> bool {
        self.0.matches == Matches::Best
    }

    /// Every repair that a hit can have.
    pub fn repairs(&self) -> Vec<Repair> {
        self.0.lattice.repairs()
    }

    /// How the text was read for a hit of this plan.
    pub fn reading(&self, hit: &Hit) -> Reading {
        let lattice = &self.0.lattice;
        let used = alignment::tokenizers_of(&hit.matches);
        let mut matches = hit.matches.iter().peekable();
        let mut repairs = Vec::new();
        let mut word = 0;
        while word < lattice.typed.words.len() {
            let found = matches.next_if(|found| found.words().start == word);
            let step = found.and_then(|found| lattice.steps.get(found.step as usize));
            let step = match found.zip(step) {
                Some((found, step)) => Step { words: found.words(), ..step.clone() },
                None => {
                    let price = match lattice.typed.words[word].dropped_by & used {
                        0 => Price::flat(RepairKind::LeftOut, cost::LEFT_OUT),
                        _ => Price::flat(RepairKind::Ignored, 0),
                    };
                    Step { words: word..word + 1, tokenizer: 0, parts: 0..0, price }
                }
            };
            let field = found.map(|found| found.field as usize);
            repairs.push(Repair { field, ..lattice.repair(&step) });
            word = step.words.end;
        }
        Reading { cost: hit.cost(), repairs }
    }
}

impl<Key> Prepared<Key> {
    /// Scores a document by its reading, which may answer fewer words than its totals promised.
    pub fn score_aligned(&self, totals: &Totals, alignment: &Alignment<'_>) -> Score {
        let mut settled = *totals;
        if totals.is_contested {
            let saving = alignment.matches.iter().map(|found| self.savings[found.step as usize]);
            settled.saving = totals.saving.min(saving.sum());
            settled.exact = if alignment.cost == 0 { totals.exact } else { 0 };
            settled.whole_fields = if alignment.left_out == 0 { totals.whole_fields } else { 0 };
        }
        if !alignment.matches.is_sorted_by(Match::is_followed_by) {
            // `york new` is not the query `new york`, where positions can tell.
            for field in self.fields.iter().filter(|field| field.has_positions) {
                settled.whole_fields &= !field.whole_bit;
            }
        }
        self.formula.score(&settled, self.together(alignment.matches).min(totals.most_together()))
    }

    /// What the words of a reading earn by standing together. Those of one step, such as a join,
    /// do.
    fn together(&self, matches: &[Match]) -> f32 {
        let link = |word: usize| self.groups[self.group_of[word]].link;
        let pair = |first: usize, second: usize| link(first).min(link(second));
        let inner_words = matches.iter().flat_map(|found| found.words().skip(1));
        let within: f32 = inner_words.map(|word| pair(word - 1, word)).sum();
        let neighbours = matches.windows(2).filter(|both| both[0].is_followed_by(&both[1]));
        let between = neighbours.map(|both| pair(both[0].words().end - 1, both[1].words().start));
        within + between.sum::<f32>()
    }
}

fn group_of<Key>(lattice: &Lattice<Key>, groups: &[Group]) -> Vec<usize> {
    let mut group_of = vec![0; lattice.typed.words.len()];
    for (number, group) in groups.iter().enumerate() {
        group.words.iter().for_each(|&word| group_of[word] = number);
    }
    group_of
}

fn savings<Key>(lattice: &Lattice<Key>, groups: &[Group]) -> Vec<cost::Cost> {
    let mut savings = vec![0; lattice.steps.len()];
    for group in groups {
        for choice in &group.choices {
            let words = &lattice.typed.words[lattice.steps[choice.step].words.clone()];
            let covered = words.iter().filter(|word| word.original == group.words[0]).count();
            savings[choice.step] += choice.saving * covered as cost::Cost;
        }
    }
    savings
}

/// Finds the steps whose tokens another typed word may need.
///
/// Those are the steps over several words, of a repeated word, or with a term that a step of
/// another word has too. If the fields disagree about a stop word, what a document lacks depends on
/// the fields that its reading uses, and then every step needs an alignment.
fn contested_steps<Key>(lattice: &Lattice<Key>, repairer: &Repairer) -> Vec<bool> {
    let words = &lattice.typed.words;
    let tokenizers = repairer.term_kinds.len() as u32;
    let is_disputed = |dropped_by: u64| (1..tokenizers).contains(&dropped_by.count_ones());
    if words.iter().any(|word| is_disputed(word.dropped_by)) {
        return vec![true; lattice.steps.len()];
    }
    let mut is_repeated = vec![false; words.len()];
    for (number, word) in words.iter().enumerate() {
        is_repeated[word.original] |= word.original != number;
    }
    let mut first_user = vec![None; lattice.terms.len()];
    let mut is_shared = vec![false; lattice.terms.len()];
    for step in lattice.word_steps() {
        for term in lattice.parts_of(step).iter().map(|part| part.term.index()) {
            is_shared[term] |=
                *first_user[term].get_or_insert(step.words.start) != step.words.start;
        }
    }
    let is_contested = |step: &Step| {
        step.words.len() > 1
            || is_repeated[step.words.start]
            || lattice.parts_of(step).iter().any(|part| is_shared[part.term.index()])
    };
    lattice.word_steps().iter().map(is_contested).collect()
}
