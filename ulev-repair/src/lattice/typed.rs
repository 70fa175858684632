//! Cuts a query into words.
//!
//! Fields may tokenize differently, so no single tokenizer can say what the words are. A word is a
//! run of letters and digits, cut again wherever some tokenizer cuts it, and into
//! [pieces](super::pieces) in a script without spaces. A token then covers one or more whole words.
//! The module [`spellings`](super::spellings) finds what each tokenizer makes of them.

use std::ops::Range;

use hashbrown::HashMap;
use unicode_normalization::char::is_combining_mark;

use super::operators::{self, Condition};
use super::pieces::{self, Cuts};
use super::spellings::Spelling;
use crate::engine::{Repairer, Token, Tokenizers, Vocabulary};
use crate::sort::sort_by;
use crate::{Error, MAX_BYTES, MAX_WORDS};

/// A query of up to this many words is taken for a name or a thing, and not for a sentence.
const LONGEST_NOUN_PHRASE: usize = 3;

/// A query, cut into words.
pub(crate) struct Typed {
    /// The query, with spaces in place of its operators and excluded words.
    pub text: String,
    pub conditions: Vec<Condition>,
    pub words: Vec<Word>,
    /// They are sorted by their words.
    pub spellings: Vec<Spelling>,
    /// Whether the user may still be typing the last word.
    is_unfinished: bool,
}

pub(crate) struct Word {
    pub span: Range<usize>,
    /// A bit for each tokenizer that drops the word, as it does a stop word.
    pub dropped_by: u64,
    /// Whether the settings forbid correcting it.
    pub is_exact: bool,
    /// Whether it does the work of grammar here, and names no subject.
    pub is_function_word: bool,
    /// The first word of the query that is spelt like this one. Only that one has spellings of its
    /// own, and its steps serve all of its copies.
    pub original: usize,
}

/// The text between two spaces, with all of its symbols.
pub(super) struct Chunk {
    pub words: Range<usize>,
    pub span: Range<usize>,
}

impl Typed {
    /// Cuts a query as far as its tokenizers can tell, and checks the limits.
    pub fn new<T: Tokenizers>(
        repairer: &Repairer,
        text: &str,
        engine: &mut T,
    ) -> Result<Typed, T::Error> {
        Typed::with_cuts(repairer, text, &Cuts::default(), engine)
    }

    /// Cuts a query further where the vocabulary calls for it.
    pub fn for_vocabulary<V: Vocabulary>(
        repairer: &Repairer,
        text: &str,
        engine: &mut V,
    ) -> Result<Typed, V::Error> {
        let mut typed = Typed::new(repairer, text, engine)?;
        let cuts = pieces::cuts(repairer, &typed, engine)?;
        if !cuts.starts.is_empty() {
            typed = Typed::with_cuts(repairer, text, &cuts, engine)?;
        }
        typed.mark_trimmed(engine)?;
        Ok(typed)
    }

    fn with_cuts<T: Tokenizers>(
        repairer: &Repairer,
        text: &str,
        cuts: &Cuts,
        engine: &mut T,
    ) -> Result<Typed, T::Error> {
        if text.len() > MAX_BYTES {
            return Err(Error::TextOverLimit { bytes: text.len() }.into());
        }
        let (ranked, conditions) =
            if repairer.operators { operators::parse(text) } else { (text.to_owned(), Vec::new()) };
        let text = ranked.as_str();
        let mut tokenized = Vec::new();
        for (tokenizer, kind) in repairer.term_kinds.iter().enumerate() {
            // N-grams run across the gaps between words, so each word is tokenized alone.
            let whole = if kind.is_grams() { "" } else { text.trim_end() };
            let mut tokens = engine.tokens(tokenizer, whole)?;
            tokens.retain(|token| text.get(token.span.clone()).is_some());
            tokenized.push(tokens);
        }
        let mut spans = cut(text, &tokenized, &cuts.starts);
        if spans.is_empty() && repairer.term_kinds.iter().any(|kind| kind.is_grams()) {
            // N-grams keep symbols, so `->` can be found.
            spans = runs_of(text, |c| !c.is_whitespace(), |c| !c.is_whitespace()).collect();
        }
        let words = spans.len() + conditions.iter().filter(|it| !it.is_required).count();
        if words > MAX_WORDS {
            return Err(Error::WordsOverLimit { words }.into());
        }
        let mut typed = Typed::of_words(text, spans.into_iter());
        typed.conditions = conditions;
        typed.is_unfinished = repairer.typeahead && !text.ends_with(char::is_whitespace);
        for (tokenizer, tokens) in tokenized.iter().enumerate() {
            if repairer.term_kinds[tokenizer].is_grams() {
                typed.spell_in_grams(tokenizer, engine)?;
            } else {
                typed.spell(tokenizer, tokens, engine)?;
            }
        }
        typed.ignore(&cuts.idle, tokenized.len());
        sort_by(&mut typed.spellings, |a, b| a.order().cmp(&b.order()));
        typed.spellings.dedup();
        typed.mark_exact_words(repairer);
        typed.mark_function_words(repairer);
        typed.mark_copies();
        Ok(typed)
    }

