//! Proposes readings for the words of one stretch.
//!
//! The lattice's [`Finder`] finds the terms that the words could stand for, as it does for a search
//! box. There the documents decide between them. Here there are no documents, so each step is
//! priced again, from the frequencies of its terms and a finer [likelihood](super::likelihood).
//!
//! Cheap readings are tried first. The costlier kinds take the longest to find, so each is skipped
//! if a known reading already costs less than that kind usually does. This is a heuristic.

mod joins;
mod splits;

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::dictionary::{Dictionary, TOKENIZER};
use super::likelihood::Misspelling;
use super::plain::plain;
use super::prices::{self, Nats};
use super::proposals::{Proposal, Proposals};
use super::words::{Standing, Word};
use super::{Change, Corrector};
use crate::lattice::{Finder, Step, TermId, Terms, Typed};
use crate::suggest::with_capitals_of;
use crate::typos::Extent;
use crate::{Error, RepairKind};

/// The most bytes in a word for which typos are looked up.
const LONGEST_MISSPELLING: usize = 200;

/// The most plain edits in a [guarded](Standing::Guarded) word.
const MOST_EDITS_IF_GUARDED: u32 = 2;

/// The most ordinary edits that each digit or apostrophe of a guarded word can account for.
const EDITS_PER_SIGN: f64 = 0.5;

/// English prefixes that make a new word of almost any other, so that no list has them all.
const PREFIXES: [&str; 12] =
    ["anti", "co", "de", "inter", "meta", "multi", "non", "pre", "re", "semi", "sub", "un"];

/// The fewest bytes in the known word after such a prefix. A shorter one mostly occurs by chance.
const SHORTEST_STEM: usize = 5;

/// The changes to one stretch of `text`, each with the alternatives that cost up to `margin` more.
pub(super) fn read(
    corrector: &Corrector<'_>,
    text: &str,
    words: &[Word],
    margin: Nats,
) -> Result<Vec<Change>, Error> {
    if let Some(long) = words.iter().find(|word| word.span.len() > Corrector::MAX_RUN_BYTES) {
        return Err(Error::RunOverLimit { bytes: long.span.len() });
    }
    let span = |run: &Range<usize>| words[run.start].span.start..words[run.end - 1].span.end;
    let whole = span(&(0..words.len()));
    let spans = words.iter().map(|word| word.span.start - whole.start..word.span.end - whole.start);
    let typed = Typed::of_words(&text[whole.clone()], spans);

    let mut dictionary = &corrector.dictionary;
    let costs = words.iter().map(|word| cost_as_typed(dictionary, &text[word.span.clone()], word));
    let proposals = Proposals::new(costs.collect(), margin);
    let finder = Finder {
        repairer: &corrector.repairer,
        engine: &mut dictionary,
        typed: &typed,
        terms: &mut Terms::new(TOKENIZER + 1),
        steps: &mut Vec::new(),
        parts: &mut Vec::new(),
    };
    let mut reader = Reader { corrector, words, finder, proposals };
    for word in 0..words.len() {
        reader.read_word(word)?;
    }
    reader.joins()?;
    Ok(reader.proposals.into_changes(text, span))
}

/// The cost of leaving a word as it is.
fn cost_as_typed(dictionary: &Dictionary<'_>, text: &str, word: &Word) -> Nats {
    let discount = match word.standing {
        Standing::Known(cost) => return cost,
        Standing::Unknown { discount } => discount,
        Standing::Guarded { .. } => 0.0,
    };
    let form = plain(text);
    let stems = PREFIXES.iter().filter_map(|prefix| form.strip_prefix(prefix));
    let stems = stems.filter(|stem| stem.len() >= SHORTEST_STEM);
    let derived = stems.filter_map(|stem| dictionary.cost_of_guess(stem));
    let unknown = dictionary.unknown(&form) - discount;
    derived.map(|stem| stem + prices::DERIVATION).fold(unknown, Nats::min)
}

/// Collects the proposals for one stretch.
struct Reader<'a, 'd> {
    corrector: &'d Corrector<'d>,
    words: &'a [Word],
    finder: Finder<'a, &'d Dictionary<'d>>,
    proposals: Proposals,
}

