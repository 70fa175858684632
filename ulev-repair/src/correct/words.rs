//! Finds the words of a text that may be corrected.
//!
//! The text is cut at white space into tokens. A token that looks like an address, a path or code
//! is passed over whole. Any other holds words: runs of letters and digits, with their accents and
//! the apostrophes between them.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::Corrector;
use super::dictionary::Dictionary;
use super::prices::{self, Nats};

/// Symbols that mark a token as code or an address, wherever in it they occur.
const SIGNS_OF_CODE: &str = "_/\\@=<>{}|#$%^&~+`";

/// Symbols that prose has around words, but that only code and addresses have inside a token.
const INNER_SIGNS_OF_CODE: &str = ".:([*";

/// An identifier or a domain rarely has this many lower-case letters in a row. A token that does,
/// and is alone on its line, is read as *run-on* text: prose that has lost its spaces.
const LETTERS_OF_RUN_ON_TEXT: usize = 14;

/// A longer word in capitals is more often shouted than an acronym.
const LONGEST_ACRONYM: usize = 5;

/// Fewer consonants in a row are more often a slip, or part of a torn word, than an acronym.
const SHORTEST_ACRONYM_OF_CONSONANTS: usize = 4;

/// English words whose start is replaced by an apostrophe, as in `'til`. That apostrophe looks just
/// like an opening quote.
const CLIPPED_WORDS: [&str; 5] = ["bout", "cause", "til", "tis", "twas"];

/// A word of the text.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub span: Range<usize>,
    pub standing: Standing,
}

/// What may be done to a word.
#[derive(Clone, Copy, Debug)]
pub(super) enum Standing {
    /// It is in the lexicon at this cost, and changes only by being joined to an unknown word.
    Known(Nats),
    /// It may be repaired in any way. If it looks like a name, keeping it costs `discount` less.
    Unknown { discount: Nats },
    /// It contains `signs` digits or apostrophes, so it is probably a code or a contraction. It
    /// changes only by an edit that the model finds very likely, as `ocr` does for `w0rld`.
    Guarded { signs: usize },
}

/// An iterator over the words of a text, which skips those that must never change.
pub(super) struct Words<'a> {
    text: &'a str,
    dictionary: &'a Dictionary<'a>,
    /// What is left of the current token.
    token: Range<usize>,
    /// Whether the current token is [run-on text](LETTERS_OF_RUN_ON_TEXT).
    is_run_on: bool,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str, dictionary: &'a Dictionary<'a>) -> Words<'a> {
        Words { text, dictionary, token: 0..0, is_run_on: false }
    }

    /// Moves to the next token of prose, if there is one.
    fn next_token(&mut self) -> Option<()> {
        let text = self.text;
        loop {
            let start =
                self.token.end + text[self.token.end..].find(|c: char| !c.is_whitespace())?;
            let end = token_end(text, start);
            let token = &text[start..end];
            (self.token, self.is_run_on) = (start..end, false);
            if token.bytes().all(|byte| byte.is_ascii_lowercase()) {
                return Some(());
            }
            if let Some(length) = length_of_quoted_code(&text[start..], token) {
                self.token.end = token_end(text, start + length);
            } else {
                self.is_run_on = is_whole_line(text, start..end) && is_run_on(token);
                if !is_code(token, self.is_run_on) && !self.is_known_compound(token) {
                    return Some(());
                }
            }
            self.token.start = self.token.end;
        }
    }

    /// Whether the lexicon has a hyphenated token as a whole, so that its parts need not be words.
    fn is_known_compound(&self, token: &str) -> bool {
        token.contains('-') && self.dictionary.cost(without_punctuation(token)).is_some()
    }

    /// The word at these bytes, unless it has to stay as it is.
    fn word(&self, span: Range<usize>) -> Option<Word> {
        // The reader refuses such a run, whatever it looks like.
        if span.len() > Corrector::MAX_RUN_BYTES {
            return Some(Word { span, standing: Standing::Unknown { discount: 0.0 } });
        }
        let word = &self.text[span.clone()];
        if let Some(cost) = self.dictionary.cost(word) {
            return Some(Word { span, standing: Standing::Known(cost) });
        }
        // A lexicon seldom lists possessives, so the word before the ending is what counts.
        let stem = word.strip_suffix(['s', 'S']).and_then(|it| it.strip_suffix(is_apostrophe));
        if let Some(stem) = stem.filter(|stem| !stem.contains(is_apostrophe)) {
            return self.word(span.start..span.start + stem.len());
        }
        let before = &self.text[..span.start];
        let after = &self.text[span.end..];
        let signs = word.chars().filter(|&c| c.is_numeric() || is_apostrophe(c)).count();
        let letters = word.chars().filter(|c| c.is_alphabetic()).count();
        let standing = match () {
            () if self.is_run_on => Standing::Unknown { discount: 0.0 },
            () if letters <= signs || has_inner_capital(word) => return None,
            () if is_fragment(before, word, after) || is_one_letter_repeated(word) => return None,
            () if signs > 0 => Standing::Guarded { signs },
            () => Standing::Unknown { discount: discount(before, word, after) },
        };
        Some(Word { span, standing })
    }
}

impl Iterator for Words<'_> {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        loop {
            let Some(offset) = self.text[self.token.clone()].find(char::is_alphanumeric) else {
                self.token.start = self.token.end;
                self.next_token()?;
                continue;
            };
            let start = self.token.start + offset;
            self.token.start = start + word_length(&self.text[start..self.token.end]);
            if let Some(word) = self.word(start..self.token.start) {
                return Some(word);
            }
        }
    }
}

