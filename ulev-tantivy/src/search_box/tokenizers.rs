//! The tokenizers of the searched fields, as `ulev-repair` asks for them.

use std::fmt;

use tantivy::TantivyError;
use tantivy::tokenizer::TextAnalyzer;
use ulev_repair::engine::{self, Token};

/// A wrapper for tantivy's error. An engine's error must implement `From<ulev_repair::Error>`,
/// which the orphan rule forbids for `TantivyError` itself.
pub(super) struct Failure(TantivyError);

impl From<ulev_repair::Error> for Failure {
    fn from(error: ulev_repair::Error) -> Failure {
        Failure(crate::invalid(error))
    }
}

impl From<TantivyError> for Failure {
    fn from(error: TantivyError) -> Failure {
        Failure(error)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Failure {
        Failure(error.into())
    }
}

impl From<Failure> for TantivyError {
    fn from(Failure(error): Failure) -> TantivyError {
        error
    }
}

/// Each distinct tokenizer with its name. A tokenizer has state, so each search takes a clone.
#[derive(Clone, Default)]
pub(super) struct Tokenizers(Vec<(String, TextAnalyzer)>);

impl Tokenizers {
    /// The number of the tokenizer with this name, which is added if it is new.
    pub fn add(&mut self, name: &str, analyzer: TextAnalyzer) -> usize {
        self.0.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.0.push((name.to_owned(), analyzer));
            self.0.len() - 1
        })
    }
}

impl engine::Tokenizers for Tokenizers {
    type Error = Failure;

    fn tokens(&mut self, tokenizer: usize, text: &str) -> Result<Vec<Token>, Failure> {
        let mut tokens = Vec::new();
        // The raw tokenizer would make a token even of an empty text.
        if !text.is_empty() {
            self.0[tokenizer].1.token_stream(text).process(&mut |it| tokens.push(token(it)));
        }
        Ok(tokens)
    }
}

impl fmt::Debug for Tokenizers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|(name, _)| name)).finish()
    }
}

/// Converts a token of tantivy to one of `ulev-repair`.
pub(super) fn token(token: &tantivy::tokenizer::Token) -> Token {
    Token::new(&token.text, token.offset_from..token.offset_to, token.position as u32)
}