impl<'a> Reader<'a, '_> {
    fn typed(&self, words: &Range<usize>) -> &'a str {
        self.finder.typed.text_of(words.clone())
    }

    /// Proposes the readings of one word on its own.
    fn read_word(&mut self, word: usize) -> Result<(), Error> {
        let words = word..word + 1;
        match self.words[word].standing {
            Standing::Known(_) => Ok(()),
            Standing::Guarded { signs } => self.likely_typos(words, EDITS_PER_SIGN * signs as f64),
            Standing::Unknown { .. } => {
                let form = plain(self.typed(&words));
                if !form.is_ascii() || self.corrector.dictionary.statistics.has_accents() {
                    self.accents(&words, &form)?;
                }
                self.typos(&words, &form, 1)?;
                self.segmentation(&words, self.typed(&words), 0.0)?;
                for edits in 2..=self.corrector.repairer.typos.edits_in(&form) {
                    let further = prices::USUAL_PER_FURTHER_EDIT * f64::from(edits - 2);
                    if self.proposals.cheapest(&words) > prices::USUAL_AT_TWO_EDITS + further {
                        self.typos(&words, &form, edits)?;
                    }
                }
                self.halves_with_a_typo(word)
            }
        }
    }

    /// Proposes the words that differ from the typed one only in accents and other marks. `form` is
    /// its plain form.
    fn accents(&mut self, words: &Range<usize>, form: &str) -> Result<(), Error> {
        // A person who types `naïve` means the accent, even if the lexicon has only `naive`. A
        // scanner may have added it by mistake.
        let Corrector { dictionary, likelihood, .. } = self.corrector;
        let is_foreign_accent =
            |c: char| c.nfd().count() > 1 && dictionary.statistics.letters.is_foreign(c);
        let is_deliberate = likelihood.has_habits && form.contains(is_foreign_accent);
        let mut misspelling = likelihood.of(form, 0);
        for (_, term) in self.near(&misspelling, Nats::INFINITY)? {
            let meant = self.finder.terms.text(term);
            let rarity = self.rarity(term);
            // The flags of the metric may say that the difference is no mistake.
            if is_deliberate || misspelling.weight(meant)? == Some(0.0) {
                self.propose(words, RepairKind::Exact, String::new(), rarity);
            } else {
                self.propose_typo(words, &mut misspelling, term)?;
            }
        }
        Ok(())
    }

    /// Proposes the words that are exactly `edits` plain edits from the typed one.
    fn typos(&mut self, words: &Range<usize>, form: &str, edits: u32) -> Result<(), Error> {
        let mut misspelling = self.corrector.likelihood.of(form, edits);
        for (least, term) in self.near(&misspelling, self.proposals.limit(words))? {
            if least > self.proposals.limit(words) {
                break;
            }
            self.propose_typo(words, &mut misspelling, term)?;
        }
        Ok(())
    }

    /// Proposes the words whose distance under the model is at most `most_weight` ordinary edits.
    fn likely_typos(&mut self, words: Range<usize>, most_weight: f64) -> Result<(), Error> {
        let form = plain(self.typed(&words));
        for edits in 1..=MOST_EDITS_IF_GUARDED {
            let mut misspelling = self.corrector.likelihood.of(&form, edits);
            for (_, term) in self.near(&misspelling, self.proposals.limit(&words))? {
                let weight = misspelling.weight(&plain(self.finder.terms.text(term)))?;
                if weight.is_some_and(|weight| weight <= most_weight) {
                    self.propose_typo(&words, &mut misspelling, term)?;
                }
            }
        }
        Ok(())
    }

    /// The candidates for a misspelling, each with a lower bound on its cost, sorted by that bound.
    ///
    /// Those whose bound is over `limit` are left out. There are none if the word is too short for
    /// its number of edits.
    fn near(
        &mut self,
        misspelling: &Misspelling<'_>,
        limit: Nats,
    ) -> Result<Vec<(Nats, TermId)>, Error> {
        let Misspelling { typed, edits, .. } = *misspelling;
        if typed.len() > LONGEST_MISSPELLING
            || edits > self.corrector.repairer.typos.edits_in(typed)
        {
            return Ok(Vec::new());
        }
        let found = self.finder.search(TOKENIZER, typed, edits..=edits, Extent::Whole)?;
        let mut near: Vec<_> = found
            .into_iter()
            .map(|(term, _)| (self.rarity(term), term))
            .filter(|&(rarity, _)| rarity + misspelling.least_of_any() <= limit)
            .map(|(rarity, term)| {
                (rarity + misspelling.least_cost(self.finder.terms.text(term)), term)
            })
            .filter(|&(least, _)| least <= limit)
            .collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(near)
    }

    /// Prices `term` as the correction of a misspelling, and proposes it if it is cheap enough.
    fn propose_typo(
        &mut self,
        words: &Range<usize>,
        misspelling: &mut Misspelling<'_>,
        term: TermId,
    ) -> Result<(), Error> {
        let meant = self.finder.terms.text(term);
        let rarity = self.rarity(term);
        if let Some(cost) = misspelling.cost(meant, self.proposals.limit(words) - rarity)? {
            let text = with_capitals_of(self.typed(words), meant);
            self.propose(words, RepairKind::Typo, text, rarity + cost);
        }
        Ok(())
    }

    /// Whether it is worth looking for a typo on top of a split or a join. It is, if the best
    /// reading so far costs more than such a double mistake usually does.
    fn may_have_second_mistake(&self, words: &Range<usize>) -> bool {
        self.proposals.cheapest(words) > prices::USUAL_WITH_SECOND_MISTAKE
    }

    /// The cost of a term for its frequency.
    fn rarity(&self, term: TermId) -> Nats {
        let terms = &*self.finder.terms;
        terms.key_numbers(term).map(|number| *terms.key(number)).fold(Nats::INFINITY, Nats::min)
    }

    /// Proposes a step of the finder that splits or joins words. `cost` covers its terms and its
    /// spaces, and this adds the cost of any typo.
    fn propose_step(&mut self, step: &Step, mut cost: Nats) -> Result<(), Error> {
        let parts = &self.finder.parts[step.parts.clone()];
        let terms: Vec<_> = parts.iter().map(|part| self.finder.terms.text(part.term)).collect();
        let typed = self.typed(&step.words);
        if step.price.edits > 0 {
            cost += prices::SECOND_MISTAKE;
            let form = plain(typed).replace(' ', "");
            let limit = self.proposals.limit(&step.words);
            let mut misspelling = self.corrector.likelihood.of(&form, step.price.edits);
            let Some(typo) = misspelling.cost(&terms.concat(), limit - cost)? else {
                return Ok(());
            };
            cost += typo;
        }
        let text = with_capitals_of(typed, &terms.join(" "));
        self.propose(&step.words, step.price.kind, text, cost);
        Ok(())
    }

    fn propose(&mut self, words: &Range<usize>, kind: RepairKind, mut text: String, cost: Nats) {
        // Keep the writer's style of apostrophe.
        if self.typed(words).contains('’') {
            text = text.replace('\'', "’");
        }
        self.proposals.add(Proposal { words: words.clone(), kind, text, cost });
    }
}