    /// Wraps a finished text that the caller has already cut into words. The result has no
    /// spellings, so it can be used only to split and join words.
    pub fn of_words(text: &str, spans: impl Iterator<Item = Range<usize>>) -> Typed {
        let word = |(original, span)| Word {
            span,
            dropped_by: 0,
            is_exact: false,
            is_function_word: false,
            original,
        };
        let words = spans.enumerate().map(word).collect();
        Typed {
            text: text.to_owned(),
            conditions: Vec::new(),
            words,
            spellings: Vec::new(),
            is_unfinished: false,
        }
    }

    /// The bytes of a run of words, from the start of the first to the end of the last.
    pub fn span(&self, words: Range<usize>) -> Range<usize> {
        self.words[words.start].span.start..self.words[words.end - 1].span.end
    }

    pub fn text_of(&self, words: Range<usize>) -> &str {
        &self.text[self.span(words)]
    }

    /// Whether a run of words ends with the unfinished one.
    pub fn is_unfinished(&self, words: &Range<usize>) -> bool {
        self.is_unfinished && words.end == self.words.len()
    }

    /// Whether a word goes on from the one before it, with nothing between them.
    pub fn is_attached(&self, word: usize) -> bool {
        (1..self.words.len()).contains(&word)
            && self.words[word - 1].span.end == self.words[word].span.start
    }

    /// Some bytes of the text, with all that adjoins them up to a space.
    pub fn widened_to_spaces(&self, span: Range<usize>) -> Range<usize> {
        let is_in_chunk = |c: char| !c.is_whitespace();
        let start = self.text[..span.start].trim_end_matches(is_in_chunk).len();
        start..self.text.len() - self.text[span.end..].trim_start_matches(is_in_chunk).len()
    }

    /// The chunks that have a word.
    pub(super) fn chunks(&self) -> Vec<Chunk> {
        let mut chunks: Vec<Chunk> = Vec::new();
        for (number, word) in self.words.iter().enumerate() {
            match chunks.last_mut().filter(|chunk| word.span.start < chunk.span.end) {
                Some(chunk) => chunk.words.end = number + 1,
                None => {
                    let span = self.widened_to_spaces(word.span.clone());
                    chunks.push(Chunk { words: number..number + 1, span });
                }
            }
        }
        chunks
    }

    /// The spellings of exactly these words.
    pub fn spellings_of(&self, words: &Range<usize>) -> &[Spelling] {
        let ends = |words: &Range<usize>| (words.start, words.end);
        let start = self.spellings.partition_point(|it| ends(&it.words) < ends(words));
        let end = self.spellings.partition_point(|it| ends(&it.words) <= ends(words));
        &self.spellings[start..end]
    }

    /// The words that are not copies of an earlier one.
    pub fn originals(&self) -> impl Iterator<Item = usize> {
        (0..self.words.len()).filter(|&word| self.words[word].original == word)
    }

    /// Every run of words that is short enough to be an exact word or to have a synonym, with its
    /// [key](Repairer::key).
    pub fn keys(&self, repairer: &Repairer) -> Vec<(Range<usize>, String)> {
        let mut keys = Vec::new();
        for start in (0..self.words.len()).filter(|_| repairer.longest_key > 0) {
            for end in start + 1..=self.words.len().min(start + repairer.longest_key) {
                let key = repairer.key(self.text_of(start..end));
                if key.chars().count() > repairer.longest_key {
                    break;
                }
                keys.push((start..end, key));
            }
        }
        keys
    }

