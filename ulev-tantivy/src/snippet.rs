//! Snippets that mark the words that matched.
//!
//! tantivy's generator compares lower-cased tokens with a list, which is wrong for phrases and
//! for tokenizers that keep case. So it gets a tokenizer that has decided already: the text of a
//! token that matched is its score, and that of any other is empty.

use std::collections::HashMap;
use std::sync::Arc;

use tantivy::query::{EnableScoring, Query};
use tantivy::schema::Field;
use tantivy::snippet::SnippetGenerator;
use tantivy::tokenizer::{PreTokenizedStream, PreTokenizedString, TextAnalyzer, Token, Tokenizer};
use tantivy::{Score, Searcher};
use ulev_core::Distance;

use crate::dictionary::key;
use crate::phrase::{Place, Shape};
use crate::terms::Terms;
use crate::{FuzzyTermQuery, ranking, tree};

/// As in tantivy.
const DEFAULT_LENGTH: usize = 150;

/// Like `SnippetGenerator::create`, but it also marks the words that fuzzy queries matched.
///
/// `query` is any query, with fuzzy ones at any depth. The words of a fuzzy phrase are marked
/// only where they form the phrase. The fragment with the closest and rarest words is chosen.
/// For a JSON field, pass a value to `SnippetGenerator::snippet`: the terms of all paths count.
///
/// # Errors
///
/// If `field` is not indexed text or JSON, and those of running the query.
pub fn snippet_generator(
    searcher: &Searcher,
    query: &dyn Query,
    field: Field,
) -> tantivy::Result<SnippetGenerator> {
    key::text_indexing(searcher.schema(), field)?;
    let mut phrases = Vec::new();
    for phrase in tree::phrases(query, field) {
        let words = phrase.words().map(|word| Word::new(searcher, word));
        let words = words.collect::<tantivy::Result<_>>()?;
        phrases.push(Phrase { words, shape: phrase.shape() });
    }
    let words = phrases.iter().flat_map(|phrase| &phrase.words);
    let scores = words.flat_map(|word| word.terms.values().map(|&distance| word.score(distance)));
    let scores = scores.map(|score| (label(score), score)).collect();
    let analyzer = searcher.index().tokenizer_for_field(field)?;
    let marker = Marker { analyzer, phrases: phrases.into() };
    Ok(SnippetGenerator::new(scores, marker.into(), field, DEFAULT_LENGTH))
}

fn label(score: Score) -> String {
    score.to_bits().to_string()
}

struct Phrase {
    words: Vec<Word>,
    shape: Shape,
}

struct Word {
    terms: HashMap<String, Distance>,
    /// That of the most frequent term.
    doc_freq: u64,
}

impl Word {
    fn new(searcher: &Searcher, query: &FuzzyTermQuery) -> tantivy::Result<Word> {
        let terms = Terms::new(query, EnableScoring::enabled_from_searcher(searcher))?;
        Ok(Word {
            terms: terms.all().iter().map(|term| (term.text.clone(), term.distance)).collect(),
            doc_freq: terms.commonest().map_or(0, |term| term.doc_freq),
        })
    }

    /// tantivy's score for an exact word, weighted by distance.
    fn score(&self, distance: Distance) -> Score {
        ranking::closeness(distance.as_f64()) / (1.0 + self.doc_freq as Score)
    }

    fn places(&self, tokens: &[Token]) -> Vec<Place> {
        let places = tokens.iter().enumerate().filter_map(|(tag, token)| {
            let distance = *self.terms.get(&token.text)?;
            Some(Place { position: token.position.try_into().ok()?, distance, tag })
        });
        let mut places: Vec<_> = places.collect();
        places.sort_by_key(|place| place.position);
        places
    }
}

impl Phrase {
    /// Raises the score of each token that is part of a match.
    fn mark(&self, tokens: &[Token], scores: &mut [Score]) {
        let places: Vec<_> = self.words.iter().map(|word| word.places(tokens)).collect();
        let mut mark = |(word, place): (&Word, &Place)| {
            scores[place.tag] = word.score(place.distance).max(scores[place.tag]);
        };
        if let [word] = &self.words[..] {
            // Every match counts, also where several tokens share a position.
            return places[0].iter().for_each(|place| mark((word, place)));
        }
        for occurrence in self.shape.occurrences(&places) {
            self.words.iter().zip(&occurrence.0).for_each(&mut mark);
        }
    }
}

#[derive(Clone)]
struct Marker {
    analyzer: TextAnalyzer,
    phrases: Arc<[Phrase]>,
}

impl Tokenizer for Marker {
    type TokenStream<'a> = PreTokenizedStream;

    fn token_stream(&mut self, text: &str) -> PreTokenizedStream {
        let mut tokens = Vec::new();
        self.analyzer.token_stream(text).process(&mut |token| tokens.push(token.clone()));
        let mut scores = vec![0.0; tokens.len()];
        self.phrases.iter().for_each(|phrase| phrase.mark(&tokens, &mut scores));
        for (token, score) in tokens.iter_mut().zip(scores) {
            token.text = if score > 0.0 { label(score) } else { String::new() };
        }
        PreTokenizedString { text: String::new(), tokens }.into()
    }
}
