//! Snippets that mark the words that matched.
//!
//! tantivy's `SnippetGenerator` takes a map from words to scores. It tokenizes the text,
//! lower-cases each token, and marks the tokens that are in the map. That falls short in two ways:
//! it marks a word of a phrase even where the rest of the phrase is missing, and it never finds the
//! terms of a tokenizer that keeps case.
//!
//! So we give the generator our own tokenizer, [`Marker`], which does the matching itself. It runs
//! the field's real tokenizer, and then overwrites the text of each token. A token that matched
//! gets a *label*, which is its score written as digits. Any other token gets the empty text. The
//! generator's map holds each label with its score. The tokens keep their offsets, so the generator
//! marks the right words of the original text.
//!
//! For the phrase `hapy dog`, if one document holds each word:
//!
//! ```text
//! text    Happy        dog          happy   cat
//! tokens  label(0.25)  label(0.5)   ""      ""
//! ```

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
use crate::search_box::SearchMarker;
use crate::terms::Terms;
use crate::{FuzzyTermQuery, ranking, tree};

/// The most characters in a snippet. This is tantivy's own default, which it does not export.
const DEFAULT_LENGTH: usize = 150;

/// Like `SnippetGenerator::create`, but it also marks the words that fuzzy queries matched.
///
/// `query` is any query, with fuzzy ones at any depth. The words of a fuzzy phrase are marked
/// only where they form the phrase. The fragment with the closest and rarest words is chosen.
/// For a JSON field, pass a value to `SnippetGenerator::snippet`: the terms of all paths count.
///
/// ```
/// use ulev_tantivy::{QueryParser, snippet_generator};
///
/// # use tantivy::schema::{STORED, Schema, TEXT};
/// # let mut schema = Schema::builder();
/// # let body = schema.add_text_field("body", TEXT | STORED);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let mut writer = index.writer(15_000_000)?;
/// for text in ["A happy dog"] {
///     writer.add_document(tantivy::doc!(body => text))?;
/// }
/// writer.commit()?;
/// let searcher = index.reader()?.searcher();
///
/// let query = QueryParser::for_index(&index, vec![body]).parse_query("hapy~")?;
/// let generator = snippet_generator(&searcher, &query, body)?;
/// assert_eq!(generator.snippet("A happy dog").to_html(), "A <b>happy</b> dog");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If `field` is not indexed text or JSON, its tokenizer is not registered, or a fuzzy word of the
/// query cannot be [expanded](FuzzyTermQuery::expand).
pub fn snippet_generator(
    searcher: &Searcher,
    query: &dyn Query,
    field: Field,
) -> tantivy::Result<SnippetGenerator> {
    key::text_indexing(searcher.schema(), field)?;
    let leaves = tree::leaves(query, field);
    let mut phrases = Vec::new();
    let mut searches = Vec::new();
    for search in leaves.searches {
        searches.extend(search.marker(searcher, field)?);
    }
    for phrase in leaves.phrases {
        let words = phrase.words().map(|word| Word::new(searcher, word));
        let words = words.collect::<tantivy::Result<_>>()?;
        phrases.push(Phrase { words, shape: phrase.shape() });
    }
    let words = phrases.iter().flat_map(|phrase| &phrase.words);
    // The map needs every score that a token can get, which is one for each word and distance.
    let scores = words.flat_map(|word| word.terms.values().map(|&distance| word.score(distance)));
    let repairs = searches.iter().flat_map(|search| &search.costs).map(|&cost| repair_score(cost));
    let scores = scores.chain(repairs).map(|score| (label(score), score)).collect();
    let analyzer = searcher.index().tokenizer_for_field(field)?;
    let marker = Marker { analyzer, phrases: phrases.into(), searches: searches.into() };
    Ok(SnippetGenerator::new(scores, marker.into(), field, DEFAULT_LENGTH))
}

/// The score of a token that a search box matched through a repair of this cost.
fn repair_score(cost: Distance) -> Score {
    ranking::closeness(cost.as_f64())
}

/// Encodes a score as a token's text. It has only digits, so lower-casing does not change it.
fn label(score: Score) -> String {
    score.to_bits().to_string()
}

/// A phrase of the query. A lone word is a phrase of one.
struct Phrase {
    words: Vec<Word>,
    shape: Shape,
}

/// A word of the query.
struct Word {
    /// The terms of the index that it matches, with their distances.
    terms: HashMap<String, Distance>,
    /// The document frequency of the most frequent of those terms.
    doc_freq: u64,
}

impl Word {
    fn new(searcher: &Searcher, query: &FuzzyTermQuery) -> tantivy::Result<Word> {
        let terms = Terms::new(query, EnableScoring::enabled_from_searcher(searcher))?;
        Ok(Word {
            terms: terms.all().iter().map(|term| (term.text.clone(), term.distance)).collect(),
            doc_freq: terms.most_frequent().map_or(0, |term| term.doc_freq),
        })
    }

    /// The score of a token that matches at this distance. tantivy scores an exact word as 1 / (1 +
    /// its document frequency), and we multiply that by the closeness.
    fn score(&self, distance: Distance) -> Score {
        ranking::closeness(distance.as_f64()) / (1.0 + self.doc_freq as Score)
    }

    /// The tokens that match this word, sorted by position. A place's tag is its index in `tokens`.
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
    /// Raises the score of each token that is part of an occurrence of this phrase. `scores[i]` is
    /// the score of `tokens[i]`.
    fn mark(&self, tokens: &[Token], scores: &mut [Score]) {
        debug_assert_eq!(tokens.len(), scores.len());
        let places: Vec<_> = self.words.iter().map(|word| word.places(tokens)).collect();
        let mut mark = |(word, place): (&Word, &Place)| {
            scores[place.tag] = word.score(place.distance).max(scores[place.tag]);
        };
        if let [word] = &self.words[..] {
            // A single word marks every token that it matches. `occurrences` would pick only one
            // token at each position, and so miss n-grams, which all have the same position.
            return places[0].iter().for_each(|place| mark((word, place)));
        }
        for occurrence in self.shape.occurrences(&places) {
            self.words.iter().zip(&occurrence.0).for_each(&mut mark);
        }
    }
}

/// The field's tokenizer, with each token's text replaced as the module's comment describes.
#[derive(Clone)]
struct Marker {
    analyzer: TextAnalyzer,
    phrases: Arc<[Phrase]>,
    searches: Arc<[SearchMarker]>,
}

impl Tokenizer for Marker {
    type TokenStream<'a> = PreTokenizedStream;

    fn token_stream(&mut self, text: &str) -> PreTokenizedStream {
        let mut tokens = Vec::new();
        self.analyzer.token_stream(text).process(&mut |token| tokens.push(token.clone()));
        let mut scores = vec![0.0; tokens.len()];
        self.phrases.iter().for_each(|phrase| phrase.mark(&tokens, &mut scores));
        for search in self.searches.iter() {
            for (score, cost) in scores.iter_mut().zip(search.mark(&tokens)) {
                *score = cost.map_or(0.0, repair_score).max(*score);
            }
        }
        for (token, score) in tokens.iter_mut().zip(scores) {
            token.text = if score > 0.0 { label(score) } else { String::new() };
        }
        PreTokenizedString { text: String::new(), tokens }.into()
    }
}