    /// Treats the words that start at these bytes as every tokenizer's stop words.
    fn ignore(&mut self, starts: &[usize], tokenizers: usize) {
        let is_ignored = |word: &Word| starts.contains(&word.span.start);
        self.spellings.retain(|it| it.words.len() > 1 || !is_ignored(&self.words[it.words.start]));
        for word in self.words.iter_mut().filter(|word| is_ignored(word)) {
            word.dropped_by = u64::MAX >> (u64::BITS as usize - tokenizers);
        }
    }

    /// Marks the words that quotes or the settings protect. One entry, such as `wi-fi`, can cover
    /// several words.
    fn mark_exact_words(&mut self, repairer: &Repairer) {
        for word in &mut self.words {
            word.is_exact = self.conditions.iter().any(|it| it.span.contains(&word.span.start));
        }
        for (run, key) in self.keys(repairer) {
            if repairer.exact_words.contains(&key) {
                self.words[run].iter_mut().for_each(|word| word.is_exact = true);
            }
        }
    }

    /// Marks the language's function words, and the tokenizers' stop words.
    ///
    /// The last word is spared if it is unfinished, since `the` may become `theory`. It is also
    /// spared in a few words that are no sentence, such as `trash can` or `vitamin a`.
    fn mark_function_words(&mut self, repairer: &Repairer) {
        let spares_last = self.is_unfinished || self.words.len() <= LONGEST_NOUN_PHRASE;
        let marked = self.words.len().saturating_sub(spares_last.into());
        for word in &mut self.words[..marked] {
            let text = self.text[word.span.clone()].to_lowercase();
            word.is_function_word =
                word.dropped_by != 0 || repairer.language.is_function_word(&text);
        }
    }

    /// Finds the words that repeat an earlier one, and drops their spellings. A pasted page then
    /// costs no more than its distinct words.
    fn mark_copies(&mut self) {
        let mut firsts = HashMap::new();
        let mut originals = Vec::new();
        for (number, word) in self.words.iter().enumerate() {
            let words = number..number + 1;
            let spellings = self.spellings_of(&words).iter().map(|it| (it.tokenizer, &it.terms));
            let likeness = (
                self.text_of(words.clone()).to_lowercase(),
                spellings.collect::<Vec<_>>(),
                word.is_exact,
                word.is_function_word,
                self.is_unfinished(&words),
            );
            originals.push(*firsts.entry(likeness).or_insert(number));
        }
        drop(firsts);
        self.spellings
            .retain(|it| it.words.len() > 1 || originals[it.words.start] == it.words.start);
        for (word, original) in self.words.iter_mut().zip(originals) {
            word.original = original;
        }
    }
}

/// Whether a character is a letter, a digit, or a mark on one, such as a Thai tone mark.
pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || is_combining_mark(c)
}

/// The runs of letters and digits in a text.
pub(crate) fn word_spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    runs_of(text, char::is_alphanumeric, is_in_word)
}

/// The longest runs that start with one kind of character, and go on with another.
fn runs_of(
    text: &str,
    starts: impl Fn(char) -> bool,
    goes_on: impl Fn(char) -> bool,
) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(&starts)?;
        end = text[start..].find(|c| !goes_on(c)).map_or(text.len(), |length| start + length);
        Some(start..end)
    })
}

/// The words of a text: its runs of letters and digits, cut wherever a token or a piece starts
/// inside one. A token with no letter or digit, such as an emoji, is a word too.
fn cut(text: &str, tokenized: &[Vec<Token>], pieces: &[usize]) -> Vec<Range<usize>> {
    let mut words: Vec<_> = word_spans(text).collect();
    let tokens = tokenized.iter().flatten().map(|token| token.span.clone());
    for span in tokens.chain(pieces.iter().map(|&start| start..start)) {
        let at = words.partition_point(|word| word.end <= span.start);
        match words.get_mut(at).filter(|word| word.start < span.end) {
            Some(word) if word.start < span.start => {
                let rest = span.start..std::mem::replace(&mut word.end, span.start);
                words.insert(at + 1, rest);
            }
            None if !text[span.clone()].trim().is_empty() => words.insert(at, span.clone()),
            _ => {}
        }
    }
    words
}