fn token_end(text: &str, start: usize) -> usize {
    text[start..].find(char::is_whitespace).map_or(text.len(), |length| start + length)
}

/// The length in bytes of the word at the start of `text`.
fn word_length(text: &str) -> usize {
    let is_outside = |&(at, c): &(usize, char)| match c {
        _ if is_apostrophe(c) => !text[at + c.len_utf8()..].starts_with(char::is_alphabetic),
        _ => !c.is_alphanumeric() && !is_mark(c),
    };
    text.char_indices().find(is_outside).map_or(text.len(), |(at, _)| at)
}

pub(super) fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '’')
}

/// Whether a character belongs to the letter before it: an accent, a vowel sign, a soft hyphen or
/// one of the invisible joiners of Persian and Indic words.
pub(super) fn is_mark(c: char) -> bool {
    !c.is_ascii() && (is_combining_mark(c) || matches!(c, '\u{ad}' | '\u{200c}' | '\u{200d}'))
}

fn without_punctuation(token: &str) -> &str {
    token.trim_matches(|c: char| !c.is_alphanumeric() && !is_mark(c))
}

/// If `token` opens a code span that closes on the same line, the offset in `text` of the closing
/// backtick. `text` must start with `token`.
fn length_of_quoted_code(text: &str, token: &str) -> Option<usize> {
    let code = text[token.find('`')?..].trim_start_matches('`');
    let end = code.find(['`', '\n']).filter(|&end| code[end..].starts_with('`'))?;
    Some(text.len() - code.len() + end)
}

/// Whether a token is an address, a path, an option such as `--chi`, or other code.
fn is_code(token: &str, is_run_on: bool) -> bool {
    let core = without_punctuation(token);
    let lead = &token[..token.find(char::is_alphanumeric).unwrap_or(0)];
    token.contains(|c| SIGNS_OF_CODE.contains(c))
        || token.contains("()")
        || lead.ends_with('-')
        || (lead.ends_with('.') && !lead.ends_with(".."))
        || (!is_run_on
            && core.split("...").any(|it| it.contains(|c| INNER_SIGNS_OF_CODE.contains(c))))
}

fn is_whole_line(text: &str, token: Range<usize>) -> bool {
    let is_blank = |c: char| c.is_whitespace() && c != '\n';
    let before = text[..token.start].trim_end_matches(is_blank).chars().next_back();
    let after = text[token.end..].trim_start_matches(is_blank).chars().next();
    [before, after].iter().all(|next| matches!(next, None | Some('\n')))
}

/// Whether a token has a long run of lower-case letters, and does not look like a domain. A full
/// stop before a lower-case letter is taken as the sign of a domain.
fn is_run_on(token: &str) -> bool {
    let mut runs = token.split(|c: char| !c.is_alphabetic() || c.is_uppercase());
    runs.any(|run| run.chars().count() >= LETTERS_OF_RUN_ON_TEXT)
        && !token.split('.').skip(1).any(|rest| rest.starts_with(char::is_lowercase))
}

/// Whether a word mixes small letters with capitals after its first letter, as `parseUrl` does.
fn has_inner_capital(word: &str) -> bool {
    word.contains(char::is_lowercase) && word.chars().skip(1).any(char::is_uppercase)
}

/// Whether a word is like `www` or `xxxx`, which is never a slip.
fn is_one_letter_repeated(word: &str) -> bool {
    word.len() > 2 && word.bytes().all(|byte| byte == word.as_bytes()[0])
}

/// Whether a word is only part of one, because a hyphen or an apostrophe stands for the rest: the
/// `inter-` that ends a line, or the `goin'` and `'til` of speech.
fn is_fragment(before: &str, word: &str, after: &str) -> bool {
    let is_broken = after
        .strip_prefix('-')
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_whitespace));
    let is_quoted = before.ends_with(['\'', '‘']);
    let is_closed = after.starts_with(is_apostrophe);
    let is_clipped =
        is_quoted && !is_closed && CLIPPED_WORDS.iter().any(|it| it.eq_ignore_ascii_case(word));
    is_broken
        || is_clipped
        || before.ends_with('’')
        || (is_closed && word.ends_with("in") && !is_quoted)
}

/// The discount for keeping an unknown word that looks like a name, an acronym or a technical term.
fn discount(before: &str, word: &str, after: &str) -> Nats {
    let is_short = word.chars().nth(LONGEST_ACRONYM).is_none();
    let is_consonant = |c: char| c.is_ascii() && !"aeiouy".contains(c.to_ascii_lowercase());
    if is_short && word.len() >= SHORTEST_ACRONYM_OF_CONSONANTS && word.chars().all(is_consonant) {
        return prices::ACRONYM_DISCOUNT;
    }
    if !word.starts_with(char::is_uppercase) {
        let is_in_compound = before.ends_with('-') || after.starts_with('-');
        return if is_in_compound { prices::PERHAPS_NAME_DISCOUNT } else { 0.0 };
    }
    if !word.contains(char::is_lowercase) {
        return if is_short { prices::ACRONYM_DISCOUNT } else { prices::NAME_DISCOUNT };
    }
    // A capital is better evidence of a name inside a sentence than at its start.
    let mut earlier = before.chars().rev();
    match earlier.find(|&c| c.is_alphanumeric() || ".!?\n".contains(c)) {
        Some(c) if c.is_alphanumeric() => prices::NAME_DISCOUNT,
        _ => prices::PERHAPS_NAME_DISCOUNT,
    }
}
